-- Where a line belongs while it is typed. The language has no layout rule; `bllp fmt` has the last word.
-- editors/vscode/src/indentation.ts follows the same rules, and tests/editors/typed holds both to them.
local M = {}

---@param words string
---@return table<string, true>
local function set(words)
  local members = {}
  for word in words:gmatch("%S+") do
    members[word] = true
  end
  return members
end

local ITEMS = set("def assume type data import calculus")
local NEEDS_MORE = set("def assume type data import calculus match with if then else let in mu tick costs ⊸ →")
local KEYWORD_OPENERS = set("match if let")
local BRACKETS = set("( [")
local CLOSERS = set("end ) ]")
--- The construct that each token continues or closes.
local OPENERS = {
  ["with"] = "match",
  ["|"] = "match",
  ["=>"] = "match",
  ["end"] = "match",
  ["then"] = "if",
  ["else"] = "if",
  ["in"] = "let",
  [")"] = "(",
  ["]"] = "[",
}
local TOKENS =
  { '^"[^"]*"?', "^'.[\128-\191]*'", "^[%w_'\128-\255]+", "^=>", "^([|&:+])%1", "^-[o>]", "^[<>=!]=", "^." }

---@param line string
---@return string[] tokens without the comment
local function tokens_of(line)
  -- λ and μ are never part of a name, and an escaped quote ends nothing.
  local rest = vim.trim((line:gsub("\\[\\\"']", "_"):gsub("λ", "\\"):gsub("μ", " mu "):gsub("µ", " mu ")))
  local tokens = {}
  while rest ~= "" and not vim.startswith(rest, "--") do
    local token = vim.iter(TOKENS):fold(nil, function(found, pattern)
      local _, stop = rest:find(pattern)
      return found or stop and rest:sub(1, stop)
    end)
    table.insert(tokens, token)
    rest = vim.trim(rest:sub(#token + 1))
  end
  return tokens
end

---@class bllp.Frame a construct that is not closed yet
---@field opener string
---@field base integer where its own keywords start a line
---@field outer integer the level around it

---@class bllp.Reading what is known at the end of some lines of one item
---@field frames bllp.Frame[]
---@field item string
---@field has_body boolean
---@field last string
---@field level integer where a term would start on a new line
---@field else_base integer the base of the `if` whose `else` was the last token

---@param reading bllp.Reading
---@return boolean
local function is_complete(reading)
  return reading.last:match("^[%w_)%]}\"'?\128-\255]") ~= nil and not NEEDS_MORE[reading.last]
end

---@param reading bllp.Reading
---@param token string?
---@return bllp.Frame? frame
---@return integer? depth
local function frame_for(reading, token)
  for depth = #reading.frames, 1, -1 do
    if reading.frames[depth].opener == OPENERS[token] then
      return reading.frames[depth], depth
    end
  end
end

---@param reading bllp.Reading
---@param token string
---@param indent integer of its line
---@param is_first boolean
---@param is_last boolean
local function read(reading, token, indent, is_first, is_last)
  local unit = vim.fn.shiftwidth()
  local frame, depth = frame_for(reading, token)
  if ITEMS[token] then
    reading.item, reading.has_body, reading.frames, reading.level = token, false, {}, 2 * unit
  elseif token == "=" and not reading.has_body then
    reading.has_body, reading.level = true, unit
  elseif KEYWORD_OPENERS[token] then
    local base = token == "if" and reading.last == "else" and not is_first and reading.else_base or reading.level
    table.insert(reading.frames, { opener = token, base = base, outer = reading.level })
    reading.level = base + unit
  elseif BRACKETS[token] then
    table.insert(reading.frames, { opener = token, base = indent, outer = reading.level })
    reading.level = is_first and not is_last and indent + 1 or math.max(indent + unit, is_last and 0 or reading.level)
  elseif frame then
    local is_done = CLOSERS[token] or token == "else" or token == "in"
    reading.frames = vim.list_slice(reading.frames, 1, is_done and depth - 1 or depth)
    frame.base = is_first and token ~= "=>" and indent or frame.base
    reading.else_base = frame.base
    reading.level = CLOSERS[token] and frame.outer or frame.base + ((token == "with" or token == "in") and 0 or unit)
  end
end

---@param lnum integer
---@return bllp.Reading reading of the item's lines above this one
local function read_above(lnum)
  local start = lnum - 1
  while start > 1 and not ITEMS[tokens_of(vim.fn.getline(start))[1]] do
    start = start - 1
  end
  local reading = { frames = {}, item = "", has_body = false, last = "", level = 0, else_base = 0 }
  for line = start, lnum - 1 do
    local tokens, indent = tokens_of(vim.fn.getline(line)), vim.fn.indent(line)
    for at, token in ipairs(tokens) do
      -- The author's own layout comes before ours.
      if at == 1 and not OPENERS[token] and not is_complete(reading) then
        reading.level = indent
      end
      -- In a term, `->` ends the parameters of a `\`, or else a pattern.
      if token == "->" and reading.has_body and reading.item == "def" then
        token = table.concat(tokens, " ", 1, at):match("\\[^.>|]*%->$") and "." or "=>"
        tokens[at] = token
      end
      read(reading, token, indent, at == 1, at == #tokens)
      reading.last = token
    end
    local last = tokens[#tokens]
    if last == "." or last == "tick" or table.concat(tokens, " "):match("%f[%w]mu %S+ %. %[ %S+ %]$") then
      reading.level, reading.last = indent + vim.fn.shiftwidth(), "."
    end
  end
  return reading
end

--- The columns before a line. An empty one goes where the next keyword is likely to.
---@param lnum integer
---@param first string? its first token
---@return integer
local function indentation(lnum, first)
  if lnum == 1 or ITEMS[first] then
    return 0
  end
  local reading = read_above(lnum)
  local inner = reading.frames[#reading.frames]
  local is_in_list = not first and vim.fn.getline(lnum - 1):match("^%s*[|=]")
  local frame = first ~= "=>" and frame_for(reading, first)
  if reading.item == "data" and (first == "|" or first == "=" or is_in_list) then
    return vim.fn.shiftwidth()
  elseif frame then
    return frame.base
  elseif not is_complete(reading) or not reading.has_body and (reading.item == "def" or first) then
    return reading.level
  elseif first then
    return reading.level + vim.fn.shiftwidth()
  end
  return inner and (BRACKETS[inner.opener] and reading.level or inner.base) or 0
end

--- Whether a keystroke may move its line: only at the end of the first token, and only a keyword
--- overrides an indentation that the author chose.
---@param lnum integer
---@param first string
---@param typed string
---@return boolean
local function keystroke_moves(lnum, first, typed)
  return (typed == first or typed == first .. " ")
    and (ITEMS[first] or OPENERS[first] or vim.iter({ "", "|", "end", "else", "then" }):any(function(start)
      return vim.startswith(first, start) and indentation(lnum, tokens_of(start)[1]) == vim.fn.indent(lnum)
    end))
end

---@param lnum integer
---@return integer columns -1 to keep what the line has
function M.of_line(lnum)
  local line = vim.fn.getline(lnum)
  local first = tokens_of(line)[1]
  local is_typing = vim.fn.mode() == "i" and vim.fn.line(".") == lnum
  local typed = is_typing and line:sub(1, vim.fn.col(".") - 1):match("%S.*") or ""
  if typed ~= "" and not (first and keystroke_moves(lnum, first, typed)) then
    return -1
  end
  return indentation(lnum, first)
end

return M
