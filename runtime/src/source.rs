//! Source text and places in it. They live here, not in the compiler, because run-time errors
//! and images show source lines too.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

/// Decoded program text: a whole file, or the part of one that a unit occupies.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SourceText {
    /// The path as the user gave it, a library member's name, or a catalog name.
    pub name: String,
    /// UTF-8, unless it came from a private file, which is taken byte for byte.
    pub bytes: Vec<u8>,
    /// The number of the line on which `bytes` starts.
    pub first_line: u32,
    /// The parts that emit lines wrote, in order.
    pub emitted: Vec<EmittedRange>,
}

/// Bytes of a text that one emit line wrote.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct EmittedRange {
    pub start: u32,
    pub end: u32,
    pub by: Arc<Place>,
}

/// A range in a [`SourceMap`]'s offsets, and how its tokens came to stand where they do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Span {
    pub start: u32,
    pub end: u32,
    /// 0 for text as it was written, else one more than an index of [`SourceMap::expansions`].
    pub expansion: u32,
}

/// One use of a macro or a phrase.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Expansion {
    pub cause: Cause,
    pub used_at: Span,
}

/// Why text that was written in one place takes effect in another.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Cause {
    Macro(Arc<str>),
    Phrase(Arc<str>),
    EmitLine,
}

/// All the text of one unit, laid end to end so that one offset names a byte of any of it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SourceMap {
    /// Each text, after the offset of its first byte, in ascending order.
    pub texts: Vec<(u32, Arc<SourceText>)>,
    pub expansions: Vec<Expansion>,
}

/// A place that can be shown without the text that it came from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Place {
    pub file: String,
    pub line: u32,
    /// The whole line, without its end.
    pub text: String,
    /// The bytes of `text` to mark.
    pub marked: std::ops::Range<u32>,
    /// The macro use, phrase use or emit line that this place stems from.
    pub origin: Option<(Cause, Arc<Place>)>,
}

impl Place {
    /// The steps by which the text got here, from the nearest outwards.
    pub fn origins(&self) -> impl Iterator<Item = (&Cause, &Place)> {
        std::iter::successors(self.origin.as_ref(), |(_, place)| place.origin.as_ref())
            .map(|(cause, place)| (cause, &**place))
    }

    /// The same place without the middle of its origins, if they are very many. Code that emits
    /// its own successor would otherwise lengthen the chain without end.
    pub(crate) fn abridged(place: &Arc<Self>) -> Arc<Self> {
        const KEPT_AT_EACH_END: usize = 32;
        if place.origins().nth(2 * KEPT_AT_EACH_END).is_none() {
            return place.clone();
        }
        let chain: Vec<&Arc<Self>> =
            std::iter::successors(Some(place), |place| place.origin.as_ref().map(|step| &step.1))
                .collect();
        let outermost = chain[chain.len() - KEPT_AT_EACH_END].clone();
        chain[..KEPT_AT_EACH_END].iter().rev().fold(outermost, |outer, place| {
            let origin = place.origin.as_ref().map(|(cause, _)| (cause.clone(), outer));
            Arc::new(Self { origin, ..Self::clone(place) })
        })
    }

    /// `marked`, kept within `text` and widened to whole characters.
    pub(crate) fn marked_characters(&self) -> std::ops::Range<usize> {
        let start = self.text.floor_char_boundary(self.marked.start as usize);
        start
            ..self.text.ceil_char_boundary((self.marked.end as usize).clamp(start, self.text.len()))
    }

    /// The column of the first marked character, from 1.
    pub(crate) fn column(&self) -> usize {
        self.text[..self.marked_characters().start].chars().count() + 1
    }
}

impl SourceMap {
    /// The text that holds `offset`, and the position of that byte in it.
    pub fn locate(&self, offset: u32) -> Option<(&Arc<SourceText>, usize)> {
        let index = self.texts.partition_point(|(start, _)| *start <= offset).checked_sub(1)?;
        let (start, text) = &self.texts[index];
        Some((text, ((offset - start) as usize).min(text.bytes.len())))
    }

    /// Where `span` is, and through which macros, phrases and emit lines it got there.
    pub fn place(&self, span: Span) -> Place {
        let mut uses = Vec::new();
        let mut outermost = span;
        while let Some(index) = outermost.expansion.checked_sub(1) {
            let expansion = &self.expansions[index as usize];
            uses.push((outermost, expansion.cause.clone()));
            outermost = expansion.used_at;
        }
        uses.into_iter().rev().fold(self.written_place(outermost), |outer, (span, cause)| Place {
            origin: Some((cause, Arc::new(outer))),
            ..self.written_place(span)
        })
    }

    /// The place of `span` in its own text, whose origin can only be an emit line.
    fn written_place(&self, span: Span) -> Place {
        let Some((text, at)) = self.locate(span.start) else {
            return Place {
                file: String::new(),
                line: 1,
                text: String::new(),
                marked: 0..0,
                origin: None,
            };
        };
        let bytes = &text.bytes;
        let start = memchr::memrchr2(b'\n', b'\r', &bytes[..at]).map_or(0, |end| end + 1);
        let end = memchr::memchr2(b'\n', b'\r', &bytes[at..]).map_or(bytes.len(), |end| at + end);
        let marked_end = end.min(at + span.end.saturating_sub(span.start) as usize);
        let column = |at: usize| String::from_utf8_lossy(&bytes[start..at]).len() as u32;
        let emitted = text.emitted.partition_point(|range| range.end as usize <= at);
        let emitted = text.emitted.get(emitted).filter(|range| range.start as usize <= at);
        Place {
            file: text.name.clone(),
            line: text.first_line + count_line_ends(&bytes[..start]),
            text: String::from_utf8_lossy(&bytes[start..end]).into_owned(),
            marked: column(at)..column(marked_end),
            origin: emitted.map(|range| (Cause::EmitLine, range.by.clone())),
        }
    }
}

/// Where each LF, CRLF and CR has its last byte.
pub fn line_ends(bytes: &[u8]) -> impl Iterator<Item = usize> {
    let ends = memchr::memchr2_iter(b'\n', b'\r', bytes);
    ends.filter(|&at| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n'))
}

pub fn count_line_ends(bytes: &[u8]) -> u32 {
    line_ends(bytes).count() as u32
}
