//! The curves of one entity, in the coordinates of its block.

use std::f64::consts::TAU;

use super::document::Parsed;
use super::spline;
use super::tags::{ELEVATION, Record};
use crate::error::{Error, Result};
use crate::geometry::{Arc, Path, Point, Segment, Transform};

/// Below this bulge an arc is nearer to its chord than its far centre can be stored: the first
/// error is the bulge, the second the machine epsilon over the bulge.
const LEAST_BULGE: f64 = 1e-8;

/// How a file stores a curve, as far as a receiver may mind.
#[derive(Clone, Copy, PartialEq)]
pub enum Spelling {
    Line,
    Arc,
    Ellipse,
    Spline {
        degree: usize,
        plain: bool,
    },
    Helix,
    /// A `framed` one also holds the control points that it was fitted to.
    Polyline {
        lightweight: bool,
        framed: bool,
    },
}

pub struct Curves {
    /// Empty if the entity has no length.
    pub paths: Vec<Path>,
    pub spelling: Spelling,
    /// The extrusion direction, where the curve depends on it.
    pub normal: Point,
    /// A polyline that is drawn with a width.
    pub wide: bool,
    /// A fault that was passed over.
    pub doubt: Option<&'static str>,
}

impl Curves {
    pub fn new(mut paths: Vec<Path>, spelling: Spelling) -> Self {
        paths.retain(Path::has_length);
        paths.shrink_to_fit();
        Self { paths, spelling, normal: Point::Z, wide: false, doubt: None }
    }

    /// Moves curves from the object coordinate system of `normal` to that of their block.
    fn placed(mut self, normal: Point) -> Self {
        if normal != Point::Z {
            self.paths.iter_mut().for_each(|path| path.transform(&object_axes(normal)));
        }
        Self { normal, ..self }
    }
}

/// The object coordinate system of a unit normal, by the reference's arbitrary axis algorithm.
pub fn object_axes(normal: Point) -> Transform {
    let near_pole = normal.x.abs() < 1.0 / 64.0 && normal.y.abs() < 1.0 / 64.0;
    let x = if near_pole { Point::Y } else { Point::Z }.cross(normal).unit().unwrap_or(Point::X);
    Transform { x, y: normal.cross(x), z: normal, origin: Point::ZERO }
}

/// The unit extrusion direction. Programs take a zero vector for +Z.
pub fn normal(record: Record) -> Result<Point> {
    Ok(record.point_or(210, Point::Z)?.unit().unwrap_or(Point::Z))
}

/// `None` for an entity that is not a curve.
pub fn read(entity: &Parsed) -> Result<Option<Curves>> {
    let head = entity.head();
    let curves = match entity.kind.as_str() {
        "LINE" => line(head)?,
        "CIRCLE" => circular(head, 0.0, 360.0)?.placed(normal(head)?),
        "ARC" => circular(head, head.real(50, "start angle")?, head.real(51, "end angle")?)?
            .placed(normal(head)?),
        "ELLIPSE" => {
            let (start, end) = (head.real_or(41, 0.0)?, head.real_or(42, TAU)?);
            elliptical(head, normal(head)?, start, sweep(start, end, TAU))?
        }
        "SPLINE" => spline::entity(head)?,
        "HELIX" => {
            // Its axis and turns follow its spline, and use the same codes.
            let stored = Record(head.0.split(|tag| tag.is(100, "AcDbHelix")).next().unwrap_or(&[]));
            if stored.find(10).or(stored.find(11)).is_none() {
                return Ok(None);
            }
            Curves { spelling: Spelling::Helix, ..spline::entity(stored)? }
        }
        "LWPOLYLINE" => {
            let vertices = vertices(head.parts(10), Some(head.real_or(ELEVATION, 0.0)?))?;
            head.check_count(90, vertices.len(), "vertices")?;
            let path = polyline(&vertices, head.integer_or(70, 0)? & 1 != 0);
            let curves =
                Curves::new(vec![path], Spelling::Polyline { lightweight: true, framed: false });
            Curves { wide: has_width(head), ..curves }.placed(normal(head)?)
        }
        "POLYLINE" if !is_mesh(entity) => heavy_polyline(entity)?,
        _ => return Ok(None),
    };
    curves.paths.iter().try_for_each(Path::check)?;
    Ok(Some(curves))
}

/// A polygon mesh or a polyface mesh.
pub fn is_mesh(entity: &Parsed) -> bool {
    entity.kind == "POLYLINE"
        && entity.head().integer_or(70, 0).is_ok_and(|flags| flags & (16 | 64) != 0)
}

pub fn line(record: Record) -> Result<Curves> {
    let line = Segment::Line(record.point(10, "start point")?, record.point(11, "end point")?);
    Ok(Curves::new(vec![line.into()], Spelling::Line))
}

/// The angle from `start` on to `end`, where a whole turn is `turn`. Equal angles give 0.
///
/// Angles that are a turn apart as far as their digits can say are a whole turn. Anything else
/// counts, since even a millionth of a turn is long on a large circle.
pub fn sweep(start: f64, end: f64, turn: f64) -> f64 {
    let excess = (end - start).abs() - turn;
    // 2π is printed as anything from 6.283185 to 6.2832, and may be turned into degrees after that.
    let is_near = (-1e-7..3e-6).contains(&(excess / turn));
    let is_whole = is_near
        && (excess.abs() <= 1e-12 * turn
            || end > start && excess > 0.0
            || turn == TAU && excess.abs() < last_place(start).min(last_place(end)));
    if is_whole { turn } else { (end - start).rem_euclid(turn) }
}

/// One unit of a number's last decimal.
fn last_place(value: f64) -> f64 {
    let decimals = value.to_string().split_once('.').map_or(0, |(_, decimals)| decimals.len());
    0.1_f64.powi(decimals as i32)
}

fn conic(arc: Arc, spelling: Spelling) -> Curves {
    let path = Path { closed: arc.is_full(), ..arc.into() };
    Curves::new(if arc.sweep == 0.0 { Vec::new() } else { vec![path] }, spelling)
}

/// The angles are in degrees.
pub fn circular(record: Record, start: f64, end: f64) -> Result<Curves> {
    let (center, radius) = (record.point(10, "centre")?, record.real(40, "radius")?.abs());
    let sweep = sweep(start, end, 360.0).to_radians();
    Ok(conic(Arc::circular(center, radius, (start % 360.0).to_radians(), sweep), Spelling::Arc))
}

/// Unlike those of an arc, the centre and axis are not in object coordinates.
pub fn elliptical(record: Record, normal: Point, start: f64, sweep: f64) -> Result<Curves> {
    let (center, major) = (record.point(10, "centre")?, record.point(11, "major axis")?);
    let across = match normal.cross(major).unit() {
        Some(across) => across,
        None if major == Point::ZERO => major,
        None => return Err(Error::input("its major axis lies along its extrusion direction")),
    };
    let minor = across * (major.length() * record.real(40, "axis ratio")?.abs());
    let arc = Arc::new(center, major, minor, start % TAU, sweep);
    Ok(Curves { normal, ..conic(arc, Spelling::Ellipse) })
}

/// Points with the bulge of the segment that leaves each. Without an `elevation` they are in
/// space, and have no bulges.
pub fn vertices<'t, 'a: 't>(
    records: impl Iterator<Item = Record<'t, 'a>>,
    elevation: Option<f64>,
) -> Result<Vec<(Point, f64)>> {
    let vertex = |record: Record| {
        let point = record.point(10, "vertex")?;
        match elevation {
            Some(z) => Ok((Point { z, ..point }, record.real_or(42, 0.0)?)),
            None => Ok((point, 0.0)),
        }
    };
    records.map(vertex).collect()
}

/// A bulge is the tangent of a quarter of the angle that a segment turns through.
pub fn polyline(vertices: &[(Point, f64)], closed: bool) -> Path {
    let ends = vertices.iter().skip(1).chain(vertices.first().filter(|_| closed));
    let mut segments = Vec::with_capacity(vertices.len());
    for (&(start, bulge), &(end, _)) in vertices.iter().zip(ends).filter(|(a, b)| a.0 != b.0) {
        segments.push(if bulge.abs() < LEAST_BULGE {
            Segment::Line(start, end)
        } else {
            let left = Point::Z.cross(end - start);
            let outward = (start - end) / 2.0 - left * ((bulge.recip() - bulge) / 4.0);
            let angle = outward.y.atan2(outward.x);
            Arc::circular(start - outward, outward.length(), angle, 4.0 * bulge.atan()).into()
        });
    }
    let returns = matches!(vertices, [first, .., last] if first.0 == last.0);
    Path { segments, partition: None, closed: closed || returns }
}

fn heavy_polyline(entity: &Parsed) -> Result<Curves> {
    let head = entity.head();
    let flags = head.integer_or(70, 0)?;
    // The frame of a spline-fit polyline is not drawn; the vertices that were fitted to it are.
    let is_drawn = |vertex: &Record| !vertex.integer_or(70, 0).is_ok_and(|flags| flags & 16 != 0);
    let drawn = || entity.followers("VERTEX").filter(is_drawn);
    let (elevation, normal) = if flags & 8 != 0 {
        (None, Point::Z)
    } else {
        // Some programs give the elevation with the vertices only.
        let own = drawn().next().map_or(Ok(0.0), |vertex| vertex.height(30))?;
        (Some(head.height(30)?).filter(|&z| z != 0.0).or(Some(own)), normal(head)?)
    };
    let path = polyline(&vertices(drawn(), elevation)?, flags & 1 != 0);
    let framed = !entity.followers("VERTEX").all(|vertex| is_drawn(&vertex));
    let curves = Curves::new(vec![path], Spelling::Polyline { lightweight: false, framed });
    Ok(Curves { wide: has_width(Record(&entity.tags)), ..curves }.placed(normal))
}

fn has_width(record: Record) -> bool {
    record
        .0
        .iter()
        .any(|tag| matches!(tag.code, 40 | 41 | 43) && tag.real().is_ok_and(|w| w != 0.0))
}
