if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = true

vim.bo.commentstring = "-- %s"
vim.bo.comments = ":--"
vim.bo.expandtab = true
vim.bo.shiftwidth = 2
vim.bo.softtabstop = -1
vim.bo.suffixesadd = ".lmu"
vim.opt_local.iskeyword:append("'")
vim.opt_local.formatoptions:remove("t")
vim.opt_local.formatoptions:append("croql")

-- Unless a colour scheme says otherwise, hints are as faint as NonText: too faint for a bound.
if vim.api.nvim_get_hl(0, { name = "LspInlayHint" }).link == "NonText" then
  vim.opt_local.winhighlight:append("LspInlayHint:lmuHint")
end

local commands = require("bllp.commands")

vim.api.nvim_buf_create_user_command(0, "BllpRun", function(call)
  commands.run(commands.target(call.fargs[1]))
end, { nargs = "?", complete = commands.complete_definition, desc = "Run a definition" })

vim.api.nvim_buf_create_user_command(0, "BllpDerivation", function(call)
  commands.derivation(commands.target(call.fargs[1]), call.bang and "latex" or "text")
end, { nargs = "?", bang = true, complete = commands.complete_definition, desc = "Show a derivation; ! for LaTeX" })

vim.api.nvim_buf_create_user_command(0, "BllpCostModel", function(call)
  commands.cost_model(call.fargs[1])
end, { nargs = "?", complete = commands.complete_cost_model, desc = "Show or set the cost model" })

vim.b.undo_ftplugin = table.concat({
  "setlocal commentstring< comments< expandtab< shiftwidth< softtabstop< suffixesadd< iskeyword< formatoptions<",
  "setlocal winhighlight<",
  "delcommand -buffer BllpRun",
  "delcommand -buffer BllpDerivation",
  "delcommand -buffer BllpCostModel",
}, " | ")

-- Neovim only writes to its log when it cannot find a server.
local problem = require("bllp.client").why_not_installed()
if problem then
  vim.notify_once(problem, vim.log.levels.WARN)
end
