-- What the plugin does without the server.
local t = require("harness")

t.test("a .lmu file gets its filetype and comments", function()
  t.open({ "a.lmu", "def id x = x" })
  t.equal(vim.bo.filetype, "lambda-mu")
  t.keys("gcc")
  t.equal(t.buffer(), "-- def id x = x")
end)

t.test("both spellings are highlighted", function()
  local line = "def κ : Int -o ⊥ costs {n} ticks = λx.μα.[α]if mul then mu b. 12 else end' -- def"
  t.open({ "a.lmu", line })
  local groups = {
    ["def κ"] = "lmuKeyword",
    ["κ"] = "lmuDefinition",
    ["Int"] = "lmuPrimitive",
    ["o ⊥"] = "lmuOperator",
    ["ticks"] = "lmuModel",
    ["λ"] = "lmuBinder",
    ["α."] = "lmuContinuation",
    ["[α]"] = "lmuJump",
    ["if"] = "lmuConditional",
    ["mul"] = "",
    ["b."] = "lmuContinuation",
    ["12"] = "lmuNumber",
    ["end'"] = "",
    ["-- def"] = "lmuComment",
  }
  for text, group in pairs(groups) do
    t.equal({ text, vim.fn.synIDattr(vim.fn.synID(1, line:find(text, 1, true), 1), "name") }, { text, group })
  end
end)

t.test("lines are indented as they are typed", function()
  local program = [[
def zip l r =
  match l with
  | Nil => Nil
  | Cons x xs =>
    let! v = x in
    match r with
    | Nil =>
      if v < 0 then
        Nil
      else Nil
    | Cons y ys => match y with | _ => Nil end
    end
  end
def short l = match l with
  | _ => 0
  end]]
  t.open({ "a.lmu", "" })
  t.keys("i" .. program:gsub("<", "<lt>"):gsub("\n *", "<CR>") .. "<Esc>")
  t.equal(t.buffer(), program)
end)

t.test("the help file opens, and its tags are up to date", function()
  vim.cmd.help(":BllpRun")
  t.equal(vim.fn.expand("%:t"), "bllp.txt")
  local copy = vim.fn.tempname()
  vim.fn.mkdir(copy)
  vim.fn.writefile(vim.fn.readfile(vim.fn.expand("%")), copy .. "/bllp.txt")
  vim.cmd.helptags(copy)
  t.equal(vim.fn.readfile(vim.fn.expand("%:h") .. "/tags"), vim.fn.readfile(copy .. "/tags"))
end)
