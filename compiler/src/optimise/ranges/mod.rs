//! Range analysis: one walk down the dominator tree that learns from branches, checks and the
//! counters of loops. It removes the checks, tests and masks that cannot matter, and makes
//! arithmetic unsigned where the sign is known.

mod facts;
mod interval;

use little_gc::layout;
use little_runtime::abi::Call;

use super::aliasing::Scope;
use super::induction::{self, Counter};
use super::simplify;
use crate::mir::flow::{BlockSet, Flow, Visit};
use crate::mir::*;
use facts::Facts;
use interval::Interval;

/// No item is longer than the heap is large.
const LONGEST_ITEM: i64 = 1 << 40;

/// A counter that starts within the first of these and moves by no more than the second would
/// take centuries to wrap.
const MODEST_START: u64 = 1 << 60;
const MODEST_STEP: u64 = 2;

pub fn run(function: &mut Function, scope: Scope) {
    let flow = Flow::new(function);
    let mut analysis = Analysis {
        visited: BlockSet::new(function),
        homes: ssa::defining_blocks(function),
        received: Default::default(),
        function,
        flow: &flow,
        facts: Facts::default(),
        changed: false,
    };
    let mut marks = Vec::new();
    for visit in flow.walk() {
        match visit {
            Visit::Enter(block) => {
                marks.push(analysis.facts.mark());
                analysis.visit(block);
            }
            Visit::Leave(_) => analysis.facts.forget_since(marks.pop().unwrap_or(0)),
        }
    }
    if analysis.changed {
        function.resolve_aliases();
        simplify::run(function, scope);
    }
}

struct Analysis<'a> {
    function: &'a mut Function,
    flow: &'a Flow,
    homes: Vec<Option<Block>>,
    facts: Facts,
    visited: BlockSet,
    /// For each parameter, what the blocks visited so far pass to it.
    received: cranelift_entity::SecondaryMap<Value, Option<Interval>>,
    changed: bool,
}

impl Analysis<'_> {
    fn interval(&self, value: Value) -> Interval {
        self.facts.interval(self.function, value)
    }

    fn visit(&mut self, block: Block) {
        let predecessors = self.flow.predecessors(block);
        // What held on the one way into a loop is of values that the loop does not change.
        let mut entries = predecessors.iter().filter(|&&from| !self.flow.dominates(block, from));
        if let (Some(&from), None) = (entries.next(), entries.next())
            && let Terminator::Branch(condition, [then, _]) = &self.function[from].terminator
        {
            self.facts.assume(self.function, *condition, then.target == block);
        }
        if predecessors.iter().all(|&from| self.visited.contains(from)) {
            self.function[block].parameters.iter().for_each(|&parameter| {
                self.facts.define(parameter, self.received[parameter].unwrap_or_default())
            });
        } else {
            self.enter_loop(block);
        }
        self.visited.insert(block);
        let mut instructions = std::mem::take(&mut self.function[block].instructions);
        let count = instructions.len();
        instructions.retain(|&value| self.instruction(value));
        self.changed |= instructions.len() < count;
        self.function[block].instructions = instructions;
        self.leave(block);
    }

    fn leave(&mut self, block: Block) {
        self.function.resolve_terminator(block);
        let mut terminator = std::mem::take(&mut self.function[block].terminator);
        let mut tested = None;
        if let Terminator::Branch(condition, _) = &mut terminator {
            match self.facts.truth(self.function, *condition) {
                Some(truth) => {
                    (*condition, self.changed) = (self.function.word(truth.into()), true)
                }
                None => tested = Some(*condition),
            }
        }
        for (index, edge) in
            terminator.edges().iter().enumerate().filter(|(_, edge)| !edge.arguments.is_empty())
        {
            let mark = self.facts.mark();
            tested
                .into_iter()
                .for_each(|condition| self.facts.assume(self.function, condition, index == 0));
            for (&parameter, &argument) in
                self.function[edge.target].parameters.iter().zip(&edge.arguments)
            {
                let passed = self.facts.interval(self.function, argument);
                self.received[parameter] =
                    Some(self.received[parameter].map_or(passed, |others| others.union(passed)));
            }
            self.facts.forget_since(mark);
        }
        self.function[block].terminator = terminator;
    }

    fn is_known_before(&self, value: Value, header: Block) -> bool {
        let home = self.homes.get(cranelift_entity::EntityRef::index(value)).copied().flatten();
        self.function.floats(value)
            || home.is_some_and(|home| home != header && self.flow.dominates(home, header))
    }

    fn enter_loop(&mut self, header: Block) {
        let predecessors = self.flow.predecessors(header);
        let latches: Vec<Block> =
            predecessors.iter().copied().filter(|&from| !self.visited.contains(from)).collect();
        if latches.len() > 8 || !latches.iter().all(|&latch| self.flow.dominates(header, latch)) {
            return;
        }
        let arguments = |function: &Function, index: usize| -> Values {
            let edges = latches
                .iter()
                .flat_map(|&latch| function[latch].terminator.edges())
                .filter(|edge| edge.target == header);
            edges.map(|edge| edge.arguments[index]).collect()
        };
        for (index, parameter) in self.function[header].parameters.clone().into_iter().enumerate() {
            if let Some(first) =
                self.received[parameter].filter(|_| self.function[parameter].ty == Type::Word)
            {
                let later = arguments(self.function, index)
                    .into_iter()
                    .map(|next| self.later_values(parameter, first, next));
                self.facts.define(parameter, later.fold(first, Interval::union));
            }
        }
        for counter in induction::counters(self.function, self.flow, header) {
            if self.is_known_before(counter.step, header) {
                self.bound_counter(counter, header);
            }
        }
    }

    /// What a parameter that starts within `first` may come to hold by being given `next`.
    fn later_values(&self, parameter: Value, first: Interval, next: Value) -> Interval {
        let (term, step) = self.function.as_sum(next);
        let is_modest = step.unsigned_abs() <= MODEST_STEP
            && first.least.unsigned_abs().max(first.greatest.unsigned_abs()) <= MODEST_START;
        match step {
            _ if term != parameter => {
                let possible = bits::possible_bits(self.function, next) as i64;
                if (0..MODEST_START as i64).contains(&possible) {
                    Interval::new(0, possible)
                } else {
                    Interval::ALL
                }
            }
            0 => first,
            1.. if is_modest => Interval::new(first.least, 7 * MODEST_START as i64),
            _ if is_modest => Interval::new(-7 * MODEST_START as i64, first.greatest),
            _ => Interval::ALL,
        }
    }

    /// A counter stays between its first value and its limit, if it cannot wrap on the way.
    fn bound_counter(&mut self, counter: Counter, header: Block) -> Option<()> {
        let limit = counter.limit.filter(|limit| self.is_known_before(limit.bound, header))?;
        let (first, step, bound) = (
            self.received[counter.value]?,
            self.interval(counter.step),
            self.interval(limit.bound),
        );
        let (direction, stride, start, end) = match limit.rising {
            true if step.least > 0 => (1, step.greatest, first.greatest, bound.greatest),
            false if step.greatest < 0 => (-1, step.least, first.least, bound.least),
            _ => return None,
        };
        // How far beyond the bound the counter can get.
        let beyond = (if limit.tests_next { 0 } else { stride })
            - (if limit.inclusive { 0 } else { direction });
        let last = end.checked_add(beyond)?;
        let furthest = if limit.rising { start.max(last) } else { start.min(last) };
        furthest.checked_add(if limit.tests_next { stride } else { 0 })?;
        self.facts.define(counter.value, first.union(Interval::exactly(furthest)));
        if beyond.unsigned_abs() < 1 << 32 {
            if !limit.rising {
                self.facts.bound(self.function, counter.value, counter.first, 0);
            } else if self.facts.proves(self.function, counter.first, limit.bound, beyond) {
                self.facts.bound(self.function, counter.value, limit.bound, beyond);
            }
        }
        Some(())
    }

    /// Says whether it stays.
    fn instruction(&mut self, value: Value) -> bool {
        self.function.resolve_operands(value);
        let Instruction { operation, ref operands, ty, .. } = self.function[value];
        match operation {
            Operation::Check(_) => {
                let is_needed = self.facts.truth(self.function, operands[0]) != Some(true);
                self.facts.assume(self.function, operands[0], true);
                return is_needed;
            }
            Operation::CheckStack => {
                return self.facts.pass_stack_check(self.function, operands[0]);
            }
            Operation::Reserve => return self.facts.reserve(self.function, operands[0]),
            _ => {}
        }
        if let Some(simpler) = self.simpler(value) {
            self.function.replace(value, simpler);
            return false;
        }
        if ty == Type::Word {
            self.facts.define(value, self.compute(value));
            self.bound_result(value);
        }
        true
    }

    fn compute(&self, value: Value) -> Interval {
        let Instruction { operation, operands, .. } = &self.function[value];
        let operand = |index: usize| self.interval(operands[index]);
        match *operation {
            Operation::Binary(operator) => Interval::binary(operator, operand(0), operand(1)),
            Operation::Compare(_) => self
                .facts
                .truth(self.function, value)
                .map_or(Interval::new(0, 1), |truth| Interval::exactly(truth.into())),
            Operation::Unary(Unary::CountBits | Unary::LeadingZeros) => Interval::new(0, 64),
            Operation::Select => operand(1).union(operand(2)),
            Operation::Load(access) if access.width < Width::Word => {
                Interval::new(0, access.width.mask() as i64)
            }
            Operation::Load(Access {
                region: Region::Header,
                displacement: layout::LENGTH_OFFSET,
                ..
            }) => Interval::new(0, LONGEST_ITEM),
            Operation::Runtime(Call::FindText | Call::CountBits | Call::FirstBit) => {
                Interval::new(0, LONGEST_ITEM)
            }
            Operation::Runtime(
                Call::HashSigned
                | Call::HashUnsigned
                | Call::HashReal
                | Call::HashWide
                | Call::HashText
                | Call::HashItem,
            ) => Interval::new(0, u32::MAX.into()),
            Operation::Runtime(Call::GetCharacter) => Interval::new(-1, 255),
            _ => Interval::ALL,
        }
    }

    /// A remainder is less than its divisor, and a masked number no more than its mask.
    fn bound_result(&mut self, value: Value) {
        let Instruction { operation: Operation::Binary(operator), operands, .. } =
            &self.function[value]
        else {
            return;
        };
        let (left, right) = (operands[0], operands[1]);
        let bounds = match operator {
            Binary::RemainderUnsigned | Binary::RemainderSigned => [None, Some((right, -1))],
            Binary::And => [Some((left, 0)), Some((right, 0))],
            Binary::Subtract if self.interval(right).is_natural() => {
                [Some((left, -self.interval(right).least.min(1))), None]
            }
            _ => return,
        };
        for (greater, slack) in bounds.into_iter().flatten() {
            if !self.function.floats(greater) && self.interval(greater).is_natural() {
                self.facts.bound(self.function, value, greater, slack);
            }
        }
    }

    /// Another value that is the same; or none, after perhaps choosing a cheaper operation.
    fn simpler(&mut self, value: Value) -> Option<Value> {
        let Instruction { operation, operands, ty, .. } = self.function[value].clone();
        let is_natural = |index: usize| self.interval(operands[index]).is_natural();
        let cheaper = match operation {
            Operation::Select => {
                return self
                    .facts
                    .truth(self.function, operands[0])
                    .map(|truth| operands[2 - usize::from(truth)]);
            }
            Operation::Binary(Binary::And)
                if is_natural(0)
                    && self
                        .function
                        .number(operands[1])
                        .is_some_and(|mask| self.interval(operands[0]).mask() & !mask == 0) =>
            {
                return Some(operands[0]);
            }
            Operation::Binary(Binary::DivideSigned) if is_natural(0) && is_natural(1) => {
                Operation::Binary(Binary::DivideUnsigned)
            }
            Operation::Binary(Binary::RemainderSigned) if is_natural(0) && is_natural(1) => {
                Operation::Binary(Binary::RemainderUnsigned)
            }
            Operation::Unary(Unary::UnsignedToReal) if is_natural(0) => {
                Operation::Unary(Unary::SignedToReal)
            }
            Operation::Binary(_) | Operation::Compare(_) if ty == Type::Word => {
                return self.compute(value).only().map(|only| self.function.word(only));
            }
            _ => return None,
        };
        (self.function[value].operation, self.changed) = (cheaper, true);
        None
    }
}
