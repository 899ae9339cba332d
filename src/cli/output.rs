//! The flags that say where a result and its report go.

use std::path::PathBuf;

use curveport::io::{Destination, ReportFile};
use curveport::{Error, FileFormat, Result, Spelling};

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// The file or folder to write, or - for standard output
    #[arg(short, long, value_name = "PATH", required_unless_present = "in_place")]
    output: Option<PathBuf>,
    #[arg(long, value_name = "FORMAT", value_parser = FileFormat::named, help = to_help())]
    to: Option<FileFormat>,
    /// Allow the output to replace the input; without --output, it does
    #[arg(long)]
    in_place: bool,
    /// Write a report: FILE.json for programs, FILE.html to explore, FILE.svg as a picture
    #[arg(long, value_name = "FILE", value_parser = report_file)]
    report: Option<ReportFile>,
}

impl OutputArgs {
    pub fn destination(&self) -> Destination {
        let mut destination = Destination::default();
        (destination.output, destination.to) = (self.output.clone(), self.to);
        (destination.in_place, destination.report) = (self.in_place, self.report.clone());
        destination.spelling = Spelling::Command;
        destination
    }
}

fn to_help() -> String {
    let names: Vec<_> = FileFormat::all().filter(|f| f.is_written()).map(|f| f.name()).collect();
    let default = "Default: from its extension, else the target's, else the input's";
    format!("The output's format: {}. {default}", names.join(", "))
}

pub fn report_file(text: &str) -> Result<ReportFile, Error> {
    ReportFile::new(text)
}
