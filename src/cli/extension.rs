//! What runs when Inkscape calls an extension.
//!
//! Inkscape starts the program with `--name=value` for each parameter and selected object, then one
//! file, and never a subcommand. It takes standard output as the result, ignores the exit status,
//! and opens a dialog if anything is on standard error.

use std::path::PathBuf;

use clap::Parser;

use curveport::{
    ConvertOptions, ErrorKind, Input, Options, Plane, Result, Spelling, Summary, convert, io,
};

use super::args::{timestamp, usage};
use super::console;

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
    #[arg(long, default_value = UNSET)]
    continuity: String,
    #[arg(long, default_value = UNSET)]
    simplify: String,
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
pub fn serve(arguments: &[std::ffi::OsString]) -> Option<Result<()>> {
    let starts = |index: usize, prefix: &str| {
        arguments
            .get(index)
            .is_some_and(|text| text.as_encoded_bytes().starts_with(prefix.as_bytes()))
    };
    let called = starts(1, "--") && (1..arguments.len()).any(|index| starts(index, MARK));
    called.then(|| {
        let call = Call::try_parse_from(arguments).map_err(|error| {
            usage(format!("the extension does not match this program: {}", error.kind()))
                .with_remedy("run `curveport plugin install inkscape` again")
        })?;
        super::start_threads(None).and_then(|()| call.run())
    })
}

impl Call {
    fn run(&self) -> Result<()> {
        let (input, mut options) = (Input::open(&self.file)?, self.options()?);
        options.input.select.clone_from(&self.id);
        if self.id.is_empty() && self.from == self.inkscape_wants {
            // Only in a selection are stars, spirals and path effects made plain paths. Inkscape
            // would draw their old curves again.
            let text = String::from_utf8_lossy(input.bytes());
            options.input.select.extend(root_id(&text).map(String::from));
        }
        let mut losses = Summary::default();
        let mut output = match convert(&input, &self.inkscape_wants, &options) {
            // Open has no dialog in which to ask for a view of a drawing that is not planar.
            Err(error) if error.kind() == ErrorKind::Constraint && self.is_opening() => {
                options.project = Some(Plane::Xy);
                let view = "this is the top view; `curveport convert --project xz` gives the front";
                losses.notes = vec![("left out", "Z axis (1)".into()), ("warning", view.into())];
                convert(&input, &self.inkscape_wants, &options)?
            }
            outcome => outcome?,
        };
        // Only a loss is worth a dialog. Warnings come along when there is one.
        let report = &mut output.report;
        if report.losses().count() + report.skipped().len() + losses.notes.len() > 0 {
            report.spell(Spelling::Command);
            losses.title = "curveport could not convert everything:".into();
            losses.notes.extend(report.summary().notes);
            console::show(&losses);
        }
        console::print(output.bytes().unwrap_or_default())
    }

    /// Inkscape's own documents are SVG.
    fn is_opening(&self) -> bool {
        self.from != "svg"
    }

    fn options(&self) -> Result<ConvertOptions> {
        // A number field is written with a point in any locale.
        let tolerance = format!("{}{}", self.tolerance, self.tolerance_unit);
        let given = [
            ("from", self.from.as_str()),
            ("degree", &self.degree),
            ("target", &self.target),
            ("tolerance", &tolerance),
            ("continuity", &self.continuity),
            ("box", &self.box_rule),
            ("simplify", &self.simplify),
        ];
        let mut options = ConvertOptions::default();
        for (name, value) in given.into_iter().filter(|(_, value)| !["", UNSET].contains(value)) {
            options.set_with(name, value, &io::read)?;
        }
        options.arcs = (!self.keep_arcs).then_some(curveport::ArcRule::None);
        options.timestamp = timestamp()?;
        options.input.outline_text = self.outline_text;
        // Someone who opens a file wants to see all of it that can be shown.
        options.input.skip_invalid = self.is_opening();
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
