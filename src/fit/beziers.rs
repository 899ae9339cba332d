//! Fits for outputs that hold each Bézier curve by itself, such as SVG.

use super::rounding::{self, Grid};
use super::run::{End, Run};
use super::{Continuity, Effort, Fitted, Spec, cusps, exact, feasible, quadratic, spline};
use crate::error::Result;
use crate::geometry::{Bezier, Path, Point, Segment};

/// The part of the tolerance that the closed form may use; rounding gets the rest. Quadratics grow
/// with the cube root, so that costs 3.6 % more of them.
const UNROUNDED_SHARE: f64 = 0.9;

/// The fewest curves of at most `degree`, which is 2 or more, and their proven distance.
pub fn fit(run: &Run, degree: usize, spec: &Spec) -> Result<(Vec<Bezier>, f64)> {
    let asks_little = matches!(spec.continuity, Continuity::Keep | Continuity::C0 | Continuity::G1);
    let may_keep_nodes = degree == 2 && asks_little;
    if may_keep_nodes && spec.effort == Effort::Fast {
        return piece_by_piece(run, spec);
    }
    if let Some(lowered) = exact::lower_pieces(run, degree, spec) {
        return Ok(lowered);
    }
    let whole = spline::fit_beziers(run, degree, spec)?;
    if !may_keep_nodes || written_points(&whole.0) == 2 {
        return Ok(whole);
    }
    // Implied joins tie neighbouring spans to like lengths, which does not suit every run.
    let apart = if run.pieces.len() > 1 {
        Some(piece_by_piece(run, spec)?)
    } else {
        closed_form(run, spec)
    };
    Ok(apart.filter(|apart| written_points(&apart.0) < written_points(&whole.0)).unwrap_or(whole))
}

/// The points that quadratics take to write, where a mirrored control point is implied.
fn written_points(curves: &[Bezier]) -> usize {
    let implied = |pair: &&[Bezier]| match (pair[0].points(), pair[1].points()) {
        (&[_, before, join], &[_, after, _]) => {
            (before.lerp(after, 0.5) - join).magnitude()
                <= 4.0 * f64::EPSILON * join.magnitude().max(before.magnitude())
        }
        _ => false,
    };
    curves.iter().map(Bezier::degree).sum::<usize>() - curves.windows(2).filter(implied).count()
}

/// Quadratics for each piece by itself, which keeps the run's nodes and their tangents.
fn piece_by_piece(run: &Run, spec: &Spec) -> Result<(Vec<Bezier>, f64)> {
    let (mut curves, mut distance) = (Vec::new(), 0.0_f64);
    for (i, piece) in run.pieces.iter().enumerate() {
        let inner = |tangent: Option<Point>| {
            tangent.filter(|_| spec.continuity != Continuity::C0).map_or(End::Free, End::Tangent)
        };
        let start = if i == 0 { run.ends[0] } else { inner(piece.start_tangent()) };
        let end = if i + 1 == run.pieces.len() { run.ends[1] } else { inner(piece.end_tangent()) };
        let alone = Run {
            pieces: &run.pieces[i..=i],
            breaks: &run.breaks[i..=i + 1],
            ends: [start, end],
            evenly_paced: true,
            hull: piece.hull(),
            ..*run
        };
        let (fitted, bound) = one_piece(&alone, spec)?;
        curves.extend(fitted);
        distance = distance.max(bound);
    }
    Ok((curves, distance))
}

fn one_piece(run: &Run, spec: &Spec) -> Result<(Vec<Bezier>, f64)> {
    if let Some(distance) = exact::straight(run, spec) {
        return Ok((vec![Bezier::polynomial([run.start(), run.end()])], distance));
    }
    match closed_form(run, spec) {
        Some(quick) if spec.effort == Effort::Fast || quick.0.len() <= 2 => Ok(quick),
        quick => {
            let searched = spline::fit_beziers(run, 2, spec)?;
            Ok(quick
                .filter(|quick| written_points(&quick.0) < written_points(&searched.0))
                .unwrap_or(searched))
        }
    }
}

fn closed_form(run: &Run, spec: &Spec) -> Option<(Vec<Bezier>, f64)> {
    let tangents = [run.pieces[0].start_tangent(), run.pieces[0].end_tangent()];
    let is_own =
        |side: usize| run.ends[side].direction().is_none_or(|kept| Some(kept) == tangents[side]);
    let mut curves = Vec::new();
    let distance = (is_own(0) && is_own(1))
        .then(|| add_closed_form(run, spec, &mut Vec::new(), &mut curves))??;
    Some((curves, distance))
}

/// The quickest way for the commonest path: one whose refused segments are all plane cubics that
/// the closed form fits as they are. Each keeps its tangents, so joins need not be looked at.
pub fn cubic_by_cubic(path: &Path, spec: &Spec) -> Option<Fitted> {
    let mut off_curve = Vec::with_capacity(16);
    let (mut segments, mut distance) = (Vec::with_capacity(6 * path.segments().len()), 0.0_f64);
    for segment in path.segments() {
        let cubic = match segment {
            _ if spec.accepts.segment(segment) => {
                segments.push(segment.clone());
                continue;
            }
            Segment::Bezier(cubic) => cubic,
            _ => return None,
        };
        let run = Run {
            pieces: std::slice::from_ref(cubic),
            breaks: &[0.0, 1.0],
            ends: [End::Tangent(cubic.start_tangent()?), End::Tangent(cubic.end_tangent()?)],
            evenly_paced: true,
            hull: cubic.hull(),
            bounds: None,
        };
        feasible::check_run(&run, 2, spec).ok().filter(|()| cusps::find(cubic).is_empty())?;
        if let Some(bound) = exact::straight(&run, spec) {
            segments.push(Segment::Line(cubic.start(), cubic.end()));
            distance = distance.max(bound);
        } else {
            distance = distance.max(add_closed_form(&run, spec, &mut off_curve, &mut segments)?);
        }
    }
    Some(Fitted { path: Path { segments, partition: None, closed: path.closed }, distance })
}

/// Appends quadratics for a run that is one plane cubic, and returns their proven distance. A Bézier
/// curve moves no further than its control points do, so rounding adds at most their largest shift.
/// `off_curve` is a buffer.
fn add_closed_form<T: From<Bezier>>(
    run: &Run,
    spec: &Spec,
    off_curve: &mut Vec<Point>,
    curves: &mut Vec<T>,
) -> Option<f64> {
    let cubic: &[Point; 4] = run.pieces[0].points().try_into().ok()?;
    if run.pieces[0].weights().is_some() || cubic[0].z != 0.0 {
        return None;
    }
    let share = UNROUNDED_SHARE * spec.tolerance;
    let unrounded = quadratic::from_cubic(cubic, share, off_curve)? + feasible::allowance(run, 2);
    if run.bounds.is_some_and(|bounds| !off_curve.iter().all(|&point| bounds.contains(point))) {
        return None;
    }
    // A step above the room that is left seldom succeeds, and is worth a try only for size.
    let boldness = if spec.effort == Effort::Fast { 0.9 } else { 1.5 };
    let (coarse, before) =
        (Grid::finer_than(boldness * (spec.tolerance - unrounded)), curves.len());
    for grid in [coarse, coarse.finer()] {
        let moved = rounding::implied_quadratics(off_curve, run, grid, curves);
        if unrounded + moved <= spec.tolerance {
            return Some(unrounded + moved);
        }
        curves.truncate(before);
    }
    None
}
