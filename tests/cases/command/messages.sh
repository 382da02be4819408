# `check` only parses the units after the first program. Messages can be JSON, one to a line.
cat > later.ltl <<'EOF2'
PROG FIRST;  END PROG;
FINISH;
PROG SECOND;  ACCESS MADE_BY_RUNNING;  END PROG;
EOF2
"$LITTLE" check later.ltl
echo 'FINISH; PROG THIRD;  X = ;  END PROG;' >> later.ltl
"$LITTLE" check later.ltl --message-format json 2> errors || echo "status $?"
grep -c '^{"severity":"error",.*"file":"later.ltl","line":4,.*}$' errors

echo 'PROG P;  END PROG;' | "$LITTLE" check - --timings 2>&1 | grep -c ' ms  total$'
