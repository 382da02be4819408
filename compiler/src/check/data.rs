//! `DATA`: initial values, worked out and converted as an assignment would.

use little_runtime::source::Span;
use little_runtime::unit::ValueType;
use smallvec::smallvec;

use super::evaluate::Value;
use super::predefined::{self, Predefined};
use super::scope::Meaning;
use super::survey::Survey;
use super::tree::{InitialRun, InitialValue, ProcedureId, Storage, Type, VariableId};
use super::{Checker, wording};
use crate::parse::tree::{self as syntax, ExpressionKind, Initialisation};
use crate::problem::Problem;

/// The most that the `DATA` of one unit spells out, repetitions included. Zeros are not spelt out.
const MOST_DATA_BYTES: u64 = 512 << 20;
/// What a pointer's string counts for, besides its own bytes.
const STRING_OVERHEAD: u64 = 128;

fn spelt_bytes(value: &InitialValue, element: ValueType) -> u64 {
    match (value, element) {
        (InitialValue::Words(words), _) if words.iter().all(|&word| word == 0) => 0,
        (InitialValue::Words(_), _) => element.bytes(),
        (InitialValue::Text(text), ValueType::Pointer(_)) => STRING_OVERHEAD + text.len() as u64,
        (InitialValue::Text(text), _) if text.is_empty() => 0,
        (InitialValue::Text(_), _) => element.bytes(),
    }
}

impl<'a> Checker<'a> {
    pub(super) fn check_data(&mut self, surveys: &[Survey<'a>]) {
        // Namesets were numbered in this order.
        let outside = self.syntax.namesets.iter().map(|_| None);
        let inside = (self.own_procedures().zip(surveys))
            .flat_map(|((id, _), survey)| survey.namesets.iter().map(move |_| Some(id)));
        for (index, procedure) in outside.chain(inside).enumerate() {
            self.procedure = procedure;
            let declarations = self.namesets[index].syntax.declarations();
            for data in declarations.flat_map(syntax::Declaration::initialisations) {
                let binding = self.namesets[index].names.get(data.name.name.as_str());
                match binding.map(|binding| binding.meaning) {
                    Some(Meaning::Variable(variable)) => self.initialise(variable, data),
                    None if self.unit.main.is_some()
                        && let Some(variable) = self.earlier_variable(&data.name) =>
                    {
                        self.initialise(variable, data);
                    }
                    _ => self.report_misplaced(data),
                }
            }
        }
        for ((id, _), survey) in self.own_procedures().zip(surveys) {
            self.procedure = Some(id);
            for data in survey.declarations.iter().flat_map(|it| it.initialisations()) {
                self.initialise_local(id, data);
            }
        }
    }

    fn report_misplaced(&mut self, data: &'a Initialisation) {
        let name = &data.name;
        if let Some(meaning) = self.resolve(name.name.as_str(), name.span) {
            let problem =
                Problem::error(name.span, format!("`{}` cannot have DATA here", name.name))
                    .hint("DATA stands in the procedure or nameset that declares the variable");
            self.report(self.with_declaration(problem, meaning));
        }
    }

    fn initialise_local(&mut self, procedure: ProcedureId, data: &'a Initialisation) {
        let name = &data.name;
        let variable = match self.own_meaning(name.name.as_str()) {
            Some(Meaning::Variable(variable)) if self.notes[variable].owner.is_some() => variable,
            _ => return self.report_misplaced(data),
        };
        let body = self.body_mut(procedure);
        let reason = if body.parameters.contains(&variable) {
            "a parameter gets its value from each call"
        } else if body.result == Some(variable) {
            "a function's value is zero at the start of each call"
        } else if self.unit.variables[variable].storage == Storage::Activation {
            "a RECURSIVE procedure's variables start at zero; those of a NAMESET can have DATA"
        } else {
            return self.initialise(variable, data);
        };
        let message = format!("`{}` cannot have DATA", name.name);
        self.report(Problem::error(name.span, message).hint(reason));
    }

    fn initialise(&mut self, variable: VariableId, data: &'a Initialisation) {
        if self.notes[variable].broken {
            return;
        }
        let name = &data.name.name;
        let declaration = self.unit.variables[variable].declaration;
        let length = declaration.length.unwrap_or(1);
        let first = match &data.first {
            None => Some(1),
            Some(first) if declaration.length.is_some() => {
                self.constant_within(first, &format!("a subscript of `{name}`"), 1, length)
            }
            Some(first) => {
                let problem = Problem::error(first.span, format!("`{name}` is not an array"));
                self.fail(self.with_declaration(problem, Meaning::Variable(variable)))
            }
        };
        let Some(mut filled) = first.map(|first| first - 1) else { return };
        self.unit.variables[variable].initial.reserve(data.values.len());
        for item in &data.values {
            let (value, repeat) = self.split_repetition(item);
            let count =
                repeat.map_or(Some(1), |it| self.constant_within(it, "a repetition", 0, u32::MAX));
            let Some(count) = count else { continue };
            if count > length - filled {
                let message = format!("there are more values than `{name}` holds");
                let problem = Problem::error(item.value.span, message)
                    .hint(format!("it has room for {}", wording::count(length as usize, "value")));
                return self.report(self.with_declaration(problem, Meaning::Variable(variable)));
            }
            if let Some(value) = self.initial_value(value, variable).filter(|_| count > 0) {
                let bytes = spelt_bytes(&value, declaration.element);
                self.count_data(u64::from(count).saturating_mul(bytes), item.value.span);
                let run = InitialRun { first: filled, count, value };
                self.unit.variables[variable].initial.push(run);
            }
            filled += count;
        }
    }

    fn count_data(&mut self, bytes: u64, span: Span) {
        let before = self.data_bytes;
        self.data_bytes = before.saturating_add(bytes);
        if (before..self.data_bytes).contains(&MOST_DATA_BYTES) {
            let message = format!("the unit's DATA takes more than {} MiB", MOST_DATA_BYTES >> 20);
            let hint = "only zeros take no room; a loop can give the other values";
            self.report(Problem::error(span, message).hint(hint));
        }
    }

    /// Tells whether the parentheses of `NAME(k)` repeat the value or belong to it.
    fn split_repetition(
        &mut self,
        item: &'a syntax::InitialValue,
    ) -> (&'a syntax::Expression, Option<&'a syntax::Expression>) {
        if let (ExpressionKind::Call(head, arguments), None) = (&item.value.kind, &item.repeat)
            && let [count] = &arguments[..]
        {
            let takes_operand = head.name().is_some_and(|name| match self.find(name, head.span) {
                Some(binding) => !matches!(binding.meaning, Meaning::Label(_)),
                None => !matches!(predefined::find(name), Some(Predefined::Constant(_))),
            });
            if !takes_operand {
                return (head, Some(count));
            }
        }
        (&item.value, item.repeat.as_deref())
    }

    fn initial_value(
        &mut self,
        syntax: &'a syntax::Expression,
        variable: VariableId,
    ) -> Option<InitialValue> {
        let element = self.unit.variables[variable].declaration.element;
        let mut given = self.value(syntax)?;
        if !self.receive(&mut given, element.into()) {
            let user = format!("`{}`", self.variable_name(variable));
            let wanted = match element {
                ValueType::Pointer(_) => "a string or NULL",
                _ => wording::describe(element.into()),
            };
            let problem = self.mismatch(user, wanted, element.into(), &given);
            return self.fail(self.with_declaration(problem, Meaning::Variable(variable)));
        }
        Some(match (self.constant(&given, "DATA")?, element) {
            (Value::Text(text), ValueType::Text(capacity)) if text.len() > capacity as usize => {
                let (length, name) = (text.len(), self.variable_name(variable));
                let message =
                    format!("this string has {length} bytes, but `{name}` holds {capacity}");
                let problem = Problem::error(given.span, message);
                return self.fail(self.with_declaration(problem, Meaning::Variable(variable)));
            }
            (Value::Text(text), _) => InitialValue::Text(text),
            (Value::Null, ValueType::Text(_)) => {
                return self.fail(Problem::error(given.span, "NULL is not a string"));
            }
            (Value::Null, _) => InitialValue::Words(smallvec![0]),
            (value, ValueType::Real) => {
                InitialValue::Words(smallvec![value.real(given.ty).to_bits()])
            }
            (value, _) => InitialValue::Words(value.words(given.ty, Type::from(element).size())),
        })
    }
}
