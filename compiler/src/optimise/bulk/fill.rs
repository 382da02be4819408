//! Hands to the runtime a loop that only stores one value in consecutive elements, when there are
//! enough of them to pay for the call.

use little_runtime::abi::Call;

use super::{Prelude, Walk};
use crate::mir::*;
use crate::optimise::aliasing::Scope;

const FEWEST_PASSES: i64 = 48;

pub fn run(function: &mut Function, _: Scope) {
    for walk in super::walks(function) {
        replace(function, &walk);
    }
}

fn replace(function: &mut Function, walk: &Walk) -> Option<()> {
    let instructions = function[walk.body].instructions.iter().copied();
    let mut effects = instructions.filter(|&value| {
        !matches!(function[value].operation, Operation::Binary(_) | Operation::Compare(_))
    });
    let store = effects.next().filter(|_| effects.next().is_none())?;
    let Instruction { operation: Operation::Store { access, .. }, operands, .. } =
        function[store].clone()
    else {
        return None;
    };
    if !walk.is_consecutive(function, store, access) || !walk.is_invariant(function, operands[2]) {
        return None;
    }
    let (mut prelude, last) = Prelude::new(function, walk, FEWEST_PASSES);
    let (offset, count) = (
        prelude.first_place(store, access),
        prelude.binary(Binary::Subtract, last, walk.counter.first),
    );
    let stored = if access.width == Width::Real {
        prelude.add(Operation::Unary(Unary::RealBits), &[operands[2]], Type::Word)
    } else {
        operands[2]
    };
    let bytes = prelude.function.word(access.width.bytes().into());
    prelude.add(
        Operation::Runtime(Call::Fill),
        &[operands[0], offset, count, bytes, stored],
        Type::Nothing,
    );
    let block = prelude.block;
    function[block].terminator = Terminator::Jump(walk.resume(last));
    // The call is no reason to keep values out of registers elsewhere.
    function[block].cold = true;
    Some(())
}
