//! Calls of procedures: arguments in, results and copies back.

use cranelift_entity::EntityRef;
use little_gc::layout;
use little_runtime::abi::{Call, Entry, Fault};
use little_runtime::unit::{FIRST_ENTRY, Parameter, Signature, ValueType};

use super::builder::Builder;
use super::expressions::disturbs;
use super::operand::{Operand, part_types};
use super::places::{Place, PlaceKind};
use crate::check::tree::{self, Expression};
use crate::mir::*;

pub struct Argument<'a> {
    /// None for a `.SDS.` string that is only passed by reference.
    value: Option<Operand>,
    /// Kept if it is passed by reference or may be copied back to.
    place: Option<Place<'a>>,
}

/// The words that a procedure gives: its result, and what it copies back.
pub fn result_types(signature: &Signature) -> Vec<Type> {
    let copied_back = signature.parameters.iter().filter(|parameter| parameter.copied_back);
    signature
        .result
        .into_iter()
        .chain(copied_back.map(|parameter| parameter.element))
        .flat_map(part_types)
        .collect()
}

impl<'a> Builder<'a> {
    pub fn signature(&self, procedure: tree::ProcedureId) -> &'a Signature {
        &self.unit.procedures[procedure].interface.signature
    }

    /// Evaluates arguments once, for calls of any of these procedures. `wait` says that other
    /// things may happen before such a call.
    pub fn arguments<'e>(
        &mut self,
        expressions: &'e [Expression],
        callees: &[&Signature],
        wait: bool,
    ) -> Vec<Argument<'e>> {
        let last_disturbing = std::cell::LazyCell::new(|| expressions.iter().rposition(disturbs));
        let argument = |(index, expression): (usize, &'e Expression)| {
            let parameters = || callees.iter().map(|signature| signature.parameters[index]);
            let place = self.prepare(expression);
            let is_in_place = expression.ty == tree::Type::Text
                && matches!(place.kind, PlaceKind::Variable(_) | PlaceKind::Element { .. });
            let value = self.load_place(&place);
            let needs_value = !(is_in_place && parameters().all(Parameter::by_reference));
            let needs_place = parameters().any(|parameter| match parameter.by_reference() {
                true => is_in_place,
                false => parameter.copied_back && expression.is_left_side(),
            });
            Argument {
                value: needs_value
                    .then(|| self.settle(value, || wait || *last_disturbing > Some(index))),
                place: needs_place.then_some(place),
            }
        };
        expressions.iter().enumerate().map(argument).collect()
    }

    fn pass(&mut self, argument: &Argument, parameter: Parameter) -> Values {
        let in_place = match (&argument.value, &argument.place) {
            (&Some(Operand::Array(array)), _) => Some(self.extent(array)),
            (_, Some(place)) if parameter.by_reference() => self.locate_text(place),
            _ => None,
        };
        if let Some((memory, length)) = in_place {
            return self.reference(memory).into_iter().chain([length]).collect();
        }
        let value = argument.value.as_ref().unwrap_or(&Operand::Nothing);
        if !parameter.by_reference() {
            return self.parts(value, parameter.element);
        }
        let text = self.text_operands(value);
        Values::from_slice(&[
            self.runtime(Call::TextRoom, &text),
            self.word(layout::INITIAL_OFFSET),
            text[2],
        ])
    }

    /// `stored` is what a generalised left side receives.
    pub fn call(
        &mut self,
        procedure: tree::ProcedureId,
        arguments: &[Argument],
        stored: Option<&Operand>,
    ) -> Operand {
        let signature = self.signature(procedure);
        let stored = stored.map(|operand| Argument { value: Some(operand.clone()), place: None });
        let passed = arguments.iter().chain(&stored).zip(&signature.parameters);
        let operands: Values =
            passed.flat_map(|(argument, &parameter)| self.pass(argument, parameter)).collect();
        let operation = Operation::Call(ProcedureId::new(procedure.index()));
        self.file_is_selected = false;
        let results = match self.unit.procedures[procedure].interface.resumable {
            true => self.invoke_suspending(operation, &operands, &result_types(signature)),
            false => self.invoke(operation, &operands, &result_types(signature)),
        };
        let mut results = results.as_slice();
        let mut take = |ty: ValueType| {
            let parts;
            (parts, results) = results.split_at(part_types(ty).len());
            Operand::from_parts(parts, ty)
        };
        let result = signature.result.map_or(Operand::Nothing, &mut take);
        for (argument, parameter) in arguments
            .iter()
            .zip(&signature.parameters)
            .filter(|(_, parameter)| parameter.copied_back)
        {
            let value = take(parameter.element);
            if let Some(place) = &argument.place {
                self.store_place(place, &value);
            }
        }
        result
    }

    pub fn apply(
        &mut self,
        entry: &Expression,
        signature: &Signature,
        arguments: &[Expression],
    ) -> Operand {
        let entry = self.count(entry);
        let arguments = self.arguments(arguments, &[signature], false);
        let passed = arguments.iter().zip(&signature.parameters);
        let mut operands: Values =
            passed.flat_map(|(argument, &parameter)| self.pass(argument, parameter)).collect();
        operands.insert(0, self.code_of(entry, signature));
        self.file_is_selected = false;
        let types = signature.result.map(part_types).unwrap_or_default();
        let results = self.invoke_suspending(Operation::Apply, &operands, &types);
        signature.result.map_or(Operand::Nothing, |ty| Operand::from_parts(&results, ty))
    }

    /// The address of the procedure that `entry` stands for, which must have this signature.
    fn code_of(&mut self, entry: Value, signature: &Signature) -> Value {
        let (index, count) = (
            self.subtract(entry, i64::from(FIRST_ENTRY)),
            self.load_static(StaticId::ENTRY_COUNT, Width::Word),
        );
        let is_known = self.compare(Condition::Below, index, count);
        self.check(is_known, Fault::BadEntry, &[entry]);
        let (table, offset) = (
            self.load_static(StaticId::ENTRIES, Width::Word),
            self.scale(index, size_of::<Entry>() as u64),
        );
        let table = self.in_item(Region::Entries, table, 0);
        let memory = self.advance(table, offset);
        let fingerprint =
            self.load(memory.plus(std::mem::offset_of!(Entry, fingerprint) as i32), Width::Word);
        let is_alike = self.compare(Condition::Equal, fingerprint, signature.fingerprint() as i64);
        self.check(is_alike, Fault::BadEntry, &[entry]);
        self.load(memory.plus(std::mem::offset_of!(Entry, code) as i32), Width::Word)
    }
}
