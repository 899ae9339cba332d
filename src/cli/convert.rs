//! `curveport convert`

use std::path::PathBuf;

use curveport::io::{self, Batch};
use curveport::{ConvertOptions, Error, Result, Spelling};

use super::args::{Flags, timestamp};
use super::output::OutputArgs;
use super::{console, progress, status};

const EXAMPLES: &str = "\
Examples:
  curveport convert art.svg -o art-quadratic.svg --degree 2 --tolerance 0.1
  curveport convert hull.curves -o hull-cubic.curves --degree 3 --tolerance 0.01mm --box hull
  curveport convert part.step -o part.dxf --target laser --project xy --report part.html
  curveport convert Font.otf -o Font.ttf
  curveport convert Family.designspace -o quadratic/ --degree 2
  curveport convert icons/ -o build/icons/ --to svg --degree 2 --effort fast";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Files, folders, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    flags: Flags<ConvertOptions>,
}

pub fn run(args: &Args) -> Result<()> {
    let (mut options, destination) = (args.flags.options()?, args.output.destination());
    options.timestamp = timestamp()?;
    if let [input] = args.inputs.as_slice()
        && !io::is_batch(input)
    {
        let report = progress::shown("curves", || destination.convert(input, &options))?;
        console::summarise(report.summary());
        return Ok(());
    }
    let batch = progress::shown("files", || destination.convert_all(&args.inputs, &options))?;
    for report in batch.results.iter().filter(|report| report.has_notes()) {
        console::show(&report.summary().notes_only());
    }
    if !batch.results.is_empty() {
        console::summarise(batch.summary());
    }
    close(&batch)
}

/// Lists the failures. The batch fails as the one with the lowest exit status does.
pub fn close<T>(batch: &Batch<T>) -> Result<()> {
    let kinds = batch.failures.iter().map(Error::kind);
    let Some(kind) = kinds.min_by_key(|&kind| status(kind)) else { return Ok(()) };
    for error in &batch.failures {
        console::note(&format!("failed: {}", error.clone().spelled(Spelling::Command)));
    }
    let failed = batch.failures.len();
    Err(Error::new(kind, format!("{failed} of {} files failed", failed + batch.results.len())))
}
