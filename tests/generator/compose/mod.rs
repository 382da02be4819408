//! Makes up a program that compiles.
//!
//! Operands are mostly, but not always, kept in range, and loops are mostly short. What goes wrong
//! all the same is found by the evaluator, and removed afterwards. Each program has only some of
//! the [`Theme`]s, so that what it does have meets often.

mod calls;
mod items;
mod jumps;
mod loops;
mod numbers;
mod places;
mod procedures;
mod statements;
mod variables;

use std::collections::HashMap;
use std::rc::Rc;

use fastrand::Rng;

use super::tree::*;

#[derive(Clone, Copy, PartialEq)]
enum Theme {
    Wide,
    Reals,
    Fields,
    Arrays,
    Strings,
    LongBits,
    Heap,
    Stack,
    Jumps,
    Recursion,
    Setters,
    Hooks,
    Units,
    Overlays,
}

const THEMES: [Theme; 14] = {
    use Theme::*;
    [
        Wide, Reals, Fields, Arrays, Strings, LongBits, Heap, Stack, Jumps, Recursion, Setters,
        Hooks, Units, Overlays,
    ]
};

/// What a variable is meant to hold.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Number,
    Real,
    /// An `.SDS.` string.
    Text,
    Block,
    LongString,
    LongBits,
}

/// A procedure that may be called.
#[derive(Clone)]
struct Callee {
    heading: Rc<Heading>,
    /// About how many statements a call executes.
    cost: usize,
    /// A variable for its `ENTRY`, shared with the procedures that are declared like it.
    hook: Option<Rc<Variable>>,
}

/// A loop's variable, and what is known of it in the body.
#[derive(Clone)]
struct Counter {
    variable: Rc<Variable>,
    low: i64,
    high: i64,
}

/// What is known at the point of a procedure that has been reached.
#[derive(Default)]
struct Scope {
    heading: Option<Rc<Heading>>,
    /// The numbers of variables that must not be assigned here.
    frozen: Vec<usize>,
    loops: Vec<Loop>,
    counters: Vec<Counter>,
    /// Loop variables that run from 1 to a length, each with that length.
    cursors: Vec<(Rc<Variable>, Expression)>,
    /// Earlier expressions without calls, to be repeated.
    recent: Vec<Expression>,
    placed_labels: Vec<usize>,
    awaited_labels: Vec<usize>,
    /// A label whose code ends by going to the label in this variable, or else on the STACK.
    excursion: Option<(usize, Option<Rc<Variable>>)>,
    /// About how often this point is reached in a call.
    passes: usize,
    cost: usize,
    calls_of_itself_left: usize,
}

struct Composer {
    random: Rng,
    themes: Vec<Theme>,
    /// The chance that an operand is allowed out of its range.
    risk: f64,
    saves: bool,
    last_number: usize,
    unit: usize,
    overlay: usize,
    /// How many overlays beside `MAIN` have a unit.
    workers: usize,
    roles: HashMap<usize, Role>,
    /// The variables for general use that are in scope.
    visible: Vec<Rc<Variable>>,
    callees: Vec<Callee>,
    scope: Scope,
}

pub fn compose(mut random: Rng, risk: f64, saves: bool) -> Program {
    let themes: Vec<Theme> = THEMES.into_iter().filter(|_| random.f64() < 0.4).collect();
    let workers = if themes.contains(&Theme::Overlays) { random.usize(1..=2) } else { 0 };
    let own_units = if themes.contains(&Theme::Units) { random.usize(2..=3) } else { 1 };
    let mut composer = Composer {
        random,
        themes,
        risk,
        saves,
        last_number: 0,
        unit: 0,
        overlay: 0,
        workers,
        roles: HashMap::new(),
        visible: Vec::new(),
        callees: Vec::new(),
        scope: Scope::default(),
    };
    let overlays = (1..=workers).chain(vec![0; own_units]);
    let size = if workers + own_units > 2 { 1 } else { 2 };
    Program {
        units: overlays
            .enumerate()
            .map(|(index, overlay)| composer.unit(index, overlay, size))
            .collect(),
    }
}

impl Composer {
    fn has(&self, theme: Theme) -> bool {
        self.themes.contains(&theme)
    }

    fn chance(&mut self, probability: f64) -> bool {
        self.random.f64() < probability
    }

    fn dares(&mut self) -> bool {
        self.chance(self.risk)
    }

    fn roll(&mut self, faces: usize) -> usize {
        self.random.usize(..faces)
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.roll(choices.len())].clone()
    }

    fn pick_any<T: Clone>(&mut self, choices: impl IntoIterator<Item = T>) -> Option<T> {
        let choices: Vec<T> = choices.into_iter().collect();
        (!choices.is_empty()).then(|| self.pick(&choices))
    }

    /// Tries until an attempt finds what it needs.
    fn retry<T>(&mut self, attempt: impl Fn(&mut Self) -> Option<T>) -> T {
        loop {
            if let Some(made) = attempt(self) {
                return made;
            }
        }
    }

    fn next_number(&mut self) -> usize {
        self.last_number += 1;
        self.last_number
    }

    fn compound(
        &mut self,
        action: Action,
        operands: Vec<Expression>,
        blocks: Vec<Block>,
    ) -> Statement {
        self.scope.cost += self.scope.passes;
        Statement { number: self.next_number(), action, operands, blocks }
    }

    fn simple(&mut self, action: Action, operands: impl Into<Vec<Expression>>) -> Statement {
        self.compound(action, operands.into(), Vec::new())
    }

    fn assign(&mut self, left: impl Into<Expression>, right: Expression) -> Statement {
        self.simple(Action::Assign, [left.into(), right])
    }

    fn increase(&mut self, left: impl Into<Expression>, amount: i64) -> Statement {
        let left = left.into();
        self.assign(left.clone(), plus(left, amount))
    }

    fn when(&mut self, condition: Expression, body: Block) -> Statement {
        self.compound(Action::If, vec![condition], vec![body, Vec::new()])
    }
}

fn plus(expression: Expression, amount: i64) -> Expression {
    match amount {
        0 => expression,
        1.. => Operator::Add.of([expression, literal(amount)]),
        _ => Operator::Subtract.of([expression, literal(amount.unsigned_abs())]),
    }
}

/// The same number, hidden from the optimiser.
fn opaque(expression: Expression) -> Expression {
    Operator::Add.of([expression, Operator::Arguments.of([])])
}
