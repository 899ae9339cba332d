//! What runs when Inkscape calls an extension.
//!
//! Inkscape starts the program with `--name=value` for each parameter and selected object, then one
//! file, and never a subcommand. It takes standard output as the result, ignores the exit status,
//! and opens a dialog if anything is on standard error.

use std::path::PathBuf;

use clap::Parser;

use crate::cli::args::{CONTINUITIES, load_target, one_of, timestamp};
use crate::cli::console;
use crate::convert::{ArcRule, ConvertOptions, Input, Output, Plane, convert};
use crate::drawing::{LossKind, Notes, WarningKind};
use crate::error::{Error, ErrorKind, Result};
use crate::fit::Continuity;
use crate::formats::input::Text;
use crate::report::summary::note_rows;

/// Every extension passes this hidden parameter, whose value is the format to write.
const MARK: &str = "--inkscape-wants=";
/// The value of a menu's entry that leaves an option out.
const UNSET: &str = "none";

#[derive(Debug, Parser)]
struct Call {
    #[arg(long)]
    inkscape_wants: String,
    #[arg(long)]
    from: String,
    #[arg(long, default_value = UNSET)]
    degree: String,
    #[arg(long, default_value = UNSET)]
    target: String,
    #[arg(long, default_value = "")]
    tolerance: String,
    #[arg(long, default_value = "")]
    tolerance_unit: String,
    #[arg(long, default_value = "keep", value_parser = one_of(CONTINUITIES))]
    continuity: Continuity,
    #[arg(long = "box", default_value = UNSET)]
    box_rule: String,
    #[arg(long, action = clap::ArgAction::Set, default_value_t = true)]
    keep_arcs: bool,
    #[arg(long, action = clap::ArgAction::Set, default_value_t = false)]
    outline_text: bool,
    /// The selection.
    #[arg(long)]
    id: Vec<String>,
    /// Passed while the node tool is in use. The effect works on whole objects.
    #[arg(long = "selected-nodes")]
    _selected_nodes: Vec<String>,
    file: PathBuf,
}

/// Does what Inkscape asks; `None` if the process was not started by one of the extensions.
pub fn serve() -> Option<Result<()>> {
    let arguments: Vec<_> = std::env::args_os().collect();
    let starts = |index: usize, prefix: &str| {
        arguments
            .get(index)
            .is_some_and(|text| text.as_encoded_bytes().starts_with(prefix.as_bytes()))
    };
    let called = starts(1, "--") && (1..arguments.len()).any(|index| starts(index, MARK));
    called.then(|| {
        let call = Call::try_parse_from(&arguments).map_err(|error| {
            Error::usage(format!("the extension does not match this program: {}", error.kind()))
                .with_remedy("run `curveport plugin install inkscape` again")
        })?;
        crate::cli::start_threads(None).and_then(|()| call.run())
    })
}

impl Call {
    fn run(&self) -> Result<()> {
        let output = self.convert()?;
        // Only a loss is worth a dialog. Warnings come along when there is one.
        let notes = &output.report.notes;
        let Notes { left_out, skipped, unconverted, .. } = notes;
        if !(left_out.is_empty() && skipped.is_empty() && unconverted.is_empty()) {
            console::show("curveport could not convert everything:", &[], &note_rows(notes));
        }
        console::print(output.bytes().unwrap_or_default())
    }

    fn convert(&self) -> Result<Output> {
        let (input, mut options) = (Input::open(&self.file)?, self.options()?);
        options.input.select.clone_from(&self.id);
        if self.id.is_empty() && self.from == "svg" && self.inkscape_wants == "svg" {
            // Only in a selection are stars, spirals and path effects made plain paths. Inkscape
            // would draw their old curves again.
            let text = Text::decode(input.source().bytes, None).text;
            options.input.select.extend(root_id(&text).map(String::from));
        }
        match convert(&input, &self.inkscape_wants, &options) {
            // Open has no dialog in which to ask for a view of a drawing that is not planar.
            Err(error) if error.kind() == ErrorKind::Constraint && self.from != "svg" => {
                options.project = Some(Plane::Xy);
                let mut output = convert(&input, &self.inkscape_wants, &options)?;
                let notes = &mut output.report.notes;
                notes.leave_out(LossKind::Depth, "Z axis", 1);
                notes.advise(
                    WarningKind::Moved,
                    "this is the top view",
                    "`curveport convert --project xz` gives the front",
                );
                Ok(output)
            }
            outcome => outcome,
        }
    }

    fn options(&self) -> Result<ConvertOptions> {
        fn chosen(value: &str) -> Option<&str> {
            (value != UNSET).then_some(value)
        }
        let degree = chosen(&self.degree).map(str::parse).transpose();
        let degree = degree.map_err(|_| Error::usage("the degree must be a whole number"))?;
        // A number field is written with a point in any locale.
        let tolerance = format!("{}{}", self.tolerance, self.tolerance_unit);
        let mut options = ConvertOptions {
            degree,
            arcs: (!self.keep_arcs).then_some(ArcRule::None),
            target: chosen(&self.target).map(load_target).transpose()?,
            tolerance: (!tolerance.is_empty()).then(|| tolerance.parse()).transpose()?,
            continuity: Some(self.continuity),
            box_rule: chosen(&self.box_rule).map(str::parse).transpose()?,
            timestamp: timestamp()?,
            ..Default::default()
        };
        options.input.format = Some(self.from.clone());
        options.input.outline_text = self.outline_text;
        // Someone who opens a file wants to see all of it that can be shown.
        options.input.skip_invalid = self.from != "svg";
        options.input.outline_hatches = true;
        Ok(options)
    }
}

/// The id of the root of a document as Inkscape writes it: in double quotes, and with `>` escaped.
fn root_id(document: &str) -> Option<&str> {
    let attributes = document.split_once("<svg")?.1.split_once('>')?.0;
    let mut words = attributes.split_ascii_whitespace();
    words.find_map(|word| word.strip_prefix("id=\"")?.strip_suffix('"'))
}
