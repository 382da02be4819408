//! Data files and emit lines.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use crate::abi::FileProperty;
use crate::error::Error;
use crate::files::Access;
use crate::format::numeral::Numeral;
use crate::format::{Sink, constant, shown};
use crate::memory::{Memory, Reference, Text};
use crate::system::System;
use crate::unit::{Piece, Template};
use crate::wide;

pub fn file_status(system: &mut System, name: Text, property: i64) -> Result<bool, Error> {
    let name = system.memory.bytes(name);
    match [FileProperty::End, FileProperty::Known, FileProperty::Overlay][property as usize] {
        FileProperty::End => system
            .catalog
            .found_end(name)
            .or_else(|unknown| if system.is_overlay(name) { Ok(false) } else { Err(unknown) }),
        FileProperty::Known => Ok(system.catalog.contains(name) || system.is_overlay(name)),
        FileProperty::Overlay => Ok(system.is_overlay(name)),
    }
}

pub fn request(
    system: &mut System,
    name: Reference,
    path: Reference,
    mode: Reference,
    lenient: i64,
) -> Result<bool, Error> {
    let outcome = open_requested(system, name, path, mode);
    system.leniently(lenient, outcome)
}

fn open_requested(
    system: &mut System,
    name: Reference,
    path: Reference,
    mode: Reference,
) -> Result<(), Error> {
    let string = |item| system.memory.string(item).map(|text| system.memory.bytes(text));
    let (name, path) = (string(name)?, Path::new(OsStr::from_bytes(string(path)?)));
    let access = match (!mode.is_null()).then(|| string(mode)).transpose()? {
        None | Some(b"r" | b"R") => Access::Read,
        Some(b"w" | b"W") => Access::Write,
        Some(b"a" | b"A") => Access::Append,
        Some(other) => {
            return Err(Error::new(format!("REQUEST has no mode {}", shown(other)))
                .hint("give 'w' to write the file anew, 'a' to add to it, or no mode to read it"));
        }
    };
    refuse_overlay(system, name)?;
    system.catalog.request(name, path, access)
}

pub fn rewind(system: &mut System, name: Text) -> Result<(), Error> {
    let name = system.memory.bytes(name);
    refuse_overlay(system, name)?;
    system.catalog.rewind(name)
}

pub fn append_file(system: &mut System, from: Text, to: Text) -> Result<(), Error> {
    let (from, to) = (system.memory.bytes(from), system.memory.bytes(to));
    refuse_overlay(system, from)?;
    refuse_overlay(system, to)?;
    system.catalog.append(from, to)
}

pub fn emit(system: &mut System) -> Result<(), Error> {
    let (line, target) = (system.emit_line(), system.emit_target());
    if !system.catalog.contains(&target) {
        refuse_overlay(system, &target)?;
    }
    let file = system.catalog.output_named(&target)?;
    file.emit(&line.place, |file| write_line(file, &line.template, &system.memory))
}

fn write_line(sink: &mut impl Sink, template: &Template, memory: &Memory) -> Result<(), Error> {
    let mut words = memory.transfer().iter().copied();
    let mut word = || words.next().expect("the transfer area holds an emit line's values");
    for piece in &template.pieces {
        match piece {
            Piece::Text(text) => sink.write(text),
            Piece::Signed => sink.write(Numeral::signed(word() as i64).bytes()),
            Piece::Unsigned => sink.write(Numeral::unsigned(word()).bytes()),
            Piece::Real => constant::real(sink, f64::from_bits(word())),
            Piece::Wide => {
                let number = Text::from_words([word(), 0, 0]).owner;
                sink.write(wide::to_decimal(memory.words(number)).as_bytes())
            }
            Piece::Quoted => {
                constant::string(sink, memory.bytes(Text::from_words([word(), word(), word()])))
            }
            Piece::Bare => sink.write(memory.bytes(Text::from_words([word(), word(), word()]))),
        }?;
    }
    sink.write(b"\n")
}

pub(super) fn refuse_overlay(system: &System, name: &[u8]) -> Result<(), Error> {
    if system.is_overlay(name) {
        let name = shown(&name.to_ascii_uppercase());
        return Err(Error::new(format!("{name} is an overlay, not a file of data")));
    }
    Ok(())
}
