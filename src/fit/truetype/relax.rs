//! The best spline of a given number of spans, before it is put on the grid.
//!
//! Samples of the splines are projected onto the cubics, at one parameter for all masters. Each
//! spline then takes a Gauss-Newton step on its distances along the normals, so that its points
//! are free to slide along the curve. Lawson's reweighting turns least squares into least maximum.

use super::rules::Rules;
use crate::geometry::Xy;
use crate::measure::cubic::{Cubic, point_and_velocity};
use crate::measure::monotone::within;
use crate::solve::band::Triangular;
use crate::solve::lawson;

/// Samples in a span. An error has up to three peaks there, and six catch each within a tenth.
pub const SAMPLES: usize = 6;

/// How long and how the splines are improved. Errors are shares of the tolerance.
#[derive(Clone, Copy)]
struct Schedule {
    rounds: usize,
    /// The weight of a distance along the curve, against one across it. It damps the step, as in
    /// Levenberg's method, and ties masters to their shared parameters.
    tangential: f64,
    /// Below this error there is room for the grid, and more rounds gain nothing.
    ample: f64,
    /// The rounds stop short of the optimum, so the grid may still reach it from this error.
    promising: f64,
    /// How far above `promising` the first round's mean error may be, as a share of it.
    patience: f64,
}

/// Measured on the fonts of benches/fonts.py and Linux Libertine: twice the rounds with four times
/// the patience save 0.2% of the points.
const ALONE: Schedule =
    Schedule { rounds: 3, tangential: 0.002, ample: 0.8, promising: 1.1, patience: 0.7 };
/// Masters pull the shared parameters their own ways, so they settle slowly. These are empirical.
const TOGETHER: Schedule =
    Schedule { rounds: 40, tangential: 0.1, ample: 0.5, promising: 1.3, patience: 20.0 };

/// A point of a spline, against its partner on the cubic.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sample {
    /// From the partner to the point.
    pub gap: Xy,
    /// The cubic's unit tangent at the partner.
    pub tangent: Xy,
    weight: f64,
}

/// The splines of all masters with their samples. Lists hold one master after the other.
#[derive(Default)]
pub struct Relaxation {
    pub spans: usize,
    /// Start, off-curve points and end.
    pub splines: Vec<Xy>,
    pub samples: Vec<Sample>,
    /// The cubics' parameter at each sample.
    places: Vec<f64>,
    /// The weights of the two end tangents.
    tangent_weights: Vec<[f64; 2]>,
    best: (Vec<Xy>, Vec<f64>),
    system: Triangular,
    step: Vec<f64>,
}

/// The shares of three successive points of a spline in sample `i` of span `k`.
#[inline]
pub fn basis(k: usize, spans: usize, i: usize) -> [f64; 3] {
    let t = (i + 1) as f64 * (1.0 / SAMPLES as f64);
    let before = (1.0 - t) * (1.0 - t) * if k == 0 { 1.0 } else { 0.5 };
    let after = t * t * if k + 1 == spans { 1.0 } else { 0.5 };
    [before, 1.0 - before - after, after]
}

impl Relaxation {
    /// The cubics' parameter at the end of span `k`.
    pub fn join(&self, k: usize) -> f64 {
        self.places[(k + 1) * SAMPLES - 1]
    }

    /// Improves `splines`, and says whether they came near enough for the grid to be worth trying.
    pub fn run(&mut self, cubics: &[Cubic], rules: &[Rules], tolerance: f64) -> bool {
        let count = self.spans * SAMPLES;
        self.places.clear();
        self.places.extend((1..=count).map(|i| i as f64 / count as f64));
        self.samples.clear();
        self.samples.resize(count * cubics.len(), Sample { weight: 1.0, ..Sample::default() });
        self.tangent_weights.clear();
        self.tangent_weights.resize(cubics.len(), [1.0; 2]);
        let schedule = if cubics.len() == 1 { ALONE } else { TOGETHER };
        if cubics.len() > 1 {
            self.project(cubics);
        }
        let mut problem = Rounds { fit: self, cubics, rules, tolerance, schedule, mean: 0.0 };
        lawson::minimax(&mut problem, schedule.rounds, schedule.ample) <= schedule.promising
    }

    /// Moves each sample's parameter one Gauss-Newton step toward its nearest place, and measures.
    pub fn project(&mut self, cubics: &[Cubic]) {
        // For a lone master the compiler drops the loops over masters.
        match cubics {
            [only] => self.project_on(std::array::from_ref(only)),
            several => self.project_on(several),
        }
    }

    #[inline(always)]
    fn project_on(&mut self, cubics: &[Cubic]) {
        let (spans, count) = (self.spans, self.places.len());
        // Near a cusp the speed vanishes, and a whole step would leave the neighbourhood.
        let (reach, mut low) = (0.25 / spans as f64, 0.0);
        for (k, places) in self.places.chunks_exact_mut(SAMPLES).enumerate() {
            for (i, place) in places.iter_mut().enumerate() {
                let (j, [a, b, c]) = (k * SAMPLES + i, basis(k, spans, i));
                let (mut slope, mut speed) = (0.0, f64::MIN_POSITIVE);
                for (master, cubic) in cubics.iter().enumerate() {
                    let control = &self.splines[master * (spans + 2) + k..][..3];
                    let (point, velocity) = point_and_velocity(cubic, *place);
                    let sample = &mut self.samples[master * count + j];
                    sample.gap = control[0] * a + control[1] * b + control[2] * c - point;
                    sample.tangent = velocity;
                    slope += sample.gap.dot(velocity);
                    speed += velocity.square();
                }
                let step =
                    within(*place + within(slope / speed, (-reach, reach)), (low, 1.0)) - *place;
                *place += step;
                low = within(*place - reach, (0.0, 1.0));
                for master in 0..cubics.len() {
                    let sample = &mut self.samples[master * count + j];
                    sample.gap = sample.gap - sample.tangent * step;
                    sample.tangent = sample.tangent.unit();
                }
            }
        }
    }

    /// The largest error and the largest of the masters' weighted means, both as shares of what
    /// is allowed. With `shift`, weight moves toward the larger errors.
    fn reweight(&mut self, rules: &[Rules], tolerance: f64, shift: bool) -> (f64, f64) {
        let (mut worst, mut mean) = (0.0_f64, 0.0_f64);
        let (count, scale) = (self.places.len(), tolerance.recip());
        for (master, rules) in rules.iter().enumerate() {
            let spline = &self.splines[master * (self.spans + 2)..][..self.spans + 2];
            let (mut total, mut sum, mut next_total) = (0.0, 0.0, 0.0);
            let mut tally = |weight: &mut f64, error: f64| {
                worst = if error <= worst { worst } else { error };
                total += *weight;
                sum += *weight * error * error;
                *weight = if shift { lawson::reweighted(*weight, error) } else { *weight };
                next_total += *weight;
            };
            let samples = &mut self.samples[master * count..][..count];
            samples
                .iter_mut()
                .for_each(|sample| tally(&mut sample.weight, sample.gap.length() * scale));
            let weights = &mut self.tangent_weights[master];
            for ((cone, point), weight) in
                rules.cones.iter().zip([spline[1], spline[self.spans]]).zip(&mut *weights)
            {
                let slack = cone.slack(point);
                if slack > 0.0 {
                    tally(weight, cone.across(point).abs() / slack);
                }
            }
            mean = mean.max(sum / total);
            let level = count as f64 / next_total;
            samples.iter_mut().for_each(|sample| sample.weight *= level);
            *weights = weights.map(|weight| (weight * level).max(lawson::FLOOR));
        }
        (worst, mean.sqrt())
    }

    /// One step for one master, with the weight [`Schedule::tangential`].
    fn advance(&mut self, master: usize, rules: &Rules, tolerance: f64, tangential: f64) {
        let (spans, count) = (self.spans, self.places.len());
        let spline = &mut self.splines[master * (spans + 2)..][..spans + 2];
        let system = &mut self.system;
        system.reset(2 * spans, 6);
        for (k, samples) in
            self.samples[master * count..][..count].chunks_exact(SAMPLES).enumerate()
        {
            let (mut blocks, mut pulls) = ([[Metric::default(); 3]; 3], [Xy::ZERO; 3]);
            for (i, sample) in samples.iter().enumerate() {
                let metric = Metric::across(sample.tangent, tangential).scaled(sample.weight);
                let (shares, pull) = (basis(k, spans, i), metric.apply(sample.gap));
                for a in 0..3 {
                    pulls[a] = pulls[a] + pull * shares[a];
                    (a..3).for_each(|b| blocks[a][b].add(metric.scaled(shares[a] * shares[b])));
                }
            }
            // The ends of the spline are fixed, and have no unknowns.
            let free = usize::from(k == 0)..if k + 1 == spans { 2 } else { 3 };
            for a in free.clone() {
                add_pull(system, k + a - 1, pulls[a]);
                (a..free.end).for_each(|b| add_block(system, k + a - 1, b - a, blocks[a][b]));
            }
        }
        for ((cone, index), weight) in
            rules.cones.iter().zip([0, spans - 1]).zip(self.tangent_weights[master])
        {
            let point = spline[index + 1];
            // A tangent with no slack gets a large weight, but one that keeps the system solvable.
            let stiffness = weight * (tolerance / cone.slack(point).max(1e-3 * tolerance)).powi(2);
            let metric = Metric::across(cone.axis, 0.0).scaled(stiffness);
            add_pull(system, index, metric.apply(point - cone.apex));
            add_block(system, index, 0, metric);
        }
        if system.factor_normal_equations() {
            system.solve_into(&mut self.step);
            for (point, step) in spline[1..].iter_mut().zip(self.step.chunks_exact(2)) {
                *point = rules.confine(*point + Xy::new(step[0], step[1]));
            }
        }
    }
}

/// The splines of one segment, as a problem of least maximum error.
struct Rounds<'a> {
    fit: &'a mut Relaxation,
    cubics: &'a [Cubic],
    rules: &'a [Rules],
    tolerance: f64,
    schedule: Schedule,
    /// The weighted mean error of the last round.
    mean: f64,
}

impl lawson::Problem for Rounds<'_> {
    /// The first round only measures the closed form. Measuring also shifts the weights.
    #[inline]
    fn solve(&mut self, round: usize) -> f64 {
        for (master, rules) in self.rules.iter().enumerate().filter(|_| round > 0) {
            self.fit.advance(master, rules, self.tolerance, self.schedule.tangential);
        }
        self.fit.project(self.cubics);
        let worst;
        (worst, self.mean) = self.fit.reweight(self.rules, self.tolerance, round > 0);
        worst
    }

    /// The weighted mean of a settled fit is a lower bound on the least maximum. The margin is for
    /// a fit that has not settled, and shrinks as Newton's method works.
    fn reweight(&mut self, round: usize) -> bool {
        let Schedule { promising, patience, .. } = self.schedule;
        // The closed form, in round 0, counts as three quarters of a step.
        let is_hopeless =
            self.mean > promising * (1.0 + patience / (round as f64).max(0.75).powi(2));
        !is_hopeless
    }

    fn keep(&mut self) {
        self.fit.best.0.clone_from(&self.fit.splines);
        self.fit.best.1.clone_from(&self.fit.places);
    }

    fn restore(&mut self) {
        self.fit.splines.clone_from(&self.fit.best.0);
        self.fit.places.clone_from(&self.fit.best.1);
        self.fit.project(self.cubics);
    }
}

/// A symmetric 2 × 2 matrix, as its entries xx, xy and yy.
#[derive(Clone, Copy, Default)]
struct Metric([f64; 3]);

impl Metric {
    /// Weighs a vector's part across a unit `tangent` by 1, and its part along it by `tangential`.
    #[inline]
    fn across(tangent: Xy, tangential: f64) -> Self {
        let less = tangent * (1.0 - tangential);
        Self([1.0 - less.x * tangent.x, -less.x * tangent.y, 1.0 - less.y * tangent.y])
    }

    #[inline]
    fn scaled(self, factor: f64) -> Self {
        Self(self.0.map(|entry| entry * factor))
    }

    #[inline]
    fn add(&mut self, other: Self) {
        (0..3).for_each(|i| self.0[i] += other.0[i]);
    }

    #[inline]
    fn apply(self, vector: Xy) -> Xy {
        let [xx, xy, yy] = self.0;
        Xy::new(xx * vector.x + xy * vector.y, xy * vector.x + yy * vector.y)
    }
}

#[inline]
fn add_pull(system: &mut Triangular, point: usize, pull: Xy) {
    *system.normal_row(2 * point).1 -= pull.x;
    *system.normal_row(2 * point + 1).1 -= pull.y;
}

/// Adds the block that couples a point with the one `ahead` of it, above the diagonal.
#[inline]
fn add_block(system: &mut Triangular, point: usize, ahead: usize, Metric([xx, xy, yy]): Metric) {
    let row = system.normal_row(2 * point).0;
    row[2 * ahead] += xx;
    row[2 * ahead + 1] += xy;
    let row = system.normal_row(2 * point + 1).0;
    row[2 * ahead] += yy;
    if ahead > 0 {
        row[2 * ahead - 1] += xy;
    }
}
