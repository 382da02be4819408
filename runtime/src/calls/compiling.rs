//! Emitting and compiling.

use std::sync::Arc;

use super::files::refuse_overlay;
use crate::error::Error;
use crate::memory::{Reference, Text};
use crate::overlay::{name_of, shown};
use crate::system::{CodeSource, Occasion, System};

pub fn emit_to(system: &mut System, name: Text) {
    let (name, overlay) = (system.memory.bytes(name), &mut system.overlays[system.executing]);
    if !overlay.emit_target.eq_ignore_ascii_case(name) {
        overlay.emit_target = name_of(name);
    }
}

pub fn fresh_number(system: &mut System) -> u64 {
    system.fresh_numbers = system.fresh_numbers.wrapping_add(1);
    system.fresh_numbers
}

pub fn compile_to(system: &mut System, name: Text) {
    system.overlays[system.executing].compile_target = name_of(system.memory.bytes(name));
}

pub fn compile(system: &mut System, name: Text, lenient: i64) -> Result<bool, Error> {
    let outcome = compile_file(system, name);
    system.leniently(lenient, outcome)
}

fn compile_file(system: &mut System, name: Text) -> Result<(), Error> {
    let overlay = &system.overlays[system.executing];
    let target =
        if overlay.compile_target.is_empty() { &overlay.name } else { &overlay.compile_target };
    let (target, file) = (target.clone(), name_of(system.memory.bytes(name)));
    system.check_target(&target)?;
    let mut source = code_source(system, &file)?;
    (system.compile_unit(&mut source, &target, Occasion::Statement))
        .map_err(|causes| Error::caused_by(format!("cannot COMPILE {}", shown(&file)), causes))?;
    Ok(())
}

pub fn source(system: &mut System, name: Text) -> Result<(), Error> {
    system.source = code_source(system, &name_of(system.memory.bytes(name)))?;
    Ok(())
}

/// All that a file holds. It may include what the present code source may.
fn code_source(system: &mut System, name: &[u8]) -> Result<CodeSource, Error> {
    refuse_overlay(system, name)?;
    let text = system.catalog.source_text(name, |bytes| match &system.compiler {
        Some(compiler) => compiler.decode(bytes),
        None => bytes,
    })?;
    let includes = system.source.includes.clone();
    Ok(CodeSource { includes, ..CodeSource::new(vec![Arc::new(text)], false) })
}

pub fn groups(system: &mut System, overlay: Text) -> Result<Reference, Error> {
    let overlay = system.find_overlay(system.memory.bytes(overlay))?;
    let names: Vec<_> =
        system.overlays[overlay].groups.keys().map(|name| name.to_string()).collect();
    system.new_string_list(&names)
}

pub fn names(system: &mut System, overlay: Text, group: Text) -> Result<Reference, Error> {
    let overlay = &system.overlays[system.find_overlay(system.memory.bytes(overlay))?];
    let name = system.memory.bytes(group);
    let group = overlay.groups.get(&*String::from_utf8_lossy(name).to_ascii_uppercase());
    let group = group.ok_or_else(|| {
        Error::new(format!("the overlay {} has no group {}", shown(&overlay.name), shown(name)))
    })?;
    let names: Vec<_> = group.keys().map(|name| name.to_string()).collect();
    system.new_string_list(&names)
}
