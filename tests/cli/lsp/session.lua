-- Edits main.mz through Neovim's own client and the manual's keys, and returns what a user would see.
local seen = {}

-- The time is only so that a hang fails the test.
local function await(what, condition)
  assert(vim.wait(120000, condition, 10), 'gave up waiting for ' .. what)
end

local function codes()
  return vim.tbl_map(function(it) return it.code or it.user_data.lsp.code end, vim.diagnostic.get(0))
end

local function popup()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if vim.api.nvim_win_get_config(window).relative ~= '' then
      return table.concat(vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false), '\n')
    end
  end
end

await('the server', function() return vim.fn.maparg('ga', 'n') ~= '' end)

vim.cmd('3substitute/incr/discard/')
await('an error', function() return #codes() > 0 end)
seen.raised = codes()

vim.ui.select = function(choices, _, choose) choose(choices[1]) end
vim.cmd('normal ga')
await('the error to go', function() return #codes() == 0 end)
seen.fixed = vim.fn.getline(2)

vim.cmd('normal 3G$K')
await('a hover', function() return popup() ~= nil end)
seen.hover = popup()

local client = vim.lsp.get_client_by_id(1)
client.config.on_exit = function(status) seen.status = status end
client.stop()
await('the server to end', function() return seen.status ~= nil end)
return seen
