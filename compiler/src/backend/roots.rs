//! Makes the collector's moves explicit. A pointer that is live across a collection is put in a
//! slot of the frame before it, and is a *new value* after it, so Cranelift cannot carry an
//! address that it derived from the old one across.
//!
//! A pointer has one slot for all its life. Once a call has left it there, the collector keeps
//! the slot up to date, and later calls need not store it again. An inline allocation seldom
//! collects, so it touches slots on its slow path alone.

use cranelift_entity::EntityRef;
use smallvec::SmallVec;

use crate::mir::flow::{Flow, Visit};
use crate::mir::liveness::{Liveness, Occurrences};
use crate::mir::*;

#[derive(Default)]
pub struct Frame {
    pub bytes: u32,
    pub safepoints: Vec<Safepoint>,
}

#[derive(Default)]
pub struct Safepoint {
    pub roots: SmallVec<[u32; 4]>,
    /// If it can suspend: the index of the point, and the slot of each of its values.
    pub suspension: Option<(u32, Vec<u32>)>,
}

/// A safepoint's instruction, the `Keep` before it, and the pointers that are live across it.
struct Crossing {
    at: Value,
    keep: Option<Value>,
    live: Values,
}

#[derive(Clone, Copy)]
struct Root {
    slot: u32,
    /// Follows the pointer's changing value.
    local: Local,
    is_in_slot: bool,
}

pub fn make_explicit(function: &mut Function, tables: &Tables) -> Frame {
    let collects =
        |function: &Function, value: Value| tables.may_collect(function[value].operation);
    if !function.instructions().any(|value| collects(function, value)) {
        return Frame::default();
    }
    let flow = Flow::new(function);
    let (live_at_end, leaves_block) = live_pointers(function, &flow);
    let crossings: Vec<_> = function
        .blocks
        .keys()
        .zip(live_at_end)
        .map(|(block, live)| crossings(function, tables, block, live))
        .collect();
    let mut rewriter = Rewriter::new(function, &crossings, &leaves_block);
    let mut scopes = Vec::new();
    for visit in flow.walk() {
        match visit {
            Visit::Enter(block) => scopes.push(rewriter.block(block, &crossings[block.index()])),
            Visit::Leave(_) => scopes
                .pop()
                .into_iter()
                .flatten()
                .for_each(|value| rewriter.root(value).is_in_slot = false),
        }
    }
    let frame = rewriter.frame;
    ssa::promote_locals(function);
    dead::remove_unneeded(function, |operation| {
        operation.has_effect() || tables.may_collect(operation)
    });
    frame
}

fn is_pointer(function: &Function, value: Value) -> bool {
    function[value].ty == Type::Pointer && !function.floats(value)
}

/// The pointers that are live at the end of each block, and whether each value is ever so.
fn live_pointers(function: &Function, flow: &Flow) -> (Vec<Vec<Value>>, Vec<bool>) {
    let homes = ssa::defining_blocks(function);
    let mut uses = std::collections::BTreeMap::<Value, Occurrences>::new();
    for &block in &flow.order {
        let operands = function[block]
            .instructions
            .iter()
            .flat_map(|&value| function[value].operands.iter().copied());
        for used in operands.chain(function[block].terminator.uses()) {
            if is_pointer(function, used) && homes[used.index()] != Some(block) {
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

/// Those of one block, from its last.
fn crossings(
    function: &Function,
    tables: &Tables,
    block: Block,
    live_at_end: Vec<Value>,
) -> Vec<Crossing> {
    let instructions = &function[block].instructions;
    if !instructions.iter().any(|&value| tables.may_collect(function[value].operation)) {
        return Vec::new();
    }
    let mut live: std::collections::BTreeSet<Value> = live_at_end.into_iter().collect();
    live.extend(function[block].terminator.uses().filter(|&used| is_pointer(function, used)));
    let mut found: Vec<Crossing> = Vec::new();
    for &value in instructions.iter().rev() {
        live.remove(&value);
        let pointers =
            function[value].operands.iter().copied().filter(|&used| is_pointer(function, used));
        match (function[value].operation, found.last_mut()) {
            (Operation::Keep(_), Some(crossing)) => {
                crossing.keep = Some(value);
                crossing.live.extend(pointers.clone());
                crossing.live.sort_unstable();
                crossing.live.dedup();
            }
            (operation, _) if tables.may_collect(operation) => {
                found.push(Crossing { at: value, keep: None, live: live.iter().copied().collect() })
            }
            _ => {}
        }
        if !matches!(function[value].operation, Operation::Result(_)) {
            live.extend(pointers);
        }
    }
    found
}

struct Rewriter<'a> {
    function: &'a mut Function,
    roots: Vec<Option<Root>>,
    frame: Frame,
    /// Where the slots start that hold a logical frame's other values, for one call at a time.
    scratch: u32,
}

impl<'a> Rewriter<'a> {
    /// Pointers that stay within different blocks share slots.
    fn new(function: &'a mut Function, crossings: &[Vec<Crossing>], leaves_block: &[bool]) -> Self {
        let mut roots = vec![None; function.values.len()];
        let mut end = 0;
        for far_reaching in [true, false] {
            let shared = end;
            for in_block in crossings {
                let mut next = if far_reaching { end } else { shared };
                for value in in_block.iter().flat_map(|crossing| &crossing.live) {
                    if leaves_block[value.index()] == far_reaching && roots[value.index()].is_none()
                    {
                        roots[value.index()] = Some(Root {
                            slot: next,
                            local: function.locals.push(Type::Pointer),
                            is_in_slot: false,
                        });
                        next += 4;
                    }
                }
                end = end.max(next);
            }
        }
        let scratch = end.next_multiple_of(8);
        Self { function, roots, frame: Frame { bytes: scratch, safepoints: Vec::new() }, scratch }
    }

    fn root(&mut self, value: Value) -> &mut Root {
        self.roots[value.index()].as_mut().expect("a pointer that crosses a safepoint has a slot")
    }

    fn add(&mut self, block: Block, operation: Operation, operands: &[Value], ty: Type) -> Value {
        self.function.append(block, operation, operands, ty, 0)
    }

    fn current(&mut self, block: Block, value: Value) -> Value {
        match self.roots[value.index()] {
            Some(root) => self.add(block, Operation::Get(root.local), &[], Type::Pointer),
            None => value,
        }
    }

    fn define(&mut self, block: Block, value: Value, now: Value) {
        if let Some(root) = self.roots[value.index()] {
            self.add(block, Operation::Set(root.local), &[now], Type::Nothing);
        }
    }

    /// Gives the pointers that it has left in their slots.
    fn block(&mut self, block: Block, crossings: &[Crossing]) -> Vec<Value> {
        let instructions = std::mem::take(&mut self.function[block].instructions);
        self.function[block]
            .parameters
            .clone()
            .into_iter()
            .for_each(|parameter| self.define(block, parameter, parameter));
        let (mut crossings, mut spilled) = (crossings.iter().rev().peekable(), Vec::new());
        for value in instructions {
            match self.function[value].operation {
                Operation::Keep(_) => continue,
                Operation::Result(_) => {}
                _ => {
                    for index in 0..self.function[value].operands.len() {
                        self.function[value].operands[index] =
                            self.current(block, self.function[value].operands[index]);
                    }
                }
            }
            match crossings.next_if(|crossing| crossing.at == value) {
                Some(crossing) => self.cross(block, crossing, &mut spilled),
                None => self.function[block].instructions.push(value),
            }
            self.define(block, value, value);
        }
        let mut terminator = std::mem::take(&mut self.function[block].terminator);
        terminator.uses_mut().for_each(|used| *used = self.current(block, *used));
        self.function[block].terminator = terminator;
        spilled
    }

    fn cross(&mut self, block: Block, crossing: &Crossing, spilled: &mut Vec<Value>) {
        let is_call = self.function[crossing.at].operation.is_call();
        let mut relocated = Vec::new();
        for &value in &crossing.live {
            let root = *self.root(value);
            if root.is_in_slot {
                continue;
            }
            let before = self.current(block, value);
            if is_call {
                self.add(block, Operation::Spill(root.slot), &[before], Type::Nothing);
                self.root(value).is_in_slot = true;
                spilled.push(value);
            } else {
                relocated.push((value, before));
            }
        }
        let safepoint = Safepoint {
            roots: crossing.live.iter().map(|&value| self.root(value).slot).collect(),
            suspension: crossing.keep.and_then(|keep| self.keep(block, keep)),
        };
        self.add(
            block,
            Operation::Safepoint(self.frame.safepoints.len() as u32),
            &[],
            Type::Nothing,
        );
        self.frame.safepoints.push(safepoint);
        self.function[block].instructions.push(crossing.at);
        for (value, before) in relocated {
            let slot = self.root(value).slot;
            let after = self.add(block, Operation::Relocate(slot), &[before], Type::Pointer);
            self.define(block, value, after);
        }
        for &value in &crossing.live {
            if let Root { slot, is_in_slot: true, .. } = *self.root(value) {
                let after = self.add(block, Operation::Reload(slot), &[], Type::Pointer);
                self.define(block, value, after);
            }
        }
    }

    /// Stores the values of a logical frame that are no roots.
    fn keep(&mut self, block: Block, keep: Value) -> Option<(u32, Vec<u32>)> {
        let Instruction { operation: Operation::Keep(point), operands, .. } =
            self.function[keep].clone()
        else {
            return None;
        };
        let mut next = self.scratch;
        let slot = |value: Value| match self.roots[value.index()] {
            Some(root) => root.slot,
            None => {
                self.add(block, Operation::Spill(next), &[value], Type::Nothing);
                next += 8;
                next - 8
            }
        };
        let slots = operands.into_iter().map(slot).collect();
        self.frame.bytes = self.frame.bytes.max(next);
        Some((point, slots))
    }
}
