//! Random programs, each with what it must do, for finding faults in the compiler and the runtime.
//!
//! A seed fixes a program. `compose` makes one up, `evaluate` finds where it goes wrong, and those
//! statements are removed until it runs to its end, or, for about one seed in five, until a late
//! run-time error is left. [`compare`] runs it under a `little` command, and [`shrink`] reduces a
//! program on which the two disagree.

mod compare;
mod compose;
mod evaluate;
mod print;
mod shrink;
mod tree;
mod types;

pub use compare::{Difference, Mode, compare};
use fastrand::Rng;
pub use shrink::shrink;

use self::evaluate::{Fault, Outcome, evaluate};
use self::print::print;
use self::tree::Program;

/// A program, and what the language's definition says that it does.
pub struct Specimen {
    program: Program,
    pub text: String,
    pub output: Vec<u8>,
    /// The length of the output at each `SAVEALL`.
    pub saves: Vec<usize>,
    /// The file and the line of the run-time error that ends it.
    pub error: Option<(String, usize)>,
}

impl Specimen {
    /// The program of a seed. With `saves`, it executes `SAVEALL` at least once.
    pub fn generate(seed: u64, saves: bool) -> Self {
        let mut random = Rng::with_seed(seed);
        let should_fail = random.bool();
        loop {
            let program =
                compose::compose(random.fork(), if should_fail { 0.06 } else { 0.01 }, saves);
            let specimen = Self::repaired(program, should_fail);
            if let Some(specimen) = specimen.filter(|specimen| !saves || !specimen.saves.is_empty())
            {
                return specimen;
            }
        }
    }

    /// Removes the statements that go wrong, unless there are too many. If the program `should_fail`,
    /// the last error is kept, provided that a good part of the run comes before it.
    fn repaired(mut program: Program, should_fail: bool) -> Option<Self> {
        let mut failing = None;
        for _ in 0..60 {
            let outcome =
                evaluate(&program).expect("composing and removing keep a program well-formed");
            let Some((statement, fault)) = outcome.fault else {
                let failing =
                    failing.filter(|(_, early): &(_, Outcome)| 4 * early.steps >= outcome.steps);
                let (program, outcome) = failing.unwrap_or((program, outcome));
                return Self::new(program, outcome);
            };
            if should_fail && fault == Fault::Error {
                failing = Some((program.clone(), outcome));
            }
            program.remove(statement);
        }
        None
    }

    fn new(program: Program, outcome: Outcome) -> Option<Self> {
        let mut listing = print(&program);
        let error = match outcome.fault {
            None => None,
            Some((statement, Fault::Error)) => Some(listing.places.remove(&statement)?),
            Some((_, Fault::Unsuitable)) => return None,
        };
        Some(Self {
            program,
            text: listing.text,
            output: outcome.output,
            saves: outcome.saves,
            error,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_seed_fixes_its_program() {
        assert_eq!(Specimen::generate(7, false).text, Specimen::generate(7, false).text);
        assert_ne!(Specimen::generate(7, false).text, Specimen::generate(8, false).text);
    }

    #[test]
    fn programs_print_cover_the_language_and_sometimes_fail() {
        let specimens: Vec<_> = (0..100).map(|seed| Specimen::generate(seed, false)).collect();
        let count = |holds: &dyn Fn(&Specimen) -> bool| {
            specimens.iter().filter(|specimen| holds(specimen)).count()
        };
        assert!((8..=35).contains(&count(&|specimen| specimen.error.is_some())));
        assert!(count(&|specimen| specimen.output.len() > 50) >= 85);
        for words in [
            "APPLY(",
            "RECURSIVE",
            "PERMANENT",
            "OVERLAY 'TWIN'",
            "MOVE(",
            "STACK[",
            ".SDS.",
            ".E.",
            "GO TO V",
        ] {
            assert!(
                count(&|specimen| specimen.text.contains(words)) >= 5,
                "few programs have {words}"
            );
        }
    }
}
