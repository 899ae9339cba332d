//! Hands a smooth curve to the fitters of splines, Bézier curves and arcs.

use super::{Chain, Demands};
use crate::fit::run::{End, Run};
use crate::fit::{Continuity, Form, Spec, arcs, feasible, spline};
use crate::geometry::{Bezier, Bounds, Point, Segment};
use crate::measure::continuity::is_smooth;

/// The source's own curves, if they are smooth as they are and have the tangents of `ends`.
pub fn as_drawn(pieces: &[Segment], ends: [End; 2]) -> Option<Vec<Bezier>> {
    // Lines that turn too little to see are still facets.
    if 2 * pieces.iter().filter(|piece| piece.degree() == 1).count() > pieces.len() {
        return None;
    }
    let curves: Vec<Bezier> = pieces.iter().flat_map(Segment::beziers).collect();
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
    let mut breaks = vec![0.0];
    breaks.extend(curves.iter().scan(0.0, |reached, curve| {
        *reached += curve.points().windows(2).map(|leg| leg[0].distance(leg[1])).sum::<f64>();
        Some(*reached)
    }));
    let run = &Run {
        pieces: curves,
        breaks: &breaks,
        ends,
        evenly_paced: false,
        hull: Bounds::of(curves.iter().flat_map(Bezier::points).copied()),
        bounds: demands.bounds,
    };
    feasible::check_run(run, demands.degree, spec)
        .ok()
        .filter(|()| breaks.is_sorted_by(|a, b| a < b))?;
    let (segments, distance) = if !spec.accepts.splines {
        arcs::fit_run(curves, ends.map(|end| end.direction().is_none()), spec).ok()?
    } else if spec.form == Form::Spline {
        let (spline, distance) = spline::fit(run, demands.degree, spec).ok()?;
        (vec![spline.into()], distance)
    } else {
        let (curves, distance) = spline::fit_beziers(run, demands.degree, spec).ok()?;
        (curves.into_iter().map(Segment::Bezier).collect(), distance)
    };
    segments.iter().all(|segment| demands.allows(segment)).then_some(Chain { segments, distance })
}
