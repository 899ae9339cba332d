//! Upper bounds on the Fréchet distance between a polyline and one line, arc or cubic.
//!
//! Each pairs the polyline's vertices with points that only advance along the curve, the first with
//! its start and the last with its end. That is the monotone map of [`crate::measure::prove`], in
//! the closed form that straight edges allow. Rounding error is left to the caller.

use std::f64::consts::{PI, TAU};

use crate::geometry::{Arc, Point};

/// The distance to the line from `start` to `end`. Between vertices it is convex, so they bound it.
pub fn from_line(points: &[Point], start: Point, end: Point) -> f64 {
    let [first, inner @ .., last] = points else { return f64::INFINITY };
    let farthest = offsets(inner.iter().copied(), start, end).fold(0.0, larger).sqrt();
    larger(farthest, larger(first.distance(start), last.distance(end)))
}

/// The squared distances of points from their partners on a line, which never step back.
#[inline]
pub fn offsets(
    points: impl Iterator<Item = Point>,
    start: Point,
    end: Point,
) -> impl Iterator<Item = f64> {
    let line = end - start;
    let square = line.dot(line);
    let (rate, mut reached) = (if square > 0.0 { line / square } else { line }, 0.0);
    points.map(move |point| {
        let along = (point - start).dot(rate);
        if along > reached {
            reached = if along < 1.0 { along } else { 1.0 };
        }
        let offset = point - start - line * reached;
        offset.dot(offset)
    })
}

/// The distance to a circular arc.
///
/// Where an edge advances about the centre, its points pair with the arc's at the same angle, and
/// are farthest at an end or nearest the centre. Where it falls back, or is beyond an end of the
/// arc, the partner waits, and the distance is convex.
pub fn from_arc(points: &[Point], arc: &Arc) -> f64 {
    let [first, .., last] = points else { return f64::INFINITY };
    let (radius, sweep) = (arc.u.length(), arc.sweep.abs());
    let (sin, cos) = arc.start_angle.sin_cos();
    let x = (arc.u * cos + arc.v * sin) / radius;
    let y = (arc.v * cos - arc.u * sin) * (arc.sweep.signum() / radius);
    let z = x.cross(y);
    let mut worst = larger(first.distance(arc.start()), last.distance(arc.end()));
    let (mut radial, mut height) = (0.0, 0.0);
    let (mut before, mut angle, mut reached) = (None, 0.0, 0.0_f64);
    for &point in points {
        let offset = point - arc.center;
        let flat = Point::xy(offset.dot(x), offset.dot(y));
        let inmost = Point::ZERO.distance_to_line(before.replace(flat).unwrap_or(flat), flat);
        radial = larger(radial, larger(flat.length() - radius, radius - inmost));
        height = larger(height, offset.dot(z).abs());
        let step = flat.y.atan2(flat.x) - angle;
        angle += step + if step < -PI { TAU } else { 0.0 } - if step > PI { TAU } else { 0.0 };
        reached = reached.max(angle).min(sweep);
        if reached != angle {
            let partner = arc.point_at(arc.start_angle + reached.copysign(arc.sweep));
            worst = larger(worst, point.distance(partner));
        }
    }
    // The last vertex waits for the rest of the arc, which only comes nearer if that is short.
    if sweep - reached > PI / 2.0 {
        return f64::INFINITY;
    }
    larger(worst, radial.hypot(height)) + 32.0 * f64::EPSILON * arc.reach()
}

/// A cubic in powers of its parameter.
#[derive(Clone, Copy)]
pub struct Cubic([Point; 4]);

impl Cubic {
    #[inline]
    pub fn new([a, b, c, d]: [Point; 4]) -> Self {
        Self([a, (b - a) * 3.0, (c - b - (b - a)) * 3.0, d - a - (c - b) * 3.0])
    }

    /// The point and the velocity.
    #[inline]
    pub fn at(&self, t: f64) -> (Point, Point) {
        let [a, b, c, d] = self.0;
        let inner = c + d * t;
        let outer = b + inner * t;
        (a + outer * t, outer + (inner + d * t) * t)
    }

    /// One Gauss-Newton step from `t` toward the parameter that is nearest `point`.
    #[inline]
    pub fn toward(&self, point: Point, t: f64) -> f64 {
        let (own, velocity) = self.at(t);
        t + (point - own).dot(velocity) / (velocity.dot(velocity) + f64::MIN_POSITIVE)
    }
}

/// The distance to a cubic. `guess` gives about the parameter of an inner vertex, from its index.
///
/// Over an edge, the cubic is within h²/8 of its second derivative from its own chord. Where that
/// could raise the bound, [`over_edge`] looks closer.
pub fn from_cubic(points: &[Point], cubic: &Cubic, guess: impl Fn(usize) -> f64) -> f64 {
    let [_, _, c, d] = cubic.0;
    let bend = larger(c.length(), (c + d * 3.0).length()) / 4.0;
    let (mut t, mut here) = (0.0, cubic.at(0.0));
    let mut offset = here.0.distance(points[0]);
    let mut worst = larger(0.0, offset);
    for (i, edge) in points.windows(2).enumerate() {
        let next = match i + 2 == points.len() {
            true => 1.0,
            false => cubic.toward(edge[1], guess(i + 1)).max(t).min(1.0),
        };
        let (there, step) = (cubic.at(next), next - t);
        let next_offset = there.0.distance(edge[1]);
        let rough = larger(offset, next_offset) + bend * step * step;
        if rough > worst {
            worst = larger(worst, over_edge(edge, [here, there], step));
        }
        (t, here, offset) = (next, there, next_offset);
    }
    worst
}

/// The distance between an edge and a cubic with these points and velocities, `step` apart.
///
/// An edge is a cubic too, with any two inner control points that advance along it. The difference
/// lies in the hull of its control points, halved once.
#[inline]
fn over_edge(edge: &[Point], ends: [(Point, Point); 2], step: f64) -> f64 {
    let square = |vector: Point| vector.dot(vector);
    let ([(own, velocity), (ahead, pace)], third) = (ends, step * (1.0 / 3.0));
    let line = edge[1] - edge[0];
    let rate = line * (square(line) + f64::MIN_POSITIVE).recip();
    let handles = [own + velocity * third - edge[0], ahead - pace * third - edge[0]];
    let near = handles[0].dot(rate).clamp(0.0, 1.0);
    let far = handles[1].dot(rate).max(near).min(1.0);
    let [a, b, c, d] =
        [own - edge[0], handles[0] - line * near, handles[1] - line * far, ahead - edge[1]];
    let (left, middle, right) = ((a + b) * 0.5, (b + c) * 0.5, (c + d) * 0.5);
    let hull = [left, (left + middle) * 0.5, (middle + right) * 0.5, right, d];
    hull.into_iter().map(square).fold(square(a), larger).sqrt()
}

/// The larger, where a NaN counts as infinite.
#[inline]
pub fn larger(a: f64, b: f64) -> f64 {
    if b <= a {
        a
    } else if b > a {
        b
    } else {
        f64::INFINITY
    }
}
