//! Source texts, recipes and groups, to and from their lasting form. Many units share a library
//! member or an emit line, so an image holds each text and each place once.

use std::ptr;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde_bytes::ByteBuf;

use super::{Refusal, entry, format, inserted};
use crate::source::{Cause, EmittedRange, Place, SourceText};
use crate::unit::{Groups, IncludeKey, Includes, Recipe, Symbol, UnitId};

/// A text's name, first line and bytes, and its emitted ranges as they are saved.
type TextKey<'a> = (&'a str, u32, &'a [u8], Vec<(u32, u32, u32)>);

#[derive(Default)]
pub struct TextWriter<'a> {
    tables: format::Tables,
    places: FxHashMap<*const Place, u32>,
    texts: FxHashMap<*const SourceText, u32>,
    contents: FxHashMap<TextKey<'a>, u32>,
}

impl<'a> TextWriter<'a> {
    /// The entries made since the last call. Later ones are numbered on from them.
    pub fn take_tables(&mut self) -> format::Tables {
        std::mem::take(&mut self.tables)
    }

    pub fn text(&mut self, text: &'a SourceText) -> u32 {
        if let Some(&index) = self.texts.get(&ptr::from_ref(text)) {
            return index;
        }
        let emitted: Vec<_> = text
            .emitted
            .iter()
            .map(|range| (range.start, range.end, self.place(&range.by)))
            .collect();
        let next = self.contents.len() as u32;
        let key = (&*text.name, text.first_line, &*text.bytes, emitted.clone());
        let index = *self.contents.entry(key).or_insert(next);
        if index == next {
            let (name, bytes) = (text.name.clone(), ByteBuf::from(&*text.bytes));
            self.tables.texts.push(format::Text {
                name,
                bytes,
                first_line: text.first_line,
                emitted,
            });
        }
        self.texts.insert(text, index);
        index
    }

    fn place(&mut self, place: &'a Place) -> u32 {
        let unnumbered: Vec<_> = std::iter::successors(Some(place), |place| {
            place.origin.as_ref().map(|(_, from)| &**from)
        })
        .take_while(|&place| !self.places.contains_key(&ptr::from_ref(place)))
        .collect();
        for place in unnumbered.into_iter().rev() {
            let origin = place.origin.as_ref().map(|(cause, from)| {
                let cause = match cause {
                    Cause::Macro(name) => format::Cause::Macro(name.to_string()),
                    Cause::Phrase(name) => format::Cause::Phrase(name.to_string()),
                    Cause::EmitLine => format::Cause::EmitLine,
                };
                (cause, self.places[&Arc::as_ptr(from)])
            });
            self.tables.places.push(format::Place {
                file: place.file.clone(),
                line: place.line,
                text: place.text.clone(),
                marked: (place.marked.start, place.marked.end),
                origin,
            });
            self.places.insert(place, self.places.len() as u32);
        }
        self.places[&ptr::from_ref(place)]
    }

    pub fn texts(&mut self, texts: &'a [Arc<SourceText>]) -> Vec<u32> {
        texts.iter().map(|text| self.text(text)).collect()
    }

    pub fn includes(&mut self, includes: &'a Includes) -> Vec<format::Include> {
        let include = |(key, text): (&IncludeKey, &'a Arc<SourceText>)| {
            let text = self.text(text);
            match key.clone() {
                IncludeKey::Member(name) => format::Include::Member { name, text },
                IncludeKey::File { from, path } => format::Include::File { from, path, text },
            }
        };
        includes.iter().map(include).collect()
    }

    pub fn recipe(&mut self, recipe: &'a Recipe) -> format::Unit {
        format::Unit {
            number: recipe.id.0,
            text: self.texts(&recipe.text),
            includes: self.includes(&recipe.includes),
            symbols: recipe.symbols.clone(),
            imports: write_groups(&recipe.imports),
            exported: recipe.exported.iter().map(|name| name.to_string()).collect(),
            first_label: recipe.first_label,
            first_entry: recipe.first_entry,
        }
    }
}

pub fn write_groups(groups: &Groups) -> Vec<format::Group> {
    let binding = |(name, symbol): (&Arc<str>, &Symbol)| {
        (name.to_string(), symbol.unit.0, symbol.name.to_string())
    };
    (groups.iter())
        .map(|(name, names)| format::Group {
            name: name.to_string(),
            names: names.iter().map(binding).collect(),
        })
        .collect()
}

pub fn read_groups(groups: &[format::Group]) -> Groups {
    let binding = |(name, unit, target): &(String, u64, String)| {
        (name.as_str().into(), Symbol { unit: UnitId(*unit), name: target.as_str().into() })
    };
    let names = |group: &format::Group| inserted(group.names.iter().map(binding));
    inserted(groups.iter().map(|group| (group.name.as_str().into(), names(group))))
}

#[derive(Default)]
pub struct TextReader {
    places: Vec<Arc<Place>>,
    texts: Vec<Arc<SourceText>>,
}

impl TextReader {
    pub fn add(&mut self, tables: format::Tables) -> Result<(), Refusal> {
        for format::Place { file, line, text, marked, origin } in tables.places {
            let origin = origin.map(|(cause, from)| {
                let cause = match cause {
                    format::Cause::Macro(name) => Cause::Macro(name.into()),
                    format::Cause::Phrase(name) => Cause::Phrase(name.into()),
                    format::Cause::EmitLine => Cause::EmitLine,
                };
                entry(&self.places, from).map(|from| (cause, from.clone()))
            });
            let (marked, origin) = (marked.0..marked.1, origin.transpose()?);
            self.places.push(Arc::new(Place { file, line, text, marked, origin }));
        }
        for format::Text { name, bytes, first_line, emitted } in tables.texts {
            let range = |(start, end, by)| {
                entry(&self.places, by).map(|by| EmittedRange { start, end, by: by.clone() })
            };
            let emitted = emitted.into_iter().map(range).collect::<Result<_, _>>()?;
            self.texts.push(Arc::new(SourceText {
                name,
                bytes: bytes.into_vec(),
                first_line,
                emitted,
            }));
        }
        Ok(())
    }

    pub fn text(&self, index: u32) -> Result<Arc<SourceText>, Refusal> {
        entry(&self.texts, index).cloned()
    }

    pub fn texts(&self, indices: &[u32]) -> Result<Vec<Arc<SourceText>>, Refusal> {
        indices.iter().map(|&index| self.text(index)).collect()
    }

    pub fn includes(&self, includes: &[format::Include]) -> Result<Includes, Refusal> {
        let include = |include: &format::Include| match include {
            format::Include::Member { name, text } => {
                Ok((IncludeKey::Member(name.clone()), self.text(*text)?))
            }
            format::Include::File { from, path, text } => {
                Ok((IncludeKey::File { from: from.clone(), path: path.clone() }, self.text(*text)?))
            }
        };
        Ok(inserted(includes.iter().map(include).collect::<Result<Vec<_>, Refusal>>()?))
    }

    pub fn recipe(&self, unit: &format::Unit) -> Result<Recipe, Refusal> {
        Ok(Recipe {
            id: UnitId(unit.number),
            text: self.texts(&unit.text)?,
            includes: self.includes(&unit.includes)?,
            symbols: unit.symbols.clone(),
            imports: read_groups(&unit.imports),
            exported: unit.exported.iter().map(|name| name.as_str().into()).collect(),
            first_label: unit.first_label,
            first_entry: unit.first_entry,
        })
    }
}
