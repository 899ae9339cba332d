//! A fitted glyph as TrueType numbers it, small enough to keep for a whole font.

use std::ops::Range;

use super::super::variation::Grid;
use crate::drawing::Master;
use crate::drawing::glyph::ranges;
use crate::error::{Error, Result};

/// Points are numbered with 16 bits, and four more numbers stand for the glyph's metrics.
const MAX_POINTS: usize = u16::MAX as usize - 4;
/// The deltas of one region must fit 65,535 bytes, and a point can take a little over six.
const MAX_VARYING_POINTS: usize = 10_000;

/// The box of a glyph's points: left, bottom, right and top.
pub type Extents = [i16; 4];

#[derive(Default)]
pub struct Outline {
    /// The points of the default, and then as many deltas for each region of `grid`.
    pub layers: Vec<[i32; 2]>,
    pub on_curve: Vec<bool>,
    /// Where among the points each contour ends.
    pub ends: Vec<usize>,
    pub grid: Grid,
    /// For each point of a glyph that varies, the proven distance of the curves that it shapes.
    pub distances: Vec<f64>,
    /// `None` for an empty glyph.
    pub extents: Option<Extents>,
}

impl Outline {
    /// From whole coordinates at each corner of `grid`. Contours are reversed, since TrueType fills
    /// to the right of the pen and CFF to the left.
    pub fn new(corners: &[Master], grid: Grid, distances: &[f64]) -> Result<Self> {
        let Some(default) = corners.first().filter(|master| !master.nodes.is_empty()) else {
            return Ok(Self::default());
        };
        let (count, ends) = (default.nodes.len(), default.ends.clone());
        let most = if corners.len() > 1 { MAX_VARYING_POINTS } else { MAX_POINTS };
        check_count(count, "points", most)?;
        check_count(ends.len(), "contours", i16::MAX as usize)?;
        let mut layers = Vec::with_capacity(count * corners.len());
        for master in corners {
            push_reversed(&mut layers, &master.nodes, &ends, |node| [node.x as i32, node.y as i32]);
        }
        let mut own = Self { layers, ends, grid, ..Self::default() };
        push_reversed(&mut own.on_curve, &default.nodes, &own.ends, |node| node.is_on_curve());
        if corners.len() > 1 {
            push_reversed(&mut own.distances, distances, &own.ends, |&distance| distance);
            own.grid.take_differences(&mut own.layers, count);
        }
        own.extents = Some(extents(own.points())?);
        Ok(own)
    }

    /// Those of the default.
    pub fn points(&self) -> &[[i32; 2]] {
        &self.layers[..self.on_curve.len()]
    }

    /// The default's points, and then each region's deltas.
    pub fn each_layer(&self) -> impl Iterator<Item = &[[i32; 2]]> {
        self.layers.chunks_exact(self.on_curve.len().max(1))
    }

    pub fn contours(&self) -> impl Iterator<Item = Range<usize>> {
        ranges(&self.ends)
    }
}

/// Each contour keeps its first point.
fn push_reversed<T, U>(out: &mut Vec<U>, items: &[T], ends: &[usize], map: impl Fn(&T) -> U) {
    out.reserve(items.len());
    for range in ranges(ends) {
        out.push(map(&items[range.start]));
        out.extend(items[range][1..].iter().rev().map(&map));
    }
}

fn check_count(count: usize, what: &str, limit: usize) -> Result<()> {
    if count <= limit {
        return Ok(());
    }
    Err(Error::constraint(format!("it needs {count} {what}, and TrueType holds {limit}"))
        .with_remedy("simplify the glyph, or raise the tolerance"))
}

fn extents(points: &[[i32; 2]]) -> Result<Extents> {
    let grow = |[left, bottom, right, top]: [i32; 4], &[x, y]: &[i32; 2]| {
        [left.min(x), bottom.min(y), right.max(x), top.max(y)]
    };
    let [left, bottom, right, top] =
        points.iter().fold([i32::MAX, i32::MAX, i32::MIN, i32::MIN], grow);
    Ok([narrow(left)?, narrow(bottom)?, narrow(right)?, narrow(top)?])
}

/// A coordinate, step or delta as TrueType stores it.
pub fn narrow(value: i32) -> Result<i16> {
    i16::try_from(value).map_err(|_| {
        Error::constraint(format!(
            "it needs the number {value}, and TrueType holds -32768 to 32767"
        ))
        .with_remedy("make the glyph smaller, or lower the units per em")
    })
}
