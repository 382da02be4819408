//! The table of built-in names.

use little_runtime::abi::Call;

use super::expressions::{CODE, Need, POINTER};
use super::tree::{Builtin, Type};

#[derive(PartialEq)]
pub enum Predefined {
    Constant(Constant),
    Stack,
    StackTop,
    OverlayParameter,
    Procedure(Procedure),
}

#[derive(PartialEq)]
pub enum Constant {
    Number(u64),
    Null,
    /// The name itself, as a string.
    File,
}

#[derive(PartialEq)]
pub enum Procedure {
    /// What it is in an expression, and what it is after `CALL`.
    Regular {
        function: Option<Form>,
        statement: Option<Form>,
    },
    /// These have operands that are not values.
    Entry,
    Apply,
    FileStatus,
    /// `TOINTEGER` or `TOREAL`, with a type like the one that it fills.
    Parse(Type),
}

#[derive(Clone, Copy, PartialEq)]
pub struct Form {
    pub builtin: Builtin,
    /// The last one serves for any further operands.
    pub needs: &'static [Need],
    /// The least and the most operands.
    pub count: (usize, usize),
    /// None if the operands decide it.
    pub result: Option<Type>,
}

impl Form {
    const fn new(builtin: Builtin, needs: &'static [Need], result: Option<Type>) -> Self {
        Self { builtin, needs, count: (needs.len(), needs.len()), result }
    }

    const fn taking(self, least: usize, most: usize) -> Self {
        Self { count: (least, most), ..self }
    }

    /// It only gives a value.
    const fn function(self) -> Predefined {
        Predefined::Procedure(Procedure::Regular { function: Some(self), statement: None })
    }

    /// It gives no value.
    const fn statement(self) -> Predefined {
        Predefined::Procedure(Procedure::Regular { function: None, statement: Some(self) })
    }

    /// It gives a value, and is this other form after `CALL`.
    const fn or_statement(self, statement: Form) -> Predefined {
        Predefined::Procedure(Procedure::Regular {
            function: Some(self),
            statement: Some(statement),
        })
    }

    /// It has an effect, so its value may be dropped.
    const fn effect(self) -> Predefined {
        self.or_statement(self)
    }

    /// It gives 1 or 0 as a function, and can fail as a statement.
    const fn attempt(self) -> Predefined {
        Form { result: Some(Type::TRUTH), ..self }.or_statement(self)
    }
}

const fn gives(builtin: Builtin, needs: &'static [Need], result: Type) -> Form {
    Form::new(builtin, needs, Some(result))
}

const fn does(builtin: Builtin, needs: &'static [Need]) -> Form {
    gives(builtin, needs, Type::Nothing)
}

/// The type of its result depends on its operands.
const fn generic(builtin: Builtin, needs: &'static [Need]) -> Form {
    Form::new(builtin, needs, None)
}

const fn real(call: Call) -> Predefined {
    gives(Builtin::Runtime(call), &[Need::Real], Type::Real).function()
}

const fn number(value: u64) -> Predefined {
    Predefined::Constant(Constant::Number(value))
}

pub fn find(name: &str) -> Option<&'static Predefined> {
    let first = ALL.partition_point(|(known, _)| *known < name);
    ALL.get(first).filter(|(known, _)| *known == name).map(|(_, meaning)| meaning)
}

/// In alphabetical order.
pub static ALL: &[(&str, Predefined)] = {
    use Builtin::Runtime;
    use Need::{Arithmetic, Number, Pointer, Real, Text, Value, Word};
    const INTEGER: Type = Type::INTEGER;
    const REAL: Type = Type::Real;
    const WORD: Type = Type::bits(64);
    const MANY: usize = usize::MAX;
    const RANGES: &[Need] = &[Pointer, Number, Pointer, Number, Number];
    &[
        ("ABS", generic(Builtin::Absolute, &[Arithmetic]).function()),
        ("AINT", real(Call::Truncate)),
        ("ALLOCATE", gives(Builtin::Allocate, &[Number, Number], POINTER).function()),
        ("ALOG", real(Call::Logarithm)),
        ("ALOG10", real(Call::DecimalLogarithm)),
        ("AMOD", generic(Builtin::Remainder, &[Arithmetic, Arithmetic]).function()),
        ("APPEND", does(Runtime(Call::AppendFile), &[Text, Text]).statement()),
        ("APPLY", Predefined::Procedure(Procedure::Apply)),
        ("ARG", gives(Runtime(Call::Argument), &[Number], POINTER).function()),
        ("ATAN", real(Call::Arctangent)),
        ("ATAN2", gives(Runtime(Call::Arctangent2), &[Real, Real], REAL).function()),
        ("BITS", gives(Builtin::Bits, &[Number], POINTER).function()),
        ("BITSREAL", gives(Builtin::BitsReal, &[Word], REAL).function()),
        ("CALLER", gives(Runtime(Call::Caller), &[], POINTER).function()),
        ("CATALOG", gives(Runtime(Call::Catalog), &[], POINTER).function()),
        ("CATENATE", gives(Builtin::Catenate, &[Text], POINTER).taking(2, MANY).function()),
        ("CEIL", real(Call::Ceiling)),
        ("CHAR", gives(Runtime(Call::Character), &[Number], POINTER).function()),
        ("CLOCK", gives(Runtime(Call::Clock), &[], REAL).function()),
        ("COMPARE", gives(Runtime(Call::CompareTexts), &[Text, Text], INTEGER).function()),
        ("COMPILE", does(Builtin::Compile, &[Text]).attempt()),
        (
            "COPY",
            gives(Builtin::Copy, &[Text], POINTER)
                .or_statement(does(Runtime(Call::CopyFile), &[Text, Text])),
        ),
        ("COS", real(Call::Cosine)),
        ("CS", number(8)),
        ("ENTRY", Predefined::Procedure(Procedure::Entry)),
        ("ERROR", Predefined::Constant(Constant::File)),
        ("ERRORTEXT", gives(Runtime(Call::ErrorText), &[], POINTER).function()),
        ("ESIGNAB", gives(Runtime(Call::Exponent), &[Real], WORD).function()),
        ("EXP", real(Call::Exponential)),
        ("EXTRACT", gives(Builtin::Extract, &[Text, Number, Number], POINTER).function()),
        ("FILESTAT", Predefined::Procedure(Procedure::FileStatus)),
        ("FLOAT", gives(Builtin::Float, &[Arithmetic], REAL).function()),
        ("FLOOR", real(Call::Floor)),
        ("GETCHAR", gives(Builtin::GetCharacter, &[Text], INTEGER).effect()),
        ("GETENV", gives(Runtime(Call::Getenv), &[Text], POINTER).function()),
        ("GETLINE", gives(Builtin::GetLine, &[Text], POINTER).effect()),
        ("GROUPS", gives(Runtime(Call::Groups), &[Text], POINTER).function()),
        ("HASH", gives(Builtin::Hash, &[Value], CODE).function()),
        ("HEAPUSED", gives(Runtime(Call::HeapUsed), &[], INTEGER).function()),
        ("IABS", generic(Builtin::Absolute, &[Arithmetic]).function()),
        ("IFIX", gives(Builtin::Fix, &[Real], INTEGER).function()),
        ("INITLEN", gives(Builtin::InitialLength, &[Pointer], INTEGER).function()),
        ("INPUT", Predefined::Constant(Constant::File)),
        ("INSERT", gives(Builtin::Insert, &[Text, Number, Number, Text], POINTER).function()),
        ("KIND", gives(Builtin::Kind, &[Pointer], INTEGER).function()),
        ("LOG", real(Call::Logarithm)),
        ("MAKREAL", gives(Runtime(Call::MakeReal), &[Word, Word], REAL).function()),
        ("MAX", generic(Builtin::Maximum, &[Arithmetic]).taking(2, MANY).function()),
        ("MIN", generic(Builtin::Minimum, &[Arithmetic]).taking(2, MANY).function()),
        ("MOD", generic(Builtin::Remainder, &[Arithmetic, Arithmetic]).function()),
        ("MOVE", does(Builtin::Move, RANGES).statement()),
        ("MOVETERM", does(Runtime(Call::MoveTerminal), RANGES).statement()),
        ("NAMES", gives(Runtime(Call::Names), &[Text, Text], POINTER).function()),
        ("NARGS", gives(Runtime(Call::ArgumentCount), &[], INTEGER).function()),
        ("NEWBITS", gives(Runtime(Call::NewBits), &[Number], POINTER).function()),
        ("NEWSTRING", gives(Runtime(Call::NewString), &[Number], POINTER).function()),
        ("NO", number(0)),
        ("NULL", Predefined::Constant(Constant::Null)),
        ("OPARAMETER", Predefined::OverlayParameter),
        ("OUTPUT", Predefined::Constant(Constant::File)),
        ("POW", gives(Runtime(Call::Power), &[Real, Real], REAL).function()),
        ("PS", number(32)),
        ("REALBITS", gives(Builtin::RealBits, &[Real], WORD).function()),
        ("REALSIZE", number(64)),
        ("REQUEST", does(Builtin::Request, &[Text]).taking(2, 3).attempt()),
        (
            "RESERVE",
            gives(Runtime(Call::TryReserve), &[Number], Type::TRUTH)
                .or_statement(does(Builtin::Reserve, &[Number])),
        ),
        ("RESUMEALL", does(Runtime(Call::ResumeAll), &[Text]).statement()),
        ("SAVE", does(Builtin::Save, &[Text, Text]).attempt()),
        ("SAVEALL", does(Runtime(Call::SaveAll), &[Text]).statement()),
        ("SIGNAB", generic(Builtin::SignMagnitude, &[Arithmetic]).function()),
        ("SIN", real(Call::Sine)),
        ("SQRT", gives(Builtin::SquareRoot, &[Real], REAL).function()),
        ("STACK", Predefined::Stack),
        ("STACKTOP", Predefined::StackTop),
        ("STRING", gives(Builtin::String, &[Value], POINTER).function()),
        ("SYSTEM", gives(Runtime(Call::Shell), &[Text], INTEGER).effect()),
        ("TAN", real(Call::Tangent)),
        ("TANH", real(Call::HyperbolicTangent)),
        ("TERMLEN", gives(Builtin::TerminalLength, &[Pointer], INTEGER).function()),
        ("THISOVERLAY", gives(Runtime(Call::ThisOverlay), &[], POINTER).function()),
        ("TOINTEGER", Predefined::Procedure(Procedure::Parse(INTEGER))),
        ("TOREAL", Predefined::Procedure(Procedure::Parse(REAL))),
        ("WS", number(64)),
        ("YES", number(1)),
    ]
};
