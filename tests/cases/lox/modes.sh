# The interpreter and the compiler, on scripts, faulty programs, the limits and random programs.
here=$ROOT/tests/cases/lox
"$LITTLE" build -D INTERPRET "$ROOT/examples/lox/lox.ltl" -o interpreter
"$LITTLE" build "$ROOT/examples/lox/lox.ltl" -o compiler

# Prints all that a script writes, and its status if that is not 0. Both modes must agree.
run() {
    for mode in interpreter compiler; do
        { "./$mode" "$1" 2>errors || echo "status $?" >>errors; cat errors; } >"$mode.txt"
    done
    diff interpreter.txt compiler.txt >&2 || { cat "$1" >&2; exit 1; }
    cat compiler.txt
}

for script in "$here"/scripts/*.lox; do
    run "$script" >actual
    sed -n 's|.*// expect: ||p' "$script" | diff - actual >&2
done

# Each line is a program, in which \n ends a line.
while IFS= read -r program; do
    printf '\n> %s\n' "$program"
    printf '%b' "$program" >fault.lox
    run fault.lox
done <"$here/faults.txt"

# Tries a program that has FORMAT for each number up to COUNT, and one with one more.
limit() { # NAME COUNT BEFORE FORMAT AFTER
    for count in "$2" $(($2 + 1)); do
        printf '\n> %s %s\n' "$count" "$1"
        { echo "$3"; seq -f "$4" "$count" | tr -d '\n'; echo "$5 print \"fits\";"; } >limit.lox
        run limit.lox
    done
}
limit 'further parameters' 254 'fun f(p' ', p%g' ") {} f(0$(seq -f ', %g' 254 | tr -d '\n'));"
limit 'further arguments' 254 'if (false) clock(0' ', %g' ');'
limit locals 255 'fun f() {' 'var v%g;' '} f();'
limit constants 256 'fun f() {' '%g;' '} f();'
limit captures 256 "fun f() { $(seq -f 'var v%g;' 200 | tr -d '\n')
    fun g() { $(seq -f 'var v%g;' 201 257 | tr -d '\n') fun h() {" 'v%g;' '} h(); } g(); } f();'
limit 'statements in a loop' 32498 'while (false) {' '%g;' '}'
limit 'pending operands' 4090 'var a =' '%g + (' "0 $(seq 4090 | tr -cd '\n' | tr '\n' ')');"

# Each function's result depends on the one before, which outlasts the emitter's patience.
printf '\n> a long chain of facts\n'
{
    echo 'var v0 = 0;'
    for n in $(seq 120); do echo "fun f$n(x) { return x + 1; } var v$n = f$n(v$((n - 1)));"; done
    echo 'print v120;'
} >chain.lox
run chain.lox

for seed in $(seq 12); do
    { echo "var seed = $seed;"; cat "$here/generator.lox"; } >generator.lox
    ./interpreter generator.lox | tr "'" '"' >random.lox
    run random.lox >actual
    if grep 'status' actual | grep -v 'status 70'; then exit 1; fi
done

printf '\n> a wrong command line\n'
./compiler 2>&1 || echo "status $?"
./interpreter absent.lox 2>/dev/null || echo "status $?"
