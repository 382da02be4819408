//! The flow conditional.

use little_runtime::source::Span;
use rustc_hash::FxHashMap;

use super::Parser;
use super::builder::{Clause, FlowEntry};
use super::tree::{Flow, FlowNode, Identifier, Name, Statement, StatementKind};
use crate::problem::Problem;
use crate::tokens::{Keyword, Kind};

/// The index of each action, by its name.
type Actions = FxHashMap<Name, usize>;

impl Parser<'_> {
    pub(super) fn flow(&mut self) -> Option<Statement> {
        let (entries, span) = match self.open(Keyword::Flow) {
            Some((Clause::Flow(entries), span)) => (entries, Some(span)),
            _ => (Vec::new(), None),
        };
        let leaves = entries.iter().filter_map(|entry| match entry {
            FlowEntry::Leaf(leaf) => Some((leaf.name.clone(), None)),
            FlowEntry::Test(_) => None,
        });
        // Each leaf's name, with the index of its action once that has been read.
        let mut leaves: FxHashMap<Name, Option<usize>> = leaves.collect();
        let mut actions: Vec<(Identifier, Vec<Statement>)> = Vec::new();
        loop {
            let body = self.block_until(&mut |parser| parser.at_action(&leaves));
            match (actions.last_mut(), body.first()) {
                (Some((_, action)), _) => *action = body,
                (None, Some(stray)) => {
                    let problem = Problem::error(stray.span, "this belongs to no action");
                    self.report(problem.hint("an action starts with a leaf's name and a colon"));
                }
                (None, None) => {}
            }
            if !self.at_action(&leaves) {
                break;
            }
            let token = self.stream.peek(0);
            self.stream.skip(2);
            let name = self.stream.context.lexicon.name(token.value).clone();
            match leaves.get_mut(&name) {
                Some(action @ None) => *action = Some(actions.len()),
                Some(Some(earlier)) => self.report(
                    Problem::error(token.span, format!("`{name}` has two actions"))
                        .also(actions[*earlier].0.span, "the first is here"),
                ),
                None if span.is_none() => {}
                None => self.report(Problem::error(token.span, format!("no leaf names `{name}`"))),
            }
            actions.push((Identifier { name, span: token.span }, Vec::new()));
        }
        self.close();
        let span = span?;
        let indices = leaves.into_iter().filter_map(|(name, index)| Some((name, index?)));
        let nodes = link(entries, &indices.collect(), span).map_err(|problem| self.report(problem));
        Some(Statement { kind: StatementKind::Flow(Flow { nodes: nodes.ok()?, actions }), span })
    }

    /// Whether a name and a colon come next, other than those of `PUT :X` or the like.
    fn at_action(&mut self, leaves: &FxHashMap<Name, Option<usize>>) -> bool {
        let first = self.stream.peek(0);
        if first.kind != Kind::Name || self.stream.peek(1).kind != Kind::Colon {
            return false;
        }
        let lexicon = &self.stream.context.lexicon;
        let starts_statement = self.phrases.is_head(first)
            || matches!(lexicon.keyword(first), Some(Keyword::Put | Keyword::Get));
        !starts_statement || leaves.get(lexicon.name(first.value)) == Some(&None)
    }
}

/// Gives each test its successors, which are listed level by level.
fn link(entries: Vec<FlowEntry>, actions: &Actions, flow: Span) -> Result<Vec<FlowNode>, Problem> {
    let hint = "list the tree level by level: each test has two successors on the next level";
    let mut nodes = Vec::with_capacity(entries.len());
    let (listed, mut needed) = (entries.len(), 1);
    for entry in entries {
        let span = match &entry {
            FlowEntry::Test(condition) => condition.span,
            FlowEntry::Leaf(leaf) => leaf.span,
        };
        if nodes.len() == needed {
            let problem = Problem::error(span, "this is the successor of no test");
            return Err(problem.also(flow, "the tree is complete without it").hint(hint));
        }
        nodes.push(match entry {
            FlowEntry::Test(_) if needed + 2 > listed => {
                return Err(Problem::error(span, "this test lacks a successor").hint(hint));
            }
            FlowEntry::Test(condition) => {
                needed += 2;
                FlowNode::Test { condition, if_true: needed - 2, if_false: needed - 1 }
            }
            FlowEntry::Leaf(Identifier { name, .. }) => match actions.get(&name) {
                Some(&action) => FlowNode::Leaf(action),
                None => {
                    let problem = Problem::error(span, format!("the leaf `{name}` has no action"));
                    return Err(problem.hint(format!("write `{name}:` before `END FLOW`")));
                }
            },
        });
    }
    Ok(nodes)
}
