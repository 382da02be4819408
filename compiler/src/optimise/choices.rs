//! Turns a branch whose arms only compute a word or two into conditional moves.

use cranelift_entity::SecondaryMap;

use super::aliasing::Scope;
use super::tidy;
use crate::mir::flow::Flow;
use crate::mir::*;

/// Both arms are computed, so together with the moves they must be cheaper than a missed branch.
const MOST_INSTRUCTIONS: usize = 5;
const MOST_MOVES: usize = 2;

pub fn run(function: &mut Function, _: Scope) {
    if function.blocks.values().skip(1).all(|data| data.parameters.is_empty()) {
        return;
    }
    let flow = Flow::new(function);
    let in_address = values_in_addresses(function);
    let converted = flow
        .order
        .iter()
        .rev()
        .filter_map(|&block| convert(function, &flow, &in_address, block))
        .count();
    if converted > 0 {
        tidy::run(function);
    }
}

/// The instructions of an arm, if it has a block of its own that is cheap, and where it leads.
fn arm(function: &Function, flow: &Flow, edge: &Edge) -> (Vec<Value>, Edge) {
    let data = &function[edge.target];
    let is_cheap = |&value: &Value| match function[value].operation {
        Operation::Binary(operator) => operator.ty() == Type::Word && !operator.divides(),
        operation => matches!(operation, Operation::Compare(_)),
    };
    match &data.terminator {
        Terminator::Jump(onward)
            if flow.predecessors(edge.target).len() == 1
                && data.parameters.is_empty()
                && data.instructions.iter().all(is_cheap) =>
        {
            (data.instructions.clone(), onward.clone())
        }
        _ => (Vec::new(), edge.clone()),
    }
}

/// For each value, whether the address of a load is made from it.
fn values_in_addresses(function: &Function) -> SecondaryMap<Value, bool> {
    let mut in_address = SecondaryMap::new();
    let loads = function
        .instructions()
        .filter(|&value| matches!(function[value].operation, Operation::Load(_)));
    let mut pending: Vec<Value> =
        loads.flat_map(|load| function[load].operands.iter().copied()).collect();
    while let Some(value) = pending.pop() {
        if !std::mem::replace(&mut in_address[value], true)
            && matches!(function[value].operation, Operation::Binary(_))
        {
            pending.extend(&function[value].operands);
        }
    }
    in_address
}

fn convert(
    function: &mut Function,
    flow: &Flow,
    in_address: &SecondaryMap<Value, bool>,
    block: Block,
) -> Option<()> {
    let Terminator::Branch(condition, [then, otherwise]) = function[block].terminator.clone()
    else {
        return None;
    };
    let ((first, mut joined), (second, other)) =
        (arm(function, flow, &then), arm(function, flow, &otherwise));
    let differing = || {
        joined.arguments.iter().zip(&other.arguments).filter(|(then, otherwise)| then != otherwise)
    };
    // The machine has no conditional move of a REAL.
    let is_worth_it = joined.target == other.target
        && differing().count() <= MOST_MOVES
        && first.len() + second.len() + differing().count() <= MOST_INSTRUCTIONS
        && differing().all(|(&value, _)| function[value].ty != Type::Real);
    // A branch lets the next load start before the one that decides it has come from memory.
    let is_loaded = |&value: &Value| matches!(function[value].operation, Operation::Load(_));
    let chosen = function[joined.target]
        .parameters
        .iter()
        .zip(joined.arguments.iter().zip(&other.arguments));
    let chains_loads = function[condition].operands.iter().any(is_loaded)
        && chosen
            .into_iter()
            .any(|(&parameter, (then, otherwise))| then != otherwise && in_address[parameter]);
    if !is_worth_it || chains_loads {
        return None;
    }
    for (edge, instructions) in [(then, first), (otherwise, second)] {
        function[edge.target].instructions.retain(|value| !instructions.contains(value));
        function[block].instructions.extend(instructions);
    }
    for (chosen, otherwise) in joined
        .arguments
        .iter_mut()
        .zip(other.arguments)
        .filter(|(then, otherwise)| **then != *otherwise)
    {
        *chosen = function.append(
            block,
            Operation::Select,
            &[condition, *chosen, otherwise],
            function[otherwise].ty,
            function[condition].origin,
        );
    }
    function[block].terminator = Terminator::Jump(joined);
    Some(())
}
