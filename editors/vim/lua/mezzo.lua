-- Starts `mezzo lsp` for Mezzo buffers, in Neovim 0.7 or later.
local M = {}

--- `options` are those of `vim.lsp.start_client`, such as `cmd` and `on_attach`.
function M.setup(options)
  local config = vim.tbl_extend('force', { name = 'mezzo', cmd = { 'mezzo', 'lsp' } }, options or {})
  local client

  -- One server has all the buffers, so that each is checked against the others as they are.
  local function attach(event)
    if vim.lsp.start then
      vim.lsp.start(config, { bufnr = event.buf, reuse_client = function(it) return it.name == config.name end })
      return
    end
    if not (client and vim.lsp.get_client_by_id(client)) then
      client = vim.lsp.start_client(config)
    end
    if client then
      vim.lsp.buf_attach_client(event.buf, client)
    end
  end

  local group = vim.api.nvim_create_augroup('mezzo', {})
  vim.api.nvim_create_autocmd('FileType', { group = group, pattern = 'mezzo', callback = attach })
end

return M
