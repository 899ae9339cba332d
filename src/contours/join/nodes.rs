//! Gathers the ends of curves into nodes. End `2i` is the start of curve `i`, and `2i + 1` its end.

use super::weld::crossing;
use crate::contours::curve;
use crate::contours::index::{PointTree, by_place, overlap};
use crate::geometry::{Bounds, Point, Segment};
use crate::parallel;

/// Ends within this share of the reach are gathered before any that are farther apart.
const NEARER: f64 = 0.125;

/// Nodes are numbered by where they lie, so not by the order of the curves.
pub struct Nodes {
    pub of_end: Vec<u32>,
    /// The same for ends that differ only by rounding.
    pub exact_of_end: Vec<u32>,
    /// The box of each node's ends.
    pub boxes: Vec<Bounds>,
}

pub fn centre(bounds: Bounds) -> Point {
    bounds.min.lerp(bounds.max, 0.5)
}

impl Nodes {
    /// No node is wider than `near`, so a run of short segments does not shrink to a point.
    pub fn gather(ends: impl Iterator<Item = Point>, exact: f64, near: f64) -> Self {
        let mut ends: Vec<(Point, u32)> = ends.zip(0..).collect();
        ends.sort_unstable_by(|a, b| by_place(a.0, b.0));
        let (mut of_end, mut boxes) = (vec![0; ends.len()], Vec::new());
        for same in ends.chunk_by(|a, b| a.0 == b.0) {
            same.iter().for_each(|end| of_end[end.1 as usize] = boxes.len() as u32);
            boxes.push(Bounds::of([same[0].0]));
        }
        drop(ends);

        // In a tidy drawing few points have a neighbour, and only those need more work.
        let tree = PointTree::new(boxes.iter().map(|own| own.min));
        let mut crowded: Vec<usize> = (0..boxes.len()).collect();
        let has_neighbour = |&id: &usize| tree.nearest(tree.point(id), near, |o| o != id).is_some();
        let mut answers = parallel::map(&crowded, has_neighbour).into_iter();
        crowded.retain(|_| answers.next() == Some(true));
        drop(tree);

        let mut leaders: Vec<u32> = (0..boxes.len() as u32).collect();
        merge(&mut crowded, &mut boxes, &mut leaders, exact);
        let exact_of_end = of_end.iter().map(|&id| leaders[id as usize]).collect();
        for reach in [NEARER * near, near] {
            merge(&mut crowded, &mut boxes, &mut leaders, reach);
        }
        // A leader comes before its followers, so one pass numbers them all.
        let mut count = 0;
        for id in 0..leaders.len() {
            if leaders[id] as usize == id {
                (boxes[count], leaders[id]) = (boxes[id], count as u32);
                count += 1;
            } else {
                leaders[id] = leaders[leaders[id] as usize];
            }
        }
        boxes.truncate(count);
        of_end.iter_mut().for_each(|node| *node = leaders[*node as usize]);
        Self { of_end, exact_of_end, boxes }
    }

    /// Makes one node of two lone ends that cross and go on for at most `gap`. They can be
    /// farther than that from each other. `curve_of` gives a curve and its group.
    pub fn meet_overshoots<'a>(
        &mut self,
        curve_of: impl Fn(usize) -> (&'a Segment, u32),
        gap: f64,
    ) {
        let mut counts = vec![0_u32; self.boxes.len()];
        self.of_end.iter().for_each(|&node| counts[node as usize] += 1);
        let is_lone = |end: &usize| counts[self.of_end[*end] as usize] == 1;
        let mut lone: Vec<usize> = (0..self.of_end.len()).filter(is_lone).collect();
        lone.sort_unstable_by_key(|&end| self.of_end[end]);
        let mut tree =
            PointTree::new(lone.iter().map(|&end| self.boxes[self.of_end[end] as usize].min));
        let cross = |a: usize, b: usize| {
            let ((first, group), (second, other)) = (curve_of(a / 2), curve_of(b / 2));
            if a / 2 == b / 2 || group != other {
                return false;
            }
            let leaving = if a.is_multiple_of(2) { first.reversed() } else { first.clone() };
            let entering = if b.is_multiple_of(2) { second.clone() } else { second.reversed() };
            crossing(&leaving, &entering, gap).is_some_and(|(s, t)| {
                s < 1.0 && t > 0.0 && curve::point(&leaving, s) != leaving.end()
            })
        };
        for (id, &end) in lone.iter().enumerate() {
            let found = tree
                .is_on(id)
                .then(|| tree.nearest(tree.point(id), 2.0 * gap, |other| cross(end, lone[other])));
            if let Some((other, _)) = found.flatten() {
                let node = self.of_end[end] as usize;
                self.boxes[node] = self.boxes[node].including(tree.point(other));
                let old = std::mem::replace(&mut self.of_end[lone[other]], node as u32);
                self.boxes[old as usize] = self.boxes[node];
                [id, other].into_iter().for_each(|id| tree.switch(id, false));
            }
        }
    }
}

/// Lets each box of `open` in turn take in later ones, nearest first, while it stays within
/// `reach` from corner to corner. Those that were taken in leave the list.
fn merge(open: &mut Vec<usize>, boxes: &mut [Bounds], leaders: &mut [u32], reach: f64) {
    let mut tree = PointTree::new(open.iter().map(|&id| centre(boxes[id])));
    let mut others = Vec::new();
    for (place, &id) in open.iter().enumerate() {
        if !tree.is_on(place) {
            continue;
        }
        tree.switch(place, false);
        let (at, window) = (tree.point(place), boxes[id].grown(reach));
        tree.search(|cell| overlap(cell, window), |o, there| others.push((there.distance(at), o)));
        others.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        for (_, other) in others.drain(..) {
            let both = boxes[id].union(boxes[open[other]]);
            if both.diagonal() <= reach {
                (boxes[id], leaders[open[other]]) = (both, id as u32);
                tree.switch(other, false);
            }
        }
    }
    open.retain(|&id| leaders[id] as usize == id);
}
