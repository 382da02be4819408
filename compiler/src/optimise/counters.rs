//! Moves the step of a loop's counter from its end to its head. A loop that tests the counter's
//! present value would else need that and the next in two registers, and a jump to copy one.

use super::aliasing::Scope;
use super::hoist::{Body, Homes};
use super::{induction, tidy};
use crate::mir::*;

pub fn run(function: &mut Function, scope: Scope) {
    if !function.may_loop() {
        return;
    }
    tidy::run(function);
    let (flow, loops) = loops::add_preheaders(function);
    let homes = Homes::new(function);
    let mut stepped = Vec::new();
    for (index, each) in loops.all.iter().enumerate() {
        let Some((entry, latch)) = induction::entry_and_latch(&flow, each.header) else { continue };
        let body = Body::new(function, scope, &flow, &loops, index);
        let counters = induction::counters(function, &flow, each.header).into_iter();
        let late = counters.filter(|counter| {
            counter.limit.is_some_and(|limit| !limit.tests_next)
                && body.is_invariant(&homes, counter.step)
        });
        stepped.extend(late.map(|counter| (entry, each.header, latch, counter)));
    }
    for (entry, header, latch, counter) in stepped {
        let before = function.append(
            entry,
            Operation::Binary(Binary::Subtract),
            &[counter.first, counter.step],
            Type::Word,
            0,
        );
        for (from, argument) in [(entry, before), (latch, counter.value)] {
            let edges = function[from].terminator.edges_mut().iter_mut();
            edges
                .filter(|edge| edge.target == header)
                .for_each(|edge| edge.arguments[counter.index] = argument);
        }
        let previous = function.make(Operation::Parameter, &[], Type::Word, 0);
        function[header].parameters[counter.index] = previous;
        function[counter.value].operation = Operation::Binary(Binary::Add);
        function[counter.value].operands = Values::from_slice(&[previous, counter.step]);
        function[header].instructions.insert(0, counter.value);
    }
    tidy::run(function);
}
