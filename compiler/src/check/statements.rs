//! Statements. One that has an error is left out, but all that it holds is still checked.

use little_runtime::abi::Call;
use little_runtime::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::declarations::MOST_PARAMETERS;
use super::expressions::{Need, POINTER};
use super::scope::Meaning;
use super::tree::{
    Builtin, Counting, Expression, ExpressionKind, LabelId, LoopId, LoopKind, Statement,
    StatementKind, Type, VariableId,
};
use super::{Checker, wording};
use crate::parse::tree::{self as syntax, Command, ExpansionId, Identifier, LoopChoice};
use crate::problem::Problem;

/// What the current procedure's text has said so far.
#[derive(Default)]
pub struct Progress<'a> {
    labels: u32,
    pub loops: u32,
    /// The loops around the current statement, outermost first.
    open_loops: Vec<(LoopId, &'a syntax::LoopKind)>,
    pub stack_top_counted_by: Option<Span>,
    /// Each with the place where it was declared so.
    pub hollerith: FxHashMap<VariableId, Span>,
    /// The hidden variables that hold the numbers of `ZZZ` names on emit lines.
    pub fresh: FxHashMap<ExpansionId, VariableId>,
    /// The names that have been reported as unknown or ambiguous.
    pub reported: FxHashSet<&'a str>,
}

impl<'a> Checker<'a> {
    pub(super) fn check_bodies(&mut self) {
        for (id, procedure) in self.own_procedures() {
            self.procedure = Some(id);
            self.progress = Progress::default();
            let mut statements = match self.is_entry() && self.unit.main == Some(id) {
                true => self.assign_late_data(procedure.heading),
                false => Vec::with_capacity(procedure.body.len()),
            };
            self.append_statements(&procedure.body, &mut statements);
            self.body_mut(id).statements = statements;
        }
    }

    fn statements(&mut self, statements: &'a [syntax::Statement]) -> Vec<Statement> {
        let mut output = Vec::with_capacity(statements.len());
        self.append_statements(statements, &mut output);
        output
    }

    pub(super) fn append_statements(
        &mut self,
        statements: &'a [syntax::Statement],
        output: &mut Vec<Statement>,
    ) {
        for statement in statements {
            if let Some(kind) = self.within(statement.span, |it| it.statement(statement, output)) {
                output.push(Statement { kind, span: statement.span });
            }
        }
    }

    /// Gives the statement that this becomes, if any. `FLOW` adds all but its last to `output`.
    fn statement(
        &mut self,
        statement: &'a syntax::Statement,
        output: &mut Vec<Statement>,
    ) -> Option<StatementKind> {
        use syntax::StatementKind::*;
        let span = statement.span;
        match &statement.kind {
            Assign(targets, values) => self.assignment(targets, values),
            If { arms, otherwise } => {
                let arms = arms.iter().filter_map(|(condition, body)| {
                    let (condition, body) = (self.condition(condition), self.statements(body));
                    Some((condition?, body))
                });
                let arms = arms.collect();
                Some(StatementKind::If { arms, otherwise: self.statements(otherwise) })
            }
            Loop { kind, body } => self.repetition(kind, body, span),
            Quit(choice) => self.chosen_loop(choice, "QUIT", span).map(StatementKind::Quit),
            Continue(choice) => self.chosen_loop(choice, "CONT", span).map(StatementKind::Continue),
            Label { .. } => {
                self.progress.labels += 1;
                Some(StatementKind::Label(LabelId::from_u32(self.progress.labels - 1)))
            }
            GoTo { target, range } => self.go_to(target, range.as_deref()),
            Flow(flow) => Some(StatementKind::Label(self.flow(flow, span, output))),
            Call { procedure, arguments } => {
                self.call_statement(procedure, arguments, span).map(StatementKind::Perform)
            }
            Return(None) => Some(StatementKind::Return(None)),
            Return(Some(value)) => self.return_value(value),
            Stop(None) => Some(StatementKind::Stop(None)),
            Stop(Some(status)) => Some(StatementKind::Stop(Some(self.number(status, "STOP")?))),
            Assert(condition) => self.condition(condition).map(StatementKind::Assert),
            Collect => self.perform(Builtin::Runtime(self::Call::Collect), Vec::new(), span),
            Show(value) => self.show(value, output),
            Command(command, file) => self.command(*command, file, span),
            Overlay { overlay, parameter } => self.overlay(overlay, parameter.as_deref(), span),
            Overcall { overlay, arguments } => self.overcall(overlay, arguments, span),
            Formatted { direction, file, items } => {
                self.formatted(*direction, file.as_deref(), items, span)
            }
            Binary { direction, file, data } => self.unformatted(*direction, file, data),
            Emit(pieces) => self.emit_line(pieces, span),
            Enter(expansion) => Some(self.enter_expansion(*expansion, span)),
            Hollerith(names) => {
                names.iter().for_each(|name| self.hollerith(name));
                None
            }
            DirectNames(names) => {
                names.iter().for_each(|name| self.direct_name(name));
                None
            }
            Declaration(_) | Nameset(_) | Access(_) => None,
        }
    }

    fn assignment(
        &mut self,
        targets: &'a [syntax::Expression],
        values: &'a [syntax::Expression],
    ) -> Option<StatementKind> {
        let count = targets.len();
        let (mut left, mut right) = (Vec::with_capacity(count), Vec::with_capacity(count));
        for (target, value) in targets.iter().zip(values) {
            let (Some(target), Some(mut value)) = (self.left_side(target), self.value(value))
            else {
                continue;
            };
            if self.receive(&mut value, target.ty) {
                self.warn_of_long_string(&value, &target);
                left.push(target);
                right.push(value);
            } else {
                let wanted = wording::describe(target.ty);
                let problem = self.mismatch("the left side", wanted, target.ty, &value);
                self.report(self.with_origin(problem, &target));
            }
        }
        (left.len() == count).then_some(StatementKind::Assign(left, right))
    }

    fn return_value(&mut self, value: &'a syntax::Expression) -> Option<StatementKind> {
        let here = self.here();
        let mut value = self.value(value)?;
        let Some(result) = self.body_mut(here).result else {
            let hint = match self.unit.main == Some(here) {
                true => "`STOP` gives the program's exit status",
                false => "write `RETURN;`, or make the procedure a FNCT",
            };
            return self
                .fail(Problem::error(value.span, "only a function returns a value").hint(hint));
        };
        let ty = self.variable(result, value.span).ty;
        if !self.notes[result].broken && !self.receive(&mut value, ty) {
            let user = format!("the result of `{}`", self.procedure_name(here));
            let problem = self.mismatch(user, wording::describe(ty), ty, &value);
            return self.fail(self.with_declaration(problem, Meaning::Variable(result)));
        }
        Some(StatementKind::Return(Some(value)))
    }

    fn repetition(
        &mut self,
        syntax: &'a syntax::LoopKind,
        body: &'a [syntax::Statement],
        span: Span,
    ) -> Option<StatementKind> {
        let id = LoopId::from_u32(self.progress.loops);
        self.progress.loops += 1;
        let kind = match syntax {
            syntax::LoopKind::While(condition) => self.condition(condition).map(LoopKind::While),
            syntax::LoopKind::Until(condition) => self.condition(condition).map(LoopKind::Until),
            syntax::LoopKind::Do { variable, first, last, step } => {
                self.counting(variable, first, last, step.as_ref()).map(Box::new).map(LoopKind::Do)
            }
        };
        let counter = match &kind {
            Some(LoopKind::Do(counting)) => Some(&counting.variable),
            _ => None,
        };
        let outer = counter.and_then(|counter| self.counted_by(counter).replace(span));
        self.progress.open_loops.push((id, syntax));
        let body = self.statements(body);
        self.progress.open_loops.pop();
        if let Some(counter) = counter {
            *self.counted_by(counter) = outer;
        }
        Some(StatementKind::Loop { id, kind: kind?, body })
    }

    fn counting(
        &mut self,
        variable: &'a Identifier,
        first: &'a syntax::Expression,
        last: &'a syntax::Expression,
        step: Option<&'a syntax::Expression>,
    ) -> Option<Counting> {
        let variable = self.counter(variable);
        let [first, last] = [first, last].map(|bound| self.number(bound, "DO"));
        let mut step = match step {
            Some(step) => Some(self.number(step, "DO")?),
            None => None,
        };
        if let Some(step) = &mut step
            && self.fold_step(step) == Some(0)
        {
            self.warn_of_fault(step.span, "the step of this loop is 0");
        }
        Some(Counting { variable: variable?, first: first?, last: last?, step })
    }

    fn counter(&mut self, name: &'a Identifier) -> Option<Expression> {
        let counter = self.name(name.name.as_str(), name.span)?;
        if !matches!(counter.kind, ExpressionKind::Variable(_) | ExpressionKind::StackTop) {
            let message = format!("DO needs a declared variable, and `{}` is none", name.name);
            return self.fail(Problem::error(name.span, message));
        }
        if !counter.ty.is_number() {
            let wanted = "a variable that holds a number";
            return self.fail(self.mismatch("DO", wanted, Type::Nothing, &counter));
        }
        self.store_into(counter)
    }

    /// The `DO` whose body is being checked, and which has this variable or `STACKTOP`.
    fn counted_by(&mut self, counter: &Expression) -> &mut Option<Span> {
        match counter.kind {
            ExpressionKind::Variable(variable) => &mut self.notes[variable].counted_by,
            _ => &mut self.progress.stack_top_counted_by,
        }
    }

    fn chosen_loop(&mut self, choice: &LoopChoice, keyword: &str, span: Span) -> Option<LoopId> {
        use syntax::LoopKind::*;
        let fits = |kind: &syntax::LoopKind| match (choice, kind) {
            (LoopChoice::Do(Some(name)), Do { variable, .. }) => name.name == variable.name,
            (LoopChoice::Do(None), Do { .. }) | (LoopChoice::Innermost, _) => true,
            (LoopChoice::While, While(_)) | (LoopChoice::Until, Until(_)) => true,
            _ => false,
        };
        let found = self.progress.open_loops.iter().rfind(|(_, kind)| fits(kind));
        found.map(|&(id, _)| id).or_else(|| {
            let wanted = match choice {
                LoopChoice::Innermost => "a loop".to_owned(),
                LoopChoice::While => "a WHILE loop".to_owned(),
                LoopChoice::Until => "an UNTIL loop".to_owned(),
                LoopChoice::Do(None) => "a DO loop".to_owned(),
                LoopChoice::Do(Some(name)) => format!("a DO loop over `{}`", name.name),
            };
            self.fail(Problem::error(span, format!("this {keyword} is not inside {wanted}")))
        })
    }

    fn perform(
        &mut self,
        builtin: Builtin,
        operands: Vec<Expression>,
        span: Span,
    ) -> Option<StatementKind> {
        Some(StatementKind::Perform(self.builtin(builtin, operands, Type::Nothing, span)))
    }

    fn command(
        &mut self,
        command: Command,
        file: &'a syntax::Expression,
        span: Span,
    ) -> Option<StatementKind> {
        let builtin = match command {
            Command::Rewind => Builtin::Runtime(Call::Rewind),
            Command::Drop => Builtin::Runtime(Call::DropFile),
            Command::EmitTo => Builtin::Runtime(Call::EmitTo),
            Command::Source => Builtin::Runtime(Call::Source),
            Command::CompileTo => Builtin::Runtime(Call::CompileTo),
            Command::Compile => Builtin::Compile,
        };
        let file = self.file(file)?;
        self.perform(builtin, vec![file], span)
    }

    fn overlay(
        &mut self,
        overlay: &'a syntax::Expression,
        parameter: Option<&'a syntax::Expression>,
        span: Span,
    ) -> Option<StatementKind> {
        let overlay = self.operand(overlay, Need::Text, "the name of an overlay");
        let parameter = match parameter {
            Some(parameter) => self.value(parameter)?,
            None => Expression::new(ExpressionKind::Null, POINTER, span),
        };
        if !POINTER.can_receive(parameter.ty) {
            let problem = self.mismatch("OVERLAY", "a pointer to pass", Type::Nothing, &parameter);
            return self
                .fail(problem.hint("a block can carry a number; OVERCALL passes one as it is"));
        }
        self.perform(Builtin::Overlay, vec![overlay?, parameter], span)
    }

    fn overcall(
        &mut self,
        overlay: &'a syntax::Expression,
        operands: &'a [syntax::Expression],
        span: Span,
    ) -> Option<StatementKind> {
        let (procedure, arguments) = operands.split_first()?;
        if arguments.len() > MOST_PARAMETERS {
            let message = format!("OVERCALL can pass at most {MOST_PARAMETERS} arguments");
            return self.fail(Problem::error(span, message).hint("pass an array instead"));
        }
        let mut checked = vec![
            self.operand(overlay, Need::Text, "the name of an overlay"),
            self.operand(procedure, Need::Text, "the name of a permanent procedure"),
        ];
        checked.extend(arguments.iter().map(|argument| self.expression(argument)));
        self.perform(Builtin::Overcall, checked.into_iter().collect::<Option<_>>()?, span)
    }
}
