//! One circle or one arc for a part of a polyline, with the radius that was meant.
//!
//! The vertices of a faceted arc are on the arc that was drawn, and its edges are inside. So the
//! circle of the vertices is tried first, and the one that is nearest the edges only if it must be.

use std::f64::consts::{PI, TAU};

use super::deviation::from_arc;
use crate::fit::arcs::chord_arc::{self, ChordArc, cross, turn};
use crate::geometry::decimal::POWERS_OF_TEN;
use crate::geometry::{Arc, Point, Segment, Transform};
use crate::measure::continuity::SMOOTH_ANGLE;

/// Vertices that steer the search for an arc. The proof takes all.
const SAMPLES: usize = 24;

/// A plane, with its axes along X and Y where it is level.
struct Plane(Transform);

impl Plane {
    /// By Newell's method, for the polygon of `points`.
    fn of(points: &[Point]) -> Option<Self> {
        let origin = points[0];
        if points.iter().all(|point| (point.z - origin.z).abs() <= 1e-15 * origin.z.abs()) {
            return Some(Self(Transform::translation(origin)));
        }
        let area = |edge: &[Point]| (edge[0] - origin).cross(edge[1] - origin);
        let z = points.windows(2).map(area).fold(Point::ZERO, |sum, area| sum + area).unit()?;
        let x = z.cross(points[points.len() / 2] - origin).unit()?;
        Some(Self(Transform { x, y: z.cross(x), z, origin }))
    }

    fn vector(&self, vector: Point) -> Point {
        Point::xy(vector.dot(self.0.x), vector.dot(self.0.y))
    }

    fn point(&self, point: Point) -> Point {
        self.vector(point - self.0.origin)
    }
}

/// A circle in a plane's coordinates, and the largest distance from it of the points that gave it.
struct Circle {
    center: Point,
    radius: f64,
    noise: f64,
    /// About the sag of the arc that the points cover, up to the radius.
    sag: f64,
}

impl Circle {
    /// Kåsa's algebraic fit (1976), which is exact for points on a circle.
    fn of(points: &[Point]) -> Option<Self> {
        let mean = points.iter().fold(Point::ZERO, |sum, &point| sum + point) / points.len() as f64;
        let [mut x, mut y, mut right] = [Point::ZERO; 3];
        for arm in points.iter().map(|&point| point - mean) {
            x += arm * arm.x;
            y += arm * arm.y;
            right += arm * (arm.dot(arm) / 2.0);
        }
        let center = mean + Point::xy(cross(right, y), cross(x, right)) / cross(x, y);
        let radii = || points.iter().map(|point| point.distance(center));
        let radius = radii().sum::<f64>() / points.len() as f64;
        let noise = radii().map(|own| (own - radius).abs()).fold(0.0, f64::max);
        let sag = (3.0 * (radius - mean.distance(center))).min(radius);
        (points.len() > 2 && radius.is_finite()).then_some(Self { center, radius, noise, sag })
    }

    /// The shortest decimal that the points cannot tell from `value`.
    /// The less of a circle they cover, the more their noise counts.
    fn meant(&self, value: f64, room: f64) -> f64 {
        let doubt = (3.0 * self.noise * self.radius / self.sag).min(room / 4.0)
            + 1e-12 * (self.radius + value.abs());
        let rounded = POWERS_OF_TEN.iter().map(|scale| (value * scale).round() / scale);
        rounded.into_iter().find(|short| (short - value).abs() <= doubt).unwrap_or(value)
    }
}

/// The circle within `room` of a loop, whose last point is its first, and their distance.
pub fn whole(points: &[Point], room: f64) -> Option<(Arc, f64)> {
    let plane = Plane::of(points)?;
    let flat: Vec<Point> = points.iter().map(|&point| plane.point(point)).collect();
    let circle = Circle::of(&flat[1..]).filter(|circle| circle.noise <= 2.0 * room)?;
    let area: f64 = flat.windows(2).map(|edge| cross(edge[0], edge[1])).sum();
    let attempt = |center: Point, radius: f64| {
        let start = plane.vector(points[0] - center);
        let (u, v) = (plane.0.x * radius, plane.0.y * radius);
        let arc = Arc::new(center, u, v, start.y.atan2(start.x), TAU.copysign(area));
        Some((arc, from_arc(points, &arc))).filter(|found| found.1 <= room && radius > 0.0)
    };
    let center = plane.0.point(circle.center);
    let mut meant = center.map(|value| circle.meant(value, room));
    meant.z = if plane.0.z == Point::Z { points[0].z } else { meant.z };
    attempt(meant, circle.meant(circle.radius, room))
        .or_else(|| attempt(center, circle.radius))
        .or_else(|| {
            let edges =
                flat.windows(2).map(|edge| circle.center.distance_to_line(edge[0], edge[1]));
            let outmost =
                flat.iter().map(|point| point.distance(circle.center)).fold(0.0, f64::max);
            attempt(center, (edges.fold(outmost, f64::min) + outmost) / 2.0)
        })
}

/// One end of an arc: a fixed point, or any point of a line that the arc is tangent to.
#[derive(Clone, Copy)]
pub struct End {
    pub point: Point,
    /// The line's unit direction of travel.
    pub tangent: Option<Point>,
}

/// An arc with the points at which it starts and ends.
pub struct Candidate {
    pub arc: Arc,
    pub ends: [Point; 2],
}

/// Hands `prove` arcs between two ends that may be within `room` of `points`, the likeliest to have
/// been meant first, until it takes one.
pub fn arc<T>(
    points: &[Point],
    ends: [End; 2],
    room: f64,
    prove: impl FnMut(Candidate) -> Option<T>,
) -> Option<T> {
    let plane = Plane::of(points)?;
    let is_in_plane = |tangent: Point| tangent.dot(plane.0.z).abs() <= SMOOTH_ANGLE / 4.0;
    if !ends.iter().filter_map(|end| end.tangent).all(is_in_plane) {
        return None;
    }
    let (last, count) = (points.len() - 1, SAMPLES.min(points.len() - 1));
    let picked = || (0..=count).map(|i| i * last / count);
    let vertices: Vec<Point> = picked().map(|i| plane.point(points[i])).collect();
    if Circle::of(&vertices).is_some_and(|circle| circle.noise > 3.0 * room) {
        return None;
    }
    // The ends may have been cut from a facet, or lie on the lines beyond.
    let circle = Circle::of(&vertices[1..count]).filter(|circle| circle.noise <= room / 8.0);
    let with_middle = |i: usize| [points[i], points[i].lerp(points[last.min(i + 1)], 0.5)];
    let edges: Vec<Point> =
        picked().flat_map(with_middle).map(|point| plane.point(point)).collect();

    let family =
        Family { plane, ends, size: vertices[0].distance(vertices[count / 2 + count % 2]) };
    let through = ChordArc::through(vertices[0], edges[count], vertices[count]).half;
    let start =
        if ends.iter().any(|end| end.tangent.is_some()) { 0.0 } else { through * family.size };
    let nearest = family.descend(start, &vertices, least_squares);
    let error = |x: f64, samples: &[Point]| {
        family.offsets(x, samples).into_iter().map(f64::abs).fold(0.0, f64::max)
    };
    let least = error(nearest, &vertices);
    if least.is_nan() || least > 3.0 * room {
        return None;
    }
    let meant = circle.filter(|_| count > 4).and_then(|circle| {
        let x = family.with_radius(nearest, circle.meant(circle.radius, room))?;
        (error(x, &vertices) <= 3.0 * (least + circle.noise) + 1e-6 * room).then_some(x)
    });
    let minimax = std::iter::once_with(|| family.descend(nearest, &edges, least_maximum));
    let likely = meant.into_iter().chain([nearest]).chain(minimax);
    likely.filter(|&x| error(x, &edges) <= room).filter_map(|x| family.candidate(x)).find_map(prove)
}

/// The arcs between two ends, which have one free length: how far an end slides along its line, or
/// between fixed ends half of the turn times `size`.
struct Family {
    plane: Plane,
    ends: [End; 2],
    size: f64,
}

impl Family {
    /// The ends in space, and the arc in the plane.
    fn at(&self, x: f64) -> ([Point; 2], ChordArc) {
        let [mut start, mut end] = self.ends.map(|end| end.point);
        match self.ends.map(|end| end.tangent) {
            [Some(first), Some(last)] => {
                start += first * x;
                // An arc's chord makes equal angles with its two tangents.
                end += last * ((start - end).dot(first - last) / last.dot(first - last));
            }
            [Some(first), None] => start += first * x,
            [None, Some(last)] => end -= last * x,
            [None, None] => {}
        }
        let (from, to) = (self.plane.point(start), self.plane.point(end));
        let half = match self.ends.map(|end| end.tangent) {
            [Some(first), _] => turn(self.plane.vector(first), to - from),
            [None, Some(last)] => turn(to - from, self.plane.vector(last)),
            [None, None] => x / self.size,
        };
        ([start, end], ChordArc::new(from, to, half))
    }

    /// The signed distances of samples from the arc. Those that it leaves to a line count as 0.
    fn offsets(&self, x: f64, samples: &[Point]) -> Vec<f64> {
        let arc = self.at(x).1;
        let [first, last] = self.ends.map(|end| self.plane.vector(end.tangent.unwrap_or_default()));
        let mut offsets: Vec<f64> = samples.iter().map(|&point| arc.radial_offset(point)).collect();
        let before =
            samples.iter().take_while(|&&point| (point - arc.from).dot(first) < 0.0).count();
        let after =
            samples.iter().rev().take_while(|&&point| (point - arc.to).dot(last) > 0.0).count();
        offsets[..before].fill(0.0);
        offsets[samples.len() - after..].fill(0.0);
        offsets
    }

    /// Gauss-Newton steps. `step` gives the best move for offsets and their slopes.
    fn descend(&self, mut x: f64, samples: &[Point], step: fn(&[(f64, f64)]) -> f64) -> f64 {
        let nudge = 1e-7 * self.size;
        for _ in 0..4 {
            let pairs = self.offsets(x, samples).into_iter().zip(self.offsets(x + nudge, samples));
            // A sample that passes from a line to the arc has no slope.
            let linear = pairs.map(|(here, there)| (here, (there - here) / nudge));
            let step = step(&linear.filter(|pair| pair.1.abs() < 1e3).collect::<Vec<_>>());
            if !step.is_finite() {
                break;
            }
            x += step.max(-self.size / 2.0).min(self.size / 2.0);
            if step.abs() <= 1e-5 * self.size {
                break;
            }
        }
        x
    }

    /// The member near `x` that has this radius, by Newton's method.
    fn with_radius(&self, mut x: f64, radius: f64) -> Option<f64> {
        let excess = |x: f64| {
            let arc = self.at(x).1;
            arc.from.distance(arc.to) / (2.0 * arc.half.sin().abs()) - radius
        };
        let nudge = 1e-6 * self.size;
        for _ in 0..8 {
            let here = excess(x);
            if here.abs() <= 1e-13 * radius {
                return Some(x);
            }
            x -= here * nudge / (excess(x + nudge) - here);
        }
        (excess(x).abs() <= 1e-9 * radius).then_some(x)
    }

    fn candidate(&self, x: f64) -> Option<Candidate> {
        let (ends, ChordArc { half, .. }) = self.at(x);
        // Past these turns the centre or the chord is lost in rounding error.
        if !(SMOOTH_ANGLE..PI - SMOOTH_ANGLE).contains(&half.abs()) {
            return None;
        }
        match chord_arc::arc(ends[0], ends[1], self.plane.0.z, half)? {
            Segment::Arc(arc) => Some(Candidate { arc, ends }),
            _ => None,
        }
    }
}

fn least_squares(linear: &[(f64, f64)]) -> f64 {
    let sum = |term: fn(&(f64, f64)) -> f64| linear.iter().map(term).sum::<f64>();
    -sum(|(offset, slope)| offset * slope) / sum(|(_, slope)| slope * slope)
}

/// The largest offset is convex in the move, so bisection on its slope finds the least.
fn least_maximum(linear: &[(f64, f64)]) -> f64 {
    let largest = |part: fn(&(f64, f64)) -> f64| linear.iter().map(part).fold(0.0, f64::max);
    let reach = 2.0 * largest(|pair| pair.0.abs()) / largest(|pair| pair.1.abs());
    let (mut low, mut high) = (-reach, reach);
    for _ in 0..12 {
        let middle = (low + high) / 2.0;
        let moved = linear.iter().map(|(offset, slope)| (offset + slope * middle, slope));
        let worst = moved.max_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
        let rises = worst.is_some_and(|(offset, slope)| offset * slope > 0.0);
        *(if rises { &mut high } else { &mut low }) = middle;
    }
    (low + high) / 2.0
}
