//! CSS, as Chromium applies it on a screen.
//!
//! `sheet` and `selector` read the rules, `matcher` matches them, `properties` knows what a
//! declaration means, and `cascade` gives each element its values. Whatever is not understood and
//! may move or scale a path becomes a [`Doubt`], which the walk hands down to the paths below.

mod cascade;
mod matcher;
mod properties;
mod selector;
mod sheet;
pub mod syntax;

use std::fmt;

pub use cascade::Element;
pub use sheet::Sheet;

use crate::formats::number::excerpt;

pub const NOW_A_PATH: &str = "CSS rules for 'path' now also apply to elements that became paths";

/// Something that a browser may apply, and that is not applied here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Doubt<'d> {
    kind: &'static str,
    text: &'d str,
}

impl<'d> Doubt<'d> {
    pub fn new(kind: &'static str, text: &'d str) -> Self {
        Self { kind, text }
    }

    fn other_file(reference: &'d str) -> Self {
        Self::new("sheet in another file", reference)
    }
}

impl fmt::Display for Doubt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "the CSS {} '{}'", self.kind, excerpt(self.text))
    }
}
