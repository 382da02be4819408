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
