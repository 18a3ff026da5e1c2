-- Neovim gives every buffer with no name the address `file://`, and takes what a server says of that
-- address to be about the folder `/`. So such a buffer goes by `untitled://…` until it is saved.
local M = {}

---@param buffer integer
function M.name(buffer)
  if vim.api.nvim_buf_get_name(buffer) ~= "" or vim.bo[buffer].buftype ~= "" then
    return
  end
  local name = "untitled://" .. buffer
  vim.api.nvim_buf_set_name(buffer, name)
  vim.api.nvim_create_autocmd("BufWritePost", {
    group = vim.api.nvim_create_augroup("bllp.unnamed", { clear = false }),
    buffer = buffer,
    nested = true,
    desc = "Take the name of the first file that is written, as a buffer with no name does",
    callback = function(event)
      if vim.api.nvim_buf_get_name(buffer) == name then
        -- The server must hear that the old address is closed. Reading the file attaches it again.
        for _, client in ipairs(vim.lsp.get_clients({ bufnr = buffer })) do
          vim.lsp.buf_detach_client(buffer, client.id)
        end
        vim.cmd("keepalt silent file " .. vim.fn.fnameescape(event.match))
        vim.cmd("silent edit!")
      end
      return true
    end,
  })
end

return M
