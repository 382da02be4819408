//! Moves out of a loop what is the same on every pass: computations, loads of what the loop does
//! not change, and checks that the first pass would make before anything else could be seen.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::aliasing::{Cell, Scope};
use super::copying;
use crate::mir::flow::Flow;
use crate::mir::loops::Loops;
use crate::mir::*;

/// What is hoisted from a larger loop would mostly be spilled.
const LARGEST_LOOP: usize = 1200;

pub fn run(function: &mut Function, scope: Scope) {
    if !function.may_loop() {
        return;
    }
    let (flow, loops) = loops::add_preheaders(function);
    let mut homes = Homes::new(function);
    for (index, each) in loops.all.iter().enumerate() {
        if copying::size_of(function, &each.blocks) <= LARGEST_LOOP {
            let body = Body::new(function, scope, &flow, &loops, index);
            hoist(function, &body, &mut homes, each.preheader(&flow));
        }
    }
}

/// The block that defines each value.
pub struct Homes(SecondaryMap<Value, Option<Block>>);

impl Homes {
    pub fn new(function: &Function) -> Self {
        let mut homes = SecondaryMap::new();
        ssa::defining_blocks(function)
            .into_iter()
            .enumerate()
            .for_each(|(index, home)| homes[Value::new(index)] = home);
        Self(homes)
    }

    pub fn set(&mut self, value: Value, block: Block) {
        self.0[value] = Some(block);
    }
}

/// What is known of one loop.
pub struct Body<'a> {
    scope: Scope<'a>,
    flow: &'a Flow,
    loops: &'a Loops,
    index: usize,
    writers: Vec<Value>,
    /// The blocks in which a pass can end, by going round or by leaving.
    ends: Vec<Block>,
    has_call: bool,
}

impl<'a> Body<'a> {
    pub fn new(
        function: &Function,
        scope: Scope<'a>,
        flow: &'a Flow,
        loops: &'a Loops,
        index: usize,
    ) -> Self {
        let each = &loops.all[index];
        let instructions =
            || each.blocks.iter().flat_map(|&block| &function[block].instructions).copied();
        let ends_pass =
            |edge: &Edge| edge.target == each.header || !loops.contains(index, edge.target);
        Self {
            scope,
            flow,
            loops,
            index,
            writers: instructions()
                .filter(|&value| scope.writes(function[value].operation))
                .collect(),
            ends: each
                .blocks
                .iter()
                .copied()
                .filter(|&block| function[block].terminator.edges().iter().any(ends_pass))
                .collect(),
            has_call: instructions().any(|value| function[value].operation.is_call()),
        }
    }

    pub fn blocks(&self) -> &'a [Block] {
        &self.loops.all[self.index].blocks
    }

    pub fn is_invariant(&self, homes: &Homes, value: Value) -> bool {
        homes.0[value].is_none_or(|home| !self.loops.contains(self.index, home))
    }

    /// Whether every pass comes to the block, unless it fails first.
    pub fn always_reaches(&self, block: Block) -> bool {
        self.ends.iter().all(|&end| self.flow.dominates(block, end))
    }

    /// Whether a computation or a load can move to before the loop. `is_certain` says that the
    /// first pass is sure to make it, so that no check or branch in the loop is what guards it.
    pub fn can_hoist(
        &self,
        function: &Function,
        homes: &Homes,
        value: Value,
        is_certain: bool,
    ) -> bool {
        let Instruction { operation, operands, .. } = &function[value];
        let is_harmless = match *operation {
            _ if !operands.iter().all(|&operand| self.is_invariant(homes, operand)) => {
                return false;
            }
            Operation::Binary(operator) if operator.divides() => {
                function.number(operands[1]).is_some_and(|divisor| divisor > 0)
            }
            Operation::Runtime(_) if operation.is_pure() => false,
            // Only a string has a length, which passes take to be a sensible number.
            Operation::Load(access) if access.region == Region::Header => {
                access.displacement != little_gc::layout::LENGTH_OFFSET
            }
            _ if operation.is_pure() => true,
            Operation::Load(access) => {
                let Some(cell) = Cell::of(function, value) else { return false };
                if self.writers.iter().any(|&writer| self.scope.may_write(function, writer, cell)) {
                    return false;
                }
                let is_inside = |(id, offset): (StaticId, i64)| {
                    id.is_context()
                        || (0..self.scope.tables.statics[id].bytes as i64).contains(&offset)
                };
                // Across a call, a variable is as well off in its own memory as in the frame.
                if self.has_call && (access.width == Width::Pointer || !is_certain) {
                    return false;
                }
                cell.fixed(function).is_some_and(is_inside)
            }
            _ => return false,
        };
        is_harmless || is_certain
    }
}

fn hoist(function: &mut Function, body: &Body, homes: &mut Homes, preheader: Block) {
    // Whether nothing that can be seen has happened yet in the first pass.
    let mut is_early = true;
    for &block in body.blocks() {
        let is_reached = body.always_reaches(block);
        // An inner loop might never end.
        is_early &= body.loops.of(block) == Some(body.index);
        let is_worth_it = !function[block].cold && (is_reached || body.blocks().len() <= 16);
        let mut instructions = std::mem::take(&mut function[block].instructions);
        instructions.retain(|&value| {
            let Instruction { operation, operands, .. } = &function[value];
            let is_certain = is_early && is_reached;
            let moves = match operation {
                Operation::Check(_) | Operation::CheckStack => {
                    is_certain && operands.iter().all(|&operand| body.is_invariant(homes, operand))
                }
                _ => is_worth_it && body.can_hoist(function, homes, value, is_certain),
            };
            let is_seen = operation.may_fail()
                || operation.is_call()
                || (operation.has_effect() && body.scope.survives_errors);
            is_early &= moves || !is_seen;
            if moves {
                homes.set(value, preheader);
                function[preheader].instructions.push(value);
            }
            !moves
        });
        function[block].instructions = instructions;
    }
}
