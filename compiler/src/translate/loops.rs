//! `WHILE`, `UNTIL` and `DO`.
//!
//! A `DO` keeps the value of its present pass, a bound and, unless it is constant, its step. It
//! has a pass left while the value is short of the bound, so all zeros mean that it has none.
//! Images keep these three by the names `DO#n.value`, `DO#n.bound` and `DO#n.step`.

use cranelift_entity::EntityRef;
use little_runtime::abi::Fault;
use little_runtime::unit::{Declaration, FrameValueKind, ValueType};

use super::builder::Builder;
use super::operand::Operand;
use crate::check::tree::{Counting, ExpressionKind, LoopId, LoopKind, Statement, StatementKind};
use crate::mir::{Binary, Block, Condition, Local, StaticId, Terminator, Value, Width};

#[derive(Clone, Copy)]
pub struct OpenLoop {
    id: LoopId,
    next_pass: Block,
    after: Block,
    /// The value and the bound of a `DO` that `GO TO` could enter after it has been left.
    to_finish: Option<[Cell; 2]>,
}

/// A hidden variable that holds a word.
#[derive(Clone, Copy)]
enum Cell {
    Constant(Value),
    Local(Local),
    Static(StaticId),
}

fn has_label(statements: &[Statement]) -> bool {
    statements.iter().any(|statement| {
        crate::deeper(|| match &statement.kind {
            StatementKind::Label(_) => true,
            StatementKind::If { arms, otherwise } => {
                has_label(otherwise) || arms.iter().any(|(_, arm)| has_label(arm))
            }
            StatementKind::Loop { body, .. } => has_label(body),
            _ => false,
        })
    })
}

impl Builder<'_> {
    pub fn repeat(&mut self, id: LoopId, kind: &LoopKind, body: &[Statement]) {
        let [top, next_pass, after] = [(); 3].map(|()| self.function.add_block());
        let open = OpenLoop { id, next_pass, after, to_finish: None };
        match kind {
            LoopKind::While(condition) => {
                self.fall_into(next_pass);
                self.branch(condition, [top, after], top);
                self.loop_body(open, body);
                self.block = after;
            }
            LoopKind::Until(condition) => {
                self.fall_into(top);
                self.loop_body(open, body);
                self.branch(condition, [after, top], after);
            }
            LoopKind::Do(counting) => self.count_through(counting, top, open, body),
        }
    }

    fn loop_body(&mut self, open: OpenLoop, body: &[Statement]) {
        self.poll();
        self.loops.push(open);
        self.statements(body);
        self.loops.pop();
        self.fall_into(open.next_pass);
    }

    fn count_through(
        &mut self,
        counting: &Counting,
        top: Block,
        mut open: OpenLoop,
        body: &[Statement],
    ) {
        let (first, last) = (self.integer(&counting.first), self.integer(&counting.last));
        let step = if let Some(step) = &counting.step { self.integer(step) } else { self.word(1) };
        let moves = self.compare(Condition::NotEqual, step, 0);
        self.check(moves, Fault::ZeroStep, &[]);

        let can_be_entered = !self.body.labels.is_empty() && has_label(body);
        let cells = ["value", "bound"].map(|part| self.cell(open.id, part, can_be_entered));
        let step_cell = match counting.step.as_ref().map(|step| &step.kind) {
            None | Some(ExpressionKind::Number(_)) => Cell::Constant(step),
            Some(_) => self.cell(open.id, "step", can_be_entered),
        };
        open.to_finish = can_be_entered.then_some(cells);
        let [value_cell, bound_cell] = cells;
        let bound = self.bound(last, step);
        [(value_cell, first), (bound_cell, bound), (step_cell, step)]
            .into_iter()
            .for_each(|(cell, word)| self.set_cell(cell, word));
        let has_pass = self.in_order(Condition::LessOrEqual, first, last, step);
        self.finish_for(Terminator::Branch(has_pass, [top.into(), open.after.into()]), top);

        let (variable, value) = (self.prepare(&counting.variable), self.get_cell(value_cell));
        self.store_place(&variable, &Operand::integer(value));
        self.loop_body(open, body);

        let [value, bound, step] =
            [value_cell, bound_cell, step_cell].map(|cell| self.get_cell(cell));
        let (has_more, again) =
            (self.in_order(Condition::Less, value, bound, step), self.function.add_block());
        self.finish_for(Terminator::Branch(has_more, [again.into(), open.after.into()]), again);
        let next = self.add(value, step);
        self.set_cell(value_cell, next);
        self.finish_for(Terminator::Jump(top.into()), open.after);
    }

    /// Compares in the direction of the step. A complement turns the order round.
    fn in_order(&mut self, condition: Condition, left: Value, right: Value, step: Value) -> Value {
        if self.function.number(step).is_some_and(i64::is_negative) {
            return self.compare(condition, right, left);
        }
        let sign = self.binary(Binary::ShiftRightSigned, step, 63);
        let [left, right] = [left, right].map(|value| self.binary(Binary::Xor, value, sign));
        self.compare(condition, left, right)
    }

    /// The first value from which one more step would pass `last`; or, if every value is such,
    /// the INTEGER at the other end.
    fn bound(&mut self, last: Value, step: Value) -> Value {
        let sign = self.binary(Binary::ShiftRightSigned, step, 63);
        let one = self.binary(Binary::Or, sign, 1);
        let overshoot = self.subtract(step, one);
        let bound = self.subtract(last, overshoot);
        if bound == last {
            return last;
        }
        let (has_not_wrapped, other_end) = (
            self.in_order(Condition::LessOrEqual, bound, last, step),
            self.binary(Binary::Xor, sign, i64::MIN),
        );
        self.select(has_not_wrapped, bound, other_end)
    }

    /// `QUIT` if `quits`, else `CONT`.
    pub fn leave_loops(&mut self, id: LoopId, quits: bool) {
        for open in self.loops.clone().into_iter().rev() {
            if let Some([value, bound]) = open.to_finish.filter(|_| quits || open.id != id) {
                let value = self.get_cell(value);
                self.set_cell(bound, value);
            }
            if open.id == id {
                return self.finish(Terminator::Jump(
                    if quits { open.after } else { open.next_pass }.into(),
                ));
            }
        }
    }

    /// The count of a loop that `GO TO` can enter is as static as the procedure's variables.
    fn cell(&mut self, id: LoopId, part: &str, can_be_entered: bool) -> Cell {
        let name = format!("DO#{}.{part}", id.index() + 1);
        if !can_be_entered || self.procedure.recursive {
            return Cell::Local(self.named_local(
                &name,
                crate::mir::Type::Word,
                FrameValueKind::Word,
            ));
        }
        let owner = if self.procedure.main { "" } else { &self.procedure.name };
        Cell::Static(self.statics.variable(
            format!("{owner}:{name}").into(),
            Declaration { element: ValueType::Integer, length: None },
        ))
    }

    fn get_cell(&mut self, cell: Cell) -> Value {
        match cell {
            Cell::Constant(value) => value,
            Cell::Local(local) => self.get(local),
            Cell::Static(id) => self.load_static(id, Width::Word),
        }
    }

    fn set_cell(&mut self, cell: Cell, value: Value) {
        match cell {
            Cell::Constant(_) => {}
            Cell::Local(local) => self.set(local, value),
            Cell::Static(id) => self.store_static(id, Width::Word, value),
        }
    }
}
