if vim.b.did_indent then
  return
end
vim.b.did_indent = true

vim.bo.indentexpr = "v:lua.require'bllp.indent'.of_line(v:lnum)"
vim.bo.indentkeys = "!^F,o,O,0<Bar>,0(,0[,0),0],0=end,0=else,0=then,<Space>,*<Return>"
vim.b.undo_indent = "setlocal indentexpr< indentkeys<"
