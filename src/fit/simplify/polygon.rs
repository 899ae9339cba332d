//! The fewest lines along a part of a polyline, each as long as it can be.
//!
//! As in [`crate::fit::lines`], a vertex may stand outside the bend, so that the lines use the
//! tolerance on both sides of a curve. Douglas and Peucker's method uses one side, and splits early.

use super::deviation::from_line;
use crate::fit::rounding::Grid;
use crate::fit::{Effort, Spec};
use crate::geometry::{Bounds, Point};

/// The part of the tolerance by which a vertex stands off. The rest is for rounding it, and for the
/// vertices beside it, which are as far from the line.
const STAND_OFF: f64 = 0.94;

/// The vertices from `ends[0]` to `ends[1]`, which are within `room` of the ends of `points`, and a
/// bound on the distance that is at most `room`.
pub fn fit(
    points: &[Point],
    ends: [Point; 2],
    room: f64,
    bounds: Option<Bounds>,
    spec: &Spec,
) -> (Vec<Point>, f64) {
    let plain = walk(points, ends, room, |_, to| points[to]);
    if spec.effort == Effort::Fast || plain.0.len() < 4 {
        return plain;
    }
    let grid = Grid::finer_than(room / 50.0);
    let outside = walk(points, ends, room, |from, to| {
        let point = points[to] + outward(points, from, to, STAND_OFF * room);
        let point = grid.round_beside(point, points[to]);
        bounds.map_or(point, |bounds| bounds.clamp(point))
    });
    if outside.0.len() < plain.0.len() { outside } else { plain }
}

/// From a vertex to the outside of the bend around it, as far as a line from `from` cuts inside.
fn outward(points: &[Point], from: usize, to: usize, most: f64) -> Point {
    let reach = (to - from).div_ceil(2).min(points.len() - 1 - to);
    let (before, after) = (points[to - reach], points[to + reach]);
    let Some(along) = (after - before).unit() else { return Point::ZERO };
    let arm = points[to] - before;
    let sag = arm - along * arm.dot(along);
    // At full length the sag is twice the tolerance.
    sag.unit().map_or(Point::ZERO, |side| side * most.min(sag.length()))
}

/// Finds the end of each line by doubling and bisection. `vertex` places the end of a line between
/// two indices; where that fails, the point itself is tried.
fn walk(
    points: &[Point],
    ends: [Point; 2],
    room: f64,
    vertex: impl Fn(usize, usize) -> Point,
) -> (Vec<Point>, f64) {
    let last = points.len() - 1;
    let (mut vertices, mut distance) = (vec![ends[0]], 0.0_f64);
    let (mut from, mut start, mut stride) = (0, ends[0], 1);
    while from < last {
        let own = |to: usize| if to == last { ends[1] } else { points[to] };
        let line = |to: usize, end: Point| (to, end, from_line(&points[from..=to], start, end));
        let attempt = |to: usize| {
            let first = line(to, if to == last { ends[1] } else { vertex(from, to) });
            let second = || (first.1 != own(to)).then(|| line(to, own(to)));
            Some(first).filter(|line| line.2 <= room).or_else(second).filter(|line| line.2 <= room)
        };
        let (mut best, mut failed) = (line(from + 1, own(from + 1)), last + 1);
        let mut to = (from + stride).max(from + 2).min(last);
        // To within 1 % of the longest.
        while failed - best.0 > 1 + (best.0 - from) / 100 {
            match attempt(to) {
                Some(found) => best = found,
                None => failed = to,
            }
            let further = best.0 + (best.0 - from).div_ceil(2);
            to = if failed > last { further.min(last) } else { (best.0 + failed) / 2 };
        }
        (stride, from, start, distance) = (best.0 - from, best.0, best.1, distance.max(best.2));
        vertices.push(start);
    }
    (vertices, distance)
}
