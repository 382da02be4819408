//! The source line of each piece of code. What a macro or a phrase made counts as the line of its
//! use, so that a step is a line of the text that the user is looking at.

use gimli::write::{FileId, LineProgram, LineString};
use little_runtime::source::{SourceMap, SourceText, Span, line_ends};

use super::{ENCODING, Placed};

struct File {
    id: FileId,
    first_line: u32,
    /// In the offsets of the source map.
    start: u32,
    line_ends: Vec<u32>,
}

pub fn program(placed: &Placed, folder: &str, name: &str) -> LineProgram {
    let [folder, name] = [folder, name].map(|text| LineString::String(path(text)));
    let mut program = LineProgram::new(ENCODING, Default::default(), folder, None, name, None);
    let (sources, native) = (&placed.unit.sources, &placed.unit.native);
    let files: Vec<File> =
        sources.texts.iter().map(|(start, text)| File::add(&mut program, *start, text)).collect();

    for (_, _, code) in placed.procedures() {
        program.begin_sequence(Some(placed.address(code.offset)));
        let first = native.lines.partition_point(|&(offset, _)| offset < code.offset);
        let rows = native.lines[first..]
            .iter()
            .take_while(|(offset, _)| offset - code.offset < code.bytes);
        let mut last = None;
        for (index, &(offset, origin)) in rows.enumerate() {
            let at = outermost_use(sources, native.origins[origin as usize].span).start;
            let Some(file) = files[..files.partition_point(|file| file.start <= at)].last() else {
                continue;
            };
            let line = file.first_line + file.line_ends.partition_point(|&end| end < at) as u32;
            // A debugger takes the second row for the end of the prologue, whatever its line.
            if last.replace((file.id, line)) != last || index == 1 {
                let row = program.row();
                row.address_offset = (offset - code.offset).into();
                (row.file, row.line) = (file.id, line.into());
                program.generate_row();
            }
        }
        program.end_sequence(code.bytes.into());
    }
    program
}

impl File {
    fn add(program: &mut LineProgram, start: u32, text: &SourceText) -> Self {
        let name = LineString::String(path(&text.name));
        Self {
            id: program.add_file(name, program.default_directory(), None),
            first_line: text.first_line,
            start,
            line_ends: line_ends(&text.bytes).map(|end| start + end as u32).collect(),
        }
    }
}

fn outermost_use(sources: &SourceMap, mut span: Span) -> Span {
    while let Some(index) = span.expansion.checked_sub(1) {
        span = sources.expansions[index as usize].used_at;
    }
    span
}

/// A name from the catalog can be any string, but one in DWARF is not empty and holds no NUL.
pub fn path(name: &str) -> Vec<u8> {
    if name.is_empty() { "<unnamed>".into() } else { name.replace('\0', "\u{FFFD}").into() }
}
