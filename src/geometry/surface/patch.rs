//! Polynomials of two variables in tensor-product Bernstein form, as grids of coefficients.

use super::Grid;
use crate::geometry::bernstein::{self, Blend, Coefficients, binomial};

impl<T: Blend + Default> Grid<T> {
    /// Changes each line of coefficients that runs along `axis`: 0 for `u`, 1 for `v`.
    pub fn change_lines(&mut self, axis: usize, change: impl Fn(&mut [T])) {
        if axis == 1 {
            return self.values.chunks_mut(self.shape[1]).for_each(change);
        }
        for j in 0..self.shape[1] {
            let mut line: Coefficients<T> = (0..self.shape[0]).map(|i| self[[i, j]]).collect();
            change(&mut line);
            line.into_iter().enumerate().for_each(|(i, value)| self[[i, j]] = value);
        }
    }

    /// The two halves of the unit square, cut at the middle of `axis`.
    pub fn halves(self, axis: usize) -> [Self; 2] {
        let [mut first, mut second] = [self.clone(), self];
        first.change_lines(axis, |line| bernstein::keep_before(line, 0.5));
        second.change_lines(axis, |line| bernstein::keep_after(line, 0.5));
        [first, second]
    }

    /// The same polynomial with more coefficients.
    pub fn elevated(mut self, shape: [usize; 2]) -> Self {
        for axis in (0..2).rev() {
            if self.shape[axis] < shape[axis] {
                let lines = if axis == 0 { self.transposed() } else { self };
                let values =
                    lines.rows().flat_map(|line| bernstein::elevated(line, shape[axis] - 1));
                let raised =
                    Self { shape: [lines.shape[0], shape[axis]], values: values.collect() };
                self = if axis == 0 { raised.transposed() } else { raised };
            }
        }
        self
    }

    /// The derivative along `axis`, whose degree must be at least 1.
    pub fn derivative(&self, axis: usize) -> Self {
        let (down, right) = (1 - axis, axis);
        let degree = (self.shape[axis] - 1) as f64;
        Self::from_fn([self.shape[0] - down, self.shape[1] - right], |i, j| {
            (self[[i + down, j + right]] - self[[i, j]]) * degree
        })
    }

    /// The product of two polynomials, for any bilinear `times` (Farouki and Rajan, 1988).
    pub fn product<A: Blend, B: Blend>(
        a: &Grid<A>,
        b: &Grid<B>,
        times: impl Fn(A, B) -> T,
    ) -> Self {
        let shape = [0, 1].map(|axis| a.shape[axis] + b.shape[axis] - 1);
        let (a, b) = (a.zip(&binomials(a.shape), A::mul), b.zip(&binomials(b.shape), B::mul));
        let mut sums = Self::filled(shape, T::default());
        for (i, own) in a.rows().enumerate() {
            for (k, others) in b.rows().enumerate() {
                let row = sums.row_mut(i + k);
                for (j, &own) in own.iter().enumerate() {
                    for (sum, &other) in row[j..].iter_mut().zip(others) {
                        *sum = *sum + times(own, other);
                    }
                }
            }
        }
        sums.zip(&binomials(shape), |sum, ways| sum * ways.recip())
    }
}

fn binomials(shape: [usize; 2]) -> Grid<f64> {
    let [u, v]: [Coefficients<f64>; 2] =
        shape.map(|count| (0..count).map(|k| binomial(count - 1, k)).collect());
    Grid::from_fn(shape, |i, j| u[i] * v[j])
}
