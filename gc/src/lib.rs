//! The heap and its collector. It knows object layout and roots, and nothing of LITTLE.
//!
//! Items are born in a bump-allocated nursery. A *minor* collection moves all that survive there
//! to the old space; a *full* one then marks the old space and slides what is live downwards.
//!
//! Every function that takes [`Roots`] may collect, after which a [`Reference`] that the roots
//! did not report is stale. The collector trusts roots and slots as it trusts the compiled code
//! that writes them: a stale reference must never be stored or reported.
//!
//! This crate is a part of the `little` command, and offers no stable Rust interface.

#[cfg(not(all(target_os = "linux", target_pointer_width = "64")))]
compile_error!("`little` runs only on x86-64 Linux; its heap needs a 64-bit Linux's `mmap`");

pub mod layout;

mod access;
mod allocate;
mod compact;
mod copy;
mod heap;
mod mark;
mod memory;
mod minor;
mod policy;
mod remembered;
mod roots;
mod snapshot;
mod space;
mod statistics;
mod verify;

pub use allocate::Exhausted;
pub use heap::{Heap, Options};
pub use layout::Kind;
pub use roots::{Reference, Roots, Scope, Visitor};
pub use snapshot::{ItemMap, RestoreError};
pub use statistics::{Pauses, Statistics};
pub use verify::Corruption;
