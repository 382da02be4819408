//! An overlay's static variables. Those of a unit are in its home if the overlay is the resident,
//! as the executing one always is, and are otherwise *parked* here.

use std::collections::{BTreeMap, BTreeSet};

use super::{Changed, OverlayId, Overlays};
use crate::error::Error;
use crate::loader::{Loaded, Loader, Parked, Slot};
use crate::machine::reinterpret;
use crate::memory::{Memory, Reference};

#[derive(Default)]
pub struct Statics {
    parked: BTreeMap<Slot, Parked>,
    /// The units that a collection must look at.
    with_pointers: BTreeSet<Slot>,
}

impl Statics {
    /// Adds a unit, whose variables are `parked` or else in its home.
    pub fn add(&mut self, slot: Slot, loaded: &Loaded, parked: Option<Parked>) {
        if !(loaded.pointers.is_empty() && loaded.pointer_arrays.is_empty()) {
            self.with_pointers.insert(slot);
        }
        self.parked.extend(parked.map(|parked| (slot, parked)));
    }

    pub fn remove(&mut self, slot: Slot) {
        self.with_pointers.remove(&slot);
        self.parked.remove(&slot);
    }

    pub fn any_parked(&self) -> bool {
        !self.parked.is_empty()
    }

    /// The variables of a unit, wherever they are, laid out as in its home.
    pub fn bytes<'a>(
        &'a mut self,
        slot: Slot,
        loader: &Loader,
        memory: &'a mut Memory,
    ) -> &'a mut [u8] {
        locate(&mut self.parked, slot, &loader[slot], memory)
    }

    /// A copy of a unit's variables, to be parked.
    pub fn copy(bytes: &mut [u8]) -> Result<Parked, Error> {
        Parked::copy_of(bytes).ok_or_else(|| {
            Error::new(format!("no memory for another {} bytes of static variables", bytes.len()))
        })
    }

    pub fn visit(
        &mut self,
        loader: &Loader,
        memory: &mut Memory,
        arrays_too: bool,
        visit: &mut impl FnMut(&mut [Reference]),
    ) {
        for &slot in &self.with_pointers {
            let loaded = &loader[slot];
            let bytes = locate(&mut self.parked, slot, loaded, memory);
            for &offset in &loaded.pointers {
                visit(reinterpret(&mut bytes[offset..offset + size_of::<Reference>()]));
            }
            if arrays_too {
                for array in &loaded.pointer_arrays {
                    visit(reinterpret(&mut bytes[array.clone()]));
                }
            }
        }
    }
}

fn locate<'a>(
    parked: &'a mut BTreeMap<Slot, Parked>,
    slot: Slot,
    loaded: &Loaded,
    memory: &'a mut Memory,
) -> &'a mut [u8] {
    match parked.get_mut(&slot) {
        Some(variables) => variables.bytes(),
        None => memory.home_mut(&loaded.unit.native.home),
    }
}

impl Overlays {
    /// Makes an overlay the resident of all its units, and parks the variables of the others.
    #[cold]
    pub fn move_in(&mut self, id: OverlayId, loader: &mut Loader, memory: &mut Memory) {
        self.note(id, Changed::Arrays);
        for (slot, mut parked) in std::mem::take(&mut self[id].statics.parked) {
            parked.exchange(memory.home_mut(&loader[slot].unit.native.home));
            if let Some(previous) = loader[slot].resident.replace(id) {
                self[previous].statics.parked.insert(slot, parked);
                self.note(previous, Changed::Arrays);
            }
        }
    }
}
