//! Cleans up after other passes: decided branches, needless parameters, empty blocks, chains of
//! blocks, and dead code.

use cranelift_entity::EntityRef;

use crate::mir::flow::reverse_postorder;
use crate::mir::*;

pub fn run(function: &mut Function) {
    function.blocks.keys().for_each(|block| decide_branch(function, block));
    let order = reverse_postorder(function);
    replace_trivial_parameters(function, &order);
    dead::remove_unneeded(function, Operation::has_effect);
    skip_empty_blocks(function, &order);
    merge_chains(function);
    function.compact();
    mark_cold_blocks(function);
}

pub fn decide_branch(function: &mut Function, block: Block) {
    let terminator = &function[block].terminator;
    let only = match terminator {
        Terminator::Branch(_, [then, otherwise]) if then == otherwise => Some(then),
        Terminator::Switch(_, cases, edges) if cases.is_empty() => edges.first(),
        Terminator::Branch(value, _) | Terminator::Switch(value, ..) => {
            function.bits(*value).and_then(|bits| terminator.edge_for(bits))
        }
        _ => None,
    };
    if let Some(edge) = only {
        function[block].terminator = Terminator::Jump(edge.clone());
    }
}

/// A parameter that only ever receives one value, or itself, is that value.
fn replace_trivial_parameters(function: &mut Function, order: &[Block]) {
    /// Each round sees through one more level of loops; what is left is only slower.
    const MOST_ROUNDS: usize = 6;
    let mut arrivals: Vec<(u32, Block, usize)> = Vec::new();
    let mut positions = vec![0; function.blocks.len()];
    (0..).zip(order).for_each(|(position, block)| positions[block.index()] = position);
    for &block in order {
        let edges = function[block].terminator.edges().iter().enumerate();
        arrivals.extend(
            edges
                .filter(|(_, edge)| !edge.arguments.is_empty())
                .map(|(index, edge)| (positions[edge.target.index()], block, index)),
        );
    }
    arrivals.sort_unstable();
    let mut has_replaced = false;
    for _ in 0..MOST_ROUNDS {
        let mut changed = false;
        for edges in arrivals.chunk_by(|first, second| first.0 == second.0) {
            let block = order[edges[0].0 as usize];
            for index in 0..function[block].parameters.len() {
                let parameter = function[block].parameters[index];
                if function[parameter].operation == Operation::Alias {
                    continue;
                }
                let argument = |&(_, from, edge): &(u32, Block, usize)| {
                    function.resolve(function[from].terminator.edges()[edge].arguments[index])
                };
                let mut others =
                    edges.iter().map(argument).filter(|&argument| argument != parameter);
                if let Some(only) =
                    others.next().filter(|&first| others.all(|other| other == first))
                {
                    function.replace(parameter, only);
                    changed = true;
                }
            }
        }
        has_replaced |= changed;
        if !changed {
            break;
        }
    }
    if has_replaced {
        function.resolve_aliases();
    }
}

fn skip_empty_blocks(function: &mut Function, order: &[Block]) {
    // From the last, so that each block skipped to has been dealt with.
    for &block in order.iter().rev() {
        for index in 0..function[block].terminator.edges().len() {
            let next = &function[function[block].terminator.edges()[index].target];
            if let (Terminator::Jump(onward), [], []) =
                (&next.terminator, &next.parameters[..], &next.instructions[..])
            {
                let onward = onward.clone();
                function[block].terminator.edges_mut()[index] = onward;
            }
        }
        decide_branch(function, block);
    }
}

/// Joins each block to the one before it, if that only leads there and nothing else does.
fn merge_chains(function: &mut Function) {
    let order = reverse_postorder(function);
    let mut arrivals = vec![0u32; function.blocks.len()];
    order
        .iter()
        .flat_map(|&block| function[block].terminator.edges())
        .for_each(|edge| arrivals[edge.target.index()] += 1);
    let mut has_replaced = false;
    for block in order {
        while let Terminator::Jump(edge) = &function[block].terminator
            && arrivals[edge.target.index()] == 1
        {
            let Edge { target, arguments } = edge.clone();
            let next = std::mem::take(&mut function[target]);
            has_replaced |= !arguments.is_empty();
            next.parameters
                .into_iter()
                .zip(arguments)
                .for_each(|(parameter, argument)| function.replace(parameter, argument));
            function[block].instructions.extend(next.instructions);
            function[block].terminator = next.terminator;
        }
    }
    if has_replaced {
        function.resolve_aliases();
    }
}

/// What can only lead to the end of the program runs at most once.
pub fn mark_cold_blocks(function: &mut Function) {
    let mut is_last = vec![false; function.blocks.len()];
    for (block, data) in function.blocks.iter_mut().rev() {
        let terminator = &data.terminator;
        is_last[block.index()] = !matches!(terminator, Terminator::Return(_))
            && terminator.edges().iter().all(|edge| is_last[edge.target.index()]);
        data.cold |= is_last[block.index()];
    }
}
