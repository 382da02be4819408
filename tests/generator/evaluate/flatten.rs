//! Turns the tree into steps, which fixes the order of evaluation.
//!
//! `None` means that the program is ill-formed.

use std::collections::HashSet;
use std::rc::Rc;

use super::steps::{Code, Operation, Routine, Step, Target, Temporary};
use crate::generator::tree::*;
use crate::generator::types::Type;

pub fn flatten(program: &Program) -> Option<Code> {
    let mut code = Code::default();
    for unit in &program.units {
        for Procedure { heading, body } in &unit.procedures {
            // A procedure that calls itself may assign to more parameters by passing them on.
            let mut assigns = vec![false; heading.parameters.len()];
            loop {
                code.procedures.insert(
                    heading.number,
                    Routine { assigns: assigns.clone(), ..Routine::default() },
                );
                let routine = Flattener::routine(&code, Some(heading), body, false)?;
                let is_settled = !heading.is_recursive || routine.assigns == assigns;
                assigns.clone_from(&routine.assigns);
                code.procedures.insert(heading.number, routine);
                if is_settled {
                    break;
                }
            }
        }
        if !unit.main.is_empty() {
            let main = Flattener::routine(&code, None, &unit.main, unit.overlay != 0)?;
            code.mains.push((unit.overlay, main));
        }
    }
    Some(code)
}

struct Flattener<'a> {
    code: &'a Code,
    routine: Routine,
    statement: usize,
    /// The temporaries in use; none outlives its statement.
    temporaries: usize,
    inner_targets: usize,
    loops: Vec<OpenLoop>,
    assigned: HashSet<usize>,
    named_labels: HashSet<usize>,
}

struct OpenLoop {
    kind: Loop,
    number: usize,
    next: Target,
    end: Target,
}

/// A left side whose subscripts and pointers have been evaluated.
struct Location<'a> {
    expression: &'a Expression,
    operands: Vec<Temporary>,
    /// What a field is a field of.
    container: Option<Box<Location<'a>>>,
    /// Where the arguments of a generalised left side came from.
    origins: Vec<Option<Location<'a>>>,
}

impl<'a> Flattener<'a> {
    fn routine(
        code: &'a Code,
        heading: Option<&Rc<Heading>>,
        body: &'a Block,
        repeats: bool,
    ) -> Option<Routine> {
        let mut this = Self {
            code,
            routine: Routine { heading: heading.cloned(), ..Routine::default() },
            statement: 0,
            temporaries: 0,
            inner_targets: 0,
            loops: Vec::new(),
            assigned: HashSet::new(),
            named_labels: HashSet::new(),
        };
        let start = this.target();
        this.place(start);
        this.block(body)?;
        if repeats {
            this.emit(Step::Switch(0, None));
            this.emit(Step::Jump(start));
        }
        this.emit(Step::Return);
        let parameters = heading.iter().flat_map(|heading| &heading.parameters);
        this.routine.assigns =
            parameters.map(|parameter| this.assigned.contains(&parameter.number)).collect();
        let is_placed = |&name: &usize| {
            this.routine.targets.keys().any(|it| matches!(*it, Target::Label(n, _) if n == name))
        };
        this.named_labels.iter().all(is_placed).then_some(this.routine)
    }

    fn emit(&mut self, step: Step) {
        self.routine.steps.push((self.statement, step));
    }

    fn fresh(&mut self, count: usize) -> Temporary {
        self.temporaries += count;
        self.routine.temporaries = self.routine.temporaries.max(self.temporaries);
        self.temporaries - count
    }

    fn give(&mut self, step: impl FnOnce(Temporary) -> Step) -> Temporary {
        let result = self.fresh(1);
        self.emit(step(result));
        result
    }

    fn target(&mut self) -> Target {
        self.inner_targets += 1;
        Target::Inner(self.inner_targets)
    }

    fn place(&mut self, target: Target) {
        self.routine.targets.insert(target, self.routine.steps.len());
    }

    fn block(&mut self, block: &'a Block) -> Option<()> {
        let outer = self.statement;
        for statement in block {
            (self.statement, self.temporaries) = (statement.number, 0);
            self.statement(statement)?;
        }
        self.statement = outer;
        Some(())
    }

    fn statement(&mut self, statement: &'a Statement) -> Option<()> {
        let Statement { action, operands, blocks, .. } = statement;
        match action {
            Action::Assign => {
                let (left, right) = operands.split_at(operands.len() / 2);
                let locations: Vec<_> =
                    left.iter().map(|it| self.locate(it)).collect::<Option<_>>()?;
                let values = left
                    .iter()
                    .zip(right)
                    .map(|(left, right)| self.received(right, left.variable()));
                let values: Vec<_> = values.collect::<Option<_>>()?;
                locations
                    .iter()
                    .zip(values)
                    .try_for_each(|(location, value)| self.store(location, value))?;
            }
            Action::If => {
                let (otherwise, end) = (self.target(), self.target());
                self.jump_if(&operands[0], false, otherwise)?;
                self.block(&blocks[0])?;
                self.emit(Step::Jump(end));
                self.place(otherwise);
                self.block(&blocks[1])?;
                self.place(end);
            }
            Action::While | Action::Until | Action::Do => self.repetition(statement)?,
            Action::Quit(which) | Action::Continue(which) => {
                let depth = self
                    .loops
                    .iter()
                    .rposition(|open| *which == Loop::Innermost || open.kind == *which)?;
                let OpenLoop { next, end, .. } = self.loops[depth];
                let (left, target) = if matches!(action, Action::Quit(_)) {
                    (depth, end)
                } else {
                    (depth + 1, next)
                };
                (left..self.loops.len())
                    .for_each(|index| self.emit(Step::FinishLoop(self.loops[index].number)));
                self.emit(Step::Jump(target));
            }
            Action::Label(name, case) => self.place(Target::Label(*name, *case)),
            Action::GoTo(bounds) => {
                self.value(&operands[0]).map(|label| self.emit(Step::GoTo(label, *bounds)))?
            }
            Action::Perform => _ = self.value(&operands[0])?,
            Action::Return => {
                if let Some(operand) = operands.first() {
                    let result = self.routine.heading.as_ref()?.result.clone()?;
                    let value = self.received(operand, Some(&result))?;
                    self.assign(&result, None, value);
                }
                self.emit(Step::Return);
            }
            Action::Assert => {
                self.value(&operands[0]).map(|condition| self.emit(Step::Assert(condition)))?
            }
            Action::Put => {
                for (count, operand) in (1..).zip(operands) {
                    let datum = self.value(operand)?;
                    self.emit(Step::Put(datum, if count == operands.len() { b'\n' } else { b' ' }));
                }
            }
            Action::Collect => {}
            Action::Switch(overlay) => {
                let parameter = self.values(operands)?.pop();
                self.emit(Step::Switch(*overlay, parameter));
            }
            Action::CopyOverlay(from, to) => self.emit(Step::CopyOverlay(*from, *to)),
            Action::Save => self.emit(Step::Save),
        }
        Some(())
    }

    fn repetition(
        &mut self,
        Statement { number, action, operands, blocks }: &'a Statement,
    ) -> Option<()> {
        let (next, body, end) = (self.target(), self.target(), self.target());
        let kind = match action {
            Action::While => {
                self.place(next);
                self.jump_if(&operands[0], false, end)?;
                Loop::While
            }
            Action::Until => {
                self.emit(Step::Jump(body));
                self.place(next);
                self.jump_if(&operands[0], true, end)?;
                Loop::Until
            }
            _ => {
                let Operator::Variable(variable) = &operands[0].operator else { return None };
                let mut control = self.values(&operands[1..])?;
                control.push(self.read(&literal(1), Vec::new()));
                self.emit(Step::StartLoop(*number, [control[0], control[1], control[2]]));
                self.place(next);
                let value = self.give(|value| Step::NextPass(value, *number, end));
                self.assign(variable, None, value);
                Loop::Do(variable.clone())
            }
        };
        self.place(body);
        self.loops.push(OpenLoop { kind, number: *number, next, end });
        self.block(&blocks[0])?;
        self.loops.pop();
        self.emit(Step::Jump(next));
        self.place(end);
        Some(())
    }

    fn jump_if(&mut self, condition: &'a Expression, truth: bool, target: Target) -> Option<()> {
        self.value(condition).map(|value| self.emit(Step::JumpIf(value, truth, target)))
    }

    fn values(&mut self, expressions: &'a [Expression]) -> Option<Vec<Temporary>> {
        expressions.iter().map(|expression| self.value(expression)).collect()
    }

    fn value(&mut self, expression: &'a Expression) -> Option<Temporary> {
        let Expression { operator, operands } = expression;
        match operator {
            Operator::Call(heading) => {
                let (arguments, origins) = self.arguments(heading, operands, true)?;
                self.call(heading, None, arguments, &origins)
            }
            Operator::Apply(heading) => {
                let entry = self.value(&operands[0])?;
                let (arguments, _) = self.arguments(heading, &operands[1..], false)?;
                self.call(heading, Some(entry), arguments, &[])
            }
            Operator::And | Operator::Or if expression.result() == Type::Bits(1) => {
                let (result, end) = (self.value(&operands[0])?, self.target());
                self.emit(Step::JumpIf(result, *operator == Operator::Or, end));
                let right = self.value(&operands[1])?;
                self.emit(Step::Copy(result, right));
                self.place(end);
                Some(result)
            }
            Operator::Entry(heading) if !self.code.procedures.contains_key(&heading.number) => None,
            _ if has_computed_constant_length(expression) => None,
            _ => self.values(operands).map(|operands| self.read(expression, operands)),
        }
    }

    /// A value that a variable or a parameter may receive directly, and so give `ALLOCATE` its word.
    fn received(
        &mut self,
        expression: &'a Expression,
        receiver: Option<&Rc<Variable>>,
    ) -> Option<Temporary> {
        let (Operator::Allocate, Some(receiver)) = (&expression.operator, receiver) else {
            return self.value(expression);
        };
        let operation = Operation {
            result: receiver.holds,
            ..operation(expression, self.values(&expression.operands)?)
        };
        Some(self.give(|result| Step::Read(result, operation)))
    }

    fn read(&mut self, expression: &Expression, operands: Vec<Temporary>) -> Temporary {
        if let Operator::Label(name) = expression.operator {
            self.named_labels.insert(name);
        }
        let Some(variable) = expression.variable() else {
            return self.give(|result| Step::Read(result, operation(expression, operands)));
        };
        let cells = self.refer(variable, operands.first().copied());
        self.give(|result| Step::Load(result, cells))
    }

    fn refer(&mut self, variable: &Rc<Variable>, index: Option<Temporary>) -> Temporary {
        self.give(|cells| Step::Refer(cells, variable.clone(), index))
    }

    fn assign(&mut self, variable: &Rc<Variable>, index: Option<Temporary>, value: Temporary) {
        self.assigned.insert(variable.number);
        let cells = self.refer(variable, index);
        self.emit(Step::Store { cells, value });
    }

    fn locate(&mut self, expression: &'a Expression) -> Option<Location<'a>> {
        if !expression.is_left_side() || has_computed_constant_length(expression) {
            return None;
        }
        let mut location =
            Location { expression, operands: Vec::new(), container: None, origins: Vec::new() };
        if let Operator::Call(heading) = &expression.operator {
            (location.operands, location.origins) =
                self.arguments(heading.setter.as_ref()?, &expression.operands, true)?;
        } else if let Some(container) = expression.container() {
            location.operands = self.values(expression.operands.split_last()?.1)?;
            location.container = Some(Box::new(self.locate(container)?));
        } else {
            location.operands = self.values(&expression.operands)?;
        }
        Some(location)
    }

    /// The operands of a left side, with the present value of what it is a field of.
    fn present_operands(&mut self, location: &Location<'a>) -> Option<Vec<Temporary>> {
        let mut operands = location.operands.clone();
        if let Some(container) = &location.container {
            operands.push(self.load(container)?);
        }
        Some(operands)
    }

    fn load(&mut self, location: &Location<'a>) -> Option<Temporary> {
        let operands = self.present_operands(location)?;
        match &location.expression.operator {
            Operator::Call(heading) => self.call(heading, None, operands, &[]),
            _ => Some(self.read(location.expression, operands)),
        }
    }

    fn store(&mut self, location: &Location<'a>, value: Temporary) -> Option<()> {
        let mut operands = self.present_operands(location)?;
        match &location.expression.operator {
            Operator::Variable(variable) | Operator::Element(variable) => {
                self.assign(variable, operands.pop(), value)
            }
            Operator::Call(heading) => {
                operands.push(value);
                self.call(heading.setter.as_ref()?, None, operands, &location.origins)?;
            }
            _ => {
                let whole = self.give(|whole| {
                    Step::Write(whole, operation(location.expression, operands), value)
                });
                location.container.iter().try_for_each(|container| self.store(container, whole))?;
            }
        }
        Some(())
    }

    /// The values to pass, and for each the left side that it is to be copied back into, if any.
    fn arguments(
        &mut self,
        heading: &Heading,
        arguments: &'a [Expression],
        copies_back: bool,
    ) -> Option<(Vec<Temporary>, Vec<Option<Location<'a>>>)> {
        let assigns = &self.code.procedures.get(&heading.number)?.assigns;
        let one = |((parameter, &is_assigned), argument): ((&Rc<Variable>, _), &'a Expression)| {
            if parameter.is_passed_by_reference() {
                if let Some(variable) =
                    argument.variable().filter(|variable| variable.is_passed_by_reference())
                {
                    let index = self.values(&argument.operands)?.pop();
                    return Some((self.refer(variable, index), None));
                }
            } else if copies_back && is_assigned && argument.is_left_side() {
                let origin = self.locate(argument)?;
                return Some((self.load(&origin)?, Some(origin)));
            }
            Some((self.received(argument, Some(parameter))?, None))
        };
        heading.parameters.iter().zip(assigns).zip(arguments).map(one).collect()
    }

    fn call(
        &mut self,
        heading: &Rc<Heading>,
        entry: Option<Temporary>,
        arguments: Vec<Temporary>,
        origins: &[Option<Location<'a>>],
    ) -> Option<Temporary> {
        self.code.procedures.get(&heading.number)?;
        let result = self.fresh(1 + arguments.len());
        self.emit(Step::Call { result, heading: heading.clone(), entry, arguments });
        for (last_value, origin) in (result + 1..).zip(origins) {
            origin.iter().try_for_each(|origin| self.store(origin, last_value))?;
        }
        Some(result)
    }
}

fn operation(expression: &Expression, operands: Vec<Temporary>) -> Operation {
    let types = expression.operands.iter().map(Expression::result).collect();
    Operation {
        operator: expression.operator.clone(),
        operands,
        types,
        result: expression.result(),
    }
}

/// Whether a field's size would come from a constant expression other than a positive literal.
fn has_computed_constant_length(expression: &Expression) -> bool {
    let (Operator::Field | Operator::WideField, [_, length, _]) =
        (&expression.operator, &expression.operands[..])
    else {
        return false;
    };
    let mut varies = false;
    length.visit(&mut |part| {
        varies |= part.variable().is_some() || part.operator == Operator::Arguments
    });
    !varies && length.small_literal().is_none_or(|length| length == 0)
}
