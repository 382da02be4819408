//! Formatted input and output.
