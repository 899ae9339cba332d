//! The ends of the contours that stay open, and what would close them.

use super::curve;
use super::index::{PointTree, by_place};
use crate::drawing::Drawing;
use crate::geometry::Point;

/// A gap is taken to be meant if it is above these shares of the shorter and the longer of its
/// two contours, as between the lines of a dimension or the strokes of a letter.
const MEANT: [f64; 2] = [0.25, 0.01];

/// An end of a contour that is not closed. Lengths are in the output's numbers, y-up.
///
/// ```
/// use curveport::{ConvertOptions, Input, convert};
///
/// let almost = b"CURVES-1; UNIT('mm');
///     #1 = BEZIER('', ((0,0), (40,0), (40,20), (0,0.05))); END;";
/// let mut options = ConvertOptions::default();
/// options.join = "0.01mm".parse()?;
///
/// let output = convert(&Input::from_bytes(almost)?, "curves", &options)?;
/// let end = &output.report.contours.as_ref().unwrap().open_ends[0];
/// assert_eq!((end.at.y, end.gap(), end.join), (0.0, Some(0.05), Some(0.05)));
/// # Ok::<(), curveport::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct OpenEnd {
    /// Where it is.
    pub at: Point,
    /// The nearest other open end that it could be joined to, if there is one.
    pub nearest: Option<Point>,
    /// The gap to join by that would close it: the distance, rounded up to two digits. `None`
    /// where that is so wide, beside the contours, that the opening is likely meant.
    pub join: Option<f64>,
    /// The name of its layer; empty where it has none.
    pub layer: String,
}

impl OpenEnd {
    /// The distance to the nearest end.
    pub fn gap(&self) -> Option<f64> {
        self.nearest.map(|nearest| nearest.distance(self.at))
    }
}

/// Every open end, the smallest gap first. Ends within `joined` of each other were left apart on
/// purpose, and ends of different colours count as neighbours only `across_colours`.
/// No gap below `least` is advised.
pub fn open_ends(
    drawing: &Drawing,
    joined: Option<f64>,
    least: f64,
    across_colours: bool,
) -> Vec<OpenEnd> {
    let mut paths = Vec::new();
    for shape in &drawing.shapes {
        let group = (shape.layer, drawing.color_of(shape).filter(|_| !across_colours));
        for path in shape.paths.iter().filter(|path| !path.returns_to_start()) {
            let ends = path.segments().first().zip(path.segments().last());
            paths
                .extend(ends.map(|(a, b)| (group, [a.start(), b.end()], curve::path_length(path))));
        }
    }
    paths.sort_by_key(|path| path.0);
    let mut ends = Vec::with_capacity(2 * paths.len());
    for group in paths.chunk_by(|a, b| a.0 == b.0) {
        let tree = PointTree::new(group.iter().flat_map(|path| path.1));
        let layer = group[0].0.0.map_or("", |layer| &drawing.layers[layer].name);
        // Ends that lie together have one answer, and would each look at all the others.
        let mut order: Vec<usize> = (0..2 * group.len()).collect();
        order.sort_unstable_by(|&a, &b| by_place(tree.point(a), tree.point(b)));
        for together in order.chunk_by(|&a, &b| tree.point(a) == tree.point(b)) {
            let (id, at) = (together[0], tree.point(together[0]));
            let length = |id: usize| group[id / 2].2;
            let could_meet = |other: usize| {
                let gap = tree.point(other).distance(at);
                // A contour's own other end counts if it curls back.
                other != id
                    && joined.is_none_or(|joined| gap > joined)
                    && (other / 2 != id / 2 || 2.0 * gap < length(id))
            };
            let found = tree.nearest(at, f64::INFINITY, could_meet);
            let join = found.filter(|&(other, gap)| {
                let (a, b) = (length(id), length(other));
                gap <= (MEANT[0] * a.min(b)).max(MEANT[1] * a.max(b))
            });
            let end = OpenEnd {
                at,
                nearest: found.map(|(other, _)| tree.point(other)),
                join: join.map(|(_, gap)| rounded_up(gap.max(least), at.magnitude())),
                layer: layer.to_owned(),
            };
            ends.extend(std::iter::repeat_n(end, together.len()));
        }
    }
    let key = |end: &OpenEnd| (end.join.is_none(), end.gap().unwrap_or(f64::INFINITY).to_bits());
    ends.sort_by_cached_key(key);
    ends
}

/// To two digits. The error of subtracting coordinates of this `magnitude` does not round it up.
fn rounded_up(gap: f64, magnitude: f64) -> f64 {
    let gap = (gap - 8.0 * f64::EPSILON * magnitude.max(gap)).max(gap / 2.0);
    let exponent = gap.log10().floor() as i32 - 1;
    format!("{}e{exponent}", (gap / 10_f64.powi(exponent)).ceil()).parse().unwrap_or(gap)
}
