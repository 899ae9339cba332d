//! The fewest lines along a run, each as long as it can be.
//!
//! For the fewest points a vertex stands outside the bend, so that the lines cross the curve and
//! use the tolerance on both sides: that takes about 0.72 of the chords. For the least time the
//! vertices are on the curve.

use super::rounding::Grid;
use super::run::Run;
use super::{Effort, Spec, feasible};
use crate::error::Result;
use crate::geometry::{BSpline, Bezier, Point};
use crate::measure::nearest::locate;
use crate::measure::prove;

/// The part of the tolerance that the search aims for, from samples; the proof has the last word.
const AIM: f64 = 0.985;
/// Samples to a line, at the least. A cubic's bulge peaks within 1% of one of them.
const SAMPLES: usize = 12;
/// A line that reaches this part of the aim is within 1% of the longest.
const NEARLY_LONGEST: f64 = 0.98;

/// A polyline, as a spline of degree 1 over the run's parameter, and its proven distance.
pub fn fit(run: &Run, spec: &Spec) -> Result<(BSpline, f64)> {
    feasible::check_count(predicted_chords(run, spec.tolerance) * 0.7)?;
    let mut walk = Walk::along(run, spec, AIM * spec.tolerance)?;
    // Share the last line's unused length among all, so that a circle gives a regular polygon.
    let lines = (walk.places.len() - 1) as f64;
    if spec.effort == Effort::Compact && (2.0..=256.0).contains(&lines) {
        let needed = (lines - 0.9 + walk.last_share.sqrt()) / lines + 0.01;
        if needed < 1.0 {
            let even = Walk::along(run, spec, AIM * spec.tolerance * needed * needed)?;
            walk = if even.places.len() <= walk.places.len() { even } else { walk };
        }
    }
    let (from, to) = run.domain();
    let mut knots = vec![from];
    knots.extend(walk.places.iter().map(|&place| run.parameter_at(place)));
    knots.push(to);
    let last = knots.len() - 2;
    for i in 2..last {
        knots[i] = Grid::finer_than((knots[i] - knots[i - 1]).min(knots[i + 1] - knots[i]) / 16.0)
            .round(knots[i]);
    }
    if !knots[1..=last].is_sorted_by(|a, b| a < b) {
        return Err(feasible::not_proven(run));
    }
    Ok((BSpline::from_parts(1, walk.vertices, knots, None), walk.distance))
}

/// About how many chords the run needs: a sag falls with the square of their number.
pub fn predicted_chords(run: &Run, tolerance: f64) -> f64 {
    let half = |piece: &Bezier, from: f64| {
        let [a, b, c] = [0.0, 0.25, 0.5].map(|t| piece.point_at(from + t));
        (b.distance_to_line(a, c) / tolerance).sqrt()
    };
    run.pieces.iter().map(|piece| half(piece, 0.0) + half(piece, 0.5)).sum()
}

struct Walk {
    vertices: Vec<Point>,
    places: Vec<f64>,
    distance: f64,
    /// The part of the aim that the last line uses.
    last_share: f64,
}

/// A line from the last vertex, as samples see it.
#[derive(Clone, Copy)]
struct Trial {
    place: f64,
    vertex: Point,
    /// The largest distance, as a part of the aim.
    share: f64,
}

impl Walk {
    fn along(run: &Run, spec: &Spec, aim: f64) -> Result<Self> {
        let mut walk =
            Self { vertices: vec![run.start()], places: vec![0.0], distance: 0.0, last_share: 0.0 };
        let mut stepper =
            Stepper { run, spec, aim, from: 0.0, start: run.start(), samples: Vec::new() };
        let (last, mut step) = (run.pieces.len() as f64, 0.5);
        while stepper.from < last {
            let mut trial = stepper.longest(step);
            let mut bound = stepper.prove(&trial);
            while bound > spec.tolerance {
                let shrink = if bound < 1.05 * spec.tolerance { 0.95 } else { 0.6 };
                let shorter = stepper.trial(stepper.from + (trial.place - stepper.from) * shrink);
                if shorter.place <= stepper.from || shorter.place >= trial.place {
                    return Err(feasible::not_proven(run));
                }
                (trial, bound) = (shorter, stepper.prove(&shorter));
            }
            step = trial.place - stepper.from;
            (stepper.from, stepper.start) = (trial.place, trial.vertex);
            (walk.distance, walk.last_share) = (walk.distance.max(bound), trial.share);
            walk.vertices.push(trial.vertex);
            walk.places.push(trial.place);
            feasible::check_count(walk.places.len() as f64)?;
        }
        Ok(walk)
    }
}

struct Stepper<'a> {
    run: &'a Run<'a>,
    spec: &'a Spec,
    aim: f64,
    /// The place and position of the last vertex.
    from: f64,
    start: Point,
    samples: Vec<Point>,
}

impl Stepper<'_> {
    /// About the longest line within the aim, searched from a step of the given length.
    fn longest(&mut self, mut step: f64) -> Trial {
        let room = self.run.pieces.len() as f64 - self.from;
        let (mut fits, mut too_long) = (None::<Trial>, f64::INFINITY);
        for _ in 0..64 {
            step = step.min(room);
            let trial = self.trial(if step == room {
                self.run.pieces.len() as f64
            } else {
                self.from + step
            });
            if trial.share > 1.0 {
                too_long = step;
            } else if step == room || trial.share >= NEARLY_LONGEST {
                return trial;
            } else {
                fits = Some(trial);
            }
            let reached = fits.map_or(0.0, |fits| fits.place - self.from);
            if reached > 0.99 * too_long {
                break;
            }
            // The sag grows with the square of the step. Standing off the curve takes one aim of it.
            let offset = if self.spec.effort == Effort::Compact { 1.0 } else { 0.0 };
            let guess = step * ((0.995 + offset) / (trial.share + offset)).sqrt().min(4.0);
            let guess = if trial.share < 0.01 { 2.0 * step } else { guess };
            step = if guess > reached && guess < too_long {
                guess
            } else {
                (reached + too_long.min(2.0 * step)) / 2.0
            };
        }
        fits.unwrap_or_else(|| self.trial(self.from + step.min(room)))
    }

    fn point_at(&self, place: f64) -> Point {
        let (index, t) = locate(self.run.pieces, place);
        self.run.pieces[index].point_at(t)
    }

    fn trial(&mut self, place: f64) -> Trial {
        let length = place - self.from;
        let degree = self.run.pieces[locate(self.run.pieces, self.from).0].degree();
        let count = SAMPLES.max((length * degree as f64) as usize);
        let mut samples = std::mem::take(&mut self.samples);
        samples.clear();
        samples.extend(
            (1..count).map(|i| self.point_at(self.from + length * i as f64 / count as f64)),
        );
        let vertex = if place == self.run.pieces.len() as f64 {
            self.run.end()
        } else {
            self.vertex(place, &samples)
        };
        let largest = samples
            .iter()
            .map(|&point| point.distance_to_line(self.start, vertex))
            .fold(0.0, f64::max);
        self.samples = samples;
        Trial { place, vertex, share: largest / self.aim }
    }

    /// The rounded vertex for a place, on the outside of the bend that leads to it.
    fn vertex(&self, place: f64, samples: &[Point]) -> Point {
        let on_curve = self.point_at(place);
        let step = self.aim / 50.0;
        let (earlier, middle) = (samples[samples.len() / 2], samples[samples.len() * 3 / 4]);
        let across = |vector: Point, along: Point| {
            along.unit().map_or(vector, |along| vector - along * vector.dot(along))
        };
        let bulge = across(middle - earlier, on_curve - earlier);
        // The last half of a line's stretch has a quarter of its sag of two aims.
        let reach = (8.0 * bulge.length()).min(self.aim - step);
        let outward = across(bulge, on_curve - samples[samples.len() - 1])
            .unit()
            .filter(|_| self.spec.effort == Effort::Compact);
        let vertex = on_curve + outward.unwrap_or_default() * reach;
        self.run.clamp(Grid::finer_than(step).round_for(self.spec.form, vertex, self.run.start()))
    }

    fn prove(&self, trial: &Trial) -> f64 {
        let pieces = self.run.pieces;
        let (first, last) = (locate(pieces, self.from).0, (trial.place.ceil() as usize).max(1) - 1);
        let part = |i: usize| {
            pieces[i].part((self.from - i as f64).max(0.0), (trial.place - i as f64).min(1.0))
        };
        let source: Vec<Bezier> = (first..=last.max(first)).map(part).collect();
        prove(&source, &[Bezier::polynomial([self.start, trial.vertex])], &[], self.spec.tolerance)
            .bound
    }
}
