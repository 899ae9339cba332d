//! The `transform` attribute, and the properties of CSS Transforms 1 and 2, as Chromium reads them.
//!
//! The two grammars differ: the attribute has no units, and CSS needs them.

use super::css::syntax::{is_among, split, trim, words};
use super::css::{Doubt, Element};
use super::document::ROOT;
use super::measure::bounding_box;
use super::names::{Key, Tag};
use super::scan::Scanner;
use super::state::State;
use super::values::{Fault, Scales, dimension, rotation};
use super::walk::Walker;
use crate::formats::number::excerpt;
use crate::geometry::{Bounds, Point, Transform};

impl<'d> Walker<'d> {
    /// Adds an element's own transform to a state that has its other properties.
    pub fn transform(
        &mut self,
        element: &Element<'d>,
        state: &mut State<'d>,
    ) -> crate::error::Result<()> {
        for text in &element.dropped {
            self.warn(
                element.id,
                format!("the CSS declaration '{}' is invalid, and was ignored", excerpt(text)),
            );
        }
        if !element.is_transformed() {
            return Ok(());
        }
        let mut frame = Bounds::of([Point::ZERO, state.scales.viewport]);
        let own_box = element.get(Key::TransformBox).filter(|name| !is_among(name, "view-box"));
        if let Some(name) = own_box.filter(|_| element.id != ROOT) {
            frame = bounding_box(self, element, state)?.unwrap_or(frame);
            let is_plain = element.tag.is_shape() || element.tag == Tag::Group;
            let doubt = (!is_plain).then(|| Doubt::new("transform box", name));
            state.doubt = state.doubt.or(self.box_doubt.take()).or(doubt);
        }
        let (size, scales) = (frame.max - frame.min, state.scales);
        let mut own = Transform::IDENTITY;
        for key in [Key::Translate, Key::Rotate, Key::Scale, Key::CssTransform] {
            let Some(text) = element.get(key) else { continue };
            match property(key, text, &scales, size) {
                Ok(transform) => own = own * transform,
                Err(_) => state.doubt = Some(Doubt::new("transform", text)),
            }
        }
        if let Some(text) = element.get(Key::Transform).filter(|_| element.tag != Tag::Pattern) {
            match attribute(text) {
                Some(transform) => own = own * transform,
                None => self.lose(element, "transform", text),
            }
        }
        let mut pivot = frame.min + size * if element.id == ROOT { 0.5 } else { 0.0 };
        if let Some(text) = element.get(Key::TransformOrigin) {
            match origin(text, &scales, size, true) {
                Ok(offset) => pivot = frame.min + offset,
                Err(Fault::Unknown) => state.doubt = Some(Doubt::new("transform origin", text)),
                Err(Fault::Invalid) => self.lose(element, "transform origin", text),
            }
        }
        if (own.x, own.y) != (Point::X, Point::Y) {
            own = Transform::translation(pivot) * own * Transform::translation(-pivot);
        }
        state.transform = state.transform * own;
        Ok(())
    }
}

fn shift(x: f64, y: f64) -> Transform {
    Transform::translation(Point::xy(x, y))
}

fn matrix([a, b, c, d, e, f]: [f64; 6]) -> Transform {
    Transform { x: Point::xy(a, b), y: Point::xy(c, d), ..shift(e, f) }
}

fn scale(x: f64, y: f64) -> Transform {
    Transform::scale(x, y, 1.0)
}

fn skew(x_degrees: f64, y_degrees: f64) -> Transform {
    matrix([1.0, y_degrees.to_radians().tan(), x_degrees.to_radians().tan(), 1.0, 0.0, 0.0])
}

/// The list in an attribute. One fault makes all of it invalid.
pub fn attribute(text: &str) -> Option<Transform> {
    let mut scanner = Scanner::new(text.trim_ascii());
    let mut product = Transform::IDENTITY;
    while scanner.peek().is_some() && text.trim_ascii() != "none" {
        if scanner.at > 0 {
            scanner.skip_separator();
        }
        let name = scanner.word();
        scanner.skip_space();
        scanner.eat(b'(').then_some(())?;
        scanner.skip_space();
        let (mut numbers, mut count) = ([0.0; 6], 0);
        while !scanner.eat(b')') {
            if count > 0 {
                scanner.skip_separator();
            }
            let rest = scanner.rest();
            *numbers.get_mut(count)? = scanner.number()?;
            (!rest[..rest.len() - scanner.rest().len()].ends_with('.')).then_some(())?;
            count += 1;
            scanner.skip_space();
        }
        product = product
            * match (name, &numbers[..count]) {
                ("matrix", [_, _, _, _, _, _]) => matrix(numbers),
                ("translate", [_] | [_, _]) => shift(numbers[0], numbers[1]),
                ("scale", [_] | [_, _]) => scale(numbers[0], numbers[count - 1]),
                ("rotate", &[degrees]) => rotation(degrees),
                ("rotate", &[degrees, x, y]) => shift(x, y) * rotation(degrees) * shift(-x, -y),
                ("skewX", &[degrees]) => skew(degrees, 0.0),
                ("skewY", &[degrees]) => skew(0.0, degrees),
                _ => return None,
            };
    }
    Some(product)
}

/// The value of `transform`, `translate`, `rotate` or `scale`. Percentages refer to `size`.
pub fn property(key: Key, text: &str, scales: &Scales, size: Point) -> Result<Transform, Fault> {
    if is_among(text, "none") {
        return Ok(Transform::IDENTITY);
    }
    if key == Key::CssTransform {
        return list(text, scales, size);
    }
    if text.contains('(') {
        return Err(Fault::Unknown);
    }
    let mut arguments: Vec<&str> = words(text).collect();
    let name = match (key, arguments.as_slice()) {
        (Key::Translate, [_, _, _]) => "translate3d",
        (Key::Translate, _) => "translate",
        (Key::Scale, [_, _, _]) => "scale3d",
        (Key::Scale, _) => "scale",
        _ => {
            if let Some(axis) = arguments.iter().position(|word| is_among(word, "z")) {
                arguments.remove(axis);
            }
            match arguments[..] {
                ["0"] => return Err(Fault::Invalid),
                [_] => "rotate",
                _ => return Err(Fault::Unknown),
            }
        }
    };
    function(name, &arguments, scales, size)
}

fn list(mut text: &str, scales: &Scales, size: Point) -> Result<Transform, Fault> {
    let mut product = Transform::IDENTITY;
    while !text.is_empty() {
        let (name, rest) = text.split_once('(').ok_or(Fault::Unknown)?;
        if name.starts_with(',') || name.ends_with(char::is_whitespace) && !name.contains('\\') {
            return Err(Fault::Invalid);
        }
        let (inside, _, rest) = split(rest, b")");
        // A function within may stand for any number of arguments.
        if inside.contains('(') {
            return Err(Fault::Unknown);
        }
        let arguments: Vec<&str> = inside.split(',').map(trim).collect();
        product = product * function(&name.to_ascii_lowercase(), &arguments, scales, size)?;
        text = trim(rest);
    }
    Ok(product)
}

/// Seen from the front, the third axis of a translation or scaling has no effect. A turn out of the
/// plane is not understood.
fn function(
    name: &str,
    arguments: &[&str],
    scales: &Scales,
    size: Point,
) -> Result<Transform, Fault> {
    let length = |text, whole| length(text, scales, whole, false);
    let factor = |text| match dimension(text)? {
        (number, "") => Ok(number),
        (number, "%") => Ok(number / 100.0),
        _ => Err(Fault::Invalid),
    };
    Ok(match (name, arguments) {
        ("matrix", [_, _, _, _, _, _]) => {
            let mut numbers = [0.0; 6];
            for (number, text) in numbers.iter_mut().zip(arguments) {
                *number = if text.ends_with('%') { Err(Fault::Invalid) } else { factor(text) }?;
            }
            matrix(numbers)
        }
        ("translate" | "translatex", [x]) => shift(length(x, size.x)?, 0.0),
        ("translatey", [y]) => shift(0.0, length(y, size.y)?),
        ("translate", [x, y]) => shift(length(x, size.x)?, length(y, size.y)?),
        ("translatez", [z]) | ("translate3d", [_, _, z]) if z.ends_with('%') => {
            return Err(Fault::Invalid);
        }
        ("translatez", [z]) => length(z, 0.0).map(|_| Transform::IDENTITY)?,
        ("translate3d", [x, y, z]) => {
            length(z, 0.0).and(Ok(shift(length(x, size.x)?, length(y, size.y)?)))?
        }
        ("scale", [both]) => scale(factor(both)?, factor(both)?),
        ("scale", [x, y]) => scale(factor(x)?, factor(y)?),
        ("scale3d", [x, y, z]) => factor(z).and(Ok(scale(factor(x)?, factor(y)?)))?,
        ("scalex", [x]) => scale(factor(x)?, 1.0),
        ("scaley", [y]) => scale(1.0, factor(y)?),
        ("rotate" | "rotatez", [angle]) => rotation(degrees(angle)?),
        ("skew" | "skewx", [x]) => skew(degrees(x)?, 0.0),
        ("skewy", [y]) => skew(0.0, degrees(y)?),
        ("skew", [x, y]) => skew(degrees(x)?, degrees(y)?),
        _ if is_among(name, "matrix translate scale rotate skew") => {
            return Err(Fault::Invalid);
        }
        _ => return Err(Fault::Unknown),
    })
}

fn length(text: &str, scales: &Scales, whole: f64, may_lack_unit: bool) -> Result<f64, Fault> {
    match dimension(text)? {
        (number, "") if number != 0.0 && !may_lack_unit => Err(Fault::Invalid),
        (number, unit) => scales.exactly(number, unit, whole),
    }
}

fn degrees(text: &str) -> Result<f64, Fault> {
    let (number, unit) = dimension(text)?;
    match unit.to_ascii_lowercase().as_str() {
        "" if number == 0.0 => Ok(0.0),
        "deg" => Ok(number),
        "rad" => Ok(number.to_degrees()),
        "grad" => Ok(number * 0.9),
        "turn" => Ok(number * 360.0),
        _ => Err(Fault::Invalid),
    }
}

/// The value of `transform-origin`, from the corner of a box of `size`.
pub fn origin(
    text: &str,
    scales: &Scales,
    size: Point,
    is_attribute: bool,
) -> Result<Point, Fault> {
    const KEYWORDS: [[&str; 3]; 2] = [["left", "center", "right"], ["top", "center", "bottom"]];
    if text.contains('(') {
        return Err(Fault::Unknown);
    }
    let keyword = |axis: usize, word| KEYWORDS[axis].iter().position(|own| is_among(word, own));
    let words: Vec<&str> = words(text).collect();
    let mut pair = match words[..] {
        [one] => [one, "center"],
        [x, y] => [x, y],
        [x, y, z] if !z.ends_with('%') => length(z, scales, 0.0, is_attribute).and(Ok([x, y]))?,
        _ => return Err(Fault::Invalid),
    };
    if keyword(1, pair[0]).is_some() && keyword(0, pair[1]).is_some() {
        pair.reverse();
    }
    let offset = |axis: usize| match (keyword(axis, pair[axis]), keyword(1 - axis, pair[axis])) {
        (Some(halves), _) => Ok(size[axis] * halves as f64 / 2.0),
        (None, Some(_)) => Err(Fault::Invalid),
        (None, None) => length(pair[axis], scales, size[axis], is_attribute),
    };
    Ok(Point::xy(offset(0)?, offset(1)?))
}
