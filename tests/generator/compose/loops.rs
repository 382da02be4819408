//! Loops, and the ways out of them.

use std::rc::Rc;

use super::{Composer, Counter, Role, opaque};
use crate::generator::tree::Operator::{And, AtLeast, InitialLength, Length, Less, Or};
use crate::generator::tree::{Action, Block, Expression, Loop, Statement, Variable, literal};

/// About how often the innermost body of a nest of loops may be reached.
const MOST_PASSES: usize = 70;

impl Composer {
    pub(super) fn repetition(&mut self, nesting: usize) -> Option<Block> {
        let room = (MOST_PASSES / self.scope.passes).min(16) as i64;
        if room < 3 {
            return None;
        }
        let known = (self.scope.counters.len(), self.scope.cursors.len(), self.scope.frozen.len());
        let made = if self.chance(0.75) {
            self.counted(room, nesting)
        } else {
            Some(self.tested(room, nesting))
        };
        self.scope.counters.truncate(known.0);
        self.scope.cursors.truncate(known.1);
        self.scope.frozen.truncate(known.2);
        made
    }

    fn counted(&mut self, room: i64, nesting: usize) -> Option<Block> {
        let reused = self
            .named(Role::Number, true, 0)
            .filter(|it| it.operands.is_empty() && self.chance(0.25));
        let variable = reused
            .as_ref()
            .and_then(Expression::variable)
            .cloned()
            .unwrap_or_else(|| self.own_integer());
        self.scope.frozen.push(variable.number);
        let passes = self.pick(&[2, 3, 4, 4, 5, 8, 8, 11, 16]).min(room);
        let control = match self.roll(10) {
            0 | 1 => self.extreme_control(passes),
            2 | 3 if room >= 8 => self.control_to_length(&variable)?,
            _ => self.small_control(&variable, passes),
        };
        let body = self.loop_body(Loop::Do(variable.clone()), passes, nesting);
        let statement =
            self.compound(Action::Do, [vec![(&variable).into()], control].concat(), vec![body]);
        if reused.is_none() && self.chance(0.3) {
            self.visible.push(variable);
        }
        Some(vec![statement])
    }

    fn small_control(&mut self, variable: &Rc<Variable>, passes: i64) -> Vec<Expression> {
        let low = self.pick(&[1, 1, 1, 0, 0, 2, -2]);
        let high = low + passes - 1;
        let first = if self.chance(0.25) { self.within(low, low + 1, 1) } else { literal(low) };
        let last = if self.chance(0.4) { self.within(low - 1, high, 2) } else { literal(high) };
        let control = match self.roll(10) {
            0 => vec![first, last, self.varying(1, 3, 1)],
            1 => vec![last, first, self.varying(-3, -1, 1)],
            2 => vec![first, last, literal(self.random.i64(1..=3))],
            3 | 4 => vec![last, first, literal(self.pick(&[-1, -1, -2, -3]))],
            _ => vec![first, last],
        };
        // A narrow variable may not be able to hold these values, which the optimiser must notice.
        self.scope.counters.push(Counter { variable: variable.clone(), low, high });
        control
    }

    /// Bounds for which the value after the last, or the distance covered, need not be an INTEGER.
    fn extreme_control(&mut self, passes: i64) -> Vec<Expression> {
        let (step, slack) = (self.random.i64(1..=3), self.random.i64(0..=1));
        let huge = self.pick(&[1 << 62, (1 << 62) + 1, i64::MAX]);
        let control = match self.roll(7) {
            0 | 1 => [i64::MAX - passes, i64::MAX - slack, step],
            2 => [i64::MIN + passes, i64::MIN + slack, -step],
            3 => [i64::MIN + slack, i64::MAX, huge],
            4 => [i64::MAX, i64::MIN + slack, self.pick(&[-huge, i64::MIN])],
            5 => self.pick(&[
                [i64::MAX, i64::MIN, step],
                [i64::MIN, i64::MAX, -step],
                [i64::MIN, i64::MIN + passes, 1],
            ]),
            _ => {
                let edge = self.pick(&[1 << 8, 1 << 31, 1 << 32, -1 << 31]);
                [edge - passes / 2, edge + passes / 2, step]
            }
        };
        control
            .map(|value| if self.chance(0.4) { opaque(literal(value)) } else { literal(value) })
            .into()
    }

    fn control_to_length(&mut self, variable: &Rc<Variable>) -> Option<Vec<Expression>> {
        let role = self.pick(&[Role::Block, Role::Block, Role::Text, Role::LongString]);
        let length = if role == Role::Block { InitialLength } else { Length }
            .of([self.named(role, false, 0)?]);
        self.scope.cursors.push((variable.clone(), length.clone()));
        Some(if self.chance(0.3) {
            vec![length, literal(1), literal(-1)]
        } else {
            vec![literal(1), length]
        })
    }

    /// A `WHILE` or an `UNTIL`, with a count that ends it.
    fn tested(&mut self, room: i64, nesting: usize) -> Block {
        let (count, passes) = (self.own_integer(), self.random.i64(2..=room.min(8)));
        let (action, kind, comparison, connective) = self.pick(&[
            (Action::While, Loop::While, Less, And),
            (Action::Until, Loop::Until, AtLeast, Or),
        ]);
        let mut condition = comparison.of([(&count).into(), literal(passes)]);
        if self.chance(0.4) {
            let mut operands = [condition, self.condition(1)];
            self.random.shuffle(&mut operands);
            condition = connective.of(operands);
        }
        self.scope.counters.push(Counter { variable: count.clone(), low: 1, high: passes });
        let body = [vec![self.increase(&count, 1)], self.loop_body(kind, passes, nesting)].concat();
        vec![self.assign(&count, literal(0)), self.compound(action, vec![condition], vec![body])]
    }

    fn loop_body(&mut self, kind: Loop, passes: i64, nesting: usize) -> Block {
        self.scope.loops.push(kind);
        self.scope.passes *= passes as usize;
        let body = self.body(nesting);
        self.scope.passes /= passes as usize;
        self.scope.loops.pop();
        body
    }

    /// A conditional `QUIT`, `CONT` or `RETURN`.
    pub(super) fn early_exit(&mut self) -> Option<Statement> {
        let exit = match self.pick_any(self.scope.loops.clone()) {
            Some(named) if self.chance(0.85) => {
                let which = self.pick(&[named, Loop::Innermost]);
                let action = self.pick(&[Action::Quit(which.clone()), Action::Continue(which)]);
                self.simple(action, [])
            }
            _ => self.exit()?,
        };
        let condition = self.condition(1);
        Some(self.when(condition, vec![exit]))
    }
}
