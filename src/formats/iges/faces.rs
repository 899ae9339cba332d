//! The surfaces of a file by their shape, and how much each stretches its parameters.

use std::f64::consts::SQRT_2;

use super::file::File;
use super::graph::Graph;
use super::record::Record;
use super::usage::Use;
use super::{kind, nets};
use crate::drawing::{Face, FaceKind, Notes};
use crate::error::{Error, Result};
use crate::geometry::{BSpline, Bounds, Path, Point, Segment, Surface, Transform};
use crate::limits;
use crate::measure::surface::{curve_speed, normal_speeds, speeds};

pub fn label(file: &File, index: usize) -> String {
    let own = file.entries[index].kind;
    format!(
        "{} D{}",
        if super::usage::is_surface(own) { "surface" } else { "curve" },
        2 * index + 1
    )
}

/// The surface of every face that is drawn. One that cannot be read has [`FaceKind::Other`].
pub fn all(graph: &mut Graph, uses: Vec<Use>) -> Vec<Face> {
    let drawn = uses.into_iter().enumerate().filter(|(_, own)| !own.faces.is_empty());
    let face = |(index, own): (usize, Use)| {
        let mut face = read(graph, index, 0).unwrap_or_default();
        let inner = face.placements.pop().unwrap_or(Transform::IDENTITY);
        let placements = own.faces.into_iter().map(|map| map * inner).collect();
        Face { placements, ..face }
    };
    drawn.map(face).collect()
}

/// A surface before its own matrix. An offset surface has the matrix of its base as a placement.
pub fn read(graph: &mut Graph, index: usize, depth: usize) -> Result<Face> {
    limits::check(depth, limits::NESTING, "levels of nested entities")?;
    let (file, mut face) = (graph.file, Face::default());
    let (own, record) = (file.entries[index].kind, &mut file.record(index)?);
    let no_direction = || Error::input("a direction has no length");
    match own {
        kind::B_SPLINE_SURFACE | kind::PARAMETRIC_SURFACE => {
            (face.kind, face.splines) = (FaceKind::Spline, vec![nets::read(file, index)?.0]);
        }
        kind::PLANE => {
            let (normal, height) = (record.point()?, record.real()?);
            (face.kind, face.axis) = (FaceKind::Plane, normal.unit().ok_or_else(no_direction)?);
            face.origin = face.axis * (height / normal.length());
        }
        kind::PLANE_SURFACE..=kind::TORUS => {
            face.origin = located(graph, record)?;
            if own != kind::SPHERE {
                face.axis = located(graph, record)?.unit().ok_or_else(no_direction)?;
            }
            let [first, second] = record.reals()?;
            (face.kind, face.radii, face.angle) = match own {
                kind::PLANE_SURFACE => (FaceKind::Plane, [0.0; 2], 0.0),
                kind::CYLINDER => (FaceKind::Cylinder, [first, 0.0], 0.0),
                kind::CONE => (FaceKind::Cone, [first, 0.0], second.to_radians()),
                kind::SPHERE => (FaceKind::Sphere, [first, 0.0], 0.0),
                _ => (FaceKind::Torus, [first, second], 0.0),
            };
        }
        kind::RULED_SURFACE => {
            let rails = [curve(graph, record)?, curve(graph, record)?];
            (face.kind, face.splines) = (FaceKind::Ruled, rails.concat());
        }
        kind::SURFACE_OF_REVOLUTION | kind::TABULATED_CYLINDER => {
            let first = curve(graph, record)?;
            let (start, net) = (first[0].points()[0], first[0].net());
            let tip = if own == kind::TABULATED_CYLINDER {
                (face.kind, face.splines) = (FaceKind::Extruded, first.clone());
                record.point()?
            } else {
                (face.kind, face.origin) = (FaceKind::Revolved, start);
                face.splines = curve(graph, record)?;
                net.corners()[3]
            };
            face.axis = (tip - start).unit().ok_or_else(no_direction)?;
        }
        kind::OFFSET_SURFACE => {
            let (distance, base) = (record.skip(3).real()?, file.resolve(record.integer()?)?);
            face = read(graph, base, depth + 1)?;
            face.offset += distance;
            let matrix = graph.matrix(file.entries[base].matrix.into())?;
            face.placements =
                Vec::from_iter(matrix.into_iter().chain(face.placements).reduce(|a, b| a * b));
        }
        _ => {}
    }
    Ok(face)
}

/// The point or direction that the next parameter names.
fn located(graph: &mut Graph, record: &mut Record) -> Result<Point> {
    let index = graph.file.resolve(record.integer()?)?;
    let (entry, point) = (&graph.file.entries[index], graph.file.record(index)?.point()?);
    let map = graph.matrix(entry.matrix.into())?.unwrap_or(Transform::IDENTITY);
    Ok(if entry.kind == kind::DIRECTION { map.vector(point) } else { map.point(point) })
}

/// The segments of the curve that the next parameter names, each as a surface of no width.
fn curve(graph: &mut Graph, record: &mut Record) -> Result<Vec<Surface>> {
    let (index, mut paths) = (graph.file.resolve(record.integer()?)?, Vec::new());
    let size = graph.load(index, 0)?;
    graph.spend(size)?;
    graph.chain(index, &Transform::IDENTITY, &mut paths, &mut Notes::default());
    let flat = |segment: &Segment| Surface::ruled(&segment.to_spline(), &Transform::IDENTITY);
    let flats: Vec<Surface> = paths.iter().flat_map(Path::segments).map(flat).collect();
    if flats.is_empty() { Err(Error::input("its curve cannot be read")) } else { Ok(flats) }
}

/// Factors for `u` and `v` such that, within `region`, a step `(du, dv)` moves the point by at most
/// the length of `(du, dv)` scaled by them. `None` where no bound is known.
///
/// Senders disagree on the order and the units of the parameters of all but spline surfaces. So
/// those get one factor that holds for lengths, radians, degrees and ranges from 0 to 1 alike.
pub fn stretch(graph: &mut Graph, index: usize, face: &Face, region: Bounds) -> Option<[f64; 2]> {
    let curves = face.splines.iter().map(Surface::first_border);
    let longest = |curve: BSpline| {
        let (from, to) = curve.domain();
        curve_speed(&curve) * (to - from).max(1.0)
    };
    let along: f64 = curves.map(longest).sum();
    let hull = face.splines.iter().map(Surface::hull).fold(Bounds::EMPTY, Bounds::union);
    let reach = |point: Point| hull.including(point).diagonal();
    let either = match face.kind {
        FaceKind::Spline => {
            let own = speeds(&face.splines[0], region);
            let turning =
                if face.offset == 0.0 { [0.0; 2] } else { normal_speeds(&face.splines[0]) };
            let scale = face.placements.first().map_or(1.0, Transform::stretch) * SQRT_2;
            return Some([0, 1].map(|k| (own[k] + face.offset.abs() * turning[k]) * scale));
        }
        FaceKind::Other => return None,
        _ if face.offset != 0.0 => return None,
        FaceKind::Ruled => along.max(hull.diagonal()),
        FaceKind::Extruded => {
            along.max(reach(graph.file.record(index).ok()?.skip(1).point().ok()?))
        }
        FaceKind::Revolved => along.max(reach(face.origin)),
        _ => {
            let widening = region.magnitude() * face.angle.tan().abs();
            (face.radii[0].abs() + face.radii[1].abs() + widening).max(face.angle.cos().recip())
        }
    };
    Some([either.abs() * SQRT_2; 2])
}
