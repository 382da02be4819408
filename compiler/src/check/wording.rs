//! The words and the messages that several parts of the checker share.

use std::fmt::Display;

use little_runtime::source::Span;
use little_runtime::unit::{ValueType, Word};

use super::Checker;
use super::scope::Meaning;
use super::tree::{Expression, ExpressionKind, ProcedureId, Type, VariableId};
use crate::parse::tree::Identifier;
use crate::problem::Problem;

/// So that thousands of mistakes among thousands of names are still reported quickly.
const MOST_NAMES_COMPARED: usize = 2000;

/// Suggests the known name that is nearest to a mistaken one, if it is near enough.
pub fn did_you_mean<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<String> {
    let allowed = (name.len() / 3).min(3);
    let near = |known: &&str| known.len().abs_diff(name.len()) <= allowed && known.len() < 64;
    let (distance, nearest) = (known.take(MOST_NAMES_COMPARED).filter(near))
        .map(|known| (strsim::osa_distance(name, known), known))
        .min()?;
    (1..=allowed).contains(&distance).then(|| format!("did you mean `{nearest}`?"))
}

pub fn unknown<'a>(kind: &str, name: &Identifier, known: impl Iterator<Item = &'a str>) -> Problem {
    let mut problem = Problem::error(name.span, format!("there is no {kind} `{}`", name.name));
    problem.hints.extend(did_you_mean(name.name.as_str(), known));
    problem
}

pub fn declared_twice(name: &Identifier, other: Span) -> Problem {
    let swapped = name.span.expansion == 0 && other.expansion == 0 && name.span.start < other.start;
    let (first, second) = if swapped { (name.span, other) } else { (other, name.span) };
    Problem::error(second, format!("`{}` is declared twice", name.name))
        .also(first, "first declared here")
}

pub fn ambiguous(name: &str, span: Span, first: Span, second: Span) -> Problem {
    Problem::error(span, format!("`{name}` names two different things here"))
        .also(first, "one comes from here")
        .also(second, "the other comes from here")
        .hint("rename one; a nameset can also give a permanent name another, as in `NEW = OLD _ GROUP;`")
}

/// "`A`, `B` or `C`", cut short if it is long.
pub fn list(items: impl ExactSizeIterator<Item = impl Display>, conjunction: &str) -> String {
    const SHOWN: usize = 8;
    let hidden = items.len().saturating_sub(SHOWN);
    let mut items: Vec<_> = items.take(SHOWN).map(|item| format!("`{item}`")).collect();
    items.extend((hidden > 0).then(|| format!("{hidden} more")));
    match items.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} {conjunction} {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// "no operands", "1 operand", "2 operands".
pub fn count(number: usize, noun: &str) -> String {
    match number {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{number} {noun}s"),
    }
}

/// `name` takes from `least` to `most` of `noun`, but has `given`.
pub fn wrong_count(
    span: Span,
    name: &str,
    noun: &str,
    (least, most): (usize, usize),
    given: usize,
) -> Problem {
    let wanted = match most - least {
        0 => count(most, noun),
        1 => format!("{least} or {most} {noun}s"),
        _ if most == usize::MAX => format!("{least} or more {noun}s"),
        _ => format!("{least} to {most} {noun}s"),
    };
    Problem::error(span, format!("`{name}` takes {wanted}, not {given}"))
}

pub fn describe(ty: Type) -> &'static str {
    match ty {
        Type::Number { .. } => "a number",
        Type::Wide(_) => "a number of more than 64 bits",
        Type::Real => "a REAL",
        Type::Text => "a string",
        Type::Pointer(_) => "a pointer",
        Type::Array(_) => "a whole array",
        Type::Nothing => "no value",
    }
}

/// How `name` would be declared with this type.
pub fn declaration(name: &str, ty: ValueType) -> String {
    match ty {
        ValueType::Bits(size) => format!("SIZE {name}({size})"),
        ValueType::Integer => format!("SIZE {name}(INTEGER)"),
        ValueType::Real => format!("REAL {name}"),
        ValueType::Text(capacity) => format!("SIZE {name}(.SDS. {capacity})"),
        ValueType::Pointer(Word::Integer) => format!("POINTER {name}"),
        ValueType::Pointer(Word::Real) => format!("POINTER {name}(REAL)"),
        ValueType::Pointer(Word::Bits(size)) => format!("POINTER {name}({size})"),
    }
}

/// How to get from one type to another, where that is not done unasked.
pub fn conversion_hint(from: Type, to: Type) -> Option<&'static str> {
    use Type::*;
    Some(match (from, to) {
        (Array(_), _) => "a subscript picks one element, as in `A(1)`",
        (Real, Number { .. } | Wide(_)) => "`IFIX(…)` truncates a REAL to a number",
        (Text, Number { .. } | Wide(_)) => {
            "`.CH. 1, S` is the code of a string's first byte, and `TOINTEGER` reads its digits"
        }
        (Text, Real) => "`TOREAL` reads a REAL from a string",
        (Pointer(_), Number { .. } | Wide(_) | Real) => {
            "pointers and numbers never convert; `P(1)` is the first word of P's block"
        }
        (Number { .. } | Wide(_), Pointer(_)) => {
            "pointers and numbers never convert; the pointer to nothing is `NULL`"
        }
        (Number { .. } | Wide(_) | Real, Text) => "`STRING(…)` gives a number as it is printed",
        _ => return None,
    })
}

impl Checker<'_> {
    /// A variable's name as its declaration spells it.
    pub(super) fn variable_name(&self, variable: VariableId) -> &str {
        let name = &self.unit.variables[variable].name;
        name.split_once(['.', ':']).map_or(name, |(_, name)| name)
    }

    pub(super) fn procedure_name(&self, procedure: ProcedureId) -> &str {
        self.unit.procedures[procedure].interface.name.trim_end_matches('=')
    }

    pub(super) fn describe_meaning(&self, meaning: Meaning<'_>) -> &'static str {
        match meaning {
            Meaning::Variable(variable) => match self.unit.variables[variable].declaration.length {
                Some(_) => "an array",
                None => "a variable",
            },
            Meaning::Routine(routine) => match routine.procedure {
                Some(procedure) if self.signature(procedure).result.is_some() => "a function",
                Some(_) => "a subroutine",
                None => "a generalised left side",
            },
            Meaning::Label(_) | Meaning::Cases(_) => "a label",
            Meaning::Predefined(_) => "a built-in name",
            Meaning::Permanent(_) | Meaning::Broken => "an identified name",
        }
    }

    /// Shows where the unit declares a variable or a procedure, if it does.
    pub(super) fn with_declaration(&self, problem: Problem, meaning: Meaning<'_>) -> Problem {
        let declared = match meaning {
            Meaning::Variable(variable) => {
                self.notes[variable].declared.map(|span| (span, self.variable_name(variable)))
            }
            Meaning::Routine(routine) => routine
                .procedure
                .or(routine.setter)
                .and_then(|id| Some((self.body(id)?.heading, self.procedure_name(id)))),
            _ => None,
        };
        match declared {
            Some((span, name)) => problem.also(span, format!("`{name}` is declared here")),
            None => problem,
        }
    }

    /// Shows the declaration that gives an expression its type, if one does.
    pub(super) fn with_origin(&self, problem: Problem, expression: &Expression) -> Problem {
        match expression.kind {
            ExpressionKind::Variable(variable)
            | ExpressionKind::Element { array: variable, .. } => {
                self.with_declaration(problem, Meaning::Variable(variable))
            }
            _ => problem,
        }
    }

    /// Says that `user` needs `wanted`, a thing like the type `like`, where `found` stands.
    pub(super) fn mismatch(
        &self,
        user: impl Display,
        wanted: &str,
        like: Type,
        found: &Expression,
    ) -> Problem {
        let message = format!("{user} needs {wanted}, but this is {}", describe(found.ty));
        let mut problem = self.with_origin(Problem::error(found.span, message), found);
        problem.hints.extend(conversion_hint(found.ty, like).map(String::from));
        problem
    }
}
