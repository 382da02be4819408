//! Which memory an instruction may read or write.

use little_runtime::abi::{Call, effect};

use crate::mir::*;

/// What a pass over one function knows of its place in the unit.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub tables: &'a Tables,
    pub id: ProcedureId,
    pub survives_errors: bool,
}

/// The bytes that one load or store touches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Cell {
    pub access: Access,
    /// None where the owner is an address, which may change while the memory stays the same.
    owner: Option<Value>,
    offset: Value,
}

/// The regions that an instruction other than a load or a store touches.
#[derive(Clone, Copy)]
pub enum Touched<'a> {
    These(&'a [Region]),
    All,
}

impl Cell {
    pub fn of(function: &Function, value: Value) -> Option<Self> {
        let Instruction { operation, operands, .. } = &function[value];
        let access = operation.access()?;
        Some(Self {
            access,
            owner: (!access.region.is_addressed()).then_some(operands[0]),
            offset: operands[1],
        })
    }

    /// For one value at a constant place in a static: which, and the offset in it.
    pub fn fixed(self, function: &Function) -> Option<(StaticId, i64)> {
        let (Region::Static(id), false) = (self.access.region, self.access.width == Width::Vector)
        else {
            return None;
        };
        Some((id, function.number(self.offset)?.checked_add(self.access.displacement.into())?))
    }
}

impl<'a> From<&'a Regions> for Touched<'a> {
    fn from(regions: &'a Regions) -> Self {
        match regions {
            Regions::These(regions) => Self::These(regions),
            Regions::All => Self::All,
        }
    }
}

const NOTHING: Touched = Touched::These(&[]);

impl<'a> Scope<'a> {
    pub fn procedure(self) -> &'a Procedure {
        &self.tables.procedures[self.id]
    }

    pub fn regions_overlap(self, first: Region, second: Region) -> bool {
        match (first.min(second), first.max(second)) {
            (Region::Elements, Region::Static(id)) => {
                self.tables.statics[id].escapes && self.tables.statics[id].array
            }
            (Region::Text, Region::Static(id)) => self.tables.statics[id].escapes,
            _ => first == second,
        }
    }

    pub fn cells_overlap(self, first: Cell, second: Cell) -> bool {
        let (one, other) = (first.access, second.access);
        if !self.regions_overlap(one.region, other.region) {
            return false;
        }
        let widths_differ =
            one.width != other.width && ![one.width, other.width].contains(&Width::Vector);
        if [one.region, other.region].contains(&Region::Elements) && widths_differ {
            return false;
        }
        let distance = i64::from(other.displacement) - i64::from(one.displacement);
        let are_apart =
            distance >= one.width.bytes().into() || -distance >= other.width.bytes().into();
        match one.region {
            _ if one.region != other.region => true,
            // Each field has its own place in every terminal word.
            Region::Terminal if distance % little_gc::layout::TERMINAL_BYTES as i64 != 0 => false,
            Region::Elements | Region::Text if first.owner != second.owner => true,
            _ => !(first.offset == second.offset && are_apart),
        }
    }

    fn includes(self, touched: Touched, region: Region) -> bool {
        let Touched::These(regions) = touched else { return true };
        match region {
            // The regions are sorted, with the statics last.
            Region::Static(_) if regions.len() > 8 => {
                let general =
                    regions.iter().take_while(|other| !matches!(other, Region::Static(_)));
                regions.binary_search(&region).is_ok()
                    || general.into_iter().any(|&other| self.regions_overlap(region, other))
            }
            _ => regions.iter().any(|&other| self.regions_overlap(region, other)),
        }
    }

    /// For anything but a store.
    pub fn written_by(self, operation: Operation) -> Touched<'a> {
        const STACK: Touched = Touched::These(&[
            Region::Static(StaticId::STACK_MARK),
            Region::Static(StaticId::STACK_WORDS),
            Region::Static(StaticId::STACK_POINTERS),
            Region::Static(StaticId::STACK_RESERVED),
        ]);
        match operation {
            Operation::Apply => Touched::All,
            Operation::Call(callee) => (&self.tables.procedures[callee].effects.writes).into(),
            Operation::Reserve => Touched::These(&[
                Region::Static(StaticId::STACK_WORDS),
                Region::Static(StaticId::STACK_POINTERS),
                Region::Static(StaticId::STACK_RESERVED),
            ]),
            Operation::Runtime(call) => match call {
                _ if call.may(effect::SUSPENDS) => Touched::All,
                Call::TryReserve => STACK,
                Call::MoveInitial => Touched::These(&[Region::Initial]),
                Call::MoveTerminal => Touched::These(&[Region::Terminal]),
                Call::CopyText | Call::PadText => Touched::These(&[Region::Contents, Region::Text]),
                Call::Compile => Touched::These(&[
                    Region::Entries,
                    Region::Static(StaticId::ENTRIES),
                    Region::Static(StaticId::ENTRY_COUNT),
                ]),
                _ if call.may(effect::WRITES) => Touched::These(&[
                    Region::Initial,
                    Region::Contents,
                    Region::Elements,
                    Region::Text,
                ]),
                _ => NOTHING,
            },
            _ => NOTHING,
        }
    }

    /// For anything but a load. What the collector looks at is left to [`Self::may_read`].
    pub fn read_by(self, operation: Operation) -> Touched<'a> {
        const OPERANDS: Touched = Touched::These(&[
            Region::Initial,
            Region::Terminal,
            Region::Contents,
            Region::Elements,
            Region::Text,
        ]);
        match operation {
            Operation::Apply => Touched::All,
            Operation::Runtime(call) if call.may(effect::SUSPENDS | effect::OBSERVES) => {
                Touched::All
            }
            _ if self.survives_errors && operation.may_fail() => Touched::All,
            Operation::Call(callee) => (&self.tables.procedures[callee].effects.reads).into(),
            Operation::Runtime(call) if call.may(effect::READS) => OPERANDS,
            Operation::Emit(_) => OPERANDS,
            _ => NOTHING,
        }
    }

    /// Whether an instruction that is no store may change anything in the region.
    pub fn call_may_write(self, operation: Operation, region: Region) -> bool {
        // No call can come back into a procedure that is not RECURSIVE.
        let is_out_of_reach = |id: StaticId| {
            self.tables.statics[id].constant || self.tables.statics[id].owner == Some(self.id)
        };
        !matches!(region, Region::Static(id) if is_out_of_reach(id))
            && self.includes(self.written_by(operation), region)
    }

    /// Whether an instruction that is no load may depend on memory of this kind. A collection
    /// depends on every pointer, in that it must be able to free what has been dropped.
    pub fn call_may_read(self, operation: Operation, access: Access) -> bool {
        let guides_collector = access.width == Width::Pointer
            || matches!(access.region, Region::Static(StaticId::STACK_TOP | StaticId::STACK_MARK));
        (guides_collector && self.tables.may_collect(operation))
            || self.includes(self.read_by(operation), access.region)
    }

    pub fn may_write(self, function: &Function, value: Value, cell: Cell) -> bool {
        match function[value].operation {
            Operation::Store { .. } => {
                Cell::of(function, value).is_some_and(|stored| self.cells_overlap(stored, cell))
            }
            operation => self.call_may_write(operation, cell.access.region),
        }
    }

    pub fn may_read(self, function: &Function, value: Value, cell: Cell) -> bool {
        match function[value].operation {
            Operation::Load(_) => {
                Cell::of(function, value).is_some_and(|loaded| self.cells_overlap(loaded, cell))
            }
            operation => self.call_may_read(operation, cell.access),
        }
    }

    /// Whether the instruction may write any memory at all.
    pub fn writes(self, operation: Operation) -> bool {
        matches!(operation, Operation::Store { .. })
            || !matches!(self.written_by(operation), Touched::These([]))
    }
}
