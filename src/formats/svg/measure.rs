//! What must be known of an element before it is walked: its bounding box, and how far it expands.

use std::collections::HashMap;

use super::css::{Doubt, Element};
use super::document::Id;
use super::names::{Key, Tag};
use super::path_data::{Pieces, Syntax};
use super::shapes::{Geometry, grow_bounds, map_bounds};
use super::state::{Presence, State};
use super::walk::{Visitor, Walker};
use crate::error::Result;
use crate::geometry::{Bounds, Point, Transform};
use crate::limits;

/// The box that `objectBoundingBox` units refer to, in the element's own coordinates.
/// Text is not laid out, and counts as filling its viewport.
pub fn bounding_box<'d>(
    walker: &mut Walker<'d>,
    element: &Element<'d>,
    state: &State<'d>,
) -> Result<Option<Bounds>> {
    let state =
        State { transform: Transform::IDENTITY, presence: Presence::Drawn, doubt: None, ..*state };
    let mut measure = Measure(Bounds::EMPTY, None);
    measure.visit(walker, element, &state)?;
    walker.contents(element, &state, &mut measure)?;
    walker.box_doubt = measure.1;
    Ok(Some(measure.0).filter(|bounds| !bounds.is_empty()))
}

struct Measure<'d>(Bounds, Option<Doubt<'d>>);

impl<'d> Visitor<'d> for Measure<'d> {
    fn visit(
        &mut self,
        walker: &mut Walker<'d>,
        element: &Element<'d>,
        state: &State<'d>,
    ) -> Result<()> {
        self.1 = self.1.or(state.doubt);
        if state.presence != Presence::Drawn {
            return Ok(());
        }
        if let Some(geometry) = Geometry::of(walker, element, state) {
            geometry.each_piece(true, |piece| {
                self.0 = grow_bounds(self.0, &piece.path, &state.transform);
                walker.spend(piece.path.segments().len())
            })?;
        }
        let whole = state.scales.viewport;
        let (corner, size) = match element.tag {
            Tag::Text | Tag::TextSpan | Tag::TextPath => (Point::ZERO, whole),
            Tag::Image | Tag::ForeignObject => {
                let mut own = |key| walker.length(element, key, &state.scales);
                let (width, height) = (own(Key::Width), own(Key::Height));
                let size = Point::xy(width.unwrap_or(whole.x), height.unwrap_or(whole.y));
                (walker.corner(element, state), size)
            }
            _ => return Ok(()),
        };
        self.0 = self.0.union(map_bounds(Bounds::of([corner, corner + size]), &state.transform));
        Ok(())
    }
}

pub fn check_instances(count: usize) -> Result<()> {
    limits::check(
        count,
        limits::EXPANDED_SEGMENTS,
        "segments and elements after expanding references",
    )
}

/// Refuses a document whose `use` elements multiply past the limit, without expanding them.
pub fn check_expansion(walker: &Walker) -> Result<()> {
    let document = walker.document;
    let (mut known, mut total) = (HashMap::new(), 0_usize);
    for id in document.ids().filter(|&id| document.node(id).tag == Tag::Use) {
        total = total.saturating_add(expansion(walker, id, &mut known, 0));
        check_instances(total).map_err(|error| document.blame(id, error))?;
    }
    Ok(())
}

/// The segments and elements that a `use` brings in. Cycles and excess depth count as nothing
/// here; the walk has guards of its own.
fn expansion(walker: &Walker, id: Id, known: &mut HashMap<Id, usize>, depth: usize) -> usize {
    let document = walker.document;
    let Some(target) = walker.linked(id).filter(|_| depth < limits::NESTING) else { return 0 };
    if let Some(&count) = known.get(&target) {
        return count;
    }
    known.insert(target, 0);
    let mut count = 0_usize;
    for inner in target..document.node(target).after {
        let segments = |key, syntax| {
            let text = document.attribute(inner, key).unwrap_or_default();
            Pieces::new(text, syntax, true).map(|piece| piece.path.segments().len()).sum()
        };
        let own = match document.node(inner).tag {
            Tag::Use => expansion(walker, inner, known, depth + 1),
            Tag::Path => segments(Key::Data, Syntax::Commands),
            Tag::Polyline | Tag::Polygon => segments(Key::Points, Syntax::Polyline),
            Tag::Rect => 4,
            _ => 0,
        };
        count = count.saturating_add(own).saturating_add(1);
    }
    known.insert(target, count);
    count
}
