//! Settles the ends that meet nothing: across a gap, or as an overshoot to trim.
//!
//! Only such ends are touched, so a wide gap cannot spoil a contour that closes without it.

use crate::contours::graph::Graph;
use crate::contours::index::PointTree;

/// Vertices that are followed back from an end before it is given up as too crowded.
const SURROUNDINGS: usize = 512;

/// What becomes of a loose end.
#[derive(Clone, Copy)]
pub enum Fate {
    /// It counts as the start of this half-edge.
    Meets(usize),
    /// Its link goes.
    Trimmed,
}

/// The fate of each half-edge that starts at a loose end and has one.
/// Only links of one group meet.
pub fn settle(graph: &Graph, group_of: impl Fn(usize) -> u32, gap: f64) -> Vec<(usize, Fate)> {
    let degree = |vertex: usize| graph.fan(vertex).len();
    let firsts = || (0..graph.vertex_count()).filter_map(|vertex| graph.fan(vertex).next());
    let loose: Vec<usize> = firsts().filter(|&half| degree(graph.tail(half)) == 1).collect();
    if loose.is_empty() {
        return Vec::new();
    }
    let nearest = |half: usize, tree: &PointTree, others: &[usize]| {
        let mut behind = None;
        tree.nearest(graph.point(half), gap, |id| {
            let other = others[id];
            other != half
                && group_of(other / 2) == group_of(half / 2)
                && (behind.get_or_insert_with(|| surroundings(graph, half, 2.0 * gap)).as_ref())
                    .is_some_and(|behind: &Vec<usize>| !behind.contains(&graph.tail(other)))
        })
    };

    // Two ends meet if each is the other's nearest. Following nearest ends leads to such a pair.
    let mut fates = Vec::new();
    let mut tree = PointTree::new(loose.iter().map(|&half| graph.point(half)));
    let (mut chain, mut unmet) = (Vec::new(), Vec::new());
    for first in 0..loose.len() {
        chain.extend(tree.is_on(first).then_some((first, f64::INFINITY)));
        while let Some((last, reached)) = chain.pop() {
            tree.switch(last, false);
            match (nearest(loose[last], &tree, &loose).filter(|own| own.1 < reached), chain.last())
            {
                (Some(next), _) => chain.extend([(last, reached), next]),
                (None, Some(&(before, _))) => {
                    fates.push((loose[last], Fate::Meets(loose[before])));
                    chain.pop();
                }
                (None, None) => unmet.push(loose[last]),
            }
        }
    }
    if unmet.is_empty() {
        return fates;
    }

    let joints: Vec<usize> = firsts().filter(|&half| degree(graph.tail(half)) > 1).collect();
    let tree = PointTree::new(joints.iter().map(|&half| graph.point(half)));
    for half in unmet {
        if graph.length(half) <= gap && degree(graph.head(half)) > 2 {
            fates.push((half, Fate::Trimmed));
        } else if let Some((id, _)) = nearest(half, &tree, &joints) {
            fates.push((half, Fate::Meets(joints[id])));
        }
    }
    fates
}

/// The vertices within `way` along the curves from where `half` starts. To meet one of them
/// would only tie a knot.
fn surroundings(graph: &Graph, half: usize, way: f64) -> Option<Vec<usize>> {
    let (mut found, mut left) = (vec![graph.tail(half)], vec![way]);
    let mut done = 0;
    while let Some(&vertex) = found.get(done) {
        for half in graph.fan(vertex) {
            if graph.length(half) <= left[done] && !found.contains(&graph.head(half)) {
                found.push(graph.head(half));
                left.push(left[done] - graph.length(half));
            }
            if found.len() > SURROUNDINGS {
                return None;
            }
        }
        done += 1;
    }
    Some(found)
}
