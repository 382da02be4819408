# Macros and directives.
. "$ROOT/tests/cases/rules/table"
check_table <<'TABLE'
+* FIRST(A, B) = A **
POINTER P; P = ALLOCATE(0, 1); SHOW(FIRST(MAX(1, 2), P[1])); SHOW(FIRST((.F. 1, 2, 7), 0));
SHOW(FIRST('a,b', 0));
=> prints 2 3 a,b
SIZE N(8);
+* N = 5 **
SHOW(N);
+* N = **
SHOW(N);
=> prints 5 0
+* A = B + 1 **
+* B = 2 **
SHOW(A * 3);
+* B = 4 **
SHOW(A);
=> prints 5 5
SIZE TWICE(8);
+* TWICE(X) = X * 2 **
TWICE = 4; SHOW(TWICE(TWICE));
=> prints 8
+* NOTHING(A) = **
NOTHING(STOP 1); SHOW(1);
=> prints 1
+* ONE(A) = A **
SHOW(ONE(1, 2));
=> refused the macro `ONE` takes 1 argument, not 2
+* SELF = SELF + 1 **
SHOW(SELF);
=> refused macros or phrases are nested more than 1000 deep
+* COUNTS = SHOW(ZZYA); SHOW(ZZYA); SHOW(ZZYB) **
+* OTHER = SHOW(ZZYA) **
COUNTS; OTHER; COUNTS;
=> prints 1 1 1 2 3 3 2
+* FRESH = SIZE ZZZA(8); ZZZA = ZZZA + 1; SHOW(ZZZA) **
FRESH; FRESH;
=> prints 1 1
+* MAKE(NAME, K) = MACDEF(NAME(X) = X * K) **
MAKE(TRIPLE, 3) SHOW(TRIPLE(5));
=> prints 15
+* N = 5 **
PROG A; END; FINISH;
PROG B; PUT :N; END;
=> refused `N` is not declared
   .+set A
.+A
.-B
SHOW(1);
.+B
SHOW(2);
..B
.-A
SHOW(3); ' is not read
..A
.-set A
.+A
SHOW(4);
..A
=> prints 1
.+set A
PROG A; END; FINISH;
PROG B;
.+A
PUT :1;
.-A
PUT :2;
..A
END;
=> prints 2
.+NEVER_CLOSED
=> refused this conditional is never closed
..NEVER_OPENED
=> refused no `.+NEVER_OPENED` or `.-NEVER_OPENED` is open here
.=include no_such_member
=> refused `no_such_member.ltl`
PROG A; REQUEST('F', 'part.ltl', 'w'); PUT 'F' ,'PUT :1;' ,SKIP; DROP 'F'; END; FINISH;
PROG B;
.=include 'part.ltl'
.=include './part.ltl'
END;
=> prints 1
PROG A; REQUEST('F', 'part.ltl', 'w'); PUT 'F' ,'FINISH;' ,SKIP; DROP 'F'; END; FINISH;
.=include 'part.ltl'
PROG B; END;
=> refused an included text cannot end the unit
TABLE
