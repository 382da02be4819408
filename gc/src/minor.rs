//! The minor collection: copies every young item that the roots or the remembered slots reach to
//! the top of the old space, depth first, so that items which are used together stay together.

use crate::roots::{self, Reference, Roots, Scope};
use crate::space::{
    Extent, OLD_START, PREFETCH_DISTANCE, Space, YOUNG_START, holds_items, prefetch,
};

/// How many remembered slots ahead an item is fetched; its slot is fetched twice as far ahead.
const LOOKAHEAD: usize = 8;

pub struct Evacuation<'a> {
    pub space: Space,
    /// The first free granule of the old space.
    pub top: usize,
    /// Copies whose slots may still be young.
    pub pending: &'a mut Vec<Reference>,
}

impl Evacuation<'_> {
    /// Empties the nursery, and returns how many roots there were.
    ///
    /// # Safety
    /// The heap must be sound, and the old space must have room for all of the nursery.
    pub unsafe fn run(&mut self, remembered: &[isize], roots: &mut dyn Roots) -> usize {
        let space = self.space;
        for (index, &offset) in remembered.iter().enumerate() {
            // SAFETY: remembered slots lie in the reservation, and a young value names an item.
            unsafe {
                if let Some(&far) = remembered.get(index + 2 * LOOKAHEAD) {
                    prefetch(space.slot(far));
                    prefetch(space.granule((*space.slot(remembered[index + LOOKAHEAD])).granule()));
                }
                let slot = space.slot(offset);
                if (*slot).is_young() {
                    *slot = self.evacuate(*slot);
                }
            }
        }
        // SAFETY: a young root names an item.
        roots::trace(roots, Scope::Young, YOUNG_START..OLD_START, |root| unsafe {
            self.evacuate(root)
        })
    }

    /// Promotes a young item with all the young ones that it reaches, and returns its new name.
    unsafe fn evacuate(&mut self, item: Reference) -> Reference {
        // Locals stay in registers, where fields would be reloaded after each store to the heap.
        let (space, mut top, pending) = (self.space, self.top, &mut *self.pending);
        // SAFETY: young slots of a sound heap name items, and there is room for their copies.
        unsafe {
            // The copy to scan next is kept out of the list, which a chain thus never touches.
            let mut next = Reference::NULL;
            let promoted = promote(space, item, &mut top, |copy| next = copy);
            while !next.is_null() {
                let block = std::mem::take(&mut next);
                prefetch(space.granule(top + PREFETCH_DISTANCE));
                let words = 0..space.header(block).terminal_words();
                space.each_slot(block, words, Reference::is_young, |slot, young| {
                    space.prefetch_around(young);
                    *slot = promote(space, young, &mut top, |copy| {
                        if !next.is_null() {
                            pending.push(next);
                        }
                        next = copy;
                    });
                });
                if next.is_null() {
                    next = pending.pop().unwrap_or_default();
                }
            }
            self.top = top;
            promoted
        }
    }
}

/// Returns the item's copy, making it at `top` if there is none yet. A new copy that may hold
/// references is given to `scan_later`.
#[inline(always)]
unsafe fn promote(
    space: Space,
    item: Reference,
    top: &mut usize,
    scan_later: impl FnOnce(Reference),
) -> Reference {
    // SAFETY: the caller vouches for the item, and for the room at `top`.
    unsafe {
        let header = space.header(item);
        // Constants in the first arm let the processor read a cell's slots before its header.
        let (copy, may_refer) = if header.is_cell() {
            let copy = space.forward(item, Extent::of_block(header.initial_bytes(), 1), top);
            (copy, holds_items(space.terminal_word(item, 0)))
        } else if let Some(copy) = header.forwarded() {
            return copy;
        } else {
            (space.forward(item, space.extent(item, header), top), header.terminal_words() > 0)
        };
        if may_refer {
            scan_later(copy);
        }
        copy
    }
}
