//! What animation means for a rewrite. Only the still picture is converted.

use std::collections::BTreeSet;

use super::document::{Id, ROOT};
use super::names::{Key, Tag};
use super::path_data::{Pieces, Syntax};
use super::walk::Walker;
use crate::drawing::{LossKind, WarningKind};
use crate::fit::Accepts;

/// The elements whose geometry is animated. Counts the animations that hold refused curves.
pub fn targets(walker: &mut Walker, accepts: Accepts) -> BTreeSet<Id> {
    let document = walker.document;
    let is_refused = |data: &str| {
        Pieces::new(data, Syntax::Commands, true).any(|piece| !accepts.path(&piece.path))
    };
    let mut targets = BTreeSet::new();
    let mut unconverted = 0;
    for id in document.ids().filter(|&id| document.node(id).tag == Tag::Animate) {
        let key = document.attribute(id, Key::AttributeName).and_then(Key::named);
        let target = walker.linked(id).unwrap_or(document.node(id).parent);
        if key.is_some_and(|key| key == Key::Data || key.is_dimension()) {
            targets.insert(target);
        }
        if key == Some(Key::Data) && walker.selects(target) {
            let lists = [Key::Values, Key::From, Key::To].map(|key| document.attribute(id, key));
            let mut frames = lists.into_iter().flatten().flat_map(|list| list.split(';'));
            unconverted += usize::from(frames.any(is_refused));
        }
    }
    for rule in walker.sheet.keyframes.iter().filter(|_| walker.selects(ROOT)) {
        unconverted += usize::from(rule.split(['"', '\'']).any(is_refused));
    }
    walker.notes.leave_unconverted(LossKind::Curve, "path animation", unconverted);
    targets
}

/// Warns if an animation could show a path larger than the still picture does.
pub fn warn_of_growth(walker: &mut Walker) {
    let document = walker.document;
    let magnifies = |text: &str| ["scale", "skew", "matrix"].iter().any(|name| text.contains(name));
    let grows = |id| match document.node(id).tag {
        Tag::AnimateTransform => document.attribute(id, Key::Type).is_some_and(magnifies),
        Tag::Animate => document.attribute(id, Key::AttributeName) == Some("viewBox"),
        _ => false,
    };
    if document.ids().any(grows) {
        walker.notes.warn(
            WarningKind::Accuracy,
            "an animation changes the scale; the tolerance holds for the still picture",
        );
    }
}
