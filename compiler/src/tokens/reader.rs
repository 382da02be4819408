//! Joins the texts of a unit into one run of tokens, and obeys directives.
//!
//! Offsets do not depend on what lies outside the unit: the code source counts from 0 at the
//! unit's start, and included texts count from [`limits::TEXT_BYTES`].

use std::sync::Arc;

use little_runtime::compilation::Position;
use little_runtime::source::{EmittedRange, SourceMap, SourceText, Span, count_line_ends};
use little_runtime::unit::{IncludeKey, Includes};
use rustc_hash::{FxHashMap, FxHashSet};

use super::context::{Context, Opened};
use super::directive::{self, Directive};
use super::flaw::Flaw;
use super::scanner::Scanner;
use super::token::{Kind, Token};
use super::{Input, Loader, limits};
use crate::problem::Problem;

pub struct Reader<'a> {
    input: Input<'a>,
    loader: &'a mut dyn Loader,
    /// A text of the code source, then those being included.
    scanners: Vec<Scanner>,
    /// How many texts of the code source have been opened.
    opened: usize,
    includes: Includes,
    symbols: FxHashSet<String>,
    /// The opener of each conditional that is open, by its symbol.
    conditionals: FxHashMap<String, Span>,
    /// Whether `.=direct` holds.
    pub direct: bool,
    /// The end of the latest token, where the end of the text is reported.
    last: Span,
    /// Present if the texts are entries of the REPL, each of which has an end of its own.
    entry: Option<Entry>,
}

/// An entry that includes a file again reads it again, with all the files that it includes.
#[derive(Default)]
struct Entry {
    /// How many texts the entries before it have included.
    earlier_includes: usize,
    rereads: bool,
}

/// Where a unit's text lies.
pub struct Extent {
    pub sources: SourceMap,
    pub text: Vec<Arc<SourceText>>,
    pub includes: Includes,
    pub next: Option<Position>,
}

impl<'a> Reader<'a> {
    pub fn new(input: Input<'a>, loader: &'a mut dyn Loader) -> Self {
        Self {
            input,
            loader,
            scanners: Vec::new(),
            opened: 0,
            includes: Includes::new(),
            symbols: input.symbols.iter().map(|symbol| symbol.to_ascii_uppercase()).collect(),
            conditionals: FxHashMap::default(),
            direct: false,
            last: Span::default(),
            entry: input.is_entries().then(Entry::default),
        }
    }

    pub fn is_including(&self) -> bool {
        self.scanners.len() > 1
    }

    pub fn next(&mut self, context: &mut Context) -> Token {
        while !context.halted {
            let token = match self.scanners.last_mut() {
                Some(scanner) => scanner.next(&mut context.lexicon, self.direct),
                None => Token::new(Kind::End, self.last),
            };
            match token.kind {
                Kind::Directive => self.obey(token.span, context),
                Kind::Flaw(flaw @ Flaw::UnclosedComment) => {
                    let span = Span { end: token.span.start + 2, ..token.span };
                    context.report_incomplete(flaw.problem(span, b""));
                }
                Kind::End if self.is_including() => drop(self.scanners.pop()),
                Kind::End if self.entry.is_none() && self.open_next_text(context) => {}
                Kind::End => {
                    let unclosed = self.conditionals.drain().max_by_key(|(_, opener)| opener.start);
                    if let Some((symbol, opener)) = unclosed {
                        let problem = Problem::error(opener, "this conditional is never closed");
                        context
                            .report_incomplete(problem.hint(format!("end it with `..{symbol}`")));
                    }
                    break;
                }
                Kind::LineEnd => return token,
                _ => {
                    context.written_tokens += 1;
                    self.last = token.span;
                    return token;
                }
            }
        }
        Token::new(Kind::End, Span { start: self.last.end, ..self.last })
    }

    pub fn open_entry(&mut self, context: &mut Context) -> bool {
        let earlier_includes = context.texts.len() - self.opened;
        self.entry = Some(Entry { earlier_includes, rereads: false });
        self.open_next_text(context)
    }

    fn open_next_text(&mut self, context: &mut Context) -> bool {
        let Some(text) = self.input.text.get(self.input.start.text + self.opened) else {
            return false;
        };
        let (from, base) = match self.scanners.last() {
            Some(previous) => (0, previous.span(0).end + 1),
            None => (self.input.start.offset.min(text.bytes.len()), 0),
        };
        if base as usize + text.bytes.len() - from >= limits::TEXT_BYTES as usize {
            context.halt(Problem::error(self.last, format!("`{}` is too long", text.name)));
            return false;
        }
        context.texts.insert(self.opened, Opened { text: text.clone(), from, base });
        self.opened += 1;
        self.scanners.clear();
        self.scanners.push(Scanner::new(text.clone(), from, base));
        true
    }

    fn obey(&mut self, span: Span, context: &mut Context) {
        let Some(directive) =
            directive::start(context.bytes(span), true).and_then(directive::parse)
        else {
            return context.report(Problem::error(span, "this is no directive").hint(
                "a line may hold `.+set X`, `.-set X`, `.+X`, `.-X`, `..X`, \
                 `.=include name`, `.=include 'path'`, `.=direct` or `.=emit`",
            ));
        };
        context.defines |= matches!(directive, Directive::Set(..) | Directive::Direct(_));
        match directive {
            Directive::Set(symbol, set) => {
                self.symbols.remove(&symbol);
                self.symbols.extend(set.then_some(symbol));
            }
            Directive::Open(symbol, set) => {
                if self.symbols.contains(&symbol) != set {
                    self.skip_part(&symbol);
                }
                self.conditionals.insert(symbol, span);
            }
            Directive::Close(symbol) => {
                // Before the first token, it may close a conditional that held a `FINISH`.
                if self.conditionals.remove(&symbol).is_none() && context.written_tokens > 0 {
                    let message = format!("no `.+{symbol}` or `.-{symbol}` is open here");
                    context.report(Problem::error(span, message));
                }
            }
            Directive::Direct(direct) => self.direct = direct,
            Directive::Member(_) | Directive::File(_) => {
                let key = self.scanners.last().and_then(|from| directive.include_key(&from.text));
                if let Some(Err(message)) = key.map(|key| self.include(key, context)) {
                    context.halt(Problem::error(span, message));
                }
            }
        }
    }

    fn skip_part(&mut self, symbol: &str) {
        let Some(scanner) = self.scanners.last_mut() else { return };
        scanner.skip_lines(self.direct, |line| match directive::parse(line) {
            Some(Directive::Open(other, _) | Directive::Close(other)) => other == symbol,
            _ => false,
        });
    }

    fn include(&mut self, key: IncludeKey, context: &mut Context) -> Result<(), String> {
        let text = self.includes.get(&key).cloned().map_or_else(|| self.loader.load(&key), Ok)?;
        let is_file = matches!(key, IncludeKey::File { .. });
        self.includes.insert(key, text.clone());
        if let Some(index) = context.texts.iter().rposition(|opened| opened.text.name == text.name)
            && !(is_file && self.rereads(index))
        {
            return Ok(());
        }
        context.defines = true;
        if self.scanners.len() > limits::INCLUDE_DEPTH {
            return Err(format!("includes are nested more than {} deep", limits::INCLUDE_DEPTH));
        }
        let base = match context.texts[self.opened..].last() {
            Some(previous) => previous.base + previous.text.bytes.len() as u32 + 1,
            None => limits::TEXT_BYTES,
        };
        if base as usize + text.bytes.len() >= u32::MAX as usize {
            return Err(format!("`{}` is too long", text.name));
        }
        context.texts.push(Opened { text: text.clone(), from: 0, base });
        self.scanners.push(Scanner::new(text, 0, base));
        Ok(())
    }

    /// Whether the file that was opened with this index is to be included once more.
    fn rereads(&mut self, index: usize) -> bool {
        let is_direct = !self.is_including();
        let Some(entry) = &mut self.entry else { return false };
        let is_earlier = (self.opened..self.opened + entry.earlier_includes).contains(&index);
        entry.rereads |= is_earlier && is_direct;
        is_earlier && entry.rereads
    }

    /// Ends the unit after the latest token.
    pub fn finish(self, context: &mut Context) -> Extent {
        let Input { text: all, start, whole, .. } = self.input;
        let stop = self.scanners.first().map_or(0, |scanner| scanner.at);
        let mut texts = Vec::with_capacity(context.texts.len());
        let mut next = None;
        for (index, Opened { text, from, base }) in context.texts.iter().enumerate() {
            let lines = if index == 0 { start.lines } else { 0 };
            let mut to = text.bytes.len();
            if index + 1 == self.opened {
                let lines = lines + count_line_ends(&text.bytes[*from..stop]);
                let end = Position { text: start.text + index, offset: stop, lines };
                next = next_unit(all, end).filter(|_| !context.halted);
                // After an error, the rest of the line is still needed to show it.
                to = match context.errors == 0 && !(whole && next.is_some()) {
                    true => stop,
                    false => stop + super::scanner::line_length(&text.bytes[stop..]),
                };
            }
            texts.push((*base, slice(text, *from, to, lines)));
        }
        if whole && next.is_some() {
            let problem = Problem::error(self.last, "more text follows this `FINISH`");
            context.report(problem.hint("`COMPILE` takes one unit; `SOURCE` takes several"));
        }
        let text = texts[..self.opened].iter().map(|(_, text)| text.clone()).collect();
        let sources = SourceMap { texts, expansions: std::mem::take(&mut context.expansions) };
        Extent { sources, text, includes: self.includes, next }
    }
}

/// The first position from `position` on in whose text more than blanks and comments is left.
fn next_unit(texts: &[Arc<SourceText>], mut position: Position) -> Option<Position> {
    loop {
        let text = texts.get(position.text)?;
        let mut scanner = Scanner::new(text.clone(), position.offset, 0);
        scanner.skip_blanks();
        if scanner.at < text.bytes.len() {
            return Some(position);
        }
        position = Position { text: position.text + 1, offset: 0, lines: 0 };
    }
}

/// The bytes `from..to` of a text, before which lie so many `lines`.
fn slice(text: &Arc<SourceText>, from: usize, to: usize, lines: u32) -> Arc<SourceText> {
    if to - from == text.bytes.len() {
        return text.clone();
    }
    let first = text.emitted.partition_point(|range| range.end as usize <= from);
    let ranges = text.emitted[first..].iter().take_while(|range| (range.start as usize) < to);
    let within = |at: u32| ((at as usize).clamp(from, to) - from) as u32;
    let cut = |range: &EmittedRange| EmittedRange {
        start: within(range.start),
        end: within(range.end),
        by: range.by.clone(),
    };
    Arc::new(SourceText {
        name: text.name.clone(),
        bytes: text.bytes[from..to].to_vec(),
        first_line: text.first_line + lines,
        emitted: ranges.map(cut).collect(),
    })
}
