//! Keeps statics in registers through a loop. One is loaded before the loop, and again after any
//! call that may change it. If nothing else in the loop looks at it, it is stored only on the
//! ways out; otherwise its stores stay.

use std::collections::BTreeMap;

use super::aliasing::{Cell, Scope};
use super::{copying, localise};
use crate::mir::flow::Flow;
use crate::mir::loops::Loops;
use crate::mir::*;

/// A larger loop would cost too much to allocate registers for; its inner loops have their turn.
const LARGEST_LOOP: usize = 2500;

/// How many statics a nest of loops keeps in registers at one time.
const MOST_CELLS: usize = 10;

struct Candidate {
    cell: Cell,
    /// Its loads and stores in the loop.
    accesses: Vec<Value>,
    weight: u64,
    is_stored: bool,
}

pub fn run(function: &mut Function, scope: Scope) {
    if !function.may_loop() {
        return;
    }
    let (flow, loops) = loops::add_preheaders(function);
    // The cells that each loop, or one around it, has promoted.
    let mut taken: Vec<Vec<Cell>> = vec![Vec::new(); loops.all.len()];
    for (index, each) in loops.all.iter().enumerate().rev() {
        taken[index] = each.parent.map(|parent| taken[parent].clone()).unwrap_or_default();
        if copying::size_of(function, &each.blocks) <= LARGEST_LOOP {
            Promotion { function, scope, flow: &flow, loops: &loops, index }.run(&mut taken[index]);
        }
    }
    ssa::promote_locals(function);
}

struct Promotion<'a> {
    function: &'a mut Function,
    scope: Scope<'a>,
    flow: &'a Flow,
    loops: &'a Loops,
    index: usize,
}

impl Promotion<'_> {
    fn run(&mut self, taken: &mut Vec<Cell>) {
        let each = &self.loops.all[self.index];
        let instructions =
            each.blocks.iter().flat_map(|&block| &self.function[block].instructions).copied();
        let touching: Vec<Value> =
            instructions.filter(|&value| !self.function[value].operation.is_pure()).collect();
        let mut candidates = self.candidates();
        candidates.sort_by_key(|candidate| std::cmp::Reverse(candidate.weight));
        let mut deferred = Vec::new();
        for candidate in candidates.into_iter().take(4 * MOST_CELLS) {
            if taken.len() == MOST_CELLS {
                break;
            }
            let (function, cell) = (&*self.function, candidate.cell);
            if taken.iter().any(|&other| self.scope.cells_overlap(other, cell)) {
                continue;
            }
            let others = || {
                touching.iter().copied().filter(|&value| Cell::of(function, value) != Some(cell))
            };
            let writers: Vec<Value> =
                others().filter(|&value| self.scope.may_write(function, value, cell)).collect();
            // What nothing changes is for `hoist`, and what calls keep changing is best in memory.
            let is_worth_it = (candidate.is_stored || !writers.is_empty())
                && writers.len() < candidate.accesses.len();
            if !is_worth_it
                || writers.iter().any(|&value| function[value].operation.access().is_some())
            {
                continue;
            }
            let is_watched = !writers.is_empty()
                || others().any(|value| self.scope.may_read(function, value, cell));
            let local = self.promote(&candidate, &writers, is_watched);
            deferred.extend((!is_watched).then_some((cell, local)));
            taken.push(cell);
        }
        self.store_on_exits(&deferred);
    }

    fn candidates(&self) -> Vec<Candidate> {
        let mut candidates = BTreeMap::new();
        for &block in &self.loops.all[self.index].blocks {
            for &value in &self.function[block].instructions {
                let Some(cell) = Cell::of(self.function, value) else { continue };
                let Some((id, offset)) = cell.fixed(self.function) else { continue };
                let (data, width) = (&self.scope.tables.statics[id], cell.access.width);
                let is_inside = u64::try_from(offset)
                    .is_ok_and(|offset| offset + width.bytes() as u64 <= data.bytes);
                if is_inside
                    && offset == i64::from(cell.access.displacement)
                    && !(data.array && width == Width::Pointer)
                {
                    let new =
                        || Candidate { cell, accesses: Vec::new(), weight: 0, is_stored: false };
                    let candidate = candidates.entry((id, offset, width)).or_insert_with(new);
                    candidate.accesses.push(value);
                    candidate.weight += 1 << (2 * self.loops.depth(block).min(12));
                    candidate.is_stored |= self.function[value].ty == Type::Nothing;
                }
            }
        }
        candidates.into_values().collect()
    }

    fn access(&mut self, operation: Operation, stored: Option<Value>, ty: Type) -> Value {
        let operands: Values =
            [self.function.null(), self.function.word(0)].into_iter().chain(stored).collect();
        self.function.make(operation, &operands, ty, 0)
    }

    fn fetch(&mut self, cell: Cell, local: Local) -> [Value; 2] {
        let loaded = self.access(Operation::Load(cell.access), None, cell.access.width.ty());
        [loaded, self.function.make(Operation::Set(local), &[loaded], Type::Nothing, 0)]
    }

    fn promote(&mut self, candidate: &Candidate, writers: &[Value], keeps_stores: bool) -> Local {
        let (each, cell) = (&self.loops.all[self.index], candidate.cell);
        let local = self.function.locals.push(cell.access.width.ty());
        let fetched = self.fetch(cell, local);
        self.function[each.preheader(self.flow)].instructions.extend(fetched);
        for &block in &each.blocks {
            let mut instructions = Vec::with_capacity(self.function[block].instructions.len());
            let mut is_stale = false;
            for value in std::mem::take(&mut self.function[block].instructions) {
                if !matches!(self.function[value].operation, Operation::Result(_))
                    && std::mem::take(&mut is_stale)
                {
                    instructions.extend(self.fetch(cell, local));
                }
                is_stale |= writers.contains(&value);
                if Cell::of(self.function, value) == Some(cell) {
                    if keeps_stores && self.function[value].ty == Type::Nothing {
                        instructions.push(self.function.values.push(self.function[value].clone()));
                    }
                    localise::use_local(self.function, value, local);
                }
                instructions.push(value);
            }
            instructions.extend(is_stale.then(|| self.fetch(cell, local)).into_iter().flatten());
            self.function[block].instructions = instructions;
        }
        local
    }

    fn store_on_exits(&mut self, deferred: &[(Cell, Local)]) {
        for &block in self.loops.all[self.index].blocks.iter().filter(|_| !deferred.is_empty()) {
            for edge in 0..self.function[block].terminator.edges().len() {
                if self
                    .loops
                    .contains(self.index, self.function[block].terminator.edges()[edge].target)
                {
                    continue;
                }
                let exit = self.function.split_edge(block, edge);
                for &(cell, local) in deferred {
                    let held = self.function.append(
                        exit,
                        Operation::Get(local),
                        &[],
                        cell.access.width.ty(),
                        0,
                    );
                    let store = self.access(
                        Operation::Store { access: cell.access, barrier: false },
                        Some(held),
                        Type::Nothing,
                    );
                    self.function[exit].instructions.push(store);
                }
            }
        }
    }
}
