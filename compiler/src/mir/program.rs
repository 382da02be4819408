//! A unit in MIR: its statics, its procedures and their bodies.

use std::collections::BTreeMap;
use std::sync::Arc;

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use little_runtime::abi::effect;
use little_runtime::context_offset;
use little_runtime::unit::UnitId;
use serde::{Deserialize, Serialize};

use super::{Function, Operation, Region};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct StaticId(u32);
entity_impl!(StaticId, "static");

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct ProcedureId(u32);
entity_impl!(ProcedureId, "procedure");

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub tables: Tables,
    /// One for each procedure: none if it is another unit's, or if nothing calls it.
    pub bodies: Vec<Option<Function>>,
}

/// What a pass over one function may know of the rest.
#[derive(Clone, Debug)]
pub struct Tables {
    /// The fields of the context come first, as the constants of [`StaticId`] name them.
    pub statics: PrimaryMap<StaticId, Static>,
    pub procedures: PrimaryMap<ProcedureId, Procedure>,
}

#[derive(Clone, Debug, Default)]
pub struct Static {
    pub name: Arc<str>,
    pub bytes: u64,
    pub array: bool,
    /// Its offset from the base. The unit's own get theirs last, if they still need one.
    pub address: Option<i32>,
    /// Its index among the variables of the unit's interface.
    pub variable: Option<u32>,
    /// Whether the runtime or another unit may read and write it.
    pub shared: bool,
    /// Whether it may be reached by way of its address.
    pub escapes: bool,
    /// Whether nothing ever changes it.
    pub constant: bool,
    /// The one procedure, not `RECURSIVE`, that can reach it, if that is known.
    pub owner: Option<ProcedureId>,
    pub initial: Initial,
}

/// What a static holds at first. The parts that are left out are zero.
#[derive(Clone, Debug, Default)]
pub struct Initial {
    pages: BTreeMap<u32, Vec<u8>>,
    /// The pointers that start as long strings, by offset.
    pub strings: BTreeMap<u32, Arc<[u8]>>,
}

#[derive(Clone, Debug, Default)]
pub struct Procedure {
    pub name: Arc<str>,
    /// The unit that has it, if that is an earlier one, and its index there.
    pub imported: Option<(UnitId, u32)>,
    /// Whether it may be called from outside the unit's own text.
    pub shared: bool,
    /// The `PROG`, which runs at most once.
    pub main: bool,
    pub recursive: bool,
    pub resumable: bool,
    /// Whether it gives more than one word.
    pub has_further_results: bool,
    /// Whether every call is known to end the program, or to go on for ever.
    pub never_returns: bool,
    pub active_flag: Option<StaticId>,
    pub effects: Effects,
}

/// What a call may do, besides giving results and failing.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Effects {
    pub reads: Regions,
    pub writes: Regions,
    pub allocates: bool,
    /// Whether it has to do with anything but memory, such as files or the extent of the STACK.
    pub outside: bool,
}

/// A set of regions. One that would be large stands for all, which keeps summaries linear.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Regions {
    /// Sorted.
    These(Vec<Region>),
    All,
}

macro_rules! context_statics {
    ($($index:literal $name:ident $field:ident $($offset:expr)?;)*) => {
        impl StaticId {
            $(pub const $name: Self = Self($index);)*
        }
        const CONTEXT_STATICS: &[(&str, i32)] =
            &[$((stringify!($field), context_statics!(@offset $field $($offset)?))),*];
    };
    (@offset $field:ident) => { context_offset!($field) };
    (@offset $field:ident $offset:expr) => { $offset };
}

context_statics! {
    0 STACK_TOP stack_top;
    1 STACK_MARK stack_mark;
    2 STACK_WORDS stack_words;
    3 STACK_POINTERS stack_pointers;
    4 STACK_RESERVED stack_reserved;
    5 PARAMETER parameter;
    6 ENTRIES entries;
    7 ENTRY_COUNT entry_count;
    8 RESUME_POINT resume_point;
    9 RESTORED restored;
    10 TRANSFER transfer;
    11 CURSOR cursor little_gc::layout::CURSOR_OFFSET;
}

impl StaticId {
    pub fn is_context(self) -> bool {
        self.index() < CONTEXT_STATICS.len()
    }
}

impl Default for Tables {
    fn default() -> Self {
        let field = |&(name, address): &(&str, i32)| Static {
            name: name.into(),
            bytes: 8,
            address: Some(address),
            shared: true,
            ..Static::default()
        };
        Self { statics: CONTEXT_STATICS.iter().map(field).collect(), procedures: PrimaryMap::new() }
    }
}

impl Program {
    pub fn functions(&self) -> impl Iterator<Item = (ProcedureId, &Function)> {
        let bodies = self.bodies.iter().enumerate();
        bodies.filter_map(|(index, body)| Some((ProcedureId::new(index), body.as_ref()?)))
    }

    /// For each static, whether any code refers to it.
    pub fn used_statics(&self) -> Vec<bool> {
        let mut is_used = vec![false; self.tables.statics.len()];
        let instructions = self.functions().flat_map(|(_, function)| function.values.values());
        instructions
            .filter_map(|instruction| instruction.operation.named_static())
            .for_each(|id| is_used[id.index()] = true);
        is_used
    }

    /// Applies `work` to every function, on all cores if there is enough to do.
    pub fn map_functions<T: Send>(
        &mut self,
        work: impl Fn(&mut Function, ProcedureId, &Tables) -> T + Sync,
    ) -> Vec<Option<T>> {
        let size = self.functions().map(|(_, function)| function.values.len()).sum();
        crate::parallel::map(&mut self.bodies, size, |index, body| {
            Some(work(body.as_mut()?, ProcedureId::new(index), &self.tables))
        })
    }
}

impl Procedure {
    pub fn is_function_of_arguments(&self) -> bool {
        self.effects == Effects::NONE && !self.has_further_results
    }
}

impl Initial {
    const PAGE: usize = 4096;

    pub fn write(&mut self, offset: u32, mut bytes: &[u8]) {
        let mut at = offset as usize;
        while !bytes.is_empty() {
            let start = at % Self::PAGE;
            let (part, rest) = bytes.split_at(bytes.len().min(Self::PAGE - start));
            let page = self.pages.entry((at - start) as u32).or_default();
            page.resize(page.len().max(start + part.len()), 0);
            page[start..start + part.len()].copy_from_slice(part);
            (at, bytes) = (at + part.len(), rest);
        }
    }

    /// Makes these bytes zero, without taking room for them.
    pub fn clear(&mut self, offsets: std::ops::Range<u32>) {
        let first_page = offsets.start - offsets.start % Self::PAGE as u32;
        for (&start, page) in self.pages.range_mut(first_page..offsets.end) {
            let within = |offset: u32| page.len().min(offset.saturating_sub(start) as usize);
            let part = within(offsets.start)..within(offsets.end);
            page[part].fill(0);
        }
    }

    /// The little-endian number of up to eight bytes at `offset`.
    pub fn read(&self, offset: u32, bytes: u32) -> u64 {
        (offset..offset + bytes).rev().fold(0, |number, at| {
            let start = at as usize % Self::PAGE;
            let byte = self.pages.get(&(at - start as u32)).and_then(|page| page.get(start));
            number << 8 | u64::from(byte.copied().unwrap_or(0))
        })
    }

    /// The parts that may not be zero, each after its offset.
    pub fn parts(&self) -> impl Iterator<Item = (u32, &[u8])> {
        self.pages.iter().map(|(&offset, page)| (offset, page.as_slice()))
    }
}

impl Default for Effects {
    /// The worst is assumed until more is known.
    fn default() -> Self {
        Self { reads: Regions::All, writes: Regions::All, allocates: true, outside: true }
    }
}

impl Effects {
    pub const NONE: Self =
        Self { reads: Regions::NONE, writes: Regions::NONE, allocates: false, outside: false };

    /// Says whether that has added anything.
    pub fn include(&mut self, other: &Self) -> bool {
        let comes_to_allocate = other.allocates && !std::mem::replace(&mut self.allocates, true);
        let goes_outside = other.outside && !std::mem::replace(&mut self.outside, true);
        comes_to_allocate
            | goes_outside
            | self.reads.include(&other.reads)
            | self.writes.include(&other.writes)
    }
}

impl Regions {
    pub const NONE: Self = Self::These(Vec::new());
    const MOST: usize = 192;

    /// Says whether the region is new to the set.
    pub fn insert(&mut self, region: Region) -> bool {
        let Self::These(regions) = self else { return false };
        let Err(position) = regions.binary_search(&region) else { return false };
        regions.insert(position, region);
        if regions.len() > Self::MOST {
            *self = Self::All;
        }
        true
    }

    fn include(&mut self, other: &Self) -> bool {
        match other {
            Self::These(regions) => {
                regions.iter().fold(false, |grew, &region| self.insert(region) | grew)
            }
            Self::All => std::mem::replace(self, Self::All) != Self::All,
        }
    }
}

impl Tables {
    /// Whether a collection, which moves items, can happen during the operation.
    pub fn may_collect(&self, operation: Operation) -> bool {
        match operation {
            Operation::Allocate { .. } | Operation::Apply => true,
            Operation::Runtime(call) => call.may(effect::ALLOCATES | effect::SUSPENDS),
            Operation::Call(callee) => self.procedures[callee].effects.allocates,
            _ => false,
        }
    }
}
