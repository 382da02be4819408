//! The heap as bytes, which are a part of the lasting image format. In little-endian words:
//!
//! ```text
//! | n granules of items, with no gaps | ceil(n / 64) words: a bit for each header | n |
//! ```
//!
//! The first granule has the reference [`YOUNG_END`](crate::layout::YOUNG_END) in every process,
//! so nothing is relocated.

use std::{fmt, io, slice};

use crate::heap::bytes;
use crate::mark::{CHUNK_GRANULES, chunks};
use crate::space::{GRANULE, OLD_START, ones};
use crate::verify::checked_extent;
use crate::{Corruption, Exhausted, Heap, Reference};

/// Why a snapshot was refused.
#[derive(Debug)]
pub enum RestoreError {
    Exhausted(Exhausted),
    Read(io::Error),
    Corrupt(Corruption),
}

impl fmt::Display for RestoreError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            RestoreError::Exhausted(error) => error.fmt(formatter),
            RestoreError::Read(error) => error.fmt(formatter),
            RestoreError::Corrupt(error) => error.fmt(formatter),
        }
    }
}

impl std::error::Error for RestoreError {}

/// Where the items of a restored heap are, until its first collection.
#[derive(Debug)]
pub struct ItemMap {
    headers: Vec<u64>,
}

impl ItemMap {
    /// Whether a root may hold this: NULL, a small number, or one of the items.
    #[inline]
    pub fn allows(&self, value: Reference) -> bool {
        let index = value.granule().wrapping_sub(OLD_START);
        !value.is_item()
            || self.headers.get(index / 64).is_some_and(|word| word >> (index % 64) & 1 != 0)
    }
}

impl Heap {
    /// All the items as bytes, in place.
    ///
    /// # Panics
    /// If anything has been allocated or restored since [`Heap::collect`].
    pub fn snapshot(&mut self) -> &[u8] {
        assert!(self.packed && self.young_size() == 0, "a snapshot must follow a full collection");
        let (space, table) = (self.memory.space, self.memory.table());
        let mut end = self.top;
        // SAFETY: the cap leaves room above the top for the bits and the count, and nothing
        // changes while the heap is borrowed.
        unsafe {
            let headers = chunks(self.top).map(|index| (*table.chunk(index)).headers);
            for word in headers.chain([self.old_size() as u64]) {
                *space.granule(end) = word;
                end += 1;
            }
            self.old_touched = self.old_touched.max(end);
            slice::from_raw_parts(space.granule(OLD_START).cast(), (end - OLD_START) * GRANULE)
        }
    }

    /// Replaces all items by those of a snapshot of `length` bytes, which `read` must put in the
    /// buffer that it is given. The bytes are not trusted, and the caller must check each root
    /// that came with them against the map. After a failure the heap is empty.
    pub fn restore(
        &mut self,
        length: u64,
        read: impl FnOnce(&mut [u8]) -> io::Result<()>,
    ) -> Result<ItemMap, RestoreError> {
        self.clear();
        let outcome = self.read_snapshot(length, read);
        if outcome.is_err() {
            self.clear();
        }
        outcome
    }

    fn read_snapshot(
        &mut self,
        length: u64,
        read: impl FnOnce(&mut [u8]) -> io::Result<()>,
    ) -> Result<ItemMap, RestoreError> {
        let wrong_length = || {
            RestoreError::Corrupt(Corruption::at(OLD_START, "the snapshot has the wrong length"))
        };
        let words = length as usize / GRANULE;
        if words == 0 || bytes(words) != length {
            return Err(wrong_length());
        }
        let size = words - 1 - (words - 1).div_ceil(CHUNK_GRANULES + 1);
        if size > self.policy.cap {
            let error = Exhausted::Full { cap: self.cap(), live: 0, wanted: bytes(size) };
            return Err(RestoreError::Exhausted(error));
        }
        self.old_touched = self.old_touched.max(OLD_START + words);
        let start = self.memory.space.granule(OLD_START);
        // SAFETY: the old space is empty, and has room for the cap with its bits and count.
        read(unsafe { slice::from_raw_parts_mut(start.cast(), words * GRANULE) })
            .map_err(RestoreError::Read)?;
        // SAFETY: as above.
        let snapshot = unsafe { slice::from_raw_parts(start, words) };
        let map = ItemMap { headers: snapshot[size..words - 1].to_vec() };
        if snapshot[words - 1] != size as u64 || map.headers.len() != size.div_ceil(64) {
            return Err(wrong_length());
        }
        validate(&snapshot[..size], &map).map_err(RestoreError::Corrupt)?;
        self.top = OLD_START + size;
        self.packed = false;
        self.policy.assume_live(size);
        self.open_nursery(0);
        Ok(map)
    }
}

/// Checks that the items of the map fill the granules exactly, and refer only to each other.
fn validate(granules: &[u64], map: &ItemMap) -> Result<(), Corruption> {
    let mut end = OLD_START;
    for (index, &headers) in map.headers.iter().enumerate() {
        for item in ones(headers).map(|bit| OLD_START + index * 64 + bit) {
            let extent = checked_extent(granules, OLD_START, item)?;
            if item - extent.below != end {
                return Err(Corruption::at(item, "an item does not start where the last one ends"));
            }
            for &pair in &granules[end - OLD_START..item - OLD_START] {
                let slots = [pair as u32, (pair >> 32) as u32].map(Reference);
                if pair != 0 && !(map.allows(slots[0]) && map.allows(slots[1])) {
                    return Err(Corruption::at(item, "a slot names no item"));
                }
            }
            end = item + extent.above;
        }
    }
    if end != OLD_START + granules.len() {
        return Err(Corruption::at(end, "the last granules belong to no item"));
    }
    Ok(())
}
