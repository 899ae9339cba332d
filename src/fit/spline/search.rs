//! The search for the fewest spans whose sampled error is within a goal.

use super::knots;
use super::model::{Model, State};
use crate::error::Result;
use crate::fit::{Effort, feasible};
use crate::solve::lawson;

/// Up to this many spans, counts are tried one by one. Above it one span is under 3% of them all.
const FEW_SPANS: usize = 32;
/// By how much reweighting and sliding usually lower the largest error of a least-squares fit.
const POLISH_GAIN: f64 = 1.6;
/// A span fewer is tried if its predicted error is within this many goals.
const WORTH_TRYING: f64 = 2.0;

pub struct Search<'a, 'b> {
    pub model: &'b mut Model<'a>,
    pub goal: f64,
    pub effort: Effort,
    pub most_spans: usize,
}

impl Search<'_, '_> {
    /// Leaves the model on the best fit found, which may still miss the goal.
    pub fn run(&mut self) -> Result<()> {
        if self.estimate_count()? { Ok(()) } else { self.try_counts() }
    }

    /// A fit with about the right number of spans, in a fixed number of steps.
    pub fn rough_fit(&mut self) -> Result<()> {
        self.first_guess()?;
        self.model.step();
        let needed = self.needed_spans(self.goal).min(4.0 * self.model.state.spans() as f64);
        self.level(self.count(needed)?);
        self.model.step();
        Ok(())
    }

    /// Works toward the least maximum error on the present spans, until the goal is met or is
    /// out of reach. Ends on the best fit that it saw.
    pub fn polish(&mut self) -> bool {
        let (steps, patience) = match self.effort {
            Effort::Compact if self.model.moves_joins() => (24, 20.0),
            Effort::Compact => (12, 1.2),
            Effort::Fast => (3, 1.2),
        };
        let mut polish = Polish { model: self.model, goal: self.goal, patience, best: None };
        lawson::minimax(&mut polish, steps, self.goal) <= self.goal
    }

    fn is_compact(&self) -> bool {
        self.effort == Effort::Compact
    }

    /// Places spans by the curve's length and curvature.
    fn first_guess(&mut self) -> Result<()> {
        let layout = self.model.layout;
        let samples = &self.model.state.samples;
        // Where time counts, a guess that is a little high saves a second fit.
        let guess_goal = if self.is_compact() { self.goal } else { self.goal / 3.0 };
        let masses = knots::survey_masses(samples, layout.degree, layout.multiplicity, guess_goal);
        let cuts: Vec<f64> = samples.iter().map(|sample| sample.t).collect();
        let spans = self.count(masses.iter().sum())?;
        self.model.set_breaks(knots::level(&cuts, &masses, spans));
        Ok(())
    }

    /// Predicts the number of spans from the curve's shape, then from the errors of plain fits.
    /// True if one of those fits is already good enough.
    fn estimate_count(&mut self) -> Result<bool> {
        self.first_guess()?;
        // Where time counts, a second fit aims well below the goal, so that it is the last.
        let (gain, rounds) = if self.is_compact() { (POLISH_GAIN, 2) } else { (0.25, 1) };
        for round in 1..=8 {
            let within = self.model.step() <= self.goal;
            let spans = self.model.state.spans();
            let needed = self.needed_spans(gain * self.goal);
            let is_lean = !self.is_compact() && needed + 2.0 > 0.2 * spans as f64;
            if within && (is_lean || spans == self.model.fewest_spans()) {
                return Ok(true);
            }
            // Far from the goal the errors do not yet follow their order, so grow by steps.
            let next = self.count(needed.min(8.0 * spans as f64))?;
            self.level(next);
            // A large count is not tried one by one later, so it has to settle here.
            let is_large = self.is_compact() && next > FEW_SPANS;
            let is_settled = if is_large {
                12 * next.abs_diff(spans) <= spans
            } else {
                2 * next <= 3 * spans + 1
            };
            if round >= rounds && is_settled {
                break;
            }
        }
        Ok(false)
    }

    /// Goes up until a count reaches the goal, or down while one does.
    fn try_counts(&mut self) -> Result<()> {
        let (mut found, mut failed) = (None, 0);
        for _ in 0..12 {
            let spans = self.model.state.spans();
            let within = self.attempt();
            let next = match (within, &found) {
                (false, Some(_)) => break,
                // A few failing spans among many are better relieved where they are.
                (false, None) if spans > FEW_SPANS => return Ok(()),
                (false, None) => {
                    failed = spans;
                    self.count(self.needed_spans(self.goal).min(2.0 * spans as f64))?.max(spans + 1)
                }
                (true, _) => {
                    let Some(fewer) = self.fewer_spans().filter(|&fewer| fewer > failed) else {
                        return Ok(());
                    };
                    found = Some(self.model.state.clone());
                    fewer
                }
            };
            self.level(next);
        }
        match found {
            Some(found) => self.model.state = found,
            None => _ = self.attempt(),
        }
        Ok(())
    }

    /// A lower count that is worth a try, now that the present one has reached the goal.
    fn fewer_spans(&self) -> Option<usize> {
        let spans = self.model.state.spans();
        if !self.is_compact() || spans <= self.model.fewest_spans() {
            return None;
        }
        if spans > FEW_SPANS {
            let fewer = self.needed_spans(self.goal).ceil() as usize;
            return (12 * fewer < 11 * spans).then_some(fewer.max(self.model.fewest_spans()));
        }
        let is_plausible = self.needed_spans(WORTH_TRYING * self.goal) <= (spans - 1) as f64;
        (is_plausible || self.model.moves_joins()).then_some(spans - 1)
    }

    /// Tries to reach the goal with the present number of spans.
    fn attempt(&mut self) -> bool {
        // Joins that move take several steps to settle, and only then do the errors tell where
        // spans are needed.
        let (levellings, steps) = match self.effort {
            Effort::Compact if self.model.moves_joins() => (3, 8),
            Effort::Compact => (1, 1),
            Effort::Fast => (0, 0),
        };
        for _ in 0..if self.model.state.spans() > 1 { levellings } else { 0 } {
            if (0..steps).any(|_| self.model.step() <= self.goal) {
                return true;
            }
            self.level(self.model.state.spans());
        }
        self.polish()
    }

    /// A predicted count as a whole number. A small excess is left for polishing to remove.
    fn count(&self, needed: f64) -> Result<usize> {
        let needed = if needed > self.most_spans as f64 { self.most_spans as f64 } else { needed };
        feasible::check_count(needed)?;
        Ok(((needed + 0.7) as usize).max(self.model.fewest_spans()))
    }

    /// How many spans of error `goal` each present span is worth.
    fn masses(&self, goal: f64) -> impl Iterator<Item = f64> {
        let layout = self.model.layout;
        // At equal parameter the error has order degree + 1. Sliding raises it from degree 3 on.
        let extra = match (layout.slides() && layout.degree > 2, layout.multiplicity) {
            (false, _) => 0.0,
            (true, 1) => 0.5,
            (true, _) => 2.0,
        };
        let power = (layout.degree as f64 + 1.0 + extra).recip();
        self.model.state.errors.iter().map(move |error| (error / goal).powf(power).clamp(1e-3, 1e3))
    }

    fn needed_spans(&self, goal: f64) -> f64 {
        self.masses(goal).sum()
    }

    /// Moves to `spans` spans that should have equal errors.
    fn level(&mut self, spans: usize) {
        let mut masses: Vec<f64> = self.masses(self.goal).collect();
        knots::lift_lightest(&mut masses);
        if self.model.layout.uniform {
            masses = knots::smoothed(&masses);
        }
        self.model.set_breaks(knots::level(&self.model.state.curve.breaks, &masses, spans));
    }
}

/// A model on fixed spans, as a problem of least maximum error.
struct Polish<'a, 'b> {
    model: &'b mut Model<'a>,
    goal: f64,
    /// By how many goals the first mean error may miss, for sliding to make up.
    patience: f64,
    best: Option<State>,
}

impl lawson::Problem for Polish<'_, '_> {
    fn solve(&mut self, _: usize) -> f64 {
        self.model.step()
    }

    fn reweight(&mut self, round: usize) -> bool {
        // The mean rises toward the least maximum, and sliding lowers it less with each step.
        let limit = self.goal * (1.0 + self.patience / (1.0 + round as f64));
        let is_hopeless = self.model.reweight() > limit;
        !is_hopeless
    }

    fn keep(&mut self) {
        self.best = Some(self.model.state.clone());
    }

    fn restore(&mut self) {
        if let Some(best) = self.best.take() {
            self.model.state = best;
        }
    }
}
