//! The control points that a run's ends decide.

use crate::fit::run::End;
use crate::geometry::{Bounds, Point};
use crate::solve::blocks::Freedom;

/// The points after the end point, nearest first, that give a spline these derivatives at its
/// start (`side` 0) or end (1).
pub fn from_derivatives(
    anchor: Point,
    first: Point,
    second: Option<Point>,
    side: usize,
    degree: usize,
    knots: &[f64],
) -> impl Iterator<Item = Point> {
    let last = knots.len() - 1;
    let reach = |i: usize| {
        if side == 0 {
            knots[degree + i] - knots[0]
        } else {
            knots[last] - knots[last - degree - i]
        }
    };
    let (inward, degree) = (if side == 0 { first } else { -first }, degree as f64);
    let handle = anchor + inward * (reach(1) / degree);
    let next = second.map(|second| {
        handle + (inward + second * (reach(1) / (degree - 1.0))) * (reach(2) / degree)
    });
    std::iter::once(handle).chain(next)
}

/// How the handle of an end may move: along `direction`, at least `shortest` far, within the box.
pub fn ray(origin: Point, direction: Point, shortest: f64, bounds: Option<&Bounds>) -> Freedom {
    // A direction that leaves the box by less than this is rounding error, and is clamped later.
    const LEVEL: f64 = 1e-9;
    let room = |bounds: &Bounds, axis: usize| match direction[axis] {
        rate if rate > LEVEL => (bounds.max[axis] - origin[axis]) / rate,
        rate if rate < -LEVEL => (bounds.min[axis] - origin[axis]) / rate,
        _ => f64::INFINITY,
    };
    let longest = bounds.map_or(f64::INFINITY, |bounds| {
        (0..3).map(|axis| room(bounds, axis)).fold(f64::INFINITY, f64::min)
    });
    // A curve that ends on the box's side and heads out of it, by less than its numbers can tell.
    let longest = if longest > 0.0 { longest } else { shortest };
    Freedom::Ray { origin, direction, range: (shortest.min(longest), longest) }
}

/// The middle control point of the one quadratic that has both tangents, if there is one.
pub fn apex(start: Point, end: Point, ends: [End; 2]) -> Option<Point> {
    let [End::Tangent(out), End::Tangent(back)] = ends else { return None };
    let (chord, normal) = (end - start, out.cross(back));
    let lengths =
        [chord.cross(back), out.cross(chord)].map(|area| area.dot(normal) / normal.dot(normal));
    let apex = start + out * lengths[0];
    let meet = apex.distance(end - back * lengths[1]) <= 1e-9 * lengths[1];
    (lengths.iter().all(|length| *length > 0.0 && length.is_finite()) && meet).then_some(apex)
}
