//! What memory is known to hold. The knowledge is a short list, which keeps the cost linear; it
//! flows along edges, and a static that differs between the ways into a block becomes a parameter.

use cranelift_entity::EntityRef;
use little_gc::layout::{self, Kind};
use little_runtime::abi::Call;

use super::Simplifier;
use crate::mir::flow::BlockSet;
use crate::mir::*;
use crate::optimise::aliasing::Cell;

const MOST_CELLS: usize = 24;

/// With more ways into a block than this, what they leave in memory is not compared.
const MOST_PREDECESSORS: usize = 8;

/// A loop with more instructions than this is taken to change everything.
const LARGEST_LOOP: usize = 400;

#[derive(Clone, Default)]
pub struct Contents {
    /// The most recently used come last.
    cells: Vec<(Cell, Value)>,
    /// A block that has been allocated since the last chance of a collection.
    young: Option<Value>,
}

impl Contents {
    fn value_of(&self, cell: Cell) -> Option<Value> {
        self.cells.iter().rev().find(|(known, _)| *known == cell).map(|&(_, value)| value)
    }

    fn note(&mut self, cell: Cell, value: Value) {
        self.cells.retain(|(known, _)| *known != cell);
        if self.cells.len() == MOST_CELLS {
            self.cells.remove(0);
        }
        self.cells.push((cell, value));
    }
}

/// The contents at the end of each block that has been visited, while a successor may want them.
pub struct Joins {
    at_end: Vec<Option<(Contents, usize)>>,
    seen: BlockSet,
}

impl Joins {
    pub fn new(function: &Function) -> Self {
        Self { at_end: vec![None; function.blocks.len()], seen: BlockSet::new(function) }
    }

    pub fn leave(&mut self, function: &Function, block: Block, contents: Contents) {
        self.at_end[block.index()] = Some((contents, function[block].terminator.edges().len()));
    }

    fn take(&mut self, block: Block) -> Option<Contents> {
        let (contents, takers) = self.at_end[block.index()].as_mut()?;
        *takers = takers.saturating_sub(1);
        Some(if *takers == 0 { std::mem::take(contents) } else { contents.clone() })
    }
}

impl Simplifier<'_> {
    pub fn contents_on_entry(&mut self) -> Contents {
        let (block, predecessors) = (self.block, self.flow.predecessors(self.block));
        let (latches, entries): (Vec<Block>, Vec<Block>) =
            predecessors.iter().partition(|&&from| self.flow.dominates(block, from));
        if entries.len() > MOST_PREDECESSORS {
            return Contents::default();
        }
        let mut arrivals = Vec::new();
        for from in entries {
            if self.function[from].terminator.edges().len() > 2
                || self.function[from].terminator.edges().iter().any(|edge| edge.target == block)
            {
                let Some(contents) = self.joins.take(from) else { return Contents::default() };
                arrivals.push((from, contents));
            }
        }
        let Some((last, mut contents)) = arrivals.pop() else { return Contents::default() };
        contents.young = contents
            .young
            .filter(|&young| arrivals.iter().all(|(_, other)| other.young == Some(young)));
        if !arrivals.is_empty() {
            // A block whose branch has been decided may still be listed as a predecessor.
            let can_join = latches.is_empty()
                && arrivals.len() + 1 == predecessors.len()
                && predecessors.windows(2).all(|pair| pair[0] != pair[1]);
            contents
                .cells
                .retain_mut(|(cell, value)| self.join(*cell, value, last, &arrivals, can_join));
        }
        if !latches.is_empty() && !self.forget_what_loop_writes(&mut contents, latches) {
            return Contents::default();
        }
        contents
    }

    /// Makes `value`, which comes from `last`, what the cell holds on every way in, if it can.
    fn join(
        &mut self,
        cell: Cell,
        value: &mut Value,
        last: Block,
        others: &[(Block, Contents)],
        can_join: bool,
    ) -> bool {
        let values: Option<Values> =
            others.iter().map(|(_, contents)| contents.value_of(cell)).collect();
        let Some(values) = values else { return false };
        if values.iter().all(|other| other == value) {
            return true;
        }
        if !can_join || cell.fixed(self.function).is_none() {
            return false;
        }
        for (from, argument) in
            others.iter().map(|&(from, _)| from).zip(values).chain([(last, *value)])
        {
            let edges = self.function[from].terminator.edges_mut().iter_mut();
            edges
                .filter(|edge| edge.target == self.block)
                .for_each(|edge| edge.arguments.push(argument));
        }
        *value = self.function.add_parameter(self.block, cell.access.width.ty());
        true
    }

    /// Says whether the loop was small enough to look through.
    fn forget_what_loop_writes(
        &mut self,
        contents: &mut Contents,
        mut pending: Vec<Block>,
    ) -> bool {
        contents.young = None;
        self.joins.seen.clear();
        let mut size = 0;
        while let Some(block) = pending.pop().filter(|_| !contents.cells.is_empty()) {
            if !self.joins.seen.insert(block) {
                continue;
            }
            size += self.function[block].instructions.len() + self.flow.predecessors(block).len();
            if size > LARGEST_LOOP {
                return false;
            }
            self.function[block]
                .instructions
                .iter()
                .for_each(|&value| self.forget_what_is_written(contents, value));
            if block != self.block {
                pending.extend(self.flow.predecessors(block));
            }
        }
        true
    }

    fn forget_what_is_written(&self, contents: &mut Contents, value: Value) {
        let operation = self.function[value].operation;
        if self.scope.writes(operation) {
            contents.cells.retain(|&(cell, _)| !self.scope.may_write(self.function, value, cell));
        }
        if self.scope.tables.may_collect(operation) {
            contents.young = None;
            // Loading a pointer again is cheaper than keeping it safe across a call.
            if operation.is_call() {
                contents.cells.retain(|&(cell, held)| {
                    cell.access.width != Width::Pointer || self.function.floats(held)
                });
            }
        }
    }

    /// Any instruction that is not pure, nor a load, a store or a check.
    pub fn effect(&mut self, value: Value) {
        if self.function[value].operation == Operation::Runtime(Call::Allocate)
            && let Some(operation) =
                fold::small_allocation(self.function, &self.function[value].operands)
        {
            self.function[value] =
                Instruction { operation, operands: Values::new(), ..self.function[value] };
        }
        let operation = self.function[value].operation;
        if operation == Operation::CheckStack && self.number(value).is_some() {
            return;
        }
        if matches!(operation, Operation::Call(callee) if self.scope.tables.procedures[callee].never_returns)
        {
            self.end_block();
        }
        let mut contents = std::mem::take(&mut self.contents);
        self.forget_what_is_written(&mut contents, value);
        self.contents = contents;
        if matches!(operation, Operation::Allocate { .. }) {
            self.contents.young = Some(value);
        }
        self.keep(value);
    }

    pub fn load(&mut self, value: Value) -> Option<Value> {
        let cell = self.simplify_address(value)?;
        if cell.access.region == Region::Header {
            return self
                .header_of_new_item(self.function[value].operands[0], cell.access)
                .or_else(|| self.number(value));
        }
        let known = self.constant_in(cell).or_else(|| self.contents.value_of(cell));
        if !known.is_some_and(|known| self.function.floats(known)) {
            self.contents.note(cell, known.unwrap_or(value));
        }
        known
    }

    pub fn store(&mut self, value: Value) {
        let Some(cell) = self.simplify_address(value) else { return };
        let (owner, stored) = (self.function[value].operands[0], self.function[value].operands[2]);
        // The collector may have cleared a pointer above the top of the STACK.
        if self.contents.value_of(cell) == Some(stored)
            && cell.access.region != Region::StackPointers
        {
            return;
        }
        if self.contents.young == Some(owner) {
            self.function[value].operation =
                Operation::Store { access: cell.access, barrier: false };
        }
        self.contents.cells.retain(|&(known, _)| !self.scope.cells_overlap(known, cell));
        self.contents.note(cell, stored);
        self.keep(value);
    }

    fn constant_in(&mut self, cell: Cell) -> Option<Value> {
        let (id, offset) = cell.fixed(self.function)?;
        let (data, width) = (&self.scope.tables.statics[id], cell.access.width);
        let offset = u32::try_from(offset)
            .ok()
            .filter(|&offset| u64::from(offset) + width.bytes() as u64 <= data.bytes)?;
        (data.constant && data.initial.strings.is_empty()).then(|| {
            self.function.constant(width.ty(), data.initial.read(offset, width.bytes() as u32))
        })
    }

    fn header_of_new_item(&mut self, item: Value, access: Access) -> Option<Value> {
        let operands = self.function[item].operands.clone();
        let constant = match (self.function[item].operation, access.displacement) {
            (Operation::Constant(_), _) => 0,
            (Operation::Allocate { initial_bytes, .. }, layout::INITIAL_BYTES_OFFSET) => {
                initial_bytes.into()
            }
            (Operation::Allocate { terminal_words, .. }, layout::SHAPE_OFFSET) => {
                layout::header(Kind::Block, 0, terminal_words) >> 32
            }
            (
                Operation::Runtime(Call::NewString | Call::RawString | Call::NewBits),
                layout::LENGTH_OFFSET,
            ) => return Some(operands[0]),
            (Operation::Runtime(Call::MakeString), layout::LENGTH_OFFSET) => {
                return Some(operands[2]);
            }
            (Operation::Runtime(Call::NewBits), layout::SHAPE_OFFSET) => Kind::Bits as u64,
            (
                Operation::Runtime(
                    Call::NewString | Call::RawString | Call::MakeString | Call::JoinTexts,
                ),
                layout::SHAPE_OFFSET,
            ) => Kind::Bytes as u64,
            _ => return None,
        };
        Some(self.function.constant(Type::Word, constant))
    }

    /// Moves the constant part of an offset into the displacement, and names the static behind a
    /// parameter if that has become known.
    fn simplify_address(&mut self, value: Value) -> Option<Cell> {
        const LARGEST_DISPLACEMENT: u64 = 1 << 30;
        let (mut access, mut offset) =
            (self.function[value].operation.access()?, self.function[value].operands[1]);
        for _ in 0..2 {
            let (rest, constant) = self.split_constant(offset, 4);
            let displacement = constant.saturating_add(access.displacement.into());
            if displacement.unsigned_abs() <= LARGEST_DISPLACEMENT {
                (offset, access.displacement) = (rest, displacement as i32);
            }
            let (rest, start) = self
                .function
                .as_binary(offset, Binary::Add)
                .unwrap_or((self.function.word(0), offset));
            let (Region::Elements | Region::Text, Operation::Address(id)) =
                (access.region, self.function[start].operation)
            else {
                break;
            };
            (offset, access.region) = (rest, Region::Static(id));
            self.function[value].operands[0] = self.function.null();
        }
        self.function[value].operands[1] = offset;
        if let Operation::Load(old) | Operation::Store { access: old, .. } =
            &mut self.function[value].operation
        {
            *old = access;
        }
        Cell::of(self.function, value)
    }

    /// An offset as another, and a constant to add to that.
    fn split_constant(&mut self, offset: Value, depth: u32) -> (Value, i64) {
        let (Operation::Binary(operator), 1..) = (self.function[offset].operation, depth) else {
            return self
                .function
                .number(offset)
                .map_or((offset, 0), |constant| (self.function.word(0), constant));
        };
        let (left, right) = (self.function[offset].operands[0], self.function[offset].operands[1]);
        let scales = matches!(operator, Binary::ShiftLeft | Binary::Multiply)
            && self.function.bits(right).is_some();
        if !scales && !matches!(operator, Binary::Add | Binary::Subtract) {
            return (offset, 0);
        }
        let (left, first) = self.split_constant(left, depth - 1);
        let (right, second) = if scales {
            (right, self.function.number(right).unwrap_or(0))
        } else {
            self.split_constant(right, depth - 1)
        };
        match fold::binary(operator, first as u64, second as u64) {
            Some(constant @ 1..) => (self.binary(operator, left, right), constant as i64),
            _ => (offset, 0),
        }
    }
}
