//! Strings the links that no loop took, going as straight as it can through each junction.

use super::{Graph, Walk};

/// Above this many links at a junction, opposite ones pair up, since ranking all pairs is
/// quadratic.
const CROWDED: usize = 16;

pub fn trails(graph: &Graph, mut is_used: Vec<bool>) -> Vec<Walk> {
    let mut partners = vec![None; graph.tails.len()];
    let mut free = Vec::new();
    for vertex in 0..graph.vertex_count() {
        free.clear();
        free.extend(graph.fan(vertex).filter(|half| !is_used[half / 2]));
        for (a, b) in pairs(graph, &free) {
            if partners[a].is_none() && partners[b].is_none() {
                (partners[a], partners[b]) = (Some(b), Some(a));
            }
        }
    }
    // Trails that have ends come first. What is left then runs in circles.
    let halves = 0..partners.len();
    let mut trails = Vec::new();
    for first in halves.clone().filter(|&half| partners[half].is_none()).chain(halves) {
        let onward = std::iter::successors(Some(first), |&half| partners[half ^ 1]);
        let trail: Walk =
            onward.take_while(|half| !std::mem::replace(&mut is_used[half / 2], true)).collect();
        trails.extend((!trail.is_empty()).then_some(trail));
    }
    trails
}

/// The ways through a vertex, best first.
fn pairs(graph: &Graph, fan: &[usize]) -> Vec<(usize, usize)> {
    if fan.len() > CROWDED {
        return fan.iter().copied().zip(fan[fan.len().div_ceil(2)..].iter().copied()).collect();
    }
    let with_earlier = |i: usize| fan[..i].iter().map(move |&other| (other, fan[i]));
    let mut pairs: Vec<(usize, usize)> = (0..fan.len()).flat_map(with_earlier).collect();
    pairs.sort_by(|a, b| graph.turn(a.0, a.1).total_cmp(&graph.turn(b.0, b.1)));
    pairs
}
