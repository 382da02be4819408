//! The middle representation: SSA over typed indices, with the language's own operations.
//!
//! Every instruction is a [`Value`], even one that gives nothing. Constants belong to no block.
//! A failed check ends the program, so a check is an instruction and not a branch. Pointers are
//! plain values until the back end makes the moves of the collector explicit.

pub mod bits;
pub mod dead;
pub mod flow;
pub mod fold;
mod function;
pub mod liveness;
pub mod loops;
mod operation;
mod program;
pub mod ssa;
pub mod text;
pub mod verify;

pub use function::*;
pub use operation::*;
pub use program::*;
