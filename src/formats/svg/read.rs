//! What a drawing shows, as shapes in pixels with y up.

use std::collections::BTreeMap;

use super::clips::Clips;
use super::css::Element;
use super::document::{Id, ROOT};
use super::names::{Key, Tag};
use super::shapes::Geometry;
use super::state::{Presence, State};
use super::values::DPI;
use super::walk::{Visitor, Walker};
use super::{paint, resolution};
use crate::drawing::{Drawing, Layer, LossKind, Passed, Shape, Unit};
use crate::error::Result;
use crate::formats::{ReadOptions, Take};
use crate::geometry::{Bounds, Path, Point, Transform};

/// Segments after which the subpaths of one element are handed on, and the rest make another shape.
const PART: usize = 1 << 15;

/// With `take`, the shapes are handed to that.
pub fn read(mut walker: Walker, options: &ReadOptions, take: Option<Take>) -> Result<Drawing> {
    let (mut page, mut state) = walker.root()?;
    resolution::advise(walker.document, &page, options.dpi, &mut walker.notes);
    // A pixel of the model is one of CSS.
    if let Some(factor) = options.dpi.map(|dpi| DPI / dpi) {
        let scale = Transform::scale(factor, factor, 1.0);
        [page.width, page.height] =
            [page.width, page.height].map(|side| side.map(|side| side * factor));
        (page.view, state.transform) = (scale * page.view, scale * state.transform);
    }
    let origin = Point::xy(0.0, page.height.unwrap_or(0.0));
    state.transform = Transform { origin, ..Transform::scale(1.0, -1.0, 1.0) } * state.transform;
    let mut reader = Reader {
        options,
        take,
        drawing: Drawing::default(),
        layers: BTreeMap::new(),
        clips: Clips::default(),
        last: ROOT,
    };
    walker.run(&state, &mut reader)?;
    let mut drawing = reader.drawing;
    drawing.origin = state.transform.origin;
    let mut size = Point::xy(page.width.unwrap_or(0.0), origin.y);
    if page.width.is_none() || page.height.is_none() {
        // The page reaches from the top left corner to the far side of the drawing.
        let bounds = drawing.bounds();
        size.x = page.width.unwrap_or(bounds.max.x.max(0.0));
        size.y = page.height.unwrap_or((-bounds.min.y).max(0.0));
        drawing.transform(&Transform::translation(Point::xy(0.0, size.y - origin.y)));
    }
    drawing.page = (size.x > 0.0 && size.y > 0.0).then(|| Bounds::of([Point::ZERO, size]));
    drawing.unit = Some(Unit::Pixel);
    drawing.user_unit = Some(page.user_unit());
    drawing.notes = std::mem::take(&mut walker.notes);
    drawing.notes.leave_out(LossKind::Other, "unresolved reference", walker.dead_ends.len());
    for id in walker.document.ids() {
        match walker.document.node(id).tag {
            Tag::Animate | Tag::AnimateMotion | Tag::AnimateTransform if walker.selects(id) => {
                drawing.notes.leave_out(LossKind::Effect, "animation", 1);
            }
            Tag::Script if walker.selects(id) => {
                drawing.notes.leave_out(LossKind::Effect, "script", 1)
            }
            _ => {}
        }
    }
    drawing.notes.leave_out(LossKind::Effect, "animation", walker.sheet.keyframes.len());
    Ok(drawing)
}

struct Reader<'o, 't> {
    take: Option<Take<'t>>,
    options: &'o ReadOptions,
    drawing: Drawing,
    layers: BTreeMap<Id, usize>,
    clips: Clips,
    /// The element that was met last.
    last: Id,
}

impl<'d> Visitor<'d> for Reader<'_, '_> {
    fn visit(
        &mut self,
        walker: &mut Walker<'d>,
        element: &Element<'d>,
        state: &State<'d>,
    ) -> Result<()> {
        let (id, tag) = (element.id, element.tag);
        let before = std::mem::replace(&mut self.last, id);
        let instance = walker.is_instance(before, id).then_some(before);
        if state.presence == Presence::Aside
            || !tag.is_drawn() && (tag != Tag::Symbol || instance.is_none())
        {
            return Ok(());
        }
        self.clips.enter(walker, element, state)?;
        walker.is_muted = !state.selected;
        if state.layer == Some(id) {
            self.layers.entry(id).or_insert_with(|| {
                let name = element.get(Key::Label).or(element.get(Key::Id)).unwrap_or("Layer");
                let hidden = !state.is_seen();
                self.drawing.layers.push(Layer { name: name.to_owned(), color: None, hidden });
                self.drawing.layers.len() - 1
            });
        }
        if !state.selected {
            return Ok(());
        }
        let geometry = Geometry::of(walker, element, state);
        let foreign = match tag {
            Tag::Text if walker.document.node(id).has_text => Some((LossKind::Text, "text")),
            Tag::FlowedText => Some((LossKind::Text, "flowed text")),
            Tag::Image => Some((LossKind::Image, "image")),
            Tag::ForeignObject => Some((LossKind::Other, "foreign object")),
            _ => None,
        };
        if let Some(doubt) = state.doubt.filter(|_| tag.is_shape()) {
            walker.notes.leave_out(
                LossKind::Other,
                "style that may move, scale or hide a shape",
                1,
            );
            walker
                .warn_of_doubt(doubt, "is not understood, so a browser may draw a shape otherwise");
        }
        if !state.is_seen() {
            let count = usize::from(geometry.is_some() || foreign.is_some());
            walker.notes.leave_out(LossKind::Hidden, "hidden element", count);
            return Ok(());
        }
        if let Some((kind, what)) = foreign {
            walker.notes.leave_out(kind, what, 1);
            return Ok(());
        }
        paint::count_effects(walker, element, &state.scales);
        let Some(geometry) = geometry else { return Ok(()) };
        // A map that flattens the plane turns drawing off.
        if state.transform.determinant() == 0.0 {
            walker.notes.leave_out(LossKind::Hidden, "hidden element", 1);
            return Ok(());
        }
        if self.options.drop_hidden && paint::is_unpainted(walker, element, state) {
            walker.notes.leave_out(LossKind::Hidden, "unpainted shape", 1);
            return Ok(());
        }
        // A copy of a single shape goes by the copy's own name.
        let document = walker.document;
        let owners = instance.into_iter().chain([id]);
        let mut names = owners.flat_map(|id| [Key::Name, Key::Id].map(|key| (id, key)));
        let name = names.find_map(|(id, key)| document.attribute(id, key)).unwrap_or_default();
        self.shape(walker, element, state, &geometry, name)
    }

    fn window(&mut self, walker: &Walker, size: Point, placement: &Transform) {
        self.clips.add_window(walker.depth(), size, placement);
    }
}

impl Reader<'_, '_> {
    fn shape(
        &mut self,
        walker: &mut Walker,
        element: &Element,
        state: &State,
        geometry: &Geometry,
        name: &str,
    ) -> Result<()> {
        let (options, most) = (self.options, if self.take.is_some() { PART } else { usize::MAX });
        if self.take.is_some() && options.skip_invalid {
            // An element is skipped whole, and a part that was handed on cannot be taken back.
            let checked = geometry.each_piece(false, |mut piece| {
                piece.path.transform(&state.transform);
                piece.path.check()
            });
            if walker.tolerate(element.id, checked, options)?.is_none() {
                return Ok(());
            }
        }
        let mut own_style = None;
        let mut add = |walker: &mut Walker, mut paths: Vec<Path>| {
            let checked = paths.iter().try_for_each(Path::check);
            if walker.tolerate(element.id, checked, options)?.is_none() || paths.is_empty() {
                return Ok(());
            }
            let style =
                own_style.get_or_insert_with(|| paint::style(walker, element, state)).clone();
            if options.close_filled && style.fill.is_some() && !state.is_clear[1] {
                for path in paths.iter_mut().filter(|path| has_area(path)) {
                    *path = std::mem::take(path).closed();
                }
            } else if style.stroke.is_none() && style.fill.is_some() {
                // With no stroke to show a difference, programs often leave out the `Z`.
                paths.iter_mut().for_each(|path| path.closed |= path.returns_to_start());
            }
            paths.shrink_to_fit();
            let layer = state.layer.and_then(|layer| self.layers.get(&layer).copied());
            let clips = self.clips.around(&paths);

            self.add(Shape {
                name: name.to_owned(),
                layer,
                style,
                paths,
                clips,
                ..Shape::default()
            })
        };
        let (mut paths, mut held) = (Vec::new(), 0);
        let tail = geometry.each_piece(false, |piece| {
            let mut path = piece.path;
            let count = path.segments.len();
            if count > 0 {
                // Most have fewer segments than were reserved, and there may be millions.
                path.segments.shrink_to_fit();
                path.transform(&state.transform);
                paths.push(path);
            }
            held += count;
            if held >= most {
                held = 0;
                add(walker, std::mem::take(&mut paths))?;
            }
            walker.spend(count)
        })?;
        if let Some(tail) = tail {
            walker.warn_of_tail(element.id, tail);
        }
        add(walker, paths)
    }

    fn add(&mut self, shape: Shape) -> Result<()> {
        let Some(take) = &mut self.take else {
            self.drawing.shapes.push(shape);
            return Ok(());
        };
        let known = self.drawing.passed.map_or(Bounds::EMPTY, |passed| passed.bounds);
        let bounds = shape.paths.iter().fold(known, |known, path| path.grow_bounds(known));
        self.drawing.passed = Some(Passed { bounds, map: Transform::IDENTITY });
        take(shape)
    }
}

/// Whether a fill could show: the path is not a line, which closing would only double.
fn has_area(path: &Path) -> bool {
    let start = path.segments()[0].start();
    let mut legs = Vec::new();
    path.beziers()
        .iter()
        .for_each(|curve| legs.extend(curve.points().iter().map(|&point| point - start)));
    let longest =
        legs.iter().copied().max_by(|a, b| a.dot(*a).total_cmp(&b.dot(*b))).unwrap_or_default();
    // Files round their numbers, often to a thousandth of a short line's length.
    legs.iter().any(|leg| leg.cross(longest).length() > 1e-3 * longest.dot(longest))
}
