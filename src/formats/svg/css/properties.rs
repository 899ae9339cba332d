//! What each CSS declaration means for geometry.
//!
//! A property is either read, or listed here as unable to move or scale a path. Any other is not
//! understood, and so is a value of a property that is read, unless it is known to be valid or
//! known to be invalid.

use super::syntax::{after, is_among, path_data, references, trim, words};
use crate::formats::svg::names::Key;
use crate::formats::svg::path_data::{Pieces, Syntax};
use crate::formats::svg::transforms;
use crate::formats::svg::values::{Fault, Scales, dimension};
use crate::geometry::Point;

/// Properties that begin with one of these words set paint, text or behaviour. So do the ones
/// that editors add: `enable-background`, `solid-color`, `block-progression`, `shape-inside`.
fn is_harmless(name: &str) -> bool {
    let family = name.split('-').next().unwrap_or(name);
    matches!(
        family,
        "fill"
            | "stroke"
            | "color"
            | "stop"
            | "flood"
            | "lighting"
            | "solid"
            | "paint"
            | "shape"
            | "image"
            | "mix"
            | "isolation"
            | "enable"
            | "buffered"
            | "background"
            | "outline"
            | "font"
            | "text"
            | "letter"
            | "word"
            | "line"
            | "white"
            | "writing"
            | "direction"
            | "unicode"
            | "baseline"
            | "dominant"
            | "alignment"
            | "glyph"
            | "kerning"
            | "vertical"
            | "tab"
            | "hyphens"
            | "list"
            | "pointer"
            | "cursor"
            | "user"
            | "touch"
            | "tap"
            | "filter"
            | "transition"
            | "will"
            | "z"
            | "animation"
    ) || matches!(
        name,
        "block-progression" | "box-shadow" | "mask-type" | "overflow-wrap" | "border-radius"
    )
}

/// The properties of a CSS box, which only the outermost `svg` has.
fn is_layout(name: &str) -> bool {
    let family = name.split('-').next().unwrap_or(name);
    is_among(
        family,
        "margin padding border position inset top right bottom left float max box flex align justify",
    )
}

/// Prefixes of other programs, whose properties Chromium drops.
const FOREIGN: [&str; 6] = ["-moz-", "-ms-", "-o-", "-khtml-", "-inkscape-", "inkscape-"];
/// The properties that are read and that Chromium also takes after `-webkit-`.
const ALIASES: &str =
    "transform transform-origin mask mask-image clip-path filter opacity animation animation-name";
/// Values of `display` that leave an SVG element as it is, or hide it.
const DISPLAYS: &str =
    "none inherit inline block inline-block flex inline-flex grid inline-grid table list-item";

#[derive(Clone, Copy, Debug)]
pub struct Declaration<'d> {
    /// All of it, for messages.
    pub text: &'d str,
    pub key: Key,
    pub value: &'d str,
    pub important: bool,
    pub fault: Option<Fault>,
}

impl<'d> Declaration<'d> {
    /// `None` for one that has no bearing on geometry or on how it is seen.
    pub fn parse(text: &'d str) -> Option<Self> {
        let (name, value) = text.split_once(':')?;
        let key = key_of(trim(name))?;
        let marked = value.rsplit_once('!');
        let marked = marked.filter(|(_, mark)| trim(mark).eq_ignore_ascii_case("important"));
        let mut value = trim(marked.map_or(value, |(value, _)| value));
        if key == Key::Font {
            value = size_in_font(value).unwrap_or(value);
        }
        let key = if key == Key::Font { Key::FontSize } else { key };
        let (important, fault) = (marked.is_some(), check(key, value).err());
        (!value.is_empty()).then_some(Self { text, key, value, important, fault })
    }
}

fn key_of(name: &str) -> Option<Key> {
    if name.bytes().any(|byte| byte.is_ascii_uppercase()) {
        return key_of(&name.to_ascii_lowercase());
    }
    if let Some(key) = Key::property(name) {
        return Some(key);
    }
    match name.strip_prefix("-webkit-") {
        _ if name.starts_with("--") => Some(Key::Custom),
        // An escape may spell any name.
        _ if name.contains('\\') => Some(Key::Unknown),
        Some(plain) if is_among(plain, ALIASES) => Key::property(plain),
        plain if is_harmless(plain.unwrap_or(name)) => None,
        _ if FOREIGN.iter().any(|prefix| name.starts_with(prefix)) => None,
        _ if is_layout(name) => Some(Key::Layout),
        _ => Some(Key::Unknown),
    }
}

/// The size in the shorthand `font`: the first word that has a unit or names a size.
fn size_in_font(value: &str) -> Option<&str> {
    words(value).filter_map(|word| word.split('/').next()).find(|word| {
        let is_weight = dimension(word).is_ok_and(|(_, unit)| unit.is_empty());
        !is_weight && Scales::INITIAL.font_size(word).is_some()
    })
}

/// Whether a value takes a property back to what it is where nothing sets it, not even an attribute.
pub fn is_reset(key: Key, value: &str) -> bool {
    is_among(value, "unset revert") || !key.is_inherited() && is_among(value, "initial")
}

fn check(key: Key, value: &str) -> Result<(), Fault> {
    let (scales, size) = (Scales::INITIAL, Point::ZERO);
    let known = |holds: bool| if holds { Ok(()) } else { Err(Fault::Unknown) };
    match key {
        Key::Unknown | Key::LogicalSize => Err(Fault::Unknown),
        Key::Custom => known(references(value).next().is_none()),
        _ if is_reset(key, value) || key.is_inherited() && is_among(value, "inherit") => Ok(()),
        Key::Layout => known(words(value).all(|word| {
            is_among(word, "none static border-box content-box 100%")
                || dimension(word).is_ok_and(|(size, _)| size == 0.0)
        })),
        Key::CssTransform | Key::Translate | Key::Rotate | Key::Scale => {
            transforms::property(key, value, &scales, size).map(drop)
        }
        Key::TransformOrigin => transforms::origin(value, &scales, size, false).map(drop),
        Key::TransformBox => known(is_among(value, "view-box fill-box content-box")),
        Key::Display => known(is_among(value, DISPLAYS)),
        Key::Visibility => known(is_among(value, "visible hidden collapse")),
        Key::Overflow => known(is_among(value, "visible hidden auto scroll clip")),
        Key::FontSize => known(scales.font_size(value).is_some()),
        Key::CssData if is_among(value, "none") => Ok(()),
        Key::CssData => check_data(value),
        Key::Width | Key::Height | Key::Rx | Key::Ry if is_among(value, "auto") => Ok(()),
        _ if key.is_dimension() || key == Key::StrokeWidth => {
            let (number, unit) = dimension(value)?;
            let length = scales.exactly(number, unit, 1.0)?;
            let may_be_negative = matches!(key, Key::X | Key::Y | Key::Cx | Key::Cy);
            if length >= 0.0 || may_be_negative { Ok(()) } else { Err(Fault::Invalid) }
        }
        // The rest may name one other element, in plain letters.
        _ if value.contains('(') => {
            let is_plain = |id: &str| !id.contains(['%', '\\']);
            known(
                references(value).nth(1).is_none()
                    && references(value).all(is_plain)
                    && !value.contains("var("),
            )
        }
        _ => known(!is_among(value, "inherit revert-layer")),
    }
}

/// Unlike the attribute, the property is dropped whole if its data has an error.
fn check_data(value: &str) -> Result<(), Fault> {
    let is_plain = after(value, "path(").is_some_and(|rest| trim(rest).starts_with(['"', '\'']));
    let data = path_data(value).filter(|_| is_plain && value.ends_with(')'));
    let mut pieces = Pieces::new(data.ok_or(Fault::Unknown)?, Syntax::Commands, false);
    pieces.by_ref().for_each(drop);
    match pieces.broken_tail() {
        None => Ok(()),
        Some(tail) if tail.contains('\\') => Err(Fault::Unknown),
        Some(_) => Err(Fault::Invalid),
    }
}
