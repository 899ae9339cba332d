//! The curves of a drawing, cut into pieces that either coincide or do not overlap.

use std::ops::Range;

use super::nodes::{Nodes, centre};
use super::{EXACT, Rules};
use crate::contours::curve;
use crate::contours::graph::View;
use crate::contours::index::{PointTree, by_place, overlap};
use crate::geometry::{Bounds, Path, Point, Segment};
use crate::parallel;

/// A node and the place where a curve passes it span at most this many times [`Rules::near`].
/// Above 1, so that a node of full width can still split a curve, and well below 2, at which the
/// default gap would use up the tolerance.
const WIDEST: f64 = 1.25;

/// A path of the drawing.
pub struct Source<'a> {
    pub path: &'a Path,
    pub shape: usize,
    /// Paths of one kind share a layer and a colour.
    pub kind: u32,
    /// Paths of one group may close a contour together.
    pub group: u32,
    pub is_filled: bool,
}

/// A segment of the drawing.
pub struct Edge<'a> {
    pub segment: &'a Segment,
    pub source: usize,
}

/// The part of an edge from one node to the next.
pub struct Piece {
    pub edge: u32,
    pub range: [f64; 2],
    pub nodes: [u32; 2],
    /// `None` for a piece that never leaves its node.
    pub strand: Option<u32>,
}

/// The pieces of one kind that coincide.
pub struct Strand {
    /// Strands that coincide have the same bundle, and follow each other.
    pub bundle: u32,
    pub kind: u32,
    pub group: u32,
    /// Its range of [`Network::ranked`].
    pub pieces: Range<u32>,
}

pub struct Network<'a> {
    pub sources: Vec<Source<'a>>,
    pub edges: Vec<Edge<'a>>,
    pub nodes: Nodes,
    /// Edge by edge, and in order along each.
    pub pieces: Vec<Piece>,
    pub strands: Vec<Strand>,
    /// The pieces strand by strand, the one to keep first.
    pub ranked: Vec<u32>,
    pub rules: Rules,
    /// Ends this close were meant to be one point.
    pub exact: f64,
    /// The rounding error of a coordinate.
    pub noise: f64,
    pub view: View,
    /// Where each edge's pieces start, and where the last one's end.
    starts: Vec<usize>,
}

impl<'a> Network<'a> {
    pub fn new(sources: Vec<Source<'a>>, rules: Rules, noise: f64, hull: Bounds) -> Self {
        let edges_of = |(source, own): (usize, &Source<'a>)| {
            own.path.segments.iter().map(move |segment| Edge { segment, source })
        };
        let edges: Vec<Edge> = sources.iter().enumerate().flat_map(edges_of).collect();
        let exact = noise.max(EXACT * rules.near);
        let ends = edges.iter().flat_map(|edge| [edge.segment.start(), edge.segment.end()]);
        let mut nodes = Nodes::gather(ends, exact, rules.near);
        nodes.meet_overshoots(|i| (edges[i].segment, sources[edges[i].source].group), rules.gap);
        let mut network = Self {
            sources,
            edges,
            nodes,
            pieces: Vec::new(),
            strands: Vec::new(),
            ranked: Vec::new(),
            rules,
            exact,
            noise,
            view: View::of(hull.max - hull.min),
            starts: vec![0],
        };
        network.split();
        network.bundle();
        network
    }

    pub fn curve(&self, piece: usize) -> Segment {
        let Piece { edge, range, .. } = self.pieces[piece];
        curve::part(self.edges[edge as usize].segment, range[0], range[1])
    }

    pub fn source_of(&self, piece: usize) -> usize {
        self.edges[self.pieces[piece].edge as usize].source
    }

    pub fn strand_of(&self, piece: usize) -> Option<usize> {
        self.pieces[piece].strand.map(|strand| strand as usize)
    }

    pub fn pieces_of_edge(&self, edge: usize) -> Range<usize> {
        self.starts[edge]..self.starts[edge + 1]
    }

    /// The strands that coincide with this one, itself included.
    pub fn bundle_of(&self, strand: usize) -> Range<usize> {
        let is_same = |other: &&Strand| other.bundle == self.strands[strand].bundle;
        let (before, after) = self.strands.split_at(strand);
        strand - before.iter().rev().take_while(is_same).count()
            ..strand + after.iter().take_while(is_same).count()
    }

    /// Cuts each edge at the nodes that lie on it.
    fn split(&mut self) {
        let tree = PointTree::new(self.nodes.boxes.iter().map(|&own| centre(own)));
        // Neighbours are searched one after another, since they use the same part of the tree.
        let mut order: Vec<usize> = (0..self.edges.len()).collect();
        order.sort_unstable_by_key(|&edge| self.nodes.of_end[2 * edge]);
        let found = parallel::map(&order, |&edge| self.stops(edge, &tree));
        let mut found: Vec<_> =
            order.into_iter().zip(found).filter(|own| !own.1.is_empty()).collect();
        found.sort_unstable_by_key(|own| own.0);
        let mut found = found.into_iter().peekable();
        for edge in 0..self.edges.len() {
            let stops = found.next_if(|own| own.0 == edge).unwrap_or_default().1;
            let mut from = (0.0, self.nodes.of_end[2 * edge]);
            for to in stops.into_iter().chain([(1.0, self.nodes.of_end[2 * edge + 1])]) {
                let (range, nodes) = ([from.0, to.0], [from.1, to.1]);
                self.pieces.push(Piece { edge: edge as u32, range, nodes, strand: None });
                from = to;
            }
            self.starts.push(self.pieces.len());
        }
    }

    /// The nodes that an edge passes between its ends, in order, each with its parameter.
    fn stops(&self, edge: usize, tree: &PointTree) -> Vec<(f64, u32)> {
        let (segment, near) = (self.edges[edge].segment, self.rules.near);
        let ends = &self.nodes.of_end[2 * edge..2 * edge + 2];
        let mut stops = Vec::new();
        let mut consider = |node: usize, at: Point, foot: &dyn Fn() -> f64| {
            if ends.contains(&(node as u32)) {
                return;
            }
            let t = foot();
            if t > 0.0 && t < 1.0 {
                let on_curve = curve::point(segment, t);
                let width = self.nodes.boxes[node].including(on_curve).diagonal();
                if on_curve.distance(at) <= near && width <= WIDEST * near {
                    stops.push((t, node as u32, on_curve.distance(at)));
                }
            }
        };
        if let Segment::Line(..) | Segment::Arc(_) = segment {
            let window = curve::bounds(segment).grown(near);
            tree.search(
                |cell| overlap(cell, window) && may_pass(segment, cell, near),
                |node, at| consider(node, at, &|| curve::foot(segment, at)),
            );
        }
        for span in curve::spans(segment) {
            let (start, end) = (span.0.start(), span.0.end());
            let heights = span.0.points().iter().map(|point| point.distance_to_line(start, end));
            let (chord, reach) = (Segment::Line(start, end), near + heights.fold(0.0, f64::max));
            let window = span.0.hull().grown(near);
            tree.search(
                |cell| overlap(cell, window) && may_pass(&chord, cell, reach),
                |node, at| consider(node, at, &|| curve::foot_on_span(&span, at)),
            );
        }
        // Two spans find a node that lies where they meet. The nearer foot is the true one.
        stops.sort_unstable_by(|a, b| a.1.cmp(&b.1).then(a.2.total_cmp(&b.2)));
        stops.dedup_by_key(|stop| stop.1);
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
        stops.dedup_by_key(|stop| stop.0);
        stops.into_iter().map(|(t, node, _)| (t, node)).collect()
    }

    fn stays_in_its_node(&self, piece: usize) -> bool {
        let [from, to] = self.pieces[piece].nodes;
        from == to
            && match self.curve(piece) {
                Segment::Line(..) => true,
                other => curve::bounds(&other).diagonal() <= WIDEST * self.rules.near,
            }
    }

    /// Sorts the pieces into strands.
    fn bundle(&mut self) {
        let key = |piece: usize| {
            let [from, to] = self.pieces[piece].nodes;
            ([from.min(to), from.max(to)], piece)
        };
        let leaving = (0..self.pieces.len()).filter(|&piece| !self.stays_in_its_node(piece));
        let mut keyed: Vec<([u32; 2], usize)> = leaving.map(key).collect();
        keyed.sort_unstable();
        for parallel in keyed.chunk_by(|a, b| a.0 == b.0) {
            if let [(_, piece)] = *parallel {
                self.add_bundle(&mut [piece]);
            } else {
                let pieces = parallel.iter().map(|own| own.1);
                self.coinciding(pieces).iter_mut().for_each(|bundle| self.add_bundle(bundle));
            }
        }
    }

    /// Of pieces between the same two nodes, those that take the same way. The piece of the
    /// longest edge leads, so that an edge which others overlap comes back whole.
    fn coinciding(&self, pieces: impl Iterator<Item = usize>) -> Vec<Vec<usize>> {
        let near = self.rules.near;
        let described = pieces.map(|piece| {
            let (own, whole) =
                (self.curve(piece), self.edges[self.pieces[piece].edge as usize].segment);
            // Whole steps, so that rounding error does not rank a copy above its original.
            ((curve::length(whole) / self.exact).round(), curve::point(&own, 0.5), piece, own)
        });
        let mut described: Vec<_> = described.collect();
        described.sort_by(|a, b| b.0.total_cmp(&a.0).then(by_place(a.1, b.1)));
        let mut bundles: Vec<(Segment, Vec<usize>)> = Vec::new();
        for (.., piece, own) in described {
            match bundles.iter_mut().find(|(lead, _)| curve::apart(lead, &own, near) <= near) {
                Some((_, members)) => members.push(piece),
                None => bundles.push((own, vec![piece])),
            }
        }
        bundles.into_iter().map(|(_, members)| members).collect()
    }

    fn add_bundle(&mut self, members: &mut [usize]) {
        let bundle = self.strands.last().map_or(0, |last| last.bundle + 1);
        members.sort_by_key(|&piece| {
            let source = &self.sources[self.source_of(piece)];
            (source.group, source.kind)
        });
        for &mut piece in members {
            let Source { kind, group, .. } = self.sources[self.source_of(piece)];
            if self.strands.last().is_none_or(|last| (last.bundle, last.kind) != (bundle, kind)) {
                let first = self.ranked.len() as u32;
                self.strands.push(Strand { bundle, kind, group, pieces: first..first });
            }
            let strand = self.strands.len() - 1;
            self.strands[strand].pieces.end += 1;
            self.pieces[piece].strand = Some(strand as u32);
            self.ranked.push(piece as u32);
        }
    }
}

/// False only if no point of a box is within `reach` of the segment.
fn may_pass(segment: &Segment, cell: Bounds, reach: f64) -> bool {
    let (middle, reach) = (centre(cell), reach + cell.diagonal() / 2.0);
    match segment {
        Segment::Line(start, end) => middle.distance_to_line(*start, *end) <= reach,
        Segment::Arc(arc) => {
            arc.radius().is_none_or(|radius| (middle.distance(arc.center) - radius).abs() <= reach)
        }
        _ => true,
    }
}
