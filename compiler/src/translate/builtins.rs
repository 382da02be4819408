//! Built-in functions and statements.

use little_gc::layout::Kind;
use little_runtime::abi::{self, ArgumentKind, BitsOperation, Call};
use little_runtime::unit::ValueType;

use super::builder::Builder;
use super::operand::{Number, Operand, mistyped};
use super::text::Text;
use crate::check::tree::{Builtin, Class, Expression, Type};
use crate::mir::{self, Binary, Condition, Operation, StaticId, Unary, Value, Values, Width};

fn word_bytes(pointer: Type) -> u64 {
    match pointer {
        Type::Pointer(word) => ValueType::from(word).bytes(),
        _ => ValueType::Integer.bytes(),
    }
}

/// The size by which the runtime knows what a number is read into.
pub fn size_to_read(ty: Type) -> u32 {
    match ty {
        Type::INTEGER => 0,
        Type::Number { size, .. } | Type::Wide(size) => size,
        _ => mistyped(),
    }
}

/// The runtime calls that do one thing to each kind of value.
pub struct CallsByType {
    pub signed: Call,
    pub unsigned: Call,
    pub real: Call,
    pub wide: Call,
    pub text: Call,
    pub item: Call,
}

const STRING: CallsByType = CallsByType {
    signed: Call::StringOfSigned,
    unsigned: Call::StringOfUnsigned,
    real: Call::StringOfReal,
    wide: Call::StringOfWide,
    text: Call::MakeString,
    item: Call::StringOfItem,
};

const HASH: CallsByType = CallsByType {
    signed: Call::HashSigned,
    unsigned: Call::HashUnsigned,
    real: Call::HashReal,
    wide: Call::HashWide,
    text: Call::HashText,
    item: Call::HashItem,
};

impl Builder<'_> {
    pub fn builtin(&mut self, builtin: Builtin, expressions: &[Expression], ty: Type) -> Operand {
        if builtin == Builtin::Parse {
            return Operand::scalar(self.parse(&expressions[0], &expressions[1]), ty);
        }
        let mut operands = self.evaluate_all(expressions);
        let value = match (builtin, operands.as_slice()) {
            (Builtin::Absolute, [operand]) => return self.absolute(operand, ty),
            (Builtin::Minimum | Builtin::Maximum, [left, right]) => {
                return self.extreme(builtin == Builtin::Minimum, left, right, ty);
            }
            (Builtin::Remainder, [left, right]) => {
                return self.arithmetic(BitsOperation::Remainder, left, right, ty);
            }
            (Builtin::Float, [operand]) => self.real_of(operand),
            (Builtin::Fix, [operand]) => self.fix(operand),
            (Builtin::SquareRoot, [operand]) => self.of_real(Unary::SquareRoot, operand),
            (Builtin::RealBits, [operand]) => self.of_real(Unary::RealBits, operand),
            (Builtin::Runtime(Call::Floor), [operand]) => self.of_real(Unary::RoundDown, operand),
            (Builtin::Runtime(Call::Ceiling), [operand]) => self.of_real(Unary::RoundUp, operand),
            (Builtin::Runtime(Call::Truncate), [operand]) => {
                self.of_real(Unary::RoundToZero, operand)
            }
            (Builtin::BitsReal, [operand]) => {
                let bits = self.low_bits(operand, 64);
                self.unary(Unary::BitsReal, bits)
            }
            (Builtin::SignMagnitude, [operand]) => self.sign_magnitude(operand),
            (Builtin::Allocate, [initial, terminal]) => {
                self.allocate(initial, terminal, word_bytes(ty))
            }
            (Builtin::InitialLength | Builtin::TerminalLength, [operand]) => {
                let block = self.pointer_of(operand);
                self.check_kind(block, Kind::Block);
                match builtin {
                    Builtin::InitialLength => {
                        self.initial_length(block, word_bytes(expressions[0].ty))
                    }
                    _ => self.terminal_length(block),
                }
            }
            (Builtin::Kind, [operand]) => {
                let item = self.pointer_of(operand);
                self.kind(item)
            }
            (Builtin::Copy | Builtin::Catenate, &[Operand::Pointer(item)]) => {
                self.runtime(Call::CopyItem, &[item])
            }
            (Builtin::Copy | Builtin::String, [Operand::Text(text)]) => self.long_string(text),
            (Builtin::Catenate, _) => {
                let whole =
                    operands.into_iter().reduce(|first, second| self.catenate(first, second));
                self.pointer_of(&whole.unwrap_or(Operand::Nothing))
            }
            (Builtin::String, [operand]) => self.call_by_type(&STRING, operand, &[])[0],
            (Builtin::Hash, [Operand::Number(number)]) => self.hash(number.value),
            (Builtin::Hash, [operand]) => self.call_by_type(&HASH, operand, &[])[0],
            (Builtin::Bits, [Operand::Number(number)]) => {
                let operands = [number.value, self.word(0), self.word(number.size)];
                self.runtime(Call::Widen, &operands)
            }
            (Builtin::Bits, [Operand::Wide(wide)]) => self.wide_copy(wide),
            (Builtin::Extract, [whole @ Operand::Text(_), position, length]) => {
                let (whole, position, length) =
                    (self.view(whole), self.count_of(position), self.count_of(length));
                let part = self.substring(whole, position, length);
                self.long_string(&Text::View(part))
            }
            (Builtin::Reserve, [count]) => return self.reserve(count),
            (Builtin::Runtime(Call::TryReserve), [count]) => self.try_reserve(count),
            (Builtin::Overcall, [overlay, procedure, arguments @ ..]) => {
                return self.overcall(overlay, procedure, arguments);
            }
            _ => {
                let call = self.complete_for_runtime(builtin, &mut operands, expressions, ty);
                return self.call_runtime(call, &operands, ty);
            }
        };
        Operand::scalar(value, ty)
    }

    /// The runtime call that does all of a built-in, once `operands` is as that call wants it.
    fn complete_for_runtime(
        &mut self,
        builtin: Builtin,
        operands: &mut Vec<Operand>,
        expressions: &[Expression],
        ty: Type,
    ) -> Call {
        let lenient = i64::from(ty != Type::Nothing);
        let (call, last) = match builtin {
            Builtin::Runtime(call) => (call, None),
            Builtin::Extract => (Call::ExtractItem, None),
            Builtin::Insert => (Call::InsertItem, None),
            Builtin::Overlay => (Call::Overlay, None),
            Builtin::Move => (
                Call::MoveInitial,
                Some((word_bytes(expressions[2].ty) << 32 | word_bytes(expressions[0].ty)) as i64),
            ),
            Builtin::FileStatus(property) => (Call::FileStatus, Some(property as i64)),
            Builtin::Compile => (Call::Compile, Some(lenient)),
            Builtin::Save => (Call::Save, Some(lenient)),
            Builtin::Request => {
                operands.resize(3, Operand::Pointer(self.function.null()));
                (Call::Request, Some(lenient))
            }
            Builtin::GetLine | Builtin::GetCharacter => {
                self.select_file(&operands.remove(0));
                (if builtin == Builtin::GetLine { Call::GetLine } else { Call::GetCharacter }, None)
            }
            _ => mistyped(),
        };
        operands.extend(last.map(|number| Operand::integer(self.word(number))));
        call
    }

    fn call_runtime(&mut self, call: Call, operands: &[Operand], ty: Type) -> Operand {
        let mut values = Values::new();
        for (operand, kind) in operands.iter().zip(call.description().operands) {
            match kind {
                abi::Operand::Word => values.push(self.count_of(operand)),
                abi::Operand::Real => values.push(self.real_of(operand)),
                abi::Operand::Pointer => values.push(self.pointer_of(operand)),
                abi::Operand::Text | abi::Operand::View => {
                    values.extend(self.text_operands(operand))
                }
            }
        }
        self.file_is_selected &= !call.may(abi::effect::OUTSIDE | abi::effect::SUSPENDS);
        self.runtime_results(call, &values)
            .first()
            .map_or(Operand::Nothing, |&result| Operand::scalar(result, ty))
    }

    pub fn call_by_type(
        &mut self,
        calls: &CallsByType,
        operand: &Operand,
        further: &[Value],
    ) -> Values {
        let one = |value| Values::from_slice(&[value]);
        let (call, mut operands) = match operand {
            &Operand::Number(Number { value, class: Class::Unsigned, .. }) => {
                (calls.unsigned, one(value))
            }
            Operand::Number(number) => (calls.signed, one(number.value)),
            &Operand::Real(value) => (calls.real, one(value)),
            Operand::Wide(wide) => (calls.wide, one(self.wide_box(wide))),
            &Operand::Pointer(item) => (calls.item, one(item)),
            _ => (calls.text, Values::from_slice(&self.text_operands(operand))),
        };
        operands.extend_from_slice(further);
        self.runtime_results(call, &operands)
    }

    /// The same as [`little_runtime::hash::word`].
    fn hash(&mut self, word: Value) -> Value {
        let mix = |builder: &mut Self, first: Value, folded: Value| {
            let high = builder.binary(Binary::ShiftRight, folded, 32);
            let mixed = builder.binary(Binary::Xor, first, high);
            builder.binary(Binary::Multiply, mixed, little_runtime::hash::MULTIPLIER as i64)
        };
        let complement = self.binary(Binary::Xor, word, -1);
        let once = mix(self, complement, word);
        let twice = mix(self, once, once);
        self.binary(Binary::ShiftRight, twice, 32)
    }

    fn of_real(&mut self, operator: Unary, operand: &Operand) -> Value {
        let real = self.real_of(operand);
        self.unary(operator, real)
    }

    fn allocate(&mut self, initial: &Operand, terminal: &Operand, word_bytes: u64) -> Value {
        let operands =
            [self.count_of(initial), self.word(word_bytes as i64), self.count_of(terminal)];
        match mir::fold::small_allocation(&self.function, &operands) {
            Some(operation) => self.add_instruction(operation, &[], mir::Type::Pointer),
            None => self.runtime(Call::Allocate, &operands),
        }
    }

    /// The runtime is called only if the STACK must grow.
    fn try_reserve(&mut self, count: &Operand) -> Value {
        let count = self.count_of(count);
        let (mark, reserved) =
            (self.stack_mark(count), self.load_static(StaticId::STACK_RESERVED, Width::Word));
        let grows = self.compare(Condition::Less, reserved, mark);
        let succeeds = self.when_else(grows, 1, |builder| {
            builder.function[builder.block].cold = true;
            builder.runtime(Call::TryReserve, &[count])
        });
        self.when(succeeds, |builder| {
            builder.store_static(StaticId::STACK_MARK, Width::Word, mark)
        });
        succeeds
    }

    fn reserve(&mut self, count: &Operand) -> Operand {
        let count = self.count_of(count);
        let mark = self.stack_mark(count);
        self.perform(Operation::Reserve, &[mark]);
        self.store_static(StaticId::STACK_MARK, Width::Word, mark);
        Operand::Nothing
    }

    fn stack_mark(&mut self, count: Value) -> Value {
        let top = self.load_static(StaticId::STACK_TOP, Width::Word);
        let mut mark = self.add(top, count);
        if self.function.bits(count).is_none_or(|count| count > u64::from(u32::MAX)) {
            // A sum that wraps is still more than any STACK can have.
            let (grows, has_shrunk) =
                (self.compare(Condition::Less, 0, count), self.compare(Condition::Less, mark, top));
            let wraps = self.binary(Binary::And, grows, has_shrunk);
            mark = self.select(wraps, i64::MAX, mark);
        }
        mark
    }

    /// `TOINTEGER` and `TOREAL`.
    fn parse(&mut self, text: &Expression, target: &Expression) -> Value {
        let text = self.evaluate(text);
        let text = self.settle(text, || super::expressions::disturbs(target));
        let place = self.prepare(target);
        let mut operands = Values::from_slice(&self.text_operands(&text));
        let call = match target.ty {
            Type::Real => Call::ParseReal,
            ty => {
                operands.push(self.word(size_to_read(ty)));
                if matches!(ty, Type::Wide(_)) { Call::ParseWide } else { Call::ParseWord }
            }
        };
        let results = self.runtime_results(call, &operands);
        self.store_if_found(&place, &results, target.ty)
    }

    fn overcall(
        &mut self,
        overlay: &Operand,
        procedure: &Operand,
        arguments: &[Operand],
    ) -> Operand {
        let names = [self.text_operands(overlay), self.text_operands(procedure)];
        for argument in arguments {
            let (call, operands) = match argument {
                &Operand::Number(Number { value, class, .. }) => {
                    let kind = if class == Class::Unsigned {
                        ArgumentKind::Unsigned
                    } else {
                        ArgumentKind::Signed
                    };
                    (Call::ArgumentWord, vec![value, self.word(kind as i64)])
                }
                &Operand::Real(value) => (
                    Call::ArgumentWord,
                    vec![self.unary(Unary::RealBits, value), self.word(ArgumentKind::Real as i64)],
                ),
                Operand::Wide(wide) => (Call::ArgumentWide, vec![self.wide_box(wide)]),
                &Operand::Pointer(item) => (Call::ArgumentPointer, vec![item]),
                &Operand::Array(array) => {
                    let (memory, length) = self.extent(array);
                    let [owner, offset] = self.reference(memory);
                    let element =
                        self.word(self.unit.variables[array].declaration.element.code() as i64);
                    (Call::ArgumentArray, vec![owner, offset, length, element])
                }
                _ => {
                    let [owner, offset, length] = self.text_operands(argument);
                    let is_constant =
                        self.word(matches!(argument, Operand::Text(Text::Constant(_))));
                    (Call::ArgumentText, vec![owner, offset, length, is_constant])
                }
            };
            self.runtime_statement(call, &operands);
        }
        self.runtime_statement(Call::Overcall, names.as_flattened());
        Operand::Nothing
    }
}
