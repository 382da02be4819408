# Classes and sizes of numbers, wide numbers and REALs.
. "$ROOT/tests/cases/rules/table"
check_table <<'TABLE'
SHOW(1 ! 2 & 0); SHOW(1 .EXOR. 1 ! 1); SHOW(^ 1 = 2); SHOW(1 + 1 .SHL. 2); SHOW(8 / 2 / 2);
SHOW(3 > 2 > 1); SHOW('b' .IN. 'a' !! 'b'); SHOW('a' .PAD. 1 + 1 !! 'b'); SHOW(-1 .SHR. 1);
=> prints 1 1 1 5 2 0 2 a b -1
SHOW(1 + .NOT. 0);
=> refused `.NOT.` binds less tightly than the `+` before it
SHOW(1 = .NOT. 0);
=> refused `.NOT.` binds less tightly than the `=` before it
SIZE U(64), I(INTEGER), B(8); U = -1; I = -1;
SHOW(U > 0); SHOW(U > I); SHOW(U / 2); SHOW(U / I); SHOW(U + I); SHOW(B - 1); SHOW(-U);
=> prints 1 0 9223372036854775807 1 -2 -1 1
SIZE U(64); U = -1; SHOW(MAX(U, 1)); SHOW(MAX(U, -5)); SHOW(MOD(U, 10)); SHOW(FLOAT(U));
=> prints 18446744073709551615 -1 5 1.8446744073709552E19
SIZE U(64), I(INTEGER), B(8); U = -8; I = 1;
SHOW(U .SHR. I); SHOW((B - 8) .SHR. 1); SHOW(U .SHR. 64); SHOW(-8 .SHR. 64); SHOW(1 .SHL. 64);
=> prints 9223372036854775804 -4 0 -1 0
SIZE U(64); U = -1; SHOW(1 .SHL. U); SHOW(-1 .SHR. U);
=> prints 0 -1
SHOW(1 .SHL. -1);
=> fails the shift count -1 is negative
SHOW(9223372036854775807 + 1); SHOW(9223372036854775808 + 1); SHOW(4B'0000000000000000' - 1);
=> prints -9223372036854775808 9223372036854775809 18446744073709551615
SHOW(-7 / 2); SHOW(MOD(-7, 2)); SHOW(MOD(7, -2)); SHOW(AMOD(-7.5, 2)); SHOW(IABS(-3));
=> prints -3 -1 1 -1.5 3
SHOW(1 / 0);
=> fails division by zero
SHOW(MOD(1, 0));
=> fails division by zero
IF (NO) SHOW(1 / 0); SHOW(1);
=> prints 1
SIZE I(INTEGER); I = 1 .SHL. 63; SHOW(I / -1); SHOW(MOD(I, -1)); SHOW(ABS(I) = I);
=> prints -9223372036854775808 0 1
SIZE I(INTEGER); I = 1 .SHL. 63; SHOW(SIGNAB(I));
=> fails SIGNAB of -9223372036854775808 does not fit 63 bits
SIZE B(4); B = 1; SHOW(^B); SHOW(^(B)); SHOW(^(+B)); SHOW(^ABS(B)); SHOW(^MIN(B, B));
SHOW(^(B .SHL. 0)); SHOW(^(B ! 1B'000000')); SHOW(^(B = B));
=> prints 14 14 -2 -2 -2 -2 62 0
SIZE W(100); W = -1; SHOW(.FB. (W + W)); SHOW(.FB. (W * W)); SHOW(.NB. (W .SHL. 10));
SHOW(W + -1 = (W + W)); W = 1; SHOW(.NB. (-W)); SHOW(.NB. (W - 2)); SHOW(W < -1);
=> prints 101 200 90 1 100 100 1
SIZE W(100); W = 1; SHOW(.LEN. BITS(W + 1)); SHOW(.LEN. BITS(W * 3)); SHOW(.LEN. BITS(W / 3));
SHOW(.LEN. BITS(MOD(W, 3))); SHOW(.LEN. BITS(3 / W)); SHOW(.LEN. BITS(W * -1)); SHOW(.NB. (W * -1));
=> prints 101 102 100 100 2 164 100
SIZE W(100); SHOW(W / W);
=> fails division by zero
SIZE W(100), A(8); DIMS A(2); W = 2; A(W) = 5; SHOW(A(2)); W = W .SHL. 63 + 1; SHOW(A(W));
=> fails outside the array
SIZE W(100); REAL R; W = 1; W = W .SHL. 80; R = W; SHOW(R); SHOW(W + 0.5 = R);
=> prints 1.2089258196146292E24 1
SIZE I(INTEGER); I = 1.0;
=> refused the left side needs a number, but this is a REAL
SHOW(1.0 / 0); SHOW(-1 / 0.0); SHOW(0.0 / 0); SHOW(MOD(1.0, 0)); SHOW(MIN(1, 0.0 / 0, 2));
SHOW(MAX(0.0 / 0, 1)); SHOW(MIN(0.0, -0.0)); SHOW(MAX(-0.0, 0.0)); SHOW(0.1 * 3 - 0.3 = 0);
=> prints INF -INF NAN NAN NAN NAN -0.0 0.0 0
REAL N; N = 0.0 / 0; SHOW(N = N); SHOW(N ^= N); SHOW(N < 1); SHOW(^(N >= 1));
=> prints 0 1 0 1
SHOW(MIN(1));
=> refused `MIN` takes 2 or more arguments, not 1
SHOW(IFIX(-2.9)); SHOW(AINT(-2.9)); SHOW(FLOOR(-2.1)); SHOW(CEIL(-0.5)); SHOW(POW(2, 10));
SHOW(ALOG10(1000)); SHOW(LOG(1)); SHOW(IFIX(-9223372036854775808.0));
=> prints -2 -2.0 -3.0 -0.0 1024.0 3.0 0.0 -9223372036854775808
SHOW(IFIX(9223372036854775808.0));
=> fails IFIX of 9.223372036854776E18 does not fit an INTEGER
SHOW(IFIX(0.0 / 0));
=> fails IFIX of NAN does not fit an INTEGER
PUT :SIGNAB(-5) ,B(0, 4) ,' '; SHOW(SIGNAB(SIGNAB(-5))); SHOW(SIGNAB(1.0));
SHOW(SIGNAB(ESIGNAB(1.0))); SHOW(SIGNAB(0.0)); SHOW(ESIGNAB(0.0));
=> prints 8000000000000005 -5 4503599627370496 -52 0 0
REAL R; R = BITSREAL(1); SHOW(SIGNAB(R)); SHOW(SIGNAB(ESIGNAB(R)));
SHOW(REALBITS(MAKREAL(ESIGNAB(R), SIGNAB(R))));
=> prints 4503599627370496 -1126 1
SHOW(MAKREAL(2000, 1));
=> fails MAKREAL's result, 1 * 2^2000, is too large for a REAL
SHOW(SIGNAB(1.0 / 0));
=> fails SIGNAB takes a finite REAL, not INF
IF (1.0) STOP;
=> refused a condition needs a number, but this is a REAL
POINTER P; WHILE P; END WHILE;
=> refused a condition needs a number, but this is a pointer
FNCT BIT(); SIZE BIT(1); SHOW('bit'); END;
FNCT PAIR(); SIZE PAIR(2); SHOW('pair'); END;
PROG MAIN; SHOW(NO & BIT()); SHOW(YES ! BIT()); SHOW(NO & PAIR()); SHOW(NO .EXOR. BIT()); END;
=> prints 0 1 pair 0 bit 0
SHOW(CLOCK() > 1.5E9); SHOW(NARGS()); SHOW(GETENV('NO_SUCH_VARIABLE') = NULL);
SHOW(SYSTEM('printf after; exit 7'));
=> prints 1 0 1 after7
SHOW(ARG(1));
=> fails there is no argument 1: NARGS() is 0
SIZE W(100); W = 1; W = W .SHL. 70; SHOW(1 .SHL. W); SHOW(W .SHR. W); SHOW(MAX(W, 3) = W);
SHOW(MIN(W, 3)); SHOW(ABS(W) = W); SHOW(.NB. (W ! -1)); SHOW(-W + W);
=> prints 0 0 1 3 1 100 1267650600228229401496703205376
SIZE W(100); W = 1; W = W .SHL. 70; SHOW(NEWSTRING(W));
=> fails the item is too large for the heap: a block has at most 4294967295 initial bytes and
SIZE W(100), I(INTEGER); I = -2; W = I; SHOW(.NB. W); I = W; SHOW(I); W = 0 - 2; SHOW(.NB. W);
=> prints 99 -2 99
SIZE U(64), W(100); U = -1; W = U; SHOW(.NB. W); W = U .AND. -1; SHOW(.NB. W);
=> prints 64 100
SIZE I(INTEGER); I = 9007199254740993; SHOW(I = 9007199254740992.0); SHOW(MAX(1, 2.5));
SHOW(7 / 2 * 1.0);
=> prints 1 2.5 3.0
SHOW(1.0 .SHL. 1);
=> refused `.SHL.` needs a number, but this is a REAL
TABLE
