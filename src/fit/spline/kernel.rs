//! The two inner loops of a fit: gathering the normal equations, and measuring the samples.
//!
//! Each is compiled once for each common order, so that its small loops unroll, and once for any.

use super::samples::Sample;
use crate::geometry::bernstein::{self, binomial};
use crate::geometry::{Point, span_to_bezier};
use crate::limits;
use crate::solve::blocks::{Blocks, metric};

/// The capacity that stands for an order known only at run time.
const ANY: usize = limits::DEGREE + 1;

/// How far, in spans, a sample may slide in one step while its tangent still tells its distance.
pub const TRUSTED_SLIDE: f64 = 0.35;
/// A Newton step below this part of a span is finished by the Taylor series.
const SMALL_STEP: f64 = 0.01;
/// Samples further apart than this part of a span may miss a peak of the error.
const WIDE_GAP: f64 = 0.25;

/// A clamped spline whose inner knots all stand equally often.
#[derive(Clone, Debug, Default)]
pub struct Curve {
    pub degree: usize,
    pub multiplicity: usize,
    pub breaks: Vec<f64>,
    pub knots: Vec<f64>,
    pub points: Vec<Point>,
}

impl Curve {
    pub fn spans(&self) -> usize {
        self.breaks.len() - 1
    }

    /// The samples of each span in turn.
    pub fn by_span<'a>(&'a self, mut samples: &'a [Sample]) -> impl Iterator<Item = &'a [Sample]> {
        (1..=self.spans()).map(move |next| {
            let inside = |sample: &&Sample| next == self.spans() || sample.t < self.breaks[next];
            let own;
            (own, samples) = samples.split_at(samples.iter().take_while(inside).count());
            own
        })
    }

    /// Makes the knots and the number of points follow the breaks.
    pub fn follow_breaks(&mut self) {
        self.knots.clear();
        for (i, &knot) in self.breaks.iter().enumerate() {
            let count = if i == 0 || i + 1 == self.breaks.len() {
                self.degree + 1
            } else {
                self.multiplicity
            };
            self.knots.extend(std::iter::repeat_n(knot, count));
        }
        self.points.resize(self.knots.len() - self.degree - 1, Point::ZERO);
    }
}

/// What holds a fit back from sliding.
#[derive(Clone, Copy)]
pub struct Damping {
    /// The least weight of error along the curve; 1 stops all sliding.
    pub least: f64,
    pub tolerance: f64,
}

impl Damping {
    /// The weight at which sliding by a third of the span costs as much as the error across it. Sliding
    /// further would fold the fit back on itself.
    pub fn for_span(self, samples: &[Sample]) -> f64 {
        let [first, .., last] = samples else { return 1.0 };
        let middle = samples[samples.len() / 2].point;
        let length = first.point.distance(middle) + middle.distance(last.point);
        let error = samples.iter().map(|sample| sample.error).fold(self.tolerance, f64::max);
        self.least + (3.0 * error / length).powi(2)
    }
}

/// Adds every sample to the normal equations.
pub fn gather(curve: &Curve, samples: &[Sample], damping: Damping, blocks: &mut Blocks) {
    blocks.reset(curve.points.len(), curve.degree + 1);
    match curve.degree {
        2 => gather_at::<3>(curve, samples, damping, blocks),
        3 => gather_at::<4>(curve, samples, damping, blocks),
        _ => gather_at::<ANY>(curve, samples, damping, blocks),
    }
}

fn gather_at<const N: usize>(
    curve: &Curve,
    samples: &[Sample],
    damping: Damping,
    blocks: &mut Blocks,
) {
    let order = if N == ANY { curve.degree + 1 } else { N };
    let degree = order - 1;
    let (mut basis, mut reciprocals) = ([0.0; N], [[0.0; N]; N]);
    for (span, own) in curve.by_span(samples).enumerate() {
        let first = span * curve.multiplicity;
        let knots = &curve.knots[first + 1..][..2 * degree];
        for level in 1..order {
            for i in 0..level {
                reciprocals[level][i] = (knots[degree + i] - knots[degree + i - level]).recip();
            }
        }
        let along = damping.for_span(own);
        for sample in own {
            // The Cox-de Boor recurrence.
            basis[0] = 1.0;
            for level in 1..order {
                let mut carried = 0.0;
                for i in 0..level {
                    let share = basis[i] * reciprocals[level][i];
                    basis[i] = carried + (knots[degree + i] - sample.t) * share;
                    carried = (sample.t - knots[degree + i - level]) * share;
                }
                basis[level] = carried;
            }
            blocks.add_sample(
                first,
                &basis[..order],
                sample.point,
                &metric(sample.tangent, sample.along(along), sample.weight),
            );
        }
    }
}

/// Sets each sample's error and each span's largest. If the samples may `slide`, each first moves
/// to the nearest parameter that keeps them in order. Returns the longest such move, in spans.
/// `scratch` is only a buffer.
pub fn measure(
    curve: &Curve,
    samples: &mut [Sample],
    slide: bool,
    errors: &mut Vec<f64>,
    scratch: &mut Vec<Point>,
) -> f64 {
    errors.clear();
    errors.resize(curve.spans(), 0.0);
    match curve.degree {
        2 => measure_at::<3>(curve, samples, slide, errors, scratch),
        3 => measure_at::<4>(curve, samples, slide, errors, scratch),
        _ => measure_at::<ANY>(curve, samples, slide, errors, scratch),
    }
}

fn measure_at<const N: usize>(
    curve: &Curve,
    samples: &mut [Sample],
    slide: bool,
    errors: &mut [f64],
    scratch: &mut Vec<Point>,
) -> f64 {
    let mut farthest = 0.0;
    let spans = Spans::<N>::of(curve, scratch);
    let (mut span, mut earliest) = (0, curve.breaks[0]);
    let (latest, last) = (curve.breaks[curve.spans()], samples.len() - 1);
    for (i, sample) in samples.iter_mut().enumerate() {
        let mut t = if sample.t < earliest { earliest } else { sample.t };
        let mut steps_left = if slide && i != 0 && i != last { 6 } else { 0 };
        let square = loop {
            span = spans.containing(t, span);
            let (from, length) = (curve.breaks[span], curve.breaks[span + 1] - curve.breaks[span]);
            let [point, velocity, acceleration] = spans.jet(span, (t - from) / length);
            let (offset, speed) = (point - sample.point, velocity.dot(velocity));
            if steps_left == 0 || speed == 0.0 {
                if i != 0 && i != last {
                    sample.curvature_weight = 1.0;
                }
                break offset.dot(offset);
            }
            let slope = speed + offset.dot(acceleration);
            let step =
                -offset.dot(velocity) / if slope > speed / 2.0 { slope } else { speed / 2.0 };
            let next = t + step * length;
            if step.abs() <= SMALL_STEP && next >= earliest && next <= latest {
                let offset = offset + (velocity + acceleration * (step / 2.0)) * step;
                let velocity = velocity + acceleration * step;
                let across = offset.cross(velocity);

                sample.curvature_weight = (slope / speed - 1.0).abs();
                t = next;
                break across.dot(across) / velocity.dot(velocity);
            }
            let next = (t + step.clamp(-0.5, 0.5) * length).max(earliest).min(latest);
            steps_left = if next == t { 0 } else { steps_left - 1 };
            t = next;
        };
        // A NaN must count as a failure.
        sample.error = if square >= 0.0 { square.sqrt() } else { f64::INFINITY };
        let (slid, length) = ((t - sample.t).abs(), curve.breaks[span + 1] - curve.breaks[span]);
        if slid > farthest * length {
            farthest = slid / length;
        }
        let is_fast = slid > TRUSTED_SLIDE / 2.0 * length;
        sample.damping =
            if is_fast { (100.0 * sample.damping).clamp(1e-4, 0.03) } else { 0.1 * sample.damping };
        (sample.t, earliest) = (t, t);
        if sample.error > errors[span] {
            errors[span] = sample.error;
        }
    }
    if slide {
        close_gaps(&spans, samples, errors);
    }
    farthest
}

/// Samples that slide can leave part of the fit unwatched, as where it overshoots a sharp turn.
/// Where the middle of such a gap strays from the source, the nearer sample is tied to it.
fn close_gaps<const N: usize>(spans: &Spans<N>, samples: &mut [Sample], errors: &mut [f64]) {
    let (mut span, last) = (0, samples.len() - 1);
    for i in 0..last {
        let [before, after] = [&samples[i], &samples[i + 1]];
        let t = (before.t + after.t) / 2.0;
        span = spans.containing(t, span);
        let (from, length) = (spans.breaks[span], spans.breaks[span + 1] - spans.breaks[span]);
        if after.t - before.t < WIDE_GAP * length {
            continue;
        }
        let point = spans.jet(span, (t - from) / length)[0];
        let sag = before.point.distance(after.point) * before.tangent.distance(after.tangent) / 4.0;
        let stray = point.distance_to_line(before.point, after.point) - sag;
        if stray > before.error.max(after.error) {
            let nearer =
                i + usize::from(point.distance(after.point) < point.distance(before.point));
            if nearer != 0 && nearer != last {
                samples[nearer] =
                    Sample { t, curvature_weight: 1.0, error: stray, ..samples[nearer] };
            }
            errors[span] = errors[span].max(stray);
        }
    }
}

/// The spans of a curve, ready to evaluate: in powers of their parameter at a fixed low order,
/// and otherwise in Bernstein form, which stays accurate.
struct Spans<'a, const N: usize> {
    breaks: &'a [f64],
    order: usize,
    coefficients: &'a [Point],
}

impl<'a, const N: usize> Spans<'a, N> {
    fn of(curve: &'a Curve, buffer: &'a mut Vec<Point>) -> Self {
        let order = if N == ANY { curve.degree + 1 } else { N };
        buffer.clear();
        for span in 0..curve.spans() {
            let first = span * curve.multiplicity;
            buffer.extend_from_slice(&curve.points[first..first + order]);
            let own = &mut buffer[span * order..][..order];
            span_to_bezier(own, &curve.knots[first + 1..][..2 * (order - 1)]);
            if N != ANY {
                for level in 1..N {
                    (level..N).rev().for_each(|i| own[i] -= own[i - 1]);
                }
                (1..N - 1).for_each(|i| own[i] = own[i] * binomial(N - 1, i));
            }
        }
        Self { breaks: &curve.breaks, order, coefficients: buffer }
    }

    #[inline(always)]
    fn containing(&self, t: f64, mut near: usize) -> usize {
        while near + 2 < self.breaks.len() && t >= self.breaks[near + 1] {
            near += 1;
        }
        while near > 0 && t < self.breaks[near] {
            near -= 1;
        }
        near
    }

    #[inline(always)]
    fn jet(&self, span: usize, u: f64) -> [Point; 3] {
        if N == ANY {
            return bernstein::jet(&self.coefficients[span * self.order..][..self.order], u);
        }
        let powers = &self.coefficients[span * N..][..N];
        let (mut point, mut velocity, mut half_bend) =
            (powers[N - 1] * u + powers[N - 2], powers[N - 1], Point::ZERO);
        for (i, &power) in powers[..N - 2].iter().rev().enumerate() {
            half_bend = if i == 0 { velocity } else { half_bend * u + velocity };
            velocity = velocity * u + point;
            point = point * u + power;
        }
        [point, velocity, half_bend * 2.0]
    }
}
