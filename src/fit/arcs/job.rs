//! What the arcs must meet, and the proof that they do.

use super::chord_arc;
use super::track::{Range, Track};
use crate::geometry::{Bezier, Bounds, Point, Segment, Transform};
use crate::measure::continuity::SMOOTH_ANGLE;
use crate::measure::{Link, prove, rounding_allowance};

/// How far a tangent may turn, in radians: a join at which both sides do is still smooth.
pub const TANGENT_SLACK: f64 = 0.4 * SMOOTH_ANGLE;

/// Proven arcs and lines.
#[derive(Default)]
pub struct Pieces {
    pub segments: Vec<Segment>,
    pub distance: f64,
}

impl Pieces {
    pub fn append(&mut self, mut more: Self) {
        self.segments.append(&mut more.segments);
        self.distance = self.distance.max(more.distance);
    }
}

/// The demands on every piece of a run.
#[derive(Clone, Copy)]
pub struct Demands {
    pub tolerance: f64,
    /// The box that the pieces stay in, with room for rounding error.
    pub bounds: Option<Bounds>,
    /// An arc of a larger radius is so flat that a line keeps its tangents.
    pub max_radius: f64,
    /// Whether to search for fewer pieces than the first that do.
    pub compact: bool,
}

/// One track to fit.
pub struct Job<'a> {
    pub demands: Demands,
    pub track: Track<'a>,
    /// From the XY plane to the track's own, if it has one.
    pub plane: Option<Transform>,
    /// Whether the tangents at the start and at the end may turn.
    pub free_ends: [bool; 2],
}

impl Job<'_> {
    /// Whether the tangents at the two ends of a range may turn.
    pub fn free_ends(&self, range: Range) -> [bool; 2] {
        let whole = self.track.whole();
        [self.free_ends[0] && range.0 == whole.0, self.free_ends[1] && range.1 == whole.1]
    }

    /// The arc of [`chord_arc::arc`], or a line in place of an absurd radius.
    pub fn segment(&self, from: Point, to: Point, normal: Point, half: f64) -> Option<Segment> {
        let Demands { tolerance, max_radius, .. } = self.demands;
        let chord = from.distance(to);
        let absurd = half.abs() * 2.0 * max_radius < chord && half.abs() <= TANGENT_SLACK;
        // An arc stands off its chord by a quarter of the chord times half of its turn.
        if absurd && half.abs() * chord <= tolerance {
            return Some(Segment::Line(from, to));
        }
        chord_arc::arc(from, to, normal, half)
    }

    /// Proves that segment `i` follows the track over `stations[i]..stations[i + 1]`.
    pub fn prove(&self, stations: &[f64], segments: Vec<Segment>) -> Option<Pieces> {
        let inside = |bounds: Bounds, segment: &Segment| segment.grow_bounds(bounds) == bounds;
        if self.demands.bounds.is_some_and(|b| !segments.iter().all(|segment| inside(b, segment))) {
            return None;
        }
        let range = (stations[0], stations[stations.len() - 1]);
        let (mut fit, mut links) = (Vec::<Bezier>::new(), Vec::new());
        let mut radius = 0.0_f64;
        for (segment, &station) in segments.iter().zip(stations) {
            links.push(Link { source: self.track.place_in(range, station), fit: fit.len() as f64 });
            fit.extend(segment.beziers());
            if let Segment::Arc(arc) = segment {
                radius = radius.max(arc.u.length());
            }
        }
        let source = self.track.part(range);
        // Cutting the source rounds it once more. A point of an arc, however a file gives its
        // angles, is only known to a few units in the last place of the radius.
        let rounding = rounding_allowance(&source, &[]) + 16.0 * f64::EPSILON * radius;
        let tolerance = self.demands.tolerance;
        let distance = prove(&source, &fit, &links, tolerance - rounding).bound + rounding;
        (distance <= tolerance).then_some(Pieces { segments, distance })
    }
}
