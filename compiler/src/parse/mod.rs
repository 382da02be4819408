//! The parser: tokens → tree.
//!
//! The grammar reads one *clause* at a time: a simple statement, a declaration, a label or the
//! opener of a block. The code around it decides which words are keywords, matches openers with
//! their `END`s, and expands phrases. So an error costs one clause, and the next is read afresh.

mod builder;
mod clause;
mod emit;
mod entry;
mod expected;
mod flow;
mod nesting;
mod operators;
mod phrase;
mod print;
mod statement;
#[cfg(test)]
mod tests;
mod top_level;
pub mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_imports)]
    grammar,
    "/parse/grammar.rs"
);

use std::sync::Arc;

use little_runtime::compilation::Position;
use little_runtime::source::{SourceMap, SourceText};
use little_runtime::unit::Includes;

pub use print::print;

use crate::problem::Problem;
pub use crate::tokens::{Input, Loader};
use crate::tokens::{LIBRARY_FOLDER, Stream};

pub struct Parsed {
    /// After an error it lacks parts, and should not be checked.
    pub tree: tree::Unit,
    pub sources: SourceMap,
    /// The parts of the code source that the unit occupies. Alone, with the same `includes` and
    /// symbols, they give the same tree with the same spans.
    pub text: Vec<Arc<SourceText>>,
    pub includes: Includes,
    /// Where the next unit starts, unless only blanks and comments are left.
    pub next: Option<Position>,
    /// Errors and warnings.
    pub problems: Vec<Problem>,
    /// Whether the only error is that the text ends within something, which more text might close.
    pub incomplete: bool,
}

/// Parses the unit at the input's start, in time that does not depend on the text around it.
pub fn unit(input: &Input<'_>, loader: &mut dyn Loader) -> Parsed {
    let mut parser = Parser {
        stream: Stream::new(*input, loader),
        syntax: builder::Syntax::default(),
        phrases: phrase::StatementPhrases::default(),
        nesting: nesting::Nesting::default(),
        emitting: emit::Emitting::default(),
    };
    let (mut tree, finish) =
        if input.is_entries() { (parser.entries(), None) } else { parser.unit() };
    let (extent, context) = parser.stream.finish(finish);
    let members = extent.sources.texts.iter();
    let members = members.filter(|(_, text)| text.name.starts_with(LIBRARY_FOLDER));
    tree.library = members.map(|(start, text)| *start..start + text.bytes.len() as u32).collect();
    Parsed {
        tree,
        sources: extent.sources,
        text: extent.text,
        includes: extent.includes,
        next: extent.next,
        problems: context.problems,
        incomplete: context.incomplete,
    }
}

struct Parser<'a> {
    stream: Stream<'a>,
    syntax: builder::Syntax,
    phrases: phrase::StatementPhrases,
    nesting: nesting::Nesting,
    emitting: emit::Emitting,
}
