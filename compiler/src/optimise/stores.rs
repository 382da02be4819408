//! Removes a store that another overwrites, on every way on, before anything can see it. So of a
//! run of pushes and pops only the last store to each position, and to its top, is left.

use cranelift_entity::EntityRef;

use super::aliasing::{Cell, Scope};
use crate::mir::*;

const MOST_CELLS: usize = 16;

pub fn run(function: &mut Function, scope: Scope) {
    // What is sure to be overwritten from the start of each block on. A way back has no entry
    // yet when it is asked for, so nothing is assumed round a loop.
    let mut at_start: Vec<Vec<Cell>> = vec![Vec::new(); function.blocks.len()];
    for block in flow::reverse_postorder(function).into_iter().rev() {
        let mut successors =
            function[block].terminator.edges().iter().map(|edge| &at_start[edge.target.index()]);
        let mut overwritten = successors.next().cloned().unwrap_or_default();
        successors.for_each(|other| overwritten.retain(|cell| other.contains(cell)));
        let mut instructions = std::mem::take(&mut function[block].instructions);
        instructions.reverse();
        instructions.retain(|&value| {
            match (function[value].operation, Cell::of(function, value)) {
                (Operation::Store { .. }, Some(cell)) if overwritten.contains(&cell) => false,
                (Operation::Store { .. }, Some(cell)) => {
                    overwritten.truncate(MOST_CELLS - 1);
                    overwritten.insert(0, cell);
                    true
                }
                (operation, loaded) => {
                    if loaded.is_some() || !operation.is_pure() {
                        overwritten.retain(|&cell| !scope.may_read(function, value, cell));
                    }
                    true
                }
            }
        });
        instructions.reverse();
        function[block].instructions = instructions;
        at_start[block.index()] = overwritten;
    }
    dead::remove_unneeded(function, Operation::has_effect);
}
