//! Text to MIR. Values and blocks may have any numbers, and may be used before they are defined.

use std::collections::HashMap;
use std::iter::Peekable;
use std::str::FromStr;

use cranelift_entity::EntityRef;
use serde::de::DeserializeOwned;

use crate::mir::*;

type Parsed<T> = Result<T, String>;

pub fn parse_program(text: &str) -> Parsed<Program> {
    let lines = || text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty());
    let on_line = |index: usize| move |fault: String| format!("line {}: {fault}", index + 1);
    let mut program = Program::default();
    for (index, line) in lines() {
        declare(&mut program, &mut Words::new(line)).map_err(on_line(index))?;
    }
    let Program { tables, bodies } = &mut program;
    let mut bodies = bodies.iter_mut();
    let mut reader: Option<Reader> = None;
    for (index, line) in lines() {
        let mut words = Words::new(line);
        match (words.peek(), &mut reader) {
            (Some("static"), _) => {}
            (Some("procedure"), _) => reader = bodies.next().map(|body| Reader::new(tables, body)),
            (_, Some(reader)) => reader.line(&mut words).map_err(on_line(index))?,
            (_, None) => return Err(on_line(index)("this stands in no procedure".into())),
        }
    }
    Ok(program)
}

fn declare(program: &mut Program, words: &mut Words) -> Parsed<()> {
    if words.take("static") {
        let mut data =
            Static { name: words.after('$')?.into(), bytes: words.number()?, ..Static::default() };
        (data.shared, data.escapes, data.constant) =
            (words.take("shared"), words.take("escapes"), words.take("constant"));
        while let Some((offset, digits)) = words.next().ok().and_then(|part| part.split_once('=')) {
            let byte = |at: usize| {
                digits.get(at..at + 2).and_then(|pair| u8::from_str_radix(pair, 16).ok())
            };
            let bytes: Option<Vec<u8>> = (0..digits.len()).step_by(2).map(byte).collect();
            data.initial
                .write(number(offset)?, &bytes.ok_or("bytes are pairs of hexadecimal digits")?);
        }
        program.tables.statics.push(data);
    } else if words.take("procedure") {
        program.bodies.push(None);
        program.tables.procedures.push(Procedure {
            name: words.after('@')?.into(),
            shared: words.take("shared"),
            main: words.take("main"),
            recursive: words.take("recursive"),
            resumable: words.take("resumable"),
            ..Procedure::default()
        });
    }
    Ok(())
}

fn number<T: FromStr>(word: &str) -> Parsed<T> {
    word.parse().map_err(|_| format!("`{word}` is not a number that fits"))
}

fn variant<T: DeserializeOwned>(word: &str) -> Parsed<T> {
    serde_json::from_value(word.into()).map_err(|_| format!("`{word}` is not known here"))
}

/// The words and brackets of one line. Commas count as blanks.
struct Words<'a>(Peekable<std::vec::IntoIter<&'a str>>);

impl<'a> Words<'a> {
    fn new(line: &'a str) -> Self {
        let mut words = Vec::new();
        for part in line.split([' ', ',']).flat_map(|word| word.split_inclusive(['(', ')'])) {
            let (word, bracket) = part.split_at(part.trim_end_matches(['(', ')']).len());
            words.extend(
                [word.trim_end_matches(':'), bracket].into_iter().filter(|word| !word.is_empty()),
            );
        }
        Self(words.into_iter().peekable())
    }

    fn peek(&mut self) -> Option<&'a str> {
        self.0.peek().copied()
    }

    fn next(&mut self) -> Parsed<&'a str> {
        self.0.next().ok_or_else(|| "the line ends too soon".into())
    }

    fn take(&mut self, word: &str) -> bool {
        self.0.next_if_eq(&word).is_some()
    }

    fn after(&mut self, sign: char) -> Parsed<&'a str> {
        let word = self.next()?;
        word.strip_prefix(sign).ok_or_else(|| format!("`{word}` does not start with `{sign}`"))
    }

    fn number<T: FromStr>(&mut self) -> Parsed<T> {
        number(self.next()?)
    }

    fn variant<T: DeserializeOwned>(&mut self) -> Parsed<T> {
        variant(self.next()?)
    }
}

struct Reader<'a> {
    tables: &'a Tables,
    body: &'a mut Option<Function>,
    values: HashMap<u32, Value>,
    blocks: HashMap<u32, Block>,
    current: Block,
}

impl<'a> Reader<'a> {
    fn new(tables: &'a Tables, body: &'a mut Option<Function>) -> Self {
        Self { tables, body, values: HashMap::new(), blocks: HashMap::new(), current: ENTRY }
    }

    fn function(&mut self) -> &mut Function {
        self.body.get_or_insert_default()
    }

    fn line(&mut self, words: &mut Words) -> Parsed<()> {
        let is_numbered = |word: &str, letter| {
            word.strip_prefix(letter).is_some_and(|rest| number::<u32>(rest).is_ok())
        };
        let first = words.peek().unwrap_or_default();
        if words.take("local") {
            words.next()?;
            self.function().locals.push(words.variant()?);
        } else if is_numbered(first, 'b') {
            self.heading(words)?;
        } else if self.blocks.is_empty() {
            return Err("this stands in no block".into());
        } else if let Some(terminator) = self.terminator(words)? {
            let block = self.current;
            self.function()[block].terminator = terminator;
        } else if is_numbered(first, 'v') {
            let (value, ty) = (self.value(words)?, words.variant()?);
            words.take("=");
            self.instruction(value, ty, words)?;
        } else {
            let value = self.function().make(Operation::Parameter, &[], Type::Nothing, 0);
            self.instruction(value, Type::Nothing, words)?;
        }
        Ok(())
    }

    fn heading(&mut self, words: &mut Words) -> Parsed<()> {
        let block = self.block(words)?;
        self.current = block;
        if words.take("(") {
            while !words.take(")") {
                let parameter = self.value(words)?;
                self.function()[parameter].ty = words.variant()?;
                self.function()[block].parameters.push(parameter);
            }
        }
        self.function()[block].cold = words.take("cold");
        Ok(())
    }

    fn instruction(&mut self, value: Value, ty: Type, words: &mut Words) -> Parsed<()> {
        let (operation, operands, block) =
            (self.operation(words)?, self.values(words)?, self.current);
        self.function()[value] = Instruction { operation, operands, ty, origin: 0 };
        self.function()[block].instructions.push(value);
        Ok(())
    }

    fn operation(&mut self, words: &mut Words) -> Parsed<Operation> {
        let local = |words: &mut Words| number(words.after('l')?).map(Local::new);
        Ok(match words.next()? {
            "select" => Operation::Select,
            "splat" => Operation::Splat(words.variant()?),
            "lanes" => Operation::Lanes(words.variant()?, words.variant()?),
            "get" => Operation::Get(local(words)?),
            "set" => Operation::Set(local(words)?),
            "load" => Operation::Load(self.access(words)?),
            "store" => Operation::Store { access: self.access(words)?, barrier: false },
            "store_barrier" => Operation::Store { access: self.access(words)?, barrier: true },
            "check" => Operation::Check(words.variant()?),
            "check_stack" => Operation::CheckStack,
            "check_depth" => Operation::CheckDepth,
            "check_interrupt" => Operation::CheckInterrupt,
            "reserve" => Operation::Reserve,
            "allocate" => Operation::Allocate {
                initial_bytes: words.number()?,
                terminal_words: words.number()?,
            },
            "call" => {
                let name = words.after('@')?;
                let found =
                    self.tables.procedures.iter().find(|(_, procedure)| *procedure.name == *name);
                Operation::Call(found.ok_or_else(|| format!("no procedure is named {name}"))?.0)
            }
            "apply" => Operation::Apply,
            "runtime" => Operation::Runtime(words.variant()?),
            "emit" => Operation::Emit(words.number()?),
            "result" => Operation::Result(words.number()?),
            "keep" => Operation::Keep(words.number()?),
            "safepoint" => Operation::Safepoint(words.number()?),
            "spill" => Operation::Spill(words.number()?),
            "reload" => Operation::Reload(words.number()?),
            "relocate" => Operation::Relocate(words.number()?),
            word => (variant(word).map(Operation::Unary))
                .or_else(|_| variant(word).map(Operation::Binary))
                .or_else(|_| variant(word).map(Operation::Compare))?,
        })
    }

    fn access(&mut self, words: &mut Words) -> Parsed<Access> {
        let word = words.next()?;
        let region = match word.strip_prefix('$') {
            Some(name) => Region::Static(self.static_named(name)?),
            None => variant(word)?,
        };
        Ok(Access { region, width: words.variant()?, displacement: words.number()? })
    }

    fn static_named(&self, name: &str) -> Parsed<StaticId> {
        let found = self.tables.statics.iter().find(|(_, data)| *data.name == *name);
        Ok(found.ok_or_else(|| format!("no static is named {name}"))?.0)
    }

    fn terminator(&mut self, words: &mut Words) -> Parsed<Option<Terminator>> {
        Ok(Some(if words.take("unreachable") {
            Terminator::Unreachable
        } else if words.take("jump") {
            Terminator::Jump(self.edge(words)?)
        } else if words.take("branch") {
            Terminator::Branch(self.value(words)?, [self.edge(words)?, self.edge(words)?])
        } else if words.take("switch") {
            let (value, mut cases, mut edges) = (self.value(words)?, Vec::new(), Vec::new());
            while !words.take("else") {
                cases.push(words.number()?);
                edges.push(self.edge(words)?);
            }
            edges.push(self.edge(words)?);
            Terminator::Switch(value, cases, edges)
        } else if words.take("return") {
            Terminator::Return(self.values(words)?)
        } else {
            return Ok(None);
        }))
    }

    fn edge(&mut self, words: &mut Words) -> Parsed<Edge> {
        let target = self.block(words)?;
        let arguments = if words.take("(") { self.values(words)? } else { Values::new() };
        Ok(Edge { target, arguments })
    }

    fn block(&mut self, words: &mut Words) -> Parsed<Block> {
        let function = self.body.get_or_insert_default();
        Ok(*self.blocks.entry(number(words.after('b')?)?).or_insert_with(|| function.add_block()))
    }

    /// Up to a closing bracket or the end of the line.
    fn values(&mut self, words: &mut Words) -> Parsed<Values> {
        let mut values = Values::new();
        while words.peek().is_some() && !words.take(")") {
            values.push(self.value(words)?);
        }
        Ok(values)
    }

    fn value(&mut self, words: &mut Words) -> Parsed<Value> {
        let word = words.next()?;
        if let Some(name) = word.strip_prefix("&$") {
            let id = self.static_named(name)?;
            return Ok(self.function().address(id));
        }
        let function = self.body.get_or_insert_default();
        Ok(match (word.strip_prefix('v'), word.parse::<i64>()) {
            (Some(digits), _) => *(self.values.entry(number(digits)?))
                .or_insert_with(|| function.make(Operation::Parameter, &[], Type::Nothing, 0)),
            (None, Ok(whole)) => function.word(whole),
            _ if word == "null" => function.null(),
            _ => function.constant(Type::Real, number::<f64>(word)?.to_bits()),
        })
    }
}
