//! When to collect, and how large the spaces may grow. Sizes are in granules.
//!
//! With `L` live, the old space is collected at `2 L` + 4 MB and the nursery is at most
//! `L / 8` + 14 MB. One promotion can overshoot by a nursery, so with the mark table the peak
//! stays under `2.5 L` + 40 MB.

use crate::layout::ALWAYS_YOUNG_BYTES;
use crate::space::{GRANULE, OLD_START, YOUNG_START};

const MEGABYTE: usize = (1 << 20) / GRANULE;

/// Fits a second-level cache, with room to spare for the program's other data.
const SMALLEST_NURSERY: usize = MEGABYTE / 2;
const NURSERY_ALLOWANCE: usize = 14 * MEGABYTE;
const OLD_ALLOWANCE: usize = 4 * MEGABYTE;

/// Copying a granule costs about as much as allocating this many outside the cache.
const GROW_ABOVE_ONE_IN: usize = 32;
const SHRINK_BELOW_ONE_IN: usize = 256;
/// One cheap collection may be luck, so it takes this many in a row to shrink the nursery.
const CALM_COLLECTIONS: u32 = 3;

/// An old space that has stopped growing is still collected, in case it has died, once this many
/// times its size has been allocated.
const FIRST_PATIENCE: usize = 16;

/// Under stress, each allocation pays for this many granules of a full collection.
const STRESS_WORK: usize = 256;

pub struct Policy {
    /// The most that the nursery and the old space may hold together.
    pub cap: usize,
    nursery: usize,
    calm: u32,
    /// What the latest full collection kept.
    live: usize,
    allocated_since_full: usize,
    patience: usize,
    stress_countdown: usize,
}

/// Why a full collection is made.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    Growth,
    Idleness,
    Stress,
    Request,
}

impl Policy {
    pub fn new(cap: usize) -> Policy {
        Policy {
            cap,
            nursery: SMALLEST_NURSERY.min(cap / 8),
            calm: 0,
            live: 0,
            allocated_since_full: 0,
            patience: FIRST_PATIENCE,
            stress_countdown: 0,
        }
    }

    pub fn nursery(&self) -> usize {
        self.nursery
    }

    pub fn largest_nursery(&self) -> usize {
        (NURSERY_ALLOWANCE + self.live / 8).min(self.cap / 8).min(OLD_START - YOUNG_START)
    }

    /// Anything larger is born old.
    #[inline]
    pub fn largest_young_item(&self) -> usize {
        (self.largest_nursery() / 16).max(ALWAYS_YOUNG_BYTES as usize / GRANULE)
    }

    /// The size at which the old space is collected.
    pub fn threshold(&self) -> usize {
        2 * self.live + OLD_ALLOWANCE
    }

    /// Live data beyond this is refused: closer to the cap, a program would do little but collect.
    pub fn most_live(&self) -> usize {
        self.cap - self.cap / 16
    }

    /// Whether the cap calls for a full collection before the heap holds this much.
    pub fn is_crowded(&self, held: usize) -> bool {
        held > self.cap - self.cap / 32
    }

    /// How much garbage a full collection may leave in place, to save moving what lies above it.
    pub fn tolerated_garbage(&self, cause: Cause, live: usize, wanted: usize) -> usize {
        match cause {
            Cause::Request | Cause::Stress => 0,
            _ => (live / 16).min(self.most_live().saturating_sub(live + wanted) / 2),
        }
    }

    /// Whether a full collection should follow a minor one that left the old space at this size.
    pub fn full_is_due(&self, old: usize, wanted: usize) -> Option<Cause> {
        if old > self.threshold() || self.is_crowded(old + wanted) {
            Some(Cause::Growth)
        } else if old > OLD_ALLOWANCE && self.allocated_since_full / self.patience > old {
            Some(Cause::Idleness)
        } else {
            None
        }
    }

    /// Counts one allocation under stress, and says whether it gets a full collection.
    pub fn stress_is_due(&mut self) -> bool {
        self.stress_countdown = self.stress_countdown.saturating_sub(1);
        self.stress_countdown == 0
    }

    /// Sizes the nursery by the `work` of collecting it: the granules copied and the roots seen.
    pub fn after_minor(&mut self, allocated: usize, work: usize) {
        self.allocated_since_full += allocated;
        if work * GROW_ABOVE_ONE_IN > self.nursery {
            self.calm = 0;
            self.resize_nursery(self.nursery * if work * 4 > self.nursery { 4 } else { 2 });
        } else if work * SHRINK_BELOW_ONE_IN < self.nursery {
            self.calm += 1;
            if self.calm >= CALM_COLLECTIONS {
                self.resize_nursery(self.nursery / 2);
            }
        } else {
            self.calm = 0;
        }
    }

    /// Takes note that `live` is left of `before`, and that there were so many roots.
    pub fn after_full(&mut self, cause: Cause, before: usize, live: usize, roots: usize) {
        self.live = live;
        self.allocated_since_full = 0;
        self.stress_countdown = 1 + (live + roots) / STRESS_WORK;
        self.patience = match cause {
            Cause::Idleness if live > before / 2 => self.patience.saturating_mul(4),
            _ => FIRST_PATIENCE,
        };
        self.resize_nursery(if cause == Cause::Request { 0 } else { self.nursery });
    }

    /// Counts as live what has entered the old space since its latest collection.
    pub fn assume_live(&mut self, granules: usize) {
        self.live += granules;
    }

    fn resize_nursery(&mut self, granules: usize) {
        self.nursery = granules.max(SMALLEST_NURSERY).min(self.largest_nursery());
    }
}
