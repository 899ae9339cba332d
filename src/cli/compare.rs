//! `curveport compare`

use std::path::PathBuf;

use curveport::io::{self, ReportFile};
use curveport::{CompareOptions, Result, Spelling};

use super::args::Flags;
use super::console::{self, Paint};
use super::output::report_file;

const EXAMPLES: &str = "\
Lengths are in B's own units. --from, --input-units and --project apply to A alone, so the options \
of `convert A -o B` check its result.

Examples:
  curveport compare part.step part.dxf --tolerance 0.01mm
  curveport compare Font.otf Font.ttf --report glyphs.html
  curveport compare old.svg moved.svg --align";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A file in any format, or - for standard input
    a: PathBuf,
    /// The file to measure it against
    b: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Write a report: FILE.json for programs, FILE.html to explore, FILE.svg as a picture
    #[arg(long, value_name = "FILE", value_parser = report_file)]
    report: Option<ReportFile>,
    #[command(flatten)]
    flags: Flags<CompareOptions>,
}

pub fn run(args: &Args) -> Result<()> {
    let (options, report) = (args.flags.options()?, args.report.as_ref());
    let found = io::compare_files(&args.a, &args.b, &options, report, Spelling::Command)?;
    let mut summary = found.summary();
    let notes = summary.notes_only();
    summary.notes.clear();
    match report {
        Some(file) if file.is_standard_output() => {}
        _ if args.json => console::print(found.report().to_json())?,
        _ if console::is_quiet() && found.within.is_some() => {}
        _ => console::print(Paint::on(&std::io::stdout()).block(&summary))?,
    }
    console::show(&notes);
    found.check()
}
