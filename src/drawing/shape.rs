//! Shapes, and the layers that they are on.

use std::sync::Arc;

use super::{Clip, Color, Style};
use crate::error::{Error, Result};
use crate::geometry::{Path, Transform};

/// Paths that share a name and a style, and are filled together: an entity, element or glyph.
///
/// ```
/// use curveport::{Arc, Color, Point, Shape};
///
/// let circle = |radius| Arc::circular(Point::ZERO, radius, 0.0, std::f64::consts::TAU);
/// let mut washer = Shape::new([circle(8.0), circle(4.0)]);
/// washer.style.fill = Some(Color(200, 200, 200));
/// washer.style.even_odd = true;
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Shape {
    /// Empty where the file gives none.
    pub name: String,
    /// An index into [`Drawing::layers`](crate::Drawing::layers).
    pub layer: Option<usize>,
    /// How it is painted.
    pub style: Style,
    /// Its contours and open curves.
    pub paths: Vec<Path>,
    /// Only what lies inside all of these is seen.
    pub(crate) clips: Vec<Arc<Clip>>,
    /// The kind and the line of the entity that it was read from.
    pub(crate) entity: Option<(&'static str, u32)>,
}

/// A named group of shapes.
///
/// ```
/// let mut engrave = curveport::Layer::new("engrave");
/// engrave.color = Some(curveport::Color(0, 0, 255));
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Layer {
    /// As the file gives it.
    pub name: String,
    /// For shapes with no colour of their own.
    pub color: Option<Color>,
    /// Switched off or frozen.
    pub hidden: bool,
}

impl Layer {
    /// A visible layer with no colour.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }
}

/// Clips before and after a map. Holding the first keeps its address from being used again.
pub(crate) type MappedClips = std::collections::HashMap<*const Clip, [Arc<Clip>; 2]>;

impl Shape {
    /// A shape with no name, layer or style.
    pub fn new(paths: impl IntoIterator<Item = impl Into<Path>>) -> Self {
        Self { paths: paths.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// An unnamed, unstyled shape of one path.
    #[cfg(test)]
    pub(crate) fn of(path: impl Into<Path>) -> Self {
        Self::new([path])
    }

    /// Maps the curves, the stroke width and the dashes.
    pub fn transform(&mut self, map: &Transform) {
        self.transform_among(map, &mut MappedClips::new());
    }

    /// As [`Shape::transform`], for one of many shapes. A clip that they share stays shared.
    pub(crate) fn transform_among(&mut self, map: &Transform, mapped: &mut MappedClips) {
        self.paths.iter_mut().for_each(|path| path.transform(map));
        self.style.stroke_width = self.style.stroke_width.map(|width| width * map.stretch());
        if let Some(dashes) = &mut self.style.dashes {
            Arc::make_mut(dashes).scale(map.stretch());
        }
        for clip in &mut self.clips {
            let address = Arc::as_ptr(clip);
            if !mapped.contains_key(&address) {
                let mut new = Clip::clone(clip);
                new.parts.iter_mut().for_each(|part| part.transform_among(map, mapped));
                mapped.insert(address, [clip.clone(), Arc::new(new)]);
            }
            *clip = mapped[&address][1].clone();
        }
    }

    /// How messages refer to the shape that is at `index` in its drawing.
    pub(crate) fn label(&self, index: usize) -> String {
        match (self.name.as_str(), self.entity) {
            ("", Some((kind, line))) => format!("{kind} at line {line}"),
            ("", None) => format!("curve {}", index + 1),
            (name, _) => format!("curve '{name}'"),
        }
    }

    /// Refuses unsound numbers, and a layer that is not among the drawing's `layers`.
    pub(super) fn check(&self, layers: usize) -> Result<()> {
        if let Some(layer) = self.layer.filter(|&layer| layer >= layers) {
            return Err(Error::usage(format!(
                "it is on layer {layer}, and the drawing has {layers}"
            )));
        }
        let dashes = self.style.dashes.iter().flat_map(|dashes| &dashes.lengths);
        if !dashes
            .chain(&self.style.stroke_width)
            .all(|length| (0.0..f64::INFINITY).contains(length))
        {
            return Err(Error::usage("a stroke's width or dash is negative, or not finite"));
        }
        self.paths.iter().try_for_each(Path::check)
    }
}
