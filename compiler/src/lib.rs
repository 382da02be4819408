//! The compiler behind the `little` command. It offers no stable Rust interface.

mod backend;
pub mod check;
pub mod command;
pub mod driver;
pub mod mir;
mod optimise;
mod parallel;
pub mod parse;
pub mod problem;
mod repl;
pub mod tokens;
pub mod translate;

/// Runs one level of a recursion over a tree, on more stack if little is left.
fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 16 << 20, level)
}
