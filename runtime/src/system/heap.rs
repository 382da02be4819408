//! Allocation, and the roots that the collector is given.

use little_gc::{Heap, Roots, Scope, Visitor};

use super::System;
use crate::error::Error;
use crate::loader::Loader;
use crate::machine::{NativeFrame, NativeStack};
use crate::memory::{Memory, Reference};
use crate::overlay::{Changed, OverlayId, Overlays};

struct SystemRoots<'a, 'b> {
    memory: &'a mut Memory,
    loader: &'a mut Loader,
    overlays: &'a mut Overlays,
    executing: OverlayId,
    native: &'a mut NativeStack,
    held: &'a mut [Reference],
    keep: &'a mut [&'b mut Reference],
}

impl Roots for SystemRoots<'_, '_> {
    fn trace(&mut self, scope: Scope, visitor: &mut Visitor) {
        visitor.visit_all(self.held);
        self.keep.iter_mut().for_each(|reference| visitor.visit(reference));

        let loader = &mut *self.loader;
        let visit_frame = |mut frame: NativeFrame| {
            let found = loader.find_site(frame.return_address);
            let roots = &loader.site(found).roots;
            let slots = &loader[found.slot].unit.native.slots;
            for &offset in &slots[roots.start as usize..roots.end as usize] {
                visitor.visit(frame.reference(offset));
            }
        };
        match scope {
            Scope::Young => self.native.visit_recent(visit_frame),
            Scope::All => self.native.frames().for_each(visit_frame),
        }

        self.overlays[self.executing].catch_up(self.memory.context());
        let visit = &mut |slots: &mut [Reference]| visitor.visit_all(slots);
        match scope {
            Scope::Young => {
                self.overlays.note(self.executing, Changed::ByRunning);
                self.overlays.visit_changed(loader, self.memory, visit);
            }
            Scope::All => self.overlays.visit_all(loader, self.memory, visit),
        }
        self.memory.context_mut().parameter = self.overlays[self.executing].parameter.0.into();
    }
}

impl System {
    /// Does something that may collect. `keep` survives, and is updated.
    #[inline(always)]
    pub(crate) fn with_roots<T, const N: usize>(
        &mut self,
        mut keep: [&mut Reference; N],
        action: impl FnOnce(&mut Heap, &mut dyn Roots) -> T,
    ) -> T {
        let mut roots = SystemRoots {
            memory: &mut self.memory,
            loader: &mut self.loader,
            overlays: &mut self.overlays,
            executing: self.executing,
            native: &mut self.native,
            held: &mut self.held,
            keep: &mut keep,
        };
        action(&mut self.heap, &mut roots)
    }

    /// A long string, all of whose bytes the caller must write. `keep` survives, and is updated:
    /// `system.allocate_string(n, [&mut text.owner, &mut item])`.
    #[inline(always)]
    pub(crate) fn allocate_string<const N: usize>(
        &mut self,
        length: u64,
        keep: [&mut Reference; N],
    ) -> Result<Reference, Error> {
        match self.heap.try_unfilled_bytes(length) {
            Some(string) => Ok(string),
            None => self.allocate_string_slowly(length, keep),
        }
    }

    #[cold]
    #[inline(never)]
    fn allocate_string_slowly<const N: usize>(
        &mut self,
        length: u64,
        keep: [&mut Reference; N],
    ) -> Result<Reference, Error> {
        Ok(self.with_roots(keep, |heap, roots| heap.allocate_unfilled_bytes(length, roots))?)
    }

    /// A long bitstring of zeros.
    #[inline]
    pub(crate) fn allocate_bits<const N: usize>(
        &mut self,
        length: u64,
        keep: [&mut Reference; N],
    ) -> Result<Reference, Error> {
        Ok(self.with_roots(keep, |heap, roots| heap.allocate_bits(length, roots))?)
    }

    /// A block of zeros and NULLs.
    #[inline]
    pub(crate) fn allocate_block<const N: usize>(
        &mut self,
        initial_bytes: u64,
        terminal_words: u64,
        keep: [&mut Reference; N],
    ) -> Result<Reference, Error> {
        Ok(self.with_roots(keep, |heap, roots| {
            heap.allocate_block(initial_bytes, terminal_words, roots)
        })?)
    }

    /// A long string that holds `bytes`.
    pub(crate) fn new_string(&mut self, bytes: &[u8]) -> Result<Reference, Error> {
        let string = self.allocate_string(bytes.len() as u64, [])?;
        self.heap.contents_mut(string).copy_from_slice(bytes);
        Ok(string)
    }

    /// A block whose initial bytes are `bytes`.
    pub(crate) fn new_block(&mut self, bytes: &[u8]) -> Result<Reference, Error> {
        let block = self.allocate_block(bytes.len() as u64, 0, [])?;
        self.heap.initial_mut(block).copy_from_slice(bytes);
        Ok(block)
    }

    /// A block whose terminal words hold these strings.
    pub(crate) fn new_string_list(
        &mut self,
        strings: &[impl AsRef<[u8]>],
    ) -> Result<Reference, Error> {
        let mut list = self.allocate_block(0, strings.len() as u64, [])?;
        for (word, bytes) in (0..).zip(strings) {
            let string = self.allocate_string(bytes.as_ref().len() as u64, [&mut list])?;
            self.heap.contents_mut(string).copy_from_slice(bytes.as_ref());
            self.heap.set_slot(list, word, 0, string);
        }
        Ok(list)
    }

    /// Replaces the items by copies of all that they reach.
    #[inline]
    pub(crate) fn deep_copy(&mut self, items: &mut [Reference]) -> Result<(), Error> {
        if items.iter().all(|item| item.is_null()) {
            return Ok(());
        }
        Ok(self.with_roots([], |heap, roots| heap.deep_copy(items, roots))?)
    }

    pub(crate) fn collect(&mut self) {
        self.with_roots([], |heap, roots| heap.collect(roots));
    }
}
