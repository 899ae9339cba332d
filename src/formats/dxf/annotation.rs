//! Dimensions and leaders as they are drawn.

use super::curves::{self, normal, object_axes};
use super::document::{Document, Parsed};
use super::insert::Insert;
use super::interpolate;
use super::tags::{Record, Tag};
use crate::error::Result;
use crate::geometry::{Path, Point, Segment};

/// The entities whose picture is a block that they name.
pub const DIMENSIONS: [&str; 3] = ["DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION"];

pub const LEADERS: [&str; 3] = ["LEADER", "MULTILEADER", "MLEADER"];

/// The value of DIMASZ in a dimension style that gives none.
const ARROW_SIZE: f64 = 0.18;

/// `None` if the file leaves the picture to its reader, or has it in a plane of its own.
pub fn dimension(entity: &Parsed, document: &Document) -> Result<Option<Insert>> {
    let head = entity.head();
    let block = head.text(2).and_then(|name| document.block_named(name));
    let block = block.filter(|&block| !document.blocks[block].entities.is_empty());
    let (shift, is_level) = (head.point_or(12, Point::ZERO)?, normal(head)? == Point::Z);
    Ok(block.filter(|_| is_level).map(|block| Insert::at(block, shift)))
}

/// The outline of a SOLID, such as an arrowhead. Its corners are stored in a zigzag.
pub fn solid(record: Record) -> Result<Path> {
    let corner = |code| record.point(code, "corner");
    let third = corner(12)?;
    let fourth = if record.find(13).is_some() { corner(13)? } else { third };
    let mut outline = polygon(&[corner(10)?, corner(11)?, fourth, third]);
    outline.transform(&object_axes(normal(record)?));
    Ok(outline)
}

fn polygon(corners: &[Point]) -> Path {
    let vertices: Vec<_> = corners.iter().map(|&corner| (corner, 0.0)).collect();
    curves::polyline(&vertices, true)
}

/// Lines that point at something.
#[derive(Default)]
pub struct Leader {
    pub lines: Vec<Path>,
    pub arrowheads: Vec<Path>,
}

impl Leader {
    pub fn read(entity: &Parsed, document: &Document) -> Result<Self> {
        let head = entity.head();
        let has_arrow = head.integer_or(71, 1)? == 1;
        let size = if has_arrow { arrow_size(entity, document)? } else { 0.0 };
        let mut leader = Self::default();
        let is_spline = head.integer_or(72, 0)? == 1;
        leader.add(head.points(10, "vertex")?, is_spline, size, normal(head)?)?;
        Ok(leader)
    }

    /// A MULTILEADER, and the MTEXT that it holds. `None` if it holds a block instead.
    pub fn read_multiple<'a>(entity: &Parsed<'a>) -> Result<Option<(Self, Parsed<'a>)>> {
        let head = entity.head();
        let Some((context, after)) = between(head, 300, 301).next() else { return Ok(None) };
        let own = Record(context.0.split(|tag| tag.is(302, "LEADER{")).next().unwrap_or(&[]));
        if own.integer_or(296, 0)? != 0 {
            return Ok(None);
        }
        let (form, has_landing) = (after.integer_or(170, 1)?, after.integer_or(291, 1)? != 0);
        let (size, up) = (own.real_or(140, 0.0)?, own.point_or(11, Point::Z)?);
        let mut leader = Self::default();
        for (branch, _) in between(context, 302, 303).filter(|_| form != 0) {
            let mut parts = branch.0.split(|tag| tag.code == 304).map(Record);
            let (own, rest) = (parts.next().unwrap_or(branch), branch.parts(305).last());
            let end = own.point(10, "end of the leader")?;
            for line in parts {
                let mut points = line.points(10, "vertex")?;
                points.push(end);
                leader.add(points, form == 2, size, up)?;
            }
            // Later releases mark a leader that meets its text from above or below.
            if has_landing && rest.map_or(Ok(0), |rest| rest.integer_or(271, 0))? == 0 {
                let landing = own.point_or(11, Point::ZERO)? * own.real_or(40, 0.0)?;
                leader.add(vec![end, end + landing], false, 0.0, up)?;
            }
        }
        // The groups of the text, under the codes that they have in an MTEXT.
        let points = [(12, 10), (13, 11), (11, 210)].into_iter();
        let points = points.flat_map(|(from, to)| [0, 10, 20].map(|axis| (from + axis, to + axis)));
        let codes = [(304, 1), (41, 40), (43, 41), (45, 44), (171, 71)].into_iter().chain(points);
        let groups = codes.filter_map(|(from, code)| Some(Tag { code, ..*own.find(from)? }));
        let tags = head.0.iter().take(1).copied().chain(groups).collect();
        Ok(Some((leader, Parsed { kind: "MTEXT".to_owned(), tags })))
    }

    /// The arrowhead is the usual closed one, a third as wide as it is long.
    fn add(&mut self, mut points: Vec<Point>, is_spline: bool, size: f64, up: Point) -> Result<()> {
        points.dedup();
        let [tip, next, ..] = points[..] else { return Ok(()) };
        let back = (next - tip).unit().unwrap_or(Point::X) * size;
        let side = up.unit().unwrap_or(Point::Z).cross(back) / 6.0;
        // AutoCAD leaves the arrowhead off a first leg that is too short for two.
        if size > 0.0 && tip.distance(next) >= 2.0 * size {
            self.arrowheads.push(polygon(&[tip, tip + back + side, tip + back - side]));
        }
        let tangents = [next - tip, points[points.len() - 1] - points[points.len() - 2]];
        let straight = Path::new(points.windows(2).map(|pair| Segment::Line(pair[0], pair[1])));
        let spline = if is_spline { interpolate::through(points, tangents, false)? } else { None };
        self.lines.push(spline.map_or(straight, Path::from));
        self.lines.iter().rev().take(1).chain(self.arrowheads.last()).try_for_each(Path::check)
    }
}

/// The groups inside each pair of braces that have these two codes, and all that follow it.
fn between<'t, 'a>(
    record: Record<'t, 'a>,
    open: i16,
    close: i16,
) -> impl Iterator<Item = (Record<'t, 'a>, Record<'t, 'a>)> {
    record.parts(open).filter_map(move |part| {
        let end = part.0.iter().position(|tag| tag.code == close)?;
        Some((Record(&part.0[1..end]), Record(&part.0[end..])))
    })
}

/// DIMASZ times DIMSCALE. Extended data overrides the style, with pairs of a code and a value.
fn arrow_size(leader: &Parsed, document: &Document) -> Result<f64> {
    let name = leader.head().text(3).unwrap_or("Standard");
    let style = document.dimension_style(name).map(|style| style.parse());
    let variable = |code: i16, default: f64| {
        let mut pairs = leader.extended_data_of("ACAD").0.windows(2);
        let names_it =
            |tag: &Tag| tag.code == 1070 && tag.integer().is_ok_and(|n| n == i64::from(code));
        match pairs.find(|pair| names_it(&pair[0]) && pair[1].code == 1040) {
            Some(pair) => pair[1].real(),
            None => style.as_ref().map_or(Ok(default), |style| style.head().real_or(code, default)),
        }
    };
    let scale = variable(40, 1.0)?;
    Ok(variable(41, ARROW_SIZE)? * if scale > 0.0 { scale } else { 1.0 })
}
