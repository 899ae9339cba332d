//! Least squares for the control points of a spline, under end constraints and a box.
//!
//! Each sample may weigh its error differently along and across the curve, which couples the
//! coordinates: the normal matrix is banded in symmetric blocks, one for each pair of points.

use super::band::Triangular;
use super::bvls;
use crate::geometry::{Bounds, Point};

/// A symmetric matrix: xx, xy, yy, then xz, yz, zz.
pub type Metric = [f64; 6];

/// Where each entry of the full matrix is in a [`Metric`].
const ENTRY: [[usize; 3]; 3] = [[0, 1, 3], [1, 2, 4], [3, 4, 5]];

/// The pull toward the prior, relative to the diagonal. It decides only what the samples leave
/// open, and keeps a high degree's matrix positive definite in spite of rounding.
const RIDGE: f64 = 1e-13;

/// How a control point may move.
#[derive(Clone, Copy, Debug)]
pub enum Freedom {
    Free,
    /// To `origin + direction·λ`, for λ in a range.
    Ray {
        origin: Point,
        direction: Point,
        range: (f64, f64),
    },
    Fixed(Point),
}

/// Normal equations, with buffers that are reused from one solve to the next.
#[derive(Default)]
pub struct Blocks {
    order: usize,
    /// Block `k` of row `i` pairs point `i` with point `i + k`.
    matrix: Vec<Metric>,
    rhs: Vec<Point>,
    /// The first unknown of each point.
    offsets: Vec<usize>,
    triangular: Triangular,
    lower: Vec<f64>,
    upper: Vec<f64>,
    solution: Vec<f64>,
}

/// The metric that counts error along a unit `tangent` by the factor `along`, and the rest in full.
#[inline(always)]
pub fn metric(tangent: Point, along: f64, weight: f64) -> Metric {
    let (t, s) = (tangent, tangent * ((along - 1.0) * weight));
    [weight + s.x * t.x, s.x * t.y, weight + s.y * t.y, s.x * t.z, s.y * t.z, weight + s.z * t.z]
}

#[inline(always)]
fn apply(m: &Metric, v: Point) -> Point {
    let row = |[x, y, z]: [usize; 3]| m[x] * v.x + m[y] * v.y + m[z] * v.z;
    Point::new(row(ENTRY[0]), row(ENTRY[1]), row(ENTRY[2]))
}

impl Blocks {
    /// Starts a problem in `points` control points, of which a sample touches `order`.
    pub fn reset(&mut self, points: usize, order: usize) {
        self.order = order;
        self.matrix.clear();
        self.matrix.resize(points * order, Metric::default());
        self.rhs.clear();
        self.rhs.resize(points, Point::ZERO);
    }

    /// Asks that Σ `basis[k]`·c[`first` + k] be near `target`. There are `order` basis values.
    #[inline(always)]
    pub fn add_sample(&mut self, first: usize, basis: &[f64], target: Point, metric: &Metric) {
        let order = basis.len();
        let pull = apply(metric, target);
        let rows = &mut self.matrix[first * order..][..order * order];
        let rhs = &mut self.rhs[first..][..order];
        for i in 0..order {
            rhs[i] += pull * basis[i];
            for k in i..order {
                let (block, product) = (&mut rows[i * order + k - i], basis[i] * basis[k]);
                *block = std::array::from_fn(|entry| block[entry] + product * metric[entry]);
            }
        }
    }

    /// Replaces `points`, which hold a prior guess, by the optimum. With two `dimensions`, z is 0.
    /// False if the equations are singular.
    pub fn solve(
        &mut self,
        dimensions: usize,
        freedom: &[Freedom],
        bounds: Option<&Bounds>,
        points: &mut [Point],
    ) -> bool {
        self.add_ridge(points);
        self.move_known_terms(freedom);
        if dimensions == 2 {
            self.scatter::<2>(freedom)
        } else {
            self.scatter::<3>(freedom)
        }
        if !self.triangular.factor_normal_equations() {
            return false;
        }
        self.set_bounds(dimensions, freedom, bounds);
        // Any feasible point will do for a fit, so a stubborn problem may stop early.
        bvls::solve(&self.triangular, &self.lower, &self.upper, 200, &mut self.solution);
        for ((point, freedom), &offset) in points.iter_mut().zip(freedom).zip(&self.offsets) {
            let x = &self.solution[offset..];
            *point = match *freedom {
                Freedom::Free => Point::new(x[0], x[1], if dimensions == 3 { x[2] } else { 0.0 }),
                Freedom::Ray { origin, direction, .. } => origin + direction * x[0],
                Freedom::Fixed(point) => point,
            };
        }
        self.solution.iter().all(|x| x.is_finite())
    }

    fn add_ridge(&mut self, prior: &[Point]) {
        for (i, &prior) in prior.iter().enumerate() {
            let diagonal = &mut self.matrix[i * self.order];
            let trace = diagonal[0] + diagonal[2] + diagonal[5];
            let ridge = if trace > 0.0 { trace * RIDGE } else { 1.0 };
            [0, 2, 5].into_iter().for_each(|entry| diagonal[entry] += ridge);
            self.rhs[i] += prior * ridge;
        }
    }

    /// Takes what fixed points and the origins of rays contribute to the right side.
    fn move_known_terms(&mut self, freedom: &[Freedom]) {
        for (k, freedom) in freedom.iter().enumerate() {
            let (Freedom::Ray { origin, .. } | Freedom::Fixed(origin)) = *freedom else { continue };
            for i in (k + 1).saturating_sub(self.order)..self.rhs.len().min(k + self.order) {
                self.rhs[i] -= apply(&self.matrix[i.min(k) * self.order + i.abs_diff(k)], origin);
            }
        }
    }

    /// Writes the blocks out as scalar equations in the unknowns that are left.
    fn scatter<const D: usize>(&mut self, freedom: &[Freedom]) {
        const AXES: [Point; 3] = [Point::X, Point::Y, Point::Z];
        let directions = |i: usize| match &freedom[i] {
            Freedom::Free => &AXES[..D],
            Freedom::Ray { direction, .. } => std::slice::from_ref(direction),
            Freedom::Fixed(_) => &[],
        };
        self.offsets.clear();
        let mut unknowns = 0;
        for i in 0..freedom.len() {
            self.offsets.push(unknowns);
            unknowns += directions(i).len();
        }
        self.triangular.reset(unknowns, D * self.order);
        for i in 0..freedom.len() {
            let blocks = &self.matrix[i * self.order..][..self.order.min(freedom.len() - i)];
            for (a, &direction) in directions(i).iter().enumerate() {
                let (row, rhs) = self.triangular.normal_row(self.offsets[i] + a);
                *rhs = direction.dot(self.rhs[i]);
                let mut column = 0;
                for (k, block) in blocks.iter().enumerate() {
                    let image = apply(block, direction);
                    if k > 0 && matches!(freedom[i + k], Freedom::Free) {
                        row[column..column + D].copy_from_slice(&[image.x, image.y, image.z][..D]);
                        column += D;
                        continue;
                    }
                    for other in &directions(i + k)[if k == 0 { a } else { 0 }..] {
                        row[column] = image.dot(*other);
                        column += 1;
                    }
                }
            }
        }
    }

    fn set_bounds(&mut self, dimensions: usize, freedom: &[Freedom], bounds: Option<&Bounds>) {
        let unknowns = self.triangular.unknowns();
        for (limits, open) in
            [(&mut self.lower, f64::NEG_INFINITY), (&mut self.upper, f64::INFINITY)]
        {
            limits.clear();
            limits.resize(unknowns, open);
        }
        for (freedom, &offset) in freedom.iter().zip(&self.offsets) {
            match (*freedom, bounds) {
                (Freedom::Ray { range, .. }, _) => (self.lower[offset], self.upper[offset]) = range,
                (Freedom::Free, Some(bounds)) => (0..dimensions).for_each(|axis| {
                    (self.lower[offset + axis], self.upper[offset + axis]) =
                        (bounds.min[axis], bounds.max[axis]);
                }),
                _ => {}
            }
        }
    }
}
