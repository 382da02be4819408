# A zeroed array takes no room, a program that compiles as it runs needs no other tool, and both
# kinds of executable can be stripped.
cat > small.ltl <<'EOF2'
PROG SMALL;
    SIZE A(64);  DIMS A(100000000);
    A(NARGS() + 5) = 3;
    PUT :A(5) ,SKIP;
END PROG;
EOF2
"$LITTLE" build small.ltl -o 'é small'
strip 'é small'
test "$(wc -c < 'é small')" -lt 1000000
'./é small'

echo "+* LATER = 'later' **" > later.ltl
cat > staged.ltl <<'EOF2'
PROG FIRST;  PUT :ARG(1) ,SKIP;  END PROG;
FINISH;
.=include 'later.ltl'
.+WANTED
PROG SECOND;  PUT ,LATER ,SKIP;  END PROG;
..WANTED
EOF2
env PATH=/nonexistent "$LITTLE" build -D WANTED staged.ltl -o staged
rm later.ltl staged.ltl
strip staged
env PATH=/nonexistent ./staged --help
