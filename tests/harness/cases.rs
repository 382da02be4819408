//! Runs every case under `tests/cases`, each run in an empty folder of its own.
//!
//! A case is `NAME.ltl` or `NAME.sh`, with its exact standard output in `NAME.out` (no such file: no
//! output) and its standard input in `NAME.in`. Comment lines in it may add:
//!
//! ```text
//! status: 3        the exit status (default 0)
//! line: 12         standard error must mention NAME.ltl:12
//! stderr: text     standard error must hold this text, in any letter case
//! ```
//!
//! A `.ltl` case runs in each of the [`MODES`]. A `.sh` case runs once, under `sh -eu`, with the
//! command in `$LITTLE` and the project's folder in `$ROOT`.

use std::fs;
use std::path::Path;
use std::process::ExitCode;

use libtest_mimic::{Arguments, Failed, Trial};
use little_tests::{process, project};

const MODES: &[(&str, &str)] = &[
    ("O0", r#""$LITTLE" run -O0 "$CASE""#),
    ("O2", r#""$LITTLE" run -O2 "$CASE""#),
    ("build", r#""$LITTLE" build "$CASE" -o case.exe </dev/null && ./case.exe"#),
    ("stress", r#"LITTLE_GC=stress "$LITTLE" run "$CASE""#),
];
const SCRIPT_MODES: &[(&str, &str)] = &[("sh", r#"sh -eu "$CASE""#)];

fn main() -> ExitCode {
    let folder = project::root().join("tests/cases");
    let mut trials = Vec::new();
    for case in project::files_below(&folder, &["ltl", "sh"]) {
        let name = case.strip_prefix(&folder).unwrap_or(&case).with_extension("");
        let is_script = case.extension().is_some_and(|extension| extension == "sh");
        for (mode, script) in if is_script { SCRIPT_MODES } else { MODES } {
            let case = case.clone();
            trials.push(Trial::test(format!("{}::{mode}", name.display()), move || {
                run(&case, script)
            }));
        }
    }
    assert!(!trials.is_empty(), "{} holds no cases", folder.display());
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn run(case: &Path, script: &str) -> Result<(), Failed> {
    let name = case.file_name().unwrap_or_default().to_string_lossy();
    let beside = |extension| fs::read(case.with_extension(extension)).unwrap_or_default();
    let source = fs::read(case)?;
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join(&*name), &source)?;

    let mut command = process::command("sh", folder.path());
    command.args(["-c", script]).env("LITTLE", env!("CARGO_BIN_EXE_little"));
    command.env("CASE", &*name).env("ROOT", project::root());
    let finished = process::finish(&mut command, &beside("in"))?;

    let text = String::from_utf8_lossy(&source);
    finished.expect(wanted(&text, "status").next().unwrap_or("0").parse()?, &beside("out"))?;
    for line in wanted(&text, "line") {
        finished.expect_place(&name, line.parse()?)?;
    }
    let errors = finished.errors.to_lowercase();
    match wanted(&text, "stderr").find(|words| !errors.contains(&words.to_lowercase())) {
        Some(words) => Err(format!("standard error lacks {words:?}\n{}", finished.errors).into()),
        None => Ok(()),
    }
}

/// The values of the comment lines `key: value`.
fn wanted<'a>(text: &'a str, key: &'a str) -> impl Iterator<Item = &'a str> {
    text.lines().filter_map(move |line| {
        let comment = line.strip_prefix(['$', '#'])?.strip_prefix(' ')?;
        Some(comment.strip_prefix(key)?.strip_prefix(':')?.trim())
    })
}
