# Long and deep programs go through every stage at both levels. SIZE=10000 tries them in earnest.
n=${SIZE:-500}
each() { seq "$1" | sed "s|.*|$2|"; }
# Takes a name and the value wanted for Y, and reads the statements that work it out from X = 1.
gives() {
    {
        echo "${procedures:-}"
        echo 'PROG MAIN; SIZE X(INTEGER), Y(INTEGER); X = NARGS() + 1;'
        cat
        echo 'PUT :Y; END PROG;'
    } >long.ltl
    for level in -O0 -O2; do
        [ "$("$LITTLE" run $level long.ltl)" = "$2" ] || echo "$1 is wrong at $level"
    done
    echo "$1"
}
sum=$((n * (n + 1) / 2)) long=$((10 * n)) deep=$((n - 1))

echo "Y = 0 $(each $long '+ X');" | gives sum $long
echo "IF X = 0 THEN $(each $n "ELSEIF X * $n = & THEN Y = &;") END IF;" | gives elseifs $n
echo "SIZE A(32); DIMS A($((100 * n))); DATA A = $(seq -s, $((100 * n)));
    Y = A(X * $((100 * n)));" | gives data $((100 * n))
echo "$(each $deep 'IF X <= & THEN Y = Y + 1;') $(each $deep 'END;')" | gives ifs $deep
echo "$(each $deep 'WHILE Y < X;') Y = Y + 1; $(each $deep 'END;')" | gives loops 1
echo "Y = $(each $deep '(X +') X $(each $deep ')');" | gives brackets $n
echo "$(each 100 '.F. 1, 8,') Y = X;" | gives fields 1
echo "GO TO C(X); $(each $n '/C(&)/ Y = Y + &;')" | gives cases $sum
echo "POINTER S; S = STRING(X); Y = .LEN. ('' $(each $long '.CC. S'));" | gives catenation $long
echo "IF YES $(each $long '.AND. X <= &') THEN Y = 1; END IF;" | gives conjunction 1
echo "$(each $n 'PHRASE P&(?A) HASMEANING ?A * & END PHRASE;') $(each $n 'Y = Y + P&(X);')" |
    gives phrases $sum

procedures="FNCT F0(A); SIZE F0(32), A(32); RETURN A; END; $(for k in $(seq $n); do
    echo "FNCT F$k(A); SIZE F$k(32), A(32); RETURN F$((k - 1))(A) + 1; END;"
done)"
echo "Y = F$n(X);" | gives procedures $((n + 1))
procedures="FNCT F(N) RECURSIVE; SIZE F(64), N(8); $(each $n 'SIZE V&(32); V& = N * &;')
    IF (N > 0) F = F(N - 1); $(each $n 'F = F + V&;') END;"
echo 'Y = F(X + 1);' | gives variables $((3 * sum))
