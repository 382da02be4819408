//! Writes the command's man pages and shell completions below a folder such as `/usr/share`.

use std::path::PathBuf;
use std::{env, fs, io};

use clap_complete::Shell;

/// Where each shell looks for completions.
const COMPLETIONS: [(Shell, &str); 3] = [
    (Shell::Bash, "bash-completion/completions"),
    (Shell::Fish, "fish/vendor_completions.d"),
    (Shell::Zsh, "zsh/site-functions"),
];

fn main() -> io::Result<()> {
    let share = env::args_os().nth(1).ok_or_else(|| io::Error::other("usage: manuals FOLDER"))?;
    let folder = |name: &str| -> io::Result<PathBuf> {
        let folder = PathBuf::from(&share).join(name);
        fs::create_dir_all(&folder).map(|()| folder)
    };
    let pages = folder("man/man1")?;
    clap_mangen::generate_to(little::command::definition(), &pages)?;
    for page in fs::read_dir(pages)? {
        let page = page?.path();
        fs::write(&page, with_sections(&fs::read_to_string(&page)?))?;
    }
    for (shell, place) in COMPLETIONS {
        let mut command = little::command::definition();
        clap_complete::generate_to(shell, &mut command, "little", folder(place)?)?;
    }
    Ok(())
}

/// What follows the options in `--help` comes as one section. This gives each of its headings a
/// section, whose lines stay as they are.
fn with_sections(page: &str) -> String {
    let Some((options, extra)) = page.split_once(".SH EXTRA\n") else { return page.into() };
    let lines = extra.lines().map(|line| match line.strip_suffix(':') {
        Some(heading) if !line.starts_with(' ') => format!(".SH {}\n.nf\n", heading.to_uppercase()),
        _ => format!("{}\n", line.trim_start()),
    });
    std::iter::once(options.into()).chain(lines).collect()
}
