//! Recognises the counter of a loop.

use crate::mir::flow::Flow;
use crate::mir::*;

/// A parameter of a loop's head that changes by the same step on each pass.
#[derive(Clone, Copy)]
pub struct Counter {
    pub value: Value,
    /// Its index among the head's parameters.
    pub index: usize,
    pub first: Value,
    pub next: Value,
    /// It is for the user to see that this is computed outside the loop.
    pub step: Value,
    pub limit: Option<Limit>,
}

/// The loop goes round again only if the counter is short of `bound`, as signed numbers,
/// or has just reached it if `inclusive`. The user must see to it that the bound is invariant.
#[derive(Clone, Copy)]
pub struct Limit {
    pub bound: Value,
    pub rising: bool,
    pub inclusive: bool,
    /// Whether the test is of the counter's next value rather than its present one.
    pub tests_next: bool,
}

/// The one block that leads into the loop, and the one that leads back to its head.
pub fn entry_and_latch(flow: &Flow, header: Block) -> Option<(Block, Block)> {
    let &[entry, latch] = flow.predecessors(header) else { return None };
    flow.dominates(header, latch).then_some((entry, latch))
}

pub fn edge_between(function: &Function, from: Block, to: Block) -> Option<usize> {
    function[from].terminator.edges().iter().position(|edge| edge.target == to)
}

pub fn counters(function: &Function, flow: &Flow, header: Block) -> Vec<Counter> {
    let arguments = |from: Block| {
        Some(&function[from].terminator.edges()[edge_between(function, from, header)?].arguments)
    };
    let counter = |(index, &value): (usize, &Value)| {
        let (entry, latch) = entry_and_latch(flow, header)?;
        let next = arguments(latch)?[index];
        let step = match function.as_binary(next, Binary::Add)? {
            (own, step) | (step, own) if own == value => step,
            _ => return None,
        };
        Some(Counter {
            value,
            index,
            first: arguments(entry)?[index],
            next,
            step,
            limit: limit(function, latch, header, value, next),
        })
    };
    function[header].parameters.iter().enumerate().filter_map(counter).collect()
}

fn limit(
    function: &Function,
    latch: Block,
    header: Block,
    value: Value,
    next: Value,
) -> Option<Limit> {
    let Terminator::Branch(test, [then, _]) = &function[latch].terminator else { return None };
    let (mut condition, mut left, mut right) = function.as_comparison(*test)?;
    if then.target != header {
        (condition, left, right) = (condition.opposite()?, right, left);
    }
    let inclusive = match condition {
        Condition::Less => false,
        Condition::LessOrEqual => true,
        _ => return None,
    };
    let rising = left == value || left == next;
    let (tested, bound) = if rising { (left, right) } else { (right, left) };
    (tested == value || tested == next).then_some(Limit {
        bound,
        rising,
        inclusive,
        tests_next: tested == next,
    })
}
