# Emit lines and direct mode.
. "$ROOT/tests/cases/rules/table"
check_table <<'TABLE'
NAMESET G; SIZE SHARED(8); END NAMESET;
PROG MAIN; SIZE I(INTEGER), A(8); DIMS A(2); I = -2; A(2) = 9; /L/
    +   PUT  :I ,\I(5) A(-I) SHARED #(SHARED) L unknown /* gone */ x $ gone
END;
=> prints PUT :-2 ,I(5) 9 SHARED 0 L unknown x|
SIZE N(8); N = 17;
+ L#N L#(N + 1)#N 1#N #(N)#(N) L #(N)
=> prints L17 L1817 117 1717 L 17|
SIZE X(8); X = 1
+ 2;
SHOW(X);
=> prints 3
REAL R; POINTER S; R = 1.5; S = "a\"\\\n\x00é";
+ R #(1.0 / 0) S #('')
=> prints 1.5E0 BITSREAL(9218868437227405312) "a\"\\\n\x00\xC3\xA9" ""|
POINTER S, T; DIMS T(1); S = 'a b'; T(1) = 'c';
+ S
HOLLERITH S, T;
+ S #(S) T(1) X#T(1)
=> prints "a b"|a b a b c Xc|
+* M = 5 **
+ M \M \ZZZA @ ~
+ .=include maps
+ + nested
=> prints 5 M ZZZA @ ~|.=include maps|+ nested|
PROG MAIN; EMITTO 'F';
+ +* K = 4 **
+ PROG P; PUT :K; END;
COMPILE 'F'; END;
=> prints 4
POINTER P;
+ P
=> fails expected a string, but found NULL
SIZE A(8); DIMS A(1);
+ A
=> refused the array `A` needs a subscript here
SIZE N(8); HOLLERITH N;
=> refused HOLLERITH needs a `.SDS.` or POINTER variable, or an array of them
IF (YES)
+ text
=> refused an emit line cannot follow a short `IF`
+* FRESH = ZZZA **
SIZE I(8); EMITTO 'F'; DO I = 1 TO 2;
+ FRESH
END DO;
SHOW(GETLINE('F') .SEQ. GETLINE('F'));
=> prints 0
+* AROUND(N) =
    + ZZZA
    IF (N) CALL NEST(N - 1);
    + ZZZA
**
SUBR NEST(N) RECURSIVE; SIZE N(8); AROUND(N) END;
PROG MAIN; POINTER A, B; EMITTO 'F'; CALL NEST(1); A = GETLINE('F'); B = GETLINE('F');
SHOW(A .SEQ. B); SHOW(B .SEQ. GETLINE('F')); SHOW(A .SEQ. GETLINE('F')); END;
=> prints 0 1 1
+* SAY =
    + PUT :1;
**
SIZE X(8);
.=direct
SAY
+ \X = #(1 + 2) *
+     2;
+ PUT :X;
++ X
+ .+set ON
.=emit
.+ON
SAY
..ON
=> prints 166|PUT :1;|
SIZE N(8);
.=direct
+ L#N = 1;
=> refused a join cannot be compiled in place
POINTER S; HOLLERITH S;
.=direct
+ PUT :S;
=> refused the HOLLERITH name `S` cannot be used under `.=direct`
PROG MAIN; EMITTO 'CODE';
+ PROG NEXT; PUT :1 / NARGS(); END;
COMPILE 'CODE'; END;
=> fails rule.ltl:3
SIZE I(INTEGER), W(70); I = 1 .SHL. 63; W = -1;
+ I W
+ #(-0.0) #(1E-320) 4B'ff' 'it''s'
=> prints -9223372036854775808 1180591620717411303423|-0.0E0 1.0E-320 4B'ff' 'it''s'|
PROG MAIN; SIZE I(INTEGER); REAL R; I = 1 .SHL. 63; R = -0.0; EMITTO 'F';
+ PROG NEXT; PUT :I ,' ' :R ,' ' :2 * #(-3) ,' ' :#('''; STOP 1;'); END;
COMPILE 'F'; END;
=> prints -9223372036854775808 -0.0 -6 '; STOP 1;
TABLE
