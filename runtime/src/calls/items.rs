//! Items that may be strings or bitstrings.
