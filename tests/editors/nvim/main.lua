package.path = vim.fs.dirname(arg[0]) .. "/?.lua;" .. package.path
local harness = require("harness")

require("editing")
require("server")

for _, client in ipairs(vim.lsp.get_clients()) do
  client:stop(true)
end
io.stdout:write(("neovim: %d passed, %d failed\n"):format(harness.passed, harness.failed))
os.exit(harness.failed == 0 and 0 or 1)
