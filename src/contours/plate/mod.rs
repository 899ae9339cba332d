//! Lays a flat part on its largest face, and finds the outlines that go right through it.
//!
//! Only the edges are used. Those parallel to the face are joined into loops, level by level.
//! The outline is the widest loop, and a hole is the narrowest loop that neither face covers.

mod levels;
mod profile;

use rustc_hash::FxHashMap;

use self::levels::Levels;
use super::curve;
use super::index::{PointTree, overlap};
use crate::geometry::{Bounds, Path, Point, Segment, Transform};

/// The directions that are tried as the normal of the largest face, most voted for first.
const CANDIDATES: usize = 6;
/// Unit normals that agree when rounded to this are one direction.
const GRAIN: f64 = 1e-3;
/// Faces whose areas are within this share count as equal.
const EQUAL: f64 = 1e-6;

/// What a cut straight through a plate cannot make.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Feature {
    Countersink,
    Pocket,
    Step,
    Sideways,
    /// It may be a mark to engrave, or only where the sender split the face.
    Line,
}

impl Feature {
    pub fn name(self) -> &'static str {
        match self {
            Self::Countersink => "countersink or counterbore",
            Self::Pocket => "pocket or blind hole",
            Self::Step => "step, chamfer or boss",
            Self::Sideways => "slanted or sideways edge",
            Self::Line => "open line on a face",
        }
    }
}

/// A part as it lies in the XY plane.
pub struct Plate {
    /// Each outline and hole, once.
    pub outlines: Vec<Path>,
    /// What is not made, and where.
    pub features: Vec<(Feature, Point)>,
    pub thickness: f64,
    /// An upper bound on how far closing the outlines moved their edges.
    pub distance: f64,
}

/// `None` if no edges close a flat face. Edges count as meeting, and as level, within `gap`.
pub fn plate(edges: &[&Segment], gap: f64) -> Option<Plate> {
    let tried = normals(edges, gap).into_iter().map(|normal| {
        let frame = frame(edges, normal, gap);
        (frame, Levels::of(edges, &frame, gap))
    });
    let larger = |a: f64, b: f64| a > b * (1.0 + EQUAL);
    let (frame, mut levels) = tried
        .filter(|own| own.1.largest_face() > 0.0)
        .reduce(|a, b| if larger(b.1.largest_face(), a.1.largest_face()) { b } else { a })?;
    let [base, top] = levels.faces();
    if larger(levels.all[top].area, levels.all[base].area) {
        // Turned over, so that what was milled into it faces up.
        levels = Levels::of(edges, &(Transform::scale(1.0, -1.0, -1.0) * frame), gap);
    }
    Some(profile::of(levels, gap))
}

/// The likeliest normals of large faces. Each curve, and each two edges that meet, vote for
/// their plane with the area that they span.
fn normals(edges: &[&Segment], gap: f64) -> Vec<Point> {
    /// Bounds the pairs at one vertex, of which a solid's has few.
    const NEIGHBOURS: usize = 16;
    // By direction: the sum of the votes, and the largest, whose direction is the most exact.
    let mut votes: FxHashMap<[i32; 3], (f64, Point)> = FxHashMap::default();
    let mut vote = |area: Point| {
        let Some(normal) = area.unit().filter(|_| area.length() > gap * gap) else { return };
        let sign = facing(normal).0.dot(normal).signum();
        let key = [0, 1, 2].map(|axis| (sign * normal[axis] / GRAIN).round() as i32);
        let (sum, best) = votes.entry(key).or_default();
        *sum += area.length();
        if area.length() > best.length() {
            *best = area * sign;
        }
    };
    let tree = PointTree::new(edges.iter().flat_map(|edge| [edge.start(), edge.end()]));
    let chord = |id: usize| tree.point(id ^ 1) - tree.point(id);
    for (index, edge) in edges.iter().enumerate() {
        vote(curve::length_and_area(edge).1);
        for id in [2 * index, 2 * index + 1] {
            let (window, mut others) = (Bounds::of([tree.point(id)]).grown(gap), Vec::new());
            tree.search(|cell| overlap(cell, window), |other, _| others.push(other));
            let earlier = others.into_iter().filter(|&other| other < id).take(NEIGHBOURS);
            earlier.for_each(|other| vote(chord(id).cross(chord(other)) / 2.0));
        }
    }
    let mut votes: Vec<([i32; 3], (f64, Point))> = votes.into_iter().collect();
    votes.sort_by(|a, b| b.1.0.total_cmp(&a.1.0).then(a.0.cmp(&b.0)));
    votes.into_iter().take(CANDIDATES).filter_map(|(_, (_, best))| best.unit()).collect()
}

/// Of the views from above, the front and the side, the one that is nearest to looking along
/// `normal`: the way to the viewer, and the viewer's right.
pub fn facing(normal: Point) -> (Point, Point) {
    let views = [(Point::Z, Point::X), (-Point::Y, Point::X), (Point::X, Point::Y)];
    let facing = |view: (Point, Point)| view.0.dot(normal).abs();
    views.into_iter().fold(views[0], |a, b| if facing(b) > facing(a) { b } else { a })
}

/// The turn that takes `normal` to Z, and the longest straight edge across it to the nearest axis.
fn frame(edges: &[&Segment], normal: Point, gap: f64) -> Transform {
    let level = |vector: Point| vector - normal * vector.dot(normal);
    let right = facing(normal).1;
    let right = level(right).unit().unwrap_or(right);
    let straight = edges.iter().filter_map(|edge| {
        let chord = edge.end() - edge.start();
        let is_straight = curve::point(edge, 0.5).distance_to_line(edge.start(), edge.end()) <= gap;
        (is_straight && chord.dot(normal).abs() <= gap).then_some(chord)
    });
    let longest = straight.max_by(|a, b| a.length().total_cmp(&b.length()));
    let along = longest.and_then(|chord| level(chord).unit()).unwrap_or(right);
    let turns = [along, -along, normal.cross(along), -normal.cross(along)];
    let across =
        turns.into_iter().max_by(|a, b| a.dot(right).total_cmp(&b.dot(right))).unwrap_or(right);
    let up = normal.cross(across);
    let image = |axis: usize| Point::new(across[axis], up[axis], normal[axis]);
    Transform { x: image(0), y: image(1), z: image(2), origin: Point::ZERO }
}
