-- The plugin with the real server, and no configuration.
local t = require("harness")

local LISTS = [[
data List A = Nil | Cons A (List A)
def append l r = match l with | Nil => r | Cons x xs => tick Cons x (append xs r) end
def main = append (Cons 1 Nil) Nil]]

local function errors()
  return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
end

local function open_lists()
  t.open({ "lists.lmu", LISTS })
  t.wait_for("≤ 4·l + 3 steps", t.screen)
end

t.test("a hint and a diagnostic show, and both follow an edit", function()
  t.open({ "a.lmu", "def one = 1\ndef 𝛂 = one + missing" })
  t.wait_for("≤ 0 steps", t.screen)
  t.wait("an error", function()
    return #errors() == 1
  end)
  t.equal({ errors()[1].lnum, errors()[1].col }, { 1, #"def 𝛂 = one + " })
  t.wait_for(vim.split(errors()[1].message, "\n")[1], t.screen)

  t.keys("G$ciwone + one<Esc>")
  t.wait_for("≤ 2 steps", t.screen)
  t.wait("the error to go", function()
    return #errors() == 0
  end)
end)

t.test("an error is not hidden by a warning on its line", function()
  t.open({ "a.lmu", "def f = \\x. (x + True) + (\\unused. 1) 2" })
  t.wait("an error and a warning", function()
    return #errors() == 1 and #vim.diagnostic.get(0) == 2
  end)
  t.wait_for(vim.split(errors()[1].message, "\n")[1], t.screen)
end)

t.test("a program is typed key by key, with pauses for the server", function()
  local program = vim.fn.readfile("tests/editors/typed/sort.lmu")
  t.open({ "a.lmu", "" })
  t.wait("the server", function()
    return #vim.lsp.get_clients({ bufnr = 0 }) == 1
  end)
  vim.opt_local.formatoptions:remove("r")
  t.type_slowly(table.concat(program, "\n"):gsub("\n *", "\n"))
  t.equal(t.buffer(), table.concat(program, "\n"))
  t.wait_for("def clip m = ≤ 4 steps", t.screen)
end)

t.test("a broken edit moves no line, and marks the bounds as out of date", function()
  open_lists()
  t.wait_for("≤ 10 steps", t.screen)
  t.keys("2GA +<Esc>")
  t.wait_for("≤ 10 steps (out of date)", t.screen)
  local rows = vim.split(t.screen(), "\n")
  assert(rows[2]:find("^.*end %+ ≤ 4·l %+ 3 steps %(out of date%)") and rows[3]:find("def main"), t.screen())
  t.keys("u")
  t.wait("the mark to go", function()
    return not t.screen():find("out of date")
  end)
end)

t.test("hover explains a definition", function()
  open_lists()
  t.keys("2GwK")
  t.wait_for("O(l)", t.screen)
end)

t.test("a μ-variable has its own token and colour", function()
  t.open({ "a.lmu", "def f x = mu a. [a] x" })
  t.wait("a token", function()
    local token = (vim.lsp.semantic_tokens.get_at_pos(0, 0, #"def f x = mu ") or {})[1]
    return token ~= nil and token.type == "label"
  end)
  assert(vim.api.nvim_get_hl(0, { name = "@lsp.type.label.lambda-mu", link = false }).fg)
end)

t.test("an unsaved edit changes the hints of a file that imports it", function()
  t.open({ "user.lmu", "import base\ndef main = one + one" }, { "base.lmu", "def one = 1" })
  t.wait_for("≤ 1 step", t.screen)
  vim.cmd.split(vim.fn.fnameescape(vim.fn.expand("%:h") .. "/base.lmu"))
  t.keys("A + 1 + 1 + 1<Esc>")
  t.wait_for("≤ 7 steps", t.screen)

  vim.cmd("only")
  t.keys("A + 1<Esc>")
  t.wait_for("≤ 4 steps", t.screen)
  vim.cmd("hide buffer user.lmu")
  t.wait_for("≤ 9 steps", t.screen)
end)

t.test(":BllpRun runs a definition, named or at the cursor", function()
  open_lists()
  vim.cmd("BllpRun absent")
  t.wait_for("no definition named absent", t.said)
  t.keys("G")
  vim.cmd("BllpRun")
  t.wait_for("main = Cons 1 Nil in 10 steps", t.said)
  t.equal(vim.fn.getcompletion("BllpRun a", "cmdline"), { "append" })
end)

t.test(":BllpDerivation shows text or LaTeX, in one split", function()
  open_lists()
  vim.cmd("BllpDerivation append")
  t.wait_for("⊢", t.buffer)
  vim.cmd("wincmd p | BllpDerivation! append")
  t.wait_for("bussproofs", t.buffer)
  t.equal({ vim.bo.filetype, #vim.api.nvim_list_wins() }, { "tex", 2 })
  t.keys("q")
  t.equal(vim.fn.expand("%:t"), "lists.lmu")
end)

t.test(":BllpCostModel changes the hints", function()
  open_lists()
  vim.cmd("BllpCostModel seconds")
  t.wait_for("not a cost model", t.said)
  vim.cmd("BllpCostModel ticks")
  t.wait_for("≤ l ticks", t.screen)
  vim.cmd("BllpCostModel steps")
  t.wait_for("≤ 4·l + 3 steps", t.screen)
end)

t.test("each buffer with no name gets its own errors, and the name that it is saved under", function()
  local buffers = {}
  for at, lines in ipairs({ { "def a = oops" }, { "def b = 1", "def c = oops" } }) do
    vim.cmd.new()
    vim.api.nvim_buf_set_lines(0, 0, -1, true, lines)
    vim.bo.filetype = "lambda-mu"
    buffers[at] = vim.api.nvim_get_current_buf()
  end
  for at, buffer in ipairs(buffers) do
    t.wait("an error", function()
      return #vim.diagnostic.get(buffer) > 0
    end)
    t.equal(vim.diagnostic.get(buffer)[1].lnum, at - 1)
  end
  local path = vim.fn.tempname() .. ".lmu"
  vim.cmd("silent write " .. path)
  t.equal({ vim.api.nvim_buf_get_name(0), vim.bo.modified }, { path, false })
  vim.api.nvim_buf_set_lines(0, 1, 2, true, { "def c = b + b + b" })
  t.wait_for("≤ 2 steps", t.screen)
  t.wait("the error to go", function()
    return #vim.diagnostic.get(0) == 0
  end)
end)

t.test(":checkhealth finds the server", function()
  vim.cmd("silent checkhealth bllp")
  t.wait_for("OK bllp ", t.buffer)
  assert(not t.buffer():find("ERROR"), t.buffer())
end)

t.test("a missing server gets a message that says what to do", function()
  vim.lsp.config("bllp", { cmd = { "no-such-bllp", "lsp" } })
  t.open({ "a.lmu", "" })
  t.wait_for("no-such-bllp was not found. Put it on PATH", t.said)
  vim.cmd("silent checkhealth bllp")
  t.wait_for("cargo install", t.buffer)
end)
