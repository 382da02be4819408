//! The parser: tokens → tree.
