//! Rounds a path to the decimals that make its data shortest, and proves the result.
//!
//! Path data spells each point as a step from the node before it, so the choices depend on each
//! other. A beam search (Lowerre, 1976) goes along the path and keeps the cheapest few ways to
//! reach each node. Every segment on the way is proven against its own stretch of the source, so
//! each may use all of the tolerance that the fit left there.

mod candidates;
mod stretch;

use std::f64::consts::PI;

use super::arcs::{LOOSE, joint};
use super::print::reach;
use crate::fit::{Continuity, Effort, Fitted, Spec};
use crate::geometry::{Arc, Path, Segment, Xy};
use candidates::{Decimals, Heading, Model, Priced, legs};
use stretch::Stretch;

/// How far a tangent may turn, in radians. A smooth join then bends by about a degree at most,
/// as it does in a drawing with two decimals and handles half a unit long.
const TANGENT_SLACK: f64 = 0.01;
/// The same under `--continuity g1`: what the fits of separate curves keep to.
const G1_SLACK: f64 = 1e-4;
/// At a corner, each side may turn by this share of the corner's angle more.
const CORNER_SLACK: f64 = 0.05;
/// A corner moves by at most this share of the tolerance, and any node by at most this share of
/// the chords beside it, so that small features keep their shape.
const CORNER_PLAY: f64 = 0.5;
const CHORD_PLAY: f64 = 0.05;
/// A turn, in radians, that is seen as a corner.
const CORNER: f64 = 0.1;

/// The shortest spelling found of `fit`, or of `source` if the target accepts that and it is shorter.
pub fn shorten(source: &Path, fit: &Fitted, spec: &Spec) -> Fitted {
    let slack = match spec.continuity {
        // A box and higher continuity depend on every digit.
        _ if spec.box_rule.is_some() || !source.has_length() => return fit.clone(),
        Continuity::Keep | Continuity::C0 => TANGENT_SLACK,
        Continuity::G1 => G1_SLACK,
        _ => return fit.clone(),
    };
    let attempt = |source, path, spent: f64| {
        let search = Search::new(source, path, spec.tolerance - spent, slack, spec.effort)?;
        let (cost, rounded) = search.run(true).or_else(|| search.run(false))?;
        Some((cost, Fitted { distance: rounded.distance + spent, ..rounded }))
    };
    // Where the fit's own proof cannot be repeated, what it left over still serves.
    let fitted =
        attempt(source, &fit.path, 0.0).or_else(|| attempt(&fit.path, &fit.path, fit.distance));
    let is_rival = spec.continuity != Continuity::G1
        && spec.accepts.path(source)
        && fit.path != *source
        && source.point_count() <= fit.path.point_count();
    let unfitted = is_rival.then(|| attempt(source, source, 0.0)).flatten();
    let best = fitted.into_iter().chain(unfitted).min_by_key(|(cost, _)| *cost);
    best.map_or_else(|| fit.clone(), |(_, rounded)| rounded)
}

struct Search {
    segments: Vec<Segment>,
    /// One more than segments.
    nodes: Vec<Node>,
    stretches: Vec<Stretch>,
    decimals: Decimals,
    tolerance: f64,
    /// The ways that are kept to each node, besides the one that leaves it where it is.
    width: usize,
    is_closed: bool,
}

struct Node {
    at: Xy,
    /// How far it may move.
    play: f64,
    /// How far the tangents beside it may turn.
    slack: f64,
    /// Level and upright lines tie these coordinates to those of the path's end.
    is_tied: [bool; 2],
}

/// One way to reach a node.
struct Way {
    at: Xy,
    cost: usize,
    distance: f64,
    /// The last segment, and the way to its start.
    step: Option<(Segment, usize)>,
}

impl Search {
    fn new(source: &Path, fit: &Path, tolerance: f64, slack: f64, effort: Effort) -> Option<Self> {
        let segments: Vec<Segment> = fit.segments().iter().flat_map(commands).collect();
        let count = Some(segments.len()).filter(|&count| count > 0 && tolerance > 0.0)?;
        let decimals = Decimals::new(2.0 * reach(fit) + tolerance, tolerance);
        let is_loop = fit.returns_to_start();
        let node = |index: usize| {
            let before =
                index.checked_sub(1).or(is_loop.then_some(count - 1)).map(|i| &segments[i]);
            let after = segments.get(index).or(segments.first().filter(|_| is_loop));
            let at = decimals.tidy(joint(before, after, LOOSE).into());
            let Some((before, after)) = before.zip(after) else {
                return Node { at, play: 0.0, slack, is_tied: [false; 2] };
            };
            let turn = legs(before)[1].point().angle_to(legs(after)[0].point());
            let [a, b] = [before, after].map(|own| own.hull().diagonal());
            let play = if turn > CORNER { CORNER_PLAY * tolerance } else { tolerance };
            let slack = slack + CORNER_SLACK * turn.min(PI - turn).max(0.0);
            Node { at, play: play.min(CHORD_PLAY * a.min(b)), slack, is_tied: [false; 2] }
        };
        let mut nodes: Vec<Node> = (0..=count).map(node).collect();
        nodes[count].is_tied = [true; 2];
        for index in (0..count).rev() {
            let is_level = level_axes(&segments[index]);
            nodes[index].is_tied =
                [0, 1].map(|axis| is_level[axis] && nodes[index + 1].is_tied[axis]);
        }
        let stretches = Stretch::all(source, &segments, tolerance);
        let width = if effort == Effort::Fast { 1 } else { 3 };
        Some(Self { segments, nodes, stretches, decimals, tolerance, width, is_closed: fit.closed })
    }

    /// The bytes and the path. A start that is rounded may leave no way back to it.
    fn run(&self, rounds_start: bool) -> Option<(usize, Fitted)> {
        let (first, last) = (&self.nodes[0], &self.nodes[self.segments.len()]);
        let starts = self.decimals.nodes(first.at, Xy::ZERO, first.play / 2.0);
        let start = starts.first().filter(|_| rounds_start).map_or(first.at, |&(_, start)| start);
        let end = if last.at == first.at { start } else { last.at };
        let cost = self.decimals.cost(start, Xy::ZERO);
        let mut ways = vec![vec![Way { at: start, cost, distance: 0.0, step: None }]];
        for index in 0..self.segments.len() {
            ways.push(
                Some(self.advance(index, &ways[index], end)).filter(|next| !next.is_empty())?,
            );
        }
        let Way { cost, distance, .. } = ways[self.segments.len()][0];
        let mut chosen = 0;
        let steps = ways.into_iter().rev().filter_map(|mut ways| {
            let (segment, before) = ways.swap_remove(chosen).step?;
            chosen = before;
            Some(segment)
        });
        let mut segments: Vec<Segment> = steps.collect();
        segments.reverse();
        Some((
            cost,
            Fitted { path: Path { segments, partition: None, closed: self.is_closed }, distance },
        ))
    }

    /// The ways to the end of a segment from those to its start, from the cheapest.
    fn advance(&self, index: usize, ways: &[Way], last: Xy) -> Vec<Way> {
        let (segment, stretch) = (&self.segments[index], &self.stretches[index]);
        let nodes = [&self.nodes[index], &self.nodes[index + 1]];
        let (directions, is_exact) = (legs(segment), !matches!(segment, Segment::Arc(_)));
        let headings = [0, 1].map(|side| Heading {
            direction: directions[side],
            slack: nodes[side].slack,
            is_exact,
        });
        let model = Model { segment, ends: nodes.map(|node| node.at), headings };
        let mut tries = Vec::new();
        for (before, way) in ways.iter().enumerate() {
            let (ends, unmoved) = self.ends(index, way.at, last);
            tries.extend(
                ends.into_iter().map(|(cost, end)| (way.cost + cost, before, end, end == unmoved)),
            );
        }
        tries.sort_by_key(|&(cost, ..)| cost);
        let mut next: Vec<Way> = Vec::new();
        for (cost, before, end, is_unmoved) in tries {
            // The way that leaves the node where it is stays open, since the next segment may need it.
            let known = next.iter().position(|way| way.at == end);
            let rival = known.or((!is_unmoved).then_some(self.width - 1)).and_then(|i| next.get(i));
            let budget = rival.map_or(usize::MAX, |rival| rival.cost.saturating_sub(cost));
            if budget == 0 {
                continue;
            }
            let (way, mut distance) = (&ways[before], 0.0);
            let is_proven = |own: &Segment| {
                stretch.seems_near(own, self.tolerance)
                    && stretch.prove(own, self.tolerance).map(|bound| distance = bound).is_some()
            };
            let mirror = self.mirror(way, segment);
            if let Some((more, own)) =
                model.spellings(&self.decimals, [way.at, end], mirror, budget, is_proven)
            {
                next.retain(|way| way.at != end);
                let (cost, distance) = (cost + more, distance.max(way.distance));
                let place = next.partition_point(|way| way.cost <= cost);
                next.insert(place, Way { at: end, cost, distance, step: Some((own, before)) });
            }
        }
        let mut place = 0;
        next.retain(|way| {
            place += 1;
            place <= self.width || way.at == nodes[1].at
        });
        next
    }

    /// Where a segment may end if it begins at `start`, and which of those is nearest the fit's node.
    fn ends(&self, index: usize, start: Xy, last: Xy) -> (Priced, Xy) {
        let (node, is_level) = (&self.nodes[index + 1], level_axes(&self.segments[index]));
        let tied = |free: Xy| {
            let along = |axis: usize| match (node.is_tied[axis], is_level[axis]) {
                (true, _) => last.point()[axis],
                (_, true) => start.point()[axis],
                _ => free.point()[axis],
            };
            Xy::new(along(0), along(1))
        };
        let rounded =
            self.decimals.nodes(node.at, start, node.play).into_iter().map(|(_, end)| end);
        let ends = rounded.chain([node.at]).map(tied);
        (self.decimals.priced(ends, start), tied(node.at))
    }

    /// The control point that `S` or `T` would give the next segment.
    fn mirror(&self, way: &Way, next: &Segment) -> Option<Xy> {
        match &way.step {
            Some((Segment::Bezier(curve), _)) if curve.degree() == next.degree() => {
                Some(self.decimals.tidy(way.at * 2.0 - curve.points()[curve.degree() - 1].into()))
            }
            _ => None,
        }
    }
}

/// The coordinates that stay the same along a line.
fn level_axes(segment: &Segment) -> [bool; 2] {
    [0, 1].map(|axis| matches!(segment, Segment::Line(start, end) if start[axis] == end[axis]))
}

/// A segment as those that one command each can spell.
fn commands(segment: &Segment) -> Vec<Segment> {
    match segment {
        Segment::Arc(arc) if arc.is_full() => {
            let sweep = arc.sweep / 2.0;
            [0.0, sweep]
                .map(|on| Arc { start_angle: arc.start_angle + on, sweep, ..*arc }.into())
                .into()
        }
        Segment::Spline(spline) => spline.beziers().into_iter().map(Segment::from).collect(),
        _ => vec![segment.clone()],
    }
}
