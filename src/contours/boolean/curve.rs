//! Questions about one simple curve in the XY plane.
//!
//! A Bézier curve is *simple* here if its direction turns by at most a right angle. It then has
//! increasing chords: it moves ever farther from its start, and cannot cross itself.

use super::tree::Rect;
use crate::geometry::{Bezier, Point, Transform, Xy};

pub fn points(curve: &Bezier) -> impl Iterator<Item = Xy> + Clone {
    curve.points().iter().map(|&point| point.into())
}

/// The sides of the control polygon. Every tangent is a positive combination of them.
pub fn legs(curve: &Bezier) -> impl Iterator<Item = Xy> + Clone {
    curve.points().windows(2).map(|pair| Xy::from(pair[1] - pair[0]))
}

pub fn ends(curve: &Bezier) -> [Xy; 2] {
    [curve.start().into(), curve.end().into()]
}

pub fn hull(curve: &Bezier) -> Rect {
    curve.hull().into()
}

pub fn line(from: Xy, to: Xy) -> Bezier {
    Bezier::polynomial([from.point(), to.point()])
}

pub fn halves(curve: &Bezier) -> [Bezier; 2] {
    [curve.part(0.0, 0.5), curve.part(0.5, 1.0)]
}

pub fn is_simple(curve: &Bezier) -> bool {
    // The allowance lets a quarter circle pass, whose legs are square only to rounding error.
    legs(curve).all(|a| legs(curve).all(|b| a.dot(b) >= -1e-3 * (a.square() * b.square()).sqrt()))
}

/// The point of the line segment `from..to` that is nearest to `point`, as a share of its length.
pub fn share_along([from, to]: [Xy; 2], point: Xy) -> f64 {
    let chord = to - from;
    if chord == Xy::ZERO {
        0.0
    } else {
        ((point - from).dot(chord) / chord.square()).clamp(0.0, 1.0)
    }
}

pub fn distance_to_chord([from, to]: [Xy; 2], point: Xy) -> f64 {
    (point - from - (to - from) * share_along([from, to], point)).length()
}

/// A bound on the Hausdorff distance between a curve and its chord.
pub fn sag(curve: &Bezier) -> f64 {
    points(curve).map(|point| distance_to_chord(ends(curve), point)).fold(0.0, f64::max)
}

/// The strip along a curve's chord that holds it: the "fat line" of Sederberg and Nishita, *Curve
/// intersection using Bézier clipping* (1990).
pub struct Strip {
    origin: Xy,
    direction: Xy,
    low: f64,
    high: f64,
}

impl Strip {
    pub fn of(curve: &Bezier) -> Self {
        let [origin, end] = ends(curve);
        let direction = (end - origin).unit();
        let offsets = points(curve).map(|point| direction.cross(point - origin));
        let (low, high) = offsets.fold((0.0, 0.0), |(low, high), d| (d.min(low), d.max(high)));
        Self { origin, direction, low, high }
    }

    pub fn width(&self) -> f64 {
        self.high - self.low
    }

    /// Whether all the points lie on one side, more than `margin` away.
    pub fn excludes(&self, points: impl Iterator<Item = Xy> + Clone, margin: f64) -> bool {
        let mut offsets = points.map(|point| self.direction.cross(point - self.origin));
        offsets.clone().all(|d| d > self.high + margin) || offsets.all(|d| d < self.low - margin)
    }
}

/// Where a function rises through zero in 0..=1, or the end that it is nearest to doing so.
/// It gives its value and slope. Newton's method, with bisection where that leaves the bracket.
pub fn root(guess: f64, function: impl Fn(f64) -> (f64, f64)) -> f64 {
    // A curve may stand still at its ends, so the search does not start there.
    let (mut low, mut high, mut t) = (0.0, 1.0, guess.clamp(0.01, 0.99));
    for _ in 0..f64::MANTISSA_DIGITS {
        let (value, slope) = function(t);
        let next = t - value / slope;
        // The error of Newton's method is about the square of its last step.
        if slope > 0.0 && (next - t).abs() < 1e-10 {
            return next.clamp(0.0, 1.0);
        }
        *(if value > 0.0 { &mut high } else { &mut low }) = t;
        t = if low < next && next < high { next } else { (low + high) / 2.0 };
    }
    t
}

/// The parameter at which a simple curve is nearest to a point that is close to it.
pub fn foot(curve: &Bezier, point: Xy) -> f64 {
    let guess = share_along(ends(curve), point);
    if curve.degree() == 1 && curve.weights().is_none() {
        return guess;
    }
    root(guess, |t| {
        let [at, velocity, bend] = curve.jet(t).map(Xy::from);
        ((at - point).dot(velocity), velocity.square() + (at - point).dot(bend))
    })
}

/// As [`foot`], if the curve passes within `reach` of the point.
pub fn passes(curve: &Bezier, point: Xy, reach: f64) -> Option<f64> {
    if !hull(curve).grown(reach).contains(point)
        || Strip::of(curve).excludes([point].into_iter(), reach)
    {
        return None;
    }
    Some(foot(curve, point)).filter(|&t| (Xy::from(curve.point_at(t)) - point).length() <= reach)
}

/// The turn, scaling and shift that take two distinct points to two others.
pub fn similarity(from: [Xy; 2], to: [Xy; 2]) -> Transform {
    let (old, new) = (from[1] - from[0], to[1] - to[0]);
    let (cos, sin) = (old.dot(new) / old.square(), old.cross(new) / old.square());
    let turn = Transform { x: Point::xy(cos, sin), y: Point::xy(-sin, cos), ..Transform::IDENTITY };
    Transform { origin: to[0].point() - turn.vector(from[0].point()), ..turn }
}

/// A simple curve with its ends moved to `to`, and a bound on how far any point of it moves.
/// It keeps its shape, so it stays simple.
pub fn pinned(mut curve: Bezier, to: [Xy; 2], noise: f64) -> (Bezier, f64) {
    let from = ends(&curve);
    let shift = (from[0] - to[0]).length().max((from[1] - to[1]).length());
    if shift <= noise || curve.degree() == 1 {
        return (curve.with_ends(to[0].point(), to[1].point()), shift);
    }
    if 4.0 * (from[1] - from[0]).square() < (to[1] - to[0]).square() {
        // So short a curve has no shape worth enlarging.
        return (line(to[0], to[1]), shift + sag(&curve));
    }
    let map = similarity(from, to);
    let moved = curve.points().iter().map(|&p| map.point(p).distance(p)).fold(0.0, f64::max);
    curve.transform(&map);
    (curve.with_ends(to[0].point(), to[1].point()), moved)
}

/// The parameter at which a curve is farthest back along `direction`, if that is below `record`,
/// which is then lowered.
pub fn hindmost(curve: &Bezier, direction: Xy, noise: f64, record: &mut f64) -> Option<f64> {
    let could_win = |part: &Bezier, record: f64| {
        points(part).any(|point| point.dot(direction) < record - noise)
    };
    if !could_win(curve, *record) {
        return None;
    }
    let (mut found, mut pending) = (None, vec![(curve.clone(), 0.0, 1.0)]);
    while let Some((part, from, to)) = pending.pop() {
        for (end, t) in ends(&part).into_iter().zip([from, to]) {
            if end.dot(direction) < *record {
                (*record, found) = (end.dot(direction), Some(t));
            }
        }
        if to - from > f64::EPSILON && could_win(&part, *record) {
            let ([left, right], middle) = (halves(&part), (from + to) / 2.0);
            pending.extend([(left, from, middle), (right, middle, to)]);
        }
    }
    found
}
