//! STEP to STEP: refused splines are replaced under their own numbers, and the rest keeps its bytes.

use super::assembly::Assembly;
use super::branches;
use super::editor::Editor;
use super::kind::Kind;
use super::model::{CLOSING, Model, OPENING, decode};
use super::presentation::Presentation;
use super::read::{Placed, SEQUEL, placed_parts};
use super::usage::Usage;
use crate::drawing::{LossKind, Notes};
use crate::error::Result;
use crate::fit::{Accepts, Arcs};
use crate::formats::part21::Document;
use crate::formats::solid::{self, BATCH};
use crate::formats::{
    Extent, Job, ReadOptions, Refitter, Source, SurfaceRule, WriteOptions, Written,
};
use crate::geometry::{Bounds, Path, Segment, Transform};

/// A curve is not fitted to less than this part of the tolerance, to keep two branches apart.
const LEAST_SHARE: f64 = 1e-4;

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
    let has_chains = model.all(Kind::Polyline).chain(model.all(Kind::Composite)).next().is_some();
    let needs_new_curves = refused_conics > 0 || refitter.simplifies() && has_chains;
    // Arcs and lines in place of a spline, or lines in place of a conic, have other parameters.
    if !accepts.splines
        || (needs_new_curves && !has_faces)
        || refitter.surfaces() == SurfaceRule::Drop
    {
        return Ok(None);
    }
    let assembly = Assembly::of(&model, options, &mut notes)?;
    let (placed, warnings) =
        placed_parts(&model, &assembly, &Presentation::default(), options, &mut notes)?;
    let extent = extent(&assembly, &placed);
    let Some(tolerance) = refitter.begin(&extent)? else { return Ok(None) };
    let accuracy = extent.uncertainty.filter(|_| has_faces);
    let for_curves = accuracy.map_or(tolerance, |own| solid::edge_tolerance(tolerance, own));
    refitter.tighten(for_curves);
    // What a drawing would leave out stays in this file.
    notes.left_out.clear();
    for warning in warnings.into_iter().filter(|warning| warning.is_about_the_file()) {
        notes.warn(warning.kind(), warning.text());
    }
    let placements = count_exact_curves(placed, refitter)?;

    let usage = Usage::of(&model, &assembly, &placements)?;
    let limits = branches::tolerances(&model, &usage, for_curves);
    let mut editor = Editor::new(&model, &text.text, usage, options, &mut notes)?;
    let splines = |kind| model.all(kind).filter(|own| !limits.contains_key(&own.index()));
    for batch in splines(Kind::SplineSurface).collect::<Vec<_>>().chunks(BATCH) {
        editor.replace_surfaces(batch, refitter)?;
    }
    for batch in splines(Kind::Spline).collect::<Vec<_>>().chunks(BATCH) {
        editor.replace_splines(
            batch,
            for_curves,
            refitter.surfaces() == SurfaceRule::Lower,
            refitter,
        )?;
    }
    // A tolerance can only be tightened, so these come last, and the finest at the very end.
    let mut limited: Vec<(usize, f64)> = limits.iter().map(|(&index, &own)| (index, own)).collect();
    limited.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
    for (index, own) in limited {
        if own > LEAST_SHARE * for_curves {
            refitter.tighten(own);
            editor.replace_splines(&[document.instance(index)], own, false, refitter)?;
        } else {
            editor.leave(
                document.instance(index),
                "spline that is cut where it crosses itself",
                accepts,
            );
        }
    }
    let edited = editor.finish(tolerance, &extent, refitter.moved());
    notes.leave_unconverted(LossKind::Other, SEQUEL, document.is_followed_by(OPENING).into());
    notes.leave_unconverted(LossKind::Curve, "conic", refused_conics);
    note_refined_splines(&model, accepts, &mut notes);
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
        .map(|amount| solid::meaningful(amount, reach))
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
    // Segments that come one by one have nothing to simplify.
    let longest = if refitter.simplifies() { 1 } else { usize::MAX };
    let mut all = Vec::new();
    for (shapes, placements) in placed {
        for (batch, shapes) in shapes.chunks(BATCH).enumerate() {
            let mut exact = Vec::new();
            for (index, shape) in (batch * BATCH..).zip(shapes) {
                let runs =
                    shape.paths.iter().flat_map(|path| path.segments().split(|s| !is_exact(s)));
                let runs = runs.flat_map(|run| run.chunks(longest));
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

/// Their degree is not read, so any limit may refuse them.
fn note_refined_splines(model: &Model, accepts: Accepts, notes: &mut Notes) {
    let is_refined = |keyword: &str| {
        keyword.get(..22).is_some_and(|start| start.eq_ignore_ascii_case("LOCALLY_REFINED_SPLINE"))
    };
    let refined = model.all(Kind::Other).filter(|own| is_refined(own.keyword()));
    let count = if accepts.degree.is_some() { refined.count() } else { 0 };
    notes.leave_unconverted(LossKind::Surface, "locally refined spline", count);
}
