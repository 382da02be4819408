//! Finds what `.=include` asks for: in the system, on disk, or in the library.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use little_runtime::source::SourceText;
use little_runtime::unit::{IncludeKey, Includes};

use super::Options;
use crate::tokens::{self, LIBRARY_FOLDER, Loader};

pub struct Finder<'a> {
    options: &'a Options,
    held: &'a Includes,
    /// By canonical path, so that a file has one name however it is reached.
    read: HashMap<PathBuf, Arc<SourceText>>,
}

impl<'a> Finder<'a> {
    pub fn new(options: &'a Options, held: &'a Includes) -> Self {
        Self { options, held, read: HashMap::new() }
    }

    /// The first of these files that exists.
    fn file(
        &mut self,
        mut candidates: impl Iterator<Item = PathBuf>,
    ) -> Option<Result<Arc<SourceText>, String>> {
        let path = candidates.find(|path| path.is_file())?;
        let canonical = path.canonicalize().unwrap_or_else(|_| path.clone());
        if let Some(text) = self.read.get(&canonical) {
            return Some(Ok(text.clone()));
        }
        Some(match std::fs::read(&path) {
            Ok(bytes) => Ok(self
                .read
                .entry(canonical)
                .or_insert(source(path.display().to_string(), tokens::decode(bytes)))
                .clone()),
            Err(error) => Err(format!("cannot read {}: {error}", path.display())),
        })
    }

    fn member(&self, name: &str) -> Result<Arc<SourceText>, String> {
        let library = self.options.library;
        if let Some((_, text)) = library.iter().find(|(member, _)| *member == name) {
            return Ok(source(format!("{LIBRARY_FOLDER}{name}.ltl"), text.as_bytes().to_vec()));
        }
        let members: Vec<&str> = library
            .iter()
            .map(|&(member, _)| member)
            .filter(|member| !member.contains('/'))
            .collect();
        Err(format!(
            "no `{name}.ltl` is on the -I path or in the library, which has: {}",
            members.join(", ")
        ))
    }
}

fn source(name: String, bytes: Vec<u8>) -> Arc<SourceText> {
    Arc::new(SourceText { name, bytes, first_line: 1, emitted: Vec::new() })
}

impl Loader for Finder<'_> {
    fn load(&mut self, key: &IncludeKey) -> Result<Arc<SourceText>, String> {
        if let Some(text) = self.held.get(key) {
            return Ok(text.clone());
        }
        let folders = self.options.include_paths.iter().map(PathBuf::as_path);
        match key {
            IncludeKey::Member(name) => self
                .file(folders.map(|folder| folder.join(format!("{name}.ltl"))))
                .unwrap_or_else(|| self.member(name)),
            // The parts of a member lie in a folder of the library.
            IncludeKey::File { from, path } if from.starts_with(LIBRARY_FOLDER) => {
                let beside = Path::new(&from[LIBRARY_FOLDER.len()..])
                    .with_file_name(path)
                    .with_extension("");
                self.member(&beside.to_string_lossy())
            }
            IncludeKey::File { from, path } => {
                let candidates = Path::new(from)
                    .parent()
                    .into_iter()
                    .chain(folders)
                    .map(|folder| folder.join(path));
                self.file(candidates).unwrap_or_else(|| {
                    Err(format!("no file `{path}` is beside {from} or on the -I path"))
                })
            }
        }
    }
}

/// Adds all that the texts may include. What can be found now replaces what was found earlier.
pub fn gather(options: &Options, texts: &[Arc<SourceText>], includes: &mut Includes) {
    let nothing = Includes::new();
    let mut finder = Finder::new(options, &nothing);
    let (mut pending, mut seen) = (texts.to_vec(), BTreeSet::new());
    while let Some(text) = pending.pop() {
        for key in
            tokens::include_requests(&text).into_iter().filter(|key| seen.insert(key.clone()))
        {
            if let Ok(found) = finder.load(&key) {
                pending.push(found.clone());
                includes.insert(key, found);
            }
        }
    }
}
