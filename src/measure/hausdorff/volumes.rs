//! Shapes that hold curves more tightly than a box does.

use crate::geometry::bernstein::binomial;
use crate::geometry::{Bezier, Point};

/// The points within `radius` of a line segment.
#[derive(Clone, Copy, Default)]
pub struct Capsule {
    from: Point,
    to: Point,
    radius: f64,
}

impl Capsule {
    pub fn around(from: Point, to: Point, points: impl Iterator<Item = Point>) -> Self {
        let axis = Self { from, to, radius: 0.0 };
        Self { radius: points.map(|point| axis.gap(point)).fold(0.0, f64::max), ..axis }
    }

    /// The distance to the capsule; negative inside.
    pub fn gap(&self, point: Point) -> f64 {
        point.distance_to_line(self.from, self.to) - self.radius
    }
}

/// The points between two concentric spheres: in the plane, an annulus.
#[derive(Clone, Copy)]
pub struct Shell {
    center: Point,
    inner: f64,
    outer: f64,
}

impl Shell {
    pub const EVERYWHERE: Self = Self { center: Point::ZERO, inner: 0.0, outer: f64::INFINITY };

    /// About the circle through the curve's ends and its middle. A nearly straight curve gets
    /// [`Shell::EVERYWHERE`], since a capsule holds it as well and its centre is ill-conditioned.
    pub fn around(curve: &Bezier) -> Self {
        /// The sine of the least turn between the two half chords.
        const BENT: f64 = 1e-3;
        if curve.degree() < 2 {
            return Self::EVERYWHERE;
        }
        let middle = curve.point_at(0.5);
        let (a, b) = (curve.start() - middle, curve.end() - middle);
        let normal = a.cross(b);
        if normal.length() <= BENT * a.length() * b.length() {
            return Self::EVERYWHERE;
        }
        let reach = (b * a.dot(a) - a * b.dot(b)).cross(normal) / (2.0 * normal.dot(normal));
        if reach.length().is_finite() {
            Self::about(middle + reach, curve)
        } else {
            Self::EVERYWHERE
        }
    }

    /// The squared distance from `center` is a rational Bézier function of twice the degree, so it
    /// lies between the least and the greatest of its coefficients.
    fn about(center: Point, curve: &Bezier) -> Self {
        let (degree, points) = (curve.degree(), curve.points());
        let weight = |i: usize| binomial(degree, i) * curve.weights().map_or(1.0, |all| all[i]);
        let (mut low, mut high) = (f64::INFINITY, 0.0_f64);
        for k in 0..=2 * degree {
            let (mut sum, mut whole) = (0.0, 0.0);
            for i in k.saturating_sub(degree)..=k.min(degree) {
                let share = weight(i) * weight(k - i);
                sum += share * (points[i] - center).dot(points[k - i] - center);
                whole += share;
            }
            (low, high) = (low.min(sum / whole), high.max(sum / whole));
        }
        let largest = points.iter().map(|point| point.distance(center)).fold(0.0, f64::max);
        let error = (2 * degree + 16) as f64 * f64::EPSILON * largest * largest;
        Self { center, inner: (low - error).max(0.0).sqrt(), outer: (high + error).sqrt() }
    }

    /// Holds both, and is tight only if they have one centre.
    pub fn union(self, other: Self) -> Self {
        let apart = self.center.distance(other.center);
        let (inner, outer) = (other.inner - apart, other.outer + apart);
        Self { inner: self.inner.min(inner), outer: self.outer.max(outer), ..self }
    }

    /// The distance to the shell; not positive inside.
    pub fn gap(&self, point: Point) -> f64 {
        let distance = point.distance(self.center);
        // The centre may lie far outside the drawing, whose size sets the caller's allowance.
        (self.inner - distance).max(distance - self.outer) - 64.0 * f64::EPSILON * distance
    }
}
