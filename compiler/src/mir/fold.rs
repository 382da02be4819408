//! The meaning of each pure operation, on constants.

use super::{Binary, Condition, Function, Operation, Type, Unary, Value};

/// The constant that an operation gives, if all its operands are constants; or the operand that
/// it gives back unchanged.
pub fn fold(function: &mut Function, operation: Operation, operands: &[Value]) -> Option<Value> {
    let bits = |index: usize| function.bits(operands[index]);
    let (ty, result) = match operation {
        Operation::Unary(operator) => (operator.result(), unary(operator, bits(0)?)),
        Operation::Binary(operator) => match (bits(0), bits(1)) {
            (Some(left), Some(right)) => (operator.ty(), binary(operator, left, right)?),
            (None, Some(right)) if is_identity(operator, right) => return Some(operands[0]),
            (Some(left), None) if operator.commutes() && is_identity(operator, left) => {
                return Some(operands[1]);
            }
            _ => return None,
        },
        Operation::Compare(condition) => {
            (Type::Word, u64::from(compare(condition, bits(0)?, bits(1)?)))
        }
        Operation::Select => return Some(operands[if bits(0)? != 0 { 1 } else { 2 }]),
        _ => return None,
    };
    Some(function.constant(ty, result))
}

fn is_identity(operator: Binary, right: u64) -> bool {
    use Binary::*;
    match operator {
        Add | Subtract | Or | Xor => right == 0,
        ShiftLeft | ShiftRight | ShiftRightSigned => right.is_multiple_of(64),
        Multiply | DivideSigned | DivideUnsigned => right == 1,
        And => right == u64::MAX,
        _ => false,
    }
}

pub fn unary(operator: Unary, bits: u64) -> u64 {
    let real = f64::from_bits(bits);
    match operator {
        Unary::CountBits => bits.count_ones().into(),
        Unary::LeadingZeros => bits.leading_zeros().into(),
        Unary::RealNegate => (-real).to_bits(),
        Unary::RealAbsolute => real.abs().to_bits(),
        Unary::SquareRoot => real.sqrt().to_bits(),
        Unary::RoundDown => real.floor().to_bits(),
        Unary::RoundUp => real.ceil().to_bits(),
        Unary::RoundToZero => real.trunc().to_bits(),
        Unary::SignedToReal => (bits as i64 as f64).to_bits(),
        Unary::UnsignedToReal => (bits as f64).to_bits(),
        Unary::RealToSigned => real as i64 as u64,
        Unary::RealBits | Unary::BitsReal => bits,
    }
}

/// None for a division that a check keeps from happening.
pub fn binary(operator: Binary, left: u64, right: u64) -> Option<u64> {
    let (first, second) = (f64::from_bits(left), f64::from_bits(right));
    Some(match operator {
        Binary::MultiplyHighSigned => {
            ((i128::from(left as i64) * i128::from(right as i64)) >> 64) as u64
        }
        Binary::Add | Binary::Step => left.wrapping_add(right),
        Binary::Subtract => left.wrapping_sub(right),
        Binary::Multiply => left.wrapping_mul(right),
        Binary::MultiplyHigh => ((u128::from(left) * u128::from(right)) >> 64) as u64,
        Binary::DivideSigned => (left as i64).checked_div(right as i64)? as u64,
        Binary::DivideUnsigned => left.checked_div(right)?,
        Binary::RemainderSigned => (left as i64).checked_rem(right as i64)? as u64,
        Binary::RemainderUnsigned => left.checked_rem(right)?,
        Binary::And => left & right,
        Binary::Or => left | right,
        Binary::Xor => left ^ right,
        Binary::ShiftLeft => left.wrapping_shl(right as u32),
        Binary::ShiftRight => left.wrapping_shr(right as u32),
        Binary::ShiftRightSigned => (left as i64).wrapping_shr(right as u32) as u64,
        Binary::RealAdd => (first + second).to_bits(),
        Binary::RealSubtract => (first - second).to_bits(),
        Binary::RealMultiply => (first * second).to_bits(),
        Binary::RealDivide => (first / second).to_bits(),
        Binary::RealMinimum | Binary::RealMaximum if first.is_nan() || second.is_nan() => {
            (first + second).to_bits()
        }
        // The total order puts -0.0 below 0.0, as the machine's sequence does.
        Binary::RealMinimum => std::cmp::min_by(first, second, f64::total_cmp).to_bits(),
        Binary::RealMaximum => std::cmp::max_by(first, second, f64::total_cmp).to_bits(),
    })
}

pub fn compare(condition: Condition, left: u64, right: u64) -> bool {
    let (first, second) = (f64::from_bits(left), f64::from_bits(right));
    match condition {
        Condition::Equal => left == right,
        Condition::NotEqual => left != right,
        Condition::Less => (left as i64) < right as i64,
        Condition::LessOrEqual => left as i64 <= right as i64,
        Condition::Below => left < right,
        Condition::BelowOrEqual => left <= right,
        Condition::RealEqual => first == second,
        Condition::RealNotEqual => first != second,
        Condition::RealLess => first < second,
        Condition::RealLessOrEqual => first <= second,
    }
}

/// The inline form of a call of `allocate` with these operands, if they are small constants.
pub fn small_allocation(function: &Function, operands: &[Value]) -> Option<Operation> {
    const MOST_BYTES: u64 = 256;
    let small = |index: usize| function.bits(operands[index]).filter(|&count| count <= MOST_BYTES);
    let (initial_bytes, terminal_words) = (small(0)? * small(1)?, small(2)?);
    (initial_bytes + terminal_words * little_gc::layout::TERMINAL_BYTES <= MOST_BYTES).then_some(
        Operation::Allocate {
            initial_bytes: initial_bytes as u32,
            terminal_words: terminal_words as u32,
        },
    )
}
