//! Divides a contour at its corners and at the ends of its straight edges.

use super::deviation::from_line;
use super::outline::{LONG, Outline, is_axial};
use super::polyline::Polyline;
use crate::geometry::{Bounds, Point};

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
pub fn nodes(
    outline: &Outline,
    corners: &[bool],
    finds_lines: bool,
    room: f64,
    bounds: Option<Bounds>,
) -> Vec<Node> {
    let polyline = outline.polyline;
    let find = |edge: usize| {
        let ends = [corners[edge], corners[(edge + 1) % corners.len()]];
        (finds_lines || ends == [true; 2]).then(|| line(outline, edge as isize, ends))?
    };
    let lines: Vec<Option<Line>> = (0..outline.edges()).map(find).collect();
    let boxed = |node: Node| Node {
        point: bounds.map_or(node.point, |bounds| bounds.clamp(node.point)),
        ..node
    };
    let corner = |vertex: usize| {
        let own = Node::at(polyline, outline.index(vertex as isize), true);
        let core = |edge: usize| lines[edge % lines.len()].as_ref()?.core.as_ref();
        let is_free = outline.is_noisy && finds_lines && !outline.is_end(vertex as isize);
        let cores = || [core(vertex + lines.len() - 1), core(vertex)];
        boxed(
            is_free
                .then(|| sharpened(outline, vertex as isize, cores(), room))
                .flatten()
                .unwrap_or(own),
        )
    };
    let mut nodes: Vec<Node> = Vec::new();
    let mut add = |node: Node| match nodes.last_mut() {
        Some(last) if last.place == node.place => {
            (last.is_corner, last.starts_line) =
                (last.is_corner || node.is_corner, node.starts_line);
        }
        _ => nodes.push(node),
    };
    for (vertex, &is_corner) in corners.iter().enumerate() {
        if is_corner {
            add(corner(vertex));
        }
        let Some(Some(Line { ends: [start, end], .. })) = lines.get(vertex) else { continue };
        let start = if is_corner { corner(vertex) } else { boxed(*start) };
        let end =
            if corners[(vertex + 1) % corners.len()] { corner(vertex + 1) } else { boxed(*end) };
        if start.place < end.place && is_within(polyline, start, end, room) {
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

/// A corner of a noisy contour is where the lines beside it meet, not at the vertex that sticks out.
fn sharpened(
    outline: &Outline,
    vertex: isize,
    cores: [Option<&Core>; 2],
    room: f64,
) -> Option<Node> {
    let (polyline, own) = (outline.polyline, outline.index(vertex));
    let point = match cores {
        [Some(before), Some(after)] => before.nearest_to(after),
        [one, other] => one.or(other)?.project(polyline.vertex(own)),
    };
    // A third of the way to each neighbour keeps the nodes in order.
    let [before, after] = [-1, 1].map(|step| outline.index(vertex + step));
    let near = own - own.saturating_sub(before) / 3..=own + (after - own) / 3;
    let distance = |index: usize| polyline.vertex(index).distance(point);
    let nearest = near.min_by(|&a, &b| distance(a).total_cmp(&distance(b)))?;
    (distance(nearest) <= 0.9 * room).then_some(Node { point, ..Node::at(polyline, nearest, true) })
}

struct Line {
    ends: [Node; 2],
    core: Option<Core>,
}

/// The straight line that an edge of the outline stands for, if it is one and no facet.
fn line(outline: &Outline, edge: isize, corners: [bool; 2]) -> Option<Line> {
    let polyline = outline.polyline;
    let (from, to) = (outline.index(edge), outline.index(edge + 1));
    let whole = [from, to].map(|vertex| Node::at(polyline, vertex, false));
    if corners == [true; 2] {
        let core = outline.is_noisy.then(|| Core::of(&polyline.between(from as f64, to as f64)));
        return Some(Line { ends: whole, core: core.flatten() });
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
    if !(polyline.is_line(middle) || polyline.is_join(from) && polyline.is_join(to)) {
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
        .then_some(Line { ends: [start, end], core: Some(core) })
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
        // What is level or upright within its noise was meant to be.
        let along_axis = direction
            .map(|part| if part.abs() == direction.magnitude() { part.signum() } else { 0.0 });
        let is_level = (along_axis - direction).length() * chord.length() <= noise;
        Some(Self { noise, direction: if is_level { along_axis } else { direction }, ..core })
    }

    /// The point of this line that is nearest another. A level one keeps its level in it.
    fn nearest_to(&self, other: &Self) -> Point {
        let across = other.direction.cross(self.direction.cross(other.direction));
        let reach = (other.origin - self.origin).dot(across) / self.direction.dot(across);
        let point = self.origin + self.direction * reach;
        if is_axial(other.direction) { other.project(point) } else { point }
    }

    fn project(&self, point: Point) -> Point {
        self.origin + self.direction * (point - self.origin).dot(self.direction)
    }
}
