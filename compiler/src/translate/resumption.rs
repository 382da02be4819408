//! Makes a procedure resumable. Before each call that can suspend, it keeps what is live after
//! the call; and its entry gains a way to the end of each such call, which loads all that again.
//! Both are ordinary MIR, so no optimisation can lose a value that another level would need.

use cranelift_entity::EntityRef;
use little_runtime::unit::FrameValue;

use super::builder::Builder;
use super::procedure::kind_of;
use crate::mir::flow::Flow;
use crate::mir::liveness::{Liveness, Occurrences};
use crate::mir::*;

/// A call that can suspend has a block of its own, and passes its results to the next.
pub struct Suspension {
    call: Block,
    after: Block,
    origin: u32,
}

impl Builder<'_> {
    pub fn invoke_suspending(
        &mut self,
        operation: Operation,
        operands: &[Value],
        results: &[Type],
    ) -> Values {
        let (call, after, origin) =
            (self.function.add_block(), self.function.add_block(), self.origin());
        self.suspensions.push(Suspension { call, after, origin });
        self.fall_into(call);
        let arguments = self.invoke(operation, operands, results);
        self.finish_for(Terminator::Jump(Edge { target: after, arguments }), after);
        results.iter().map(|&ty| self.function.add_parameter(after, ty)).collect()
    }

    /// `start` is where a call begins.
    pub fn add_resumption(&mut self, start: Block) {
        if self.suspensions.is_empty() {
            return;
        }
        let operands = ssa::demote_values(&mut self.function, |home, _| home != ENTRY);
        let suspensions = std::mem::take(&mut self.suspensions);
        let frames = self.frames(&suspensions, &operands);
        let mut edges = Vec::new();
        for (suspension, frame) in suspensions.iter().zip(frames) {
            let (locals, values): (Vec<Local>, _) = frame.into_iter().unzip();
            self.keep(suspension, &locals);
            self.function.points.push(Point { origin: suspension.origin, values });
            edges.push(self.restore(suspension, &locals).into());
        }
        let dispatch = self.function.add_block();
        self.function[dispatch].cold = true;
        self.block = ENTRY;
        let (point, zero) = (self.load_static(StaticId::RESUME_POINT, Width::Word), self.word(0));
        self.finish_for(Terminator::Branch(point, [dispatch.into(), start.into()]), dispatch);
        self.store_static(StaticId::RESUME_POINT, Width::Word, zero);
        self.finish(Terminator::Switch(point, (1..edges.len() as i64).collect(), edges));
    }

    /// The locals that are live after each call: variables, then operands in their order.
    fn frames(
        &self,
        suspensions: &[Suspension],
        operands: &[(Value, Local)],
    ) -> Vec<Vec<(Local, FrameValue)>> {
        let flow = Flow::new(&self.function);
        let occurrences = Occurrences::of_locals(&self.function, &flow);
        let mut liveness = Liveness::new(&self.function);
        let mut point_before = vec![None; self.function.blocks.len()];
        suspensions
            .iter()
            .enumerate()
            .for_each(|(point, suspension)| point_before[suspension.after.index()] = Some(point));
        let mut points_of = |local: Local| -> Vec<usize> {
            liveness.trace(&flow, &occurrences[local.index()]);
            liveness.blocks.iter().filter_map(|block| point_before[block.index()]).collect()
        };
        let mut frames = vec![Vec::new(); suspensions.len()];
        for (local, value) in &self.frame_names {
            points_of(*local)
                .into_iter()
                .for_each(|point| frames[point].push((*local, value.clone())));
        }
        let mut waiting = vec![0; suspensions.len()];
        for &(_, local) in operands {
            for point in points_of(local) {
                waiting[point] += 1;
                let name = format!("#{}", waiting[point]).into();
                frames[point]
                    .push((local, FrameValue { name, kind: kind_of(self.function.locals[local]) }));
            }
        }
        frames
    }

    fn keep(&mut self, suspension: &Suspension, locals: &[Local]) {
        self.block = suspension.call;
        let instructions = &self.function[suspension.call].instructions;
        let position = instructions
            .iter()
            .position(|&value| self.function[value].operation.is_call())
            .unwrap_or(0);
        let from_call = self.function[suspension.call].instructions.split_off(position);
        let values: Values = locals.iter().map(|&local| self.get(local)).collect();
        self.perform(Operation::Keep(self.function.points.len() as u32), &values);
        self.function[suspension.call].instructions.extend(from_call);
    }

    fn restore(&mut self, suspension: &Suspension, locals: &[Local]) -> Block {
        let block = self.function.add_block();
        self.function[block].cold = true;
        self.block = block;
        for (index, &local) in (0..).zip(locals) {
            let value = self.load_word(StaticId::RESTORED, index, self.function.locals[local]);
            self.set(local, value);
        }
        let results = (0..).zip(self.function[suspension.after].parameters.clone());
        let arguments = results
            .map(|(index, result)| {
                self.load_word(StaticId::TRANSFER, index, self.function[result].ty)
            })
            .collect();
        self.finish(Terminator::Jump(Edge { target: suspension.after, arguments }));
        block
    }

    fn load_word(&mut self, area: StaticId, index: i32, ty: Type) -> Value {
        let memory = self.in_static(area).plus(8 * index);
        self.load(memory, Width::of(ty))
    }
}
