//! Hands a smooth curve to the fitters of splines, Bézier curves and arcs.

use super::fairing::Fairing;
use super::{Chain, Demands, cubics, size};
use crate::fit::rounding::{self, Grid};
use crate::fit::run::{End, Run};
use crate::fit::{Continuity, Effort, Form, Spec, arcs, feasible, spline};
use crate::geometry::{Bezier, Bounds, Point, Segment};
use crate::measure::continuity::is_smooth;

/// Where a smooth curve is this many tolerances from the facets, it leaves too little to fit it by,
/// and arcs are measured against the facets themselves. Least squares misses the least distance by
/// up to a half.
const COARSE_FACETS: std::ops::Range<f64> = 0.3..1.6;
/// How far, in radians, a free tangent may turn. A short handle can point anywhere within the
/// tolerance, and would blunt its corner: a corner of 45° keeps more than 20° with both sides turned.
const FREE_TURN: f64 = 0.2;
/// The part of the tolerance that is kept for rounding the quick cubics.
const FOR_ROUNDING: f64 = 0.03;
/// The part of the tolerance by which a curve may leave the box along an axis. At a corner of the box
/// that is √2 times as far, and the search aims at 0.85.
const MOST_OUTSIDE: f64 = 0.55;

/// The fewest pieces within `room` of a faired polyline. With `is_loop`, its ends are a smooth seam
/// that the fairing has placed.
pub fn along(
    fairing: Fairing,
    ends: [End; 2],
    is_loop: bool,
    room: f64,
    demands: &Demands,
) -> Option<Chain> {
    let ends = if is_loop { [End::Tangent(fairing.spans()[0].start_tangent()?); 2] } else { ends };
    let (spec, is_compact) =
        (Spec { tolerance: room, ..demands.spec }, demands.spec.effort == Effort::Compact);
    if !spec.accepts.splines
        && is_compact
        && COARSE_FACETS.contains(&(fairing.distance() / room))
        && let Some([guide, facets]) = fairing.along_facets()
        && let Some((segments, distance)) = arcs::fit_facets(&guide, &facets, free(ends), &spec)
    {
        return Some(Chain { segments, distance });
    }
    let quick = quick_cubics(&fairing, ends, room, demands);
    if quick.as_ref().is_some_and(|quick| !is_compact || quick.segments.len() == 1) {
        return quick;
    }
    let searched = fairing.refined(room).and_then(|faired| {
        let ends =
            if is_loop { [End::Tangent(faired.curves[0].start_tangent()?); 2] } else { ends };
        let chain = fit(&faired.curves, ends, room - faired.distance, demands)?;
        Some(Chain { distance: chain.distance + faired.distance, ..chain })
    });
    quick.into_iter().chain(searched).min_by_key(|chain| size(&chain.segments))
}

fn free(ends: [End; 2]) -> [bool; 2] {
    ends.map(|end| end.direction().is_none())
}

fn quick_cubics(fairing: &Fairing, ends: [End; 2], room: f64, demands: &Demands) -> Option<Chain> {
    let has_cubics =
        demands.spec.accepts.splines && demands.spec.form == Form::Beziers && demands.degree == 3;
    if !has_cubics || demands.needs_derivatives() {
        return None;
    }
    let (exact, distance) = cubics::fit(fairing, (1.0 - FOR_ROUNDING) * room)?;
    let grid = Grid::finer_than(FOR_ROUNDING * room / 2.0);
    let rounded = rounding::round_with_tangent_joins(&exact, &run(&exact, &[], ends, None), grid);
    // A curve moves no further than its control points do.
    let [before, after] = [&exact, &rounded].map(|curves| curves.iter().flat_map(Bezier::points));
    let moved = before.zip(after).map(|(a, b)| a.distance(*b)).fold(0.0, f64::max);
    let (curves, distance) =
        if distance + moved <= room { (rounded, distance + moved) } else { (exact, distance) };
    let segments: Vec<Segment> = curves.into_iter().map(Segment::Bezier).collect();
    segments.iter().all(|segment| demands.allows(segment)).then_some(Chain { segments, distance })
}

fn run<'a>(
    pieces: &'a [Bezier],
    breaks: &'a [f64],
    ends: [End; 2],
    bounds: Option<Bounds>,
) -> Run<'a> {
    let hull = Bounds::of(pieces.iter().flat_map(Bezier::points).copied());
    Run { pieces, breaks, ends, evenly_paced: false, hull, bounds }
}

/// The source's own curves, if they are smooth as they are and have the tangents of `ends`.
pub fn as_drawn(pieces: &[&Segment], ends: [End; 2]) -> Option<Vec<Bezier>> {
    // Lines that turn too little to see are still facets.
    if 2 * pieces.iter().filter(|piece| piece.degree() == 1).count() > pieces.len() {
        return None;
    }
    let curves: Vec<Bezier> = pieces.iter().flat_map(|piece| piece.beziers()).collect();
    let agree = |a: Option<Point>, b: Option<Point>| a.zip(b).is_some_and(|(a, b)| is_smooth(a, b));
    let own = [curves.first()?.start_tangent(), curves.last()?.end_tangent()];
    let keeps =
        |side: usize| matches!(ends[side], End::Free) || agree(ends[side].direction(), own[side]);
    let flows = |pair: &[Bezier]| agree(pair[0].end_tangent(), pair[1].start_tangent());
    (keeps(0) && keeps(1) && curves.windows(2).all(flows)).then_some(curves)
}

/// The fewest pieces within `tolerance` of `curves`. `None` if the fitter finds none.
pub fn fit(curves: &[Bezier], ends: [End; 2], tolerance: f64, demands: &Demands) -> Option<Chain> {
    // Facets and noise have no curvature to keep, and a common tangent takes the fewest curves.
    let continuity =
        if demands.needs_derivatives() { demands.spec.continuity } else { Continuity::G1 };
    let spec = &Spec { tolerance, continuity, ..demands.spec };
    // The fitters take the curve to be in the box, as a source is. A faired one can bulge out.
    if let Some(bounds) = demands.bounds {
        let corners = curves.iter().map(Bezier::bounds).flat_map(|own| [own.min, own.max]);
        let excess = Bounds::of(corners.map(|corner| corner - bounds.clamp(corner)));
        if excess.magnitude() > MOST_OUTSIDE * tolerance {
            return None;
        }
    }
    let mut breaks = vec![0.0];
    breaks.extend(curves.iter().scan(0.0, |reached, curve| {
        *reached += curve.points().windows(2).map(|leg| leg[0].distance(leg[1])).sum::<f64>();
        Some(*reached)
    }));
    let run = &run(curves, &breaks, ends, demands.bounds);
    feasible::check_run(run, demands.degree, spec)
        .ok()
        .filter(|()| breaks.is_sorted_by(|a, b| a < b))?;
    let (segments, distance) = if !spec.accepts.splines {
        arcs::fit_run(curves, free(ends), spec).ok()?
    } else if spec.form == Form::Spline {
        let (spline, distance) = spline::fit(run, demands.degree, spec).ok()?;
        (vec![spline.into()], distance)
    } else {
        let (curves, distance) = spline::fit_beziers(run, demands.degree, spec).ok()?;
        (curves.into_iter().map(Segment::Bezier).collect(), distance)
    };
    let drawn = [curves.first()?.start_tangent(), curves.last()?.end_tangent()];
    let fitted = [segments.first()?.start_tangent(), segments.last()?.end_tangent()];
    let held = [0, 1].map(|side| {
        let tangents =
            drawn[side].zip(fitted[side]).filter(|_| spec.accepts.splines && free(ends)[side]);
        tangents
            .filter(|(drawn, own)| drawn.angle_to(*own) > FREE_TURN)
            .map(|(drawn, _)| End::Tangent(drawn))
    });
    if held.iter().any(Option::is_some) {
        return fit(
            curves,
            [0, 1].map(|side| held[side].unwrap_or(ends[side])),
            tolerance,
            demands,
        );
    }
    segments.iter().all(|segment| demands.allows(segment)).then_some(Chain { segments, distance })
}
