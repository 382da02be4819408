//! The body of a macro, or the meaning of a statement phrase, ready to be filled in.

use little_runtime::source::Span;
use rustc_hash::FxHashMap;

use super::lexicon::Lexicon;
use super::token::{Kind, Literal, Token};

const LETTERS: u32 = 26;

pub struct Template {
    tokens: Vec<Token>,
    /// How many sets of fresh names each use takes: none, or its own, then one for each macro
    /// that was expanded within a phrase's meaning.
    fresh_sets: u32,
    /// A bit for each `ZZY` counter that it mentions.
    counters: u32,
}

/// What makes each expansion of a unit differ from the others.
#[derive(Default)]
pub struct Numbering {
    /// How many sets of fresh names have been given out. They count from 1.
    pub fresh_sets: u32,
    counters: [u32; LETTERS as usize],
}

impl Template {
    /// `tokens` already have their [`Kind::Parameter`]s. The sets of fresh names after the first
    /// `settled` were made while they were read, and are made anew for each use.
    pub fn new(mut tokens: Vec<Token>, settled: u32, lexicon: &Lexicon) -> Self {
        let mut inner_sets = FxHashMap::default();
        let mut inner_set = |set: u32| {
            let next = inner_sets.len() as u32 + 1;
            *inner_sets.entry(set).or_insert(next)
        };
        let (mut fresh_sets, mut counters) = (0, 0);
        for token in &mut tokens {
            token.flags &= !Token::DIRECT;
            if token.kind == Kind::Enter {
                token.value = inner_set(token.value);
                fresh_sets = fresh_sets.max(token.value + 1);
            } else if token.kind == Kind::Name {
                let name = lexicon.name(token.value).as_str().as_bytes();
                let (set, letter) = match (name, lexicon.fresh_parts(token.value)) {
                    ([b'Z', b'Z', b'Y', letter @ b'A'..=b'Z'], _) => {
                        (token.kind, token.value) = (Kind::Counter, u32::from(letter - b'A'));
                        counters |= 1 << token.value;
                        continue;
                    }
                    ([b'Z', b'Z', b'Z', letter @ b'A'..=b'Z'], _) => (0, letter - b'A'),
                    (_, Some((letter, set))) if set > settled => (inner_set(set), letter),
                    _ => continue,
                };
                (token.kind, token.value) = (Kind::FreshName, set * LETTERS + u32::from(letter));
                fresh_sets = fresh_sets.max(set + 1);
            }
        }
        Self { tokens, fresh_sets, counters }
    }

    /// The index of each parameter, as often as it is used.
    pub fn parameter_uses(&self) -> impl Iterator<Item = usize> {
        let uses = self.tokens.iter().filter(|token| token.kind == Kind::Parameter);
        uses.map(|token| token.value as usize)
    }

    /// Whether a use advances a `ZZY` counter.
    pub(super) fn counts(&self) -> bool {
        self.counters != 0
    }

    /// A bound on the length of the result.
    pub fn cost(&self, arguments: &[&[Token]]) -> u64 {
        let substituted: usize = self.parameter_uses().map(|index| arguments[index].len()).sum();
        (1 + self.tokens.len() + substituted) as u64
    }

    /// Adds one use's tokens to `result`. Unless emit lines are `direct`, `\ZZZA` is left alone.
    pub(super) fn fill(
        &self,
        arguments: &[&[Token]],
        expansion: u32,
        direct: bool,
        numbering: &mut Numbering,
        lexicon: &mut Lexicon,
        result: &mut Vec<Token>,
    ) {
        let first_set = numbering.fresh_sets + 1;
        numbering.fresh_sets += self.fresh_sets;
        if self.fresh_sets > 0 {
            result.push(Token { value: first_set, ..Token::new(Kind::Enter, Span::default()) });
        }
        if self.counters != 0 {
            for (letter, counter) in numbering.counters.iter_mut().enumerate() {
                *counter += self.counters >> letter & 1;
            }
        }
        let (mut on_plus_line, mut escaped) = (false, false);
        for &(mut token) in &self.tokens {
            token.span.expansion = expansion;
            let letter = (token.value % LETTERS) as u8;
            match token.kind {
                Kind::Parameter => {
                    substitute(token, arguments[token.value as usize], on_plus_line, result);
                    escaped = false;
                    continue;
                }
                Kind::FreshName | Kind::Counter if escaped => {
                    let third = if token.kind == Kind::Counter { b'Y' } else { b'Z' };
                    (token.kind, token.value) = lexicon.word(&[b'Z', b'Z', third, b'A' + letter]);
                }
                Kind::FreshName => {
                    token.value = lexicon.fresh_symbol(letter, first_set + token.value / LETTERS);
                    token.kind = Kind::Name;
                }
                Kind::Counter => {
                    token.value = numbering.counters[usize::from(letter)];
                    token.kind = Kind::Constant(Literal::Counted);
                }
                Kind::Enter => token.value += first_set,
                Kind::LineEnd => on_plus_line = false,
                _ => on_plus_line |= token.is_leading_plus(),
            }
            escaped = token.kind == Kind::Backslash && !direct;
            result.push(token);
        }
    }
}

/// The lines of an argument must not cut short the emit line that it is put on.
fn substitute(parameter: Token, argument: &[Token], on_plus_line: bool, result: &mut Vec<Token>) {
    let start = result.len();
    if on_plus_line {
        let tokens = argument.iter().filter(|token| token.kind != Kind::LineEnd);
        result.extend(tokens.map(|&token| Token { flags: token.flags & !Token::FIRST, ..token }));
    } else {
        result.extend_from_slice(argument);
    }
    if let Some(first) = result.get_mut(start) {
        *first = first.spaced_like(parameter);
    }
}
