//! Copying and dropping overlays, and ending their main programs early.

use super::System;
use crate::error::Error;
use crate::overlay::{Changed, Frames, Name, OverlayId, Statics, shown};

impl System {
    /// Whether the name, in any case, is an overlay's. Overlays are not in the `catalog` field.
    pub(crate) fn is_overlay(&self, name: &[u8]) -> bool {
        self.overlays.find(name).is_some()
    }

    pub(crate) fn find_overlay(&self, name: &[u8]) -> Result<OverlayId, Error> {
        self.overlays.find(name).ok_or_else(|| self.no_overlay(name))
    }

    #[cold]
    pub(crate) fn no_overlay(&self, name: &[u8]) -> Error {
        if self.catalog.contains(name) {
            return Error::new(format!("the file {} is not an overlay", shown(name)));
        }
        Error::new(format!("there is no overlay {}", shown(name)))
            .hint("COMPILETO and COMPILE make an overlay")
    }

    /// Drops the main program that an overlay has started, with its suspended frames.
    pub(crate) fn abandon(&mut self, id: OverlayId) {
        self.set_active_flags(id, false);
        let overlay = &mut self.overlays[id];
        overlay.frames = Frames::default();
        overlay.waiting = false;
        if let Some(main) = overlay.running.take() {
            self.release(id, vec![main.unit]);
        }
    }

    /// Leaves an overlay with no main program, whether that was suspended or on the machine stack.
    pub(crate) fn drop_main_programs(&mut self, id: OverlayId) {
        self.abandon(id);
        let queued = self.overlays[id].queued.take();
        self.release(id, queued.into_iter().collect());
        let overlay = &mut self.overlays[id];
        for &unit in overlay.holds.keys() {
            let slot = self.loader.slot(unit);
            let bytes = overlay.statics.bytes(slot, &self.loader, &mut self.memory);
            let procedures = self.loader[slot].unit.native.procedures.iter().flatten();
            for flag in procedures.filter_map(|procedure| procedure.active_flag) {
                bytes[flag as usize] = 0;
            }
        }
    }

    /// Marks the procedures of an overlay's suspended frames as active or not.
    pub(crate) fn set_active_flags(&mut self, id: OverlayId, active: bool) {
        let overlay = &mut self.overlays[id];
        for frame in overlay.frames.list() {
            let loaded = &self.loader[frame.slot];
            if let Some(flag) = loaded.active_flag(loaded.points[frame.point as usize].procedure) {
                overlay.statics.bytes(frame.slot, &self.loader, &mut self.memory)[flag] =
                    active.into();
            }
        }
    }

    /// Frees an overlay that is not executing.
    pub(crate) fn drop_overlay(&mut self, id: OverlayId) {
        for unit in std::mem::take(&mut self.overlays[id].holds).into_keys() {
            self.disown(id, unit);
        }
        self.overlays.remove(id);
    }

    /// Makes a second overlay in the same state, which replaces any of that name.
    pub(crate) fn copy_overlay(&mut self, original: OverlayId, name: Name) -> Result<(), Error> {
        self.overlays[self.executing].catch_up(self.memory.context());
        let mut twin = self.overlays[original].twin(name)?;
        let mut units = Vec::new();
        for &unit in twin.holds.keys() {
            let slot = self.loader.slot(unit);
            let bytes = self.overlays[original].statics.bytes(slot, &self.loader, &mut self.memory);
            units.push((slot, Statics::copy(bytes)?));
        }
        for (slot, parked) in units {
            self.loader[slot].users += 1;
            twin.statics.add(slot, &self.loader[slot], Some(parked));
        }
        let twin = self.overlays.insert(twin);
        if original == self.executing {
            self.drop_main_programs(twin);
        }
        self.separate_heap(twin).inspect_err(|_| self.drop_overlay(twin))?;
        if let Some(replaced) = self.overlays.find(&self.overlays[twin].name) {
            self.drop_overlay(replaced);
        }
        self.overlays.enter_name(twin);
        Ok(())
    }

    /// Gives an overlay its own copy of all that it reaches.
    fn separate_heap(&mut self, id: OverlayId) -> Result<(), Error> {
        let mut items = Vec::new();
        self.overlays[id].visit(
            Changed::Everything,
            &self.loader,
            &mut self.memory,
            &mut |slots| {
                items.extend(slots.iter().filter(|slot| slot.is_item()));
            },
        );
        self.deep_copy(&mut items)?;
        let mut copies = items.into_iter();
        self.overlays[id].visit(
            Changed::Everything,
            &self.loader,
            &mut self.memory,
            &mut |slots| {
                for (slot, copy) in slots.iter_mut().filter(|slot| slot.is_item()).zip(&mut copies)
                {
                    *slot = copy;
                }
            },
        );
        self.overlays.note(id, Changed::Everything);
        Ok(())
    }
}
