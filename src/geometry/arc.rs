//! Circular and elliptical arcs, kept exact.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::{BSpline, Bezier, Bounds, Point, Transform};

/// The arc `center + u·cos(a) + v·sin(a)`, for `a` from `start_angle` through `sweep` radians.
///
/// `u` and `v` are conjugate semi-diameters. They need not be perpendicular, so an affine map of
/// an arc is an arc over the same angles.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Arc {
    /// The centre of the ellipse.
    pub center: Point,
    /// From the centre to the point at angle 0.
    pub u: Point,
    /// From the centre to the point at angle π/2.
    pub v: Point,
    /// The angle at the start.
    pub start_angle: f64,
    /// The signed angle covered, at most one turn.
    pub sweep: f64,
}

impl Arc {
    /// An elliptical arc. A sweep beyond one turn is cut to one turn.
    pub fn new(center: Point, u: Point, v: Point, start_angle: f64, sweep: f64) -> Self {
        Self { center, u, v, start_angle, sweep: sweep.clamp(-TAU, TAU) }
    }

    /// A circular arc parallel to the XY plane; a positive sweep turns from X toward Y.
    pub fn circular(center: Point, radius: f64, start_angle: f64, sweep: f64) -> Self {
        Self::new(center, Point::X * radius, Point::Y * radius, start_angle, sweep)
    }

    /// The point at an angle.
    pub fn point_at(&self, angle: f64) -> Point {
        let (sin, cos) = angle.sin_cos();
        self.center + self.u * cos + self.v * sin
    }

    pub(crate) fn start(&self) -> Point {
        self.point_at(self.start_angle)
    }

    pub(crate) fn end(&self) -> Point {
        if self.is_full() { self.start() } else { self.point_at(self.start_angle + self.sweep) }
    }

    /// The size of the numbers from which its points are computed.
    pub(crate) fn reach(&self) -> f64 {
        self.center.magnitude() + self.u.magnitude() + self.v.magnitude()
    }

    pub(crate) fn is_full(&self) -> bool {
        self.sweep.abs() >= TAU * (1.0 - 4.0 * f64::EPSILON)
    }

    /// The radius, if this is part of a circle to rounding error.
    pub(crate) fn radius(&self) -> Option<f64> {
        let (uu, vv) = (self.u.dot(self.u), self.v.dot(self.v));
        let skew = (uu - vv).abs() + self.u.dot(self.v).abs();
        (skew <= 64.0 * f64::EPSILON * uu).then(|| self.u.length())
    }

    /// The same arc with `u` the major and `v` the minor semi-axis. A circle is unchanged.
    pub(crate) fn principal(&self) -> Self {
        if self.radius().is_some() {
            return *self;
        }
        let turn = (2.0 * self.u.dot(self.v)).atan2(self.u.dot(self.u) - self.v.dot(self.v)) / 2.0;
        let (sin, cos) = turn.sin_cos();
        let (u, v) = (self.u * cos + self.v * sin, self.v * cos - self.u * sin);
        Self { u, v, start_angle: self.start_angle - turn, ..*self }
    }

    /// How many pieces [`Arc::beziers`] gives.
    pub(crate) fn piece_count(&self) -> usize {
        ((self.sweep.abs() / FRAC_PI_2 - 1e-9).ceil() as usize).clamp(1, 4)
    }

    /// The exact arc, as equal rational quadratics of at most a quarter turn each.
    pub(crate) fn beziers(&self) -> Vec<Bezier> {
        let count = self.piece_count();
        let step = self.sweep / count as f64;
        let weight = (step / 2.0).cos();
        let angle = |steps: f64| self.start_angle + step * steps;
        let node = |i: usize| if i == count { self.end() } else { self.point_at(angle(i as f64)) };
        let piece = |i: usize| {
            let (sin, cos) = angle(i as f64 + 0.5).sin_cos();
            let apex = self.center + (self.u * cos + self.v * sin) / weight;
            Bezier::from_parts([node(i), apex, node(i + 1)], Some(vec![1.0, weight, 1.0]))
        };
        (0..count).map(piece).collect()
    }

    /// The exact arc as one rational spline over 0..1.
    pub(crate) fn to_spline(self) -> BSpline {
        let count = self.piece_count();
        let breaks: Vec<f64> = (0..=count).map(|i| i as f64 / count as f64).collect();
        BSpline::from_beziers(&self.beziers(), &breaks)
    }

    pub(crate) fn halves(&self) -> [Self; 2] {
        let sweep = self.sweep / 2.0;
        [self.start_angle, self.start_angle + sweep].map(|start_angle| Self {
            start_angle,
            sweep,
            ..*self
        })
    }

    pub(crate) fn reversed(&self) -> Self {
        Self { start_angle: self.start_angle + self.sweep, sweep: -self.sweep, ..*self }
    }

    pub(crate) fn transform(&mut self, map: &Transform) {
        (self.center, self.u, self.v) =
            (map.point(self.center), map.vector(self.u), map.vector(self.v));
    }

    /// A box around the whole ellipse, which takes no angles to find.
    pub(crate) fn outer_bounds(&self) -> Bounds {
        let extent = self.u.map(f64::abs) + self.v.map(f64::abs);
        Bounds { min: self.center - extent, max: self.center + extent }
    }

    pub(crate) fn bounds(&self) -> Bounds {
        let lowest = self.start_angle + self.sweep.min(0.0);
        let extremes =
            (0..3).filter(|&axis| self.u[axis] != 0.0 || self.v[axis] != 0.0).flat_map(|axis| {
                let angle = self.v[axis].atan2(self.u[axis]);
                [angle, angle + PI]
            });
        let passed = extremes.filter(|angle| (angle - lowest).rem_euclid(TAU) <= self.sweep.abs());
        Bounds::of(passed.map(|angle| self.point_at(angle)).chain([self.start(), self.end()]))
    }
}
