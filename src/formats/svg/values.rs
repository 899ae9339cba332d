//! Lengths and view boxes.

use std::f64::consts::SQRT_2;

use svgtypes::{Align, AspectRatio, ViewBox};

use super::css::syntax::is_among;
use super::scan::Scanner;
use crate::geometry::{Point, Transform};

/// The font size that browsers begin with, in pixels.
pub const FONT_SIZE: f64 = 16.0;

/// The pixels to the inch of CSS.
pub const DPI: f64 = 96.0;
/// What percentages refer to in a drawing that gives no size, as in resvg.
pub const DEFAULT_VIEWPORT: Point = Point::xy(100.0, 100.0);

/// Why a CSS value is not used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// A browser drops it too.
    Invalid,
    /// A browser may make something of it.
    Unknown,
}

/// A CSS number, and what follows it.
pub fn dimension(text: &str) -> Result<(f64, &str), Fault> {
    let mut scanner = Scanner::new(text);
    let number =
        scanner.number().filter(|_| !text.contains(['(', '\\', '/'])).ok_or(Fault::Unknown)?;
    if text[..scanner.at].ends_with('.') {
        Err(Fault::Invalid)
    } else {
        Ok((number, scanner.rest()))
    }
}

/// What relative lengths are measured against, in user units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scales {
    pub viewport: Point,
    /// NaN where it is not known.
    pub font_size: f64,
    /// The page, in pixels.
    pub root_viewport: Point,
    pub root_font_size: f64,
    pub dpi: f64,
}

impl Scales {
    pub const INITIAL: Self = Self {
        viewport: DEFAULT_VIEWPORT,
        font_size: FONT_SIZE,
        root_viewport: DEFAULT_VIEWPORT,
        root_font_size: FONT_SIZE,
        dpi: DPI,
    };

    /// As [`Scales::convert`], without its estimates.
    pub fn exactly(&self, number: f64, unit: &str, whole: f64) -> Result<f64, Fault> {
        let is_word = unit.bytes().all(|byte| byte.is_ascii_alphabetic());
        let length =
            self.convert(number, unit, whole).filter(|_| !is_among(unit, "ex ch ic cap lh rlh"));
        length.ok_or(if is_word { Fault::Unknown } else { Fault::Invalid })
    }

    /// Whether a browser may give an attribute's length another value than [`Scales::length`] does.
    pub fn doubts(&self, text: &str) -> bool {
        let text = text.trim_ascii();
        let is_uncertain =
            |(number, unit): (f64, &str)| self.exactly(number, unit, 1.0) == Err(Fault::Unknown);
        !text.ends_with(|c: char| c.is_ascii_digit())
            && (text.contains('(') || dimension(text).is_ok_and(is_uncertain))
    }

    /// What a percentage refers to when it is neither a width nor a height.
    pub fn diagonal(&self) -> f64 {
        self.viewport.length() / SQRT_2
    }

    /// A length in user units, where 100% is `whole`.
    pub fn length(&self, text: &str, whole: f64) -> Option<f64> {
        let mut scanner = Scanner::new(text.trim_ascii());
        let number = scanner.number()?;
        self.convert(number, scanner.rest(), whole)
    }

    /// Units that depend on a font's shapes take the fallbacks of CSS Values 4, or for `cap` and
    /// `lh`, which have none, the proportions of a usual text font.
    pub fn convert(&self, number: f64, unit: &str, whole: f64) -> Option<f64> {
        let root = self.root_viewport;
        let (times, over) = match unit {
            "" | "px" => return Some(number),
            "%" => (whole, 100.0),
            "in" => (self.dpi, 1.0),
            "cm" => (self.dpi, 2.54),
            "mm" => (self.dpi, 25.4),
            "q" => (self.dpi, 101.6),
            "pt" => (self.dpi, 72.0),
            "pc" => (self.dpi, 6.0),
            "em" | "ic" => (self.font_size, 1.0),
            "ex" | "ch" => (self.font_size, 2.0),
            "cap" => (self.font_size * 0.7, 1.0),
            "lh" => (self.font_size * 1.2, 1.0),
            "rem" => (self.root_font_size, 1.0),
            "rlh" => (self.root_font_size * 1.2, 1.0),
            "vw" | "vi" => (root.x, 100.0),
            "vh" | "vb" => (root.y, 100.0),
            "vmin" => (root.x.min(root.y), 100.0),
            "vmax" => (root.x.max(root.y), 100.0),
            _ if unit.bytes().any(|byte| byte.is_ascii_uppercase()) => {
                return self.convert(number, &unit.to_ascii_lowercase(), whole);
            }
            _ => return None,
        };
        Some(number * times / over).filter(|length| length.is_finite())
    }

    /// The value of `font-size`, with the sizes that Chromium gives the keywords.
    pub fn font_size(&self, text: &str) -> Option<f64> {
        Some(match text.trim_ascii() {
            "xx-small" => 9.0,
            "x-small" => 10.0,
            "small" => 13.0,
            "medium" => FONT_SIZE,
            "large" => 18.0,
            "x-large" => 24.0,
            "xx-large" => 32.0,
            "smaller" => self.font_size / 1.2,
            "larger" => self.font_size * 1.2,
            _ if self.doubts(text) => return None,
            _ => self.length(text, self.font_size).filter(|size| *size >= 0.0)?,
        })
    }
}

/// Quarter turns are exact, so that what is level stays level.
pub fn rotation(degrees: f64) -> Transform {
    let turn = Transform::rotation((degrees % 360.0).to_radians());
    if degrees % 90.0 != 0.0 {
        return turn;
    }
    Transform { x: turn.x.map(f64::round), y: turn.y.map(f64::round), ..turn }
}

/// The map from a view box to a viewport of `size` at the origin.
pub fn fit_view(view: ViewBox, aspect: Option<&str>, size: Point) -> Transform {
    let aspect: AspectRatio = aspect.and_then(|text| text.parse().ok()).unwrap_or_default();
    let (mut x, mut y) = (size.x / view.w, size.y / view.h);
    if aspect.align != Align::None {
        x = if aspect.slice { x.max(y) } else { x.min(y) };
        y = x;
    }
    let (across, down) = match aspect.align {
        Align::None | Align::XMinYMin => (0.0, 0.0),
        Align::XMidYMin => (0.5, 0.0),
        Align::XMaxYMin => (1.0, 0.0),
        Align::XMinYMid => (0.0, 0.5),
        Align::XMidYMid => (0.5, 0.5),
        Align::XMaxYMid => (1.0, 0.5),
        Align::XMinYMax => (0.0, 1.0),
        Align::XMidYMax => (0.5, 1.0),
        Align::XMaxYMax => (1.0, 1.0),
    };
    // Room that is only the rounding error of the scale would move points off their numbers.
    let room = |size: f64, used: f64| {
        if (size - used).abs() <= 8.0 * f64::EPSILON * size { 0.0 } else { size - used }
    };
    let origin = Point::xy(
        room(size.x, view.w * x) * across - view.x * x,
        room(size.y, view.h * y) * down - view.y * y,
    );
    Transform { origin, ..Transform::scale(x, y, 1.0) }
}
