//! A graph of curves, drawn in a plane, and the walks through it that make contours.
//!
//! Link `i` has two half-edges: `2i` runs along it and `2i + 1` against it, so `half ^ 1` is the
//! way back.

mod faces;
mod trails;

use std::f64::consts::{PI, TAU};

use super::curve;
use crate::geometry::{Point, Segment, Xy};

/// Half-edges, each of which leaves the vertex at which the one before arrives.
pub type Walk = Vec<usize>;

/// The two axes along which a drawing is widest. Turns and areas are judged in their plane.
#[derive(Clone, Copy)]
pub struct View([usize; 2]);

impl View {
    /// For a drawing of this size.
    pub fn of(size: Point) -> Self {
        let across = [1, 0].into_iter().fold(2, |a, b| if size[b] < size[a] { b } else { a });
        Self([(across + 1) % 3, (across + 2) % 3])
    }

    fn xy(self, point: Point) -> Xy {
        Xy::new(point[self.0[0]], point[self.0[1]])
    }

    fn area(self, vector: Point) -> f64 {
        vector[3 - self.0[0] - self.0[1]]
    }
}

/// A curve between two vertices.
pub struct Link {
    /// What each end is known by. Ends with one key are one vertex.
    pub keys: [u64; 2],
    /// How many times it was drawn.
    pub copies: usize,
}

pub struct Graph {
    /// The vertex that each half-edge leaves. Vertices are numbered in the order of their keys.
    tails: Vec<u32>,
    /// The half-edges by vertex, anticlockwise around each.
    fans: Vec<u32>,
    /// Where each vertex's fan starts in `fans`, and where the last one ends.
    starts: Vec<u32>,
    /// Where each half-edge stands in `fans`.
    places: Vec<u32>,
    /// The angle at which each half-edge leaves a junction; 0 at other vertices.
    headings: Vec<f64>,
    /// Where each half-edge starts.
    points: Vec<Point>,
    lengths: Vec<f64>,
    /// The signed area between each link and its chord.
    bulges: Vec<f64>,
    copies: Vec<usize>,
    view: View,
}

impl Graph {
    /// `curve_of` gives the curve of a link, from its first key to its second.
    pub fn new(links: &[Link], curve_of: impl Fn(usize) -> Segment, view: View) -> Self {
        let halves = 2 * links.len();
        let mut keyed: Vec<(u64, u32)> = links.iter().flat_map(|link| link.keys).zip(0..).collect();
        keyed.sort_unstable();
        let mut graph = Self {
            tails: vec![0; halves],
            fans: Vec::with_capacity(halves),
            starts: vec![0],
            places: vec![0; halves],
            headings: vec![0.0; halves],
            points: Vec::with_capacity(halves),
            lengths: Vec::with_capacity(links.len()),
            bulges: Vec::with_capacity(links.len()),
            copies: links.iter().map(|link| link.copies).collect(),
            view,
        };
        for segment in (0..links.len()).map(&curve_of) {
            let (length, area) = curve::length_and_area(&segment);
            graph.points.extend([segment.start(), segment.end()]);
            graph.lengths.push(length);
            graph.bulges.push(view.area(area));
        }
        for (vertex, fan) in (0..).zip(keyed.chunk_by_mut(|a, b| a.0 == b.0)) {
            if fan.len() > 2 {
                graph.sort_fan(fan, &curve_of);
            }
            for &mut (_, half) in fan {
                graph.tails[half as usize] = vertex;
                graph.places[half as usize] = graph.fans.len() as u32;
                graph.fans.push(half);
            }
            graph.starts.push(graph.fans.len() as u32);
        }
        graph
    }

    /// Takes each heading a little way out, and equally far on every link, so that curves which
    /// leave along one tangent are told apart by how they bend.
    fn sort_fan(&mut self, fan: &mut [(u64, u32)], curve_of: &impl Fn(usize) -> Segment) {
        /// Of the shortest link: a half circle has then turned its chord by less than 5°.
        const WAY_OUT: f64 = 0.05;
        let lengths = fan.iter().map(|&(_, half)| self.length(half as usize));
        let way = WAY_OUT * lengths.fold(f64::INFINITY, f64::min);
        for half in fan.iter().map(|&(_, half)| half as usize) {
            let share = way / self.length(half).max(f64::MIN_POSITIVE);
            let t = if half.is_multiple_of(2) { share } else { 1.0 - share };
            let chord = self.view.xy(curve::point(&curve_of(half / 2), t) - self.points[half]);
            self.headings[half] = chord.y.atan2(chord.x);
        }
        fan.sort_by(|a, b| self.headings[a.1 as usize].total_cmp(&self.headings[b.1 as usize]));
    }

    pub fn vertex_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn tail(&self, half: usize) -> usize {
        self.tails[half] as usize
    }

    pub fn head(&self, half: usize) -> usize {
        self.tail(half ^ 1)
    }

    /// Where a half-edge starts.
    pub fn point(&self, half: usize) -> Point {
        self.points[half]
    }

    pub fn length(&self, half: usize) -> f64 {
        self.lengths[half / 2]
    }

    /// The half-edges that leave a vertex.
    pub fn fan(&self, vertex: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        let range = self.starts[vertex] as usize..self.starts[vertex + 1] as usize;
        self.fans[range].iter().map(|&half| half as usize)
    }

    /// The half-edge that follows `half` around the face on its left.
    fn next(&self, half: usize) -> usize {
        let (vertex, place) = (self.head(half), self.places[half ^ 1]);
        let after = if place == self.starts[vertex] { self.starts[vertex + 1] } else { place };
        self.fans[after as usize - 1] as usize
    }

    /// How far, from 0 to π, a walk turns that passes a junction by these two of its half-edges.
    fn turn(&self, a: usize, b: usize) -> f64 {
        ((self.headings[a] - self.headings[b]).rem_euclid(TAU) - PI).abs()
    }

    /// Takes each link into a closed loop if it can, and the rest into open chains.
    /// A loop passes no vertex twice. Only a link that was drawn twice can be in two loops.
    pub fn walks(&self) -> Walks {
        let mut walks = Walks::default();
        let mut seen = vec![usize::MAX; self.vertex_count()];
        let mut is_used = vec![false; self.lengths.len()];
        for circuit in faces::circuits(self) {
            circuit.iter().for_each(|half| is_used[half / 2] = true);
            self.untangle(circuit, &mut seen, &mut walks);
        }
        for trail in trails::trails(self, is_used) {
            self.untangle(trail, &mut seen, &mut walks);
        }
        walks
    }

    /// Takes a loop out of a walk wherever it comes back to a vertex.
    /// `seen` holds where in the walk each vertex was left, and is clear before and after.
    fn untangle(&self, walk: Walk, seen: &mut [usize], walks: &mut Walks) {
        let mut rest = Walk::new();
        for half in walk {
            seen[self.tail(half)] = rest.len();
            rest.push(half);
            if seen[self.head(half)] != usize::MAX {
                let own = rest.split_off(seen[self.head(half)]);
                own.iter().for_each(|&half| seen[self.tail(half)] = usize::MAX);
                walks.loops.push(own);
            }
        }
        rest.iter().for_each(|&half| seen[self.tail(half)] = usize::MAX);
        if !rest.is_empty() {
            walks.chains.push(rest);
        }
    }
}

#[derive(Default)]
pub struct Walks {
    pub loops: Vec<Walk>,
    pub chains: Vec<Walk>,
}
