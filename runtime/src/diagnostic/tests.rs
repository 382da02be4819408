use std::sync::Arc;

use super::*;
use crate::source::Cause;

fn place(file: &str, line: u32, text: &str, marked: std::ops::Range<u32>) -> Place {
    Place { file: file.into(), line, text: text.into(), marked, origin: None }
}

fn error_at(place: Place) -> Diagnostic {
    Diagnostic { labels: vec![Label { place, text: "here".into() }], ..Diagnostic::error("wrong") }
}

fn in_emitted_code() -> Diagnostic {
    let emit_line = Arc::new(place("a.ltl", 7, "+ X = A(N);", 0..11));
    let origin = Some((Cause::EmitLine, emit_line));
    let place = Place { origin, ..place("CODE", 2, "X = A(11);", 4..9) };
    let calls = vec![Activation { procedure: "F".into(), place: place.clone(), count: 3 }];
    Diagnostic { calls, ..error_at(place).hint("try \"less\"") }
}

#[test]
fn text_shows_the_origin_and_the_calls() {
    let expected = r#"error: wrong
 --> CODE:2:5
  |
2 | X = A(11);
  |     ^^^^^ here
  |
  = help: try "less"
note: written by this emit line
 --> a.ltl:7:1
  |
7 | + X = A(N);
  | ^^^^^^^^^^^
note: the chain of calls, innermost first:
      F, at CODE:2, emitted at a.ltl:7 (3 times)
"#;
    assert_eq!(in_emitted_code().render(Style::Plain), expected);
    assert!(in_emitted_code().render(Style::Colour).contains('\x1B'));
}

#[test]
fn json_takes_one_line() {
    let json = in_emitted_code().render(Style::Json);
    assert_eq!(json.lines().count(), 1);
    assert!(json.contains(r#""origins":[{"cause":"emit","file":"a.ltl","line":7,"column":1,"#));
    assert!(json.contains(r#""hints":["try \"less\""]"#));
}

#[test]
fn every_place_has_its_file_and_line() {
    let mut diagnostic = error_at(place("a.ltl", 9, "SIZE X(8);", 5..6));
    let first = place("a.ltl", 3, "SIZE X(4);", 5..6);
    diagnostic.labels.push(Label { place: first, text: "first".into() });
    let text = diagnostic.render(Style::Plain);
    assert!(text.contains("a.ltl:9") && text.contains("a.ltl:3"), "{text}");
}

#[test]
fn long_lines_and_chains_are_cut() {
    let long = "A + ".repeat(50_000);
    for marked in [0..1, 100_000..100_001, 0..200_000, 200_000..200_000] {
        assert!(error_at(place("a.ltl", 1, &long, marked)).render(Style::Plain).len() < 1000);
    }
    let deep = (2..1000).fold(place("a.ltl", 1, "M", 0..1), |outer, line| Place {
        origin: Some((Cause::Macro("M".into()), Arc::new(outer))),
        ..place("a.ltl", line, "M", 0..1)
    });
    let text = error_at(deep).render(Style::Plain);
    assert!(text.lines().count() < 150 && text.contains("a.ltl:1:1"), "{text}");
}

#[test]
fn any_mark_in_any_text_can_be_shown() {
    let mut generator = fastrand::Rng::with_seed(1);
    let alphabet = ['a', ' ', ' ', '\t', '\0', '\x1B', '\x0C', 'é', '漢', '\u{301}', '\u{202E}'];
    for _ in 0..3000 {
        let letters = generator.usize(1..=alphabet.len());
        let first = generator.usize(..letters);
        let length = generator.usize(..400) >> generator.u32(..8);
        let text: String = (0..length).map(|_| alphabet[generator.usize(first..letters)]).collect();
        let mut position = || generator.u32(..text.len() as u32 + 3);
        let mut diagnostic = error_at(place("\x1B.ltl", 1, &text, position()..position()));
        let second = place("\x1B.ltl", 1, &text, position()..position());
        diagnostic.labels.push(Label { place: second, text: "\x1B".into() });
        assert!(!diagnostic.render(Style::Plain).contains('\x1B'));
    }
}
