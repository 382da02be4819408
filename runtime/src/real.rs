//! Reading and printing REALs.
