//! Keeps each counter of a loop in one register. If its present and its next value were both in
//! use, the loop would need two, and a jump to copy one to the other. So the step is taken at
//! the head of the loop, and the one of the two that is less used is derived from the other.

use super::aliasing::Scope;
use super::hoist::{Body, Homes};
use super::induction::{self, Counter};
use super::simplify;
use crate::mir::*;

pub fn run(function: &mut Function, scope: Scope) {
    if !function.may_loop() {
        return;
    }
    let (flow, loops) = loops::add_preheaders(function);
    let homes = Homes::new(function);
    let mut plans = Vec::new();
    for (index, each) in
        loops.all.iter().enumerate().filter(|(_, each)| !function[each.header].cold)
    {
        let Some((entry, latch)) = induction::entry_and_latch(&flow, each.header) else { continue };
        let body = Body::new(function, scope, &flow, &loops, index);
        for counter in induction::counters(function, &flow, each.header) {
            // Where the way back has a block of its own, the step is best taken there.
            let is_tested_at_end = function[latch].terminator.edges().len() > 1;
            // Only a constant step folds away, where one value is derived from the other.
            let is_constant = function.floats(counter.step);
            if body.is_invariant(&homes, counter.step)
                && is_tested_at_end
                && (is_constant || counter.limit.is_some_and(|limit| !limit.tests_next))
            {
                let keeps_next = is_constant && prefers_next(function, &each.blocks, counter);
                plans.push((entry, each.header, latch, counter, keeps_next));
            }
        }
    }
    for &(entry, header, latch, counter, keeps_next) in &plans {
        let previous = function.make(Operation::Parameter, &[], Type::Word, 0);
        function[header].parameters[counter.index] = previous;
        let kept = function.make(
            Operation::Binary(Binary::Step),
            &[previous, counter.step],
            Type::Word,
            0,
        );
        let mut less_step = |value| {
            function.make(
                Operation::Binary(Binary::Subtract),
                &[value, counter.step],
                Type::Word,
                0,
            )
        };
        let derived = less_step(if keeps_next { kept } else { counter.first });
        let (first, present) = if keeps_next { (counter.first, derived) } else { (derived, kept) };
        function[header].instructions.insert(0, kept);
        if keeps_next {
            function[header].instructions.insert(1, derived);
        } else {
            function[entry].instructions.push(derived);
        }
        function.replace(counter.value, present);
        for (from, argument) in [(entry, first), (latch, kept)] {
            let edges = function[from].terminator.edges_mut().iter_mut();
            edges
                .filter(|edge| edge.target == header)
                .for_each(|edge| edge.arguments[counter.index] = argument);
        }
    }
    if !plans.is_empty() {
        function.resolve_aliases();
    }
    simplify::run(function, scope);
}

/// Whether the loop has more use for the next value as it is. A constant can be added to either
/// for nothing, and an address takes one too.
fn prefers_next(function: &Function, blocks: &[Block], counter: Counter) -> bool {
    let mut uses = [0; 2];
    for value in blocks.iter().flat_map(|&block| &function[block].instructions) {
        let Instruction { operation, operands, .. } = &function[*value];
        let is_free = match operation {
            Operation::Binary(Binary::Add | Binary::ShiftLeft) => {
                function.floats(operands[1]) || *value == counter.next
            }
            Operation::Check(_) | Operation::Load(_) => true,
            _ => false,
        };
        for (count, wanted) in uses.iter_mut().zip([counter.value, counter.next]) {
            *count += usize::from(!is_free && operands.contains(&wanted));
        }
    }
    uses[1] > uses[0]
}
