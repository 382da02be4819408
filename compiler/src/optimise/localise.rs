//! Takes away the memory of a static that one procedure alone uses, and always writes before it
//! reads. Resumption is a way from the entry, so one that is live at a suspension keeps its
//! memory. A `PROG` that cannot be resumed starts once, so any of its own statics will do.

use std::collections::BTreeMap;

use super::aliasing::{Cell, Scope};
use crate::mir::flow::Flow;
use crate::mir::liveness::{Liveness, Occurrences};
use crate::mir::*;

/// Register allocation slows down sharply when many values are live across many blocks. So the
/// ranges that are longer than this many blocks share a budget.
const SHORT_RANGE: usize = 48;
const LONG_RANGES_BUDGET: usize = 24_000;
const LONGEST_RANGE: usize = 1500;

/// Beyond this many words, an array is better off in memory.
const MOST_CELLS: usize = 12;

/// The parts of a static, by their offsets.
#[derive(Default)]
struct Candidate {
    cells: BTreeMap<i64, (Width, Occurrences, Vec<Value>)>,
    is_irregular: bool,
}

pub fn run(function: &mut Function, scope: Scope) {
    let mut candidates = candidates(function, scope);
    candidates.retain(|&id, candidate| candidate.is_regular(&scope.tables.statics[id]));
    if candidates.is_empty() {
        return;
    }
    let flow = Flow::new(function);
    let mut liveness = Liveness::new(function);
    let starts_once = scope.procedure().main && !scope.procedure().resumable;
    let mut budget = LONG_RANGES_BUDGET;
    let mut initial_sets = Vec::new();
    for (id, candidate) in candidates {
        let initial = &scope.tables.statics[id].initial;
        let mut can_do_without_memory = |occurrences: &Occurrences| {
            let is_short_enough =
                liveness.trace_within(&flow, occurrences, budget.clamp(SHORT_RANGE, LONGEST_RANGE));
            if liveness.blocks.len() > SHORT_RANGE {
                budget = budget.saturating_sub(liveness.blocks.len());
            }
            is_short_enough
                && (!liveness.is_live_at_start(ENTRY)
                    || (starts_once && initial.strings.is_empty()))
        };
        if candidate.cells.values().all(|(_, occurrences, _)| can_do_without_memory(occurrences)) {
            for (offset, (width, _, accesses)) in candidate.cells {
                let local = function.locals.push(width.ty());
                let first = function
                    .constant(width.ty(), initial.read(offset as u32, width.bytes() as u32));
                initial_sets.push(function.make(Operation::Set(local), &[first], Type::Nothing, 0));
                accesses.into_iter().for_each(|access| use_local(function, access, local));
            }
        }
    }
    function[ENTRY].instructions.splice(..0, initial_sets);
    ssa::promote_locals(function);
}

/// Turns a load into a `Get`, or a store into a `Set`.
pub fn use_local(function: &mut Function, access: Value, local: Local) {
    let instruction = &mut function[access];
    instruction.operation =
        if instruction.ty == Type::Nothing { Operation::Set(local) } else { Operation::Get(local) };
    instruction.operands.drain(..2);
}

fn candidates(function: &Function, scope: Scope) -> BTreeMap<StaticId, Candidate> {
    let mut candidates = BTreeMap::<StaticId, Candidate>::new();
    for (block, data) in &function.blocks {
        for &value in &data.instructions {
            let Some(cell @ Cell { access: Access { region: Region::Static(id), width, .. }, .. }) =
                Cell::of(function, value)
            else {
                continue;
            };
            if scope.tables.statics[id].owner != Some(scope.id) || scope.tables.statics[id].constant
            {
                continue;
            }
            let candidate = candidates.entry(id).or_default();
            let Some((_, offset)) = cell.fixed(function) else {
                candidate.is_irregular = true;
                continue;
            };
            let (known_width, occurrences, accesses) = candidate.cells.entry(offset).or_insert((
                width,
                Occurrences::default(),
                Vec::new(),
            ));
            candidate.is_irregular |= *known_width != width;
            accesses.push(value);
            if function[value].ty == Type::Nothing {
                occurrences.write(block)
            } else {
                occurrences.read(block)
            }
        }
    }
    candidates
}

impl Candidate {
    /// Whether it is a few separate parts that lie within the static.
    fn is_regular(&self, data: &Static) -> bool {
        let mut end = 0;
        let follows = |(&offset, &(width, ..)): (&i64, &(Width, _, _))| {
            std::mem::replace(&mut end, offset.saturating_add(width.bytes().into())) <= offset
        };
        !self.is_irregular
            && self.cells.len() <= MOST_CELLS
            && self.cells.iter().all(follows)
            && end as u64 <= data.bytes
    }
}
