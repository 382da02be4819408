//! The compiler behind the `little` command. It offers no stable Rust interface.

mod backend;
mod check;
pub mod command;
mod driver;
mod mir;
mod optimise;
mod parallel;
mod parse;
mod problem;
mod repl;
mod tokens;
mod translate;

/// What the fuzz targets drive.
#[cfg(fuzzing)]
pub mod fuzzing {
    macro_rules! expose {
        ($($stage:ident)*) => { $(pub mod $stage { pub use crate::$stage::*; })* };
    }
    expose!(check driver mir parse problem tokens translate);
}

/// Runs one level of a recursion over a tree, on more stack if little is left.
fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 16 << 20, level)
}
