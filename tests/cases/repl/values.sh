# Bare expressions print their values, and a last semicolon may be left out.
"$LITTLE" repl 2>&1 <<'END'
6 * 7
1 +
  2;
-5; 1.5 / 2
'it''s' .CC. ' text'
NULL
4B'FFFFFFFFFFFFFFFFFF' + 1
SIZE X(INTEGER), S(.SDS. 9)
X = 1
X
(X = 2)
X + 1 = 2
PUT :X
    :X + 1 ,SKIP;
PUT ,'no line end';
X
S = 'abc'; .CH. 1, S = 'A';
S
POINTER P(REAL), T; DIMS T(3);
P = ALLOCATE(2, 1); P(2) = 0.5;
P
[T(1), T(3)] = [P, 'text'];
T
BITS(5)
ALLOCATE(0, 2)
ALLOCATE(101, 0)
SIZE LINE(.SDS. 20); GET :LINE;
read by GET
LINE
X = 9
END
