//! Hands to the runtime a loop that does nothing but store one value in consecutive elements,
//! when there are enough of them to pay for the call.

use little_runtime::abi::Call;

use super::aliasing::Scope;
use super::induction::{self, Limit};
use crate::mir::*;

const FEWEST_ELEMENTS: i64 = 48;

pub fn run(function: &mut Function, scope: Scope) {
    let is_candidate = |(block, data): (Block, &BlockData)| {
        data.instructions.len() <= 4
            && data.terminator.edges().iter().any(|edge| edge.target == block)
    };
    if function.blocks.iter().any(is_candidate) {
        let (flow, loops) = loops::add_preheaders(function);
        for each in loops.all.iter().filter(|each| each.blocks.len() == 1) {
            replace(function, &flow, each.header, scope);
        }
    }
}

fn replace(function: &mut Function, flow: &flow::Flow, body: Block, scope: Scope) -> Option<()> {
    let data = &function[body];
    let &[counter] = &induction::counters(function, flow, body)[..] else { return None };
    let Limit { bound, rising: true, inclusive, tests_next } = counter.limit? else { return None };
    let mut effects = data.instructions.iter().copied().filter(|&value| {
        !matches!(function[value].operation, Operation::Binary(_) | Operation::Compare(_))
    });
    let store = effects.next().filter(|_| effects.next().is_none())?;
    let Instruction { operation: Operation::Store { access, .. }, operands, origin, .. } =
        function[store].clone()
    else {
        return None;
    };
    let scale = i64::from(access.width.bytes().ilog2());
    let is_outside = |value: &Value| *value != counter.value && !data.instructions.contains(value);
    let is_consecutive =
        function.as_binary_constant(operands[1], Binary::ShiftLeft).unwrap_or((operands[1], 0))
            == (counter.value, scale);
    let start = match access.region {
        Region::Static(id) if scope.tables.statics[id].array => Some(id),
        Region::Initial | Region::Contents => None,
        _ => return None,
    };
    let fits = data.parameters.len() == 1
        && function.bits(counter.step) == Some(1)
        && access.width != Width::Pointer;
    if !(fits && is_consecutive && [operands[0], operands[2], bound].iter().all(is_outside)) {
        return None;
    }

    // The call does all the passes but the last, which the loop then makes.
    let (entry, _) = induction::entry_and_latch(flow, body)?;
    let (filling, mut block) = (function.add_block(), entry);
    let add =
        |function: &mut Function, block: Block, operation: Operation, left: Value, right: Value| {
            function.append(block, operation, &[left, right], Type::Word, origin)
        };
    let constants = [
        i64::from(inclusive) - i64::from(tests_next),
        FEWEST_ELEMENTS,
        scale,
        access.displacement.into(),
        access.width.bytes().into(),
    ];
    let [beyond, fewest, scale, displacement, bytes] =
        constants.map(|constant| function.word(constant));
    let last = add(function, block, Operation::Binary(Binary::Add), bound, beyond);
    let count = add(function, block, Operation::Binary(Binary::Subtract), last, counter.first);
    let (is_many, rises) = (
        add(function, block, Operation::Compare(Condition::Less), fewest, count),
        add(function, block, Operation::Compare(Condition::Less), counter.first, bound),
    );
    let is_worth_it = add(function, block, Operation::Binary(Binary::And), is_many, rises);
    let passing = |value| Edge { target: body, arguments: Values::from_slice(&[value]) };
    function[block].terminator =
        Terminator::Branch(is_worth_it, [filling.into(), passing(counter.first)]);
    block = filling;
    // The call is no reason to keep values out of registers elsewhere.
    function[block].cold = true;
    let mut offset =
        add(function, block, Operation::Binary(Binary::ShiftLeft), counter.first, scale);
    for term in [displacement].into_iter().chain(start.map(|id| function.address(id))) {
        offset = add(function, block, Operation::Binary(Binary::Add), offset, term);
    }
    let stored = if access.width == Width::Real {
        function.append(
            block,
            Operation::Unary(Unary::RealBits),
            &[operands[2]],
            Type::Word,
            origin,
        )
    } else {
        operands[2]
    };
    function.append(
        block,
        Operation::Runtime(Call::Fill),
        &[operands[0], offset, count, bytes, stored],
        Type::Nothing,
        origin,
    );
    function[block].terminator = Terminator::Jump(passing(last));
    Some(())
}
