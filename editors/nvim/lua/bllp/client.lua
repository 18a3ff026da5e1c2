-- Finding the server, and talking to it.
local M = {}

--- The program that the configuration starts; nil if a function starts it.
---@return string?
function M.program()
  local cmd = vim.lsp.config.bllp.cmd
  return type(cmd) == "table" and cmd[1] or nil
end

---@return string? problem what to do, if the server's program is missing
function M.why_not_installed()
  local program = M.program()
  if program and vim.lsp.is_enabled("bllp") and vim.fn.executable(program) == 0 then
    return ("bllp: %s was not found. Put it on PATH, or see :help bllp-setup"):format(program)
  end
end

---@param diagnostic vim.Diagnostic
---@return string
local function headline(diagnostic)
  return diagnostic.message:match("[^\n]*")
end

---@param client vim.lsp.Client
---@param buffer integer
function M.attach(client, buffer)
  require("bllp.hints").attach(buffer)
  -- By default Neovim only underlines an error. Whoever has chosen how to see messages keeps that.
  local chosen = vim.diagnostic.config() or {}
  local namespace = vim.lsp.diagnostic.get_namespace(client.id)
  if vim.g.bllp_messages ~= false and not chosen.virtual_text and not chosen.virtual_lines then
    vim.diagnostic.config({ virtual_text = { format = headline } }, namespace)
  end
  -- A line has room for one message and one sign. Unsorted, a warning may hide an error.
  if not chosen.severity_sort then
    vim.diagnostic.config({ severity_sort = true }, namespace)
  end
end

---@return vim.lsp.Client? client the current buffer's, after a message if it has none
function M.current()
  local client = vim.lsp.get_clients({ name = "bllp", bufnr = 0 })[1]
  if not client then
    vim.notify("bllp: the server is not running here. See :checkhealth bllp", vim.log.levels.ERROR)
  end
  return client
end

---@class bllp.Target
---@field textDocument lsp.TextDocumentIdentifier
---@field position? lsp.Position
---@field name? string

--- Sends one of the server's requests about a definition, and reports what goes wrong.
---@param method string
---@param target bllp.Target
---@param on_result fun(result: table)
function M.ask(method, target, on_result)
  local client = M.current()
  if not client then
    return
  end
  client:request(method, target, function(failure, result)
    if failure then
      vim.notify("bllp: " .. failure.message, vim.log.levels.ERROR)
    elseif not result then
      local which = target.name and ("named " .. target.name) or "at the cursor"
      vim.notify("bllp: there is no definition " .. which, vim.log.levels.WARN)
    else
      on_result(result)
    end
  end, 0)
end

return M
