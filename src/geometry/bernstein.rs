//! Polynomials in Bernstein form, over any coefficient that can be blended.

use std::ops::{Add, Mul, Sub};
use std::sync::OnceLock;

use smallvec::SmallVec;

use super::Point;
use crate::limits;

/// A coefficient: a number, a point or a weighted point.
pub trait Blend: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<f64, Output = Self> {
    #[inline]
    fn blend(self, other: Self, t: f64) -> Self {
        self * (1.0 - t) + other * t
    }
}

impl Blend for f64 {}
impl Blend for Weighted {}

impl Blend for Point {
    /// Keeps a coordinate that both points share, so that a flat curve stays exactly flat.
    #[inline]
    fn blend(self, other: Self, t: f64) -> Self {
        if t < 0.5 { self.lerp(other, t) } else { other.lerp(self, 1.0 - t) }
    }
}

/// Coefficients, on the stack for the degrees that real files hold.
pub type Coefficients<T> = SmallVec<[T; 10]>;

/// A point in homogeneous coordinates: `(w·x, w·y, w·z, w)`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Weighted(pub [f64; 4]);

impl Weighted {
    #[inline]
    pub fn new(point: Point, weight: f64) -> Self {
        Self([point.x * weight, point.y * weight, point.z * weight, weight])
    }

    #[inline]
    pub fn weight(self) -> f64 {
        self.0[3]
    }

    /// The first three coordinates, undivided.
    #[inline]
    pub fn numerator(self) -> Point {
        Point::new(self.0[0], self.0[1], self.0[2])
    }

    #[inline]
    pub fn point(self) -> Point {
        self.numerator() / self.weight()
    }
}

impl Add for Weighted {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] + other.0[i]))
    }
}

impl Sub for Weighted {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] - other.0[i]))
    }
}

impl Mul<f64> for Weighted {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self(self.0.map(|value| value * factor))
    }
}

/// `n` choose `k`, exact while it is below 2^53 / n; 0 for `k > n`.
pub fn binomial(n: usize, k: usize) -> f64 {
    if k > n {
        return 0.0;
    }
    (0..k.min(n - k)).fold(1.0, |product, i| product * (n - i) as f64 / (i + 1) as f64)
}

/// The binomials of a degree, up to that of the highest composed with a cubic and times the highest.
pub fn binomials(degree: usize) -> &'static [f64] {
    const COUNT: usize = 4 * limits::DEGREE + 1;
    static ROWS: [OnceLock<Vec<f64>>; COUNT] = [const { OnceLock::new() }; COUNT];
    ROWS[degree].get_or_init(|| (0..=degree).map(|k| binomial(degree, k)).collect())
}

/// The value and the first two derivatives at `t`, by de Casteljau's algorithm.
/// There must be at least one coefficient.
#[inline(always)]
pub fn jet<T: Blend>(coefficients: &[T], t: f64) -> [T; 3] {
    // The common degrees get copies of a fixed size, which unroll.
    match *coefficients {
        [a] => [a, a * 0.0, a * 0.0],
        [a, b] => [a.blend(b, t), b - a, a * 0.0],
        [a, b, c] => jet_in_place(&mut [a, b, c], t),
        [a, b, c, d] => jet_in_place(&mut [a, b, c, d], t),
        [a, b, c, d, e] => jet_in_place(&mut [a, b, c, d, e], t),
        [a, b, c, d, e, f] => jet_in_place(&mut [a, b, c, d, e, f], t),
        [a, b, c, d, e, f, g] => jet_in_place(&mut [a, b, c, d, e, f, g], t),
        _ => long_jet(coefficients, t),
    }
}

/// In linear time: Horner's rule gives the three points that de Casteljau's algorithm ends with.
#[inline(never)]
fn long_jet<T: Blend>(coefficients: &[T], t: f64) -> [T; 3] {
    let degree = coefficients.len() - 1;
    // Going from the nearer end, and measuring from it, is exact at both and keeps a flat curve flat.
    let (near, sign) = if t > 0.5 { (1.0 - t, -1.0) } else { (t, 1.0) };
    let at = |i: usize| coefficients[if t > 0.5 { degree - i } else { i }];
    let (origin, far) = (at(0), 1.0 - near);
    let mut window = [0, 1, 2].map(|i| at(i) - origin);
    let ([mut a, mut b, mut c], mut power) = (window, 1.0);
    for (i, binomial) in binomials(degree - 2).iter().enumerate().skip(1) {
        window = [window[1], window[2], at(i + 2) - origin];
        power *= near;
        let share = binomial * power;
        (a, b, c) =
            (a * far + window[0] * share, b * far + window[1] * share, c * far + window[2] * share);
    }
    let (left, right, degree) = (a + (b - a) * near, b + (c - b) * near, degree as f64);
    [
        origin + (left + (right - left) * near),
        (right - left) * (sign * degree),
        ((c - b) - (b - a)) * (degree * (degree - 1.0)),
    ]
}

#[inline(always)]
fn jet_in_place<T: Blend>(work: &mut [T], t: f64) -> [T; 3] {
    // Going from the nearer end is exact at both.
    let (t, sign) = if t > 0.5 {
        work.reverse();
        (1.0 - t, -1.0)
    } else {
        (t, 1.0)
    };
    let toward = |a: T, b: T| a + (b - a) * t;
    for last in (3..work.len()).rev() {
        for i in 0..last {
            work[i] = toward(work[i], work[i + 1]);
        }
    }
    let (degree, [a, b, c]) = ((work.len() - 1) as f64, [work[0], work[1], work[2]]);
    let (left, right) = (toward(a, b), toward(b, c));
    [
        toward(left, right),
        (right - left) * (sign * degree),
        ((c - b) - (b - a)) * (degree * (degree - 1.0)),
    ]
}

/// Replaces the coefficients by those of the part over `0..t`.
#[inline]
pub fn keep_before<T: Blend>(coefficients: &mut [T], t: f64) {
    for level in 1..coefficients.len() {
        for i in (level..coefficients.len()).rev() {
            coefficients[i] = coefficients[i - 1].blend(coefficients[i], t);
        }
    }
}

/// Replaces the coefficients by those of the part over `t..1`.
#[inline]
pub fn keep_after<T: Blend>(coefficients: &mut [T], t: f64) {
    for last in (1..coefficients.len()).rev() {
        for i in 0..last {
            coefficients[i] = coefficients[i].blend(coefficients[i + 1], t);
        }
    }
}

/// Replaces the coefficients by those of the part over `from..to`, where `0 <= from <= to`.
#[inline]
pub fn keep_between<T: Blend>(coefficients: &mut [T], from: f64, to: f64) {
    if to != 1.0 {
        keep_before(coefficients, to);
    }
    if from != 0.0 {
        keep_after(coefficients, from / to);
    }
}

/// The same polynomial with `degree + 1` coefficients; unchanged if it has that many.
pub fn elevated<T: Blend>(coefficients: &[T], degree: usize) -> Vec<T> {
    let mut raised = coefficients.to_vec();
    for next in coefficients.len()..=degree {
        raised.push(raised[next - 1]);
        for i in (1..next).rev() {
            raised[i] = raised[i].blend(raised[i - 1], i as f64 / next as f64);
        }
    }
    raised
}
