//! Overlays and images, and the statements of the catalog that take overlays too.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use crate::abi::ArgumentKind;
use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::files::describe;
use crate::machine::{FileContents, Suspended, reinterpret};
use crate::memory::{Reference, Text, View};
use crate::overlay::{OverlayId, name_of, shown};
use crate::system::{Argument, Next, System};
use crate::unit::ValueType;

pub fn drop_file(system: &mut System, name: Text) -> Result<(), Error> {
    let name = system.memory.bytes(name);
    match replaceable_overlay(system, name, "DROP")? {
        Some(overlay) => system.drop_overlay(overlay),
        None => system.catalog.remove(name)?,
    }
    Ok(())
}

pub fn copy_file(system: &mut System, from: Text, to: Text) -> Result<(), Error> {
    let (from, to) = (name_of(system.memory.bytes(from)), name_of(system.memory.bytes(to)));
    let original = system.overlays.find(&from);
    if original.is_some() && from == to {
        return Ok(());
    }
    let replaced = replaceable_overlay(system, &to, "COPY onto")?;
    let Some(original) = original else {
        system.catalog.copy(&from, &to)?;
        replaced.into_iter().for_each(|overlay| system.drop_overlay(overlay));
        return Ok(());
    };
    if matches!(&*to, b"" | b"INPUT" | b"OUTPUT" | b"ERROR") {
        return Err(Error::new(format!("an overlay cannot be named {}", shown(&to))));
    }
    system.copy_overlay(original, to.clone())?;
    system.catalog.remove(&to)
}

/// The overlay of that name, if there is one, which must not be executing.
fn replaceable_overlay(
    system: &System,
    name: &[u8],
    action: &str,
) -> Result<Option<OverlayId>, Error> {
    let overlay = system.overlays.find(name);
    if overlay == Some(system.executing) {
        return Err(Error::new(format!("cannot {action} {}, which is executing", shown(name))));
    }
    Ok(overlay)
}

pub fn catalog(system: &mut System) -> Result<Reference, Error> {
    let overlays = system.overlays.sorted().into_iter().map(|id| &*system.overlays[id].name);
    let mut names: Vec<_> = overlays.chain(system.catalog.names()).map(<[u8]>::to_vec).collect();
    names.sort_unstable();
    names.dedup();
    system.new_string_list(&names)
}

pub fn this_overlay(system: &mut System) -> Result<Reference, Error> {
    system.new_string(&system.overlays[system.executing].name.clone())
}

pub fn caller(system: &mut System) -> Result<Reference, Error> {
    let caller = system.overlays[system.executing].caller.clone();
    caller.map_or(Ok(Reference::NULL), |name| system.new_string(&name))
}

#[inline]
fn target(system: &mut System, name: Text) -> Result<OverlayId, Error> {
    let name = system.memory.bytes(name);
    system.overlays.find_target(system.executing, name).ok_or_else(|| system.no_overlay(name))
}

#[inline]
pub fn overlay(system: &mut System, name: Text, parameter: Reference) -> Result<Suspended, Error> {
    let target = target(system, name)?;
    let suspended = system.suspend()?;
    system.pass_control_with(target, parameter)?;
    Ok(suspended)
}

pub fn argument_word(system: &mut System, value: i64, kind: i64) {
    let kinds = [ArgumentKind::Signed, ArgumentKind::Unsigned, ArgumentKind::Real];
    system.overcall_arguments.push(match kinds[kind as usize] {
        ArgumentKind::Signed => Argument::Signed(value),
        ArgumentKind::Unsigned => Argument::Unsigned(value as u64),
        ArgumentKind::Real => Argument::Real(f64::from_bits(value as u64)),
    });
}

pub fn argument_wide(system: &mut System, wide: Reference) {
    system.overcall_arguments.push(Argument::Wide(system.memory.words(wide).to_vec()));
}

pub fn argument_text(system: &mut System, text: Text, constant: i64) {
    let bytes = system.memory.bytes(text).to_vec();
    system.overcall_arguments.push(Argument::Text { bytes, constant: constant != 0 });
}

pub fn argument_pointer(system: &mut System, item: Reference) {
    system.overcall_arguments.push(Argument::Pointer { held: system.held.len() });
    system.held.push(item);
}

pub fn argument_array(system: &mut System, array: View, length: i64, element: i64) {
    let (length, element) = (length as usize, ValueType::from_code(element as u64));
    let bytes = system.memory.bytes_mut(array.text(length * element.bytes() as usize));
    let argument = if let ValueType::Pointer(_) = element {
        let first = system.held.len();
        system.held.extend_from_slice(reinterpret(bytes));
        Argument::Pointers { held: first..first + length, element }
    } else {
        Argument::Array { bytes: bytes.to_vec(), length, element }
    };
    system.overcall_arguments.push(argument);
}

pub fn overcall(system: &mut System, name: Text, procedure: Text) -> Result<Suspended, Error> {
    let target = target(system, name)?;
    let procedure = system.memory.bytes(procedure).to_vec();
    let suspended = system.suspend()?;
    system.overcall(target, &procedure)?;
    Ok(suspended)
}

fn path_of(system: &System, text: Text) -> PathBuf {
    OsStr::from_bytes(system.memory.bytes(text)).into()
}

pub fn save(
    system: &mut System,
    path: Reference,
    overlay: Reference,
    lenient: i64,
) -> Result<Suspended, Error> {
    let suspended = system.suspend()?;
    let outcome = save_idle(system, path, overlay);
    system.memory.context_mut().transfer[0] = system.leniently(lenient, outcome)?.into();
    Ok(suspended)
}

fn save_idle(system: &mut System, path: Reference, overlay: Reference) -> Result<(), Error> {
    let path = path_of(system, system.memory.string(path)?);
    let overlay = system.find_overlay(system.memory.bytes(system.memory.string(overlay)?))?;
    system.write_image(&path, Some(overlay))
}

pub fn save_all(system: &mut System, path: Text) -> Result<Error, Error> {
    let path = path_of(system, path);
    let Suspended = system.suspend()?;
    system.write_image(&path, None)?;
    Ok(Error::exit(0))
}

pub fn resume_all(system: &mut System, path: Text) -> Result<Suspended, Error> {
    let path = path_of(system, path);
    let failure = format!("cannot resume {}", path.display());
    system.catalog.flush()?;
    let image = FileContents::open(&path)
        .map_err(|error| Error::new(format!("{failure}: {}", describe(&error))))?;
    let at = system.locate(Diagnostic::error(failure), 0);
    system.next = Some(Next::Resume(image, Box::new(at)));
    Ok(Suspended)
}
