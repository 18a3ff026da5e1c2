package.path = "tests/editors/nvim/?.lua;" .. package.path
local harness = require("harness")

require("editing")
require("server")

io.stdout:write(("neovim: %d passed, %d failed\n"):format(harness.passed, harness.failed))
vim.cmd(harness.failed == 0 and "qall!" or "cquit")
