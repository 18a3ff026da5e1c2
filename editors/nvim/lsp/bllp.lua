---@type vim.lsp.Config
return {
  cmd = { "bllp", "lsp" },
  filetypes = { "lambda-mu" },
  root_markers = { ".git" },
  settings = { bllp = { hints = { keep = true } } },
  handlers = {
    ["textDocument/inlayHint"] = function(...)
      require("bllp.hints").on_answer(...)
    end,
  },
  -- Code lenses, for those who turn them on.
  commands = {
    ["bllp.run"] = function(command)
      require("bllp.commands").run(command.arguments[1])
    end,
    ["bllp.showDerivation"] = function(command)
      require("bllp.commands").derivation(command.arguments[1], "text")
    end,
  },
}
