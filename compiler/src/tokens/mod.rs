//! The token layer: text → tokens.
