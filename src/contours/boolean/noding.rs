//! Cuts curves wherever they meet, until they form a plane graph.
//!
//! Near misses are settled by snapping, in rounds as in Halperin and Packer's *Iterated snap
//! rounding* (2002), but onto the vertices that exist and not onto a grid. So a clean crossing
//! stays where it is. A snapped edge is really moved, and is tested again in the next round.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::crossing::{Search, separation};
use super::curve::{ends, foot, hull, passes, pinned, points};
use super::parts::{at, simple_curves};
use super::tree::BoxTree;
use super::{EDGES, Failure, Precision};
use crate::geometry::{Bezier, Path, Segment, Transform, Xy};
use crate::{limits, parallel};

/// Drawings settle in two to five rounds.
const ROUNDS: usize = 32;
/// Edges whose cuts are found between two looks at the limit.
const BATCH: usize = 256;

/// A path to lay over the others.
#[derive(Clone, Copy)]
pub struct Strand<'a> {
    pub path: &'a Path,
    /// The region that it bounds, for which it is closed. `None` for a mere line.
    pub operand: Option<usize>,
}

/// A simple curve between two vertices.
pub struct Edge {
    pub curve: Bezier,
    pub ends: [usize; 2],
    /// Which of [`Graph::sources`] it is a part of, and over which parameters.
    pub source: usize,
    pub range: [f64; 2],
    /// For each operand that runs here, how much more it winds on the left than on the right.
    pub windings: SmallVec<[(u32, i32); 2]>,
    /// A bound on the distance from all that it stands for.
    moved: f64,
    /// It has not been tested against its neighbours.
    is_new: bool,
}

/// Edges that meet only at their ends.
pub struct Graph<'a> {
    pub sources: Vec<Cow<'a, Segment>>,
    pub vertices: Vertices,
    pub edges: Vec<Edge>,
    pub precision: Precision,
    /// A bound on how far any curve was moved.
    pub moved: f64,
}

/// An edge is to pass through a point, at about this parameter.
struct Cut {
    edge: usize,
    t: f64,
    point: Xy,
}

impl<'a> Graph<'a> {
    pub fn new(strands: &[Strand<'a>], precision: Precision) -> Result<Self, Failure> {
        let vertices = Vertices::new(precision.spacing());
        let mut graph =
            Self { sources: Vec::new(), vertices, edges: Vec::new(), precision, moved: 0.0 };
        // Corners come first, so that other points move to them.
        for segment in strands.iter().flat_map(|strand| &strand.path.segments) {
            graph.vertices.near((segment.start() - precision.origin).into());
        }
        strands.iter().for_each(|&strand| graph.add(strand));
        let mut trouble = Xy::ZERO;
        for _ in 0..ROUNDS {
            graph.merge_coincident();
            let cuts = graph.find_cuts()?;
            let Some(cut) = cuts.first() else { return Ok(graph) };
            trouble = cut.point;
            graph.apply(cuts);
        }
        Err(Failure::Tangled(trouble))
    }

    fn add(&mut self, Strand { path, operand }: Strand<'a>) {
        let (Some(first), Some(last)) = (path.segments.first(), path.segments.last()) else {
            return;
        };
        let closing = operand.map(|_| Cow::Owned(Segment::Line(last.end(), first.start())));
        let to_graph = Transform::translation(-self.precision.origin);
        let mut from = self.vertices.near(to_graph.point(first.start()).into());
        for segment in path.segments.iter().map(Cow::Borrowed).chain(closing) {
            for (mut curve, range) in simple_curves(&segment, self.precision.snap / 4.0) {
                curve.transform(&to_graph);
                let to = self.vertices.near(curve.end().into());
                self.push(Edge {
                    curve,
                    ends: [from, to],
                    source: self.sources.len(),
                    range,
                    windings: operand.map_or(smallvec![], |index| smallvec![(index as u32, 1)]),
                    moved: 0.0,
                    is_new: true,
                });
                from = to;
            }
            self.sources.push(segment);
        }
    }

    /// Adds an edge, with its curve moved onto its vertices. One that has only one vanishes.
    fn push(&mut self, edge: Edge) {
        let ends = edge.ends.map(|vertex| self.vertices.points[vertex]);
        if edge.ends[0] == edge.ends[1] {
            let size = points(&edge.curve).map(|p| (p - ends[0]).length()).fold(0.0, f64::max);
            self.moved = self.moved.max(edge.moved + size);
            return;
        }
        let (curve, shift) = pinned(edge.curve, ends, self.precision.noise);
        self.moved = self.moved.max(edge.moved + shift);
        self.edges.push(Edge { curve, moved: edge.moved + shift, ..edge });
    }

    /// Makes one of edges that have the same ends and stay within the snap of each other. The one
    /// that came first stands for all, so a long shared stretch keeps to one source.
    fn merge_coincident(&mut self) {
        let key = |(index, edge): (usize, &Edge)| {
            let [a, b] = edge.ends;
            ([a.min(b), a.max(b)], edge.source, index)
        };
        let mut order: Vec<_> = self.edges.iter().enumerate().map(key).collect();
        order.sort_unstable();
        let mut stays = vec![true; self.edges.len()];
        for group in order.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1) {
            let mut kept: Vec<usize> = Vec::new();
            for &(.., index) in group {
                stays[index] = !kept.iter().any(|&other| self.absorb(other, index));
                kept.extend(stays[index].then_some(index));
            }
        }
        let mut stays = stays.into_iter();
        self.edges.retain(|_| stays.next() == Some(true));
    }

    fn absorb(&mut self, keeper: usize, other: usize) -> bool {
        let Ok([keeper, other]) = self.edges.get_disjoint_mut([keeper, other]) else {
            return false;
        };
        let (curve, sign) = match keeper.ends == other.ends {
            true => (Cow::Borrowed(&other.curve), 1),
            false => (Cow::Owned(other.curve.reversed()), -1),
        };
        let Some(apart) = separation(&keeper.curve, &curve, self.precision.snap) else {
            return false;
        };
        keeper.windings.extend(other.windings.iter().map(|&(operand, by)| (operand, by * sign)));
        keeper.moved = keeper.moved.max(other.moved + apart);
        self.moved = self.moved.max(keeper.moved);
        true
    }

    fn find_cuts(&self) -> Result<Vec<Cut>, Failure> {
        let tree = BoxTree::new(self.edges.iter().map(|edge| hull(&edge.curve)));
        let new: Vec<usize> = (0..self.edges.len()).filter(|&i| self.edges[i].is_new).collect();
        let mut cuts = Vec::new();
        for batch in new.chunks(BATCH) {
            let found = parallel::map(batch, |&a| {
                let (mut cuts, mut outcome) = (Vec::new(), Ok(()));
                tree.meeting(hull(&self.edges[a].curve).grown(self.precision.snap), |b| {
                    if outcome.is_ok() && (b > a || !self.edges[b].is_new) {
                        outcome = self.cut_pair([a, b], &mut cuts);
                    }
                });
                outcome.map(|()| cuts)
            });
            for found in found {
                cuts.extend(found?);
            }
            limits::check(self.edges.len() + cuts.len(), EDGES, "pieces between crossings")?;
        }
        Ok(cuts)
    }

    fn cut_pair(&self, pair: [usize; 2], cuts: &mut Vec<Cut>) -> Result<(), Failure> {
        let (Precision { snap, noise, .. }, before) = (self.precision, cuts.len());
        let mut shared: SmallVec<[Xy; 2]> = SmallVec::new();
        for [edge, other] in [pair, [pair[1], pair[0]]] {
            for vertex in self.edges[other].ends {
                let point = self.vertices.points[vertex];
                if !self.edges[edge].ends.contains(&vertex) {
                    let t = passes(&self.edges[edge].curve, point, snap);
                    cuts.extend(t.map(|t| Cut { edge, t, point }));
                } else if edge == pair[0] {
                    shared.push(point);
                }
            }
        }
        // Curves that end on each other may coincide. Their crossings wait for the next round.
        if cuts.len() > before {
            return Ok(());
        }
        let [a, b] = pair.map(|edge| &self.edges[edge].curve);
        let search = Search { shared: &shared, reach: snap, noise };
        for point in search.meetings(a, b).ok_or(Failure::Tangled(ends(a)[0]))? {
            // Within the spacing it would become the shared vertex, and change nothing.
            if shared.iter().all(|&end| (end - point).length() > self.precision.spacing()) {
                cuts.extend(pair.map(|edge| Cut {
                    edge,
                    t: foot(&self.edges[edge].curve, point),
                    point,
                }));
            }
        }
        Ok(())
    }

    fn apply(&mut self, cuts: Vec<Cut>) {
        let placed = cuts.into_iter().map(|cut| (cut.edge, cut.t, self.vertices.near(cut.point)));
        let mut cuts: Vec<(usize, f64, usize)> = placed.collect();
        cuts.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)).then(a.2.cmp(&b.2)));
        self.edges.iter_mut().for_each(|edge| edge.is_new = false);
        self.edges.reserve(cuts.len());
        // From the back, so that the edges that are still to be cut keep their places.
        for own in cuts.chunk_by(|a, b| a.0 == b.0).rev() {
            let edge = self.edges.swap_remove(own[0].0);
            let inner = own.iter().map(|cut| (cut.1, cut.2)).filter(|c| !edge.ends.contains(&c.1));
            let mut stops: Vec<(f64, usize)> = [(0.0, edge.ends[0])]
                .into_iter()
                .chain(inner)
                .chain([(1.0, edge.ends[1])])
                .collect();
            stops.dedup_by_key(|stop| stop.1);
            for pair in stops.windows(2) {
                let [(from, start), (to, end)] = [pair[0], pair[1]];
                self.push(Edge {
                    curve: edge.curve.part(from, to),
                    ends: [start, end],
                    range: [at(edge.range, from), at(edge.range, to)],
                    windings: edge.windings.clone(),
                    is_new: true,
                    ..edge
                });
            }
        }
    }
}

/// Points that are more than a spacing apart, in a hashed grid.
pub struct Vertices {
    pub points: Vec<Xy>,
    spacing: f64,
    /// The last point of each cell, and for each point the one before it in its cell.
    cells: FxHashMap<[i64; 2], usize>,
    earlier: Vec<Option<usize>>,
}

impl Vertices {
    fn new(spacing: f64) -> Self {
        Self { points: Vec::new(), spacing, cells: FxHashMap::default(), earlier: Vec::new() }
    }

    /// The nearest vertex within the spacing, or a new one.
    fn near(&mut self, point: Xy) -> usize {
        // With cells this large most searches look into one, and the offset keeps round numbers
        // away from their sides.
        let cell = |value: f64| (value / (8.0 * self.spacing) + 0.5).floor() as i64;
        let around = |value: f64| cell(value - self.spacing)..=cell(value + self.spacing);
        let distance = |vertex: usize| (self.points[vertex] - point).length();
        let nearest = around(point.x)
            .flat_map(|x| around(point.y).map(move |y| [x, y]))
            .flat_map(|key| {
                std::iter::successors(self.cells.get(&key).copied(), |&vertex| self.earlier[vertex])
            })
            .filter(|&vertex| distance(vertex) <= self.spacing)
            .min_by(|&a, &b| distance(a).total_cmp(&distance(b)));
        let key = [cell(point.x), cell(point.y)];
        nearest.unwrap_or_else(|| {
            self.earlier.push(self.cells.insert(key, self.points.len()));
            self.points.push(point);
            self.points.len() - 1
        })
    }
}
