//! The parser: tokens → tree.

pub mod tree;
