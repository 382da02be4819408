//! Reading, with as much lookahead as a line needs. Lines end with LF or CRLF.

use std::ops::Range;

use super::{Catalog, DataFile};
use crate::error::Error;

const BYTE_ORDER_MARK: [u8; 3] = [0xEF, 0xBB, 0xBF];

/// The catalog's file that is ready to read.
pub(crate) struct Input<'a> {
    catalog: &'a mut Catalog,
    /// A terminal tells of its end only once, so one transfer must not ask again.
    exhausted: bool,
}

impl Catalog {
    /// Bytes that the latest [`Input`] took last.
    #[inline]
    pub(crate) fn just_read(&self, range: Range<usize>) -> &[u8] {
        &self.files[self.reading].buffer[range]
    }
}

impl<'a> Input<'a> {
    #[inline]
    pub(super) fn new(catalog: &'a mut Catalog) -> Self {
        Self { catalog, exhausted: false }
    }

    pub fn title(&self) -> String {
        self.file().title()
    }

    /// The bytes at hand, which may not be all that are left.
    #[inline(always)]
    pub fn unread(&self) -> &[u8] {
        let file = self.file();
        &file.buffer[file.position..]
    }

    /// Passes bytes that are at hand.
    #[inline(always)]
    pub fn take(&mut self, length: usize) -> &[u8] {
        let file = self.file_mut();
        file.position += length;
        &file.buffer[file.position - length..file.position]
    }

    /// The byte that follows the next `distance`.
    #[inline(always)]
    pub fn peek(&mut self, distance: usize) -> Result<Option<u8>, Error> {
        loop {
            let byte = self.unread().get(distance).copied();
            if byte.is_some() || !self.fill()? {
                return Ok(byte);
            }
        }
    }

    /// Whether nothing is left, which `FILESTAT` will then tell.
    #[inline]
    pub fn note_end(&mut self) -> Result<bool, Error> {
        let found_end = self.peek(0)?.is_none();
        self.file_mut().found_end = found_end;
        Ok(found_end)
    }

    #[inline]
    pub fn byte(&mut self) -> Result<Option<u8>, Error> {
        self.note_end()?;
        Ok(self.file_mut().byte_at_hand())
    }

    /// Fills `target`, or gives false at the end of the file.
    pub fn bytes(&mut self, target: &mut [u8]) -> Result<bool, Error> {
        if !target.is_empty() && self.note_end()? {
            return Ok(false);
        }
        let mut done = 0;
        while done < target.len() {
            if self.peek(0)?.is_none() {
                let (title, wanted) = (self.title(), target.len());
                return Err(Error::new(format!(
                    "malformed data in {title}: it ends after {done} of an item's {wanted} bytes"
                )));
            }
            let count = self.unread().len().min(target.len() - done);
            target[done..done + count].copy_from_slice(self.take(count));
            done += count;
        }
        Ok(true)
    }

    /// Passes bytes that are at hand, and tells where [`Catalog::just_read`] will find them.
    #[inline]
    pub fn take_range(&mut self, length: usize) -> Range<usize> {
        self.take(length);
        self.file().position - length..self.file().position
    }

    /// The range of the next line, without its end.
    pub fn line(&mut self) -> Result<Option<Range<usize>>, Error> {
        self.skip_byte_order_mark()?;
        if self.note_end()? {
            return Ok(None);
        }
        let length = self.length_before(|rest| memchr::memchr(b'\n', rest))?;
        let start = self.file().position;
        let ([line @ .., b'\r', b'\n'] | [line @ .., b'\n'] | line) =
            self.take(self.unread().len().min(length + 1));
        Ok(Some(start..start + line.len()))
    }

    /// How many bytes, up to `most`, come before the line's end. They are then at hand.
    pub fn line_length(&mut self, most: u64) -> Result<usize, Error> {
        let mut left = most as usize;
        let length = self.length_before(|rest| {
            let searched = &rest[..rest.len().min(left)];
            left -= searched.len();
            memchr::memchr(b'\n', searched).or((left == 0).then_some(searched.len()))
        })?;
        let ends_in_return = self.unread()[..length].ends_with(b"\r");
        Ok(length - usize::from(ends_in_return && self.peek(length)? == Some(b'\n')))
    }

    /// How many bytes come before the place that `find` gives, or before the end of the file.
    /// It is shown the bytes piece by piece, and they are then at hand.
    #[inline]
    pub fn length_before(
        &mut self,
        mut find: impl FnMut(&[u8]) -> Option<usize>,
    ) -> Result<usize, Error> {
        let mut searched = 0;
        loop {
            if let Some(at) = find(&self.unread()[searched..]) {
                return Ok(searched + at);
            }
            searched = self.unread().len();
            if !self.fill()? {
                return Ok(searched);
            }
        }
    }

    #[inline]
    pub fn skip_while(&mut self, skips: impl Fn(u8) -> bool) -> Result<(), Error> {
        loop {
            let stop = self.unread().iter().position(|&byte| !skips(byte));
            self.take(stop.unwrap_or(self.unread().len()));
            if stop.is_some() || !self.fill()? {
                return Ok(());
            }
        }
    }

    /// Passes a byte-order mark at the very start of a file that is not private.
    #[inline(always)]
    pub fn skip_byte_order_mark(&mut self) -> Result<(), Error> {
        let file = self.file();
        let at_start = file.position == 0 && file.offset == 0 && !file.is_private();
        if at_start { self.skip_prefix(&BYTE_ORDER_MARK) } else { Ok(()) }
    }

    /// Looks no further than the first difference, since a terminal would wait for more.
    #[cold]
    fn skip_prefix(&mut self, prefix: &[u8]) -> Result<(), Error> {
        for (distance, &byte) in prefix.iter().enumerate() {
            if self.peek(distance)? != Some(byte) {
                return Ok(());
            }
        }
        self.take(prefix.len());
        Ok(())
    }

    /// How many bytes of the line have been read. A byte-order mark is no part of it.
    pub fn column(&self) -> u64 {
        let file = self.file();
        let column = file.column_at(file.position);
        let marked = file.offset == 0
            && column == file.position as u64
            && !file.is_private()
            && file.buffer[..file.position].starts_with(&BYTE_ORDER_MARK);
        if marked { column - BYTE_ORDER_MARK.len() as u64 } else { column }
    }

    /// Brings more bytes to hand, or gives false.
    #[cold]
    fn fill(&mut self) -> Result<bool, Error> {
        if self.exhausted || self.file().is_private() {
            return Ok(false);
        }
        self.catalog.flush()?;
        self.exhausted = !self.file_mut().fill()?;
        Ok(!self.exhausted)
    }

    #[inline(always)]
    fn file(&self) -> &DataFile {
        &self.catalog.files[self.catalog.reading]
    }

    #[inline(always)]
    fn file_mut(&mut self) -> &mut DataFile {
        &mut self.catalog.files[self.catalog.reading]
    }
}
