//! Expressions as text. Every operand that has an operator is parenthesised.

use std::fmt::{Display, Formatter, Result};

use num_bigint::Sign;

use crate::generator::tree::{Constant, Expression, Operator};

impl Display for Constant {
    fn fmt(&self, out: &mut Formatter) -> Result {
        match self {
            Self::Number(value, size)
                if value.sign() == Sign::Minus || *size as u64 == value.bits().max(1) =>
            {
                write!(out, "{value}")
            }
            Self::Number(value, size) if size % 4 == 0 => {
                write!(out, "4B'{value:0digits$X}'", digits = size / 4)
            }
            Self::Number(value, size) => write!(out, "1B'{value:0size$b}'"),
            Self::Real(value) => write!(out, "{}", format!("{value:?}").to_uppercase()),
            Self::Text(text) => write!(out, "'{text}'"),
            Self::Null => write!(out, "NULL"),
        }
    }
}

enum Form<'a> {
    Own,
    Name(&'a str),
    Function(&'a str),
    Prefix(&'a str),
    Infix(&'a str),
}

fn form(operator: &Operator) -> Form<'_> {
    use Form::*;
    use Operator::*;
    match operator {
        Constant(_) | Apply(_) | Entry(_) | Label(_) | Word | Terminal(_) | PointerCount
        | StackPointer => Own,
        Variable(variable) => Name(&variable.name),
        Element(variable) => Function(&variable.name),
        Call(heading) => Function(&heading.name),
        Add => Infix("+"),
        Subtract => Infix("-"),
        Multiply => Infix("*"),
        Divide => Infix("/"),
        Modulo => Function("MOD"),
        ShiftLeft => Infix(".SHL."),
        ShiftRight => Infix(".SHR."),
        Minimum => Function("MIN"),
        Maximum => Function("MAX"),
        Negate => Prefix("-"),
        Absolute => Function("ABS"),
        And => Infix(".AND."),
        Or => Infix(".OR."),
        ExclusiveOr => Infix(".EXOR."),
        Not => Prefix(".NOT."),
        OneBits => Prefix(".NB."),
        FirstBit => Prefix(".FB."),
        Equal => Infix("="),
        Unequal => Infix("^="),
        Less => Infix("<"),
        AtMost => Infix("<="),
        Greater => Infix(">"),
        AtLeast => Infix(">="),
        Float => Function("FLOAT"),
        Fix => Function("IFIX"),
        Truncate => Function("AINT"),
        Floor => Function("FLOOR"),
        Ceiling => Function("CEIL"),
        SquareRoot => Function("SQRT"),
        RealBits => Function("REALBITS"),
        BitsReal => Function("BITSREAL"),
        Arguments => Function("NARGS"),
        Field => Prefix(".F."),
        WideField => Prefix(".E."),
        Character => Prefix(".CH."),
        Substring => Prefix(".S."),
        Length => Prefix(".LEN."),
        Catenate => Infix(".CC."),
        Pad => Infix(".PAD."),
        Find => Infix(".IN."),
        Same => Infix(".SEQ."),
        Different => Infix(".SNE."),
        Compare => Function("COMPARE"),
        NewString => Function("NEWSTRING"),
        NewBits => Function("NEWBITS"),
        Char => Function("CHAR"),
        String => Function("STRING"),
        Bits => Function("BITS"),
        Extract => Function("EXTRACT"),
        Insert => Function("INSERT"),
        Allocate => Function("ALLOCATE"),
        InitialLength => Function("INITLEN"),
        TerminalLength => Function("TERMLEN"),
        Copy => Function("COPY"),
        Kind => Function("KIND"),
        Move => Function("MOVE"),
        MoveTerminals => Function("MOVETERM"),
        StackTop => Name("STACKTOP"),
        StackWord => Function("STACK"),
        Reserve => Function("RESERVE"),
        OverlayParameter => Name("OPARAMETER"),
    }
}

/// An expression, in parentheses unless it holds together without them.
pub fn operand(expression: &Expression) -> String {
    let text = expression.to_string();
    let is_loose = matches!(form(&expression.operator), Form::Prefix(_) | Form::Infix(_))
        || matches!(expression.operator, Operator::Terminal(1..) | Operator::PointerCount)
        || text.starts_with('-');
    if is_loose { format!("({text})") } else { text }
}

pub fn list(expressions: &[Expression]) -> String {
    expressions.iter().map(operand).collect::<Vec<_>>().join(", ")
}

impl Display for Expression {
    fn fmt(&self, out: &mut Formatter) -> Result {
        let operands = &self.operands;
        let terminal = || format!("{}[{}]", operand(&operands[0]), operands[1]);
        match (form(&self.operator), &self.operator) {
            (Form::Name(name), _) => write!(out, "{name}"),
            (Form::Function(name), _) => write!(out, "{name}({})", list(operands)),
            (Form::Prefix(sign), _) => write!(out, "{sign} {}", list(operands)),
            (Form::Infix(sign), _) => {
                write!(out, "{} {sign} {}", operand(&operands[0]), operand(&operands[1]))
            }
            (_, Operator::Constant(constant)) => write!(out, "{constant}"),
            (_, Operator::Apply(like)) => {
                write!(
                    out,
                    "APPLY({}, {}({}))",
                    operand(&operands[0]),
                    like.name,
                    list(&operands[1..])
                )
            }
            (_, Operator::Entry(heading)) => write!(out, "ENTRY({})", heading.name),
            (_, Operator::Label(number)) if operands.is_empty() => write!(out, "L{number}"),
            (_, Operator::Label(number)) => write!(out, "L{number}({})", operands[0]),
            (_, Operator::Word) => write!(out, "{}({})", operand(&operands[0]), operands[1]),
            (_, Operator::Terminal(field)) => {
                write!(out, "{}{}", ["", "BPOINTER ", "CPOINTER "][*field], terminal())
            }
            (_, Operator::PointerCount) => write!(out, "NUMPOINTERS {}", terminal()),
            (_, Operator::StackPointer) => write!(out, "STACK[{}]", operands[0]),
            (Form::Own, other) => unreachable!("{other:?} has no form of its own"),
        }
    }
}
