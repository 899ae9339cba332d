//! Tangent cubics along a faired polyline, each as long as it can be: the quickest fit.
//!
//! As in Schneider's method (Graphics Gems, 1990), a cubic has given ends and tangents, and least
//! squares finds its two handles. Here the ends and tangents are the fairing's, which has no noise,
//! error along the curve hardly counts, and the length is found by doubling and bisection.

use super::deviation::{Cubic, from_cubic, larger};
use super::fairing::Fairing;
use crate::geometry::{Bezier, Point};

/// Points of the fairing that steer one cubic. Its error has at most four peaks.
const SAMPLES: usize = 7;
/// Gauss-Newton steps for the handles.
const STEPS: usize = 3;
/// The weight of error along the curve, which keeps the equations of a flat cubic well conditioned.
const ALONG: f64 = 0.002;
/// The range of a handle, as a part of the cubic's length. Outside it the cubic hooks or loops.
const HANDLES: std::ops::Range<f64> = 0.03..0.9;

/// Cubics from knot to knot of the fairing, and their distance from its polyline, if within `room`.
pub fn fit(fairing: &Fairing, room: f64) -> Option<(Vec<Bezier>, f64)> {
    let last = fairing.spans().len();
    let (mut curves, mut distance) = (Vec::new(), 0.0_f64);
    let (mut from, mut stride) = (0, 8);
    while from < last {
        let (mut best, mut failed) = (None::<Trial>, last + 1);
        let (mut reached, mut to) = (from + 1, (from + stride).max(from + 2).min(last));
        while failed - reached > 1 + (reached - from) / 16 {
            match Trial::of(fairing, from, to, room) {
                Some(trial) => (best, reached) = (Some(trial), to),
                None => failed = to,
            }
            let further = reached + (reached - from).div_ceil(3);
            to = if failed > last { further.min(last) } else { (reached + failed) / 2 };
        }
        // The samples may have missed something. A span of the fairing is a cubic too.
        let (curve, bound) = loop {
            if reached == from + 1 {
                break (fairing.spans()[from].clone(), fairing.errors()[from]);
            }
            match best.map(|trial| (trial.control, trial.distance(fairing, from, reached))) {
                Some((control, bound)) if bound <= room => {
                    break (Bezier::polynomial(control), bound);
                }
                _ => reached -= 1 + (reached - from) / 16,
            }
            best = Trial::of(fairing, from, reached, room);
        };
        curves.push(curve);
        (stride, from, distance) = (reached - from, reached, larger(distance, bound));
    }
    (distance <= room).then(|| (fairing.placed(curves), distance))
}

#[derive(Clone, Copy)]
struct Trial {
    control: [Point; 4],
    /// The cubic's parameter at even steps of the fairing's, with both ends.
    parameters: [f64; SAMPLES + 2],
}

impl Trial {
    /// The cubic between two knots, if its samples leave the fairing's own error within `room`.
    fn of(fairing: &Fairing, from: usize, to: usize, room: f64) -> Option<Self> {
        let (first, last) = (&fairing.spans()[from], &fairing.spans()[to - 1]);
        let (start, end) = (first.start(), last.end());
        let (out, back) = (first.start_tangent()?, -last.end_tangent()?);
        let (origin, length) = (fairing.knot(from), fairing.knot(to) - fairing.knot(from));
        let mut parameters: [f64; SAMPLES + 2] =
            std::array::from_fn(|i| i as f64 / (SAMPLES + 1) as f64);
        let mut span = from;
        let samples: [(Point, Point, f64); SAMPLES] = std::array::from_fn(|i| {
            let u = origin + length * parameters[i + 1];
            span += (span + 1..to).take_while(|&next| fairing.knot(next) <= u).count();
            let t = (u - fairing.knot(span)) / (fairing.knot(span + 1) - fairing.knot(span));
            let [point, velocity, _] = fairing.spans()[span].jet(t);
            (point, velocity.unit().unwrap_or_default(), fairing.errors()[span])
        });
        for _ in 0..STEPS {
            let [mut aa, mut ab, mut bb, mut ar, mut br] = [0.0; 5];
            for (&(point, tangent, _), &t) in samples.iter().zip(&parameters[1..]) {
                let s = 1.0 - t;
                let (a, b) = (out * (3.0 * t * s * s), back * (3.0 * t * t * s));
                let rest = point - start.lerp(end, t * t * (3.0 - 2.0 * t));
                let product =
                    |p: Point, q: Point| p.dot(q) - (1.0 - ALONG) * p.dot(tangent) * q.dot(tangent);
                (aa, ab, bb) = (aa + product(a, a), ab + product(a, b), bb + product(b, b));
                (ar, br) = (ar + product(a, rest), br + product(b, rest));
            }
            let handles = [ar * bb - br * ab, br * aa - ar * ab].map(|h| h / (aa * bb - ab * ab));
            if !handles.iter().all(|handle| HANDLES.contains(&(handle / length))) {
                return None;
            }
            let control = [start, start + out * handles[0], end + back * handles[1], end];
            let (cubic, mut excess) = (Cubic::new(control), f64::NEG_INFINITY);
            for (&(point, _, own), t) in samples.iter().zip(&mut parameters[1..]) {
                *t = cubic.toward(point, cubic.toward(point, *t).clamp(0.0, 1.0)).clamp(0.0, 1.0);
                // The two errors seldom peak together.
                excess = larger(excess, cubic.at(*t).0.distance(point) + 0.8 * own - room);
            }
            if excess <= 0.0 {
                return Some(Self { control, parameters });
            } else if excess > 8.0 * room {
                break;
            }
        }
        None
    }

    fn distance(&self, fairing: &Fairing, from: usize, to: usize) -> f64 {
        let (points, own) = fairing.polyline(from, to);
        let rate = (SAMPLES + 1) as f64 / (own[own.len() - 1] - own[0]);
        let guess = |vertex: usize| {
            let steps = (own[vertex] - own[0]) * rate;
            let step = (steps as usize).min(SAMPLES);
            let [low, high] = [step, step + 1].map(|i| self.parameters[i]);
            low + (high - low) * (steps - step as f64)
        };
        from_cubic(points, &Cubic::new(self.control), guess)
    }
}
