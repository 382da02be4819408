# Values, functions, operators and macros all survive, and a resumed session can be saved again.
"$LITTLE" run "$ROOT/examples/balm/balm.ltl" <<'END'
def twice(x) = x * 2;
infix "&" 70; phrase ?a & ?b means twice(?a + ?b);
n = 20;
save "one.img"; print "the session goes on";
n = 0;
END
echo '-- resumed'
"$LITTLE" resume one.img <<'END'
n & 1;
def thrice(x) = x * 3;
hd n;
save "two.img";
END
echo '-- resumed again'
"$LITTLE" resume two.img <<'END'
thrice(1 & 1);
names;
END
echo '-- a failed save'
printf 'save "no/such/folder";\nn;\n' | "$LITTLE" resume two.img | cut -c 1-11
