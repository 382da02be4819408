//! A unit's words and constants, each known to tokens by a number.

use std::borrow::Borrow;
use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::constant::Constant;
use super::token::{BinaryOperator, Field, Keyword, Kind, Literal, Operator, Token, UnaryOperator};

/// A name, in upper case. One that `ZZZA` stood for is `ZZZA#1` or the like, numbered through
/// the unit; images keep these spellings.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(pub Arc<str>);

impl Name {
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl Borrow<str> for Name {
    fn borrow(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

struct Entry {
    name: Name,
    kind: Kind,
    keyword: Option<Keyword>,
}

#[derive(Default)]
pub struct Lexicon {
    symbols: FxHashMap<Name, u32>,
    entries: Vec<Entry>,
    constants: Vec<Constant>,
    upper_case: String,
}

impl Lexicon {
    /// The kind and value of the token for a word or a `.WORD.`, which is ASCII.
    pub fn word(&mut self, spelling: &[u8]) -> (Kind, u32) {
        self.upper_case.clear();
        self.upper_case
            .extend(spelling.iter().map(|byte| (byte.to_ascii_uppercase() & 127) as char));
        if let Some(&symbol) = self.symbols.get(self.upper_case.as_str()) {
            return (self.entries[symbol as usize].kind, symbol);
        }
        let name = Name(self.upper_case.as_str().into());
        let keyword = statement_keyword(name.as_str());
        let kind = if keyword.is_some() { Kind::Name } else { fixed_kind(name.as_str()) };
        let symbol = self.entries.len() as u32;
        self.symbols.insert(name.clone(), symbol);
        self.entries.push(Entry { name, kind, keyword });
        (kind, symbol)
    }

    pub fn name(&self, symbol: u32) -> &Name {
        &self.entries[symbol as usize].name
    }

    /// The keyword that a name would be in its own place.
    pub fn keyword(&self, token: Token) -> Option<Keyword> {
        match token.kind {
            Kind::Name => self.entries[token.value as usize].keyword,
            Kind::Keyword(keyword) => Some(keyword),
            _ => None,
        }
    }

    /// The symbol of what `ZZZ` and this letter, from 0, stand for in an expansion.
    pub fn fresh_symbol(&mut self, letter: u8, expansion: u32) -> u32 {
        self.word(format!("ZZZ{}#{expansion}", (b'A' + letter) as char).as_bytes()).1
    }

    /// The letter and the expansion of a symbol that [`Self::fresh_symbol`] gave.
    pub fn fresh_parts(&self, symbol: u32) -> Option<(u8, u32)> {
        let (letter, expansion) =
            self.name(symbol).as_str().strip_prefix("ZZZ")?.split_once('#')?;
        Some((letter.as_bytes()[0] - b'A', expansion.parse().ok()?))
    }

    pub fn store(&mut self, constant: Constant) -> (Kind, u32) {
        self.constants.push(constant);
        (Kind::Constant(Literal::Stored), self.constants.len() as u32 - 1)
    }

    /// The value of a token that is a constant.
    pub fn constant(&self, token: Token) -> Constant {
        match token.kind {
            Kind::Constant(Literal::Stored) => self.constants[token.value as usize].clone(),
            _ => Constant::small(token.value),
        }
    }

    /// Whether two tokens mean the same, however they are spelt.
    pub fn same(&self, one: Token, other: Token) -> bool {
        let plain = |kind| match kind {
            Kind::Operator(Operator::Infix(BinaryOperator::Equal)) => Kind::Equals,
            kind => kind,
        };
        match (one.kind, other.kind) {
            (Kind::Constant(_), Kind::Constant(_)) => self.constant(one) == self.constant(other),
            (Kind::Name | Kind::Keyword(_), Kind::Name | Kind::Keyword(_))
            | (Kind::Operator(Operator::Declared), Kind::Operator(Operator::Declared)) => {
                one.value == other.value
            }
            (one, other) => plain(one) == plain(other),
        }
    }
}

/// The kind of a word that means the same wherever it stands.
fn fixed_kind(word: &str) -> Kind {
    use BinaryOperator::*;
    use UnaryOperator::*;
    let prefix = |operator| Kind::Operator(Operator::Prefix(operator));
    let infix = |operator| Kind::Operator(Operator::Infix(operator));
    match word {
        "IF" => Kind::Keyword(Keyword::If),
        "THEN" => Kind::Keyword(Keyword::Then),
        "ELSEIF" => Kind::Keyword(Keyword::ElseIf),
        "ELSE" => Kind::Keyword(Keyword::Else),
        "END" => Kind::Keyword(Keyword::End),
        "DO" => Kind::Keyword(Keyword::Do),
        "TO" => Kind::Keyword(Keyword::To),
        "BY" => Kind::Keyword(Keyword::By),
        "WHILE" => Kind::Keyword(Keyword::While),
        "UNTIL" => Kind::Keyword(Keyword::Until),
        "GO" => Kind::Keyword(Keyword::Go),
        "GOTO" => Kind::Keyword(Keyword::GoTo),
        "CALL" => Kind::Keyword(Keyword::Call),
        "RETURN" => Kind::Keyword(Keyword::Return),
        "ASSERT" => Kind::Keyword(Keyword::Assert),
        "PROG" => Kind::Keyword(Keyword::Prog),
        "SUBR" => Kind::Keyword(Keyword::Subr),
        "FNCT" => Kind::Keyword(Keyword::Fnct),
        "APOINTER" => prefix(APointer),
        "BPOINTER" => prefix(BPointer),
        "CPOINTER" => prefix(CPointer),
        "NUMPOINTERS" => prefix(NumPointers),
        ".NOT." => prefix(Not),
        ".NB." => prefix(CountBits),
        ".FB." => prefix(FirstBit),
        ".LEN." => prefix(Length),
        ".OR." => infix(Or),
        ".EXOR." => infix(Xor),
        ".AND." => infix(And),
        ".EQ." => infix(Equal),
        ".NE." => infix(NotEqual),
        ".LT." => infix(Less),
        ".LE." => infix(LessOrEqual),
        ".GT." => infix(Greater),
        ".GE." => infix(GreaterOrEqual),
        ".SEQ." => infix(SameContents),
        ".SNE." => infix(DifferentContents),
        ".IN." => infix(Find),
        ".CC." => infix(Catenate),
        ".PAD." => infix(Pad),
        ".SHL." => infix(ShiftLeft),
        ".SHR." => infix(ShiftRight),
        ".F." => Kind::Field(Field::Narrow),
        ".E." => Kind::Field(Field::Wide),
        ".S." => Kind::Field(Field::Substring),
        ".CH." => Kind::Character,
        ".SDS." => Kind::StringSize,
        _ if word.starts_with('.') => Kind::Operator(Operator::Declared),
        _ => Kind::Name,
    }
}

/// The keyword that a word is only in its own place.
fn statement_keyword(word: &str) -> Option<Keyword> {
    use Keyword::*;
    Some(match word {
        "SIZE" => Size,
        "REAL" => Real,
        "POINTER" => Pointer,
        "DIMS" => Dims,
        "DATA" => Data,
        "NAMESET" => Nameset,
        "ACCESS" => Access,
        "HOLLERITH" => Hollerith,
        "QUIT" => Quit,
        "CONT" => Cont,
        "FLOW" => Flow,
        "STOP" => Stop,
        "COLLECT" => Collect,
        "REWIND" => Rewind,
        "DROP" => Drop,
        "EMITTO" => EmitTo,
        "SOURCE" => Source,
        "COMPILETO" => CompileTo,
        "COMPILE" => Compile,
        "OVERLAY" => Overlay,
        "OVERCALL" => Overcall,
        "PUT" => Put,
        "GET" => Get,
        "WRITE" => Write,
        "READ" => Read,
        "RESERVE" | "MOVE" | "MOVETERM" | "REQUEST" | "COPY" | "APPEND" | "SAVE" | "SAVEALL"
        | "RESUMEALL" => Subroutine,
        "PURGE" => Purge,
        "PERMANENT" => Permanent,
        "FINISH" => Finish,
        "OPERATOR" => Operator,
        "PHRASE" => Phrase,
        "UNPHRASE" => Unphrase,
        "IN" => In,
        "RECURSIVE" => Recursive,
        "HASMEANING" => HasMeaning,
        "MACDEF" => MacDef,
        _ => return None,
    })
}
