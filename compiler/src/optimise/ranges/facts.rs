//! What is known of words at one place: an interval for each, and bounds in terms of others.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use super::interval::Interval;
use crate::mir::*;

/// How many steps a proof or an interval looks back.
const DEPTH: u32 = 3;

/// How many of a value's latest bounds a proof tries.
const MOST_BOUNDS: usize = 3;

#[derive(Default)]
pub struct Facts {
    intervals: SecondaryMap<Value, Interval>,
    /// Each says that the value is at most another plus a constant, without any wrapping.
    bounds: SecondaryMap<Value, SmallVec<[(Value, i64); 1]>>,
    /// For a value, the constants between which its sum with them is a position of the STACK.
    stack: SecondaryMap<Value, Option<Interval>>,
    /// For a value, the greatest constant whose sum with it has been reserved.
    reserved: SecondaryMap<Value, Option<i64>>,
    history: Vec<Change>,
}

enum Change {
    Interval(Value, Interval),
    Bound(Value),
    Stack(Value, Option<Interval>),
    Reserved(Value, Option<i64>),
}

impl Facts {
    pub fn mark(&self) -> usize {
        self.history.len()
    }

    pub fn forget_since(&mut self, mark: usize) {
        for change in self.history.drain(mark..).rev() {
            match change {
                Change::Interval(value, old) => self.intervals[value] = old,
                Change::Bound(value) => _ = self.bounds[value].pop(),
                Change::Stack(value, old) => self.stack[value] = old,
                Change::Reserved(value, old) => self.reserved[value] = old,
            }
        }
    }

    /// What holds wherever the value exists.
    pub fn define(&mut self, value: Value, interval: Interval) {
        self.intervals[value] = interval;
    }

    pub fn interval(&self, function: &Function, value: Value) -> Interval {
        self.interval_within(function, value, 2)
    }

    /// The operands may have been narrowed since the value was computed.
    fn interval_within(&self, function: &Function, value: Value, depth: u32) -> Interval {
        let operand = |index: usize| {
            self.interval_within(function, function[value].operands[index], depth - 1)
        };
        match function[value].operation {
            Operation::Constant(bits) => Interval::exactly(bits as i64),
            Operation::Binary(operator) if depth > 0 => self.intervals[value]
                .intersection(Interval::binary(operator, operand(0), operand(1))),
            _ => self.intervals[value],
        }
    }

    pub fn narrow(&mut self, function: &Function, value: Value, to: Interval) {
        let old = self.intervals[value];
        let narrowed = self.interval(function, value).intersection(to);
        if narrowed == old || function.floats(value) {
            return;
        }
        self.history.push(Change::Interval(value, old));
        self.intervals[value] = narrowed;
        if let Some((term, constant)) = function.as_binary_constant(value, Binary::Add) {
            self.narrow(
                function,
                term,
                Interval::binary(Binary::Subtract, narrowed, Interval::exactly(constant)),
            );
        }
    }

    /// The value as another plus a constant, if that sum does not wrap.
    fn split(&self, function: &Function, value: Value) -> (Value, i64) {
        let (term, constant) = function.as_sum(value);
        if constant.unsigned_abs() < 1 << 32 && self.interval(function, term).can_add(constant) {
            (term, constant)
        } else {
            (value, 0)
        }
    }

    /// Notes that `lesser <= greater + slack`.
    pub fn bound(&mut self, function: &Function, lesser: Value, greater: Value, slack: i64) {
        let (low, high) = (self.interval(function, lesser), self.interval(function, greater));
        self.narrow(function, lesser, Interval::new(i64::MIN, high.greatest.saturating_add(slack)));
        self.narrow(function, greater, Interval::new(low.least.saturating_sub(slack), i64::MAX));
        let ((lesser, first), (greater, second)) =
            (self.split(function, lesser), self.split(function, greater));
        if !function.floats(lesser) && !function.floats(greater) {
            self.bounds[lesser].push((greater, slack + second - first));
            self.history.push(Change::Bound(lesser));
        }
    }

    /// Whether `lesser <= greater + slack` is sure.
    pub fn proves(&self, function: &Function, lesser: Value, greater: Value, slack: i64) -> bool {
        self.proves_within(function, lesser, greater, slack, DEPTH)
    }

    fn proves_within(
        &self,
        function: &Function,
        lesser: Value,
        greater: Value,
        slack: i64,
        depth: u32,
    ) -> bool {
        if i128::from(self.interval(function, lesser).greatest)
            <= i128::from(self.interval(function, greater).least) + i128::from(slack)
        {
            return true;
        }
        let ((lesser, first), (greater, second)) =
            (self.split(function, lesser), self.split(function, greater));
        let slack = slack + second - first;
        if lesser == greater {
            return slack >= 0;
        }
        let leads_there = |&(between, own): &(Value, i64)| {
            self.proves_within(function, between, greater, slack - own, depth - 1)
        };
        depth > 0 && self.bounds[lesser].iter().rev().take(MOST_BOUNDS).any(leads_there)
    }

    pub fn assume(&mut self, function: &Function, value: Value, truth: bool) {
        let Some(comparison @ (condition, left, right)) = function.as_comparison(value) else {
            return if truth {
                self.exclude(function, value, 0)
            } else {
                self.narrow(function, value, Interval::exactly(0))
            };
        };
        let opposite = || Some((condition.opposite()?, right, left));
        let holding = if truth { Some(comparison) } else { opposite() };
        let Some((condition, left, right)) = holding.filter(|_| function[left].ty == Type::Word)
        else {
            return;
        };
        let slack = -i64::from(matches!(condition, Condition::Less | Condition::Below));
        match condition {
            Condition::Less | Condition::LessOrEqual => self.bound(function, left, right, slack),
            Condition::Below | Condition::BelowOrEqual
                if self.interval(function, right).is_natural() =>
            {
                self.narrow(
                    function,
                    left,
                    Interval::new(0, self.interval(function, right).greatest),
                );
                self.bound(function, left, right, slack);
            }
            Condition::Equal => [(left, right), (right, left)]
                .into_iter()
                .for_each(|(lesser, greater)| self.bound(function, lesser, greater, 0)),
            Condition::NotEqual => function
                .number(right)
                .into_iter()
                .for_each(|number| self.exclude(function, left, number)),
            _ => {}
        }
    }

    fn exclude(&mut self, function: &Function, value: Value, number: i64) {
        let Interval { least, greatest } = self.interval(function, value);
        if least < greatest {
            self.narrow(
                function,
                value,
                Interval::new(
                    least + i64::from(least == number),
                    greatest - i64::from(greatest == number),
                ),
            );
        }
    }

    /// Whether the value is known to be other than zero, or to be zero.
    pub fn truth(&self, function: &Function, value: Value) -> Option<bool> {
        let Some((condition, left, right)) = function.as_comparison(value) else {
            return Interval::decide(
                Condition::NotEqual,
                self.interval(function, value),
                Interval::exactly(0),
            );
        };
        if function[left].ty != Type::Word {
            return None;
        }
        let (first, second) = (self.interval(function, left), self.interval(function, right));
        Interval::decide(condition, first, second).or_else(|| {
            let slack = match condition {
                Condition::Less => -1,
                Condition::LessOrEqual => 0,
                Condition::Below if first.is_natural() => {
                    return self.proves(function, left, right, -1).then_some(true);
                }
                Condition::BelowOrEqual if first.is_natural() => {
                    return self.proves(function, left, right, 0).then_some(true);
                }
                _ => return None,
            };
            let never = || self.proves(function, right, left, -1 - slack).then_some(false);
            self.proves(function, left, right, slack).then_some(true).or_else(never)
        })
    }

    /// Notes that the STACK's check of this value passes, and says whether that is news.
    pub fn pass_stack_check(&mut self, function: &Function, skipped: Value) -> bool {
        let (term, constant) = function.as_sum(skipped);
        if constant.unsigned_abs() >= 1 << 32 {
            return true;
        }
        let old = self.stack[term];
        let is_natural = old.is_some_and(|known| known.least <= constant)
            || self.interval(function, skipped).is_natural();
        let has_room = old.is_some_and(|known| constant <= known.greatest)
            || self.reserved[term].is_some_and(|mark| constant < mark);
        // What has been reserved counts only if the sum that was reserved did not wrap.
        let is_news = !(is_natural && has_room && old.is_some());
        self.stack[term] =
            Some(old.map_or(Interval::exactly(constant), |known| {
                known.union(Interval::exactly(constant))
            }));
        self.history.push(Change::Stack(term, old));
        self.narrow(
            function,
            skipped,
            Interval::new(0, little_runtime::abi::MOST_STACK_POSITIONS as i64),
        );
        is_news
    }

    /// Notes that positions up to the mark exist, and says whether that is news.
    pub fn reserve(&mut self, function: &Function, mark: Value) -> bool {
        let (term, constant) = function.as_sum(mark);
        if constant.unsigned_abs() >= 1 << 32 {
            return true;
        }
        let (old, checked) = (self.reserved[term], self.stack[term]);
        self.reserved[term] = old.max(Some(constant));
        self.history.push(Change::Reserved(term, old));
        old != Some(constant)
            && checked.is_none_or(|known| constant > known.greatest + 1 && old < Some(constant))
    }
}
