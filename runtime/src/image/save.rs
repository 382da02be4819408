//! Writes the system as an image.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use serde_bytes::ByteBuf;

use super::cache::{Cache, CachedUnit};
use super::container::Sections;
use super::format::{self, Sparse};
use super::frames::write_frames;
use super::texts::{TextWriter, write_groups};
use super::{encode, inserted, replace_file};
use crate::error::Error;
use crate::files::describe;
use crate::machine::{WriteBehind, reinterpret};
use crate::overlay::{Main, OverlayId};
use crate::source::{EmittedRange, SourceText, count_line_ends};
use crate::system::{CodeSource, System};
use crate::unit::{Includes, UnitId};

impl System {
    /// Replaces the file by an image. The machine stack has no frames. If there is an `idle`
    /// overlay, the image gives it control and no main program.
    pub(crate) fn write_image(
        &mut self,
        path: &Path,
        idle: Option<OverlayId>,
    ) -> Result<(), Error> {
        self.catalog.flush()?;
        let written = self.with_sections(idle, |sections| {
            replace_file(path, |file| sections.write(&mut WriteBehind(file)))
        });
        written.map_err(|error| {
            Error::new(format!("cannot save the image {}: {}", path.display(), describe(&error)))
        })?;
        self.catalog.mark_saved();
        Ok(())
    }

    /// The whole state, as `SAVEALL` would write it.
    pub fn image(&mut self) -> Vec<u8> {
        self.with_sections(None, |sections| sections.to_bytes())
    }

    fn with_sections<T>(
        &mut self,
        idle: Option<OverlayId>,
        consume: impl FnOnce(Sections) -> T,
    ) -> T {
        // This leaves every reference as the heap's snapshot will have it.
        self.collect();
        let (state, cache) = self.encode_state(idle);
        let files = encode(&self.catalog.snapshot());
        consume(Sections {
            state: &state,
            files: &files,
            heap: self.heap.snapshot(),
            cache: &cache,
        })
    }

    fn encode_state(&mut self, idle: Option<OverlayId>) -> (Vec<u8>, Vec<u8>) {
        let ids = self.overlays.sorted();
        let control = ids.iter().position(|&id| id == idle.unwrap_or(self.executing));
        let overlays: Vec<_> =
            ids.iter().map(|&id| self.write_overlay(id, idle == Some(id))).collect();
        let numbers: BTreeSet<_> = inserted(
            overlays.iter().flat_map(|overlay| &overlay.units).map(|statics| statics.unit),
        );
        let units: Vec<_> = numbers
            .into_iter()
            .map(|number| &self.loader[self.loader.slot(UnitId(number))])
            .collect();

        let (text, offset) = rest_of(&self.source);
        let mut includes = Includes::new();
        if let Some(compiler) = &self.compiler {
            compiler.gather_includes(&text, &mut includes);
        }
        // Those that came with an image go before any that are on disk now.
        includes.extend(self.source.includes.clone());

        let mut writer = TextWriter::default();
        let state = format::State {
            units: units.iter().map(|loaded| writer.recipe(&loaded.unit.recipe)).collect(),
            overlays,
            control: control.expect("the overlay with control has a name") as u32,
            source: format::Source {
                text: writer.texts(&text),
                offset,
                includes: writer.includes(&includes),
            },
            symbols: self.symbols.clone(),
            next_unit: self.next_unit.0,
            fresh_numbers: self.fresh_numbers,
            error_text: self.error_text.clone(),
            definitions: format::Entries {
                text: writer.texts(&self.definitions.text),
                includes: writer.includes(&self.definitions.includes),
            },
            tables: writer.take_tables(),
        };
        let key = self.compiler.as_ref().map(|compiler| compiler.cache_key());
        let code = |code| self.loader.arena.bytes(code);
        let cache = Cache {
            key: key.as_ref().unwrap_or(&self.linked_key),
            units: (units.iter())
                .map(|loaded| CachedUnit::new(&loaded.unit, code(&loaded.code), &mut writer))
                .collect(),
            tables: writer.take_tables(),
        };
        (encode(&state), encode(&cache))
    }

    fn write_overlay(&mut self, id: OverlayId, idle: bool) -> format::Overlay {
        let units =
            self.reachable(id, idle).into_iter().map(|unit| self.write_statics(id, unit)).collect();
        let overlay = &mut self.overlays[id];
        let bytes = |name: &[u8]| ByteBuf::from(name);
        let main = |Main { unit, overcall }: &Main| match overcall {
            None => format::Main::Program { unit: unit.0 },
            Some((index, caller)) => format::Main::Overcall {
                unit: unit.0,
                procedure: self.loader.unit(*unit).interface.procedures[*index as usize]
                    .name
                    .to_string(),
                caller: bytes(caller),
            },
        };
        format::Overlay {
            name: bytes(&overlay.name),
            units,
            groups: write_groups(&overlay.groups),
            pinned: overlay.pinned.iter().map(|unit| unit.0).collect(),
            next_label: overlay.next_label,
            next_entry: overlay.next_entry,
            running: overlay.running.as_ref().filter(|_| !idle).map(main),
            queued: overlay.queued.filter(|_| !idle).map(|unit| unit.0),
            frames: if idle {
                format::Frames::default()
            } else {
                write_frames(overlay, &self.loader)
            },
            waiting: overlay.waiting && !idle,
            caller: overlay.caller.as_deref().map(bytes),
            parameter: overlay.parameter.0,
            stack: format::Stack {
                top: overlay.stack.top,
                mark: overlay.stack.mark,
                words: Sparse::of(reinterpret(overlay.stack.words())),
                pointers: Sparse::of(reinterpret(overlay.stack.pointers())),
            },
            emit_target: bytes(&overlay.emit_target),
            compile_target: bytes(&overlay.compile_target),
        }
    }

    /// The units that an overlay holds, or would hold if it were idle.
    fn reachable(&self, id: OverlayId, idle: bool) -> BTreeSet<UnitId> {
        let overlay = &self.overlays[id];
        let named =
            overlay.groups.values().flat_map(|group| group.values()).map(|symbol| symbol.unit);
        let mut pending: Vec<_> = named.chain(overlay.pinned.iter().copied()).collect();
        if !idle {
            pending.extend(overlay.running.iter().map(|main| main.unit).chain(overlay.queued));
        }
        let mut reached = BTreeSet::new();
        while let Some(unit) = pending.pop() {
            if reached.insert(unit) {
                pending.extend(&self.loader[self.loader.slot(unit)].needs);
            }
        }
        reached
    }

    fn write_statics(&mut self, id: OverlayId, unit: UnitId) -> format::Statics {
        let slot = self.loader.slot(unit);
        let bytes = self.overlays[id].statics.bytes(slot, &self.loader, &mut self.memory);
        let variables = self.loader[slot].variables();
        let variables = variables.map(|(name, range)| (name.to_owned(), Sparse::of(&bytes[range])));
        format::Statics { unit: unit.0, variables: variables.collect() }
    }
}

/// What is left of a code source, from the start of a line, and where on that its next unit starts.
fn rest_of(source: &CodeSource) -> (Vec<Arc<SourceText>>, u64) {
    let Some(next) = source.next else { return (Vec::new(), 0) };
    let Some((first, others)) = source.text[next.text..].split_first() else {
        return (Vec::new(), 0);
    };
    let line_end = memchr::memrchr2(b'\n', b'\r', &first.bytes[..next.offset]);
    let start = line_end.map_or(0, |end| end + 1);
    let shifted = |range: &EmittedRange| EmittedRange {
        start: range.start.saturating_sub(start as u32),
        end: range.end - start as u32,
        by: range.by.clone(),
    };
    let first = SourceText {
        name: first.name.clone(),
        bytes: first.bytes[start..].to_vec(),
        first_line: first.first_line + count_line_ends(&first.bytes[..start]),
        emitted: first
            .emitted
            .iter()
            .filter(|range| range.end as usize > start)
            .map(shifted)
            .collect(),
    };
    let text = std::iter::once(Arc::new(first)).chain(others.iter().cloned()).collect();
    (text, (next.offset - start) as u64)
}
