//! Quadratic splines with implied on-curve points, chosen and proven on the integer grid.
//!
//! Every on-curve point stays, so each cubic segment is a problem of its own. Fonts repeat most
//! of theirs: the distinct shapes are collected, fitted across threads, and put back in place.

mod assemble;
mod cache;
mod frame;
mod grid;
mod masters;
mod relax;
mod rules;
mod segment;
#[cfg(test)]
mod tests;

use self::assemble::assemble;
use self::cache::Cache;
use self::frame::{Frame, LARGEST_COORDINATE, Piece, SNAP_ERROR};
use self::masters::{Step, walk};
use super::{BoxRule, Continuity, Spec};
use crate::drawing::Glyph;
use crate::drawing::glyph::Node;
use crate::error::{Error, Result};
use crate::geometry::Xy;
use crate::parallel;

/// Fits the glyphs of one font, in as many batches as its reader likes.
pub struct GlyphFitter {
    spec: Spec,
    cache: Cache,
    /// The fitted segments of a batch, each as the number of its shape and the frame it lies in.
    uses: Vec<(u32, Frame)>,
}

/// Refuses masters that cannot be fitted together, and says where they differ.
pub fn check_masters(glyph: &Glyph) -> Result<()> {
    walk(glyph, |_| Ok(()))
}

impl GlyphFitter {
    pub fn new(spec: Spec) -> Self {
        Self { spec, cache: Cache::default(), uses: Vec::new() }
    }

    /// Fits all masters of each glyph together, across threads, and gives its proven distance.
    ///
    /// The results keep their on-curve points, rounded and in order, and have no cubics. The
    /// distance also holds for every convex combination of the masters.
    pub fn fit(&mut self, glyphs: &[Glyph]) -> Result<Vec<(Glyph, f64)>> {
        if !matches!(self.spec.continuity, Continuity::Keep | Continuity::C0 | Continuity::G1) {
            return Err(Error::constraint(
                "on a font's grid, quadratics can keep tangents and no more",
            )
            .with_remedy("use the continuity keep, g1 or c0"));
        }
        self.cache.make_room();
        self.uses.clear();
        let (mut work, mut shape) = (Vec::with_capacity(glyphs.len()), Vec::new());
        for glyph in glyphs {
            work.push((glyph, self.uses.len()));
            self.collect(glyph, &mut shape)?;
        }
        self.cache.solve(&Spec { tolerance: self.spec.tolerance - 2.0 * SNAP_ERROR, ..self.spec });
        let assembled = parallel::map(&work, |&(glyph, first)| {
            let solved = self.uses[first..]
                .iter()
                .map(|&(shape, frame)| (self.cache.solution(shape), frame));
            assemble(glyph, solved, &self.spec)
        });
        assembled.into_iter().collect()
    }

    /// Notes the shapes of a glyph's segments. `shape` is a buffer.
    fn collect(&mut self, glyph: &Glyph, shape: &mut Vec<Piece>) -> Result<()> {
        let (fence, lines_only) = (fence(self.spec.box_rule), self.spec.accepts.degree < Some(2));
        walk(glyph, |step| match step {
            Step::Contour(contours) => contours.iter().try_for_each(|contour| check_range(contour)),
            Step::Kept([first, ..]) if lines_only && !first.off_curve().is_empty() => {
                Err(Error::constraint("quadratics that a font already has are not lowered further")
                    .with_remedy("use degree 2"))
            }
            Step::Kept(_) => Ok(()),
            Step::Fitted(sources) => {
                let mut frame = None;
                shape.clear();
                for source in sources {
                    let cubic = source.cubic();
                    let frame = frame.get_or_insert_with(|| Frame::of(&cubic));
                    shape.push(frame.piece(&cubic, source.smooth(), fence));
                }
                self.uses.extend(frame.map(|frame| (self.cache.number(shape), frame)));
                Ok(())
            }
        })
    }
}

/// The corners of the grid points in a box that was given.
fn fence(rule: Option<BoxRule>) -> Option<[Xy; 2]> {
    let Some(BoxRule::Given(bounds)) = rule else { return None };
    let near = |value: f64| value.clamp(-2.0 * LARGEST_COORDINATE, 2.0 * LARGEST_COORDINATE);
    Some([bounds.min.map(|v| near(v).ceil()).into(), bounds.max.map(|v| near(v).floor()).into()])
}

fn check_range(contour: &[Node]) -> Result<()> {
    let sound =
        |node: &Node| (node.x.abs() <= LARGEST_COORDINATE) & (node.y.abs() <= LARGEST_COORDINATE);
    contour.iter().find(|node| !sound(node)).map_or(Ok(()), |Node { x, y, .. }| {
        Err(Error::constraint(format!(
            "the point ({x}, {y}) is far outside what TrueType can hold"
        ))
        .with_remedy("move or scale the glyph"))
    })
}
