//! The text of `little dump tokens`.

use little_runtime::diagnostic::Diagnostic;

use super::stream::Stream;
use super::token::{Keyword, Kind, Token};
use super::{Context, Input, Loader};

/// The tokens of every unit from the input's start on, with directives obeyed and macros
/// expanded: a line for each statement, and a blank between tokens.
pub fn dump(input: &Input<'_>, loader: &mut dyn Loader) -> Result<String, Vec<Diagnostic>> {
    let mut text = String::new();
    let mut next = Some(input.start);
    while let Some(start) = next {
        let mut stream = Stream::new(Input { start, ..*input }, loader);
        let finish = dump_unit(&mut stream, &mut text);
        let (extent, context) = stream.finish(finish.map(|token| token.span));
        if !context.problems.is_empty() {
            let problems = context.problems.into_iter();
            return Err(problems.map(|problem| problem.diagnostic(&extent.sources)).collect());
        }
        next = extent.next;
    }
    Ok(text)
}

/// Gives the `FINISH`, if the unit has one.
fn dump_unit(stream: &mut Stream<'_>, text: &mut String) -> Option<Token> {
    loop {
        let first = stream.start_statement();
        let line = match first.kind {
            Kind::End => return None,
            Kind::Emit => [vec![first], stream.take_emit_line().1].concat(),
            _ => take_statement(stream),
        };
        let shown = line.iter().filter(|token| token.kind != Kind::LineEnd);
        let shown: Vec<_> = shown.map(|&token| show(token, &stream.context)).collect();
        text.push_str(&shown.join(" "));
        text.push('\n');
        if line.len() == 2 && stream.context.lexicon.keyword(first) == Some(Keyword::Finish) {
            return Some(first);
        }
    }
}

/// Takes a label, or the tokens up to where another statement could start.
fn take_statement(stream: &mut Stream<'_>) -> Vec<Token> {
    let mut line = Vec::new();
    let mut depth = 0;
    while stream.peek(0).kind != Kind::End {
        let token = stream.take();
        if let Kind::Flaw(_) = token.kind {
            stream.context.report(stream.context.unexpected(token, "a token"));
        }
        line.push(token);
        depth += token.nesting();
        let ends_label = line.len() > 1 && [line[0].kind, token.kind] == [Kind::Slash; 2];
        if token.precedes_statement() || ends_label && depth == 0 {
            break;
        }
    }
    line
}

fn show(token: Token, context: &Context) -> String {
    match token.is_word() {
        true => context.lexicon.name(token.value).to_string(),
        false => String::from_utf8_lossy(&context.spelling(token)).into_owned(),
    }
}
