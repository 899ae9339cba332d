//! The one problem that every reduction is: least squares under linear equalities and bounds.
//!
//! The equalities are met by the method of multipliers. They enter the factorisation as heavy
//! equations, which keeps it banded, and their right sides are corrected until they hold to
//! rounding error. Equalities that repeat each other, or that a bound repeats, do no harm.

use std::hash::Hasher;
use std::ops::Range;

use rustc_hash::FxHasher;

use super::options::Solver;
use crate::solve::band::Triangular;
use crate::solve::windows::{self, Bounded, Method};
use crate::solve::{bvls, qp};

/// How much heavier an equality is at first. Each round divides its error by about the square.
const STIFFNESS: f64 = 1e4;
/// Past about 1/√ε the light equations would no longer count.
const MAX_STIFFNESS: f64 = 1e9;
/// Sound problems take two or three rounds; the rest let the stiffness rise to its limit.
const MAX_ROUNDS: usize = 14;
/// Places for the rows that later equations may share: several times what a segment has.
const SHARED_ROWS: usize = 256;

/// A long one is slowed by fresh memory, so one is cleared and filled again for each axis.
#[derive(Default)]
pub struct System {
    lower: Vec<f64>,
    upper: Vec<f64>,
    equations: Vec<Equation>,
    coefficients: Vec<f64>,
    /// By a hash of its numbers, where a recent row starts. Most segments have the same rows.
    recent_rows: Vec<usize>,
}

#[derive(Clone)]
struct Equation {
    /// Where its coefficients start, and how many there are.
    start: usize,
    length: u16,
    first: u32,
    value: f64,
    weight: f64,
    exact: bool,
}

impl Equation {
    fn first(&self) -> usize {
        self.first as usize
    }

    fn coefficients(&self) -> Range<usize> {
        self.start..self.start + usize::from(self.length)
    }
}

/// How to solve a [`System`].
#[derive(Clone, Copy)]
pub struct Settings {
    pub solver: Solver,
    pub max_iterations: usize,
    /// The largest coordinate that the equations were made from, which sets their rounding error.
    pub magnitude: f64,
}

impl System {
    /// Starts afresh, with room that spares a long system the copies of growing.
    pub fn reset(&mut self, unknowns: usize, equations: usize) {
        for bounds in [&mut self.lower, &mut self.upper] {
            bounds.clear();
            bounds.reserve_exact(unknowns);
        }
        self.equations.clear();
        self.equations.reserve_exact(equations);
        self.coefficients.clear();
        self.recent_rows.resize(if equations > SHARED_ROWS { SHARED_ROWS } else { 0 }, 0);
    }

    pub fn unknowns(&self) -> usize {
        self.lower.len()
    }

    /// Adds an unknown, and returns its index.
    pub fn unknown(&mut self, lower: f64, upper: f64) -> usize {
        self.lower.push(lower);
        self.upper.push(upper);
        self.lower.len() - 1
    }

    /// Adds (`weight`·(Σ coefficient·x[index] − `value`))² to the objective. An `exact` equation
    /// must hold: its coefficients are about 1, and its weight that of the equations near it.
    pub fn equation(&mut self, terms: &[(usize, f64)], value: f64, weight: f64, exact: bool) {
        let first = terms.iter().map(|term| term.0).min().unwrap_or(0);
        let length = terms.iter().map(|term| term.0 + 1 - first).max().unwrap_or(0);
        let start = self.coefficients.len();
        self.coefficients.resize(start + length, 0.0);
        terms
            .iter()
            .for_each(|&(index, factor)| self.coefficients[start + index - first] += factor);
        let (start, first, length) = (self.share_row(start), first as u32, length as u16);
        self.equations.push(Equation { first, start, length, value, weight, exact });
    }

    /// Drops the last row, which begins at `start`, for an equal one. Returns where it now begins.
    fn share_row(&mut self, start: usize) -> usize {
        let (earlier, row) = self.coefficients.split_at(start);
        let mut hasher = FxHasher::default();
        row.iter().for_each(|coefficient| hasher.write_u64(coefficient.to_bits()));
        let Some(recent) = self.recent_rows.get_mut(hasher.finish() as usize % SHARED_ROWS) else {
            return start;
        };
        if earlier.get(*recent..*recent + row.len()) == Some(row) {
            self.coefficients.truncate(start);
        } else {
            *recent = start;
        }
        *recent
    }

    /// Leaves the optimum in `state`, and returns the iterations that it took. `None` if the
    /// equalities and bounds contradict each other.
    pub fn solve(&mut self, state: &mut State, settings: Settings) -> Option<usize> {
        self.sort();
        let method: Method = match settings.solver {
            Solver::Bvls => bvls::improve,
            Solver::Qp => qp::improve,
        };
        let is_bounded = self.lower.iter().chain(&self.upper).any(|bound| bound.is_finite());
        state.reset(self);
        let (mut iterations, mut previous) = (0, f64::INFINITY);
        for round in 0..MAX_ROUNDS {
            let allowed = settings.max_iterations - iterations;
            let used = state.improve(self, is_bounded, |bounded, step| {
                if round == 0 || !is_bounded {
                    windows::solve(method, bounded, allowed, step)
                } else {
                    windows::resume(method, bounded, allowed, step)
                }
            });
            iterations += if is_bounded { used } else { 0 };
            let Some(error) = state.correct_equalities(self) else { return Some(iterations) };
            let magnitude = state.x.iter().fold(settings.magnitude, |most, x| most.max(x.abs()));
            let is_slow = error > previous / 30.0;
            // Equalities that repeat each other can disagree by their own rounding error.
            let enough = f64::EPSILON * magnitude * if is_slow { 256.0 } else { 1.0 };
            // The first round is solved at the full size of x, so a second one always refines it.
            if error <= enough && (round > 0 || iterations == settings.max_iterations) {
                return Some(iterations);
            }
            if iterations == settings.max_iterations {
                let unlimited = Settings { max_iterations: usize::MAX, ..settings };
                self.aim_at(&state.x);
                return self.solve(state, unlimited).map(|_| iterations);
            }
            if is_slow {
                state.stiffen();
            }
            previous = error;
        }
        None
    }

    /// Puts the equations in order of their first unknown, by counting, which takes linear time.
    fn sort(&mut self) {
        let mut next = vec![0_u32; self.lower.len() + 2];
        self.equations.iter().for_each(|equation| next[equation.first() + 1] += 1);
        (1..next.len()).for_each(|i| next[i] += next[i - 1]);
        let take_place = |equation: &Equation| {
            next[equation.first()] += 1;
            next[equation.first()] - 1
        };
        let mut places: Vec<u32> = self.equations.iter().map(take_place).collect();
        for i in 0..places.len() {
            while places[i] as usize != i {
                let place = places[i] as usize;
                self.equations.swap(i, place);
                places.swap(i, place);
            }
        }
    }

    /// Keeps the constraints, and makes the distance from `x` the objective.
    fn aim_at(&mut self, x: &[f64]) {
        self.equations.retain(|equation| equation.exact);
        self.equations.iter_mut().for_each(|equation| equation.weight = 1.0);
        x.iter().enumerate().for_each(|(i, &x)| self.equation(&[(i, 1.0)], x, 1.0, false));
    }

    fn left_side(&self, equation: &Equation, x: &[f64]) -> f64 {
        let coefficients = &self.coefficients[equation.coefficients()];
        coefficients.iter().zip(&x[equation.first()..]).map(|(a, x)| a * x).sum()
    }
}

/// What solving a [`System`] works in.
#[derive(Default)]
pub struct State {
    pub x: Vec<f64>,
    step: Vec<f64>,
    /// The lower and upper bounds of the step, where there are any.
    room: [Vec<f64>; 2],
    /// For each equality, what x left unmet before the step.
    residuals: Vec<f64>,
    /// For each equality, its multiplier over its squared weight.
    shifts: Vec<f64>,
    stiffness: f64,
    factor: Triangular,
}

impl State {
    fn reset(&mut self, system: &System) {
        let bounds = system.lower.iter().zip(&system.upper);
        self.x.clear();
        self.x.extend(bounds.map(|(&lower, &upper)| lower.max(0.0).min(upper)));
        self.step.resize(self.x.len(), 0.0);
        let equalities = system.equations.iter().filter(|equation| equation.exact).count();
        self.residuals.resize(equalities, 0.0);
        self.shifts.clear();
        self.shifts.resize(equalities, 0.0);
        self.stiffness = STIFFNESS;
    }

    /// Solves for a step from x, not for x itself, so that the heavy equations' rounding error
    /// shrinks with the step. Returns the iterations used.
    fn improve(
        &mut self,
        system: &System,
        is_bounded: bool,
        solve: impl FnOnce(Bounded, &mut Vec<f64>) -> usize,
    ) -> usize {
        let width = system.equations.iter().map(|equation| usize::from(equation.length)).max();
        self.factor.reset(self.x.len(), width.unwrap_or(1));
        let mut row = Vec::new();
        let mut equalities = self.residuals.iter_mut().zip(&self.shifts);
        for equation in &system.equations {
            let mut value = equation.value - system.left_side(equation, &self.x);
            let mut weight = equation.weight;
            if equation.exact
                && let Some((residual, shift)) = equalities.next()
            {
                *residual = value;
                value += shift;
                weight *= self.stiffness;
            }
            row.clear();
            row.extend(system.coefficients[equation.coefficients()].iter().map(|a| a * weight));
            self.factor.add_equation(equation.first(), &row, weight * value);
        }
        let (mut lower, mut upper) = (&system.lower, &system.upper);
        if is_bounded {
            for (room, bounds) in self.room.iter_mut().zip([lower, upper]) {
                room.clear();
                room.extend(bounds.iter().zip(&self.x).map(|(bound, x)| bound - x));
            }
            [lower, upper] = self.room.each_ref();
        }
        self.step.fill(0.0);
        let bounded = Bounded { problem: &self.factor, lower, upper };
        let iterations = solve(bounded, &mut self.step);
        for (i, (x, &step)) in self.x.iter_mut().zip(&self.step).enumerate() {
            *x = match step {
                _ if step <= lower[i] => system.lower[i],
                _ if step >= upper[i] => system.upper[i],
                _ => (*x + step).max(system.lower[i]).min(system.upper[i]),
            };
        }
        iterations
    }

    /// Updates the multipliers. Returns the largest error of an equality, if there is an equality.
    fn correct_equalities(&mut self, system: &System) -> Option<f64> {
        let equalities = system.equations.iter().filter(|equation| equation.exact).enumerate();
        let errors = equalities.map(|(i, equation)| {
            let error = self.residuals[i] - system.left_side(equation, &self.step);
            self.shifts[i] += error;
            error.abs()
        });
        errors.max_by(f64::total_cmp)
    }

    fn stiffen(&mut self) {
        let factor = (MAX_STIFFNESS / self.stiffness).min(20.0);
        self.stiffness *= factor;
        self.shifts.iter_mut().for_each(|shift| *shift /= factor * factor);
    }
}
