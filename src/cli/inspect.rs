//! `curveport inspect`

use std::path::PathBuf;

use curveport::{Error, ErrorKind, InspectOptions, Inspection, Result, Spelling, io};

use super::args::Flags;
use super::console::{self, Paint};

const EXAMPLES: &str = "\
Examples:
  curveport inspect part.step
  curveport inspect part.dxf --json
  curveport inspect drawings/ --target librecad --check --quiet";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(group = clap::ArgGroup::new("limits").args(["target", "degree", "arcs"]).multiple(true))]
pub struct Args {
    /// Files, folders, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    inputs: Vec<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Exit 3 if the target or degree would refuse a file
    #[arg(long, requires = "limits")]
    check: bool,
    #[command(flatten)]
    flags: Flags<InspectOptions>,
}

pub fn run(args: &Args) -> Result<()> {
    let is_single = matches!(args.inputs.as_slice(), [one] if !io::is_batch(one));
    let mut batch = io::inspect_all(&args.inputs, &args.flags.options()?)?;
    if let (true, [error]) = (is_single, batch.failures.as_slice()) {
        return Err(error.clone());
    }
    batch.spell(Spelling::Command);
    match batch.results.as_slice() {
        [found] if args.json && is_single => console::print(found.to_json())?,
        _ if args.json => console::print(batch.to_json())?,
        all => {
            // A quiet check tells only what is refused.
            let is_brief = args.check && console::is_quiet();
            let summaries =
                all.iter().map(
                    |found: &Inspection| {
                        if is_brief { found.refusal_summary() } else { found.summary() }
                    },
                );
            let summaries = summaries.chain([batch.summary()]).filter(|own| !own.is_empty());
            let blocks = summaries.map(|summary| Paint::on(&std::io::stdout()).block(&summary));
            console::print(blocks.collect::<Vec<_>>().join("\n"))?;
        }
    }
    super::convert::close(&batch)?;
    let refused: Vec<_> = batch.results.iter().filter(|found| !found.refusals.is_empty()).collect();
    let refusal =
        |what: &str| Error::new(ErrorKind::Constraint, format!("the target would refuse {what}"));
    let error = match refused.as_slice() {
        [] => return Ok(()),
        _ if !args.check => return Ok(()),
        [found] => refusal("it").in_file(&found.name),
        several => refusal(&format!("{} files", several.len())),
    };
    Err(error.with_remedy("run `curveport convert` with the same `target` or `degree`"))
}
