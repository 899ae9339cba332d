//! `curveport targets`

use curveport::{Result, Target, io};

use super::console::{self, Paint};

const EXAMPLES: &str = "\
Examples:
  curveport targets
  curveport targets plotter.toml    # check your own profile";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Show only this profile, or your own FILE.toml
    name: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let targets = match &args.name {
        Some(name) => vec![Target::find(name, &io::read)?],
        None => Target::built_in(),
    };
    if args.json {
        return console::print(Target::list_to_json(&targets));
    }
    let paint = Paint::on(&std::io::stdout());
    let blocks: Vec<_> = targets.iter().map(|target| paint.block(&target.summary())).collect();
    console::print(blocks.join("\n"))
}
