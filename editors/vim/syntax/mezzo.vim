" Syntax highlighting for Mezzo.
if exists('b:current_syntax')
  finish
endif
scriptencoding utf-8

syntax case match
syntax iskeyword @,48-57,_,39

syntax keyword mezzoKeyword abstract alias and as begin builtin data end explain fact flex fun λ in let mutable open rec val
syntax keyword mezzoConditional else fail if match then with
syntax keyword mezzoRepeat above below do downto for to while
syntax keyword mezzoPermission adopts assert consumes duplicable exclusive from give pack preserving take taking witness
syntax keyword mezzoType dynamic empty perm type unknown value
syntax match mezzoKeyword /\<tag\_s\+of\>/

syntax match mezzoOperator /[!~?|&=<>$@^+*/%-][!~?|&=<>$@^+*/%.:-]*\|:=\|[→⇒]/
syntax match mezzoPermission /@[!~?|&=<>$@^+*/%.:-]\@!/
syntax match mezzoType /∗/
syntax match mezzoNumber /\<\d\+\>/
syntax match mezzoConstructor /\<[A-ZΑ-Ω]\k*/
syntax match mezzoModule /\<[a-z_α-ω]\k*\ze::\S/

" Comments nest. `(*)` is an operator, which neither opens one nor closes one.
syntax region mezzoComment start=/(\*)\@!/ skip=/(\*)/ end=/\*)/ contains=mezzoComment,mezzoTodo,@Spell
syntax keyword mezzoTodo contained FIXME TODO XXX
syntax sync fromstart

highlight default link mezzoComment Comment
highlight default link mezzoConditional Conditional
highlight default link mezzoConstructor Constant
highlight default link mezzoKeyword Keyword
highlight default link mezzoModule Include
highlight default link mezzoNumber Number
highlight default link mezzoOperator Operator
highlight default link mezzoPermission Special
highlight default link mezzoRepeat Repeat
highlight default link mezzoTodo Todo
highlight default link mezzoType Type

let b:current_syntax = 'mezzo'
