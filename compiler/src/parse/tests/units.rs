//! Where units start and end, and where their parts are.

use std::sync::Arc;

use little_runtime::compilation::Position;
use little_runtime::source::{EmittedRange, SourceText, Span};

use super::{in_program, parse};
use crate::parse::tree::StatementKind;
use crate::parse::{Input, Parsed, unit};
use crate::tokens::tests::{Shelf, source};

fn parse_at(text: &[Arc<SourceText>], start: Position, whole: bool) -> Parsed {
    let mut shelf = Shelf(&[("one", "+* ONE = 1 **"), ("ends", "FINISH;")]);
    unit(&Input { text, start, whole, symbols: &[] }, &mut shelf)
}

#[test]
fn each_unit_can_be_parsed_again_from_its_own_text() {
    let text = [
        source("a", "PROG A; END;\r\nFINISH; $ first\r\n.=include one\r\nPROG B;"),
        source("b", "X = ONE;\nEND; FINISH; PROG C; END;\nFINISH; /* only */"),
        source("c", "$ comments"),
    ];
    let mut headings = Vec::new();
    let mut next = Some(Position::default());
    while let Some(start) = next {
        let parsed = parse_at(&text, start, false);
        let again = parse_at(&parsed.text, Position::default(), true);
        assert_eq!((&parsed.problems, &again.problems), (&vec![], &vec![]));
        assert_eq!((&parsed.sources, &parsed.includes), (&again.sources, &again.includes));
        let place = parsed.sources.place(parsed.tree.procedures[0].heading);
        headings.push(format!("{}:{} {}", place.file, place.line, parsed.includes.len()));
        next = parsed.next;
    }
    assert_eq!(headings, ["a:1 0", "a:4 1", "b:2 0"]);
}

#[test]
fn a_unit_keeps_the_emit_lines_that_wrote_it() {
    let by = Arc::new(parse("X").sources.place(Span::default()));
    let range = |start, end| EmittedRange { start, end, by: by.clone() };
    let emitted = vec![range(0, 8), range(8, 21)];
    let whole = SourceText { emitted, ..(*source("CODE", "FINISH;\nPROG A; END;\n")).clone() };
    let text = [Arc::new(whole)];
    let first = parse_at(&text, Position::default(), false);
    assert_eq!(first.text[0].emitted, [range(0, 7)]);
    let second = parse_at(&text, first.next.unwrap(), false);
    assert_eq!(second.text[0].emitted, [range(0, 1), range(1, 14)]);
}

#[test]
fn finish_must_end_the_text_that_it_is_in() {
    for (text, message) in [
        ("FINISH; PROG A; END;", "more text follows this `FINISH`"),
        (".=include ends", "an included text cannot end the unit"),
        ("+* F = FINISH; ; ** F", "`FINISH;` must be the last thing in its macro or phrase"),
    ] {
        let parsed = parse_at(&[source("a", text)], Position::default(), true);
        assert_eq!(parsed.problems[0].message, message);
    }
}

#[test]
fn spans_cover_the_ends_of_different_expansions() {
    let text = "+* TWO = 2 ** +* HALF(N) = (N / 2) ** +* SAME(N) = (N) **
        PHRASE NEXT(?N) HASMEANING ?N + 1 END PHRASE;
        X = A + TWO;  X = TWO * TWO;  X = HALF(B);  X = SAME(C + D);  X = NEXT(E);";
    let Parsed { tree, sources, .. } = parse(&in_program(text));
    let marked = tree.procedures[0].body.iter().map(|statement| {
        let StatementKind::Assign(_, right) = &statement.kind else { panic!("no assignment") };
        let place = Arc::new(sources.place(right[0].span));
        let chain = std::iter::successors(Some(place), |place| Some(place.origin.clone()?.1));
        let chain =
            chain.map(|it| it.text[it.marked.start as usize..it.marked.end as usize].into());
        chain.collect::<Vec<String>>().join(" in ")
    });
    let expected = ["A + TWO", "TWO * TWO", "(N / 2) in HALF(B)", "C + D", "?N + 1 in NEXT(E)"];
    assert_eq!(marked.collect::<Vec<_>>(), expected);
}
