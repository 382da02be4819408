//! Expressions that give or examine strings, long bitstrings and blocks.

use super::places::{BLOCK_BYTES, LONG_BITS};
use super::variables::SHORTEST;
use super::{Composer, Role, Theme};
use crate::generator::tree::Operator::*;
use crate::generator::tree::{Constant, Expression, literal};
use crate::generator::types::{POINTER, Type};

impl Composer {
    /// Something to assign to a variable of this role and type.
    pub(super) fn value(&mut self, role: Role, holds: Type, depth: usize) -> Expression {
        match (role, holds) {
            (Role::Number, _) if holds.size() > 64 || self.chance(0.3) => self.number(depth),
            (Role::Number, _) => self.narrow(depth),
            (Role::Real, _) if self.chance(0.1) => self.number(depth),
            (Role::Real, _) => self.real(depth),
            (Role::Text, Type::Text(room)) if !self.dares() => match self.roll(3) {
                0 => self.text_constant(room).into(),
                _ => Pad.of([self.string(depth), self.within(SHORTEST as i64, room as i64, depth)]),
            },
            (Role::Text, _) => self.string(depth),
            _ if self.chance(0.25) => self.new_item(role, holds),
            (Role::LongString, _) if self.chance(0.5) => {
                Pad.of([self.string(depth), self.within(4, 30, depth)])
            }
            (Role::LongString, _) => self.string(depth),
            (Role::LongBits, _) => self.long_bits(depth),
            (Role::Block, _) => self.block_value(depth),
        }
    }

    /// A new item that is made from no variable.
    pub(super) fn new_item(&mut self, role: Role, receiver: Type) -> Expression {
        match role {
            Role::Block => {
                let words =
                    BLOCK_BYTES.div_ceil(receiver.word().bytes()) + self.pick(&[0, 0, 1, 3]);
                Allocate.of([literal(words), literal(self.random.usize(2..=4))])
            }
            Role::LongBits => {
                let size = LONG_BITS + self.roll(70);
                let is_zero = self.chance(0.3);
                if is_zero {
                    NewBits.of([literal(size)])
                } else {
                    Bits.of([Constant::Number(self.pattern(size), size).into()])
                }
            }
            _ => self.text_constant(20).into(),
        }
    }

    pub(super) fn block_value(&mut self, depth: usize) -> Expression {
        self.retry(|this| {
            Some(match this.roll(10) {
                _ if this.dares() => this.link(depth)?,
                0 => this.new_item(Role::Block, POINTER),
                1 => Copy.of([this.named(Role::Block, false, depth)?]),
                2 | 3 if depth > 0 => this.function_call(Role::Block, depth - 1)?,
                _ => this.named(Role::Block, false, depth)?,
            })
        })
    }

    /// A string of any kind.
    pub(super) fn string(&mut self, depth: usize) -> Expression {
        let inner = depth.saturating_sub(1);
        self.retry(|this| {
            Some(match this.roll(if depth == 0 { 4 } else { 13 }) {
                0 => this.text_constant(12).into(),
                1..=3 => this.string_place(depth)?.0,
                4..=6 => Catenate.of([this.string(inner), this.string(inner)]),
                7 => {
                    let short = this.short_string(inner)?;
                    Catenate.of([short, this.string(inner)])
                }
                8 => Catenate.of([this.string(inner), this.short_string(inner)?]),
                9 => Pad.of([this.string(inner), this.within(SHORTEST as i64, 20, inner)]),
                10 => {
                    let string = this.named(Role::LongString, false, inner)?;
                    let [position, count] = this.span(&string, SHORTEST, inner);
                    Insert.of([string, position, count, this.string(inner)])
                }
                11 => Copy.of([this.named(Role::LongString, false, inner)?]),
                _ => this.function_call(Role::LongString, inner)?,
            })
        })
    }

    /// A string that may be empty.
    fn short_string(&mut self, depth: usize) -> Option<Expression> {
        let (string, least) = self.string_place(depth)?;
        let [position, count] = self.span(&string, least, depth);
        Some(match self.roll(7) {
            0 => Char.of([self.within(0, 255, depth)]),
            1 => String.of([self.number(depth)]),
            2 => NewString.of([self.within(0, 5, depth)]),
            3 => Extract.of([string, position, count]),
            4 => {
                let longest = self.roll(3);
                self.text_constant(longest).into()
            }
            _ => Substring.of([position, count, string]),
        })
    }

    pub(super) fn long_bits(&mut self, depth: usize) -> Expression {
        let inner = depth.saturating_sub(1);
        self.retry(|this| {
            let Some(bits) = this.named(Role::LongBits, false, depth) else {
                return Some(this.new_item(Role::LongBits, POINTER));
            };
            Some(match this.roll(if depth == 0 { 1 } else { 9 }) {
                0 | 1 => bits,
                2 | 3 => this.pick(&[And, Or, ExclusiveOr]).of([bits, this.long_bits(inner)]),
                4 => this.pick(&[Not, Copy]).of([this.long_bits(inner)]),
                5 => {
                    let joined = Catenate.of([Bits.of([this.number(inner)]), bits]);
                    Extract.of([joined, this.within(1, 2, inner), literal(LONG_BITS)])
                }
                6 => {
                    let piece = this.narrow(inner);
                    let count = piece.result().size();
                    Insert.of([bits, this.within(1, 66, inner), literal(count), Bits.of([piece])])
                }
                _ => this.function_call(Role::LongBits, inner)?,
            })
        })
    }

    /// A number that tells something about a string or a heap item.
    pub(super) fn measure(&mut self, depth: usize) -> Option<Expression> {
        Some(match (self.any_role(), self.roll(4)) {
            (Role::Text | Role::LongString, 0) => {
                Find.of([self.short_string(depth)?, self.string(depth)])
            }
            (Role::Text | Role::LongString, 1) => {
                Compare.of([self.string(depth), self.string(depth)])
            }
            (Role::Text | Role::LongString, 2) => {
                Character.of([self.within(1, 3, depth), self.string(depth)])
            }
            (Role::Text | Role::LongString, _) => Length.of([self.string(depth)]),
            (Role::LongBits, _) => {
                self.pick(&[Length, OneBits, FirstBit]).of([self.long_bits(depth)])
            }
            (Role::Block, 0) => PointerCount.of(self.terminal_word(depth)?),
            (Role::Block, 1) => Kind.of([self.link(depth)?]),
            (Role::Block, _) => {
                self.pick(&[InitialLength, TerminalLength]).of([self.block_value(depth)])
            }
            _ if self.has(Theme::Stack) => StackTop.of([]),
            _ => return None,
        })
    }

    pub(super) fn item_test(&mut self, depth: usize) -> Option<Expression> {
        let (identity, sameness) = (self.pick(&[Equal, Unequal]), self.pick(&[Same, Different]));
        Some(match (self.any_role(), self.roll(3)) {
            (Role::Text | Role::LongString, 0) => {
                sameness.of([self.string(depth), self.string(depth)])
            }
            (Role::Text | Role::LongString, 1) => {
                sameness.of([self.short_string(depth)?, self.short_string(depth)?])
            }
            (Role::LongBits, 0) => sameness.of([self.long_bits(depth), self.long_bits(depth)]),
            (Role::Block, 0) => identity.of([self.link(depth)?, Constant::Null.into()]),
            (Role::Block, 1) => identity.of([self.link(depth)?, self.block_value(depth)]),
            (role @ (Role::Block | Role::LongString | Role::LongBits), _) => {
                identity.of([self.named(role, false, depth)?, self.named(role, false, depth)?])
            }
            _ => return None,
        })
    }
}
