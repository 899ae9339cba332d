//! `curveport man`

use std::path::{Path, PathBuf};

use clap::Command;

use curveport::{Error, ErrorKind, Result, io};

use super::args::usage;
use super::console;

const EXAMPLES: &str = "\
Examples:
  curveport man convert | man -l -
  curveport man --dir ~/.local/share/man/man1";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The command whose page to print [default: the page of curveport itself]
    command: Option<String>,
    /// Write every page into this folder
    #[arg(long, value_name = "FOLDER", conflicts_with = "command")]
    dir: Option<PathBuf>,
}

pub fn run(args: &Args, root: Command) -> Result<()> {
    let mut root = root.disable_help_subcommand(true);
    root.build();
    match (&args.dir, &args.command) {
        (Some(folder), _) => write_all(&root, folder),
        (None, None) => console::print(page(&root)?.1),
        (None, Some(name)) => {
            let command = root.find_subcommand(name).ok_or_else(|| {
                usage(format!("there is no command '{name}'"))
                    .with_remedy("`curveport --help` lists them")
            })?;
            console::print(page(command)?.1)
        }
    }
}

fn write_all(command: &Command, folder: &Path) -> Result<()> {
    let (name, text) = page(command)?;
    io::write(folder.join(name), &text)?;
    command.get_subcommands().try_for_each(|command| write_all(command, folder))
}

/// A page's file name and its roff text.
fn page(command: &Command) -> Result<(String, Vec<u8>)> {
    let page = clap_mangen::Man::new(command.clone())
        .source(concat!("curveport ", env!("CARGO_PKG_VERSION")));
    let (name, mut text) = (page.get_filename(), Vec::new());
    page.render(&mut text)
        .map_err(|error| Error::new(ErrorKind::Io, error.to_string()).in_file(&name))?;
    Ok((name, text))
}
