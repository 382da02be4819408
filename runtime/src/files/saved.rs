//! The catalog as an image holds it. Every later release reads these types, so their fields never
//! change, and new variants go last.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::file::Medium;
use super::outside::{Access, Outside};
use super::{Catalog, DataFile, STANDARD_NAMES};
use crate::format::Sink;
use crate::source::{EmittedRange, Place};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SavedCatalog {
    /// By name. The standard files belong to the process, and are not among them.
    pub files: Vec<SavedFile>,
    emit_lines: Vec<Arc<Place>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SavedFile {
    pub name: Vec<u8>,
    pub found_end: bool,
    pub medium: SavedMedium,
}

/// Paths are as they were typed. A `column` counts the bytes of the line that have been passed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum SavedMedium {
    /// Each of `emitted` is a start, an end, and an index of the catalog's emit lines.
    Private {
        bytes: Vec<u8>,
        position: u64,
        emitted: Vec<(u32, u32, u32)>,
    },
    Read {
        path: Vec<u8>,
        position: u64,
        column: u64,
    },
    /// `anew` says that it was not requested with `'a'`.
    Written {
        path: Vec<u8>,
        column: u64,
        anew: bool,
    },
    /// A `NAME=PATH` that was not used.
    Bound {
        path: Vec<u8>,
    },
}

impl Catalog {
    /// The state of the files, for an image. The caller flushes them.
    pub fn snapshot(&self) -> SavedCatalog {
        let mut names: Vec<_> = self.names().skip(STANDARD_NAMES.len()).collect();
        names.sort_unstable();
        let files = names.into_iter().map(|name| &self.files[self.indices[name]]);
        let mut emit_lines = Vec::new();
        let mut numbers = FxHashMap::default();
        let mut number = |place: &Arc<Place>| {
            *numbers.entry(Arc::as_ptr(place)).or_insert_with(|| {
                emit_lines.push(place.clone());
                emit_lines.len() as u32 - 1
            })
        };
        let files = files.map(|file| save(file, &mut number)).collect();
        SavedCatalog { files, emit_lines }
    }

    /// Notes that an image now holds the private files, so that none needs a warning.
    pub fn mark_saved(&mut self) {
        for file in &mut self.files {
            if let Medium::Private { used, .. } = &mut file.medium {
                *used = true;
            }
        }
    }

    /// Replaces the files, which the caller has flushed, by those of an image. The standard ones
    /// stay, and so do those that the command line binds.
    pub fn restore(&mut self, saved: SavedCatalog) {
        self.forget_indices();
        let present = self.files.split_off(STANDARD_NAMES.len());
        self.indices.retain(|_, index| *index < STANDARD_NAMES.len());
        for file in present {
            if self.bindings.contains_key(file.name()) {
                self.insert(file);
            }
        }
        for file in saved.files {
            if !self.contains(&file.name) {
                self.insert(load(file, &saved.emit_lines));
            }
        }
    }
}

fn save(file: &DataFile, number: &mut impl FnMut(&Arc<Place>) -> u32) -> SavedFile {
    let position = file.offset + file.position as u64;
    let medium = match &file.medium {
        Medium::Private { emitted, .. } => SavedMedium::Private {
            bytes: file.buffer.clone(),
            position,
            emitted: emitted
                .iter()
                .map(|range| (range.start, range.end, number(&range.by)))
                .collect(),
        },
        Medium::Outside(outside) => {
            let path = outside.path().map(PathBuf::from).unwrap_or_default();
            let path = path.into_os_string().into_vec();
            match outside.access() {
                None => SavedMedium::Bound { path },
                Some(Access::Read) => {
                    SavedMedium::Read { path, position, column: file.column_at(file.position) }
                }
                Some(access) => SavedMedium::Written {
                    path,
                    column: file.column(),
                    anew: access == Access::Write,
                },
            }
        }
    };
    SavedFile { name: file.name().to_vec(), found_end: file.found_end, medium }
}

/// Numbers that no save could have written are brought into range.
fn load(saved: SavedFile, emit_lines: &[Arc<Place>]) -> DataFile {
    let path_of = |bytes| PathBuf::from(OsString::from_vec(bytes));
    let resumed = |path, access, offset: u64, column: u64| {
        let mut file = DataFile::outside(&saved.name, Outside::resumed(path_of(path), access));
        file.offset = offset.min(i64::MAX as u64);
        file.first_column = column.min(i64::MAX as u64);
        file
    };
    let mut file = match saved.medium {
        SavedMedium::Private { bytes, position, emitted } => {
            let range = |(start, end, line): (u32, u32, u32)| {
                let by = emit_lines.get(line as usize)?.clone();
                (start <= end && end as usize <= bytes.len()).then_some(EmittedRange {
                    start,
                    end,
                    by,
                })
            };
            let emitted = emitted.into_iter().filter_map(range).collect();
            let mut file = DataFile::new(&saved.name, Medium::Private { emitted, used: true });
            file.position = bytes.len().min(position as usize);
            file.buffer = bytes;
            file
        }
        SavedMedium::Read { path, position, column } => {
            resumed(path, Access::Read, position, column)
        }
        SavedMedium::Written { path, column, anew } => {
            resumed(path, if anew { Access::Write } else { Access::Append }, 0, column)
        }
        SavedMedium::Bound { path } => {
            DataFile::outside(&saved.name, Outside::at(path_of(path), None))
        }
    };
    file.found_end = saved.found_end;
    file
}
