//! Loops that walk along arrays and do nothing else, so that many passes can be made at once.
//!
//! The loop itself stays, and makes the passes that are left over, always the last among them.
//! So whatever uses its values afterwards need not change.

pub mod fill;
pub mod vector;

use super::induction::{self, Counter, Limit};
use crate::mir::*;

const LARGEST_LOOP: usize = 48;

/// A loop of one block, whose one parameter counts up by one.
struct Walk {
    entry: Block,
    body: Block,
    counter: Counter,
    limit: Limit,
}

fn walks(function: &mut Function) -> Vec<Walk> {
    let is_candidate = |(block, data): (Block, &BlockData)| {
        let goes_round = data.terminator.edges().iter().any(|edge| edge.target == block);
        goes_round
            && !data.cold
            && data.parameters.len() == 1
            && data.instructions.len() <= LARGEST_LOOP
    };
    let bodies: Vec<Block> = function
        .blocks
        .iter()
        .filter(|&block| is_candidate(block))
        .map(|(block, _)| block)
        .collect();
    if bodies.is_empty() {
        return Vec::new();
    }
    let (flow, _) = loops::add_preheaders(function);
    let walk = |body| {
        let counter = induction::counters(function, &flow, body)
            .pop()
            .filter(|counter| function.bits(counter.step) == Some(1))?;
        let walk = Walk {
            entry: induction::entry_and_latch(&flow, body)?.0,
            body,
            counter,
            limit: counter.limit?,
        };
        (walk.limit.rising && walk.is_invariant(function, walk.limit.bound)).then_some(walk)
    };
    bodies.into_iter().filter_map(walk).collect()
}

impl Walk {
    fn is_invariant(&self, function: &Function, value: Value) -> bool {
        value != self.counter.value && !function[self.body].instructions.contains(&value)
    }

    /// How much the value grows from pass to pass, if that is a constant.
    fn stride(&self, function: &Function, value: Value) -> Option<i64> {
        let operands = &function[value].operands;
        let of = |index: usize| self.stride(function, operands[index]);
        match function[value].operation {
            _ if self.is_invariant(function, value) => Some(0),
            Operation::Parameter => Some(1),
            Operation::Binary(Binary::Add)
                if operands.iter().any(|&term| self.is_invariant(function, term)) =>
            {
                of(0)?.checked_add(of(1)?)
            }
            Operation::Binary(Binary::ShiftLeft) => {
                of(0)?.checked_mul(1 << function.bits(operands[1]).filter(|&count| count < 8)?)
            }
            _ => None,
        }
    }

    /// Whether a load or a store goes from each element to the next.
    fn is_consecutive(&self, function: &Function, value: Value, access: Access) -> bool {
        let operands = &function[value].operands;
        access.width != Width::Pointer
            && !access.region.is_addressed()
            && self.is_invariant(function, operands[0])
            && self.stride(function, operands[1]) == Some(access.width.bytes().into())
    }

    /// The edge by which the loop goes on, with this value of its counter.
    fn resume(&self, counter: Value) -> Edge {
        Edge { target: self.body, arguments: Values::from_slice(&[counter]) }
    }
}

/// Adds instructions ahead of a walk.
struct Prelude<'a> {
    function: &'a mut Function,
    walk: &'a Walk,
    block: Block,
    origin: u32,
}

impl<'a> Prelude<'a> {
    /// Goes on in a new block if the loop makes more than `fewest` passes, and gives the
    /// counter's last value.
    fn new(function: &'a mut Function, walk: &'a Walk, fewest: i64) -> (Self, Value) {
        let Walk { entry, counter, limit, .. } = *walk;
        let mut prelude =
            Self { origin: function[counter.next].origin, function, walk, block: entry };
        let last = prelude.with_constant(
            Binary::Add,
            limit.bound,
            i64::from(limit.inclusive) - i64::from(limit.tests_next),
        );
        let (distance, fewest) =
            (prelude.binary(Binary::Subtract, last, counter.first), prelude.function.word(fewest));
        for (condition, operands) in [
            (Condition::Less, [counter.first, limit.bound]),
            (Condition::LessOrEqual, [fewest, distance]),
        ] {
            let holds = prelude.add(Operation::Compare(condition), &operands, Type::Word);
            prelude.only_if(holds);
        }
        (prelude, last)
    }

    fn add(&mut self, operation: Operation, operands: &[Value], ty: Type) -> Value {
        fold::fold(self.function, operation, operands).unwrap_or_else(|| {
            self.function.append(self.block, operation, operands, ty, self.origin)
        })
    }

    fn binary(&mut self, operator: Binary, left: Value, right: Value) -> Value {
        self.add(Operation::Binary(operator), &[left, right], Type::Word)
    }

    fn with_constant(&mut self, operator: Binary, left: Value, right: i64) -> Value {
        let right = self.function.word(right);
        self.binary(operator, left, right)
    }

    /// Leaves all the passes to the loop, unless the condition holds.
    fn only_if(&mut self, condition: Value) {
        let next = self.function.add_block();
        self.function[self.block].terminator =
            Terminator::Branch(condition, [next.into(), self.walk.resume(self.walk.counter.first)]);
        self.block = next;
    }

    /// What an offset is when the counter is `at`.
    fn offset(&mut self, offset: Value, at: Value) -> Value {
        let Instruction { operation, operands, .. } = self.function[offset].clone();
        match operation {
            _ if self.walk.is_invariant(self.function, offset) => offset,
            Operation::Parameter => at,
            _ => {
                let operands: Values =
                    operands.into_iter().map(|operand| self.offset(operand, at)).collect();
                self.add(operation, &operands, Type::Word)
            }
        }
    }

    /// Where a load or a store is on the first pass, counted from its owner.
    fn first_place(&mut self, value: Value, access: Access) -> Value {
        let offset = self.offset(self.function[value].operands[1], self.walk.counter.first);
        let displaced = self.with_constant(Binary::Add, offset, access.displacement.into());
        let Region::Static(id) = access.region else { return displaced };
        let start = self.function.address(id);
        self.binary(Binary::Add, displaced, start)
    }
}
