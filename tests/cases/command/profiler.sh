# Procedures have symbols in an executable, and lines in a perf map if one is asked for.
cat > prog.ltl <<'END'
PROG MAIN;  CALL INNER;  END PROG;
SUBR INNER;  END SUBR;
FINISH;
END
"$LITTLE" build -O0 prog.ltl -o prog
nm --print-size prog | grep -E ' t (MAIN|INNER)$' | cut -d ' ' -f 4

echo 'PROG LATER;  END PROG;' >> prog.ltl
LITTLE_PERF_MAP=1 "$LITTLE" run -O0 prog.ltl &
map=/tmp/perf-$!.map
wait $!
sed -E 's/^[0-9a-f]+ [0-9a-f]+ /ADDRESS SIZE /' "$map"
rm "$map"
