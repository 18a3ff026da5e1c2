if vim.b.did_indent then
  return
end
vim.b.did_indent = true

vim.bo.indentexpr = "v:lua.require'bllp.indent'.of_line(v:lnum)"
vim.bo.indentkeys = "!^F,o,O,0<Bar>,0=end,0=else ,0=then ,0=def ,0=data ,0=type ,0=assume ,0=import "
vim.b.undo_indent = "setlocal indentexpr< indentkeys<"
