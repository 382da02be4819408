//! Variables: their types, their first values, and the statements that show their last.

use std::rc::Rc;

use num_bigint::BigInt;

use super::{Composer, Role, Theme, opaque};
use crate::generator::tree::{Constant, Variable};
use crate::generator::tree::{Operator::*, *};
use crate::generator::types::{Type, Word};

/// Strings and arrays are made at least this long, so that small positions are usually in range.
pub const SHORTEST: usize = 4;

impl Composer {
    pub(super) fn role(&self, variable: &Variable) -> Role {
        self.roles[&variable.number]
    }

    pub(super) fn any_role(&mut self) -> Role {
        let themed = [
            (Theme::Reals, Role::Real),
            (Theme::Strings, Role::Text),
            (Theme::Strings, Role::LongString),
            (Theme::LongBits, Role::LongBits),
            (Theme::Heap, Role::Block),
            (Theme::Heap, Role::Block),
            (Theme::Overlays, Role::Block),
        ];
        let roles = themed.into_iter().filter(|&(theme, _)| self.has(theme)).map(|(_, role)| role);
        let roles: Vec<Role> = roles.chain([Role::Number; 4]).collect();
        self.pick(&roles)
    }

    pub(super) fn narrow_size(&mut self) -> usize {
        if self.chance(0.6) {
            self.pick(&[1, 2, 7, 8, 16, 31, 32, 33, 63, 64, 64])
        } else {
            self.random.usize(1..=64)
        }
    }

    pub(super) fn wide_size(&mut self) -> usize {
        match self.roll(4) {
            0 => self.pick(&[65, 127, 128, 129, 192, 255, 256, 257, 512]),
            1 => self.random.usize(257..=700),
            _ => self.random.usize(65..=256),
        }
    }

    pub(super) fn type_for(&mut self, role: Role) -> Type {
        match role {
            Role::Number if self.has(Theme::Wide) && self.chance(0.35) => {
                Type::Bits(self.wide_size())
            }
            Role::Number if self.chance(0.45) => Type::Integer,
            Role::Number => Type::Bits(self.narrow_size()),
            Role::Real => Type::Real,
            Role::Text => Type::Text(self.random.usize(SHORTEST..=40)),
            Role::Block => Type::Pointer(match self.roll(6) {
                0 if self.has(Theme::Reals) => Word::Real,
                1 if self.has(Theme::Wide) => Word::Bits(self.wide_size().min(256)),
                2 | 3 => Word::Bits(self.narrow_size()),
                _ => Word::Integer,
            }),
            Role::LongString | Role::LongBits => Type::Pointer(Word::Integer),
        }
    }

    /// A scalar of the present procedure, without `DATA`, that is not yet for general use.
    pub(super) fn plain_variable(&mut self, role: Role, holds: Type) -> Variable {
        let number = self.next_number();
        self.roles.insert(number, role);
        Variable {
            number,
            name: format!("V{number}"),
            holds,
            length: None,
            data: Vec::new(),
            unit: None,
        }
    }

    pub(super) fn own_integer(&mut self) -> Rc<Variable> {
        Rc::new(self.plain_variable(Role::Number, Type::Integer))
    }

    pub(super) fn shared_number(&mut self, holds: Type) -> Rc<Variable> {
        Rc::new(Variable { unit: Some(self.unit), ..self.plain_variable(Role::Number, holds) })
    }

    /// Brings some new variables into scope, and gives the statements that prepare them.
    pub(super) fn declare(&mut self, count: usize, unit: Option<usize>) -> Block {
        let is_static = unit.is_some()
            || self.scope.heading.as_ref().is_none_or(|heading| !heading.is_recursive);
        let mut preparation = Vec::new();
        for _ in 0..count {
            let role = self.retry(|this| {
                Some(this.any_role()).filter(|&role| is_static || role != Role::Text)
            });
            let holds = self.type_for(role);
            let mut variable = Variable { unit, ..self.plain_variable(role, holds) };
            if is_static && self.chance(if self.has(Theme::Arrays) { 0.5 } else { 0.1 }) {
                variable.length = Some(self.pick(&[SHORTEST, 5, 8, 8, 11, 16]));
            }
            if is_static && (role == Role::Text || self.chance(0.6)) {
                variable.data = self.data(role, holds, variable.length.unwrap_or(1));
            }
            let variable = Rc::new(variable);
            if variable.data.is_empty() {
                preparation.extend(self.prepare(&variable));
            }
            self.visible.push(variable);
        }
        preparation
    }

    fn data(&mut self, role: Role, holds: Type, length: usize) -> Vec<Constant> {
        let mut data: Vec<Constant> = Vec::new();
        while data.len() < length {
            let constant = match (role, holds) {
                (Role::Number, _) => Constant::number(holds.wrap(&self.pattern(holds.size()))),
                (Role::Real, _) => self.real_constant(),
                (_, Type::Text(room)) => self.text_constant(room),
                (Role::LongString, _) if length == 1 => self.text_constant(20),
                _ => break,
            };
            data.extend(vec![constant; self.pick(&[1, 1, 1, 3]).min(length - data.len())]);
        }
        data
    }

    fn prepare(&mut self, variable: &Rc<Variable>) -> Option<Statement> {
        let role = self.role(variable);
        let value = match role {
            Role::Number if self.chance(0.5) => {
                opaque(literal(self.pattern(variable.holds.size())))
            }
            Role::Number | Role::Real | Role::Text => return None,
            _ => self.new_item(role, variable.holds),
        };
        let keeps_item = role != Role::Number && self.chance(0.5);
        Some(self.for_each_element(variable, |this, element| {
            let assignment = this.assign(element.clone(), value);
            if keeps_item {
                this.when(Equal.of([element, Constant::Null.into()]), vec![assignment])
            } else {
                assignment
            }
        }))
    }

    /// Prints all that a variable holds.
    pub(super) fn show(&mut self, variable: &Rc<Variable>) -> Statement {
        let role = self.role(variable);
        self.for_each_element(variable, |this, element| {
            if role != Role::Block {
                return this.simple(Action::Put, [element]);
            }
            let (index, first) = (this.own_integer(), || [element.clone(), literal(1)]);
            let word =
                this.simple(Action::Put, [Operator::Word.of([element.clone(), (&index).into()])]);
            let bounds = vec![(&index).into(), literal(1), InitialLength.of([element.clone()])];
            let words = this.compound(Action::Do, bounds, vec![vec![word]]);
            let links =
                [PointerCount.of(first()), Equal.of([Terminal(0).of(first()), element.clone()])];
            let links = this.simple(Action::Put, links);
            this.when(Unequal.of([element, Constant::Null.into()]), vec![words, links])
        })
    }

    fn for_each_element(
        &mut self,
        variable: &Rc<Variable>,
        body: impl FnOnce(&mut Self, Expression) -> Statement,
    ) -> Statement {
        let Some(length) = variable.length else { return body(self, variable.into()) };
        let index = self.own_integer();
        let body = body(self, Element(variable.clone()).of([(&index).into()]));
        self.compound(
            Action::Do,
            vec![(&index).into(), literal(1), literal(length)],
            vec![vec![body]],
        )
    }

    /// Up to `size` bits, often near an edge.
    pub(super) fn pattern(&mut self, size: usize) -> BigInt {
        let power = |exponent: usize| BigInt::from(1) << exponent;
        let value = match self.roll(8) {
            0 | 1 => BigInt::from(self.roll(12)),
            2 => BigInt::from(self.random.i32(-4..0)),
            3 => power(size - 1) + self.random.i32(-2..=2),
            4 => power(self.roll(size)) + self.random.i32(-1..=1),
            5 => power(self.pick(&[7, 8, 15, 16, 31, 32, 63, 64])) + self.random.i32(-1..=0),
            _ => (0..size.div_ceil(64))
                .fold(BigInt::ZERO, |high, _| (high << 64) + self.random.u64(..)),
        };
        Type::Bits(size).wrap(&value)
    }

    pub(super) fn real_constant(&mut self) -> Constant {
        Constant::Real(match self.roll(3) {
            0 => self.pick(&[
                0.0,
                -0.0,
                1.0,
                -1.0,
                2.0,
                0.1,
                1e16,
                9.3e18,
                -9.223372036854776e18,
                1e300,
                2.5e-7,
            ]),
            1 => f64::from(self.random.i32(-64..64)) / 8.0,
            _ => f64::from(self.random.i32(-99_999..99_999)) / 1000.0,
        })
    }

    /// A small alphabet makes searches and comparisons succeed now and then.
    pub(super) fn text_constant(&mut self, longest: usize) -> Constant {
        let length = self.random.usize(SHORTEST.min(longest)..=longest);
        Constant::Text((0..length).map(|_| self.pick(&['a', 'a', 'b', 'Z', ' '])).collect())
    }
}
