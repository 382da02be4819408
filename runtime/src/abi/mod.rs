//! The contract between compiled code and the runtime.
//!
//! **Memory.** One pinned register holds the *base* of the heap's range. The [`Context`] lies
//! just below the base, and the units' static storage below that. A reference `r` stands for the
//! address `base + 8 * r`; `little_gc::layout` says what is there.
//!
//! **Views.** Memory that may lie in a static variable or in the heap is named by an *owner*
//! and an *offset*, for `base + 8 * owner + offset`. The owner is NULL for static storage. A
//! string operand is an owner, an offset and a length, so it outlasts a collection.
//!
//! **Calls.** Procedures and runtime calls take and give 64-bit words: a REAL as its bits, a
//! reference zero-extended, a bit string of up to [`WIDEST_IN_WORDS`] bits as its words from the
//! lowest, and a wider one as a long bitstring of exactly its size that the receiver may keep. A
//! parameter passed by reference is an owner, an offset and a length; a `.SDS.` result is a long
//! string. The first [`REGISTER_ARGUMENTS`] words go in the C convention's registers, and word
//! `k` after them in `transfer[k]`. A procedure gives its result and then the parameters that it
//! copies back: word 0 in the C result register, and word `k` in `transfer[k]`. All code keeps
//! the chain of frame pointers.
//!
//! **Suspension.** Before a call that can suspend, the code stores its logical frame in the slots
//! that the call's site lists. To suspend, the runtime copies those out of every frame and
//! discards the machine stack. It resumes one frame at a time, innermost first: it puts the
//! frame's values in `restored`, what the call gave in `transfer` (word 0 too) and the point's
//! number in `resume_point`, and calls the procedure, which clears that and goes on from there.
//!
//! [`WIDEST_IN_WORDS`]: crate::unit::WIDEST_IN_WORDS

mod calls;
mod context;
mod fault;

pub use calls::*;
pub use context::*;
pub use fault::*;

pub const REGISTER_ARGUMENTS: usize = 6;
pub const CODE_ALIGNMENT: usize = 64;
