//! The model between reading and writing: shapes on layers, with styles and a unit.

#[cfg(feature = "kurbo")]
mod bez_path;
mod face;
pub mod glyph;
mod kinds;
mod notes;
pub mod selection;
mod shape;
mod style;
mod unit;

pub use face::{Face, FaceKind};
pub use glyph::{Align, Font, Glyph, Master, Node, Role};
pub use kinds::{LossKind, WarningKind};
pub use notes::{Loss, Notes, Warning};
pub use shape::{Layer, Shape};
pub use style::{Clip, Color, Dashes, Style};
pub(crate) use style::{LineCap, LineJoin, StrokeEnds};
pub use unit::Unit;

use crate::error::{Error, Result};
use crate::geometry::{Bounds, Path, Point, Transform};

/// Shapes on layers, in one right-handed, y-up coordinate system, with every block and symbol
/// put in its place.
///
/// [Read](Drawing::read) one or collect it from shapes, change it, [fit](Drawing::fit) or
/// [reduce](Drawing::reduce) it, and [write](Drawing::write) it.
///
/// ```
/// use curveport::{Drawing, Layer, Point, Segment, Shape, Transform};
///
/// let line = |y| Shape::new([Segment::Line(Point::xy(0., y), Point::xy(9., y))]);
/// let mut drawing = Drawing::from_iter([line(0.0), line(1.0)]);
/// drawing.layers = vec![Layer::new("notes"), Layer::new("cut")];
/// drawing.shapes[1].layer = Some(1);
///
/// drawing.retain_layers(|layer| layer.name == "cut");
/// drawing.transform(&Transform::uniform(2.0));
/// assert_eq!((drawing.shapes.len(), drawing.bounds().max), (1, Point::xy(18., 2.)));
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Drawing {
    /// In the order in which they are painted.
    pub shapes: Vec<Shape>,
    /// Those that [`Shape::layer`] refers to.
    pub layers: Vec<Layer>,
    /// The unit of every length; `None` where the file gives none.
    pub unit: Option<Unit>,
    /// The sheet that the shapes are on, where the format has one.
    pub page: Option<Bounds>,
    /// The size of the em, for glyphs.
    pub units_per_em: Option<f64>,
    /// The surfaces under the shapes, where they were asked for. No writer takes them.
    pub(crate) faces: Vec<Face>,
    /// What is known of shapes that were handed on, and are not held.
    pub(crate) passed: Option<Passed>,
    /// The length of one of the file's own numbers, where that is not one `unit`: the root user
    /// unit of an SVG.
    pub(crate) user_unit: Option<f64>,
    /// Where the origin of the file's own numbers lies. It is off zero only on the page of an SVG.
    pub(crate) origin: Point,
    /// What the file holds and this model does not.
    pub(crate) notes: Notes,
    /// The name of the format that [`Drawing::read`] found.
    pub(crate) format: &'static str,
}

/// Shapes that a drawing no longer holds. Only maps that keep the axes may be applied to it.
#[derive(Clone, Copy, Debug)]
pub struct Passed {
    pub bounds: Bounds,
    /// From where they were to where the drawing now has them.
    pub map: Transform,
}

impl FromIterator<Shape> for Drawing {
    fn from_iter<T: IntoIterator<Item = Shape>>(shapes: T) -> Self {
        Self { shapes: shapes.into_iter().collect(), ..Self::default() }
    }
}

impl Drawing {
    /// The paths of all shapes.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.shapes.iter().flat_map(|shape| &shape.paths)
    }

    /// The box of the curves themselves.
    pub fn bounds(&self) -> Bounds {
        // The end points give most of the box, so few curves need their extremes found.
        let segments = self.paths().flat_map(Path::segments);
        let ends = Bounds::of(segments.flat_map(|segment| [segment.start(), segment.end()]));
        let own = self.paths().fold(ends, |known, path| path.grow_bounds(known));
        self.passed.map_or(own, |passed| own.union(passed.bounds))
    }

    /// Keeps the layers that `keep` accepts, and only the shapes that are on them.
    pub fn retain_layers(&mut self, mut keep: impl FnMut(&Layer) -> bool) {
        let (mut numbers, mut next) = (Vec::new(), 0..);
        self.layers.retain(|layer| {
            let kept = keep(layer);
            numbers.push(kept.then(|| next.next()).flatten());
            kept
        });
        self.shapes.retain_mut(|shape| {
            shape.layer = shape.layer.and_then(|old| *numbers.get(old)?);
            shape.layer.is_some()
        });
    }

    /// Maps the curves, the page and the stroke widths. The unit is the caller's to change.
    pub fn transform(&mut self, map: &Transform) {
        let stretch = map.stretch();
        let placed = |own: Bounds| {
            if own.is_empty() { own } else { Bounds::of([map.point(own.min), map.point(own.max)]) }
        };
        let mut clips = shape::MappedClips::new();
        self.shapes.iter_mut().for_each(|shape| shape.transform_among(map, &mut clips));
        self.passed =
            self.passed.map(|own| Passed { bounds: placed(own.bounds), map: *map * own.map });
        // A turned page needs all of its corners.
        let crossed = |own: Bounds| {
            let corners = [(own.min.x, own.max.y), (own.max.x, own.min.y)];
            Bounds::of(corners.map(|(x, y)| map.point(Point::new(x, y, own.min.z))))
        };
        self.page = self.page.map(|page| placed(page).union(crossed(page)));
        let placements = self.faces.iter_mut().flat_map(|face| &mut face.placements);
        placements.for_each(|own| *own = *map * *own);
        self.origin = map.point(self.origin);
        self.user_unit = self.user_unit.map(|length| length * stretch);
    }

    /// The colour in which a shape is seen: its stroke, else its fill, else its layer's.
    pub fn color_of(&self, shape: &Shape) -> Option<Color> {
        shape.style.stroke.or(shape.style.fill).or_else(|| self.layers.get(shape.layer?)?.color)
    }

    /// Gives up the shapes, and keeps their box.
    pub(crate) fn pass_shapes(&mut self) -> Vec<Shape> {
        self.passed = Some(Passed { bounds: self.bounds(), map: Transform::IDENTITY });
        std::mem::take(&mut self.shapes)
    }

    /// Takes the file's own numbers to be in `unit`, if one is given, whatever the file declares.
    pub(crate) fn assume_unit(&mut self, unit: Option<Unit>) {
        let Some(unit) = unit else { return };
        if let Some(length) = self.user_unit.filter(|&length| length != 1.0) {
            self.transform(&Transform::uniform(length.recip()));
        }
        (self.unit, self.user_unit) = (Some(unit), None);
    }

    /// Refuses what no reader gives, but a caller could.
    pub(crate) fn check(&self) -> Result<()> {
        self.page.iter().flat_map(|page| [page.min, page.max]).try_for_each(|corner| {
            Point::xy(corner.x, corner.y).checked().map(drop).map_err(|e| e.about("the page"))
        })?;
        if self.units_per_em.is_some_and(|em| !(em > 0.0 && em.is_finite())) {
            return Err(Error::usage("the em must have a size above zero"));
        }
        let check = |(index, shape): (usize, &Shape)| {
            shape.check(self.layers.len()).map_err(|error| error.about(shape.label(index)))
        };
        self.shapes.iter().enumerate().try_for_each(check)
    }
}
