//! The syntax of directives.

use little_runtime::source::SourceText;
use little_runtime::unit::IncludeKey;

use super::constant;
use super::scanner::{line_length, name_length};

/// Symbols are in upper case.
pub enum Directive {
    /// `.+set X` or `.-set X`.
    Set(String, bool),
    /// `.+X` or `.-X`.
    Open(String, bool),
    /// `..X`
    Close(String),
    Member(String),
    File(String),
    /// `.=direct` or `.=emit`.
    Direct(bool),
}

/// The text from the directive on, if `line` holds one; perhaps `after_plus`, on an emit line.
pub fn start(line: &[u8], after_plus: bool) -> Option<&[u8]> {
    let line = match line {
        [b'+', rest @ ..] if after_plus => skip_blanks(rest),
        _ => line,
    };
    matches!(line, [b'.', b'+' | b'-' | b'=' | b'.', ..]).then_some(line)
}

/// The length of the directive that starts `text`, up to any comment.
pub fn length(text: &[u8]) -> usize {
    let line = &text[..line_length(text)];
    let mut at = 0;
    loop {
        at += match &line[at..] {
            [] | [b'$', ..] | [b'/', b'*', ..] => return line[..at].trim_ascii_end().len(),
            string @ [b'\'' | b'"', ..] => constant::quoted(string).0,
            _ => 1,
        };
    }
}

fn skip_blanks(text: &[u8]) -> &[u8] {
    &text[text.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()..]
}

/// The name, in upper case, with which `text` starts, and what follows it.
fn split_name(text: &[u8]) -> Option<(String, &[u8])> {
    let (name, rest) = text.split_at(name_length(text));
    let name = String::from_utf8_lossy(name).to_ascii_uppercase();
    (!name.is_empty()).then_some((name, skip_blanks(rest)))
}

/// Reads the directive that [`start`] found.
pub fn parse(text: &[u8]) -> Option<Directive> {
    let [b'.', sign, text @ ..] = &text[..length(text)] else { return None };
    let (word, rest) = split_name(text)?;
    let operand = split_name(rest).filter(|(_, rest)| rest.is_empty()).map(|(name, _)| name);
    Some(match (sign, word.as_str(), rest) {
        (b'+' | b'-', _, []) => Directive::Open(word, *sign == b'+'),
        (b'+' | b'-', "SET", _) => Directive::Set(operand?, *sign == b'+'),
        (b'.', _, []) => Directive::Close(word),
        (b'=', "DIRECT" | "EMIT", []) => Directive::Direct(word == "DIRECT"),
        (b'=', "INCLUDE", [b'\'' | b'"', ..]) => match constant::quoted(rest) {
            (length, Ok(path)) if length == rest.len() => {
                Directive::File(String::from_utf8_lossy(&path).into_owned())
            }
            _ => return None,
        },
        (b'=', "INCLUDE", _) => Directive::Member(operand?.to_ascii_lowercase()),
        _ => return None,
    })
}

impl Directive {
    /// What it includes, if it stands in `text`.
    pub fn include_key(self, text: &SourceText) -> Option<IncludeKey> {
        match self {
            Self::Member(name) => Some(IncludeKey::Member(name)),
            Self::File(path) => Some(IncludeKey::File { from: text.name.clone(), path }),
            _ => None,
        }
    }
}

/// All that `text` might include, whatever its conditionals, comments and emit lines. Some of
/// these need not exist.
pub fn include_requests(text: &SourceText) -> Vec<IncludeKey> {
    // A directive can also follow a comment, or the `FINISH;` that ends the unit before.
    let bytes = &text.bytes;
    let starts = bytes.windows(9).enumerate();
    let starts = starts.filter(|(_, word)| word.eq_ignore_ascii_case(b".=include"));
    let mut keys = Vec::new();
    let mut line_end = 0;
    for (at, _) in starts {
        if at >= line_end {
            line_end = at + line_length(&bytes[at..]);
            keys.extend(parse(&bytes[at..line_end]).and_then(|found| found.include_key(text)));
        }
    }
    keys.sort();
    keys.dedup();
    keys
}
