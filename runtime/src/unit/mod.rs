//! A compiled unit, as the compiler hands it to the runtime.
//!
//! [`Recipe`] and [`Interface`] depend on the program alone, so images keep them for good.
//! [`Native`] depends on the compiler, its level and the processor, and is only a cache.

mod native;
mod types;

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use native::*;
pub use types::*;

use crate::source::{SourceMap, SourceText};

/// The label value and the `ENTRY` value that an empty overlay gives out first. They lie far
/// from each other and from everyday numbers, so that a slip is caught.
pub const FIRST_LABEL: u32 = 0x4000_0001;
pub const FIRST_ENTRY: u32 = 0x2000_0001;

/// Names a unit in the whole system. A unit refers only to units with lower numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct UnitId(pub u64);

/// What a permanent name stands for: a variable of a unit, or a procedure with its left-side form.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Symbol {
    pub unit: UnitId,
    /// A [`Variable::name`], or a [`Procedure::name`] without its `=`.
    pub name: Arc<str>,
}

/// A permanent group's names, in upper case.
pub type Group = BTreeMap<Arc<str>, Symbol>;
pub type Groups = BTreeMap<Arc<str>, Group>;

#[derive(Clone, Debug)]
pub struct Unit {
    pub recipe: Recipe,
    pub interface: Interface,
    pub sources: SourceMap,
    pub native: Native,
}

/// All that a compiler needs to compile the unit again, with the same meaning.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Recipe {
    pub id: UnitId,
    /// The parts of the code source that the unit occupies.
    pub text: Vec<Arc<SourceText>>,
    pub includes: Includes,
    /// The `-D` symbols.
    pub symbols: Vec<String>,
    /// The permanent groups that its namesets and procedures consulted, with the names they used.
    pub imports: Groups,
    /// The [`Symbol::name`]s of its own that it made permanent.
    pub exported: Vec<Arc<str>>,
    pub first_label: u32,
    pub first_entry: u32,
}

/// Included texts, by the directive that asked for them.
pub type Includes = BTreeMap<IncludeKey, Arc<SourceText>>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum IncludeKey {
    /// `.=include maps`, in lower case.
    Member(String),
    /// `.=include 'path'`, in the text named `from`.
    File { from: String, path: String },
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Interface {
    /// The static variables, hidden ones too.
    pub variables: Vec<Variable>,
    /// In source order.
    pub procedures: Vec<Procedure>,
    /// The index of the `PROG`.
    pub main: Option<u32>,
    /// How many label values and `ENTRY` values it took from its overlay.
    pub label_count: u32,
    pub entry_count: u32,
    /// The units, perhaps itself, of whose procedures it takes an `ENTRY`. Any word may come to
    /// hold such a value, so they stay as long as the overlay does.
    pub pinned: Vec<UnitId>,
    /// Whether it has a `COMPILE`, `SOURCE` or `RESUMEALL`.
    pub needs_compiler: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Variable {
    /// `G.X` for X of nameset G, `P:X` for X of procedure P, and `:X` in the `PROG`.
    pub name: Arc<str>,
    pub declaration: Declaration,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Procedure {
    /// In upper case; `F=` for the generalised left side of F. A `PROG`'s name names nothing.
    pub name: Arc<str>,
    pub signature: Signature,
    pub recursive: bool,
    /// Whether it can reach `OVERLAY`, `OVERCALL`, `SAVE`, `SAVEALL` or `APPLY`.
    pub resumable: bool,
    /// Whether it can reach `APPLY`.
    pub applies: bool,
    /// Its `ENTRY` value, if it is permanent or the unit takes that value.
    pub entry: Option<u32>,
}

/// A `PURGE` or `PERMANENT`, checked and spelt out. A unit's changes apply in order.
#[derive(Clone, Debug, PartialEq)]
pub enum GroupChange {
    RemoveGroup(Arc<str>),
    RemoveNames(Arc<str>, Vec<Arc<str>>),
    /// Creates the group if need be.
    Bind(Arc<str>, Group),
}
