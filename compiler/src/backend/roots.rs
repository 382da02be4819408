//! Makes the collector's moves explicit. A pointer that is live across a collection is put in a
//! slot of the frame before it, and is a *new value* after it, so Cranelift cannot carry an
//! address that it derived from the old one across.
//!
//! A pointer has one slot for all its life. Once a call has left it there, the collector keeps
//! the slot up to date, and later calls need not store it again. An inline allocation seldom
//! collects, so it touches slots on its slow path alone. The other values that [`crossings`]
//! picks are treated alike, but are no roots.

use cranelift_entity::EntityRef;
use smallvec::SmallVec;

use super::crossings::{self, Crossing, Crossings};
use crate::mir::flow::Visit;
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

#[derive(Clone, Copy)]
struct Root {
    slot: u32,
    /// Follows the value as it is replaced.
    local: Local,
    is_in_slot: bool,
}

pub fn make_explicit(function: &mut Function, tables: &Tables) -> Frame {
    let Some((flow, crossings)) = crossings::find(function, tables) else {
        return Frame::default();
    };
    let mut rewriter = Rewriter::new(function, &crossings);
    let mut scopes = Vec::new();
    for visit in flow.walk() {
        match visit {
            Visit::Enter(block) => scopes.push(rewriter.block(block)),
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
        operation.has_effect() || operation.is_call() || tables.may_collect(operation)
    });
    frame
}

struct Rewriter<'a> {
    function: &'a mut Function,
    crossings: &'a Crossings,
    roots: Vec<Option<Root>>,
    frame: Frame,
    /// Where the slots start that hold a logical frame's other values, for one call at a time.
    scratch: u32,
    /// The values that the present block has left in their slots.
    spilled: Vec<Value>,
}

impl<'a> Rewriter<'a> {
    /// Values that stay within different blocks share slots.
    fn new(function: &'a mut Function, crossings: &'a Crossings) -> Self {
        let mut roots = vec![None; function.values.len()];
        let mut end = 0u32;
        for far_reaching in [true, false] {
            let shared = end;
            for in_block in &crossings.in_block {
                let mut next = if far_reaching { end } else { shared };
                for &value in in_block.iter().flat_map(|crossing| &crossing.live) {
                    if crossings.leaves_block[value.index()] == far_reaching
                        && roots[value.index()].is_none()
                    {
                        let ty = function[value].ty;
                        let bytes = Width::of(ty).bytes() as u32;
                        let slot = next.next_multiple_of(bytes);
                        roots[value.index()] =
                            Some(Root { slot, local: function.locals.push(ty), is_in_slot: false });
                        next = slot + bytes;
                    }
                }
                end = end.max(next);
            }
        }
        let scratch = end.next_multiple_of(8);
        let frame = Frame { bytes: scratch, safepoints: Vec::new() };
        Self { function, crossings, roots, frame, scratch, spilled: Vec::new() }
    }

    fn root(&mut self, value: Value) -> &mut Root {
        self.roots[value.index()].as_mut().expect("a value that crosses a call has a slot")
    }

    fn add(&mut self, block: Block, operation: Operation, operands: &[Value], ty: Type) -> Value {
        self.function.append(block, operation, operands, ty, 0)
    }

    fn current(&mut self, block: Block, value: Value) -> Value {
        match self.roots[value.index()] {
            Some(root) => self.add(block, Operation::Get(root.local), &[], self.function[value].ty),
            None => value,
        }
    }

    fn define(&mut self, block: Block, value: Value, now: Value) {
        if let Some(root) = self.roots[value.index()] {
            self.add(block, Operation::Set(root.local), &[now], Type::Nothing);
        }
    }

    fn spill(&mut self, block: Block, value: Value) {
        let (slot, now) = (self.root(value).slot, self.current(block, value));
        self.add(block, Operation::Spill(slot), &[now], Type::Nothing);
        self.root(value).is_in_slot = true;
        self.spilled.push(value);
    }

    /// Follows the instruction or parameter that makes a value.
    fn begin(&mut self, block: Block, value: Value) {
        self.define(block, value, value);
        if self.crossings.enters_loop[value.index()] {
            self.spill(block, value);
        }
    }

    /// Gives the values that it has left in their slots.
    fn block(&mut self, block: Block) -> Vec<Value> {
        let instructions = std::mem::take(&mut self.function[block].instructions);
        self.function[block]
            .parameters
            .clone()
            .into_iter()
            .for_each(|parameter| self.begin(block, parameter));
        let mut crossings = self.crossings.in_block[block.index()].iter().rev().peekable();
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
                Some(crossing) => self.cross(block, crossing),
                None => self.function[block].instructions.push(value),
            }
            self.begin(block, value);
        }
        let mut terminator = std::mem::take(&mut self.function[block].terminator);
        terminator.uses_mut().for_each(|used| *used = self.current(block, *used));
        self.function[block].terminator = terminator;
        std::mem::take(&mut self.spilled)
    }

    fn cross(&mut self, block: Block, crossing: &Crossing) {
        let is_call = self.function[crossing.at].operation.is_call();
        let (mut relocated, mut roots) = (Vec::new(), SmallVec::new());
        for &value in &crossing.live {
            let root = *self.root(value);
            roots.extend((self.function[value].ty == Type::Pointer).then_some(root.slot));
            match (root.is_in_slot, is_call) {
                (true, _) => {}
                (false, true) => self.spill(block, value),
                (false, false) => relocated.push((value, self.current(block, value))),
            }
        }
        let suspension = crossing.keep.and_then(|keep| self.keep(block, keep));
        self.add(
            block,
            Operation::Safepoint(self.frame.safepoints.len() as u32),
            &[],
            Type::Nothing,
        );
        self.frame.safepoints.push(Safepoint { roots, suspension });
        self.function[block].instructions.push(crossing.at);
        for (value, before) in relocated {
            let slot = self.root(value).slot;
            let after = self.add(block, Operation::Relocate(slot), &[before], Type::Pointer);
            self.define(block, value, after);
        }
        for &value in &crossing.live {
            if let Root { slot, is_in_slot: true, .. } = *self.root(value) {
                let after = self.add(block, Operation::Reload(slot), &[], self.function[value].ty);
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
            Some(root) if root.is_in_slot => root.slot,
            _ => {
                let now = self.current(block, value);
                self.add(block, Operation::Spill(next), &[now], Type::Nothing);
                next += 8;
                next - 8
            }
        };
        let slots = operands.into_iter().map(slot).collect();
        self.frame.bytes = self.frame.bytes.max(next);
        Some((point, slots))
    }
}
