//! Labels, their cases and their values.

use little_runtime::abi::Fault;

use super::builder::Builder;
use crate::check::tree::{Cases, Expression, LabelId};
use crate::mir::{Block, Condition, Edge, Terminator, Type, Value, Values};

/// While the jumps through label values, times their targets, are at most this many, each jump
/// has a table of its own, which the processor predicts better. Beyond it they share one.
const MOST_SEPARATE_EDGES: usize = 1024;

impl Builder<'_> {
    pub fn label(&mut self, label: LabelId) -> Block {
        *self.labels[label].get_or_insert_with(|| self.function.add_block())
    }

    /// Ends the block with a jump to the case that the subscript names.
    fn switch(
        &mut self,
        subscript: Value,
        cases: &Cases,
        mut edge_to: impl FnMut(&mut Self, LabelId) -> Edge,
    ) {
        let missing = self.function.add_block();
        self.function[missing].cold = true;
        let edges =
            cases.iter().map(|&(_, label)| edge_to(self, label)).chain([missing.into()]).collect();
        self.finish_for(
            Terminator::Switch(subscript, cases.iter().map(|&(case, _)| case).collect(), edges),
            missing,
        );
        let never = self.word(0);
        self.check(never, Fault::MissingCase, &[subscript]);
        self.finish(Terminator::Unreachable);
    }

    pub fn go_to_case(&mut self, subscript: &Expression, cases: &Cases) {
        let subscript = self.count(subscript);
        self.switch(subscript, cases, |builder, label| builder.label(label).into());
    }

    pub fn case_value(&mut self, subscript: &Expression, cases: &Cases) -> Value {
        let subscript = self.count(subscript);
        let value_of = |builder: &Self, label: LabelId| {
            i64::from(builder.body.labels[label].value.unwrap_or(0))
        };
        let in_step = |pair: &[(i64, LabelId)]| {
            pair[0].0 + 1 == pair[1].0 && value_of(self, pair[0].1) + 1 == value_of(self, pair[1].1)
        };
        if let Some(&(first_case, first_label)) =
            cases.first().filter(|_| cases.windows(2).all(in_step))
        {
            let index = self.subtract(subscript, first_case);
            let exists = self.compare(Condition::Below, index, cases.len() as i64);
            self.check(exists, Fault::MissingCase, &[subscript]);
            return self.add(index, value_of(self, first_label));
        }
        let after = self.function.add_block();
        self.switch(subscript, cases, |builder, label| Edge {
            target: after,
            arguments: Values::from_slice(&[builder.word(value_of(builder, label))]),
        });
        self.block = after;
        self.function.add_parameter(after, Type::Word)
    }

    /// The labels that have values, which are consecutive, in ascending order.
    pub fn valued_labels(body: &crate::check::tree::Body) -> Vec<(i64, LabelId)> {
        let mut labels: Vec<_> = body
            .labels
            .iter()
            .filter_map(|(id, label)| Some((i64::from(label.value?), id)))
            .collect();
        labels.sort_unstable();
        labels
    }

    pub fn go_to_value(&mut self, value: &Expression) {
        let value = self.count(value);
        let index = self.subtract(value, self.valued_labels.first().map_or(0, |&(first, _)| first));
        let is_label = self.compare(Condition::Below, index, self.valued_labels.len() as i64);
        self.check(is_label, Fault::NotLabel, &[value]);
        self.label_jumps.push((self.block, index));
        self.finish(Terminator::Unreachable);
    }

    /// Completes every `GO TO` a label value, now that they have all been seen.
    pub fn finish_label_jumps(&mut self) {
        if self.valued_labels.is_empty() || self.label_jumps.is_empty() {
            return;
        }
        let edges: Vec<Edge> = self
            .valued_labels
            .clone()
            .into_iter()
            .map(|(_, label)| self.label(label).into())
            .collect();
        // The index has been checked, so the last label needs no case.
        let dispatch =
            |index| Terminator::Switch(index, (0..edges.len() as i64 - 1).collect(), edges.clone());
        let shared = (self.label_jumps.len() * edges.len() > MOST_SEPARATE_EDGES).then(|| {
            let shared = self.function.add_block();
            self.function[shared].terminator =
                dispatch(self.function.add_parameter(shared, Type::Word));
            shared
        });
        for &(block, index) in &self.label_jumps {
            self.function[block].terminator = match shared {
                Some(target) => {
                    Terminator::Jump(Edge { target, arguments: Values::from_slice(&[index]) })
                }
                None => dispatch(index),
            };
        }
    }
}
