//! Checking a heap without trusting any of it.

use std::collections::{BTreeMap, HashSet};
use std::{fmt, slice};

use crate::layout::Kind;
use crate::roots::{self, Roots, Scope};
use crate::space::{Extent, Header, OLD_START, YOUNG_START};
use crate::{Heap, Reference};

/// What is wrong with a heap, and where.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Corruption {
    pub granule: u64,
    pub problem: &'static str,
}

impl Corruption {
    pub(crate) fn at(granule: usize, problem: &'static str) -> Corruption {
        Corruption { granule: granule as u64, problem }
    }
}

impl fmt::Display for Corruption {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "the heap is corrupt at granule {}: {}", self.granule, self.problem)
    }
}

impl std::error::Error for Corruption {}

/// The extent of `item`, if it is well-formed and lies within a space's `granules`, of which the
/// first has the number `first`.
#[inline(always)]
pub(crate) fn checked_extent(
    granules: &[u64],
    first: usize,
    item: usize,
) -> Result<Extent, Corruption> {
    let outside = Corruption::at(item, "an item does not lie within its space");
    let index = item.wrapping_sub(first);
    let header = Header(*granules.get(index).ok_or(outside)?);
    if !header.is_cell() && !header.is_well_formed() {
        return Err(Corruption::at(item, "a header is ill-formed"));
    }
    let (extent, last_bits) = match header.kind() {
        Kind::Null | Kind::Block => {
            let bytes = header.initial_bytes();
            (Extent::of_block(bytes, header.terminal_words()), bytes as u64 % 8 * 8)
        }
        kind => {
            let length = *granules.get(index + 1).ok_or(outside)?;
            let last_bits = if kind == Kind::Bits { length % 64 } else { length % 8 * 8 };
            (Extent::of_sequence(kind, length), last_bits)
        }
    };
    if extent.below > index || extent.above > granules.len() - index {
        return Err(outside);
    }
    if last_bits != 0 && granules[index + extent.above - 1] >> last_bits != 0 {
        return Err(Corruption::at(item, "an item's padding is not zero"));
    }
    Ok(extent)
}

impl Heap {
    /// Checks all that the roots reach: that items are well-formed and apart, and that the barrier
    /// has missed no slot of theirs. Returns the bytes that they take. It is slow, and for tests.
    pub fn verify(&self, roots: &mut dyn Roots) -> Result<u64, Corruption> {
        let remembered: HashSet<i64> =
            self.remembered.slots.iter().map(|&slot| slot as i64).collect();
        let mut pending = Vec::new();
        roots::trace(roots, Scope::All, YOUNG_START..usize::MAX, |root| {
            pending.push(root);
            root
        });
        let mut extents = BTreeMap::new();
        while let Some(item) = pending.pop() {
            if extents.insert(item.granule(), self.verified_extent(item)?).is_some() {
                continue;
            }
            for slot in self.slots(item).iter().filter(|slot| slot.is_item()) {
                if slot.is_young()
                    && !item.is_young()
                    && !remembered.contains(&self.offset_of(slot))
                {
                    return Err(Corruption::at(item.granule(), "a young slot is not remembered"));
                }
                pending.push(*slot);
            }
        }
        let (mut end, mut size) = (0, 0);
        for (item, extent) in extents {
            if item - extent.below < end {
                return Err(Corruption::at(item, "two items overlap"));
            }
            end = item + extent.above;
            size += extent.size();
        }
        Ok(crate::heap::bytes(size))
    }

    fn verified_extent(&self, item: Reference) -> Result<Extent, Corruption> {
        let used =
            if item.is_young() { self.young_start..self.cursor() } else { OLD_START..self.top };
        let first = self.memory.space.granule(used.start);
        // SAFETY: the used part of a space is mapped, and nothing changes while it is borrowed.
        let granules = unsafe { slice::from_raw_parts(first, used.len()) };
        checked_extent(granules, used.start, item.granule())
    }
}
