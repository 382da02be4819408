//! The catalog of data files: the standard ones, private ones, and those of the operating system.
//!
//! Names ignore case. Overlays share the name space but are kept by the system, which checks a
//! name against them before it has the catalog create a file.
//!
//! At most one of `OUTPUT` and `ERROR` has bytes pending, so they appear in the order written.
//! Every file is flushed before the operating system is asked for input.

mod file;
mod input;
mod outside;
mod saved;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

pub(crate) use self::file::DataFile;
pub(crate) use self::input::Input;
pub(crate) use self::outside::Access;
use self::outside::Outside;
pub use self::saved::{SavedCatalog, SavedFile, SavedMedium};
use crate::abi::StandardFile;
use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::format::shown;
use crate::source::SourceText;

/// The names of the first files, in the order of [`StandardFile`].
const STANDARD_NAMES: [&[u8]; 3] = [b"INPUT", b"OUTPUT", b"ERROR"];
const OUTPUT: usize = StandardFile::Output as usize;
const ERROR: usize = StandardFile::Error as usize;

/// In place of an index: a selected name that is still to be looked up, and no file at all.
const UNRESOLVED: usize = usize::MAX;
const NO_FILE: usize = usize::MAX - 1;

pub struct Catalog {
    files: Vec<DataFile>,
    /// The index of each file, by its name in upper case.
    indices: FxHashMap<Vec<u8>, usize>,
    /// The command line's `NAME=PATH`s.
    bindings: FxHashMap<Vec<u8>, PathBuf>,
    /// The standard streams, while their names stand for other files.
    displaced: [Option<DataFile>; 3],
    /// The file of the next transfer. If that is [`UNRESOLVED`], its name is in `sought`.
    selected: usize,
    sought: Vec<u8>,
    /// The files last made ready to read and to write. Transfers with them need no checks.
    reading: usize,
    writing: usize,
}

impl Default for Catalog {
    fn default() -> Self {
        let streams = [StandardFile::Input, StandardFile::Output, StandardFile::Error];
        let open = |stream| DataFile::outside(STANDARD_NAMES[stream as usize], Outside::of(stream));
        Self {
            files: streams.map(open).into(),
            indices: STANDARD_NAMES.iter().map(|name| name.to_vec()).zip(0..).collect(),
            bindings: FxHashMap::default(),
            displaced: Default::default(),
            selected: OUTPUT,
            sought: Vec::new(),
            reading: NO_FILE,
            writing: NO_FILE,
        }
    }
}

impl Catalog {
    /// `NAME=PATH`. The file is opened at its first use.
    pub fn bind(&mut self, name: &[u8], path: PathBuf) {
        self.insert(DataFile::outside(name, Outside::at(path.clone(), None)));
        self.bindings.insert(name.to_ascii_uppercase(), path);
    }

    pub fn contains(&self, name: &[u8]) -> bool {
        self.index(name).is_some()
    }

    /// In upper case, and in no particular order.
    pub fn names(&self) -> impl Iterator<Item = &[u8]> {
        self.files.iter().map(DataFile::name)
    }

    /// Whether the name is that of a private file which holds nothing.
    pub fn is_empty_private(&self, name: &[u8]) -> bool {
        self.index(name).is_some_and(|index| self.files[index].is_empty_private())
    }

    /// Writes out all that is pending, in every file even if one fails.
    pub fn flush(&mut self) -> Result<(), Error> {
        let errors = self.files.iter_mut().filter_map(|file| file.flush().err());
        // A closed pipe, which has no message, must not hide a full disk.
        errors.min_by_key(|error| error.message().is_none()).map_or(Ok(()), Err)
    }

    /// `REQUEST`. If it fails, the name keeps its meaning.
    pub(crate) fn request(
        &mut self,
        name: &[u8],
        path: &Path,
        access: Access,
    ) -> Result<(), Error> {
        // What is pending may be meant for this very file.
        self.flush()?;
        let path = self.bindings.get(&name.to_ascii_uppercase()).map_or(path, PathBuf::as_path);
        let mut file = DataFile::outside(name, Outside::at(path.to_owned(), Some(access)));
        file.prepare(access)?;
        self.insert(file);
        Ok(())
    }

    /// `DROP`. A standard name goes back to its stream.
    pub fn remove(&mut self, name: &[u8]) -> Result<(), Error> {
        let Some(index) = self.index(name) else { return Ok(()) };
        let flushed = self.files[index].flush();
        self.forget_indices();
        if let Some(displaced) = self.displaced.get_mut(index) {
            if let Some(stream) = displaced.take() {
                self.files[index] = stream;
            }
        } else {
            self.indices.remove(self.files.swap_remove(index).name());
            if let Some(moved) = self.files.get(index) {
                self.indices.insert(moved.name().to_vec(), index);
            }
        }
        flushed
    }

    pub(crate) fn rewind(&mut self, name: &[u8]) -> Result<(), Error> {
        let index = self.known(name)?;
        self.files[index].rewind()
    }

    /// `FILESTAT(F, END)`.
    #[inline]
    pub(crate) fn found_end(&self, name: &[u8]) -> Result<bool, Error> {
        Ok(self.files[self.known(name)?].found_end)
    }

    /// `COPY`. A stream, or a file that was requested to be added to, keeps what it had.
    pub fn copy(&mut self, from: &[u8], to: &[u8]) -> Result<(), Error> {
        if !from.eq_ignore_ascii_case(to) {
            let contents = self.whole(from)?.contents()?;
            let target = self.output_named(to)?;
            target.clear()?;
            target.append(&contents)?;
        }
        self.rewind(from)
    }

    /// `APPEND`. The read positions stay.
    pub(crate) fn append(&mut self, from: &[u8], to: &[u8]) -> Result<(), Error> {
        let contents = self.whole(from)?.contents()?;
        self.output_named(to)?.append(&contents)
    }

    /// All that a file holds, for `COMPILE` and `SOURCE`. Unless it is private, `decode` is applied.
    pub fn source_text(
        &mut self,
        name: &[u8],
        decode: impl FnOnce(Vec<u8>) -> Vec<u8>,
    ) -> Result<SourceText, Error> {
        let file = self.whole(name)?;
        let mut text = file.contents()?;
        if !file.is_private() {
            text.bytes = decode(text.bytes);
        }
        Ok(text)
    }

    /// A warning for each private file that was written but never read or saved.
    pub fn unread_warnings(&self) -> Vec<Diagnostic> {
        let unread = self.files.iter().filter(|file| file.is_unread());
        let warning = |file: &DataFile| {
            let message = format!("the private file {} was written but never read", file.title());
            Diagnostic::warning(message).hint(
                "a string straight after `PUT` names a file; to print it, put a comma before it",
            )
        };
        unread.map(warning).collect()
    }

    #[inline]
    pub(crate) fn select_standard(&mut self, index: usize) {
        self.selected = index;
    }

    #[inline(always)]
    pub(crate) fn select(&mut self, name: &[u8]) {
        match self.recent(name) {
            Some(index) => self.selected = index,
            None => self.select_another(name),
        }
    }

    #[inline(never)]
    fn select_another(&mut self, name: &[u8]) {
        self.selected = self.look_up(name).unwrap_or_else(|| {
            name.clone_into(&mut self.sought);
            UNRESOLVED
        });
    }

    /// The selected name, if no file was found for it.
    #[inline]
    pub(crate) fn unresolved(&self) -> Option<&[u8]> {
        (self.selected == UNRESOLVED).then_some(&self.sought)
    }

    /// The selected file, ready to write. An unknown name becomes a private file.
    #[inline]
    pub(crate) fn output(&mut self) -> Result<&mut DataFile, Error> {
        if self.selected != self.writing {
            self.prepare_selected(Access::Write)?;
        }
        Ok(&mut self.files[self.writing])
    }

    /// The same for a file that is not selected.
    pub(crate) fn output_named(&mut self, name: &[u8]) -> Result<&mut DataFile, Error> {
        let index = self.index_or_create(name);
        self.prepare_writing(index)?;
        Ok(&mut self.files[index])
    }

    /// The selected file, ready to read.
    #[inline]
    pub(crate) fn input(&mut self) -> Result<Input<'_>, Error> {
        if self.selected != self.reading {
            self.prepare_selected(Access::Read)?;
        }
        Ok(Input::new(self))
    }

    /// The selected file, if it is ready to write as things are.
    #[inline(always)]
    pub(crate) fn ready_output(&mut self) -> Option<&mut DataFile> {
        self.files.get_mut(self.writing).filter(|_| self.selected == self.writing)
    }

    /// The selected file, if it is ready to read as things are.
    #[inline(always)]
    pub(crate) fn ready_input(&mut self) -> Option<&mut DataFile> {
        self.files.get_mut(self.reading).filter(|_| self.selected == self.reading)
    }

    #[cold]
    fn prepare_selected(&mut self, access: Access) -> Result<(), Error> {
        if let Some(name) = self.unresolved().map(<[u8]>::to_vec) {
            self.selected = if access == Access::Read {
                self.known(&name)?
            } else {
                self.index_or_create(&name)
            };
        }
        if access != Access::Read {
            return self.prepare_writing(self.selected);
        }
        self.files[self.selected].prepare(access)?;
        self.reading = self.selected;
        Ok(())
    }

    fn prepare_writing(&mut self, index: usize) -> Result<(), Error> {
        match index {
            OUTPUT => self.files[ERROR].flush()?,
            ERROR => self.files[OUTPUT].flush()?,
            _ => {}
        }
        self.files[index].prepare(Access::Write)?;
        self.writing = index;
        Ok(())
    }

    /// A file that is about to be read as a whole.
    fn whole(&mut self, name: &[u8]) -> Result<&mut DataFile, Error> {
        let index = self.known(name)?;
        if !self.files[index].is_private() {
            self.flush()?;
        }
        self.files[index].prepare(Access::Read)?;
        Ok(&mut self.files[index])
    }

    #[inline]
    fn index(&self, name: &[u8]) -> Option<usize> {
        self.recent(name).or_else(|| self.look_up(name))
    }

    /// A loop seldom uses more than one file each way, so those two are tried first.
    #[inline(always)]
    fn recent(&self, name: &[u8]) -> Option<usize> {
        match (self.files.get(self.reading), self.files.get(self.writing)) {
            (Some(file), _) if file.is_named(name) => Some(self.reading),
            (_, Some(file)) if file.is_named(name) => Some(self.writing),
            _ => None,
        }
    }

    fn look_up(&self, name: &[u8]) -> Option<usize> {
        let mut room = [0; 32];
        let Some(upper) = room.get_mut(..name.len()) else {
            return self.indices.get(&name.to_ascii_uppercase()).copied();
        };
        upper.copy_from_slice(name);
        upper.make_ascii_uppercase();
        self.indices.get(&*upper).copied()
    }

    #[inline]
    fn known(&self, name: &[u8]) -> Result<usize, Error> {
        self.index(name).ok_or_else(|| unknown(name))
    }

    fn index_or_create(&mut self, name: &[u8]) -> usize {
        self.index(name).unwrap_or_else(|| self.insert(DataFile::private(name)))
    }

    /// Adds a file, in place of any other of its name, which the caller has flushed.
    fn insert(&mut self, file: DataFile) -> usize {
        let index = *self.indices.entry(file.name().to_vec()).or_insert(self.files.len());
        if index == self.files.len() {
            self.files.push(file);
            return index;
        }
        self.forget_indices();
        let old = std::mem::replace(&mut self.files[index], file);
        if let Some(displaced) = self.displaced.get_mut(index) {
            displaced.get_or_insert(old);
        }
        index
    }

    /// Must precede any change of the file that an index stands for.
    fn forget_indices(&mut self) {
        if let Some(file) = self.files.get(self.selected) {
            file.name().clone_into(&mut self.sought);
        }
        (self.selected, self.reading, self.writing) = (UNRESOLVED, NO_FILE, NO_FILE);
    }
}

#[cold]
fn unknown(name: &[u8]) -> Error {
    Error::new(format!("there is no file named {}", shown(&name.to_ascii_uppercase())))
        .hint("a name becomes known when it is written to, by `REQUEST`, or by NAME=PATH on the command line")
}

/// The operating system's words for a failure, without its number, to follow a colon.
pub fn describe(error: &std::io::Error) -> String {
    let mut text = error.to_string();
    text.truncate(text.find(" (os error").unwrap_or(text.len()));
    if let Some(first) = text.get_mut(..1) {
        first.make_ascii_lowercase();
    }
    text
}
