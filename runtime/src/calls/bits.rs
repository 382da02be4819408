//! Long bitstrings and wide numbers.
