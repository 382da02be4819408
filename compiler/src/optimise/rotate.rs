//! Rotates a loop that tests at its head, by copying the test to before it. The loop then ends in
//! its one branch, and its body is sure to run, so that code can move out of it.

use super::aliasing::Scope;
use super::{copying, tidy};
use crate::mir::*;

const LARGEST_TEST: usize = 24;

pub fn run(function: &mut Function, _: Scope) {
    if !function.may_loop() {
        return;
    }
    close_latches(function);
    let (flow, loops) = loops::add_preheaders(function);
    let mut pairs = Vec::new();
    for (index, each) in loops.all.iter().enumerate() {
        let leaves = |block: Block| matches!(&function[block].terminator, Terminator::Branch(_, edges) if edges.iter().any(|edge| !loops.contains(index, edge.target)));
        let mut latches =
            flow.predecessors(each.header).iter().filter(|&&block| loops.contains(index, block));
        let is_small = function[each.header].instructions.len() <= LARGEST_TEST
            && copying::can_copy(function, each.header);
        if is_small && leaves(each.header) && !latches.all(|&latch| leaves(latch)) {
            pairs.push((each.preheader(&flow), each.header));
        }
    }
    if !pairs.is_empty() {
        copying::duplicate_for_predecessors(function, &pairs);
    }
    tidy::run(function);
}

/// Where a branch leads to a block that only steps a counter and goes round, takes the step
/// before the branch. The loop then ends in that branch already.
fn close_latches(function: &mut Function) {
    let flow = flow::Flow::new(function);
    for &latch in &flow.order {
        let data = &function[latch];
        let (&[from], Terminator::Jump(back)) = (flow.predecessors(latch), &data.terminator) else {
            continue;
        };
        let is_step = |&value: &Value| {
            matches!(function[value].operation, Operation::Binary(Binary::Add | Binary::Subtract))
        };
        let only_steps = data.parameters.is_empty()
            && data.instructions.len() <= 2
            && data.instructions.iter().all(is_step);
        if only_steps
            && flow.dominates(back.target, latch)
            && matches!(function[from].terminator, Terminator::Branch(..))
        {
            let (back, steps) = (back.clone(), std::mem::take(&mut function[latch].instructions));
            function[from].instructions.extend(steps);
            let edges = function[from].terminator.edges_mut().iter_mut();
            edges.filter(|edge| edge.target == latch).for_each(|edge| *edge = back.clone());
        }
    }
}
