//! Tensor-product B-spline surfaces, rational or not.

mod collocation;
mod grid;
mod patch;

pub use collocation::{Collocation, Site, add_multiple, divide_by_weight};
pub use grid::Grid;

use super::bernstein::{Weighted, keep_between};
use super::{BSpline, Bounds, Point, Transform, span_to_bezier};
use crate::error::{Error, Result};

/// A clamped B-spline surface over the parameters `u` and `v`. Every pair is in that order.
///
/// ```
/// use curveport::{Point, Surface};
///
/// let saddle = vec![
///     vec![Point::new(0.0, 0.0, 0.0), Point::new(0.0, 2.0, 1.0)],
///     vec![Point::new(2.0, 0.0, 1.0), Point::new(2.0, 2.0, 0.0)],
/// ];
/// let knots = vec![0.0, 0.0, 1.0, 1.0];
/// let surface = Surface::new([1, 1], saddle, [knots.clone(), knots], None)?;
/// assert_eq!(surface.point_at(0.5, 0.5), Point::new(1.0, 1.0, 0.5));
/// # Ok::<(), curveport::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Surface {
    degrees: [usize; 2],
    knots: [Vec<f64>; 2],
    points: Grid<Point>,
    weights: Option<Grid<f64>>,
}

impl Surface {
    /// A surface from rows of control points, where `u` goes from row to row, and from every knot,
    /// repeats included. Unclamped knots, as of a periodic surface, are clamped, which keeps the
    /// surface and its parameters.
    ///
    /// # Errors
    /// For rows of unequal length, a wrong count, knots that fall or span nothing, a weight that is
    /// not positive, or a number that is not finite.
    pub fn new(
        degrees: [usize; 2],
        rows: Vec<Vec<Point>>,
        knots: [Vec<f64>; 2],
        weights: Option<Vec<Vec<f64>>>,
    ) -> Result<Self> {
        let shape = [rows.len(), rows.first().map_or(0, Vec::len)];
        if shape.contains(&0) {
            return Err(Error::input("the surface has no control points"));
        }
        let points = rectangle(rows, shape, "control points")?;
        let weights = weights.map(|rows| rectangle(rows, shape, "weights")).transpose()?;
        let given = Self { degrees, knots, points, weights };
        let clamped = given.clamped_in_v("v")?.transposed().clamped_in_v("u")?.transposed();
        Ok(Self::from_parts(degrees, clamped.knots, clamped.points, clamped.weights))
    }

    /// For a clamped surface that is known to be sound.
    pub(crate) fn from_parts(
        degrees: [usize; 2],
        knots: [Vec<f64>; 2],
        points: Grid<Point>,
        weights: Option<Grid<f64>>,
    ) -> Self {
        let weights = weights.filter(|all| all.values.iter().any(|&w| w != all.values[0]));
        Self { degrees, knots, points, weights }
    }

    /// The ruled surface from a curve in `u`, at `v` = 0, to its image under `map`, at `v` = 1.
    pub(crate) fn ruled(curve: &BSpline, map: &Transform) -> Self {
        let (shape, points) = ([curve.points().len(), 2], curve.points());
        Self::from_parts(
            [curve.degree(), 1],
            [curve.knots().to_vec(), vec![0.0, 0.0, 1.0, 1.0]],
            Grid::from_fn(shape, |i, j| if j == 0 { points[i] } else { map.point(points[i]) }),
            curve.weights().map(|weights| Grid::from_fn(shape, |i, _| weights[i])),
        )
    }

    /// Checks each row as a curve, and clamps it. `name` is that of the rows' parameter.
    fn clamped_in_v(mut self, name: &str) -> Result<Self> {
        let curve = |points: Vec<Point>, weights: Option<Vec<f64>>| {
            BSpline::new(self.degrees[1], points, self.knots[1].clone(), weights)
                .map_err(|error| Error::input(format!("in {name}, {}", error.cause())))
        };
        let (mut points, mut weights, mut knots) = (Vec::new(), Vec::new(), Vec::new());
        for (i, row) in self.points.rows().enumerate() {
            let own = self.weights.as_ref().map(|weights| weights.row(i));
            let clamped = curve(row.to_vec(), own.map(<[f64]>::to_vec))?;
            points.extend(clamped.points());
            clamped.knots().clone_into(&mut knots);
            // A curve forgets weights that are all equal, so they are clamped as a curve of their own.
            if let Some(own) = own {
                let as_curve = curve(own.iter().map(|&w| Point::X * w).collect(), None)?;
                weights.extend(as_curve.points().iter().map(|point| point.x));
            }
        }
        let shape = [self.points.shape[0], knots.len() - self.degrees[1] - 1];
        (self.knots[1], self.points) = (knots, Grid { shape, values: points });
        self.weights = self.weights.map(|_| Grid { shape, values: weights });
        Ok(self)
    }

    /// The degree in each parameter.
    pub fn degrees(&self) -> [usize; 2] {
        self.degrees
    }

    /// Every knot of each parameter, repeats included.
    pub fn knots(&self) -> [&[f64]; 2] {
        [&self.knots[0], &self.knots[1]]
    }

    /// The number of rows of control points, and the length of each.
    pub fn counts(&self) -> [usize; 2] {
        self.points.shape
    }

    /// The control points, row after row.
    pub fn points(&self) -> &[Point] {
        &self.points.values
    }

    /// The weights in the order of the points, or `None` for a polynomial surface.
    pub fn weights(&self) -> Option<&[f64]> {
        self.weights.as_ref().map(|weights| weights.values.as_slice())
    }

    /// The first and last value of each parameter.
    pub fn domain(&self) -> [(f64, f64); 2] {
        self.knots().map(|knots| (knots[0], knots[knots.len() - 1]))
    }

    /// The point at these parameters.
    pub fn point_at(&self, u: f64, v: f64) -> Point {
        let [u, v] = [(0, u), (1, v)].map(|(axis, t)| self.collocation(axis, &[Site::at(t)]));
        let ((top, down), (left, across)) = (u.row(0), v.row(0));
        let mut sum = Weighted::default();
        for (i, a) in (top..).zip(down) {
            for (j, b) in (left..).zip(across) {
                sum = sum + self.weighted([i, j]) * (a * b);
            }
        }
        sum.point()
    }

    /// The higher of the two degrees.
    pub(crate) fn degree(&self) -> usize {
        self.degrees[0].max(self.degrees[1])
    }

    pub(crate) fn net(&self) -> &Grid<Point> {
        &self.points
    }

    /// The box of the control points.
    pub(crate) fn hull(&self) -> Bounds {
        Bounds::of(self.points().iter().copied())
    }

    fn weighted(&self, at: [usize; 2]) -> Weighted {
        Weighted::new(self.points[at], self.weights.as_ref().map_or(1.0, |weights| weights[at]))
    }

    /// The control points in homogeneous coordinates.
    pub(crate) fn homogeneous(&self) -> Grid<Weighted> {
        Grid::from_fn(self.counts(), |i, j| self.weighted([i, j]))
    }

    pub(crate) fn collocation(&self, axis: usize, sites: &[Site]) -> Collocation {
        Collocation::new(self.degrees[axis], &self.knots[axis], sites)
    }

    /// The points and derivatives at every pair of sites, as the numerators of a weight of 1.
    pub(crate) fn sample(&self, sites: [&[Site]; 2]) -> Grid<Weighted> {
        let [u, v] = [0, 1].map(|axis| self.collocation(axis, sites[axis]));
        let mut samples = Collocation::apply_both([&u, &v], &self.homogeneous());
        if self.weights.is_some() {
            divide_by_weight(&mut samples, sites);
        }
        samples
    }

    /// The distinct knots of one parameter, with their multiplicities.
    pub(crate) fn multiplicities(&self, axis: usize) -> impl Iterator<Item = (f64, usize)> {
        self.knots[axis].chunk_by(|a, b| a == b).map(|equal| (equal[0], equal.len()))
    }

    /// The distinct knots of one parameter.
    pub(crate) fn breaks(&self, axis: usize) -> Vec<f64> {
        self.multiplicities(axis).map(|(knot, _)| knot).collect()
    }

    /// The Bézier patch over a range of `u` and one of `v`, with no knot inside either.
    pub(crate) fn patch(&self, cell: [[f64; 2]; 2]) -> Grid<Weighted> {
        let [p, q] = self.degrees;
        let spans = [0, 1].map(|k| Site::at(cell[k][0]).span(self.degrees[k], &self.knots[k]));
        let mut patch = Grid::from_fn([p + 1, q + 1], |i, j| {
            self.weighted([spans[0] - p + i, spans[1] - q + j])
        });
        for (axis, (span, degree)) in spans.into_iter().zip(self.degrees).enumerate() {
            let knots = &self.knots[axis][span + 1 - degree..=span + degree];
            let (low, high) = (knots[degree - 1], knots[degree]);
            let [from, to] = cell[axis].map(|t| (t - low) / (high - low));
            patch.change_lines(axis, |line| {
                span_to_bezier(line, knots);
                keep_between(line, from, to);
            });
        }
        patch
    }

    /// The curve in `u` at one `v`.
    pub(crate) fn curve_at_v(&self, v: f64) -> BSpline {
        let (degree, knots) = (self.degrees[1], &self.knots[1]);
        let at = |points: Vec<Point>, weights: Option<&[f64]>| {
            BSpline::from_parts(degree, points, knots.clone(), weights.map(Vec::from)).point_at(v)
        };
        let rows = self.points.rows().enumerate();
        let points = rows.map(|(i, row)| at(row.to_vec(), self.weights.as_ref().map(|w| w.row(i))));
        let weight = |row: &[f64]| at(row.iter().map(|&w| Point::X * w).collect(), None).x;
        let weights = self.weights.as_ref().map(|all| all.rows().map(weight).collect());
        BSpline::from_parts(self.degrees[0], points.collect(), self.knots[0].clone(), weights)
    }

    /// The curve in `u` at the first `v`.
    pub(crate) fn first_border(&self) -> BSpline {
        let points = self.points.rows().map(|row| row[0]).collect();
        let weights = self.weights.as_ref().map(|all| all.rows().map(|row| row[0]).collect());
        BSpline::from_parts(self.degrees[0], points, self.knots[0].clone(), weights)
    }

    /// The same surface with `u` and `v` exchanged.
    pub(crate) fn transposed(&self) -> Self {
        Self {
            degrees: [self.degrees[1], self.degrees[0]],
            knots: [self.knots[1].clone(), self.knots[0].clone()],
            points: self.points.transposed(),
            weights: self.weights.as_ref().map(Grid::transposed),
        }
    }

    /// The same surface with `u` running the other way.
    pub(crate) fn reversed(&self) -> Self {
        let (shape, last) = (self.counts(), self.counts()[0] - 1);
        Self {
            degrees: self.degrees,
            knots: [self.knots[0].iter().rev().map(|knot| -knot).collect(), self.knots[1].clone()],
            points: Grid::from_fn(shape, |i, j| self.points[[last - i, j]]),
            weights: self.weights.as_ref().map(|w| Grid::from_fn(shape, |i, j| w[[last - i, j]])),
        }
    }

    /// The same surface over another domain. `None` if rounding would merge two knots.
    pub(crate) fn over(mut self, domain: [(f64, f64); 2]) -> Option<Self> {
        for (axis, (own, (from, to))) in self.domain().into_iter().zip(domain).enumerate() {
            if own != (from, to) {
                let spans = self.breaks(axis).len();
                for knot in &mut self.knots[axis] {
                    let along = (*knot - own.0) / (own.1 - own.0);
                    *knot = if along == 1.0 { to } else { (from + (to - from) * along).min(to) };
                }
                if self.breaks(axis).len() != spans {
                    return None;
                }
            }
        }
        Some(self)
    }

    pub(crate) fn transform(&mut self, map: &Transform) {
        self.points.values.iter_mut().for_each(|point| *point = map.point(*point));
    }
}

fn rectangle<T: Copy>(rows: Vec<Vec<T>>, shape: [usize; 2], what: &str) -> Result<Grid<T>> {
    let fault = if rows.len() != shape[0] {
        format!("there are {} rows of {what}, not {}", rows.len(), shape[0])
    } else if let Some(i) = rows.iter().position(|row| row.len() != shape[1]) {
        format!("row {} has {} {what}, not {}", i + 1, rows[i].len(), shape[1])
    } else {
        return Ok(Grid { shape, values: rows.concat() });
    };
    Err(Error::input(fault))
}
