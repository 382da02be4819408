//! What compiled LITTLE code calls: strings, wide bits, formats, the catalog, overlays and images.
//!
//! This crate is a part of the `little` command, and offers no stable Rust interface.

pub mod abi;
pub mod compilation;
pub mod diagnostic;
pub mod source;
pub mod unit;
