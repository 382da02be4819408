//! A unit's variables while they are away from its home. Large ones change places with the home's
//! by having their pages remapped, in a time that hardly depends on their size.

use std::ptr::null_mut;

use crate::machine::{PAGE, copy_over_zeros, reinterpret, zeroed};

/// Below this, comparing the bytes is quicker than two system calls.
const LEAST_REMAPPED: usize = 512 << 10;

/// What one page table maps. Between addresses that agree modulo this, whole tables are moved.
const TABLE_SPAN: usize = 2 << 20;

pub struct Parked {
    storage: Storage,
    length: usize,
}

enum Storage {
    Small(Vec<i64>),
    /// The `spare` takes the home's pages. It is lost if the kernel refuses to remap them.
    Large {
        variables: Region,
        spare: Option<Region>,
    },
}

/// Private anonymous memory of its own, which lies within page tables as a home does.
struct Region {
    mapping: *mut u8,
    lead: usize,
    length: usize,
}

impl Parked {
    /// A copy of the variables in a home, or of parked ones, if there is memory for it.
    pub fn copy_of(bytes: &mut [u8]) -> Option<Self> {
        let storage = match bytes.len() {
            ..LEAST_REMAPPED => Storage::Small(zeroed(bytes.len().div_ceil(8))?),
            _ => Storage::Large { variables: Region::like(bytes)?, spare: Region::like(bytes) },
        };
        let mut copy = Self { storage, length: bytes.len() };
        copy_over_zeros(copy.bytes(), bytes);
        Some(copy)
    }

    pub fn bytes(&mut self) -> &mut [u8] {
        match &mut self.storage {
            Storage::Small(words) => &mut reinterpret(words)[..self.length],
            Storage::Large { variables, .. } => variables.bytes(),
        }
    }

    /// Swaps the contents with those of the unit's home.
    pub fn exchange(&mut self, home: &mut [u8]) {
        if let Storage::Large { variables, spare } = &mut self.storage
            && let Some(mut vacant) = spare.take()
        {
            let [head, pages, tail] = split_at_pages(home);
            let [own_head, own_pages, own_tail] = split_at_pages(variables.bytes());
            let [new_head, new_pages, new_tail] = split_at_pages(vacant.bytes());
            if remap(pages, new_pages) {
                if !remap(own_pages, pages) {
                    pages.copy_from_slice(own_pages);
                }
                for (home, own, new) in [(head, own_head, new_head), (tail, own_tail, new_tail)] {
                    new.copy_from_slice(home);
                    home.copy_from_slice(own);
                }
                *spare = Some(std::mem::replace(variables, vacant));
                return;
            }
            // A refusal may leave a hole in the target, whose addresses are then not ours to unmap.
            std::mem::forget(vacant);
        }
        // Comparing first leaves alone the pages that neither has touched.
        for (own, home) in self.bytes().chunks_mut(PAGE).zip(home.chunks_mut(PAGE)) {
            if own != home {
                own.swap_with_slice(home);
            }
        }
    }
}

/// The whole pages, between what lies before and after them.
fn split_at_pages(bytes: &mut [u8]) -> [&mut [u8]; 3] {
    let (head, rest) = bytes.split_at_mut(bytes.as_ptr().align_offset(PAGE));
    let (pages, tail) = rest.split_at_mut(rest.len() / PAGE * PAGE);
    [head, pages, tail]
}

/// Moves whole pages of private anonymous memory, leaving zeros, if the kernel can.
fn remap(from: &mut [u8], to: &mut [u8]) -> bool {
    assert_eq!(from.len(), to.len(), "both hold one unit's variables");
    let flags = libc::MREMAP_MAYMOVE | libc::MREMAP_FIXED | libc::MREMAP_DONTUNMAP;
    // SAFETY: both ranges are borrowed exclusively, and both stay mapped as they were. The kernel
    // can refuse only the source after it has unmapped the target; a region's pages are always one
    // mapping, which it takes, and `exchange` gives up the target if it refuses a home's.
    let moved = unsafe {
        libc::mremap(from.as_mut_ptr().cast(), from.len(), to.len(), flags, to.as_mut_ptr())
    };
    moved != libc::MAP_FAILED
}

impl Region {
    fn like(model: &[u8]) -> Option<Self> {
        let (length, protection) = (model.len(), libc::PROT_READ | libc::PROT_WRITE);
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        // SAFETY: a mapping at an address of the kernel's choice disturbs no other.
        let mapping =
            unsafe { libc::mmap(null_mut(), length + TABLE_SPAN, protection, flags, -1, 0) };
        if mapping == libc::MAP_FAILED {
            return None;
        }
        // SAFETY: the advice changes no contents. It keeps a sparse array as small as in its home.
        unsafe { libc::madvise(mapping, length + TABLE_SPAN, libc::MADV_NOHUGEPAGE) };
        let lead = model.as_ptr().addr().wrapping_sub(mapping.addr()) % TABLE_SPAN;
        Some(Self { mapping: mapping.cast(), lead, length })
    }

    fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: the range is within the mapping, which is this region's own.
        unsafe { std::slice::from_raw_parts_mut(self.mapping.add(self.lead), self.length) }
    }
}

impl Drop for Region {
    fn drop(&mut self) {
        // SAFETY: the pages are this region's own, and no borrow of them outlasts it.
        unsafe { libc::munmap(self.mapping.cast(), self.length + TABLE_SPAN) };
    }
}
