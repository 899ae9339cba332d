//! What a drawing shows, as shapes in pixels with y up.

use std::collections::BTreeMap;

use svgtypes::{Paint, PaintFallback};

use super::css::Element;
use super::document::{Id, ROOT};
use super::names::{Key, Tag};
use super::shapes::Geometry;
use super::state::{Presence, State};
use super::values::Scales;
use super::walk::{Visitor, Walker};
use crate::drawing::{Color, Drawing, Layer, LossKind, Passed, Shape, Style, Unit};
use crate::error::Result;
use crate::formats::{ReadOptions, Take};
use crate::geometry::{Bounds, Path, Point, Transform};
use crate::limits;

/// Segments after which the subpaths of one element are handed on, and the rest make another shape.
const PART: usize = 1 << 15;

/// With `take`, the shapes are handed to that.
pub fn read(mut walker: Walker, options: &ReadOptions, take: Option<Take>) -> Result<Drawing> {
    let (page, mut state) = walker.root()?;
    let origin = Point::xy(0.0, page.height.unwrap_or(0.0));
    state.transform = Transform { origin, ..Transform::scale(1.0, -1.0, 1.0) } * state.transform;
    let mut reader =
        Reader { options, take, drawing: Drawing::default(), layers: BTreeMap::new(), last: ROOT };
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
        if !state.is_seen() {
            let count = usize::from(geometry.is_some() || foreign.is_some());
            walker.notes.leave_out(LossKind::Hidden, "hidden element", count);
            return Ok(());
        }
        if let Some((kind, what)) = foreign {
            walker.notes.leave_out(kind, what, 1);
            return Ok(());
        }
        count_effects(walker, element, &state.scales);
        let Some(geometry) = geometry else { return Ok(()) };
        // A map that flattens the plane turns drawing off.
        if state.transform.determinant() == 0.0 {
            walker.notes.leave_out(LossKind::Hidden, "hidden element", 1);
            return Ok(());
        }
        // A copy of a single shape goes by the copy's own name.
        let document = walker.document;
        let owners = instance.into_iter().chain([id]);
        let mut names = owners.flat_map(|id| [Key::Name, Key::Id].map(|key| (id, key)));
        let name = names.find_map(|(id, key)| document.attribute(id, key)).unwrap_or_default();
        self.shape(walker, element, state, &geometry, name)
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
        // The margin is for shapes that touch the edge.
        let window = state.window.map(|window| window.grown(1e-9 * window.diagonal()));
        let (mut own_style, mut is_cut) = (None, false);
        let mut add = |walker: &mut Walker, mut paths: Vec<Path>| {
            let checked = paths.iter().try_for_each(Path::check);
            if walker.tolerate(element.id, checked, options)?.is_none() || paths.is_empty() {
                return Ok(());
            }
            is_cut |=
                window.is_some_and(|own| paths.iter().any(|path| path.grow_bounds(own) != own));
            let style = own_style.get_or_insert_with(|| style(walker, element, state)).clone();
            if style.stroke.is_none() && style.fill.is_some() {
                // With no stroke to show a difference, programs often leave out the `Z`.
                paths.iter_mut().for_each(|path| path.closed |= path.returns_to_start());
            }
            paths.shrink_to_fit();
            let layer = state.layer.and_then(|layer| self.layers.get(&layer).copied());
            self.add(Shape { name: name.to_owned(), layer, style, paths, ..Shape::default() })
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
        add(walker, paths)?;
        walker.notes.leave_out(LossKind::Clip, "clip by a viewport", usize::from(is_cut));
        Ok(())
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

fn count_effects(walker: &mut Walker, element: &Element, scales: &Scales) {
    for (key, kind, what) in [
        (Key::ClipPath, LossKind::Clip, "clip"),
        (Key::Mask, LossKind::Clip, "mask"),
        (Key::Filter, LossKind::Effect, "filter"),
    ] {
        if element.get(key).is_some_and(|value| value.contains('(')) {
            walker.notes.leave_out(kind, what, 1);
        }
    }
    // Only the root has a box to paint.
    if element.id == ROOT && element.get(Key::Background).is_some_and(|value| !is_clear(value)) {
        walker.notes.leave_out(LossKind::Fill, "background", 1);
    }
    let opacity = |key| scales.length(element.get(key)?, 1.0);
    let mut keys = [Key::Opacity, Key::FillOpacity, Key::StrokeOpacity].into_iter();
    if keys.any(|key| opacity(key).is_some_and(|opacity| opacity < 1.0)) {
        walker.notes.leave_out(LossKind::Transparency, "transparency", 1);
    }
}

/// Whether a background paints nothing.
fn is_clear(value: &str) -> bool {
    let words = ["none", "transparent", "initial", "inherit", "unset", "revert"];
    let is_blank = |word: &str| words.iter().any(|blank| word.eq_ignore_ascii_case(blank));
    value.split_ascii_whitespace().all(is_blank)
        || value.parse().is_ok_and(|color: svgtypes::Color| color.alpha == 0)
}

fn style(walker: &mut Walker, element: &Element, state: &State) -> Style {
    let has_inside = element.tag != Tag::Line;
    let fill = has_inside.then(|| color(walker, state.fill, state)).flatten();
    let stroke = (state.stroke_width > 0.0).then(|| color(walker, state.stroke, state)).flatten();
    walker.notes.leave_out(
        LossKind::Dash,
        "dash pattern",
        usize::from(state.dashed && stroke.is_some()),
    );
    walker.notes.leave_out(LossKind::Effect, "marker", state.markers.iter().flatten().count());
    // Under an uneven scale a stroke has no one width; this one keeps its area.
    let scale = state.transform.determinant().abs().sqrt();
    let scale = if element.is(Key::VectorEffect, "non-scaling-stroke") { 1.0 } else { scale };
    let width = stroke.map(|_| state.stroke_width * scale);
    let stroke_width = width.filter(|&width| width <= limits::COORDINATE);
    if width.is_some() && stroke_width.is_none() {
        walker.notes.leave_out(LossKind::StrokeWidth, "stroke width that is out of range", 1);
    }
    Style { stroke, stroke_width, fill, even_odd: state.even_odd, ..Style::default() }
}

/// A gradient or pattern becomes its fallback colour, or else grey.
fn color(walker: &mut Walker, paint: Paint, state: &State) -> Option<Color> {
    let color = match paint {
        Paint::Color(color) => color,
        Paint::CurrentColor => state.color,
        Paint::FuncIRI(name, fallback) => {
            let kind = walker.find(name).and_then(|id| match walker.document.node(id).tag {
                Tag::Gradient => Some("gradient"),
                Tag::Pattern => Some("pattern"),
                _ => None,
            });
            kind.inspect(|what| walker.notes.leave_out(LossKind::Fill, what, 1));
            match fallback {
                Some(PaintFallback::Color(color)) => color,
                Some(PaintFallback::CurrentColor) => state.color,
                _ => kind.map(|_| svgtypes::Color::gray())?,
            }
        }
        _ => return None,
    };
    walker.notes.leave_out(
        LossKind::Transparency,
        "transparency",
        usize::from((1..255).contains(&color.alpha)),
    );
    (color.alpha > 0).then_some(Color(color.red, color.green, color.blue))
}
