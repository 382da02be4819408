//! One data file. Its buffer holds all of a private file, the part at hand of a file that is
//! read, or what is pending for one that is written.

use std::ops::Range;
use std::sync::Arc;

use super::outside::{Access, Outside};
use crate::error::Error;
use crate::format::{Sink, shown};
use crate::source::{EmittedRange, Place, SourceText};

const BUFFER_BYTES: usize = 1 << 16;

/// The most that a buffer holds, so that offsets in a private file fit an [`EmittedRange`].
const MOST_BYTES: usize = u32::MAX as usize;

pub(crate) struct DataFile {
    name: Box<[u8]>,
    pub(super) buffer: Vec<u8>,
    /// The index in `buffer` of the next byte to read.
    pub(super) position: usize,
    /// The length to which `buffer` may grow without more ado.
    room: usize,
    /// How many bytes came before the buffer's first: in the file, and on its line.
    pub(super) offset: u64,
    pub(super) first_column: u64,
    /// Whether the latest read found the end instead of data.
    pub(super) found_end: bool,
    pub(super) medium: Medium,
}

pub(super) enum Medium {
    Private {
        emitted: Vec<EmittedRange>,
        /// Whether it has been read or saved.
        used: bool,
    },
    Outside(Outside),
}

impl DataFile {
    pub(super) fn private(name: &[u8]) -> Self {
        Self::new(name, Medium::Private { emitted: Vec::new(), used: false })
    }

    pub(super) fn outside(name: &[u8], outside: Outside) -> Self {
        Self::new(name, Medium::Outside(outside))
    }

    pub(super) fn new(name: &[u8], medium: Medium) -> Self {
        Self {
            name: name.to_ascii_uppercase().into(),
            buffer: Vec::new(),
            position: 0,
            room: 0,
            offset: 0,
            first_column: 0,
            found_end: false,
            medium,
        }
    }

    #[inline]
    pub(super) fn name(&self) -> &[u8] {
        &self.name
    }

    /// A plain loop, since this precedes each transfer and names are too short for anything else.
    #[inline(always)]
    pub(super) fn is_named(&self, name: &[u8]) -> bool {
        if name.len() != self.name.len() {
            return false;
        }
        let mut at = 0;
        while at < name.len() && name[at].to_ascii_uppercase() == self.name[at] {
            at += 1;
        }
        at == name.len()
    }

    /// The name for a message, with the path if there is one.
    pub(super) fn title(&self) -> String {
        match &self.medium {
            Medium::Outside(outside) => outside.title(&self.name),
            Medium::Private { .. } => shown(&self.name),
        }
    }

    #[inline]
    pub(super) fn is_private(&self) -> bool {
        matches!(self.medium, Medium::Private { .. })
    }

    pub(super) fn is_empty_private(&self) -> bool {
        self.is_private() && self.buffer.is_empty()
    }

    pub(super) fn is_unread(&self) -> bool {
        matches!(self.medium, Medium::Private { used: false, .. })
    }

    /// Checks that the file can be used that way, and opens it if need be.
    pub(super) fn prepare(&mut self, access: Access) -> Result<(), Error> {
        match &mut self.medium {
            Medium::Private { used, .. } => *used |= access == Access::Read,
            Medium::Outside(outside) => outside.prepare(&self.name, access, self.offset)?,
        }
        Ok(())
    }

    /// After a failure, what was pending is given up, so that the error is reported once.
    pub(super) fn flush(&mut self) -> Result<(), Error> {
        match &mut self.medium {
            Medium::Outside(outside) if outside.is_written() && !self.buffer.is_empty() => {
                let written = outside.write(&self.name, &self.buffer);
                self.discard(self.buffer.len());
                written
            }
            _ => Ok(()),
        }
    }

    /// Reads more of a file that is not private, keeping what is unread. Gives false at the end.
    pub(super) fn fill(&mut self) -> Result<bool, Error> {
        // Nothing is dropped while there is room, so that a short stream can be read again.
        if self.buffer.len() >= BUFFER_BYTES {
            self.discard(self.position);
        }
        let length = self.buffer.len();
        self.reserve(BUFFER_BYTES as u64)?;
        let Medium::Outside(outside) = &mut self.medium else { return Ok(false) };
        self.buffer.resize(length + BUFFER_BYTES, 0);
        let count = outside.read(&self.name, &mut self.buffer[length..]);
        self.buffer.truncate(length + count.as_ref().map_or(0, |&count| count));
        Ok(count? > 0)
    }

    pub(super) fn rewind(&mut self) -> Result<(), Error> {
        if let Medium::Outside(outside) = &mut self.medium {
            if outside.is_written() {
                return self.flush();
            }
            if outside.rewind(&self.name, self.offset)? {
                self.buffer.clear();
            }
        }
        (self.position, self.offset, self.first_column, self.found_end) = (0, 0, 0, false);
        Ok(())
    }

    /// All of a file that is ready to read, whatever its read position.
    pub(super) fn contents(&mut self) -> Result<SourceText, Error> {
        let mut name = String::from_utf8_lossy(&self.name).into_owned();
        let (bytes, emitted) = match &mut self.medium {
            Medium::Private { emitted, .. } => (self.buffer.clone(), emitted.clone()),
            Medium::Outside(outside) => {
                name = outside.path().map_or(name, |path| path.display().to_string());
                (outside.read_all(&self.name, &mut self.buffer, self.offset)?, Vec::new())
            }
        };
        Ok(SourceText { name, bytes, first_line: 1, emitted })
    }

    /// Empties a file that is ready to write, if it is of a kind that can be emptied.
    pub(super) fn clear(&mut self) -> Result<(), Error> {
        self.flush()?;
        match &mut self.medium {
            Medium::Private { emitted, .. } => emitted.clear(),
            Medium::Outside(outside) => {
                if !outside.clear(&self.name)? {
                    return Ok(());
                }
            }
        }
        self.buffer.clear();
        (self.position, self.first_column, self.found_end) = (0, 0, false);
        Ok(())
    }

    pub(super) fn append(&mut self, text: &SourceText) -> Result<(), Error> {
        let start = self.buffer.len() as u32;
        self.write(&text.bytes)?;
        if let Medium::Private { emitted, .. } = &mut self.medium {
            emitted.extend(text.emitted.iter().map(|range| EmittedRange {
                start: start + range.start,
                end: start + range.end,
                by: range.by.clone(),
            }));
        }
        Ok(())
    }

    /// Notes that the emit line at `place` is the author of all that `write` adds.
    pub(crate) fn emit(
        &mut self,
        place: &Arc<Place>,
        write: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let start = self.buffer.len() as u32;
        write(self)?;
        if let Medium::Private { emitted, .. } = &mut self.medium {
            let end = self.buffer.len() as u32;
            match emitted.last_mut() {
                Some(last) if last.end == start && Arc::ptr_eq(&last.by, place) => last.end = end,
                _ => emitted.push(EmittedRange { start, end, by: Place::abridged(place) }),
            }
        }
        Ok(())
    }

    /// Writes a byte, if that takes nothing but storing it.
    #[inline(always)]
    pub(crate) fn put_at_once(&mut self, byte: u8) -> bool {
        let length = self.buffer.len();
        let fits = length < self.room && length != self.buffer.capacity();
        if fits {
            self.buffer.push(byte);
        }
        fits
    }

    /// Reads a byte, if one is in the buffer.
    #[inline(always)]
    pub(crate) fn byte_at_hand(&mut self) -> Option<u8> {
        let byte = *self.buffer.get(self.position)?;
        self.position += 1;
        self.found_end = false;
        Some(byte)
    }

    /// Reads a line, if it is in the buffer with its end and cannot have a byte-order mark.
    #[inline(always)]
    pub(crate) fn line_at_hand(&mut self) -> Option<Range<usize>> {
        let start = self.position;
        let rest = self.buffer.get(start..).filter(|_| start > 0)?;
        let length = find_line_end(rest)?;
        self.position += length + 1;
        self.found_end = false;
        Some(start..start + length - usize::from(rest[..length].last() == Some(&b'\r')))
    }

    /// How many bytes of its line precede the buffer's byte at `index`.
    pub(super) fn column_at(&self, index: usize) -> u64 {
        match memchr::memrchr(b'\n', &self.buffer[..index]) {
            Some(line_end) => (index - line_end - 1) as u64,
            None => self.first_column + index as u64,
        }
    }

    /// Drops the buffer's first bytes, which have been read or written.
    fn discard(&mut self, count: usize) {
        self.first_column = self.column_at(count);
        self.offset += count as u64;
        self.position = 0;
        self.buffer.drain(..count);
    }

    fn reserve(&mut self, count: u64) -> Result<(), Error> {
        let wanted = (self.buffer.len() as u64).saturating_add(count);
        if wanted > MOST_BYTES as u64 || self.buffer.try_reserve(count as usize).is_err() {
            let title = self.title();
            return Err(Error::new(format!("there is no room for {wanted} bytes of {title}")));
        }
        Ok(())
    }

    #[cold]
    fn write_without_room(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let Medium::Outside(outside) = &self.medium else {
            self.reserve(bytes.len() as u64)?;
            self.buffer.extend_from_slice(bytes);
            self.room = self.buffer.capacity().min(MOST_BYTES);
            return Ok(());
        };
        let by_line = outside.is_watched();
        self.room = if by_line { 0 } else { BUFFER_BYTES };
        for chunk in bytes.chunks(BUFFER_BYTES) {
            if self.buffer.len() + chunk.len() > BUFFER_BYTES {
                self.flush()?;
            }
            self.buffer.extend_from_slice(chunk);
        }
        if by_line && bytes.contains(&b'\n') { self.flush() } else { Ok(()) }
    }
}

/// Most lines of data are short, and end before a vector search would have begun.
#[inline(always)]
fn find_line_end(bytes: &[u8]) -> Option<usize> {
    const ONES: u128 = u128::MAX / 0xFF;
    if let Some(first) = bytes.first_chunk() {
        let differences = u128::from_le_bytes(*first) ^ (ONES * u128::from(b'\n'));
        // The lowest byte that is zero is the lowest that gains its top bit by borrowing.
        let zeros = differences.wrapping_sub(ONES) & !differences & ONES << 7;
        if zeros != 0 {
            return Some(zeros.trailing_zeros() as usize / 8);
        }
    }
    memchr::memchr(b'\n', bytes)
}

impl Sink for DataFile {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        match bytes {
            _ if self.buffer.len() + bytes.len() > self.room => {
                return self.write_without_room(bytes);
            }
            &[byte] => self.buffer.push(byte),
            _ => self.buffer.extend_from_slice(bytes),
        }
        Ok(())
    }

    fn repeat(&mut self, byte: u8, mut count: u64) -> Result<(), Error> {
        if self.is_private() {
            self.reserve(count)?;
        }
        let chunk = [byte; 64];
        while count > 0 {
            let length = count.min(chunk.len() as u64);
            self.write(&chunk[..length as usize])?;
            count -= length;
        }
        Ok(())
    }

    fn column(&self) -> u64 {
        self.column_at(self.buffer.len())
    }
}
