if exists('b:did_ftplugin')
  finish
endif
let b:did_ftplugin = 1

setlocal commentstring=(*\ %s\ *) comments=sr:(*,mb:\ ,ex:*) iskeyword+=39 suffixesadd=.mzi,.mz
let b:undo_ftplugin = 'setlocal commentstring< comments< iskeyword< suffixesadd<'
