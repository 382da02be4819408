# Deep recursion works, and runaway recursion ends in a message with its line.
"$LITTLE" build "$ROOT/examples/ml1/ml1.ltl" -o ml1
run() {
    { printf 'MCSKIP MT,<>\nMCINS %%.\n'; cat; } | ./ml1 2>err || echo "status $?"
    grep 'aborted\|source text' err | tail -n 2
}

run <<'END'
MCDEF DOWN AS <MCSET P1 = T3
MCGO L0 IF T3 EN 100000
DOWN>
DOWN%P1.
END

for body in 'X' '%X.' 'MCLENG(X)' 'MCDEF <Y> AS 1
MCGO L1 IF X = 1
'; do
    printf 'MCDEF X AS <%s>\nkept\nX\n' "$body" | run
done

# An argument that is handed down, and first looked at far below.
run <<'END'
MCDEF F ; AS <MCGO L1 IF 5000 GR T3
%A1.%L1.F %A1.;>
F 1;
END

echo 'MCPVAR 99999999999' | run

# A skip that consumes nothing.
printf 'MCSKIP x N0\nx\n' | run

# Errors without end use up the quota of messages.
printf 'MCSET S12 = 2\n%%P0.\n' | run

# Many names that start alike, many redefinitions, and a call with many arguments.
awk 'BEGIN {
    for (i = 1; i <= 20000; i++) print "MCDEF T WITH ( WITH " i " WITH ) AS " i "\nMCDEFG <V> AS " i
    print "MCDEF LIST N1 OPT , N1 OR ; ALL AS <%T1. %AT1.>"
    printf "T(777) LIST V"
    for (i = 1; i <= 20000; i++) printf ",T(%d)", i
    print ";"
}' | run
