//! The trees of correct text.

use insta::assert_snapshot;

use super::{show, show_body};

#[test]
fn operators_group_by_level() {
    let text = "
        X = A ! B & ^ C = D .IN. E !! F + G * - H(1)[2];
        X = A - B - C / D .SHL. E;
        X = .NOT. A .AND. .NOT. .NOT. B < -C;
        .F. I = 1, .CH. 1, S, .E. 1, 2, W = .LEN. S + .S. 1, 2, T .PAD. .WS.;
        APOINTER (P)[1] = FILESTAT(F, END) + F();";
    assert_snapshot!(show_body(text), @r"
    PROG P
      X = (A .OR. (B .AND. (.NOT. (C = (D .IN. (E .CC. (F + (G * (- H(1)[2])))))))))
      X = ((A - B) - ((C / D) .SHL. E))
      X = ((.NOT. A) .AND. (.NOT. (.NOT. (B < (- C)))))
      .F. (I = 1), (.CH. 1, S), (.E. 1, 2, W) = (((.LEN. S) + (.S. 1, 2, T)) .PAD. 64)
      APOINTER P[1] = (FILESTAT(F, END) + F())
    ");
}

#[test]
fn keywords_are_names_elsewhere() {
    let text = "
        SIZE DATA(8), SIZE(INTEGER), REAL(REAL), S(.SDS. 2 * 4);  REAL IN;  POINTER PUT(8), Q;
        SIZE = DATA;  PUT(1)[2] = Q;  PUT (PUT) :PUT ,I(5) ,'a';  FINISH = 1;  COPY(A, B);
        GO TO IN(IN) IN 1 TO 9;  GOTO IN;  STOP;  STOP (1);  COMPILE(F);  PHRASE = 2;
        OVERLAY 'O'(P);  OVERCALL O('G N', 1);  READ F, X, A;  GET :X;  CALL P;  ;";
    assert_snapshot!(show_body(text), @r#"
    PROG P
      SIZE DATA(8), SIZE(INTEGER), REAL(REAL), S(.SDS. 2 * 4)
      SIZE IN(REAL)
      POINTER PUT(8), Q
      SIZE = DATA
      PUT(1)[2] = Q
      PUT PUT :PUT ,I(5) ,"a"
      FINISH = 1
      CALL COPY(A, B)
      GO TO IN(IN) IN 1 TO 9
      GO TO IN
      STOP
      STOP 1
      COMPILE F
      PHRASE = 2
      OVERLAY "O"(P)
      OVERCALL O("G N", 1)
      READ F, X, A
      GET :X
      CALL P()
    "#);
}

#[test]
fn repetitions_in_data() {
    let text =
        "DATA A = 0(10), -1(2), (1 + 2)(3), -WS(2), 1 + ABS(2): A(20) = L(1), L(1)(2), 'a'(2);";
    assert_snapshot!(show_body(text), @r#"
    PROG P
      DATA A = 0 (10), - 1 (2), 1 + 2 (3), - WS (2), 1 + ABS(2): A(20) = L(1), L(1) (2), "a" (2)
    "#);
}

#[test]
fn blocks() {
    let text = "
        /L/ /CASE(4 / 2)/
        IF (A) .AND. B THEN [X, Y] = [Y, X]; ELSEIF C THEN ELSE RETURN; END IF (A);
        IF (A) IF (B) (X) = 1;
        DO I = 1 TO N BY 2; UNTIL D; CONT DO I; QUIT UNTIL; END; END DO I;
        FLOW (A)? PUT, (B)? NO, PUT;  NO: GET :X;  PUT: PUT :X;  END FLOW;";
    assert_snapshot!(show_body(text), @r"
    PROG P
      /L/
      /CASE(4 / 2)/
      IF A .AND. B
        [X, Y] = [Y, X]
      ELSEIF C
      ELSE
        RETURN
      IF A
        IF B
          X = 1
      DO I = 1 TO N BY 2
        UNTIL D
          CONT DO I
          QUIT UNTIL
      FLOW (A)? PUT (B)? NO PUT
      NO:
        GET :X
      PUT:
        PUT :X
    ");
}

#[test]
fn parts_of_a_unit() {
    let text = "
        NAMESET G; SIZE N(8); ACCESS LIB, IO; A = B_G; SIZE = B _ G; DATA; END NAMESET G;
        SUBR F(A, B) = V RECURSIVE; NAMESET H; REAL R; END; END SUBR F;
        FNCT RECURSIVE() RECURSIVE; END;  SUBR S; END;
        PURGE OLD;  PURGE LIB(A, B);  PURGE LIB(-A, B);
        PERMANENT LIB; ACCESS G; SQ = SQUARE; CUBE; END PERMANENT;";
    assert_snapshot!(show(text), @r"
    NAMESET G
      SIZE N(8)
      ACCESS LIB, IO
      A = B_G
      SIZE = B _ G
      DATA = DATA
    SUBR F(A, B) = V RECURSIVE
      NAMESET H
        SIZE R(REAL)
    FNCT RECURSIVE() RECURSIVE
    SUBR S()
    PURGE OLD
    PURGE LIB(A, B)
    PURGE LIB(-A, B)
    PERMANENT LIB
      ACCESS G
      SQ = SQUARE
      CUBE = CUBE
    ");
}

#[test]
fn emit_lines() {
    let text = r#"
        +* PAIR(A, B) = A B **  +* GLUE(A, B) = (A)B **  +* ID(A) = A **
        X = 1
        + 2;
        /L/
        +  a  =  T (T(\I) + #(J)) + F(1, 2);  $ comment
        + L#N#(N + 1)#2 #(N) \N#K \\N # "\n" { it's
        + ID(A)ID(B) PAIR(1,2) GLUE(X,Y) +* M = ZZZA **
        + .=include maps
        +
        ++ N"#;
    assert_snapshot!(show_body(text), @r#"
    PROG P
      X = (1 + 2)
      /L/
      + {a} = {T T(I) + J} ({T I}(I) + #(J)) + {F}(1, 2);
      + {L}#{N}##(N + 1)#2 #(N) N#{K} \N # "\n" { {it}'s
      + {A} {B} 1 2 ({X}){Y} +* {M} = {ZZZA} **
      + .={include} {maps}
      + 
      + + {N}
    "#);
}

#[test]
fn expansions_are_entered_only_for_their_emit_lines() {
    let text = r"
        +* QUIET = /ZZZA/ **
        +* JUMP(L) =
            + GO TO L;
        **
        +* CASE(N) = /OP(N)/ JUMP(ZZZB)
            + /ZZZB/ \ZZZB **
        +* TEMPORARY = ZZZT **
        QUIET CASE(1)
        + TEMPORARY = TEMPORARY;
        + JUMP(A) JUMP(B)";
    assert_snapshot!(show_body(text), @r"
    PROG P
      /ZZZA#1/
      /OP(1)/
      $ enter 2
      + GO TO {ZZZB_2};
      + /{ZZZB_2}/ ZZZB
      $ enter 3
      $ enter 4
      + {ZZZT_3} = {ZZZT_4};
      + + GO TO {A};\n+ GO TO {B};
    ");
}

#[test]
fn direct_lines() {
    let text = r"
        +* W = 8 **
        +* ADD(N) =
            + X = X
            +   + #(N * 2);
        **
        HOLLERITH S;
        .=direct
        + IF \W > W THEN
            ADD(1)
        + END IF;
        X = 1
        + 2;
        + +* K = 3 **
        + \X = K + #(.LEN. S) + #(S);
        ++ X
        .=emit
        ADD(K)";
    assert_snapshot!(show_body(text), @r"
    PROG P
      HOLLERITH S
      IF W > 8
        X = (X + (1 * 2))
        $ direct X, X
      X = (1 + 2)
      X = ((3 + (.LEN. S)) + S)
      $ direct S
      + {X}
      + {X} = {X}
      + + #(3 * 2);
    ");
}

#[test]
fn expression_phrases() {
    let text = "
        OPERATOR .TO. INFIX 8 RIGHT;  OPERATOR .TO. PREFIX 3;
        PHRASE ?A .TO. ?B HASMEANING POW(?A, ?B) END PHRASE;
        PHRASE .TO. ?A HASMEANING ?A * ?A END PHRASE;
        PHRASE ?A - ?A HASMEANING 0 END PHRASE;
        PHRASE CAR(?P) HASMEANING ?P[1] END PHRASE;
        PHRASE CAR(CONS(?A, ?B)) HASMEANING ?A END PHRASE;
        PHRASE ID(?N:NAME) HASMEANING ?N END PHRASE;
        CAR(P) = A .TO. B .TO. C + (.TO. A + 1);
        X = F(A) - (F(A)) + CAR(CONS(CAR(Q), R)) + CAR(ID(CONS)(1, 2)) + ID(1);
        UNPHRASE CAR, -;
        X = CAR(A - A);";
    assert_snapshot!(show_body(text), @r"
    PROG P
      P[1] = (POW(A, POW(B, C)) + ((A + 1) * (A + 1)))
      X = (((0 + Q[1]) + CONS(1, 2)[1]) + ID(1))
      X = CAR(A - A)
    ");
}

#[test]
fn statement_phrases() {
    let text = "
        +* K = 1 **
        +* SAVED(X) = SIZE ZZZA(8); ZZZA = X; **
        PHRASE WHEN ?C; ?A:STATEMENTS END WHEN; HASMEANING IF ?C THEN ?A END IF; END PHRASE;
        PHRASE WHEN ?C; ?A:STATEMENTS ELSE ?B:STATEMENTS END WHEN;
        HASMEANING WHEN ?C = 0; ?B END WHEN; ?A ?A END PHRASE;
        PHRASE KEEP ?X, ?V:NAME; HASMEANING SAVED(?X * K) ?V = ZZZA; END PHRASE;
        PHRASE SAY ?X; HASMEANING
            + /ZZZA/ PUT :?X;
        END PHRASE;
        +* K = 2 **
        WHEN A ! B; KEEP .F. 1, 2, W, Y; ELSE WHEN C; SAY I + 1; END WHEN; END WHEN;
        IF (D) KEEP 1 + 2, Z;
        WHEN(1) = 2;";
    assert_snapshot!(show_body(text), @r"
    PROG P
      IF (A .OR. B) = 0
        IF C
          $ enter 4
          + /{ZZZA_4}/ {PUT} :({I} + 1);
      SIZE ZZZA#3(8)
      ZZZA#3 = ((.F. 1, 2, W) * 1)
      Y = ZZZA#2
      SIZE ZZZA#3(8)
      ZZZA#3 = ((.F. 1, 2, W) * 1)
      Y = ZZZA#2
      IF D
        SIZE ZZZA#6(8)
        ZZZA#6 = ((1 + 2) * 1)
        Z = ZZZA#5
      WHEN(1) = 2
    ");
}

#[test]
fn a_phrase_can_make_a_procedure() {
    let text = "
        PHRASE TASK ?N:NAME; ?B:STATEMENTS END TASK; HASMEANING SUBR ?N; ?B END SUBR; END PHRASE;
        TASK T; X = 1; END TASK;";
    assert_eq!(show(text), "SUBR T()\n  X = 1\n");
}

#[test]
fn variables_after_statements() {
    let text = "
        PHRASE REPEAT ?B:STATEMENTS UNTIL ?C; HASMEANING UNTIL ?C; ?B END; END PHRASE;
        PHRASE BOTH ?X; ?B:STATEMENTS AND ?X; ?B END BOTH; HASMEANING ?B END PHRASE;
        REPEAT
            + X
            BOTH A + 1; Y = 1; AND (A + 1); Y = (1); END BOTH;
        UNTIL Y > 0;";
    assert_eq!(show_body(text), "PROG P\n  UNTIL Y > 0\n    + {X}\n    Y = 1\n");
}
