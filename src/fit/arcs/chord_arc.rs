//! An arc given by its chord and half of its turn, which stays well-behaved as it straightens.

use crate::geometry::{Arc, Point, Segment};

/// The Z component of the cross product.
#[inline]
pub fn cross(a: Point, b: Point) -> f64 {
    a.x * b.y - a.y * b.x
}

/// A quarter turn from X toward Y.
#[inline]
pub fn left(a: Point) -> Point {
    Point::xy(-a.y, a.x)
}

/// The signed angle from `a` to `b` in the XY plane.
#[inline]
pub fn turn(a: Point, b: Point) -> f64 {
    cross(a, b).atan2(a.dot(b))
}

/// An arc in the XY plane. Its chord must have some length.
#[derive(Clone, Copy)]
pub struct ChordArc {
    pub from: Point,
    pub to: Point,
    /// Half of the turn, positive to the left: the angle between the chord and each end's tangent.
    pub half: f64,
    /// The sine and cosine of `half`, over the chord's length.
    sin: f64,
    cos: f64,
}

impl ChordArc {
    pub fn new(from: Point, to: Point, half: f64) -> Self {
        let ((sin, cos), chord) = (half.sin_cos(), from.distance(to));
        Self { from, to, half, sin: sin / chord, cos: cos / chord }
    }

    pub fn through(from: Point, via: Point, to: Point) -> Self {
        Self::new(from, to, turn(via - from, to - via))
    }

    /// Zero on the circle, with a gradient of unit length there.
    #[inline]
    fn level(&self, a: Point, b: Point) -> f64 {
        self.sin * a.dot(b) - self.cos * cross(a, b)
    }

    /// How far `point` is to the right of the arc.
    #[inline]
    pub fn offset(&self, point: Point) -> f64 {
        let (a, b) = (self.from - point, self.to - point);
        let level = self.level(a, b);
        if self.cos > 0.0 && a.dot(b) > 0.0 {
            // A hairpin can run along the circle, past the end of the arc.
            let chord = self.to - self.from;
            if a.dot(chord) > 0.0 || b.dot(chord) < 0.0 {
                return a.length().min(b.length()).copysign(level);
            }
        }
        self.distance_at(level)
    }

    /// How far `point` is to the right of the arc's whole circle.
    #[inline]
    pub fn radial_offset(&self, point: Point) -> f64 {
        self.distance_at(self.level(self.from - point, self.to - point))
    }

    #[inline]
    fn distance_at(&self, level: f64) -> f64 {
        2.0 * level / (1.0 + (1.0 + 4.0 * self.sin * level).max(0.0).sqrt())
    }

    /// The derivatives of [`ChordArc::offset`] by `from`, `to` and `half`, for a point near the arc.
    #[inline]
    pub fn gradient(&self, point: Point) -> (Point, Point, f64) {
        let (a, b, chord) = (self.from - point, self.to - point, self.to - self.from);
        let stretch = chord * (self.level(a, b) / chord.dot(chord));
        (
            b * self.sin + left(b) * self.cos + stretch,
            a * self.sin - left(a) * self.cos - stretch,
            self.cos * a.dot(b) + self.sin * cross(a, b),
        )
    }

    /// The largest distance of the points; infinite if the arc is degenerate.
    pub fn error(&self, points: impl Iterator<Item = Point>) -> f64 {
        if !self.cos.is_finite() {
            return f64::INFINITY;
        }
        points.map(|point| self.offset(point).abs()).fold(0.0, f64::max)
    }
}

/// The arc from `from` to `to` that turns by twice `half` about `normal`.
/// `None` where there is no such arc, as without a chord or a turn.
pub fn arc(from: Point, to: Point, normal: Point, half: f64) -> Option<Segment> {
    let along = (to - from).unit()?;
    let inward = normal.cross(along).unit()?;
    let reach = from.distance(to) / 2.0;
    let rise = reach / half.tan();
    let (u, v) = (-along * reach - inward * rise, along * rise - inward * reach);
    let center = from - u;
    let level = (to.z - from.z).abs() <= 16.0 * f64::EPSILON * from.magnitude().max(to.magnitude());
    let arc = if normal == Point::Z && level {
        Arc::circular(Point { z: from.z, ..center }, u.length(), u.y.atan2(u.x), 2.0 * half)
    } else {
        Arc::new(center, u, v, 0.0, 2.0 * half)
    };
    Some(Segment::Arc(arc)).filter(|arc| arc.check().is_ok())
}
