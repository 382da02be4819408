//! MIR → optimised MIR.
//!
//! No pass changes what a program prints, or the statement at which it fails. A failure ends the
//! program, so stores may move across checks, unless the [`Surroundings`] say otherwise.

mod aliasing;
mod arguments;
mod bulk;
mod calls;
mod choices;
mod constants;
mod copying;
mod counters;
mod effects;

mod hoist;
mod induction;
mod inline;
mod localise;
mod promote;
mod ranges;
mod recursion;
mod rotate;
mod simplify;
mod sink;
mod statics;
mod stores;
mod strength;
mod summary;
#[cfg(test)]
mod tests;
mod thread;
mod tidy;
mod unroll;
mod version;

use little_runtime::compilation::Environment;

use crate::mir::{Function, ProcedureId, Program, Tables};
use aliasing::Scope;
pub use summary::summaries;

pub struct Surroundings<'a> {
    pub environment: &'a dyn Environment,
    /// Whether variables must be right after a run-time error.
    pub survives_errors: bool,
    /// Whether a debugger should see every call.
    pub keeps_calls: bool,
}

pub struct Pass {
    pub name: &'static str,
    work: Work,
}

enum Work {
    Unit(fn(&mut Program, &Surroundings)),
    EachFunction(fn(&mut Function, Scope)),
}

use Work::{EachFunction, Unit};

const fn pass(name: &'static str, work: Work) -> Pass {
    Pass { name, work }
}

pub const PASSES: &[Pass] = &[
    pass("prune", Unit(calls::prune)),
    pass("import", Unit(summary::import)),
    pass("statics", Unit(statics::classify)),
    pass("localise", EachFunction(localise::run)),
    pass("effects", Unit(effects::summarise)),
    pass("inline", Unit(inline::run)),
    pass("arguments", Unit(arguments::propagate)),
    pass("constants", EachFunction(constants::run)),
    pass("simplify", EachFunction(simplify::run)),
    pass("statics-again", Unit(statics::classify)),
    pass("localise-again", EachFunction(localise::run)),
    pass("effects-again", Unit(effects::summarise)),
    pass("thread", EachFunction(thread::run)),
    pass("rotate", EachFunction(rotate::run)),
    pass("promote", EachFunction(promote::run)),
    pass("unroll", EachFunction(unroll::run)),
    pass("simplify-again", EachFunction(simplify::run)),
    pass("hoist", EachFunction(hoist::run)),
    pass("ranges", EachFunction(ranges::run)),
    pass("version", EachFunction(version::run)),
    pass("stores", EachFunction(stores::run)),
    pass("choices", EachFunction(choices::run)),
    pass("fill", EachFunction(bulk::fill::run)),
    pass("vectorise", EachFunction(bulk::vector::run)),
    pass("statics-last", Unit(statics::classify)),
    pass("counters", EachFunction(counters::run)),
    pass("strength", EachFunction(strength::run)),
    pass("dispatch", EachFunction(thread::spread_dispatch)),
    pass("sink", EachFunction(sink::run)),
];

impl Pass {
    pub fn run(&self, program: &mut Program, surroundings: &Surroundings) {
        match self.work {
            Unit(work) => work(program, surroundings),
            EachFunction(work) => {
                let survives_errors = surroundings.survives_errors;
                let each = |function: &mut Function, id: ProcedureId, tables: &Tables| {
                    work(function, Scope { tables, id, survives_errors })
                };
                program.map_functions(each);
            }
        }
    }
}
