//! The remembered set: every slot outside the nursery that holds a young reference, and perhaps
//! some that no longer do, or that are listed twice.

use std::ops::Range;

use crate::space::{GRANULE, OLD_START, Space};
use crate::{Heap, Reference};

/// The list is first pruned at this length, and then whenever it has doubled.
const FIRST_PRUNING: usize = 1 << 19;

pub struct Remembered {
    /// Offsets from the base, in bytes.
    pub slots: Vec<isize>,
    prune_at: usize,
}

impl Remembered {
    pub fn new() -> Remembered {
        Remembered { slots: Vec::new(), prune_at: FIRST_PRUNING }
    }

    pub fn clear(&mut self) {
        self.slots.clear();
        self.slots.shrink_to(FIRST_PRUNING);
        self.prune_at = FIRST_PRUNING;
    }

    /// Keeps one entry for each slot that is still young. This bounds the list in a program that
    /// stores for ever and never allocates.
    ///
    /// # Safety
    /// The slots must lie in the reservation of `space`.
    unsafe fn prune(&mut self, space: Space) {
        // Emptying a slot for the moment makes its later entries look stale.
        let mut values = Vec::new();
        self.slots.retain(|&offset| {
            // SAFETY: the slot is in the reservation.
            let slot = unsafe { &mut *space.slot(offset) };
            let young = slot.is_young();
            if young {
                values.push(std::mem::replace(slot, Reference::NULL));
            }
            young
        });
        for (&offset, value) in self.slots.iter().zip(values) {
            // SAFETY: as above.
            unsafe { *space.slot(offset) = value };
        }
        self.prune_at = FIRST_PRUNING.max(2 * self.slots.len());
    }
}

impl Heap {
    /// The write barrier's slow path: the slot at this offset from the base has just got a young
    /// reference in place of one that was not. It never collects.
    ///
    /// A slot in the nursery is ignored. One in the prefix is a root of the next
    /// [`Scope::Young`](crate::Scope::Young) trace only.
    #[inline]
    pub fn remember(&mut self, slot: i64) {
        let slot = slot as isize;
        if (slot as usize) < OLD_START * GRANULE {
            return;
        }
        let slots = -(self.memory.prefix_bytes as isize)..(self.top * GRANULE) as isize;
        assert!(slots.contains(&slot) && slot % 4 == 0, "there is no slot at offset {slot}");
        self.remembered.slots.push(slot);
        if self.remembered.slots.len() >= self.remembered.prune_at {
            self.relieve_remembered();
        }
    }

    #[cold]
    fn relieve_remembered(&mut self) {
        // Sends the next allocation to the collector, which empties the set.
        self.set_limit(0);
        // SAFETY: `remember` checked each slot.
        unsafe { self.remembered.prune(self.memory.space) };
    }

    /// Drops the remembered slots at these offsets from the base, before the embedder puts that
    /// part of the prefix to another use.
    pub fn forget(&mut self, offsets: Range<i64>) {
        self.remembered.slots.retain(|&slot| !offsets.contains(&(slot as i64)));
    }
}
