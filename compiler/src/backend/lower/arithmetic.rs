//! Pure operations.

use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData, types};
use little_runtime::abi::Call;

use super::Lowering;
use crate::mir::*;

fn vector_type(lane: Width) -> ir::Type {
    match lane {
        Width::Short => types::I16X8,
        Width::Half => types::I32X4,
        Width::Word => types::I64X2,
        Width::Real => types::F64X2,
        _ => types::I8X16,
    }
}

impl Lowering<'_> {
    /// Computes a constant or a pure value here. A comparison is made at each use, next to the
    /// branch or the move that takes its flags.
    pub fn compute(&mut self, value: Value) -> ir::Value {
        let Instruction { operation, operands, .. } = &self.function[value];
        match *operation {
            Operation::Constant(bits) => self.constant(value, bits),
            Operation::Address(id) => self.word(self.address_of(id).into()),
            Operation::Unary(operator) => self.unary(operator, operands[0]),
            Operation::Binary(operator) => self.binary(operator, operands[0], operands[1]),
            Operation::Compare(_) => {
                let flag = self.condition(value, true);
                self.builder.ins().uextend(types::I64, flag)
            }
            Operation::Select => {
                let (then, otherwise) = (self.value(operands[1]), self.value(operands[2]));
                let condition = self.condition(operands[0], true);
                self.builder.ins().select(condition, then, otherwise)
            }
            _ => unreachable!("{value} is used before it is defined"),
        }
    }

    fn unary(&mut self, operator: Unary, operand: Value) -> ir::Value {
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

    fn binary(&mut self, operator: Binary, left: Value, right: Value) -> ir::Value {
        match (operator, self.function.number(right)) {
            // Cranelift would fold a sum into addresses, and so keep the old value alive.
            (Binary::Step, Some(step)) => {
                let (left, negated) = (self.value(left), self.word(step.wrapping_neg()));
                return self.builder.ins().isub(left, negated);
            }
            (Binary::And, Some(mask @ (0xFF | 0xFFFF | 0xFFFF_FFFF))) => {
                let narrow = self.narrowed(left, Width::of_bytes(u64::from(mask.count_ones() / 8)));
                return self.builder.ins().uextend(types::I64, narrow);
            }
            _ => {}
        }
        let (left, right) = (self.value(left), self.value(right));
        self.apply(operator, left, right)
    }

    fn as_type_of_vector(&mut self, vector: ir::Value, ty: ir::Type) -> ir::Value {
        self.builder.ins().bitcast(
            ty,
            MemFlagsData::new().with_endianness(ir::Endianness::Little),
            vector,
        )
    }

    pub fn splat(&mut self, width: Width, operand: Value) -> ir::Value {
        let lane = self.narrowed(operand, width);
        let vector = self.builder.ins().splat(vector_type(width), lane);
        self.as_type_of_vector(vector, types::I8X16)
    }

    pub fn lanes(&mut self, operator: Binary, width: Width, operands: &[Value]) -> ir::Value {
        let [left, right] = [operands[0], operands[1]].map(|operand| {
            let bytes = self.value(operand);
            self.as_type_of_vector(bytes, vector_type(width))
        });
        let result = self.apply(operator, left, right);
        self.as_type_of_vector(result, types::I8X16)
    }

    fn apply(&mut self, operator: Binary, left: ir::Value, right: ir::Value) -> ir::Value {
        let make = self.builder.ins();
        match operator {
            Binary::Add | Binary::Step => make.iadd(left, right),
            Binary::MultiplyHighSigned => make.smulhi(left, right),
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

    /// The value as the machine type of just this width.
    pub fn narrowed(&mut self, value: Value, width: Width) -> ir::Value {
        let Some(narrow) =
            ir::Type::int_with_byte_size(width.bytes() as u16).filter(|_| width.bytes() < 8)
        else {
            return self.value(value);
        };
        if let Some(bits) = self.function.bits(value) {
            return self.builder.ins().iconst(narrow, (bits & width.mask()) as i64);
        }
        let masked = self
            .function
            .as_binary_constant(value, Binary::And)
            .filter(|&(_, mask)| mask as u64 == width.mask());
        let whole = self.value(masked.map_or(value, |(whole, _)| whole));
        self.builder.ins().ireduce(narrow, whole)
    }

    /// Something that is not zero just when the value's truth is `wanted`.
    pub fn condition(&mut self, value: Value, wanted: bool) -> ir::Value {
        let Some((condition, left, right)) = self.function.as_comparison(value) else {
            let made = self.value(value);
            return if wanted {
                made
            } else {
                self.builder.ins().icmp_imm_s(IntCC::Equal, made, 0)
            };
        };
        let (left, right) = (self.value(left), self.value(right));
        let code = match condition {
            Condition::Equal => Ok(IntCC::Equal),
            Condition::NotEqual => Ok(IntCC::NotEqual),
            Condition::Less => Ok(IntCC::SignedLessThan),
            Condition::LessOrEqual => Ok(IntCC::SignedLessThanOrEqual),
            Condition::Below => Ok(IntCC::UnsignedLessThan),
            Condition::BelowOrEqual => Ok(IntCC::UnsignedLessThanOrEqual),
            Condition::RealEqual => Err(FloatCC::Equal),
            Condition::RealNotEqual => Err(FloatCC::NotEqual),
            Condition::RealLess => Err(FloatCC::LessThan),
            Condition::RealLessOrEqual => Err(FloatCC::LessThanOrEqual),
        };
        match code {
            Ok(code) => {
                self.builder.ins().icmp(if wanted { code } else { code.complement() }, left, right)
            }
            Err(code) => {
                self.builder.ins().fcmp(if wanted { code } else { code.complement() }, left, right)
            }
        }
    }
}
