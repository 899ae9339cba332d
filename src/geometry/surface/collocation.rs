//! B-splines evaluated at many parameters at once.

use super::Grid;
use crate::geometry::bernstein::{Weighted, binomial};

/// A place where a spline, or one of its derivatives, is evaluated. In a list, a derivative comes
/// right after the lower orders at the same place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Site {
    pub t: f64,
    /// Of the derivative; 0 for the value.
    pub order: usize,
    /// At a knot, take the span that ends there.
    pub from_left: bool,
}

impl Site {
    pub fn at(t: f64) -> Self {
        Self { t, order: 0, from_left: false }
    }

    /// The value and the derivatives up to `order`.
    pub fn jet(t: f64, order: usize, from_left: bool) -> impl Iterator<Item = Self> {
        (0..=order).map(move |order| Self { t, order, from_left })
    }

    /// The index of the knot that begins its span, in clamped `knots`.
    pub fn span(self, degree: usize, knots: &[f64]) -> usize {
        let passed = |&knot: &f64| knot < self.t || (knot == self.t && !self.from_left);
        degree + knots[degree + 1..knots.len() - degree - 1].partition_point(passed)
    }
}

/// The collocation matrix: one row for each site, with the B-splines that are not zero there.
pub struct Collocation {
    firsts: Vec<usize>,
    bands: Grid<f64>,
}

impl Collocation {
    /// By the recurrences of Cox and de Boor, for clamped `knots`.
    pub fn new(degree: usize, knots: &[f64], sites: &[Site]) -> Self {
        let mut bands = Grid::filled([sites.len(), degree + 1], 0.0);
        let mut firsts = Vec::with_capacity(sites.len());
        for (i, site) in sites.iter().enumerate() {
            let (span, band) = (site.span(degree, knots), bands.row_mut(i));
            firsts.push(span - degree);
            band[0] = if site.order > degree { 0.0 } else { 1.0 };
            for level in 1..=degree {
                let mut carried = 0.0;
                for j in 0..level {
                    let (low, high) = (knots[span + 1 + j - level], knots[span + 1 + j]);
                    let (stays, moves) = if level + site.order <= degree {
                        let along = (site.t - low) / (high - low);
                        (1.0 - along, along)
                    } else {
                        let slope = level as f64 / (high - low);
                        (-slope, slope)
                    };
                    (band[j], carried) = (carried + stays * band[j], moves * band[j]);
                }
                band[level] = carried;
            }
        }
        Self { firsts, bands }
    }

    /// The index of the first B-spline in a row, and the values from there on.
    pub fn row(&self, site: usize) -> (usize, &[f64]) {
        (self.firsts[site], self.bands.row(site))
    }

    /// Takes each column of `net` as a spline's control points, and gives one row for each site.
    pub fn apply(&self, net: &Grid<Weighted>) -> Grid<Weighted> {
        let shape = [self.firsts.len(), net.shape[1]];
        let mut values = Vec::with_capacity(shape[0] * shape[1]);
        for (&first, band) in self.firsts.iter().zip(self.bands.rows()) {
            let start = values.len();
            // Most of a fit's time is spent here, so the first four rows are summed in one pass.
            let rest = if let [a, b, c, d, ..] = *band {
                let [p, q, r, s] = [0, 1, 2, 3].map(|i| net.row(first + i).iter());
                let columns = p.zip(q).zip(r.zip(s));
                values.extend(columns.map(|((&p, &q), (&r, &s))| p * a + q * b + r * c + s * d));
                4
            } else {
                values.resize(start + shape[1], Weighted::default());
                0
            };
            for (i, &factor) in (first..).zip(band).skip(rest) {
                add_multiple(&mut values[start..], net.row(i), factor);
            }
        }
        Grid { shape, values }
    }

    /// The tensor product: `net` at every pair of a site of `u` and a site of `v`.
    pub fn apply_both([u, v]: [&Self; 2], net: &Grid<Weighted>) -> Grid<Weighted> {
        u.apply(&v.apply(&net.transposed()).transposed())
    }
}

#[inline]
pub fn add_multiple(sum: &mut [Weighted], row: &[Weighted], factor: f64) {
    sum.iter_mut().zip(row).for_each(|(sum, &value)| *sum = *sum + value * factor);
}

/// Turns homogeneous values and derivatives into those of the quotient, by Leibniz's rule (Piegl
/// and Tiller, The NURBS Book, section 4.5). The weight becomes the constant 1.
pub fn divide_by_weight(samples: &mut Grid<Weighted>, [us, vs]: [&[Site]; 2]) {
    let weights = samples.map(Weighted::weight);
    for (i, u) in us.iter().enumerate() {
        for (j, v) in vs.iter().enumerate() {
            let (place, mut rest) = ([i - u.order, j - v.order], samples[[i, j]]);
            for a in 0..=u.order {
                for b in usize::from(a == 0)..=v.order {
                    let ways = binomial(u.order, a) * binomial(v.order, b);
                    let factor = ways * weights[[place[0] + a, place[1] + b]];
                    rest = rest - samples[[i - a, j - b]] * factor;
                }
            }
            samples[[i, j]] = Weighted(rest.0.map(|value| value / weights[place]));
        }
    }
}
