//! Compiles units into overlays, and frees those that nothing reaches any more.

use std::sync::Arc;

use super::System;
use crate::compilation::{Compiled, Environment, Position, Request};
use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::loader::{Loader, Parked, Slot};
use crate::machine::{self, Code};
use crate::overlay::{Changed, Name, Overlay, OverlayId};
use crate::source::SourceText;
use crate::unit::{FIRST_LABEL, GroupChange, Groups, Includes, Recipe, Unit, UnitId};

/// Text to compile, and how far that has come.
#[derive(Default)]
pub(crate) struct CodeSource {
    pub text: Vec<Arc<SourceText>>,
    /// Where the next unit starts, if one is left.
    pub next: Option<Position>,
    pub includes: Includes,
    /// Whether the user gave it, and so can act on warnings.
    pub warns: bool,
}

impl CodeSource {
    pub fn new(text: Vec<Arc<SourceText>>, warns: bool) -> Self {
        let next = (!text.is_empty()).then(Position::default);
        Self { text, next, includes: Includes::new(), warns }
    }
}

/// How a unit comes to be compiled.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Occasion {
    /// The executing overlay has no main program left.
    NextUnit,
    /// `COMPILE`, whose text is one unit.
    Statement,
    /// No overlay counts as executing.
    Offline,
}

struct Surroundings<'a> {
    groups: &'a Groups,
    loader: &'a mut Loader,
    claimed: Option<(i32, u32)>,
}

impl Environment for Surroundings<'_> {
    fn groups(&self) -> &Groups {
        self.groups
    }

    fn unit(&self, id: UnitId) -> &Arc<Unit> {
        self.loader.unit(id)
    }

    fn claim_home(&mut self, bytes: u32) -> Option<i32> {
        self.release_home();
        let offset = self.loader.homes.claim(bytes)?;
        self.claimed = Some((offset, bytes));
        Some(offset)
    }
}

impl Surroundings<'_> {
    fn release_home(&mut self) {
        if let Some((offset, bytes)) = self.claimed.take() {
            self.loader.homes.release(offset, bytes);
        }
    }
}

fn no_compiler() -> Vec<Diagnostic> {
    vec![Diagnostic::error("this executable was built without the compiler")]
}

impl System {
    /// Compiles the next unit of `source`, entirely or not at all, into the overlay of that name,
    /// which is created if need be.
    pub(crate) fn compile_unit(
        &mut self,
        source: &mut CodeSource,
        target: &Name,
        occasion: Occasion,
    ) -> Result<Option<Arc<Unit>>, Vec<Diagnostic>> {
        let Some(start) = source.next else { return Ok(None) };
        let existing = self.overlays.find(target);
        let fresh;
        let overlay = match existing {
            Some(id) => &self.overlays[id],
            None => {
                fresh = Overlay::new(target.clone());
                &fresh
            }
        };
        let request = Request {
            text: &source.text,
            start,
            whole: occasion == Occasion::Statement,
            includes: &source.includes,
            symbols: &self.symbols,
            id: self.next_unit,
            first_label: overlay.next_label,
            first_entry: overlay.next_entry,
        };
        let compiler = self.compiler.as_mut().ok_or_else(no_compiler)?;
        let mut surroundings =
            Surroundings { groups: &overlay.groups, loader: &mut self.loader, claimed: None };
        let Compiled { unit, changes, warnings, next } = (compiler
            .compile(request, &mut surroundings))
        .inspect_err(|_| surroundings.release_home())?;

        let held = self.held.len();
        let code = self.prepare(&unit).map_err(|error| {
            self.held.truncate(held);
            self.loader.homes.release(unit.native.home.offset, unit.native.home.bytes);
            vec![error.into_diagnostic()]
        })?;
        if source.warns && !warnings.is_empty() {
            self.report(&warnings);
        }
        source.next = next;
        self.next_unit.0 += 1;
        let id = existing.unwrap_or_else(|| {
            // At most an empty private file has the name, and that has nothing to flush.
            let _ = self.catalog.remove(target);
            self.overlays.create(target.clone())
        });
        let slot = self.load(unit, code);
        let unit = self.loader[slot].unit.clone();
        self.adopt(id, slot, None);
        let offsets = unit.native.home.strings.iter().map(|(offset, _)| *offset);
        self.store_held(id, slot, offsets, held);
        self.bind(id, slot, changes, occasion);
        Ok(Some(unit))
    }

    /// Does all that can fail in loading a unit. Its initial strings are added to `held`.
    fn prepare(&mut self, unit: &Unit) -> Result<Code, Error> {
        let (recipe, interface) = (&unit.recipe, &unit.interface);
        if recipe.first_label.checked_add(interface.label_count).is_none()
            || recipe.first_entry.saturating_add(interface.entry_count) >= FIRST_LABEL
        {
            return Err(Error::new("the overlay has run out of label or ENTRY values"));
        }
        for (_, bytes) in &unit.native.home.strings {
            let string = self.new_string(bytes)?;
            self.held.push(string);
        }
        self.install(&unit.native.code)
    }

    pub(crate) fn install(&mut self, code: &[u8]) -> Result<Code, Error> {
        self.loader.arena.patchable = self.on_load.is_some();
        let installed = self.loader.arena.install(code);
        installed.map_err(|error| Error::new(format!("no memory for machine code: {error}")))
    }

    /// Compiles a unit of an image again.
    pub(crate) fn recompile(&mut self, recipe: &Recipe) -> Result<Unit, Vec<Diagnostic>> {
        let compiler = self.compiler.as_mut().ok_or_else(no_compiler)?;
        let mut surroundings =
            Surroundings { groups: &Groups::new(), loader: &mut self.loader, claimed: None };
        compiler.recompile(recipe, &mut surroundings).inspect_err(|_| surroundings.release_home())
    }

    /// Loads a unit that no overlay has yet.
    pub(crate) fn load(&mut self, unit: Unit, code: Code) -> Slot {
        self.allow_frames_of(unit.native.largest_frame);
        if let Some(observer) = &mut self.on_load {
            observer(&unit, self.loader.arena.bytes(&code));
        }
        self.loader.load(unit, code, &mut self.memory)
    }

    /// Gives an overlay, which has all that it needs, a unit that nothing holds yet.
    pub(crate) fn adopt(&mut self, id: OverlayId, slot: Slot, parked: Option<Parked>) {
        let (overlay, loaded) = (&mut self.overlays[id], &mut self.loader[slot]);
        overlay.holds.insert(loaded.unit.recipe.id, 0);
        loaded.needs.iter().for_each(|&need| overlay.hold(need));
        loaded.users += 1;
        if parked.is_none() {
            loaded.resident = Some(id);
        }
        overlay.statics.add(slot, loaded, parked);
    }

    /// Moves the references from `held[first]` on to these offsets among a unit's variables.
    pub(crate) fn store_held(
        &mut self,
        id: OverlayId,
        slot: Slot,
        offsets: impl Iterator<Item = u32>,
        first: usize,
    ) {
        if self.held.len() > first {
            self.overlays.note(id, Changed::Arrays);
        }
        let bytes = self.overlays[id].statics.bytes(slot, &self.loader, &mut self.memory);
        for (offset, reference) in offsets.zip(self.held.drain(first..)) {
            bytes[offset as usize..][..4].copy_from_slice(&reference.0.to_le_bytes());
        }
    }

    /// Gives a new unit its effect on the overlay's names, values and main program.
    fn bind(&mut self, id: OverlayId, slot: Slot, changes: Vec<GroupChange>, occasion: Occasion) {
        let unit = self.loader[slot].unit.clone();
        let overlay = &mut self.overlays[id];
        overlay.next_label += unit.interface.label_count;
        overlay.next_entry += unit.interface.entry_count;
        for &pinned in &unit.interface.pinned {
            overlay.pin(&self.loader[self.loader.slot(pinned)]);
        }
        // Nothing is released before the end, since a later change may bind it again.
        overlay.hold(unit.recipe.id);
        let mut released = vec![unit.recipe.id];
        for change in changes {
            let unbound: Vec<_> = match change {
                GroupChange::RemoveGroup(group) => {
                    overlay.groups.remove(&group).unwrap_or_default().into_values().collect()
                }
                GroupChange::RemoveNames(group, names) => {
                    let Some(group) = overlay.groups.get_mut(&group) else { continue };
                    names.iter().filter_map(|name| group.remove(name)).collect()
                }
                GroupChange::Bind(group, names) => {
                    names.values().for_each(|symbol| overlay.hold(symbol.unit));
                    let group = overlay.groups.entry(group).or_default();
                    names
                        .into_iter()
                        .filter_map(|(name, symbol)| group.insert(name, symbol))
                        .collect()
                }
            };
            released.extend(unbound.iter().map(|symbol| symbol.unit));
        }
        if unit.interface.main.is_some() {
            overlay.hold(unit.recipe.id);
            released.extend(overlay.queued.replace(unit.recipe.id));
            if id != self.executing || occasion == Occasion::Offline {
                self.abandon(id);
            }
        }
        self.release(id, released);
        if id == self.executing {
            self.overlays[id].catch_up(self.memory.context());
            self.overlays[id].publish(self.memory.context_mut());
        }
    }

    /// Gives up one hold on each of these units.
    pub(crate) fn release(&mut self, id: OverlayId, mut units: Vec<UnitId>) {
        while let Some(unit) = units.pop() {
            let holds =
                self.overlays[id].holds.get_mut(&unit).expect("only held units are released");
            *holds -= 1;
            if *holds == 0 {
                units.extend(&self.loader[self.loader.slot(unit)].needs);
                self.disown(id, unit);
            }
        }
    }

    /// Takes a unit from an overlay, and frees it if no other has it.
    pub(crate) fn disown(&mut self, id: OverlayId, unit: UnitId) {
        let slot = self.loader.slot(unit);
        self.overlays[id].holds.remove(&unit);
        self.overlays[id].statics.remove(slot);
        let loaded = &mut self.loader[slot];
        if loaded.resident.take_if(|resident| *resident == id).is_some() {
            let home = &loaded.unit.native.home;
            machine::clear(self.memory.home_mut(home));
            if !loaded.pointer_arrays.is_empty() {
                let start = i64::from(home.offset);
                self.heap.forget(start..start + i64::from(home.bytes));
            }
        }
        loaded.users -= 1;
        if loaded.users == 0 {
            self.loader.unload(slot);
        }
    }
}
