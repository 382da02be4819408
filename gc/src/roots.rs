//! References, and how the embedder reports the ones that it holds.

use std::ops::Range;

use crate::layout::{FIRST_REFERENCE, YOUNG_END};

/// What a slot holds: NULL, a small number, or the granule of an item's header.
#[repr(transparent)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Reference(pub u32);

impl Reference {
    pub const NULL: Reference = Reference(0);

    #[inline]
    pub const fn is_null(self) -> bool {
        self.0 == 0
    }

    /// Whether this names an item, being neither NULL nor a small number.
    #[inline]
    pub const fn is_item(self) -> bool {
        self.0 >= FIRST_REFERENCE
    }

    #[inline]
    pub const fn is_young(self) -> bool {
        self.0.wrapping_sub(FIRST_REFERENCE) < YOUNG_END - FIRST_REFERENCE
    }

    #[inline]
    pub(crate) const fn at(granule: usize) -> Reference {
        Reference(granule as u32)
    }

    #[inline]
    pub(crate) const fn granule(self) -> usize {
        self.0 as usize
    }
}

/// Which roots a trace needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// Those that may be young. Nothing is young after this trace, so the next one may skip every
    /// root that is not written in between. It may also skip slots given to
    /// [`Heap::remember`](crate::Heap::remember).
    Young,
    /// Every root, each exactly once.
    All,
}

/// The references that the embedder holds outside the heap.
///
/// Every collection starts with one [`Scope::Young`] trace. A full one goes on with a
/// [`Scope::All`] trace to mark and, if anything moves, another of the same slots to update them.
pub trait Roots {
    fn trace(&mut self, scope: Scope, visitor: &mut Visitor);
}

impl Roots for () {
    fn trace(&mut self, _: Scope, _: &mut Visitor) {}
}

impl Roots for Reference {
    fn trace(&mut self, _: Scope, visitor: &mut Visitor) {
        visitor.visit(self);
    }
}

impl Roots for [Reference] {
    fn trace(&mut self, _: Scope, visitor: &mut Visitor) {
        visitor.visit_all(self);
    }
}

impl<const N: usize> Roots for [Reference; N] {
    fn trace(&mut self, _: Scope, visitor: &mut Visitor) {
        visitor.visit_all(self);
    }
}

impl Roots for Vec<Reference> {
    fn trace(&mut self, _: Scope, visitor: &mut Visitor) {
        visitor.visit_all(self);
    }
}

impl<R: Roots + ?Sized> Roots for &mut R {
    fn trace(&mut self, scope: Scope, visitor: &mut Visitor) {
        (**self).trace(scope, visitor);
    }
}

impl<A: Roots, B: Roots> Roots for (A, B) {
    fn trace(&mut self, scope: Scope, visitor: &mut Visitor) {
        self.0.trace(scope, visitor);
        self.1.trace(scope, visitor);
    }
}

/// Takes the roots of one trace, and updates those whose items move.
pub struct Visitor<'a> {
    /// The action applies to the `span` references from `first` on.
    first: usize,
    span: usize,
    action: &'a mut dyn FnMut(Reference) -> Reference,
    visited: usize,
}

impl Visitor<'_> {
    #[inline]
    pub fn visit(&mut self, slot: &mut Reference) {
        self.visit_all(std::slice::from_mut(slot));
    }

    #[inline]
    pub fn visit_all(&mut self, slots: &mut [Reference]) {
        self.visited += slots.len();
        let (first, span) = (self.first, self.span);
        for slot in slots {
            if slot.granule().wrapping_sub(first) < span {
                *slot = (self.action)(*slot);
            }
        }
    }
}

/// Replaces each root that lies `within` these granules by what `action` gives for it. Returns how
/// many roots were reported.
pub(crate) fn trace(
    roots: &mut dyn Roots,
    scope: Scope,
    within: Range<usize>,
    mut action: impl FnMut(Reference) -> Reference,
) -> usize {
    let mut visitor =
        Visitor { first: within.start, span: within.len(), action: &mut action, visited: 0 };
    roots.trace(scope, &mut visitor);
    visitor.visited
}
