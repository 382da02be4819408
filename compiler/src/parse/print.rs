//! The text of `little dump ast`: the tree in the notation of the language, with one statement a
//! line and each operation that is an operand in parentheses.

use std::fmt::{self, Display, Formatter};

use super::tree::*;
use crate::deeper;

/// Deeper statements are indented no further, so that the text stays linear in the tree.
const DEEPEST_INDENT: usize = 40;

pub fn print(unit: &Unit) -> String {
    let mut printer = Printer::default();
    unit.namesets.iter().for_each(|nameset| printer.nameset(nameset));
    unit.procedures.iter().for_each(|procedure| printer.procedure(procedure));
    unit.changes.iter().for_each(|change| printer.change(change));
    printer.text
}

pub(super) fn statements(block: &[Statement]) -> String {
    let mut printer = Printer::default();
    printer.block(block);
    printer.text
}

pub(super) fn unary(operator: UnaryOperator) -> &'static str {
    use UnaryOperator::*;
    match operator {
        Plus => "+",
        Negate => "-",
        Not => ".NOT.",
        CountBits => ".NB.",
        FirstBit => ".FB.",
        Length => ".LEN.",
        APointer => "APOINTER",
        BPointer => "BPOINTER",
        CPointer => "CPOINTER",
        NumPointers => "NUMPOINTERS",
    }
}

pub(super) fn binary(operator: BinaryOperator) -> &'static str {
    use BinaryOperator::*;
    match operator {
        Or => ".OR.",
        Xor => ".EXOR.",
        And => ".AND.",
        Equal => "=",
        NotEqual => "^=",
        Less => "<",
        LessOrEqual => "<=",
        Greater => ">",
        GreaterOrEqual => ">=",
        SameContents => ".SEQ.",
        DifferentContents => ".SNE.",
        Find => ".IN.",
        Catenate => ".CC.",
        Pad => ".PAD.",
        Add => "+",
        Subtract => "-",
        Multiply => "*",
        Divide => "/",
        ShiftLeft => ".SHL.",
        ShiftRight => ".SHR.",
    }
}

pub(super) fn field(field: Field) -> &'static str {
    match field {
        Field::Narrow => ".F.",
        Field::Wide => ".E.",
        Field::Character => ".CH.",
        Field::Substring => ".S.",
    }
}

fn joined<T: Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    joined(items, ", ")
}

/// Nothing, or the item between two texts.
fn optional(before: &str, item: &Option<impl Display>, after: &str) -> String {
    item.as_ref().map_or_else(String::new, |item| format!("{before}{item}{after}"))
}

#[derive(Default)]
struct Printer {
    text: String,
    depth: usize,
}

impl Printer {
    fn line(&mut self, line: impl AsRef<str>) {
        self.text.extend(std::iter::repeat_n("  ", self.depth.min(DEEPEST_INDENT)));
        self.text.extend([line.as_ref(), "\n"]);
    }

    fn indented(&mut self, print: impl FnOnce(&mut Self)) {
        self.depth += 1;
        deeper(|| print(self));
        self.depth -= 1;
    }

    fn block(&mut self, block: &[Statement]) {
        self.indented(|printer| block.iter().for_each(|it| printer.statement(&it.kind)));
    }

    fn procedure(&mut self, procedure: &Procedure) {
        let Procedure { name, parameters, assigned, .. } = procedure;
        let recursive = if procedure.recursive { " RECURSIVE" } else { "" };
        let rest = format!("({}){}{recursive}", list(parameters), optional(" = ", assigned, ""));
        self.line(match procedure.kind {
            ProcedureKind::Program => format!("PROG {name}"),
            ProcedureKind::Subroutine => format!("SUBR {name}{rest}"),
            ProcedureKind::Function => format!("FNCT {name}{rest}"),
        });
        self.block(&procedure.body);
    }

    fn nameset(&mut self, nameset: &Nameset) {
        self.line(format!("NAMESET {}", nameset.name));
        self.indented(|printer| {
            for member in &nameset.members {
                printer.line(match member {
                    Member::Declaration(declared) => declaration(declared),
                    Member::Access(groups) => format!("ACCESS {}", list(groups)),
                    Member::Identification(name) => identification(name),
                });
            }
        });
    }

    fn change(&mut self, change: &GroupChange) {
        match change {
            GroupChange::Purge { group, names } => self.line(match names {
                Purged::All => format!("PURGE {group}"),
                Purged::Only(names) => format!("PURGE {group}({})", list(names)),
                Purged::AllBut(names) => format!("PURGE {group}(-{})", list(names)),
            }),
            GroupChange::Permanent { group, accessed, names } => {
                self.line(format!("PERMANENT {group}"));
                self.indented(|printer| {
                    accessed.iter().for_each(|name| printer.line(format!("ACCESS {name}")));
                    names.iter().for_each(|name| printer.line(identification(name)));
                });
            }
        }
    }

    fn conditional(&mut self, arms: &[(Expression, Vec<Statement>)], otherwise: &[Statement]) {
        for (index, (condition, body)) in arms.iter().enumerate() {
            self.line(format!("{} {condition}", if index == 0 { "IF" } else { "ELSEIF" }));
            self.block(body);
        }
        if !otherwise.is_empty() {
            self.line("ELSE");
            self.block(otherwise);
        }
    }

    fn flow(&mut self, Flow { nodes, actions }: &Flow) {
        let nodes = nodes.iter().map(|node| match node {
            FlowNode::Test { condition, .. } => format!("({condition})?"),
            FlowNode::Leaf(action) => actions[*action].0.to_string(),
        });
        self.line(format!("FLOW {}", joined(nodes, " ")));
        for (name, body) in actions {
            self.line(format!("{name}:"));
            self.block(body);
        }
    }

    fn statement(&mut self, statement: &StatementKind) {
        use StatementKind::*;
        let by =
            |direction, output, input| if direction == Direction::Output { output } else { input };
        let line = match statement {
            Nameset(nameset) => return self.nameset(nameset),
            If { arms, otherwise } => return self.conditional(arms, otherwise),
            Flow(flow) => return self.flow(flow),
            Loop { kind, body } => {
                self.line(loop_opener(kind));
                return self.block(body);
            }
            Declaration(declared) => declaration(declared),
            Access(groups) => format!("ACCESS {}", list(groups)),
            Hollerith(names) => format!("HOLLERITH {}", list(names)),
            Assign(left, right) if left.len() == 1 => {
                format!("{} = {}", left[0], Operand(&right[0]))
            }
            Assign(left, right) => format!("[{}] = [{}]", list(left), list(right)),
            Quit(choice) => format!("QUIT{}", loop_choice(choice)),
            Continue(choice) => format!("CONT{}", loop_choice(choice)),
            Label { name, subscript } => format!("/{name}{}/", optional("(", subscript, ")")),
            GoTo { target, range: None } => format!("GO TO {target}"),
            GoTo { target, range: Some(range) } => {
                format!("GO TO {target} IN {} TO {}", range.0, range.1)
            }
            Call { procedure, arguments } => format!("CALL {procedure}({})", list(arguments)),
            Return(value) => format!("RETURN{}", optional(" ", value, "")),
            Stop(status) => format!("STOP{}", optional(" ", status, "")),
            Assert(condition) => format!("ASSERT {condition}"),
            Collect => "COLLECT".into(),
            Show(value) => value.to_string(),
            Command(command, name) => format!("{} {name}", format!("{command:?}").to_uppercase()),
            Overlay { overlay, parameter } => {
                format!("OVERLAY {overlay}{}", optional("(", parameter, ")"))
            }
            Overcall { overlay, arguments } => format!("OVERCALL {overlay}({})", list(arguments)),
            Formatted { direction, file, items } => {
                let items = joined(items.iter().map(item), "");
                format!("{}{}{items}", by(*direction, "PUT", "GET"), optional(" ", file, ""))
            }
            Binary { direction, file, data } => {
                format!("{} {file}, {}", by(*direction, "WRITE", "READ"), list(data))
            }
            Emit(pieces) => format!("+ {}", joined(pieces.iter().map(piece), "")),
            Enter(ExpansionId(number)) => format!("$ enter {number}"),
            DirectNames(names) => format!("$ direct {}", list(names)),
        };
        self.line(line);
    }
}

fn identification(Identification { name, target, group }: &Identification) -> String {
    format!("{name} = {target}{}", optional(" _ ", group, ""))
}

fn declaration(declaration: &Declaration) -> String {
    match declaration {
        Declaration::Size(names) => {
            format!("SIZE {}", list(names.iter().map(|(name, size)| format!("{name}({size})"))))
        }
        Declaration::Pointer(names) => {
            let names =
                names.iter().map(|(name, size)| format!("{name}{}", optional("(", size, ")")));
            format!("POINTER {}", list(names))
        }
        Declaration::Dims(names) => {
            format!("DIMS {}", list(names.iter().map(|(name, size)| format!("{name}({size})"))))
        }
        Declaration::Data(all) => format!("DATA {}", joined(all.iter().map(initialisation), ": ")),
    }
}

fn initialisation(Initialisation { name, first, values }: &Initialisation) -> String {
    let values = values.iter().map(|it| format!("{}{}", it.value, optional(" (", &it.repeat, ")")));
    format!("{name}{} = {}", optional("(", first, ")"), list(values))
}

fn loop_opener(kind: &LoopKind) -> String {
    match kind {
        LoopKind::While(condition) => format!("WHILE {condition}"),
        LoopKind::Until(condition) => format!("UNTIL {condition}"),
        LoopKind::Do { variable, first, last, step } => {
            format!("DO {variable} = {first} TO {last}{}", optional(" BY ", step, ""))
        }
    }
}

fn loop_choice(choice: &LoopChoice) -> String {
    match choice {
        LoopChoice::Innermost => String::new(),
        LoopChoice::While => " WHILE".into(),
        LoopChoice::Until => " UNTIL".into(),
        LoopChoice::Do(variable) => format!(" DO{}", optional(" ", variable, "")),
    }
}

fn item(item: &Item) -> String {
    match item {
        Item::Datum(datum) => format!(" :{datum}"),
        Item::Text(text) => format!(" ,{text}"),
        Item::Format { name, operands, .. } if operands.is_empty() => format!(" ,{name}"),
        Item::Format { name, operands, .. } => format!(" ,{name}({})", list(operands)),
    }
}

/// A word that may yet stand for a value is in braces, with the subscript that it would take.
fn piece(piece: &EmitPiece) -> String {
    match piece {
        EmitPiece::Text(text) => String::from_utf8_lossy(text).replace('\n', "\\n"),
        EmitPiece::Name(name) => {
            let fresh = optional("", &name.fresh.map(|ExpansionId(number)| number), "");
            let index = optional(" ", &name.subscript.as_ref().map(|it| &it.index), "");
            format!("{{{}{fresh}{index}}}", name.spelling.escape_ascii())
        }
        EmitPiece::Value(value) => format!("#({value})"),
        EmitPiece::Join => "#".into(),
    }
}

impl Display for Identifier {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        self.name.fmt(formatter)
    }
}

impl Display for Size {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bits(bits) => bits.fmt(formatter),
            Self::Integer => formatter.write_str("INTEGER"),
            Self::Real => formatter.write_str("REAL"),
            Self::Text(length) => write!(formatter, ".SDS. {length}"),
        }
    }
}

/// In decimal if that gives the same size, else in digits of 4 bits or of 1.
impl Display for Number {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        if self.size <= 64 && self.size == (self.words[0] | 1).ilog2() + 1 {
            return write!(formatter, "{}", self.words[0]);
        }
        let bits = if self.size.is_multiple_of(4) { 4 } else { 1 };
        write!(formatter, "{bits}B'")?;
        for position in (0..self.size as usize).step_by(bits).rev() {
            let digit = self.words[position / 64] >> (position % 64) & ((1 << bits) - 1);
            write!(formatter, "{digit:X}")?;
        }
        formatter.write_str("'")
    }
}

struct Operand<'a>(&'a Expression);

impl Display for Operand<'_> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        use ExpressionKind::{Binary, Field, Unary};
        match self.0.kind {
            Unary(..) | Binary(..) | Field(..) => write!(formatter, "({})", self.0),
            _ => self.0.fmt(formatter),
        }
    }
}

impl Display for Expression {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        use ExpressionKind::*;
        deeper(|| match &self.kind {
            Number(number) => number.fmt(formatter),
            Real(real) => write!(formatter, "{real:?}"),
            Text(text) => write!(formatter, "\"{}\"", text.escape_ascii()),
            Name(name) => name.fmt(formatter),
            Call(of, arguments) => write!(formatter, "{}({})", Operand(of), list(arguments)),
            Terminal(of, index) => write!(formatter, "{}[{index}]", Operand(of)),
            Unary(operator, of) => write!(formatter, "{} {}", unary(*operator), Operand(of)),
            Binary(operator, left, right) => {
                write!(formatter, "{} {} {}", Operand(left), binary(*operator), Operand(right))
            }
            Field(kind, operands) => {
                write!(formatter, "{} {}", field(*kind), list(operands.iter().map(Operand)))
            }
        })
    }
}
