" What can be told from the text alone. The server's semantic tokens refine the names.
if exists('b:current_syntax')
  finish
endif

" Not 'iskeyword', which would make λ and μ parts of a name.
let s:letter = '\%([λμµ·²³¹]\@!\k\)'
let s:name = s:letter .. '\+'

function! s:words(group, words, options = '') abort
  execute printf('syntax match %s /%s\@2<!\%%(%s\)%s\@!/ %s',
        \ a:group, s:letter, join(split(a:words), '\|'), s:letter, a:options)
endfunction

execute 'syntax match lmuCapitalised /' .. s:letter .. '\@2<!\u' .. s:letter .. '*/'
syntax match lmuOperator "[-+*/%<>=|!~@:^≤≥≠·¬⊸→]\|&&"
call s:words('lmuOperator', '\s\@1<=-o')
call s:words('lmuNumber', '\d\+')
call s:words('lmuKeyword', 'assume type data let in tick forall')
call s:words('lmuKeyword', 'def', 'nextgroup=lmuDefinition skipwhite')
call s:words('lmuKeyword', '\%(\<let\s\+\)\@20<=rec\ze\s\+\k\+')
call s:words('lmuHole', 'undefined')
call s:words('lmuKeyword', 'costs', 'nextgroup=lmuCost skipwhite')
call s:words('lmuConditional', 'match with end if then else')
call s:words('lmuInclude', 'import calculus\%(\s\+paper\)\=')
call s:words('lmuPrimitive', 'bot Int Bool')
call s:words('lmuBoolean', 'True False')
call s:words('lmuBinder', 'mu', 'nextgroup=lmuContinuation skipwhite')
syntax match lmuKeyword /\<let!\|\<exists\ze\s*{\|[∀∃]/
syntax match lmuPrimitive /⊥/
syntax match lmuBinder /[\\λ]/
syntax match lmuBinder /[μµ]/ nextgroup=lmuContinuation skipwhite
execute 'syntax match lmuHole /?' .. s:letter .. '*/'

" A list is never applied, so `[a]` is a jump if it starts a term and another follows, or after `mu`.
let s:bracketed = '\[\s*' .. s:name .. '\s*\]'
let s:starts_term = '\%(\%(^\|[(.=>]\|\<\%(then\|else\|in\|tick\)\)\s*\)\@80<='
let s:term_follows = '\ze\s*\%(\%(with\|end\|then\|else\|in\)\>\)\@!\%(\k\|[([\\"?]\)'
let s:after_mu = '\%(\%(\<mu\s\|[μµ]\)\s*\k\+\.\s*\|\<assume\s*\)\@80<='
execute 'syntax match lmuJump /' .. s:starts_term .. s:bracketed .. s:term_follows .. '/'
execute 'syntax match lmuJump /' .. s:after_mu .. s:bracketed .. '/'

syntax region lmuString start=/"/ skip=/\\./ end=/"\|$/ contains=lmuEscape
execute 'syntax match lmuCharacter /' .. s:letter .. '\@2<!''\%([^''\\]\|\\.\)''/ contains=lmuEscape'
syntax match lmuEscape /\\[nt\\'"]/ contained

execute 'syntax match lmuDefinition /' .. s:name .. '/ contained'
execute 'syntax match lmuContinuation /' .. s:name .. '/ contained'
syntax match lmuCost /{[^}]*}/ contained contains=lmuNumber,lmuOperator nextgroup=lmuModel skipwhite
syntax keyword lmuModel steps machine head ticks contained
syntax match lmuComment /--.*/ contains=@Spell

highlight default link lmuBinder Keyword
highlight default link lmuBoolean Boolean
highlight default link lmuCapitalised Type
highlight default link lmuCharacter Character
highlight default link lmuComment Comment
highlight default link lmuConditional Conditional
highlight default link lmuContinuation Special
highlight default link lmuDefinition Function
highlight default link lmuEscape SpecialChar
highlight default link lmuHint DiagnosticHint
highlight default link lmuHole Todo
highlight default link lmuInclude Include
highlight default link lmuJump lmuContinuation
highlight default link lmuKeyword Keyword
highlight default link lmuModel Constant
highlight default link lmuNumber Number
highlight default link lmuOperator Operator
highlight default link lmuPrimitive Type
highlight default link lmuString String

let b:current_syntax = 'lambda-mu'
