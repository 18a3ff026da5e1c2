local M = { passed = 0, failed = 0, messages = {} }

local PATIENCE_MS = 60000

vim.notify = function(message)
  table.insert(M.messages, message)
end

function M.test(title, body)
  M.messages = {}
  local ok, failure = xpcall(body, debug.traceback)
  io.stdout:write(ok and "ok      " or "FAILED  ", title, "\n", ok and "" or failure .. "\n")
  M[ok and "passed" or "failed"] = M[ok and "passed" or "failed"] + 1
  vim.cmd("silent! only! | silent! %bwipeout!")
end

function M.equal(actual, expected)
  assert(vim.deep_equal(actual, expected), ("got %s, not %s"):format(vim.inspect(actual), vim.inspect(expected)))
end

--- Writes files into a new folder, and edits the first: `{ name, text }, …`.
function M.open(...)
  local folder = vim.fn.tempname() .. " with space"
  vim.fn.mkdir(folder)
  for _, file in ipairs({ ... }) do
    vim.fn.writefile(vim.split(file[2], "\n"), vim.fs.joinpath(folder, file[1]))
  end
  vim.cmd.edit(vim.fn.fnameescape(vim.fs.joinpath(folder, (...)[1])))
end

function M.keys(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), "mtx", false)
end

--- Types a text in one visit to Insert mode: a key at a time, and with a pause before each new line.
function M.type_slowly(text)
  local keys = vim.fn.split(text, "\\zs")
  local function press(at)
    vim.api.nvim_input(({ ["\n"] = "<CR>", ["<"] = "<lt>" })[keys[at]] or keys[at] or "<Esc>")
    if keys[at] then
      vim.defer_fn(function()
        press(at + 1)
      end, keys[at + 1] == "\n" and 100 or 2)
    end
  end
  vim.schedule(function()
    press(1)
  end)
  vim.api.nvim_feedkeys("i", "mtx!", false)
end

function M.buffer()
  return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), "\n")
end

--- What the user sees, with hints and other virtual text.
function M.screen()
  vim.cmd("redraw!")
  local rows = {}
  for row = 1, vim.o.lines do
    local cells = {}
    for column = 1, vim.o.columns do
      cells[column] = vim.fn.screenstring(row, column)
    end
    rows[row] = table.concat(cells):gsub("%s+$", "")
  end
  return table.concat(rows, "\n")
end

function M.said()
  return table.concat(M.messages, "\n")
end

function M.wait(what, condition)
  assert(vim.wait(PATIENCE_MS, condition, 20), ("gave up on %s:\n%s\n%s"):format(what, M.screen(), M.said()))
end

--- Waits until what `read` gives contains a text.
function M.wait_for(text, read)
  M.wait(text, function()
    return read():find(text, 1, true) ~= nil
  end)
end

return M
