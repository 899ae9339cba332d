//! Read, fit, check, write: the jobs that the library and the command share.

mod choice;
mod compare;
mod export;
mod feed;
mod input;
mod inspect;
mod length;
mod options;
mod placement;
mod plane;
mod refit;
mod report;
pub mod save;
mod supply;
pub mod unnamed;

use std::path::Path;

pub use choice::Choice;
pub use compare::{CompareOptions, Comparison, compare, compare_traced};
pub use export::{export, no_curves, set_output_unit};
pub use input::{Input, InputOptions};
pub use inspect::{InspectOptions, Inspection, Refusal, inspect};
pub use length::Length;
pub use options::{ArcRule, ConvertOptions, Join};
pub use plane::Plane;
pub use report::{Counts, Detail, Progress, Report, Trace, Traced, Watch};
pub use supply::Supply;

use crate::drawing::WarningKind;
use crate::error::{Error, Result};
use crate::formats::{Format, Written};
use refit::Refit;

/// A converted document, whole and not yet on disk.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Output {
    pub(crate) written: Written,
    /// What was done, how far the result is from the input, and what was left out.
    pub report: Report,
}

impl Output {
    /// The document; `None` for a UFO or designspace, which is many files.
    pub fn bytes(&self) -> Option<&[u8]> {
        match &self.written {
            Written::File(bytes) => Some(bytes),
            _ => None,
        }
    }

    /// Puts the document at `path`, whole or not at all. A file that would not change is not
    /// touched.
    ///
    /// # Errors
    /// [`ErrorKind::Io`](crate::ErrorKind::Io) if it cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        save::all(&save::places(&self.written, path.as_ref())?, save::Durability::Quick)
    }
}

/// Converts a document to the format with the name or extension `to`.
///
/// ```
/// use curveport::{ConvertOptions, Input, convert};
///
/// let hull = "CURVES-1; UNIT('mm');
///     #1 = BEZIER('bow', ((0,0), (10,40), (30,-20), (50,50), (70,10), (90,30))); END;";
/// let mut options = ConvertOptions::default();
/// options.degree = Some(3);
/// options.tolerance = Some("0.01mm".parse()?);
///
/// let output = convert(&Input::from_bytes(hull.as_bytes())?, "curves", &options)?;
/// assert!(output.report.distance <= 0.01);
/// assert_eq!(output.report.after.degree, 3);
/// assert!(output.bytes().is_some_and(|bytes| bytes.starts_with(b"CURVES-1;")));
/// # Ok::<(), curveport::Error>(())
/// ```
///
/// # Errors
/// If the input is broken, the options have no meaning, or a constraint cannot be met: see
/// [`ErrorKind`](crate::ErrorKind).
pub fn convert(input: &Input, to: &str, options: &ConvertOptions) -> Result<Output> {
    options.check()?;
    let to = Choice::named(to)?;
    run(input, input.format(&options.input)?, to, options, &Watch::default())
}

/// Converts one file into another, whose extension gives its format.
///
/// ```no_run
/// use curveport::{ConvertOptions, Target, convert_file};
///
/// let mut options = ConvertOptions::default();
/// options.target = Some(Target::named("librecad")?);
/// let report = convert_file("part.step", "part.dxf", &options)?;
/// println!("{report}");
/// # Ok::<(), curveport::Error>(())
/// ```
///
/// # Errors
/// As [`convert`] and [`Output::save`]. Writing over the input is refused: to do that, call those
/// two.
pub fn convert_file(
    input: impl AsRef<Path>,
    output: impl AsRef<Path>,
    options: &ConvertOptions,
) -> Result<Report> {
    options.check()?;
    let (input, path) = (Input::open(input)?, output.as_ref());
    let from = input.format(&options.input)?;
    let to = Choice::for_output(Some(path), from, options.target.as_ref())?;
    let mut output =
        run(&input, from, to, options, &Watch { may_spill: true, ..Watch::default() })?;
    let places = save::places(&output.written, path)?;
    save::Protected::new(input.files()).check(places.iter().map(|(path, _)| path.as_path()))?;
    save::all(&places, save::Durability::Quick)?;
    output.report.output = path.display().to_string();
    Ok(output.report)
}

/// Rewrites the input where its format can, and otherwise reads it and writes a new document.
pub fn run(
    input: &Input,
    from: &'static Format,
    to: Choice,
    options: &ConvertOptions,
    watch: &Watch,
) -> Result<Output> {
    let attempt = || {
        let mut output = match rewrite(input, from, to, options, watch)? {
            Some(output) => output,
            None => {
                to.writer(from)?;
                export(Supply::read(input, from, to, options)?, from, to, options, watch)?
            }
        };
        output.report.input = input.name().to_owned();
        if options.strict {
            output.report.refuse_losses()?;
        }
        Ok(output)
    };
    attempt().map_err(|error: Error| input.blame(error))
}

/// `None` if the request needs a new document.
fn rewrite(
    input: &Input,
    from: &'static Format,
    to: Choice,
    options: &ConvertOptions,
    watch: &Watch,
) -> Result<Option<Output>> {
    let applies = from.rewrites_to == to.format.name && options.gap().is_none();
    let Some(rewrite) = from.rewrite.filter(|_| applies) else { return Ok(None) };
    let mut refit = Refit::new(from, to.format, options, watch);
    // A rewrite learns its tolerance from `Refitter::begin`.
    let writing = options.for_writer(0.0);
    let Some(written) =
        rewrite(&input.source(), &options.input.for_reader(), &writing, &mut refit)?
    else {
        return Ok(None);
    };
    let mut report = refit.finish();
    report.rewritten = true;
    if report.before.segments == 0 {
        report.notes.warn(WarningKind::NoCurves, "the input has no curves");
    }
    Ok(Some(Output { written: to.packed(written)?, report }))
}
