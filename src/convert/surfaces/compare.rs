//! The distance between the surfaces of two models, face by face.
//!
//! Surfaces are measured whole, without their trimming: the edges are compared as curves.

use crate::convert::Comparison;
use crate::drawing::{Drawing, Face, FaceKind};
use crate::geometry::{Bounds, Point, Surface, Transform};
use crate::measure::surface::{deviation, distance_from, normal_shift};
use crate::parallel;

/// Faces of one kind among which a partner is sought, where the two files differ in their order.
const SEARCHED: usize = 4096;
/// The part of a distance to which its lower bound is refined.
const PRECISION: f64 = 1e-3;

/// What could be measured of the faces of two models.
#[derive(Clone, Debug, Default)]
pub struct FaceDistance {
    /// Over all pairs.
    gap: Gap,
    /// The surfaces of both models that have no partner, or whose shape is not read.
    unmeasured: usize,
    /// Only one is a model, so it is its edges that are compared.
    is_one_sided: bool,
}

impl FaceDistance {
    /// Joins this to what was found for the curves.
    pub fn add_to(self, found: &mut Comparison) {
        let Gap { lower, upper, at } = self.gap;
        if lower > found.lower {
            (found.lower, found.at) = (lower, at);
        }
        found.upper = found.upper.max(upper);
        (found.report.distance, found.unmeasured) = (found.upper, self.unmeasured);
        let is_whole = self.unmeasured == 0 || self.is_one_sided;
        let holds = |most: f64| upper <= most && is_whole;
        found.within = found.within.map(|own| own && found.report.tolerance.is_some_and(holds));
    }
}

/// One copy of a face, in the coordinates of the model.
struct Placed {
    face: Face,
    /// Numbers that are close for faces that are close, to find a partner by.
    key: [f64; 7],
}

/// Planes, cylinders and cones are measured within the box of the two models' edges.
pub fn face_distance(a: &Drawing, b: &Drawing, goal: Option<f64>) -> FaceDistance {
    let unmeasured = a.faces.iter().chain(&b.faces).map(|face| face.placements.len()).sum();
    let is_one_sided = a.faces.is_empty() || b.faces.is_empty();
    let mut found = FaceDistance { gap: Gap::default(), unmeasured, is_one_sided };
    if is_one_sided {
        return found;
    }
    let bounds = a.bounds().union(b.bounds());
    let centre = if bounds.is_empty() { Point::ZERO } else { (bounds.min + bounds.max) / 2.0 };
    let ball = (centre, bounds.diagonal());
    let [a, b] = [&a.faces, &b.faces].map(|faces| {
        let copies =
            faces.iter().flat_map(|face| face.placements.iter().map(move |map| (face, map)));
        let mut placed: Vec<Placed> =
            copies.map(|(face, map)| Placed::new(face, map, ball)).collect();
        placed.sort_by_key(|own| own.face.kind);
        placed
    });
    let pairs = pair(&a, &b, goal.unwrap_or(0.0));
    let goal = goal.unwrap_or(f64::INFINITY);
    let gaps = parallel::map(&pairs, |(a, b)| gap(&a.face, &b.face, ball, goal));
    for gap in gaps.into_iter().flatten().filter(|gap| gap.upper.is_finite()) {
        found.unmeasured -= 2;
        let upper = found.gap.upper.max(gap.upper);
        found.gap = Gap { upper, ..if gap.lower > found.gap.lower { gap } else { found.gap } };
    }
    found
}

impl Placed {
    /// The origin is moved to the place nearest to the model's centre that names the same surface.
    fn new(face: &Face, map: &Transform, (centre, radius): (Point, f64)) -> Self {
        let (scale, mut face) = (map.stretch(), Face { placements: Vec::new(), ..face.clone() });
        let is_similar = (map.determinant().abs() / scale.powi(3) - 1.0).abs() < 1e-6;
        if !is_similar && (face.kind != FaceKind::Spline || face.offset != 0.0) {
            face.kind = FaceKind::Other;
        }
        face.splines.iter_mut().for_each(|spline| spline.transform(map));
        (face.origin, face.axis) = (map.point(face.origin), map.vector(face.axis) / scale);
        (face.radii, face.offset) = (face.radii.map(|own| own * scale), face.offset * scale);
        let along = face.axis.dot(centre - face.origin);
        match face.kind {
            FaceKind::Plane => face.origin = centre - face.axis * along,
            FaceKind::Cylinder | FaceKind::Cone | FaceKind::Revolved => {
                face.origin += face.axis * along;
                face.radii[0] += along * face.angle.tan();
            }
            FaceKind::Sphere | FaceKind::Torus => {}
            _ => face.origin = Point::ZERO,
        }
        if face.kind == FaceKind::Sphere {
            face.axis = Point::ZERO;
        }
        let corners = face.splines.iter().flat_map(|spline| spline.net().corners());
        let place = corners.fold(face.origin, |sum, corner| sum + corner / 4.0);
        let turn = face.axis.map(|own| own.abs() * radius);
        let size = face.radii[0].abs() + face.radii[1];
        Self { key: [place.x, place.y, place.z, turn.x, turn.y, turn.z, size], face }
    }

    fn unlikeness(&self, other: &Self) -> f64 {
        self.key.iter().zip(other.key).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
    }
}

/// Pairs the faces of each kind of which both models have equally many: in order where that is
/// `close`, and otherwise each with the most alike.
fn pair<'a>(a: &'a [Placed], b: &'a [Placed], close: f64) -> Vec<(&'a Placed, &'a Placed)> {
    let mut pairs = Vec::new();
    for ours in a.chunk_by(|x, y| x.face.kind == y.face.kind) {
        let theirs: Vec<_> = b.iter().filter(|own| own.face.kind == ours[0].face.kind).collect();
        if theirs.len() != ours.len() {
            continue;
        }
        let (near, far): (Vec<_>, Vec<_>) =
            ours.iter().zip(theirs).partition(|(own, other)| own.unlikeness(other) <= close);
        pairs.extend(near);
        if far.len() > SEARCHED {
            pairs.extend(far);
            continue;
        }
        let (ours, mut free): (Vec<&Placed>, Vec<&Placed>) = far.into_iter().unzip();
        for own in ours {
            let by_likeness = |&i: &usize, &j: &usize| {
                own.unlikeness(free[i]).total_cmp(&own.unlikeness(free[j]))
            };
            let best = (0..free.len()).min_by(by_likeness);
            pairs.extend(best.map(|best| (own, free.remove(best))));
        }
    }
    pairs
}

/// A point of one surface, `at`, is at least `lower` from the other, and none is over `upper`.
#[derive(Clone, Copy, Debug, Default)]
struct Gap {
    lower: f64,
    upper: f64,
    at: Point,
}

/// `None` where the two cannot be set against each other.
fn gap(a: &Face, b: &Face, (centre, radius): (Point, f64), goal: f64) -> Option<Gap> {
    if a.kind == FaceKind::Other || a.splines.len() != b.splines.len() {
        return None;
    }
    // An axis may be turned around, and a cone's angle with it. An offset then changes its side.
    let sign = if a.offset == 0.0 && b.offset == 0.0 { a.axis.dot(b.axis).signum() } else { 1.0 };
    let lever = match a.kind {
        FaceKind::Torus => a.radii[0].abs() + a.radii[1].abs(),
        FaceKind::Extruded => {
            let hull = a.splines.iter().map(Surface::hull).fold(Bounds::EMPTY, Bounds::union);
            radius + hull.including(centre).diagonal()
        }
        _ => radius + a.origin.distance(centre),
    } + a.offset.abs();
    // A revolved surface follows its axis twice: to the axis, and out again.
    let times = if a.kind == FaceKind::Revolved { 2.0 } else { 1.0 };
    let tilt = a.axis.distance(b.axis * sign) + (a.angle.tan() - sign * b.angle.tan()).abs();
    let sizes = (0..2).map(|i| (a.radii[i] - b.radii[i]).abs()).sum::<f64>();
    let rest =
        times * (a.origin.distance(b.origin) + tilt * lever) + sizes + (a.offset - b.offset).abs();

    let mut found = Gap::default();
    for (own, other) in a.splines.iter().zip(&b.splines).filter(|(own, other)| own != other) {
        let other = aligned(own, other, a.offset != 0.0)?;
        let largest = deviation(own, &other, goal - rest);
        let mut upper = largest.upper;
        if a.offset != 0.0 {
            let strip = |flat: &Surface| match a.sweep(radius) {
                Some(sweep) => Surface::ruled(&flat.first_border(), &sweep),
                None => flat.clone(),
            };
            upper += a.offset.abs() * normal_shift(&strip(own), &strip(&other));
        } else if a.kind == FaceKind::Spline {
            for (from, to) in [(own, &other), (&other, own)] {
                let at = from.point_at(largest.at[0], largest.at[1]);
                let lower = distance_from(at, to, PRECISION * upper);
                if lower > found.lower {
                    (found.lower, found.at) = (lower, at);
                }
            }
        }
        found.upper = found.upper.max(upper);
    }
    Some(Gap { upper: found.upper + rest, ..found })
}

/// `other` over the domain of `own`, with its parameters turned or exchanged to match best. That
/// may turn its normal, so the base of an offset stays `as_it_is`.
fn aligned(own: &Surface, other: &Surface, as_it_is: bool) -> Option<Surface> {
    let probes = |surface: &Surface| {
        let [u, v] = surface.domain();
        let at = |(from, to): (f64, f64), part: f64| from + (to - from) * part;
        [(0.1, 0.2), (0.3, 0.9), (0.8, 0.4)].map(|(s, t)| surface.point_at(at(u, s), at(v, t)))
    };
    let wanted = probes(own);
    let miss = |surface: &Surface| -> f64 {
        probes(surface).into_iter().zip(wanted).map(|(a, b)| a.distance(b)).sum()
    };
    let (mut best, mut turned) = (other.clone(), other.clone());
    // Reversing and exchanging in turn passes through all eight symmetries of the square.
    for step in 0..if as_it_is { 0 } else { 7 } {
        turned = if step % 2 == 0 { turned.reversed() } else { turned.transposed() };
        if miss(&turned) < miss(&best) / 2.0 {
            best = turned.clone();
        }
    }
    best.over(own.domain())
}
