//! Replaces a small loop that makes a few passes, known in advance, by that many copies of its
//! body. `simplify` then folds the counter and the tests.

use super::aliasing::Scope;
use super::copying;
use super::induction::{self, Counter};
use crate::mir::*;

const MOST_PASSES: usize = 8;
const LARGEST_RESULT: usize = 140;

pub fn run(function: &mut Function, _: Scope) {
    if !function.may_loop() {
        return;
    }
    let (flow, loops) = loops::add_preheaders(function);
    let mut chosen = Vec::new();
    for each in loops.all.iter().filter(|each| each.innermost) {
        let passes = induction::counters(function, &flow, each.header)
            .into_iter()
            .find_map(|counter| count_passes(function, counter));
        let has_call = || {
            each.blocks
                .iter()
                .flat_map(|&block| &function[block].instructions)
                .any(|&value| function[value].operation.is_call())
        };
        if let Some(passes) = passes.filter(|passes| {
            passes * copying::size_of(function, &each.blocks) <= LARGEST_RESULT && !has_call()
        }) {
            chosen.extend(
                induction::entry_and_latch(&flow, each.header).map(|ends| (each, ends, passes)),
            );
        }
    }
    if chosen.is_empty() {
        return;
    }
    copying::isolate(function, chosen.iter().map(|(each, ..)| each.blocks.as_slice()));
    for (each, (mut entry, latch), passes) in chosen {
        for _ in 1..passes {
            let copies = copying::copy_blocks(function, &each.blocks);
            copying::redirect(function, entry, each.header, copies.block(each.header));
            entry = copies.block(latch);
            copying::redirect(function, entry, copies.block(each.header), each.header);
        }
        // The loop itself makes the last pass.
        let way_out = function[latch]
            .terminator
            .edges()
            .iter()
            .find(|edge| edge.target != each.header)
            .cloned();
        function[latch].terminator = way_out.map_or(Terminator::Unreachable, Terminator::Jump);
    }
    ssa::promote_locals(function);
}

fn count_passes(function: &Function, counter: Counter) -> Option<usize> {
    let limit = counter.limit?;
    let (mut value, step, bound) = (
        function.number(counter.first)?,
        function.number(counter.step)?,
        function.number(limit.bound)?,
    );
    (1..=MOST_PASSES).find(|_| {
        let present = value;
        value = present.wrapping_add(step);
        let tested = if limit.tests_next { value } else { present };
        let goes_on =
            if tested == bound { limit.inclusive } else { (tested < bound) == limit.rising };
        !goes_on
    })
}
