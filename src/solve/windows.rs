//! Keeps an active-set method linear in time on a long band.
//!
//! Such a method needs more iterations the more bounds it meets, and each costs a pass over the
//! band. But an unknown's influence fades exponentially along the band, so short overlapping
//! windows find nearly all the active bounds, and a few iterations on the whole then finish.

use std::ops::Range;

use super::band::Triangular;

/// The first window, in band widths. Across half of it a cubic spline's influence falls to 1e-4.
const WINDOW: usize = 8;
/// Iterations on the whole problem before wider windows are tried.
const FINISHING_ITERATIONS: usize = 6;

/// min ‖Rx − c‖ within `lower..=upper`.
#[derive(Clone, Copy)]
pub struct Bounded<'a> {
    pub problem: &'a Triangular,
    pub lower: &'a [f64],
    pub upper: &'a [f64],
}

/// How far a [`Method`] came.
pub struct Progress {
    pub iterations: usize,
    pub converged: bool,
}

/// Improves a feasible x, in at most the given number of iterations.
pub type Method = fn(Bounded, usize, &mut [f64]) -> Progress;

impl Bounded<'_> {
    pub fn touches(&self, i: usize, x: f64) -> bool {
        x <= self.lower[i] || x >= self.upper[i]
    }

    /// The fraction of `step`, at most 1, that stays feasible.
    pub fn reach(&self, x: &[f64], step: &[f64]) -> f64 {
        let moving = (0..x.len()).filter(|&i| step[i] != 0.0);
        moving.map(|i| (self.ahead(i, step[i]) - x[i]) / step[i]).fold(1.0, f64::min)
    }

    /// `x + length·step`, or exactly the bound that this reaches.
    pub fn moved(&self, i: usize, x: f64, step: f64, length: f64) -> f64 {
        let bound = self.ahead(i, step);
        if step != 0.0 && (bound - x) / step <= length {
            bound
        } else {
            self.clamp(i, x + length * step)
        }
    }

    fn ahead(&self, i: usize, step: f64) -> f64 {
        if step > 0.0 { self.upper[i] } else { self.lower[i] }
    }

    #[inline]
    fn clamp(&self, i: usize, x: f64) -> f64 {
        x.max(self.lower[i]).min(self.upper[i])
    }
}

/// Starts from the minimum without bounds, which is the first iteration, and allocates nothing
/// if that is feasible. Returns the iterations used.
#[inline]
pub fn solve(method: Method, bounded: Bounded, limit: usize, x: &mut Vec<f64>) -> usize {
    bounded.problem.solve_into(x);
    let mut feasible = true;
    for (i, x) in x.iter_mut().enumerate() {
        let inside = bounded.clamp(i, *x);
        feasible &= inside == *x;
        *x = inside;
    }
    if feasible { 1 } else { 1 + resume(method, bounded, limit.saturating_sub(1), x) }
}

/// Goes on from a feasible `x`. A pass over the windows counts as the iterations of its slowest.
pub fn resume(method: Method, bounded: Bounded, limit: usize, x: &mut [f64]) -> usize {
    // Only a cycle caused by rounding error lasts this long, and it cycles at the optimum.
    let patience = |unknowns: usize| 100 + 20 * unknowns;
    let mut size = WINDOW * bounded.problem.width();
    let mut used = 0;
    while 2 * size < x.len() && used < limit {
        let allowed = patience(size).min(limit - used);
        let starts = (0..x.len() - size / 2).step_by(size / 2);
        let passes = starts.map(|start| {
            improve_window(method, bounded, start..x.len().min(start + size), allowed, x)
        });
        used += passes.max().unwrap_or(0);
        let whole = method(bounded, FINISHING_ITERATIONS.min(limit - used), x);
        used += whole.iterations;
        if whole.converged {
            return used;
        }
        size *= 3;
    }
    used + method(bounded, patience(x.len()).min(limit - used), x).iterations
}

/// Minimises over the unknowns of `window`, with the others as they are.
fn improve_window(
    method: Method,
    bounded: Bounded,
    window: Range<usize>,
    limit: usize,
    x: &mut [f64],
) -> usize {
    let width = bounded.problem.width();
    let mut part = Triangular::new(window.len(), width);
    for i in window.start.saturating_sub(width - 1)..window.end {
        let (row, value) = bounded.problem.row(i);
        let inside = window.start.saturating_sub(i)..row.len().min(window.end - i);
        let outside = (0..inside.start).chain(inside.end..row.len());
        let known: f64 = outside.map(|k| row[k] * x[i + k]).sum();
        part.add_equation(i.saturating_sub(window.start), &row[inside], value - known);
    }
    let (lower, upper) = (&bounded.lower[window.clone()], &bounded.upper[window.clone()]);
    method(Bounded { problem: &part, lower, upper }, limit, &mut x[window]).iterations
}
