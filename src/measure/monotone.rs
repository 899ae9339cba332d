//! The cubic ψ that pairs the parameters of two curves in every proof.

/// The Bernstein coefficients of the cubic that takes the values `t` at 0, ¼, ¾ and 1, with the
/// inner two held in `range`. A cubic whose inner coefficients lie between its ends is monotone.
/// A NaN becomes the start of the range.
#[inline]
pub fn cubic_through([t0, near, far, t1]: [f64; 4], range: (f64, f64)) -> [f64; 4] {
    // 64·ψ(¼) = 27t₀ + 27a + 9b + t₁, and likewise at ¾.
    let (near, far) = (64.0 * near - 27.0 * t0 - t1, 64.0 * far - 27.0 * t1 - t0);
    let inner = |own: f64, other: f64| within((3.0 * own - other) / 72.0, range);
    [t0, inner(near, far), inner(far, near), t1]
}

/// The nearest value of a range; its start for a NaN.
#[inline]
pub fn within(value: f64, (low, high): (f64, f64)) -> f64 {
    let raised = if value > low { value } else { low };
    if raised < high { raised } else { high }
}
