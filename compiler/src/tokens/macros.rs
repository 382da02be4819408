//! Defines and expands macros. A result goes back in front of the unread tokens, so it is
//! scanned again without any recursion.

use std::rc::Rc;

use little_runtime::source::{Cause, Span};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::stream::Stream;
use super::template::Template;
use super::token::{Kind, Token, group_length};
use crate::problem::Problem;

pub struct Macro {
    /// `None` if it is used without parentheses.
    parameters: Option<usize>,
    body: Template,
    defined_at: Span,
}

impl Stream<'_> {
    /// Reads the definition that starts with this `+*`.
    pub(super) fn define(&mut self, opener: Token) {
        self.leave_garbled_text();
        let mut tokens = Vec::new();
        // Definitions on the body's emit lines have their own `**`.
        let (mut on_plus_line, mut emitted_definitions) = (false, 0);
        let closer = loop {
            let token = self.unexpanded();
            match token.kind {
                Kind::MacroStart if on_plus_line => emitted_definitions += 1,
                Kind::MacroEnd if on_plus_line && emitted_definitions > 0 => {
                    emitted_definitions -= 1;
                }
                Kind::MacroEnd => break token,
                Kind::MacroStart | Kind::End | Kind::Fence => {
                    let problem = Problem::error(opener.span, "this macro is never closed")
                        .hint("end it with `**`; within a body, define another with `MACDEF(…)`");
                    self.context.report_at(token, problem);
                    return self.unread.push(token);
                }
                Kind::LineEnd => on_plus_line = false,
                _ => on_plus_line |= token.is_leading_plus(),
            }
            tokens.push(token);
        };
        tokens.push(closer);
        self.install(&tokens);
    }

    /// Reads the definition after this `MACDEF`, and tells whether there was one.
    pub(super) fn define_within(&mut self, keyword: Token) -> bool {
        let Some(group) = self.group_after(keyword) else { return false };
        if let Some(tokens) = group.get(1..) {
            self.install(tokens);
        }
        true
    }

    /// `tokens` run from the macro's name to the token after its body.
    fn install(&mut self, tokens: &[Token]) {
        let (name, parameters, body) = match split_definition(tokens) {
            Ok(parts) => parts,
            Err((found, expected)) => {
                let problem = self.context.unexpected(found, expected);
                return self.context.report(problem.hint("write `+* NAME(A, B) = body **`"));
            }
        };
        let mut indices = FxHashMap::default();
        for (index, parameter) in parameters.iter().flatten().enumerate() {
            if indices.insert(parameter.value, index as u32).is_some() {
                let message = format!("{} is a parameter twice", self.context.describe(*parameter));
                self.context.report(Problem::error(parameter.span, message));
            }
        }
        let marked = body.iter().map(|&token| match indices.get(&token.value) {
            Some(&value) if token.is_word() => Token { kind: Kind::Parameter, value, ..token },
            _ => token,
        });
        let mut body: Vec<Token> = marked.collect();
        close_plus_line(&mut body);
        let dropped = parameters.is_none() && body.iter().all(|token| token.kind == Kind::LineEnd);
        self.context.defines = true;
        let symbol = name.value as usize;
        if self.macros.len() <= symbol {
            self.macros.resize(symbol + 1, None);
        }
        self.macros[symbol] = (!dropped).then(|| {
            Rc::new(Macro {
                parameters: parameters.map(|parameters| parameters.len()),
                body: Template::new(body, u32::MAX, &self.context.lexicon),
                defined_at: name.span,
            })
        });
    }

    /// Expands the macro that this word names, and tells whether it is the use of one.
    #[inline]
    pub(super) fn expand_macro(&mut self, name: Token) -> bool {
        match self.macros.get(name.value as usize) {
            Some(Some(definition)) => self.expand_use(name, &definition.clone()),
            _ => false,
        }
    }

    fn expand_use(&mut self, name: Token, definition: &Macro) -> bool {
        let Some(parameters) = definition.parameters else {
            self.push_result(name, name.span, definition, &[]);
            return true;
        };
        let Some(group) = self.group_after(name) else { return false };
        let [_, inside @ .., closer] = &group[..] else { return true };
        let mut depth = 0;
        let split = inside.split(|token| {
            depth += token.nesting();
            depth == 0 && token.kind == Kind::Comma
        });
        let mut arguments: SmallVec<[&[Token]; 4]> = split.collect();
        if parameters == 0 && inside.is_empty() {
            arguments.clear();
        }
        if arguments.len() != parameters {
            self.refuse_arguments(name, &group, arguments.len(), definition);
            arguments.resize(parameters, arguments[0]);
        }
        if inside.iter().any(|token| token.is_leading_plus()) {
            let mut closed: Vec<_> = arguments.iter().map(|tokens| tokens.to_vec()).collect();
            closed.iter_mut().for_each(close_plus_line);
            let closed: Vec<_> = closed.iter().map(Vec::as_slice).collect();
            self.push_result(name, closer.span, definition, &closed);
        } else {
            self.push_result(name, closer.span, definition, &arguments);
        }
        true
    }

    fn refuse_arguments(&mut self, name: Token, group: &[Token], given: usize, defined: &Macro) {
        let wanted = defined.parameters.unwrap_or(0);
        let plural = if wanted == 1 { "" } else { "s" };
        let called = self.context.describe(name);
        let message = format!("the macro {called} takes {wanted} argument{plural}, not {given}");
        let span = self.context.cover(name.span, group[group.len() - 1].span);
        let mut problem = Problem::error(span, message).also(defined.defined_at, "defined here");
        if given > wanted && group.iter().any(|token| token.commas() > 0) {
            problem = problem.hint("put a field in parentheses, or its commas split the argument");
        }
        self.context.garbled = false;
        self.context.report(problem);
        self.context.garbled = true;
    }

    fn push_result(&mut self, name: Token, last: Span, used: &Macro, arguments: &[&[Token]]) {
        let cause = Cause::Macro(self.context.lexicon.name(name.value).0.clone());
        let start = self.unread.len();
        self.push_template(&used.body, arguments, cause, name.span, last);
        let result = &mut self.unread[start..];
        let is_written = |token: &&mut Token| !matches!(token.kind, Kind::Enter | Kind::LineEnd);
        if let Some(first) = result.iter_mut().rev().find(is_written) {
            *first = first.spaced_like(name);
        }
        if name.has(Token::DIRECT) {
            result.iter_mut().for_each(|token| token.flags |= Token::DIRECT);
        }
    }

    /// Puts one use of a template, which runs from `first` to `last`, before the unread tokens.
    pub(super) fn push_template(
        &mut self,
        template: &Template,
        arguments: &[&[Token]],
        cause: Cause,
        first: Span,
        last: Span,
    ) {
        if self.context.afford(template.cost(arguments), first)
            && let Some(expansion) = self.context.expand(cause, first, last)
        {
            let Self { unread, numbering, context, reader, .. } = self;
            let start = unread.len();
            context.defines |= template.counts();
            let lexicon = &mut context.lexicon;
            template.fill(arguments, expansion, reader.direct, numbering, lexicon, unread);
            unread[start..].reverse();
        }
    }

    /// The parenthesised group that follows, if one does. It is empty if it is never closed.
    fn group_after(&mut self, name: Token) -> Option<Vec<Token>> {
        let opener = self.unexpanded();
        if opener.kind != Kind::LeftParenthesis {
            self.unread.push(opener);
            return None;
        }
        let mut group = Vec::with_capacity(16);
        group.push(opener);
        let mut depth = 1;
        while depth > 0 {
            let token = self.unexpanded();
            if token.is_barrier() {
                let message =
                    format!("the `(` after {} is not closed", self.context.describe(name));
                self.context.report_at(token, Problem::error(opener.span, message));
                self.unread.push(token);
                return Some(Vec::new());
            }
            depth += token.nesting();
            group.push(token);
        }
        Some(group)
    }
}

type Definition<'a> = (Token, Option<Vec<Token>>, &'a [Token]);

/// The name, parameters and body; or a token that is out of place, and what should be there.
/// The last token, which follows the body, is none that a heading could go on with.
fn split_definition(tokens: &[Token]) -> Result<Definition<'_>, (Token, &'static str)> {
    let last = tokens.len() - 1;
    let at = |index: usize| tokens[index.min(last)];
    if !at(0).is_word() {
        return Err((at(0), "the macro's name"));
    }
    let mut equals = 1;
    let mut parameters = None;
    if at(1).kind == Kind::LeftParenthesis {
        equals += group_length(&tokens[1..last]).ok_or((at(last), "`)`"))?;
        let list = tokens[2..equals].iter().filter(|token| token.kind != Kind::LineEnd);
        let list: Vec<Token> = list.copied().collect();
        let names = parameters.insert(Vec::new());
        for pair in list.chunks(2).filter(|_| list.len() > 1) {
            match *pair {
                [name, after] if name.is_word() => match after.kind {
                    Kind::Comma | Kind::RightParenthesis => names.push(name),
                    _ => return Err((after, "`,` or `)`")),
                },
                _ => return Err((pair[0], "a parameter's name")),
            }
        }
    }
    match at(equals).kind {
        Kind::Equals => Ok((at(0), parameters, &tokens[equals + 1..last])),
        _ => Err((at(equals), "`=`")),
    }
}

/// Ends an emit line that would otherwise run on past a body or an argument.
fn close_plus_line(tokens: &mut Vec<Token>) {
    let mark = tokens.iter().rfind(|token| token.is_leading_plus() || token.kind == Kind::LineEnd);
    if let Some(plus) = mark.filter(|token| token.is_leading_plus()) {
        tokens.push(Token::new(Kind::LineEnd, plus.span));
    }
}
