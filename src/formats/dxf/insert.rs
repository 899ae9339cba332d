//! Where an INSERT puts its block.

use super::curves::{normal, object_axes};
use super::document::{Document, Parsed};
use super::tags::Record;
use crate::error::{Error, Result};
use crate::formats::number::excerpt;
use crate::geometry::{Point, Transform};

pub struct Insert {
    /// An index into the document's blocks.
    pub block: usize,
    /// From the block to the first copy.
    pub map: Transform,
    pub normal: Point,
    pub scale: Point,
    /// For columns and for rows: how many, and the step from one to the next.
    grid: [(usize, Point); 2],
}

impl Insert {
    pub fn read(entity: &Parsed, document: &Document) -> Result<Self> {
        let head = entity.head();
        let name = head.text(2).unwrap_or("");
        let block = document.block_named(name).ok_or_else(|| {
            Error::input(format!(
                "the file has no block '{}'",
                excerpt(&document.charset.decode(name))
            ))
        })?;
        // No scale can be 0. LibreCAD writes that for Z, and CAD programs take it as 1.
        let factor =
            |code| head.real_or(code, 1.0).map(|value| if value == 0.0 { 1.0 } else { value });
        let scale = Point::new(factor(41)?, factor(42)?, factor(43)?).checked()?;
        let normal = normal(head)?;
        let frame = object_axes(normal)
            * Transform::translation(position(head)?)
            * rotation(head.real_or(50, 0.0)?);
        // The grid turns with the block, but is not scaled.
        let line = |count: i16, spacing: i16, axis: Point| {
            let spacing = head.real_or(spacing, 0.0)?;
            let count = if spacing == 0.0 { 1 } else { head.integer_or(count, 1)?.max(1) };
            Ok::<_, Error>((usize::try_from(count).unwrap_or(usize::MAX), axis * spacing))
        };
        let map = frame
            * Transform::scale(scale.x, scale.y, scale.z)
            * Transform::translation(-document.blocks[block].base);
        Ok(Self {
            block,
            map,
            normal,
            scale,
            grid: [line(70, 44, frame.x)?, line(71, 45, frame.y)?],
        })
    }

    /// One copy of a block, moved by `shift`.
    pub fn at(block: usize, shift: Point) -> Self {
        let (map, scale) = (Transform::translation(shift), Point::new(1.0, 1.0, 1.0));
        Self { block, map, normal: Point::Z, scale, grid: [(1, Point::ZERO); 2] }
    }

    pub fn copy_count(&self) -> usize {
        self.grid[0].0.saturating_mul(self.grid[1].0)
    }

    /// The map of each copy, row by row.
    pub fn copies(&self) -> impl Iterator<Item = Transform> {
        let [(columns, across), (_, up)] = self.grid;
        (0..self.copy_count()).map(move |i| {
            let shift = across * (i % columns) as f64 + up * (i / columns) as f64;
            Transform { origin: self.map.origin + shift, ..self.map }
        })
    }
}

/// The insertion point, in object coordinates.
pub fn position(insert: Record) -> Result<Point> {
    insert.point_or(10, Point::Z * insert.height(30)?)
}

/// Exact at multiples of a right angle.
pub fn rotation(degrees: f64) -> Transform {
    let turn = Transform::rotation((degrees % 360.0).to_radians());
    if degrees % 90.0 != 0.0 {
        return turn;
    }
    Transform { x: turn.x.map(f64::round), y: turn.y.map(f64::round), ..turn }
}
