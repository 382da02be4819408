//! Runs the code samples of `README.md` and of the pages under `docs` and `examples`.
//!
//! The blocks of a page run in order, in one temporary folder that has `docs` and `examples` linked
//! in, with `little` on the `PATH`.
//!
//! - `little` is a whole program, which must end with status 0. If the next block is `output`, it
//!   must print exactly that.
//! - `little,file=NAME`, or any other language with `file=NAME`, is written to that file. It is run
//!   only if it is LITTLE and an `output` block follows.
//! - `console` holds lines `$ command`, each followed by what it prints on both streams. The commands
//!   of a block share one shell, and a line that ends with `\` goes on in the next.
//! - `little,fragment`, `sh` and all others are not run.

use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs, iter};

use libtest_mimic::{Arguments, Failed, Trial};
use little_tests::samples::{Sample, samples};
use little_tests::{process, project};

const LITTLE: &str = env!("CARGO_BIN_EXE_little");
const FOLDERS: [&str; 2] = ["docs", "examples"];

fn main() -> ExitCode {
    let root = project::root();
    let below = FOLDERS.iter().flat_map(|folder| project::files_below(&root.join(folder), &["md"]));
    let mut trials = Vec::new();
    for page in iter::once(root.join("README.md")).filter(|page| page.exists()).chain(below) {
        let name = page.strip_prefix(root).unwrap_or(&page).display().to_string();
        let blocks = samples(&fs::read_to_string(&page).expect("a page is UTF-8 text"));
        if blocks.iter().any(|block| block.language == "console" || is_little(block)) {
            trials.push(Trial::test(name.clone(), move || run_page(&name, &blocks)));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn is_little(block: &Sample) -> bool {
    block.language == "little" && !block.options.iter().any(|option| option == "fragment")
}

fn run_page(name: &str, blocks: &[Sample]) -> Result<(), Failed> {
    let folder = tempfile::tempdir()?;
    for linked in FOLDERS {
        symlink(project::root().join(linked), folder.path().join(linked))?;
    }
    let mut faults = Vec::new();
    for (index, block) in blocks.iter().enumerate() {
        let output = blocks.get(index + 1).filter(|next| next.language == "output");
        if let Err(fault) = run_block(block, output, folder.path()) {
            faults.push(format!("{name}:{}: {}", block.line, fault.message().unwrap_or_default()));
        }
    }
    if faults.is_empty() { Ok(()) } else { Err(faults.join("\n").into()) }
}

fn run_block(block: &Sample, output: Option<&Sample>, folder: &Path) -> Result<(), Failed> {
    if block.language == "console" {
        return run_console(&block.text, folder);
    }
    let file = block.file().unwrap_or("sample.ltl");
    if is_little(block) || block.file().is_some() {
        let path = folder.join(file);
        fs::create_dir_all(path.parent().unwrap_or(folder))?;
        fs::write(path, &block.text)?;
    }
    if is_little(block) && (block.file().is_none() || output.is_some()) {
        let finished = process::finish(process::command(LITTLE, folder).args(["run", file]), b"")?;
        finished.expect(0, output.map_or(&finished.output[..], |output| output.text.as_bytes()))?;
    }
    Ok(())
}

/// Has a shell echo each command before running it, so that its output is the whole transcript.
fn run_console(transcript: &str, folder: &Path) -> Result<(), Failed> {
    let mut commands = Vec::new();
    let mut lines = transcript.lines();
    while let Some(line) = lines.next() {
        let Some(mut command) = line.strip_prefix("$ ").map(str::to_owned) else { continue };
        while command.ends_with('\\') {
            command = format!("{command}\n{}", lines.next().unwrap_or_default());
        }
        commands.push(command);
    }
    // `(exit …)` restores `$?`, which the next command may show.
    let script = r#"exec 2>&1; last_status=0
        for typed_line; do
            printf '$ %s\n' "$typed_line"; (exit $last_status); eval "$typed_line"; last_status=$?
        done"#;
    let inherited = env::var_os("PATH").unwrap_or_default();
    let binaries = Path::new(LITTLE).parent().map(Path::to_owned);
    let path = env::join_paths(binaries.into_iter().chain(env::split_paths(&inherited)))?;
    let mut shell = process::command("sh", folder);
    shell.args(["-c", script, "sh"]).args(commands).env("PATH", path);
    Ok(process::finish(&mut shell, b"")?.expect(0, transcript.as_bytes())?)
}
