//! Replaces the state of the system by that of an image.

use little_gc::{ItemMap, RestoreError};
use rustc_hash::{FxHashMap, FxHashSet};

use super::cache::{self, Cache};
use super::container::Sections;
use super::frames::read_frames;
use super::texts::{TextReader, read_groups};
use super::{Refusal, decode, entry, format};
use crate::compilation::Position;
use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::machine::{self, Code, reinterpret};
use crate::memory::Reference;
use crate::overlay::{Changed, Main, Overlay, OverlayId, Statics, name_of, shown};
use crate::system::{CodeSource, System};
use crate::unit::{FIRST_ENTRY, FIRST_LABEL, Recipe, UnitId};

/// Gives the code of the unit with this index and length, which lies in the executable's text.
pub(crate) type LinkedCode<'a> = &'a dyn Fn(usize, usize) -> Code;

fn unknown_unit() -> Refusal {
    Refusal::damaged("it names a unit that it does not hold")
}

impl System {
    /// Replaces all overlays, private files and the code source by those of an image. If that is
    /// refused, the message can follow the image's name and a colon.
    pub fn load_image(&mut self, image: &[u8]) -> Result<(), Diagnostic> {
        Ok(self.restore(image, None)?)
    }

    pub(crate) fn restore(
        &mut self,
        image: &[u8],
        linked: Option<LinkedCode>,
    ) -> Result<(), Refusal> {
        let sections = Sections::parse(image)?;
        let (state, files) = (decode(sections.state)?, decode(sections.files)?);
        self.clear();
        if let Err(refusal) = self.read_state(state, sections, linked) {
            self.clear();
            self.start_empty();
            return Err(refusal);
        }
        self.catalog.restore(files);
        match self.catalog.names().find(|name| self.is_overlay(name)) {
            Some(name) => {
                Err(Refusal::new(format!("its overlay {} cannot be bound to a file", shown(name))))
            }
            None => Ok(()),
        }
    }

    fn read_state(
        &mut self,
        mut state: format::State,
        sections: Sections,
        linked: Option<LinkedCode>,
    ) -> Result<(), Refusal> {
        let mut reader = TextReader::default();
        reader.add(std::mem::take(&mut state.tables))?;
        let recipes = read_recipes(&state, &reader)?;
        match self.usable_cache(sections.cache, recipes.len(), linked.is_some()) {
            Some(cache) => self.load_cached(recipes, cache, &mut reader, linked)?,
            None => recipes.iter().try_for_each(|recipe| self.load_recompiled(recipe))?,
        }

        // Every overlay takes its units while they still have their initial values.
        let mut ids = Vec::new();
        for saved in &state.overlays {
            ids.push(self.create_with_units(saved)?);
        }
        // Nothing may collect until every reference is in its place and checked.
        let items = self.read_heap(sections.heap)?;
        for (&id, saved) in ids.iter().zip(&state.overlays) {
            self.read_overlay(id, saved)?;
            self.check_references(id, &items)?;
        }
        self.give_control(*entry(&ids, state.control)?);
        for (&id, saved) in ids.iter().zip(&state.overlays) {
            saved.units.iter().try_for_each(|statics| self.make_initial_strings(id, statics))?;
        }

        self.source = read_source(&state.source, &reader)?;
        self.definitions.text = reader.texts(&state.definitions.text)?;
        self.definitions.includes = reader.includes(&state.definitions.includes)?;
        self.symbols.extend(state.symbols);
        self.symbols.sort_unstable();
        self.symbols.dedup();
        self.next_unit = UnitId(state.next_unit);
        self.fresh_numbers = state.fresh_numbers;
        self.error_text = state.error_text;
        Ok(())
    }

    /// The cache, with its homes claimed, if its code will do.
    fn usable_cache<'a>(
        &mut self,
        section: &'a [u8],
        units: usize,
        linked: bool,
    ) -> Option<Cache<'a>> {
        let key = cache::key(section)?;
        if !linked && !self.compiler.as_ref()?.accepts_cache(key) {
            return None;
        }
        let cache: Cache = decode(section).ok()?;
        let mut homes = self.loader.homes.clone();
        let usable = cache.units.len() == units
            && cache.units.iter().all(|unit| linked || unit.has_code())
            && cache.units.iter().all(|unit| homes.claim_again(&unit.native.home));
        usable.then(|| {
            self.loader.homes = homes;
            cache
        })
    }

    fn load_cached(
        &mut self,
        recipes: Vec<Recipe>,
        cache: Cache,
        reader: &mut TextReader,
        linked: Option<LinkedCode>,
    ) -> Result<(), Refusal> {
        reader.add(cache.tables)?;
        cache.key.clone_into(&mut self.linked_key);
        for (index, (recipe, cached)) in recipes.into_iter().zip(cache.units).enumerate() {
            let code = match linked {
                Some(linked) => linked(index, cached.code_length),
                None => self.install(cached.code)?,
            };
            self.load(cached.into_unit(recipe, reader)?, code);
        }
        Ok(())
    }

    fn load_recompiled(&mut self, recipe: &Recipe) -> Result<(), Refusal> {
        if self.compiler.is_none() {
            // Its own cache fails a small executable only if the homes do not fit.
            return Err(Refusal::new("there is not enough address space for the static variables"));
        }
        let unit = self.recompile(recipe).map_err(|errors| {
            let first = errors.into_iter().next().unwrap_or_else(|| Diagnostic::error(""));
            let message = format!("a unit of the image does not compile: {}", first.message);
            Refusal(Box::new(Diagnostic { message, ..first }))
        })?;
        let code = self.install(&unit.native.code)?;
        self.load(unit, code);
        Ok(())
    }

    fn read_heap(&mut self, section: &[u8]) -> Result<ItemMap, Refusal> {
        let fill = |room: &mut [u8]| {
            room.copy_from_slice(section);
            Ok(())
        };
        self.heap.restore(section.len() as u64, fill).map_err(|error| match error {
            RestoreError::Exhausted(exhausted) => Error::from(exhausted).into(),
            other => Refusal::damaged(other),
        })
    }

    fn create_with_units(&mut self, saved: &format::Overlay) -> Result<OverlayId, Refusal> {
        if self.is_overlay(&saved.name) {
            return Err(Refusal::damaged("two overlays have one name"));
        }
        let id = self.overlays.create(name_of(&saved.name));
        for statics in &saved.units {
            let (unit, holds) = (UnitId(statics.unit), &self.overlays[id].holds);
            let loaded = self.loader.find(unit).ok_or_else(unknown_unit)?;
            if holds.contains_key(&unit)
                || !loaded.needs.iter().all(|need| holds.contains_key(need))
            {
                return Err(Refusal::damaged("an overlay's units are out of order"));
            }
            let home = self.memory.home_mut(&loaded.unit.native.home);
            let parked = loaded.resident.map(|_| Statics::copy(home)).transpose()?;
            self.adopt(id, self.loader.slot(unit), parked);
        }
        Ok(id)
    }

    fn read_overlay(&mut self, id: OverlayId, saved: &format::Overlay) -> Result<(), Refusal> {
        saved.units.iter().try_for_each(|statics| self.read_statics(id, statics))?;
        self.read_holds(id, saved)?;
        let overlay = &mut self.overlays[id];
        (overlay.next_label, overlay.next_entry) = (saved.next_label, saved.next_entry);
        overlay.frames = read_frames(&saved.frames, overlay, &self.loader)?;
        overlay.waiting = saved.waiting;
        overlay.caller = saved.caller.as_ref().map(|name| name_of(name));
        overlay.parameter = Reference(saved.parameter);
        overlay.emit_target = name_of(&saved.emit_target);
        overlay.compile_target = name_of(&saved.compile_target);

        let stack = &mut overlay.stack;
        (stack.top, stack.mark) = (saved.stack.top, saved.stack.mark);
        stack.reserve((saved.stack.words.length / 8) as i64)?;
        (saved.stack.words.spread(reinterpret(stack.words())))
            .and(saved.stack.pointers.spread(reinterpret(stack.pointers())))
            .ok_or_else(|| Refusal::damaged("a STACK has the wrong size"))?;
        self.set_active_flags(id, true);
        Ok(())
    }

    /// Reads all that holds a unit.
    fn read_holds(&mut self, id: OverlayId, saved: &format::Overlay) -> Result<(), Refusal> {
        let overlay = &mut self.overlays[id];
        let has = |overlay: &Overlay, unit| {
            overlay
                .holds
                .contains_key(&UnitId(unit))
                .then_some(UnitId(unit))
                .ok_or_else(unknown_unit)
        };
        for &unit in &saved.pinned {
            overlay.pin(&self.loader[self.loader.slot(has(overlay, unit)?)]);
        }
        overlay.groups = read_groups(&saved.groups);
        overlay.queued = saved.queued.map(UnitId);
        overlay.running = match &saved.running {
            None => None,
            Some(format::Main::Program { unit }) => {
                Some(Main { unit: UnitId(*unit), overcall: None })
            }
            Some(format::Main::Overcall { unit, procedure, caller }) => {
                let unit = has(overlay, *unit)?;
                let index = self.loader[self.loader.slot(unit)].procedure(procedure);
                let index =
                    index.ok_or_else(|| Refusal::damaged("an OVERCALL has no procedure"))?;
                Some(Main { unit, overcall: Some((index, name_of(caller))) })
            }
        };
        let named =
            overlay.groups.values().flat_map(|group| group.values()).map(|symbol| symbol.unit);
        let mains = overlay.running.iter().map(|main| main.unit).chain(overlay.queued);
        for unit in named.chain(mains).collect::<Vec<_>>() {
            overlay.hold(has(overlay, unit.0)?);
        }
        Ok(())
    }

    fn read_statics(&mut self, id: OverlayId, saved: &format::Statics) -> Result<(), Refusal> {
        let slot = self.loader.slot(UnitId(saved.unit));
        let bytes = self.overlays[id].statics.bytes(slot, &self.loader, &mut self.memory);
        let values: FxHashMap<_, _> =
            saved.variables.iter().map(|(name, value)| (&**name, value)).collect();
        for (name, range) in self.loader[slot].variables() {
            let Some(value) = values.get(name) else { continue };
            machine::clear(&mut bytes[range.clone()]);
            let misfit = || Refusal::damaged(format!("the variable {name} has the wrong size"));
            value.spread(&mut bytes[range]).ok_or_else(misfit)?;
        }
        Ok(())
    }

    fn check_references(&mut self, id: OverlayId, items: &ItemMap) -> Result<(), Refusal> {
        let mut sound = true;
        self.overlays[id].visit(
            Changed::Everything,
            &self.loader,
            &mut self.memory,
            &mut |slots| {
                sound &= slots.iter().all(|&slot| items.allows(slot));
            },
        );
        if sound { Ok(()) } else { Err(Refusal::damaged("a pointer names no item")) }
    }

    /// Gives their `DATA` to the pointers for which the image has no value.
    fn make_initial_strings(
        &mut self,
        id: OverlayId,
        saved: &format::Statics,
    ) -> Result<(), Refusal> {
        let slot = self.loader.slot(UnitId(saved.unit));
        let unit = self.loader[slot].unit.clone();
        let known: FxHashSet<_> = saved.variables.iter().map(|(name, _)| &**name).collect();
        let unknown = self.loader[slot].variables().filter(|(name, _)| !known.contains(name));
        let unknown: Vec<_> = unknown.map(|(_, range)| range).collect();
        let mut offsets = Vec::new();
        for (offset, bytes) in &unit.native.home.strings {
            if unknown.iter().any(|range| range.contains(&(*offset as usize))) {
                let string = self.new_string(bytes)?;
                self.held.push(string);
                offsets.push(*offset);
            }
        }
        self.store_held(id, slot, offsets.into_iter(), 0);
        Ok(())
    }
}

/// The recipes, each of which imports only from those before it.
fn read_recipes(state: &format::State, reader: &TextReader) -> Result<Vec<Recipe>, Refusal> {
    let mut recipes: Vec<Recipe> = Vec::new();
    for unit in &state.units {
        let earlier = |number| recipes.binary_search_by_key(&number, |recipe| recipe.id.0).is_ok();
        let sound = unit.number < state.next_unit
            && recipes.last().is_none_or(|last| last.id.0 < unit.number)
            && (FIRST_ENTRY..FIRST_LABEL).contains(&unit.first_entry)
            && unit
                .imports
                .iter()
                .flat_map(|group| &group.names)
                .all(|(_, from, _)| earlier(*from));
        if !sound {
            return Err(Refusal::damaged("its units do not fit together"));
        }
        recipes.push(reader.recipe(unit)?);
    }
    Ok(recipes)
}

fn read_source(saved: &format::Source, reader: &TextReader) -> Result<CodeSource, Refusal> {
    let (text, offset) = (reader.texts(&saved.text)?, saved.offset as usize);
    if text.first().is_some_and(|first| offset > first.bytes.len()) {
        return Err(Refusal::damaged("its code source starts after its end"));
    }
    let next = (!text.is_empty()).then_some(Position { text: 0, offset, lines: 0 });
    Ok(CodeSource { text, next, includes: reader.includes(&saved.includes)?, warns: false })
}
