//! Brings a drawing in space into the XY plane.

use std::f64::consts::PI;

use super::{cut, plate};
use crate::contours::plate::facing;
use crate::drawing::{Drawing, WarningKind};
use crate::error::{Error, Result};
use crate::formats::figures::rounded_up;
use crate::formats::{Conventions, Extent};
use crate::geometry::{Arc, Bounds, Path, Point, Segment, Transform};

/// In radians: an edge this near the direction of view is along it, as files give 12 digits or so.
const UPRIGHT: f64 = 1e-11;

/// The plane to project onto. Its two axes become the output's X and Y.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Plane {
    /// From above.
    Xy,
    /// From the front.
    Xz,
    /// From the side.
    Yz,
    /// That of a flat part's largest face. Only the outlines that go through the part are kept.
    Plate,
}

/// Drops the coordinate across `plane`. What is no plate stays as it is, with a warning.
pub fn project(drawing: &mut Drawing, plane: Plane) {
    let (across, up) = match plane {
        Plane::Xy => (Point::X, Point::Y),
        Plane::Xz => (Point::X, Point::Z),
        Plane::Yz => (Point::Y, Point::Z),
        Plane::Plate => {
            let tolerance = Conventions::CAD.default_tolerance(&Extent::of(drawing));
            if let Err(error) = plate::lay(drawing, plate::GAP * tolerance) {
                drawing.notes.warn(WarningKind::OptionUnused, error.cause());
            }
            return;
        }
    };
    view(drawing, across, up);
}

/// Lays a planar drawing into the XY plane at its true size. `bounds` is the drawing's box.
/// It may miss being planar by `allowed`. Returns how far its points moved, besides any move of
/// the whole that a warning tells of.
pub fn lay_flat(drawing: &mut Drawing, bounds: Bounds, allowed: f64) -> Result<f64> {
    if is_in_xy(bounds) {
        return Ok(0.0);
    }
    let thickness = (bounds.max.z - bounds.min.z) / 2.0;
    if thickness <= allowed {
        view(drawing, Point::X, Point::Y);
        // As thick as allowed and as far off, a drawing still counts as lying in the plane.
        if bounds.min.z <= allowed && bounds.max.z >= -allowed {
            return Ok(bounds.max.z.max(-bounds.min.z));
        }
        drawing.notes.warn(WarningKind::Moved, "the drawing was moved along Z into the XY plane");
        return Ok(thickness);
    }
    let (normal, thickness) = best_plane(drawing);
    if thickness > allowed {
        return Err(not_planar(drawing, bounds, normal, allowed));
    }
    let (toward, right) = facing(normal);
    let normal = normal * toward.dot(normal).signum();
    let across = (right - normal * right.dot(normal)).unit().unwrap_or(right);
    view(drawing, across, normal.cross(across));
    drawing.notes.warn(WarningKind::Moved, "the drawing's plane was turned into the XY plane");
    Ok(thickness)
}

/// Names the curve that is farthest from the plane in which the most lie.
fn not_planar(drawing: &Drawing, bounds: Bounds, normal: Point, detail: f64) -> Error {
    /// A drawing whose height is below this share of its diagonal was meant to be level.
    const LEVEL: f64 = 0.01;
    let is_level = bounds.max.z - bounds.min.z < LEVEL * bounds.diagonal();
    let normal = if is_level { Point::Z } else { normal };
    let points = || {
        drawing.shapes.iter().enumerate().flat_map(|(index, shape)| {
            let curves = shape.paths.iter().flat_map(Path::beziers);
            curves.flat_map(move |curve| {
                [0.0, 0.25, 0.5, 0.75, 1.0].map(|t| (index, curve.point_at(t)))
            })
        })
    };
    let mut heights: Vec<f64> = points().map(|(_, point)| point.dot(normal)).collect();
    let middle = heights.len() / 2;
    let plane = *heights.select_nth_unstable_by(middle, f64::total_cmp).1;
    let off = |point: Point| (point.dot(normal) - plane).abs();
    let (index, worst) = points().max_by(|a, b| off(a.1).total_cmp(&off(b.1))).unwrap_or_default();
    let (shape, unit) = (&drawing.shapes[index], Conventions::CAD.unit_name(&Extent::of(drawing)));
    let layer = shape.layer.map(|layer| format!(" on layer {}", drawing.layers[layer].name));
    Error::constraint(format!(
        "the drawing is not planar, and the output is flat: {}{} is {} {unit} out of the plane at {}",
        shape.label(index),
        layer.unwrap_or_default(),
        rounded_up(off(worst)),
        cut::place(worst, detail),
    ))
    .with_remedy(if is_level {
        "pass `project=xy` to flatten it"
    } else {
        "choose a view with `project=xy`, xz or yz, or `project=plate` for a part cut from sheet"
    })
}

pub fn is_in_xy(bounds: Bounds) -> bool {
    bounds.is_empty() || (bounds.min.z == 0.0 && bounds.max.z == 0.0)
}

/// The unit normal of a plane through three far-apart control points, and half the thickness of
/// the control points across it. Points on one line get the most level plane that holds them.
pub fn best_plane(drawing: &Drawing) -> (Point, f64) {
    let points = || {
        let curves = drawing.paths().flat_map(Path::segments).flat_map(Segment::beziers);
        curves.flat_map(|curve| curve.points().to_vec())
    };
    let origin = points().next().unwrap_or_default();
    let longest = |measure: &dyn Fn(Point) -> Point| {
        let vectors = points().map(|point| measure(point - origin));
        vectors.fold(Point::ZERO, |a, b| if b.dot(b) > a.dot(a) { b } else { a })
    };
    let chord = longest(&|offset| offset);
    let Some(along) = chord.unit() else { return (Point::Z, 0.0) };
    let area = longest(&|offset| along.cross(offset));
    // Below this width, the direction of `area` is rounding error.
    let is_line = area.length() <= 1e-12 * (chord.length() + origin.magnitude());
    let normal = if is_line { Point::Z } else { area };
    let normal = (normal - along * normal.dot(along)).unit().unwrap_or(Point::Y);
    let heights = points().map(|point| (point - origin).dot(normal));
    let (low, high) = heights.fold((0.0, 0.0), |(low, high), h| (h.min(low), h.max(high)));
    (normal, (high - low) / 2.0)
}

/// Keeps the coordinates along two perpendicular unit vectors.
fn view(drawing: &mut Drawing, across: Point, up: Point) {
    let image = |axis: usize| Point::xy(across[axis], up[axis]);
    let map = Transform { x: image(0), y: image(1), z: image(2), origin: Point::ZERO };
    let mut vanished = 0;
    for shape in &mut drawing.shapes {
        shape.paths.retain_mut(|path| {
            let before = path.hull();
            path.transform(&map);
            straighten_arcs(path);
            // What is left of an upright edge is the rounding error of its ends.
            let noise = UPRIGHT * before.diagonal() + 64.0 * f64::EPSILON * before.magnitude();
            let vanishes = before.diagonal() > noise && path.hull().diagonal() <= noise;
            vanished += usize::from(vanishes);
            !vanishes
        });
    }
    for _ in 0..vanished {
        drawing.notes.warn(
            WarningKind::Dropped,
            "a line along the direction of view is a point there, and is not drawn",
        );
    }
    if (across, up) != (Point::X, Point::Y) {
        drawing.page = None;
    }
}

/// An arc seen edge-on is a line that may turn back, and no format has an ellipse of no width.
fn straighten_arcs(path: &mut Path) {
    let edge_on = |segment: &Segment| match segment {
        Segment::Arc(arc) => {
            let (area, size) = (arc.u.cross(arc.v).length(), arc.u.dot(arc.u) + arc.v.dot(arc.v));
            (area <= 64.0 * f64::EPSILON * size).then(|| arc.principal())
        }
        _ => None,
    };
    if path.segments.iter().any(|segment| edge_on(segment).is_some()) {
        let replace = |segment: Segment| match edge_on(&segment) {
            Some(arc) => strokes(&arc, segment.start(), segment.end()),
            None => vec![segment],
        };
        path.segments = std::mem::take(&mut path.segments).into_iter().flat_map(replace).collect();
        path.partition = None;
    }
}

/// The lines that an arc with no minor axis sweeps. It turns back at each multiple of π.
fn strokes(arc: &Arc, start: Point, end: Point) -> Vec<Segment> {
    let direction = arc.sweep.signum();
    let first = (direction * arc.start_angle / PI).floor() + 1.0;
    let turns = (0..2).map(|k| direction * (first + f64::from(k)) * PI);
    let passed = turns.filter(|angle| (angle - arc.start_angle).abs() < arc.sweep.abs() - 1e-9);
    let corners: Vec<Point> =
        [start].into_iter().chain(passed.map(|angle| arc.point_at(angle))).chain([end]).collect();
    corners.windows(2).map(|pair| Segment::Line(pair[0], pair[1])).collect()
}
