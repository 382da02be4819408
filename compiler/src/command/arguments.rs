//! What the command line can say. The comments on its parts are the text of `--help`.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

const EXAMPLES: &str = "\
Examples:
  little prog.ltl one two                  run a program with two arguments
  little run prog.ltl DATA=input.txt       run it, with the file DATA bound to input.txt
  little build prog.ltl -o prog            make a native executable
  little compile lib.ltl --into app.img    add units to an image
  little resume app.img main.ltl           run a program in that image
  little repl app.img                      try statements in that image
  little dump asm prog.ltl                 show the machine code

Environment:
  LITTLE_HEAP=512M    caps the heap
  LITTLE_GC=stats     reports collections; LITTLE_GC=stress collects at every allocation
  LITTLE_PERF_MAP=1   tells perf of procedures that are compiled at run time
  NO_COLOR=1          keeps colour out of messages

Exit status:
  0    execution ended; STOP gives its operand instead
  1    source text does not compile
  2    a wrong command line, or a file or image on it that cannot be used
  3    a run-time error";

const RUN_EXAMPLES: &str = "\
Examples:
  little run lib.ltl main.ltl -- one two
  little run report.ltl DATA=sales.txt LOG=report.log
  little run setup.ltl --save app.img
  echo \"PROG P; PUT :6 * 7 ,SKIP; END;\" | little run -";

const BUILD_EXAMPLES: &str = "\
Examples:
  little build prog.ltl -o prog
  little build -g prog.ltl -o prog && gdb ./prog
  little build --cpu native prog.ltl -o prog
  little build app.img -o app";

/// A native compiler for extended LITTLE
#[derive(Debug, Parser)]
#[command(
    name = "little",
    bin_name = "little",
    version,
    after_help = EXAMPLES,
    override_usage = "little <COMMAND>\n       little [OPTIONS] <FILE> [ARG]...",
    arg_required_else_help = true,
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true
)]
pub struct CommandLine {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub compiling: Compiling,
    /// A program to run, and then its arguments
    #[arg(value_name = "FILE", required = true, trailing_var_arg = true)]
    pub script: Vec<OsString>,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Run source files, joined into one code source
    #[command(after_help = RUN_EXAMPLES)]
    Run {
        /// A source file (- is standard input), or NAME=PATH to bind a catalog name to a file
        #[arg(value_name = "FILE|NAME=PATH", required = true)]
        operands: Vec<OsString>,
        #[command(flatten)]
        running: Running,
        #[command(flatten)]
        compiling: Compiling,
    },
    /// Make a native executable of source files, or of an image
    #[command(after_help = BUILD_EXAMPLES)]
    Build {
        /// Source files (- is standard input), or one image
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
        /// The executable to write
        #[arg(short, long, value_name = "EXE")]
        output: PathBuf,
        /// The processors that it must run on
        #[arg(long, value_enum, default_value_t = Processor::Baseline)]
        cpu: Processor,
        #[command(flatten)]
        compiling: Compiling,
    },
    /// Add units to an image, and run nothing
    Compile {
        /// Source files (- is standard input)
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
        /// The image, which is created if need be
        #[arg(long, value_name = "IMAGE")]
        into: PathBuf,
        /// The overlay, which is created if need be [default: the one with control]
        #[arg(long, value_name = "NAME")]
        overlay: Option<OsString>,
        #[command(flatten)]
        compiling: Compiling,
    },
    /// Go on from a saved image
    Resume {
        /// The image
        image: PathBuf,
        /// A file of the new code source, or NAME=PATH to bind a catalog name to a file
        #[arg(value_name = "FILE|NAME=PATH")]
        operands: Vec<OsString>,
        #[command(flatten)]
        running: Running,
        #[command(flatten)]
        compiling: Compiling,
    },
    /// Read statements, declarations and procedures, and keep their names
    Repl {
        /// An image to start from, or NAME=PATH to bind a catalog name to a file
        #[arg(value_name = "IMAGE|NAME=PATH")]
        operands: Vec<OsString>,
        #[command(flatten)]
        running: Running,
        #[command(flatten)]
        compiling: Compiling,
    },
    /// List an image's overlays, groups, names, files and sizes
    Inspect {
        /// The image
        image: PathBuf,
        /// Write JSON
        #[arg(long)]
        json: bool,
    },
    /// Give the compiler's messages, and run nothing
    Check {
        /// Source files (- is standard input)
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
        #[command(flatten)]
        compiling: Compiling,
    },
    /// Show a program as one stage of the compiler leaves it
    Dump {
        /// tokens, ast, mir, opt, clif, asm, or the name of a pass of the optimiser
        stage: String,
        /// Source files (- is standard input)
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
        #[command(flatten)]
        compiling: Compiling,
    },
}

#[derive(Debug, Args)]
pub struct Running {
    /// Save an image when execution ends with status 0
    #[arg(long, value_name = "IMAGE")]
    pub save: Option<PathBuf>,
    /// The program's arguments
    #[arg(value_name = "ARG", last = true)]
    pub arguments: Vec<OsString>,
}

#[derive(Debug, Default, Args)]
pub struct Compiling {
    /// How much to optimise [default: 2, or 0 with -g]
    #[arg(short = 'O', value_enum, overrides_with = "level")]
    pub level: Option<Optimisation>,
    /// Describe the code to debuggers, and inline no procedure
    #[arg(short = 'g', overrides_with = "debug")]
    pub debug: bool,
    /// Set a symbol for directives, in every unit
    #[arg(short = 'D', value_name = "SYMBOL", value_parser = symbol)]
    pub symbols: Vec<String>,
    /// Look for included files in this folder too
    #[arg(short = 'I', value_name = "FOLDER")]
    pub include_paths: Vec<PathBuf>,
    /// How to write errors and warnings
    #[arg(long, value_enum, value_name = "FORMAT", default_value_t)]
    pub message_format: MessageFormat,
    /// Report the time that each stage of the compiler took
    #[arg(long)]
    pub timings: bool,
}

impl Compiling {
    pub fn level(&self) -> Optimisation {
        self.level.unwrap_or(if self.debug { Optimisation::None } else { Optimisation::Full })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Optimisation {
    #[value(name = "0")]
    None,
    #[value(name = "2")]
    Full,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Processor {
    /// Any of this architecture
    Baseline,
    /// Those with all the features of this one
    Native,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub enum MessageFormat {
    #[default]
    Text,
    Json,
}

/// The operands of `run` and `resume`.
#[derive(Debug, Default, PartialEq)]
pub struct Operands {
    pub files: Vec<PathBuf>,
    pub bindings: Vec<(Vec<u8>, PathBuf)>,
}

impl Operands {
    /// A name holds no `/`, so `./a=b.ltl` is a file.
    pub fn sort(operands: Vec<OsString>) -> Self {
        let mut sorted = Self::default();
        for operand in operands {
            let bytes = operand.as_bytes();
            match bytes.iter().position(|byte| b"=/".contains(byte)) {
                Some(at @ 1..) if bytes[at] == b'=' => {
                    let path = OsStr::from_bytes(&bytes[at + 1..]);
                    sorted.bindings.push((bytes[..at].to_vec(), path.into()));
                }
                _ => sorted.files.push(operand.into()),
            }
        }
        sorted
    }
}

fn symbol(text: &str) -> Result<String, &'static str> {
    let is_name = text.starts_with(|first: char| first.is_ascii_alphabetic())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    if is_name {
        Ok(text.to_ascii_uppercase())
    } else {
        Err("a symbol is a letter and then letters, digits or _, and it has no value")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(line: &str) -> CommandLine {
        CommandLine::try_parse_from(line.split(' ')).unwrap()
    }

    #[test]
    fn all_that_follows_a_script_is_its_own() {
        let line = parse("little -O0 prog.ltl run --help -O2");
        assert!(line.command.is_none() && line.compiling.level() == Optimisation::None);
        assert_eq!(line.script, ["prog.ltl", "run", "--help", "-O2"]);
    }

    #[test]
    fn debugging_turns_optimisation_off_unless_it_is_asked_for() {
        let lines = ["little p", "little -g p", "little -g -O2 p", "little -O2 -g -g p"];
        let optimises = lines.map(|line| parse(line).compiling.level() == Optimisation::Full);
        assert_eq!(optimises, [true, false, true, true]);
    }

    #[test]
    fn run_tells_files_bindings_and_arguments_apart() {
        let line = parse("little run a.ltl -Dfast in=x=y ./b=c.ltl - -- d=e --save");
        let Some(Command::Run { operands, running, compiling }) = line.command else {
            panic!("not `run`")
        };
        let files = ["a.ltl", "./b=c.ltl", "-"].map(PathBuf::from).into();
        let bindings = vec![(b"in".to_vec(), "x=y".into())];
        assert_eq!(Operands::sort(operands), Operands { files, bindings });
        assert_eq!(running.arguments, ["d=e", "--save"]);
        assert_eq!(compiling.symbols, ["FAST"]);
    }
}
