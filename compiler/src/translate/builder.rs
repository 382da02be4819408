//! The state of one procedure's translation, and the making of single instructions.

use cranelift_entity::SecondaryMap;
use little_runtime::abi::{Call, Fault, effect};
use little_runtime::source::Span;
use little_runtime::unit::{FrameValue, Origin};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Settings;
use super::loops::OpenLoop;
use super::resumption::Suspension;
use super::statics::Statics;
use crate::check::tree::{self, LabelId, VariableId};
use crate::mir::verify::types_of;
use crate::mir::*;

pub struct Builder<'a> {
    pub unit: &'a tree::Unit,
    pub id: tree::ProcedureId,
    pub body: &'a tree::Body,
    pub procedure: &'a Procedure,
    pub settings: &'a Settings,
    pub statics: &'a mut Statics,
    pub function: Function,
    /// Where instructions are added.
    pub block: Block,
    /// What they are blamed on.
    pub span: Span,
    /// Where `RETURN` goes.
    pub exit: Block,
    /// The locals that hold each variable of the activation.
    pub locals: FxHashMap<VariableId, SmallVec<[Local; 3]>>,
    /// What a logical frame calls each of those, and each count of a loop.
    pub frame_names: Vec<(Local, FrameValue)>,
    pub labels: SecondaryMap<LabelId, Option<Block>>,
    pub valued_labels: Vec<(i64, LabelId)>,
    /// The blocks that end in `GO TO` a label value, each with the index among the valued labels.
    pub label_jumps: Vec<(Block, Value)>,
    pub loops: Vec<OpenLoop>,
    pub suspensions: Vec<Suspension>,
    /// Whether the file of the current transfer is sure to be the selected one still.
    pub file_is_selected: bool,
}

impl Builder<'_> {
    pub fn origin(&mut self) -> u32 {
        if self.function.origins.last().is_none_or(|origin| origin.span != self.span) {
            let (unit, procedure) = (self.settings.id, self.id.as_u32());
            self.function.origins.push(Origin { unit, procedure, span: self.span, caller: None });
        }
        self.function.origins.len() as u32 - 1
    }

    /// Blames what `work` makes on `span`.
    pub fn at<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.span, span);
        let result = crate::deeper(|| work(self));
        self.span = outer;
        result
    }

    pub fn add_instruction(&mut self, operation: Operation, operands: &[Value], ty: Type) -> Value {
        fold::fold(&mut self.function, operation, operands).unwrap_or_else(|| {
            let origin = self.origin();
            self.function.append(self.block, operation, operands, ty, origin)
        })
    }

    pub fn perform(&mut self, operation: Operation, operands: &[Value]) {
        self.add_instruction(operation, operands, Type::Nothing);
    }

    pub fn word(&mut self, number: impl Into<i64>) -> Value {
        self.function.word(number.into())
    }

    pub fn real(&mut self, number: f64) -> Value {
        self.function.constant(Type::Real, number.to_bits())
    }

    pub fn unary(&mut self, operator: Unary, operand: Value) -> Value {
        self.add_instruction(Operation::Unary(operator), &[operand], operator.result())
    }

    pub fn binary(
        &mut self,
        operator: Binary,
        left: impl IntoValue,
        right: impl IntoValue,
    ) -> Value {
        let operands = [left.into_value(self), right.into_value(self)];
        self.add_instruction(Operation::Binary(operator), &operands, operator.ty())
    }

    pub fn add(&mut self, left: Value, right: impl IntoValue) -> Value {
        self.binary(Binary::Add, left, right)
    }

    pub fn subtract(&mut self, left: impl IntoValue, right: impl IntoValue) -> Value {
        self.binary(Binary::Subtract, left, right)
    }

    /// Multiplies by the size of an element.
    pub fn scale(&mut self, index: Value, bytes: u64) -> Value {
        match bytes.is_power_of_two() {
            true => self.binary(Binary::ShiftLeft, index, i64::from(bytes.trailing_zeros())),
            false => self.binary(Binary::Multiply, index, bytes as i64),
        }
    }

    /// Keeps the low `size` bits.
    pub fn truncate(&mut self, value: Value, size: u32) -> Value {
        self.binary(Binary::And, value, u64::MAX.checked_shr(64 - size.min(64)).unwrap_or(0) as i64)
    }

    pub fn compare(
        &mut self,
        condition: Condition,
        left: impl IntoValue,
        right: impl IntoValue,
    ) -> Value {
        let operands = [left.into_value(self), right.into_value(self)];
        self.add_instruction(Operation::Compare(condition), &operands, Type::Word)
    }

    pub fn select(
        &mut self,
        condition: Value,
        then: impl IntoValue,
        otherwise: impl IntoValue,
    ) -> Value {
        let operands = [condition, then.into_value(self), otherwise.into_value(self)];
        self.add_instruction(Operation::Select, &operands, self.function[operands[1]].ty)
    }

    pub fn get(&mut self, local: Local) -> Value {
        self.add_instruction(Operation::Get(local), &[], self.function.locals[local])
    }

    pub fn set(&mut self, local: Local, value: Value) {
        self.perform(Operation::Set(local), &[value]);
    }

    pub fn check(&mut self, holds: Value, fault: Fault, values: &[Value]) {
        if self.function.bits(holds).is_none_or(|bits| bits == 0) {
            let operands: Values = [holds].iter().chain(values).copied().collect();
            self.perform(Operation::Check(fault), &operands);
        }
    }

    /// Checks that `index` lies from 1 to `length`, and gives it counted from 0.
    pub fn check_index(
        &mut self,
        index: Value,
        length: Value,
        fault: Fault,
        values: &[Value],
    ) -> Value {
        let skipped = self.add(index, -1);
        let within = self.compare(Condition::Below, skipped, length);
        self.check(within, fault, values);
        skipped
    }

    /// Checks that `length` units from the `position`-th on lie within `size`, and gives the
    /// count of those before them.
    pub fn check_range(
        &mut self,
        position: Value,
        length: Value,
        size: Value,
        fault: Fault,
    ) -> Value {
        let values = [position, length, size];
        if self.function.bits(length) == Some(1) {
            return self.check_index(position, size, fault, &values);
        }
        let fits = self.compare(Condition::BelowOrEqual, length, size);
        self.check(fits, fault, &values);
        let (skipped, room) = (self.add(position, -1), self.subtract(size, length));
        let within = self.compare(Condition::BelowOrEqual, skipped, room);
        self.check(within, fault, &values);
        skipped
    }

    /// Makes a call, and gives a value for each of its results.
    pub fn invoke(&mut self, operation: Operation, operands: &[Value], results: &[Type]) -> Values {
        let call = self.add_instruction(
            operation,
            operands,
            results.first().copied().unwrap_or(Type::Nothing),
        );
        let result = |(index, &ty)| match index {
            0 => call,
            _ => self.add_instruction(Operation::Result(index), &[call], ty),
        };
        (0..).zip(results).map(result).collect()
    }

    pub fn runtime_results(&mut self, call: Call, operands: &[Value]) -> Values {
        let results: SmallVec<[Type; 2]> =
            call.description().results.iter().map(|&result| types_of(result)[0]).collect();
        let values = match call.may(effect::SUSPENDS) {
            true => self.invoke_suspending(Operation::Runtime(call), operands, &results),
            false => self.invoke(Operation::Runtime(call), operands, &results),
        };
        if call.may(effect::ENDS) {
            self.finish(Terminator::Unreachable);
        }
        values
    }

    pub fn runtime(&mut self, call: Call, operands: &[Value]) -> Value {
        self.runtime_results(call, operands)[0]
    }

    pub fn runtime_statement(&mut self, call: Call, operands: &[Value]) {
        self.runtime_results(call, operands);
    }

    /// Ends the block. What is added next cannot be reached, until [`Self::block`] is set.
    pub fn finish(&mut self, terminator: Terminator) {
        let next = self.function.add_block();
        self.finish_for(terminator, next);
    }

    /// Ends the block, and goes on in `next`.
    pub fn finish_for(&mut self, terminator: Terminator, next: Block) {
        let finished = std::mem::replace(&mut self.block, next);
        self.function[finished].terminator = terminator;
    }

    pub fn fall_into(&mut self, block: Block) {
        self.finish_for(Terminator::Jump(block.into()), block);
    }

    /// Does what `then` makes only if `condition` is not zero.
    pub fn when(&mut self, condition: Value, then: impl FnOnce(&mut Self)) {
        match self.function.bits(condition) {
            Some(0) => {}
            Some(_) => then(self),
            None => {
                let (inside, after) = (self.function.add_block(), self.function.add_block());
                self.finish_for(
                    Terminator::Branch(condition, [inside.into(), after.into()]),
                    inside,
                );
                then(self);
                self.fall_into(after);
            }
        }
    }

    /// The word that `then` makes if `condition` is not zero; else `otherwise`.
    pub fn when_else(
        &mut self,
        condition: Value,
        otherwise: i64,
        then: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let (inside, after) = (self.function.add_block(), self.function.add_block());
        let passing = |value| Edge { target: after, arguments: Values::from_slice(&[value]) };
        let otherwise = self.word(otherwise);
        self.finish_for(Terminator::Branch(condition, [inside.into(), passing(otherwise)]), inside);
        let value = then(self);
        self.finish_for(Terminator::Jump(passing(value)), after);
        self.function.add_parameter(after, Type::Word)
    }

    pub fn poll(&mut self) {
        if self.settings.polls {
            self.perform(Operation::CheckInterrupt, &[]);
        }
    }
}

/// Lets a constant word stand where a value is needed.
pub trait IntoValue {
    fn into_value(self, builder: &mut Builder) -> Value;
}

impl IntoValue for Value {
    fn into_value(self, _: &mut Builder) -> Value {
        self
    }
}

impl IntoValue for i64 {
    fn into_value(self, builder: &mut Builder) -> Value {
        builder.word(self)
    }
}
