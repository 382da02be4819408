# Commands, nested calls, and the messages for bad input.
"$LITTLE" build "$ROOT/examples/runcom/runcom.ltl" -o runcom
run() { ./runcom "$@" 2>&1 || echo "status $?"; }
bad() { printf "$1" > bad.bcd; shift; run --list bad "$@"; }

echo '-- each word stays one argument'
printf '%s\n' 'CHAIN A B C D E' 'printf [%s] A B C D E * ; $HOME' 'echo' > show.bcd
run show 'two words' "it's" '$(echo no) `echo no` \n' ''

echo '-- order, and a command that fails'
printf '%s\n' 'echo later' '$ comment' 'false' 'echo after' '(now)' 'echo now' > order.bcd
run order

echo '-- nested calls and loops'
mkdir folder
cat > folder/outer.bcd <<'.'
MACRO OUTER ROWS COLUMNS T
(LOOP) ROWS
RUNCOM INNER ROWS ( COLUMNS )
(LOOP)
(FILE) PAIRS T
(LOOP) ROWS
echo T ROWS
(LOOP)
(FILE)
(NOW)
GENSYM T
ASSIGN T T ' .tmp ROWS
(LATER)
echo T
ENDMACRO
MACRO INNER ROW COLUMN
(LOOP) COLUMN
echo ROW ' COLUMN
(LOOP)
.
printf 'p\r\n( q r )\r\n' > folder/pairs.bcd
run folder/outer '( a b )' '( 1 ( 2 3 ) )'
run --list folder/outer.bcd '( )'

echo '-- bad input'
bad 'ONE\nCHAIN A\n'
bad 'CHAIN A\nMACRO B\n'
bad 'MACRO\n'
bad 'CHAIN A A\n'
bad 'CHAIN\n(GOTO) NOWHERE\n'
bad 'CHAIN\n- (LABEL) A\n- (LABEL) A\n'
bad 'CHAIN\n- (LABEL)\n'
bad 'CHAIN A B\n(LOOP) A\n(LOOP) B\n'
bad 'CHAIN A\n(LOOP) B\n'
bad 'CHAIN A\n(FILE)\n'
bad 'CHAIN A\n(NOW)\nIFEQUAL A A\n'
bad 'CHAIN A\n(NOW)\nIFEQUAL A A B\n'
bad 'CHAIN A\n' '(' X
bad 'CHAIN A\nRUNCOM BAD )\n'
bad 'CHAIN A\nRUNCOM BAD (MACLIB)\n'
bad '\nRUNCOM ABSENT\n'
bad '* only a remark\n'
mkdir shelf.bcd
run shelf
printf 'echo a\000b\n' > zero.bcd
run zero
printf '(NOW) (LATER)\n' > words
run --words words show
run --lost show | head -n 1

echo '-- runaways'
bad 'RUNCOM BAD\n'
bad '(NOW)\nRUNCOM BAD\n'
bad 'CHAIN\n- (LABEL) A\n(GOTO) A\n'
bad "CHAIN A\nRUNCOM BAD A ' A\n" X
bad 'CHAIN A\nRUNCOM BAD ( A A )\n' X
