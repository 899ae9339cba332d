//! Bounds on how fast a point of a surface moves with its parameters.

use crate::geometry::surface::{Grid, Site};
use crate::geometry::{BSpline, Bounds, Surface, Transform};

/// A region that passes the domain by this part of it may wrap around a closed surface.
const OVERHANG: f64 = 0.01;

/// Bounds on the lengths of the two first derivatives, where `u` and `v` are within the X and Y of
/// `region`. One is infinite at a gap.
///
/// A derivative is a convex blend of `degree × Δ(w (P − S)) / Δknot`, divided by the weight at the
/// point `S`, and `|Δ(w (P − S))| ≤ w |ΔP| + |Δw| size`.
pub fn speeds(surface: &Surface, region: Bounds) -> [f64; 2] {
    let (degrees, knots, counts) = (surface.degrees(), surface.knots(), surface.counts());
    let [rows, columns] = [0, 1].map(|axis| {
        let ((from, to), low, high) = (surface.domain()[axis], region.min[axis], region.max[axis]);
        if (from - low).max(high - to) > OVERHANG * (to - from) {
            return 0..counts[axis];
        }
        let span = |t| Site::at(t).span(degrees[axis], knots[axis]);
        span(low) - degrees[axis]..span(high) + 1
    });
    let first = [rows.start, columns.start];
    let near = Grid::from_fn([rows.len(), columns.len()], |i, j| {
        let at = (first[0] + i) * counts[1] + first[1] + j;
        (surface.points()[at], surface.weights().map_or(1.0, |weights| weights[at]))
    });
    let size = Bounds::of(near.values.iter().map(|control| control.0)).diagonal();
    [0, 1].map(|axis| {
        let (degree, knots) = (degrees[axis], &knots[axis][first[axis]..]);
        let lines = if axis == 0 { near.transposed() } else { near.clone() };
        let mut most = 0.0_f64;
        for line in lines.rows() {
            let lightest = line.iter().map(|control| control.1).fold(f64::INFINITY, f64::min);
            for i in 1..line.len() {
                let ((before, w0), (point, w1)) = (line[i - 1], line[i]);
                let change = w1 * point.distance(before) + (w1 - w0).abs() * size;
                if change > 0.0 {
                    let speed = degree as f64 * change / (knots[i + degree] - knots[i]);
                    most = most.max(speed / lightest);
                }
            }
        }
        most
    })
}

/// A bound on the length of a spline's derivative.
pub fn curve_speed(curve: &BSpline) -> f64 {
    let (from, to) = curve.domain();
    speeds(&Surface::ruled(curve, &Transform::IDENTITY), Bounds::xy(from, 0.0, to, 1.0))[0]
}
