//! What compiled LITTLE code calls: strings, wide bits, formats, the catalog, overlays and images.
//!
//! This crate is a part of the `little` command, and offers no stable Rust interface.

pub mod abi;
mod calls;
pub mod compilation;
pub mod diagnostic;
pub mod error;
pub mod files;
pub mod format;
pub mod hash;
pub mod image;
mod loader;
mod machine;
pub mod memory;
mod overlay;
mod ranges;
pub mod real;
pub mod source;
pub mod system;
pub mod unit;
pub mod wide;

pub use machine::{DebuggerRegistry, little_start, with_large_stack};
