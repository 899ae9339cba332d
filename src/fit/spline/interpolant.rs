//! The quickest cubic spline: the one through points of the source, at the source's own parameter.
//!
//! It needs one tridiagonal solve, and a proof that searches for nothing. It has about a quarter more
//! points than a fit that slides. Where it does not suit a run, the search takes over.

use super::kernel::Curve;
use super::{ends, knots};
use crate::fit::rounding::{self, Grid};
use crate::fit::run::{End, Run};
use crate::fit::{Spec, feasible};
use crate::geometry::{BSpline, Bezier, Point, bernstein, span_to_bezier};
use crate::measure::prove_at_equal_parameter;

/// Even spans whose errors predict how many are needed, and where.
const SURVEY_SPANS: usize = 4;
/// Beyond this many pieces or spans, some span nearly always fails, and the search repairs better.
const MOST_SPANS: usize = 64;
/// Levellings, of which the last four each add a span at least.
const ROUNDS: usize = 6;
/// The part of the tolerance that sampled errors may reach: they miss the peaks, and rounding adds.
const SHARE: f64 = 0.9;
/// Spans are counted for this part of that goal, since their errors come out uneven.
const AIM: f64 = 0.65;

/// A rounded C2 cubic spline and its proven distance, or `None` if this way gives none.
pub fn fit(run: &Run, spec: &Spec) -> Option<(BSpline, f64)> {
    if run.bounds.is_some() || !run.evenly_paced || run.pieces.len() > MOST_SPANS {
        return None;
    }
    let velocities = [velocity(run, 0)?, velocity(run, 1)?];
    let goal = SHARE * (spec.tolerance - feasible::allowance(run, 3));
    let (from, to) = run.domain();
    let breaks = knots::level(&[from, to], &[1.0], SURVEY_SPANS.max(run.pieces.len() / 2));
    let mut curve = Curve { degree: 3, multiplicity: 1, breaks, ..Curve::default() };
    for round in 0..ROUNDS {
        knots::shorten(&mut curve.breaks);
        if !curve.breaks.is_sorted_by(|a, b| a < b) {
            return None;
        }
        interpolate(run, velocities, &mut curve);
        let mut errors = sampled_errors(run, &curve);
        if round > 0 && errors.iter().all(|&error| error <= goal) {
            let largest = errors.iter().copied().fold(0.0, f64::max);
            let exact = BSpline::from_parts(3, curve.points.clone(), curve.knots.clone(), None);
            let grid = Grid::finer_than(rounding::slack(&exact, spec.tolerance, largest) / 2.0);
            let spline = rounding::spline(&exact, run, grid);
            let spans = spline.beziers();
            let (source, own) = ((run.pieces, run.breaks), (&spans[..], &curve.breaks[..]));
            let proof = prove_at_equal_parameter(source, own, spec.tolerance);
            if proof.bound <= spec.tolerance {
                return spans.iter().all(Bezier::advances).then_some((spline, proof.bound));
            }
            errors = proof.pieces;
        }
        // The error of a cubic falls with the fourth power of its span.
        let mut masses = errors;
        masses.iter_mut().for_each(|mass| *mass = (*mass / (AIM * goal)).sqrt().sqrt());
        let needed = masses.iter().sum::<f64>() + 0.8;
        if needed.is_nan() || needed > MOST_SPANS as f64 {
            return None;
        }
        let fewest = if round < 2 { 1 } else { curve.spans() + 1 };
        knots::lift_lightest(&mut masses);
        curve.breaks = knots::level(&curve.breaks, &masses, (needed as usize).max(fewest));
    }
    None
}

/// The derivative at the start (0) or end (1) that keeps what the run asks there.
fn velocity(run: &Run, side: usize) -> Option<Point> {
    let piece = side * (run.pieces.len() - 1);
    let span = run.breaks[piece + 1] - run.breaks[piece];
    let own = in_plane(run, run.pieces[piece].jet(side as f64)[1] / span, Point::ZERO);
    match run.ends[side] {
        End::Free => Some(own),
        // A handle on its anchor has no speed, and would leave the fit no tangent.
        End::Tangent(direction) => {
            let speed = own.dot(direction);
            (speed * span > 1e-3 * run.pieces[piece].hull().diagonal()).then(|| direction * speed)
        }
        End::Derivatives(first, None) => Some(first),
        End::Derivatives(_, Some(_)) => None,
    }
}

/// `point` with those coordinates of `level` that the whole run shares, so flat stays flat.
fn in_plane(run: &Run, point: Point, level: Point) -> Point {
    let along = |axis| if run.hull.min[axis] == run.hull.max[axis] { level } else { point }[axis];
    Point::new(along(0), along(1), along(2))
}

/// Evaluates a run at rising parameters.
fn walker<'a>(run: &'a Run) -> impl FnMut(f64) -> Point + 'a {
    let mut piece = 0;
    move |t| {
        while piece + 1 < run.pieces.len() && t >= run.breaks[piece + 1] {
            piece += 1;
        }
        let (from, to) = (run.breaks[piece], run.breaks[piece + 1]);
        run.pieces[piece].point_at((t - from) / (to - from))
    }
}

/// Sets the points so that the curve meets the source at its breaks. The matrix is totally
/// positive, so elimination needs no pivots (de Boor and Pinkus, 1977).
fn interpolate(run: &Run, velocities: [Point; 2], curve: &mut Curve) {
    curve.follow_breaks();
    let Curve { knots, points, .. } = curve;
    let last = points.len() - 1;
    for (side, anchor, [end, handle]) in
        [(0, run.start(), [0, 1]), (1, run.end(), [last, last - 1])]
    {
        points[end] = anchor;
        ends::from_derivatives(anchor, velocities[side], None, side, 3, knots)
            .for_each(|point| points[handle] = point);
    }
    // Row i ties points i − 1, i and i + 1 to the source at knot i + 2.
    let (mut source, mut above) = (walker(run), [0.0; MOST_SPANS + ROUNDS + 2]);
    for i in 2..last - 1 {
        let gap = |from: usize, to: usize| knots[i + to] - knots[i + from];
        let before = gap(2, 3) / gap(0, 3) * (gap(2, 3) / gap(1, 3));
        let after = gap(1, 2) / gap(1, 4) * (gap(1, 2) / gap(1, 3));
        let scale = (1.0 - before - after - before * above[i - 1]).recip();
        above[i] = after * scale;
        points[i] = (source(knots[i + 2]) - points[i - 1] * before) * scale;
    }
    for i in (2..last - 1).rev() {
        points[i] = in_plane(run, points[i] - points[i + 1] * above[i], run.start());
    }
}

/// The largest distance at three parameters of each span.
fn sampled_errors(run: &Run, curve: &Curve) -> Vec<f64> {
    let mut source = walker(run);
    let error = |(span, ends): (usize, &[f64])| {
        let mut control: [Point; 4] = std::array::from_fn(|i| curve.points[span + i]);
        span_to_bezier(&mut control, &curve.knots[span + 1..][..6]);
        let squares = [0.25, 0.5, 0.75].map(|u| {
            let offset = source(ends[0] + (ends[1] - ends[0]) * u) - bernstein::jet(&control, u)[0];
            offset.dot(offset)
        });
        squares[0].max(squares[1]).max(squares[2]).sqrt()
    };
    curve.breaks.windows(2).enumerate().map(error).collect()
}
