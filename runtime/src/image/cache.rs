//! The cache section: a key, and then what the compiler made of each unit. Only the key has a
//! lasting form, and the rest is decoded only by the build that the key names.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::container::Sections;
use super::texts::{TextReader, TextWriter};
use super::{Refusal, decode, encode, format};
use crate::diagnostic::Diagnostic;
use crate::source::{Expansion, SourceMap};
use crate::unit::{Interface, Native, Recipe, Unit};

#[derive(Serialize, Deserialize)]
pub struct Cache<'a> {
    pub key: &'a str,
    /// Goes on from the tables of the state.
    pub tables: format::Tables,
    /// In the order of the state's units.
    pub units: Vec<CachedUnit<'a>>,
}

#[derive(Serialize, Deserialize)]
pub struct CachedUnit<'a> {
    interface: Cow<'a, Interface>,
    texts: Vec<(u32, u32)>,
    expansions: Cow<'a, [Expansion]>,
    pub native: Cow<'a, Native>,
    /// Empty if the code is in an executable's text.
    #[serde(with = "serde_bytes")]
    pub code: &'a [u8],
    pub code_length: usize,
}

/// The key of a cache section, unless it is empty.
pub fn key(section: &[u8]) -> Option<&str> {
    decode(section).ok()
}

impl<'a> CachedUnit<'a> {
    pub fn new(unit: &'a Unit, code: &'a [u8], writer: &mut TextWriter<'a>) -> Self {
        Self {
            interface: Cow::Borrowed(&unit.interface),
            texts: unit
                .sources
                .texts
                .iter()
                .map(|(start, text)| (*start, writer.text(text)))
                .collect(),
            expansions: Cow::Borrowed(&unit.sources.expansions),
            native: Cow::Borrowed(&unit.native),
            code,
            code_length: code.len(),
        }
    }

    pub fn has_code(&self) -> bool {
        self.code.len() == self.code_length
    }

    /// The unit, without its code.
    pub fn into_unit(self, recipe: Recipe, reader: &TextReader) -> Result<Unit, Refusal> {
        let texts = self.texts.iter().map(|&(start, text)| Ok((start, reader.text(text)?)));
        let texts = texts.collect::<Result<_, Refusal>>()?;
        Ok(Unit {
            recipe,
            interface: self.interface.into_owned(),
            sources: SourceMap { texts, expansions: self.expansions.into_owned() },
            native: self.native.into_owned(),
        })
    }
}

/// Splits an image that this build has just written into one without machine code, and its units
/// with theirs. [`crate::little_start`] takes the first, and the addresses of the others in order.
pub fn split(image: &[u8]) -> Result<(Vec<u8>, Vec<Unit>), Diagnostic> {
    let sections = Sections::parse(image)?;
    let mut bare: Cache = decode(sections.cache)?;
    bare.units.iter_mut().for_each(|unit| unit.code = &[]);

    let (state, cache): (format::State, Cache) = (decode(sections.state)?, decode(sections.cache)?);
    let mut reader = TextReader::default();
    reader.add(state.tables)?;
    reader.add(cache.tables)?;
    let mut units = Vec::new();
    for (saved, cached) in state.units.iter().zip(cache.units) {
        let code = cached.code.to_vec();
        let mut unit = cached.into_unit(reader.recipe(saved)?, &reader)?;
        unit.native.code = code;
        units.push(unit);
    }
    Ok((Sections { cache: &encode(&bare), ..sections }.to_bytes(), units))
}
