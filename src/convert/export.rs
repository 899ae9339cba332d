//! From a drawing to a new document: units, plane, joining, fitting and writing.

use super::feed::Feed;
use super::options::Gap;
use super::refit::Refit;
use super::{ConvertOptions, FileFormat, Output, Supply, plane, visible};
use crate::contours::join::join;
use crate::drawing::{Drawing, LossKind, Unit, WarningKind};
use crate::error::{Error, Result};
use crate::formats::spool::NewSpill;
use crate::formats::{Conventions, Extent, Format, Refitter, WriteOptions, jumps};
use crate::geometry::Transform;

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
    jumps::cut(drawing);
    let asked = options.unit_for(drawing.unit);
    set_output_unit(drawing, from, to.format, asked)?;
    if let Some(plane) = options.project {
        plane::project(drawing, plane);
    }
    let extent = Extent { bounds: visible::bounds(drawing), ..Extent::of(drawing) };
    let mut refit = Refit::new(from, to.format, options);
    let tolerance = refit.set_tolerance(&extent)?;
    if options.is_flat(to.format) {
        refit.spend(plane::lay_flat(drawing, extent.bounds, FLATNESS * tolerance)?);
    }
    refit.spend(visible::apply(drawing, to.format, options, tolerance)?);
    if let Some(gap) = options.gap() {
        close_gaps(drawing, gap, &extent, options, &mut refit)?;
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
    } else {
        "export it again with its lines and curves"
    })
}

/// Scales the drawing to the unit of the output.
pub fn set_output_unit(
    drawing: &mut Drawing,
    from: &Format,
    to: &Format,
    asked: Option<Unit>,
) -> Result<()> {
    set_unit(drawing, from.conventions, to.conventions, asked);
    let units = to.conventions.units;
    if let Some(own) = drawing.unit.filter(|own| !units.contains(own)) {
        if asked.is_some() {
            return Err(Error::usage(format!("{} has no unit {own}", to.name.to_uppercase()))
                .with_remedy(format!("use {}", Unit::list(units))));
        }
        rescale(drawing, own, units[0]);
    }
    Ok(())
}

fn set_unit(drawing: &mut Drawing, from: Conventions, to: Conventions, asked: Option<Unit>) {
    let Some(own) = drawing.unit else {
        drawing.unit = asked.or(to.page.then_some(from.assumed_unit));
        if let Some(unit) = drawing.unit.filter(|_| asked.is_some() || !from.glyphs) {
            drawing.notes.advise(
                WarningKind::UnitAssumed,
                format!("the input has no unit, so its numbers count as {unit}"),
                "`input_units` sets another",
            );
        }
        return;
    };
    let unit = asked.unwrap_or(match (from.page, to.page) {
        (true, false) => Unit::Millimetre,
        (true, true) => {
            let length = drawing.user_unit.unwrap_or(1.0) * own.millimetres();
            Unit::with_length(length).unwrap_or(own)
        }
        _ => own,
    });
    rescale(drawing, own, unit);
    drawing.user_unit = None;
}

/// Expresses a drawing in another unit, at the same size.
pub fn rescale(drawing: &mut Drawing, own: Unit, unit: Unit) {
    if unit != own {
        let factor = own.millimetres() / unit.millimetres();
        drawing.transform(&Transform::uniform(factor));
        drawing.units_per_em = drawing.units_per_em.map(|em| em * factor);
    }
    drawing.unit = Some(unit);
}

/// Joins loose curves, and takes the distance that this moves them out of the tolerance.
fn close_gaps(
    drawing: &mut Drawing,
    gap: Gap,
    extent: &Extent,
    options: &ConvertOptions,
    refit: &mut Refit,
) -> Result<()> {
    let gap = match gap {
        Gap::HalfTolerance => refit.tolerance() / 2.0,
        Gap::Given(length) => length.resolve(extent, refit.notes())?,
    };
    let joined = join(drawing, gap);
    (refit.report.joined, refit.report.duplicates) = (joined.paths, joined.duplicates);
    if options.tolerance.is_none() && joined.distance > refit.tolerance() / 2.0 {
        // The user chose the gap and not the tolerance, so the gap decides.
        refit.widen(joined.distance);
    } else if joined.distance >= refit.remaining() {
        return Err(Error::constraint(format!(
            "closing the gaps moves curves by {:.3e} {}, which uses up the tolerance",
            joined.distance, refit.report.unit
        ))
        .with_remedy("give a smaller `join` or a larger `tolerance`"));
    }
    refit.spend(joined.distance);
    Ok(())
}
