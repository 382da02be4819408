//! Units, procedures and main programs.

use std::mem;
use std::rc::Rc;

use super::statements::TWIN;
use super::variables::SHORTEST;
use super::{Callee, Composer, Role, Scope, Theme};
use crate::generator::tree::Operator::{AtMost, Call, Entry, Reserve, StackTop};
use crate::generator::tree::*;
use crate::generator::types::Type;

impl Composer {
    /// The amount of code is in proportion to `size`.
    pub(super) fn unit(&mut self, index: usize, overlay: usize, size: usize) -> Unit {
        let follows_another = index > self.workers;
        self.visible.retain(|_| follows_another && self.random.bool());
        self.callees.retain(|_| follows_another);
        (self.unit, self.overlay, self.scope) = (index, overlay, Scope::default());

        let count = self.random.usize(3..=3 + 3 * size);
        let mut main = self.declare(count, Some(index));
        if self.has(Theme::Stack) {
            main.push(self.simple(Action::Perform, [Reserve.of([literal(8)])]));
            main.push(self.assign(StackTop.of([]), literal(6)));
        }
        if self.workers > 0 && index == self.workers {
            main.push(self.simple(Action::CopyOverlay(1, TWIN), []));
        }
        let mut procedures = Vec::new();
        for _ in 0..self.random.usize(1..=2 * size + 1) {
            procedures.extend(self.procedure());
        }
        for Callee { heading, hook, .. } in
            self.callees.clone().into_iter().filter(|it| it.heading.unit == index)
        {
            main.extend(hook.map(|hook| self.assign(&hook, Entry(heading).of([]))));
        }
        main.extend(self.routine(None, |this| this.main_body(size)).0);
        Unit { overlay, procedures, main }
    }

    fn main_body(&mut self, size: usize) -> Block {
        let mut body = self.block(3 * size, 3);
        for Callee { heading, .. } in self
            .callees
            .clone()
            .into_iter()
            .filter(|it| it.heading.unit == self.unit)
            .collect::<Vec<_>>()
        {
            body.extend(
                self.arguments(&heading, 1)
                    .map(|arguments| self.using(Call(heading).of(arguments))),
            );
            body.extend(self.block(1, 2));
        }
        body.extend(self.block(2 * size, 3));
        body.extend(self.awaited_labels());
        body.extend(self.visible.clone().iter().map(|variable| self.show(variable)));
        body
    }

    /// A statement that makes a call and does something with its result.
    fn using(&mut self, call: Expression) -> Statement {
        let Call(heading) = &call.operator else { unreachable!("only direct calls are given") };
        let Some(role) = heading.result.as_ref().map(|result| self.role(result)) else {
            return self.simple(Action::Perform, [call]);
        };
        match (role, self.place(role, true, 1).filter(|_| role == Role::Block || self.chance(0.5)))
        {
            (Role::Number | Role::Real, Some(place)) => {
                let sum = Operator::Add.of([place.clone(), call]);
                self.assign(place, sum)
            }
            (_, Some(place)) => self.assign(place, call),
            (Role::Block, None) => self.simple(Action::Put, [Operator::InitialLength.of([call])]),
            (_, None) => self.simple(Action::Put, [call]),
        }
    }

    /// A procedure, and perhaps its left-side form.
    fn procedure(&mut self) -> Vec<Procedure> {
        let model =
            self.pick_any(self.callees.clone()).filter(|it| it.hook.is_some() && self.chance(0.5));
        let has_setter = model.is_none() && self.has(Theme::Setters) && self.chance(0.4);
        let heading = Rc::new(match &model {
            Some(model) => self.heading_like(&model.heading),
            None if has_setter => self.heading_with_setter(),
            None => self.heading(),
        });
        let (mut made, mut cost) = (Vec::new(), 1);
        for heading in heading.setter.iter().chain([&heading]) {
            let (body, own_cost) = self.routine(Some(heading), |this| this.procedure_body(heading));
            made.push(Procedure { heading: heading.clone(), body });
            cost += own_cost * if heading.is_recursive { 4 } else { 1 };
        }
        let has_hook = self.has(Theme::Hooks) && !has_setter && self.chance(0.7);
        let hook = model
            .and_then(|model| model.hook)
            .or_else(|| has_hook.then(|| self.shared_number(Type::Bits(32))));
        self.callees.push(Callee { heading, cost, hook });
        made
    }

    fn bare_heading(&mut self, parameters: Vec<Variable>, result: Option<Variable>) -> Heading {
        let number = self.next_number();
        let name = format!("P{number}");
        let result = result.map(|result| Rc::new(Variable { name: name.clone(), ..result }));
        let parameters = parameters.into_iter().map(Rc::new).collect();
        Heading {
            number,
            name,
            unit: self.unit,
            parameters,
            result,
            is_recursive: false,
            is_setter: false,
            setter: None,
        }
    }

    fn scalar(&mut self, role: Role) -> Variable {
        let holds = if role == Role::Text { Type::Text(SHORTEST) } else { self.type_for(role) };
        self.plain_variable(role, holds)
    }

    fn variable_like(&mut self, model: &Variable) -> Variable {
        Variable { length: model.length, ..self.plain_variable(self.role(model), model.holds) }
    }

    fn heading(&mut self) -> Heading {
        let is_recursive = self.has(Theme::Recursion) && self.chance(0.5);
        let mut parameters =
            Vec::from_iter(is_recursive.then(|| self.plain_variable(Role::Number, Type::Integer)));
        let most = self.pick(&[3, 3, 3, 9]);
        for _ in 0..self.random.usize(1..=most) {
            let arrays: Vec<_> =
                self.visible.iter().filter(|variable| variable.length.is_some()).cloned().collect();
            let role = self.any_role();
            match self.pick_any(arrays).filter(|_| self.chance(0.3)) {
                // Two arrays of one type may turn out to be the same.
                Some(array) => {
                    parameters.extend((0..=self.roll(2)).map(|_| self.variable_like(&array)))
                }
                None => parameters.push(self.scalar(role)),
            }
        }
        let role = Some(self.any_role()).filter(|&role| role != Role::Text && self.chance(0.65));
        let result = role.map(|role| self.scalar(role));
        Heading { is_recursive, ..self.bare_heading(parameters, result) }
    }

    fn heading_like(&mut self, model: &Heading) -> Heading {
        let parameters =
            model.parameters.iter().map(|parameter| self.variable_like(parameter)).collect();
        let result = model.result.as_ref().map(|result| self.variable_like(result));
        Heading { is_recursive: model.is_recursive, ..self.bare_heading(parameters, result) }
    }

    fn heading_with_setter(&mut self) -> Heading {
        let parameters: Vec<_> = (0..=self.roll(2)).map(|_| self.scalar(Role::Number)).collect();
        let result = self.scalar(Role::Number);
        let copies =
            parameters.iter().chain([&result]).map(|model| self.variable_like(model)).collect();
        let function = self.bare_heading(parameters, Some(result));
        let setter = Heading {
            name: function.name.clone(),
            is_setter: true,
            ..self.bare_heading(copies, None)
        };
        Heading { setter: Some(Rc::new(setter)), ..function }
    }

    /// The body of a procedure or a main program, in a scope of its own, and its cost.
    fn routine(
        &mut self,
        heading: Option<&Rc<Heading>>,
        rest: impl FnOnce(&mut Self) -> Block,
    ) -> (Block, usize) {
        let outer = self.visible.len();
        self.scope = Scope { heading: heading.cloned(), passes: 1, ..Scope::default() };
        // Nothing ever assigns some variables by name, so that their `DATA` may be taken as constant.
        let tables = self.visible.iter().filter(|it| it.number % 5 == 0 && !it.data.is_empty());
        self.scope.frozen.extend(tables.map(|table| table.number));
        if let Some(heading) = heading {
            // Inside a function, its name with a subscript would be a call.
            let result = heading.result.iter().filter(|result| !result.holds.is_pointer());
            self.visible.extend(heading.parameters.iter().chain(result).cloned());
            let fixed =
                if heading.setter.is_some() { usize::MAX } else { heading.is_recursive.into() };
            self.scope
                .frozen
                .extend(heading.parameters.iter().take(fixed).map(|parameter| parameter.number));
        }
        let count = self.random.usize(1..=4);
        let mut body = self.declare(count, None);
        if self.has(Theme::Jumps) && self.chance(0.6) {
            body.extend(self.excursion());
        }
        body.extend(rest(self));
        self.visible.truncate(outer);
        (body, self.scope.cost)
    }

    fn procedure_body(&mut self, heading: &Heading) -> Block {
        let (mut body, count) = (Vec::new(), self.random.usize(1..=3));
        if heading.is_recursive {
            let exit = Vec::from_iter(self.exit());
            body.push(self.when(AtMost.of([(&heading.parameters[0]).into(), literal(0)]), exit));
            self.scope.calls_of_itself_left = 2;
            body.extend(self.block(1, 1));
            body.extend(self.call_of_itself(1).map(|call| self.using(call)));
        }
        body.extend(self.block(count, 2));
        body.extend(self.awaited_labels());
        if self.chance(0.4) {
            let own: Vec<_> = self
                .visible
                .iter()
                .filter(|it| it.unit.is_none() && it.length.is_none())
                .cloned()
                .collect();
            body.extend(self.pick_any(own).map(|variable| self.show(&variable)));
        }
        if heading.result.is_some() {
            body.extend(self.exit());
        }
        body
    }

    fn awaited_labels(&mut self) -> Block {
        mem::take(&mut self.scope.awaited_labels).into_iter().map(|name| self.label(name)).collect()
    }

    /// A `RETURN`, unless this is a main program.
    pub(super) fn exit(&mut self) -> Option<Statement> {
        let result = self.scope.heading.as_ref()?.result.clone();
        let result = result.filter(|result| result.holds.is_pointer() || self.chance(0.8));
        let value = result.map(|result| self.value(self.role(&result), result.holds, 2));
        Some(self.simple(Action::Return, Vec::from_iter(value)))
    }
}
