use std::sync::Arc;

use insta::assert_snapshot;
use little_runtime::compilation::Position;
use little_runtime::diagnostic::Style;
use little_runtime::source::SourceText;
use little_runtime::unit::IncludeKey;

use super::constant::{self, Constant, Number};
use super::flaw::Flaw;
use super::{Input, Loader, decode, dump, include_requests};

pub fn source(name: &str, text: &str) -> Arc<SourceText> {
    Arc::new(SourceText { name: name.into(), bytes: text.into(), first_line: 1, emitted: vec![] })
}

/// Texts by name. The member `maps` and the file `'maps'` are the same.
pub struct Shelf<'a>(pub &'a [(&'a str, &'a str)]);

impl Loader for Shelf<'_> {
    fn load(&mut self, key: &IncludeKey) -> Result<Arc<SourceText>, String> {
        let (IncludeKey::Member(name) | IncludeKey::File { path: name, .. }) = key;
        let found = self.0.iter().find(|(other, _)| other == name);
        found.map(|(name, text)| source(name, text)).ok_or(format!("there is no `{name}`"))
    }
}

fn dump_with(text: &str, symbols: &[String], shelf: &[(&str, &str)]) -> String {
    let text = [source("a.ltl", text)];
    let input = Input { text: &text, start: Position::default(), whole: false, symbols };
    dump(&input, &mut Shelf(shelf))
        .unwrap_or_else(|errors| errors.iter().map(|error| error.render(Style::Plain)).collect())
}

fn tokens(text: &str) -> String {
    dump_with(text, &[], &[])
}

#[test]
fn every_encoding_gives_the_same_text() {
    let text = "X = 'é€';\r\n";
    let utf16 = |order: fn(u16) -> [u8; 2]| {
        format!("\u{FEFF}{text}").encode_utf16().flat_map(order).collect::<Vec<_>>()
    };
    let saved = [
        text.into(),
        format!("\u{FEFF}{text}").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        b"X = '\xE9\x80';\r\n".into(),
    ];
    for bytes in saved {
        assert_eq!(decode(bytes), text.as_bytes());
    }
}

#[test]
fn numbers_have_their_sizes() {
    let bits = |size, words: &[u64]| Ok(Constant::Number(Number { size, words: words.into() }));
    let cases = [
        ("0", bits(1, &[0])),
        ("255", bits(8, &[255])),
        ("18446744073709551615", bits(64, &[u64::MAX])),
        ("18446744073709551617", bits(65, &[1, 1])),
        ("1B'0010'", bits(4, &[2])),
        ("3B'7000000000000000000001'", bits(66, &[1 << 63 | 1, 3])),
        ("4b'fF'", bits(8, &[255])),
        ("2Ra;", bits(16, &[0x613B])),
        ("2.0E-3", Ok(Constant::Real(0.002))),
        ("1e9", Ok(Constant::Real(1e9))),
        ("1E999", Err(Flaw::RealRange)),
        ("3B'8'", Err(Flaw::Digit)),
        ("5B'1'", Err(Flaw::DigitSize)),
        (&"9".repeat(20_000), Err(Flaw::TooWide)),
    ];
    for (text, value) in cases {
        assert_eq!(constant::number(text.as_bytes()), (text.len(), value), "{text}");
    }
}

#[test]
fn only_double_quotes_have_escapes() {
    assert_eq!(constant::quoted(br"'it''s\n' "), (9, Ok(br"it's\n".into())));
    assert_eq!(constant::quoted(br#""\"\x41\n'" "#), (11, Ok(b"\"A\n'".into())));
    assert_eq!(constant::quoted(br#""\q" "#), (4, Err(Flaw::Escape)));
    assert_eq!(constant::quoted(b"'a\r'"), (2, Err(Flaw::UnclosedString)));
}

#[test]
fn emitted_values_scan_beside_their_neighbours() {
    let text = "x=17.AND.X.or.1.5E0.EQ.5--4!!\"a\".E.1,2,3.E.4;";
    assert_snapshot!(tokens(text), @r#"
    X = 17 .AND. X .or. 1.5E0 .EQ. 5 - - 4 !! "a" .E. 1 , 2 , 3 .E. 4 ;
    "#);
}

#[test]
fn line_ends_comments_and_a_first_line_for_the_shell() {
    let text = "#!/usr/bin/env little\nA; $ B;\rC; /* $\r\n */\x0C\tD; $ /*\r\nE;";
    assert_eq!(tokens(text), "A ;\nC ;\nD ;\nE ;\n");
}

#[test]
fn conditionals_and_symbols() {
    let text = "  .+A $ note\nA;\n.+B\nB;\n..B\n.-A\nnot ' A;\n..A\n.-set A\n.+a\nC;\n..a\n\
                .+set B\nFINISH;\n.+A\nD;\n..A\n.+B\nE;\n..B";
    assert_eq!(dump_with(text, &["a".into()], &[]), "A ;\nFINISH ;\nD ;\n");
}

#[test]
fn a_text_is_included_once_a_unit() {
    let shelf = [("maps", ".=include 'text'\nM;"), ("text", ".=include MAPS\nT;")];
    let text = ".=include maps\n.=include 'maps'\nA;\nFINISH;\n.=include text /* again */";
    assert_eq!(dump_with(text, &[], &shelf), "T ;\nM ;\nA ;\nFINISH ;\nM ;\nT ;\n");
}

#[test]
fn requests_ignore_conditionals() {
    let text = source("a.ltl", ".+X\n.=include Maps\n..X\n+ .=include 'b $.ltl' $ c\n.=include");
    let file = IncludeKey::File { from: "a.ltl".into(), path: "b $.ltl".into() };
    assert_eq!(include_requests(&text), [IncludeKey::Member("maps".into()), file]);
}

#[test]
fn macros() {
    let text = "+* ENUM(N) = MACDEF(N = ZZYA) **  ENUM(RED) ENUM(BLUE) RED BLUE;
        +* SWAP(A, B) = ZZZA = A; A = B; B = ZZZA; **  SWAP(X, T(1, [2, 3]))
        +* APPLY(F, X) = F(X) **  +* SQ(X) = (X * X) **  APPLY(SQ, RED) SQ;
        +* RED = **  +* NONE() = **  +* TIMES = * **  RED NONE() TIMES ZZZA;";
    assert_snapshot!(tokens(text), @r"
    1 2 ;
    ZZZA#1 = X ;
    X = T ( 1 , [ 2 , 3 ] ) ;
    T ( 1 , [ 2 , 3 ] ) = ZZZA#1 ;
    ( 1 * 1 ) SQ ;
    RED * ZZZA ;
    ");
}

#[test]
fn definitions_on_emit_lines_are_not_obeyed() {
    let text = "+* W = 8 **\n+* M =\n + +* K = W \\W\n + **\n + MACDEF(J = 1) **\nM K J;";
    assert_snapshot!(tokens(text), @r"
    + +* K = 8 \ W
    + **
    + MACDEF ( J = 1 )
    K J ;
    ");
}

#[test]
fn errors() {
    let text = "A = ‘b’;\nA\u{A0}= 9RX;\n.=inclde maps\n..X\n+* F(A) = A **\nF(.F. 1, 2, X);\n\
                +* G(A B) = **\n/* open";
    assert_snapshot!(tokens(text), @r"
    error: unexpected typographic quote `‘` (U+2018)
     --> a.ltl:1:5
      |
    1 | A = ‘b’;
      |     ^
      |
      = help: write a plain `'`
    error: unexpected typographic quote `’` (U+2019)
     --> a.ltl:1:7
      |
    1 | A = ‘b’;
      |       ^
      |
      = help: write a plain `'`
    error: unexpected no-break space (U+00A0)
     --> a.ltl:2:2
      |
    2 | A = 9RX;
      |  ^
      |
      = help: write an ordinary blank
    error: an `R` constant has 1 to 8 bytes, all on its line
     --> a.ltl:2:5
      |
    2 | A = 9RX;
      |     ^^
      |
      = help: the number before `R` counts the bytes after it, as in `2RAB`
    error: this is no directive
     --> a.ltl:3:1
      |
    3 | .=inclde maps
      | ^^^^^^^^^^^^^
      |
      = help: a line may hold `.+set X`, `.-set X`, `.+X`, `.-X`, `..X`, `.=include name`, `.=include 'path'`, `.=direct` or `.=emit`
    error: no `.+X` or `.-X` is open here
     --> a.ltl:4:1
      |
    4 | ..X
      | ^^^
    error: the macro `F` takes 1 argument, not 3
     --> a.ltl:6:1
      |
    6 | F(.F. 1, 2, X);
      | ^^^^^^^^^^^^^^
      |
     ::: a.ltl:5:4
      |
    5 | +* F(A) = A **
      |    - defined here
      |
      = help: put a field in parentheses, or its commas split the argument
    error: expected `,` or `)`, found `B`
     --> a.ltl:7:8
      |
    7 | +* G(A B) = **
      |        ^
      |
      = help: write `+* NAME(A, B) = body **`
    error: this comment is never closed
     --> a.ltl:8:1
      |
    8 | /* open
      | ^^
      |
      = help: end it with `*/`
    ");
}
