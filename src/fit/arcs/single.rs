//! A curve that is one line, one arc or one circle, within the tolerance.

use std::f64::consts::{PI, TAU};

use super::chord_arc::{ChordArc, cross, turn};
use super::job::{Job, Pieces, TANGENT_SLACK};
use super::track::{Range, Track};
use crate::geometry::{Arc, Point, Segment, Transform};
use crate::measure::rounding_allowance;
use crate::solve::lawson;

/// An arc's error has two or three peaks, which so many samples miss by about 1 %.
const SAMPLES: usize = 32;

pub fn line(job: &Job, range: Range) -> Option<Pieces> {
    let (from, to) = (job.track.point(range.0), job.track.point(range.1));
    let along = (to - from).unit()?;
    let keeps = |station, free| free || job.track.tangent(station).angle_to(along) <= TANGENT_SLACK;
    let free = job.free_ends(range);
    (keeps(range.0, free[0]) && keeps(range.1, free[1]))
        .then(|| job.prove(&[range.0, range.1], vec![Segment::Line(from, to)]))?
}

/// `flat` is the job's track in the coordinates of `plane`.
pub fn arc(job: &Job, flat: &Track, plane: &Transform, range: Range) -> Option<Pieces> {
    let ends = [range.0, range.1].map(|station| job.track.point(station));
    if ends[0].distance(ends[1]) <= rounding_allowance(&job.track.part(range), &[]) / 4.0 {
        return circle(job, flat, plane, range);
    }
    let (from, to) = (flat.point(range.0), flat.point(range.1));
    let wanted = [turn(flat.tangent(range.0), to - from), turn(to - from, flat.tangent(range.1))];
    let (mut low, mut high) = (-PI, PI);
    for (half, _) in wanted.into_iter().zip(job.free_ends(range)).filter(|end| !end.1) {
        (low, high) = (low.max(half - TANGENT_SLACK), high.min(half + TANGENT_SLACK));
    }
    if low > high {
        return None;
    }
    let samples: Vec<Point> = flat.samples(range, SAMPLES).collect();
    let attempt = |half: f64| {
        (ChordArc::new(from, to, half).error(samples.iter().copied()) <= job.demands.tolerance)
            .then(|| job.segment(ends[0], ends[1], plane.z, half))?
            .and_then(|segment| job.prove(&[range.0, range.1], vec![segment]))
    };
    attempt(((wanted[0] + wanted[1]) / 2.0).clamp(low, high)).or_else(|| {
        // More turn moves the arc to the right, so bisection levels the errors on its two sides.
        for _ in 0..40 {
            let arc = ChordArc::new(from, to, (low + high) / 2.0);
            let offsets = samples.iter().map(|&point| arc.offset(point));
            let worst = offsets.max_by(|a, b| a.abs().total_cmp(&b.abs()))?;
            *(if worst > 0.0 { &mut low } else { &mut high }) = arc.half;
        }
        attempt(low)
    })
}

/// The circle through the start that is nearest the track.
fn circle(job: &Job, flat: &Track, plane: &Transform, range: Range) -> Option<Pieces> {
    let start = flat.point(range.0);
    let samples: Vec<(Point, f64)> =
        flat.samples(range, 2 * SAMPLES).map(|point| (point - start, 1.0)).collect();
    let area: f64 = samples.windows(2).map(|pair| cross(pair[0].0, pair[1].0)).sum();
    let mut proven = None;
    let prove = |center: Point| {
        let (u, v) = (plane.x * center.length(), plane.y * center.length());
        let middle = job.track.point(range.0) + plane.vector(center);
        let circle = Arc::new(middle, u, v, (-center.y).atan2(-center.x), TAU.copysign(area));
        proven = job.prove(&[range.0, range.1], vec![circle.into()]);
        proven.is_some()
    };
    let tolerance = job.demands.tolerance;
    lawson::minimax(
        &mut Circle { samples, center: Point::ZERO, worst: 0.0, tolerance, prove },
        31,
        0.0,
    );
    proven
}

/// A circle through the origin, fitted to weighted points.
struct Circle<F> {
    samples: Vec<(Point, f64)>,
    center: Point,
    worst: f64,
    tolerance: f64,
    /// Whether the circle about a centre is proven, which counts as no error.
    prove: F,
}

impl<F: FnMut(Point) -> bool> lawson::Problem for Circle<F> {
    fn solve(&mut self, _: usize) -> f64 {
        // A point q is on the circle about c through the origin where q·c = q·q / 2.
        let [mut x, mut y, mut right] = [Point::ZERO; 3];
        for &(q, weight) in &self.samples {
            x += q * (q.x * weight);
            y += q * (q.y * weight);
            right += q * (q.dot(q) / 2.0 * weight);
        }
        self.center = Point::xy(cross(right, y), cross(x, right)) / cross(x, y);
        let errors = self.samples.iter().map(|sample| off_circle(sample.0, self.center));
        let is_sound = self.center.length().is_finite();
        self.worst = if is_sound { errors.fold(0.0, f64::max) } else { f64::INFINITY };
        if self.worst <= self.tolerance && (self.prove)(self.center) { 0.0 } else { self.worst }
    }

    /// With two unknowns the weights need no floor.
    fn reweight(&mut self, _: usize) -> bool {
        for (q, weight) in &mut self.samples {
            *weight *= off_circle(*q, self.center) / self.worst;
        }
        self.worst <= 4.0 * self.tolerance
    }
}

fn off_circle(point: Point, center: Point) -> f64 {
    (point.distance(center) - center.length()).abs()
}
