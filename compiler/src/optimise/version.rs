//! Takes the checks out of an innermost loop. Guards before it test each check that is the same
//! on every pass, and each index that moves steadily with the counter at both of its ends. If one
//! fails, a copy of the loop with all its checks runs instead, so any error comes when it should.

use super::aliasing::Scope;
use super::hoist::{Body, Homes};
use super::induction::{self, Counter};
use super::{copying, ranges, simplify};
use crate::mir::flow::Flow;
use crate::mir::loops::Loops;
use crate::mir::*;

const LARGEST_LOOP: usize = 160;

/// Guards hold the counter's ends below 2 to the first of these, and what multiplies it below 2
/// to the second. With a slope below 2 to the third, an index cannot wrap between its ends.
const END_BITS: u32 = 31;
const FACTOR_BITS: u32 = 22;
const SLOPE_BITS: u32 = 27;

/// What becomes of an instruction of the loop.
#[derive(Clone, Copy, PartialEq)]
enum Step {
    Hoist,
    GuardInvariant,
    GuardEnds(usize),
}

struct Plan {
    index: usize,
    /// The counter that limits the loop comes first.
    counters: Vec<Counter>,
    steps: Vec<(Value, Step)>,
    /// The instructions that may differ from pass to pass.
    varying: Vec<Value>,
}

pub fn run(function: &mut Function, scope: Scope) {
    if !function.may_loop() {
        return;
    }
    let (flow, loops) = loops::add_preheaders(function);
    let mut homes = Homes::new(function);
    let plans: Vec<Plan> = (0..loops.all.len())
        .filter_map(|index| plan(function, scope, &flow, &loops, index, &mut homes))
        .collect();
    if plans.is_empty() {
        return;
    }
    let guarded: Vec<_> = plans
        .iter()
        .map(|plan| Guards::add(function, loops.all[plan.index].preheader(&flow), plan))
        .collect();
    copying::isolate(function, plans.iter().map(|plan| loops.all[plan.index].blocks.as_slice()));
    for (plan, (checked, hoisted)) in plans.iter().zip(guarded) {
        let each = &loops.all[plan.index];
        let copies = copying::copy_blocks(function, &each.blocks);
        copying::redirect(function, checked, each.header, copies.block(each.header));
        for &block in &each.blocks {
            function[copies.block(block)].cold = true;
            function[block]
                .instructions
                .retain(|value| plan.steps.iter().all(|(planned, _)| planned != value));
        }
        hoisted.into_iter().for_each(|(value, before_loop)| function.replace(value, before_loop));
    }
    function.resolve_aliases();
    ssa::promote_locals(function);
    simplify::run(function, scope);
    ranges::run(function, scope);
}

fn plan(
    function: &Function,
    scope: Scope,
    flow: &Flow,
    loops: &Loops,
    index: usize,
    homes: &mut Homes,
) -> Option<Plan> {
    let each = &loops.all[index];
    let instructions = || each.blocks.iter().flat_map(|&block| &function[block].instructions);
    let is_tight = each.innermost
        && copying::size_of(function, &each.blocks) <= LARGEST_LOOP
        && !instructions().any(|&value| function[value].operation.is_call());
    let (_, latch) = induction::entry_and_latch(flow, each.header)
        .filter(|_| is_tight && !function[each.header].cold)?;
    let body = Body::new(function, scope, flow, loops, index);
    let mut counters = induction::counters(function, flow, each.header);
    counters.retain(|counter| body.is_invariant(homes, counter.step));
    let is_limited = |counter: &Counter| {
        counter.limit.is_some_and(|limit| {
            body.is_invariant(homes, limit.bound)
                && function.number(counter.step).is_none_or(|step| (step > 0) == limit.rising)
        })
    };
    match counters.iter().position(is_limited) {
        Some(position) => counters.swap(0, position),
        None => counters.clear(),
    }
    // The end of another counter is known only if both go one at a time.
    let is_unit = |counter: &Counter| {
        function.number(counter.step).is_some_and(|step| step.unsigned_abs() == 1)
    };
    if let Some(&limiting) = counters.first() {
        counters.retain(|counter| {
            counter.value == limiting.value || (is_unit(counter) && is_unit(&limiting))
        });
    }

    let (mut steps, mut is_early) = (Vec::new(), true);
    for &block in body.blocks() {
        for &value in &function[block].instructions {
            let Instruction { operation, operands, .. } = &function[value];
            let moves_with = |counter: &Counter| {
                let is_invariant = |value| body.is_invariant(homes, value);
                matches!(function.as_comparison(operands[0]), Some((Condition::Below | Condition::BelowOrEqual, position, length))
                    if is_invariant(length) && slope_bits(function, position, counter.value, &is_invariant, 5).is_some_and(|bits| bits <= SLOPE_BITS))
            };
            let step = match operation {
                Operation::Check(_) if !flow.dominates(block, latch) => None,
                Operation::Check(_) if body.is_invariant(homes, operands[0]) => {
                    Some(Step::GuardInvariant)
                }
                Operation::Check(_) => counters.iter().position(moves_with).map(Step::GuardEnds),
                _ => body
                    .can_hoist(function, homes, value, is_early && body.always_reaches(block))
                    .then_some(Step::Hoist),
            };
            is_early &= step.is_some() || !operation.may_fail();
            if step == Some(Step::Hoist) {
                homes.set(value, each.preheader(flow));
            }
            steps.extend(step.map(|step| (value, step)));
        }
    }
    let varying =
        instructions().copied().filter(|&value| !body.is_invariant(homes, value)).collect();
    steps.iter().any(|&(_, step)| step != Step::Hoist).then_some(Plan {
        index,
        counters,
        steps,
        varying,
    })
}

/// If the value is the counter times something invariant, plus something invariant: the bits
/// that the multiplier takes.
fn slope_bits(
    function: &Function,
    value: Value,
    counter: Value,
    is_invariant: &dyn Fn(Value) -> bool,
    depth: u32,
) -> Option<u32> {
    if value == counter || is_invariant(value) {
        return Some(0);
    }
    let Instruction { operation: Operation::Binary(operator), operands, .. } = &function[value]
    else {
        return None;
    };
    let of = |value| slope_bits(function, value, counter, is_invariant, depth.checked_sub(1)?);
    let (varying, other) = if is_invariant(operands[0]) {
        (operands[1], operands[0])
    } else {
        (operands[0], operands[1])
    };
    match operator {
        Binary::Add | Binary::Subtract => {
            Some(of(varying)?.max(of(other)?) + u32::from(!is_invariant(other)))
        }
        Binary::ShiftLeft => Some(of(operands[0])? + (function.bits(operands[1])? % 64) as u32),
        Binary::Multiply if is_invariant(other) => Some(of(varying)? + FACTOR_BITS),
        _ => None,
    }
}

struct Guards<'a> {
    function: &'a mut Function,
    plan: &'a Plan,
    /// Where the next guard goes.
    block: Block,
    /// The way into the copy that has its checks.
    checked: Block,
    /// Each instruction that leaves the loop, with its copy among the guards.
    hoisted: Vec<(Value, Value)>,
    /// What must be small for no index to wrap, each with the bits that it may take.
    small: Vec<(Value, u32)>,
}

impl<'a> Guards<'a> {
    /// Gives the block that is reached if a guard fails, and what has been hoisted.
    fn add(
        function: &'a mut Function,
        preheader: Block,
        plan: &'a Plan,
    ) -> (Block, Vec<(Value, Value)>) {
        let entry = std::mem::take(&mut function[preheader].terminator);
        let checked = function.blocks.push(BlockData {
            terminator: entry.clone(),
            cold: true,
            ..BlockData::default()
        });
        let mut guards = Self {
            function,
            plan,
            block: preheader,
            checked,
            hoisted: Vec::new(),
            small: Vec::new(),
        };
        plan.steps.iter().for_each(|&(value, step)| guards.take(value, step));
        // These come last, since the other guards often imply them.
        for (value, bits) in std::mem::take(&mut guards.small) {
            let moved = guards.add_constant(value, 1 << (bits - 1));
            guards.guard_below(moved, (1 << bits) - 1);
        }
        guards.function[guards.block].terminator = entry;
        (checked, guards.hoisted)
    }

    fn take(&mut self, value: Value, step: Step) {
        let first_operand = self.function[value].operands[0];
        match step {
            Step::Hoist => {
                let copy = self.copy(value, |guards, operand| guards.invariant(operand));
                self.hoisted.push((value, copy));
            }
            Step::GuardInvariant => self.guard(self.invariant(first_operand)),
            Step::GuardEnds(index) => {
                let counter = self.plan.counters[index];
                for end in [counter.first, self.last_value(counter)] {
                    let holds = self.with_counter(first_operand, counter.value, end);
                    self.guard(holds);
                }
            }
        }
    }

    fn invariant(&self, value: Value) -> Value {
        self.hoisted
            .iter()
            .find(|&&(original, _)| original == value)
            .map_or(value, |&(_, copy)| copy)
    }

    fn copy(&mut self, value: Value, mut operand: impl FnMut(&mut Self, Value) -> Value) -> Value {
        let Instruction { operation, operands, ty, origin } = self.function[value].clone();
        let operands: Values = operands.into_iter().map(|used| operand(self, used)).collect();
        self.function.append(self.block, operation, &operands, ty, origin)
    }

    /// What the value would be if the counter were `end`.
    fn with_counter(&mut self, value: Value, counter: Value, end: Value) -> Value {
        if !self.plan.varying.contains(&value) {
            return if value == counter { end } else { self.invariant(value) };
        }
        if let Some((left, right)) = self.function.as_binary(value, Binary::Multiply) {
            let factor =
                if left == counter || self.plan.varying.contains(&left) { right } else { left };
            self.small.push((self.invariant(factor), FACTOR_BITS));
        }
        self.copy(value, |guards, operand| guards.with_counter(operand, counter, end))
    }

    /// The furthest that a counter gets, unless the loop makes only its first pass.
    fn last_value(&mut self, counter: Counter) -> Value {
        let limiting = self.plan.counters[0];
        let Some(limit) = limiting.limit else { unreachable!("the first counter limits the loop") };
        let (bound, step) = (self.invariant(limit.bound), self.invariant(limiting.step));
        self.small.extend([limiting.first, counter.first, bound].map(|end| (end, END_BITS)));
        let (direction, most) = (if limit.rising { 1 } else { -1 }, 1 << (END_BITS - 2));
        let magnitude = self.add_constant(step, if limit.rising { -1 } else { most });
        self.guard_below(magnitude, most);
        let last_tested = self.add_constant(bound, if limit.inclusive { 0 } else { -direction });
        let last = if limit.tests_next {
            last_tested
        } else {
            self.binary(Binary::Add, last_tested, step)
        };
        if counter.value == limiting.value {
            return last;
        }
        let distance = self.binary(Binary::Subtract, last, limiting.first);
        self.binary(
            if counter.step == limiting.step { Binary::Add } else { Binary::Subtract },
            counter.first,
            distance,
        )
    }

    fn binary(&mut self, operator: Binary, left: Value, right: Value) -> Value {
        self.function.append(self.block, Operation::Binary(operator), &[left, right], Type::Word, 0)
    }

    fn add_constant(&mut self, value: Value, constant: i64) -> Value {
        let constant = self.function.word(constant);
        self.binary(Binary::Add, value, constant)
    }

    fn guard_below(&mut self, value: Value, bound: i64) {
        let operands = [value, self.function.word(bound)];
        let holds = self.function.append(
            self.block,
            Operation::Compare(Condition::Below),
            &operands,
            Type::Word,
            0,
        );
        self.guard(holds);
    }

    fn guard(&mut self, holds: Value) {
        let next = self.function.add_block();
        self.function[self.block].terminator =
            Terminator::Branch(holds, [next.into(), self.checked.into()]);
        self.block = next;
    }
}
