//! `run`, `resume` and `compile`, and the ways of running that have no command word.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

use little_runtime::diagnostic::Diagnostic;
use little_runtime::image::Lock;
use little_runtime::system::{Options, System};

use super::arguments::{Operands, Running};
use super::files::{self, cannot};
use super::session::Session;
use super::{SUCCESS, Status, attached};

/// `little FILE ARG…`, which is what a `#!` line makes.
pub fn script(session: &Session, mut words: Vec<OsString>) -> Status {
    let file = PathBuf::from(words.remove(0));
    if words.first().is_some_and(|word| word == "--") {
        words.remove(0);
    }
    let is_word = file.as_os_str().as_bytes().iter().all(u8::is_ascii_alphabetic);
    if is_word && !file.exists() {
        let message = format!("there is no command or file named `{}`", file.display());
        let hint = "`little --help` lists the commands; a command goes before its options";
        return Err(Diagnostic::error(message).hint(hint).into());
    }
    let operands = Operands { files: vec![file], bindings: Vec::new() };
    program(session, None, operands, Running { save: None, arguments: words })
}

/// `run`, or `resume` if there is an image.
pub fn program(
    session: &Session,
    image: Option<&Path>,
    Operands { files, bindings }: Operands,
    Running { save, arguments }: Running,
) -> Status {
    if image.is_none() && files.is_empty() {
        let hint = "NAME=PATH binds a name; write ./ before a file whose name holds =";
        return Err(Diagnostic::error("there is no source file to run").hint(hint).into());
    }
    let sources = files::read_sources(&files)?;
    if let Some(save) = &save {
        files::check_output(save, files.iter().chain(bindings.iter().map(|(_, path)| path)))?;
    }
    let arguments = arguments.into_iter().map(OsString::into_vec).collect();
    let options = Options { arguments, bindings, save, ..Options::default() };
    let mut system = session.system(session.driver(), options)?;
    if let Some(image) = image {
        files::load_image(&mut system, image, &files::open_image(image)?)?;
    }
    if !sources.is_empty() {
        system.set_source(sources);
    }
    Ok(execute(system))
}

/// What a copy of the command does that has an image attached.
pub fn attached(session: &Session) -> Status {
    let arguments = std::env::args_os().skip(1).map(OsString::into_vec).collect();
    let mut system =
        session.system(session.driver(), Options { arguments, ..Options::default() })?;
    attached::load(&mut system)?;
    Ok(execute(system))
}

pub fn compile_into(
    session: &Session,
    paths: &[PathBuf],
    image: &Path,
    overlay: Option<&OsStr>,
) -> Status {
    let sources = files::read_sources(paths)?;
    files::check_output(image, paths)?;
    let _turn = Lock::acquire(image).map_err(|error| cannot("write", image, &error))?;
    let mut system = session.system(session.driver(), Options::default())?;
    if image.exists() {
        files::load_image(&mut system, image, &files::open_image(image)?)?;
    }
    let overlay = overlay.map(OsStr::as_bytes);
    if let Some(name) = overlay {
        system.check_overlay_name(name)?;
    }
    system.compile_into(sources, overlay)?;
    system.save(image)?;
    Ok(SUCCESS)
}

fn execute(mut system: System) -> u8 {
    let outcome = system.run();
    let status = system.finish(outcome);
    // The process is about to end, which frees everything sooner.
    std::mem::forget(system);
    status
}
