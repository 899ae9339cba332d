//! A polygon with few of a polyline's vertices, on which its noise no longer shows.
//!
//! Corners and straight edges are judged on this polygon, as potrace judges them on its optimal
//! polygon (Selinger, 2003). It only steers: nothing is written on its word.

use super::deviation::offsets;
use super::polyline::Polyline;
use crate::geometry::{Bounds, Point};

/// The part of the tolerance below which detail is not looked at. Rounding to a fifth of the
/// tolerance moves a point by 0.14 of it.
const FINEST: f64 = 0.2;
/// Noise can span the tolerance on both sides of a curve, and no more.
const WIDEST_NOISE: f64 = 2.0;
/// Above this many vertices a range is split in its middle half, which keeps the time n log n.
const BALANCED: usize = 256;
/// An edge is long beside one that is this many times shorter. Flattening by halving gives
/// neighbours of 2 to 1.
pub const LONG: f64 = 2.75;

pub struct Outline<'a> {
    pub polyline: &'a Polyline<'a>,
    /// Rising indices into the polyline. A loop holds its first once, and starts in its second round.
    vertices: Vec<usize>,
    /// The sorted indices of those that must stay, in the polyline's first round.
    pinned: Vec<usize>,
    pub tolerance: f64,
    /// How far the polyline may be from the polygon's edges.
    pub width: f64,
    /// Whether the polyline zigzags about the shape, as a traced or roughly rounded one does.
    pub is_noisy: bool,
}

impl<'a> Outline<'a> {
    /// `pinned` are sorted vertices that the polygon must have.
    pub fn of(polyline: &'a Polyline<'a>, pinned: Vec<usize>, tolerance: f64) -> Self {
        let (width, vertices) = (FINEST * tolerance, Vec::new());
        let mut outline = Self { polyline, vertices, pinned, tolerance, width, is_noisy: false };
        outline.split();
        if let Some(noise) = outline.noise() {
            (outline.width, outline.is_noisy) = (noise, true);
            outline.split();
        }
        outline.merge(|outline, _, _| outline.width);
        if !outline.is_noisy {
            outline.snap_to_turns();
            outline.merge(Self::room_at_a_step);
        }
        outline.merge(Self::room_within_a_line);
        outline
    }

    pub fn edges(&self) -> usize {
        self.vertices.len() - usize::from(!self.polyline.is_loop)
    }

    /// The polyline's index of a vertex. Past an open end it is that end.
    #[inline]
    pub fn index(&self, vertex: isize) -> usize {
        self.vertices.get(vertex as usize).map_or_else(|| self.index_beyond(vertex), |&own| own)
    }

    #[cold]
    fn index_beyond(&self, vertex: isize) -> usize {
        let count = self.vertices.len() as isize;
        if !self.polyline.is_loop {
            return self.vertices[vertex.clamp(0, count - 1) as usize];
        }
        let rounds = vertex.div_euclid(count) * self.polyline.edges() as isize;
        let index = self.vertices[vertex.rem_euclid(count) as usize] as isize + rounds;
        if index < 0 {
            index.rem_euclid(self.polyline.edges() as isize) as usize
        } else {
            index as usize
        }
    }

    #[inline]
    pub fn point(&self, vertex: isize) -> Point {
        self.polyline.vertex(self.index(vertex))
    }

    /// The edge that leaves a vertex; zero past an open end.
    #[inline]
    pub fn edge(&self, vertex: isize) -> Point {
        self.point(vertex + 1) - self.point(vertex)
    }

    /// The change of the unit direction at a vertex, which points to the inside of the turn.
    pub fn bend(&self, vertex: isize) -> Point {
        let directions = self.edge(vertex - 1).unit().zip(self.edge(vertex).unit());
        directions.map_or(Point::ZERO, |(before, after)| after - before)
    }

    pub fn is_end(&self, vertex: isize) -> bool {
        !self.polyline.is_loop && (vertex <= 0 || vertex as usize >= self.edges())
    }

    /// The polyline's indices of the vertices strictly between two of its places.
    pub fn inside(&self, from: f64, to: f64) -> impl Iterator<Item = usize> {
        let round = if self.polyline.is_loop { self.polyline.edges() } else { 0 };
        let rounds = if round > 0 { 0..4 } else { 1..2 };
        rounds.flat_map(move |turns| {
            let shifted = move |index: &usize| index + turns * round - round;
            let [first, last] = [from.floor() + 1.0, to.ceil()].map(|place| {
                self.vertices.partition_point(|index| shifted(index) < place as usize)
            });
            self.vertices[first..last.max(first)].iter().map(shifted)
        })
    }

    fn is_pinned(&self, vertex: isize) -> bool {
        let own = self.polyline.wrapped(self.index(vertex));
        self.is_end(vertex) || self.pinned.binary_search(&own).is_ok()
    }

    /// The inner vertex of a range that is farthest from its chord, and the square of that distance.
    fn farthest(&self, from: usize, to: usize, margin: usize) -> (usize, f64) {
        let (mut best, mut largest) = ((from + 1, -1.0), 0.0);
        let points = self.polyline.stretch(from, to);
        let [start, ref inner @ .., end] = points[..] else { return (best.0, largest) };
        for (index, square) in (from + 1..).zip(offsets(inner.iter().copied(), start, end)) {
            largest = if square > largest { square } else { largest };
            if square > best.1 && index > from + margin && index < to - margin {
                best = (index, square);
            }
        }
        (best.0, largest)
    }

    /// Douglas and Peucker's method (1973), between the pinned vertices.
    fn split(&mut self) {
        let (polyline, edges) = (self.polyline, self.polyline.edges());
        let mut pending: Vec<usize> = match (polyline.is_loop, self.pinned.first()) {
            (false, _) => {
                [0].into_iter().chain(self.pinned.iter().copied()).chain([edges]).collect()
            }
            (true, Some(first)) => {
                self.pinned.iter().chain([&(first + edges)]).map(|index| index + edges).collect()
            }
            // The vertex farthest from the middle is not in the midst of a straight edge.
            (true, None) => {
                let hull = Bounds::of(polyline.vertices().iter().copied());
                let middle = hull.min.lerp(hull.max, 0.5);
                let squares = polyline.vertices().iter().map(|&p| (p - middle).dot(p - middle));
                let far =
                    squares.zip(0..).max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |far| far.1);
                vec![far + edges, far + 2 * edges]
            }
        };
        pending.reverse();
        let mut vertices: Vec<usize> = pending.pop().into_iter().collect();
        while let (Some(&from), Some(&to)) = (vertices.last(), pending.last()) {
            let margin = if to - from > BALANCED { (to - from) / 4 } else { 0 };
            match self.farthest(from, to, margin) {
                (index, square) if square > self.width * self.width => pending.push(index),
                _ => vertices.extend(pending.pop()),
            }
        }
        vertices.truncate(vertices.len() - usize::from(polyline.is_loop));
        self.vertices = vertices;
    }

    /// The width of the band in which the polygon zigzags, if much of it does. A smooth curve
    /// changes the side that it turns to only at its few inflections.
    fn noise(&self) -> Option<f64> {
        let offset =
            |i: isize| self.point(i).distance_to_line(self.point(i - 1), self.point(i + 1));
        let (mut zigzags, mut before) = (Vec::new(), self.bend(0));
        for i in 1..=self.edges() as isize {
            let bend = self.bend(i);
            if bend.dot(std::mem::replace(&mut before, bend)) < 0.0 {
                let size = offset(i - 1).max(offset(i));
                zigzags.extend(Some(size).filter(|&size| size <= WIDEST_NOISE * self.tolerance));
            }
        }
        // White noise turns back at two vertices in three, and a staircase at each. Part of the
        // contour may be clean.
        if zigzags.len() < 6 || 4 * zigzags.len() < self.edges() {
            return None;
        }
        let rank = zigzags.len() * 19 / 20;
        let size = *zigzags.select_nth_unstable_by(rank, f64::total_cmp).1;
        // Ripples of several vertices are deeper than any one vertex shows.
        Some((1.2 * size).max((2.5 * size).min(1.3 * self.tolerance)).max(self.width))
    }

    /// Drops each vertex that leaves the polyline within `room(self, vertex before, vertex)`.
    fn merge(&mut self, room: impl Fn(&Self, isize, isize) -> f64) {
        let count = self.vertices.len();
        let (mut kept, mut last) = (Vec::with_capacity(count), 0);
        kept.push(self.vertices[0]);
        for i in 1..count as isize {
            let (room, remaining) = (room(self, last, i), kept.len() + count - i as usize);
            let goes = room >= 0.0
                && self.point(i).distance_to_line(self.point(last), self.point(i + 1)) <= room
                && (remaining > 3 || !self.polyline.is_loop)
                && !self.is_pinned(i)
                && self.farthest(self.index(last), self.index(i + 1), 0).1 <= room * room;
            if !goes {
                kept.push(self.index(i));
                last = i;
            }
        }
        self.vertices = kept;
    }

    /// A step of less than the tolerance, as Booleans of faceted shapes leave them, goes into the
    /// shorter edge beside it. One between two long level or upright edges was drawn, and stays.
    fn room_at_a_step(&self, last: isize, vertex: isize) -> f64 {
        let goes_into_shorter = |step: isize, is_before: bool| {
            if self.edge(step).length() > 1.5 * self.tolerance {
                return false;
            }
            let (before, after) = (self.edge(step - 1), self.edge(step + 1));
            let is_drawn = |edge: Point| is_axial(edge) && edge.length() > 20.0 * self.tolerance;
            (before.length() <= after.length()) == is_before
                && self.bend(step).dot(self.bend(step + 1)) < 0.0
                && before.angle_to(after) < 0.5
                && !(is_drawn(before) && is_drawn(after))
        };
        let goes = last + 1 == vertex
            && (goes_into_shorter(vertex, true) || goes_into_shorter(vertex - 1, false));
        if goes { self.tolerance } else { -1.0 }
    }

    /// Two edges that are long beside the curves or corners around them were one line, unless that
    /// would tilt a level or upright one.
    fn room_within_a_line(&self, last: isize, vertex: isize) -> f64 {
        let (before, after) = (self.point(vertex) - self.point(last), self.edge(vertex));
        let whole = (before + after).length();
        let stands_out = |end: isize, beyond: Point, own: Point| {
            let is_corner = || beyond.dot(own) < 0.7_f64.cos() * beyond.length() * own.length();
            self.is_end(end) || 2.0 * LONG * beyond.length() <= whole || is_corner()
        };
        let is_one = before.dot(after) > 0.98 * before.length() * after.length()
            && stands_out(last, self.edge(last - 1), before)
            && stands_out(vertex + 1, self.edge(vertex + 1), after)
            && (is_axial(before + after) || !is_axial(before) && !is_axial(after));
        if is_one { (0.9 * self.tolerance).max(self.width) } else { -1.0 }
    }

    /// The split can fall just beside a shallow corner of a dense curve. Moves it onto the corner.
    fn snap_to_turns(&mut self) {
        for i in 0..self.vertices.len() as isize {
            let [before, own, after] = [-1, 0, 1].map(|k| self.index(i + k));
            // A loop's first vertex stays in the second round.
            let before =
                before.max(if i == 0 { own.min(self.polyline.edges()) - own.min(1) } else { 0 });
            if after.saturating_sub(before) <= 2 || self.is_pinned(i) {
                continue;
            }
            let points = self.polyline.stretch(before, after);
            // The tangent of the turn, which is enough to rank the small ones.
            let turn = |near: &[Point]| {
                let (a, b) = (near[1] - near[0], near[2] - near[1]);
                a.cross(b).length() / a.dot(b).max(f64::MIN_POSITIVE)
            };
            let point = self.point(i);
            let mut best = (own, 2.0 * turn(&self.polyline.stretch(own - 1, own + 1)) + 0.02);
            for (index, near) in (before + 1..).zip(points.windows(3)) {
                let turn = turn(near);
                let lever = || turn.min(1.0) * near[1].distance(point);
                if turn > best.1 && lever() <= 2.0 * self.width && self.polyline.is_join(index) {
                    best = (index, turn);
                }
            }
            self.vertices[i as usize] = best.0;
        }
    }
}

/// Whether a vector is level or upright: along one axis, but for the rounding of a change of unit.
pub fn is_axial(vector: Point) -> bool {
    (0..3).filter(|&axis| vector[axis].abs() > 1e-9 * vector.magnitude()).count() == 1
}
