//! What a token is.

use little_runtime::source::Span;

use super::flaw::Flaw;

/// Its span is exactly its spelling, wherever a macro or a phrase has put it.
#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub flags: u8,
    /// What this means depends on the kind.
    pub value: u32,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The value of these two is a symbol of the lexicon.
    Name,
    /// A reserved word, or another keyword that the parser has found in its own place.
    Keyword(Keyword),
    Constant(Literal),
    Operator(Operator),
    /// `.F.`, `.E.` or `.S.`
    Field(Field),
    /// `.CH.`
    Character,
    /// `.SDS.`
    StringSize,
    Equals,
    Slash,
    LeftParenthesis,
    RightParenthesis,
    LeftBracket,
    RightBracket,
    Comma,
    Colon,
    Semicolon,
    Question,
    Underscore,
    Hash,
    Backslash,
    /// `+*`
    MacroStart,
    /// `**`
    MacroEnd,
    /// Text that is no token: an error, except on an emit line.
    Flaw(Flaw),
    /// The end of the code source.
    End,

    // The kinds that stay within the token layer.
    /// A directive, with the rest of its line.
    Directive,
    /// The end of a line that starts with `+`.
    LineEnd,
    /// Control enters the expansion whose fresh names have this number.
    Enter,
    /// In a template: the argument with this index.
    Parameter,
    /// In a template: a `ZZZ` name.
    FreshName,
    /// In a template: a `ZZY` counter.
    Counter,

    /// The `+` of an emit line, whose tokens follow, up to a fence.
    Emit,
    /// The end of an emit line or of a phrase's result. Nothing reads across it.
    Fence,

    // The kinds that the parser makes.
    /// The `=` of an assignment.
    Becomes,
    /// The `(` of a repetition in `DATA`.
    Repeat,
    /// Tells the grammar that an expression follows.
    StartExpression,
    /// Tells the grammar that an identifying declaration follows.
    StartIdentification,
    /// The statements that a phrase matched, by their index.
    Statements,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Literal {
    /// The token's value is the number.
    Small,
    /// The same, for what a `ZZY` counter gave, which is not spelt in the source.
    Counted,
    /// The token's value is an index of the lexicon's constants.
    Stored,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Plus,
    Minus,
    Prefix(UnaryOperator),
    Infix(BinaryOperator),
    /// Any other `.WORD.`; the token's value is its symbol.
    Declared,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOperator {
    Plus,
    Negate,
    Not,
    CountBits,
    FirstBit,
    Length,
    APointer,
    BPointer,
    CPointer,
    NumPointers,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOperator {
    Or,
    Xor,
    And,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    SameContents,
    DifferentContents,
    Find,
    Catenate,
    Pad,
    Add,
    Subtract,
    Multiply,
    Divide,
    ShiftLeft,
    ShiftRight,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    /// `.F.`
    Narrow,
    /// `.E.`
    Wide,
    /// `.CH.`
    Character,
    /// `.S.`
    Substring,
}

/// A word, or a class of words, that the parser looks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    // Reserved.
    If,
    Then,
    ElseIf,
    Else,
    End,
    Do,
    To,
    By,
    While,
    Until,
    Go,
    GoTo,
    Call,
    Return,
    Assert,
    Prog,
    Subr,
    Fnct,
    // Keywords at the start of a statement.
    Size,
    Real,
    Pointer,
    Dims,
    Data,
    Nameset,
    Access,
    Hollerith,
    Quit,
    Cont,
    Flow,
    Stop,
    Collect,
    Rewind,
    Drop,
    EmitTo,
    Source,
    CompileTo,
    Compile,
    Overlay,
    Overcall,
    Put,
    Get,
    Write,
    Read,
    /// A built-in subroutine before which `CALL` is optional.
    Subroutine,
    Purge,
    Permanent,
    Finish,
    Operator,
    Phrase,
    Unphrase,
    // Keywords elsewhere.
    In,
    Recursive,
    HasMeaning,
    MacDef,
}

impl Token {
    /// Blanks, a comment or a line end come before it.
    pub const SPACED: u8 = 1;
    /// It is the first on its line.
    pub const FIRST: u8 = 2;
    /// No macro is put for it.
    pub const INERT: u8 = 4;
    /// It stands on an emit line that is compiled in place.
    pub const DIRECT: u8 = 8;
    /// The second `+` of such a line, which starts a true emit line.
    pub const STAGED: u8 = 16;
    /// The `(` of a `#(E)` on such a line.
    pub const VALUE: u8 = 32;
    /// A `(` that a phrase put before an operand, and so starts no list of arguments.
    pub const GROUPING: u8 = 64;

    pub fn new(kind: Kind, span: Span) -> Self {
        Self { kind, flags: 0, value: 0, span }
    }

    pub fn has(self, flag: u8) -> bool {
        self.flags & flag != 0
    }

    /// The token with blanks before it just if `other` has.
    pub fn spaced_like(self, other: Self) -> Self {
        Self { flags: self.flags & !Self::SPACED | other.flags & Self::SPACED, ..self }
    }

    pub fn is(self, keyword: Keyword) -> bool {
        self.kind == Kind::Keyword(keyword)
    }

    /// Whether it is spelt like a name, in which case its value is a symbol.
    pub fn is_word(self) -> bool {
        use UnaryOperator::*;
        matches!(
            self.kind,
            Kind::Name
                | Kind::Keyword(_)
                | Kind::Operator(Operator::Prefix(APointer | BPointer | CPointer | NumPointers))
        )
    }

    /// Whether it would start an emit line where a statement could start.
    pub fn is_leading_plus(self) -> bool {
        self.kind == Kind::Operator(Operator::Plus) && self.has(Self::FIRST)
    }

    /// Whether nothing can be read past it.
    pub fn is_barrier(self) -> bool {
        matches!(self.kind, Kind::End | Kind::Fence)
    }

    /// Whether a statement follows it, as far as can be told without parsing.
    pub fn precedes_statement(self) -> bool {
        use Keyword::{Else, Then};
        matches!(self.kind, Kind::Semicolon | Kind::Fence | Kind::Keyword(Then | Else))
    }

    /// Whether it would start a postfix after an operand.
    pub fn starts_postfix(self) -> bool {
        self.nesting() > 0 && !self.has(Self::GROUPING)
    }

    pub fn ends_operand(self) -> bool {
        matches!(self.kind, Kind::Name | Kind::Constant(_)) || self.nesting() < 0
    }

    /// How it changes the depth of brackets.
    pub fn nesting(self) -> isize {
        match self.kind {
            Kind::LeftParenthesis | Kind::LeftBracket | Kind::Repeat => 1,
            Kind::RightParenthesis | Kind::RightBracket => -1,
            _ => 0,
        }
    }

    /// How many commas belong to it, as an operator.
    pub fn commas(self) -> usize {
        match self.kind {
            Kind::Field(_) => 2,
            Kind::Character => 1,
            _ => 0,
        }
    }
}

/// The length of the bracketed group with which `tokens` start, if it is closed.
pub fn group_length(tokens: &[Token]) -> Option<usize> {
    let mut depth = 0;
    let last = tokens.iter().position(|token| {
        depth += token.nesting();
        depth <= 0
    });
    last.filter(|&last| last > 0).map(|last| last + 1)
}
