//! The catalog of data files.

#[derive(Default)]
pub struct Catalog {}
