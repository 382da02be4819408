//! REALs.
