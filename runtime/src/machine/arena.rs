//! Executable memory, pooled so that a unit costs no mapping of its own. Its pages are written
//! through one address and executed through another.

use std::io;

use libc::{MAP_ANONYMOUS, MAP_NORESERVE, MAP_PRIVATE, MAP_SHARED};
use libc::{PROT_EXEC, PROT_READ, PROT_WRITE};

use super::pages::{Mapping, PAGE};
use crate::abi::CODE_ALIGNMENT;
use crate::ranges::FreeRanges;

const CHUNK_BYTES: usize = 8 << 20;

#[derive(Default)]
pub struct CodeArena {
    /// Whether pages are private and writable. A debugger can put breakpoints in no shared ones.
    pub patchable: bool,
    chunks: Vec<Chunk>,
    /// Addresses of the executable mappings.
    free: FreeRanges,
}

struct Chunk {
    executable: Mapping,
    /// None if the arena is patchable, or pages cannot be mapped twice, as under some emulators.
    writable: Option<Mapping>,
}

/// Machine code that stays where it is until the arena takes it back.
pub struct Code {
    start: *const u8,
    length: usize,
    pooled: bool,
}

impl Code {
    /// Code in the executable's own text.
    pub(super) fn linked(bytes: &'static [u8]) -> Self {
        Self { start: bytes.as_ptr(), length: bytes.len(), pooled: false }
    }

    pub fn address(&self) -> usize {
        self.start as usize
    }
}

impl Chunk {
    fn new(length: usize, patchable: bool) -> io::Result<Self> {
        let flags = MAP_ANONYMOUS | MAP_NORESERVE;
        let writable = Mapping::new(length, PROT_READ | PROT_WRITE, flags | MAP_SHARED, -1)?;
        if !patchable
            && let Ok(mut executable) = writable.alias()
            && executable.protect(length, PROT_READ | PROT_EXEC).is_ok()
        {
            return Ok(Self { executable, writable: Some(writable) });
        }
        let all = PROT_READ | PROT_WRITE | PROT_EXEC;
        Ok(Self { executable: Mapping::new(length, all, flags | MAP_PRIVATE, -1)?, writable: None })
    }
}

/// Even empty code takes room, so that every unit has an address of its own.
fn room(length: usize) -> usize {
    (length + 1).next_multiple_of(CODE_ALIGNMENT)
}

impl CodeArena {
    pub fn install(&mut self, code: &[u8]) -> io::Result<Code> {
        let address = loop {
            if let Some(address) = self.free.take(room(code.len())) {
                break address;
            }
            // The last page stays unused, so that the ranges of two chunks never merge.
            let usable = room(code.len()).next_multiple_of(CHUNK_BYTES);
            let chunk = Chunk::new(usable + PAGE, self.patchable)?;
            self.free.give(chunk.executable.start as usize, usable);
            self.chunks.push(chunk);
        };
        let (chunk, offset) = (self.chunks.iter())
            .map(|chunk| (chunk, address.wrapping_sub(chunk.executable.start as usize)))
            .find(|(chunk, offset)| *offset < chunk.executable.length)
            .expect("free ranges lie in chunks");
        let writable = chunk.writable.as_ref().unwrap_or(&chunk.executable);
        // SAFETY: the range lies in the chunk, and was free.
        unsafe { writable.start.add(offset).copy_from_nonoverlapping(code.as_ptr(), code.len()) };
        Ok(Code {
            start: chunk.executable.start.wrapping_add(offset),
            length: code.len(),
            pooled: true,
        })
    }

    pub fn bytes(&self, code: &Code) -> &[u8] {
        // SAFETY: the code lies in this arena or in the executable, and both are readable.
        unsafe { std::slice::from_raw_parts(code.start, code.length) }
    }

    pub fn free(&mut self, code: Code) {
        if code.pooled {
            self.free.give(code.address(), room(code.length));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn returning(value: u8) -> [u8; 6] {
        [0xB8, value, 0, 0, 0, 0xC3]
    }

    fn call(code: &Code) -> u32 {
        // SAFETY: the tests install only whole functions of this type.
        unsafe { std::mem::transmute::<*const u8, extern "C" fn() -> u32>(code.start)() }
    }

    #[test]
    fn freed_room_runs_new_code() {
        let mut arena = CodeArena::default();
        let first = arena.install(&returning(1)).unwrap();
        let second = arena.install(&returning(2)).unwrap();
        assert_eq!((call(&first), call(&second)), (1, 2));
        let address = first.address();
        arena.free(first);
        let third = arena.install(&returning(3)).unwrap();
        assert_eq!((third.address(), call(&third), call(&second)), (address, 3, 2));
    }

    #[test]
    fn code_may_be_larger_than_a_chunk() {
        let mut arena = CodeArena::default();
        let mut bytes = vec![0x90; CHUNK_BYTES];
        bytes.extend(returning(7));
        assert_eq!(call(&arena.install(&bytes).unwrap()), 7);
    }
}
