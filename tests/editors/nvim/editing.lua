-- What the plugin does without the server.
local t = require("harness")

t.test("a .lmu file gets its filetype and comments", function()
  t.open({ "a.lmu", "def id x = x" })
  t.equal(vim.bo.filetype, "lambda-mu")
  t.keys("gcc")
  t.equal(t.buffer(), "-- def id x = x")
end)

--- Checks the group at the first place of each text in a line.
local function highlights(line, groups)
  t.open({ "a.lmu", line })
  for text, group in pairs(groups) do
    t.equal({ text, vim.fn.synIDattr(vim.fn.synID(1, line:find(text, 1, true), 1), "name") }, { text, group })
  end
end

t.test("both spellings are highlighted", function()
  local line = "def κ : Int -o ⊥ costs {n} ticks = λx.μα.[α]if mul then mu b. 12 else end' -- def"
  highlights(line, {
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
  })
end)

t.test("lists, text, holes and local functions are highlighted", function()
  highlights([[def t = let rec go = f [x] y' 'c' "a\"-- b" >= ?rest && undefined || ([k] 1) / rec']], {
    ["rec go"] = "lmuKeyword",
    ["[x]"] = "",
    ["' 'c"] = "",
    ["'c'"] = "lmuCharacter",
    ['\\"'] = "lmuEscape",
    ["-- b"] = "lmuString",
    [">="] = "lmuOperator",
    ["rest"] = "lmuHole",
    ["&&"] = "lmuOperator",
    ["undefined"] = "lmuHole",
    ["[k]"] = "lmuJump",
    ["/"] = "lmuOperator",
    ["rec'"] = "",
  })
end)

for file in vim.fs.dir("tests/editors/typed") do
  t.test(file .. " is indented as it is typed, and by =", function()
    local program = table.concat(vim.fn.readfile("tests/editors/typed/" .. file), "\n")
    t.open({ "a.lmu", "" })
    vim.opt_local.formatoptions:remove("r")
    t.keys("i" .. program:gsub("<", "<lt>"):gsub("\n *", "<CR>") .. "<Esc>")
    t.equal(t.buffer(), program)
    vim.cmd("%left | silent normal! gg=G")
    t.equal(t.buffer(), program)
  end)
end

t.test("the help file opens, and its tags are up to date", function()
  vim.cmd.help(":BllpRun")
  t.equal(vim.fn.expand("%:t"), "bllp.txt")
  local copy = vim.fn.tempname()
  vim.fn.mkdir(copy)
  vim.fn.writefile(vim.fn.readfile(vim.fn.expand("%")), copy .. "/bllp.txt")
  vim.cmd.helptags(copy)
  t.equal(vim.fn.readfile(vim.fn.expand("%:h") .. "/tags"), vim.fn.readfile(copy .. "/tags"))
end)
