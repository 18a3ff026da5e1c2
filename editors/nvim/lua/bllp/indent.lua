-- Indentation while typing. The language has no layout rule; `bllp fmt` has the last word.
local M = {}

local ITEMS = { def = true, assume = true, type = true, data = true, import = true, calculus = true }
local OPENERS = { ["end"] = "match", ["else"] = "if", ["in"] = "let" }

---@param lnum integer
---@return string code the line without its comment and outer spaces
local function code_of(lnum)
  return vim.trim((vim.fn.getline(lnum):gsub("%-%-.*", "")))
end

---@param code string
---@return string[]
local function words_of(code)
  -- λ and μ are never part of a name.
  return vim.split(code:gsub("λ", " "):gsub("μ", " "), "[^%w_'\128-\255]+", { trimempty = true })
end

---@param code string
---@return string? word the word that the code starts with
local function first_word(code)
  return code:match("^[%w_']+")
end

--- The nearest line above with an opener that nothing has closed, else the item's first line.
---@param lnum integer
---@param closer string a key of OPENERS
---@return integer
local function opening_line(lnum, closer)
  local depth = 1
  for above = lnum - 1, 1, -1 do
    for word in vim.iter(words_of(code_of(above))):rev() do
      depth = depth + (word == closer and 1 or word == OPENERS[closer] and -1 or 0)
      if depth == 0 or ITEMS[word] then
        return above
      end
    end
  end
  return 1
end

--- The indentation of what belongs under a line's construct.
---@param lnum integer
---@return integer
local function under(lnum)
  local code = code_of(lnum)
  local hangs = ITEMS[first_word(code)] or vim.startswith(code, "|")
  return vim.fn.indent(lnum) + (hangs and vim.fn.shiftwidth() or 0)
end

---@param lnum integer
---@return integer columns -1 to keep what the line has
function M.of_line(lnum)
  local code = code_of(lnum)
  local word = first_word(code)
  local above = vim.fn.prevnonblank(lnum - 1)
  if ITEMS[word] or above == 0 then
    return 0
  elseif vim.startswith(code, "|") then
    return under(opening_line(lnum, "end"))
  elseif OPENERS[word] or word == "then" then
    return under(opening_line(lnum, word == "then" and "else" or word))
  elseif above < lnum - 1 then
    return -1
  end

  local previous = code_of(above)
  local last_word = previous:match("[%w_']+$")
  if previous:match("[=(]$") or previous:match("=>$") or last_word == "then" or last_word == "else" then
    return vim.fn.indent(above) + vim.fn.shiftwidth()
  elseif last_word == "with" or last_word == "in" then
    return under(above)
  end
  return vim.fn.indent(above)
end

return M
