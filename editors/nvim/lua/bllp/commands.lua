-- What :BllpRun, :BllpDerivation and :BllpCostModel do.
local client = require("bllp.client")

local M = {}

local COST_MODELS = { "steps", "machine", "head", "ticks" }

--- The definition with this name, or else the one at the cursor.
---@param name string?
---@return bllp.Target
function M.target(name)
  local attached = vim.lsp.get_clients({ name = "bllp", bufnr = 0 })[1]
  local cursor = vim.lsp.util.make_position_params(0, attached and attached.offset_encoding or "utf-16")
  return { textDocument = cursor.textDocument, position = cursor.position, name = name }
end

---@param target bllp.Target
function M.run(target)
  client.ask("bllp/run", target, function(run)
    vim.notify(run.summary, run.problem and vim.log.levels.WARN or vim.log.levels.INFO)
  end)
end

--- Shows text in a split, in place of any that an earlier call shows.
---@param title string
---@param text string
---@param filetype string
local function show(title, text, filetype)
  local window = vim.iter(vim.api.nvim_tabpage_list_wins(0)):find(function(each)
    return vim.b[vim.api.nvim_win_get_buf(each)].bllp_derivation
  end)
  local buffer = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_lines(buffer, 0, -1, true, vim.split(text, "\n", { trimempty = true }))
  vim.b[buffer].bllp_derivation = true
  vim.bo[buffer].bufhidden = "wipe"
  vim.bo[buffer].modifiable = false
  if window then
    vim.api.nvim_set_current_win(window)
    vim.api.nvim_win_set_buf(window, buffer)
  else
    vim.api.nvim_open_win(buffer, true, { split = "below" })
  end
  vim.api.nvim_buf_set_name(buffer, ("bllp://%d/%s"):format(buffer, title))
  vim.bo[buffer].filetype = filetype
  vim.wo[0][0].wrap = false
  vim.keymap.set("n", "q", "<Cmd>close<CR>", { buffer = buffer, desc = "Close the derivation" })
end

---@param target bllp.Target
---@param format "text"|"latex"
function M.derivation(target, format)
  client.ask("bllp/derivation", vim.tbl_extend("force", target, { format = format }), function(derivation)
    if derivation.text then
      show(derivation.name, derivation.text, format == "latex" and "tex" or "text")
    else
      vim.notify(("bllp: %s"):format(derivation.problem), vim.log.levels.WARN)
    end
  end)
end

--- Sets the cost model of the servers that run and of those that start later; nil shows it.
---@param model string?
function M.cost_model(model)
  if not model then
    local current = client.current()
    if current then
      vim.notify("bllp: the cost model is " .. (vim.tbl_get(current.settings, "bllp", "costModel") or "steps"))
    end
  elseif not vim.list_contains(COST_MODELS, model) then
    local choices = table.concat(COST_MODELS, ", ")
    vim.notify(("bllp: %s is not a cost model. Choose from %s"):format(model, choices), vim.log.levels.ERROR)
  else
    local change = { bllp = { costModel = model } }
    vim.lsp.config("bllp", { settings = change })
    for _, running in ipairs(vim.lsp.get_clients({ name = "bllp" })) do
      running.settings = vim.tbl_deep_extend("force", running.settings, change)
      running:notify("workspace/didChangeConfiguration", { settings = running.settings })
    end
  end
end

---@param words string[]
---@param prefix string
---@return string[]
local function starting_with(words, prefix)
  return vim.tbl_filter(function(word)
    return vim.startswith(word, prefix)
  end, words)
end

---@param prefix string
---@return string[]
function M.complete_cost_model(prefix)
  return starting_with(COST_MODELS, prefix)
end

---@param prefix string
---@return string[]
function M.complete_definition(prefix)
  local names = vim.iter(vim.api.nvim_buf_get_lines(0, 0, -1, true)):map(function(line)
    return line:match("^%s*def%s+([^%s:=]+)")
  end)
  return starting_with(names:totable(), prefix)
end

return M
