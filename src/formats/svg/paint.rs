//! How a shape is painted, and which of its effects the model cannot hold.

use std::sync::Arc;

use svgtypes::{Paint, PaintFallback};

use super::css::Element;
use super::document::ROOT;
use super::names::{Key, Tag};
use super::state::State;
use super::values::Scales;
use super::walk::Walker;
use crate::drawing::{Color, Dashes, LineCap, LineJoin, LossKind, StrokeEnds, Style};
use crate::limits;

pub const CAPS: [(LineCap, &str); 3] =
    [(LineCap::Butt, "butt"), (LineCap::Round, "round"), (LineCap::Square, "square")];
pub const JOINS: [(LineJoin, &str); 3] =
    [(LineJoin::Miter, "miter"), (LineJoin::Round, "round"), (LineJoin::Bevel, "bevel")];

pub fn inherit_ends(ends: &mut StrokeEnds, element: &Element) {
    ends.cap =
        CAPS.iter().find(|cap| element.is(Key::LineCap, cap.1)).map_or(ends.cap, |cap| cap.0);
    ends.join = JOINS
        .iter()
        .find(|join| element.is(Key::LineJoin, join.1))
        .map_or(ends.join, |join| join.0);
    let limit = element.get(Key::MiterLimit).and_then(|text| text.trim_ascii().parse().ok());
    ends.miter_limit =
        limit.filter(|limit| (1.0..limits::COORDINATE).contains(limit)).unwrap_or(ends.miter_limit);
}

pub fn count_effects(walker: &mut Walker, element: &Element, scales: &Scales) {
    for (key, kind, what) in
        [(Key::Mask, LossKind::Clip, "mask"), (Key::Filter, LossKind::Effect, "filter")]
    {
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

/// Whether nothing of a shape can be seen. A stroke of no width counts, as programs for cutting
/// write a hairline so.
pub fn is_unpainted(walker: &Walker, element: &Element, state: &State) -> bool {
    let shows = |paint| match paint {
        Paint::Color(color) => color.alpha > 0,
        Paint::CurrentColor => state.color.alpha > 0,
        Paint::FuncIRI(name, fallback) => {
            walker.find(name).is_some() || fallback.is_some_and(|own| own != PaintFallback::None)
        }
        _ => false,
    };
    let [is_clear, has_clear_fill, has_clear_stroke] = state.is_clear;
    let is_filled = element.tag != Tag::Line && !has_clear_fill && shows(state.fill);
    let is_stroked = !has_clear_stroke && shows(state.stroke);
    !state.may_be_painted && (is_clear || !is_filled && !is_stroked)
}

pub fn style(walker: &mut Walker, element: &Element, state: &State) -> Style {
    let has_inside = element.tag != Tag::Line;
    let fill = has_inside.then(|| color(walker, state.fill, state)).flatten();
    let stroke = (state.stroke_width > 0.0).then(|| color(walker, state.stroke, state)).flatten();
    walker.notes.leave_out(LossKind::Effect, "marker", state.markers.iter().flatten().count());
    // Under an uneven scale a stroke has no one width; this one keeps its area.
    let scale = state.transform.determinant().abs().sqrt();
    let scale = if element.is(Key::VectorEffect, "non-scaling-stroke") { 1.0 } else { scale };
    let width = stroke.map(|_| state.stroke_width * scale);
    let stroke_width = width.filter(|&width| width <= limits::COORDINATE);
    if width.is_some() && stroke_width.is_none() {
        walker.notes.leave_out(LossKind::StrokeWidth, "stroke width that is out of range", 1);
    }
    let is_dashed = state.is_dashed() && stroke.is_some();
    // `pathLength` measures the dashes in another unit on each path.
    let is_plain = is_dashed && element.get(Key::PathLength).is_none();
    let dashes = is_plain.then(|| dashes(state, scale)).flatten().map(Arc::new);
    walker.notes.leave_out(
        LossKind::Dash,
        "dash pattern",
        usize::from(is_dashed && dashes.is_none()),
    );
    Style {
        stroke,
        stroke_width,
        fill,
        even_odd: state.even_odd,
        dashes,
        ends: stroke.and(Some(state.ends)),
    }
}

fn dashes(state: &State, scale: f64) -> Option<Dashes> {
    let length = |text| {
        let length = state.scales.length(text, state.scales.diagonal())? * scale;
        (length.abs() <= limits::COORDINATE).then_some(length)
    };
    let texts = state.dashes[0].split([',', ' ', '\t', '\n', '\r']).filter(|text| !text.is_empty());
    let lengths: Vec<f64> =
        texts.map(|text| length(text).filter(|own| *own >= 0.0)).collect::<Option<_>>()?;
    let offset = length(state.dashes[1]).unwrap_or(0.0);
    lengths.iter().any(|&own| own > 0.0).then(|| Dashes { offset, ..Dashes::new(lengths) })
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
