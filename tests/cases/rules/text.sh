# Names, comments, keywords and constants.
. "$ROOT/tests/cases/rules/table"
check_table <<'TABLE'
size Mixed_1(8); mIXED_1 = 3; /* a $ and
a line end */ SHOW(MIXED_1); $ /* opens nothing
SHOW('$ /*');
=> prints 3 $ /*
SIZE TO(8);
=> refused expected a name, found `TO`
SIZE NUMPOINTERS(8);
=> refused expected a name, found `NUMPOINTERS`
SIZE PUT(8), STOP(8), QUIT(8), FINISH(8), IN(8), FLOW(8), PHRASE(8); DIMS PUT(2);
PUT(2) = 1; STOP = 2; QUIT = 3; FINISH = 4; IN = 5; FLOW = 6; PHRASE = 7;
SHOW(PUT(2) + STOP + QUIT + FINISH + IN + FLOW + PHRASE);
=> prints 28
POINTER COPY, READ; COPY = ALLOCATE(1, 1); COPY[1] = COPY; COPY[1](1) = 4; READ = COPY;
SHOW(READ(1));
=> prints 4
SIZE WS(8), YES(8), MAX(8); WS = 1; MAX = 2; SHOW(WS); SHOW(.WS.); SHOW(YES); SHOW(MAX);
=> prints 1 64 0 2
SHOW(PS); SHOW(.PS.); SHOW(CS); SHOW(.CS.); SHOW(REALSIZE); SHOW(NO); SHOW(INPUT); SHOW(ERROR);
=> prints 32 32 8 8 64 0 INPUT ERROR
SHOW(.NOT. 0); SHOW(.NOT. 4); SHOW(.NOT. 3B'01'); SHOW(.NOT. 4b'0f'); SHOW(.NOT. 2Rab);
=> prints 1 3 62 240 40605
SHOW(1R$); SHOW(1R'); SHOW(2R a); SHOW(8Rabcdefgh);
=> prints 36 39 8289 7017280452245743464
SHOW(9Rabcdefghi);
=> refused an `R` constant has 1 to 8 bytes, all on its line
SHOW(3B'8');
=> refused this constant needs digits that fit the size before its `B`
SHOW(5B'1');
=> refused a digit has 1 to 4 bits
SHOW(1.);
=> refused unexpected character `.`
SHOW(.5);
=> refused unexpected character `.`
SHOW(1E9); SHOW(2.0e-3); SHOW(1.EQ.1); SHOW(1.5.LT.2);
=> prints 1000000000.0 0.002 1 1
SHOW(.LEN. 'a\n'); SHOW(.LEN. "a\n\t\r\\\"\x00"); SHOW(.LEN. 'é'); SHOW(.LEN. '');
=> prints 3 7 2 0
SHOW("\q");
=> refused this string has an unknown escape
SHOW(“a”);
=> refused unexpected typographic quote `“` (U+201C)
SHOW('7' - '0'); SHOW(.NOT. 'A'); SHOW('A' < 66);
=> prints 7 190 1
SHOW('ab' + 1);
=> refused `+` needs a number or a REAL, but this is a string
/* never closed
=> refused this comment is never closed
SIZE C(8); C = 'A'; SHOW(C = 'A'); SHOW('A' = C); SHOW(MAX('A', 'B')); PUT :'A' ,I(3);
SHOW(HASH('A') = HASH(COPY('A')));
=> prints 1 1 66  651
SIZE A(8); DIMS A(70); DATA A('A') = 'B'; SHOW(A('A')); GO TO C('+'); /C('+')/
=> prints 66
SIZE SKIP(8), R(8), X(8); SKIP = 1; X = 2; PUT :SKIP ,X(X) :R ,I(SKIP) ,SKIP(SKIP);
=> prints 1  0|
SIZE INTEGER(8), I(INTEGER), REAL(REAL), KNOWN(1), RECURSIVE(1); I = -1; REAL = 1; SHOW(I);
SHOW(REAL); SHOW(FILESTAT(INPUT, KNOWN));
=> prints -1 1.0 1
SIZE OUTPUT(8), STACK(8), NULL(8); PUT :OUTPUT :STACK :NULL;
=> prints 000
TABLE
