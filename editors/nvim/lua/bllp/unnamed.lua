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
  vim.api.nvim_create_autocmd("BufWriteCmd", {
    group = vim.api.nvim_create_augroup("bllp.unnamed", { clear = false }),
    buffer = buffer,
    nested = true,
    desc = "Take the name of the first file that is written, as a buffer with no name does",
    callback = function(event)
      if event.match == name then
        vim.notify("E32: No file name", vim.log.levels.ERROR)
        return
      end
      vim.api.nvim_del_autocmd(event.id)
      -- The server must hear that the old address is closed. Reading the file attaches it again.
      for _, client in ipairs(vim.lsp.get_clients({ bufnr = buffer })) do
        vim.lsp.buf_detach_client(buffer, client.id)
      end
      if vim.api.nvim_buf_get_name(buffer) == name then
        vim.cmd("keepalt silent file " .. vim.fn.fnameescape(event.match))
      end
      -- Neovim has already refused to overwrite a file without a `!`.
      vim.cmd("write! | silent edit")
    end,
  })
end

return M
