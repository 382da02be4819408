//! The heap and its collector. It knows object layout and roots, and nothing of LITTLE.
//!
//! This crate is a part of the `little` command, and offers no stable Rust interface.

pub mod layout;
