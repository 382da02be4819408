//! Text that is no token, and what to say about it.

use little_runtime::source::Span;

use super::limits;
use crate::problem::Problem;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    Character,
    UnclosedComment,
    UnclosedString,
    Escape,
    DigitSize,
    Digit,
    Codes,
    TooWide,
    RealRange,
}

impl Flaw {
    pub fn problem(self, span: Span, spelling: &[u8]) -> Problem {
        let (message, hint) = match self {
            Self::Character => return stray_character(span, spelling),
            Self::TooWide => {
                let most = limits::CONSTANT_BITS;
                return Problem::error(span, format!("this constant has more than {most} bits"));
            }
            Self::UnclosedComment => ("this comment is never closed", "end it with `*/`"),
            Self::UnclosedString => (
                "this string is not closed on its line",
                "a quote within a string is written `'it''s'` or `\"a \\\" b\"`",
            ),
            Self::Escape => (
                "this string has an unknown escape",
                r#"the escapes are `\n`, `\t`, `\r`, `\\`, `\"` and `\xHH`; `'…'` has none"#,
            ),
            Self::DigitSize => {
                ("a digit has 1 to 4 bits", "write `1B'1010'`, `2B'22'`, `3B'12'` or `4B'A'`")
            }
            Self::Digit => (
                "this constant needs digits that fit the size before its `B`",
                "`1B` takes 0 and 1, `2B` 0 to 3, `3B` 0 to 7, and `4B` 0 to F",
            ),
            Self::Codes => (
                "an `R` constant has 1 to 8 bytes, all on its line",
                "the number before `R` counts the bytes after it, as in `2RAB`",
            ),
            Self::RealRange => {
                ("this constant is too large for a REAL", "the largest is about 1.8E308")
            }
        };
        Problem::error(span, message).hint(hint)
    }
}

fn stray_character(span: Span, spelling: &[u8]) -> Problem {
    let Some(character) = str::from_utf8(spelling).ok().and_then(|text| text.chars().next()) else {
        return Problem::error(span, format!("unexpected byte `{}`", spelling.escape_ascii()));
    };
    let code = format!("U+{:04X}", character as u32);
    let named = |name: &str, hint: &str| {
        Problem::error(span, format!("unexpected {name} ({code})")).hint(hint)
    };
    let plain = Problem::error(span, format!("unexpected character `{character}`"));
    match character {
        '‘' | '’' | '‚' | '‛' | '′' | '´' => {
            named(&format!("typographic quote `{character}`"), "write a plain `'`")
        }
        '“' | '”' | '„' | '‟' | '«' | '»' => {
            named(&format!("typographic quote `{character}`"), "write a plain `\"`")
        }
        '‐'..='―' | '−' => {
            named(&format!("typographic dash `{character}`"), "write a plain `-`")
        }
        '\u{A0}' | '\u{2007}' | '\u{202F}' => named("no-break space", "write an ordinary blank"),
        '\u{FEFF}' => named("byte-order mark", "only the start of a file may have one"),
        '\0' => named("null character", "a file in UTF-16 needs a byte-order mark"),
        '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}' => {
            named("invisible character", "delete it")
        }
        _ if character.is_whitespace() => named("typographic space", "write an ordinary blank"),
        _ if character.is_control() => named("control character", "delete it"),
        _ if character.is_alphabetic() => plain.hint("the letters of a name are A to Z"),
        '.' => plain.hint(
            "a point has a digit on both sides, as in `0.5`, \
             and an operator has a point on both sides, as in `.AND.`",
        ),
        '%' => plain.hint("a remainder is `MOD(A, B)`"),
        '~' => plain.hint("a complement is `.NOT. A` or `^A`"),
        _ => plain,
    }
}
