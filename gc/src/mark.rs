//! Marking the old space, once the nursery is empty. Items are only read: marks go in a table.

use std::ops::Range;

use crate::roots::{self, Reference, Roots, Scope};
use crate::space::{OLD_START, Space, prefetch};

pub const CHUNK_GRANULES: usize = 64;

/// A longer block is scanned this many terminal words at a time, to keep the work list short.
const SLICE_WORDS: usize = 128;

/// What a full collection knows of 64 granules.
#[repr(C)]
pub struct Chunk {
    /// A bit for each granule of a live item.
    pub live: u64,
    /// A bit for each header of a live item. Compaction moves these bits with the items.
    pub headers: u64,
    /// The highest reference in the blocks that have their headers here.
    pub reach: u32,
    /// Where the first live granule goes.
    pub destination: u32,
}

/// A chunk for every 64 granules from the base on.
#[derive(Clone, Copy)]
pub struct Table(pub *mut Chunk);

impl Table {
    #[inline(always)]
    pub fn chunk(self, index: usize) -> *mut Chunk {
        self.0.wrapping_add(index)
    }

    #[inline(always)]
    pub fn chunk_of(self, item: Reference) -> *mut Chunk {
        self.chunk(item.granule() / CHUNK_GRANULES)
    }

    /// Sets the header bit of an item of the old space, and says whether it was clear.
    #[inline(always)]
    pub unsafe fn claim(self, item: Reference) -> bool {
        // SAFETY: the table covers the old space.
        let headers = unsafe { &mut (*self.chunk_of(item)).headers };
        let (before, bit) = (*headers, 1 << (item.granule() % CHUNK_GRANULES));
        *headers = before | bit;
        before & bit == 0
    }

    /// Sets the live bits of one or more granules of the old space.
    #[inline(always)]
    unsafe fn set_live(self, start: usize, size: usize) {
        let (first, offset) = (start / CHUNK_GRANULES, start % CHUNK_GRANULES);
        // SAFETY: the table covers the old space.
        unsafe {
            if offset + size <= CHUNK_GRANULES {
                (*self.chunk(first)).live |= u64::MAX >> (CHUNK_GRANULES - size) << offset;
                return;
            }
            let end = start + size - 1;
            let last = end / CHUNK_GRANULES;
            (*self.chunk(first)).live |= u64::MAX << offset;
            for index in first + 1..last {
                (*self.chunk(index)).live = u64::MAX;
            }
            (*self.chunk(last)).live |= u64::MAX >> (CHUNK_GRANULES - 1 - end % CHUNK_GRANULES);
        }
    }
}

/// The chunks of an old space that ends at `top`.
pub fn chunks(top: usize) -> Range<usize> {
    OLD_START / CHUNK_GRANULES..top.div_ceil(CHUNK_GRANULES)
}

pub struct Marking<'a> {
    space: Space,
    table: Table,
    /// Items that are claimed, and not yet scanned.
    pending: &'a mut Vec<Reference>,
    /// Long blocks, each with the number of its first terminal words that are left to scan.
    unfinished: Vec<(Reference, usize)>,
    /// The granules marked.
    pub live: usize,
    /// The roots seen.
    pub roots: usize,
}

impl<'a> Marking<'a> {
    /// Fills the table in with all that the roots reach.
    ///
    /// # Safety
    /// The heap must be sound, with an empty nursery and an old space that ends at `top`.
    pub unsafe fn run(
        space: Space,
        table: Table,
        top: usize,
        pending: &'a mut Vec<Reference>,
        roots: &mut dyn Roots,
    ) -> Self {
        let mut marking =
            Marking { space, table, pending, unfinished: Vec::new(), live: 0, roots: 0 };
        // SAFETY: the table covers the old space, and a root in that space names an item.
        unsafe {
            table.chunk(chunks(top).start).write_bytes(0, chunks(top).len());
            marking.roots = roots::trace(roots, Scope::All, OLD_START..top, |root| {
                if table.claim(root) {
                    marking.mark_from(root);
                }
                root
            });
        }
        marking
    }

    /// Marks a claimed item and all that it reaches.
    unsafe fn mark_from(&mut self, root: Reference) {
        let (space, table, mut live) = (self.space, self.table, self.live);
        // The item to scan next is kept out of the list, which a chain thus never touches.
        let mut next = root;
        // SAFETY: every item that a sound heap's slots name lies in the old space.
        unsafe {
            loop {
                let (item, end);
                if !next.is_null() {
                    item = std::mem::take(&mut next);
                    space.prefetch_around(item);
                    let header = space.header(item);
                    let extent = space.extent(item, header);
                    table.set_live(item.granule() - extent.below, extent.size());
                    live += extent.size();
                    end = header.terminal_words();
                } else if let Some(rest) = self.unfinished.pop() {
                    (item, end) = rest;
                } else {
                    break;
                }
                let mut start = 0;
                if end > SLICE_WORDS {
                    start = end - SLICE_WORDS;
                    self.unfinished.push((item, start));
                }
                let mut reach = (*table.chunk_of(item)).reach;
                space.each_slot(item, start..end, Reference::is_item, |_, child| {
                    reach = reach.max(child.0);
                    if table.claim(child) {
                        if !next.is_null() {
                            prefetch(space.granule(next.granule() - 1));
                            self.pending.push(next);
                        }
                        next = child;
                    }
                });
                (*table.chunk_of(item)).reach = reach;
                if next.is_null() {
                    next = self.pending.pop().unwrap_or_default();
                }
            }
        }
        self.live = live;
    }
}
