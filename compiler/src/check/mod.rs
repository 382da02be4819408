//! The checker: tree → checked tree.

pub mod tree;
