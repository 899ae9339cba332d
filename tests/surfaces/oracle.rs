//! Surfaces by their definition, with none of the library's code.

use curveport::{Point, Surface};

/// A surface as it was given, before any clamping.
#[derive(Clone, Debug)]
pub struct Net {
    pub degrees: [usize; 2],
    pub knots: [Vec<f64>; 2],
    pub rows: Vec<Vec<Point>>,
    pub weights: Option<Vec<Vec<f64>>>,
}

/// Clamped knots over 0..1 around these inner ones.
pub fn clamped(degree: usize, inner: &[f64]) -> Vec<f64> {
    [&vec![0.0; degree + 1], inner, &vec![1.0; degree + 1]].concat()
}

pub fn table<T>(shape: [usize; 2], mut value: impl FnMut(usize, usize) -> T) -> Vec<Vec<T>> {
    (0..shape[0]).map(|i| (0..shape[1]).map(|j| value(i, j)).collect()).collect()
}

/// Each B-spline at `t`, from the piecewise constant ones up.
fn basis(degree: usize, knots: &[f64], t: f64) -> Vec<f64> {
    let last = knots[knots.len() - degree - 1];
    let holds = |a: f64, b: f64| if t >= last { a < last && last <= b } else { a <= t && t < b };
    let mut values: Vec<f64> = knots.windows(2).map(|k| f64::from(holds(k[0], k[1]))).collect();
    for d in 1..=degree {
        let ramp = |i: usize| match knots[i + d] - knots[i] {
            0.0 => 0.0,
            width => (t - knots[i]) / width,
        };
        let raised = |i: usize| ramp(i) * values[i] + (1.0 - ramp(i + 1)) * values[i + 1];
        values = (0..values.len() - 1).map(raised).collect();
    }
    values
}

impl Net {
    pub fn bezier(rows: Vec<Vec<Point>>) -> Self {
        let degrees = [rows.len() - 1, rows[0].len() - 1];
        Self { degrees, knots: degrees.map(|degree| clamped(degree, &[])), rows, weights: None }
    }

    pub fn of(surface: &Surface) -> Self {
        let width = surface.counts()[1];
        Self {
            degrees: surface.degrees(),
            knots: surface.knots().map(<[f64]>::to_vec),
            rows: surface.points().chunks(width).map(<[Point]>::to_vec).collect(),
            weights: surface.weights().map(|all| all.chunks(width).map(<[f64]>::to_vec).collect()),
        }
    }

    pub fn surface(&self) -> curveport::Result<Surface> {
        Surface::new(self.degrees, self.rows.clone(), self.knots.clone(), self.weights.clone())
    }

    /// The point at these parts of the domain, each from 0 to 1.
    pub fn at(&self, s: f64, t: f64) -> Point {
        let [down, across] = [(0, s), (1, t)].map(|(axis, part): (usize, f64)| {
            let (degree, knots) = (self.degrees[axis], &self.knots[axis]);
            let (from, to) = (knots[degree], knots[knots.len() - degree - 1]);
            basis(degree, knots, (from + (to - from) * part).min(to))
        });
        let (mut sum, mut total) = (Point::ZERO, 0.0);
        for (i, a) in down.iter().enumerate().filter(|(_, a)| **a != 0.0) {
            for (j, b) in across.iter().enumerate().filter(|(_, b)| **b != 0.0) {
                let weight = a * b * self.weights.as_ref().map_or(1.0, |weights| weights[i][j]);
                (sum, total) = (sum + self.rows[i][j] * weight, total + weight);
            }
        }
        sum / total
    }

    /// The unit normal, by differences toward the larger parameters if `step` is positive.
    pub fn normal(&self, s: f64, t: f64, step: f64) -> Point {
        let (a, b) = (self.at(s + step, t) - self.at(s, t), self.at(s, t + step) - self.at(s, t));
        let normal =
            Point::new(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
        normal / normal.length()
    }
}

/// The largest value on a grid of `steps` + 1 by `steps` + 1 places of the unit square.
pub fn largest(steps: usize, value: impl Fn(f64, f64) -> f64) -> f64 {
    let places = || (0..=steps).map(|i| i as f64 / steps as f64);
    let values = places().flat_map(|s| places().map(move |t| (s, t))).map(|(s, t)| value(s, t));
    values.inspect(|value| assert!(!value.is_nan())).fold(0.0, f64::max)
}

/// A quintic patch over a square of 10, with a bump that no cubic holds.
pub fn dome() -> Net {
    let height = |i: usize, j: usize| [0., 1., 6., 2., 3., 0.][i] * [0., 0.5, 0.2, 1., 0.3, 0.][j];
    Net::bezier(table([6, 6], |i, j| Point::new(2.0 * i as f64, 2.0 * j as f64, height(i, j))))
}

/// A profile of (radius, height) in `v`, turned about Z by the nine-point rational circle in `u`.
pub fn revolved(profile: &[(f64, f64)], weights: &[f64]) -> Net {
    const SQUARE: [(f64, f64); 8] =
        [(1., 0.), (1., 1.), (0., 1.), (-1., 1.), (-1., 0.), (-1., -1.), (0., -1.), (1., -1.)];
    let (shape, degree) = ([9, profile.len()], profile.len() - 1);
    let turned = |(x, y): (f64, f64), (radius, z)| Point::new(x * radius, y * radius, z);
    Net {
        degrees: [2, degree],
        knots: [clamped(2, &[0.25, 0.25, 0.5, 0.5, 0.75, 0.75]), clamped(degree, &[])],
        rows: table(shape, |i, j| turned(SQUARE[i % 8], profile[j])),
        weights: Some(table(shape, |i, j| weights[j] * [1.0, 0.5_f64.sqrt()][i % 2])),
    }
}
