//! The token layer: text → tokens.
//!
//! It has three levels. The [`scanner`] cuts one text into tokens; the [`reader`] joins texts and
//! obeys directives; the [`stream`] expands macros and sets emit lines apart. Each reads only as
//! far as it is asked to, so a unit costs nothing for the text that follows it.

mod constant;
mod context;
mod decode;
mod directive;
mod dump;
mod flaw;
mod lexicon;
pub mod limits;
mod macros;
mod reader;
mod scanner;
mod stream;
mod template;
#[cfg(test)]
pub(crate) mod tests;
mod token;

use std::sync::Arc;

use little_runtime::compilation::Position;
use little_runtime::source::SourceText;
use little_runtime::system::ENTRY_SYMBOL;
use little_runtime::unit::IncludeKey;

pub(crate) use constant::Constant;
pub use constant::Number;
pub(crate) use context::Context;
pub use decode::decode;
pub use directive::include_requests;
pub use dump::dump;
pub use lexicon::Name;
pub(crate) use stream::Stream;
pub(crate) use template::Template;
pub use token::{BinaryOperator, Field, UnaryOperator};
pub(crate) use token::{Keyword, Kind, Operator, Token, group_length};

/// How the name of a text from the library starts.
pub const LIBRARY_FOLDER: &str = "<library>/";

/// A code source, and the place in it at which a unit starts.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub text: &'a [Arc<SourceText>],
    pub start: Position,
    /// Whether only blanks and comments may follow the unit.
    pub whole: bool,
    /// The `-D` symbols, in any case.
    pub symbols: &'a [String],
}

impl Input<'_> {
    /// Whether the texts are entries of the REPL.
    pub fn is_entries(&self) -> bool {
        self.symbols.iter().any(|symbol| symbol == ENTRY_SYMBOL)
    }
}

/// Fetches what `.=include` asks for.
pub trait Loader {
    /// The decoded text, or a whole message that says why there is none. A unit includes the
    /// texts of one name only once.
    fn load(&mut self, key: &IncludeKey) -> Result<Arc<SourceText>, String>;
}
