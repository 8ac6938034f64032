autocmd BufNewFile,BufRead *.mz,*.mzi set filetype=mezzo
