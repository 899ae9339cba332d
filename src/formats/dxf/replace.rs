//! Prints what takes the place of a refused entity, with everything but its curve carried over.

use super::curves::Curves;
use super::document::{Parsed, R14};
use super::emit::{Common, Out};
use super::hatch::{Hatch, POLYLINE};
use super::insert;
use super::spell::{Piece, spell};
use super::tags::{Record, Tag};
use crate::drawing::{LossKind, Notes, WarningKind};
use crate::error::Result;
use crate::formats::dialect::{Dialect, Polylines};
use crate::geometry::Point;

/// The groups of the class AcDbEntity, without the cached picture.
pub const PROPERTIES: [i16; 15] =
    [67, 410, 8, 6, 347, 62, 370, 48, 60, 420, 430, 440, 380, 390, 284];

/// The first new entity keeps the handle and the links, so whatever refers to it stays valid.
pub fn entity(
    out: &mut Out,
    old: &Parsed,
    curves: &Curves,
    dialect: &Dialect,
    notes: &mut Notes,
) -> Result<()> {
    let head = old.head();
    let (mut links, mut owner, mut properties) = (Vec::new(), Vec::new(), Vec::new());
    let mut in_braces = false;
    for &tag in head.0 {
        if tag.code == 102 || in_braces {
            in_braces = tag.code != 102 || tag.value.trim_ascii().starts_with('{');
            links.push(tag);
        } else if tag.code == 330 {
            links.push(tag);
            owner.push(tag);
        } else if PROPERTIES.contains(&tag.code) {
            properties.push(tag);
        }
    }
    let lightweight = out.version >= R14;
    let pieces: Vec<Piece> =
        curves.paths.iter().flat_map(|path| spell(path, dialect, lightweight)).collect();

    let width = if curves.wide { constant_width(old)? } else { 0.0 };
    let is_level_polyline = |piece: &Piece| matches!(piece, Piece::Polyline { level: true, .. });
    let keeps_width = width != 0.0 && pieces.iter().all(is_level_polyline);
    notes.leave_out(
        LossKind::StrokeWidth,
        "polyline width",
        usize::from(curves.wide && !keeps_width),
    );
    let thickness = head.real_or(39, 0.0)?;
    let keeps_thickness = curves.normal.map(f64::abs) == Point::Z
        && pieces.iter().all(|piece| !matches!(piece, Piece::Spline(_)));
    notes.leave_out(
        LossKind::Depth,
        "thickness",
        usize::from(thickness != 0.0 && !keeps_thickness),
    );
    if pieces.len() > 1 && links.len() > owner.len() {
        notes.warn(
            WarningKind::Outdated,
            "a group or hatch that referred to a split entity now refers to its first part",
        );
    }

    let first = Common {
        handle: head.text(5),
        links: &links,
        properties: &properties,
        thickness: if keeps_thickness { thickness * curves.normal.z } else { 0.0 },
        width,
        pattern_runs_on: old.kind.ends_with("POLYLINE") && head.integer_or(70, 0)? & 128 != 0,
        extended_data: old.extended_data().0,
    };
    let later = Common { handle: first.handle.map(|_| ""), links: &owner, ..first };
    for (i, piece) in pieces.iter().enumerate() {
        out.entity(piece, if i == 0 { &first } else { &later });
    }
    Ok(())
}

/// The width of a polyline, or 0 if it varies.
fn constant_width(polyline: &Parsed) -> Result<f64> {
    let all = Record(&polyline.tags);
    let widths = [all.reals(40)?, all.reals(41)?, all.reals(43)?].concat();
    let head = polyline.head();
    let [start, end] = if polyline.kind == "POLYLINE" { [40, 41] } else { [43, 43] };
    let (start, end) = (head.real_or(start, 0.0)?, head.real_or(end, 0.0)?);
    Ok(if start == end && widths.iter().all(|&width| width == start) { start } else { 0.0 })
}

/// `refused` tells for each edge of each boundary, in order, whether to print it anew.
pub fn hatch(out: &mut Out, old: &Parsed, hatch: &Hatch, mut refused: &[bool], dialect: &Dialect) {
    let as_edges = Dialect { polylines: Polylines::None, ..dialect.clone() };
    let mut copied = 0;
    for boundary in &hatch.boundaries {
        let own = refused.split_off(..boundary.edges.len()).unwrap_or_default();
        if !own.contains(&true) {
            continue;
        }
        let spelled = |(edge, &refused): (&Curves, &bool)| {
            let pieces = edge.paths.iter().flat_map(|path| spell(path, &as_edges, false));
            refused.then(|| pieces.collect::<Vec<_>>())
        };
        let edges: Vec<_> = boundary.edges.iter().zip(own).map(spelled).collect();
        out.copy(&old.tags[copied..boundary.tags.start]);
        out.group(92, boundary.flags & !POLYLINE);
        out.group(93, edges.iter().map(|edge| edge.as_ref().map_or(1, Vec::len)).sum::<usize>());
        let mut stored = Record(&old.tags[boundary.tags.clone()]).parts(72);
        for edge in &edges {
            match (edge, stored.next()) {
                (Some(pieces), _) => pieces.iter().for_each(|piece| out.edge(piece)),
                (None, record) => out.copy(record.map_or(&[], |record| record.0)),
            }
        }
        copied = boundary.tags.end;
    }
    out.copy(&old.tags[copied..]);
}

/// An INSERT with the extrusion direction −Z as one with +Z. The two object coordinate systems
/// differ in the signs of X and Z.
pub fn upright_insert(out: &mut Out, old: &Parsed, scale: Point) -> Result<()> {
    let head = old.head();
    let is_placement =
        |tag: &Tag| matches!(tag.code, 10 | 20 | 30 | 38 | 41 | 43 | 44 | 50 | 210 | 220 | 230);
    head.0.iter().filter(|tag| !is_placement(tag)).for_each(|tag| out.copy(&[*tag]));
    let place = insert::position(head)?;
    out.point(10, Point::new(-place.x, place.y, -place.z));
    out.real(41, -scale.x);
    out.real(43, -scale.z);
    out.real(50, -head.real_or(50, 0.0)?);
    out.real(44, -head.real_or(44, 0.0)?);
    out.copy(&old.tags[head.0.len()..]);
    Ok(())
}
