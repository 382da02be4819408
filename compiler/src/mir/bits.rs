//! Which bits of a word may be one.

use crate::mir::{Binary, Function, Operation, Unary, Value};

const DEPTH: u32 = 5;

pub fn possible_bits(function: &Function, value: Value) -> u64 {
    within(function, value, DEPTH)
}

fn within(function: &Function, value: Value, depth: u32) -> u64 {
    let operands = &function[value].operands;
    let of = |index: usize| within(function, operands[index], depth - 1);
    let count = || function.bits(operands[1]).map(|count| count as u32);
    match function[value].operation {
        Operation::Constant(bits) => bits,
        Operation::Compare(_) => 1,
        Operation::Load(access) => access.width.mask(),
        Operation::Unary(Unary::CountBits | Unary::LeadingZeros) => 127,
        _ if depth == 0 => u64::MAX,
        Operation::Binary(Binary::And) => of(0) & of(1),
        Operation::Binary(Binary::Or | Binary::Xor) => of(0) | of(1),
        Operation::Select => of(1) | of(2),
        Operation::Binary(Binary::ShiftLeft) => {
            count().map_or(u64::MAX, |count| of(0).wrapping_shl(count))
        }
        Operation::Binary(Binary::ShiftRight) => match count() {
            Some(count) => of(0).wrapping_shr(count),
            None => u64::MAX.checked_shr(of(0).leading_zeros()).unwrap_or(0),
        },
        _ => u64::MAX,
    }
}
