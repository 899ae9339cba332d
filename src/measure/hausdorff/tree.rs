//! A box tree over curves, and the nearest point of all of them.

use super::volumes::{Capsule, Shell};
use crate::geometry::bernstein::{self, Coefficients, Weighted};
use crate::geometry::{Bezier, Bounds, Path, Point};
use crate::measure::nearest::nearest;

/// Curves in a leaf. More saves memory, fewer saves tests.
const LEAF: usize = 4;
/// A part this small a share of its curve is a point, to rounding error.
const SHORTEST: f64 = 1e-15;
/// Halvings of one curve in one query. Only a point at the centre of an arc needs many.
const MAX_HALVINGS: usize = 4096;

/// Curves, arranged so that the nearest to a point is found in logarithmic time.
pub struct Tree {
    curves: Vec<Bezier>,
    /// Indices of curves, such that each node covers a range.
    order: Vec<usize>,
    /// Node `i` has the children `2i + 1` and `2i + 2`, each with half of its range.
    nodes: Vec<Node>,
}

/// A place on one of a tree's curves.
#[derive(Clone, Copy, Debug)]
pub struct Foot {
    /// From the point that was asked about.
    pub distance: f64,
    pub(super) curve: usize,
    pub(super) t: f64,
}

/// Where boxes overlap, the capsule tells apart long slanted lines, such as hatching, and the shell
/// concentric arcs.
#[derive(Clone, Copy)]
struct Node {
    bounds: Bounds,
    capsule: Capsule,
    shell: Shell,
}

impl Tree {
    pub fn new<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Self {
        let mut curves = Vec::new();
        for curve in paths.into_iter().flat_map(Path::beziers) {
            if curve.is_lopsided() { curves.extend(curve.evened()) } else { curves.push(curve) }
        }
        let middle = |curve: &Bezier| curve.start().lerp(curve.end(), 0.5);
        let mut items: Vec<(Point, usize)> = curves.iter().map(middle).zip(0..).collect();
        let empty =
            Node { bounds: Bounds::EMPTY, capsule: Capsule::default(), shell: Shell::EVERYWHERE };
        let nodes = vec![empty; 2 * curves.len().div_ceil(LEAF).next_power_of_two()];
        let mut tree = Self { curves, order: Vec::new(), nodes };
        if !items.is_empty() {
            tree.build(0, &mut items);
        }
        tree.order = items.into_iter().map(|item| item.1).collect();
        tree
    }

    /// The nearest place to `point`, to one part in 10,000 of its distance. `None` without curves.
    pub fn nearest(&self, point: Point) -> Option<Foot> {
        let noise = 64.0 * f64::EPSILON * point.magnitude();
        let beats = |best: f64| best * (1.0 - 1e-4) - noise;
        (!self.curves.is_empty()).then(|| self.search(point, self.foot(0, point, 0.5), beats).foot)
    }

    pub(super) fn curves(&self) -> &[Bezier] {
        &self.curves
    }

    /// The box of the control points.
    pub(super) fn hull(&self) -> Bounds {
        self.nodes[0].bounds
    }

    /// A locally nearest place on one curve.
    pub(super) fn foot(&self, curve: usize, point: Point, seed: f64) -> Foot {
        let on = &self.curves[curve];
        let t = settle(on, point, seed, (0.0, 1.0));
        let at = |t, on_curve: Point| Foot { distance: on_curve.distance(point), curve, t };
        // Newton's method only creeps up on an end where the curve has no speed.
        let (inner, end) =
            (at(t, on.point_at(t)), if t < 0.5 { at(0.0, on.start()) } else { at(1.0, on.end()) });
        if end.distance <= inner.distance { end } else { inner }
    }

    /// Improves on `start` wherever a curve may be nearer than `beats(the best distance so far)`.
    pub(super) fn search(&self, point: Point, start: Foot, beats: impl Fn(f64) -> f64) -> Found {
        let found = Found { foot: start, lower: start.distance, work: 1 };
        let mut search = Search { tree: self, point, beats, found };
        search.node(0, &self.order, search.gap(0));
        search.found
    }

    fn build(&mut self, node: usize, items: &mut [(Point, usize)]) {
        let half = items.len() / 2;
        if items.len() > LEAF {
            let spread = Bounds::of(items.iter().map(|item| item.0));
            let size = spread.max - spread.min;
            let axis = (0..3).max_by(|&a, &b| size[a].total_cmp(&size[b])).unwrap_or(0);
            items.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
        }
        let points = || items.iter().flat_map(|item| self.curves[item.1].points().iter().copied());
        let central = &self.curves[items[half].1];
        let bounds = Bounds::of(points());
        let capsule = Capsule::around(central.start(), central.end(), points());
        let shell = if items.len() > LEAF {
            let (left, right) = items.split_at_mut(half);
            self.build(2 * node + 1, left);
            self.build(2 * node + 2, right);
            self.nodes[2 * node + 1].shell.union(self.nodes[2 * node + 2].shell)
        } else {
            let shells = items.iter().map(|item| Shell::around(&self.curves[item.1]));
            shells.reduce(Shell::union).unwrap_or(Shell::EVERYWHERE)
        };
        self.nodes[node] = Node { bounds, capsule, shell };
    }
}

/// A parameter in `range` that is locally nearest `point`, to full precision.
pub(super) fn settle(curve: &Bezier, point: Point, seed: f64, range: (f64, f64)) -> f64 {
    let mut t = seed;
    // Beside an end with no speed a step only halves the error; elsewhere two or three do.
    for _ in 0..32 {
        let before = t;
        t = nearest(curve, point, before, range.0, range.1).0;
        if (t - before).abs() <= 1e-8 * (range.1 - range.0) {
            break;
        }
    }
    t
}

/// The outcome of [`Tree::search`].
pub(super) struct Found {
    pub foot: Foot,
    /// No curve is nearer than this, but for rounding error.
    pub lower: f64,
    /// Nodes and parts visited.
    pub work: usize,
}

struct Search<'a, F> {
    tree: &'a Tree,
    point: Point,
    beats: F,
    found: Found,
}

impl<F: Fn(f64) -> f64> Search<'_, F> {
    fn gap(&self, node: usize) -> f64 {
        let Node { bounds, capsule, shell } = &self.tree.nodes[node];
        let outside = bounds.clamp(self.point).distance(self.point);
        outside.max(capsule.gap(self.point)).max(shell.gap(self.point))
    }

    /// Whether something that is at least `gap` away can be passed over.
    fn dismiss(&mut self, gap: f64) -> bool {
        self.found.work += 1;
        let dismissed = gap.max(0.0) >= (self.beats)(self.found.foot.distance);
        if dismissed {
            self.found.lower = self.found.lower.min(gap);
        }
        dismissed
    }

    fn node(&mut self, node: usize, curves: &[usize], gap: f64) {
        if self.dismiss(gap) {
            return;
        }
        if curves.len() <= LEAF {
            return curves.iter().for_each(|&curve| self.curve(curve));
        }
        let (left, right) = curves.split_at(curves.len() / 2);
        let mut children = [(2 * node + 1, left), (2 * node + 2, right)]
            .map(|(child, curves)| (child, curves, self.gap(child)));
        if children[1].2 < children[0].2 {
            children.swap(0, 1);
        }
        children.into_iter().for_each(|(child, curves, gap)| self.node(child, curves, gap));
    }

    fn curve(&mut self, index: usize) {
        let curve = &self.tree.curves[index];
        let capsule = Capsule::around(curve.start(), curve.end(), curve.points().iter().copied());
        let gap = capsule.gap(self.point);
        if !self.dismiss(gap) {
            self.part(index, curve.weighted(), (0.0, 1.0), gap, self.found.work + MAX_HALVINGS);
        }
    }

    fn part(
        &mut self,
        index: usize,
        mut left: Coefficients<Weighted>,
        (from, to): (f64, f64),
        gap: f64,
        last_work: usize,
    ) {
        let (middle, best) = ((from + to) / 2.0, self.found.foot);
        if best.curve != index || !(from..=to).contains(&best.t) || to - from == 1.0 {
            let foot = self.tree.foot(index, self.point, middle);
            if foot.distance < best.distance {
                self.found.foot = foot;
            }
        }
        if self.dismiss(gap) {
            return;
        }
        if to - from < SHORTEST || self.found.work > last_work {
            self.found.lower = self.found.lower.min(gap);
            return;
        }
        let mut right = left.clone();
        bernstein::keep_before(&mut left, 0.5);
        bernstein::keep_after(&mut right, 0.5);
        let mut halves = [(left, (from, middle)), (right, (middle, to))].map(|(control, range)| {
            let (start, end) = (control[0].point(), control[control.len() - 1].point());
            let gap =
                Capsule::around(start, end, control.iter().map(|c| c.point())).gap(self.point);
            (control, range, gap)
        });
        if halves[1].2 < halves[0].2 {
            halves.swap(0, 1);
        }
        for (control, range, gap) in halves {
            if !self.dismiss(gap) {
                self.part(index, control, range, gap, last_work);
            }
        }
    }
}
