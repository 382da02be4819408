//! Procedure headings, variables and labels.
//!
//! All names are made known before any size is worked out, since a declaration anywhere in a
//! procedure can hide a built-in name that a size uses.

use std::collections::hash_map::Entry;

use little_runtime::unit::{self, Declaration, Parameter, Signature, ValueType, Word};
use rustc_hash::FxHashMap;

use super::scope::{Binding, Meaning, Routine, Scope};
use super::stores::ParameterId;
use super::survey::Survey;
use super::tree::{Body, Definition, Procedure, ProcedureId, Storage, Variable, VariableId};
use super::{Checker, wording};
use crate::parse::tree::{self as syntax, Identifier, ProcedureKind, Size};
use crate::problem::Problem;

const WIDEST_VARIABLE: u32 = 65_536;
pub const MOST_PARAMETERS: usize = 10_000;
/// Code reaches static storage by 32-bit offsets.
const MOST_STATIC_BYTES: u32 = 1_900_000_000;

/// A name with its `SIZE`, `REAL` or `POINTER`, and its `DIMS`.
#[derive(Clone, Copy)]
pub struct Declared<'a> {
    pub name: &'a Identifier,
    form: Form<'a>,
    length: Option<&'a syntax::Expression>,
}

#[derive(Clone, Copy)]
enum Form<'a> {
    Value(&'a Size),
    Pointer(Option<&'a Size>),
    /// It has only `DIMS`, in an entry of the REPL, and was declared so before.
    Earlier(ValueType),
    /// It has only `DIMS`, which has been reported.
    Missing,
}

/// A variable whose type is yet to be worked out.
pub struct Untyped<'a> {
    /// The procedure in whose text it is declared.
    pub procedure: Option<ProcedureId>,
    pub variable: VariableId,
    pub declared: Declared<'a>,
}

/// A caller's repetition of a function's `SIZE`.
struct Repetition<'a> {
    caller: ProcedureId,
    function: ProcedureId,
    declared: Declared<'a>,
}

impl<'a> Checker<'a> {
    pub(super) fn declare(&mut self, surveys: &[Survey<'a>]) {
        let (mut untyped, mut repetitions) = (Vec::new(), Vec::new());
        self.syntax.procedures.iter().for_each(|procedure| self.declare_heading(procedure));
        self.unit_scope.declared = self.routines.clone();
        self.syntax.namesets.iter().for_each(|nameset| self.declare_nameset(nameset, &mut untyped));
        for ((id, _), survey) in self.own_procedures().zip(surveys) {
            self.procedure = Some(id);
            survey.namesets.iter().for_each(|nameset| self.declare_nameset(nameset, &mut untyped));
        }
        for ((id, procedure), survey) in self.own_procedures().zip(surveys) {
            self.procedure = Some(id);
            survey.accessed.iter().for_each(|name| self.access(name));
            self.declare_locals(procedure, survey, &mut untyped, &mut repetitions);
            self.declare_labels(survey);
        }

        self.declaring = true;
        untyped.iter().for_each(|variable| self.give_type(variable));
        for ((id, procedure), survey) in self.own_procedures().zip(surveys) {
            self.procedure = Some(id);
            self.give_signature(procedure);
            self.number_cases(survey);
        }
        repetitions.iter().for_each(|repetition| self.check_repetition(repetition));
        self.declaring = false;
        self.check_static_room();
    }

    fn declare_heading(&mut self, procedure: &'a syntax::Procedure) {
        let name = &procedure.name;
        let is_setter = procedure.assigned.is_some();
        let result = (procedure.kind == ProcedureKind::Function).then_some(ValueType::Integer);
        let id = self.unit.procedures.push(Procedure {
            interface: unit::Procedure {
                name: if is_setter {
                    format!("{}=", name.name).into()
                } else {
                    name.name.0.clone()
                },
                signature: Signature { parameters: Vec::new(), result },
                recursive: procedure.recursive,
                resumable: false,
                applies: false,
                entry: None,
            },
            definition: Definition::Own(Body {
                exported: false,
                parameters: Vec::new(),
                result: None,
                locals: Vec::new(),
                labels: Default::default(),
                statements: Vec::new(),
                heading: procedure.heading,
                end: procedure.end,
            }),
        });
        self.scopes.push(Scope::default());
        if procedure.kind == ProcedureKind::Program {
            self.unit.main = Some(id);
            return;
        }
        let new = Binding::new(Meaning::Routine(Routine::default()), name.span);
        let binding = self.routines.entry(name.name.as_str()).or_insert(new);
        if let Meaning::Routine(routine) = &mut binding.meaning {
            let slot = if is_setter { &mut routine.setter } else { &mut routine.procedure };
            let first = *slot.get_or_insert(id);
            if first != id {
                let first = &self.syntax.procedures[first.as_u32() as usize];
                self.report(wording::declared_twice(name, first.name.span));
            }
        }
    }

    /// Pairs the names that some declarations declare with their `DIMS`.
    pub(super) fn gather(
        &mut self,
        declarations: impl Iterator<Item = &'a syntax::Declaration>,
    ) -> Vec<Declared<'a>> {
        use syntax::Declaration::*;
        let (mut named, mut lengths) = (Vec::new(), Vec::new());
        for declaration in declarations {
            match declaration {
                Size(list) => named.extend(list.iter().map(|it| (&it.0, Form::Value(&it.1)))),
                Pointer(list) => {
                    named.extend(list.iter().map(|it| (&it.0, Form::Pointer(it.1.as_ref()))));
                }
                Dims(list) => lengths.extend(list),
                Data(_) => {}
            }
        }
        let mut gathered: Vec<Declared> = Vec::with_capacity(named.len());
        let mut indices = FxHashMap::with_capacity_and_hasher(named.len(), Default::default());
        for (name, form) in named {
            match gathered.get(*indices.entry(&name.name).or_insert(gathered.len())) {
                Some(first) => self.report(wording::declared_twice(name, first.name.span)),
                None => gathered.push(Declared { name, form, length: None }),
            }
        }
        for (name, length) in lengths {
            let text = &name.name;
            let index = *indices.entry(text).or_insert(gathered.len());
            if index == gathered.len()
                && let Some(element) = self.earlier_element(name)
            {
                gathered.push(Declared { name, form: Form::Earlier(element), length: None });
            } else if index == gathered.len() {
                self.report(
                    Problem::error(name.span, format!("`{text}` has DIMS, but no SIZE")).hint(
                        "DIMS goes with a SIZE, REAL or POINTER in the same procedure or nameset",
                    ),
                );
                gathered.push(Declared { name, form: Form::Missing, length: None });
            }
            if let Some(first) = gathered[index].length.replace(length) {
                let problem = Problem::error(name.span, format!("`{text}` has DIMS twice"));
                self.report(problem.also(first.span, "its first length is here"));
            }
        }
        gathered
    }

    /// Makes an INTEGER variable, which its declaration may turn into another.
    pub(super) fn new_variable(&mut self, name: String, storage: Storage) -> VariableId {
        let declaration = Declaration { element: ValueType::Integer, length: None };
        let variable = Variable { name: name.into(), declaration, storage, initial: Vec::new() };
        self.unit.variables.push(variable)
    }

    /// Makes a variable of the current procedure.
    pub(super) fn new_local(&mut self, name: &str) -> VariableId {
        let here = self.here();
        let interface = &self.unit.procedures[here].interface;
        let owner = if self.unit.main == Some(here) { "" } else { &interface.name };
        let storage = match interface.recursive {
            true => Storage::Activation,
            false => Storage::Static { exported: false },
        };
        let variable = self.new_variable([owner, ":", name].concat(), storage);
        self.notes[variable].owner = Some(here);
        variable
    }

    /// Adds one of the current procedure's own names.
    pub(super) fn bind(&mut self, name: &'a Identifier, meaning: Meaning<'a>) {
        let (here, binding) = (self.here(), Binding::new(meaning, name.span));
        match self.scopes[here].declared.entry(name.name.as_str()) {
            Entry::Occupied(mut other) => *other.get_mut() = other.get().beside(binding),
            Entry::Vacant(free) => drop(free.insert(binding)),
        }
    }

    fn declare_locals(
        &mut self,
        procedure: &'a syntax::Procedure,
        survey: &Survey<'a>,
        untyped: &mut Vec<Untyped<'a>>,
        repetitions: &mut Vec<Repetition<'a>>,
    ) {
        let caller = self.here();
        let is_function = procedure.kind == ProcedureKind::Function;
        let parameters = procedure.parameters.iter().chain(&procedure.assigned);
        let heading =
            || is_function.then_some(&procedure.name).into_iter().chain(parameters.clone());
        let mut in_heading = FxHashMap::default();
        for name in heading() {
            if let Some((first, _)) = in_heading.insert(&name.name, (name.span, None)) {
                self.report(wording::declared_twice(name, first));
            }
        }

        for declared in self.gather(survey.declarations.iter().copied()) {
            let name = declared.name;
            let slot = in_heading.get_mut(&name.name);
            if slot.is_none()
                && let Some(function) = self.repeated_function(declared, survey)
            {
                repetitions.push(Repetition { caller, function, declared });
                continue;
            }
            let variable = self.new_local(name.name.as_str());
            self.notes[variable].declared = Some(name.span);
            self.bind(name, Meaning::Variable(variable));
            untyped.push(Untyped { procedure: Some(caller), variable, declared });
            match slot {
                Some((_, slot)) => *slot = Some(variable),
                None => self.body_mut(caller).locals.push(variable),
            }
        }

        for (index, name) in heading().enumerate() {
            let is_result = is_function && index == 0;
            let variable = in_heading[&name.name].1.unwrap_or_else(|| {
                let role = if is_result { "result of" } else { "parameter" };
                self.undeclared_in_heading(name, role)
            });
            self.notes[variable].used = true;
            let body = self.body_mut(caller);
            if is_result {
                body.result = Some(variable);
            } else {
                let index = body.parameters.len();
                body.parameters.push(variable);
                self.notes[variable].parameter = Some(ParameterId { procedure: caller, index });
            }
        }
    }

    fn undeclared_in_heading(&mut self, name: &'a Identifier, role: &str) -> VariableId {
        let text = name.name.as_str();
        self
            .report(Problem::error(name.span, format!("the {role} `{text}` is not declared")).hint(
            format!(
                "declare it in the procedure, as in `SIZE {text}(INTEGER);` or `POINTER {text};`"
            ),
        ));
        let variable = self.new_local(text);
        self.notes[variable].broken = true;
        self.bind(name, Meaning::Variable(variable));
        variable
    }

    /// The function whose `SIZE` this repeats. If it is never called, the name is a variable's.
    fn repeated_function(
        &mut self,
        declared: Declared<'a>,
        survey: &Survey,
    ) -> Option<ProcedureId> {
        let name = declared.name.name.as_str();
        let is_plain = matches!(declared.form, Form::Value(_)) && declared.length.is_none();
        if !is_plain || !survey.called.contains(name) {
            return None;
        }
        let binding = self.find_used(name, declared.name.span)?;
        let Meaning::Routine(routine) = self.import(binding.meaning, declared.name.span) else {
            return None;
        };
        routine.procedure.filter(|&function| self.signature(function).result.is_some())
    }

    fn check_repetition(&mut self, &Repetition { caller, function, declared }: &Repetition<'a>) {
        self.procedure = Some(caller);
        let repeated = self.element_type(declared.form);
        if let (Some(repeated), Some(result)) = (repeated, self.signature(function).result)
            && repeated != result
            && !self.broken[function]
        {
            let name = declared.name.name.as_str();
            let message = format!("this does not agree with the function `{name}`");
            let mut problem = Problem::error(declared.name.span, message).hint(format!(
                "the function has `{}`; a caller need not repeat that",
                wording::declaration(name, result)
            ));
            if let Some(result) = self.body(function).and_then(|body| body.result) {
                problem = self.with_declaration(problem, Meaning::Variable(result));
            }
            self.report(problem);
        }
    }

    fn give_type(&mut self, &Untyped { procedure, variable, declared }: &Untyped<'a>) {
        self.procedure = procedure;
        let is_parameter = self.notes[variable].parameter.is_some();
        let element = self.element_type(declared.form);
        let length = declared.length.map(|length| match is_parameter {
            true => Some(1),
            false => self.constant_within(length, "an array's length", 1, MOST_STATIC_BYTES),
        });
        let (Some(element), None | Some(Some(_))) = (element, length) else {
            self.notes[variable].broken = true;
            return;
        };
        let length = length.flatten();
        self.unit.variables[variable].declaration = Declaration { element, length };

        let Some(owner) = self.notes[variable].owner else { return };
        let (name, span) = (&declared.name.name, declared.name.span);
        if length.is_some() && self.body_mut(owner).result == Some(variable) {
            self.notes[variable].broken = true;
            self.report(
                Problem::error(span, format!("the function `{name}` cannot give an array"))
                    .hint("it can fill an array parameter, or give a POINTER to a block"),
            );
        } else if length.is_some() || matches!(element, ValueType::Text(_)) {
            if is_parameter {
                self.unit.variables[variable].storage = Storage::Activation;
            } else if self.unit.procedures[owner].interface.recursive {
                let kind = if length.is_some() { "array" } else { "`.SDS.` string" };
                let message = format!("a RECURSIVE procedure cannot have the {kind} `{name}`");
                self.report(Problem::error(span, message).hint(
                    "a POINTER gives each activation its own; a NAMESET gives them one to share",
                ));
            }
        }
    }

    fn element_type(&mut self, form: Form<'a>) -> Option<ValueType> {
        match form {
            Form::Missing => None,
            Form::Earlier(element) => Some(element),
            Form::Value(Size::Text(capacity)) => self
                .constant_within(capacity, "the length of a `.SDS.` string", 0, MOST_STATIC_BYTES)
                .map(ValueType::Text),
            Form::Value(size) => self.word(size).map(ValueType::from),
            Form::Pointer(None) => Some(ValueType::Pointer(Word::Integer)),
            Form::Pointer(Some(size)) => self.word(size).map(ValueType::Pointer),
        }
    }

    fn word(&mut self, size: &'a Size) -> Option<Word> {
        match size {
            Size::Integer => Some(Word::Integer),
            Size::Real => Some(Word::Real),
            Size::Bits(size) => {
                self.constant_within(size, "a size", 1, WIDEST_VARIABLE).map(Word::Bits)
            }
            Size::Text(capacity) => self.fail(
                Problem::error(capacity.span, "the words of a block cannot be `.SDS.` strings")
                    .hint("a plain POINTER holds a string of any length"),
            ),
        }
    }

    fn give_signature(&mut self, procedure: &syntax::Procedure) {
        let here = self.here();
        let Some(body) = self.body(here) else { return };
        let declaration = |&variable| self.unit.variables[variable].declaration;
        let parameters = body.parameters.iter().map(declaration).map(|declared| Parameter {
            element: declared.element,
            is_array: declared.length.is_some(),
            copied_back: false,
        });
        let result = body.result.as_ref().map(|result| declaration(result).element);
        let signature = Signature { parameters: parameters.collect(), result };
        let mut heading = body.parameters.iter().chain(&body.result);
        let mut broken = heading.any(|&variable| self.notes[variable].broken);

        let variables = body.parameters.clone();
        for (index, (&variable, parameter)) in
            variables.iter().zip(&signature.parameters).enumerate()
        {
            if parameter.by_reference() || index == procedure.parameters.len() {
                self.notes[variable].parameter = None;
            }
        }
        if let (Some(value), Some(Parameter { is_array: true, .. })) =
            (&procedure.assigned, signature.parameters.last())
        {
            broken = true;
            let message =
                format!("`{}` receives a right side, so it cannot be an array", value.name);
            self.report(Problem::error(value.span, message));
        }
        if variables.len() > MOST_PARAMETERS {
            let message = format!("a procedure can have at most {MOST_PARAMETERS} parameters");
            self.report(Problem::error(procedure.name.span, message).hint("pass an array instead"));
        }
        self.broken[here] = broken;
        self.unit.procedures[here].interface.signature = signature;
    }

    fn check_static_room(&mut self) {
        let variables = self.unit.variables.iter();
        let statics = variables.filter(|(_, it)| matches!(it.storage, Storage::Static { .. }));
        let sizes: Vec<_> =
            statics.map(|(id, it)| (it.declaration.bytes().next_multiple_of(8), id)).collect();
        let total = sizes.iter().fold(0, |total: u64, &(bytes, _)| total.saturating_add(bytes));
        if total > u64::from(MOST_STATIC_BYTES)
            && let Some((bytes, largest)) = sizes.into_iter().max()
        {
            let span = self.notes[largest].declared.unwrap_or_default();
            let message = format!(
                "the unit's variables take {total} bytes, but at most {MOST_STATIC_BYTES} fit"
            );
            self.report(
                Problem::error(span, message)
                    .marked(format!("this one takes {bytes}"))
                    .hint("ALLOCATE makes a block in the heap instead"),
            );
        }
    }
}
