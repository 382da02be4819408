//! The running system: its memory, files and overlays.

use std::rc::Rc;
use std::sync::Arc;

use crate::error::Error;
use crate::files::Catalog;
use crate::memory::{Memory, Reference};
use crate::source::Place;
use crate::unit::Template;

pub struct System {
    pub(crate) memory: Memory,
    pub(crate) catalog: Catalog,
    pub(crate) arguments: Vec<Vec<u8>>,
    /// What `ERRORTEXT()` gives.
    pub(crate) error_text: String,
    emit_target: Rc<[u8]>,
    emit_line: Rc<EmitLine>,
}

/// An emit line of a loaded unit.
pub struct EmitLine {
    pub template: Template,
    pub place: Arc<Place>,
}

impl System {
    /// Whether the name, in any case, is an overlay's. Overlays are not in the `catalog` field.
    pub fn is_overlay(&self, _name: &[u8]) -> bool {
        false
    }

    /// The file that the executing overlay last named by `EMITTO`, in upper case.
    pub fn emit_target(&self) -> Rc<[u8]> {
        self.emit_target.clone()
    }

    /// The line that the current call of `emit` is to write.
    pub fn emit_line(&mut self) -> Rc<EmitLine> {
        self.emit_line.clone()
    }

    /// The result of a call that is `lenient` if that operand is not 0.
    pub fn leniently(&mut self, lenient: i64, outcome: Result<(), Error>) -> Result<bool, Error> {
        let Err(error) = outcome else { return Ok(true) };
        match error.message() {
            Some(message) if lenient != 0 => {
                self.error_text = message.to_owned();
                Ok(false)
            }
            _ => Err(error),
        }
    }

    /// A long string, all of whose bytes the caller must write. `keep` survives, and is updated:
    /// `system.allocate_string(n, [&mut text.owner, &mut item])`.
    pub fn allocate_string<const N: usize>(
        &mut self,
        _length: u64,
        _keep: [&mut Reference; N],
    ) -> Result<Reference, Error> {
        Err(Error::new("the heap is exhausted"))
    }

    /// A long bitstring of zeros.
    pub fn allocate_bits<const N: usize>(
        &mut self,
        _length: u64,
        _keep: [&mut Reference; N],
    ) -> Result<Reference, Error> {
        Err(Error::new("the heap is exhausted"))
    }

    /// A block of zeros and NULLs.
    pub fn allocate_block<const N: usize>(
        &mut self,
        _initial_bytes: u64,
        _terminal_words: u64,
        _keep: [&mut Reference; N],
    ) -> Result<Reference, Error> {
        Err(Error::new("the heap is exhausted"))
    }

    /// A long string that holds `bytes`.
    pub fn new_string(&mut self, bytes: &[u8]) -> Result<Reference, Error> {
        let string = self.allocate_string(bytes.len() as u64, [])?;
        let text = self.memory.string(string)?;
        self.memory.bytes_mut(text).copy_from_slice(bytes);
        Ok(string)
    }
}
