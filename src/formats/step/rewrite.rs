//! STEP to STEP: refused splines are replaced under their own numbers, and the rest keeps its bytes.

use super::assembly::Assembly;
use super::editor::Editor;
use super::kind::Kind;
use super::model::{CLOSING, Entity, Model, OPENING, decode};
use super::presentation::Presentation;
use super::read::{Placed, placed_parts};
use super::usage::Usage;
use crate::drawing::{LossKind, Notes, WarningKind};
use crate::error::Result;
use crate::fit::{Accepts, Arcs};
use crate::formats::part21::Document;
use crate::formats::{Extent, Job, ReadOptions, Refitter, Source, WriteOptions, Written};
use crate::geometry::{Bounds, Path, Segment, Transform};

/// Curves that are read and fitted together.
const BATCH: usize = 1024;
/// An uncertainty below this part of the largest coordinate is within a few thousand rounding
/// errors, where no fit can be proven. Some programs state the error that they happened to measure.
const MEANINGLESS: f64 = 1e-11;
/// The part of the largest coordinate that then stands in for it.
const STAND_IN: f64 = 1e-8;
/// The part of the uncertainty that is left for the gaps that edges already have to their faces.
/// With none, the volume of a thin CATIA part moved by 1e-4; with this, by under 4e-5.
const EDGE_RESERVE: f64 = 0.75;

pub fn rewrite(
    source: &Source,
    options: &ReadOptions,
    _: &WriteOptions,
    refitter: &mut dyn Refitter,
) -> Result<Option<Written>> {
    let text = decode(source.bytes);
    let document = Document::scan(&text.text, OPENING, CLOSING)?;
    let mut notes = Notes::default();
    let model = Model::new(&document, options, &mut notes)?;
    let (accepts, has_faces) = (refitter.accepts(), model.all(Kind::Face).next().is_some());
    let refused_conics = refused_conics(&model, accepts);
    // Arcs and lines in place of a spline, or lines in place of a conic, have other parameters.
    if !accepts.splines || (refused_conics > 0 && !has_faces) {
        return Ok(None);
    }
    let assembly = Assembly::of(&model, options, &mut notes)?;
    let (placed, warnings) =
        placed_parts(&model, &assembly, &Presentation::default(), options, &mut notes)?;
    let extent = extent(&assembly, &placed);
    let Some(tolerance) = refitter.begin(&extent)? else { return Ok(None) };
    if let Some(uncertainty) = extent.uncertainty.filter(|_| has_faces) {
        let reserve = EDGE_RESERVE * uncertainty;
        refitter.tighten((tolerance - reserve).max(uncertainty - reserve));
    }
    // What a drawing would leave out stays in this file.
    notes.left_out.clear();
    for warning in warnings.into_iter().filter(|warning| warning.is_about_the_file()) {
        notes.warn(warning.kind(), warning.text());
    }
    let placements = count_exact_curves(placed, refitter)?;

    let usage = Usage::of(&model, &assembly, &placements)?;
    let mut editor = Editor::new(&model, &text.text, usage, options, &mut notes)?;
    for batch in model.all(Kind::Spline).collect::<Vec<_>>().chunks(BATCH) {
        editor.replace_splines(batch, refitter)?;
    }
    let edited = editor.finish(tolerance, assembly.unit);
    notes.leave_unconverted(LossKind::Curve, "conic", refused_conics);
    note_surfaces(&model, accepts, &mut notes);
    refitter.notes().merge(notes);
    // The scanned text may have line breaks moved, so an unchanged file is copied from its source.
    let bytes = edited.map_or_else(|| source.bytes.to_vec(), |edited| text.encode(edited));
    Ok(Some(Written::File(bytes)))
}

fn refused_conics(model: &Model, accepts: Accepts) -> usize {
    let count = |kind| model.all(kind).count();
    let others = || [Kind::Ellipse, Kind::Parabola, Kind::Hyperbola].map(count).iter().sum();
    match accepts.arcs {
        Arcs::Elliptical => 0,
        Arcs::Circular => others(),
        Arcs::None => others() + count(Kind::Circle),
    }
}

fn extent(assembly: &Assembly, placed: &[Placed]) -> Extent {
    let mut bounds = Bounds::EMPTY;
    for (shapes, placements) in placed {
        for path in shapes.iter().flat_map(|shape| &shape.paths) {
            for map in placements {
                let mut path = path.clone();
                path.transform(map);
                bounds = path.grow_bounds(bounds);
            }
        }
    }
    let reach =
        if bounds.is_empty() { 0.0 } else { bounds.min.magnitude().max(bounds.max.magnitude()) };
    let with_curves = assembly.parts.iter().zip(placed).filter(|(_, placed)| !placed.0.is_empty());
    let units = with_curves
        .flat_map(|(part, _)| &part.representations)
        .map(|&n| assembly.representations[n].units);
    let uncertainty = units
        .filter_map(|units| Some(units.uncertainty? * assembly.scale(&units)))
        .map(|amount| if amount < MEANINGLESS * reach { STAND_IN * reach } else { amount })
        .reduce(f64::min);
    Extent { bounds, unit: assembly.unit, user_unit: 1.0, units_per_em: None, uncertainty }
}

/// Shows the refitter the lines and arcs, which stay, and keeps only each part's placements.
fn count_exact_curves(
    placed: Vec<Placed>,
    refitter: &mut dyn Refitter,
) -> Result<Vec<Vec<Transform>>> {
    let accepts = refitter.accepts();
    let is_exact =
        |s: &Segment| matches!(s, Segment::Line(..) | Segment::Arc(_)) && accepts.segment(s);
    let mut all = Vec::new();
    for (shapes, placements) in placed {
        for (batch, shapes) in shapes.chunks(BATCH).enumerate() {
            let mut exact = Vec::new();
            for (index, shape) in (batch * BATCH..).zip(shapes) {
                let runs =
                    shape.paths.iter().flat_map(|path| path.segments().split(|s| !is_exact(s)));
                let runs = runs.filter(|run| !run.is_empty());
                exact.extend(runs.map(|run| (shape.label(index), Path::new(run.iter().cloned()))));
            }
            let placements = placements.as_slice();
            let jobs = exact.iter().map(|(label, path)| Job {
                label,
                path,
                placements,
                same_parameter: false,
            });
            refitter.refit(&jobs.collect::<Vec<_>>())?;
        }
        all.push(placements);
    }
    Ok(all)
}

fn note_surfaces(model: &Model, accepts: Accepts, notes: &mut Notes) {
    for surface in model.all(Kind::SplineSurface).filter_map(|surface| Entity::of(surface).ok()) {
        let Ok([u, v, ..]) = surface.own::<7>("B_SPLINE_SURFACE", 1) else { continue };
        let degree = u.count().unwrap_or(0).max(v.count().unwrap_or(0));
        if accepts.degree.is_some_and(|limit| degree > limit) {
            notes.leave_unconverted(LossKind::Surface, "B-spline surface", 1);
        } else if !accepts.rational && surface.is("RATIONAL_B_SPLINE_SURFACE") {
            notes.warn(
                WarningKind::Accuracy,
                "rational surfaces within the degree stay as they are",
            );
        }
    }
}
