//! Address space and pages: all that the heap asks of the operating system.
//!
//! ```text
//! | prefix | first page, nursery | old space | mark table |
//!          ^ base
//! ```

use std::ops::Range;
use std::{fs, io, ptr};

use crate::mark::{CHUNK_GRANULES, Chunk, Table};
use crate::space::{GRANULE, OLD_START, Space};

/// Every part starts at a multiple of this, which every page size divides.
const HUGE_PAGE: usize = 2 << 20;
const YOUNG_BYTES: usize = OLD_START * GRANULE;
/// What references can span, less a little so that the end of an item is a 32-bit number too.
const MOST_HEAP_BYTES: usize = (GRANULE << 32) - HUGE_PAGE;
const MOST_PREFIX_BYTES: usize = 2 << 30;
/// The smallest reservation that leaves a useful prefix and old space.
const LEAST_BYTES: usize = YOUNG_BYTES + (32 << 20);
/// A reservation of this size leaves a prefix that holds an array of a gibibyte, and some more.
const ROOMY_BYTES: usize = 1900 << 20;
const ROOMY_PREFIX_BYTES: usize = 1088 << 20;

/// A mapping whose pages are zero and cost nothing until they are touched.
pub struct Reservation {
    mapping: *mut libc::c_void,
    mapped_bytes: usize,
    pub space: Space,
    pub prefix_bytes: usize,
    /// The granule at which the old space ends.
    pub end: usize,
}

impl Reservation {
    /// Takes as much as references can name, or else half of what the process may map.
    pub fn new(prefix_bytes: usize) -> io::Result<Reservation> {
        let prefix_bytes = prefix_bytes.min(MOST_PREFIX_BYTES).next_multiple_of(HUGE_PAGE);
        let mut budget = (address_space_limit() / 2).clamp(LEAST_BYTES, 2 * MOST_HEAP_BYTES);
        loop {
            let least = if budget >= ROOMY_BYTES { ROOMY_PREFIX_BYTES } else { 0 };
            let share = ((budget - YOUNG_BYTES) / 4).next_multiple_of(HUGE_PAGE).max(least);
            let prefix_bytes = prefix_bytes.min(share);
            let rest = budget - prefix_bytes;
            let heap_bytes = (rest - table_bytes(rest)).min(MOST_HEAP_BYTES);
            match Self::map(prefix_bytes, heap_bytes / HUGE_PAGE * HUGE_PAGE) {
                Err(_) if budget > LEAST_BYTES => budget = (budget / 2).max(LEAST_BYTES),
                outcome => return outcome,
            }
        }
    }

    fn map(prefix_bytes: usize, heap_bytes: usize) -> io::Result<Reservation> {
        let mapped_bytes = HUGE_PAGE + prefix_bytes + heap_bytes + table_bytes(heap_bytes);
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        // SAFETY: a new anonymous mapping, at an address that the system chooses, harms nothing.
        let mapping = unsafe { libc::mmap(ptr::null_mut(), mapped_bytes, access, flags, -1, 0) };
        if mapping == libc::MAP_FAILED {
            return Err(io::Error::last_os_error());
        }
        let base = mapping.map_addr(|start| start.next_multiple_of(HUGE_PAGE) + prefix_bytes);
        let (space, end) = (Space(base.cast()), heap_bytes / GRANULE);
        let reservation = Reservation { mapping, mapped_bytes, space, prefix_bytes, end };
        reservation.choose_page_sizes();
        Ok(reservation)
    }

    /// Huge pages save most page faults. Each part starts with small ones, so that a small program
    /// stays small.
    fn choose_page_sizes(&self) {
        #[cfg(target_os = "linux")]
        {
            let advise = |start: *mut libc::c_void, bytes: usize, advice| {
                // SAFETY: the advice changes no contents. If it is refused, only speed is lost.
                unsafe { libc::madvise(start, bytes, advice) };
            };
            advise(self.mapping, self.mapped_bytes, libc::MADV_NOHUGEPAGE);
            let heap_bytes = self.end * GRANULE;
            let table = heap_bytes + table_bytes(YOUNG_BYTES)..heap_bytes + table_bytes(heap_bytes);
            for part in [HUGE_PAGE..YOUNG_BYTES, YOUNG_BYTES + HUGE_PAGE..heap_bytes, table] {
                advise(
                    self.space.0.wrapping_byte_add(part.start).cast(),
                    part.len(),
                    libc::MADV_HUGEPAGE,
                );
            }
        }
    }

    pub fn table(&self) -> Table {
        Table(self.space.granule(self.end).cast())
    }

    /// Gives back the pages of a space's unused end, and those of their part of the mark table.
    /// Returns the granule from which the space is zero again.
    ///
    /// # Safety
    /// Nothing may be in use from `granules.start` to the end of that space.
    pub unsafe fn release(&self, granules: Range<usize>) -> usize {
        let bytes = whole_pages(granules.start * GRANULE..granules.end * GRANULE);
        // SAFETY: both spaces end at a page boundary, so the caller vouches for these pages.
        if bytes.is_empty() || !unsafe { self.discard(bytes.clone()) } {
            return granules.end;
        }
        if granules.start >= OLD_START {
            let entry = |granule| self.end * GRANULE + table_bytes(granule * GRANULE);
            // SAFETY: these entries describe only the unused granules.
            unsafe { self.discard(entry(granules.start)..entry(granules.end)) };
        }
        bytes.start / GRANULE
    }

    /// Makes unused pages, given by offsets from the base, zero and free. Says whether it did.
    unsafe fn discard(&self, bytes: Range<usize>) -> bool {
        let start = self.space.0.wrapping_byte_add(bytes.start).cast();
        // SAFETY: the pages are in the mapping, and unused.
        let done = unsafe { libc::madvise(start, bytes.len(), libc::MADV_DONTNEED) } == 0;
        // Other systems may keep the contents.
        done && cfg!(target_os = "linux")
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        // SAFETY: this is the whole mapping, and its owner is gone.
        unsafe { libc::munmap(self.mapping, self.mapped_bytes) };
    }
}

fn whole_pages(bytes: Range<usize>) -> Range<usize> {
    bytes.start.next_multiple_of(HUGE_PAGE)..bytes.end.next_multiple_of(HUGE_PAGE)
}

fn table_bytes(heap_bytes: usize) -> usize {
    let chunks = heap_bytes.div_ceil(GRANULE * CHUNK_GRANULES);
    (chunks * size_of::<Chunk>()).next_multiple_of(HUGE_PAGE)
}

fn address_space_limit() -> usize {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: the call writes only `limit`, and leaves it unlimited if it fails.
    unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) };
    limit.rlim_cur as usize
}

/// The bytes of memory that the machine, or the container, has.
pub fn physical_bytes() -> usize {
    // SAFETY: `sysconf` only reads.
    let query = |name| usize::try_from(unsafe { libc::sysconf(name) }).unwrap_or(usize::MAX);
    let machine = query(libc::_SC_PHYS_PAGES).saturating_mul(query(libc::_SC_PAGESIZE));
    ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"]
        .iter()
        .filter_map(|path| fs::read_to_string(path).ok()?.trim().parse().ok())
        .fold(machine, usize::min)
}
