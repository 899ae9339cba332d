//! What an element inherits from those around it, and the page that the outermost one sets up.

use svgtypes::{Paint, ViewBox};

use super::css::{Doubt, Element};
use super::document::{Id, ROOT};
use super::names::{Key, Tag};
use super::paint;
use super::values::{DEFAULT_VIEWPORT, FONT_SIZE, Scales, dimension, fit_view};
use super::walk::{Purpose, Walker};
use crate::drawing::{LineCap, LineJoin, StrokeEnds};
use crate::geometry::{Point, Transform};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Presence {
    Drawn,
    /// Under `display: none`.
    Hidden,
    /// No part of the picture itself: a branch that was not chosen, or the inside of a definition.
    Aside,
}

#[derive(Clone, Copy, Debug)]
pub struct State<'d> {
    /// From the element's own coordinates to those of the walk.
    pub transform: Transform,
    pub scales: Scales,
    pub presence: Presence,
    /// The `visibility` property, which a child can turn on again.
    pub visible: bool,
    /// What may put it elsewhere, or at another scale.
    pub doubt: Option<Doubt<'d>>,
    /// The same for its markers alone.
    pub marker_doubt: Option<Doubt<'d>>,
    /// The element that the innermost `use` has copied, or else the root.
    pub top: Id,
    /// It is within, or is used by, an element that the user chose.
    pub selected: bool,
    /// The Inkscape layer.
    pub layer: Option<Id>,
    pub fill: Paint<'d>,
    pub stroke: Paint<'d>,
    pub color: svgtypes::Color,
    pub stroke_width: f64,
    pub even_odd: bool,
    pub clips_even_odd: bool,
    pub ends: StrokeEnds,
    /// The pattern and its offset, as they are written.
    pub dashes: [&'d str; 2],
    /// Whether an opacity of zero hides all of it, its fill, and its stroke.
    pub is_clear: [bool; 3],
    /// A browser may give it a paint that it has not here.
    pub may_be_painted: bool,
    /// At the start, the middle and the end.
    pub markers: [Option<Id>; 3],
}

impl<'d> State<'d> {
    pub fn initial() -> Self {
        Self {
            transform: Transform::IDENTITY,
            scales: Scales::INITIAL,
            presence: Presence::Drawn,
            visible: true,
            doubt: None,
            marker_doubt: None,
            top: ROOT,
            selected: false,
            layer: None,
            fill: Paint::Color(svgtypes::Color::black()),
            stroke: Paint::None,
            color: svgtypes::Color::black(),
            stroke_width: 1.0,
            even_odd: false,
            clips_even_odd: false,
            ends: StrokeEnds { cap: LineCap::Butt, join: LineJoin::Miter, miter_limit: 4.0 },
            dashes: [""; 2],
            is_clear: [false; 3],
            may_be_painted: false,
            markers: [None; 3],
        }
    }

    pub fn is_seen(&self) -> bool {
        self.presence == Presence::Drawn && self.visible
    }

    pub fn is_dashed(&self) -> bool {
        self.stroke != Paint::None && self.dashes[0].bytes().any(|byte| matches!(byte, b'1'..=b'9'))
    }

    /// Takes on an element's properties, all but its transform.
    pub fn inherit(&mut self, walker: &mut Walker<'d>, element: &Element<'d>) {
        self.selected = self.selected || walker.selection.contains(&element.id);
        walker.is_muted = !self.selected;
        if element.is(Key::Display, "none") && element.tag != Tag::Symbol {
            self.presence = self.presence.max(Presence::Hidden);
        }
        if element.is(Key::Visibility, "hidden") || element.is(Key::Visibility, "collapse") {
            self.visible = false;
        }
        self.visible |= element.is(Key::Visibility, "visible");
        self.even_odd &= !element.is(Key::FillRule, "nonzero");
        self.even_odd |= element.is(Key::FillRule, "evenodd");
        self.clips_even_odd &= !element.is(Key::ClipRule, "nonzero");
        self.clips_even_odd |= element.is(Key::ClipRule, "evenodd");
        if element.tag == Tag::Group && element.is(Key::GroupMode, "layer") {
            self.layer = Some(element.id);
        }
        let own = |key| element.get(key).filter(|_| !element.is(key, "inherit"));
        // Browsers have a smaller default size for this family.
        if element.is(Key::FontFamily, "monospace") && self.scales.font_size == FONT_SIZE {
            self.scales.font_size = f64::NAN;
        }
        if let Some(text) = own(Key::FontSize) {
            self.scales.font_size = self.scales.font_size(text).unwrap_or(f64::NAN);
        }
        self.take_doubts(walker, element);
        for (index, key) in
            [Key::Opacity, Key::FillOpacity, Key::StrokeOpacity].into_iter().enumerate()
        {
            if let Some(opacity) = own(key).and_then(|text| self.scales.length(text, 1.0)) {
                self.is_clear[index] = opacity <= 0.0 || key == Key::Opacity && self.is_clear[0];
            }
        }
        if let Some(color) = own(Key::Color).and_then(|text| text.parse().ok()) {
            self.color = color;
        }
        let (fill, stroke) = (self.fill, self.stroke);
        for (key, paint) in [(Key::Fill, &mut self.fill), (Key::Stroke, &mut self.stroke)] {
            let Some(text) = own(key) else { continue };
            if walker.purpose == Purpose::Rewrite && text.starts_with('#') {
                // A rewrite keeps the colour, whichever it is.
                *paint = Paint::CurrentColor;
                continue;
            }
            match Paint::from_str(text) {
                Ok(Paint::ContextFill) => *paint = fill,
                Ok(Paint::ContextStroke) => *paint = stroke,
                Ok(parsed) => *paint = parsed,
                Err(_) if element.is(key, "none") => *paint = Paint::None,
                Err(_) if element.is(key, "currentColor") => *paint = Paint::CurrentColor,
                Err(_) if walker.purpose == Purpose::Rewrite => {}
                Err(_) => {
                    self.may_be_painted = true;
                    walker.ignore(element, "paint", text);
                }
            }
        }
        let width = walker.length(element, Key::StrokeWidth, &self.scales);
        self.stroke_width = width.filter(|width| *width >= 0.0).unwrap_or(self.stroke_width);
        paint::inherit_ends(&mut self.ends, element);
        for (key, text) in [Key::Dashes, Key::DashOffset].into_iter().zip(&mut self.dashes) {
            *text = own(key).unwrap_or(text);
        }
        let keys = [Key::MarkerStart, Key::MarkerMid, Key::MarkerEnd];
        for (key, marker) in keys.into_iter().zip(&mut self.markers) {
            if own(key).is_some() {
                *marker = walker.resource(element, key, Tag::Marker);
            }
        }
    }

    /// Sorts what is not understood by what it may do.
    fn take_doubts(&mut self, walker: &mut Walker<'d>, element: &Element<'d>) {
        let is_reading = walker.purpose == Purpose::Read;
        for &(key, doubt) in &element.doubts {
            match key {
                Key::FontSize => self.scales.font_size = f64::NAN,
                Key::Custom | Key::FontFamily => {}
                _ if key.places() || key.shows() && is_reading => self.doubt = Some(doubt),
                _ if is_reading => {
                    self.may_be_painted = true;
                    walker.warn_of_doubt(doubt, "was not applied");
                }
                _ if key.sizes() => self.marker_doubt = Some(doubt),
                _ => {}
            }
        }
        use Key::*;
        for key in [
            X,
            Y,
            Width,
            Height,
            Cx,
            Cy,
            R,
            Rx,
            Ry,
            X1,
            Y1,
            X2,
            Y2,
            MarkerWidth,
            MarkerHeight,
            StrokeWidth,
        ] {
            if let Some(text) = element.get(key).filter(|text| self.scales.doubts(text)) {
                let slot =
                    if key == StrokeWidth { &mut self.marker_doubt } else { &mut self.doubt };
                *slot = Some(Doubt::new("length", text));
            }
        }
    }
}

/// The outermost viewport.
#[derive(Clone, Copy, Debug)]
pub struct Page {
    /// In pixels; `None` where it is left to the viewer.
    pub width: Option<f64>,
    pub height: Option<f64>,
    /// From the root's user units to pixels.
    pub view: Transform,
    /// The size in the root's user units.
    pub viewport: Point,
    /// No real unit fixes the size of a user unit.
    pub is_in_pixels: bool,
}

impl Page {
    pub fn of<'d>(walker: &mut Walker<'d>, root: &Element<'d>, scales: &Scales) -> Self {
        let view_box = walker.view_box(root);
        let viewport = view_box.map_or(DEFAULT_VIEWPORT, |view| Point::xy(view.w, view.h));
        let scales = Scales { viewport, root_viewport: viewport, ..*scales };
        let unit =
            |text: &'d str| dimension(text.trim_ascii()).map(|(_, unit)| unit.to_ascii_lowercase());
        let is_fixed = |text| unit(text).is_ok_and(|unit| unit != "%" && !unit.starts_with('v'));
        // A style that only fits the drawing to its viewer leaves it the size of its attributes.
        let (keys, document) = ([Key::Width, Key::Height], walker.document);
        let attribute = |key| document.attribute(root.id, key);
        let is_styled = keys
            .iter()
            .any(|&key| root.get(key) != attribute(key) && root.get(key).is_some_and(is_fixed));
        let texts = keys.map(|key| if is_styled { root.get(key) } else { attribute(key) });
        let [width, height] = [0, 1].map(|axis| {
            let text = texts[axis]?;
            let length = walker.length_in(root, keys[axis], text, &scales)?;
            if length < 0.0 {
                walker.lose(root, "size", text);
            }
            (length > 0.0 && (view_box.is_some() || !text.contains('%'))).then_some(length)
        });
        let is_real = |text| {
            unit(text).is_ok_and(|unit| ["mm", "cm", "q", "in", "pt", "pc"].contains(&&*unit))
        };
        let is_in_pixels = view_box.is_none() || !texts.into_iter().flatten().any(is_real);
        let Some(view @ ViewBox { w, h, .. }) = view_box else {
            let viewport = Point::xy(width.unwrap_or(viewport.x), height.unwrap_or(viewport.y));
            return Self { width, height, view: Transform::IDENTITY, viewport, is_in_pixels };
        };
        let size = Point::xy(
            width.or(height.map(|height| height * w / h)).unwrap_or(w),
            height.or(width.map(|width| width * h / w)).unwrap_or(h),
        );
        let view = fit_view(view, root.get(Key::AspectRatio), size);
        Self { width: Some(size.x), height: Some(size.y), view, viewport, is_in_pixels }
    }

    /// The length of a user unit in pixels; the longer, where the two axes differ.
    pub fn user_unit(&self) -> f64 {
        self.view.x.x.max(self.view.y.y)
    }
}
