//! Where the spans of a fit begin and end, by equidistribution (de Boor, 1973): a span's *mass* is
//! the number of spans that its error asks for, and each new span gets an equal share of the total.

use super::samples::{Sample, length_and_turn};
use crate::fit::rounding::Grid;

/// Breaks that cut the total of `masses` into `spans` equal parts. Mass `i` is spread evenly over
/// `cuts[i]..cuts[i + 1]`.
pub fn level(cuts: &[f64], masses: &[f64], spans: usize) -> Vec<f64> {
    let share = masses.iter().sum::<f64>() / spans as f64;
    let last = cuts[masses.len()];
    let mut breaks = Vec::with_capacity(spans + 1);
    breaks.push(cuts[0]);
    let mut passed = 0.0;
    for (mass, cut) in masses.iter().zip(cuts.windows(2)) {
        while breaks.len() < spans && passed + mass > share * breaks.len() as f64 {
            let part = (share * breaks.len() as f64 - passed) / mass;
            breaks.push((cut[0] + (cut[1] - cut[0]) * part.max(0.0)).min(cut[1]));
        }
        passed += mass;
    }
    breaks.push(last);
    breaks
}

/// Rounds the inner breaks to few decimals.
pub fn shorten(breaks: &mut [f64]) {
    for i in 1..breaks.len() - 1 {
        let room = (breaks[i] - breaks[i - 1]).min(breaks[i + 1] - breaks[i]);
        breaks[i] = Grid::finer_than(room / 128.0).round(breaks[i]);
    }
}

/// Gives masses a floor: a span's error can vanish by luck, which does not last when it grows.
pub fn lift_lightest(masses: &mut [f64]) {
    let least = 0.4 * masses.iter().sum::<f64>() / masses.len() as f64;
    masses.iter_mut().for_each(|mass| *mass = mass.max(least));
}

/// Adds breaks only where spans are `failing`, leaving the others' alone. A row of failing spans
/// and its two neighbours get one more span for every eight, or with `halve` each failing
/// span becomes two.
pub fn relieve(breaks: &[f64], failing: &[bool], halve: bool) -> Vec<f64> {
    let near = |i: usize| {
        failing[i]
            || (!halve && failing[i.saturating_sub(1)..failing.len().min(i + 2)].contains(&true))
    };
    let marked: Vec<bool> = (0..failing.len()).map(near).collect();
    let (mut relieved, mut first) = (vec![breaks[0]], 0);
    for row in marked.chunk_by(|a, b| a == b) {
        let (cuts, own) = (&breaks[first..=first + row.len()], &failing[first..first + row.len()]);
        if row[0] {
            let masses: Vec<f64> = own.iter().map(|&fails| if fails { 1.5 } else { 1.0 }).collect();
            let added = if halve { row.len() } else { row.len().div_ceil(8) };
            relieved.extend(&level(cuts, &masses, row.len() + added)[1..]);
        } else {
            relieved.extend(&cuts[1..]);
        }
        first += row.len();
    }
    relieved
}

/// Masses that change gently, as spans of one parameter length need: their speed cannot jump.
pub fn smoothed(masses: &[f64]) -> Vec<f64> {
    let neighbours = |i: usize| masses[i.saturating_sub(1)] + masses[(i + 1).min(masses.len() - 1)];
    (0..masses.len()).map(|i| masses[i] / 2.0 + neighbours(i) / 4.0).collect()
}

/// How many spans each step between samples would need if it were part of a circle.
pub fn survey_masses(
    samples: &[Sample],
    degree: usize,
    multiplicity: usize,
    tolerance: f64,
) -> Vec<f64> {
    // A span of length s that turns by θ is about s·θ^degree / ease away: exact for lines, measured above.
    let ease = match degree {
        1 => 16.0,
        2 => 300.0,
        _ => 600.0 * 6f64.powi(degree as i32 - 3) * multiplicity.pow(2) as f64,
    };
    let root = |value: f64| {
        if degree == 3 { value.sqrt().sqrt() } else { value.powf((degree as f64 + 1.0).recip()) }
    };
    let mass = |pair: &[Sample]| {
        let (length, turn) = length_and_turn(pair);
        turn * root(length / (turn.max(1e-9) * ease * tolerance))
    };
    let mut masses: Vec<f64> = samples.windows(2).map(mass).collect();
    // Curves also need spans where they do not turn, as at an inflection.
    let total = masses.iter().sum::<f64>().max(1e-9);
    let even = 0.3 * total / (samples[samples.len() - 1].t - samples[0].t);
    for (mass, pair) in masses.iter_mut().zip(samples.windows(2)) {
        *mass = 0.7 * *mass + even * (pair[1].t - pair[0].t);
    }
    masses
}
