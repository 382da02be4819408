//! The heap's state, and the order of a collection's steps. Places and sizes are in granules.
//!
//! A heap is *sound* when every root and every slot of a reachable item holds a small number or
//! names an item, and every slot outside the nursery that holds a young reference is remembered.
//! The old space and the nursery up to its limit never exceed the cap together, so a minor
//! collection always has room.

use std::io;
use std::time::Instant;

use crate::compact::{Bottom, Compaction};
use crate::mark::Marking;
use crate::memory::{self, Reservation};
use crate::minor::Evacuation;
use crate::policy::{Cause, Policy};
use crate::remembered::Remembered;
use crate::space::{GRANULE, OLD_START, YOUNG_START};
use crate::{Exhausted, Reference, Roots, Statistics};

/// Fills vacated memory under stress. As a header it is ill-formed, and as a slot far too high.
const POISON: u8 = 0xDF;
/// Under stress the nursery creeps through this many granules, so that a stale reference finds
/// poison instead of the next item.
const STRESS_NURSERY: usize = 1 << 15;
/// Under stress, full collections leave gaps of 1 to this many granules in turn.
const STRESS_GAPS: u64 = 13;

/// The entries of the work list that are kept between collections.
const KEPT_WORK: usize = 1 << 14;

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// The most bytes that items may take. Without one, three quarters of physical memory.
    pub cap: Option<u64>,
    /// Collect at every allocation, move old items often, and poison vacated memory.
    pub stress: bool,
    /// How much zeroed memory the embedder would like below the base, up to 2 GB.
    pub prefix_bytes: usize,
}

pub struct Heap {
    pub(crate) memory: Reservation,
    pub(crate) policy: Policy,
    pub(crate) remembered: Remembered,
    /// The work list, which is empty between operations.
    pub(crate) pending: Vec<Reference>,
    /// Where the nursery's items start.
    pub(crate) young_start: usize,
    /// Where the old space's items end.
    pub(crate) top: usize,
    /// From this granule or the top on, whichever is higher, the old space is zero.
    pub(crate) old_touched: usize,
    young_touched: usize,
    /// Whether the old space has no gaps, and the table has the bits of all its headers.
    pub(crate) packed: bool,
    stress: bool,
    statistics: Statistics,
}

impl Heap {
    /// Fails only if the process may not map even a small heap.
    pub fn new(options: Options) -> io::Result<Heap> {
        let memory = Reservation::new(options.prefix_bytes)?;
        let cap = options.cap.map_or_else(|| memory::physical_bytes() / 4 * 3, |cap| cap as usize);
        // A snapshot puts a bit for each granule after the items.
        let room = (memory.end - OLD_START) / 66 * 64;
        let mut heap = Heap {
            memory,
            policy: Policy::new(room.min(cap / GRANULE)),
            remembered: Remembered::new(),
            pending: Vec::new(),
            young_start: YOUNG_START,
            top: OLD_START,
            old_touched: OLD_START,
            young_touched: YOUNG_START,
            packed: true,
            stress: options.stress,
            statistics: Statistics::default(),
        };
        heap.set_cursor(YOUNG_START);
        heap.open_nursery(0);
        Ok(heap)
    }

    /// The address that references count from. It never changes.
    #[inline]
    pub fn base(&self) -> *mut u8 {
        self.memory.space.0.cast()
    }

    /// How many bytes below the base are the embedder's. Under a limit on address space, that may
    /// be fewer than it asked for.
    pub fn prefix_bytes(&self) -> usize {
        self.memory.prefix_bytes
    }

    /// The cap in force, in bytes.
    pub fn cap(&self) -> u64 {
        bytes(self.policy.cap)
    }

    /// The bytes that items take, garbage included. After [`Heap::collect`] there is no garbage.
    pub fn bytes_in_use(&self) -> u64 {
        bytes(self.old_size() + self.young_size())
    }

    pub fn statistics(&self) -> Statistics {
        let mut statistics = self.statistics;
        statistics.allocated_bytes += bytes(self.young_size());
        statistics.peak_bytes = statistics.peak_bytes.max(self.bytes_in_use());
        statistics
    }

    /// Makes a full collection that leaves no garbage, and gives spare pages back.
    pub fn collect(&mut self, roots: &mut dyn Roots) {
        let start = Instant::now();
        self.empty_nursery(roots);
        self.collect_old(Cause::Request, 0, roots);
        self.open_nursery(0);
        self.statistics.full.record(start.elapsed());
    }

    /// Frees every item. The prefix and the statistics stay as they are.
    pub fn clear(&mut self) {
        self.statistics = self.statistics();
        self.remembered.clear();
        self.reset_nursery();
        self.lower_top(OLD_START);
        self.packed = true;
        self.policy = Policy::new(self.policy.cap);
        self.release_pages(0, 0);
        self.open_nursery(0);
    }

    /// Collects, so that the `granules` at the cursor can be taken whatever the limit says.
    #[cold]
    pub fn make_room(&mut self, granules: u64, roots: &mut dyn Roots) -> Result<(), Exhausted> {
        if granules > (OLD_START - YOUNG_START - STRESS_NURSERY) as u64 {
            return Err(Exhausted::TooLarge);
        }
        self.collect_for(granules as usize, None, roots)?;
        self.open_nursery(granules as usize);
        Ok(())
    }

    /// Takes granules at the top of the old space. Returns the first, and how many of them, from
    /// that on, may not be zero.
    pub(crate) fn take_old(
        &mut self,
        granules: usize,
        roots: &mut dyn Roots,
    ) -> Result<(usize, usize), Exhausted> {
        let old = self.old_size() + granules;
        let due = old > self.policy.threshold() || self.policy.is_crowded(old + self.young_size());
        if due || self.stress {
            self.collect_for(granules, due.then_some(Cause::Growth), roots)?;
            self.open_nursery(0);
        }
        if due {
            self.policy.assume_live(granules);
        }
        let start = self.top;
        self.top += granules;
        self.packed = false;
        self.statistics.allocated_bytes += bytes(granules);
        self.set_limit(self.limit().min(self.young_start + self.spare()));
        Ok((start, self.old_touched.saturating_sub(start).min(granules)))
    }

    /// Empties the nursery, and collects the old space if there is a `cause` or it is due. Fails
    /// if `wanted` more granules do not fit even so.
    fn collect_for(
        &mut self,
        wanted: usize,
        cause: Option<Cause>,
        roots: &mut dyn Roots,
    ) -> Result<(), Exhausted> {
        let start = Instant::now();
        self.empty_nursery(roots);
        let cause = cause
            .or_else(|| self.policy.full_is_due(self.old_size(), wanted))
            .or_else(|| (self.stress && self.policy.stress_is_due()).then_some(Cause::Stress));
        let Some(cause) = cause else {
            self.statistics.minor.record(start.elapsed());
            return Ok(());
        };
        let live = self.collect_old(cause, wanted, roots);
        self.statistics.full.record(start.elapsed());
        if live + wanted > self.policy.most_live() {
            self.set_limit(0);
            return Err(Exhausted::Full {
                cap: self.cap(),
                live: bytes(live),
                wanted: bytes(wanted),
            });
        }
        Ok(())
    }

    fn empty_nursery(&mut self, roots: &mut dyn Roots) {
        self.statistics = self.statistics();
        let (space, top, pending) = (self.memory.space, self.top, &mut self.pending);
        let mut evacuation = Evacuation { space, top, pending };
        // SAFETY: the heap is sound, and the cap leaves room for all of the nursery.
        let root_count = unsafe { evacuation.run(&self.remembered.slots, roots) };
        self.top = evacuation.top;
        self.packed = false;
        self.statistics.promoted_bytes += bytes(self.top - top);
        self.policy.after_minor(self.young_size(), self.top - top + root_count);
        self.remembered.clear();
        self.trim_work_list();
        self.reset_nursery();
    }

    /// Marks and compacts the old space while the nursery is empty. Returns how much is live.
    fn collect_old(&mut self, cause: Cause, wanted: usize, roots: &mut dyn Roots) -> usize {
        let (space, table, before) = (self.memory.space, self.memory.table(), self.old_size());
        // SAFETY: the heap is sound, and the nursery is empty.
        let Marking { live, roots: root_count, .. } =
            unsafe { Marking::run(space, table, self.top, &mut self.pending, roots) };
        let bottom = match cause {
            Cause::Stress => Bottom::Gap(1 + (self.statistics.full.count % STRESS_GAPS) as usize),
            _ => Bottom::Tolerate(self.policy.tolerated_garbage(cause, live, wanted)),
        };
        // SAFETY: the marks are fresh, and the reservation has far more than a gap beyond the cap.
        let (top, moved) = unsafe {
            let compaction = Compaction::plan(space, table, self.top, bottom);
            (compaction.top, compaction.run(roots))
        };
        self.lower_top(top);
        self.packed = self.old_size() == live;
        self.statistics.compacted_bytes += bytes(moved);
        self.trim_work_list();
        self.policy.after_full(cause, before, live, root_count);
        match cause {
            // A growing program would only fault the pages in again.
            Cause::Growth | Cause::Stress => {
                let nursery = self.policy.largest_nursery();
                self.release_pages(nursery, self.policy.threshold() + nursery.max(wanted));
            }
            Cause::Idleness | Cause::Request => {
                self.release_pages(self.policy.nursery(), self.policy.threshold());
            }
        }
        live
    }

    /// Gives back the pages beyond these sizes of the empty nursery and of the old space.
    fn release_pages(&mut self, young: usize, old: usize) {
        let young_end = self.young_start + young;
        let old_end = self.top.max(OLD_START + old);
        // SAFETY: neither range has any items.
        unsafe {
            self.young_touched = self.memory.release(young_end..self.young_touched);
            self.old_touched = self.memory.release(old_end..self.old_touched);
        }
    }

    fn lower_top(&mut self, top: usize) {
        if self.stress {
            // SAFETY: these granules of the old space have been vacated.
            unsafe { self.memory.space.fill(top..self.top, POISON) };
        }
        self.old_touched = self.old_touched.max(self.top);
        self.top = top;
    }

    fn reset_nursery(&mut self) {
        let cursor = self.cursor();
        self.young_touched = self.young_touched.max(cursor);
        if self.stress {
            // SAFETY: these granules of the nursery have been vacated.
            unsafe { self.memory.space.fill(self.young_start..cursor, POISON) };
            self.young_start = if cursor < STRESS_NURSERY { cursor } else { YOUNG_START };
        }
        self.set_cursor(self.young_start);
    }

    /// Sets the limit of the empty nursery, which is about to give `wanted` granules.
    pub(crate) fn open_nursery(&mut self, wanted: usize) {
        let size = self.policy.nursery().min(self.spare()).max(wanted);
        self.set_limit(if self.stress { 0 } else { self.young_start + size });
    }

    pub(crate) fn trim_work_list(&mut self) {
        self.pending.shrink_to(KEPT_WORK);
    }

    /// What the cap leaves for the nursery.
    fn spare(&self) -> usize {
        self.policy.cap.saturating_sub(self.old_size())
    }

    pub(crate) fn old_size(&self) -> usize {
        self.top - OLD_START
    }

    pub(crate) fn young_size(&self) -> usize {
        self.cursor() - self.young_start
    }

    #[inline(always)]
    pub(crate) fn cursor(&self) -> usize {
        // SAFETY: the first page is always mapped, and never lent out.
        unsafe { *self.memory.space.cursor() }
    }

    #[inline(always)]
    pub(crate) fn set_cursor(&mut self, granule: usize) {
        // SAFETY: as in `cursor`.
        unsafe { *self.memory.space.cursor() = granule }
    }

    #[inline(always)]
    pub(crate) fn limit(&self) -> usize {
        // SAFETY: as in `cursor`.
        unsafe { *self.memory.space.limit() }
    }

    pub(crate) fn set_limit(&mut self, granule: usize) {
        // SAFETY: as in `cursor`.
        unsafe { *self.memory.space.limit() = granule }
    }
}

pub(crate) fn bytes(granules: usize) -> u64 {
    (granules as u64).saturating_mul(GRANULE as u64)
}
