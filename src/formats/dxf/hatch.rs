//! The boundaries of a HATCH.

use std::f64::consts::TAU;

use super::curves::{self, Curves, Spelling};
use super::document::Parsed;
use super::tags::{COMMENT, Record, Tag};
use super::{spell, spline};
use crate::error::{Error, Result};
use crate::geometry::{Path, Point, Segment, Transform};

/// The flag of a boundary that is one polyline, not a list of edges.
pub const POLYLINE: i64 = 2;

pub struct Hatch {
    /// From the plane of the edges to the coordinates of the block.
    pub plane: Transform,
    pub boundaries: Vec<Boundary>,
}

pub struct Boundary {
    pub flags: i64,
    /// Its groups among those of the entity, without the handles of its source objects.
    pub tags: std::ops::Range<usize>,
    /// A polyline is one edge.
    pub edges: Vec<Curves>,
}

impl Hatch {
    pub fn read(entity: &Parsed) -> Result<Self> {
        let head = entity.head();
        let position = |from: usize, codes: &[i16]| {
            let found = head.0[from..].iter().position(|tag| codes.contains(&tag.code));
            found.map_or(head.0.len(), |i| from + i)
        };
        // Before the count of boundaries, group 92 is the size of a cached picture.
        let count = Some(position(0, &[91])).filter(|&count| count < head.0.len());
        let mut start = position(count.unwrap_or(0), &[92]);
        let end = position(start, &[75, 76, 98]);
        let before = Record(&head.0[..start]);
        let mut boundaries = Vec::new();
        for part in Record(&head.0[start..end]).parts(92) {
            // Group 97 also counts a spline's fit points, but only the last precedes handles.
            let last = part.0.iter().rposition(|tag| !matches!(tag.code, 330 | COMMENT));
            let length = last.filter(|&i| part.0[i].code == 97).unwrap_or(part.0.len());
            let flags = part.integer_or(92, 0)?;
            let edges = edges(Record(&part.0[..length]), flags)?;
            edges.iter().flat_map(|edge| &edge.paths).try_for_each(Path::check)?;
            boundaries.push(Boundary { flags, tags: start..start + length, edges });
            start += part.0.len();
        }
        before.check_count(91, boundaries.len(), "boundaries")?;
        let height = before.find(30).or(Record(&head.0[end..]).find(30));
        let elevation = Transform::translation(Point::Z * height.map_or(Ok(0.0), Tag::real)?);
        Ok(Self { plane: curves::object_axes(curves::normal(head)?) * elevation, boundaries })
    }

    /// The boundaries in the coordinates of the block, with edges that meet in one path.
    pub fn outlines(self) -> Vec<Path> {
        let mut outlines: Vec<Path> = Vec::new();
        for boundary in self.boundaries {
            let first = outlines.len();
            for path in boundary.edges.into_iter().flat_map(|edge| edge.paths) {
                match outlines[first..].last_mut() {
                    Some(before) if continues(before, &path) => {
                        before.segments.extend(path.segments)
                    }
                    _ => outlines.push(path),
                }
            }
        }
        for path in &mut outlines {
            path.closed |= path.returns_to_start();
            path.transform(&self.plane);
        }
        outlines
    }
}

fn continues(before: &Path, next: &Path) -> bool {
    let ends = before.segments.last().zip(next.segments.first());
    !before.closed && ends.is_some_and(|(before, next)| spell::meet(spell::joint(before, next)))
}

fn edges(boundary: Record, flags: i64) -> Result<Vec<Curves>> {
    if flags & POLYLINE != 0 {
        let vertices = curves::vertices(boundary.parts(10), Some(0.0))?;
        boundary.check_count(93, vertices.len(), "vertices")?;
        // A boundary is closed, whatever group 73 says.
        let path = curves::polyline(&vertices, true);
        return Ok(vec![Curves::new(
            vec![path],
            Spelling::Polyline { lightweight: true, framed: false },
        )]);
    }
    let edges: Vec<Curves> = boundary.parts(72).map(edge).collect::<Result<_>>()?;
    boundary.check_count(93, edges.len(), "edges")?;
    Ok(edges)
}

fn edge(record: Record) -> Result<Curves> {
    let angles =
        || Ok::<_, Error>((record.real(50, "start angle")?, record.real(51, "end angle")?));
    let mut conic = match record.integer_or(72, 0)? {
        1 => return curves::line(record),
        2 => angles().and_then(|(start, end)| curves::circular(record, start, end))?,
        3 => {
            // These are true angles, where an ELLIPSE has parameters.
            let ((start, end), ratio) = (angles()?, record.real(40, "axis ratio")?.abs());
            let parameter = |angle: f64| {
                let (sin, cos) = angle.to_radians().sin_cos();
                sin.atan2(cos * ratio)
            };
            let is_full = curves::sweep(start, end, 360.0) == 360.0;
            let sweep = (parameter(end) - parameter(start)).rem_euclid(TAU);
            curves::elliptical(
                record,
                Point::Z,
                parameter(start),
                if is_full { TAU } else { sweep },
            )?
        }
        4 => return spline::edge(record),
        kind => return Err(record.0[0].fault(format!("there is no edge of type {kind}"))),
    };
    if record.integer_or(73, 1)? == 0 {
        // The angles of a clockwise edge are themselves measured clockwise.
        for segment in conic.paths.iter_mut().flat_map(|path| &mut path.segments) {
            if let Segment::Arc(arc) = segment {
                (arc.start_angle, arc.sweep) = (-arc.start_angle, -arc.sweep);
            }
        }
    }
    Ok(conic)
}
