//! An upper bound on the distance between two chains of Bézier curves, proven, not sampled.
//!
//! The chains are cut into cells, each pairing part of one source curve P with part of one fitted
//! curve Q. In a cell, a rising cubic ψ maps P's parameter to Q's. Then P(u) − Q(ψ(u)) is itself a
//! (rational) Bézier curve, which lies in the hull of its control points, and halving it tightens
//! the hull. The cells' maps join into one monotone map, so the largest cell bound bounds the
//! Fréchet distance, and with it the Hausdorff distance both ways.
//!
//! The search for a good ψ is heuristic. Soundness needs only that ψ is monotone and onto.

use super::difference::Difference;
use super::monotone::cubic_through;
use super::nearest::{locate, nearest, nearest_on_chain};
use crate::geometry::{Bezier, Bounds};

/// Places on the two chains that roughly correspond. A place is a curve's index plus its parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Link {
    pub source: f64,
    pub fit: f64,
}

/// Proven upper bounds, with floating-point error included.
#[derive(Clone, Debug)]
pub struct Proof {
    /// For the whole chains.
    pub bound: f64,
    /// For each fitted curve and its share of the source.
    pub pieces: Vec<f64>,
}

impl Proof {
    fn of(pieces: Vec<f64>) -> Self {
        Self { bound: pieces.iter().copied().fold(0.0, f64::max), pieces }
    }
}

/// The square of a length below this is lost to underflow.
const UNDERFLOW: f64 = 1e-150;

/// Cells are halved at most this often. A cubic ψ gains a factor of 16 with each halving.
const MAX_HALVINGS: u32 = 12;

/// Bounds the Fréchet distance between two chains of at least one curve each.
///
/// `links` must rise in both places, and guide the search; with none, places are paired in
/// proportion. Work stops once the bound is at most `goal`, or when it plainly cannot be: a bound
/// above `goal` holds too, but may be loose.
pub fn prove(source: &[Bezier], fit: &[Bezier], links: &[Link], goal: f64) -> Proof {
    let last = Link { source: source.len() as f64, fit: fit.len() as f64 };
    let guide = Guide { links, last };
    let allowance = rounding_allowance(source, fit);
    let mut prover = Prover { difference: Difference::default(), goal: goal - allowance, guide };
    let mut pieces = Vec::with_capacity(fit.len());
    let mut from = 0.0;
    for (index, curve) in fit.iter().enumerate() {
        let to = if index + 1 == fit.len() {
            last.source
        } else {
            let seed = guide.source_at(index as f64 + 1.0).max(from);
            nearest_on_chain(source, curve.end(), seed, from, last.source)
        };
        pieces.push(prover.piece(source, (from, to), curve, index as f64) + allowance);
        from = to;
    }
    Proof::of(pieces)
}

/// Bounds the largest distance at equal parameter, to within about one part in a million.
pub fn parametric_bound(a: &Bezier, b: &Bezier) -> f64 {
    let mut difference = Difference::default();
    difference.set(a, (0.0, 1.0), b, &[0.0, 1.0]);
    let allowance = rounding_allowance(std::slice::from_ref(a), std::slice::from_ref(b));
    difference.tight_bound(allowance) + allowance
}

/// Bounds the distance at equal parameter between two chains over one range, each given with the
/// parameters of its ends and joins. Work stops as in [`prove`].
pub fn prove_at_equal_parameter(
    source: (&[Bezier], &[f64]),
    fit: (&[Bezier], &[f64]),
    goal: f64,
) -> Proof {
    let allowance = rounding_allowance(source.0, fit.0);
    let own = |breaks: &[f64], i: usize, t: f64| {
        if t >= breaks[i + 1] { 1.0 } else { (t - breaks[i]) / (breaks[i + 1] - breaks[i]) }
    };
    let mut difference = Difference::default();
    let mut pieces = vec![0.0_f64; fit.0.len()];
    let (mut i, mut j) = (0, 0);
    let (mut u0, mut t0) = (0.0, 0.0);
    loop {
        let to = source.1[i + 1].min(fit.1[j + 1]);
        let (u1, t1) = (own(source.1, i, to), own(fit.1, j, to));
        difference.set(&source.0[i], (u0, u1), &fit.0[j], &[t0, t1]);
        pieces[j] = pieces[j].max(difference.bound(goal - allowance) + allowance);
        let next_source = u1 == 1.0 && i + 1 < source.0.len();
        let next_fit = t1 == 1.0 && j + 1 < fit.0.len();
        if !next_source && !next_fit {
            // Chains that end apart have not been compared to their ends.
            pieces[j] = if u1 == 1.0 && t1 == 1.0 { pieces[j] } else { f64::INFINITY };
            return Proof::of(pieces);
        }
        (i, u0) = if next_source { (i + 1, 0.0) } else { (i, u1) };
        (j, t0) = if next_fit { (j + 1, 0.0) } else { (j, t1) };
    }
}

/// What floating-point error can add to a bound between these curves.
///
/// Each control point of a difference is reached from the inputs by convex combinations alone:
/// at most 10n levels for the source (to Bézier, to even weights, a run and a cell) and 8m for the
/// fit (to Bézier, then composed with a cubic), each wrong by at most 1.5 ε of the largest
/// coordinate. The constant covers the halvings, which act on small numbers, a change of unit,
/// and a writer whose relative coordinates land a few units in the last place away.
pub fn rounding_allowance(source: &[Bezier], fit: &[Bezier]) -> f64 {
    let degree = |chain: &[Bezier]| chain.iter().map(Bezier::degree).max().unwrap_or(0);
    let magnitude =
        Bounds::of(source.iter().chain(fit).flat_map(Bezier::points).copied()).magnitude();
    allowance_at(degree(source), degree(fit), magnitude)
}

/// [`rounding_allowance`], from the degrees and the largest absolute coordinate.
pub fn allowance_at(source_degree: usize, fit_degree: usize, magnitude: f64) -> f64 {
    let levels = 10 * source_degree + 8 * fit_degree + 32;
    levels as f64 * 1.5 * 3f64.sqrt() * f64::EPSILON * magnitude + UNDERFLOW
}

/// The piecewise linear map through the links.
#[derive(Clone, Copy)]
struct Guide<'a> {
    links: &'a [Link],
    last: Link,
}

impl Guide<'_> {
    fn source_at(&self, fit: f64) -> f64 {
        self.map(fit, |link| (link.fit, link.source))
    }

    fn fit_at(&self, source: f64) -> f64 {
        self.map(source, |link| (link.source, link.fit))
    }

    fn map(&self, x: f64, pair: impl Fn(&Link) -> (f64, f64)) -> f64 {
        let next = self.links.partition_point(|link| pair(link).0 < x);
        let (x0, y0) = next.checked_sub(1).map_or((0.0, 0.0), |i| pair(&self.links[i]));
        let (x1, y1) = pair(self.links.get(next).unwrap_or(&self.last));
        if x1 > x0 { y0 + (y1 - y0) * (x - x0) / (x1 - x0) } else { y1 }
    }
}

struct Prover<'a> {
    difference: Difference,
    goal: f64,
    guide: Guide<'a>,
}

/// Part of one source curve, paired with part of one fitted curve.
#[derive(Clone, Copy)]
struct Cell<'a> {
    source: &'a Bezier,
    fit: &'a Bezier,
    /// The indices of the two curves in their chains.
    origin: Link,
    u: (f64, f64),
    t: (f64, f64),
}

impl Prover<'_> {
    /// The bound for one fitted curve against the source between two places.
    fn piece(
        &mut self,
        source: &[Bezier],
        (from, to): (f64, f64),
        fit: &Bezier,
        index: f64,
    ) -> f64 {
        let (mut piece, mut u) = locate(source, from);
        let (mut t, mut bound) = (0.0, 0.0_f64);
        loop {
            let origin = Link { source: piece as f64, fit: index };
            let mut cell = Cell { source: &source[piece], fit, origin, u: (u, 1.0), t: (t, 1.0) };
            let is_last = to <= origin.source + 1.0;
            if is_last {
                cell.u.1 = to - origin.source;
            } else {
                cell.t.1 = self.partner(&cell, 1.0).0;
            }
            bound = bound.max(self.cell(cell, 0));
            if is_last {
                return bound;
            }
            (piece, u, t) = (piece + 1, 0.0, cell.t.1);
        }
    }

    /// The parameter in the cell's fit that is nearest the source at `u`, and the distance there.
    fn partner(&self, cell: &Cell, u: f64) -> (f64, f64) {
        let seed = self.guide.fit_at(cell.origin.source + u) - cell.origin.fit;
        nearest(cell.fit, cell.source.point_at(u), seed, cell.t.0, cell.t.1)
    }

    fn cell(&mut self, cell: Cell, halvings: u32) -> f64 {
        let ((u0, u1), (t0, t1)) = (cell.u, cell.t);
        let (near, near_gap) = self.partner(&cell, u0 + (u1 - u0) * 0.25);
        let (far, far_gap) = self.partner(&cell, u0 + (u1 - u0) * 0.75);
        let psi = cubic_through([t0, near, far, t1], cell.t);
        self.difference.set(cell.source, cell.u, cell.fit, &psi);
        let bound = self.difference.bound(self.goal);
        let hopeless = near_gap.max(far_gap).max(self.difference.at_ends()) > self.goal;
        if bound <= self.goal || hopeless || halvings == MAX_HALVINGS {
            return bound;
        }
        let u = (u0 + u1) / 2.0;
        let t = self.partner(&cell, u).0;
        let left = self.cell(Cell { u: (u0, u), t: (t0, t), ..cell }, halvings + 1);
        if left > self.goal {
            return bound;
        }
        bound.min(left.max(self.cell(Cell { u: (u, u1), t: (t, t1), ..cell }, halvings + 1)))
    }
}
