//! Holds the command against the program generator's evaluator.
//!
//! `cargo run --example little-generate -- shrink` reduces the program of a seed that fails here.

use std::path::Path;
use std::process::ExitCode;

use libtest_mimic::{Arguments, Failed, Trial};
use little_tests::generator::{Mode, Specimen, compare};

const SEEDS: u64 = 300;
/// These programs save themselves at random points, and each time are resumed at the other level.
const SAVING_SEEDS: u64 = 60;

fn main() -> ExitCode {
    let plain =
        (0..SEEDS).map(|seed| Trial::test(format!("plain::{seed}"), move || check(seed, false)));
    let saving = (0..SAVING_SEEDS)
        .map(|seed| Trial::test(format!("saves::{seed}"), move || check(seed, true)));
    libtest_mimic::run(&Arguments::from_args(), plain.chain(saving).collect()).exit_code()
}

fn check(seed: u64, saves: bool) -> Result<(), Failed> {
    let specimen = Specimen::generate(seed, saves);
    for mode in [Mode::O0, Mode::O2, Mode::Stress] {
        if let Some(difference) = compare(&specimen, Path::new(env!("CARGO_BIN_EXE_little")), mode)?
        {
            return Err(format!("[{mode:?}] {}", difference.description).into());
        }
    }
    Ok(())
}
