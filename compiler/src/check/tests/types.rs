//! The types, classes and constant values of expressions.

use little_runtime::unit::Word;
use little_runtime::{hash, wide};

use super::super::tree::*;
use super::super::{Checked, predefined};
use super::{checked, main_body};

const SIGNED: Type = Type::INTEGER;
const UNSIGNED: Type = Type::bits(64);
const PLAIN: Type = Type::Number { size: 64, class: Class::Plain };

fn program(statements: &str) -> Checked {
    checked(&format!(
        "NAMESET V;  SIZE I(INTEGER), B(8), U(64), W(100), S(.SDS. 4);  REAL R;  POINTER P(16);  END;
         PROG MAIN;  {statements}  END;"
    ))
}

#[track_caller]
fn assert_types(expected: Type, expressions: &[&str]) {
    for expression in expressions {
        let unit = program(&format!("WRITE 'F', {expression};")).unit;
        let StatementKind::Write { data, .. } = &main_body(&unit).statements[0].kind else {
            panic!("not a WRITE");
        };
        assert_eq!(data[0].ty, expected, "{expression}");
    }
}

/// The words that `DATA` gives to a variable of this size.
fn stored(size: &str, expression: &str) -> Vec<u64> {
    let unit = program(&format!("SIZE X({size});  DATA X = {expression};")).unit;
    match &unit.variables[main_body(&unit).locals[0]].initial[0].value {
        InitialValue::Words(words) => words.to_vec(),
        InitialValue::Text(_) => panic!("{expression} is a string"),
    }
}

#[test]
fn narrow_numbers_have_classes() {
    assert_types(SIGNED, &["-B", "U + I", "I & B", ".NOT. I", "I .SHR. U", ".NB. W", "SIGNAB(U)"]);
    assert_types(SIGNED, &[".LEN. S", "NUMPOINTERS P[1]", "MIN(U, B, I)", "IFIX(R)", "S .IN. P"]);
    assert_types(UNSIGNED, &["U - 1", "U ! B", "+U", "U .SHL. I", "4B'0000000000000001'"]);
    assert_types(
        UNSIGNED,
        &[".F. 1, I, B", ".F. 1, 64, I", ".E. 1, B, I", "SIGNAB(B)", "SIGNAB(R)"],
    );
    assert_types(
        PLAIN,
        &["B - 1", "+B", "ABS(B)", "MAX(B, 1)", "B .SHL. U", "'a' + 1", ".NOT. (B + 1)"],
    );
}

#[test]
fn sizes_follow_the_operands() {
    assert_types(
        Type::TRUTH,
        &["B < R", "P = NULL", "B = 'a'", "'a' < 'b'", "YES & NO", "RESERVE(1)"],
    );
    assert_types(Type::bits(8), &[".NOT. B", "B & 7", ".CH. 1, P", ".F. 1, 2 * 4, W", "B / W"]);
    assert_types(Type::bits(7), &["WS", "127"]);
    assert_types(Type::bits(16), &["P(1)", "2Rab"]);
    assert_types(Type::bits(32), &["HASH(S)"]);
    assert_types(
        Type::Wide(100),
        &["W - I", "-W", "W / B", "MOD(W, W * W)", "W .SHL. 1", "MIN(B, B, W)"],
    );
    assert_types(Type::Wide(100), &["W & B", ".E. 1, B, W", ".E. 1, 100, P"]);
    assert_types(Type::Wide(101), &["W + W", "1 + W"]);
    assert_types(Type::Wide(108), &["W * B"]);
}

#[test]
fn strings_pointers_and_reals() {
    assert_types(Type::Real, &["W + R", "-R", "MOD(B, R)", "MAX(B, B, R)", "SQRT(4)", "FLOAT(R)"]);
    assert_types(Type::Text, &["P .CC. S", "P .PAD. 2", ".S. 1, 2, P", "INPUT"]);
    assert_types(
        Type::Pointer(Word::Integer),
        &["P .CC. P", "P & P", ".NOT. P", "COPY(P)", "P[1]"],
    );
}

#[test]
fn allocate_takes_the_word_of_what_receives_it() {
    let unit = program("[P, P[1]] = [(ALLOCATE(1, 0)), ALLOCATE(1, 0)];").unit;
    let StatementKind::Assign(_, values) = &main_body(&unit).statements[0].kind else {
        panic!("not an assignment");
    };
    let types: Vec<_> = values.iter().map(|value| value.ty).collect();
    assert_eq!(types, [Type::Pointer(Word::Bits(16)), Type::Pointer(Word::Integer)]);
}

#[test]
fn constant_numbers() {
    let cases = [
        ("-7 / 2", -3),
        ("MOD(-7, 2) + 10 * MOD(7, -2)", 9),
        ("0 - 1 < 0", 1),
        ("4B'0000000000000000' - 1 < 0", 0),
        ("4B'FFFFFFFFFFFFFFF8' / 4", (1 << 62) - 2),
        ("(-9223372036854775807 - 1) / -1", i64::MIN),
        ("-8 .SHR. 1", -4),
        ("-8 .SHR. 64", -1),
        ("4B'FFFFFFFFFFFFFFF8' .SHR. 64", 0),
        ("1 .SHL. 64", 0),
        (".NOT. 5", 2),
        (".NOT. 4B'05'", 250),
        (".F. 5, 4, 4B'AB' + .F. 9, 0, 4B'AB'", 10),
        (".NB. -1 + .FB. 5", 67),
        ("MIN(4B'FFFFFFFFFFFFFFF8', 1)", 1),
        ("MIN(4B'FFFFFFFFFFFFFFF8', 1, -2)", -8),
        ("ABS(0 - 3)", 3),
        ("NO & 1 / 0 = 1", 0),
        ("IFIX(-2.7)", -2),
        ("SIGNAB(SIGNAB(-5))", -5),
        ("SIGNAB(ESIGNAB(1.5))", -52),
        ("'an' .IN. 'ba' .CC. 'nana'", 2),
        (".CH. 3, ('ab' .PAD. 4) + .LEN. .S. 2, 2, 'abc'", 34),
        ("COMPARE('ab', 'abc')", -1),
        ("'7' - '0'", 7),
        ("HASH('a')", hash::bytes(b"a").into()),
        ("HASH(5) = HASH(4B'000000000000000005')", 1),
        ("0.0 / 0.0 = 0.0 / 0.0", 0),
        ("NULL = NULL", 1),
    ];
    for (expression, value) in cases {
        assert_eq!(stored("INTEGER", expression), [value as u64], "{expression}");
    }
}

#[test]
fn constant_wide_numbers() {
    let one = "4B'00000000000000000001'";
    let cases = [
        ("-1".to_owned(), "340282366920938463463374607431768211455"),
        (format!("{one} - 2"), "1208925819614629174706175"),
        (format!("{one} + -1"), "1208925819614629174706176"),
        (format!("({one} .SHL. 79) * 6 / 3"), "1208925819614629174706176"),
        (format!("{one} .SHL. 80"), "0"),
        (format!("MOD(-{one}, 1000)"), "175"),
        (format!(".E. 9, 70, -{one}"), "1180591620717411303423"),
        (format!("MAX(5, -1, {one})"), "1208925819614629174706175"),
    ];
    for (expression, value) in cases {
        assert_eq!(wide::to_decimal(&stored("128", &expression)), value, "{expression}");
    }
}

#[test]
fn constant_reals() {
    let cases = [
        ("0 - 1", -1.0),
        ("4B'FFFFFFFFFFFFFFFF'", 2f64.powi(64)),
        ("7 / 2 + 7 / 2.0", 6.5),
        ("MOD(-7.5, 2)", -1.5),
        ("MIN(0.0, -0.0)", -0.0),
        ("MAX(1, 2, 1.5)", 2.0),
        ("POW(2, 10) + FLOOR(-0.5) + SQRT(16)", 1027.0),
        ("MAKREAL(ESIGNAB(0.1), SIGNAB(0.1))", 0.1),
        ("BITSREAL(REALBITS(2.5))", 2.5),
    ];
    for (expression, value) in cases {
        assert_eq!(stored("REAL", expression), [f64::to_bits(value)], "{expression}");
    }
}

#[test]
fn the_built_in_names_are_in_order() {
    assert!(predefined::ALL.is_sorted_by(|first, second| first.0 < second.0));
}
