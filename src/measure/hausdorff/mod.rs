//! The distance between two unrelated sets of curves, by branch and bound.
//!
//! A point of one set, with its distance to the whole other set, bounds the answer from below.
//! Part of a curve, paired with any part of a curve of the other set, bounds its own share from
//! above, through the hull of their [`Difference`]. The part with the largest upper bound is cut
//! until the two bounds meet.

#[cfg(test)]
mod tests;
mod tree;
mod volumes;

use std::cmp::Ordering;
use std::collections::BinaryHeap;

pub use tree::{Foot, Tree};

use super::monotone::cubic_through;
use super::{Difference, rounding_allowance};
use crate::geometry::{Bezier, Path, Point};

/// The bounds are brought within this share of each other...
const PRECISION: f64 = 1e-4;
/// ...or within this share of the diagonal, which is below what files hold.
const RESOLUTION: f64 = 1e-10;
/// Tree nodes visited before refinement gives up: for any input, and for each curve. Ordinary
/// drawings take about a hundredth of it.
const WORK: (usize, usize) = (20_000_000, 20_000);
/// What bounding one part costs, in tree nodes.
const PART_WORK: usize = 40;
/// Down to this share of its curve, a part takes a partner that is near enough without a search
/// for a nearer one. That allows a few cuts; a partner that needs more was a poor one.
const UNSEARCHED: f64 = 1.0 / 64.0;

/// Bounds on the largest distance from a point of either set to the other set.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Distance {
    /// The distance is at least this.
    pub lower: f64,
    /// The distance is at most this, floating-point error included.
    pub upper: f64,
    /// A point of one set that is at least `lower` from the other.
    pub at: Point,
}

/// The Hausdorff distance between two sets of paths, in any order, direction and splitting.
///
/// With a `goal`, work goes on until it is not between the bounds, unless it is the distance to
/// rounding error. Two empty sets are 0 apart; an empty set is infinitely far from any other.
pub fn distance(a: &[Path], b: &[Path], goal: Option<f64>) -> Distance {
    let trees = [Tree::new(a), Tree::new(b)];
    match (trees[0].curves(), trees[1].curves()) {
        ([], []) => Distance::default(),
        ([], [curve, ..]) | ([curve, ..], []) => {
            Distance { lower: f64::INFINITY, upper: f64::INFINITY, at: curve.start() }
        }
        _ => Solver::new(&trees, goal).solve(),
    }
}

/// Part of a curve of one side.
#[derive(Clone, Copy)]
struct Part {
    side: usize,
    curve: usize,
    u: (f64, f64),
}

/// A part whose upper bound is still too high.
struct Pending {
    part: Part,
    upper: f64,
    /// The place on the other side that is near the part's middle.
    partner: Foot,
    /// The partner's parameters at the two ends of the part.
    t: (f64, f64),
}

impl Ord for Pending {
    fn cmp(&self, other: &Self) -> Ordering {
        self.upper.total_cmp(&other.upper)
    }
}

impl PartialOrd for Pending {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Pending {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Pending {}

struct Solver<'a> {
    trees: &'a [Tree; 2],
    goal: Option<f64>,
    allowance: f64,
    resolution: f64,
    /// `upper` covers the parts that are done with.
    known: Distance,
    pending: BinaryHeap<Pending>,
    difference: Difference,
    work: usize,
}

impl<'a> Solver<'a> {
    fn new(trees: &'a [Tree; 2], goal: Option<f64>) -> Self {
        let (a, b) = (trees[0].curves(), trees[1].curves());
        let allowance = rounding_allowance(a, b).max(rounding_allowance(b, a));
        let diagonal = trees[0].hull().union(trees[1].hull()).diagonal();
        Self {
            trees,
            goal,
            allowance,
            resolution: RESOLUTION * diagonal + 4.0 * allowance,
            known: Distance { at: a[0].start(), ..Distance::default() },
            pending: BinaryHeap::new(),
            difference: Difference::default(),
            work: 0,
        }
    }

    fn solve(&mut self) -> Distance {
        let trees = self.trees;
        for side in 0..2 {
            // Files mostly keep their order, so the last partner's successor is tried first.
            let (others, mut next) = (trees[1 - side].curves(), 0);
            for (curve, own) in trees[side].curves().iter().enumerate() {
                let mut partner = next % others.len();
                if *own != others[partner] {
                    partner = self.bound(Part { side, curve, u: (0.0, 1.0) }, partner, 0.5);
                }
                next = partner + 1;
            }
        }
        let count = trees[0].curves().len() + trees[1].curves().len();
        let last_work =
            self.work.saturating_add(WORK.0).saturating_add(WORK.1.saturating_mul(count));
        while let Some(worst) = self.pending.pop() {
            if worst.upper <= self.enough() || self.work > last_work {
                self.known.upper = self.known.upper.max(worst.upper);
                break;
            }
            self.split(&worst);
        }
        self.known
    }

    /// The upper bound at which a part needs no more work.
    fn enough(&self) -> f64 {
        let lower = self.known.lower;
        let close = lower * (1.0 + PRECISION) + self.resolution;
        match self.goal {
            Some(goal) if lower <= goal => close.min(goal.max(lower + 4.0 * self.allowance)),
            _ => close,
        }
    }

    /// Raises the lower bound with a point of one side, and gives a place near it on the other.
    fn probe(&mut self, other: &Tree, point: Point, start: Foot) -> Foot {
        let (lower, goal, allowance) = (self.known.lower, self.goal, self.allowance);
        let slack = (self.resolution / 4.0).min(self.enough() - lower);
        let found = other.search(point, start, |best| {
            // A point that cannot raise the bound only needs a fair partner.
            let share = if best <= lower { 0.5 } else { 1.0 - PRECISION / 4.0 };
            let beats = best * share - slack;
            match goal {
                Some(goal) if lower <= goal && best > goal => beats.max((best + goal) / 2.0),
                _ => beats,
            }
        });
        self.work += found.work;
        let proven = found.lower.min(found.foot.distance) - allowance;
        if proven > lower {
            (self.known.lower, self.known.at) = (proven, point);
        }
        found.foot
    }

    /// A place on the other side that is near `middle`, the middle of a part.
    fn partner(&mut self, part: Part, middle: Point, hint: usize, seed: f64) -> Foot {
        let other = &self.trees[1 - part.side];
        let start = self.near_hint(other, middle, other.foot(hint, middle, seed));
        if start.distance <= self.enough() && part.u.1 - part.u.0 > UNSEARCHED {
            return start;
        }
        self.probe(other, middle, start)
    }

    /// `hint`, or if that is too far, a nearer place on the curve before or after it in the file.
    fn near_hint(&self, other: &Tree, point: Point, hint: Foot) -> Foot {
        let mut best = hint;
        for curve in [hint.curve.wrapping_sub(1), hint.curve + 1] {
            if best.distance > self.enough() && curve < other.curves().len() {
                let foot = other.foot(curve, point, 0.5);
                best = if foot.distance < best.distance { foot } else { best };
            }
        }
        best
    }

    /// Bounds a part and files it as done or pending. Gives the index of its partner.
    fn bound(&mut self, part: Part, hint: usize, seed: f64) -> usize {
        let (own, other) = (self.curve(part), &self.trees[1 - part.side]);
        let (u0, u1) = part.u;
        let points = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| own.point_at(u0 + (u1 - u0) * share));
        let partner = self.partner(part, points[2], hint, seed);
        let mut feet = [partner; 5];
        for (i, from) in [(1, 2), (0, 1), (3, 2), (4, 3)] {
            // A seed at an end with no speed would stay there.
            feet[i] = other.foot(partner.curve, points[i], feet[from].t.clamp(1e-3, 1.0 - 1e-3));
        }
        let far = (0..5).max_by(|&a, &b| feet[a].distance.total_cmp(&feet[b].distance));
        if let Some(far) = far.filter(|&far| far != 2 && feet[far].distance > self.enough()) {
            let start = self.near_hint(other, points[far], feet[far]);
            if start.distance > self.enough() {
                self.probe(other, points[far], start);
            }
        }

        // The cubic through four feet. Any map into the partner's range gives a sound bound.
        let [t0, near, _, far, t1] = feet.map(|foot| foot.t);
        let psi = cubic_through([t0, near, far, t1], (0.0, 1.0));
        let enough = self.enough();
        let mut bound_under = |map: [f64; 4]| {
            self.difference.set(own, part.u, &other.curves()[partner.curve], &map);
            self.difference.bound(enough - self.allowance) + self.allowance
        };
        let mut upper = bound_under(psi);
        // Where the partner retraces or crosses itself, the feet may lie on different branches
        // however short the part is. The distance to one place shrinks with the part.
        if upper > enough && upper > points[0].distance(points[4]) {
            upper = upper.min(bound_under([partner.t; 4]));
        }
        self.work += PART_WORK;
        if upper <= enough || u1 - u0 < 16.0 * f64::EPSILON {
            self.known.upper = self.known.upper.max(upper);
        } else {
            self.pending.push(Pending { part, upper, partner, t: (t0, t1) });
        }
        partner.curve
    }

    /// Cuts a part where its partner ends, and in the middle unless that shortened it well.
    fn split(&mut self, pending: &Pending) {
        let Pending { part, partner, t, .. } = *pending;
        let (own, other) = (self.curve(part), &self.trees[1 - part.side].curves()[partner.curve]);
        let (u0, u1) = part.u;
        let middle = (u0 + u1) / 2.0;
        let across = |t: f64, end: f64, range: (f64, f64)| {
            let cut = (t == 0.0 || t == 1.0)
                .then(|| tree::settle(own, other.point_at(t), (end + middle) / 2.0, range));
            cut.filter(|cut| (cut - end).abs() > 1e-12).unwrap_or(end)
        };
        let (from, to) = (across(t.0, u0, (u0, middle)), across(t.1, u1, (middle, u1)));
        let centre = if to - from > 0.75 * (u1 - u0) { middle } else { from };
        for range in [u0, from, centre, to, u1].windows(2).filter(|range| range[0] < range[1]) {
            self.bound(Part { u: (range[0], range[1]), ..part }, partner.curve, partner.t);
        }
    }

    fn curve(&self, part: Part) -> &'a Bezier {
        &self.trees[part.side].curves()[part.curve]
    }
}
