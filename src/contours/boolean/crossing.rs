//! Where two simple curves meet, and whether they are the same curve.

use super::curve::{Strip, distance_to_chord, ends, foot, halves, hull, legs, points, sag};
use crate::geometry::{Bezier, Xy};

/// Halvings in one search. A tangency takes about 100, and only curves that run within rounding
/// error of each other take more than a few thousand.
const STEPS: usize = 100_000;

/// A search for the points where two simple curves cross or touch, by subdivision. Parts are
/// ruled out by their strips, and solved by Newton's method once they can only cross once.
pub struct Search<'a> {
    /// Ends that the curves share. Meetings within `reach` of these are not wanted.
    pub shared: &'a [Xy],
    pub reach: f64,
    /// Curves that come this close touch.
    pub noise: f64,
}

impl Search<'_> {
    /// `None` if the curves cannot be told apart.
    pub fn meetings(&self, a: &Bezier, b: &Bezier) -> Option<Vec<Xy>> {
        let (mut found, mut steps) = (Vec::new(), STEPS);
        self.descend(a, b, &mut found, &mut steps)?;
        Some(found)
    }

    fn descend(
        &self,
        a: &Bezier,
        b: &Bezier,
        found: &mut Vec<Xy>,
        steps: &mut usize,
    ) -> Option<()> {
        let (hull_a, hull_b) = (hull(a), hull(b));
        if !hull_a.grown(self.noise).meets(hull_b) || self.meet_only_at_shared_end(a, b) {
            return Some(());
        }
        let (strip_a, strip_b) = (Strip::of(a), Strip::of(b));
        if strip_a.excludes(points(b), self.noise) || strip_b.excludes(points(a), self.noise) {
            return Some(());
        }
        let (flat_a, flat_b) = (strip_a.width() <= self.noise, strip_b.width() <= self.noise);
        let meeting = if flat_a && flat_b {
            self.chords_meet(ends(a), ends(b))
        } else {
            are_transversal(a, b).then(|| self.newton(a, b)).flatten()
        };
        if let Some(point) = meeting {
            // This makes a crossing with a level or upright line exact.
            let point = hull_a.clamp(hull_b.clamp(point));
            let mut known = self.shared.iter().chain(found.last());
            if known.all(|&other| (other - point).length() > self.reach) {
                found.push(point);
            }
        } else if !(flat_a && flat_b) {
            *steps = steps.checked_sub(1)?;
            let splits_a = flat_b || !flat_a && hull_a.diagonal() > hull_b.diagonal();
            let (split, kept) = if splits_a { (a, b) } else { (b, a) };
            halves(split).iter().try_for_each(|half| self.descend(half, kept, found, steps))?;
        }
        Some(())
    }

    fn meet_only_at_shared_end(&self, a: &Bezier, b: &Bezier) -> bool {
        self.shared.iter().any(|&end| {
            let is_near = |curve| points(curve).all(|point| (point - end).length() <= self.reach);
            let leaving = |curve| match ends(curve) {
                [near, far] | [far, near] if near == end => Some((far - near).unit()),
                _ => None,
            };
            let parted = leaving(a).zip(leaving(b)).is_some_and(|(along_a, along_b)| {
                // The line that halves the angle between their chords may lie between them.
                let across = along_a - along_b;
                let side = |point: Xy| (point - end).dot(across);
                across != Xy::ZERO
                    && points(a).all(|point| side(point) >= 0.0)
                    && points(b).all(|point| side(point) <= 0.0)
                    || are_transversal(a, b)
            });
            parted || is_near(a) || is_near(b)
        })
    }

    fn chords_meet(&self, a: [Xy; 2], b: [Xy; 2]) -> Option<Xy> {
        let sides = |of: [Xy; 2], line: [Xy; 2]| of.map(|p| (line[1] - line[0]).cross(p - line[0]));
        let ([a0, a1], [b0, b1]) = (sides(a, b), sides(b, a));
        if (a0 < 0.0) != (a1 < 0.0) && (b0 < 0.0) != (b1 < 0.0) {
            let point = a[0] + (a[1] - a[0]) * (a0 / (a0 - a1));
            // Between chords on one line, the signs are rounding error.
            if distance_to_chord(b, point) <= 2.0 * self.noise {
                return Some(point);
            }
        }
        let pairs = [(a[0], b), (a[1], b), (b[0], a), (b[1], a)].into_iter();
        let mut touching = pairs.filter(|&(p, to)| distance_to_chord(to, p) <= 2.0 * self.noise);
        touching.next().map(|(point, _)| point)
    }

    fn newton(&self, a: &Bezier, b: &Bezier) -> Option<Xy> {
        let (mut s, mut t, mut was_close) = (0.5, 0.5, false);
        // It doubles its digits with each step, so what needs more is better halved.
        for _ in 0..8 {
            let ([p, dp, _], [q, dq, _]) = (a.jet(s).map(Xy::from), b.jet(t).map(Xy::from));
            let (gap, turn) = (q - p, dp.cross(dq));
            let is_close = gap.length() <= self.noise;
            if is_close && was_close {
                return Some(p);
            }
            if turn == 0.0 {
                return None;
            }
            was_close = is_close;
            s = (s + gap.cross(dq) / turn).clamp(0.0, 1.0);
            t = (t + gap.cross(dp) / turn).clamp(0.0, 1.0);
        }
        None
    }
}

/// Whether no tangent of one is parallel to a tangent of the other, so that they meet at most once
/// (Sederberg and Meyers, *Loop detection in surface patch intersections*, 1988).
fn are_transversal(a: &Bezier, b: &Bezier) -> bool {
    let real = |curve| legs(curve).filter(|&leg| leg != Xy::ZERO);
    let mut turns = real(a).flat_map(|u| real(b).map(move |v| u.cross(v)));
    turns.clone().all(|turn| turn > 0.0) || turns.all(|turn| turn < 0.0)
}

/// A bound on the Hausdorff distance between two simple curves that run the same way, if one of at
/// most `limit` can be proven.
pub fn separation(a: &Bezier, b: &Bezier, limit: f64) -> Option<f64> {
    // Each halving quarters the sag, so this reaches a 10⁹th of the curves' size.
    separation_within(a, b, limit, 15)
}

fn separation_within(a: &Bezier, b: &Bezier, limit: f64, halvings: u32) -> Option<f64> {
    let at_ends = a.start().distance(b.start()).max(a.end().distance(b.end()));
    let bound = between_controls(a, b).min(at_ends + sag(a) + sag(b));
    if bound <= limit {
        return Some(bound);
    }
    let (middle, halvings) = (a.point_at(0.5), halvings.checked_sub(1)?);
    let t = foot(b, middle.into());
    if middle.distance(b.point_at(t)) > limit || t == 0.0 || t == 1.0 {
        return None;
    }
    let [left, right] = halves(a);
    let before = separation_within(&left, &b.part(0.0, t), limit, halvings)?;
    Some(before.max(separation_within(&right, &b.part(t, 1.0), limit, halvings)?))
}

/// A bound on the distance from the control points alone; infinite unless the curves are alike.
fn between_controls(a: &Bezier, b: &Bezier) -> f64 {
    let degree = a.degree();
    if degree != b.degree() {
        return f64::INFINITY;
    }
    let apart = points(a).zip(points(b)).map(|(p, q)| (p - q).length()).fold(0.0, f64::max);
    // Weights that differ by the powers of one number give the same curve. What remains changes
    // each point's share by at most 2·skew / (1 − skew).
    let ratio = |i: usize| a.weights().map_or(1.0, |w| w[i]) / b.weights().map_or(1.0, |w| w[i]);
    let step = (ratio(degree) / ratio(0)).powf((degree as f64).recip());
    let skews = (1..degree).map(|i| (ratio(i) / (ratio(0) * step.powi(i as i32)) - 1.0).abs());
    let skew = skews.fold(0.0, f64::max);
    if skew < 0.5 { apart + 4.0 * skew * hull(a).diagonal() } else { f64::INFINITY }
}
