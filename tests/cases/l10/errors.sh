# Every error gives its L10 line. The declarations are line 1, and the statements line 3.
"$LITTLE" build "$ROOT/examples/l10/l10.ltl" -o l10
l10() {
    ./l10 "$@" 2>&1 || echo "  status $?"
}
try() {
    printf '%s\n(main) PROCEDURE; LOCAL x;\n%s\nEND.\n' "$1" "$2" > p.l10
    l10 p.l10
}

echo '== the command'
l10
l10 --fast
./l10 missing.l10 2> message || grep -c missing.l10 message
: > empty.l10
l10 empty.l10

echo '== refused'
try 'SET JSYS = 104B;' '!JSYS 5'
try '' 'IF SKIP !SKIPE x THEN NULL'
try '' 'INPUT BUG b1 CA'
try '' 'DSP(< Insert ↑ Word)'
try '' 'GROUP ← edit'
try '' 'STATE ← here, edit'
try '' 'GOTO STATE'
try '' "ENTITY ← 'w, word"
try '' 'FIND INITIALS = ABC'
try '' 'FIND SINCE (71/5/29)'
try '' 'FIND BEFORE (71/5/29)'

echo '== when compiling'
try '' 'IF x x ← 1'
try '' 'x ← 1 % open'
try '' 'y ← 1'
try 'DECLARE a, a;' ''
try 'SET k = 1;' 'k.L ← 2'
try 'SET k = 1;' 'k()'
try 'DECLARE n, a[n];' ''
try 'DECLARE a[1B11];' ''
try '(r) RECORD wide[37];' ''
try '' 'x ← 18B'
try '' 'x ← 1B12'
try '' 'x ← 36M1'
try '' 'x[1] ← 0'
try '' 'x ← LD'
try '' '(x, x) ← (1, 2, 3)'
try '' 'DIV x + 1, x, x'
try '' 'LOOP EXIT 2'
try '' 'LOOP REPEAT'
try '(p) PROCEDURE; (there): END.' 'GOTO there'
try '' '*x* ← "a"'
try '' 'x ← "a"'
try '' 'IF x = "a" THEN NULL'
try '' 'FIND ↑x'
try '' 'PUSH 1 ON x'
try '' 'x ← MKFD(1)'

echo '== when running'
try '' 'typenum(1); crlf(); x ← 1 / x'
try '' '[x - 1] ← 0'
try 'DECLARE a[2];' 'x ← a[1B7]'
try '' 'typestr(-5)'
try '' 'main()'
try '(p) PROCEDURE; LOCAL a[100]; p() END.' 'p()'
try '(p) PROCEDURE; SIGNAL (5) END.' 'ON SIGNAL = 4: RETURN; ELSE; p()'
try '' '[x]()'
try '' 'GOTO [x]'
try 'DECLARE STACK s[1];' 'PUSH x ON s; PUSH x ON s'
try 'DECLARE STACK s[1];' 'POP s'
try 'DECLARE STACK s[1, 2];' 'PUSH x ON s'
try '' 'RESET [x]'
try 'DECLARE STRING s = "ab";' '*s* ← *s*, "c"'
try 'DECLARE STRING s[2];' '*s*[3] ← SP'
try 'DECLARE STRING s[2];' '*s*[0] ← SP'
try 'DECLARE STRING s[9];' '*s* ← STRING(5, 1)'
try '' 'READC'
try 'DECLARE TEXT POINTER t;' 'CCPOS t'
try 'DECLARE STRING a[1], b[1];' '*a* ← SF(*a*) SE(*b*)'
try '(r) RECORD one[36], two[36];' 'x.two ← 1'
try '' 'x ← MKFD(0, 37, 0)'
