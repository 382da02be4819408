//! Matches statement phrases, and reads their meanings in their place.
//!
//! A pattern is matched one *stretch* at a time: the part up to its next `:STATEMENTS` variable.
//! Statements are parsed just once, so all the phrases that agree so far go on together. If
//! statements are followed by no stretch that fits, they follow a phrase that ended before them.

use std::mem;
use std::ops::Range;
use std::rc::Rc;

use little_runtime::source::{Cause, Span};
use rustc_hash::FxHashMap;

use super::{Definition, Sort, expression};
use crate::parse::tree::Statement;
use crate::parse::{Parser, print};
use crate::problem::Problem;
use crate::tokens::{Context, Keyword, Kind, Template, Token, group_length};

#[derive(Default)]
pub struct StatementPhrases {
    /// By the symbol of their first word, oldest first.
    by_head: FxHashMap<u32, Vec<Rc<Phrase>>>,
    /// What each [`Kind::Statements`] stands for.
    matched: Vec<Matched>,
    /// The latest [`Use::following`], which belongs after any short `IF` around that use.
    pub following: Vec<Statement>,
}

struct Phrase {
    pattern: Vec<Token>,
    sorts: Vec<Sort>,
    meaning: Template,
    span: Span,
}

#[derive(Default)]
struct Matched {
    statements: Vec<Statement>,
    /// The tokens that went into them.
    cost: u64,
    /// The uses that are left, the last of which takes them.
    uses: usize,
}

/// A phrase that fits so far.
struct Candidate {
    phrase: Rc<Phrase>,
    /// An index of the pattern.
    at: usize,
    /// What the variables met so far matched; they are numbered in that order.
    operands: Vec<Vec<Token>>,
}

/// The whole use of a phrase.
struct Use {
    chosen: Candidate,
    /// The spans of the first and the last token of the first stretch.
    ends: (Span, Span),
    /// What was read in the hope of a longer phrase.
    following: Vec<Statement>,
}

/// How the tokens ahead fit the next stretch of a pattern.
struct Fit {
    /// How many tokens of the pattern and of the stream agree.
    pattern: usize,
    tokens: usize,
    /// Whether that is all of the stretch.
    complete: bool,
    /// The tokens that its new variables matched.
    operands: Vec<Range<usize>>,
}

impl Phrase {
    fn sort_at(&self, at: usize) -> Option<Sort> {
        let token = self.pattern.get(at).filter(|token| token.kind == Kind::Parameter)?;
        Some(self.sorts[token.value as usize])
    }
}

impl Candidate {
    fn has_ended(&self) -> bool {
        self.at == self.phrase.pattern.len()
    }
}

impl StatementPhrases {
    pub fn is_head(&self, token: Token) -> bool {
        token.kind == Kind::Name && self.by_head.contains_key(&token.value)
    }

    pub(super) fn add(&mut self, definition: Definition, context: &Context) -> Result<(), Problem> {
        let Definition { pattern, meaning, holes, settled } = definition;
        if pattern[0].kind != Kind::Name {
            let problem = context.unexpected(pattern[0], "a word that is not reserved");
            return Err(problem.hint("a new statement starts with a word of its own"));
        }
        let phrase = Phrase {
            span: context.cover_tokens(&pattern),
            sorts: holes.iter().map(|hole| hole.sort).collect(),
            meaning: Template::new(meaning, settled, &context.lexicon),
            pattern,
        };
        for at in 1..phrase.pattern.len() {
            if phrase.sort_at(at - 1) == Some(Sort::Statements) && phrase.sort_at(at).is_some() {
                let message = "a word or a sign must mark where the statements before this end";
                return Err(Problem::error(phrase.pattern[at].span, message));
            }
        }
        self.by_head.entry(phrase.pattern[0].value).or_default().push(Rc::new(phrase));
        Ok(())
    }

    /// Drops the phrases with this head, and tells whether there were any.
    pub(super) fn remove(&mut self, head: Token) -> bool {
        head.kind == Kind::Name && self.by_head.remove(&head.value).is_some()
    }
}

impl Parser<'_> {
    /// Deals with the use of a phrase, if one starts here. Its statements go into `block`.
    /// Outside procedures there is none, and the meaning is left as the next thing to read.
    pub(in crate::parse) fn statement_phrase(
        &mut self,
        first: Token,
        block: Option<&mut Vec<Statement>>,
    ) -> bool {
        if !self.phrases.is_head(first) || self.at_assignment() {
            return false;
        }
        let phrases = self.phrases.by_head[&first.value].iter().rev().cloned();
        let candidates: Vec<_> =
            phrases.map(|phrase| Candidate { phrase, at: 0, operands: Vec::new() }).collect();
        if self.stream.context.lexicon.keyword(first).is_some() && !self.any_fits(&candidates) {
            return false;
        }
        self.nesting.push(&[first]);
        let matched = self.match_use(first, candidates, block.is_some());
        self.nesting.pop();
        let Some(Use { chosen, ends, following }) = matched else {
            self.nesting.shaken = true;
            return true;
        };
        let Candidate { phrase, operands, .. } = &chosen;
        for index in phrase.meaning.parameter_uses() {
            if phrase.sorts[index] == Sort::Statements {
                self.phrases.matched[operands[index][0].value as usize].uses += 1;
            }
        }
        let operands: Vec<&[Token]> = operands.iter().map(Vec::as_slice).collect();
        let cause = Cause::Phrase(self.stream.context.lexicon.name(first.value).0.clone());
        self.stream.insert(&phrase.meaning, &operands, cause, ends, block.is_some());
        if let Some(block) = block {
            block.append(&mut self.block());
            self.pass_fence();
            self.phrases.following = following;
        }
        true
    }

    fn match_use(
        &mut self,
        first: Token,
        mut candidates: Vec<Candidate>,
        is_in_procedure: bool,
    ) -> Option<Use> {
        let ends = (first.span, self.take_stretch(&mut candidates)?);
        while !candidates[0].has_ended() {
            let mut ended: Vec<_> = candidates.extract_if(.., |it| it.has_ended()).collect();
            let index = self.take_statements(first, &mut candidates);
            if !ended.is_empty()
                && !self.any_fits(&candidates)
                && (is_in_procedure || self.phrases.matched[index].statements.is_empty())
            {
                let following = mem::take(&mut self.phrases.matched[index].statements);
                return Some(Use { chosen: ended.swap_remove(0), ends, following });
            }
            if candidates.is_empty() {
                let message = "this phrase needs the same statements in both its places";
                self.report(Problem::error(first.span, message));
                self.skip_clause();
                return None;
            }
            self.take_stretch(&mut candidates)?;
        }
        Some(Use { chosen: candidates.swap_remove(0), ends, following: Vec::new() })
    }

    /// Takes statements up to where a candidate's next stretch fits. Drops the candidates for
    /// which they had to be the same as earlier ones, and are not. Gives the statements' index.
    fn take_statements(&mut self, first: Token, candidates: &mut Vec<Candidate>) -> usize {
        let index = self.phrases.matched.len();
        self.phrases.matched.push(Matched::default());
        let token = Token { value: index as u32, ..Token::new(Kind::Statements, first.span) };
        for Candidate { phrase, at, operands } in candidates.iter_mut() {
            if phrase.pattern[*at].value as usize == operands.len() {
                operands.push(vec![token]);
            }
            *at += 1;
        }
        let spent = |context: &Context| context.written_tokens + context.expanded_tokens;
        let before = spent(&self.stream.context);
        let statements =
            self.block_until(&mut |parser| !parser.at_assignment() && parser.any_fits(candidates));
        let cost = spent(&self.stream.context) - before + statements.len() as u64;
        let matched = &mut self.phrases.matched;
        matched[index] = Matched { statements, cost, uses: 0 };
        let shown = |index: usize| print::statements(&matched[index].statements);
        candidates.retain(|Candidate { phrase, at, operands }| {
            let earliest = operands[phrase.pattern[at - 1].value as usize][0].value as usize;
            earliest == index || shown(earliest) == shown(index)
        });
        index
    }

    fn any_fits(&mut self, candidates: &[Candidate]) -> bool {
        candidates.iter().any(|candidate| self.fit(candidate).complete)
    }

    /// Takes the next stretch of the first candidate that it fits, keeps those that agree with
    /// that one, and gives the span of the last token; or reports that none fits.
    fn take_stretch(&mut self, candidates: &mut Vec<Candidate>) -> Option<Span> {
        let fits: Vec<Fit> = candidates.iter().map(|candidate| self.fit(candidate)).collect();
        let Some(length) = fits.iter().find(|fit| fit.complete).map(|fit| fit.tokens) else {
            let (candidate, fit) =
                candidates.iter().zip(&fits).rev().max_by_key(|(_, fit)| fit.tokens)?;
            self.refuse_use(candidate, fit);
            return None;
        };
        let tokens = self.stream.window(length).0.to_vec();
        self.stream.skip(length);
        for (mut candidate, fit) in mem::take(candidates).into_iter().zip(fits) {
            candidate.at += fit.pattern;
            if fit.complete && fit.tokens == length {
                candidate.operands.extend(fit.operands.into_iter().map(|it| grouped(&tokens[it])));
                candidates.push(candidate);
            }
        }
        Some(tokens[length - 1].span)
    }

    fn refuse_use(&mut self, Candidate { phrase, at, .. }: &Candidate, fit: &Fit) {
        let found = self.stream.peek(fit.tokens);
        let context = &mut self.stream.context;
        let wanted = phrase.pattern[at + fit.pattern];
        let is_repeated = phrase.pattern[..at + fit.pattern]
            .iter()
            .any(|earlier| (earlier.kind, earlier.value) == (Kind::Parameter, wanted.value));
        let expected = match phrase.sort_at(at + fit.pattern) {
            None => context.describe(wanted),
            Some(_) if is_repeated => "the same operand again".into(),
            Some(Sort::Name) => "a name".into(),
            Some(_) => "an expression".into(),
        };
        let problem = context.unexpected(found, &expected).also(phrase.span, "for this phrase");
        context.report_at(found, problem);
        // What ended the statements of a phrase may belong to a block around it.
        if *at == 0 {
            self.skip_clause();
        }
    }

    fn fit(&mut self, Candidate { phrase, at, operands }: &Candidate) -> Fit {
        let mut fit = Fit { pattern: 0, tokens: 0, complete: false, operands: Vec::new() };
        for (index, &wanted) in phrase.pattern.iter().enumerate().skip(*at) {
            let start = fit.tokens;
            let sort = phrase.sort_at(index);
            if sort == Some(Sort::Statements) {
                break;
            }
            let found = self.stream.peek(start);
            let length = match sort {
                None => usize::from(self.stream.context.lexicon.same(wanted, found)),
                Some(Sort::Name) => usize::from(found.kind == Kind::Name),
                Some(_) => self.longest_expression(start),
            };
            if length == 0 {
                return fit;
            }
            let range = start..start + length;
            let hole = wanted.value as usize;
            if sort.is_some() && hole == operands.len() + fit.operands.len() {
                fit.operands.push(range);
            } else if sort.is_some() {
                let ahead = self.stream.window(range.end).0;
                let earlier = match hole.checked_sub(operands.len()) {
                    Some(recent) => ahead[fit.operands[recent].clone()].to_vec(),
                    None => operands[hole].clone(),
                };
                let again = ahead[range].to_vec();
                match [earlier, again].map(|mut tokens| self.expression(&mut tokens, false)) {
                    [Ok(earlier), Ok(again)] if expression::same(&earlier, &again) => {}
                    _ => return fit,
                }
            }
            fit.pattern += 1;
            fit.tokens += length;
        }
        Fit { complete: true, ..fit }
    }

    /// The length of the longest expression from the token `start` on, or 0. What is within its
    /// brackets is parsed with the meaning.
    fn longest_expression(&mut self, start: usize) -> usize {
        let (mut at, mut longest, mut commas) = (start, start, 0);
        // The latest token of the operand that has just ended, if one has.
        let mut operand: Option<Token> = None;
        loop {
            let token = self.stream.peek(at);
            let operators = &self.syntax.operators;
            let opens = match operand {
                Some(last) => token.starts_postfix() && !matches!(last.kind, Kind::Constant(_)),
                None => token.kind == Kind::LeftParenthesis,
            };
            if opens {
                let Some(close) = self.closing_bracket(at) else { break };
                at = close;
                operand = Some(token);
            } else if operand.is_none() && matches!(token.kind, Kind::Name | Kind::Constant(_)) {
                operand = Some(token);
            } else if operand.is_none() && operators.is_prefix(token) {
                commas += token.commas();
            } else if operand.is_some() && operators.is_infix(token) {
                operand = None;
            } else if operand.is_some() && token.kind == Kind::Comma && commas > 0 {
                commas -= 1;
                operand = None;
            } else {
                break;
            }
            at += 1;
            if operand.is_some() && commas == 0 {
                longest = at;
            }
        }
        longest - start
    }

    fn closing_bracket(&mut self, open: usize) -> Option<usize> {
        let mut depth = 0;
        for at in open.. {
            let token = self.stream.peek(at);
            depth += token.nesting();
            if depth == 0 {
                return Some(at);
            } else if token.is_barrier() || matches!(token.kind, Kind::Semicolon | Kind::Statements)
            {
                break;
            }
        }
        None
    }

    /// Passes the end of a meaning, in which every block must have been closed.
    fn pass_fence(&mut self) {
        let found = self.stream.peek(0);
        if !found.is_barrier() {
            let mut problem = self.stream.context.unexpected(found, "a statement");
            if found.is(Keyword::End) {
                problem = problem.hint("a phrase can close only the blocks that it opens");
            }
            self.report(problem);
        }
        while !self.stream.take().is_barrier() {}
    }

    /// Adds the statements that the next token stands for.
    pub(in crate::parse) fn splice(&mut self, block: &mut Vec<Statement>) {
        let token = self.stream.take();
        let matched = &mut self.phrases.matched[token.value as usize];
        if matched.uses == 0 {
            let message = "the statements that a phrase matched cannot be kept in another phrase";
            return self.report(Problem::error(token.span, message));
        }
        matched.uses -= 1;
        if matched.uses == 0 {
            block.append(&mut mem::take(&mut matched.statements));
        } else if self.stream.context.afford(matched.cost, token.span) {
            block.extend_from_slice(&matched.statements);
        }
    }
}

/// An operand, in parentheses if an operator beside it could otherwise take it apart.
fn grouped(operand: &[Token]) -> Vec<Token> {
    let flatten = |token: &Token| Token { flags: token.flags & !Token::FIRST, ..*token };
    let mut tokens: Vec<Token> = operand.iter().map(flatten).collect();
    let mut postfixes = &operand[1..];
    while let Some(length) = group_length(postfixes) {
        postfixes = &postfixes[length..];
    }
    let is_plain = operand[0].ends_operand() && postfixes.is_empty();
    if !is_plain && group_length(operand) != Some(operand.len()) {
        tokens[0].flags &= !Token::SPACED;
        tokens.insert(0, Token::new(Kind::LeftParenthesis, operand[0].span));
        tokens.push(Token::new(Kind::RightParenthesis, operand[operand.len() - 1].span));
    }
    if !is_plain {
        tokens[0].flags |= Token::GROUPING;
    }
    tokens
}
