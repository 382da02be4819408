//! Large stretches of memory, handled so that pages which nothing needs are never touched.

use std::alloc::{Layout, alloc_zeroed};
use std::ffi::c_int;
use std::fs::File;
use std::io::{self, Read, Write};
use std::ops::Deref;
use std::os::fd::AsRawFd;
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::ptr::null_mut;

use crate::memory::Reference;

pub const PAGE: usize = 4096;

/// Pages of the operating system, which go back to it when this is dropped.
pub(super) struct Mapping {
    pub start: *mut u8,
    pub length: usize,
}

impl Mapping {
    pub fn new(length: usize, protection: c_int, flags: c_int, file: c_int) -> io::Result<Self> {
        // SAFETY: a mapping at an address of the kernel's choice disturbs no other.
        Self::adopt(unsafe { libc::mmap(null_mut(), length, protection, flags, file, 0) }, length)
    }

    /// A second address for the pages of a shared mapping.
    pub fn alias(&self) -> io::Result<Self> {
        // SAFETY: with an old size of 0 this leaves the first mapping as it is.
        let start =
            unsafe { libc::mremap(self.start.cast(), 0, self.length, libc::MREMAP_MAYMOVE) };
        Self::adopt(start, self.length)
    }

    fn adopt(start: *mut libc::c_void, length: usize) -> io::Result<Self> {
        if start == libc::MAP_FAILED {
            return Err(io::Error::last_os_error());
        }
        Ok(Self { start: start.cast(), length })
    }

    /// Changes what may be done with the first `length` bytes, which nothing borrows yet.
    pub fn protect(&mut self, length: usize, protection: c_int) -> io::Result<()> {
        // SAFETY: the pages are this mapping's own.
        match unsafe { libc::mprotect(self.start.cast(), length.min(self.length), protection) } {
            0 => Ok(()),
            _ => Err(io::Error::last_os_error()),
        }
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: the pages are this mapping's own, and no borrow of them outlasts it.
        unsafe { libc::munmap(self.start.cast(), self.length) };
    }
}

/// The bytes of a file, mapped if that is possible, since an image may be as large as a heap.
pub struct FileContents(Result<Mapping, Vec<u8>>);

impl FileContents {
    pub fn open(path: &Path) -> io::Result<Self> {
        let mut file = File::open(path)?;
        let length = file.metadata()?.len() as usize;
        if let Ok(mapping) =
            Mapping::new(length, libc::PROT_READ, libc::MAP_PRIVATE, file.as_raw_fd())
        {
            return Ok(Self(Ok(mapping)));
        }
        // A pipe or a device may never end, so read on only if it starts as an image does.
        let mut bytes = Vec::new();
        (&file).take(crate::image::MAGIC.len() as u64).read_to_end(&mut bytes)?;
        if bytes == crate::image::MAGIC {
            file.read_to_end(&mut bytes)?;
        }
        Ok(Self(Err(bytes)))
    }
}

impl Deref for FileContents {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match &self.0 {
            // SAFETY: the pages are readable, and images are replaced, never changed in place.
            Ok(mapping) => unsafe { std::slice::from_raw_parts(mapping.start, mapping.length) },
            Err(bytes) => bytes,
        }
    }
}

/// Zeroes part of a private anonymous mapping, giving its pages back if they are many.
pub fn clear(bytes: &mut [u8]) {
    if bytes.len() < 16 * PAGE {
        return bytes.fill(0);
    }
    let (head, rest) = bytes.split_at_mut(bytes.as_ptr().align_offset(PAGE));
    let (pages, tail) = rest.split_at_mut(rest.len() / PAGE * PAGE);
    head.fill(0);
    tail.fill(0);
    // SAFETY: the pages are borrowed exclusively, and read as zeros afterwards.
    if unsafe { libc::madvise(pages.as_mut_ptr().cast(), pages.len(), libc::MADV_DONTNEED) } != 0 {
        pages.fill(0);
    }
}

/// The pieces of private anonymous memory that are not all zeros, each after its offset. Their
/// `length` divides a page.
pub fn nonzero_pieces(bytes: &[u8], length: usize) -> impl Iterator<Item = (usize, &[u8])> {
    let (lead, touched) = (bytes.as_ptr() as usize % PAGE, touched_pages(bytes));
    let was_touched =
        move |at: usize| touched.as_ref().is_none_or(|pages| pages[(lead + at) / PAGE]);
    (0..).step_by(length).zip(bytes.chunks(length)).filter(move |&(offset, piece)| {
        (was_touched(offset) || was_touched(offset + piece.len() - 1))
            && *piece != [0; PAGE][..piece.len()]
    })
}

/// Copies to the start of memory that is all zeros, leaving alone the pages that stay so.
pub fn copy_over_zeros<A: Plain, B: Plain>(target: &mut [A], source: &mut [B]) {
    let target: &mut [u8] = reinterpret(target);
    for (offset, piece) in nonzero_pieces(reinterpret(source), PAGE) {
        target[offset..][..piece.len()].copy_from_slice(piece);
    }
}

/// Which of the pages are in memory or in swap, if they are many and the kernel will tell. Reading
/// one of the others would cost a page fault, and find zeros.
fn touched_pages(bytes: &[u8]) -> Option<Vec<bool>> {
    const PRESENT_OR_SWAPPED: u64 = 3 << 62;
    if bytes.len() < 256 * PAGE {
        return None;
    }
    let start = bytes.as_ptr() as usize;
    let pages = start / PAGE..(start + bytes.len()).div_ceil(PAGE);
    let mut entries = vec![0; 8 * pages.len()];
    let map = File::open("/proc/self/pagemap").ok()?;
    map.read_exact_at(&mut entries, 8 * pages.start as u64).ok()?;
    // A sandbox may answer with zeros. It does not if it knows of the page just written.
    let mut probe = [0; 8];
    map.read_exact_at(&mut probe, 8 * (entries.as_ptr() as usize / PAGE) as u64).ok()?;
    let touched = |entry: &[u8; 8]| u64::from_ne_bytes(*entry) & PRESENT_OR_SWAPPED != 0;
    touched(&probe).then(|| entries.as_chunks().0.iter().map(touched).collect())
}

/// Has the disk start on each part of a file while the next is written, so that a sync ends sooner.
pub struct WriteBehind<'a>(pub &'a File);

impl Write for WriteBehind<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const PART: usize = 8 << 20;
        let written = self.0.write(&bytes[..bytes.len().min(PART)])?;
        if written == PART {
            // SAFETY: this is only advice, and touches no memory.
            unsafe { libc::sync_file_range(self.0.as_raw_fd(), 0, 0, libc::SYNC_FILE_RANGE_WRITE) };
        }
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The types, none of them empty, for which every pattern of bits is a value.
pub trait Plain: Copy {}
impl Plain for u8 {}
impl Plain for i64 {}
impl Plain for Reference {}

/// The same memory as values of another type, for which it must be aligned.
#[inline]
pub fn reinterpret<A: Plain, B: Plain>(values: &mut [A]) -> &mut [B] {
    // SAFETY: any bits are values of both types.
    let (head, aligned, tail) = unsafe { values.align_to_mut() };
    assert!(head.is_empty() && tail.is_empty(), "the memory is aligned");
    aligned
}

/// Like `vec![0; length]`, but running out of memory is no reason to abort.
pub fn zeroed<T: Plain>(length: usize) -> Option<Vec<T>> {
    if length == 0 {
        return Some(Vec::new());
    }
    let layout = Layout::array::<T>(length).ok()?;
    // SAFETY: the layout is not empty and is that of the vector, whose elements may be zeros.
    unsafe {
        let start = alloc_zeroed(layout).cast::<T>();
        (!start.is_null()).then(|| Vec::from_raw_parts(start, length, length))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn written_bytes_are_found_among_untouched_pages() {
        let mut memory: Vec<u8> = zeroed(10_000 * PAGE).unwrap();
        let bytes = &mut memory[100..];
        let page_starts = bytes.as_ptr().align_offset(PAGE);
        let written = [0, page_starts + 50 * PAGE, page_starts + 70 * PAGE - 1, bytes.len() - 1];
        written.iter().for_each(|&at| bytes[at] = 1);
        let found: Vec<_> = nonzero_pieces(bytes, 256).map(|(offset, _)| offset).collect();
        assert_eq!(found, written.map(|at| at / 256 * 256));
    }
}
