//! What an image holds, as plain data. It comes from the lasting sections, so it needs no compiler.

use serde::Serialize;

use super::container::{Sections, VERSION};
use super::{cache, decode, entry, format};
use crate::diagnostic::Diagnostic;
use crate::files::{SavedCatalog, SavedFile, SavedMedium};

#[derive(Debug, Serialize)]
pub struct Summary {
    pub version: u32,
    pub bytes: u64,
    pub heap_bytes: u64,
    pub cache_bytes: u64,
    /// The build, level and processor features that the native code is for.
    pub cache_key: Option<String>,
    /// The overlay that has control.
    pub control: String,
    pub symbols: Vec<String>,
    /// How much of the code source is left.
    pub source_bytes: u64,
    pub overlays: Vec<OverlaySummary>,
    pub files: Vec<FileSummary>,
}

#[derive(Debug, Serialize)]
pub struct OverlaySummary {
    pub name: String,
    /// `none`, `ready`, `suspended`, or `waiting` in an `OVERCALL`.
    pub main_program: &'static str,
    pub activations: u64,
    pub units: u64,
    pub static_bytes: u64,
    pub stack_positions: u64,
    pub groups: Vec<GroupSummary>,
}

#[derive(Debug, Serialize)]
pub struct GroupSummary {
    pub name: String,
    pub names: Vec<NameSummary>,
}

#[derive(Debug, Serialize)]
pub struct NameSummary {
    pub name: String,
    /// `variable` or `procedure`.
    pub kind: &'static str,
}

#[derive(Debug, Serialize)]
pub struct FileSummary {
    pub name: String,
    /// `private`, `read`, `written`, or `bound` by a `NAME=PATH` that was not used.
    pub kind: &'static str,
    pub path: Option<String>,
    pub bytes: Option<u64>,
    /// Where reading goes on.
    pub position: Option<u64>,
}

/// If the image is refused, the message can follow its name and a colon.
pub fn inspect(image: &[u8]) -> Result<Summary, Diagnostic> {
    let sections = Sections::parse(image)?;
    let (state, catalog): (format::State, SavedCatalog) =
        (decode(sections.state)?, decode(sections.files)?);
    let mut source_bytes = 0;
    for &text in &state.source.text {
        source_bytes += entry(&state.tables.texts, text)?.bytes.len() as u64;
    }
    Ok(Summary {
        version: VERSION,
        bytes: image.len() as u64,
        heap_bytes: sections.heap.len() as u64,
        cache_bytes: sections.cache.len() as u64,
        cache_key: cache::key(sections.cache).map(str::to_owned),
        control: text(&entry(&state.overlays, state.control)?.name),
        source_bytes: source_bytes.saturating_sub(state.source.offset),
        overlays: state.overlays.iter().map(overlay).collect(),
        files: catalog.files.iter().map(file).collect(),
        symbols: state.symbols,
    })
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

fn overlay(overlay: &format::Overlay) -> OverlaySummary {
    let name = |(name, _, target): &(String, u64, String)| NameSummary {
        name: name.clone(),
        kind: if target.contains(['.', ':']) { "variable" } else { "procedure" },
    };
    let group = |group: &format::Group| GroupSummary {
        name: group.name.clone(),
        names: group.names.iter().map(name).collect(),
    };
    let variables = overlay.units.iter().flat_map(|statics| &statics.variables);
    OverlaySummary {
        name: text(&overlay.name),
        main_program: match (&overlay.running, overlay.queued) {
            (Some(_), _) if overlay.waiting => "waiting",
            (Some(_), _) => "suspended",
            (None, Some(_)) => "ready",
            (None, None) => "none",
        },
        activations: overlay.frames.list.len() as u64,
        units: overlay.units.len() as u64,
        static_bytes: variables.map(|(_, value)| value.length).fold(0, u64::saturating_add),
        stack_positions: overlay.stack.words.length / 8,
        groups: overlay.groups.iter().map(group).collect(),
    }
}

fn file(file: &SavedFile) -> FileSummary {
    let (kind, path, bytes, position) = match &file.medium {
        SavedMedium::Private { bytes, position, .. } => {
            ("private", None, Some(bytes.len() as u64), Some(*position))
        }
        SavedMedium::Read { path, position, .. } => {
            ("read", Some(text(path)), None, Some(*position))
        }
        SavedMedium::Written { path, .. } => ("written", Some(text(path)), None, None),
        SavedMedium::Bound { path } => ("bound", Some(text(path)), None, None),
    };
    FileSummary { name: text(&file.name), kind, path, bytes, position }
}
