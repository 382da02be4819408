//! MIR → optimised MIR.

use little_runtime::compilation::Environment;

use crate::mir::{Operation, Program, dead};

#[expect(dead_code)]
pub struct Surroundings<'a> {
    pub environment: &'a dyn Environment,
    /// Whether variables must be right after a run-time error.
    pub survives_errors: bool,
    /// Whether a debugger should see every call.
    pub keeps_calls: bool,
}

pub struct Pass {
    pub name: &'static str,
    pub run: fn(&mut Program, &Surroundings),
}

pub const PASSES: &[Pass] = &[Pass {
    name: "dead-code",
    run: |program, _| {
        program
            .map_functions(|function, _, _| dead::remove_unneeded(function, Operation::has_effect));
    },
}];

/// For each procedure that later units may call, what their optimiser needs to know of it.
pub fn summaries(_: &Program) -> Vec<Option<Vec<u8>>> {
    Vec::new()
}
