# What cannot be used is refused with status 2, and no file is harmed or left behind.
# stderr: would overwrite the input
# stderr: apt install gcc
# stderr: is an image, not source text
mkdir work
cd work
echo "+* GREETING = 'hello' **" > part.ltl
printf ".=include 'part.ltl'\nPROG P;  PUT ,GREETING ,SKIP;  END PROG;\n" > main.ltl
ln -s main.ltl alias
"$LITTLE" compile main.ltl --into app.img

refused() { "$@" || echo "status $?"; }
refused "$LITTLE" build main.ltl -o alias
refused "$LITTLE" build main.ltl -o part.ltl
refused "$LITTLE" run main.ltl --save main.ltl
refused "$LITTLE" run main.ltl --save missing/app.img
refused "$LITTLE" compile main.ltl --into part.ltl
refused env PATH=/nonexistent "$LITTLE" build main.ltl -o main
refused "$LITTLE" run app.img
refused "$LITTLE" dump nothing main.ltl
refused "$LITTLE" rnu main.ltl
ls -A
"$LITTLE" main.ltl
