//! Calls of declared procedures, and procedure values.

use little_runtime::source::Span;
use little_runtime::unit::{Parameter, Signature};

use super::expressions::CODE;
use super::predefined::Predefined;
use super::scope::{Meaning, Routine};
use super::tree::{Definition, Expression, ExpressionKind, ProcedureId, Type};
use super::{Checker, wording};
use crate::parse::tree::{self as syntax, Identifier};
use crate::problem::Problem;

/// Whether an argument of this type can be given for the parameter.
fn accepts(parameter: Parameter, argument: Type) -> bool {
    match parameter.is_array {
        true => argument == Type::Array(parameter.element),
        false => Type::from(parameter.element).can_receive(argument),
    }
}

impl<'a> Checker<'a> {
    pub(super) fn signature(&self, procedure: ProcedureId) -> &Signature {
        &self.unit.procedures[procedure].interface.signature
    }

    /// The parameters that a call gives arguments for: all but the V of a generalised left side.
    fn written_parameters(&self, procedure: ProcedureId) -> &[Parameter] {
        let interface = &self.unit.procedures[procedure].interface;
        let parameters = &interface.signature.parameters;
        &parameters[..parameters.len() - usize::from(interface.name.ends_with('='))]
    }

    /// The type of the V of a generalised left side.
    pub(super) fn assigned_type(&self, setter: ProcedureId) -> Type {
        self.signature(setter).parameters.last().map_or(Type::Nothing, |value| value.element.into())
    }

    pub(super) fn call_statement(
        &mut self,
        name: &'a Identifier,
        arguments: &'a [syntax::Expression],
        span: Span,
    ) -> Option<Expression> {
        let text = name.name.as_str();
        let Some(meaning) = self.resolve_applied(text, name.span) else {
            return self.discard(arguments);
        };
        let hint = match meaning {
            Meaning::Predefined(Predefined::Procedure(procedure)) => {
                return self.builtin_statement(text, procedure, arguments, span);
            }
            Meaning::Routine(Routine { procedure: Some(procedure), .. }) => {
                if self.signature(procedure).result.is_none() {
                    return self.call(procedure, None, arguments, span);
                }
                Some(format!("use its value, as in `X = {text}(…);`"))
            }
            Meaning::Routine(_) => Some(format!("assign to it, as in `{text}(…) = X;`")),
            Meaning::Label(_) => Some(format!("`GO TO {text};` goes there")),
            _ => None,
        };
        let message = format!("`{text}` is {}, not a subroutine", self.describe_meaning(meaning));
        let mut problem = self.with_declaration(Problem::error(name.span, message), meaning);
        problem.hints.extend(hint);
        self.report(problem);
        self.discard(arguments)
    }

    /// `F(…)` where it is read.
    pub(super) fn function_call(
        &mut self,
        routine: Routine,
        arguments: &'a [syntax::Expression],
        span: Span,
    ) -> Option<Expression> {
        let name = self.procedure_name(routine.procedure.or(routine.setter)?);
        let problem = match routine.procedure {
            Some(function) if self.signature(function).result.is_some() => {
                return self.call(function, routine.setter, arguments, span);
            }
            Some(_) => {
                Problem::error(span, format!("`{name}` is a subroutine, and gives no value"))
                    .hint(format!("write `CALL {name}(…);`, or make it a FNCT"))
            }
            None => Problem::error(span, format!("`{name}(…)` can be assigned to, but not read"))
                .hint(format!("a `FNCT {name}` beside it would say what reading it gives")),
        };
        self.report(self.with_declaration(problem, Meaning::Routine(routine)));
        self.discard(arguments)
    }

    /// `F(…)` where it is only assigned to.
    pub(super) fn setter_call(
        &mut self,
        setter: ProcedureId,
        arguments: &'a [syntax::Expression],
        span: Span,
    ) -> Option<Expression> {
        let arguments = self.arguments(setter, arguments, span)?;
        self.prepare_setter(setter, &arguments);
        let kind = ExpressionKind::Call { procedure: None, setter: Some(setter), arguments };
        Some(Expression::new(kind, self.assigned_type(setter), span))
    }

    fn call(
        &mut self,
        procedure: ProcedureId,
        setter: Option<ProcedureId>,
        arguments: &'a [syntax::Expression],
        span: Span,
    ) -> Option<Expression> {
        if let Some(caller) = self.procedure {
            self.calls[caller].push((procedure, span));
        }
        let arguments = self.arguments(procedure, arguments, span)?;
        self.copy_back(procedure, &arguments);
        if setter.is_some_and(|setter| self.broken[setter]) {
            return None;
        }
        // It is a left side only if the generalised left side takes the same arguments.
        let setter = setter.filter(|&setter| {
            let parameters = self.written_parameters(setter);
            parameters.len() == arguments.len()
                && parameters.iter().zip(&arguments).all(|(&it, argument)| accepts(it, argument.ty))
        });
        if let Some(setter) = setter {
            self.prepare_setter(setter, &arguments);
        }
        let ty = self.signature(procedure).result.map_or(Type::Nothing, Type::from);
        let kind = ExpressionKind::Call { procedure: Some(procedure), setter, arguments };
        Some(Expression::new(kind, ty, span))
    }

    fn arguments(
        &mut self,
        procedure: ProcedureId,
        arguments: &'a [syntax::Expression],
        span: Span,
    ) -> Option<Vec<Expression>> {
        if self.broken[procedure] {
            return self.discard(arguments);
        }
        let count = self.written_parameters(procedure).len();
        if count != arguments.len() {
            let name = self.procedure_name(procedure);
            let problem =
                wording::wrong_count(span, name, "argument", (count, count), arguments.len());
            let routine = Routine { procedure: Some(procedure), setter: None };
            self.report(self.with_declaration(problem, Meaning::Routine(routine)));
            return self.discard(arguments);
        }
        let mut checked = Vec::with_capacity(count);
        for (index, argument) in arguments.iter().enumerate() {
            checked.extend(self.argument(procedure, index, argument));
        }
        (checked.len() == count).then_some(checked)
    }

    fn argument(
        &mut self,
        procedure: ProcedureId,
        index: usize,
        syntax: &'a syntax::Expression,
    ) -> Option<Expression> {
        let parameter = self.signature(procedure).parameters[index];
        let mut argument = self.expression(syntax)?;
        let ty = Type::from(parameter.element);
        if !parameter.is_array {
            self.receive(&mut argument, ty);
        }
        if accepts(parameter, argument.ty) {
            return Some(argument);
        }
        let user = self.describe_parameter(procedure, index);
        let problem = match (parameter.is_array, argument.ty) {
            (true, Type::Array(element)) => {
                let name = syntax.name().unwrap_or_default();
                let [found, wanted] =
                    [element, parameter.element].map(|it| wording::declaration(name, it));
                let message =
                    format!("the elements of `{name}` are not declared like those of {user}");
                self.with_origin(Problem::error(argument.span, message), &argument).hint(format!(
                    "an array is passed in place, so it needs `{wanted}`, not `{found}`"
                ))
            }
            (true, _) => self.mismatch(user, "a whole array", Type::Nothing, &argument),
            (false, _) => self.mismatch(user, wording::describe(ty), ty, &argument),
        };
        self.fail(self.with_parameter(problem, procedure, index))
    }

    /// "the parameter `N` of `F`", or "parameter 2 of `F`" if an earlier unit declared it.
    pub(super) fn describe_parameter(&self, procedure: ProcedureId, index: usize) -> String {
        let name = self.procedure_name(procedure);
        match self.body(procedure) {
            Some(body) => {
                format!(
                    "the parameter `{}` of `{name}`",
                    self.variable_name(body.parameters[index])
                )
            }
            None => format!("parameter {} of `{name}`", index + 1),
        }
    }

    pub(super) fn with_parameter(
        &self,
        problem: Problem,
        procedure: ProcedureId,
        index: usize,
    ) -> Problem {
        match self.body(procedure) {
            Some(body) => self.with_declaration(problem, Meaning::Variable(body.parameters[index])),
            None => problem,
        }
    }

    /// The declared function or subroutine that `user` needs.
    fn named_procedure(&mut self, name: &'a syntax::Expression, user: &str) -> Option<ProcedureId> {
        let Some(text) = name.name() else {
            let message = format!("`{user}` needs the name of a function or a subroutine here");
            return self.fail(Problem::error(name.span, message));
        };
        match self.resolve_applied(text, name.span)? {
            Meaning::Routine(Routine { procedure: Some(procedure), .. }) => Some(procedure),
            meaning => {
                let found = self.describe_meaning(meaning);
                let message = format!(
                    "`{user}` needs a declared function or subroutine, but `{text}` is {found}"
                );
                self.fail(self.with_declaration(Problem::error(name.span, message), meaning))
            }
        }
    }

    pub(super) fn entry(&mut self, name: &'a syntax::Expression, span: Span) -> Option<Expression> {
        let procedure = self.named_procedure(name, "ENTRY")?;
        let procedure = &self.unit.procedures[procedure];
        self.unit.pinned.push(match procedure.definition {
            Definition::Own(_) => self.surroundings.id,
            Definition::Imported { unit, .. } => unit,
        });
        let Some(value) = procedure.interface.entry else {
            return self.fail(Problem::error(name.span, "this procedure has no `ENTRY` value"));
        };
        Some(Expression::new(ExpressionKind::Number(value.into()), CODE, span))
    }

    pub(super) fn apply(
        &mut self,
        operands: &'a [syntax::Expression],
        span: Span,
    ) -> Option<Expression> {
        let [entry, call] = self.exactly("APPLY", operands, span)?;
        let entry = self.number(entry, "`APPLY`");
        let (name, arguments) = match &call.kind {
            syntax::ExpressionKind::Call(name, arguments) => (&**name, &arguments[..]),
            _ => (call, &[][..]),
        };
        let model = self.named_procedure(name, "APPLY")?;
        let arguments = self.arguments(model, arguments, call.span)?;
        let mut signature = self.signature(model).clone();
        signature.parameters.iter_mut().for_each(|parameter| parameter.copied_back = false);
        if let Some(here) = self.procedure {
            let interface = &mut self.unit.procedures[here].interface;
            (interface.applies, interface.resumable) = (true, true);
        }
        let ty = signature.result.map_or(Type::Nothing, Type::from);
        let kind = ExpressionKind::Apply { entry: Box::new(entry?), signature, arguments };
        Some(Expression::new(kind, ty, span))
    }
}
