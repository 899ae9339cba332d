//! Points of the source, each tied to a parameter of the fit.

use super::frame::Frame;
use crate::fit::run::Run;
use crate::geometry::Point;
use crate::measure::nearest::locate;

#[derive(Clone, Copy, Debug)]
pub struct Sample {
    /// In the fit's frame.
    pub point: Point,
    /// The unit direction along which the fit may slide past the point; zero if there is none.
    pub tangent: Point,
    /// On the source: a piece's index plus its parameter.
    pub place: f64,
    /// On the fit.
    pub t: f64,
    pub weight: f64,
    /// Distance times curvature, at most 1: how much sliding changes the distance, to second order.
    /// It is the tangential term of squared distance minimisation (Wang, Pottmann and Liu, 2006).
    pub curvature_weight: f64,
    /// Levenberg-Marquardt damping along the tangent, which rises while the sample slides too far.
    pub damping: f64,
    /// The distance to the fit, when last measured.
    pub error: f64,
}

impl Sample {
    /// The weight of its error along the tangent, in a span that has the given damping.
    #[inline]
    pub fn along(&self, damping: f64) -> f64 {
        (damping + 0.5 * self.curvature_weight + self.damping).min(1.0)
    }
}

#[inline]
fn sample(run: &Run, frame: &Frame, place: f64, t: f64, weight: f64) -> Sample {
    let (index, u) = locate(run.pieces, place);
    let [point, velocity, acceleration] = run.pieces[index].jet(u);
    let speed = velocity.dot(velocity);
    let (tangent, curvature_weight) = if speed > 0.0 {
        let tangent = velocity * speed.sqrt().recip();
        (
            frame.vector(tangent),
            (frame.tolerance * acceleration.cross(tangent).length() / speed).min(1.0),
        )
    } else {
        (Point::ZERO, 1.0)
    };
    Sample {
        point: frame.point(point),
        tangent,
        place,
        t,
        weight,
        curvature_weight,
        damping: 0.0,
        error: 0.0,
    }
}

/// A first look at the run, as close as `density` asks, with the run's own parameter. It includes both ends.
pub fn survey(run: &Run, frame: &Frame, density: usize, samples: &mut Vec<Sample>) {
    samples.clear();
    samples.reserve(32 + 6 * run.pieces.len());
    for (index, piece) in run.pieces.iter().enumerate() {
        let count = (((piece.degree() + 1) * density).div_ceil(8))
            .max((2 * density).min(12) / run.pieces.len())
            .max(2);
        let places = (0..count).map(|i| index as f64 + i as f64 / count as f64);
        samples.extend(places.map(|place| sample(run, frame, place, run.parameter_at(place), 1.0)));
    }
    samples.push(sample(run, frame, run.pieces.len() as f64, run.domain().1, 1.0));
}

/// Gives the samples a parameter of the fit's own, over the same range: about the affine arc
/// length, ∫κ^⅓ ds, in which a parabola is a quadratic. The curvature has a floor, for inflections.
///
/// With `keep_if_coarse`, the source's parameter stays where the samples are too far apart to
/// give a smooth one.
pub fn pace_by_shape(samples: &mut [Sample], keep_if_coarse: bool) {
    /// At 20° a step, a chord is 0.5 % short of its arc.
    const COARSE_TURN: f64 = 0.35;
    let steps: Vec<(f64, f64)> = samples.windows(2).map(length_and_turn).collect();
    if keep_if_coarse && steps.iter().any(|step| step.1 > COARSE_TURN) {
        return;
    }
    let (length, turned) =
        steps.iter().fold((0.0, 0.0), |sum, step| (sum.0 + step.0, sum.1 + step.1));
    let floor = 0.5 * turned.max(0.01) / length;
    let mut total = 0.0;
    let (from, to) = (samples[0].t, samples[samples.len() - 1].t);
    for (sample, (length, turn)) in samples[1..].iter_mut().zip(steps) {
        total +=
            if length > 0.0 { (length * length * (floor * length + turn)).cbrt() } else { 0.0 }
                + f64::MIN_POSITIVE;
        sample.t = total;
    }
    for sample in &mut samples[1..] {
        sample.t =
            if sample.t == total { to } else { (from + (to - from) * (sample.t / total)).min(to) };
    }
}

/// The chord between two samples, and about the angle through which the source turns there.
#[inline]
pub fn length_and_turn(pair: &[Sample]) -> (f64, f64) {
    let chord = pair[1].point - pair[0].point;
    let length = chord.length();
    let direction = chord * length.recip();
    let aside = |sample: &Sample| {
        if length > 0.0 && sample.tangent != Point::ZERO {
            sample.tangent.distance(direction)
        } else {
            0.0
        }
    };
    (length, aside(&pair[0]) + aside(&pair[1]))
}

/// Gives each sample the weight of its share of a span. False if some span has too few
/// samples for `density`.
pub fn weigh_evenly(samples: &mut [Sample], breaks: &[f64], density: usize) -> bool {
    let (mut rest, mut suits) = (samples, true);
    for (i, span) in breaks.windows(2).enumerate() {
        let count =
            rest.iter().take_while(|sample| i + 2 == breaks.len() || sample.t < span[1]).count();
        let own;
        (own, rest) = rest.split_at_mut(count);
        own.iter_mut().for_each(|sample| sample.weight = (count as f64).recip());
        suits &= 10 * count >= 7 * density;
    }
    suits
}

/// Moves the samples from one set of breaks to another as long, each keeping its part of its span.
pub fn stretch(samples: &mut [Sample], from: &[f64], to: &[f64]) {
    let mut span = 0;
    for sample in samples {
        span += from[span + 1..from.len() - 1].iter().take_while(|&&next| next <= sample.t).count();
        let share = (sample.t - from[span]) / (from[span + 1] - from[span]);
        sample.t = (to[span] + (to[span + 1] - to[span]) * share).min(to[span + 1]);
    }
}

/// Reads one field of the samples as a piecewise linear function of another, at rising arguments.
pub struct Lookup<'a> {
    samples: &'a [Sample],
    next: usize,
}

impl<'a> Lookup<'a> {
    pub fn new(samples: &'a [Sample]) -> Self {
        Self { samples, next: 1 }
    }

    pub fn place_at(&mut self, t: f64) -> f64 {
        self.at(t, |sample| (sample.t, sample.place))
    }

    pub fn t_at(&mut self, place: f64) -> f64 {
        self.at(place, |sample| (sample.place, sample.t))
    }

    #[inline]
    fn at(&mut self, x: f64, pair: impl Fn(&Sample) -> (f64, f64)) -> f64 {
        while self.next + 1 < self.samples.len() && pair(&self.samples[self.next]).0 < x {
            self.next += 1;
        }
        let ((x0, y0), (x1, y1)) =
            (pair(&self.samples[self.next - 1]), pair(&self.samples[self.next]));
        if x < x1 && x1 > x0 {
            (y0 + (y1 - y0) * ((x - x0) / (x1 - x0))).max(y0).min(y1)
        } else {
            y1
        }
    }
}

/// Fresh samples for new spans: about `density` to a span, with one at each break and at each join
/// of the source, and enough in each piece for its degree. `old` ties places to parameters.
pub fn resample(
    run: &Run,
    frame: &Frame,
    old: &[Sample],
    breaks: &[f64],
    density: usize,
    samples: &mut Vec<Sample>,
) {
    samples.clear();
    samples.reserve((density + 1) * breaks.len() + 2 * run.pieces.len());
    let [mut places, mut joins, mut parameters] = [old; 3].map(Lookup::new);
    let (mut place, last) = (0.0, run.pieces.len() as f64);
    for (i, span) in breaks.windows(2).enumerate() {
        let end = if i + 2 == breaks.len() { last } else { places.place_at(span[1]).max(place) };
        let mut t = span[0];
        loop {
            let (index, _) = locate(run.pieces, place);
            let stop = end.min(index as f64 + 1.0);
            let stop_t = if stop == end { span[1] } else { joins.t_at(stop).max(t).min(span[1]) };
            let share = (stop_t - t) / (span[1] - span[0]);
            let needed = (share * density as f64)
                .max((stop - place) * (run.pieces[index].degree() as f64 + 1.0) / 2.0);
            let count = ((needed + 0.7) as usize).max(1);
            for k in 0..count {
                let at = place + (stop - place) * (k as f64 / count as f64);
                let at_t = if k == 0 { t } else { parameters.t_at(at).max(t).min(stop_t) };
                samples.push(sample(
                    run,
                    frame,
                    at,
                    at_t,
                    (share / count as f64).max(0.01 / density as f64),
                ));
            }
            (place, t) = (stop, stop_t);
            if stop == end {
                break;
            }
        }
    }
    samples.push(sample(run, frame, last, breaks[breaks.len() - 1], 1.0 / density as f64));
}
