//! A chain of segments as a polyline that is proven to be close to it.
//!
//! A *place* on it is a vertex's index plus a fraction of the edge that leaves the vertex. On a loop
//! places run on past the last vertex, round after round.

use std::borrow::Cow;
use std::ops::Range;

use crate::fit::cusps;
use crate::geometry::{Arc, Bezier, Bounds, Point, Segment};
use crate::measure::allowance_at;

/// The part of the tolerance by which a curve's chords may stand off it. That part is lost to the
/// fit, which costs under 1 % more arcs, and the chords grow as the root of its inverse.
const FLATNESS: f64 = 1.0 / 40.0;
/// Chords to one curve. More are needed only below about 10⁻⁶ of its size, a tolerance at which
/// files have no noise to remove.
const MOST_CHORDS: usize = 4096;
/// Ends that are this part of the tolerance apart meet. Arcs that meet are a rounding error apart.
const TOUCHING: f64 = 1e-6;

pub struct Polyline<'a> {
    pieces: &'a [Segment],
    /// A loop holds its first point once.
    points: Vec<Point>,
    /// For each edge, the index of the piece that it follows.
    owners: Vec<u32>,
    pub is_loop: bool,
    /// A bound on the Fréchet distance to the pieces, with the rounding error of later proofs.
    pub error: f64,
}

impl<'a> Polyline<'a> {
    /// For connected `pieces` without splines. `None` if they are one point, or need too many chords.
    pub fn of(pieces: &'a [Segment], tolerance: f64) -> Option<Self> {
        let sag = FLATNESS * tolerance;
        let mut points = Vec::with_capacity(pieces.len() + 1);
        let mut owners = Vec::with_capacity(pieces.len());
        let (mut degree, mut reach) = (1, 0.0_f64);
        for (piece, owner) in pieces.iter().zip(0..) {
            match piece {
                Segment::Line(start, end) if start == end => continue,
                Segment::Line(start, _) => points.push(*start),
                Segment::Arc(arc) => {
                    reach = reach.max(arc.reach());
                    flatten_arc(arc, sag, &mut points)?;
                }
                Segment::Bezier(curve) if curve.start_tangent().is_none() => continue,
                Segment::Bezier(curve) => flatten_bezier(curve, sag, &mut points)?,
                Segment::Spline(_) => return None,
            }
            degree = degree.max(piece.degree());
            owners.resize(points.len(), owner);
        }
        let end = pieces.last()?.end();
        let is_loop = meet(*points.first()?, end, tolerance) && points.len() > 2;
        if !is_loop {
            points.push(end);
        }
        let magnitude = reach.max(Bounds::of(points.iter().copied()).magnitude());
        let error = allowance_at(degree, 3, magnitude)
            + 2.0 * TOUCHING * tolerance
            + if degree > 1 { sag } else { 0.0 };
        Some(Self { pieces, points, owners, is_loop, error })
    }

    pub fn edges(&self) -> usize {
        self.owners.len()
    }

    pub fn vertices(&self) -> &[Point] {
        &self.points
    }

    #[inline]
    pub fn wrapped(&self, mut index: usize) -> usize {
        while index >= self.points.len() {
            index -= self.points.len();
        }
        index
    }

    #[inline]
    pub fn vertex(&self, index: usize) -> Point {
        self.points[self.wrapped(index)]
    }

    pub fn point(&self, place: f64) -> Point {
        let (index, fraction) = (place as usize, place.fract());
        let vertex = self.vertex(index);
        if fraction == 0.0 { vertex } else { vertex.lerp(self.vertex(index + 1), fraction) }
    }

    /// The vertices from one index to another, with both.
    pub fn stretch(&self, from: usize, to: usize) -> Cow<'_, [Point]> {
        let first = self.wrapped(from);
        match self.points.get(first..=first + to - from) {
            Some(points) => Cow::Borrowed(points),
            None => (from..=to).map(|index| self.vertex(index)).collect(),
        }
    }

    /// The part between two places: both ends, and the vertices between them.
    pub fn between(&self, from: f64, to: f64) -> Cow<'_, [Point]> {
        let first = from as usize;
        let mut points = self.stretch(first, (to.ceil() as usize).max(first + 1));
        let last = points.len() - 1;
        for (end, point) in [(0, self.point(from)), (last, self.point(to))] {
            if points[end] != point {
                points.to_mut()[end] = point;
            }
        }
        points
    }

    /// The piece that an edge follows.
    #[inline]
    pub fn piece(&self, edge: usize) -> &'a Segment {
        &self.pieces[self.owners[self.wrapped(edge)] as usize]
    }

    #[inline]
    pub fn is_line(&self, edge: usize) -> bool {
        matches!(self.piece(edge), Segment::Line(..))
    }

    /// Whether a piece starts or ends at a vertex.
    #[inline]
    pub fn is_join(&self, vertex: usize) -> bool {
        let own = self.wrapped(vertex);
        own == 0 || own == self.edges() || self.owners[own] != self.owners[own - 1]
    }

    /// The angle by which the pieces themselves turn at an inner vertex, or at any of a loop but 0.
    pub fn turn(&self, vertex: usize) -> f64 {
        if !self.is_join(vertex) {
            return 0.0;
        }
        let tangents = self.piece(vertex - 1).end_tangent().zip(self.piece(vertex).start_tangent());
        tangents.map_or(0.0, |(before, after)| before.angle_to(after))
    }

    /// The vertices at two places, if both are joins.
    pub fn joins_at(&self, from: f64, to: f64) -> Option<Range<usize>> {
        let is_join = |place: f64| place.fract() == 0.0 && self.is_join(place as usize);
        (is_join(from) && is_join(to)).then_some(from as usize..to as usize)
    }

    /// The pieces between two joins, each with the vertex at which it starts.
    pub fn pieces(&self, joins: Range<usize>) -> impl Iterator<Item = (usize, &'a Segment)> {
        joins.filter(|&vertex| self.is_join(vertex)).map(|vertex| (vertex, self.piece(vertex)))
    }
}

/// Whether two ends count as one point.
pub fn meet(a: Point, b: Point, tolerance: f64) -> bool {
    a == b || a.distance(b) <= TOUCHING * tolerance
}

/// The segments as lines, arcs and Bézier curves that can have a corner only where they join.
pub fn pieces_of(segments: &[Segment]) -> Cow<'_, [Segment]> {
    let is_plain = |segment: &Segment| match segment {
        Segment::Line(..) | Segment::Arc(_) => true,
        Segment::Bezier(curve) => {
            curve.degree() > 1 && !curve.is_lopsided() && cusps_of(curve).is_empty()
        }
        Segment::Spline(_) => false,
    };
    if segments.iter().all(is_plain) {
        return Cow::Borrowed(segments);
    }
    let mut pieces = Vec::with_capacity(segments.len());
    for segment in segments {
        if is_plain(segment) {
            pieces.push(segment.clone());
            continue;
        }
        for curve in segment.beziers() {
            if curve.degree() == 1 {
                pieces.push(Segment::Line(curve.start(), curve.end()));
            } else if curve.is_lopsided() {
                curve.evened().iter().for_each(|part| split_at_cusps(part, &mut pieces));
            } else {
                split_at_cusps(&curve, &mut pieces);
            }
        }
    }
    Cow::Owned(pieces)
}

fn cusps_of(curve: &Bezier) -> Vec<cusps::Cusp> {
    if curve.start_tangent().is_some() { cusps::find(curve) } else { Vec::new() }
}

fn split_at_cusps(curve: &Bezier, pieces: &mut Vec<Segment>) {
    let (mut from, mut start) = (0.0, curve.start());
    for cusp in cusps_of(curve) {
        let part = curve.part(from, cusp.t);
        let end = part.end();
        pieces.push(part.with_ends(start, end).into());
        (from, start) = (cusp.t, end);
    }
    pieces.push(curve.part(from, 1.0).with_ends(start, curve.end()).into());
}

/// Appends the starts of chords within `sag` of an arc. A step of angle h sags by h²/8 of the
/// major semi-axis at most.
fn flatten_arc(arc: &Arc, sag: f64, points: &mut Vec<Point>) -> Option<()> {
    let major = arc.principal().u.length();
    if major * arc.sweep == 0.0 {
        return Some(());
    }
    let count = chords(arc.sweep.abs() * (major / (8.0 * sag)).sqrt())?.max(arc.piece_count());
    let angle = |i: usize| arc.start_angle + arc.sweep * (i as f64 / count as f64);
    points.extend((0..count).map(|i| arc.point_at(angle(i))));
    Some(())
}

/// As [`flatten_arc`]. For a polynomial, the second differences bound the second derivative, and
/// with it the distance to the chords at equal parameter (Wang's formula).
fn flatten_bezier(curve: &Bezier, sag: f64, points: &mut Vec<Point>) -> Option<()> {
    if curve.weights().is_some() {
        return flatten_rational(curve, sag, MOST_CHORDS.ilog2(), points);
    }
    let bends = curve.points().windows(3).map(|p| (p[2] - p[1]).distance(p[1] - p[0]));
    let degree = curve.degree() as f64;
    let count = chords((degree * (degree - 1.0) * bends.fold(0.0, f64::max) / (8.0 * sag)).sqrt())?;
    points.push(curve.start());
    points.extend((1..count).map(|i| curve.point_at(i as f64 / count as f64)));
    Some(())
}

/// Halves until the control points are within `sag` of points that advance along the chord. With
/// the same weights, those are the control points of the chord itself.
fn flatten_rational(curve: &Bezier, sag: f64, halvings: u32, out: &mut Vec<Point>) -> Option<()> {
    if super::deviation::from_line(curve.points(), curve.start(), curve.end()) <= sag {
        out.push(curve.start());
        return Some(());
    }
    let halvings = halvings.checked_sub(1)?;
    flatten_rational(&curve.part(0.0, 0.5), sag, halvings, out)?;
    flatten_rational(&curve.part(0.5, 1.0), sag, halvings, out)
}

fn chords(needed: f64) -> Option<usize> {
    (needed < MOST_CHORDS as f64).then(|| needed as usize + 1)
}
