//! Expressions that give numbers, REALs and truth values.

use super::{Composer, Role, Theme, opaque, plus};
use crate::generator::tree::Operator::{self, *};
use crate::generator::tree::{Constant, Expression, literal};
use crate::generator::types::Type;

const COMPARISONS: [Operator; 6] = [Equal, Unequal, Less, AtMost, Greater, AtLeast];

impl Composer {
    pub(super) fn number(&mut self, depth: usize) -> Expression {
        if self.has(Theme::Wide) && self.chance(0.3) {
            self.wide(depth)
        } else {
            self.narrow(depth)
        }
    }

    /// A number of at most 64 bits.
    pub(super) fn narrow(&mut self, depth: usize) -> Expression {
        let made = self.retry(|this| {
            let made =
                if depth == 0 { this.narrow_leaf() } else { this.narrow_operation(depth - 1) };
            made.filter(|made| made.result().is_narrow())
        });
        self.remember(&made);
        made
    }

    /// Keeps a small expression to be repeated, so that the optimiser finds values to reuse.
    pub(super) fn remember(&mut self, expression: &Expression) {
        let (mut parts, mut calls) = (0, false);
        expression.visit(&mut |part| {
            parts += 1;
            calls |= matches!(part.operator, Call(_) | Apply(_));
        });
        if !calls && (2..12).contains(&parts) && expression.result().is_narrow() {
            self.scope.recent.push(expression.clone());
        }
    }

    fn narrow_leaf(&mut self) -> Option<Expression> {
        Some(match self.roll(10) {
            0 => literal(self.roll(10)),
            1 => {
                let size = self.narrow_size();
                let value = self.pattern(size);
                match self.roll(3) {
                    0 => Constant::Number(value, size).into(),
                    1 => literal(Type::Integer.wrap(&value)),
                    _ => literal(value),
                }
            }
            2 => (&self.pick_any(self.scope.counters.clone())?.variable).into(),
            3 => {
                self.pick_any(self.scope.recent.iter().rev().take(6).cloned().collect::<Vec<_>>())?
            }
            _ => self.named(Role::Number, false, 0)?,
        })
    }

    fn narrow_operation(&mut self, depth: usize) -> Option<Expression> {
        Some(match self.roll(24) {
            0..=4 => self
                .pick(&[Add, Add, Subtract, Subtract, Multiply])
                .of([self.narrow(depth), self.narrow(depth)]),
            5 | 6 => self
                .pick(&[And, Or, ExclusiveOr, Minimum, Maximum])
                .of([self.narrow(depth), self.narrow(depth)]),
            7 | 8 => self
                .pick(&[Divide, Modulo])
                .of([self.narrow(depth), self.divisor(depth, Self::narrow)]),
            9 | 10 => {
                let most = self.pick(&[7, 63, 63, 70]);
                self.pick(&[ShiftLeft, ShiftRight])
                    .of([self.narrow(depth), self.within(0, most, depth)])
            }
            11 => self.pick(&[Negate, Absolute, Not]).of([self.narrow(depth)]),
            12 => self.pick(&[OneBits, FirstBit]).of([self.number(depth)]),
            13 => self.condition(depth),
            14..=17 => self.place(Role::Number, false, depth)?,
            18 | 19 => self.function_call(Role::Number, depth)?,
            20 if self.has(Theme::Fields) || self.has(Theme::Wide) => {
                let whole = self.number(depth);
                self.field_of(whole, depth)
            }
            21 if self.has(Theme::Reals) => match self.roll(3) {
                0 => RealBits.of([self.real(depth)]),
                1 => Fix.of([self.real(depth)]),
                _ => Fix.of([Modulo.of([self.real(depth), Constant::Real(1e6).into()])]),
            },
            22 => self.measure(depth)?,
            _ => self.narrow_leaf()?,
        })
    }

    fn divisor(&mut self, depth: usize, any: fn(&mut Self, usize) -> Expression) -> Expression {
        match self.roll(3) {
            _ if self.dares() => any(self, depth),
            0 => literal(self.pick(&[
                1,
                -1,
                2,
                -2,
                3,
                7,
                -7,
                8,
                10,
                256,
                1 << 32,
                i64::MAX,
                i64::MIN,
            ])),
            _ => Or.of([any(self, depth), literal(self.pick(&[1, 2]))]),
        }
    }

    /// A number of more than 64 bits.
    fn wide(&mut self, depth: usize) -> Expression {
        self.retry(|this| {
            this.wide_attempt(depth).filter(|made| (65..3000).contains(&made.result().size()))
        })
    }

    fn wide_attempt(&mut self, depth: usize) -> Option<Expression> {
        let Some(depth) = depth.checked_sub(1) else {
            let size = self.wide_size();
            let is_constant = self.chance(0.15);
            return if is_constant {
                Some(Constant::Number(self.pattern(size), size).into())
            } else {
                self.named(Role::Number, false, 0)
            };
        };
        Some(match self.roll(10) {
            0..=2 => {
                let mut operands = [self.wide(depth), self.number(depth)];
                self.random.shuffle(&mut operands);
                self.pick(&[
                    Add,
                    Add,
                    Subtract,
                    Subtract,
                    Multiply,
                    And,
                    Or,
                    ExclusiveOr,
                    Minimum,
                    Maximum,
                ])
                .of(operands)
            }
            3 => self
                .pick(&[Divide, Modulo])
                .of([self.wide(depth), self.divisor(depth, Self::number)]),
            4 => {
                let whole = self.wide(depth);
                let count = self.within(0, whole.result().size() as i64 + 2, depth);
                self.pick(&[ShiftLeft, ShiftRight]).of([whole, count])
            }
            5 => self.pick(&[Negate, Not, Absolute]).of([self.wide(depth)]),
            6 => {
                let whole = self.wide(depth);
                self.field_of(whole, depth)
            }
            7 => self.function_call(Role::Number, depth)?,
            _ => self.place(Role::Number, false, depth)?,
        })
    }

    pub(super) fn real(&mut self, depth: usize) -> Expression {
        self.retry(|this| {
            let Some(depth) = depth.checked_sub(1) else {
                return if this.chance(0.3) {
                    Some(this.real_constant().into())
                } else {
                    this.named(Role::Real, false, 0)
                };
            };
            Some(match this.roll(12) {
                0..=3 => {
                    let other =
                        if this.chance(0.25) { this.number(depth) } else { this.real(depth) };
                    let mut operands = [this.real(depth), other];
                    this.random.shuffle(&mut operands);
                    this.pick(&[Add, Subtract, Multiply, Divide]).of(operands)
                }
                4 => {
                    this.pick(&[Minimum, Maximum, Modulo]).of([this.real(depth), this.real(depth)])
                }
                5 => this
                    .pick(&[Negate, Absolute, Truncate, Floor, Ceiling, SquareRoot])
                    .of([this.real(depth)]),
                6 => Float.of([this.number(depth)]),
                7 if this.chance(0.3) => BitsReal.of([this.narrow(depth)]),
                8 => this.function_call(Role::Real, depth)?,
                _ => this.place(Role::Real, false, depth)?,
            })
        })
    }

    /// A number, usually of size 1.
    pub(super) fn condition(&mut self, depth: usize) -> Expression {
        let inner = depth.saturating_sub(1);
        self.retry(|this| {
            let comparison = this.pick(&COMPARISONS);
            Some(match this.roll(12) {
                0..=2 if depth > 0 => {
                    this.pick(&[And, Or]).of([this.condition(inner), this.condition(inner)])
                }
                3 if depth > 0 => Not.of([this.condition(inner)]),
                4 if this.has(Theme::Reals) => comparison.of([this.real(depth), this.real(inner)]),
                5 => this.item_test(inner)?,
                6 => And.of([this.narrow(depth), literal(this.pick(&[1, 1, 2, 5]))]),
                7 => {
                    let counter = this.pick_any(this.scope.counters.clone())?;
                    comparison.of([
                        (&counter.variable).into(),
                        literal(this.random.i64(counter.low..=counter.high)),
                    ])
                }
                8 => comparison.of([this.number(depth), literal(this.random.i32(-1..4))]),
                _ => comparison.of([this.number(depth), this.number(inner)]),
            })
        })
    }

    /// A number between the bounds, unless it dares to be just outside.
    pub(super) fn within(&mut self, low: i64, high: i64, depth: usize) -> Expression {
        let (low, high) =
            if self.dares() { self.pick(&[(low - 1, high), (low, high + 1)]) } else { (low, high) };
        let count = high - low + 1;
        let counters =
            self.scope.counters.iter().filter(|counter| counter.high - counter.low < count);
        if let Some(counter) =
            self.pick_any(counters.cloned().collect::<Vec<_>>()).filter(|_| self.chance(0.7))
        {
            let variable = Expression::from(&counter.variable);
            return match self.roll(4) {
                0 => Subtract.of([literal(high + counter.low), variable]),
                1 => plus(variable, high - counter.high),
                _ => plus(variable, low - counter.low),
            };
        }
        match self.roll(if depth == 0 { 3 } else { 7 }) {
            0 => literal(self.pick(&[low, high])),
            1 | 2 => literal(self.random.i64(low..=high)),
            3 => plus(And.of([self.narrow(depth - 1), literal((1i64 << count.ilog2()) - 1)]), low),
            4 => Maximum.of([literal(low), Minimum.of([self.narrow(depth - 1), literal(high)])]),
            5 => plus(Absolute.of([Modulo.of([self.narrow(depth - 1), literal(count)])]), low),
            _ => plus(self.remainder(literal(count), depth - 1), low),
        }
    }

    /// Like [`Self::within`], but never a constant expression.
    pub(super) fn varying(&mut self, low: i64, high: i64, depth: usize) -> Expression {
        let (made, mut varies) = (self.within(low, high, depth), false);
        made.visit(&mut |part| varies |= part.variable().is_some());
        if varies { made } else { opaque(made) }
    }

    /// A position from 1 to a length that is only known at run time, but is usually `least` or more.
    pub(super) fn position(
        &mut self,
        length: Expression,
        least: usize,
        depth: usize,
    ) -> Expression {
        let cursor = self
            .scope
            .cursors
            .iter()
            .rfind(|(_, bound)| *bound == length)
            .map(|(cursor, _)| cursor.into());
        let position = match (cursor, self.roll(5)) {
            (Some(cursor), 1..) => cursor,
            (_, 0) => length,
            (_, 1) if depth > 0 => plus(self.remainder(length, depth - 1), 1),
            _ => return self.within(1, least as i64, depth),
        };
        if self.dares() { plus(position, self.pick(&[-1, 1])) } else { position }
    }

    fn remainder(&mut self, divisor: Expression, depth: usize) -> Expression {
        Modulo.of([And.of([self.narrow(depth), literal(4095)]), divisor])
    }
}
