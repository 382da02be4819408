//! Shallow and deep copies.
//!
//! A deep copy measures the graph, takes room for all of it, and only then copies. No collection
//! can thus see the marks and forwarding that it keeps in the originals' headers meanwhile.

use crate::space::Space;
use crate::{Exhausted, Heap, Reference, Roots};

impl Heap {
    /// A new item with the same contents and slots; NULL for NULL. The roots need not hold `item`.
    #[inline]
    pub fn copy(
        &mut self,
        mut item: Reference,
        roots: &mut dyn Roots,
    ) -> Result<Reference, Exhausted> {
        if !item.is_item() {
            return Ok(item);
        }
        let (space, header) = (self.memory.space, self.header(item));
        // SAFETY: the reference names an item.
        let extent = unsafe { space.extent(item, header) };
        let (start, _) = self.take(extent.size(), &mut (&mut item, roots))?;
        // SAFETY: `item` has been kept up to date, and the granules have just been taken.
        let copy = unsafe { space.copy_item(item, extent, start) };
        self.remember_young_slots(copy, 0..header.terminal_words());
        Ok(copy)
    }

    /// Replaces each of `items` by a copy of all that it reaches, keeping cycles, and sharing
    /// within and among them. The roots need not hold the items. The copies may be old, however
    /// small. After a failure, `items` still name the originals.
    pub fn deep_copy(
        &mut self,
        items: &mut [Reference],
        roots: &mut dyn Roots,
    ) -> Result<(), Exhausted> {
        if let [item] = items
            && !self.slots(*item).iter().any(|slot| slot.is_item())
        {
            *item = self.copy(*item, roots)?;
            return Ok(());
        }
        let space = self.memory.space;
        // SAFETY: the heap is sound.
        let size = unsafe { measure(space, items, &mut self.pending) };
        if size > 0 {
            let (start, _) = self.take(size, &mut (&mut *items, roots))?;
            // SAFETY: a collection keeps the graph's size, and that much has just been taken. The
            // copies are all in one space and refer only to each other, so they need no barrier.
            unsafe { duplicate(space, items, start, &mut self.pending) };
        }
        self.trim_work_list();
        Ok(())
    }
}

/// The granules of all that `items` reach. `seen` is empty before and after.
unsafe fn measure(space: Space, items: &[Reference], seen: &mut Vec<Reference>) -> usize {
    let mut size = 0;
    // SAFETY: the slots of a sound heap name items.
    unsafe {
        let mut count = |item, seen: &mut Vec<Reference>| {
            let header = space.header(item);
            if !header.is_counted() {
                size += space.extent(item, header).size();
                space.set_header(item, header.with_counted_flipped());
                seen.push(item);
            }
        };
        items.iter().filter(|item| item.is_item()).for_each(|&item| count(item, seen));
        let mut scanned = 0;
        while let Some(&item) = seen.get(scanned) {
            let words = 0..space.header(item).terminal_words();
            space.each_slot(item, words, Reference::is_item, |_, child| count(child, seen));
            scanned += 1;
        }
        for item in seen.drain(..) {
            space.set_header(item, space.header(item).with_counted_flipped());
        }
    }
    size
}

/// Copies all that `items` reach to the granules from `free` on. `seen` is empty before and after.
unsafe fn duplicate(
    space: Space,
    items: &mut [Reference],
    mut free: usize,
    seen: &mut Vec<Reference>,
) {
    // SAFETY: the slots of a sound heap name items, and the caller has taken room for the copies.
    unsafe {
        let mut copy_of = |item, seen: &mut Vec<Reference>| {
            let header = space.header(item);
            header.forwarded().unwrap_or_else(|| {
                seen.push(item);
                space.forward(item, space.extent(item, header), &mut free)
            })
        };
        for item in items.iter_mut().filter(|item| item.is_item()) {
            *item = copy_of(*item, seen);
        }
        let mut scanned = 0;
        while let Some(&original) = seen.get(scanned) {
            let copy = copy_of(original, seen);
            let words = 0..space.header(copy).terminal_words();
            space.each_slot(copy, words, Reference::is_item, |slot, child| {
                *slot = copy_of(child, seen);
            });
            scanned += 1;
        }
        for original in seen.drain(..) {
            if let Some(copy) = space.header(original).forwarded() {
                space.set_header(original, space.header(copy));
            }
        }
    }
}
