//! Takes a unit through the stages, as the runtime's [`Compiler`].

mod includes;
mod observer;

use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use cranelift_entity::EntityRef;
use little_runtime::compilation::{Compiled, Compiler, Environment, Position, Request};
use little_runtime::diagnostic::Diagnostic;
use little_runtime::source::{SourceMap, SourceText, Span};
use little_runtime::system::{ENTRY_SYMBOL, Entries};
use little_runtime::unit::{Includes, Interface, Native, Recipe, Unit};

use crate::backend::{self, Listing, Target};
use crate::check::{self, Checked};
use crate::mir::{self, Program};
use crate::parse::{self, Parsed};
use crate::problem::Problem;
use crate::{optimise, tokens, translate};
use includes::Finder;
use observer::Observer;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    O0,
    O2,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cpu {
    Baseline,
    Native,
}

#[derive(Clone, Debug)]
pub struct Options {
    pub level: Level,
    pub cpu: Cpu,
    pub include_paths: Vec<PathBuf>,
    /// Each member's name and text.
    pub library: &'static [(&'static str, &'static str)],
    /// Whether code can be interrupted, and leaves its variables right when it fails.
    pub interactive: bool,
    /// Whether to note the source line of all code.
    pub debug: bool,
}

pub struct Driver {
    options: Options,
    target: Target,
    observer: Observer,
}

type Outcome<T> = Result<T, Vec<Diagnostic>>;

impl Driver {
    pub fn new(options: Options) -> Self {
        let target = Target::new(options.cpu == Cpu::Native);
        Self { options, target, observer: Observer::default() }
    }

    /// The time that each stage has taken so far.
    pub fn timings(&self) -> Arc<Mutex<Vec<(&'static str, Duration)>>> {
        self.observer.timings()
    }

    /// From now on, each compilation adds the text of this stage or pass to the string.
    pub fn dump_stage(&mut self, stage: &str) -> Result<Arc<Mutex<String>>, String> {
        self.observer.dump(stage)
    }

    /// Looks for errors of form only, and gives the start of the next unit.
    pub fn parse_only(&mut self, request: Request<'_>) -> Outcome<Option<Position>> {
        Ok(self.parse(&request)?.next)
    }

    /// Parses the last of some entries of the REPL, as a compilation of it would.
    pub(crate) fn parse_entry(&self, entries: &Entries, symbols: &[String]) -> Parsed {
        let (text, symbols) = (&entries.text, &[symbols, &[ENTRY_SYMBOL.into()]].concat());
        let input = parse::Input { text, start: Position::default(), whole: false, symbols };
        parse::unit(&input, &mut Finder::new(&self.options, &entries.includes))
    }

    /// The stages. `replay` is the recipe, if the unit has been compiled before.
    fn stages(
        &self,
        request: &Request,
        replay: Option<&Recipe>,
        environment: &mut dyn Environment,
    ) -> Outcome<Compiled> {
        let parsed = self.parse(request)?;
        let checked = self.check(&parsed, request, replay, environment)?;
        let (mut program, interface) = self.translate(&checked, request, environment);
        self.optimise(&mut program, environment);
        let native = self.generate(program, &interface, &checked, environment);
        let native = native.map_err(|problem| vec![problem.diagnostic(&parsed.sources)])?;
        Ok(package(request, parsed, checked, interface, native))
    }

    fn parse(&self, request: &Request) -> Outcome<Parsed> {
        let input = parse::Input {
            text: request.text,
            start: request.start,
            whole: request.whole,
            symbols: request.symbols,
        };
        let mut finder = Finder::new(&self.options, request.includes);
        self.observer.show("tokens", || tokens::dump(&input, &mut finder).unwrap_or_default());
        let parsed = self.observer.time("parse", || parse::unit(&input, &mut finder));
        refuse_errors(&parsed.problems, &parsed.sources)?;
        self.observer.show("ast", || parse::print(&parsed.tree));
        Ok(parsed)
    }

    fn check(
        &self,
        parsed: &Parsed,
        request: &Request,
        replay: Option<&Recipe>,
        environment: &dyn Environment,
    ) -> Outcome<Checked> {
        let surroundings = check::Surroundings {
            id: request.id,
            first_label: request.first_label,
            first_entry: request.first_entry,
            groups: replay.map_or(environment.groups(), |recipe| &recipe.imports),
            interface: &|unit| &environment.unit(unit).interface,
            replay: replay.map(|recipe| recipe.exported.as_slice()),
        };
        let checked = self.observer.time("check", || check::unit(&parsed.tree, &surroundings));
        refuse_errors(&checked.problems, &parsed.sources)?;
        Ok(checked)
    }

    fn translate(
        &self,
        checked: &Checked,
        request: &Request,
        environment: &dyn Environment,
    ) -> (Program, Interface) {
        let settings = translate::Settings { id: request.id, polls: self.options.interactive };
        let (program, interface) = self
            .observer
            .time("translate", || translate::unit(&checked.unit, &settings, environment));
        self.inspect("mir", &program);
        (program, interface)
    }

    fn optimise(&self, program: &mut Program, environment: &dyn Environment) {
        if self.options.level == Level::O2 {
            let surroundings = optimise::Surroundings {
                environment,
                survives_errors: self.options.interactive,
                keeps_calls: self.options.debug,
            };
            for pass in optimise::PASSES {
                self.observer.time(pass.name, || pass.run(program, &surroundings));
                self.inspect(pass.name, program);
            }
        }
        self.observer.show("opt", || mir::text::program_text(program));
    }

    fn inspect(&self, stage: &str, program: &Program) {
        mir::verify::debug_verify(program, stage);
        self.observer.show(stage, || mir::text::program_text(program));
    }

    fn generate(
        &self,
        mut program: Program,
        interface: &Interface,
        checked: &Checked,
        environment: &mut dyn Environment,
    ) -> Result<Native, Problem> {
        let layout = backend::place_statics(&mut program, interface, environment)
            .map_err(|message| Problem::error(Span::default(), message))?;
        let summaries = (self.options.level == Level::O2).then(|| optimise::summaries(&program));
        let listings = [("clif", Listing::Clif), ("asm", Listing::Assembly)];
        let (stage, listing) = listings
            .into_iter()
            .find(|(stage, _)| self.observer.wants(stage))
            .unwrap_or(("", Listing::Nothing));
        let settings =
            backend::Settings { target: &self.target, lines: self.options.debug, listing };
        let (mut native, text) = self
            .observer
            .time("generate", || backend::compile(program, layout, &settings))
            .map_err(|(id, cause)| {
                let procedure = &checked.unit.procedures[check::tree::ProcedureId::new(id.index())];
                let heading = if let check::tree::Definition::Own(body) = &procedure.definition {
                    body.heading
                } else {
                    Span::default()
                };
                Problem::error(heading, format!("this procedure cannot be compiled: {cause}"))
                    .hint("split it into smaller ones")
            })?;
        self.observer.show(stage, || text);
        for (code, summary) in native.procedures.iter_mut().zip(summaries.into_iter().flatten()) {
            code.iter_mut().zip(summary).for_each(|(code, summary)| code.summary = summary);
        }
        Ok(native)
    }

    /// All of the cache key but the processor's features.
    fn identity(&self) -> String {
        let Options { level, interactive, debug, .. } = self.options;
        let build = option_env!("LITTLE_BUILD").unwrap_or(env!("CARGO_PKG_VERSION"));
        format!(
            "{build} {level:?}{}{}",
            if interactive { " interactive" } else { "" },
            if debug { " debug" } else { "" }
        )
    }
}

fn diagnostics(
    problems: impl IntoIterator<Item = Problem>,
    sources: &SourceMap,
) -> Vec<Diagnostic> {
    problems.into_iter().map(|problem| problem.diagnostic(sources)).collect()
}

fn refuse_errors(problems: &[Problem], sources: &SourceMap) -> Outcome<()> {
    if problems.iter().any(Problem::is_error) {
        Err(diagnostics(problems.iter().cloned(), sources))
    } else {
        Ok(())
    }
}

fn package(
    request: &Request,
    parsed: Parsed,
    checked: Checked,
    interface: Interface,
    native: Native,
) -> Compiled {
    let recipe = Recipe {
        id: request.id,
        text: parsed.text,
        includes: parsed.includes,
        symbols: request.symbols.to_vec(),
        imports: checked.imports,
        exported: checked.exported,
        first_label: request.first_label,
        first_entry: request.first_entry,
    };
    Compiled {
        warnings: diagnostics(parsed.problems.into_iter().chain(checked.problems), &parsed.sources),
        unit: Unit { recipe, interface, sources: parsed.sources, native },
        changes: checked.changes,
        next: parsed.next,
    }
}

impl Compiler for Driver {
    fn compile(
        &mut self,
        request: Request<'_>,
        environment: &mut dyn Environment,
    ) -> Outcome<Compiled> {
        self.stages(&request, None, environment)
    }

    fn recompile(&mut self, recipe: &Recipe, environment: &mut dyn Environment) -> Outcome<Unit> {
        let request = Request {
            text: &recipe.text,
            start: Position::default(),
            whole: false,
            includes: &recipe.includes,
            symbols: &recipe.symbols,
            id: recipe.id,
            first_label: recipe.first_label,
            first_entry: recipe.first_entry,
        };
        Ok(Unit {
            recipe: recipe.clone(),
            ..self.stages(&request, Some(recipe), environment)?.unit
        })
    }

    fn cache_key(&self) -> String {
        format!("{}: {}", self.identity(), self.target.features().join(" "))
    }

    /// Code for a lesser processor serves too.
    fn accepts_cache(&self, key: &str) -> bool {
        let own = self.target.features();
        key.split_once(':').is_some_and(|(identity, features)| {
            identity == self.identity()
                && features.split_whitespace().all(|feature| own.contains(&feature))
        })
    }

    fn decode(&self, bytes: Vec<u8>) -> Vec<u8> {
        tokens::decode(bytes)
    }

    fn gather_includes(&self, text: &[Arc<SourceText>], includes: &mut Includes) {
        includes::gather(&self.options, text, includes);
    }
}
