use super::*;
use crate::abi::Control;
use crate::abi::DataFormat::{Byte, Digits, Exponent, Fixed, Integer, Text};
use crate::files::{Catalog, DataFile};

const PLAIN: Format = Format { kind: DataFormat::None, width: 0, digits: 0 };

fn format(kind: DataFormat, width: i64, digits: i64) -> Format {
    Format::new(kind as i64, width, digits).unwrap()
}

/// What `write` writes, or else its error.
fn written(write: impl FnOnce(&mut DataFile) -> Result<(), Error>) -> String {
    let mut catalog = Catalog::default();
    match write(catalog.output_named(b"F").unwrap()) {
        Ok(()) => {
            String::from_utf8(catalog.source_text(b"F", |bytes| bytes).unwrap().bytes).unwrap()
        }
        Err(error) => error.message().unwrap().to_owned(),
    }
}

fn holding(text: &str) -> Catalog {
    let mut catalog = Catalog::default();
    catalog.select(b"F");
    catalog.output().unwrap().write(text.as_bytes()).unwrap();
    catalog
}

#[test]
fn numbers_are_justified_and_never_cut() {
    let signed = |value, format| written(|file| put::signed(file, value, format));
    for value in [0, 9, 10, 99, 100, -100, 1005, i64::MAX, i64::MIN] {
        assert_eq!(signed(value, PLAIN), value.to_string());
    }
    assert_eq!(written(|file| put::unsigned(file, u64::MAX, PLAIN)), u64::MAX.to_string());
    assert_eq!(signed(-7, format(Integer, 4, 0)), "  -7");
    assert_eq!(signed(123456, format(Integer, 3, 0)), "123456");
    assert_eq!(signed(42, format(Digits, 4, 4)), "  2A");
    assert_eq!(signed(0, format(Digits, 0, 1)), "0");
    assert_eq!(signed(-1, format(Digits, 0, 3)), "1777777777777777777777");
    assert_eq!(signed(3, format(Fixed, 5, 1)), "  3.0");
    assert_eq!(signed(256, format(Byte, 0, 0)), "the character code 256 is outside 0 to 255");
    assert_eq!(written(|file| put::bitstring(file, &[5], 6, PLAIN)), "000101");
}

#[test]
fn reals_take_the_fewest_digits() {
    let cases = [
        (3.0, "3.0"),
        (-0.0, "-0.0"),
        (1e-5, "0.00001"),
        (9.9e-6, "9.9E-6"),
        (1e16, "1.0E16"),
        (9999999999999998.0, "9999999999999998.0"),
        (-f64::MIN_POSITIVE, "-2.2250738585072014E-308"),
        (f64::NEG_INFINITY, "-INF"),
        (-f64::NAN, "NAN"),
    ];
    for (value, text) in cases {
        assert_eq!(written(|file| put::real(file, value, PLAIN)), text);
    }
}

#[test]
fn fixed_and_exponent_round_ties_to_even() {
    let real =
        |value, kind, digits| written(|file| put::real(file, value, format(kind, 0, digits)));
    assert_eq!([0.5, 1.5, 2.5, -3.5].map(|value| real(value, Fixed, 0)), ["0", "2", "2", "-4"]);
    assert_eq!([0.125, 0.375, 1.005].map(|value| real(value, Fixed, 2)), ["0.12", "0.38", "1.00"]);
    assert_eq!([25.0, 35.0, 95.0].map(|value| real(value, Exponent, 0)), ["2E1", "4E1", "1E2"]);
    assert_eq!([0.0, 0.125].map(|value| real(value, Exponent, 1)), ["0.0E0", "1.2E-1"]);
    assert_eq!(real(0.5, Exponent, 70_000), format!("5.{}E-1", "0".repeat(70_000)));
    assert_eq!(real(f64::MIN, Fixed, 2000).len(), 2311);
    assert_eq!(real(f64::INFINITY, Fixed, 2000), "INF");
}

#[test]
fn strings_and_columns_are_padded() {
    let line = written(|file| {
        put::text(file, b"ab", format(Text, 3, 0))?;
        put::text(file, b"cdefg", format(Text, 2, 0))?;
        put::control(file, Control::Column, 3)?;
        put::control(file, Control::Column, 8)?;
        put::control(file, Control::Skip, 2)?;
        put::control(file, Control::Column, 2)
    });
    assert_eq!(line, "ab cd  \n\n ");
}

#[test]
fn huge_or_negative_operands_are_errors() {
    let huge = written(|file| put::real(file, 1.0, format(Fixed, i64::MAX, i64::MAX)));
    assert!(huge.starts_with("there is no room"), "{huge}");
    assert!(Format::new(Integer as i64, -1, 0).is_err());
    assert!(Format::new(Digits as i64, 0, 5).is_err());
    assert!(control_count(Control::Skip, -1).is_err());
}

#[test]
fn constants_read_back() {
    let reals =
        [1.5, 1.0, -0.0, f64::INFINITY].map(|value| written(|file| constant::real(file, value)));
    assert_eq!(reals, ["1.5E0", "1.0E0", "-0.0E0", "BITSREAL(9218868437227405312)"]);
    let quoted = written(|file| constant::string(file, b"a'\"\\\n\t\r\0\x7F\xE9"));
    assert_eq!(quoted, r#""a'\"\\\n\t\r\x00\x7F\xE9""#);
}

#[test]
fn parsed_numbers_must_fit() {
    assert_eq!(parse::word(b"-9223372036854775808", 0), Some(1 << 63));
    assert_eq!(parse::word(b"18446744073709551615", 64), Some(u64::MAX));
    assert_eq!(parse::word(b"+0255", 8), Some(255));
    for (text, size) in
        [("9223372036854775808", 0), ("256", 8), ("-1", 64), ("", 0), ("-", 0), ("1 ", 0)]
    {
        assert_eq!(parse::word(text.as_bytes(), size), None, "{text}");
    }
    assert_eq!(parse::wide(b"18446744073709551616", 65), Some(vec![0, 1]));
    assert_eq!(parse::digits(b"00fF", 4, 8), Some(vec![255]));
    assert_eq!(parse::digits(b"777", 3, 8), None);
    let reals = ["-2.5e1", "7", "INF", "1E999", "1.5x"].map(|text| parse::real(text.as_bytes()));
    assert_eq!(reals, [Some(-25.0), Some(7.0), Some(f64::INFINITY), None, None]);
}

#[test]
fn widths_stop_at_the_line_end() {
    let mut catalog = holding(" 12345\r\nabc\r\n\r\n  -6 \r\n");
    let input = &mut catalog.input().unwrap();
    assert_eq!(get::word(input, 0, format(Integer, 3, 0)).unwrap(), Some(12));
    assert_eq!(get::word(input, 0, format(Integer, 4, 0)).unwrap(), Some(345));
    assert_eq!(get::string(input, PLAIN).unwrap(), Some(6..6));
    get::control(input, Control::Skip, 1, false).unwrap();
    get::control(input, Control::Column, 2, false).unwrap();
    assert_eq!(get::string(input, format(Text, i64::MAX, 0)).unwrap(), Some(9..11));
    assert_eq!(get::real(input, PLAIN).unwrap(), Some(-6.0));
    assert_eq!(get::word(input, 0, PLAIN).unwrap(), None);
    assert!(catalog.found_end(b"f").unwrap());
}

#[test]
fn only_a_lone_control_tells_of_the_end() {
    let mut catalog = holding("last");
    for (alone, found_end) in [(true, false), (false, false), (true, true)] {
        get::control(&mut catalog.input().unwrap(), Control::Skip, 1, alone).unwrap();
        assert_eq!(catalog.found_end(b"F").unwrap(), found_end);
    }
}

#[test]
fn malformed_data_is_named() {
    let error = get::word(&mut holding("300").input().unwrap(), 8, PLAIN).unwrap_err();
    let expected = "malformed data in 'F': expected a number from 0 to 255, but found '300'";
    assert_eq!(error.message(), Some(expected));
}
