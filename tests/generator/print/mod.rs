//! A program as source text, one statement to a line.
//!
//! A variable is declared only if it is used, and a name is made permanent only if a later unit
//! uses it, which leaves the optimiser the most freedom.

mod expressions;

use std::collections::{BTreeMap, BTreeSet, HashMap};

use self::expressions::{list, operand};
use super::tree::*;
use super::types::Type;

/// The name under which a program is run.
pub const FILE: &str = "program.ltl";
/// Where `SAVEALL` writes.
pub const IMAGE: &str = "saved.img";

pub struct Listing {
    pub text: String,
    /// The file and the line of each statement, by its number.
    pub places: HashMap<usize, (String, usize)>,
}

pub fn print(program: &Program) -> Listing {
    let mut source = Printer::default();
    let mut places = HashMap::new();
    let units = || program.units.iter().enumerate();
    for (index, unit) in units().filter(|(_, unit)| unit.overlay != 0 && !unit.main.is_empty()) {
        let (mut code, name) = (Printer::default(), OVERLAYS[unit.overlay]);
        code.unit(program, index);
        source.line("PROG LOAD;");
        code.lines
            .iter()
            .for_each(|line| source.line(format!("    PUT '{name}CODE' :\"{line}\" ,SKIP;")));
        source.line(format!("    COMPILETO '{name}';  COMPILE '{name}CODE';"));
        source.line("END PROG;");
        source.line("FINISH;");
        places.extend(
            code.places.into_iter().map(|(number, line)| (number, (format!("{name}CODE"), line))),
        );
    }
    for (index, _) in units().filter(|(_, unit)| unit.overlay == 0) {
        let start = source.lines.len();
        source.unit(program, index);
        if source.lines.len() > start {
            source.line("FINISH;");
        }
    }
    source.lines.pop();
    places
        .extend(source.places.into_iter().map(|(number, line)| (number, (FILE.to_owned(), line))));
    Listing { text: source.lines.join("\n") + "\n", places }
}

#[derive(Default)]
struct Printer {
    lines: Vec<String>,
    depth: usize,
    places: HashMap<usize, usize>,
}

/// The variables that these blocks use, by number.
fn variables<'a>(blocks: impl IntoIterator<Item = &'a Block>) -> BTreeMap<usize, &'a Variable> {
    let mut found = BTreeMap::new();
    for block in blocks {
        visit_expressions(block, &mut |it| {
            found.extend(it.variable().map(|variable| (variable.number, &**variable)))
        });
    }
    found
}

/// The names that a unit takes from earlier ones, each with the unit that declares it.
fn imports(program: &Program, index: usize) -> BTreeSet<(usize, &str)> {
    let mut found = BTreeSet::new();
    for body in program.units[index].bodies() {
        visit_expressions(body, &mut |expression| match &expression.operator {
            Operator::Variable(it) | Operator::Element(it) => {
                found.extend(it.unit.map(|unit| (unit, &*it.name)))
            }
            Operator::Call(it) | Operator::Apply(it) | Operator::Entry(it) => {
                found.extend([(it.unit, &*it.name)])
            }
            _ => {}
        });
    }
    found.retain(|&(unit, _)| unit != index);
    found
}

impl Printer {
    fn line(&mut self, text: impl AsRef<str>) {
        self.lines.push("    ".repeat(self.depth) + text.as_ref());
    }

    fn indented(&mut self, inside: impl FnOnce(&mut Self)) {
        self.depth += 1;
        inside(self);
        self.depth -= 1;
    }

    fn unit(&mut self, program: &Program, index: usize) {
        let unit = &program.units[index];
        let mut shared = variables(program.units.iter().flat_map(Unit::bodies));
        shared.retain(|_, variable| variable.unit == Some(index));
        let has_imports = !imports(program, index).is_empty();
        if has_imports || !shared.is_empty() {
            self.line("NAMESET SHARED;");
            if has_imports {
                self.line("    ACCESS LIBRARY;");
            }
            self.indented(|printer| shared.values().for_each(|variable| printer.declare(variable)));
            self.line("END NAMESET;");
        }
        unit.procedures.iter().for_each(|procedure| self.procedure(procedure));
        if !unit.main.is_empty() {
            self.line("PROG MAIN;");
            self.declare_own(variables([&unit.main]));
            if unit.overlay == 0 {
                self.block(&unit.main);
            } else {
                self.line("WHILE YES;");
                self.block(&unit.main);
                self.line("OVERLAY 'MAIN';  END WHILE;");
            }
            self.line("END PROG;");
        }
        let wanted: BTreeSet<_> =
            (0..program.units.len()).flat_map(|other| imports(program, other)).collect();
        let exports: String =
            wanted.iter().filter(|it| it.0 == index).flat_map(|(_, name)| [name, ";  "]).collect();
        if !exports.is_empty() {
            self.line(format!("PERMANENT LIBRARY;  {exports}END PERMANENT;"));
        }
    }

    fn procedure(&mut self, Procedure { heading, body }: &Procedure) {
        let mut names: Vec<&str> =
            heading.parameters.iter().map(|parameter| &*parameter.name).collect();
        let value =
            names.pop_if(|_| heading.is_setter).map_or(String::new(), |name| format!(" = {name}"));
        let keyword = if heading.result.is_some() { "FNCT" } else { "SUBR" };
        let recursive = if heading.is_recursive { " RECURSIVE" } else { "" };
        self.line(format!("{keyword} {}({}){value}{recursive};", heading.name, names.join(", ")));
        let mut own = variables([body]);
        own.extend(
            heading
                .parameters
                .iter()
                .chain(&heading.result)
                .map(|variable| (variable.number, &**variable)),
        );
        self.declare_own(own);
        self.block(body);
        self.line(format!("END {keyword};"));
    }

    fn declare_own(&mut self, used: BTreeMap<usize, &Variable>) {
        let own = used.into_values().filter(|variable| variable.unit.is_none());
        self.indented(|printer| own.for_each(|variable| printer.declare(variable)));
    }

    fn declare(&mut self, Variable { name, holds, length, data, .. }: &Variable) {
        let size = |holds| match holds {
            Type::Bits(size) => size.to_string(),
            Type::Real => "REAL".to_owned(),
            Type::Text(room) => format!(".SDS. {room}"),
            _ => "INTEGER".to_owned(),
        };
        let mut text = match *holds {
            Type::Pointer(word) => format!("POINTER {name}({});", size(word.holds())),
            other => format!("SIZE {name}({});", size(other)),
        };
        text.extend(length.map(|length| format!("  DIMS {name}({length});")));
        if !data.is_empty() {
            let runs = data.chunk_by(|one, other| one.to_string() == other.to_string()).map(
                |run| match run {
                    [single] => single.to_string(),
                    _ => format!("{}({})", run[0], run.len()),
                },
            );
            text += &format!("  DATA {name} = {};", runs.collect::<Vec<_>>().join(", "));
        }
        self.line(text);
    }

    fn block(&mut self, block: &Block) {
        self.indented(|printer| block.iter().for_each(|statement| printer.statement(statement)));
    }

    fn statement(&mut self, statement: &Statement) {
        self.opener(statement, "");
        let Some(body) = statement.blocks.first() else { return };
        self.block(body);
        let mut branch = statement;
        while let Some(otherwise) = branch.blocks.get(1).filter(|otherwise| !otherwise.is_empty()) {
            if otherwise.len() > 1 || otherwise[0].action != Action::If {
                self.line("ELSE");
                self.block(otherwise);
                break;
            }
            branch = &otherwise[0];
            self.opener(branch, "ELSE");
            self.block(&branch.blocks[0]);
        }
        self.line("END;");
    }

    fn opener(&mut self, statement: &Statement, prefix: &str) {
        self.line(format!("{prefix}{}", first_line(statement)));
        self.places.insert(statement.number, self.lines.len());
    }
}

fn first_line(Statement { action, operands, .. }: &Statement) -> String {
    let named = |which: &Loop| match which {
        Loop::Innermost => String::new(),
        Loop::While => " WHILE".to_owned(),
        Loop::Until => " UNTIL".to_owned(),
        Loop::Do(variable) => format!(" DO {}", variable.name),
    };
    let optional = |index: usize, before: &str, after: &str| {
        operands.get(index).map_or(String::new(), |operand| format!("{before}{operand}{after}"))
    };
    match action {
        Action::Assign => match operands.split_at(operands.len() / 2) {
            ([left], [right]) => format!("{left} = {right};"),
            (left, right) => format!("[{}] = [{}];", list(left), list(right)),
        },
        Action::If => format!("IF {} THEN", operands[0]),
        Action::While => format!("WHILE {};", operands[0]),
        Action::Until => format!("UNTIL {};", operands[0]),
        Action::Do => format!(
            "DO {} = {} TO {}{};",
            operands[0],
            operands[1],
            operands[2],
            optional(3, " BY ", "")
        ),
        Action::Quit(which) => format!("QUIT{};", named(which)),
        Action::Continue(which) => format!("CONT{};", named(which)),
        Action::Label(number, None) => format!("/L{number}/ ;"),
        Action::Label(number, Some(case)) => format!("/L{number}({case})/ ;"),
        Action::GoTo(None) => format!("GO TO {};", operands[0]),
        Action::GoTo(Some((low, high))) => format!("GO TO {} IN {low} TO {high};", operands[0]),
        Action::Perform => format!("CALL {};", operands[0]),
        Action::Return => format!("RETURN{};", optional(0, " ", "")),
        Action::Assert => format!("ASSERT {};", operands[0]),
        Action::Put => format!(
            "PUT :{} ,SKIP;",
            operands.iter().map(operand).collect::<Vec<_>>().join(" ,' ' :")
        ),
        Action::Collect => "COLLECT;".to_owned(),
        Action::Switch(overlay) => {
            format!("OVERLAY '{}'{};", OVERLAYS[*overlay], optional(0, "(", ")"))
        }
        Action::CopyOverlay(from, to) => {
            format!("COPY('{}', '{}');", OVERLAYS[*from], OVERLAYS[*to])
        }
        Action::Save => format!("SAVEALL('{IMAGE}');"),
    }
}
