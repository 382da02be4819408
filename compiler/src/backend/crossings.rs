//! Finds the values that must wait in the frame while something is called.
//!
//! Pointers must, wherever a collection can happen. Other values do across a call that is made
//! less often than the passes of a loop: left to itself, the register allocator would keep them in
//! memory, or copy them about, on every pass.

use std::collections::{BTreeMap, BTreeSet};

use cranelift_entity::EntityRef;

use crate::mir::flow::Flow;
use crate::mir::liveness::{Liveness, Occurrences};
use crate::mir::loops::Loops;
use crate::mir::*;

/// Beyond these, saving every value around calls costs more to compile or to run than it gains.
const MOST_BLOCKS: usize = 1500;
const MOST_VALUES: usize = 20;

pub struct Crossing {
    pub at: Value,
    /// The `Keep` before it.
    pub keep: Option<Value>,
    pub live: Values,
}

pub struct Crossings {
    /// For each block, from its last.
    pub in_block: Vec<Vec<Crossing>>,
    /// For each value, whether it is live beyond its own block.
    pub leaves_block: Vec<bool>,
    /// For each value, whether it crosses a call in a loop that it was computed before.
    pub enters_loop: Vec<bool>,
}

struct Finder<'a> {
    function: &'a Function,
    tables: &'a Tables,
    /// For each block, whether every value waits in the frame during its calls.
    saves_all: Vec<bool>,
    follows_all: bool,
}

/// None if there are none.
pub fn find(function: &Function, tables: &Tables) -> Option<(Flow, Crossings)> {
    let may_loop = function.may_loop();
    let matters =
        |operation: Operation| tables.may_collect(operation) || (may_loop && operation.is_call());
    if !function.instructions().any(|value| matters(function[value].operation)) {
        return None;
    }
    let flow = Flow::new(function);
    let loops = Loops::new(function, &flow);
    let saves_all = blocks_with_occasional_calls(function, &flow, &loops);
    let finder = Finder { function, tables, follows_all: saves_all.contains(&true), saves_all };
    let homes = ssa::defining_blocks(function);
    let (live_at_end, leaves_block) = finder.liveness(&flow, &homes);
    let in_block: Vec<_> = function
        .blocks
        .keys()
        .zip(live_at_end)
        .map(|(block, live)| finder.crossings(block, live))
        .collect();
    let mut enters_loop = vec![false; homes.len()];
    for (block, crossings) in function.blocks.keys().zip(&in_block) {
        let calls = crossings.iter().filter(|crossing| function[crossing.at].operation.is_call());
        for value in calls.flat_map(|crossing| &crossing.live) {
            enters_loop[value.index()] |=
                homes[value.index()].is_some_and(|home| loops.depth(home) < loops.depth(block));
        }
    }
    in_block
        .iter()
        .any(|crossings| !crossings.is_empty())
        .then_some((flow, Crossings { in_block, leaves_block, enters_loop }))
}

fn blocks_with_occasional_calls(function: &Function, flow: &Flow, loops: &Loops) -> Vec<bool> {
    if function.blocks.len() > MOST_BLOCKS {
        return vec![false; function.blocks.len()];
    }
    let has_call = |block: Block| {
        function[block].instructions.iter().any(|&value| function[value].operation.is_call())
    };
    // A loop that calls on every pass does best with the registers that calls preserve.
    let mut always_calls = vec![false; loops.all.len()];
    for &block in flow.order.iter().filter(|&&block| has_call(block)) {
        if let Some(index) = loops.of(block) {
            let mut latches = flow
                .predecessors(loops.all[index].header)
                .iter()
                .filter(|&&from| loops.contains(index, from));
            always_calls[index] |= latches.all(|&latch| flow.dominates(block, latch));
        }
    }
    let is_occasional = |block: Block| {
        loops.of(block).map_or(!loops.all.is_empty(), |index| {
            !(always_calls[index] && loops.all[index].innermost)
        })
    };
    function.blocks.keys().map(|block| is_occasional(block) && has_call(block)).collect()
}

impl Finder<'_> {
    /// A comparison is not kept, but made again where it is used.
    fn follows(&self, value: Value) -> bool {
        let Instruction { operation, ty, .. } = self.function[value];
        (ty == Type::Pointer || (self.follows_all && !matches!(operation, Operation::Compare(_))))
            && !self.function.floats(value)
    }

    fn needs(&self, value: Value) -> impl Iterator<Item = Value> {
        let is_result = matches!(self.function[value].operation, Operation::Result(_));
        self.function[value]
            .operands
            .iter()
            .copied()
            .filter(move |&used| !is_result && self.follows(used))
    }

    /// What is live at the end of each block, and whether each value is ever so.
    fn liveness(&self, flow: &Flow, homes: &[Option<Block>]) -> (Vec<Vec<Value>>, Vec<bool>) {
        let function = self.function;
        let mut uses = BTreeMap::<Value, Occurrences>::new();
        for &block in &flow.order {
            let operands = function[block].instructions.iter().flat_map(|&value| self.needs(value));
            for used in
                operands.chain(function[block].terminator.uses().filter(|&used| self.follows(used)))
            {
                if homes[used.index()] != Some(block) {
                    uses.entry(used).or_default().read(block);
                }
            }
        }
        let (mut live_at_end, mut leaves_block) =
            (vec![Vec::new(); function.blocks.len()], vec![false; homes.len()]);
        let mut liveness = Liveness::new(function);
        for (value, mut occurrences) in uses {
            occurrences.writes.extend(homes[value.index()]);
            leaves_block[value.index()] = true;
            liveness.trace(flow, &occurrences);
            for predecessor in liveness.blocks.iter().flat_map(|&block| flow.predecessors(block)) {
                let live = &mut live_at_end[predecessor.index()];
                if live.last() != Some(&value) {
                    live.push(value);
                }
            }
        }
        (live_at_end, leaves_block)
    }

    fn crossings(&self, block: Block, live_at_end: Vec<Value>) -> Vec<Crossing> {
        let (function, data) = (self.function, &self.function[block]);
        let saves_all = self.saves_all[block.index()];
        if !saves_all
            && !data
                .instructions
                .iter()
                .any(|&value| self.tables.may_collect(function[value].operation))
        {
            return Vec::new();
        }
        let is_pointer = |value: &Value| function[*value].ty == Type::Pointer;
        let mut live: BTreeSet<Value> = live_at_end
            .into_iter()
            .chain(data.terminator.uses().filter(|&used| self.follows(used)))
            .collect();
        let mut found: Vec<Crossing> = Vec::new();
        for &value in data.instructions.iter().rev() {
            live.remove(&value);
            let operation = function[value].operation;
            if let (Operation::Keep(_), Some(crossing)) = (operation, found.last_mut()) {
                crossing.keep = Some(value);
                crossing.live.extend(self.needs(value).filter(is_pointer));
                crossing.live.sort_unstable();
                crossing.live.dedup();
            } else if saves_all && operation.is_call() && live.len() <= MOST_VALUES {
                found.push(Crossing {
                    at: value,
                    keep: None,
                    live: live.iter().copied().collect(),
                });
            } else if self.tables.may_collect(operation) {
                found.push(Crossing {
                    at: value,
                    keep: None,
                    live: live.iter().copied().filter(is_pointer).collect(),
                });
            }
            live.extend(self.needs(value));
        }
        found
    }
}
