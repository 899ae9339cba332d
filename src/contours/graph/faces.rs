//! The closed outlines of a graph, found from its faces.
//!
//! A face's depth is the number of links that must be crossed to reach it from outside. A link
//! with one depth on both sides is a stub, a seam or a line across a part, and bounds nothing:
//! unless it was drawn twice, as the edge that two parts share is. Faces that only such links
//! divide make one region, and the regions' borders are the outlines.

use std::collections::VecDeque;

use super::{Graph, Walk};

const NONE: usize = usize::MAX;

/// The borders of the regions, from the outside in, as far as links are left to draw them with.
pub fn circuits(graph: &Graph) -> Vec<Walk> {
    let faces = Faces::of(graph);
    let (depths, is_shared) = faces.depths(graph);
    let regions = regions(&faces, &depths, &is_shared);
    let region = |half: usize| regions[faces.left_of[half]];
    let depth = |half: usize| depths[faces.left_of[half]];
    let is_border = |half: usize| region(half) != region(half ^ 1);

    let halves = 0..faces.left_of.len();
    let mut borders: Vec<usize> =
        halves.filter(|&half| depth(half) > 0 && is_border(half)).collect();
    borders.sort_by_key(|&half| (depth(half), region(half)));
    let mut onward = vec![NONE; faces.left_of.len()];
    for border in borders.chunk_by(|&a, &b| region(a) == region(b)) {
        if border.iter().all(|&half| onward[half ^ 1] == NONE || is_shared[half / 2]) {
            for &half in border {
                let mut next = graph.next(half);
                while !is_border(next) {
                    next = graph.next(next ^ 1);
                }
                onward[half] = next;
            }
        }
    }
    straighten(graph, &mut onward);

    let mut circuits = Vec::new();
    for first in 0..onward.len() {
        let (mut circuit, mut half) = (Walk::new(), first);
        while onward[half] != NONE {
            circuit.push(half);
            half = std::mem::replace(&mut onward[half], NONE);
        }
        circuits.extend((!circuit.is_empty()).then_some(circuit));
    }
    circuits
}

struct Faces {
    /// The face on the left of each half-edge.
    left_of: Vec<usize>,
    /// Each face's signed area, and one of its half-edges.
    all: Vec<(f64, usize)>,
}

/// The half-edges around the face on the left of `first`.
fn around(graph: &Graph, first: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(first), move |&half| Some(graph.next(half)).filter(|&h| h != first))
}

impl Faces {
    fn of(graph: &Graph) -> Self {
        let mut faces = Self { left_of: vec![NONE; graph.tails.len()], all: Vec::new() };
        for first in 0..faces.left_of.len() {
            if faces.left_of[first] != NONE {
                continue;
            }
            // One point for each vertex, so that the border has no gaps.
            let place = |vertex: usize| {
                let half = graph.fans[graph.starts[vertex] as usize] as usize;
                graph.view.xy(graph.points[half] - graph.points[first])
            };
            let mut area = 0.0;
            for half in around(graph, first) {
                faces.left_of[half] = faces.all.len();
                let bulge = graph.bulges[half / 2];
                area += place(graph.tail(half)).cross(place(graph.head(half))) / 2.0;
                area += if half.is_multiple_of(2) { bulge } else { -bulge };
            }
            faces.all.push((area, first));
        }
        faces
    }

    /// Each face's depth, and whether each link was drawn at least twice as often as the least
    /// drawn one that it is connected to. Doubling a whole drawing so changes nothing.
    fn depths(&self, graph: &Graph) -> (Vec<usize>, Vec<bool>) {
        let mut depths = vec![NONE; self.all.len()];
        let mut is_shared = vec![false; graph.copies.len()];
        // The outside runs clockwise, so it has the least area among the faces of its component.
        let mut by_area: Vec<usize> = (0..self.all.len()).collect();
        by_area.sort_by(|&a, &b| self.all[a].0.total_cmp(&self.all[b].0));
        let (mut queue, mut links) = (VecDeque::new(), Vec::new());
        for outside in by_area {
            if depths[outside] != NONE {
                continue;
            }
            depths[outside] = 0;
            queue.push_back(outside);
            while let Some(face) = queue.pop_front() {
                for half in around(graph, self.all[face].1) {
                    let beyond = self.left_of[half ^ 1];
                    links.extend((beyond != face).then_some(half / 2));
                    if depths[beyond] == NONE {
                        depths[beyond] = depths[face] + 1;
                        queue.push_back(beyond);
                    }
                }
            }
            let least = links.iter().map(|&link| graph.copies[link]).min().unwrap_or(1);
            links.drain(..).for_each(|link| is_shared[link] = graph.copies[link] >= 2 * least);
        }
        (depths, is_shared)
    }
}

/// Each face's region, by union and find.
fn regions(faces: &Faces, depths: &[usize], is_shared: &[bool]) -> Vec<usize> {
    fn root(parents: &mut [usize], mut face: usize) -> usize {
        while parents[face] != face {
            parents[face] = parents[parents[face]];
            face = parents[face];
        }
        face
    }
    let mut parents: Vec<usize> = (0..depths.len()).collect();
    for (sides, &is_shared) in faces.left_of.chunks(2).zip(is_shared) {
        if depths[sides[0]] == depths[sides[1]] && !is_shared {
            let (a, b) = (root(&mut parents, sides[0]), root(&mut parents, sides[1]));
            parents[a.max(b)] = a.min(b);
        }
    }
    (0..depths.len()).map(|face| root(&mut parents, face)).collect()
}

/// Where two borders touch, lets each go on along the other if both then turn less. A polygon
/// with its corners on a circle so stays a polygon and a circle, and is no ring of slivers.
fn straighten(graph: &Graph, onward: &mut [usize]) {
    /// In radians: more than the noise in a heading, so that a tie changes nothing.
    const GAIN: f64 = 0.1;
    for fan in (0..graph.vertex_count()).map(|vertex| graph.fan(vertex)).filter(|f| f.len() >= 4) {
        let arriving: Vec<usize> =
            fan.map(|half| half ^ 1).filter(|&h| onward[h] != NONE).collect();
        if let [a, b] = arriving[..]
            && [a, b].iter().all(|&half| onward[half ^ 1] == NONE)
        {
            let turns = |after_a, after_b| graph.turn(a ^ 1, after_a) + graph.turn(b ^ 1, after_b);
            if turns(onward[b], onward[a]) + GAIN < turns(onward[a], onward[b]) {
                onward.swap(a, b);
            }
        }
    }
}
