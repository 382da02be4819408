//! Left sides, to be read or assigned.

use super::variables::SHORTEST;
use super::{Composer, Role, Theme, plus};
use crate::generator::tree::Operator::*;
use crate::generator::tree::{Expression, literal};
use crate::generator::types::Type;

/// The least that a block is given, so that a view in any word has a first word.
pub const BLOCK_BYTES: usize = 32;
/// The least that a long bitstring is usually given.
pub const LONG_BITS: usize = 130;

impl Composer {
    /// A variable, or an element of one.
    pub(super) fn named(&mut self, role: Role, assigns: bool, depth: usize) -> Option<Expression> {
        let suits = |variable: &&std::rc::Rc<_>| self.role(variable) == role;
        let candidates = self.visible.iter().filter(suits);
        let candidates: Vec<_> = candidates
            .filter(|it| !assigns || !self.scope.frozen.contains(&it.number))
            .cloned()
            .collect();
        let variable = self.pick_any(candidates)?;
        Some(match variable.length {
            Some(length) => Element(variable).of([self.within(1, length as i64, depth)]),
            None => (&variable).into(),
        })
    }

    pub(super) fn place(&mut self, role: Role, assigns: bool, depth: usize) -> Option<Expression> {
        let inner = depth.saturating_sub(1);
        let made = match (role, self.roll(14)) {
            (Role::Number | Role::Real, 0..=2) => self
                .word(depth)
                .filter(|word| (word.result() == Type::Real) == (role == Role::Real)),
            (Role::Number, 3..=5) if self.has(Theme::Fields) => {
                self.place(role, assigns, inner).map(|whole| self.field_of(whole, depth))
            }
            (Role::Number, 6) => self.string_place(inner).map(|(string, least)| {
                Character.of([self.position(Length.of([string.clone()]), least, depth), string])
            }),
            (Role::Number, 7) => self.named(Role::LongBits, false, inner).map(|bits| {
                let count = self.random.usize(1..=LONG_BITS);
                let position = self.within(1, (LONG_BITS + 1 - count) as i64, depth);
                if count > 64 { WideField } else { Field }.of([position, literal(count), bits])
            }),
            (Role::Number, 8) if self.has(Theme::Stack) => {
                Some(StackWord.of([self.stack_position(depth)]))
            }
            (Role::Number, 9 | 10) => self.generalised_left_side(inner),
            _ => None,
        };
        made.or_else(|| self.named(role, assigns, depth))
    }

    /// An initial word of a block.
    fn word(&mut self, depth: usize) -> Option<Expression> {
        let block = if depth > 0 && self.chance(0.15) {
            self.block_value(depth - 1)
        } else {
            self.named(Role::Block, false, 0)?
        };
        let least = BLOCK_BYTES / block.result().word().bytes();
        let position = self.position(InitialLength.of([block.clone()]), least, depth);
        Some(Word.of([block, position]))
    }

    /// The operands that designate a terminal word.
    pub(super) fn terminal_word(&mut self, depth: usize) -> Option<[Expression; 2]> {
        let block = self.named(Role::Block, false, depth)?;
        let position = self.position(TerminalLength.of([block.clone()]), 2, depth);
        Some([block, position])
    }

    /// A pointer field or a STACK pointer, which may well be NULL.
    pub(super) fn link(&mut self, depth: usize) -> Option<Expression> {
        if self.has(Theme::Stack) && self.chance(0.3) {
            return Some(StackPointer.of([self.stack_position(depth)]));
        }
        Some(Terminal(self.pick(&[0, 0, 1, 2])).of(self.terminal_word(depth)?))
    }

    fn stack_position(&mut self, depth: usize) -> Expression {
        if self.chance(0.7) {
            plus(StackTop.of([]), self.random.i64(-2..=0))
        } else {
            self.within(1, 6, depth)
        }
    }

    /// A string whose bytes can be assigned, and the length that it usually has at least.
    pub(super) fn string_place(&mut self, depth: usize) -> Option<(Expression, usize)> {
        let role = self.pick(&[Role::Text, Role::LongString]);
        let string = self.named(role, false, depth)?;
        Some(if self.chance(0.15) {
            (Substring.of([literal(2), literal(3), string]), 3)
        } else {
            (string, SHORTEST)
        })
    }

    /// A position and a count within a string that has `least` units or more.
    pub(super) fn span(
        &mut self,
        string: &Expression,
        least: usize,
        depth: usize,
    ) -> [Expression; 2] {
        let before = self.random.i64(0..=least as i64);
        if self.chance(0.3) {
            return [literal(before + 1), plus(Length.of([string.clone()]), -before)];
        }
        [self.within(1, before + 1, depth), self.within(0, least as i64 - before, depth)]
    }

    pub(super) fn field_of(&mut self, whole: Expression, depth: usize) -> Expression {
        let size = whole.result().size();
        let (operator, longest) =
            if self.chance(0.6) { (Field, size.min(64)) } else { (WideField, size) };
        let count = if self.chance(0.2) { longest } else { self.random.usize(1..=longest) };
        let position = self.within(1, (size + 1 - count) as i64, depth);
        let count =
            if self.chance(0.3) { self.varying(0, count as i64, depth) } else { literal(count) };
        operator.of([position, count, whole])
    }
}
