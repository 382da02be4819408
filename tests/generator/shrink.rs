//! Reduces a program while it keeps some property, such as that of showing a fault.

use std::iter;

use super::Specimen;
use super::evaluate::evaluate;
use super::tree::*;
use super::types::Type;

/// Gives a specimen that still `shows` the fault, and from which no single step removes anything.
pub fn shrink(specimen: Specimen, shows: impl Fn(&Specimen) -> bool) -> Specimen {
    let mut shrinker = Shrinker { best: specimen, shows };
    loop {
        let length = shrinker.best.text.len();
        shrinker.remove_statements();
        shrinker.remove_procedures();
        shrinker.simplify_statements();
        if shrinker.best.text.len() == length {
            return shrinker.best;
        }
    }
}

struct Shrinker<F> {
    best: Specimen,
    shows: F,
}

impl<F: Fn(&Specimen) -> bool> Shrinker<F> {
    /// Keeps a change if it leaves a shorter program that is well-defined and shows the fault.
    fn attempt(&mut self, change: impl FnOnce(&mut Program)) -> bool {
        let mut program = self.best.program.clone();
        change(&mut program);
        let candidate = evaluate(&program).and_then(|outcome| Specimen::new(program, outcome));
        let better =
            candidate.filter(|it| it.text.len() < self.best.text.len() && (self.shows)(it));
        better.map(|better| self.best = better).is_some()
    }

    fn numbers(&self) -> Vec<usize> {
        self.best.program.statements().iter().map(|statement| statement.number).collect()
    }

    /// Tries long runs of statements first, and later statements before those they depend on.
    fn remove_statements(&mut self) {
        let half = self.numbers().len().div_ceil(2).max(1);
        for length in iter::successors(Some(half), |&length| (length > 1).then_some(length / 2)) {
            for run in self.numbers().rchunks(length) {
                self.attempt(|program| run.iter().for_each(|&number| program.remove(number)));
            }
        }
    }

    fn remove_procedures(&mut self) {
        for unit in (0..self.best.program.units.len()).rev() {
            for index in (0..self.best.program.units[unit].procedures.len()).rev() {
                self.attempt(|program| _ = program.units[unit].procedures.remove(index));
            }
        }
    }

    fn simplify_statements(&mut self) {
        for number in self.numbers() {
            while let Some(statement) =
                self.best.program.statements().into_iter().find(|it| it.number == number)
            {
                let mut variants = simpler_statements(statement).into_iter();
                if !variants.any(|variant| {
                    self.attempt(|program| program.replace(number, &|_| variant.clone()))
                }) {
                    break;
                }
            }
        }
    }
}

fn simpler_statements(statement: &Statement) -> Vec<Block> {
    let Statement { action, operands, blocks, .. } = statement;
    let with = |operands| vec![Statement { operands, ..statement.clone() }];
    let mut variants = blocks.clone();
    let half = operands.len() / 2;
    match action {
        Action::Put => variants.extend(operands.iter().map(|datum| with(vec![datum.clone()]))),
        Action::Assign => variants.extend(
            (0..half).map(|it| with(vec![operands[it].clone(), operands[half + it].clone()])),
        ),
        _ => {}
    }
    let keeps_outermost = matches!(action, Action::Perform | Action::GoTo(_));
    variants.extend(
        one_simpler(operands, if keeps_outermost { simpler_inside } else { simpler })
            .into_iter()
            .map(with),
    );
    variants
}

/// Each list that has one of these expressions replaced by one of its variants.
fn one_simpler(
    expressions: &[Expression],
    variants: fn(&Expression) -> Vec<Expression>,
) -> Vec<Vec<Expression>> {
    let replaced = |index: usize, variant| {
        [&expressions[..index], &[variant], &expressions[index + 1..]].concat()
    };
    let each = expressions.iter().enumerate();
    each.flat_map(|(index, it)| {
        variants(it).into_iter().map(move |variant| replaced(index, variant))
    })
    .collect()
}

fn simpler(expression: &Expression) -> Vec<Expression> {
    let is_array = |it: &Expression| matches!(&it.operator, Operator::Variable(variable) if variable.length.is_some());
    if is_array(expression) {
        return Vec::new();
    }
    let result = expression.result();
    let family = |it: Type| (it.is_number(), it == Type::Real, it.is_pointer());
    let parts = expression
        .operands
        .iter()
        .filter(|part| family(part.result()) == family(result) && !is_array(part));
    let constants = match result {
        Type::Real => vec![Constant::Real(1.0).into()],
        _ if result.is_number() => vec![literal(1), literal(0)],
        _ => Vec::new(),
    };
    constants.into_iter().chain(parts.cloned()).chain(simpler_inside(expression)).collect()
}

fn simpler_inside(expression: &Expression) -> Vec<Expression> {
    one_simpler(&expression.operands, simpler)
        .into_iter()
        .map(|it| expression.operator.clone().of(it))
        .collect()
}
