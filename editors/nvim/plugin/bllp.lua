if vim.g.loaded_bllp then
  return
end
vim.g.loaded_bllp = true

if vim.fn.has("nvim-0.11") == 0 then
  vim.notify("bllp needs Neovim 0.11 or later", vim.log.levels.ERROR)
  return
end

vim.api.nvim_create_autocmd("LspAttach", {
  group = vim.api.nvim_create_augroup("bllp", {}),
  desc = "Show bllp's hints and messages",
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if client and client.name == "bllp" then
      require("bllp.client").attach(client, event.buf)
    end
  end,
})

-- It must come before the autocommand that starts the server.
vim.api.nvim_create_autocmd("FileType", {
  group = "bllp",
  pattern = "lambda-mu",
  desc = "Give a buffer with no name an address",
  callback = function(event)
    require("bllp.unnamed").name(event.buf)
  end,
})

vim.lsp.enable("bllp")

-- The server's token for a μ-variable, which Neovim does not colour by itself.
vim.api.nvim_set_hl(0, "@lsp.type.label.lambda-mu", { link = "lmuContinuation", default = true })
