//! `build`. A program that may compile as it runs becomes a copy of this command with its image
//! attached. Any other is linked with the runtime alone.

use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use little_runtime::compilation::Compiler;
use little_runtime::image;
use little_runtime::system::{Options, System};

use super::files::{self, cannot};
use super::session::Session;
use super::{Failure, SUCCESS, Status, attached, check, link, object};

pub fn executable(session: &Session, inputs: &[PathBuf], output: &Path) -> Status {
    files::check_output(output, inputs)?;
    let mut system = session.system(session.driver(), Options::default())?;
    let included = load(session, &mut system, inputs)?;
    files::check_output(output, included)?;

    let image = system.image();
    let contents = session.timed("link", || {
        if system.needs_compiler() {
            return attached::copy_of_command(&session.compiling, &image);
        }
        let (image, units) = image::split(&image)?;
        let debug = session.compiling.debug;
        link::executable(&object::program(image, &units, debug)?, session.embedded.runtime, debug)
    })?;
    write_executable(output, &contents).map_err(|error| cannot("write", output, &error))?;
    Ok(SUCCESS)
}

/// Brings the system to the state in which the executable starts. Gives the included files.
fn load(
    session: &Session,
    system: &mut System,
    inputs: &[PathBuf],
) -> Result<Vec<String>, Failure> {
    let mut sources = Vec::new();
    for input in inputs {
        let bytes = files::read(input)?;
        if inputs.len() == 1 && files::is_image(&bytes) {
            files::load_image(system, input, &bytes)?;
            return Ok(Vec::new());
        }
        sources.push(files::source_text(input, bytes)?);
    }
    system.set_source(sources);
    let units = check::compile_ahead(session, system)?;
    let mut later = Default::default();
    if let Some((text, ..)) = system.remaining_source() {
        session.driver().gather_includes(text, &mut later);
    }
    let included =
        units.iter().flat_map(|unit| unit.recipe.includes.values()).chain(later.values());
    Ok(included.map(|text| text.name.clone()).collect())
}

fn write_executable(path: &Path, contents: &[u8]) -> io::Result<()> {
    image::replace_file(path, |file| file.write_all(contents))?;
    let written = fs::metadata(path)?;
    if written.is_file() {
        // Whoever may read it may run it.
        let mode = written.permissions().mode();
        fs::set_permissions(path, Permissions::from_mode(mode | (mode & 0o444) >> 2))?;
    }
    Ok(())
}
