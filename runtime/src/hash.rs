//! The `HASH` function.
