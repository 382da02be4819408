//! Overlays, and the table of them.
//!
//! An overlay *holds* a unit once for each reason that it has to keep it: a permanent name, a main
//! program, a pin, or another unit that needs it. Frames need no hold of their own, since a main
//! program reaches all its procedures by needs or by pinned `ENTRY` values. Units need only older
//! units, so counting finds all that can go.

mod frames;
mod stack;
mod statics;

use std::collections::BTreeSet;
use std::ops::{Index, IndexMut};
use std::rc::Rc;

use rustc_hash::FxHashMap;
use slab::Slab;

pub use frames::{Frame, Frames};
pub use stack::Stack;
pub use statics::Statics;

use crate::abi::{Context, Entry};
use crate::error::Error;
use crate::loader::{Loaded, Loader};
use crate::memory::{Memory, Reference};
use crate::unit::{FIRST_ENTRY, FIRST_LABEL, Groups, UnitId};

/// A catalog name, in upper case.
pub type Name = Rc<[u8]>;

pub fn name_of(bytes: &[u8]) -> Name {
    bytes.to_ascii_uppercase().into()
}

/// A name as messages show it.
pub fn shown(name: &[u8]) -> String {
    crate::format::shown(&name.to_ascii_uppercase())
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct OverlayId(usize);

pub struct Overlay {
    pub name: Name,
    pub groups: Groups,
    pub holds: FxHashMap<UnitId, u64>,
    pub pinned: BTreeSet<UnitId>,
    pub statics: Statics,
    /// The procedures of pinned units. No program can have taken the value of any other.
    entries: Vec<Entry>,
    pub next_label: u32,
    pub next_entry: u32,

    /// The main program that has started and not ended.
    pub running: Option<Main>,
    /// The unit whose `PROG` starts when none is running.
    pub queued: Option<UnitId>,
    pub frames: Frames,
    /// Whether it gave up control by an `OVERCALL`.
    pub waiting: bool,
    pub caller: Option<Name>,
    /// While the overlay is executing, the context has the true value.
    pub parameter: Reference,
    pub stack: Stack,

    pub emit_target: Name,
    /// Empty for the overlay itself.
    pub compile_target: Name,
    /// Where it last passed control, which is the first guess for the next time.
    last_target: OverlayId,
    changed: Changed,
}

#[derive(Clone)]
pub struct Main {
    pub unit: UnitId,
    /// For an `OVERCALL`, the procedure, and the overlay that gets its result.
    pub overcall: Option<(u32, Name)>,
}

/// Which roots of an overlay may have become young since the last collection, besides those that
/// the write barrier knows. Each includes the ones before.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Changed {
    Nothing,
    /// Pointer variables, `OPARAMETER`, new frames, and the STACK where its cards say so.
    ByRunning,
    Arrays,
    Everything,
}

impl Overlay {
    pub fn new(name: Name) -> Self {
        Self {
            name,
            groups: Groups::new(),
            holds: FxHashMap::default(),
            pinned: BTreeSet::new(),
            statics: Statics::default(),
            entries: Vec::new(),
            next_label: FIRST_LABEL,
            next_entry: FIRST_ENTRY,
            running: None,
            queued: None,
            frames: Frames::default(),
            waiting: false,
            caller: None,
            parameter: Reference::NULL,
            stack: Stack::default(),
            emit_target: name_of(b"OUTPUT"),
            compile_target: name_of(b""),
            last_target: OverlayId::default(),
            changed: Changed::Nothing,
        }
    }

    /// An overlay in the same state, which shares this one's items and has no static variables yet.
    pub fn twin(&mut self, name: Name) -> Result<Self, Error> {
        Ok(Self {
            groups: self.groups.clone(),
            holds: self.holds.clone(),
            pinned: self.pinned.clone(),
            statics: Statics::default(),
            entries: self.entries.clone(),
            running: self.running.clone(),
            frames: self.frames.clone(),
            caller: self.caller.clone(),
            stack: self.stack.copy()?,
            emit_target: self.emit_target.clone(),
            compile_target: self.compile_target.clone(),
            changed: Changed::Nothing,
            name,
            ..*self
        })
    }

    /// Holds a unit that the overlay already has.
    pub fn hold(&mut self, unit: UnitId) {
        *self.holds.get_mut(&unit).expect("an overlay has every unit that it names") += 1;
    }

    /// Keeps a unit for good, and makes its `ENTRY` values stand for its procedures.
    pub fn pin(&mut self, loaded: &Loaded) {
        if !self.pinned.insert(loaded.unit.recipe.id) {
            return;
        }
        self.hold(loaded.unit.recipe.id);
        for (index, procedure) in (0..).zip(&loaded.unit.interface.procedures) {
            if let (Some(value), Some(code)) = (procedure.entry, loaded.address(index)) {
                let place = (value - FIRST_ENTRY) as usize;
                self.entries.resize(self.entries.len().max(place + 1), Entry::default());
                self.entries[place] =
                    Entry { code, fingerprint: procedure.signature.fingerprint() };
            }
        }
    }

    /// Gives compiled code this overlay's part of the context.
    #[inline(always)]
    pub fn publish(&mut self, context: &mut Context) {
        context.parameter = self.parameter.0.into();
        context.entries = self.entries.as_ptr();
        context.entry_count = self.entries.len() as u64;
        context.stack_top = self.stack.top;
        context.stack_mark = self.stack.mark;
        self.stack.publish(context);
    }

    /// Takes over what compiled code may have changed in the context.
    #[inline(always)]
    pub fn catch_up(&mut self, context: &Context) {
        self.parameter = Reference(context.parameter as u32);
        self.stack.top = context.stack_top;
        self.stack.mark = context.stack_mark;
    }

    /// Visits the roots that such a change concerns, in an order that depends on no pointer.
    pub fn visit(
        &mut self,
        changed: Changed,
        loader: &Loader,
        memory: &mut Memory,
        visit: &mut impl FnMut(&mut [Reference]),
    ) {
        visit(std::slice::from_mut(&mut self.parameter));
        self.statics.visit(loader, memory, changed >= Changed::Arrays, visit);
        self.frames.visit(loader, changed == Changed::Everything, visit);
        if changed == Changed::Everything {
            self.stack.visit_all(visit);
        } else {
            self.stack.visit_written(&memory.context().stack_cards, visit);
        }
    }
}

#[derive(Default)]
pub struct Overlays {
    table: Slab<Overlay>,
    by_name: FxHashMap<Name, OverlayId>,
    /// Those of which something has changed since the last collection.
    changed: Vec<OverlayId>,
    /// Room to put a name in upper case.
    spelling: Vec<u8>,
}

impl Overlays {
    /// Adds an overlay, which its name does not lead to until [`Self::enter_name`].
    pub fn insert(&mut self, overlay: Overlay) -> OverlayId {
        let id = OverlayId(self.table.insert(overlay));
        self.note(id, Changed::Everything);
        id
    }

    pub fn enter_name(&mut self, id: OverlayId) {
        self.by_name.insert(self[id].name.clone(), id);
    }

    pub fn create(&mut self, name: Name) -> OverlayId {
        let id = self.insert(Overlay::new(name));
        self.enter_name(id);
        id
    }

    pub fn remove(&mut self, id: OverlayId) {
        let overlay = self.table.remove(id.0);
        if self.by_name.get(&overlay.name) == Some(&id) {
            self.by_name.remove(&overlay.name);
        }
        if overlay.changed != Changed::Nothing {
            self.changed.retain(|&other| other != id);
        }
    }

    /// The overlay of that name, in any case.
    pub fn find(&self, name: &[u8]) -> Option<OverlayId> {
        self.by_name.get(&name.to_ascii_uppercase()[..]).copied()
    }

    /// Like [`Self::find`], but quick when `from` names the same overlay again and again.
    #[inline(always)]
    pub fn find_target(&mut self, from: OverlayId, name: &[u8]) -> Option<OverlayId> {
        let guess = self[from].last_target;
        let is_named = |overlay: &Overlay| {
            overlay.name.len() == name.len()
                && overlay
                    .name
                    .iter()
                    .zip(name)
                    .all(|(own, byte)| *own == byte.to_ascii_uppercase())
        };
        if self.table.get(guess.0).is_some_and(is_named) {
            Some(guess)
        } else {
            self.guess_again(from, name)
        }
    }

    #[inline(never)]
    fn guess_again(&mut self, from: OverlayId, name: &[u8]) -> Option<OverlayId> {
        self.spelling.clear();
        self.spelling.extend(name.iter().map(u8::to_ascii_uppercase));
        self[from].last_target = *self.by_name.get(&self.spelling[..])?;
        Some(self[from].last_target)
    }

    /// All of them, by name.
    pub fn sorted(&self) -> Vec<OverlayId> {
        let mut ids: Vec<_> = self.by_name.values().copied().collect();
        ids.sort_unstable_by_key(|&id| &self[id].name);
        ids
    }

    /// Tells the next collection what has changed in an overlay.
    #[inline(always)]
    pub fn note(&mut self, id: OverlayId, changed: Changed) -> &mut Overlay {
        let overlay = &mut self.table[id.0];
        if overlay.changed < changed {
            if overlay.changed == Changed::Nothing {
                self.changed.push(id);
            }
            overlay.changed = changed;
        }
        overlay
    }

    /// Visits the roots that may be young, after which none is.
    pub fn visit_changed(
        &mut self,
        loader: &Loader,
        memory: &mut Memory,
        visit: &mut impl FnMut(&mut [Reference]),
    ) {
        let mut cards = 0;
        for id in self.changed.drain(..) {
            let overlay = &mut self.table[id.0];
            let changed = std::mem::replace(&mut overlay.changed, Changed::Nothing);
            overlay.visit(changed, loader, memory, visit);
            overlay.frames.mark_unchanged();
            cards = cards.max(overlay.stack.cards());
        }
        memory.context_mut().stack_cards[..cards].fill(0);
    }

    pub fn visit_all(
        &mut self,
        loader: &Loader,
        memory: &mut Memory,
        visit: &mut impl FnMut(&mut [Reference]),
    ) {
        for (_, overlay) in &mut self.table {
            overlay.visit(Changed::Everything, loader, memory, visit);
        }
    }
}

impl Index<OverlayId> for Overlays {
    type Output = Overlay;

    #[inline(always)]
    fn index(&self, id: OverlayId) -> &Overlay {
        &self.table[id.0]
    }
}

impl IndexMut<OverlayId> for Overlays {
    #[inline(always)]
    fn index_mut(&mut self, id: OverlayId) -> &mut Overlay {
        &mut self.table[id.0]
    }
}
