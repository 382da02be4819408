//! Pure operations.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData, types};
use little_runtime::abi::Call;

use super::Lowering;
use crate::mir::{Binary, Condition, Operation, Type, Unary, Value};

impl Lowering<'_> {
    pub fn unary(&mut self, operator: Unary, operand: Value) -> ir::Value {
        let fallback = match operator {
            Unary::RoundDown => Some(Call::Floor),
            Unary::RoundUp => Some(Call::Ceiling),
            Unary::RoundToZero => Some(Call::Truncate),
            _ => None,
        };
        if let Some(call) = fallback.filter(|_| !self.settings.target.can_round)
            && let Some(rounded) = self.call(Operation::Runtime(call), &[operand], Type::Real)
        {
            return rounded;
        }
        let operand = self.value(operand);
        let make = self.builder.ins();
        match operator {
            Unary::CountBits => make.popcnt(operand),
            Unary::LeadingZeros => make.clz(operand),
            Unary::RealNegate => make.fneg(operand),
            Unary::RealAbsolute => make.fabs(operand),
            Unary::SquareRoot => make.sqrt(operand),
            Unary::RoundDown => make.floor(operand),
            Unary::RoundUp => make.ceil(operand),
            Unary::RoundToZero => make.trunc(operand),
            Unary::SignedToReal => make.fcvt_from_sint(types::F64, operand),
            Unary::UnsignedToReal => make.fcvt_from_uint(types::F64, operand),
            Unary::RealToSigned => make.fcvt_to_sint_sat(types::I64, operand),
            Unary::RealBits => make.bitcast(types::I64, MemFlagsData::new(), operand),
            Unary::BitsReal => make.bitcast(types::F64, MemFlagsData::new(), operand),
        }
    }

    pub fn binary(&mut self, operator: Binary, left: Value, right: Value) -> ir::Value {
        let (left, right) = (self.value(left), self.value(right));
        let make = self.builder.ins();
        match operator {
            Binary::Add => make.iadd(left, right),
            Binary::Subtract => make.isub(left, right),
            Binary::Multiply => make.imul(left, right),
            Binary::MultiplyHigh => make.umulhi(left, right),
            Binary::DivideSigned => make.sdiv(left, right),
            Binary::DivideUnsigned => make.udiv(left, right),
            Binary::RemainderSigned => make.srem(left, right),
            Binary::RemainderUnsigned => make.urem(left, right),
            Binary::And => make.band(left, right),
            Binary::Or => make.bor(left, right),
            Binary::Xor => make.bxor(left, right),
            Binary::ShiftLeft => make.ishl(left, right),
            Binary::ShiftRight => make.ushr(left, right),
            Binary::ShiftRightSigned => make.sshr(left, right),
            Binary::RealAdd => make.fadd(left, right),
            Binary::RealSubtract => make.fsub(left, right),
            Binary::RealMultiply => make.fmul(left, right),
            Binary::RealDivide => make.fdiv(left, right),
            Binary::RealMinimum => make.fmin(left, right),
            Binary::RealMaximum => make.fmax(left, right),
        }
    }

    pub fn compare(&mut self, condition: Condition, left: Value, right: Value) -> ir::Value {
        let (left, right) = (self.value(left), self.value(right));
        let make = self.builder.ins();
        match condition {
            Condition::Equal => make.icmp(IntCC::Equal, left, right),
            Condition::NotEqual => make.icmp(IntCC::NotEqual, left, right),
            Condition::Less => make.icmp(IntCC::SignedLessThan, left, right),
            Condition::LessOrEqual => make.icmp(IntCC::SignedLessThanOrEqual, left, right),
            Condition::Below => make.icmp(IntCC::UnsignedLessThan, left, right),
            Condition::BelowOrEqual => make.icmp(IntCC::UnsignedLessThanOrEqual, left, right),
            Condition::RealEqual => make.fcmp(FloatCC::Equal, left, right),
            Condition::RealNotEqual => make.fcmp(FloatCC::NotEqual, left, right),
            Condition::RealLess => make.fcmp(FloatCC::LessThan, left, right),
            Condition::RealLessOrEqual => make.fcmp(FloatCC::LessThanOrEqual, left, right),
        }
    }
}
