//! Images: the whole system as bytes that every later release can open. `docs/images.md` describes
//! the format.

mod cache;
mod container;
mod format;
mod frames;
mod inspect;
mod load;
mod save;
mod store;
#[cfg(test)]
mod tests;
mod texts;

pub use cache::split;
pub(crate) use container::MAGIC;
pub use inspect::*;
pub use store::{Lock, replace_file};

use crate::diagnostic::Diagnostic;
use crate::error::Error;
pub use crate::machine::FileContents;

/// Why an image cannot be used. The message can follow the image's name and a colon.
pub(crate) struct Refusal(Box<Diagnostic>);

impl Refusal {
    fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Diagnostic::error(message)))
    }

    fn damaged(cause: impl std::fmt::Display) -> Self {
        Self::new(format!("the image is damaged: {cause}"))
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self(Box::new(error.into_diagnostic()))
    }
}

impl From<Refusal> for Diagnostic {
    fn from(refusal: Refusal) -> Self {
        *refusal.0
    }
}

/// An element of a table that the image refers to by index.
fn entry<T>(table: &[T], index: u32) -> Result<&T, Refusal> {
    table.get(index as usize).ok_or_else(|| Refusal::damaged("an index lies outside its table"))
}

fn encode(value: &impl serde::Serialize) -> Vec<u8> {
    postcard::to_stdvec(value).expect("the image's types can all be encoded")
}

fn decode<'a, T: serde::Deserialize<'a>>(section: &'a [u8]) -> Result<T, Refusal> {
    postcard::from_bytes(section).map_err(|_| Refusal::damaged("a section cannot be decoded"))
}

/// Collects a B-tree without `collect`, which puts 7 KB of sorting in every executable for each
/// type that it is used with.
fn inserted<T, Tree: Default + Extend<T>>(items: impl IntoIterator<Item = T>) -> Tree {
    let mut tree = Tree::default();
    tree.extend(items);
    tree
}
