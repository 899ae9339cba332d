//! Rectangles, and a tree of them for finding what lies near.

use std::ops::Range;

use crate::geometry::{Bounds, Xy};

/// An axis-aligned rectangle: a [`Bounds`] in two thirds of the memory.
#[derive(Clone, Copy, Debug)]
pub struct Rect {
    pub min: Xy,
    pub max: Xy,
}

impl Rect {
    pub fn grown(self, margin: f64) -> Self {
        let margin = Xy::new(margin, margin);
        Self { min: self.min - margin, max: self.max + margin }
    }

    pub fn meets(self, other: Self) -> bool {
        (self.min.x <= other.max.x && other.min.x <= self.max.x)
            && (self.min.y <= other.max.y && other.min.y <= self.max.y)
    }

    pub fn contains(self, point: Xy) -> bool {
        self.meets(Self { min: point, max: point })
    }

    pub fn clamp(self, point: Xy) -> Xy {
        let raised = point.max(self.min);
        Xy::new(raised.x.min(self.max.x), raised.y.min(self.max.y))
    }

    pub fn center(self) -> Xy {
        (self.min + self.max) * 0.5
    }

    pub fn diagonal(self) -> f64 {
        (self.max - self.min).length()
    }

    fn union(self, other: Self) -> Self {
        let min = Xy::new(self.min.x.min(other.min.x), self.min.y.min(other.min.y));
        Self { min, max: self.max.max(other.max) }
    }
}

impl From<Bounds> for Rect {
    fn from(bounds: Bounds) -> Self {
        Self { min: bounds.min.into(), max: bounds.max.into() }
    }
}

/// A binary tree over a row of rectangles. Each level holds the unions of the pairs below it.
pub struct Levels(Vec<Vec<Rect>>);

impl Levels {
    pub fn new(leaves: Vec<Rect>) -> Self {
        let mut levels = vec![leaves];
        while let Some(last) = levels.last().filter(|last| last.len() > 1) {
            levels.push(last.chunks(2).map(|pair| pair[0].union(pair[pair.len() - 1])).collect());
        }
        Self(levels)
    }

    /// Goes through the row in order, and hands over each leaf that meets `window` (with `true`)
    /// and each longest run of the tree that does not (with `false`).
    pub fn walk(&self, window: Rect, take: &mut impl FnMut(Range<usize>, bool)) {
        self.descend(self.0.len() - 1, 0, window, take);
    }

    fn descend(
        &self,
        level: usize,
        index: usize,
        window: Rect,
        take: &mut impl FnMut(Range<usize>, bool),
    ) {
        let Some(rect) = self.0[level].get(index) else { return };
        let meets = rect.meets(window);
        if meets && level > 0 {
            self.descend(level - 1, 2 * index, window, take);
            self.descend(level - 1, 2 * index + 1, window, take);
        } else {
            take(index << level..((index + 1) << level).min(self.0[0].len()), meets);
        }
    }
}

/// A bounding volume hierarchy, split at the median of the longer side.
pub struct BoxTree {
    levels: Levels,
    /// Which item each leaf is.
    items: Vec<usize>,
}

impl BoxTree {
    pub fn new(rects: impl Iterator<Item = Rect>) -> Self {
        let mut leaves: Vec<(usize, Rect)> = rects.enumerate().collect();
        arrange(&mut leaves);
        let (items, rects) = leaves.into_iter().unzip();
        Self { levels: Levels::new(rects), items }
    }

    /// Hands over each item whose rectangle meets `window`.
    pub fn meeting(&self, window: Rect, mut take: impl FnMut(usize)) {
        self.levels.walk(window, &mut |leaves, meets| {
            if meets {
                take(self.items[leaves.start]);
            }
        });
    }

    /// The least `measure` of any item, with what came with it. `bound` is at most the measure of
    /// anything in a rectangle, and infinite if nothing there has one.
    pub fn least<T>(
        &self,
        bound: impl Fn(Rect) -> f64,
        measure: impl Fn(usize) -> Option<(f64, T)>,
    ) -> Option<T> {
        let levels = &self.levels.0;
        let node = |level: usize, index: usize| {
            (levels[level].get(index).map_or(f64::INFINITY, |&rect| bound(rect)), level, index)
        };
        let (mut least, mut found) = (f64::INFINITY, None);
        let mut pending = vec![node(levels.len() - 1, 0)];
        while let Some((low, level, index)) = pending.pop() {
            if low >= least {
                continue;
            }
            if level > 0 {
                let (a, b) = (node(level - 1, 2 * index), node(level - 1, 2 * index + 1));
                pending.extend(if a.0 < b.0 { [b, a] } else { [a, b] });
            } else if let Some((value, item)) = measure(self.items[index]).filter(|m| m.0 < least) {
                (least, found) = (value, Some(item));
            }
        }
        found
    }
}

/// Orders the leaves so that each node of [`Levels`] holds neighbours.
fn arrange(leaves: &mut [(usize, Rect)]) {
    if leaves.len() <= 2 {
        return;
    }
    let centers = leaves.iter().map(|leaf| Rect { min: leaf.1.center(), max: leaf.1.center() });
    let size = centers.reduce(Rect::union).map_or(Xy::ZERO, |all| all.max - all.min);
    let key = |rect: Rect| if size.x > size.y { rect.center().x } else { rect.center().y };
    let half = leaves.len().next_power_of_two() / 2;
    leaves.select_nth_unstable_by(half, |a, b| key(a.1).total_cmp(&key(b.1)));
    let (left, right) = leaves.split_at_mut(half);
    arrange(left);
    arrange(right);
}
