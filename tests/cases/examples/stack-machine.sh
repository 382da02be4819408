# The stack machine gives the same results as an interpreter and as a compiler.
machine="$ROOT/examples/stack-machine.ltl"
cat > program <<'EOF'
15 call f print
7 -2 over over / print  over over * print  over over < print  over over = print  - print
-9 -3 / -2 - 2 * 10 = print
1 3 jump join  4 join: + print
3 loop: dup print 1 - dup 0 = unless loop drop
halt
f: dup 2 < unless more return
more: dup 1 - call f swap 2 - call f + return
EOF
"$LITTLE" run -D INTERPRET "$machine" < program > interpreted
"$LITTLE" build "$machine" -o compiler
./compiler < program | cmp - interpreted
./compiler --emit < program > emitted.ltl
"$LITTLE" run emitted.ltl | cmp - interpreted
cat interpreted

for bad in 'pop' 'jump' 'a: a:' '1\n call nowhere'; do
    printf "$bad" | ./compiler 2>&1 || echo "status $?"
done
echo '1 +' | ./compiler 2> /dev/null || echo "status $?"
