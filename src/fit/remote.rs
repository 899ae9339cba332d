//! Arcs whose centres are far off, such as those of tiny bulges.
//!
//! The ends of one are computed from large numbers, and miss its neighbours' by their rounding error.
//! Writers allow for that at an arc. They cannot at what replaces it, so the gaps are closed here.

use std::f64::consts::PI;

use rustc_hash::FxHashSet;

use super::Fitted;
use super::arcs::chord_arc;
use crate::geometry::{Arc, Path, Point, Segment};

/// The arc of a segment, if the proof, which allows for the size of the curve's own coordinates,
/// does not cover its rounding error.
pub fn arc(segment: &Segment) -> Option<&Arc> {
    match segment {
        Segment::Arc(arc) if arc.reach() > 8.0 * segment.hull().magnitude() => Some(arc),
        _ => None,
    }
}

/// How far rounding can move the points of an arc, which are found from its centre.
pub fn error(arc: &Arc) -> f64 {
    8.0 * f64::EPSILON * arc.reach()
}

/// Closes each gap of at most `blur` at the end of a remote arc of `source`, and adds twice
/// that to the distance.
pub fn close_gaps(source: &Path, mut fitted: Fitted, blur: f64) -> Fitted {
    if blur == 0.0 {
        return fitted;
    }
    let bits = |point: Point| [point.x, point.y, point.z].map(f64::to_bits);
    let arcs = source.segments().iter().filter_map(arc);
    let blurred: FxHashSet<_> = arcs.flat_map(|arc| [arc.start(), arc.end()]).map(bits).collect();
    let segments = &mut fitted.path.segments;
    for before in 0..segments.len() {
        let next = (before + 1) % segments.len();
        let (end, start) = (segments[before].end(), segments[next].start());
        let gap = end.distance(start);
        let is_seen = gap > 64.0 * f64::EPSILON * end.magnitude();
        let allows = |i: usize| arc(&segments[i]).is_some_and(|arc| gap <= error(arc));
        if !is_seen || gap > blur || allows(before) || allows(next) {
            continue;
        }
        let moves = [
            (start, next, [end, segments[next].end()]),
            (end, before, [segments[before].start(), start]),
        ];
        let moves = moves.into_iter().filter(|(point, ..)| blurred.contains(&bits(*point)));
        // A remote arc that stays is the last to be moved.
        if let Some((_, index, ends)) = moves.min_by_key(|own| arc(&segments[own.1]).is_some())
            && let Some(moved) = with_ends(&segments[index], ends)
        {
            segments[index] = moved;
        }
    }
    fitted.distance += 2.0 * blur;
    fitted
}

/// No point moves more than twice as far as an end does.
fn with_ends(segment: &Segment, [start, end]: [Point; 2]) -> Option<Segment> {
    match segment {
        Segment::Line(..) => Some(Segment::Line(start, end)),
        Segment::Bezier(curve) => Some(curve.clone().with_ends(start, end).into()),
        Segment::Spline(spline) => Some(spline.clone().with_ends(start, end).into()),
        Segment::Arc(arc) => {
            arc.radius().filter(|_| arc.sweep.abs() <= PI)?;
            chord_arc::arc(start, end, arc.u.cross(arc.v).unit()?, arc.sweep / 2.0)
        }
    }
}
