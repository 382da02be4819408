//! The parts of a unit: procedures, namesets and changes to permanent groups.

use little_runtime::source::Span;

use super::builder::Clause;
use super::tree::*;
use super::{Parser, expected};
use crate::problem::Problem;
use crate::tokens::{Keyword, Kind, Token};

impl Parser<'_> {
    /// Gives the tree, and the span of any `FINISH`.
    pub(super) fn unit(&mut self) -> (Unit, Option<Span>) {
        use Keyword::*;
        let mut unit = Unit::default();
        let mut first_change = None;
        // Whether the text since the last part has had its error.
        let mut astray = false;
        loop {
            let first = self.stream.start_statement();
            if first.kind == Kind::End || self.stream.context.halted {
                return (unit, None);
            } else if self.at_finish(first) {
                self.stream.skip(2);
                return (unit, Some(first.span));
            } else if self.passes_between_parts(first) {
                continue;
            }
            let keyword = self.keyword(first);
            if let (Some(Prog | Subr | Fnct | Nameset), Some(change)) = (keyword, first_change) {
                let message = "`PURGE` and `PERMANENT` come last in their unit";
                let problem = Problem::error(change, message).also(first.span, "this follows");
                self.report(problem.hint("move it down, or end the unit after it with `FINISH;`"));
                first_change = None;
            }
            match keyword {
                Some(keyword @ (Prog | Subr | Fnct)) => self.procedure(keyword, &mut unit),
                Some(Nameset) => unit.namesets.extend(self.nameset()),
                Some(keyword @ (Purge | Permanent)) => {
                    first_change.get_or_insert(first.span);
                    unit.changes.extend(self.group_change(keyword));
                }
                _ => {
                    if !std::mem::replace(&mut astray, true) && !self.nesting.shaken {
                        self.refuse_part(first, keyword);
                    }
                    self.skip_statement(first);
                    continue;
                }
            }
            astray = false;
        }
    }

    /// Deals with what may stand between any two parts or members, if that comes next.
    pub(super) fn passes_between_parts(&mut self, first: Token) -> bool {
        use Keyword::{Operator, Phrase, Unphrase};
        if first.kind == Kind::Semicolon {
            self.stream.skip(1);
        } else if !self.statement_phrase(first, None) {
            match self.keyword(first) {
                Some(keyword @ (Operator | Phrase | Unphrase))
                    if self.stream.peek(1).kind != Kind::Semicolon =>
                {
                    self.extend_syntax(keyword);
                }
                _ => return false,
            }
        }
        true
    }

    fn refuse_part(&mut self, first: Token, keyword: Option<Keyword>) {
        use Keyword::*;
        let context = &self.stream.context;
        if keyword == Some(Finish) {
            let found = self.stream.peek(1);
            return self.report_unexpected(found, "`;`");
        }
        let problem = context.unexpected(first, "`PROG`, `SUBR`, `FNCT` or `NAMESET`");
        let respelling = (first.kind == Kind::Name && keyword.is_none())
            .then(|| expected::respelling(context.lexicon.name(first.value).as_str()));
        let problem = match (keyword, respelling.flatten()) {
            _ if matches!(first.kind, Kind::Flaw(_)) => problem,
            (_, Some(hint)) => problem.hint(hint),
            (Some(End), _) => Problem::error(first.span, "this `END` closes nothing"),
            (Some(Size | Real | Pointer | Dims | Data | Access), _) => {
                problem.hint("declare shared variables between `NAMESET NAME;` and `END NAMESET;`")
            }
            _ => problem.hint("statements stand in a procedure: `PROG MAIN; … END PROG;`"),
        };
        self.report(problem);
    }

    fn skip_statement(&mut self, first: Token) {
        match first.kind {
            Kind::Emit => drop(self.stream.take_emit_line()),
            Kind::Fence | Kind::Statements | Kind::Flaw(_) => self.stream.skip(1),
            _ => self.skip_clause(),
        }
    }

    pub(super) fn procedure(&mut self, keyword: Keyword, unit: &mut Unit) {
        self.nesting.shaken = false;
        let opener = self.open(keyword);
        let mut body = self.block();
        let end = self.close();
        self.emitting.finish_procedure(&mut body, end);
        let Some((Clause::Heading(procedure), heading)) = opener else { return };
        let is_main = |procedure: &&Procedure| procedure.kind == ProcedureKind::Program;
        if keyword == Keyword::Prog
            && let Some(first) = unit.procedures.iter().find(is_main)
        {
            let problem = Problem::error(heading, "a unit has at most one `PROG`")
                .also(first.heading, "the first is here")
                .hint("`FINISH;` ends a unit, and the next may have another");
            return self.report(problem);
        }
        unit.procedures.push(Procedure { body, heading, end, ..*procedure });
    }

    pub(super) fn nameset(&mut self) -> Option<Nameset> {
        let (name, members) = self.group(Keyword::Nameset)?;
        Some(Nameset { name, members })
    }

    pub(super) fn group_change(&mut self, keyword: Keyword) -> Option<GroupChange> {
        if keyword == Keyword::Purge {
            let (Clause::Purge(change), _) = self.clause(Some(keyword))? else { return None };
            return Some(*change);
        }
        let (group, members) = self.group(keyword)?;
        let (mut accessed, mut names) = (Vec::new(), Vec::new());
        for member in members {
            match member {
                Member::Access(namesets) => accessed.extend(namesets),
                Member::Identification(name) => names.push(name),
                Member::Declaration(_) => {}
            }
        }
        Some(GroupChange::Permanent { group, accessed, names })
    }

    /// Reads a `NAMESET` or a `PERMANENT`, with its `END`.
    fn group(&mut self, keyword: Keyword) -> Option<(Identifier, Vec<Member>)> {
        use Keyword::{End, Fnct, Prog, Subr};
        let opener = self.open(keyword);
        let mut members = Vec::new();
        loop {
            let first = self.stream.start_statement();
            if matches!(first.kind, Kind::Keyword(End | Prog | Subr | Fnct))
                || first.is_barrier()
                || self.stream.context.halted
            {
                break;
            } else if !self.passes_between_parts(first) {
                members.extend(self.member(first, keyword));
            }
        }
        self.close();
        let (Clause::Group(name), _) = opener? else { return None };
        Some((name, members))
    }

    pub(super) fn member(&mut self, first: Token, group: Keyword) -> Option<Member> {
        use Keyword::*;
        let identifies = first.kind == Kind::Name
            && matches!(self.stream.peek(1).kind, Kind::Equals | Kind::Semicolon);
        if identifies {
            let length = self.clause_length();
            let (clause, _) = self.read(Some(Kind::StartIdentification), length)?;
            let Clause::Identification(identification) = clause else { return None };
            return Some(Member::Identification(*identification));
        }
        let keyword = self.keyword(first);
        match (group, keyword) {
            (_, Some(Access)) | (Nameset, Some(Size | Real | Pointer | Dims | Data)) => {}
            _ => {
                let expected = match group {
                    Nameset => "a declaration, `ACCESS`, `NAME = NAME;` or `END`",
                    _ => "`ACCESS`, `NAME;`, `NAME = NAME;` or `END`",
                };
                self.report_unexpected(first, expected);
                self.skip_statement(first);
                return None;
            }
        }
        match self.clause(keyword)?.0 {
            Clause::Statement(StatementKind::Access(names)) => Some(Member::Access(names)),
            Clause::Statement(StatementKind::Declaration(it)) => Some(Member::Declaration(it)),
            _ => None,
        }
    }
}
