//! Read, select, join, fit, check, write: the jobs that every front end shares.

mod compare;
mod cut;
mod drawing;
mod export;
mod feed;
mod format;
mod glyphs;
mod input;
mod inspect;
mod layers;
mod length;
mod options;
mod output;
mod placement;
mod plane;
mod plate;
mod reduce;
mod refit;
mod report;
mod simplify;
mod sizing;
mod supply;
pub mod surfaces;
mod visible;

pub use compare::{CompareOptions, Comparison, compare};
pub use cut::{Contours, figure};
pub use export::{export, no_curves, set_output_unit};
pub use format::{FileFormat, extension};
pub use glyphs::GlyphFitter;
pub use input::{Input, check_size};
pub use inspect::{InspectOptions, Inspection, Refusal, inspect};
pub use length::Length;
pub use options::{ArcRule, ConvertOptions, Hidden, InputOptions, Join};
pub use output::Output;
pub use plane::Plane;
pub use reduce::{ReduceOptions, reduce_document, reduce_to};
pub use report::{Counts, Detail, Report, Trace, Traced};
pub use sizing::Origin;
pub use supply::Supply;

use crate::drawing::WarningKind;
use crate::error::{Error, Result};
use crate::formats::spool::NewSpill;
use crate::formats::{Format, WriteOptions};
use refit::Refit;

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
    let to = FileFormat::named(to)?;
    run(input, input.format(&options.input)?, to, options, None)
}

/// Rewrites the input where its format can, and otherwise reads it and writes a new document.
/// With `spill`, a long output need not be in memory.
pub fn run(
    input: &Input,
    from: &'static Format,
    to: FileFormat,
    options: &ConvertOptions,
    spill: Option<NewSpill>,
) -> Result<Output> {
    let options = &*options.for_output(to.format);
    let attempt = || {
        if options.weld && to.format.conventions.glyphs {
            return Err(Error::usage("`weld` does not apply to a font that is written")
                .with_remedy("write the welded glyphs as a drawing, such as SVG or DXF"));
        }
        let mut output = match rewrite(input, from, to, options)? {
            Some(output) => output,
            None => {
                to.writer(from)?;
                export(Supply::read(input, from, to, options)?, from, to, options, spill)?
            }
        };
        output.report.drops_faces_unasked = surfaces::are_dropped_unasked(&output.report, options);
        output.report.input = input.name().to_owned();
        options.judge(&output.report).map(|()| output)
    };
    attempt().map_err(|error: Error| input.blame(error))
}

/// `None` if the request needs a new document.
fn rewrite(
    input: &Input,
    from: &'static Format,
    to: FileFormat,
    options: &ConvertOptions,
) -> Result<Option<Output>> {
    let applies = to.is_rewrite_of(from) && !options.redraws();
    let Some(rewrite) = from.rewrite.filter(|_| applies) else { return Ok(None) };
    let mut refit = Refit::new(from, to.format, options);
    // A rewrite learns its tolerance from `Refitter::begin`.
    let writing = WriteOptions { format: to.name(), ..options.for_writer(0.0) };
    let Some(written) = rewrite(&input.source(), &options.for_reader(input), &writing, &mut refit)?
    else {
        return Ok(None);
    };
    let mut report = refit.finish();
    if options.closed {
        cut::require_closed(&Supply::read(input, from, to, options)?.drawing, from)?;
    }
    report.rewritten = true;
    if report.before.segments == 0 && report.notes.unconverted.is_empty() {
        report.notes.warn(WarningKind::NoCurves, "the input has no curves");
    }
    Ok(Some(Output { written: to.packed(written)?, report }))
}
