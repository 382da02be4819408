//! Removes the instructions and block parameters that nothing needs.

use cranelift_entity::EntityRef;

use super::flow::reverse_postorder;
use super::{ENTRY, Function, Operation, Value};

/// Keeps what `is_needed` picks, and all that it or a terminator depends on.
pub fn remove_unneeded(function: &mut Function, is_needed: impl Fn(Operation) -> bool) {
    let order = reverse_postorder(function);
    // The arguments that each parameter receives, as linked lists in one vector.
    let mut latest: Vec<Option<u32>> = vec![None; function.values.len()];
    let mut received: Vec<(Value, Option<u32>)> = Vec::new();
    let mut pending = function[ENTRY].parameters.clone();
    for &block in &order {
        let data = &function[block];
        pending.extend(
            data.instructions.iter().filter(|&&value| is_needed(function[value].operation)),
        );
        pending.extend(data.terminator.operands());
        for edge in data.terminator.edges() {
            for (parameter, &argument) in
                function[edge.target].parameters.iter().zip(&edge.arguments)
            {
                let earlier = latest[parameter.index()].replace(received.len() as u32);
                received.push((argument, earlier));
            }
        }
    }
    let mut live = vec![false; function.values.len()];
    while let Some(value) = pending.pop() {
        if !std::mem::replace(&mut live[value.index()], true) {
            pending.extend(&function[value].operands);
            let mut link = latest[value.index()];
            while let Some((argument, earlier)) = link.map(|index| received[index as usize]) {
                pending.push(argument);
                link = earlier;
            }
        }
    }
    for &block in &order {
        function[block].instructions.retain(|value| live[value.index()]);
    }
    retain_parameters(function, &order, |parameter| live[parameter.index()]);
}

/// Drops the other parameters of these blocks, and the arguments that they pass for them.
pub fn retain_parameters(
    function: &mut Function,
    blocks: &[super::Block],
    is_kept: impl Fn(Value) -> bool,
) {
    for &block in blocks {
        let mut terminator = std::mem::take(&mut function[block].terminator);
        for edge in terminator.edges_mut() {
            let mut parameters = function[edge.target].parameters.iter();
            edge.arguments
                .retain(|_| parameters.next().is_some_and(|&parameter| is_kept(parameter)));
        }
        function[block].terminator = terminator;
    }
    for &block in blocks {
        function[block].parameters.retain(|&parameter| is_kept(parameter));
    }
}
