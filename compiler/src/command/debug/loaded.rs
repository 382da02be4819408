//! Tells `gdb` and `perf` of code that is in no file, as the runtime loads it.

use std::fs::{self, File};
use std::io::Write;
use std::path::PathBuf;

use little_runtime::DebuggerRegistry;
use little_runtime::diagnostic::Diagnostic;
use little_runtime::system::LoadObserver;
use object::write::{Object, StandardSection};
use object::{BinaryFormat, Endianness};

use super::{Placed, Unwinding};
use crate::backend::target;
use crate::command::elf;
use crate::command::files::cannot;
use crate::command::object::Outcome;

const PERF_MAP_SWITCH: &str = "LITTLE_PERF_MAP";

pub fn observer(debug: bool) -> Result<Option<LoadObserver>, Diagnostic> {
    let mut map = perf_map()?;
    if !debug && map.is_none() {
        return Ok(None);
    }
    let mut registry = DebuggerRegistry::default();
    // A program goes on whether or not it could be described.
    Ok(Some(Box::new(move |unit, code| {
        let placed = Placed { unit, code, offset: 0 };
        if let Some(map) = &mut map {
            let _ = map.write_all(perf_lines(&placed).as_bytes());
        }
        if debug && let Ok(file) = symbol_file(placed) {
            registry.announce(code, file);
        }
    })))
}

/// `perf` looks for the map in `/tmp`, whatever `TMPDIR` says.
fn perf_map() -> Result<Option<File>, Diagnostic> {
    if std::env::var_os(PERF_MAP_SWITCH).is_none_or(|value| value.is_empty() || value == "0") {
        return Ok(None);
    }
    let path = PathBuf::from(format!("/tmp/perf-{}.map", std::process::id()));
    // Anyone may have left something under that name, so it is never opened as it is.
    let _ = fs::remove_file(&path);
    File::create_new(&path).map(Some).map_err(|error| cannot("write", &path, &error))
}

fn perf_lines(placed: &Placed) -> String {
    let start = placed.code.as_ptr().addr();
    let lines = placed.procedures().map(|(_, procedure, code)| {
        format!("{:x} {:x} {}\n", start + code.offset as usize, code.bytes, procedure.name)
    });
    lines.collect()
}

/// An object file whose text has the address of the loaded code.
fn symbol_file(placed: Placed) -> Outcome<Vec<u8>> {
    let code = placed.code;
    let mut object = Object::new(BinaryFormat::Elf, target::ARCHITECTURE, Endianness::Little);
    let text = object.section_id(StandardSection::Text);
    object.set_section_data(text, code, 1);
    super::add_symbols(&mut object, text, &placed);
    super::add_dwarf(&mut object, text, &[placed], Unwinding::ForDebuggers)?;
    let mut file = object.write()?;
    elf::place_text(&mut file, code.as_ptr().addr()).ok_or("the object has no text")?;
    Ok(file)
}
