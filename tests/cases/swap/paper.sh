# The examples in the body of Barton's paper, in its order.
"$LITTLE" build "$ROOT/examples/swap/swap.ltl" -o swap
try() { echo "-- $1"; cat > t; ./swap t 2>&1 || echo "status $?"; }

try 'variables' <<'.'
VOWELS TEXT 'AEIOU'
LIMIT SET 10
BETA(SB) SET 5
ALPHA(SA) SET BETA(SB) + 10
 ARRAY CUBE(-1:1, 3, 0:2) = 4
CUBE(-1, 2, 0) SET 5
 EDIT .NEXT
$MTXT(VOWELS) $DEC(LIMIT) $DEC(ALPHA(SA)) $DEC(CUBE(-1,2,0)) $DEC(CUBE(1,3,2))
.

try 'expressions' <<'.'
X SET 5; SUM TEXT 'X+1'
 EDIT .END
$DEC(2+3*4**2) $DEC(-2↑2) $DEC(2**3**2) $DEC([1+2]*{7/2}) $DEC(12&10) $DEC(12¬10) $DEC(12|10) $DEC(12!10)
$DEC(1<X<9) $DEC(1<X<3) $DEC(9>X≥5=X) $DEC(X≠5) $DEC(X¬>5) $DEC(X¬<6) $DEC(X≤4|X¬=4)
$DEC('AB'='AB') $DEC('AB'<'AC') $DEC(¬5) $DEC(¬(X=5)) $DEC(SUM*2)
$DEC(E(10)) $DEC(MAX(3,9,X)) $DEC(¬STYP(1,B)) $DEC(SET(Y,7)+Y) $DEC(Y)
.END NULL
.

try 'functions' <<'.'
 DFN POS(X) = 1:X>0, 0:X≤0
 DFN ACK(M, N) = N+1:M=0, ACK(M-1, 1):
     N=0, ACK(M-1, ACK(M, N-1))
 DFN INC(X, Y) = X+Y:Y?, X+1
 DFN SUM(X, Y) = A+X**(Y+C)+...
 DFN XOR(A, B, C) = A¬B | B¬A : ¬C?,
     XOR(XOR(A, B), C, ...)
A SET 100; C SET 1
 EDIT .END
$DEC(POS(3)) $DEC(POS(-3)) $DEC(ACK(2,3)) $DEC(ACK(3,5)) $DEC(INC(2,5)) $DEC(INC(3))
$DEC(SUM(4,1,2,3)) $DEC(A+4**(1+C)+4**(2+C)+4**(3+C)) $DEC(XOR(12,10)) $DEC(XOR(1,2,4,8,3))
.END
.

try 'JUMP and DO' <<'.'
INC SET 9
.LINE NULL
INC SET INC+1
 JUMP .XX, INC>10 # is it over the limit
 JUMP .LINE
.XX EDIT .NEXT
$DEC(INC)
 ARRAY A(10) = 1
 DO .Y, M=1, M≤10&A(M)>0
.Y NULL
A(4) SET 0; FULL SET M
 DO .Y, M = 1, M ≤ 10 & A(M) > 0
.Y NULL
SEEN TEXT '$DEC(FULL) $DEC(M) /'
 DO .X, K=1, 100, K+1
SEEN TEXT '$MTXT(SEEN) $DEC(K)'
.X NULL
 DO .Z, N=(1, 3, 4, 7, 11, 13, 17)
SEEN TEXT '$MTXT(SEEN),$DEC(N)'
.Z NULL
 EDIT .NEXT
$MTXT(SEEN)
.

try 'EDIT' <<'.'
PRINT EDIT OFF('ALL'),
           ON('REMARKS', NOTE, DOC), CONT(72, 'X', '---')
# before the global mode
 EDIT ON
# a remark
X SET 1
 NOTE a note
 DOC 678901234567890123456789012345678901234567890123456789012345678901234567890
 EDIT OFF
 NOTE unseen
 EDIT .LINE
X SET 2; ' ( # whatever
 MEND
.LINE EDIT .NEXT
$DEC(X)
.

try 'subarguments' <<'.'
 MACRO
 PARTS ARG
 EDIT .NEXT
N.ARG ARG(0) ARG(1) ARG(2) ARG(2,0) ARG(2,1) N.ARG(2)
 MEND
 PARTS (A, B, C)
 PARTS P(Q, R(S, T))
 MACRO
 DEFINE LIST
 DO .LP, K=1, N.LIST
LIST(K,1) SET LIST(K,2)
.LP NULL # the end of the loop
 MEND
 ARRAY MATRIX(3)
 EDIT OFF('ALL'), ON(SET), ON
 DEFINE ((SYMB, 5), (MATRIX(2), 7), (CC, 11))
 EDIT .NEXT
$DEC(SYMB+MATRIX(2)+CC)
.

try 'macro functions' <<'.'
T TEXT 'P AND P'
 MACRO
 SHOW P
 EDIT .END
DEC(7+8) IS(P>1, BIG)IFNOT(SMALL) STR(2, 3, ABCDEF) MTXT(T) MTYP(T)
MSUB(MTXT(T)) SYSLST(2) MDO(K=1,P;<DEC(K*K)>)
.END MEND
 SHOW 3, EXTRA
 SHOW 1 MORE
.

try 'keywords, defaults, ARGS and MSET' <<'.'
 MACRO
 MOVE FROM, TO=HOME
# FROM -> TO
 MEND
 MACRO
 FUN NUMBER
 ARGS WORD=(ONE, TWO, THREE)
# NUMBER=WORD(NUMBER)
 MEND
 MACRO
 VALUE PARM
PARM MSET DEC(PARM)
# PARM
 MEND
 EDIT OFF('ALL'), ON('REMARKS')
 EDIT ON
 MOVE FROM=NEWDATA, TO=OLDDATA
 MOVE TO = OLDDATA, FROM = NEWDATA
 MOVE NEWDATA, OLDDATA
 MOVE NEWDATA
 FUN 1+1
 FUN 1+1, WORD=(EIN, ZWEI, DREI)
 VALUE 6*7
.

try 'HUNT' <<'.'
BRKS TEXT '+-*/'
 HUNT .LOC, TOKEN, REMAIN,
      'LSIZE*ENTS', BRKS
 EDIT .NEXT
$MTXT(TOKEN) $MTXT(REMAIN)
 HUNT .LOC, TOKEN, REMAIN, TOKEN, BRKS
 ERROR 'no break was expected'
.LOC NULL
.

try 'dollar functions' <<'.'
 MACRO
 CHECK A, B
IS(A<B, DEC(B-A) MORE) IFNOT(DEC(A-B) OVER)
 MEND
 MACRO
 OP
 MEND
 EDIT OFF('ALL'), ON(OP), ON
 DO .L, X=(4, 9)
 OP X # $CHECK(X, 7)
.L NULL
.

try 'UNIOP' <<'.'
 MACRO
 ARITH
 HUNT .OTHER, SYMB, RMDR, 'STR(7, 64, SYSLIN)', '='
MTXT(SYMB) SET STR(2, 62, MTXT(RMDR))
 JUMP .OUT
.OTHER OTHER 'SYSLIN'
 MEND
 MACRO
 OTHER LINE
 EDIT .NEXT
LINE DEC(MTX(2,3))
 MEND
 ARRAY MTX(3,3) = 41
 EDIT OFF('ALL'), ON(SET), ON
 UNIOP ARITH
100   MTX(2,3)=MTX(3,2)+1
      STOP
.

echo '-- the triangle'
./swap "$ROOT/examples/swap/fortran.swap" "$ROOT/examples/swap/pascal.f"
