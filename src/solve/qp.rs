//! Quadratic programming: min ½xᵀQx − dᵀx within bounds, by the primal active-set method,
//! which changes one bound in each iteration.
//!
//! It is a second opinion on [`bvls`](super::bvls). Forming Q squares the condition number, so Q
//! and its factors are held in twice the precision.

use super::double::Double;
use super::windows::{Bounded, Progress};

/// Improves a feasible `x`. An iteration is one solve of the free unknowns' normal equations.
pub fn improve(bounded: Bounded, limit: usize, x: &mut [f64]) -> Progress {
    let program = Program::new(bounded);
    let mut active: Vec<bool> = (0..x.len()).map(|i| bounded.touches(i, x[i])).collect();
    let mut released = None;
    for iterations in 1..=limit {
        let step = program.newton_step(x, &active);
        let reach = bounded.reach(x, &step);
        for (i, x) in x.iter_mut().enumerate() {
            *x = bounded.moved(i, *x, step[i], reach);
            active[i] = bounded.touches(i, *x);
        }
        // The strongest multiplier was rounding error if its unknown will not leave the bound.
        let stalled = released.take().is_some_and(|i: usize| active[i] && reach == 0.0);
        if reach >= 1.0 {
            released = program.most_restrained(bounded, x, &active);
        }
        match released {
            Some(i) => active[i] = false,
            None if stalled || reach >= 1.0 => return Progress { iterations, converged: true },
            None => {}
        }
    }
    Progress { iterations: limit, converged: false }
}

/// Q = RᵀR, as the band from each diagonal entry on, and d = Rᵀc.
struct Program {
    width: usize,
    q: Vec<Double>,
    d: Vec<Double>,
}

impl Program {
    fn new(Bounded { problem, .. }: Bounded) -> Self {
        let (count, width) = (problem.unknowns(), problem.width());
        let (mut q, mut d) = (vec![Double::ZERO; count * width], vec![Double::ZERO; count]);
        for i in 0..count {
            let (row, value) = problem.row(i);
            for (j, &entry) in row.iter().enumerate() {
                d[i + j] += Double::product(entry, value);
                let sums = q[(i + j) * width..].iter_mut().zip(&row[j..]);
                sums.for_each(|(sum, &other)| *sum += Double::product(entry, other));
            }
        }
        Self { width, q, d }
    }

    /// Row `i` of Q: each column with its entry.
    fn row(&self, i: usize) -> impl Iterator<Item = (usize, Double)> {
        let columns = (i + 1).saturating_sub(self.width)..self.d.len().min(i + self.width);
        columns.map(move |j| (j, self.q[i.min(j) * self.width + i.abs_diff(j)]))
    }

    /// Entry `i` of d − Qx.
    fn descent(&self, i: usize, x: &[f64]) -> Double {
        self.row(i).fold(self.d[i], |rest, (j, entry)| rest - entry * Double::from(x[j]))
    }

    /// The step to the minimum with the active unknowns as they are, by symmetric elimination.
    /// An unknown whose pivot is lost in rounding error does not move.
    fn newton_step(&self, x: &[f64], active: &[bool]) -> Vec<f64> {
        let (count, width) = (x.len(), self.width);
        let mut band = self.q.clone();
        let mut right: Vec<Double> = (0..count).map(|i| self.descent(i, x)).collect();
        let later = |i: usize| (1..width.min(count - i)).filter(move |k| !active[i + k]);
        let mut pivots = Vec::new();
        for i in (0..count).filter(|&i| !active[i]) {
            let pivot = band[i * width];
            if pivot.rounded() <= self.q[i * width].rounded() * f64::EPSILON.powi(2) {
                continue;
            }
            pivots.push(i);
            for k in later(i) {
                let factor = band[i * width + k] / pivot;
                for l in k..width {
                    let entry = (i + k) * width + l - k;
                    band[entry] = band[entry] - factor * band[i * width + l];
                }
                right[i + k] = right[i + k] - factor * right[i];
            }
        }
        let mut step = vec![Double::ZERO; count];
        for &i in pivots.iter().rev() {
            let rest = later(i).fold(right[i], |rest, k| rest - band[i * width + k] * step[i + k]);
            step[i] = rest / band[i * width];
        }
        step.into_iter().map(Double::rounded).collect()
    }

    /// The active bound whose multiplier has the wrong sign by most, beyond what rounding x explains.
    fn most_restrained(&self, bounded: Bounded, x: &[f64], active: &[bool]) -> Option<usize> {
        let candidates = (0..x.len()).filter(|&i| active[i]).filter_map(|i| {
            let pull = self.descent(i, x).rounded();
            let has_room =
                if pull > 0.0 { x[i] < bounded.upper[i] } else { x[i] > bounded.lower[i] };
            let size: f64 = self.row(i).map(|(j, entry)| (entry.rounded() * x[j]).abs()).sum();
            let strength = pull.abs() / self.q[i * self.width].rounded().sqrt();
            (has_room && pull.abs() > f64::EPSILON * size).then_some((i, strength))
        });
        candidates.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(i, _)| i)
    }
}
