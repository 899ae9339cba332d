//! Divides a contour at its corners and at the ends of its straight edges.

use super::deviation::from_line;
use super::outline::{LONG, Outline, is_axial};
use super::polyline::Polyline;
use crate::geometry::Point;

/// A level or upright edge is a line if it is this much longer than the facets beside it. A regular
/// polygon has such edges too, but no longer ones.
const LONG_IF_AXIAL: f64 = 1.6;
/// A line that is shorter than this many tolerances says nothing about its direction.
pub const SHORTEST_LINE: f64 = 6.0;

/// Where one part of the result ends and the next begins.
#[derive(Clone, Copy, Debug)]
pub struct Node {
    /// On the polyline.
    pub place: f64,
    pub point: Point,
    pub is_corner: bool,
    /// The part that begins here is one line.
    pub starts_line: bool,
}

impl Node {
    pub fn at(polyline: &Polyline, vertex: usize, is_corner: bool) -> Self {
        Self { place: vertex as f64, point: polyline.vertex(vertex), is_corner, starts_line: false }
    }
}

/// The nodes in order. Those of a loop hold the first once, and are none if it is one smooth curve.
/// Each line is within `room` of its part of the polyline.
pub fn nodes(outline: &Outline, corners: &[bool], finds_lines: bool, room: f64) -> Vec<Node> {
    let polyline = outline.polyline;
    let is_corner = |vertex: isize| corners[vertex as usize % corners.len()];
    let mut nodes: Vec<Node> = Vec::new();
    let mut add = |node: Node| match nodes.last_mut() {
        Some(last) if last.place == node.place => {
            (last.is_corner, last.starts_line) =
                (last.is_corner || node.is_corner, node.starts_line);
        }
        _ => nodes.push(node),
    };
    for vertex in 0..corners.len() as isize {
        if is_corner(vertex) {
            add(Node::at(polyline, outline.index(vertex), true));
        }
        if vertex as usize == outline.edges() {
            break;
        }
        let ends = [is_corner(vertex), is_corner(vertex + 1)];
        if (finds_lines || ends == [true; 2])
            && let Some([start, end]) = line(outline, vertex, ends)
            && is_within(polyline, start, end, room)
        {
            add(Node { starts_line: true, ..start });
            add(end);
        }
    }
    if let [first, .., last] = nodes[..]
        && polyline.is_loop
        && last.place == first.place + polyline.edges() as f64
    {
        nodes.pop();
    }
    nodes
}

pub fn is_within(polyline: &Polyline, start: Node, end: Node, room: f64) -> bool {
    from_line(&polyline.between(start.place, end.place), start.point, end.point) <= room
}

/// The ends of the straight line that an edge of the outline stands for, if it is one and no facet.
fn line(outline: &Outline, edge: isize, corners: [bool; 2]) -> Option<[Node; 2]> {
    let polyline = outline.polyline;
    let (from, to) = (outline.index(edge), outline.index(edge + 1));
    let whole = [from, to].map(|vertex| Node::at(polyline, vertex, false));
    if corners == [true; 2] {
        return Some(whole);
    }
    let (length, beside) = (outline.edge(edge).length(), [-1, 1].map(|i| outline.edge(edge + i)));
    // A line that the source has beside a curve was drawn as one.
    let meets_curve = |side: usize| {
        let (inner, outer) = [(from, from.saturating_sub(1)), (to - 1, to)][side];
        !corners[side] && polyline.is_line(inner) && !polyline.is_line(outer)
    };
    let stands_out = |ratio: f64| {
        let at = |side: usize| length >= ratio * beside[side].length();
        (0..2).all(|side| corners[side] || meets_curve(side) || at(side))
    };
    if length < SHORTEST_LINE * outline.tolerance || !stands_out(LONG_IF_AXIAL) {
        return None;
    }
    // A flat part of a curve is a line only if it is the whole curve.
    let middle = (from + to) / 2;
    if !polyline.is_line(middle) && !(polyline.is_join(from) && polyline.is_join(to)) {
        return None;
    }
    let points = polyline.between(from as f64, to as f64);
    let core = Core::of(&points)?;
    let is_exact = core.noise <= outline.width / 10.0;
    // An edge of a curve would sag, by its turns, no more than the outline's width.
    let is_flatter = |side: usize| {
        corners[side] || beside[side].angle_to(outline.edge(edge)) * length > 10.0 * outline.width
    };
    let is_line = if is_exact {
        stands_out(LONG) || is_axial(core.direction)
    } else {
        stands_out(LONG) && (0..2).all(|side| meets_curve(side) || is_flatter(side))
    };
    if !is_line {
        return None;
    }
    // The edge may reach a little into the curves at its ends.
    let band = (1.5 * core.noise).max(outline.width / 50.0);
    let end = |side: usize| {
        if corners[side] || meets_curve(side) {
            return Some(whole[side]);
        }
        let index = |depth: usize| if side == 0 { depth } else { points.len() - 1 - depth };
        // Noise hides where the curve begins. A line that stops short of that does no harm.
        let short =
            if outline.is_noisy { (beside[side].length() / 2.0).min(length / 4.0) } else { 0.0 };
        let is_on = |&i: &usize| {
            core.project(points[i]).distance(points[i]) <= band
                && points[i].distance(whole[side].point) >= short
        };
        let found = (0..points.len()).map(index).find(is_on)?;
        let node = Node::at(polyline, from + found, false);
        Some(if outline.is_noisy { Node { point: core.project(node.point), ..node } } else { node })
    };
    let [start, end] = [end(0)?, end(1)?];
    (start.place < end.place && start.point.distance(end.point) > length / 3.0)
        .then_some([start, end])
}

/// The least-squares line of the middle of an edge, which is clear of what the edge runs into.
struct Core {
    origin: Point,
    direction: Point,
    /// The largest distance of a vertex from it, there.
    noise: f64,
}

impl Core {
    fn of(points: &[Point]) -> Option<Self> {
        let (start, chord) = (points[0], points[points.len() - 1] - points[0]);
        let along = |point: Point| (point - start).dot(chord) / chord.dot(chord);
        let first = points.iter().position(|&point| along(point) > 0.2)?.max(1) - 1;
        let last = first + points[first..].iter().position(|&point| along(point) >= 0.8)?;
        let middle = &points[first..=last];
        // Regression on the position along the chord. A coordinate that is constant stays so.
        let (anchor, count) = (middle[0], middle.len() as f64);
        let mean = middle.iter().fold(Point::ZERO, |sum, &point| sum + (point - anchor)) / count;
        let slope = middle.iter().map(|&point| point - anchor - mean);
        let direction = slope.fold(Point::ZERO, |sum, arm| sum + arm * arm.dot(chord)).unit()?;
        let core = Self { origin: anchor + mean, direction, noise: 0.0 };
        let noise = middle.iter().map(|&p| core.project(p).distance(p)).fold(0.0, f64::max);
        Some(Self { noise, ..core })
    }

    fn project(&self, point: Point) -> Point {
        self.origin + self.direction * (point - self.origin).dot(self.direction)
    }
}
