local M = {}

---@param program string
local function check_program(program)
  if vim.fn.executable(program) == 0 then
    vim.health.error(program .. " was not found", {
      "Run `cargo install --path server/bllp` in the bllp sources, and put ~/.cargo/bin on PATH.",
      "Or name the program in the configuration: :help bllp-setup",
    })
    return
  end
  local result = vim.system({ program, "--version" }, { text = true }):wait(10000)
  if result.code == 0 then
    vim.health.ok(("%s (%s)"):format(vim.trim(result.stdout), vim.fn.exepath(program)))
  else
    vim.health.error(("`%s --version` failed: %s"):format(program, vim.trim(result.stderr or "")))
  end
end

--- Called by `:checkhealth bllp`.
function M.check()
  vim.health.start("bllp")
  if vim.fn.has("nvim-0.11") == 0 then
    vim.health.error("Neovim 0.11 or later is needed")
    return
  end

  local program = require("bllp.client").program()
  if program then
    check_program(program)
  end

  local filetype = vim.filetype.match({ filename = "example.lmu" })
  if filetype == "lambda-mu" then
    vim.health.ok(".lmu files have the filetype lambda-mu")
  else
    vim.health.error(".lmu files have the filetype " .. (filetype or "none"), "Load the plugin at start-up.")
  end

  local running = vim.lsp.get_clients({ name = "bllp" })
  for _, client in ipairs(running) do
    vim.health.ok(("A server is running, for %d buffer(s)"):format(vim.tbl_count(client.attached_buffers)))
  end
  if #running == 0 then
    vim.health.info("No server is running. One starts when a .lmu file is opened.")
  end
end

return M
