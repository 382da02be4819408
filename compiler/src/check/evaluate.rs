//! Works out constant expressions of the checked tree, to the very bits that running them gives.

use std::cmp::Ordering;
use std::sync::Arc;

use little_runtime::abi::Call;
use little_runtime::source::Span;
use little_runtime::{hash, real, wide};
use smallvec::{SmallVec, smallvec};

use super::operators::arithmetic;
use super::tree::{
    BinaryOperator, Builtin, Class, Expression, ExpressionKind, LabelId, Type, UnaryOperator,
};

/// Limits that keep the work on any one operator short.
const WIDEST_NUMBER: u32 = 1 << 18;
const LONGEST_TEXT: usize = 1 << 24;

const SIGN: u64 = 1 << 63;

/// A number's words from the lowest: as many as its size needs, and at least one.
pub type Words = SmallVec<[u64; 1]>;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Number(Words),
    Real(f64),
    Text(Arc<[u8]>),
    Null,
}

pub enum Failure {
    NotConstant(Span),
    Fault(Span, &'static str),
}

/// A value, or why it is an error.
type Outcome<T = Value> = Result<T, &'static str>;

fn word(value: impl Into<u64>) -> Value {
    Value::Number(smallvec![value.into()])
}

fn zeros(size: u32) -> Words {
    smallvec![0; wide::limbs_for(size.into()).max(1)]
}

fn number(mut words: Words, size: u32) -> Value {
    words.resize(wide::limbs_for(size.into()).max(1), 0);
    wide::truncate(&mut words, size.into());
    Value::Number(words)
}

/// The methods take the type of the expression that has the value.
impl Value {
    fn limbs(&self) -> &[u64] {
        match self {
            Value::Number(words) => words,
            _ => &[0],
        }
    }

    /// The number itself, or the greatest `i128` if it is greater still.
    pub fn exact(&self, ty: Type) -> i128 {
        let limbs = self.limbs();
        match ty.class() {
            Class::Unsigned if wide::bit_length(limbs) > 127 => i128::MAX,
            Class::Unsigned => i128::from(wide::word_at(limbs, 64)) << 64 | i128::from(limbs[0]),
            _ => (limbs[0] as i64).into(),
        }
    }

    /// The number as a bit string of `size` bits receives it.
    pub fn words(&self, ty: Type, size: u32) -> Words {
        let mut words = Words::from_slice(self.limbs());
        let fill = if self.exact(ty) < 0 { u64::MAX } else { 0 };
        words.resize(wide::limbs_for(size.into()).max(1), fill);
        wide::truncate(&mut words, size.into());
        words
    }

    pub fn real(&self, ty: Type) -> f64 {
        match (self, ty) {
            (Value::Real(value), _) => *value,
            (_, Type::Wide(_)) => wide::to_real(self.limbs()),
            _ => self.exact(ty) as f64,
        }
    }
}

struct Operand {
    value: Value,
    ty: Type,
}

impl Operand {
    fn low(&self) -> u64 {
        self.value.limbs()[0]
    }

    fn exact(&self) -> i128 {
        self.value.exact(self.ty)
    }

    fn real(&self) -> f64 {
        self.value.real(self.ty)
    }

    fn text(&self) -> Outcome<&[u8]> {
        match &self.value {
            Value::Text(text) => Ok(text),
            _ => Err("NULL is not a string"),
        }
    }

    fn bits(&self) -> Outcome<&[u64]> {
        match &self.value {
            Value::Number(words) => Ok(words),
            _ => Err("NULL is not a bitstring"),
        }
    }
}

pub struct Evaluator<'a> {
    pub label_value: &'a dyn Fn(LabelId) -> Option<u32>,
}

impl Evaluator<'_> {
    pub fn evaluate(&self, expression: &Expression) -> Result<Value, Failure> {
        use ExpressionKind::*;
        let (ty, span) = (expression.ty, expression.span);
        let operand = |operand: &Expression| {
            let value = crate::deeper(|| self.evaluate(operand))?;
            match ty.size() > WIDEST_NUMBER {
                true => Err(Failure::Fault(span, "it is too wide to work out while compiling")),
                false => Ok(Operand { value, ty: operand.ty }),
            }
        };
        let outcome = match &expression.kind {
            Number(value) => Ok(word(*value)),
            Wide(words) => Ok(Value::Number(Words::from_slice(words))),
            Real(value) => Ok(Value::Real(*value)),
            Text(text) => Ok(Value::Text(text.clone())),
            Null => Ok(Value::Null),
            Unary(operator, of) => unary(*operator, &operand(of)?, ty),
            Binary(operator, left, right) => match (operand(left)?, operand(right)) {
                (left, Err(Failure::Fault(..))) if decides(*operator, &left, right.ty) => {
                    Ok(left.value)
                }
                (left, right) => binary(*operator, &left, &right?, ty),
            },
            BitField { position, length, of, narrow } => {
                bit_field(&operand(position)?, &operand(length)?, &operand(of)?, *narrow, ty)
            }
            Character { position, of } => {
                substring(operand(position)?.exact(), 1, &operand(of)?).map(|text| word(text[0]))
            }
            Substring { position, length, of } => {
                substring(operand(position)?.exact(), operand(length)?.exact(), &operand(of)?)
                    .map(|text| Value::Text(text.into()))
            }
            Length(of) => operand(of)?.text().map(|text| word(text.len() as u64)),
            CaseValue { subscript, cases } => {
                let subscript = operand(subscript)?.exact();
                let found = cases.binary_search_by_key(&subscript, |&(case, _)| case.into());
                let value = found.ok().and_then(|index| (self.label_value)(cases[index].1));
                value.map(word).ok_or("the label has no such case")
            }
            Builtin(which, operands) => {
                let operands: Vec<_> = operands.iter().map(operand).collect::<Result<_, _>>()?;
                builtin(*which, &operands, ty).ok_or(Failure::NotConstant(span))?
            }
            _ => return Err(Failure::NotConstant(span)),
        };
        outcome.map_err(|reason| Failure::Fault(span, reason))
    }
}

/// Whether the right operand of `.AND.` or `.OR.` is not evaluated.
fn decides(operator: BinaryOperator, left: &Operand, right: Type) -> bool {
    let deciding =
        matches!((operator, left.low()), (BinaryOperator::And, 0) | (BinaryOperator::Or, 1));
    deciding && left.ty == Type::TRUTH && right == Type::TRUTH
}

fn unary(operator: UnaryOperator, operand: &Operand, ty: Type) -> Outcome {
    Ok(match operator {
        UnaryOperator::Plus => operand.value.clone(),
        UnaryOperator::Negate if ty == Type::Real => Value::Real(-operand.real()),
        UnaryOperator::Negate => {
            let mut words = zeros(ty.size());
            wide::subtract(&mut words, &[], operand.bits()?);
            number(words, ty.size())
        }
        UnaryOperator::Not => number(operand.bits()?.iter().map(|limb| !limb).collect(), ty.size()),
        UnaryOperator::CountBits => word(wide::count_ones(operand.bits()?)),
        UnaryOperator::FirstBit => word(wide::bit_length(operand.bits()?)),
    })
}

/// Two numbers as an operator sees them.
enum Pair {
    Reals(f64, f64),
    /// Both signed, or both unsigned.
    Narrow(i128, i128),
    Wide(Words, Words),
}

impl Pair {
    fn new(left: &Operand, right: &Operand) -> Self {
        match arithmetic(left.ty, right.ty, u32::max) {
            Type::Real => Pair::Reals(left.real(), right.real()),
            Type::Wide(size) => {
                Pair::Wide(left.value.words(left.ty, size), right.value.words(right.ty, size))
            }
            joint => Pair::Narrow(left.value.exact(joint), right.value.exact(joint)),
        }
    }

    fn order(&self) -> Option<Ordering> {
        match self {
            Pair::Reals(left, right) => left.partial_cmp(right),
            Pair::Narrow(left, right) => Some(left.cmp(right)),
            Pair::Wide(left, right) => Some(wide::compare(left, right)),
        }
    }

    /// The quotient and the remainder.
    fn divide(&self, ty: Type) -> Outcome<(Value, Value)> {
        let results = match self {
            Pair::Reals(left, right) => {
                Some((Value::Real(left / right), Value::Real(real::remainder(*left, *right))))
            }
            Pair::Narrow(_, 0) => None,
            Pair::Narrow(left, right) => {
                Some((word((left / right) as u64), word((left % right) as u64)))
            }
            Pair::Wide(left, right) => wide::divide(left, right).map(|(quotient, remainder)| {
                (number(quotient.into(), ty.size()), number(remainder.into(), ty.size()))
            }),
        };
        results.ok_or("it divides by zero")
    }

    /// An operation whose result wraps in its size, which is the same for signed and unsigned.
    fn wrap(self, ty: Type, operation: impl Fn(&mut [u64], &[u64], &[u64])) -> Value {
        let mut words = zeros(ty.size());
        match self {
            Pair::Wide(left, right) => operation(&mut words, &left, &right),
            Pair::Narrow(left, right) => operation(&mut words, &[left as u64], &[right as u64]),
            Pair::Reals(..) => unreachable!("REALs do not wrap"),
        }
        number(words, ty.size())
    }

    fn bitwise(self, ty: Type, operation: fn(u64, u64) -> u64) -> Value {
        self.wrap(ty, |target, left, right| wide::combine(target, left, right, operation))
    }

    /// `MIN` or `MAX`. Of two zeros, the negative one is the lesser.
    fn extremum(self, wanted: Ordering, ty: Type) -> Value {
        let is_left = self.order() == Some(wanted);
        match self {
            Pair::Reals(left, right) if left.is_nan() || right.is_nan() => Value::Real(f64::NAN),
            Pair::Reals(left, right) => {
                Value::Real(if left.total_cmp(&right) == wanted { left } else { right })
            }
            Pair::Narrow(left, right) => word(if is_left { left } else { right } as u64),
            Pair::Wide(left, right) => number(if is_left { left } else { right }, ty.size()),
        }
    }
}

fn binary(operator: BinaryOperator, left: &Operand, right: &Operand, ty: Type) -> Outcome {
    use BinaryOperator::*;
    let pair = || Pair::new(left, right);
    let holds = |test: fn(Ordering) -> bool| word(pair().order().is_some_and(test));
    Ok(match operator {
        Add if ty == Type::Real => Value::Real(left.real() + right.real()),
        Subtract if ty == Type::Real => Value::Real(left.real() - right.real()),
        Multiply if ty == Type::Real => Value::Real(left.real() * right.real()),
        Add => pair().wrap(ty, wide::add),
        Subtract => pair().wrap(ty, wide::subtract),
        Multiply => pair().wrap(ty, wide::multiply),
        Divide => pair().divide(ty)?.0,
        Or | Xor | And if ty.is_pointer() => return Err("NULL is not a bitstring"),
        Or => pair().bitwise(ty, |left, right| left | right),
        Xor => pair().bitwise(ty, |left, right| left ^ right),
        And => pair().bitwise(ty, |left, right| left & right),
        Equal => holds(Ordering::is_eq),
        NotEqual => word(pair().order() != Some(Ordering::Equal)),
        Less => holds(Ordering::is_lt),
        LessOrEqual => holds(Ordering::is_le),
        Greater => holds(Ordering::is_gt),
        GreaterOrEqual => holds(Ordering::is_ge),
        ShiftLeft | ShiftRight => shift(left, right.exact(), operator == ShiftLeft, ty)?,
        SameContents => word(left.text()? == right.text()?),
        DifferentContents => word(left.text()? != right.text()?),
        Find => {
            let found = memchr::memmem::find(right.text()?, left.text()?);
            word(found.map_or(0, |at| at as u64 + 1))
        }
        Catenate => {
            let parts = [left.text()?, right.text()?];
            text_length((parts[0].len() + parts[1].len()) as i128)?;
            Value::Text(parts.concat().into())
        }
        Pad => {
            let mut text = left.text()?.to_vec();
            text.resize(text_length(right.exact())?, b' ');
            Value::Text(text.into())
        }
    })
}

fn text_length(length: i128) -> Outcome<usize> {
    match length {
        ..0 => Err("a length is negative"),
        _ if length > LONGEST_TEXT as i128 => Err("it is too long to work out while compiling"),
        _ => Ok(length as usize),
    }
}

fn shift(value: &Operand, count: i128, leftwards: bool, ty: Type) -> Outcome {
    if count < 0 {
        return Err("the count of a shift is negative");
    }
    let count = count.min(ty.size().into()) as u64;
    let mut words = zeros(ty.size());
    match ty {
        _ if leftwards => wide::shift_left(&mut words, value.bits()?, count),
        Type::Wide(_) => wide::shift_right(&mut words, value.bits()?, count),
        _ => words[0] = (value.exact() >> count) as u64,
    }
    Ok(number(words, ty.size()))
}

/// The units, counted from 0, that a field takes of a whole.
fn range(position: i128, length: i128, whole: usize) -> Outcome<std::ops::Range<usize>> {
    match position >= 1 && length >= 0 && length.saturating_add(position - 1) <= whole as i128 {
        true => Ok(position as usize - 1..(position - 1 + length) as usize),
        false => Err("a field is out of range"),
    }
}

fn bit_field(
    position: &Operand,
    length: &Operand,
    of: &Operand,
    narrow: bool,
    ty: Type,
) -> Outcome {
    let range = range(position.exact(), length.exact(), of.ty.size() as usize)?;
    if narrow && range.len() > 64 {
        return Err("`.F.` takes at most 64 bits");
    }
    let mut words = zeros(ty.size());
    wide::move_bits(&mut words, 0, of.bits()?, range.start as u64, range.len() as u64);
    Ok(Value::Number(words))
}

fn substring(position: i128, length: i128, of: &Operand) -> Outcome<&[u8]> {
    let text = of.text()?;
    Ok(&text[range(position, length, text.len())?])
}

/// None for a built-in that does not compute a number or a REAL from its operands alone.
fn builtin(builtin: Builtin, operands: &[Operand], ty: Type) -> Option<Outcome> {
    use Builtin::*;
    Some(Ok(match (builtin, operands) {
        (Absolute, [only]) => match ty {
            Type::Real => Value::Real(only.real().abs()),
            Type::Wide(_) => only.value.clone(),
            _ => word(only.exact().unsigned_abs() as u64),
        },
        (Minimum, [left, right]) => Pair::new(left, right).extremum(Ordering::Less, ty),
        (Maximum, [left, right]) => Pair::new(left, right).extremum(Ordering::Greater, ty),
        (Remainder, [left, right]) => {
            return Some(Pair::new(left, right).divide(ty).map(|it| it.1));
        }
        (Float, [only]) => Value::Real(only.real()),
        (Fix, [only]) if (-(SIGN as f64)..SIGN as f64).contains(&only.real()) => {
            word(only.real() as i64 as u64)
        }
        (Fix, _) => return Some(Err("the REAL does not fit in an INTEGER")),
        (SquareRoot, [only]) => Value::Real(only.real().sqrt()),
        (RealBits, [only]) => word(only.real().to_bits()),
        (BitsReal, [only]) => Value::Real(f64::from_bits(only.low())),
        (SignMagnitude, [only]) => return Some(sign_magnitude(only)),
        (Kind, [_null]) => word(0u64),
        (Hash, [only]) => word(match &only.value {
            Value::Number(words) => hash::limbs(words),
            Value::Real(value) => hash::real(*value),
            Value::Text(text) => hash::bytes(text),
            Value::Null => return Some(Err("NULL has no hash")),
        }),
        (Runtime(call), _) => return runtime_call(call, operands),
        _ => return None,
    }))
}

fn sign_magnitude(operand: &Operand) -> Outcome {
    let bits = operand.low();
    match operand.ty {
        Type::Real => real::mantissa(operand.real()).map(word).ok_or("the REAL is not finite"),
        _ if bits & SIGN == 0 => Ok(word(bits)),
        ty if ty.class() == Class::Unsigned => Ok(word((bits & !SIGN).wrapping_neg())),
        _ if bits == SIGN => Err("the least INTEGER has no sign-magnitude form"),
        _ => Ok(word(bits.wrapping_neg() | SIGN)),
    }
}

fn runtime_call(call: Call, operands: &[Operand]) -> Option<Outcome> {
    use Call::*;
    let (first, last) = (operands.first()?, operands.last()?);
    let function: fn(f64) -> f64 = match call {
        Truncate => f64::trunc,
        Floor => f64::floor,
        Ceiling => f64::ceil,
        Exponential => f64::exp,
        Logarithm => f64::ln,
        DecimalLogarithm => f64::log10,
        Sine => f64::sin,
        Cosine => f64::cos,
        Tangent => f64::tan,
        HyperbolicTangent => f64::tanh,
        Arctangent => f64::atan,
        Arctangent2 => return Some(Ok(Value::Real(first.real().atan2(last.real())))),
        Power => return Some(Ok(Value::Real(first.real().powf(last.real())))),
        Exponent => {
            return Some(real::exponent(first.real()).map(word).ok_or("the REAL is not finite"));
        }
        MakeReal => {
            let made = real::make(first.low(), last.low());
            return Some(made.map(Value::Real).ok_or("it is too large for a REAL"));
        }
        CompareTexts => {
            let order = first.text().and_then(|first| Ok(first.cmp(last.text()?)));
            return Some(order.map(|order| word(order as i64 as u64)));
        }
        _ => return None,
    };
    Some(Ok(Value::Real(function(first.real()))))
}
