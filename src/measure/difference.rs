//! The curve P(u) − Q(ψ(u)) in Bernstein form, and bounds on its length.

use crate::geometry::bernstein::{self, Coefficients, Weighted, binomials};
use crate::geometry::{Bezier, Point};

/// The degree of a cubic composed with a cubic.
const COMPOSED: usize = 9;

/// The binomials up to that degree, as constants that fold into the code.
const PASCAL: [[f64; COMPOSED + 1]; COMPOSED + 1] = {
    let mut rows = [[1.0; COMPOSED + 1]; COMPOSED + 1];
    let mut n = 2;
    while n <= COMPOSED {
        let mut k = 1;
        while k < n {
            rows[n][k] = rows[n - 1][k - 1] + rows[n - 1][k];
            k += 1;
        }
        n += 1;
    }
    rows
};

/// A difference curve, with buffers that are reused from one to the next.
#[derive(Default)]
pub struct Difference {
    /// Weighted control points. The bounds stack further halves behind the first `order`.
    control: Vec<Weighted>,
    order: usize,
    source: Vec<Weighted>,
    fit: Vec<Weighted>,
    composed: Vec<Weighted>,
}

impl Difference {
    /// Pairs `source` over the range `u` with `fit` at ψ, given by its 2 or 4 Bernstein
    /// coefficients, which rise within 0..=1.
    pub fn set(&mut self, source: &Bezier, u: (f64, f64), fit: &Bezier, psi: &[f64]) {
        if let (Ok(cubic), None, None) = (fit.points().try_into(), source.weights(), fit.weights())
        {
            match *source.points() {
                [a, b, c, d] => return self.set_for_cubic([a, b, c, d], u, cubic, psi),
                [a, b, c, d, e] => return self.set_for_cubic([a, b, c, d, e], u, cubic, psi),
                [a, b, c, d, e, f] => return self.set_for_cubic([a, b, c, d, e, f], u, cubic, psi),
                ref points if (4..=COMPOSED + 1).contains(&points.len()) => {
                    return self.set_for_cubic(Coefficients::from_slice(points), u, cubic, psi);
                }
                _ => {}
            }
        }
        load(&mut self.source, source);
        bernstein::keep_between(&mut self.source, u.0, u.1);
        load(&mut self.fit, fit);
        if let &[t0, t1, t2, t3] = psi {
            self.compose([t0, t1, t2, t3]);
        } else {
            bernstein::keep_between(&mut self.fit, psi[0], psi[1]);
            self.composed.clone_from(&self.fit);
            scale(&mut self.composed);
        }
        scale(&mut self.source);
        self.subtract(source.weights().is_some() || fit.weights().is_some());
    }

    /// The same steps for a polynomial source and a cubic, in sizes that are known and so unroll.
    fn set_for_cubic(
        &mut self,
        mut source: impl AsMut<[Point]>,
        u: (f64, f64),
        fit: &[Point; 4],
        psi: &[f64],
    ) {
        let part = source.as_mut();
        let degree = part.len() - 1;
        bernstein::keep_between(part, u.0, u.1);
        self.control.clear();
        let Ok(psi) = psi.try_into() else {
            let mut fit = *fit;
            bernstein::keep_between(&mut fit, psi[0], psi[1]);
            for (i, &point) in fit.iter().enumerate() {
                for (k, raise) in PASCAL[degree - 3][..=degree - 3].iter().enumerate() {
                    part[i + k] -= point * (PASCAL[3][i] * raise / PASCAL[degree][i + k]);
                }
            }
            self.order = degree + 1;
            return self.control.extend(part.iter().map(|&point| Weighted::new(point, 1.0)));
        };
        let (rise, fall) = rise_and_fall(psi);
        let rise2: [f64; 7] = convolve(rise, rise);
        let fall2: [f64; 7] = convolve(fall, fall);
        let basis: [[f64; COMPOSED + 1]; 4] = [
            convolve(fall2, fall),
            convolve(fall2, rise),
            convolve(rise2, fall),
            convolve(rise2, rise),
        ];
        let fit = [fit[0], fit[1] * 3.0, fit[2] * 3.0, fit[3]];
        let mut scaled: [Point; COMPOSED + 1] = std::array::from_fn(|k| {
            -(fit[0] * basis[0][k]
                + fit[1] * basis[1][k]
                + fit[2] * basis[2][k]
                + fit[3] * basis[3][k])
        });

        let raise = &PASCAL[COMPOSED - degree][..=COMPOSED - degree];
        for (i, (&point, &factor)) in part.iter().zip(&PASCAL[degree]).enumerate() {
            scaled[i..]
                .iter_mut()
                .zip(raise)
                .for_each(|(sum, &raise)| *sum += point * (factor * raise));
        }
        self.order = COMPOSED + 1;
        self.control.extend(
            scaled
                .iter()
                .zip(&PASCAL[COMPOSED])
                .map(|(&point, &factor)| Weighted::new(point * factor.recip(), 1.0)),
        );
    }

    /// An upper bound on the length. It is at most `goal` if a few halvings can show that.
    pub fn bound(&mut self, goal: f64) -> f64 {
        let limit = goal.max(0.0).powi(2);
        self.refine(8, |hull, reached| hull <= limit || reached > limit)
    }

    /// An upper bound within one part in a million, or within `noise`, of the largest length.
    pub fn tight_bound(&mut self, noise: f64) -> f64 {
        self.refine(24, |hull, reached| hull <= reached * (1.0 + 2e-6) + noise * noise)
    }

    /// The larger of the lengths at the two ends.
    pub fn at_ends(&self) -> f64 {
        square(self.control[0]).max(square(self.control[self.order - 1])).sqrt()
    }

    /// Halves until `enough(squared hull of a part, largest squared length seen)`.
    fn refine(&mut self, depth: u32, enough: impl Fn(f64, f64) -> bool) -> f64 {
        let (mut reached, mut bound) = (0.0, 0.0);
        self.visit(0, depth, &enough, &mut reached, &mut bound);
        bound.sqrt()
    }

    fn visit(
        &mut self,
        at: usize,
        depth: u32,
        enough: &impl Fn(f64, f64) -> bool,
        reached: &mut f64,
        bound: &mut f64,
    ) {
        let order = self.order;
        let part = &self.control[at..at + order];
        // A NaN must not vanish in a maximum.
        let hull = part.iter().map(|&c| square(c)).fold(0.0, |a: f64, b| {
            if b <= a {
                a
            } else if b > a {
                b
            } else {
                f64::INFINITY
            }
        });
        *reached = reached.max(square(part[0])).max(square(part[order - 1]));
        if depth == 0 || hull == f64::INFINITY || enough(hull, *reached) {
            *bound = bound.max(hull);
            return;
        }
        let halves = self.control.len();
        self.control.extend_from_within(at..at + order);
        self.control.extend_from_within(at..at + order);
        let (left, right) = self.control[halves..].split_at_mut(order);
        for (level, next) in left.iter_mut().enumerate().skip(1) {
            for i in 0..order - level {
                right[i] = (right[i] + right[i + 1]) * 0.5;
            }
            *next = right[0];
        }
        self.visit(halves, depth - 1, enough, reached, bound);
        self.visit(halves + order, depth - 1, enough, reached, bound);
        self.control.truncate(halves);
    }

    /// Q(ψ) = Σ C(m,j) q_j ψ^j (1−ψ)^(m−j), by Horner's rule. With coefficients scaled by their
    /// binomials a product is a convolution, and every factor here is positive.
    fn compose(&mut self, psi: [f64; 4]) {
        let degree = self.fit.len() - 1;
        let (rise, fall) = rise_and_fall(psi);
        scale(&mut self.fit);
        let sum = &mut self.composed;
        sum.clear();
        sum.resize(3 * degree + 1, Weighted::default());
        sum[0] = self.fit[0];
        let mut power = smallvec::SmallVec::<[f64; 16]>::from_elem(0.0, 3 * degree + 1);
        let power = power.as_mut_slice();
        power[0] = 1.0;
        for (j, &control) in self.fit.iter().enumerate().skip(1) {
            for k in (0..=3 * j).rev() {
                let (mut next_sum, mut next_power) = (Weighted::default(), 0.0);
                for i in 0..=k.min(3) {
                    next_sum = next_sum + sum[k - i] * fall[i];
                    next_power += power[k - i] * rise[i];
                }
                power[k] = next_power;
                sum[k] = next_sum + control * next_power;
            }
        }
    }

    /// Brings the two scaled curves over one denominator and subtracts them.
    fn subtract(&mut self, rational: bool) {
        let (n, m) = (self.source.len() - 1, self.composed.len() - 1);
        let degree = if rational { n + m } else { n.max(m) };
        self.order = degree + 1;
        self.control.clear();
        self.control.resize(self.order, Weighted::default());
        if rational {
            for (i, &p) in self.source.iter().enumerate() {
                for (sum, &q) in self.control[i..].iter_mut().zip(&self.composed) {
                    let mut term = p * q.weight() - q * p.weight();
                    term.0[3] = p.weight() * q.weight();
                    *sum = *sum + term;
                }
            }
        } else {
            for (curve, sign) in [(&self.source, 1.0), (&self.composed, -1.0)] {
                for (i, &factor) in binomials(self.order - curve.len()).iter().enumerate() {
                    for (sum, &control) in self.control[i..].iter_mut().zip(curve) {
                        *sum = *sum + control * (sign * factor);
                    }
                }
            }
        }
        for (control, &factor) in self.control.iter_mut().zip(binomials(degree)) {
            *control = *control * factor.recip();
            if !rational {
                control.0[3] = 1.0;
            }
        }
    }
}

/// ψ and 1 − ψ, scaled by their binomials.
#[inline]
fn rise_and_fall(psi: [f64; 4]) -> ([f64; 4], [f64; 4]) {
    let scaled = |[a, b, c, d]: [f64; 4]| [a, 3.0 * b, 3.0 * c, d];
    (scaled(psi), scaled(psi.map(|value| 1.0 - value)))
}

#[inline(always)]
fn convolve<const A: usize, const B: usize, const C: usize>(a: [f64; A], b: [f64; B]) -> [f64; C] {
    let mut product = [0.0; C];
    for (i, a) in a.into_iter().enumerate() {
        product[i..].iter_mut().zip(b).for_each(|(sum, b)| *sum += a * b);
    }
    product
}

#[inline]
fn square(control: Weighted) -> f64 {
    let point = control.numerator() * control.weight().recip();
    point.dot(point)
}

fn load(buffer: &mut Vec<Weighted>, curve: &Bezier) {
    buffer.clear();
    match curve.weights() {
        None => buffer.extend(curve.points().iter().map(|&point| Weighted::new(point, 1.0))),
        Some(_) => buffer.extend(curve.weighted()),
    }
}

fn scale(coefficients: &mut [Weighted]) {
    let factors = binomials(coefficients.len() - 1);
    coefficients
        .iter_mut()
        .zip(factors)
        .for_each(|(control, &factor)| *control = *control * factor);
}
