//! `check` and `dump`, and the compiling ahead of time that `build` shares.

use std::path::PathBuf;
use std::sync::Arc;

use little_runtime::compilation::Request;
use little_runtime::diagnostic::{Diagnostic, Severity};
use little_runtime::system::{Options, System};
use little_runtime::unit::{FIRST_ENTRY, FIRST_LABEL, Unit, UnitId};

use super::session::Session;
use super::{Failure, SUCCESS, Status, files, messages};
use crate::driver::Driver;

/// The stages that need no names, and so can show any unit.
const SYNTAX_STAGES: [&str; 2] = ["tokens", "ast"];

pub fn files(session: &Session, paths: &[PathBuf]) -> Status {
    let mut system = session.system(session.driver(), Options::default())?;
    system.set_source(files::read_sources(paths)?);
    compile_ahead(session, &mut system)?;
    Ok(SUCCESS)
}

/// Compiles the units up to the first with a `PROG`, which it gives. It only parses the later
/// ones, which may use names that running makes.
pub fn compile_ahead(session: &Session, system: &mut System) -> Result<Vec<Arc<Unit>>, Failure> {
    let units = compile_first_program(system)?;
    parse_rest(system, &mut session.driver())?;
    Ok(units)
}

pub fn dump(session: &Session, stage: &str, paths: &[PathBuf]) -> Status {
    let mut showing = session.driver();
    let listing = showing.dump_stage(stage).map_err(Diagnostic::error)?;
    let start = |driver| -> Result<System, Failure> {
        let mut system = session.system(driver, Options::default())?;
        system.set_source(files::read_sources(paths)?);
        Ok(system)
    };
    let outcome = if SYNTAX_STAGES.contains(&stage) {
        parse_rest(&start(session.driver())?, &mut showing)
    } else {
        compile_all_that_can_be(session, &mut start(showing)?)
    };
    messages::print(&listing.lock().expect("no stage has panicked"))?;
    outcome.map(|()| SUCCESS)
}

fn compile_all_that_can_be(session: &Session, system: &mut System) -> Result<(), Failure> {
    compile_ahead(session, system)?;
    loop {
        match system.compile_next() {
            Ok(Some(_)) => {}
            Ok(None) => return Ok(()),
            Err(errors) => {
                for error in errors {
                    let warning = Diagnostic { severity: Severity::Warning, ..error };
                    let hint =
                        "the listing stops here, as this unit may need names that running makes";
                    session.messages.report(&warning.hint(hint));
                }
                return Ok(());
            }
        }
    }
}

fn compile_first_program(system: &mut System) -> Result<Vec<Arc<Unit>>, Failure> {
    let mut units = Vec::new();
    while let Some(unit) = system.compile_next()? {
        let has_program = unit.interface.main.is_some();
        units.push(unit);
        if has_program {
            break;
        }
    }
    Ok(units)
}

/// Parses the units that are left in the code source, and leaves them there.
fn parse_rest(system: &System, driver: &mut Driver) -> Result<(), Failure> {
    let Some((text, first, includes)) = system.remaining_source() else { return Ok(()) };
    let mut next = Some(first);
    while let Some(start) = next {
        next = driver.parse_only(Request {
            text,
            start,
            whole: false,
            includes,
            symbols: system.symbols(),
            id: UnitId(0),
            first_label: FIRST_LABEL,
            first_entry: FIRST_ENTRY,
        })?;
    }
    Ok(())
}
