# A zeroed array takes no room in the executable, and fits under a modest cap on address space.
program() {
    echo "PROG MAIN; SIZE A(64), I(32); DIMS A($1); DATA A = 5: A($1) = 7;
        I = NARGS() + 2;  A(I) = 1;  PUT :A(I - 1) :A(I) :A(I + 1) :A($1 + 2 - I) ,SKIP; END;"
}
program 4 >small.ltl
program 134217728 >large.ltl
for name in small large; do "$LITTLE" build $name.ltl -o $name; done
[ $(($(wc -c <large) - $(wc -c <small))) -lt 65536 ]

ulimit -v 4000000
./large
"$LITTLE" run -O0 large.ltl
"$LITTLE" run -O2 large.ltl
