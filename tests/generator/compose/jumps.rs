//! Labels and `GO TO`. A label may fall anywhere, so loops are left and entered in the middle.

use std::rc::Rc;

use super::{Composer, Role, Theme, plus};
use crate::generator::tree::Operator::{And, Label, Less, StackTop, StackWord};
use crate::generator::tree::{Action, Block, Expression, Statement, literal};
use crate::generator::types::Type;

impl Composer {
    pub(super) fn label(&mut self, name: usize) -> Statement {
        self.simple(Action::Label(name, None), [])
    }

    fn go_to(&mut self, target: Expression) -> Statement {
        self.simple(Action::GoTo(None), [target])
    }

    pub(super) fn perhaps_label(&mut self) -> Option<Statement> {
        let awaited = if self.chance(0.35) { self.scope.awaited_labels.pop() } else { None };
        let name = awaited.or_else(|| self.chance(0.1).then(|| self.next_number()))?;
        self.scope.placed_labels.push(name);
        Some(self.label(name))
    }

    pub(super) fn jump(&mut self, nesting: usize) -> Option<Block> {
        match self.roll(8) {
            0 | 1 => {
                let name = self.next_number();
                self.scope.awaited_labels.push(name);
                let (condition, jump) = (self.condition(1), self.go_to(Label(name).of([])));
                Some(vec![self.when(condition, vec![jump])])
            }
            2 | 3 => self.jump_back(),
            4 | 5 if nesting > 0 => Some(self.cases(nesting)),
            _ => self.go_on_excursion(),
        }
    }

    /// A jump to an earlier label, taken only a few times.
    fn jump_back(&mut self) -> Option<Block> {
        let name = self
            .pick_any(self.scope.placed_labels.iter().rev().take(3).copied().collect::<Vec<_>>())?;
        let count = self.own_integer();
        let mut condition = Less.of([(&count).into(), literal(self.random.u8(1..=3))]);
        if self.chance(0.4) {
            condition = And.of([condition, self.condition(0)]);
        }
        let body = vec![self.increase(&count, 1), self.go_to(Label(name).of([]))];
        Some(vec![self.when(condition, body)])
    }

    fn cases(&mut self, nesting: usize) -> Block {
        let (name, end, low) = (self.next_number(), self.next_number(), self.pick(&[0, 1, 1, 97]));
        let high = low + self.random.i64(1..=4);
        let chosen = Label(name).of([self.varying(low, high, 2)]);
        let mut block = match self.roll(3) {
            0 => {
                let holder = self.own_integer();
                vec![self.assign(&holder, chosen), self.go_to((&holder).into())]
            }
            1 => vec![self.simple(Action::GoTo(Some((low, high))), [chosen])],
            _ => vec![self.go_to(chosen)],
        };
        for case in low..=high {
            if case > low && self.dares() {
                continue;
            }
            block.push(self.simple(Action::Label(name, Some(case)), []));
            block.extend(self.block(1, nesting.min(2) - 1));
            if self.chance(0.7) {
                block.push(self.go_to(Label(end).of([])));
            }
        }
        block.push(self.label(end));
        block
    }

    /// Code that many places go to, and that comes back by a label value, as emitted code does.
    pub(super) fn excursion(&mut self) -> Block {
        let (start, end, count) =
            (self.next_number(), self.next_number(), self.random.usize(1..=2));
        let mut block = vec![self.go_to(Label(end).of([])), self.label(start)];
        block.extend(self.block(count, 1));
        let holds = self.pick(&[Type::Bits(32), Type::Bits(40), Type::Integer]);
        let uses_stack = self.has(Theme::Stack) && self.chance(0.6);
        let holder = (!uses_stack).then(|| Rc::new(self.plain_variable(Role::Number, holds)));
        if let Some(holder) = &holder {
            block.push(self.go_to(holder.into()));
        } else {
            block.extend([
                self.increase(StackTop.of([]), -1),
                self.go_to(StackWord.of([plus(StackTop.of([]), 1)])),
            ]);
        }
        block.push(self.label(end));
        self.scope.placed_labels.clear();
        self.scope.excursion = Some((start, holder));
        block
    }

    fn go_on_excursion(&mut self) -> Option<Block> {
        let ((start, holder), back) = (self.scope.excursion.clone()?, self.next_number());
        let mut block = match holder {
            Some(holder) => vec![self.assign(&holder, Label(back).of([]))],
            None => self.push(Label(back).of([])),
        };
        block.extend([self.go_to(Label(start).of([])), self.label(back)]);
        Some(block)
    }
}
