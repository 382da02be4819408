//! MIR as text, for `little dump` and for the tests of each pass.
//!
//! ```text
//! static $G.X 8 shared
//! procedure @TWICE shared
//! b0(v0 word):
//!     v1 word = load $G.X word 0 null, 0
//!     v2 word = less v0, v1
//!     check AssertionFailed v2
//!     return v0
//! ```
//!
//! A constant is written in place: `5`, `1.5`, `null`, or `&$G.X` for an address. Origins,
//! templates and the names in logical frames are left out.

#[cfg(test)]
mod parse;
mod print;

#[cfg(test)]
pub use parse::parse_program;
pub use print::{function_text, program_text};
