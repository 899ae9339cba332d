//! From a drawing to a new document: unit, plane, size, contours, fitting and writing.

use super::feed::Feed;
use super::refit::Refit;
pub use super::sizing::{rescale, set_output_unit};
use super::{
    ConvertOptions, FileFormat, Output, Plane, Supply, cut, plane, plate, sizing, visible,
};
use crate::drawing::{Drawing, LossKind, Notes};
use crate::error::{Error, Result};
use crate::formats::spool::NewSpill;
use crate::formats::{Extent, Format, Refitter, WriteOptions, jumps};
use crate::geometry::Bounds;

/// The share of the tolerance by which a drawing may miss being planar.
pub const FLATNESS: f64 = 0.25;

/// Writes a drawing that was read from `from` as a new document.
pub fn export(
    mut supply: Supply,
    from: &'static Format,
    to: FileFormat,
    options: &ConvertOptions,
    spill: Option<NewSpill>,
) -> Result<Output> {
    let write = to.writer(from)?;
    let (before, drawing) = (supply.counts, &mut supply.drawing);
    if before.segments == 0 {
        return Err(no_curves(drawing));
    }
    let mut refit = prepare(drawing, from, to.format, options)?;
    if let Some(contours) = refit.report.contours.as_ref().filter(|_| options.closed) {
        contours.require_closed()?;
    }
    let writing =
        WriteOptions { spill, slack: refit.remaining(), ..options.for_writer(refit.tolerance()) };
    crate::progress::expect(if drawing.passed.is_some() {
        before.curves
    } else {
        drawing.paths().count()
    });

    let mut notes = std::mem::take(&mut drawing.notes);
    let (drawing, mut source) = supply.split();
    let mut feed = Feed {
        source: source.as_mut(),
        dialect: &writing.dialect,
        receiver: options.receiver(to.format),
        refit: &mut refit,
    };
    let written = write(&drawing, &mut feed, &writing, &mut notes)?;
    refit.notes().merge(notes);
    let mut report = refit.finish();
    report.before = before;
    Ok(Output { written: to.packed(written)?, report })
}

/// Every step before fitting. What they move the curves by is taken out of the tolerance, which
/// is in the output's size.
pub fn prepare<'a>(
    drawing: &mut Drawing,
    from: &'static Format,
    to: &'static Format,
    options: &'a ConvertOptions,
) -> Result<Refit<'a>> {
    jumps::cut(drawing);
    sizing::doubt(drawing, from, options);
    sizing::adopt_unit(drawing, from, options)?;
    let asked = options.unit_for(drawing.unit);
    set_output_unit(drawing, from, to, asked)?;
    let mut projected = 0.0;
    match options.project {
        Some(Plane::Plate) => {
            let (extent, scale) = (Extent::of(drawing), options.scale.unwrap_or(1.0));
            projected =
                plate::lay(drawing, plate::GAP * tolerance_at(scale, &extent, to, options)?)?;
        }
        Some(plane) => plane::project(drawing, plane),
        None => {}
    }
    let mut refit = Refit::new(from, to, options);
    let mut extent = sizing::extent(drawing);
    let mut flattened = 0.0;
    // A width is that of the drawing as it lies, so a tilted one is laid flat first.
    if options.is_flat(to) {
        let scale = sizing::factor(&extent, options).unwrap_or(1.0);
        let tolerance = tolerance_at(scale, &extent, to, options)?;
        flattened = plane::lay_flat(drawing, extent.bounds, FLATNESS * tolerance)?;
    }
    let scale = sizing::resize(drawing, options)?;
    if options.is_resized() {
        extent = sizing::extent(drawing);
    }
    if let Some(origin) = options.origin {
        sizing::place(drawing, origin);
    }
    refit.set_tolerance(&extent)?;
    cut::spend(&mut refit, (projected + flattened) * scale, "laying it flat", "raise `tolerance`")?;
    let seen = visible::apply(drawing, to, options, refit.remaining())?;
    refit.spend(seen);
    cut::make_contours(
        drawing,
        [&from.conventions, &to.conventions],
        &extent,
        options,
        &mut refit,
    )?;
    if drawing.passed.is_none() && drawing.paths().next().is_none() {
        return Err(no_curves(drawing));
    }
    Ok(refit)
}

/// The tolerance of a drawing that is yet to be scaled by `scale`, in its present size.
fn tolerance_at(scale: f64, extent: &Extent, to: &Format, options: &ConvertOptions) -> Result<f64> {
    let bounds = Bounds { min: extent.bounds.min * scale, max: extent.bounds.max * scale };
    let scaled =
        Extent { bounds, units_per_em: extent.units_per_em.map(|em| em * scale), ..*extent };
    let tolerance = match options.tolerance {
        Some(length) => length.resolve(&scaled, &mut Notes::default())?,
        None => to.conventions.default_tolerance(&scaled),
    };
    Ok(tolerance / scale)
}

/// The refusal of a drawing with nothing to carry, naming what it has instead.
pub fn no_curves(drawing: &Drawing) -> Error {
    let notes = &drawing.notes;
    let others: Vec<String> =
        notes.left_out.values().map(|loss| format!("{} ({})", loss.what, loss.count)).collect();
    let error = Error::input(match (notes.skipped.first(), others.is_empty()) {
        (Some(first), _) => format!("the input has no curves but broken ones, such as {first:#}"),
        (None, true) => "the input has no curves".to_owned(),
        (None, false) => format!("the input has no curves, only: {}", others.join(", ")),
    });
    error.with_remedy(if notes.has_lost(LossKind::Text) {
        "pass `text=outline` to turn text into curves"
    } else if notes.has_lost(LossKind::Hatch) {
        "pass `hatch=outline` to carry the boundaries of hatches"
    } else if notes.has_lost(LossKind::Hidden) {
        "pass `hidden=keep` to take what is hidden or not painted"
    } else {
        "export it again with its lines and curves"
    })
}
