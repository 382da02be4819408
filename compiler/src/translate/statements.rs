//! Statements.

use little_runtime::abi::{Call, Fault};

use super::builder::Builder;
use super::expressions::disturbs;
use crate::check::tree::{Expression, Statement, StatementKind};
use crate::mir::Terminator;

impl Builder<'_> {
    pub fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            self.at(statement.span, |builder| builder.statement(&statement.kind));
        }
    }

    fn statement(&mut self, statement: &StatementKind) {
        match statement {
            StatementKind::Assign(targets, sources) => self.assign(targets, sources),
            StatementKind::If { arms, otherwise } => self.conditional(arms, otherwise),
            StatementKind::Loop { id, kind, body } => self.repeat(*id, kind, body),
            StatementKind::Quit(id) => self.leave_loops(*id, true),
            StatementKind::Continue(id) => self.leave_loops(*id, false),
            StatementKind::Label(label) => {
                let block = self.label(*label);
                self.fall_into(block);
                self.poll();
            }
            StatementKind::GoTo(label) => {
                let block = self.label(*label);
                self.finish(Terminator::Jump(block.into()));
            }
            StatementKind::GoToCase { subscript, cases } => self.go_to_case(subscript, cases),
            StatementKind::GoToValue(value) => self.go_to_value(value),
            StatementKind::Perform(expression) => drop(self.evaluate(expression)),
            StatementKind::Return(value) => {
                if let (Some(value), Some(result)) = (value, self.body.result) {
                    let value = self.evaluate(value);
                    self.store_variable(result, &value);
                }
                self.finish(Terminator::Jump(self.exit.into()));
            }
            StatementKind::Stop(status) => {
                let status =
                    if let Some(status) = status { self.integer(status) } else { self.word(0) };
                self.runtime_statement(Call::Stop, &[status]);
            }
            StatementKind::Assert(condition) => {
                let condition = self.evaluate(condition);
                let holds = self.truth_of(&condition);
                self.check(holds, Fault::AssertionFailed, &[]);
            }
            StatementKind::Put { file, items } => self.put(file, items),
            StatementKind::Get { file, items } => self.get_items(file, items),
            StatementKind::Write { file, data } => self.write(file, data),
            StatementKind::Read { file, data } => self.read(file, data),
            StatementKind::Emit(pieces) => self.emit(pieces),
        }
    }

    fn assign(&mut self, targets: &[Expression], sources: &[Expression]) {
        let places: Vec<_> = targets.iter().map(|target| self.prepare(target)).collect();
        let evaluate = |source| {
            let value = self.evaluate(source);
            self.settle(value, || targets.len() > 1 || disturbs(&targets[0]))
        };
        let values: Vec<_> = sources.iter().map(evaluate).collect();
        places.iter().zip(&values).for_each(|(place, value)| self.store_place(place, value));
    }

    fn conditional(&mut self, arms: &[(Expression, Vec<Statement>)], otherwise: &[Statement]) {
        let after = self.function.add_block();
        for (condition, statements) in arms {
            let (inside, next) = (self.function.add_block(), self.function.add_block());
            self.branch(condition, [inside, next], inside);
            self.statements(statements);
            self.finish_for(Terminator::Jump(after.into()), next);
        }
        self.statements(otherwise);
        self.fall_into(after);
    }
}
