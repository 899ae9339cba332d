//! Proven distances between surfaces at equal parameters, and the turn of their normals.
//!
//! On a cell with no knot of either surface inside, their difference is one rational Bézier patch,
//! which lies in the convex hull of its coefficients. Halving the patch draws the hull tight.

mod extremes;
mod normals;
mod speeds;

pub use extremes::{distance_from, inner_bounds};
pub use normals::{normal_shift, normal_speeds, normal_turn};
pub use speeds::{curve_speed, speeds};

use crate::geometry::bernstein::Weighted;
use crate::geometry::surface::Grid;
use crate::geometry::{Point, Surface};

/// Halving stops once the bound is within this factor of a value that is reached.
const TIGHTNESS: f64 = 1.005;
/// Halvings of one cell, after which its bound stands as it is. A sound fit needs a few dozen.
const HALVINGS: usize = 2000;

/// A range of `u` and one of `v`.
type Cell = [[f64; 2]; 2];

/// Bounds on the largest length of a vector that depends on `u` and `v`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Largest {
    pub lower: f64,
    pub upper: f64,
    /// The parameters at which `lower` is reached.
    pub at: [f64; 2],
}

/// The largest distance between two surfaces of one domain at equal parameters. The bounds are
/// drawn together until they are close and do not have `goal` between them.
pub fn deviation(a: &Surface, b: &Surface, goal: f64) -> Largest {
    let noise = rounding_allowance(a) + rounding_allowance(b);
    let is_rational = a.weights().is_some() || b.weights().is_some();
    let mut largest = Largest::default();
    for cell in cells(a, b) {
        let (a, b) = (a.patch(cell), b.patch(cell));
        let difference = if is_rational {
            Grid::product(&a, &b, |a, b| {
                let gap = a.numerator() * b.weight() - b.numerator() * a.weight();
                quotient(gap, a.weight() * b.weight())
            })
        } else {
            let shape = [0, 1].map(|axis| a.shape[axis].max(b.shape[axis]));
            a.elevated(shape).zip(&b.elevated(shape), |a, b| quotient((a - b).numerator(), 1.0))
        };
        largest.include(difference, cell, noise, goal - noise);
    }
    Largest { lower: (largest.lower - noise).max(0.0), upper: largest.upper + noise, ..largest }
}

/// How far rounding can move a surface's coefficients in [`deviation`]. They come from convex
/// blends, of about four levels for each degree, and each level errs by a few units of the last
/// place.
pub fn rounding_allowance(surface: &Surface) -> f64 {
    let [p, q] = surface.degrees();
    16.0 * (p + q + 2) as f64 * f64::EPSILON * surface.hull().magnitude()
}

impl Largest {
    /// Takes in a rational patch over `cell`. A bound below `noise` is not drawn tighter.
    fn include(&mut self, patch: Grid<Weighted>, cell: Cell, noise: f64, goal: f64) {
        let mut pending = std::collections::VecDeque::from([(patch, cell)]);
        let mut halvings = 0;
        while let Some((patch, cell)) = pending.pop_front() {
            for (corner, value) in patch.corners().into_iter().map(length).enumerate() {
                if value > self.lower {
                    (self.lower, self.at) = (value, [cell[0][corner / 2], cell[1][corner % 2]]);
                }
            }
            let bound = patch.values.iter().copied().map(length).fold(0.0, f64::max);
            let is_tight = bound <= TIGHTNESS * self.lower && (bound <= goal || self.lower > goal);
            if is_tight || bound <= noise || halvings == HALVINGS {
                self.upper = self.upper.max(bound);
                continue;
            }
            halvings += 1;
            let axis = most_bent(&patch);
            let [from, to] = cell[axis];
            let ranges = [[from, from.midpoint(to)], [from.midpoint(to), to]];
            for (half, range) in patch.halves(axis).into_iter().zip(ranges) {
                let mut part = cell;
                part[axis] = range;
                pending.push_back((half, part));
            }
        }
    }
}

fn quotient(numerator: Point, denominator: f64) -> Weighted {
    Weighted([numerator.x, numerator.y, numerator.z, denominator])
}

/// Infinite where the weight is not positive, or a number has overflowed: the hull then says nothing.
fn length(coefficient: Weighted) -> f64 {
    let length = coefficient.point().length();
    if coefficient.weight() > 0.0 && !length.is_nan() { length } else { f64::INFINITY }
}

/// The axis with the larger second differences, along which the hull is looser.
fn most_bent(patch: &Grid<Weighted>) -> usize {
    let points = patch.map(Weighted::point);
    let bend = |[down, right]: [usize; 2]| {
        let mut most = 0.0_f64;
        for i in down..points.shape[0] - down {
            for j in right..points.shape[1] - right {
                let (before, after) =
                    (points[[i - down, j - right]], points[[i + down, j + right]]);
                most = most.max((before + after - points[[i, j]] * 2.0).magnitude());
            }
        }
        most
    };
    usize::from(bend([0, 1]) > bend([1, 0]))
}

/// The knots that either surface has in one parameter.
fn common_breaks(a: &Surface, b: &Surface, axis: usize) -> Vec<f64> {
    let mut breaks = [a.breaks(axis), b.breaks(axis)].concat();
    breaks.sort_by(f64::total_cmp);
    breaks.dedup();
    breaks
}

/// The cells between the knots of both.
fn cells(a: &Surface, b: &Surface) -> impl Iterator<Item = Cell> {
    let [us, vs] = [0, 1].map(|axis| common_breaks(a, b, axis));
    let columns = vs.len() - 1;
    (0..(us.len() - 1) * columns).map(move |k| {
        let (i, j) = (k / columns, k % columns);
        [[us[i], us[i + 1]], [vs[j], vs[j + 1]]]
    })
}
