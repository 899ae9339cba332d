//! `curveport reduce`

use std::path::PathBuf;

use curveport::{ReduceOptions, Result};

use super::args::Flags;
use super::console;
use super::output::OutputArgs;

const AFTER_HELP: &str = "\
Examples:
  curveport reduce spiral.curves -o out.curves --degree 8 --ends g1 --norm weighted
  curveport reduce loop.curves -o out.curves --degree 9 --box=-13,-20,101,74 --report out.html
  curveport reduce chain.curves -o out.curves --degree 6,7,6 --ends c1,c0 --joins c1,c2
  curveport reduce hill.curves -o out.curves --degree 5 --ends c1g2 --basis wang-ball

To reach a tolerance by adding segments, use convert.";

#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP, mut_arg("degree", |degree| degree.required(true)))]
pub struct Args {
    /// The file to read, or - for standard input
    input: PathBuf,
    #[command(flatten)]
    flags: Flags<ReduceOptions>,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let report = args.output.destination().reduce(&args.input, &args.flags.options()?)?;
    console::summarise(report.summary());
    Ok(())
}
