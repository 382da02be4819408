# Past each limit comes a refusal, and not a lack of memory.
ulimit -v 2000000
times_over() { yes "$2" | head -n "$1"; }
refusal() {
    cat >huge.ltl
    status=0
    "$LITTLE" run huge.ltl 2>errors || status=$?
    echo "$status $(grep -m1 '^error' errors | sed 's/more than 4[0-9]* tokens/too many tokens/')"
}
doubled() { echo "PROG P; X = $(times_over 60 'D(') 1 $(times_over 60 ')'); END;"; }

echo "PROG P; X = $(times_over 10001 '(') 1 $(times_over 10001 ')'); END;" | refusal
echo "PROG P; $(times_over 100000 'IF X THEN')" | refusal
echo '+* M = M ** PROG P; M; END;' | refusal
echo 'PHRASE M; HASMEANING M; END PHRASE; PROG P; M; END;' | refusal
echo "+* D(A) = A + A ** $(doubled)" | refusal
echo "PHRASE D(?A) HASMEANING ?A + ?A END PHRASE; $(doubled)" | refusal
echo "PHRASE D; ?B:STATEMENTS END D; HASMEANING ?B ?B END PHRASE;
    PROG P; $(times_over 60 'D;') STOP; $(times_over 60 'END D;') END;" | refusal
for n in $(seq 201); do echo ".=include '$((n + 1)).ltl'" >"$n.ltl"; done
echo ".=include '1.ltl'" | refusal
echo "PROG P; PUT :$(times_over 30000 9 | tr -d '\n'); END;" | refusal
echo 'PROG P; SIZE A(64); DIMS A(1000000000); A(1) = 1; END;' | refusal
echo "PROG P; SIZE S(.SDS. 1); DATA S = 'a' .PAD. 2000000000; END;" | refusal
echo 'PROG P; SIZE A(64); DIMS A(100000000); DATA A = 5(100000000); END;' | refusal
echo "PROG P; POINTER A; DIMS A(100000000); DATA A = 'a'(100000000); END;" | refusal
echo "PROG P; PUT :MAX(1 $(times_over 10000 ', 1')); END;" | refusal
echo "PROG P; SIZE X(8); $(times_over 101 '.F. 1, 8,') X = 1; END;" | refusal
