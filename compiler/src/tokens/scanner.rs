//! Cuts one text into tokens.

use std::sync::Arc;

use little_runtime::source::{SourceText, Span};

use super::flaw::Flaw;
use super::lexicon::Lexicon;
use super::token::{BinaryOperator, Kind, Literal, Operator, Token, UnaryOperator};
use super::{constant, directive};

pub struct Scanner {
    pub text: Arc<SourceText>,
    /// The index of the next byte.
    pub at: usize,
    /// What to add to an index, with wrapping, to make it an offset of the unit's source map.
    shift: u32,
    /// The flags that the next token has earned so far.
    flags: u8,
    on_plus_line: bool,
}

impl Scanner {
    /// Scans `text` from the byte `at`, which has the offset `base`.
    pub fn new(text: Arc<SourceText>, mut at: usize, base: u32) -> Self {
        let shift = base.wrapping_sub(at as u32);
        if at == 0 && text.bytes.starts_with(b"#!") {
            at = line_length(&text.bytes);
        }
        Self { text, at, shift, flags: Token::SPACED | Token::FIRST, on_plus_line: false }
    }

    /// The span of the next `length` bytes.
    pub fn span(&self, length: usize) -> Span {
        let start = self.shift.wrapping_add(self.at as u32);
        Span { start, end: start + length as u32, expansion: 0 }
    }

    /// In `direct` mode, a directive counts even on an emit line.
    pub fn next(&mut self, lexicon: &mut Lexicon, direct: bool) -> Token {
        self.skip_blanks();
        let rest = &self.text.bytes[self.at..];
        let first = self.flags & Token::FIRST != 0;
        if self.on_plus_line && (first || rest.is_empty()) {
            self.on_plus_line = false;
            return Token::new(Kind::LineEnd, self.span(0));
        }
        let (length, (kind, value)) = match first && directive::start(rest, direct).is_some() {
            true => (directive::length(rest), (Kind::Directive, 0)),
            false => scan(rest, lexicon),
        };
        let token = Token { kind, flags: self.flags, value, span: self.span(length) };
        self.on_plus_line |= token.is_leading_plus();
        self.at += length;
        self.flags = 0;
        token
    }

    /// Passes blanks, line ends and comments, but for a comment that is never closed.
    pub fn skip_blanks(&mut self) {
        let bytes = &self.text.bytes[..];
        loop {
            self.at += match &bytes[self.at..] {
                [b' ' | b'\t' | 0x0B | 0x0C, ..] => 1,
                [b'\n' | b'\r', ..] => {
                    self.flags |= Token::FIRST;
                    1
                }
                comment @ [b'$', ..] => line_length(comment),
                [b'/', b'*', rest @ ..] => {
                    let Some(length) = rest.windows(2).position(|pair| pair == b"*/") else {
                        return;
                    };
                    if line_length(&rest[..length]) < length {
                        self.flags |= Token::FIRST;
                    }
                    length + 4
                }
                _ => return,
            };
            self.flags |= Token::SPACED;
        }
    }

    /// Passes whole lines, up to the next directive that is `wanted` or the end of the text.
    pub fn skip_lines(&mut self, direct: bool, wanted: impl Fn(&[u8]) -> bool) {
        let bytes = &self.text.bytes[..];
        self.flags = Token::SPACED | Token::FIRST;
        loop {
            self.at += line_length(&bytes[self.at..]);
            let rest = bytes[self.at..].trim_ascii_start();
            self.at = bytes.len() - rest.len();
            if rest.is_empty() || directive::start(rest, direct).is_some_and(&wanted) {
                return;
            }
        }
    }
}

/// The bytes before the first line end.
pub fn line_length(text: &[u8]) -> usize {
    text.iter().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(text.len())
}

/// The length of the name with which `text` starts, or 0.
pub fn name_length(text: &[u8]) -> usize {
    match text.first() {
        Some(first) if first.is_ascii_alphabetic() => {
            text.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_').count()
        }
        _ => 0,
    }
}

/// The length, kind and value of the token with which `text` starts.
fn scan(text: &[u8], lexicon: &mut Lexicon) -> (usize, (Kind, u32)) {
    let (length, constant) = match text {
        [b'A'..=b'Z' | b'a'..=b'z', ..] => {
            let length = name_length(text);
            return (length, lexicon.word(&text[..length]));
        }
        [b'.', rest @ ..]
            if name_length(rest) > 0 && rest.get(name_length(rest)) == Some(&b'.') =>
        {
            let word = &text[..name_length(rest) + 2];
            return (word.len(), dotted(word, lexicon));
        }
        [b'0'..=b'9', ..] => match constant::small(text) {
            Some((length, value)) => return (length, (Kind::Constant(Literal::Small), value)),
            None => constant::number(text),
        },
        [b'\'' | b'"', ..] => constant::string(text),
        _ => {
            let (length, kind) = punctuation(text);
            return (length, (kind, 0));
        }
    };
    (length, constant.map_or_else(|flaw| (Kind::Flaw(flaw), 0), |value| lexicon.store(value)))
}

fn dotted(word: &[u8], lexicon: &mut Lexicon) -> (Kind, u32) {
    let sizes = [(b".WS.", 64), (b".PS.", 32), (b".CS.", 8)];
    match sizes.into_iter().find(|(name, _)| word.eq_ignore_ascii_case(*name)) {
        Some((_, size)) => (Kind::Constant(Literal::Small), size),
        None => lexicon.word(word),
    }
}

fn punctuation(text: &[u8]) -> (usize, Kind) {
    use BinaryOperator::*;
    let infix = |operator| Kind::Operator(Operator::Infix(operator));
    match text {
        [] => (0, Kind::End),
        [b'/', b'*', ..] => (text.len(), Kind::Flaw(Flaw::UnclosedComment)),
        [b'+', b'*', ..] => (2, Kind::MacroStart),
        [b'*', b'*', ..] => (2, Kind::MacroEnd),
        [b'^', b'=', ..] => (2, infix(NotEqual)),
        [b'<', b'=', ..] => (2, infix(LessOrEqual)),
        [b'>', b'=', ..] => (2, infix(GreaterOrEqual)),
        [b'!', b'!', ..] => (2, infix(Catenate)),
        [b'!' | b'|', ..] => (1, infix(Or)),
        [b'&', ..] => (1, infix(And)),
        [b'<', ..] => (1, infix(Less)),
        [b'>', ..] => (1, infix(Greater)),
        [b'*', ..] => (1, infix(Multiply)),
        [b'^', ..] => (1, Kind::Operator(Operator::Prefix(UnaryOperator::Not))),
        [b'+', ..] => (1, Kind::Operator(Operator::Plus)),
        [b'-', ..] => (1, Kind::Operator(Operator::Minus)),
        [b'=', ..] => (1, Kind::Equals),
        [b'/', ..] => (1, Kind::Slash),
        [b'(', ..] => (1, Kind::LeftParenthesis),
        [b')', ..] => (1, Kind::RightParenthesis),
        [b'[', ..] => (1, Kind::LeftBracket),
        [b']', ..] => (1, Kind::RightBracket),
        [b',', ..] => (1, Kind::Comma),
        [b':', ..] => (1, Kind::Colon),
        [b';', ..] => (1, Kind::Semicolon),
        [b'?', ..] => (1, Kind::Question),
        [b'_', ..] => (1, Kind::Underscore),
        [b'#', ..] => (1, Kind::Hash),
        [b'\\', ..] => (1, Kind::Backslash),
        _ => {
            let start = text[..text.len().min(4)].utf8_chunks().next();
            let character = start.and_then(|chunk| chunk.valid().chars().next());
            (character.map_or(1, char::len_utf8), Kind::Flaw(Flaw::Character))
        }
    }
}
