//! Arithmetic on numbers wider than 64 bits.
