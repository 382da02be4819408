//! Calls and their arguments.

use super::{Callee, Composer, Role, plus};
use crate::generator::tree::Operator::{self, Add, Apply, Call, Catenate, Entry, Multiply};
use crate::generator::tree::{Constant, Expression, Heading, Statement, Variable, literal};

/// About how many statements one place in a procedure may cause to be executed by calling.
const DEAREST_CALL: usize = 400;

impl Composer {
    pub(super) fn function_call(&mut self, role: Role, depth: usize) -> Option<Expression> {
        self.call(Some(role), depth)
    }

    /// A call of a function with a result of this role, or of a subroutine.
    pub(super) fn call(&mut self, result: Option<Role>, depth: usize) -> Option<Expression> {
        let suits = |this: &Self, heading: &Heading| {
            heading.result.as_ref().map(|it| this.role(it)) == result
        };
        if self.scope.heading.as_ref().is_some_and(|own| suits(self, own)) && self.chance(0.5) {
            return self.call_of_itself(depth);
        }
        let Callee { heading, hook, .. } = self.callee(suits)?;
        let arguments = self.arguments(&heading, depth)?;
        Some(match hook.filter(|_| self.chance(0.6)) {
            Some(hook) => {
                let entry =
                    if self.chance(0.2) { Entry(heading.clone()).of([]) } else { (&hook).into() };
                Apply(heading).of([vec![entry], arguments].concat())
            }
            None => Call(heading).of(arguments),
        })
    }

    /// The first parameter of a RECURSIVE procedure counts down to the end of the recursion.
    pub(super) fn call_of_itself(&mut self, depth: usize) -> Option<Expression> {
        let own = self.scope.heading.clone().filter(|_| self.scope.passes == 1)?;
        self.scope.calls_of_itself_left = self.scope.calls_of_itself_left.checked_sub(1)?;
        let mut arguments = self.arguments(&own, depth)?;
        arguments[0] = plus((&own.parameters[0]).into(), -1);
        Some(Call(own).of(arguments))
    }

    pub(super) fn generalised_left_side(&mut self, depth: usize) -> Option<Expression> {
        let heading = self.callee(|_, heading| heading.setter.is_some())?.heading;
        let arguments = self.arguments(&heading, depth)?;
        Some(Call(heading).of(arguments))
    }

    pub(super) fn rehook(&mut self) -> Option<Statement> {
        let Callee { heading, hook, .. } = self.pick_any(self.callees.clone())?;
        Some(self.assign(&hook?, Entry(heading).of([])))
    }

    fn callee(&mut self, suits: impl Fn(&Self, &Heading) -> bool) -> Option<Callee> {
        let affordable =
            self.callees.iter().filter(|callee| callee.cost * self.scope.passes <= DEAREST_CALL);
        let candidates: Vec<_> =
            affordable.filter(|callee| suits(self, &callee.heading)).cloned().collect();
        let callee = self.pick_any(candidates)?;
        self.scope.cost += callee.cost * self.scope.passes;
        Some(callee)
    }

    pub(super) fn arguments(&mut self, heading: &Heading, depth: usize) -> Option<Vec<Expression>> {
        let arguments = heading.parameters.iter().map(|parameter| self.argument(parameter, depth));
        let mut arguments: Vec<_> = arguments.collect::<Option<_>>()?;
        if heading.is_recursive {
            arguments[0] = self.within(1, 3, depth);
        }
        Some(arguments)
    }

    /// Either a left side that may receive a copy back, or something that clearly is no left side.
    fn argument(&mut self, parameter: &Variable, depth: usize) -> Option<Expression> {
        let role = self.role(parameter);
        if let Some(length) = parameter.length {
            let least = if self.dares() { 1 } else { length };
            let arrays = self
                .visible
                .iter()
                .filter(|it| it.holds == parameter.holds && it.length >= Some(least));
            let arrays: Vec<_> = arrays.filter(|array| self.role(array) == role).cloned().collect();
            return Some((&self.pick_any(arrays)?).into());
        }
        if self.chance(0.5)
            && let Some(place) =
                if depth == 0 { self.named(role, true, 0) } else { self.place(role, true, depth) }
        {
            return Some(place);
        }
        let value = self.value(role, parameter.holds, depth);
        let is_doubtful = value.is_left_side()
            || matches!(value.operator, Operator::Length | Operator::Character);
        Some(match role {
            Role::Number if is_doubtful => Add.of([value, literal(0)]),
            Role::Real if is_doubtful => Multiply.of([value, Constant::Real(1.0).into()]),
            Role::Text | Role::LongString if is_doubtful => {
                Catenate.of([value, Constant::Text(String::new()).into()])
            }
            _ => value,
        })
    }
}
