//! Banded least squares, in time and memory linear in the number of unknowns.
//!
//! Every problem of `reduce` and `fit` is brought to one form, min ‖Rx − c‖ with R upper
//! triangular and banded: by Givens rotations of its rows, which is stable at any degree, or by
//! Cholesky's method from its normal equations, which is quicker and suits B-splines of low degree.

use std::ops::Div;

use crate::geometry::bernstein::Blend;

/// The problem min ‖Rx − c‖, in numbers, or in points whose coordinates share one matrix.
#[derive(Clone, Debug, Default)]
pub struct Triangular<T = f64> {
    width: usize,
    /// Row `i` holds columns `i..i + width`, with zeros past the last column.
    rows: Vec<f64>,
    rhs: Vec<T>,
}

impl<T: Blend + Default + Div<f64, Output = T>> Triangular<T> {
    /// A problem with no equations yet, whose equations will touch at most `width` consecutive
    /// unknowns.
    pub fn new(unknowns: usize, width: usize) -> Self {
        let mut problem = Self::default();
        problem.reset(unknowns, width);
        problem
    }

    /// As [`Triangular::new`], reusing the memory.
    pub fn reset(&mut self, unknowns: usize, width: usize) {
        self.width = width.max(1);
        self.rows.clear();
        self.rows.resize(unknowns * self.width, 0.0);
        self.rhs.clear();
        self.rhs.resize(unknowns, T::default());
    }

    pub fn unknowns(&self) -> usize {
        self.rhs.len()
    }

    pub fn width(&self) -> usize {
        self.width
    }

    /// Row `i` of R from its diagonal on, without the zeros past the last column, and `c[i]`.
    pub fn row(&self, i: usize) -> (&[f64], T) {
        let length = self.width.min(self.unknowns() - i);
        (&self.rows[i * self.width..][..length], self.rhs[i])
    }

    /// Row `i` of the normal matrix from its diagonal on, and of its right side, to be filled in
    /// before [`Triangular::factor_normal_equations`].
    #[inline]
    pub fn normal_row(&mut self, i: usize) -> (&mut [f64], &mut T) {
        (&mut self.rows[i * self.width..][..self.width], &mut self.rhs[i])
    }

    /// Changes the stored normal equations so that unknown `i` comes out as `value`.
    pub fn fix(&mut self, i: usize, value: T) {
        for other in (i + 1).saturating_sub(self.width)..self.unknowns().min(i + self.width) {
            let entry = &mut self.rows[other.min(i) * self.width + other.abs_diff(i)];
            self.rhs[other] = self.rhs[other] - value * std::mem::take(entry);
        }
        (self.rows[i * self.width], self.rhs[i]) = (1.0, value);
    }

    /// Turns the stored normal equations into R and c. False if they are not positive definite.
    #[inline]
    pub fn factor_normal_equations(&mut self) -> bool {
        let width = self.width;
        for i in 0..self.unknowns() {
            let (row, below) = self.rows[i * width..].split_at_mut(width);
            if row[0] <= 0.0 || !row[0].is_finite() {
                return false;
            }
            let scale = row[0].sqrt().recip();
            row.iter_mut().for_each(|entry| *entry *= scale);
            self.rhs[i] = self.rhs[i] * scale;
            for (k, other) in (1..width).zip(below.chunks_exact_mut(width)) {
                let factor = row[k];
                other.iter_mut().zip(&row[k..]).for_each(|(entry, above)| *entry -= factor * above);
                self.rhs[i + k] = self.rhs[i + k] - self.rhs[i] * factor;
            }
        }
        true
    }

    /// The minimiser without bounds. An unknown that no equation touches comes out as zero.
    #[inline]
    pub fn solve_into(&self, x: &mut Vec<T>) {
        x.clear();
        x.resize(self.unknowns(), T::default());
        for i in (0..self.unknowns()).rev() {
            let (row, value) = self.row(i);
            let terms = row[1..].iter().zip(&x[i + 1..]);
            let known = terms.fold(T::default(), |sum, (&r, &x)| sum + x * r);
            x[i] = if row[0] == 0.0 { T::default() } else { (value - known) / row[0] };
        }
    }
}

impl Triangular {
    /// Adds the equation Σ `coefficients[k]`·x[`first` + k] ≈ `value`, and returns the part of
    /// `value` that no x can meet. Equations must come in order of `first`.
    pub fn add_equation(&mut self, first: usize, coefficients: &[f64], mut value: f64) -> f64 {
        let width = self.width;
        let mut equation = smallvec::SmallVec::<[f64; 32]>::from_elem(0.0, width);
        let equation = equation.as_mut_slice();
        equation[..coefficients.len()].copy_from_slice(coefficients);
        for k in 0..width.min(self.unknowns().saturating_sub(first)) {
            if equation[k] == 0.0 {
                continue;
            }
            let row = &mut self.rows[(first + k) * width..][..width];
            let length = row[0].hypot(equation[k]);
            let (cos, sin) = (row[0] / length, equation[k] / length);
            let rotate = |kept: &mut f64, new: &mut f64| {
                (*kept, *new) = (cos * *kept + sin * *new, cos * *new - sin * *kept)
            };
            row.iter_mut().zip(&mut equation[k..]).for_each(|(kept, new)| rotate(kept, new));
            rotate(&mut self.rhs[first + k], &mut value);
        }
        value
    }
}
