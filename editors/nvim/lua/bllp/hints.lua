-- A bound can change while its buffer does not: with the cost model, or with an imported file.
-- Neovim draws hints once for each version of a buffer, and refreshes only those in view.
local M = {}

--- Has Neovim forget a buffer's hints and ask again.
---@param buffer integer
local function reset(buffer)
  if vim.lsp.inlay_hint.is_enabled({ bufnr = buffer }) then
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  end
end

---@param buffer integer
function M.attach(buffer)
  if vim.g.bllp_hints ~= false then
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  end
  vim.api.nvim_clear_autocmds({ group = "bllp", buffer = buffer })
  vim.api.nvim_create_autocmd("BufWinEnter", {
    group = "bllp",
    buffer = buffer,
    desc = "Refresh bllp's hints",
    callback = function()
      reset(buffer)
    end,
  })
end

--- Handles the answer to `textDocument/inlayHint`.
---@param failure lsp.ResponseError?
---@param hints lsp.InlayHint[]?
---@param context lsp.HandlerContext
function M.on_answer(failure, hints, context)
  local buffer = context.bufnr
  if hints and buffer and vim.api.nvim_buf_is_loaded(buffer) then
    local labels = vim.tbl_map(function(hint)
      return hint.label
    end, hints)
    local last = vim.b[buffer].bllp_last_hints
    vim.b[buffer].bllp_last_hints = { version = context.version, labels = labels }
    if last and last.version == context.version and not vim.deep_equal(last.labels, labels) then
      reset(buffer)
    end
  end
  vim.lsp.handlers[context.method](failure, hints, context)
end

return M
