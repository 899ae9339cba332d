//! A rectangle of values: control points, coefficients or samples.

use std::ops::{Index, IndexMut};

/// Values by `[row, column]`. On a surface, `u` goes from row to row and `v` along each.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid<T> {
    /// The numbers of rows and of columns.
    pub shape: [usize; 2],
    /// Row after row.
    pub values: Vec<T>,
}

impl<T: Copy> Grid<T> {
    pub fn filled(shape: [usize; 2], value: T) -> Self {
        Self { shape, values: vec![value; shape[0] * shape[1]] }
    }

    pub fn from_fn(shape: [usize; 2], mut value: impl FnMut(usize, usize) -> T) -> Self {
        let mut values = Vec::with_capacity(shape[0] * shape[1]);
        for i in 0..shape[0] {
            values.extend((0..shape[1]).map(|j| value(i, j)));
        }
        Self { shape, values }
    }

    pub fn row(&self, i: usize) -> &[T] {
        &self.values[i * self.shape[1]..][..self.shape[1]]
    }

    pub fn row_mut(&mut self, i: usize) -> &mut [T] {
        &mut self.values[i * self.shape[1]..][..self.shape[1]]
    }

    pub fn rows(&self) -> impl Iterator<Item = &[T]> {
        self.values.chunks(self.shape[1])
    }

    pub fn transposed(&self) -> Self {
        Self::from_fn([self.shape[1], self.shape[0]], |i, j| self[[j, i]])
    }

    pub fn map<R>(&self, change: impl FnMut(T) -> R) -> Grid<R> {
        Grid { shape: self.shape, values: self.values.iter().copied().map(change).collect() }
    }

    /// Combines two grids of one shape, value by value.
    pub fn zip<U: Copy, R>(&self, other: &Grid<U>, combine: impl Fn(T, U) -> R) -> Grid<R> {
        let values = self.values.iter().zip(&other.values).map(|(&a, &b)| combine(a, b));
        Grid { shape: self.shape, values: values.collect() }
    }

    /// The values at the four corners, row by row.
    pub fn corners(&self) -> [T; 4] {
        let [i, j] = self.shape.map(|count| count - 1);
        [[0, 0], [0, j], [i, 0], [i, j]].map(|at| self[at])
    }
}

impl<T> Index<[usize; 2]> for Grid<T> {
    type Output = T;

    #[inline]
    fn index(&self, [i, j]: [usize; 2]) -> &T {
        &self.values[i * self.shape[1] + j]
    }
}

impl<T> IndexMut<[usize; 2]> for Grid<T> {
    #[inline]
    fn index_mut(&mut self, [i, j]: [usize; 2]) -> &mut T {
        &mut self.values[i * self.shape[1] + j]
    }
}
