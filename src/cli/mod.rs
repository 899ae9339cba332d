//! The command line. It uses only the public API, which `tests/library` holds it to.

mod args;
mod compare;
mod console;
mod convert;
mod extension;
mod inspect;
mod manual;
mod output;
mod plugin;
mod progress;
mod reduce;
mod signals;
mod targets;

use std::num::NonZeroUsize;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use curveport::{Error, ErrorKind, Result};

const AFTER_HELP: &str = "\
Examples:
  curveport convert art.svg -o art-quadratic.svg --degree 2 --tolerance 0.1
  curveport convert part.step -o part.dxf --target librecad
  curveport convert Font.otf -o Font.ttf
  curveport inspect part.dxf --target laser
  curveport compare part.step part.dxf --tolerance 0.01mm

Exit status:
  0 done, 1 bad input or I/O, 2 usage, 3 a constraint cannot be met";

/// Moves curves between CAD, vector and font formats at a lower degree, within a proven tolerance
#[derive(Debug, Parser)]
#[command(name = "curveport", bin_name = "curveport", version, after_help = AFTER_HELP, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Threads to use; the output is the same for any number [default: one for each core]
    #[arg(short, long, global = true, value_name = "N", help_heading = "General")]
    jobs: Option<NonZeroUsize>,
    /// Print no summary or progress; losses, warnings and errors are still shown
    #[arg(short, long, global = true, help_heading = "General")]
    quiet: bool,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Fit curves to a degree or a target, within a proven tolerance
    Convert(Box<convert::Args>),
    /// Find the closest curves of given degrees, with no splitting
    Reduce(Box<reduce::Args>),
    /// Show units, bounds, degrees and continuity, and what a target would refuse
    Inspect(Box<inspect::Args>),
    /// Measure the distance between two files of any formats
    Compare(Box<compare::Args>),
    /// List the target profiles
    Targets(targets::Args),
    /// Print or install the manual pages
    Man(manual::Args),
    /// Install or remove the Inkscape extensions
    Plugin(plugin::Args),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(curveport completions bash)")]
    Completions {
        /// The shell to complete in
        shell: clap_complete::Shell,
    },
}

/// Runs the command that the process's arguments give.
pub fn main() -> ExitCode {
    ExitCode::from(run_with(std::env::args_os().collect()))
}

/// Runs the command with these arguments, of which the first is its name, and gives its exit
/// status. It takes over the process's threads and signals, so call it once.
pub fn run_with(arguments: Vec<std::ffi::OsString>) -> u8 {
    signals::end_cleanly();
    let outcome = extension::serve(&arguments).unwrap_or_else(|| {
        let cli = Cli::parse_from(&arguments);
        console::set_quiet(cli.quiet);
        start_threads(cli.jobs).and_then(|()| run(&cli.command))
    });
    match outcome {
        Ok(()) => 0,
        Err(error) => {
            console::error(&error);
            status(error.kind())
        }
    }
}

fn run(command: &Command) -> Result<()> {
    match command {
        Command::Convert(args) => convert::run(args),
        Command::Reduce(args) => reduce::run(args),
        Command::Inspect(args) => inspect::run(args),
        Command::Compare(args) => compare::run(args),
        Command::Targets(args) => targets::run(args),
        Command::Man(args) => manual::run(args, Cli::command()),
        Command::Plugin(args) => plugin::run(args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "curveport", &mut script);
            console::print(&script)
        }
    }
}

fn status(kind: ErrorKind) -> u8 {
    match kind {
        ErrorKind::Usage => 2,
        ErrorKind::Constraint => 3,
        _ => 1,
    }
}

/// The main thread is one of the pool, so `--jobs 1` starts none.
fn start_threads(jobs: Option<NonZeroUsize>) -> Result<()> {
    /// More threads than this only cost memory.
    const MOST: usize = 256;
    /// As much stack as a main thread usually has.
    const STACK_BYTES: usize = 8 << 20;
    let threads = jobs.map_or(0, |jobs| jobs.get().min(MOST));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES);
    pool.use_current_thread().build_global().map_err(|error| {
        Error::new(ErrorKind::Io, format!("cannot start threads: {error}"))
            .with_remedy("pass --jobs 1")
    })
}
