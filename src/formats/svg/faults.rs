//! Values that may be faulty, and the warnings for what a viewer would pass over.

use svgtypes::ViewBox;

use super::css::syntax::is_among;
use super::css::{Doubt, Element};
use super::document::Id;
use super::names::Key;
use super::values::Scales;
use super::walk::Walker;
use crate::drawing::{LossKind, WarningKind};
use crate::error::{Error, Result};
use crate::formats::ReadOptions;
use crate::formats::number::excerpt;

/// Finding a position scans the file, so only this many warnings get one.
const PLACED_WARNINGS: usize = 20;

impl<'d> Walker<'d> {
    pub fn length(&mut self, element: &Element, key: Key, scales: &Scales) -> Option<f64> {
        self.length_in(element, key, element.get(key)?, scales)
    }

    /// One that a browser may read otherwise is reported where it is inherited, as a doubt.
    pub fn length_in(
        &mut self,
        element: &Element,
        key: Key,
        text: &str,
        scales: &Scales,
    ) -> Option<f64> {
        use Key::*;
        let whole = match key {
            X | X1 | X2 | Cx | Rx | Width | MarkerWidth => scales.viewport.x,
            Y | Y1 | Y2 | Cy | Ry | Height | MarkerHeight => scales.viewport.y,
            _ => scales.diagonal(),
        };
        let length = scales.length(text, whole);
        let is_faulty = match length {
            Some(length) => {
                length < 0.0 && matches!(key, R | Width | Height) && element.tag.is_shape()
            }
            None => {
                !is_among(text.trim_ascii(), "auto inherit")
                    && (key == StrokeWidth || !scales.doubts(text))
            }
        };
        match key {
            _ if !is_faulty => {}
            StrokeWidth => self.ignore(element, "length", text),
            _ => self.lose(element, "length", text),
        }
        length
    }

    pub fn view_box(&mut self, element: &Element) -> Option<ViewBox> {
        let text = element.get(Key::ViewBox)?;
        let numbers = svgtypes::NumberListParser::from(text.trim_ascii());
        let view = text.parse().ok().filter(|_| numbers.count() == 4);
        if view.is_none() {
            self.lose(element, "viewBox", text);
        }
        view
    }

    /// Warns of a value that is passed over, as browsers pass over what they cannot read.
    pub fn ignore(&mut self, element: &Element, what: &str, text: &str) {
        let digits_around =
            |w: &[u8]| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit();
        let has_comma = !text.contains('(') && text.as_bytes().windows(3).any(digits_around);
        let fault = if has_comma { "has a decimal comma" } else { "is not understood" };
        self.warn(element.id, format!("the {what} '{}' {fault}, and was ignored", excerpt(text)));
    }

    /// As [`Walker::ignore`], for a value without which geometry is missing or misplaced.
    pub fn lose(&mut self, element: &Element, what: &str, text: &str) {
        self.ignore(element, what, text);
        self.count_once(element.id, "element with a value that cannot be read");
    }

    fn count_once(&mut self, id: Id, what: &'static str) {
        if !self.is_muted && self.lost.insert((id, what)) {
            self.notes.leave_out(LossKind::Curve, what, 1);
        }
    }

    /// Names something that is not understood, once, with what came of that.
    pub fn warn_of_doubt(&mut self, doubt: Doubt<'d>, outcome: &'static str) {
        if !self.is_muted
            && self.doubted.len() < PLACED_WARNINGS
            && !self.doubted.contains(&(doubt, outcome))
        {
            self.doubted.push((doubt, outcome));
            self.notes.warn(WarningKind::Style, format!("{doubt} {outcome}"));
        }
    }

    /// Warns once, however often the element is used.
    pub fn warn(&mut self, id: Id, cause: String) {
        let warning = (id, cause);
        if self.is_muted || self.warned.contains(&warning) {
            return;
        }
        if self.warned.len() < PLACED_WARNINGS {
            self.notes.warn(
                WarningKind::FaultyInput,
                self.document.blame(id, Error::input(&warning.1)).to_string(),
            );
            self.warned.push(warning);
        } else {
            self.notes
                .warn(WarningKind::FaultyInput, "a further fault in the drawing was passed over");
        }
    }

    /// As [`ReadOptions::tolerate`], naming the element.
    pub fn tolerate<T>(
        &mut self,
        id: Id,
        outcome: Result<T>,
        options: &ReadOptions,
    ) -> Result<Option<T>> {
        let outcome = outcome.map_err(|error| match self.notes.skipped.len() {
            ..PLACED_WARNINGS => self.document.blame(id, error),
            _ => error.about(self.document.label(id)),
        });
        options.tolerate(outcome, &mut self.notes)
    }

    /// Warns of the error in path data after which `tail` stands.
    pub fn warn_of_tail(&mut self, id: Id, tail: &str) {
        let near = excerpt(tail.trim_ascii());
        self.warn(id, format!("the path data has an error at '{near}', and is kept up to there"));
        self.count_once(id, "path data after an error");
    }
}
