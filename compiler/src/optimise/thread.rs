//! Threads jumps. A way into a small block that decides the block's branch gets a copy of its
//! own, in which the branch then folds; so `GO TO V` becomes direct where V is known. The cases
//! of an interpreter each get a copy of its dispatch, which the processor predicts apart.

use super::aliasing::Scope;
use super::{copying, simplify};
use crate::mir::flow::Flow;
use crate::mir::*;

const LARGEST_DECIDED: usize = 8;
const LARGEST_DISPATCH: usize = 14;

/// The most edges that the copies of one switch may have in all.
const MOST_EDGES: usize = 1500;

pub fn run(function: &mut Function, scope: Scope) {
    for _ in 0..3 {
        if function
            .blocks
            .values()
            .all(|data| data.parameters.is_empty() || data.terminator.edges().len() < 2)
        {
            return;
        }
        let flow = Flow::new(function);
        let mut copies = Vec::new();
        for &block in flow.order.iter().filter(|&&block| flow.predecessors(block).len() > 1) {
            let data = &function[block];
            if data.terminator.edges().len() < 2
                || data.instructions.len() > LARGEST_DECIDED
                || !copying::can_copy(function, block)
            {
                continue;
            }
            // Going past the head of a loop would give the loop a second way in.
            let is_header =
                flow.predecessors(block).iter().any(|&from| flow.dominates(block, from));
            if !is_header || matches!(data.terminator, Terminator::Switch(..)) {
                copies.extend(
                    flow.predecessors(block).iter().filter_map(|&from| {
                        Some((from, block, decided_edge(function, from, block)?))
                    }),
                );
            }
        }
        if copies.is_empty() {
            return;
        }
        copying::isolate(function, copies.iter().map(|(_, block, _)| std::slice::from_ref(block)));
        for (from, block, taken) in copies {
            // Only the edge that is taken is copied, as a switch may have thousands.
            let jump = Terminator::Jump(function[block].terminator.edges()[taken].clone());
            let whole = std::mem::replace(&mut function[block].terminator, jump);
            let copy = copying::copy_blocks(function, &[block]).block(block);
            function[block].terminator = whole;
            copying::redirect(function, copy, copy, block);
            copying::redirect(function, from, block, copy);
        }
        ssa::promote_locals(function);
        simplify::run(function, scope);
    }
}

/// The index of the edge by which `block` is left when it is entered from `from`.
fn decided_edge(function: &Function, from: Block, block: Block) -> Option<usize> {
    let edges = function[from].terminator.edges();
    let mut entries = edges.iter().filter(|edge| edge.target == block);
    let entry = (edges.len() <= 2 && from != block)
        .then(|| entries.next())
        .flatten()
        .filter(|_| entries.next().is_none())?;
    let bits = evaluate(function, entry, *function[block].terminator.operands().first()?, 3)?;
    match &function[block].terminator {
        Terminator::Switch(_, cases, _) => {
            Some(cases.binary_search(&(bits as i64)).unwrap_or(cases.len()))
        }
        _ => Some(usize::from(bits == 0)),
    }
}

fn evaluate(function: &Function, entry: &Edge, value: Value, depth: u32) -> Option<u64> {
    let data = &function[entry.target];
    let operand = |index: usize| {
        evaluate(function, entry, function[value].operands[index], depth.checked_sub(1)?)
    };
    match function[value].operation {
        Operation::Constant(bits) => Some(bits),
        Operation::Parameter => {
            function.bits(entry.arguments[data.parameters.iter().position(|&own| own == value)?])
        }
        _ if !data.instructions.contains(&value) => None,
        Operation::Binary(operator) => fold::binary(operator, operand(0)?, operand(1)?),
        Operation::Compare(condition) => {
            Some(fold::compare(condition, operand(0)?, operand(1)?).into())
        }
        _ => None,
    }
}

/// Copies the head of a loop that ends in a switch to the end of each case.
pub fn spread_dispatch(function: &mut Function, _: Scope) {
    if !function.blocks.values().any(|data| matches!(data.terminator, Terminator::Switch(..))) {
        return;
    }
    let flow = Flow::new(function);
    let mut pairs = Vec::new();
    for &block in &flow.order {
        let (data, predecessors) = (&function[block], flow.predecessors(block));
        let is_dispatch =
            matches!(&data.terminator, Terminator::Switch(_, cases, _) if cases.len() >= 4);
        let is_cheap = data.instructions.len() <= LARGEST_DISPATCH
            && predecessors.len() * data.terminator.edges().len() * (1 + data.parameters.len() / 4)
                <= MOST_EDGES;
        if is_dispatch && is_cheap && predecessors.len() > 2 && copying::can_copy(function, block) {
            let jumps_back = |&&from: &&Block| {
                flow.dominates(block, from)
                    && matches!(function[from].terminator, Terminator::Jump(_))
            };
            pairs.extend(predecessors.iter().filter(jumps_back).map(|&from| (from, block)));
        }
    }
    if !pairs.is_empty() {
        copying::duplicate_for_predecessors(function, &pairs);
        super::tidy::run(function);
    }
}
