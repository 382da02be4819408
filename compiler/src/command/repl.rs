//! `repl`.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;

use little_runtime::diagnostic::Diagnostic;
use little_runtime::system::Options;

use super::arguments::{Operands, Running};
use super::session::Session;
use super::{Status, files};
use crate::repl::{Lines, Repl};

pub fn converse(
    session: &Session,
    Operands { files: mut images, bindings }: Operands,
    Running { save, arguments }: Running,
) -> Status {
    let image = images.pop();
    if !images.is_empty() {
        let hint = "at the prompt, `.=include 'FILE'` reads a source file";
        return Err(Diagnostic::error("`repl` takes at most one image").hint(hint).into());
    }
    if let Some(save) = &save {
        files::check_output(save, bindings.iter().map(|(_, path)| path))?;
    }
    let lines = Lines::open(!bindings.iter().any(|(name, _)| name.eq_ignore_ascii_case(b"INPUT")))?;
    let arguments = arguments.into_iter().map(OsString::into_vec).collect();
    let options = Options { arguments, bindings, save, ..Options::default() };
    let mut system = session.system(session.driver(), options)?;
    if let Some(image) = &image {
        files::load_image(&mut system, image, &files::open_image(image)?)?;
    }
    let had_program = system.become_idle();
    if lines.is_terminal() {
        eprintln!("little {}; `:help` tells more", env!("CARGO_PKG_VERSION"));
        if had_program {
            let warning =
                Diagnostic::warning("the image's main program is left out of this session");
            session.messages.report(&warning.hint("`little resume` runs it"));
        }
    }
    let report = &|diagnostic: &Diagnostic| session.messages.report(diagnostic);
    let outcome =
        Repl { system: &mut system, driver: session.driver(), lines, image, report }.run();
    Ok(system.finish(outcome))
}
