//! Moves a computation down to the one block that uses it, if that is a way that control may
//! not take, or lies outside the loop.

use cranelift_entity::EntityRef;

use super::aliasing::Scope;
use crate::mir::flow::Flow;
use crate::mir::loops::Loops;
use crate::mir::*;

#[derive(Clone, Copy, PartialEq)]
enum Users {
    None,
    In(Block),
    Several,
}

pub fn run(function: &mut Function, _: Scope) {
    if function.blocks.len() == 1 {
        return;
    }
    let flow = Flow::new(function);
    let loops = Loops::new(function, &flow);
    let mut users = vec![Users::None; function.values.len()];
    let note = |users: &mut Vec<Users>, used: Value, block: Block| {
        let known = &mut users[used.index()];
        *known = if *known == Users::None || *known == Users::In(block) {
            Users::In(block)
        } else {
            Users::Several
        };
    };
    // Each block's arrivals, in reverse.
    let mut arrivals = vec![Vec::new(); function.blocks.len()];
    for &block in flow.order.iter().rev() {
        function[block].terminator.uses().for_each(|used| note(&mut users, used, block));
        let mut instructions = std::mem::take(&mut function[block].instructions);
        instructions.reverse();
        instructions.retain(|&value| {
            let Instruction { operation, operands, .. } = &function[value];
            let is_worth_it = |target: Block| {
                // Two operands that stay live cost more than the one result.
                let is_light =
                    operands.iter().filter(|&&operand| !function.floats(operand)).count() <= 1;
                let is_in_no_other_loop =
                    loops.of(target).is_none_or(|index| loops.contains(index, block));
                let is_rarer = function[target].cold || loops.depth(target) < loops.depth(block);
                is_in_no_other_loop
                    && (is_rarer || (is_light && flow.predecessors(target) == [block]))
            };
            let home = match (operation, users[value.index()]) {
                (
                    Operation::Binary(_) | Operation::Unary(_) | Operation::Select,
                    Users::In(target),
                ) if target != block && is_worth_it(target) => target,
                _ => block,
            };
            operands.iter().for_each(|&used| note(&mut users, used, home));
            arrivals[home.index()].extend((home != block).then_some(value));
            home == block
        });
        instructions.reverse();
        function[block].instructions = instructions;
    }
    for (block, arrived) in function.blocks.values_mut().zip(arrivals) {
        block.instructions.splice(..0, arrived.into_iter().rev());
    }
}
