//! Banded least squares, in time and memory linear in the number of unknowns.
//!
//! Every problem of `reduce` and `fit` is brought to one form, min ‖Rx − c‖ with R upper
//! triangular and banded: by Givens rotations of its rows, which is stable at any degree, or by
//! Cholesky's method from its normal equations, which is quicker and suits B-splines of low degree.

/// The problem min ‖Rx − c‖.
#[derive(Clone, Debug, Default)]
pub struct Triangular {
    width: usize,
    /// Row `i` holds columns `i..i + width`, with zeros past the last column.
    rows: Vec<f64>,
    rhs: Vec<f64>,
}

impl Triangular {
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
        self.rhs.resize(unknowns, 0.0);
    }

    pub fn unknowns(&self) -> usize {
        self.rhs.len()
    }

    pub fn width(&self) -> usize {
        self.width
    }

    /// Row `i` of R from its diagonal on, without the zeros past the last column, and `c[i]`.
    pub fn row(&self, i: usize) -> (&[f64], f64) {
        let length = self.width.min(self.unknowns() - i);
        (&self.rows[i * self.width..][..length], self.rhs[i])
    }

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

    /// Row `i` of the normal matrix from its diagonal on, and of its right side, to be filled in
    /// before [`Triangular::factor_normal_equations`].
    #[inline]
    pub fn normal_row(&mut self, i: usize) -> (&mut [f64], &mut f64) {
        (&mut self.rows[i * self.width..][..self.width], &mut self.rhs[i])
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
            self.rhs[i] *= scale;
            for (k, other) in (1..width).zip(below.chunks_exact_mut(width)) {
                let factor = row[k];
                other.iter_mut().zip(&row[k..]).for_each(|(entry, above)| *entry -= factor * above);
                self.rhs[i + k] -= factor * self.rhs[i];
            }
        }
        true
    }

    /// The minimiser without bounds. An unknown that no equation touches comes out as zero.
    #[inline]
    pub fn solve_into(&self, x: &mut Vec<f64>) {
        x.clear();
        x.resize(self.unknowns(), 0.0);
        for i in (0..self.unknowns()).rev() {
            let (row, value) = self.row(i);
            let known: f64 = row[1..].iter().zip(&x[i + 1..]).map(|(r, x)| r * x).sum();
            x[i] = if row[0] == 0.0 { 0.0 } else { (value - known) / row[0] };
        }
    }
}
