//! Statements other than loops and jumps.

use super::places::BLOCK_BYTES;
use super::variables::SHORTEST;
use super::{Composer, Role, Theme};
use crate::generator::tree::Operator::*;
use crate::generator::tree::{Action, Block, Constant, Expression, OVERLAYS, Statement, literal};
use crate::generator::types::{POINTER, Type};

pub const TWIN: usize = OVERLAYS.len() - 1;

impl Composer {
    /// About `count` statements, nested at most `nesting` deep.
    pub(super) fn block(&mut self, count: usize, nesting: usize) -> Block {
        let mut block = Vec::new();
        for _ in 0..count {
            if self.has(Theme::Jumps) {
                block.extend(self.perhaps_label());
            }
            if self.saves && self.chance(0.06) {
                block.extend(self.save());
            }
            block.extend(self.retry(|this| this.statements(nesting)));
        }
        block
    }

    /// The body of a statement that may nest `nesting` deep.
    pub(super) fn body(&mut self, nesting: usize) -> Block {
        let (count, remembered) = (self.random.usize(1..=3), self.scope.recent.len());
        let body = self.block(count, nesting - 1);
        self.scope.recent.truncate(remembered);
        body
    }

    fn statements(&mut self, nesting: usize) -> Option<Block> {
        let depth = self.pick(&[1, 1, 2, 2, 3]);
        let single = match self.roll(40) {
            0..=8 => self.assignments(1, depth)?,
            9 | 10 => self.accumulation(depth)?,
            11 => {
                let count = self.random.usize(2..=3);
                self.assignments(count, depth.min(2))?
            }
            12..=14 => self.put(depth),
            15..=17 => {
                self.call(None, depth - 1).map(|call| self.simple(Action::Perform, [call]))?
            }
            18..=20 if nesting > 0 => self.conditional(depth - 1, nesting),
            21..=24 if nesting > 0 => return self.repetition(nesting),
            25 => self.early_exit()?,
            26..=28 if self.has(Theme::Jumps) => return self.jump(nesting),
            29..=31 if self.has(Theme::Heap) => self.heap_statement(depth - 1)?,
            32 | 33 if self.has(Theme::Strings) => self.string_statement(depth - 1)?,
            34 | 35 if self.has(Theme::Stack) && nesting > 0 => {
                return self.push_and_pop(depth, nesting);
            }
            36 | 37 if self.has(Theme::Overlays) => return self.overlay_statements(),
            38 => self.rehook()?,
            39 if self.dares() => {
                let condition = self.condition(1);
                self.simple(Action::Assert, [condition])
            }
            _ => return None,
        };
        Some(vec![single])
    }

    fn assignments(&mut self, count: usize, depth: usize) -> Option<Statement> {
        let (mut lefts, mut rights) = (Vec::new(), Vec::new());
        for _ in 0..count {
            let role = self.any_role();
            let left = self.place(role, true, depth.min(2))?;
            rights.push(self.value(role, left.result(), depth));
            self.remember(&left);
            lefts.push(left);
        }
        Some(self.simple(Action::Assign, [lefts, rights].concat()))
    }

    /// An assignment that depends on what its left side held.
    fn accumulation(&mut self, depth: usize) -> Option<Statement> {
        let left = self.place(Role::Number, true, 1)?;
        let right = self
            .pick(&[Add, Add, Subtract, ExclusiveOr])
            .of([left.clone(), self.number(depth - 1)]);
        Some(self.assign(left, right))
    }

    fn put(&mut self, depth: usize) -> Statement {
        let data: Vec<Expression> = (0..=self.roll(3))
            .map(|_| match self.any_role() {
                Role::Real => self.real(depth),
                Role::Text | Role::LongString => self.string(depth),
                Role::LongBits => self.long_bits(depth),
                Role::Number | Role::Block => self.number(depth),
            })
            .collect();
        self.simple(Action::Put, data)
    }

    fn conditional(&mut self, depth: usize, nesting: usize) -> Statement {
        let (condition, body) = (self.condition(depth), self.body(nesting));
        let otherwise = match self.roll(5) {
            0 => vec![self.conditional(depth, nesting)],
            1 | 2 => self.body(nesting),
            _ => Vec::new(),
        };
        self.compound(Action::If, vec![condition], vec![body, otherwise])
    }

    fn heap_statement(&mut self, depth: usize) -> Option<Statement> {
        let (block, other) =
            (self.named(Role::Block, true, depth)?, self.named(Role::Block, false, depth)?);
        Some(match self.roll(12) {
            0..=3 => {
                let (link, target) = (self.link(depth)?, self.value(Role::Block, POINTER, depth));
                self.assign(link, target)
            }
            4..=6 => {
                let link = self.link(0)?;
                let follow = self.assign(block, link.clone());
                self.when(Unequal.of([link, Constant::Null.into()]), vec![follow])
            }
            7 => {
                let (word, count) = (self.terminal_word(depth)?, self.within(0, 3, depth));
                self.assign(PointerCount.of(word), count)
            }
            8 | 9 => {
                let half = |pointer: &Expression| {
                    (BLOCK_BYTES / 2 / pointer.result().word().bytes()) as i64
                };
                let (from, to) = (
                    self.within(1, half(&block) + 1, depth),
                    self.within(1, half(&other) + 1, depth),
                );
                let count = self.within(0, half(&block), depth);
                self.simple(Action::Perform, [Move.of([block, from, other, to, count])])
            }
            10 => {
                let count = self.random.i64(1..=2);
                let (from, to) =
                    (self.within(1, 3 - count, depth), self.within(1, 3 - count, depth));
                self.simple(
                    Action::Perform,
                    [MoveTerminals.of([block, from, other, to, literal(count)])],
                )
            }
            _ => self.simple(Action::Collect, []),
        })
    }

    fn string_statement(&mut self, depth: usize) -> Option<Statement> {
        let (string, least) = self.string_place(depth)?;
        if let Type::Text(room @ 1..) = string.result()
            && self.chance(0.4)
        {
            let length = self.within(SHORTEST as i64, room as i64, depth);
            return Some(self.assign(Length.of([string]), length));
        }
        let ([position, count], value) = (self.span(&string, least, depth), self.string(depth));
        Some(self.assign(Substring.of([position, count, string]), value))
    }

    pub(super) fn push(&mut self, word: Expression) -> Block {
        let reserve = self.simple(Action::Perform, [Reserve.of([literal(1)])]);
        vec![
            reserve,
            self.increase(StackTop.of([]), 1),
            self.assign(StackWord.of([StackTop.of([])]), word),
        ]
    }

    fn push_and_pop(&mut self, depth: usize, nesting: usize) -> Option<Block> {
        let (receiver, word) = (self.place(Role::Number, true, 1)?, self.narrow(depth));
        let mut block = self.push(word);
        let (pointer, role) = (StackPointer.of([StackTop.of([])]), Role::Block);
        let pointer_receiver = self.named(role, true, 0).filter(|_| self.chance(0.5));
        if pointer_receiver.is_some() {
            let item = self.value(role, POINTER, 1);
            block.push(self.assign(pointer.clone(), item));
        }
        if self.chance(0.7) {
            block.extend(self.body(nesting));
        }
        block.extend(pointer_receiver.map(|receiver| self.assign(receiver, pointer)));
        block.extend([
            self.assign(receiver, StackWord.of([StackTop.of([])])),
            self.increase(StackTop.of([]), -1),
        ]);
        Some(block)
    }

    fn overlay_statements(&mut self) -> Option<Block> {
        let (own, worker) = (self.overlay, self.random.usize(1..=self.workers));
        let target = match own {
            0 if self.chance(0.15) => {
                let (from, to) = self.pick(&[(worker, TWIN), (worker, TWIN), (TWIN, worker)]);
                return Some(vec![self.simple(Action::CopyOverlay(from, to), [])]);
            }
            0 => self.pick(&[worker, worker, TWIN]),
            _ if own != worker && self.chance(0.2) => worker,
            _ => 0,
        };
        self.scope.cost += 10 * self.scope.passes;
        let parameter = Vec::from_iter(self.chance(0.6).then(|| self.block_value(1)));
        let mut block = vec![self.simple(Action::Switch(target), parameter)];
        if let Some(receiver) = self.named(Role::Block, true, 0) {
            let receive = self.assign(receiver, OverlayParameter.of([]));
            block.push(
                self.when(
                    Unequal.of([OverlayParameter.of([]), Constant::Null.into()]),
                    vec![receive],
                ),
            );
        }
        Some(block)
    }

    /// Saves at one of the first few times that control comes here.
    fn save(&mut self) -> Block {
        let (visits, chosen) = (self.shared_number(Type::Integer), self.pick(&[1, 1, 2, 3]));
        let save = self.simple(Action::Save, []);
        vec![
            self.increase(&visits, 1),
            self.when(Equal.of([(&visits).into(), literal(chosen)]), vec![save]),
        ]
    }
}
