//! The activations of an overlay that are not on the machine stack.

use crate::error::Error;
use crate::loader::{Loader, Slot};
use crate::machine::NativeStack;
use crate::memory::{Memory, Reference};

/// One suspended activation.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Frame {
    pub slot: Slot,
    /// An index of [`crate::loader::Loaded::points`], which says how many values it has.
    pub point: u32,
}

/// Frames, outermost first.
#[derive(Clone, Default)]
pub struct Frames {
    list: Vec<Frame>,
    /// The values of all of them, end to end.
    values: Vec<u64>,
    /// How many of the outermost have not run since the last collection.
    unchanged: usize,
}

impl Frames {
    pub fn list(&self) -> &[Frame] {
        &self.list
    }

    pub fn values(&self) -> &[u64] {
        &self.values
    }

    /// What they count towards the limit of recursion: no more than they took of the machine stack.
    pub fn stack_bytes(&self) -> usize {
        16 * self.list.len() + 4 * self.values.len()
    }

    pub fn push(&mut self, frame: Frame, values: impl Iterator<Item = u64>) {
        self.list.push(frame);
        self.values.extend(values);
    }

    /// Takes over all the frames of the machine stack, or none.
    #[inline(always)]
    pub fn suspend(&mut self, native: &mut NativeStack, loader: &mut Loader) -> Result<(), Error> {
        let (first_frame, first_value) = (self.list.len(), self.values.len());
        // The walk goes outwards, so everything is pushed backwards and then turned round.
        for mut frame in native.frames() {
            let site = loader.find_suspension(frame.return_address);
            if self.list.try_reserve(1).is_err()
                || self.values.try_reserve(site.values.len()).is_err()
            {
                self.list.truncate(first_frame);
                self.values.truncate(first_value);
                return Err(Error::new("no memory to suspend so deep a recursion"));
            }
            self.list.push(Frame { slot: site.slot, point: site.point });
            for &(offset, is_pointer) in site.values.iter().rev() {
                let value =
                    if is_pointer { frame.reference(offset).0.into() } else { frame.word(offset) };
                self.values.push(value);
            }
        }
        self.list[first_frame..].reverse();
        self.values[first_value..].reverse();
        native.discard();
        Ok(())
    }

    /// Moves the innermost frame into the context, and gives the code that will go on from there.
    #[inline(always)]
    pub fn resume(&mut self, loader: &Loader, memory: &mut Memory) -> Option<usize> {
        let frame = self.list.pop()?;
        self.unchanged = self.unchanged.min(self.list.len());
        let point = &loader[frame.slot].points[frame.point as usize];
        let context = memory.context_mut();
        let first = self.values.len() - point.pointers.len();
        context.restored[..point.pointers.len()].copy_from_slice(&self.values[first..]);
        self.values.truncate(first);
        context.resume_point = point.number.into();
        Some(point.address)
    }

    /// Visits the pointers of all frames, or of those that have run since [`Self::mark_unchanged`].
    pub fn visit(&mut self, loader: &Loader, all: bool, visit: &mut impl FnMut(&mut [Reference])) {
        let mut values = self.values.iter_mut().rev();
        for frame in self.list[if all { 0 } else { self.unchanged }..].iter().rev() {
            let pointers = loader[frame.slot].points[frame.point as usize].pointers.iter().rev();
            for (_, value) in pointers.zip(&mut values).filter(|(is_pointer, _)| **is_pointer) {
                let mut reference = [Reference(*value as u32)];
                visit(&mut reference);
                *value = reference[0].0.into();
            }
        }
    }

    /// Notes that the frames hold no young references.
    pub fn mark_unchanged(&mut self) {
        self.unchanged = self.list.len();
    }
}
