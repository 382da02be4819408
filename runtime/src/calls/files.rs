//! Data files and emit lines.
