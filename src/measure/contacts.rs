//! Which level paths cross or touch each other, and which cross themselves.
//!
//! A tree of boxes finds the pairs of curves that may meet. Each pair is halved until its boxes part,
//! or until both curves are as good as straight.

use std::collections::BTreeSet;

use crate::geometry::{Bezier, Bounds, Path, Point, Xy};

/// Curves in a leaf of the tree.
const LEAF: usize = 4;
/// Halvings of one pair of curves. Twenty of each straighten any curve by 10⁻¹².
const HALVINGS: u32 = 40;

/// The pairs of indices, the lower first, of the paths that meet, where one at least is `wanted`.
/// Two paths meet if they cross, and may if they come within four times `resolution`. A path meets
/// itself where it crosses or touches. Paths that are not parallel to the XY plane meet nothing.
pub fn contacts<'a>(
    paths: impl Iterator<Item = (usize, &'a Path)>,
    wanted: impl Fn(usize) -> bool,
    resolution: f64,
) -> BTreeSet<(usize, usize)> {
    let mut curves = Vec::new();
    for (path, own) in paths {
        let first = curves.len();
        let mut pieces = own.beziers();
        pieces.retain(|curve| curve.start_tangent().is_some());
        let count = pieces.len();
        curves.extend(pieces.into_iter().enumerate().map(|(i, curve)| {
            let order = [i, (i + 1) % count];
            Item { hull: curve.hull(), curve, path, order, is_wanted: wanted(path) }
        }));
        let hull = curves[first..].iter().fold(Bounds::EMPTY, |all, item| all.union(item.hull));
        if hull.max.z - hull.min.z > resolution {
            curves.truncate(first);
        }
    }
    let mut order: Vec<&Item> = curves.iter().collect();
    let mut search = Search { found: BTreeSet::new(), resolution };
    search.within(&Node::of(&mut order));
    search.found
}

struct Item {
    curve: Bezier,
    hull: Bounds,
    path: usize,
    /// Its index in its path, and that of the next curve, which after the last is the first.
    order: [usize; 2],
    is_wanted: bool,
}

struct Node<'a> {
    hull: Bounds,
    is_wanted: bool,
    /// Empty unless it is a leaf.
    items: &'a [&'a Item],
    children: Option<Box<[Node<'a>; 2]>>,
}

impl<'a> Node<'a> {
    /// Splits at the median along the wider side.
    fn of(items: &'a mut [&'a Item]) -> Self {
        if items.len() <= LEAF {
            let hull = items.iter().fold(Bounds::EMPTY, |all, item| all.union(item.hull));
            return Self {
                hull,
                is_wanted: items.iter().any(|item| item.is_wanted),
                items,
                children: None,
            };
        }
        let center = |item: &Item| item.hull.min + item.hull.max;
        let spread = Bounds::of(items.iter().map(|item| center(item)));
        let axis = usize::from(spread.max.y - spread.min.y > spread.max.x - spread.min.x);
        let middle = items.len() / 2;
        items.select_nth_unstable_by(middle, |a, b| center(a)[axis].total_cmp(&center(b)[axis]));
        let (low, high) = items.split_at_mut(middle);
        let [low, high] = [low, high].map(Self::of);
        let (hull, is_wanted) = (low.hull.union(high.hull), low.is_wanted || high.is_wanted);
        Self { hull, is_wanted, items: &[], children: Some(Box::new([low, high])) }
    }
}

struct Search {
    found: BTreeSet<(usize, usize)>,
    resolution: f64,
}

impl Search {
    fn within(&mut self, node: &Node) {
        if let Some([low, high]) = node.children.as_deref() {
            self.within(low);
            self.within(high);
            self.between(low, high);
        }
        for (i, item) in node.items.iter().enumerate() {
            node.items[..i].iter().for_each(|other| self.pair(item, other));
        }
    }

    fn between(&mut self, a: &Node, b: &Node) {
        if !(a.is_wanted || b.is_wanted) || are_apart(a.hull, b.hull, 2.0 * self.resolution) {
            return;
        }
        match (&a.children, &b.children) {
            (Some(halves), other) if other.is_none() || a.hull.diagonal() >= b.hull.diagonal() => {
                halves.iter().for_each(|half| self.between(half, b));
            }
            (_, Some(halves)) => halves.iter().for_each(|half| self.between(a, half)),
            _ => a.items.iter().for_each(|a| b.items.iter().for_each(|b| self.pair(a, b))),
        }
    }

    fn pair(&mut self, a: &Item, b: &Item) {
        // Neighbours share an end, and meet only by crossing. Other curves of a path may be joined
        // by a very short one, so they must be nearer than those of two paths.
        let are_neighbours = a.order[0] == b.order[1] || a.order[1] == b.order[0];
        let share = match (a.path == b.path, are_neighbours) {
            (true, true) => -1e-3,
            (true, false) => 1e-3,
            (false, _) => 2.0,
        };
        let gap = share * self.resolution;
        let pair = (a.path.min(b.path), a.path.max(b.path));
        if (a.is_wanted || b.is_wanted)
            && !are_apart(a.hull, b.hull, gap.max(0.0))
            && !self.found.contains(&pair)
            && self.meet(&a.curve, &b.curve, gap, HALVINGS)
        {
            self.found.insert(pair);
        }
    }

    /// Whether two curves come within `gap`, or if that is negative cross by as much.
    fn meet(&self, a: &Bezier, b: &Bezier, gap: f64, halvings: u32) -> bool {
        if are_apart(a.hull(), b.hull(), gap.max(0.0))
            || is_beside(a, b, gap)
            || is_beside(b, a, gap)
        {
            return false;
        }
        let width = |curve: &Bezier| {
            let offset = |point: &Point| point.distance_to_line(curve.start(), curve.end());
            curve.points().iter().map(offset).fold(0.0, f64::max)
        };
        let (own, other) = (width(a), width(b));
        if own.max(other) <= self.resolution || halvings == 0 {
            let chord = |curve: &Bezier| Bezier::polynomial([curve.start(), curve.end()]);
            let (a, b) = (chord(a), chord(b));
            // At a sharp corner the hulls of neighbours overlap however flat they are.
            return gap >= 0.0 || !is_beside(&a, &b, gap) && !is_beside(&b, &a, gap);
        }
        let (wider, rest) = if own > other { (a, b) } else { (b, a) };
        [0.0, 0.5].iter().any(|&t| self.meet(&wider.part(t, t + 0.5), rest, gap, halvings - 1))
    }
}

fn are_apart(a: Bounds, b: Bounds, gap: f64) -> bool {
    let along = |axis: usize| a.min[axis] - b.max[axis] > gap || b.min[axis] - a.max[axis] > gap;
    (0..3).any(along)
}

/// Whether `other` is more than `gap` outside the rectangle that holds `curve` along its chord.
fn is_beside(curve: &Bezier, other: &Bezier, gap: f64) -> bool {
    let start = Xy::from(curve.start());
    let along = Xy::from(curve.end() - curve.start()).unit();
    let along = if along == Xy::ZERO { Xy::new(1.0, 0.0) } else { along };
    let turned = |curve: &Bezier| {
        let arms = curve.points().iter().map(|&point| Xy::from(point) - start);
        Bounds::of(arms.map(|arm| Point::xy(arm.dot(along), along.cross(arm))))
    };
    let (own, other) = (turned(curve), turned(other));
    (0..2)
        .any(|axis| own.min[axis] - other.max[axis] > gap || other.min[axis] - own.max[axis] > gap)
}
