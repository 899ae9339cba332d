//! The extent of a surface, and its distance from a point, by branch and bound on its patches.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::{HALVINGS, cells, rounding_allowance};
use crate::geometry::bernstein::Weighted;
use crate::geometry::surface::Grid;
use crate::geometry::{Bounds, Point, Surface};

/// A box that the surface's own box holds, and that falls short of it by about `precision`.
pub fn inner_bounds(surface: &Surface, precision: f64) -> Bounds {
    let least = |axis: usize, sign: f64| {
        let value = |point: Point| sign * point[axis];
        let below = |points: &Grid<Point>| points.map(value).values.into_iter().reduce(f64::min);
        sign * minimum(surface, precision, value, |points| below(points).unwrap_or(0.0))[1]
    };
    let [min, max] =
        [1.0, -1.0].map(|sign| Point::new(least(0, sign), least(1, sign), least(2, sign)));
    Bounds { min, max }
}

/// A proven lower bound on the distance from a point to a surface, within about `precision` of it.
pub fn distance_from(point: Point, surface: &Surface, precision: f64) -> f64 {
    // The patch lies beyond the plane that touches its hull, square to the line of sight.
    let below = |points: &Grid<Point>| {
        let middle = points.corners().into_iter().fold(Point::ZERO, |sum, p| sum + p * 0.25);
        let sight = (middle - point).unit().unwrap_or(Point::ZERO);
        let depths = points.values.iter().map(|&control| sight.dot(control - point));
        depths.fold(f64::INFINITY, f64::min).max(0.0)
    };
    let [lower, _] = minimum(surface, precision, |other| other.distance(point), below);
    (lower - rounding_allowance(surface)).max(0.0)
}

/// Bounds on the least `value` on a surface. `below` bounds it on the hull of some control points.
fn minimum(
    surface: &Surface,
    precision: f64,
    value: impl Fn(Point) -> f64,
    below: impl Fn(&Grid<Point>) -> f64,
) -> [f64; 2] {
    let (mut heap, mut reached) = (BinaryHeap::new(), f64::INFINITY);
    let mut fresh: Vec<_> = cells(surface, surface).map(|cell| surface.patch(cell)).collect();
    let mut lower = f64::NEG_INFINITY;
    for _ in 0..HALVINGS + fresh.len() {
        for patch in fresh.drain(..) {
            let points = patch.map(Weighted::point);
            reached = points.corners().into_iter().map(&value).fold(reached, f64::min);
            heap.push(Candidate { below: below(&points), patch });
        }
        let Some(Candidate { below, patch }) = heap.pop() else { break };
        lower = lower.max(below);
        if reached - lower <= precision {
            break;
        }
        fresh.extend(patch.halves(0).into_iter().flat_map(|half| half.halves(1)));
    }
    [lower, reached]
}

/// Ordered so that a heap gives the lowest bound first.
struct Candidate {
    below: f64,
    patch: Grid<Weighted>,
}

impl Ord for Candidate {
    fn cmp(&self, other: &Self) -> Ordering {
        other.below.total_cmp(&self.below)
    }
}

impl PartialOrd for Candidate {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Candidate {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Candidate {}
