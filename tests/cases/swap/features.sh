# What the paper describes without an example, the readings in the manual, and bad input.
"$LITTLE" build "$ROOT/examples/swap/swap.ltl" -o swap
try() { echo "-- $1"; cat > t; ./swap t 2>&1 || echo "status $?"; }
bad() { printf "$1\n" > t; ./swap t 2>&1 || echo "status $?"; }

try 'types, attributes and push-down lists' <<'.'
X SET 1; SIZE(X) SET 2; R SET 1.5*3; Q SET STYP(7,'Q'); W TEXT 'IT''S'
 PUSH X
X TEXT 'INNER'; SIZE(X) SET 3
 DFN DOUBLE(S) = 2*SIZE(S)
 EDIT .NEXT
$MTXT(X) $DEC(DOUBLE(X)) $DEC(SIZE(R)) $DEC(R) $DEC(.5+2.) $DEC(W='IT''S') $DEC(2147483647+1)
 POP X
 EDIT .NEXT
$DEC(X) $DEC(SIZE(X)) $MTYP(X)$MTYP(R)$MTYP(X=1)$MTYP(W)$MTYP(Q)$MTYP(NONE)$MTYP(DOUBLE)$MTYP(SET)
.

try 'ellipses' <<'.'
 DFN TOTAL(X) = 0+X+...
 DFN LEAST(X) = MIN(X,...)
 DFN FIRST(X) = X:X>0, ..., -1
 DFN PRODUCT(X) = X*...
 DFN MIDDLE(A,B,C) = B:B?, A+C
 EDIT .NEXT
$DEC(TOTAL()) $DEC(TOTAL(1,2,3)) $DEC(LEAST(4,2,8)) $DEC(FIRST(0,0,6,7)) $DEC(FIRST(0)) $DEC(PRODUCT(2,3,4)) $DEC(MIDDLE(1,,2))
.

try 'loops' <<'.'
 DO .L I=3 1 -1
 DO .L, J=1, I-1
 JUMP .L, J=2
 EDIT .NEXT
$DEC(I)$DEC(J)
.L NULL
 DO .M, I=1, 9
 JUMP DONE, I=3
 EDIT .NEXT
.M pass $DEC(I)
DONE SET I
 DO .N, S=('A','B')
.N EDIT .NEXT
$MTXT(S)$DEC(DONE, 3, '0')
.

try 'nested definitions, recursion and redefinition' <<'.'
MACRO
ADDER NAME, AMOUNT
MACRO
NAME X
EDIT .NEXT
NAME: X+AMOUNT is DEC(X+AMOUNT)
MEND
MEND
ADDER ADD2, 2
ADDER ADD5, 5
ADD2 1
ADD5 1
 MACRO
 TABLE WORDS, SUFFIX
 MACRO
 PICK P
 EDIT .NEXT
WORDS(P) WORDS(1) P::SUFFIX
 MEND
 MEND
 TABLE (ONE, TWO), ND
 PICK 2
 MACRO
 HANOI COUNT, FROM, TO, VIA
 JUMP .OUT, COUNT=0
 HANOI DEC(COUNT-1), FROM, VIA, TO
 EDIT .NEXT
FROM::TO
 HANOI DEC(COUNT-1), VIA, TO, FROM
 MEND
 hanoi 2 A C B
OLDSET OPSET SET
 MACRO
WHO SET VALUE
WHO:_TWICE OLDSET 2*(VALUE)
 EDIT .NEXT
SYSLST(0) N.SYSLST K.VALUE S.VALUE T.VALUE I.VALUE DEC(WHO:_TWICE)
 MEND
Z SET (1+2)
 MACRO
 NONOP
 EDIT .NEXT
unknown:  SYSLIN
 MEND
 LOAD 1,2
.

try 'SCAN' <<'.'
 MACRO
 TRY SUBJECT, PATTERN
S TEXT SUBJECT; A TEXT ''; B TEXT ''
 SCAN S S.PATTERN /F(.NO)
 EDIT .NEXT
[MTXT(S)] [MTXT(A)] [MTXT(B)]
 JUMP .OUT
.NO EDIT .NEXT
no match
 MEND
COMMA TEXT ','; WHICH TEXT 'COMMA'
 TRY 'X,Y,Z', (*A* ',' *B*)
 TRY 'F(X,Y),Z', (*(A)* COMMA *B*)
 TRY 'ABCDEF', ('B' *A/'2'* *B/1*)
 TRY 'ABCCD', (*A/1* A = '<' A '>')
 TRY 'X,Y', ($WHICH =)
 TRY 'X,Y', ('X' ** 'Q')
 TRY '$MDO(K=1,300;A)', (** ** ** ** ** ** 'B')
.

mkdir folder
printf " SOURCE 'inner'\n" > folder/outer
printf 'X SET 7\r\n' > folder/inner
try 'SOURCE, the global mode and END' <<'.'
 SOURCE folder/outer
 MACRO
 M
Y SET X ## private
 MEND
 EDIT ON
 M # call $DEC(X)
 EDIT SAVE, OFF
 M
 EDIT RESTORE, OFF('MACROS')
 M
 END
 M
.
printf 'X SET 1 # one\n' | ./swap --listing 2>&1

echo '-- FORTRAN'
cat > primes.f <<'.'
      N = 1
   10 N = N + 2
      IF (N - 13) 20, 20, 40
   20 DO 30 K = 3, N, 2
      IF (K .LT. N .AND. N / K * K .EQ. N) GO TO 10
   30 CONTINUE
      IF (.NOT. N .LT. 7) PRINT 1, N, N * N
      GO TO (40, 10), 2
    1 FORMAT (6HPRIME , I2, ', SQUARE', I4)
   40 PRINT 2, ((I * J, J = 1, 3), I, I = 1, 3, 2)
    2 FORMAT ('ROW' / 4I3)
      END
.
./swap "$ROOT/examples/swap/fortran.swap" primes.f

echo '-- bad input'
bad ' LOAD 1\n EDIT .NEXT\nstill running'
bad '\nX SET Y'
bad 'X SET 1+'
bad 'X SET (1]'
bad 'X SET 1 2'
bad 'X SET 1/0'
bad 'X SET 99999999999'
bad 'X SET 1E300*1E300'
bad "X SET 'A'+1"
bad "X TEXT 'A"
bad ' SET 1'
bad 'X SET F(1)'
bad ' ARRAY A(2)\nA(3) SET 1'
bad ' ARRAY A(2)\nX SET A(1,1)'
bad ' ARRAY A(2:1)'
bad ' ARRAY A(100000,100000)'
bad ' DFN F(X)=1:X\nY SET F(0)'
bad ' DFN F(X)=X\nY SET F()'
bad ' DFN F(X)=...'
bad ' POP X'
bad ' DO .L, K=1,251\nA$DEC(K)(X) SET 1\n.L'
bad ' JUMP .NOWHERE'
bad ' DO .L, K=1,2,0\n.L'
bad ' DO .L, K=1,2\n DO .M, J=1,2\n.L\n.M'
bad ' MACRO\n M'
bad ' MACRO\n MEND'
bad ' MACRO\n M A,A\n MEND'
bad ' MEND'
bad 'P MSET 1'
bad ' MACRO\n M\nX SET DEC(1\n MEND\n M'
bad ' EDIT .NEXT'
bad " HUNT .L, A, B, 'X'"
bad "S TEXT 'A'\n SCAN S *A"
bad ' UNIOP SET'
bad ' SOURCE absent' | cut -d: -f1,2

echo '-- runaways'
bad ' MACRO\n M\n M\n MEND\n M'
bad ' MACRO\n M\n$M()\n MEND\nX SET $M()'
bad ' MACRO\n M A\n M A:A\n MEND\n M X' | head -n 1
bad ' MACRO\n M A\n M A+10000000000000000000\n MEND\n M 1' | head -n 1
bad ' DFN F(X)=F(X+1)\nY SET F(1)'
bad "T TEXT 'T'\nX SET T"
bad 'X SET $MDO(K=1,20000;-)1'
bad ' SOURCE t'
