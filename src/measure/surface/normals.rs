//! How far the normals of two surfaces differ at equal parameters.

use super::{Largest, cells, common_breaks, quotient};
use crate::geometry::bernstein::Weighted;
use crate::geometry::surface::{Grid, Site};
use crate::geometry::{Point, Surface};

/// Samples across each cell. The slope of a fit's error has two extremes in a span.
const SAMPLES: usize = 4;
/// Where the area element is below this part of its mean, as at a pole, the normal means little.
const DEGENERATE: f64 = 0.02;
/// Radians, or a part of a surface's size, that are rounding error.
const NOISE: f64 = 1e-11;

/// The largest angle between the normals on a grid of samples, in radians, and the parameter
/// whose derivative leaves the tangent plane more there. It is no bound.
pub fn normal_turn(source: &Surface, result: &Surface) -> (f64, usize) {
    let [us, vs] = [0, 1].map(|axis| {
        let breaks = common_breaks(source, result, axis);
        let mut sites = Vec::new();
        for ends in breaks.windows(2) {
            let at = |k: usize| ends[0] + (ends[1] - ends[0]) * k as f64 / SAMPLES as f64;
            sites.extend((0..SAMPLES).flat_map(|k| Site::jet(at(k), 1, false)));
        }
        sites.extend(Site::jet(breaks[breaks.len() - 1], 1, true));
        sites
    });
    let [before, after] = [source, result].map(|surface| {
        let jets = surface.sample([&us, &vs]);
        Grid::from_fn([us.len() / 2, vs.len() / 2], |i, j| {
            [[2 * i + 1, 2 * j], [2 * i, 2 * j + 1]].map(|at| jets[at].numerator())
        })
        .values
    });
    let mean = before.iter().map(|[u, v]| u.cross(*v).length()).sum::<f64>() / before.len() as f64;
    let [(u0, u1), (v0, v1)] = source.domain();
    let rounding = NOISE * source.hull().diagonal().powi(2) / ((u1 - u0) * (v1 - v0));
    let least = (DEGENERATE * mean).max(rounding);
    let (mut least_cosine, mut worst) = (f64::INFINITY, (0.0, 0));
    for ([u, v], new) in before.into_iter().zip(after) {
        let (normal, turned) = (u.cross(v), new[0].cross(new[1]));
        let cosine = normal.dot(turned) / (normal.length() * turned.length());
        if cosine < least_cosine && normal.length() > least {
            let [by_u, by_v] = new.map(|slope| normal.dot(slope).abs() / slope.length());
            (least_cosine, worst) = (cosine, (normal.angle_to(turned), usize::from(by_v > by_u)));
        }
    }
    worst
}

/// A proven bound on the distance between the unit normals, which is what an offset multiplies.
/// It is infinite where a surface has no normal, as at a pole.
///
/// That distance is below the tangent of the angle, |m × n| / (m · n), which is a rational patch.
pub fn normal_shift(a: &Surface, b: &Surface) -> f64 {
    let mut largest = Largest::default();
    for cell in cells(a, b) {
        let [m, n] =
            [a, b].map(|surface| normals(surface.patch(cell), surface.weights().is_some()));
        let tangent = Grid::product(&m, &n, |m, n| quotient(m.cross(n), m.dot(n)));
        largest.include(tangent, cell, NOISE, f64::INFINITY);
        if largest.upper.is_infinite() {
            break;
        }
    }
    largest.upper + NOISE
}

/// Proven bounds on the two derivatives of the unit normal, infinite where there is none. For a
/// normal `m` of any length, each is |m × m′| / (m · m).
pub fn normal_speeds(surface: &Surface) -> [f64; 2] {
    let mut largest = [Largest::default(); 2];
    for cell in cells(surface, surface) {
        let m = normals(surface.patch(cell), surface.weights().is_some());
        let square = Grid::product(&m, &m, Point::dot);
        for (axis, largest) in largest.iter_mut().enumerate() {
            let turn = Grid::product(&m, &m.derivative(axis), Point::cross).elevated(square.shape);
            let length = cell[axis][1] - cell[axis][0];
            let speed = turn.zip(&square, |turn, square| quotient(turn / length, square));
            largest.include(speed, cell, NOISE, f64::INFINITY);
        }
        if largest[0].upper.is_infinite() {
            break;
        }
    }
    largest.map(|own| own.upper + NOISE)
}

/// A polynomial that points along the normal of a patch.
fn normals(patch: Grid<Weighted>, is_rational: bool) -> Grid<Point> {
    let [u, v] = [0, 1].map(|axis| {
        let slope = patch.derivative(axis);
        if !is_rational {
            return slope.map(Weighted::numerator);
        }
        Grid::product(&slope, &patch, |slope, value| {
            slope.numerator() * value.weight() - value.numerator() * slope.weight()
        })
    });
    Grid::product(&u, &v, Point::cross)
}
