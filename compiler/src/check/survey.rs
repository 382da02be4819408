//! A first look at a procedure's text, for what holds in all of it wherever it stands.
//!
//! Names are not resolved yet, so the lists of names may hold too many, but never too few.

use rustc_hash::FxHashSet;

use crate::parse::tree::*;

#[derive(Default)]
pub struct Survey<'a> {
    pub declarations: Vec<&'a Declaration>,
    pub namesets: Vec<&'a Nameset>,
    pub accessed: Vec<&'a Identifier>,
    /// In the order of their statements, each with its subscript.
    pub labels: Vec<(&'a Identifier, Option<&'a Expression>)>,
    /// The names in expressions, but for those that a `GO TO` goes to directly.
    pub mentioned: Vec<&'a str>,
    /// The names that are used as a procedure's would be.
    pub called: FxHashSet<&'a str>,
    /// The operands of `ENTRY`.
    pub entries: Vec<&'a str>,
}

impl<'a> Survey<'a> {
    pub fn of_procedure(procedure: &'a Procedure) -> Self {
        let mut survey = Self::default();
        survey.statements(&procedure.body);
        survey
    }

    pub fn of_namesets(namesets: &'a [Nameset]) -> Self {
        let mut survey = Self::default();
        namesets.iter().for_each(|nameset| survey.nameset(nameset));
        survey
    }

    fn statements(&mut self, statements: &'a [Statement]) {
        crate::deeper(|| statements.iter().for_each(|statement| self.statement(statement)));
    }

    fn statement(&mut self, statement: &'a Statement) {
        use StatementKind::*;
        match &statement.kind {
            Declaration(declaration) => {
                self.declarations.push(declaration);
                self.declaration(declaration);
            }
            Nameset(nameset) => self.nameset(nameset),
            Access(names) => self.accessed.extend(names),
            Label { name, subscript } => self.labels.push((name, subscript.as_deref())),
            Assign(targets, values) => self.expressions(targets.iter().chain(values)),
            If { arms, otherwise } => {
                for (condition, body) in arms {
                    self.expression(condition);
                    self.statements(body);
                }
                self.statements(otherwise);
            }
            Loop { kind, body } => {
                match &**kind {
                    LoopKind::While(test) | LoopKind::Until(test) => self.expression(test),
                    LoopKind::Do { first, last, step, .. } => {
                        self.expressions([first, last].into_iter().chain(step));
                    }
                }
                self.statements(body);
            }
            GoTo { target, range } => {
                match target.applied_name() {
                    Some((name, arguments)) => {
                        self.called.insert(name);
                        self.expressions(arguments);
                    }
                    None if target.name().is_some() => {}
                    None => self.expression(target),
                }
                self.expressions(range.iter().flat_map(|range| [&range.0, &range.1]));
            }
            Flow(flow) => {
                for node in &flow.nodes {
                    if let FlowNode::Test { condition, .. } = node {
                        self.expression(condition);
                    }
                }
                flow.actions.iter().for_each(|(_, body)| self.statements(body));
            }
            Call { arguments, .. } => self.expressions(arguments),
            Return(value) | Stop(value) => self.expressions(value),
            Assert(value) | Show(value) | Command(_, value) => self.expression(value),
            Overlay { overlay, parameter } => {
                self.expressions(parameter.as_deref().into_iter().chain([overlay]));
            }
            Overcall { overlay, arguments } => self.expressions(arguments.iter().chain([overlay])),
            Formatted { file, items, .. } => {
                self.expressions(file.as_deref());
                for item in items {
                    match item {
                        Item::Datum(datum) | Item::Text(datum) => self.expression(datum),
                        Item::Format { operands, .. } => self.expressions(operands),
                    }
                }
            }
            Binary { file, data, .. } => self.expressions(data.iter().chain([&**file])),
            Emit(pieces) => self.emit_line(pieces),
            Hollerith(_) | Quit(_) | Continue(_) | Collect | Enter(_) | DirectNames(_) => {}
        }
    }

    fn nameset(&mut self, nameset: &'a Nameset) {
        self.namesets.push(nameset);
        nameset.declarations().for_each(|declaration| self.declaration(declaration));
    }

    fn declaration(&mut self, declaration: &'a Declaration) {
        for initialisation in declaration.initialisations() {
            self.expressions(&initialisation.first);
            for InitialValue { value, repeat } in &initialisation.values {
                self.expression(value);
                self.expressions(repeat.as_deref());
            }
        }
    }

    fn emit_line(&mut self, pieces: &'a [EmitPiece]) {
        for (index, piece) in pieces.iter().enumerate() {
            match piece {
                EmitPiece::Value(value) => self.expression(value),
                EmitPiece::Name(name) => {
                    self.expressions(name.subscript.as_ref().map(|subscript| &subscript.index));
                    if let Some(EmitPiece::Text(next)) = pieces.get(index + 1)
                        && next.trim_ascii_start().starts_with(b"(")
                    {
                        self.called.insert(name.identifier.name.as_str());
                    }
                }
                EmitPiece::Text(_) | EmitPiece::Join => {}
            }
        }
    }

    fn expressions(&mut self, expressions: impl IntoIterator<Item = &'a Expression>) {
        expressions.into_iter().for_each(|expression| self.expression(expression));
    }

    fn expression(&mut self, expression: &'a Expression) {
        match &expression.kind {
            ExpressionKind::Name(name) => return self.mentioned.push(name.as_str()),
            ExpressionKind::Number(_) => return,
            ExpressionKind::Call(head, arguments) => {
                self.called.extend(head.name());
                if let (Some("ENTRY"), [operand]) = (head.name(), &arguments[..]) {
                    self.called.extend(operand.name());
                    self.entries.extend(operand.name());
                }
            }
            _ => {}
        }
        crate::deeper(|| self.expressions(expression.operands()));
    }
}

impl Expression {
    /// The name that it is.
    pub(super) fn name(&self) -> Option<&str> {
        match &self.kind {
            ExpressionKind::Name(name) => Some(name.as_str()),
            _ => None,
        }
    }

    /// The name and the arguments, if it is `NAME(…)`.
    pub(super) fn applied_name(&self) -> Option<(&str, &[Expression])> {
        match &self.kind {
            ExpressionKind::Call(head, arguments) => Some((head.name()?, arguments)),
            _ => None,
        }
    }
}

impl Nameset {
    pub(super) fn declarations(&self) -> impl Iterator<Item = &Declaration> {
        self.members.iter().filter_map(|member| match member {
            Member::Declaration(declaration) => Some(declaration),
            _ => None,
        })
    }
}

impl Declaration {
    pub(super) fn initialisations(&self) -> &[Initialisation] {
        match self {
            Declaration::Data(list) => list,
            _ => &[],
        }
    }
}
