//! The units that are loaded: their code, their homes, and the way from an address to its site.
//!
//! Code has its home's offset built in, so overlays that were copied from one another share a
//! loaded unit. Its home holds the variables of one of them, the *resident*, or else zeros.

mod parked;

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::ops::{Index, IndexMut, Range};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use slab::Slab;

pub use self::parked::Parked;
use crate::machine::{self, Code, CodeArena, RESERVED_BYTES};
use crate::memory::Memory;
use crate::overlay::OverlayId;
use crate::ranges::FreeRanges;
use crate::source::Place;
use crate::unit::{FrameValueKind, Home, Point, Purpose, Site, Template, Unit, UnitId, ValueType};

const HOME_ALIGNMENT: usize = 16;
const CACHED_SITES: usize = 256;

/// Names a loaded unit, until it is unloaded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot(u32);

pub struct Loader {
    pub arena: CodeArena,
    pub homes: Homes,
    prefix: usize,
    units: Slab<Loaded>,
    by_id: FxHashMap<UnitId, Slot>,
    by_address: BTreeMap<usize, Slot>,
    sites: Box<[FoundSite; CACHED_SITES]>,
    suspensions: Box<[Suspension; CACHED_SITES]>,
}

pub struct Loaded {
    /// Its `native.code` is empty: the one copy is `code`.
    pub unit: Arc<Unit>,
    pub code: Code,
    /// The other units that must stay as long as this one does.
    pub needs: Vec<UnitId>,
    /// How many overlays hold it.
    pub users: u32,
    pub resident: Option<OverlayId>,
    /// Where in the home the pointer variables are.
    pub pointers: Vec<usize>,
    pub pointer_arrays: Vec<Range<usize>>,
    /// The points of all its procedures, in order.
    pub points: Vec<ResumePoint>,
    procedures: OnceCell<FxHashMap<Arc<str>, u32>>,
    emit_lines: FxHashMap<u32, Rc<EmitLine>>,
}

/// What it takes to suspend or resume an activation at a [`Point`].
pub struct ResumePoint {
    pub procedure: u32,
    pub number: u32,
    pub address: usize,
    /// For each value of the frame, whether it is a pointer.
    pub pointers: Box<[bool]>,
    index: u32,
}

/// An emit line of a loaded unit.
pub struct EmitLine {
    pub template: Template,
    pub place: Arc<Place>,
}

/// The site that a return address belongs to.
#[derive(Clone, Copy, Default)]
pub struct FoundSite {
    address: usize,
    pub slot: Slot,
    index: u32,
}

/// The site of a call that can suspend.
#[derive(Default)]
pub struct Suspension {
    address: usize,
    pub slot: Slot,
    /// An index of [`Loaded::points`].
    pub point: u32,
    /// Each value's offset in the frame, and whether it is a pointer.
    pub values: Vec<(i32, bool)>,
}

/// The free part of static storage, which grows downwards from the context.
#[derive(Clone)]
pub struct Homes(FreeRanges);

impl Homes {
    fn room(bytes: u32) -> usize {
        (bytes as usize).next_multiple_of(HOME_ALIGNMENT)
    }

    /// How far below the base the home ends.
    fn depth(offset: i32, bytes: u32) -> usize {
        (offset.unsigned_abs() as usize).saturating_sub(Self::room(bytes))
    }

    pub fn claim(&mut self, bytes: u32) -> Option<i32> {
        let room = Self::room(bytes);
        let depth = if room == 0 { RESERVED_BYTES } else { self.0.take(room)? };
        Some(-((depth + room) as i64) as i32)
    }

    /// Claims the home that some code was compiled for, if it is free.
    pub fn claim_again(&mut self, home: &Home) -> bool {
        home.bytes == 0
            || self.0.take_at(Self::depth(home.offset, home.bytes), Self::room(home.bytes))
    }

    /// Takes back a home, which holds only zeros.
    pub fn release(&mut self, offset: i32, bytes: u32) {
        if bytes > 0 {
            self.0.give(Self::depth(offset, bytes), Self::room(bytes));
        }
    }
}

impl Loader {
    /// A loader for a heap that has `prefix` bytes below its base.
    pub fn new(prefix: usize) -> Self {
        let mut free = FreeRanges::default();
        free.give(RESERVED_BYTES, prefix - RESERVED_BYTES);
        Self {
            arena: CodeArena::default(),
            homes: Homes(free),
            prefix,
            units: Slab::new(),
            by_id: FxHashMap::default(),
            by_address: BTreeMap::new(),
            sites: Box::new([FoundSite::default(); CACHED_SITES]),
            suspensions: Box::new(std::array::from_fn(|_| Suspension::default())),
        }
    }

    /// Loads a unit whose home is claimed and whose needs are loaded. Its pointers are left NULL.
    pub fn load(&mut self, mut unit: Unit, code: Code, memory: &mut Memory) -> Slot {
        unit.native.code = Vec::new();
        let home = memory.home_mut(&unit.native.home);
        for (offset, bytes) in &unit.native.home.data {
            home[*offset as usize..][..bytes.len()].copy_from_slice(bytes);
        }
        for (offset, symbol) in &unit.native.home.links {
            let target = &self[self.slot(symbol.unit)];
            let address = target.procedure(&symbol.name).and_then(|index| target.address(index));
            let address = address.expect("a unit links only to procedures that have code");
            home[*offset as usize..][..8].copy_from_slice(&address.to_le_bytes());
        }
        let (id, address) = (unit.recipe.id, code.address());
        let slot = Slot(self.units.insert(Loaded::new(unit, code)) as u32);
        self.by_id.insert(id, slot);
        self.by_address.insert(address, slot);
        slot
    }

    /// Frees a unit whose home has been cleared.
    pub fn unload(&mut self, slot: Slot) {
        let Loaded { unit, code, .. } = self.units.remove(slot.0 as usize);
        self.by_id.remove(&unit.recipe.id);
        self.by_address.remove(&code.address());
        for site in &unit.native.sites {
            let index = cache_index(code.address() + site.return_offset as usize);
            (self.sites[index].address, self.suspensions[index].address) = (0, 0);
        }
        self.arena.free(code);
        self.homes.release(unit.native.home.offset, unit.native.home.bytes);
    }

    /// Frees every unit, whoever holds it.
    pub fn clear(&mut self, memory: &mut Memory) {
        for (_, loaded) in &self.units {
            machine::clear(memory.home_mut(&loaded.unit.native.home));
        }
        *self = Self::new(self.prefix);
    }

    pub fn units(&self) -> impl Iterator<Item = &Unit> {
        self.units.iter().map(|(_, loaded)| &*loaded.unit)
    }

    pub fn slot(&self, id: UnitId) -> Slot {
        self.by_id[&id]
    }

    pub fn find(&self, id: UnitId) -> Option<&Loaded> {
        self.by_id.get(&id).map(|&slot| &self[slot])
    }

    pub fn unit(&self, id: UnitId) -> &Arc<Unit> {
        &self[self.slot(id)].unit
    }

    #[inline]
    pub fn find_site(&mut self, return_address: usize) -> FoundSite {
        let index = cache_index(return_address);
        if self.sites[index].address != return_address {
            self.sites[index] = self.search_site(return_address);
        }
        self.sites[index]
    }

    pub fn site(&self, found: FoundSite) -> &Site {
        &self[found.slot].unit.native.sites[found.index as usize]
    }

    #[cold]
    fn search_site(&self, address: usize) -> FoundSite {
        let (start, &slot) = (self.by_address.range(..address).next_back())
            .expect("only loaded code calls the runtime");
        let sites = &self[slot].unit.native.sites;
        let index = sites
            .binary_search_by_key(&(address - start), |site| site.return_offset as usize)
            .expect("every call has a site");
        FoundSite { address, slot, index: index as u32 }
    }

    /// Has all in one place, since passing control would otherwise wait for a long chain of loads.
    #[inline(always)]
    pub fn find_suspension(&mut self, return_address: usize) -> &Suspension {
        let index = cache_index(return_address);
        if self.suspensions[index].address != return_address {
            self.search_suspension(return_address);
        }
        &self.suspensions[index]
    }

    #[cold]
    fn search_suspension(&mut self, address: usize) {
        let found = self.find_site(address);
        let Purpose::Suspension { procedure, point, first_slot } = self.site(found).purpose else {
            panic!("a call that suspends has a site of its kind")
        };
        let loaded = &self.units[found.slot.0 as usize];
        let point = loaded.find_point(procedure, point).expect("a suspension has its point");
        let offsets = loaded.unit.native.slots[first_slot as usize..].iter().copied();
        let cached = &mut self.suspensions[cache_index(address)];
        (cached.address, cached.slot, cached.point) = (address, found.slot, point);
        cached.values.clear();
        cached.values.extend(offsets.zip(loaded.points[point as usize].pointers.iter().copied()));
    }

    #[inline]
    pub fn emit_line(&mut self, return_address: usize) -> Rc<EmitLine> {
        let found = self.find_site(return_address);
        if let Some(line) = self[found.slot].emit_lines.get(&found.index) {
            return line.clone();
        }
        let (site, native) = (self.site(found), &self[found.slot].unit.native);
        let Purpose::Emit(template) = site.purpose else { panic!("`emit` has a site of its kind") };
        let origin = native.origins[site.origin as usize];
        let line = Rc::new(EmitLine {
            template: native.templates[template as usize].clone(),
            place: Arc::new(self.unit(origin.unit).sources.place(origin.span)),
        });
        self[found.slot].emit_lines.insert(found.index, line.clone());
        line
    }
}

fn cache_index(return_address: usize) -> usize {
    (return_address ^ return_address >> 8) % CACHED_SITES
}

impl Index<Slot> for Loader {
    type Output = Loaded;

    #[inline]
    fn index(&self, slot: Slot) -> &Loaded {
        &self.units[slot.0 as usize]
    }
}

impl IndexMut<Slot> for Loader {
    #[inline]
    fn index_mut(&mut self, slot: Slot) -> &mut Loaded {
        &mut self.units[slot.0 as usize]
    }
}

impl Loaded {
    fn new(unit: Unit, code: Code) -> Self {
        let imported = unit.recipe.imports.values().flat_map(|group| group.values());
        let mut needs: Vec<_> = imported.map(|symbol| symbol.unit).collect();
        needs.extend(&unit.native.dependencies);
        needs.retain(|&id| id != unit.recipe.id);
        needs.sort_unstable();
        needs.dedup();

        let (mut pointers, mut pointer_arrays) = (Vec::new(), Vec::new());
        for (variable, offset) in unit.interface.variables.iter().zip(&unit.native.variables) {
            let declaration = variable.declaration;
            let (ValueType::Pointer(_), &Some(offset)) = (declaration.element, offset) else {
                continue;
            };
            let start = offset as usize;
            match declaration.length {
                None => pointers.push(start),
                Some(_) => pointer_arrays.push(start..start + declaration.bytes() as usize),
            }
        }

        let mut points = Vec::new();
        for (procedure, compiled) in (0..).zip(&unit.native.procedures) {
            let Some(compiled) = compiled else { continue };
            points.extend((0..).zip(&compiled.points).map(|(index, point)| {
                ResumePoint {
                    procedure,
                    number: point.number,
                    address: code.address() + compiled.offset as usize,
                    pointers: (point.values.iter())
                        .map(|value| value.kind == FrameValueKind::Pointer)
                        .collect(),
                    index,
                }
            }));
        }

        Self {
            unit: Arc::new(unit),
            code,
            needs,
            users: 0,
            resident: None,
            pointers,
            pointer_arrays,
            points,
            procedures: OnceCell::new(),
            emit_lines: FxHashMap::default(),
        }
    }

    /// The index of the procedure of that name, which is never the `PROG`.
    pub fn procedure(&self, name: &str) -> Option<u32> {
        let interface = &self.unit.interface;
        let procedures = self.procedures.get_or_init(|| {
            let named = (0..).zip(&interface.procedures);
            let named = named.filter(|(index, _)| Some(*index) != interface.main);
            named.map(|(index, procedure)| (procedure.name.clone(), index)).collect()
        });
        procedures.get(name).copied()
    }

    /// The name of each variable that has a home, and where in that it is.
    pub fn variables(&self) -> impl Iterator<Item = (&str, Range<usize>)> {
        let variables = self.unit.interface.variables.iter().zip(&self.unit.native.variables);
        variables.filter_map(|(variable, offset)| {
            let start = (*offset)? as usize;
            Some((&*variable.name, start..start + variable.declaration.bytes() as usize))
        })
    }

    pub fn address(&self, procedure: u32) -> Option<usize> {
        let compiled = self.unit.native.procedures[procedure as usize].as_ref()?;
        Some(self.code.address() + compiled.offset as usize)
    }

    /// Where in the home the procedure records that it is active.
    pub fn active_flag(&self, procedure: u32) -> Option<usize> {
        Some(self.unit.native.procedures[procedure as usize].as_ref()?.active_flag? as usize)
    }

    /// An index of [`Self::points`].
    pub fn find_point(&self, procedure: u32, number: u32) -> Option<u32> {
        let key = |point: &ResumePoint| (point.procedure, point.number);
        self.points.binary_search_by_key(&(procedure, number), key).ok().map(|index| index as u32)
    }

    /// What the compiler said of one of [`Self::points`].
    pub fn describe_point(&self, point: u32) -> &Point {
        let point = &self.points[point as usize];
        let compiled = self.unit.native.procedures[point.procedure as usize].as_ref();
        &compiled.expect("a procedure with points has code").points[point.index as usize]
    }
}
