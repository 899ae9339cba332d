//! The model between reading and writing: shapes on layers, with styles and a unit.

pub mod glyph;
mod kinds;
mod notes;
mod style;
mod unit;

pub use glyph::{Glyph, Master};
pub use kinds::{LossKind, WarningKind};
pub use notes::{Loss, Notes, Warning};
#[allow(unused_imports)]
pub use style::{Clip, Color, Dashes, Style};
pub use unit::Unit;

use crate::geometry::{Bounds, Path, Point, Transform};

/// Everything that a reader found, placed in one right-handed, y-up coordinate system.
#[derive(Clone, Debug, Default)]
pub struct Drawing {
    pub shapes: Vec<Shape>,
    /// What is known of shapes that were handed on, and are not held.
    pub passed: Option<Passed>,
    pub layers: Vec<Layer>,
    /// `None` where the file gives none.
    pub unit: Option<Unit>,
    /// The length of one of the file's own numbers, where that is not one `unit`: the root user
    /// unit of an SVG.
    pub user_unit: Option<f64>,
    /// The sheet that the shapes are on, where the format has one.
    pub page: Option<Bounds>,
    /// Where the origin of the file's own numbers lies. It is off zero only on the page of an SVG.
    pub origin: Point,
    /// The size of the em, for glyphs.
    pub units_per_em: Option<f64>,
    /// What the file holds and this model does not.
    pub notes: Notes,
}

/// Shapes that a drawing no longer holds. Only maps that keep the axes may be applied to it.
#[derive(Clone, Copy, Debug)]
pub struct Passed {
    pub bounds: Bounds,
    /// From where they were to where the drawing now has them.
    pub map: Transform,
}

/// Paths that share a name and a style, and are filled together: an entity, element or glyph.
#[derive(Clone, Debug, Default)]
pub struct Shape {
    /// Empty where the file gives none.
    pub name: String,
    /// An index into [`Drawing::layers`].
    pub layer: Option<usize>,
    pub style: Style,
    pub paths: Vec<Path>,
    /// Only what lies inside all of these is seen.
    pub(crate) clips: Vec<std::sync::Arc<Clip>>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Layer {
    pub name: String,
    /// For shapes with no colour of their own.
    pub color: Option<Color>,
    /// Switched off or frozen.
    pub hidden: bool,
}

impl Drawing {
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

    /// Gives up the shapes, and keeps their box.
    pub fn pass_shapes(&mut self) -> Vec<Shape> {
        self.passed = Some(Passed { bounds: self.bounds(), map: Transform::IDENTITY });
        std::mem::take(&mut self.shapes)
    }

    /// Takes the file's own numbers to be in `unit`, if one is given, whatever the file declares.
    pub fn assume_unit(&mut self, unit: Option<Unit>) {
        let Some(unit) = unit else { return };
        if let Some(length) = self.user_unit.filter(|&length| length != 1.0) {
            self.transform(&Transform::uniform(length.recip()));
        }
        (self.unit, self.user_unit) = (Some(unit), None);
    }

    /// Maps the curves, the page and the stroke widths. The unit is the caller's to change.
    pub fn transform(&mut self, map: &Transform) {
        let stretch = map.stretch();
        let placed = |own: Bounds| {
            if own.is_empty() { own } else { Bounds::of([map.point(own.min), map.point(own.max)]) }
        };
        self.shapes.iter_mut().for_each(|shape| shape.transform(map));
        self.passed =
            self.passed.map(|own| Passed { bounds: placed(own.bounds), map: *map * own.map });
        self.page = self.page.map(placed);
        self.origin = map.point(self.origin);
        self.user_unit = self.user_unit.map(|length| length * stretch);
    }

    /// The colour in which a shape is seen: its stroke, else its fill, else its layer's.
    pub fn color_of(&self, shape: &Shape) -> Option<Color> {
        shape.style.stroke.or(shape.style.fill).or_else(|| self.layers[shape.layer?].color)
    }
}

impl Shape {
    /// An unnamed, unstyled shape of one path.
    #[cfg(test)]
    pub fn of(path: impl Into<Path>) -> Self {
        Self { paths: vec![path.into()], ..Self::default() }
    }

    /// Maps the curves and the stroke width.
    pub fn transform(&mut self, map: &Transform) {
        self.paths.iter_mut().for_each(|path| path.transform(map));
        self.style.stroke_width = self.style.stroke_width.map(|width| width * map.stretch());
        if let Some(dashes) = &mut self.style.dashes {
            std::sync::Arc::make_mut(dashes).scale(map.stretch());
        }
        for clip in self.clips.iter_mut().map(std::sync::Arc::make_mut) {
            clip.parts.iter_mut().for_each(|part| part.transform(map));
        }
    }

    /// How messages refer to the shape that is at `index` in its drawing.
    pub fn label(&self, index: usize) -> String {
        if self.name.is_empty() {
            format!("curve {}", index + 1)
        } else {
            format!("curve '{}'", self.name)
        }
    }
}
