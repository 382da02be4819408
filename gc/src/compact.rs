//! Sliding the marked items of the old space downwards, in their order.
//!
//! An item's new place follows from the table alone, so one pass both updates and moves. The
//! *settled* chunks at the bottom, which hold little or no garbage, do not move, and are not even
//! read unless they refer to something that does.

use std::ptr;

use crate::mark::{CHUNK_GRANULES, Table, chunks};
use crate::roots::{self, Reference, Roots, Scope};
use crate::space::{OLD_START, Space, ones};

/// What to do about the garbage at the bottom of the old space.
#[derive(Clone, Copy)]
pub enum Bottom {
    /// Leave up to so many granules of it, where that saves moving items.
    Tolerate(usize),
    /// Leave a gap of exactly so many granules, which makes every item move.
    Gap(usize),
}

#[derive(Clone, Copy)]
pub struct Compaction {
    space: Space,
    table: Table,
    old_top: usize,
    /// The first granule of the first chunk that is not settled.
    boundary: usize,
    gap: usize,
    /// Where the old space ends afterwards.
    pub top: usize,
    /// Whether any item gets a new reference.
    moves: bool,
}

impl Compaction {
    /// Gives each chunk its destination.
    ///
    /// # Safety
    /// The table must hold the marks of the old space that ends at `old_top`.
    pub unsafe fn plan(space: Space, table: Table, old_top: usize, bottom: Bottom) -> Compaction {
        // SAFETY: the table covers the old space.
        let live = |index| unsafe { (*table.chunk(index)).live };
        let all = chunks(old_top);
        let (mut unsettled, mut gap) = (all.start, 0);
        match bottom {
            Bottom::Gap(granules) => gap = granules,
            Bottom::Tolerate(tolerated) => {
                let mut garbage = 0;
                for index in all.clone() {
                    match live(index) {
                        u64::MAX => unsettled = index + 1,
                        bits => garbage += bits.count_zeros() as usize,
                    }
                    if garbage > tolerated {
                        break;
                    }
                }
            }
        }
        let boundary = unsettled * CHUNK_GRANULES;
        let (mut top, mut live_end) = (boundary + gap, boundary);
        for index in unsettled..all.end {
            // SAFETY: as above.
            unsafe { (*table.chunk(index)).destination = top as u32 };
            let bits = live(index);
            if bits != 0 {
                top += bits.count_ones() as usize;
                live_end = (index + 1) * CHUNK_GRANULES - bits.leading_zeros() as usize;
            }
        }
        Compaction { space, table, old_top, boundary, gap, top, moves: gap > 0 || top != live_end }
    }

    /// Moves the items and updates all references. Returns how many granules moved.
    ///
    /// # Safety
    /// Nothing may have changed since marking, and the old space must have room for the gap.
    pub unsafe fn run(self, roots: &mut dyn Roots) -> usize {
        if !self.moves {
            return 0;
        }
        // SAFETY: each root was marked.
        roots::trace(roots, Scope::All, self.boundary..self.old_top, |root| unsafe {
            self.forward(root)
        });
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("popcnt") {
            // SAFETY: the processor has the instruction, and the caller vouches for the rest.
            return unsafe { self.slide_with_popcnt() };
        }
        // SAFETY: the caller vouches for it.
        unsafe { self.slide() }
    }

    /// Counting bits is most of the work, and baseline x86-64 has no instruction for it.
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "popcnt")]
    unsafe fn slide_with_popcnt(self) -> usize {
        // SAFETY: the caller vouches for it.
        unsafe { self.slide() }
    }

    #[inline(always)]
    unsafe fn slide(self) -> usize {
        let Compaction { space, table, boundary, gap, .. } = self;
        let items = |index, headers| {
            ones(headers).map(move |bit| Reference::at(index * CHUNK_GRANULES + bit))
        };
        let mut moved = 0;
        // SAFETY: header bits name live items, whose slots name marked ones. An item only moves
        // down, over what is dead or has already moved.
        unsafe {
            for index in chunks(boundary) {
                let chunk = table.chunk(index);
                if (*chunk).reach as usize >= boundary {
                    for item in items(index, (*chunk).headers) {
                        self.update_slots(item);
                    }
                }
            }
            for index in chunks(boundary).end..chunks(self.old_top).end {
                for item in items(index, std::mem::take(&mut (*table.chunk(index)).headers)) {
                    self.update_slots(item);
                    let place = Reference::at(self.forward(item).granule() - gap);
                    table.claim(place);
                    if place != item {
                        let extent = space.extent(item, space.header(item));
                        space.copy_item(item, extent, place.granule() - extent.below);
                        moved += extent.size();
                    }
                }
            }
            if gap > 0 {
                moved = self.top - gap - OLD_START;
                ptr::copy(space.granule(OLD_START), space.granule(OLD_START + gap), moved);
            }
        }
        moved
    }

    #[inline(always)]
    unsafe fn update_slots(self, item: Reference) {
        let moves = |child: Reference| child.granule() >= self.boundary;
        // SAFETY: the item is live, so its slots name marked items.
        unsafe {
            let words = 0..self.space.header(item).terminal_words();
            self.space.each_slot(item, words, moves, |slot, child| *slot = self.forward(child));
        }
    }

    /// The new reference of a marked item that is not settled.
    #[inline(always)]
    unsafe fn forward(self, item: Reference) -> Reference {
        // SAFETY: the table covers the old space.
        let chunk = unsafe { &*self.table.chunk_of(item) };
        let before = chunk.live & ((1 << (item.granule() % CHUNK_GRANULES)) - 1);
        Reference(chunk.destination + before.count_ones())
    }
}
