//! What a program must do, by the language's definition alone.
//!
//! The tree is first flattened into steps over numbered temporaries, so that a suspended overlay is
//! plain data that can be cloned. Numbers are mathematical integers, wrapped after each operation.
//! Nothing is ever collected or optimised.

mod flatten;
mod machine;
mod memory;
mod numbers;
mod operators;
mod steps;
mod strings;
mod value;

use super::tree::Program;

/// Why a statement could not be completed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    /// A run-time error.
    Error,
    /// The result is the implementation's choice, or the run is too long or too large to be a test.
    Unsuitable,
}

#[derive(Default)]
pub struct Outcome {
    pub output: Vec<u8>,
    /// The length of the output at each `SAVEALL`.
    pub saves: Vec<usize>,
    /// The number of the statement at which the run broke off, and the reason.
    pub fault: Option<(usize, Fault)>,
    pub steps: usize,
}

/// Runs a program, unless it would not compile, as one that has been shrunk may not.
pub fn evaluate(program: &Program) -> Option<Outcome> {
    Some(machine::run(&flatten::flatten(program)?))
}

fn require(condition: bool) -> Result<(), Fault> {
    if condition { Ok(()) } else { Err(Fault::Error) }
}

fn suitable(condition: bool) -> Result<(), Fault> {
    if condition { Ok(()) } else { Err(Fault::Unsuitable) }
}
