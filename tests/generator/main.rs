//! The `little-generate` command.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, Parser};
use little_tests::generator::{Mode, Specimen, compare, shrink};
use rayon::prelude::*;

/// Makes random LITTLE programs, and checks a `little` command against its own evaluator.
#[derive(Parser)]
enum Command {
    /// Prints the program of a seed, with what it must do in comments at its end.
    Print {
        seed: u64,
        #[command(flatten)]
        family: Family,
    },
    /// Runs the programs of many seeds, and lists those that go wrong.
    Compare {
        #[command(flatten)]
        subject: Subject,
        /// The first seed.
        #[arg(long, default_value_t = 0)]
        from: u64,
        /// How many seeds.
        #[arg(long, default_value_t = 1000)]
        count: u64,
    },
    /// Reduces the program of a seed that goes wrong, and prints what is left.
    Shrink {
        #[command(flatten)]
        subject: Subject,
        seed: u64,
    },
}

#[derive(Args)]
struct Family {
    /// Programs execute SAVEALL here and there, and are resumed at the other level.
    #[arg(long)]
    saves: bool,
}

#[derive(Args)]
struct Subject {
    /// The path of the command under test.
    #[arg(value_parser = |path: &str| Path::new(path).canonicalize())]
    little: PathBuf,
    #[arg(long, value_delimiter = ',', default_value = "O0,O2,stress")]
    modes: Vec<Mode>,
    #[command(flatten)]
    family: Family,
}

fn main() -> ExitCode {
    let result = match Command::parse() {
        Command::Print { seed, family } => {
            show(&Specimen::generate(seed, family.saves)).map(|()| true)
        }
        Command::Compare { subject, from, count } => compare_seeds(&subject, from, count),
        Command::Shrink { subject, seed } => shrink_seed(&subject, seed),
    };
    match result {
        Ok(succeeded) => ExitCode::from(u8::from(!succeeded)),
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

fn show(specimen: &Specimen) -> io::Result<()> {
    let mut out = io::stdout().lock();
    write!(out, "{}", specimen.text)?;
    for line in specimen.output.split_inclusive(|&byte| byte == b'\n') {
        writeln!(out, "$ prints: {}", line.strip_suffix(b"\n").unwrap_or(line).escape_ascii())?;
    }
    specimen.error.iter().try_for_each(|(file, line)| writeln!(out, "$ fails at {file}:{line}"))
}

fn compare_seeds(subject: &Subject, from: u64, count: u64) -> io::Result<bool> {
    let failures = (from..from.saturating_add(count)).into_par_iter().map(|seed| {
        let specimen = Specimen::generate(seed, subject.family.saves);
        for &mode in &subject.modes {
            if let Some(difference) = compare(&specimen, &subject.little, mode)? {
                let summary: Vec<_> = difference.description.lines().take(3).collect();
                writeln!(io::stdout(), "seed {seed} [{mode:?}]: {}", summary.join(" "))?;
                return Ok(1);
            }
        }
        Ok(0)
    });
    let failed = failures.sum::<io::Result<u64>>()?;
    writeln!(io::stdout(), "{} passed, {failed} failed", count - failed)?;
    Ok(failed == 0)
}

fn shrink_seed(subject: &Subject, seed: u64) -> io::Result<bool> {
    let specimen = Specimen::generate(seed, subject.family.saves);
    for &mode in &subject.modes {
        let Some(first) = compare(&specimen, &subject.little, mode)? else { continue };
        let difference =
            |specimen: &Specimen| compare(specimen, &subject.little, mode).ok().flatten();
        let small = shrink(specimen, |it| {
            difference(it).is_some_and(|found| found.wrong_status == first.wrong_status)
        });
        show(&small)?;
        eprintln!("[{mode:?}] {}", difference(&small).unwrap_or(first).description);
        return Ok(true);
    }
    eprintln!("seed {seed} does not go wrong");
    Ok(false)
}
