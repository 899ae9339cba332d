//! The proof for a cubic against a quadratic spline, in the plane, with no allocation.
//!
//! It is the proof of [`super::prove`] with the degrees fixed. A cell pairs part of the cubic P
//! with part of one quadratic Q, by a rising cubic ψ. Then P(u) − Q(ψ(u)) has degree 6 and lies in
//! the hull of its seven control points.
//!
//! Several masters are proven under the same cells and maps. The difference is then linear in the
//! masters, so the bound also holds for every convex combination of them.

use super::monotone::{cubic_through, within};
use crate::geometry::Xy;
use crate::geometry::bernstein::{self, Blend};

/// Cells are halved at most this often. A cubic ψ gains a factor of 16 with each halving.
const CELL_HALVINGS: u32 = 3;
/// A hull closes in fourfold with each halving, so these bring it within 0.1% of its curve.
const HULL_HALVINGS: u32 = 6;

/// The control points of a plane cubic.
pub type Cubic = [Xy; 4];

/// The point and the first derivative of a cubic.
#[inline]
pub fn point_and_velocity(&[p0, p1, p2, p3]: &Cubic, u: f64) -> (Xy, Xy) {
    let middle = p1.blend(p2, u);
    let (left, right) = (p0.blend(p1, u).blend(middle, u), middle.blend(p2.blend(p3, u), u));
    (left.blend(right, u), (right - left) * 3.0)
}

/// The control points of one quadratic of a spline: a start, off-curve points and an end.
#[inline]
pub fn span(spline: &[Xy], index: usize) -> [Xy; 3] {
    let (before, control, after) = (spline[index], spline[index + 1], spline[index + 2]);
    let start = if index == 0 { before } else { (before + control) * 0.5 };
    let end = if index + 3 == spline.len() { after } else { (control + after) * 0.5 };
    [start, control, end]
}

/// What floating-point error can add to a bound between curves with coordinates up to `magnitude`.
///
/// It is [`super::rounding_allowance`] for degrees 3 and 2, times 4 because the power basis has
/// coefficients up to four times those of the Bernstein basis.
#[inline]
pub fn allowance(magnitude: f64) -> f64 {
    640.0 * f64::EPSILON * magnitude
}

/// A bound of at most `goal` on the Fréchet distance of each cubic from its spline, if one is found.
///
/// `splines` holds the same number of points, three or more, for each cubic in turn. `join(k)` is
/// a guess at the cubics' parameter at the end of quadratic `k`; soundness does not depend on it.
pub fn prove(
    cubics: &[Cubic],
    splines: &[Xy],
    join: impl Fn(usize) -> f64,
    goal: f64,
) -> Option<f64> {
    let points = cubics.as_flattened().iter().chain(splines);
    let allowance = allowance(points.map(|point| point.magnitude()).fold(0.0, f64::max));
    let (stride, room) = (splines.len() / cubics.len(), goal - allowance);
    let (mut from, mut worst) = (0.0, 0.0_f64);
    for index in 0..stride - 2 {
        let pairing = Pairing { cubics, splines, stride, index, limit: room * room.abs() };
        let to = if index + 3 == stride { 1.0 } else { pairing.join(join(index), from) };
        worst = worst.max(pairing.cell((from, to), (0.0, 1.0), CELL_HALVINGS)?);
        from = to;
    }
    Some((worst.sqrt() + allowance).min(goal))
}

/// One quadratic of each master's spline, with the cubics. Distances here are squared.
struct Pairing<'a> {
    cubics: &'a [Cubic],
    splines: &'a [Xy],
    stride: usize,
    index: usize,
    limit: f64,
}

impl Pairing<'_> {
    /// Each cubic, with its quadratic in the power basis.
    #[inline]
    fn masters(&self) -> impl Iterator<Item = (&Cubic, [Xy; 3])> {
        self.cubics.iter().enumerate().map(|(master, cubic)| {
            let spline = &self.splines[master * self.stride..][..self.stride];
            let [q0, q1, q2] = span(spline, self.index);
            (cubic, [q0, (q1 - q0) * 2.0, (q2 - q1) - (q1 - q0)])
        })
    }

    /// The parameter from `low` on at which the cubics are nearest the ends of the quadratics.
    #[inline]
    fn join(&self, seed: f64, low: f64) -> f64 {
        descend(seed, (low, 1.0), |u| {
            self.masters().fold((0.0, 0.0), |(slope, speed), (cubic, [c, b, a])| {
                let (point, velocity) = point_and_velocity(cubic, u);
                (slope + (point - (a + b + c)).dot(velocity), speed + velocity.square())
            })
        })
    }

    /// The parameter in `range` at which the quadratics are nearest the cubics at `u`.
    #[inline]
    fn partner(&self, u: f64, seed: f64, range: (f64, f64)) -> f64 {
        descend(seed, range, |t| {
            self.masters().fold((0.0, 0.0), |(slope, speed), (cubic, [c, b, a])| {
                let offset = (a * t + b) * t + c - point_and_velocity(cubic, u).0;
                let velocity = a * (2.0 * t) + b;
                (slope + offset.dot(velocity), speed + velocity.square())
            })
        })
    }

    fn cell(&self, u: (f64, f64), t: (f64, f64), halvings: u32) -> Option<f64> {
        let partner = |part: f64| self.partner(u.0.blend(u.1, part), t.0.blend(t.1, part), t);
        let psi = cubic_through([t.0, partner(0.25), partner(0.75), t.1], t);
        let whole = self.masters().try_fold(0.0_f64, |worst, (cubic, quadratic)| {
            let mut part = *cubic;
            bernstein::keep_between(&mut part, u.0, u.1);
            Some(worst.max(hull(&difference(&part, quadratic, psi), self.limit, HULL_HALVINGS)?))
        });
        if whole.is_some() || halvings == 0 {
            return whole;
        }
        let middle = (u.0.blend(u.1, 0.5), partner(0.5));
        let in_reach = |(cubic, [c, b, a]): (&Cubic, [Xy; 3])| {
            let (u, t) = middle;
            ((a * t + b) * t + c - point_and_velocity(cubic, u).0).square() <= self.limit
        };
        if !self.masters().all(in_reach) {
            return None;
        }
        let left = self.cell((u.0, middle.0), (t.0, middle.1), halvings - 1)?;
        Some(left.max(self.cell((middle.0, u.1), (middle.1, t.1), halvings - 1)?))
    }
}

/// Gauss-Newton steps toward a nearest point, given offset · velocity and the squared speed.
#[inline]
fn descend(seed: f64, range: (f64, f64), measure: impl Fn(f64) -> (f64, f64)) -> f64 {
    let mut at = within(seed, range);
    for _ in 0..6 {
        let (slope, speed) = measure(at);
        let step = slope / (speed + f64::MIN_POSITIVE);
        at = within(at - step, range);
        // The next step would be about the square of this one.
        if step.abs() < 0.01 * (range.1 - range.0) {
            break;
        }
    }
    at
}

/// The control points of P(u) − Q(ψ(u)), for Q(t) = c + bt + at².
#[inline]
fn difference(cubic: &Cubic, [c, b, a]: [Xy; 3], psi: [f64; 4]) -> [Xy; 7] {
    let [d0, d1, d2, d3]: Cubic = std::array::from_fn(|i| cubic[i] - c - b * psi[i]);
    let [s0, s1, s2, s3] = psi;
    [
        d0 - a * (s0 * s0),
        (d0 + d1) * 0.5 - a * (s0 * s1),
        (d0 + d2) * 0.2 + d1 * 0.6 - a * (0.4 * s0 * s2 + 0.6 * s1 * s1),
        (d0 + d3) * 0.05 + (d1 + d2) * 0.45 - a * (0.1 * s0 * s3 + 0.9 * s1 * s2),
        (d1 + d3) * 0.2 + d2 * 0.6 - a * (0.4 * s1 * s3 + 0.6 * s2 * s2),
        (d2 + d3) * 0.5 - a * (s2 * s3),
        d3 - a * (s3 * s3),
    ]
}

/// A bound of at most `limit` on the squared length of a curve. A NaN fails every comparison.
fn hull(control: &[Xy; 7], limit: f64, halvings: u32) -> Option<f64> {
    let squares = control.map(Xy::square);
    if squares.iter().fold(true, |inside, &square| inside & (square <= limit)) {
        return Some(squares.into_iter().fold(0.0, |a, b| if a > b { a } else { b }));
    }
    if halvings == 0 || !(squares[0] <= limit && squares[6] <= limit) {
        return None;
    }
    let (mut left, mut right) = (*control, *control);
    for (level, next) in left.iter_mut().enumerate().skip(1) {
        for i in 0..7 - level {
            right[i] = (right[i] + right[i + 1]) * 0.5;
        }
        *next = right[0];
    }
    Some(hull(&left, limit, halvings - 1)?.max(hull(&right, limit, halvings - 1)?))
}

/// An independent measure for tests: kurbo's nearest points, from samples of both curves.
#[cfg(test)]
pub fn sampled_distance(cubic: &Cubic, spline: &[Xy]) -> f64 {
    use kurbo::{CubicBez, Line, ParamCurve, ParamCurveNearest, QuadBez};

    let point = |p: Xy| kurbo::Point::new(p.x, p.y);
    let [p0, p1, p2, p3] = cubic.map(point);
    let source = CubicBez::new(p0, p1, p2, p3);
    let quadratic = |[a, b, c]: [Xy; 3]| QuadBez::new(point(a), point(b), point(c));
    let flatten = |curve: &dyn Fn(f64) -> kurbo::Point, steps: usize| -> Vec<Line> {
        let at = |i: usize| curve(i as f64 / steps as f64);
        (0..steps).map(|i| Line::new(at(i), at(i + 1))).collect()
    };
    let spans = spline.len() - 2;
    let fit = |t: f64| {
        let index = ((t * spans as f64) as usize).min(spans - 1);
        quadratic(span(spline, index)).eval(t * spans as f64 - index as f64)
    };
    let (source, fit) = (flatten(&|u| source.eval(u), 600), flatten(&fit, 600));
    let farthest = |from: &[Line], to: &[Line]| {
        let gap =
            |p| to.iter().map(|line| line.nearest(p, 0.0).distance_sq).fold(f64::MAX, f64::min);
        from.iter().step_by(10).map(|line| gap(line.p0)).fold(0.0, f64::max).sqrt()
    };
    farthest(&source, &fit).max(farthest(&fit, &source))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn points<const N: usize>(pairs: [(f64, f64); N]) -> [Xy; N] {
        pairs.map(|(x, y)| Xy::new(x, y))
    }

    #[test]
    fn the_bound_brackets_a_known_distance() {
        // The arch peaks at 75 and the parabola at 70.
        let arch = points([(0., 0.), (100., 100.), (200., 100.), (300., 0.)]);
        let parabola = points([(0., 0.), (150., 140.), (300., 0.)]);
        assert!(prove(&[arch], &parabola, |_| 1.0, 5.01).is_some_and(|bound| bound >= 5.0));
        assert_eq!(prove(&[arch], &parabola, |_| 1.0, 4.99), None);
    }

    #[test]
    fn masters_must_share_their_map() {
        // Each is the same straight line as its spline, but they run ahead and behind.
        let even = points([(0., 0.), (100., 0.), (200., 0.), (300., 0.)]);
        let splines = points([(0., 0.), (50., 0.), (300., 0.), (0., 0.), (250., 0.), (300., 0.)]);
        assert!(splines.chunks(3).all(|spline| prove(&[even], spline, |_| 1.0, 1.0).is_some()));
        assert_eq!(prove(&[even, even], &splines, |_| 1.0, 1.0), None);
    }

    #[test]
    fn no_bound_is_below_the_sampled_distance() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut proven = 0;
        for _ in 0..200 {
            let mut near = |p: Xy, reach: f64| p + Xy::new(random.f64(), random.f64()) * reach;
            let cubic = [Xy::ZERO; 4].map(|p| near(p, 100.0));
            let on_curve = |k: i32| point_and_velocity(&cubic, (f64::from(k) - 0.5) / 4.0).0;
            let inner = (1..5).map(|k| near(on_curve(k), 3.0));
            let spline: Vec<Xy> = [cubic[0]].into_iter().chain(inner).chain([cubic[3]]).collect();
            let distance = sampled_distance(&cubic, &spline);
            let prove = |goal| prove(&[cubic], &spline, |k| (k + 1) as f64 / 4.0, goal);
            assert_eq!(prove(0.99 * distance), None, "{cubic:?}");
            proven += usize::from(prove(1.1 * distance).is_some());
        }
        assert!(proven > 150, "only {proven} bounds were tight");
    }
}
