//! Knots for one parameter: ever more spans, each time moved until their errors are level.
//!
//! A span's error grows as its length to the power degree + 1, so that root of it is spread evenly
//! over the new spans (de Boor's NEWNOT, A Practical Guide to Splines, chapter XII).

use std::collections::BinaryHeap;
use std::iter::repeat_n;

use super::projection::Space;
use super::sections::{Joint, Sections, Trial};
use crate::fit::Effort;

/// The part of the predicted move that knots make. Whole moves overshoot, since a span's error
/// also depends on its neighbours.
const DAMPING: f64 = 0.75;
/// A span with less than this part of the largest error counts as having that much, so that it
/// grows by steps.
const LEAST_ERROR: f64 = 1e-3;
/// Rounds of levelling for one count of spans. Each count starts from the one before.
const ROUNDS: usize = 6;
/// Levelling stops at a round that leaves more than this part of the error.
const STALLED: f64 = 0.98;
/// The least growth from one count of spans to the next, which keeps the work near linear.
const LEAST_GROWTH: f64 = 1.04;

/// Trials with rising counts of spans, between joints that stay.
struct Refinement {
    joints: Vec<Joint>,
    last: Option<Trial>,
}

/// Every space that was tried for one parameter.
pub struct Candidates<'a> {
    pub sections: Sections<'a>,
    pub trials: Vec<Trial>,
    pub exact: Option<Trial>,
    refinements: Vec<Refinement>,
}

impl<'a> Candidates<'a> {
    pub fn new(sections: Sections<'a>) -> Self {
        let exact = sections.exact();
        // A double knot where the curvature jumps may save spans, or may cost more than it saves.
        let all = sections.joints.clone();
        let creases: Vec<Joint> = all.iter().copied().filter(|joint| joint.jump < 2).collect();
        let choices = [(all.len() > creases.len()).then_some(all), Some(creases)];
        let mut this = Self {
            sections,
            trials: Vec::from_iter(exact.clone()),
            exact,
            refinements: Vec::new(),
        };
        // A narrow or nearly flat face may need less than one span of the whole degree.
        let Sections { joints, pins, breaks, task, .. } = &this.sections;
        if joints.iter().all(|joint| joint.jump == 2) && pins.ends == [0; 2] {
            let ends = [breaks[0], breaks[breaks.len() - 1]];
            let span = |degree| Space { degree, knots: ends.map(|t| vec![t; degree + 1]).concat() };
            this.trials.extend((1..task.degree).filter_map(|own| this.sections.trial(span(own))));
        }
        for joints in choices.into_iter().flatten() {
            let (spans, last) = (joints.len() + 1, None);
            let mut refinement = Refinement { joints, last };
            let ends = refinement.ends(&this.sections);
            let space = refinement.spread(&this.sections, &ends, &vec![1.0; spans], spans);
            refinement.last = refinement.level(&this.sections, space);
            this.trials.extend(refinement.last.clone());
            this.refinements.push(refinement);
        }
        this
    }

    pub fn forget_exact(&mut self) {
        if self.exact.take().is_some() {
            self.trials.remove(0);
        }
    }

    /// Tries the counts of spans whose errors lie from about `coarsest` down to `finest`, with at
    /// most `limit` control points.
    pub fn extend(&mut self, coarsest: f64, finest: f64, limit: usize) {
        let limit = self.exact.as_ref().map_or(limit, |exact| exact.space.dimension().min(limit));
        for refinement in &mut self.refinements {
            while let Some(last) = &refinement.last
                && last.error > finest
                && last.space.dimension() < limit
            {
                let spans = last.errors.len();
                let growth = root(last.error / coarsest, &last.space).clamp(LEAST_GROWTH, 2.0);
                let spans = (spans + 1).max((spans as f64 * growth) as usize);
                let space = refinement.respread(&self.sections, last, spans);
                refinement.last = refinement.level(&self.sections, space);
                self.trials.extend(refinement.last.clone());
            }
        }
    }
}

fn root(ratio: f64, space: &Space) -> f64 {
    ratio.powf(((space.degree + 1) as f64).recip())
}

impl Refinement {
    /// The joints, with both ends of the domain.
    fn ends(&self, sections: &Sections) -> Vec<f64> {
        let (first, last) = (sections.breaks[0], sections.breaks[sections.breaks.len() - 1]);
        [first].into_iter().chain(self.joints.iter().map(|joint| joint.t)).chain([last]).collect()
    }

    /// The best of some rounds of levelling. `None` once the knots are too close for `f64`.
    fn level(&self, sections: &Sections, space: Space) -> Option<Trial> {
        let mut best = sections.trial(space)?;
        let rounds = if sections.task.effort == Effort::Fast { 1 } else { ROUNDS };
        for _ in 0..rounds {
            if best.errors.len() == 1 || best.error <= sections.task.noise {
                break;
            }
            let next = sections.trial(self.respread(sections, &best, best.errors.len()));
            let Some(next) = next.filter(|next| next.error < best.error) else { break };
            let has_stalled = next.error > STALLED * best.error;
            best = next;
            if has_stalled {
                break;
            }
        }
        Some(best)
    }

    fn respread(&self, sections: &Sections, trial: &Trial, spans: usize) -> Space {
        let mass = |error: &f64| root((error / trial.error).max(LEAST_ERROR), &trial.space);
        let masses: Vec<f64> = trial.errors.iter().map(|error| mass(error).powf(DAMPING)).collect();
        self.spread(sections, &trial.space.breaks(), &masses, spans)
    }

    /// About `spans` spans of equal mass, where the old spans between `breaks` have `masses`.
    fn spread(&self, sections: &Sections, breaks: &[f64], masses: &[f64], spans: usize) -> Space {
        let (degree, ends) = (sections.task.degree, self.ends(sections));
        let mut sums = vec![0.0];
        masses.iter().for_each(|mass| sums.push(sums[sums.len() - 1] + mass));
        let at_ends: Vec<f64> =
            ends.iter().map(|&end| sums[breaks.partition_point(|&t| t < end)]).collect();
        let pieces: Vec<f64> = at_ends.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let pins = |end: usize| match end {
            0 => sections.pins.ends[0],
            _ if end == pieces.len() => sections.pins.ends[1],
            _ => sections.pins.creases,
        };
        // Each piece needs control points for the derivatives that are pinned at both its ends.
        let least = |i| (pins(i).min(degree - 1) + pins(i + 1).min(degree - 1) + 2).max(degree + 1);
        let counts = apportion(&pieces, (0..pieces.len()).map(|i| least(i) - degree), spans);

        let mut knots = vec![ends[0]; degree + 1];
        for (i, count) in counts.into_iter().enumerate() {
            for k in 1..count {
                let sum = at_ends[i] + pieces[i] * k as f64 / count as f64;
                let old = (sums.partition_point(|&below| below <= sum) - 1).min(masses.len() - 1);
                let t =
                    breaks[old] + (breaks[old + 1] - breaks[old]) * (sum - sums[old]) / masses[old];
                knots.extend((knots[knots.len() - 1] < t && t < ends[i + 1]).then_some(t));
            }
            let jump = self.joints.get(i).map_or(0, |joint| joint.jump);
            knots.extend(repeat_n(ends[i + 1], degree + 1 - jump));
        }
        Space { degree, knots }
    }
}

/// Shares out `total` spans, each to the piece whose spans are heaviest (Adams's method).
fn apportion(masses: &[f64], least: impl Iterator<Item = usize>, total: usize) -> Vec<usize> {
    let mut counts: Vec<usize> = least.collect();
    // Positive numbers are in the order of their bits.
    let entry = |i: usize, count: usize| ((masses[i] / count as f64).to_bits(), i);
    let mut heap: BinaryHeap<_> = counts.iter().enumerate().map(|(i, &n)| entry(i, n)).collect();
    for _ in counts.iter().sum()..total {
        if let Some((_, i)) = heap.pop() {
            counts[i] += 1;
            heap.push(entry(i, counts[i]));
        }
    }
    counts
}
