//! Messages for people: each place with its line and a caret, then hints and the chain of calls.

use std::fmt::Write;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};

use super::{Activation, Diagnostic, Severity};
use crate::source::{Cause, Place};

/// How many entries are shown at each end of a chain of origins or of calls.
const CHAIN_ENDS: usize = 10;

/// The columns beyond which a source line is cut around its mark.
const LINE_WIDTH: usize = 160;

pub(super) fn render(diagnostic: &Diagnostic, colour: bool) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let mut main = Group::with_title(level.primary_title(&diagnostic.message));
    let mut notes = Vec::new();
    let mut shown: Vec<&Place> = Vec::new();
    for (index, label) in diagnostic.labels.iter().enumerate() {
        let place = &label.place;
        if shown.iter().any(|other| same_line(other, place)) {
            continue;
        }
        let marks = diagnostic.labels.iter().enumerate();
        let marks = marks.filter(|(_, other)| same_line(&other.place, place));
        let marks = marks.map(|(index, other)| {
            let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            let text = (!other.text.is_empty()).then(|| printable(&other.text));
            kind.span(other.place.marked_characters()).label(text)
        });
        main = main.element(line(place).annotations(marks));
        if index == 0 || shown.iter().all(|other| other.origin != place.origin) {
            notes.extend(origins(place));
        }
        shown.push(place);
    }
    main = main.elements(diagnostic.hints.iter().map(|hint| Level::HELP.message(printable(hint))));
    notes.extend(calls(&diagnostic.calls));
    notes.insert(0, main);
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    renderer.term_width(LINE_WIDTH).render(&notes)
}

fn same_line(first: &Place, second: &Place) -> bool {
    (&first.file, first.line, &first.text) == (&second.file, second.line, &second.text)
}

fn line(place: &Place) -> Snippet<'_, Annotation<'_>> {
    Snippet::source(&place.text).path(printable(&place.file)).line_start(place.line as usize)
}

fn note<'a>(text: String) -> Group<'a> {
    Group::with_title(Level::NOTE.secondary_title(text))
}

fn origins(place: &Place) -> Vec<Group<'_>> {
    let mut steps: Vec<_> = place.origins().collect();
    // A macro that uses itself would fill the screen with one line.
    steps.dedup_by(|(_, one), (_, other)| same_line(one, other) && one.marked == other.marked);
    let gap = |left_out: &[_]| note(format!("{} more steps are left out", left_out.len()));
    abridged(&steps, |&(cause, place)| origin(cause, place), gap)
}

fn origin<'a>(cause: &Cause, place: &'a Place) -> Group<'a> {
    let title = match cause {
        Cause::Macro(name) => format!("in the macro `{}`, used here", printable(name)),
        Cause::Phrase(name) => format!("in the phrase `{}`, used here", printable(name)),
        Cause::EmitLine => "written by this emit line".to_owned(),
    };
    let mark = AnnotationKind::Primary.span(place.marked_characters());
    note(title).element(line(place).annotation(mark))
}

fn calls(calls: &[Activation]) -> Option<Group<'_>> {
    let gap = |left_out: &[Activation]| {
        format!("... {} more calls ...", left_out.iter().map(|call| call.count).sum::<u64>())
    };
    let lines = abridged(calls, activation, gap).join("\n");
    (!calls.is_empty()).then(|| note(format!("the chain of calls, innermost first:\n{lines}")))
}

fn activation(call: &Activation) -> String {
    let mut text = format!("{}, at {}:{}", call.procedure, call.place.file, call.place.line);
    if let Some((cause, outermost)) = call.place.origins().last() {
        let verb = if *cause == Cause::EmitLine { "emitted" } else { "used" };
        let _ = write!(text, ", {verb} at {}:{}", outermost.file, outermost.line);
    }
    if call.count > 1 {
        let _ = write!(text, " ({} times)", call.count);
    }
    printable(&text)
}

/// Shows both ends of a long chain, with `gap` for its middle.
fn abridged<Item, Shown>(
    chain: &[Item],
    show: impl Fn(&Item) -> Shown,
    gap: impl Fn(&[Item]) -> Shown,
) -> Vec<Shown> {
    if chain.len() <= 2 * CHAIN_ENDS + 1 {
        return chain.iter().map(show).collect();
    }
    let (first, rest) = chain.split_at(CHAIN_ENDS);
    let (middle, last) = rest.split_at(rest.len() - CHAIN_ENDS);
    first.iter().map(&show).chain([gap(middle)]).chain(last.iter().map(&show)).collect()
}

/// Keeps control characters in users' text from acting on the terminal.
fn printable(text: &str) -> String {
    text.replace(|character: char| character.is_control() && character != '\n', "\u{FFFD}")
}
