//! Rewrites expressions by phrases. In a pattern or a meaning, the pattern variable with the
//! index 2 is the name `?2`.

use std::sync::Arc;

use little_runtime::source::Cause;
use rustc_hash::FxHashMap;

use super::{Definition, Sort};
use crate::deeper;
use crate::parse::tree::{Expression, ExpressionKind};
use crate::parse::{Parser, print};
use crate::problem::Problem;
use crate::tokens::{Context, Kind};

/// Each list has its oldest phrase first.
#[derive(Default)]
pub struct ExpressionPhrases {
    /// By the name that the pattern is or applies, so that a node is tried against few.
    named: FxHashMap<Arc<str>, Vec<Phrase>>,
    others: Vec<Phrase>,
    defined: usize,
}

struct Phrase {
    /// How many were defined before it.
    number: usize,
    head: Arc<str>,
    pattern: Expression,
    meaning: Expression,
    meaning_size: u64,
    sorts: Vec<Sort>,
    /// How often the meaning uses each pattern variable.
    uses: Vec<usize>,
}

impl Parser<'_> {
    pub(super) fn add_expression_phrase(&mut self, definition: Definition) -> Result<(), Problem> {
        let Definition { mut pattern, mut meaning, holes, .. } = definition;
        let sorts: Vec<Sort> = holes.iter().map(|hole| hole.sort).collect();
        let mut uses = vec![0; holes.len()];
        for token in meaning.iter().filter(|token| token.kind == Kind::Parameter) {
            uses[token.value as usize] += 1;
        }
        for token in pattern.iter_mut().chain(&mut meaning) {
            if token.kind == Kind::Parameter {
                if sorts[token.value as usize] == Sort::Statements {
                    let problem = Problem::error(token.span, "an expression holds no statements");
                    return Err(problem.hint("the pattern of a statement ends with `;`"));
                }
                let name = format!("?{}", token.value);
                (token.kind, token.value) = self.stream.context.lexicon.word(name.as_bytes());
            }
        }
        let hint = "the pattern of a statement ends with `;`, and an expression has none";
        let pattern = self.expression(&mut pattern, false).map_err(|problem| problem.hint(hint))?;
        let meaning = self.expression(&mut meaning, false)?;
        if hole(&pattern).is_some() {
            return Err(Problem::error(pattern.span, "a pattern must be more than one variable"));
        }
        let (head, meaning_size) = (head(&pattern), size(&meaning));
        let ExpressionPhrases { named, others, defined } = &mut self.syntax.phrases;
        let list = match root_name(&pattern) {
            Some(_) => named.entry(head.clone()).or_default(),
            None => others,
        };
        list.push(Phrase { number: *defined, head, pattern, meaning, meaning_size, sorts, uses });
        *defined += 1;
        Ok(())
    }
}

impl ExpressionPhrases {
    pub fn is_empty(&self) -> bool {
        self.named.is_empty() && self.others.is_empty()
    }

    /// Drops the phrases with this head, and tells whether there were any.
    pub(super) fn remove(&mut self, head: &str) -> bool {
        let others = self.others.extract_if(.., |phrase| &*phrase.head == head).count();
        self.named.remove(head).is_some() || others > 0
    }

    fn latest_match(&self, node: &Expression) -> Option<&Phrase> {
        let named = root_name(node).and_then(|name| self.named.get(name));
        (named.into_iter().chain([&self.others]))
            .filter_map(|list| list.iter().rfind(|phrase| phrase.matches(node)))
            .max_by_key(|phrase| phrase.number)
    }

    /// Rewrites `node` until no phrase matches it, and then its operands.
    pub fn rewrite(&self, node: &mut Expression, context: &mut Context) -> Result<(), Problem> {
        while let Some(phrase) = self.latest_match(node) {
            if phrase.apply(node, context).is_none() {
                return Ok(());
            }
        }
        if let ExpressionKind::Call(of, _) = &node.kind
            && let ExpressionKind::Name(name) = &of.kind
            && name.as_str().starts_with('.')
        {
            let message = format!("no phrase gives this use of `{name}` a meaning");
            let hint = "define one with `PHRASE … HASMEANING … END PHRASE;`";
            return Err(Problem::error(of.span, message).hint(hint));
        }
        node.operands_mut().try_for_each(|operand| deeper(|| self.rewrite(operand, context)))
    }
}

impl Phrase {
    fn matches(&self, node: &Expression) -> bool {
        same_root(&self.pattern, node) && self.fits(&self.pattern, node, &mut Vec::new())
    }

    /// `bound` has what the variables met so far matched; they are numbered in that order.
    fn fits<'a>(
        &self,
        pattern: &Expression,
        node: &'a Expression,
        bound: &mut Vec<&'a Expression>,
    ) -> bool {
        let Some(index) = hole(pattern) else {
            let mut pairs = pattern.operands().zip(node.operands());
            return same_root(pattern, node)
                && pairs.all(|(pattern, node)| deeper(|| self.fits(pattern, node, bound)));
        };
        if let Some(earlier) = bound.get(index) {
            return same(earlier, node);
        }
        bound.push(node);
        match &node.kind {
            ExpressionKind::Name(name) => !name.as_str().starts_with('.'),
            _ => self.sorts[index] == Sort::Expression,
        }
    }

    /// Puts the meaning for a node that matches, unless a limit halts the reading.
    fn apply(&self, node: &mut Expression, context: &mut Context) -> Option<()> {
        let span = node.span;
        let expansion = context.expand(Cause::Phrase(self.head.clone()), span, span)?;
        let mut operands = Vec::with_capacity(self.uses.len());
        take_operands(&self.pattern, node, &mut operands);
        let mut operands: Vec<_> = operands.into_iter().zip(self.uses.iter().copied()).collect();
        let copied = operands.iter().filter(|(_, uses)| *uses > 1);
        let copied: u64 = copied.map(|(operand, uses)| size(operand) * (*uses as u64 - 1)).sum();
        // A node takes as much memory as several tokens.
        context.afford(2 * (self.meaning_size + copied), span).then(|| {
            *node = self.meaning.clone();
            fill(node, expansion, &mut operands);
        })
    }
}

fn hole(node: &Expression) -> Option<usize> {
    let ExpressionKind::Name(name) = &node.kind else { return None };
    name.as_str().strip_prefix('?')?.parse().ok()
}

/// The name that a node is or applies, unless that is a pattern variable.
fn root_name(node: &Expression) -> Option<&str> {
    let root = if let ExpressionKind::Call(of, _) = &node.kind { of } else { node };
    let ExpressionKind::Name(name) = &root.kind else { return None };
    hole(root).is_none().then_some(name.as_str())
}

fn take_operands(pattern: &Expression, node: &mut Expression, operands: &mut Vec<Expression>) {
    if hole(pattern) == Some(operands.len()) {
        return operands.push(node.take());
    }
    for (pattern, node) in pattern.operands().zip(node.operands_mut()) {
        deeper(|| take_operands(pattern, node, operands));
    }
}

/// Each operand comes with the number of uses that are left, the last of which takes it.
fn fill(node: &mut Expression, expansion: u32, operands: &mut [(Expression, usize)]) {
    if let Some(index) = hole(node) {
        let (operand, uses) = &mut operands[index];
        *uses -= 1;
        *node = if *uses == 0 { operand.take() } else { operand.clone() };
    } else {
        node.span.expansion = expansion;
        node.operands_mut().for_each(|node| deeper(|| fill(node, expansion, operands)));
    }
}

fn size(node: &Expression) -> u64 {
    1 + node.operands().map(|operand| deeper(|| size(operand))).sum::<u64>()
}

/// Whether two nodes are equal but for what their operands are.
fn same_root(one: &Expression, other: &Expression) -> bool {
    use ExpressionKind::*;
    match (&one.kind, &other.kind) {
        (Number(one), Number(other)) => one == other,
        (Real(one), Real(other)) => one == other,
        (Text(one), Text(other)) => one == other,
        (Name(one), Name(other)) => one == other,
        (Call(_, one), Call(_, other)) => one.len() == other.len(),
        (Terminal(..), Terminal(..)) => true,
        (Unary(one, _), Unary(other, _)) => one == other,
        (Binary(one, ..), Binary(other, ..)) => one == other,
        (Field(one, _), Field(other, _)) => one == other,
        _ => false,
    }
}

pub(super) fn same(one: &Expression, other: &Expression) -> bool {
    same_root(one, other)
        && one.operands().zip(other.operands()).all(|(one, other)| deeper(|| same(one, other)))
}

/// The word or operator that `UNPHRASE` knows a pattern by.
fn head(mut pattern: &Expression) -> Arc<str> {
    use ExpressionKind::*;
    loop {
        return match &pattern.kind {
            Call(of, _) | Terminal(of, _) => {
                pattern = of;
                continue;
            }
            Name(name) if hole(pattern).is_none() => name.0.clone(),
            Unary(operator, _) => print::unary(*operator).into(),
            Binary(operator, ..) => print::binary(*operator).into(),
            Field(field, _) => print::field(*field).into(),
            Name(_) | Number(_) | Real(_) | Text(_) => "PHRASE".into(),
        };
    }
}
