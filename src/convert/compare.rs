//! The distance between two documents of any formats.

use std::collections::BTreeMap;

use super::export::{FLATNESS, no_curves, rescale};
use super::length::check_tolerance;
use super::options::{project, tolerance};
use super::{
    Counts, Detail, Input, InputOptions, Length, Plane, Report, Trace, Traced, plane, visible,
};
use crate::drawing::{Drawing, LossKind, Notes, Unit, WarningKind};
use crate::error::{Error, Result};
use crate::formats::{Conventions, Extent, Format, ReadOptions};
use crate::geometry::{Bounds, Path, Point, Transform};
use crate::measure::hausdorff::{Distance, distance};
use crate::options::{NoOption, group, options, switch};
use crate::parallel;

options! {
    /// How [`compare`] reads and places the two. Start from the default and set what you need.
    #[derive(Clone, Debug, Default)]
    pub struct CompareOptions {
        /// The distance to decide on: 0.01mm, 0.1%, or a bare number in the second document's own
        /// units. It is met only if that is proven.
        pub tolerance: Option<Length> = tolerance(),
        /// Centre the first document on the second.
        pub align: bool = switch("align"),
        /// Project the first document onto a plane, as a conversion did.
        pub project: Option<Plane> = project(),
        /// How to read the first document.
        pub first: InputOptions = group("Input"),
        /// How to read the second document.
        pub second: InputOptions = group("Input").only(InputOptions::FOR_BOTH),
        /// Keep the curves in the report, for [`Report::to_html`] and [`Report::to_svg`].
        pub keep_curves: bool = NoOption,
    }
}

/// Bounds on the largest distance from a point of either document to the other document.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// What the lengths are measured in: the second document's own numbers.
    pub unit: &'static str,
    /// The distance is at least this.
    pub lower: f64,
    /// The distance is at most this, proven.
    pub upper: f64,
    /// A point of one document that is at least `lower` from the other, y-up.
    pub at: Point,
    /// The glyph that `at` is in, for two fonts.
    pub glyph: Option<String>,
    /// Glyphs that only one of two fonts draws. They are not in the distance.
    pub unmatched: Vec<String>,
    /// Surfaces of faces that are not in the distance, for want of a partner. Where both documents
    /// have faces, any of these keeps the tolerance from being met.
    pub unmeasured: usize,
    /// Whether the documents are proven to be within the tolerance; `None` without one.
    pub within: Option<bool>,
    pub(crate) report: Report,
}

/// Measures the Hausdorff distance between two documents; between two fonts, glyph by glyph.
///
/// ```
/// use curveport::{CompareOptions, Input, compare};
///
/// let chord = b"CURVES-1; #1 = BEZIER('', ((0,0), (4,0))); END;";
/// let bow = b"CURVES-1; #1 = BEZIER('', ((0,0), (2,1), (4,0))); END;";
/// let (chord, bow) = (Input::from_bytes(chord)?, Input::from_bytes(bow)?);
///
/// let found = compare(&chord, &bow, &CompareOptions::default())?;
/// assert!(found.lower <= 0.5 && 0.5 <= found.upper && found.upper < 0.501);
/// # Ok::<(), curveport::Error>(())
/// ```
///
/// # Errors
/// If an input is broken or has no curves. A distance over the tolerance is no error.
pub fn compare(first: &Input, second: &Input, options: &CompareOptions) -> Result<Comparison> {
    let (as_drawn, has_open_fills) = measure(first, second, options, false)?;
    if !has_open_fills || as_drawn.within == Some(true) {
        return Ok(as_drawn);
    }
    // A fill's edge is seen with or without `Z`. A cutter's file has that line, and others do not.
    let (mut closed, _) = measure(first, second, options, true)?;
    let note = "the first file's filled subpaths are taken as closed";
    closed.report.notes.warn(WarningKind::Assumed, note);
    Ok(if closed.upper < as_drawn.lower { closed } else { as_drawn })
}

/// Also tells whether the first document has a filled path that is open.
fn measure(
    first: &Input,
    second: &Input,
    options: &CompareOptions,
    close_filled: bool,
) -> Result<(Comparison, bool)> {
    let trace = options.keep_curves;
    check_tolerance(options.tolerance)?;
    let (from, to) = (first.format(&options.first)?, second.format(&options.second)?);
    let fonts = from.conventions.glyphs && to.conventions.glyphs;
    let mut report = Report::new("compare", from, to);
    (report.input, report.output) = (first.name().to_owned(), second.name().to_owned());
    let mut a = read(first, from, &options.first, fonts, close_filled, &mut report.notes)?;
    let mut b = read(second, to, &options.second, fonts, false, &mut report.notes)?;
    let filled = a.shapes.iter().filter(|shape| shape.style.fill.is_some());
    let has_open_fills = filled.flat_map(|shape| &shape.paths).any(|path| !path.is_closed());
    if report.notes.has_lost(LossKind::Dot) || from.conventions.flat || to.conventions.flat {
        leave_out_dots(&mut a, &mut report.notes);
        leave_out_dots(&mut b, &mut report.notes);
    }
    (report.before, report.after) = (Counts::of(a.paths()), Counts::of(b.paths()));

    if let Some(plane) = options.project {
        plane::project(&mut a, plane);
    }
    let own = Extent { user_unit: b.user_unit.unwrap_or(1.0), ..Extent::of(&b) };
    match_units(&mut a, &mut b, [from.conventions, to.conventions], &mut report.notes);
    report.distance = apply_clips(&mut a, &mut b, from.name == to.name, &mut report.notes)?;
    let extent = Extent { bounds: a.bounds(), ..own };
    let tolerance = options.tolerance.map(|length| length.resolve(&extent, &mut report.notes));
    report.tolerance = tolerance.transpose()?;
    let allowed =
        FLATNESS * to.conventions.default_tolerance(&extent).max(report.tolerance.unwrap_or(0.0));
    if to.conventions.flat {
        // A drawing that is not planar is compared as it stands.
        report.distance += plane::lay_flat(&mut a, extent.bounds, allowed).unwrap_or(0.0);
    }
    let height = extent.bounds.min.z.abs().max(extent.bounds.max.z.abs());
    if height > allowed && plane::is_in_xy(own.bounds) && !plane::is_in_xy(a.bounds()) {
        report.notes.advise(
            WarningKind::Moved,
            "only the second file lies in the XY plane",
            "`project` compares a view",
        );
    }
    if !fonts {
        place(&mut a, &b, options.align, [from, to].map(|format| format.conventions.page));
    }
    report.unit = to.conventions.unit_name(&extent);
    report.trace = (trace && !fonts).then(|| unpaired(&a, &b));

    let faces = super::surfaces::face_distance(&a, &b, report.tolerance);
    let (mut pairs, lone) = if fonts {
        pair_glyphs(a, b, &mut report.notes)
    } else {
        let all = |drawing: Drawing| drawing.shapes.into_iter().flat_map(|s| s.paths).collect();
        (vec![Traced { before: all(a), after: all(b), ..Traced::default() }], Vec::new())
    };
    let moved = report.distance;
    let goal = report.tolerance.map(|tolerance| tolerance - moved);
    let distances = parallel::map(&pairs, |pair| distance(&pair.before, &pair.after, goal));
    let (mut worst, mut glyph) = (Distance::default(), None);
    for (pair, found) in pairs.iter_mut().zip(distances) {
        (pair.distance, pair.changed) = (found.upper, true);
        report.distance = report.distance.max(found.upper + moved);
        if found.lower > worst.lower {
            (worst, glyph) = (found, fonts.then(|| pair.label.clone()));
        }
    }
    let unmatched: Vec<String> = lone.iter().map(|glyph| glyph.label.clone()).collect();
    if trace && fonts {
        pairs.extend(lone);
        report.trace = Some(Trace { curves: pairs, glyphs: true });
    }
    let mut found = Comparison {
        unit: report.unit,
        lower: (worst.lower - moved).max(0.0),
        upper: report.distance,
        at: worst.at,
        glyph,
        within: report.tolerance.map(|most| report.distance <= most && unmatched.is_empty()),
        unmatched,
        unmeasured: 0,
        report,
    };
    faces.add_to(&mut found);
    found.report.details = vec![
        Detail::new("lower", "", found.lower),
        Detail::new("at", "", [found.at.x, found.at.y, found.at.z]),
        Detail::new("glyph", "", found.glyph.clone()),
        Detail::new("unmatched", "", found.unmatched.clone()),
        Detail::new("unmeasured", "", found.unmeasured),
        Detail::new("within", "", found.within),
    ];
    Ok((found, has_open_fills))
}

impl Comparison {
    /// The counts, the losses and the warnings, and the way to JSON and to a page.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// Names options in warnings as a front end does.
    pub fn spell(&mut self, spelling: crate::Spelling) {
        self.report.spell(spelling);
    }
}

fn read(
    input: &Input,
    format: &Format,
    options: &InputOptions,
    glyphs_at_origin: bool,
    close_filled: bool,
    notes: &mut Notes,
) -> Result<Drawing> {
    let reading =
        ReadOptions { glyphs_at_origin, close_filled, faces: true, ..input.reading(options) };
    let mut drawing = input.read_as(format, &reading, options.units)?;
    if drawing.paths().all(|path| path.segments().is_empty()) {
        return Err(input.blame(no_curves(&drawing)));
    }
    notes.merge(std::mem::take(&mut drawing.notes));
    Ok(drawing)
}

/// Keeps what is seen, unless two files of one format both have clips, as after an edit. A curve
/// that grazes its clip may then be cut in one file only, however near the two curves are.
fn apply_clips(
    a: &mut Drawing,
    b: &mut Drawing,
    is_one_format: bool,
    notes: &mut Notes,
) -> Result<f64> {
    let is_clipped = |drawing: &Drawing| drawing.shapes.iter().any(|shape| !shape.clips.is_empty());
    if is_one_format && is_clipped(a) && is_clipped(b) {
        notes.warn(
            WarningKind::Assumed,
            "both files have clips, so their curves are compared whole",
        );
        return Ok(0.0);
    }
    let moved = visible::clip(a)? + visible::clip(b)?;
    match [a, b].into_iter().find(|drawing| drawing.paths().next().is_none()) {
        Some(_) => Err(Error::input("one of the files has no curves inside its clips")),
        None => Ok(moved),
    }
}

/// Some readers leave out a curve that is a single point, and a picture, a font or a program can
/// spell one with no curve at all. The same point in the other file would then seem to have been
/// lost. A drawing of nothing but points stays as it is.
fn leave_out_dots(drawing: &mut Drawing, notes: &mut Notes) {
    // Relative coordinates add up to a point only to rounding error.
    let has_length = |path: &Path| {
        let hull = path.hull();
        hull.diagonal() > 64.0 * f64::EPSILON * hull.min.magnitude()
    };
    if drawing.paths().any(has_length) {
        for shape in &mut drawing.shapes {
            let count = shape.paths.len();
            shape.paths.retain(|path| has_length(path) || path.segments().is_empty());
            notes.leave_out(LossKind::Dot, Notes::DOT, count - shape.paths.len());
        }
    }
}

/// Brings both drawings to the second one's own numbers, counting a unitless drawing as a
/// conversion does.
fn match_units(a: &mut Drawing, b: &mut Drawing, [from, to]: [Conventions; 2], notes: &mut Notes) {
    match (a.unit, b.unit, a.units_per_em.zip(b.units_per_em)) {
        (Some(own), Some(unit), _) => rescale(a, own, unit),
        (None, None, Some((own, em))) if own != em => {
            notes.warn(
                WarningKind::Moved,
                format!("the first font was scaled from {own} to {em} units to the em"),
            );
            a.transform(&Transform::uniform(em / own));
        }
        (None, None, _) => {}
        (None, Some(unit), _) if to.page && !from.glyphs => {
            let label = Unit::with_length(unit.millimetres() * b.user_unit.unwrap_or(1.0));
            let own = label.filter(|&label| label != Unit::Pixel).unwrap_or(Unit::Millimetre);
            notes.warn(
                WarningKind::UnitAssumed,
                format!("the first file has no unit, so its numbers count as {own}"),
            );
            rescale(a, own, unit);
        }
        (Some(own), None, _) if from.page => {
            notes.warn(
                WarningKind::UnitAssumed,
                "the second file has no unit, so its numbers count as mm",
            );
            rescale(a, own, Unit::Millimetre);
        }
        (Some(unit), None, _) | (None, Some(unit), _) => {
            notes.warn(
                WarningKind::UnitAssumed,
                format!("one file has no unit, so its numbers count as {unit}"),
            );
        }
    }
    if let Some(length) = b.user_unit.filter(|&length| length != 1.0) {
        let map = Transform::uniform(length.recip());
        a.transform(&map);
        b.transform(&map);
    }
}

/// Centres `a` on `b` if that is asked for. Otherwise, where just one has a page, that one stays
/// as it is or has its own origin put at the other's, whichever is nearer: a drawing made from a
/// picture starts at the page's corner, and a picture made from a drawing keeps its numbers.
///
/// A picture that gives no height gets a page that ends where its curves do, and so moves with
/// every fit. One such counts as having no page, and two are lined up by their own origins.
fn place(a: &mut Drawing, b: &Drawing, align: bool, pages: [bool; 2]) {
    let (own, other) = (a.bounds(), b.bounds());
    let sides = [other.min - own.min, other.max - own.max];
    let to_origin = b.origin - a.origin;
    let is_tight = |bounds: Bounds| {
        pages == [true; 2] && to_origin.x == 0.0 && bounds.min.y.abs() <= 1e-9 * bounds.diagonal()
    };
    let may_move = pages[0] != pages[1] || is_tight(own) || is_tight(other);
    if align {
        a.transform(&Transform::translation((sides[0] + sides[1]) / 2.0));
    } else if may_move
        && to_origin != Point::ZERO
        && (is_tight(own) && is_tight(other) || brings_nearer(to_origin, sides, a, b))
    {
        a.transform(&Transform::translation(to_origin));
    }
}

/// Whether `shift` brings `a` nearer to `b`. `sides` lead from the corners of its box to the other's.
fn brings_nearer(shift: Point, sides: [Point; 2], a: &Drawing, b: &Drawing) -> bool {
    /// The boxes decide where they fit this much better one way. A coarse fit leaves them unclear.
    const PLAINLY: f64 = 8.0;
    let miss = |shift: Point| sides[0].distance(shift).max(sides[1].distance(shift));
    let (staying, moving) = (miss(Point::ZERO), miss(shift));
    if staying.max(moving) > PLAINLY * staying.min(moving) {
        return moving < staying;
    }
    let [mut ours, theirs] = [a, b].map(|drawing| drawing.paths().cloned().collect::<Vec<_>>());
    let staying = distance(&ours, &theirs, None).upper;
    ours.iter_mut().for_each(|path| path.transform(&Transform::translation(shift)));
    distance(&ours, &theirs, None).upper < staying
}

fn unpaired(a: &Drawing, b: &Drawing) -> Trace {
    let side = |drawing: &Drawing, fill: fn(Vec<Path>) -> Traced| -> Vec<Traced> {
        let shapes = drawing.shapes.iter().enumerate();
        shapes
            .map(|(i, shape)| Traced { label: shape.label(i), ..fill(shape.paths.clone()) })
            .collect()
    };
    let mut curves = side(a, |before| Traced { before, ..Traced::default() });
    curves.extend(side(b, |after| Traced { after, changed: true, ..Traced::default() }));
    Trace { curves, glyphs: false }
}

/// Pairs glyphs by name. Where each font then has as many left as the other, those are taken as
/// renamed, and paired in order. Also gives those that found no partner.
fn pair_glyphs(a: Drawing, b: Drawing, notes: &mut Notes) -> (Vec<Traced>, Vec<Traced>) {
    let drawn = |font: Drawing| font.shapes.into_iter().filter(|glyph| !glyph.paths.is_empty());
    let mut theirs: Vec<_> = drawn(b).map(Some).collect();
    let mut by_name = BTreeMap::<String, Vec<usize>>::new();
    for (index, glyph) in theirs.iter().enumerate().rev() {
        glyph.iter().for_each(|glyph| by_name.entry(glyph.name.clone()).or_default().push(index));
    }
    let (mut pairs, mut ours) = (Vec::new(), Vec::new());
    for glyph in drawn(a) {
        match by_name.get_mut(&glyph.name).and_then(Vec::pop).and_then(|i| theirs[i].take()) {
            Some(partner) => pairs.push((glyph, partner)),
            None => ours.push(glyph),
        }
    }
    let mut theirs: Vec<_> = theirs.into_iter().flatten().collect();
    if !ours.is_empty() && ours.len() == theirs.len() {
        notes.warn(
            WarningKind::Mismatch,
            format!("glyphs whose names differ ({}) were paired in order", ours.len()),
        );
        pairs.extend(ours.drain(..).zip(theirs.drain(..)));
    }
    let pairs = pairs.into_iter().map(|(old, new)| Traced {
        label: old.name,
        before: old.paths,
        after: new.paths,
        ..Traced::default()
    });
    let lone =
        |label| Traced { label, distance: f64::INFINITY, changed: true, ..Traced::default() };
    let ours = ours.into_iter().map(|glyph| Traced { before: glyph.paths, ..lone(glyph.name) });
    let theirs = theirs.into_iter().map(|glyph| Traced { after: glyph.paths, ..lone(glyph.name) });
    (pairs.collect(), ours.chain(theirs).collect())
}
