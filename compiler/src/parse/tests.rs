mod errors;
mod forms;
mod limits;
mod units;

use little_runtime::compilation::Position;
use little_runtime::diagnostic::Style;

use super::{Input, Parsed};
use crate::tokens::tests::{Shelf, source};

fn parse(text: &str) -> Parsed {
    let text = [source("a.ltl", text)];
    let input = Input { text: &text, start: Position::default(), whole: false, symbols: &[] };
    super::unit(&input, &mut Shelf(&[]))
}

fn in_program(body: &str) -> String {
    format!("PROG P;\n{body}\nEND PROG;")
}

/// The messages, or the tree if there are none.
fn show(text: &str) -> String {
    let Parsed { tree, problems, sources, .. } = parse(text);
    if problems.is_empty() {
        return super::print(&tree);
    }
    let messages = problems.into_iter().map(|problem| problem.diagnostic(&sources));
    messages.map(|message| message.render(Style::Plain)).collect::<Vec<_>>().join("\n")
}

fn show_body(body: &str) -> String {
    show(&in_program(body))
}
