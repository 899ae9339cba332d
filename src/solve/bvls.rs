//! Least squares with bounds on the unknowns.
//!
//! This is bounded-variable least squares (BVLS), changed to hold and free many unknowns
//! in one iteration. Every iterate is feasible, and none is worse than the last.

use super::band::Triangular;
use super::windows::{self, Bounded, Progress};

/// Minimises ‖Rx − c‖ within `lower..=upper`, where a bound may be infinite and the two may be
/// equal. Stops after `max_iterations` with a feasible `x`. Returns the iterations used.
#[inline]
pub fn solve(
    problem: &Triangular,
    lower: &[f64],
    upper: &[f64],
    max_iterations: usize,
    x: &mut Vec<f64>,
) -> usize {
    windows::solve(improve, Bounded { problem, lower, upper }, max_iterations, x)
}

/// The method itself, from a feasible `x`. An iteration is one least-squares solve.
pub fn improve(bounded: Bounded, limit: usize, x: &mut [f64]) -> Progress {
    let mut search = Search::new(bounded, x);
    let mut just_freed = 0;
    for iterations in 1..=limit {
        search.aim();
        // Of the unknowns freed together, at least one moves inward unless their pull was noise.
        let turned_back = search.hold_those_facing_out();
        let converged = if turned_back > 0 {
            let all = turned_back == just_freed;
            just_freed = just_freed.saturating_sub(turned_back);
            all
        } else if search.advance() {
            just_freed = search.free_those_pulled_in();
            just_freed == 0
        } else {
            just_freed = 0;
            false
        };
        if converged {
            return Progress { iterations, converged };
        }
    }
    Progress { iterations: limit, converged: false }
}

struct Search<'a> {
    bounded: Bounded<'a>,
    x: &'a mut [f64],
    held: Vec<bool>,
    /// c − Rx, as of the last aim.
    residual: Vec<f64>,
    /// From x to the minimum over the free unknowns.
    step: Vec<f64>,
    face: Triangular,
    scratch: Vec<f64>,
}

impl<'a> Search<'a> {
    fn new(bounded: Bounded<'a>, x: &'a mut [f64]) -> Self {
        let held = (0..x.len()).map(|i| bounded.touches(i, x[i])).collect();
        let (residual, step) = (vec![0.0; x.len()], vec![0.0; x.len()]);
        Self { bounded, x, held, residual, step, face: Triangular::default(), scratch: Vec::new() }
    }

    /// Finds the step. Leaving columns out of a band keeps it a band.
    fn aim(&mut self) {
        let problem = self.bounded.problem;
        self.face.reset(self.held.iter().filter(|&&held| !held).count(), problem.width());
        let mut first = 0;
        for i in 0..self.x.len() {
            let (row, value) = problem.row(i);
            self.residual[i] = value - dot(row, &self.x[i..]);
            self.scratch.clear();
            let free = row.iter().zip(&self.held[i..]).filter(|(_, held)| !**held);
            self.scratch.extend(free.map(|(entry, _)| entry));
            self.face.add_equation(first, &self.scratch, self.residual[i]);
            first += usize::from(!self.held[i]);
        }
        self.face.solve_into(&mut self.scratch);
        let mut solved = self.scratch.iter().copied();
        for (step, &held) in self.step.iter_mut().zip(&self.held) {
            *step = if held { 0.0 } else { solved.next().unwrap_or(0.0) };
        }
    }

    /// Holds, and counts, the free unknowns that are on a bound and would not leave it inward.
    fn hold_those_facing_out(&mut self) -> usize {
        let Bounded { lower, upper, .. } = self.bounded;
        let mut count = 0;
        for (i, held) in self.held.iter_mut().enumerate().filter(|(_, held)| !**held) {
            let (x, next) = (self.x[i], self.x[i] + self.step[i]);
            *held = (x <= lower[i] && next <= x) || (x >= upper[i] && next >= x);
            count += usize::from(*held);
        }
        count
    }

    /// Moves along the step, bent to stay in the box. True if the whole step was feasible.
    fn advance(&mut self) -> bool {
        let reach = self.bounded.reach(self.x, &self.step);
        // A longer, bent step meets many bounds at once. Six halvings find nearly all that pay.
        let mut longer = (0..6).map(|k| 0.5_f64.powi(k)).take_while(|&length| length > reach);
        let straight = self.change(reach);
        let length = longer.find(|&length| self.change(length) < straight).unwrap_or(reach);
        for (i, x) in self.x.iter_mut().enumerate() {
            *x = self.bounded.moved(i, *x, self.step[i], length);
            self.held[i] = self.bounded.touches(i, *x);
        }
        reach >= 1.0
    }

    /// The change in ‖Rx − c‖² from a bent step, without the cancellation of a difference.
    fn change(&mut self, length: f64) -> f64 {
        let (bounded, x) = (self.bounded, &*self.x);
        self.scratch.clear();
        let moves = (0..x.len()).map(|i| bounded.moved(i, x[i], self.step[i], length) - x[i]);
        self.scratch.extend(moves);
        let of_row = |i: usize| {
            let gain = dot(bounded.problem.row(i).0, &self.scratch[i..]);
            gain * (gain - 2.0 * self.residual[i])
        };
        (0..x.len()).map(of_row).sum()
    }

    /// Frees, and counts, the held unknowns whose gradient points into the box by more than its
    /// own rounding error. None is freed when x meets the Kuhn-Tucker conditions.
    fn free_those_pulled_in(&mut self) -> usize {
        let Bounded { problem, lower, upper } = self.bounded;
        let (pull, noise) = (&mut self.step, &mut self.residual);
        pull.fill(0.0);
        noise.fill(0.0);
        let mut count = 0;
        for i in 0..self.x.len() {
            let (row, value) = problem.row(i);
            let residual = value - dot(row, &self.x[i..]);
            let terms = row.iter().zip(&self.x[i..]).map(|(entry, x)| (entry * x).abs());
            let error = 2.0 * f64::EPSILON * (value.abs() + terms.sum::<f64>());
            for (k, entry) in row.iter().enumerate() {
                pull[i + k] += entry * residual;
                noise[i + k] += entry.abs() * error;
            }
            let has_room = if pull[i] > 0.0 { self.x[i] < upper[i] } else { self.x[i] > lower[i] };
            if self.held[i] && has_room && pull[i].abs() > noise[i] {
                self.held[i] = false;
                count += 1;
            }
        }
        count
    }
}

#[inline]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
