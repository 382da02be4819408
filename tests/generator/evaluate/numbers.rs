//! Arithmetic, logic and comparison.

use std::cmp::Ordering;
use std::ops::Range;

use num_bigint::BigInt;
use num_traits::{FromPrimitive, Signed, ToPrimitive, Zero};

use super::value::{Value, number};
use super::{Fault, require, suitable};
use crate::generator::tree::Operator::{self, *};
use crate::generator::types::Type;

/// Applies an operator to numbers or REALs. A number comes back not yet wrapped.
pub fn compute(operator: &Operator, operands: &[&Value], types: &[Type]) -> Result<Value, Fault> {
    let common = types.iter().fold(Type::Plain, |common, &operand| common.common(operand));
    let last = operands[operands.len() - 1];
    if common == Type::Real || *operator == Float {
        return on_reals(operator, operands[0].real()?, last.real()?);
    }
    let (first, last) = (operands[0].number()?, last.number()?);
    let pattern = || Type::Bits(types[0].size()).wrap(first);
    let (left, right) = (common.wrap(first), common.wrap(last));
    Ok(Value::Number(match operator {
        Add => left + right,
        Subtract => left - right,
        Multiply => left * right,
        Divide | Modulo if right.is_zero() => return Err(Fault::Error),
        Divide => left / right,
        Modulo => left % right,
        ShiftLeft | ShiftRight => {
            require(!last.is_negative())?;
            let count = last.to_usize().unwrap_or(usize::MAX).min(types[0].size().max(64));
            if *operator == ShiftLeft { first << count } else { first >> count }
        }
        Minimum => left.min(right),
        Maximum => left.max(right),
        Negate => -left,
        Absolute => left.abs(),
        And => left & right,
        Or => left | right,
        ExclusiveOr => left ^ right,
        Not => !left,
        OneBits => pattern().magnitude().count_ones().into(),
        FirstBit => pattern().bits().into(),
        BitsReal => {
            return Ok(Value::Real(f64::from_bits(
                Type::Bits(64).wrap(first).to_u64().unwrap_or(0),
            )));
        }
        _ => return Ok(compare(operator, Some(left.cmp(&right)))),
    }))
}

fn on_reals(operator: &Operator, left: f64, right: f64) -> Result<Value, Fault> {
    Ok(Value::Real(match operator {
        Add => left + right,
        Subtract => left - right,
        Multiply => left * right,
        Divide => left / right,
        Modulo => left % right,
        Minimum | Maximum if left.is_nan() || right.is_nan() => f64::NAN,
        // Either of two zeros may be chosen.
        Minimum | Maximum if left == right && left.to_bits() != right.to_bits() => {
            return Err(Fault::Unsuitable);
        }
        Minimum => left.min(right),
        Maximum => left.max(right),
        Negate => -left,
        Absolute => left.abs(),
        Float => left,
        Truncate => left.trunc(),
        Floor => left.floor(),
        Ceiling => left.ceil(),
        SquareRoot => left.sqrt(),
        Fix => return i64::from_f64(left).map(number).ok_or(Fault::Error),
        RealBits => return real_bits(left).map(Value::Number),
        _ => return Ok(compare(operator, left.partial_cmp(&right))),
    }))
}

pub fn real_bits(value: f64) -> Result<BigInt, Fault> {
    suitable(!value.is_nan())?;
    Ok(value.to_bits().into())
}

fn compare(operator: &Operator, order: Option<Ordering>) -> Value {
    number(match operator {
        Equal => order.is_some_and(Ordering::is_eq),
        Unequal => !order.is_some_and(Ordering::is_eq),
        Less => order.is_some_and(Ordering::is_lt),
        AtMost => order.is_some_and(Ordering::is_le),
        Greater => order.is_some_and(Ordering::is_gt),
        AtLeast => order.is_some_and(Ordering::is_ge),
        _ => unreachable!("{operator:?} does not apply to numbers"),
    })
}

pub fn field(whole: &BigInt, bits: Range<usize>) -> BigInt {
    Type::Bits(bits.len()).wrap(&(whole >> bits.start))
}

pub fn with_field(whole: &BigInt, bits: Range<usize>, value: &BigInt) -> BigInt {
    whole + ((Type::Bits(bits.len()).wrap(value) - field(whole, bits.clone())) << bits.start)
}

/// A REAL as `PUT` prints it.
pub fn real_text(value: f64) -> std::string::String {
    if !value.is_finite() {
        return value.to_string().to_uppercase();
    }
    let is_moderate = value == 0.0 || (1e-5..1e16).contains(&value.abs());
    let mut text = if is_moderate { format!("{value}") } else { format!("{value:E}") };
    if !text.contains('.') {
        text.insert_str(text.find('E').unwrap_or(text.len()), ".0");
    }
    text
}
