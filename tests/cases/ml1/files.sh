# The command line, and the input and output streams.
"$LITTLE" build "$ROOT/examples/ml1/ml1.ltl" -o ml1
run() { ./ml1 "$@" 2>err || echo "status $?"; }

echo '-- text passes byte for byte'
printf 'a\r\n\000\377\303\251 \n\nno newline' >bytes
run bytes | cmp - bytes
run </dev/null

echo '-- files are one text, and a message names the file'
printf 'MCINS %%.\nMCDEF X AS ex\n' >definitions
printf 'X on line %%S2.\n%%P0.\n' >text
echo X | run definitions - text
grep 'source text' err

echo '-- S10 changes the input at once, and can rewind it'
printf 'MCSKIP MT,<>\nMCDEF READ ; AS <MCSET S10 = 102\n>\n[READ;|READ;]\n' >main
printf 'part' >part
run main part
printf 'one\nMCSET S10 = 0\ntwo\n' | run
printf 'MCSET S10 = 2\n' | run
grep S10 err

echo '-- S21 chooses the outputs'
printf 'first\nMCSET S21 = 2\nsecond\nMCSET S21 = 3\nboth\nMCSET S21 = 0\nneither\n' | run -o - -o other
cat other

echo '-- S18 chooses the final report'
printf 'MCDEF A WITHS B AS c\nMCSET S18 = 1\n' | run
grep . err

echo '-- a wrong command line harms no file'
run -o other missing
grep -c missing err
run --wrong
run -o
cat other
