//! Affine maps of space.

use std::ops::Mul;

use super::Point;

/// An affine map, as the images of the three axes and of the origin.
///
/// ```
/// use curveport::{Point, Transform};
///
/// let map = Transform::translation(Point::xy(1., 0.)) * Transform::uniform(2.0);
/// assert_eq!(map.point(Point::xy(3., 4.)), Point::xy(7., 8.));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Transform {
    /// The image of the X axis.
    pub x: Point,
    /// The image of the Y axis.
    pub y: Point,
    /// The image of the Z axis.
    pub z: Point,
    /// The image of the origin.
    pub origin: Point,
}

impl Transform {
    /// The map that moves nothing.
    pub const IDENTITY: Self = Self { x: Point::X, y: Point::Y, z: Point::Z, origin: Point::ZERO };

    /// A shift that takes the origin to this point.
    pub fn translation(origin: Point) -> Self {
        Self { origin, ..Self::IDENTITY }
    }

    /// A scaling along each axis.
    pub fn scale(x: f64, y: f64, z: f64) -> Self {
        Self { x: Point::X * x, y: Point::Y * y, z: Point::Z * z, origin: Point::ZERO }
    }

    /// The same scaling along all axes.
    pub fn uniform(factor: f64) -> Self {
        Self::scale(factor, factor, factor)
    }

    /// A turn about the Z axis, from X toward Y.
    pub fn rotation(radians: f64) -> Self {
        let (sin, cos) = radians.sin_cos();
        Self { x: Point::xy(cos, sin), y: Point::xy(-sin, cos), ..Self::IDENTITY }
    }

    /// The image of a point.
    #[inline]
    pub fn point(&self, point: Point) -> Point {
        self.vector(point) + self.origin
    }

    #[inline]
    pub(crate) fn vector(&self, vector: Point) -> Point {
        self.x * vector.x + self.y * vector.y + self.z * vector.z
    }

    pub(crate) fn determinant(&self) -> f64 {
        self.x.dot(self.y.cross(self.z))
    }

    /// `None` where the map flattens space.
    pub(crate) fn inverse(&self) -> Option<Self> {
        let scale = self.determinant().recip();
        let rows = [self.y.cross(self.z), self.z.cross(self.x), self.x.cross(self.y)];
        let column = |axis: usize| Point::new(rows[0][axis], rows[1][axis], rows[2][axis]) * scale;
        let linear = Self { x: column(0), y: column(1), z: column(2), origin: Point::ZERO };
        scale.is_finite().then(|| Self { origin: -linear.vector(self.origin), ..linear })
    }

    /// The largest factor by which a length in the XY plane grows.
    pub(crate) fn plane_stretch(&self) -> f64 {
        let (a, b, c) = (self.x.dot(self.x), self.x.dot(self.y), self.y.dot(self.y));
        ((a + c) / 2.0 + ((a - c) / 2.0).hypot(b)).sqrt()
    }

    /// An upper bound on the factor by which any length grows, exact for orthogonal axes.
    pub(crate) fn stretch(&self) -> f64 {
        // Gershgorin's bound on the largest eigenvalue of the Gram matrix.
        let axes = [self.x, self.y, self.z];
        let row_sum = |row: &Point| axes.iter().map(|axis| row.dot(*axis).abs()).sum::<f64>();
        axes.iter().map(row_sum).fold(0.0, f64::max).sqrt()
    }
}

/// `outer * inner` applies `inner` first.
impl Mul for Transform {
    type Output = Self;

    fn mul(self, inner: Self) -> Self {
        Self {
            x: self.vector(inner.x),
            y: self.vector(inner.y),
            z: self.vector(inner.z),
            origin: self.point(inner.origin),
        }
    }
}
