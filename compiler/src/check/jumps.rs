//! Labels, their values, `GO TO`, and `FLOW`, which is lowered to them.
//!
//! A procedure's written labels are numbered in the order of their statements. Hidden ones follow.

use std::collections::BTreeMap;

use little_runtime::source::Span;
use rustc_hash::FxHashSet;

use super::scope::Meaning;
use super::survey::Survey;
use super::tree::{Cases, Label, LabelId, Statement, StatementKind};
use super::{Checker, predefined, wording};
use crate::parse::tree::{self as syntax, Flow, FlowNode};
use crate::problem::Problem;

impl<'a> Checker<'a> {
    pub(super) fn declare_labels(&mut self, survey: &Survey<'a>) {
        if survey.labels.is_empty() {
            return;
        }
        let here = self.here();
        let taken: FxHashSet<_> = survey.mentioned.iter().collect();
        for &(name, subscript) in &survey.labels {
            let text = name.name.as_str();
            let value = taken.contains(&text).then(|| {
                self.unit.label_count += 1;
                self.surroundings.first_label.wrapping_add(self.unit.label_count - 1)
            });
            let label = self.body_mut(here).labels.push(Label { value });
            let scope = &mut self.scopes[here];
            match (scope.declared.get(text).map(|first| (first.meaning, first.span)), subscript) {
                (Some((Meaning::Cases(_), _)), Some(_)) => {}
                (Some((meaning, first)), _) => {
                    let mut problem = wording::declared_twice(name, first);
                    if matches!(meaning, Meaning::Variable(_)) {
                        problem = problem.hint("a label cannot have the name of a variable");
                    }
                    self.report(problem);
                }
                (None, None) => self.bind(name, Meaning::Label(label)),
                (None, Some(_)) => {
                    let index = scope.cases.len();
                    scope.cases.push(Cases::default());
                    self.bind(name, Meaning::Cases(index));
                }
            }
        }
    }

    /// Works out the subscripts of the current procedure's labels.
    pub(super) fn number_cases(&mut self, survey: &Survey<'a>) {
        let here = self.here();
        let mut families = vec![BTreeMap::new(); self.scopes[here].cases.len()];
        for (label, &(name, subscript)) in (0..).map(LabelId::from_u32).zip(&survey.labels) {
            if let (Some(Meaning::Cases(index)), Some(subscript)) =
                (self.own_meaning(name.name.as_str()), subscript)
                && let Some(case) = self.constant_integer(subscript, "a label's subscript")
                && let Some((_, first)) = families[index].insert(case, (label, name.span))
            {
                let message = format!("`{}({case})` is declared twice", name.name);
                self.report(Problem::error(name.span, message).also(first, "first declared here"));
            }
        }
        let cases = |family: BTreeMap<_, (_, _)>| {
            family.into_iter().map(|(case, (label, _))| (case, label)).collect()
        };
        self.scopes[here].cases = families.into_iter().map(cases).collect();
    }

    pub(super) fn label_value(&self, label: LabelId) -> Option<u32> {
        self.body(self.procedure?)?.labels[label].value
    }

    pub(super) fn cases(&self, index: usize) -> Cases {
        self.scopes[self.here()].cases[index].clone()
    }

    pub(super) fn go_to(
        &mut self,
        target: &'a syntax::Expression,
        range: Option<&'a (syntax::Expression, syntax::Expression)>,
    ) -> Option<StatementKind> {
        if let Some((name, subscripts)) = target.applied_name()
            && let Some(Meaning::Cases(index)) = self.own_meaning(name)
        {
            let subscript = self.subscript(subscripts, target.span);
            let mut cases = self.cases(index);
            if let Some(range) = range {
                cases = self.cases_within(cases, range)?;
            }
            let subscript = subscript?;
            self.warn_of_missing_case(&subscript, &cases);
            return Some(StatementKind::GoToCase { subscript, cases });
        }
        let name = target.name().or(target.applied_name().map(|(name, _)| name));
        if let Some(name) = name
            && self.find(name, target.span).is_none()
            && predefined::find(name).is_none()
        {
            self.report_missing_label(name, target.span);
            return None;
        }
        if let Some((first, _)) = range {
            return self.fail(
                Problem::error(first.span, "`IN … TO …` goes only with a subscripted label")
                    .also(target.span, "this is none"),
            );
        }
        match target.name().and_then(|name| self.own_meaning(name)) {
            Some(Meaning::Label(label)) => Some(StatementKind::GoTo(label)),
            _ => self.number(target, "GO TO").map(StatementKind::GoToValue),
        }
    }

    fn report_missing_label(&mut self, name: &'a str, span: Span) {
        if self.is_news(name) {
            let known = self.scopes[self.here()].declared.keys().copied();
            let hint = wording::did_you_mean(name, known).unwrap_or_else(|| {
                format!("a label is written `/{name}/`, and is known only in its own procedure")
            });
            self.report(Problem::error(span, format!("there is no label `{name}`")).hint(hint));
        }
    }

    fn cases_within(
        &mut self,
        cases: Cases,
        (first, last): &'a (syntax::Expression, syntax::Expression),
    ) -> Option<Cases> {
        let [first, last] = [first, last].map(|bound| self.constant_integer(bound, "`IN … TO …`"));
        let (first, last) = (first?, last?);
        let start = cases.partition_point(|&(case, _)| case < first);
        let end = cases.partition_point(|&(case, _)| case <= last).max(start);
        Some(if end - start == cases.len() { cases } else { cases[start..end].into() })
    }

    /// Each test becomes an `IF` of two jumps, and each action ends with a jump to the label given.
    pub(super) fn flow(
        &mut self,
        flow: &'a Flow,
        span: Span,
        output: &mut Vec<Statement>,
    ) -> LabelId {
        let here = self.here();
        let labels = &mut self.body_mut(here).labels;
        let mut hidden = || labels.push(Label { value: None });
        let end = hidden();
        let actions: Vec<_> = flow.actions.iter().map(|_| hidden()).collect();
        let label_of = |node: &FlowNode| match node {
            FlowNode::Test { .. } => hidden(),
            FlowNode::Leaf(action) => actions[*action],
        };
        let nodes: Vec<_> = flow.nodes.iter().map(label_of).collect();
        let label = |label, span| Statement { kind: StatementKind::Label(label), span };
        let jump = |label, span| Statement { kind: StatementKind::GoTo(label), span };

        output.extend(nodes.first().map(|&root| jump(root, span)));
        for (node, &start) in flow.nodes.iter().zip(&nodes) {
            if let FlowNode::Test { condition, if_true, if_false } = node
                && let Some(condition) = self.condition(condition)
            {
                let span = condition.span;
                let arms = vec![(condition, vec![jump(nodes[*if_true], span)])];
                let kind =
                    StatementKind::If { arms, otherwise: vec![jump(nodes[*if_false], span)] };
                output.extend([label(start, span), Statement { kind, span }]);
            }
        }
        for ((name, body), &start) in flow.actions.iter().zip(&actions) {
            output.push(label(start, name.span));
            self.append_statements(body, output);
            output.push(jump(end, name.span));
        }
        end
    }
}
