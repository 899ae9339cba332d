//! Fits the parts of one connected contour between its nodes.

use super::circles::{self, Candidate};
use super::deviation::{from_arc, from_line};
use super::fairing::Fairing;
use super::layout::{self, Node};
use super::outline::Outline;
use super::polyline::Polyline;
use super::{Chain, Demands, corners, polygon, size, smooth};
use crate::error::Result;
use crate::fit::Arcs;
use crate::fit::run::End;
use crate::geometry::{Arc, Point, Segment};
use crate::measure::continuity::SMOOTH_ANGLE;

pub struct Contour<'a> {
    outline: &'a Outline<'a>,
    polyline: &'a Polyline<'a>,
    demands: Demands,
    /// How far the result may be from the polyline.
    room: f64,
    nodes: Vec<Node>,
}

impl<'a> Contour<'a> {
    pub fn new(outline: &'a Outline<'a>, demands: Demands) -> Self {
        let polyline = outline.polyline;
        let room = demands.spec.tolerance - polyline.error;
        let corners = corners::find(outline, demands.corner_angle);
        let keeps_seam = demands.is_one_spline || demands.needs_derivatives();
        let mut nodes = layout::nodes(outline, &corners, !keeps_seam, room, demands.bounds);
        // The outline of a loop whose seam stays begins there.
        let seam = Node::at(polyline, polyline.edges(), false);
        if nodes
            .first()
            .is_none_or(|first| polyline.is_loop && keeps_seam && first.place != seam.place)
        {
            nodes.insert(0, seam);
        }
        Self { outline, polyline, demands, room, nodes }
    }

    pub fn fit(mut self) -> Result<Chain> {
        if let Some(circle) = self.circle() {
            return Ok(circle);
        }
        let parts = self.nodes.len() - usize::from(!self.polyline.is_loop);
        // A fillet moves the ends of the lines beside it, so the curves come first.
        let mut curves = Vec::new();
        for part in 0..parts {
            if !self.nodes[part].starts_line {
                curves.push(self.curve(part)?);
            }
        }
        let (mut whole, mut curves) = (Chain::default(), curves.into_iter());
        for part in 0..parts {
            whole.append(match self.nodes[part].starts_line {
                true => self.line(self.node(part), self.node(part + 1)),
                false => curves.next().unwrap_or_default(),
            });
        }
        let start = self.polyline.vertex(0);
        if self.polyline.is_loop
            && let Some(first) = whole.segments.iter().position(|segment| segment.start() == start)
        {
            whole.segments.rotate_left(first);
        }
        Ok(whole)
    }

    /// On a loop, the nodes run on into its next round.
    fn node(&self, index: usize) -> Node {
        let (count, edges) = (self.nodes.len(), self.polyline.edges());
        let node = self.nodes[index % count];
        Node { place: node.place + (index / count * edges) as f64, ..node }
    }

    fn move_node(&mut self, index: usize, to: Node) {
        let (count, edges) = (self.nodes.len(), self.polyline.edges());
        self.nodes[index % count] = Node { place: to.place - (index / count * edges) as f64, ..to };
    }

    /// The line that ends where a part begins (`side` 0) or begins where it ends (1), if the two
    /// join smoothly. Its places are in the round of the part.
    fn line_beside(&self, part: usize, side: usize) -> Option<[Node; 2]> {
        if self.node(part + side).is_corner {
            return None;
        }
        let earlier =
            |node: Node| Node { place: node.place - self.polyline.edges() as f64, ..node };
        let line = match (side, part) {
            (0, 0) => [earlier(self.node(self.nodes.len() - 1)), self.node(0)],
            (0, _) => [self.node(part - 1), self.node(part)],
            _ => [self.node(part + 1), self.node(part + 2)],
        };
        line[0].starts_line.then_some(line)
    }

    /// A bound on the distance from the source, for one from the polyline.
    fn proven(&self, segments: Vec<Segment>, distance: f64) -> Chain {
        Chain { segments, distance: distance + self.polyline.error }
    }

    fn line(&self, from: Node, to: Node) -> Chain {
        let line = vec![Segment::Line(from.point, to.point)];
        if to.place == from.place + 1.0
            && self.source(from, to).is_some_and(|source| source == [&line[0]])
        {
            return Chain { segments: line, distance: 0.0 };
        }
        let points = self.polyline.between(from.place, to.place);
        self.proven(line, from_line(&points, from.point, to.point))
    }

    /// The source's own pieces between two nodes, if both are at its joins.
    fn source(&self, from: Node, to: Node) -> Option<Vec<&'a Segment>> {
        Some(self.pieces(from, to)?.map(|(_, piece)| piece).collect())
    }

    fn pieces(
        &self,
        from: Node,
        to: Node,
    ) -> Option<impl Iterator<Item = (usize, &'a Segment)> + use<'a>> {
        let is_on = |node: Node| node.point == self.polyline.point(node.place);
        let joins =
            self.polyline.joins_at(from.place, to.place).filter(|_| is_on(from) && is_on(to))?;
        Some(self.polyline.pieces(joins))
    }

    fn allows(&self, arc: &Arc) -> bool {
        // A receiver that takes splines, but not every conic, may draw all arcs level.
        let accepts = self.demands.spec.accepts;
        let may_tilt = !accepts.splines || accepts.rational && accepts.arcs == Arcs::Elliptical;
        (may_tilt || arc.u.z == 0.0 && arc.v.z == 0.0) && self.demands.allows(&Segment::Arc(*arc))
    }

    fn circle(&self) -> Option<Chain> {
        if !self.demands.has_arcs() || self.nodes.iter().any(|node| node.is_corner) {
            return None;
        }
        let points = self.polyline.between(0.0, self.polyline.edges() as f64);
        let (circle, distance) = circles::whole(&points, self.room)?;
        self.allows(&circle).then(|| self.proven(vec![circle.into()], distance))
    }

    /// The fewest pieces for a part that is not known to be straight.
    fn curve(&mut self, part: usize) -> Result<Chain> {
        let (from, to) = (self.node(part), self.node(part + 1));
        // The size of the source's own pieces, if they could stay.
        let source = self.source(from, to);
        let kept = source.as_ref().and_then(|pieces| {
            let is_allowed = pieces.iter().all(|piece| self.demands.allows(piece));
            let own = size(pieces.iter().copied());
            (is_allowed && (own.1 == 1 || !self.demands.needs_derivatives())).then_some(own)
        });
        // A few short facets may take a point or two more to become smooth.
        let is_frugal = self.demands.is_frugal;
        let gains = |own: (usize, usize)| {
            kept.is_none_or(|kept| {
                own < kept || !is_frugal && own.1 < kept.1 && own.0 <= kept.0 + 2
            })
        };
        let polyline = self.polyline;
        let points = polyline.between(from.place, to.place);
        let (ends, anchors) = ([0, 1].map(|side| self.end(part, side)), [from.point, to.point]);
        let is_free = |end: &End| matches!(end, End::Free);
        if gains((1, 1))
            && ends.iter().all(is_free)
            && from_line(&points, from.point, to.point) <= self.room
        {
            return Ok(self.line(from, to));
        }
        if gains((2, 1))
            && let Some(arc) = self.arc(part, &points)
        {
            return Ok(arc);
        }
        if self.demands.degree > 1
            && gains((self.demands.degree.min(3), 1))
            && let Some(chain) = self.smooth(from, to, ends)
            && gains(size(&chain.segments))
        {
            return Ok(chain);
        }
        let has_curves = |pieces: &Vec<&Segment>| pieces.iter().any(|piece| piece.degree() > 1);
        if self.demands.degree == 1 || !source.as_ref().is_some_and(has_curves) {
            let Demands { bounds, spec, .. } = &self.demands;
            let (vertices, distance) = polygon::fit(&points, anchors, self.room, *bounds, spec);
            let lines: Vec<Segment> =
                vertices.windows(2).map(|ends| Segment::Line(ends[0], ends[1])).collect();
            if gains(size(&lines)) {
                return Ok(self.proven(lines, distance));
            }
        }
        self.demands.unsimplified(source.into_iter().flatten().cloned().collect())
    }

    /// What a part keeps at its start (0) or end (1).
    fn end(&self, part: usize, side: usize) -> End {
        let node = self.node(part + side);
        if node.is_corner || self.demands.degree == 1 {
            return End::Free;
        }
        match self.line_beside(part, side) {
            Some([from, to]) => (to.point - from.point).unit().map_or(End::Free, End::Tangent),
            None => self.seam(),
        }
    }

    /// What both sides of a loop's smooth seam keep.
    fn seam(&self) -> End {
        let (polyline, seam) = (self.polyline, self.polyline.edges());
        let mut beside = self.outline.inside(0.0, 2.0 * seam as f64).filter(|&index| index != seam);
        let (mut before, mut after) = (seam - 1, seam + 1);
        beside.find(|&index| {
            *(if index < seam { &mut before } else { &mut after }) = index;
            index > seam
        });
        // The parabola through the vertices of the outline on both sides.
        let [back, ahead] =
            [before, after].map(|index| polyline.vertex(index) - polyline.vertex(seam));
        let (a, b) = (back.length(), ahead.length());
        let drawn =
            polyline.piece(seam).start_tangent().filter(|_| polyline.turn(seam) < SMOOTH_ANGLE);
        let Some(tangent) = drawn.or((ahead * (a / b) - back * (b / a)).unit()) else {
            return End::Free;
        };
        if !self.demands.needs_derivatives() {
            return End::Tangent(tangent);
        }
        let bend = (ahead / b + back / a) * (2.0 / (a + b));
        End::Derivatives(
            tangent,
            (self.demands.degree > 2).then(|| bend - tangent * bend.dot(tangent)),
        )
    }

    /// One arc that is tangent to the lines beside the part, whose ends it moves to suit.
    fn arc(&mut self, part: usize, points: &[Point]) -> Option<Chain> {
        let nodes = [self.node(part), self.node(part + 1)];
        let lines = [0, 1].map(|side| self.line_beside(part, side));
        let is_seam = |side: usize| !nodes[side].is_corner && lines[side].is_none();
        if !self.demands.has_arcs() || is_seam(0) || is_seam(1) {
            return None;
        }
        let ends = [0, 1].map(|side| circles::End {
            point: nodes[side].point,
            tangent: lines[side].and_then(|[from, to]| (to.point - from.point).unit()),
        });
        let (arc, moved, distance) =
            circles::arc(points, ends, self.room, |Candidate { arc, ends: at }| {
                let mut moved = nodes;
                for side in 0..2 {
                    let (Some(mut line), Some(tangent)) = (lines[side], ends[side].tangent) else {
                        continue;
                    };
                    let range =
                        [(line[0].place, nodes[1].place), (nodes[0].place, line[1].place)][side];
                    let place = self.foot(at[side], tangent, nodes[side].place, range)?;
                    moved[side] = Node { place, point: at[side], ..nodes[side] };
                    line[1 - side] = moved[side];
                    let is_left = (line[1].point - line[0].point).dot(tangent) >= self.room;
                    let shift =
                        if line[0].place < 0.0 { self.polyline.edges() as f64 } else { 0.0 };
                    let [from, to] = line.map(|node| Node { place: node.place + shift, ..node });
                    if !is_left || !layout::is_within(self.polyline, from, to, self.room) {
                        return None;
                    }
                }
                // A line between the two ends of one arc would be cut back twice, unseen.
                let is_apart = moved[0].place < moved[1].place
                    && (self.nodes.len() > 2 || lines.iter().any(Option::is_none));
                let distance =
                    from_arc(&self.polyline.between(moved[0].place, moved[1].place), &arc);
                (is_apart && distance <= self.room && self.allows(&arc))
                    .then_some((arc, moved, distance))
            })?;
        self.move_node(part, moved[0]);
        self.move_node(part + 1, moved[1]);
        Some(self.proven(vec![arc.into()], distance))
    }

    /// The place nearest `from`, inside a range, at which the polyline passes a point of a line.
    fn foot(
        &self,
        point: Point,
        tangent: Point,
        from: f64,
        (low, high): (f64, f64),
    ) -> Option<f64> {
        let ahead = |place: f64| (self.polyline.point(place) - point).dot(tangent);
        let (mut place, mut here) = (from, ahead(from));
        while here != 0.0 {
            let next = if here < 0.0 {
                (place.floor() + 1.0).min(high)
            } else {
                (place.ceil() - 1.0).max(low.max(0.0))
            };
            let there = ahead(next);
            if next == place {
                return None;
            } else if here * there < 0.0 {
                return Some(place + (next - place) * here / (here - there));
            }
            (place, here) = (next, there);
        }
        Some(place)
    }

    /// Smooth curves between two nodes. Arcs that the source has there are kept, where the target
    /// holds them and they are more than facets.
    fn smooth(&self, mut from: Node, to: Node, mut ends: [End; 2]) -> Option<Chain> {
        /// An arc that sags by this many tolerances was drawn as one.
        const DRAWN_SAG: f64 = 10.0;
        let is_drawn = |(_, piece): &(usize, &Segment)| match piece {
            Segment::Arc(arc) => {
                arc.u.length() * (1.0 - (arc.sweep / 2.0).cos()) >= DRAWN_SAG * self.room
                    && self.demands.allows(piece)
            }
            _ => false,
        };
        let (mut whole, is_whole_loop) =
            (Chain::default(), self.nodes.len() == 1 && !from.is_corner);
        let kept = |tangent: Option<Point>| tangent.map_or(End::Free, End::Tangent);
        let keeps_arcs = self.demands.has_arcs() && !self.demands.needs_derivatives();
        let pieces = self.pieces(from, to).filter(|_| keeps_arcs);
        let mut arcs = pieces.into_iter().flatten().filter(is_drawn).peekable();
        if arcs.peek().is_none() {
            let is_loose = is_whole_loop && !self.demands.is_one_spline;
            return self.fair(from, to, ends, is_loose);
        }
        for (vertex, arc) in arcs {
            let start = Node::at(self.polyline, vertex, false);
            if from.place < start.place {
                whole.append(self.fair(
                    from,
                    start,
                    [ends[0], kept(arc.start_tangent())],
                    false,
                )?);
            }
            whole.segments.push(arc.clone());
            let end = (vertex + 1..).find(|&next| self.polyline.is_join(next))?;
            (from, ends[0]) = (Node::at(self.polyline, end, false), kept(arc.end_tangent()));
        }
        if from.place < to.place {
            whole.append(self.fair(from, to, ends, false)?);
        }
        Some(whole)
    }

    /// With `is_loose`, the part is a whole loop whose seam may move.
    fn fair(&self, from: Node, to: Node, ends: [End; 2], is_loose: bool) -> Option<Chain> {
        let source = self.source(from, to);
        if let Some(&[piece]) = source.as_deref()
            && self.demands.allows(piece)
            && piece.degree() <= 3
        {
            return Some(Chain { segments: vec![piece.clone()], distance: 0.0 });
        }
        if let Some(curves) = source.and_then(|source| smooth::as_drawn(&source, ends)) {
            return smooth::fit(&curves, ends, self.demands.spec.tolerance, &self.demands);
        }
        let points = self.polyline.between(from.place, to.place);
        let knots =
            self.outline.inside(from.place, to.place).map(|index| index - from.place as usize);
        let is_loose = is_loose && !self.demands.needs_derivatives();
        let anchors = (!is_loose).then_some([from.point, to.point]);
        let fairing = Fairing::of(&points, knots, anchors, ends)?;
        let chain = smooth::along(fairing, ends, is_loose, self.room, &self.demands)?;
        Some(self.proven(chain.segments, chain.distance))
    }
}
