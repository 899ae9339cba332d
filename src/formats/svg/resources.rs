//! Where the contents of clip paths, masks, patterns and markers are drawn.
//!
//! These are repeated or moved along a path. Only their size bears on the tolerance, so each is
//! given one placement, at its largest scale.

use svgtypes::ViewBox;

use super::css::Element;
use super::document::{Id, ROOT};
use super::measure::bounding_box;
use super::names::{Key, Tag};
use super::state::{Presence, State};
use super::transforms;
use super::values::{Scales, fit_view};
use super::walk::Walker;
use crate::error::Result;
use crate::geometry::{Bounds, Point, Transform};
use crate::limits;

/// The element that a resource is applied to.
pub struct User<'u, 'd> {
    /// `None` for a resource that nothing uses, which is taken to cover its viewport.
    pub element: Option<&'u Element<'d>>,
    pub state: &'u State<'d>,
}

impl<'d> User<'_, 'd> {
    /// From the unit square to the bounding box.
    fn box_units(&self, walker: &mut Walker<'d>) -> Result<Transform> {
        let own = self.element.map(|element| bounding_box(walker, element, self.state));
        let whole = Bounds::of([Point::ZERO, self.state.scales.viewport]);
        let Bounds { min, max } = own.transpose()?.flatten().unwrap_or(whole);
        Ok(Transform { origin: min, ..Transform::scale(max.x - min.x, max.y - min.y, 1.0) })
    }
}

impl<'d> Walker<'d> {
    /// Those that a clip path or mask has of its own.
    #[inline(never)]
    pub fn clip_and_mask(&mut self, id: Id) -> Result<[Option<Id>; 2]> {
        let own = self.element(id)?;
        Ok([(Key::ClipPath, Tag::ClipPath), (Key::Mask, Tag::Mask)]
            .map(|(key, tag)| self.resource(&own, key, tag)))
    }

    /// The inside of a resource inherits from where it stands, not from what uses it.
    pub fn state_at(
        &mut self,
        id: Id,
        transform: Transform,
        user: &State<'d>,
    ) -> Result<State<'d>> {
        let (scales, doubt) =
            (Scales { font_size: user.scales.root_font_size, ..user.scales }, user.doubt);
        let mut state =
            State { transform, scales, doubt, presence: Presence::Aside, ..State::initial() };
        let lineage: Vec<Id> = [id].into_iter().chain(self.document.ancestors(id)).collect();
        self.spend(lineage.len())?;
        for &id in lineage.iter().rev() {
            let element = self.element(id)?;
            state.inherit(self, &element);
            if id == ROOT {
                state.scales = scales;
            }
        }
        Ok(state)
    }
}

/// The element whose children a resource draws, and the user's state with the map from their
/// coordinates to the root's.
pub fn place<'d>(walker: &mut Walker<'d>, id: Id, user: &User<'_, 'd>) -> Result<(Id, State<'d>)> {
    let (resource, mut state) = (walker.element(id)?, *user.state);
    let in_box = |key| resource.is(key, "objectBoundingBox");
    if matches!(resource.tag, Tag::ClipPath | Tag::Pattern) {
        walker.transform(&resource, &mut state)?;
    }
    let (contents, own) = match resource.tag {
        Tag::Pattern => pattern(walker, &resource, user)?,
        Tag::Marker => {
            state.transform = Transform::IDENTITY;
            (id, marker(walker, &resource, user))
        }
        Tag::Mask if in_box(Key::MaskContentUnits) => (id, user.box_units(walker)?),
        Tag::ClipPath if in_box(Key::ClipPathUnits) => (id, user.box_units(walker)?),
        _ => (id, Transform::IDENTITY),
    };
    let mut doubts =
        resource.doubts.iter().filter(|(key, _)| key.places()).map(|&(_, doubt)| doubt);
    state.doubt = state.doubt.or(walker.box_doubt.take()).or(doubts.next());
    Ok((contents, State { transform: state.transform * own, ..state }))
}

/// A pattern takes what it lacks, children too, from the one that it links to.
fn pattern<'d>(
    walker: &mut Walker<'d>,
    pattern: &Element,
    user: &User<'_, 'd>,
) -> Result<(Id, Transform)> {
    let (document, id) = (walker.document, pattern.id);
    let mut chain = vec![id];
    while let Some(next) = chain.last().and_then(|&last| walker.linked(last))
        && document.node(next).tag == Tag::Pattern
        && !chain.contains(&next)
        && chain.len() < limits::NESTING
    {
        chain.push(next);
    }
    walker.spend(chain.len())?;
    let get = |key| chain.iter().find_map(|&id| document.attribute(id, key).map(str::trim_ascii));
    let draws = |&id: &Id| document.children(id).any(|child| document.node(child).tag.is_drawn());
    let scales = user.state.scales;
    let contents = match get(Key::ViewBox).and_then(|text| text.parse::<ViewBox>().ok()) {
        Some(view) => {
            let is_absolute = get(Key::PatternUnits) == Some("userSpaceOnUse");
            let (whole, units) = match is_absolute {
                true => (scales.viewport, Transform::IDENTITY),
                false => (Point::xy(1.0, 1.0), user.box_units(walker)?),
            };
            let length = |key, whole| get(key).and_then(|text| scales.length(text, whole));
            let (width, height) = (length(Key::Width, whole.x), length(Key::Height, whole.y));
            let tile = Point::xy(width.unwrap_or(view.w), height.unwrap_or(view.h));
            fit_view(view, get(Key::AspectRatio), units.vector(tile))
        }
        None if get(Key::PatternContentUnits) == Some("objectBoundingBox") => {
            user.box_units(walker)?
        }
        None => Transform::IDENTITY,
    };
    // The property takes the attribute's place.
    let own = get(Key::PatternTransform).filter(|_| pattern.get(Key::CssTransform).is_none());
    let own = own.and_then(transforms::attribute).unwrap_or(Transform::IDENTITY);
    Ok((chain.iter().copied().find(draws).unwrap_or(id), own * contents))
}

fn marker(walker: &mut Walker, marker: &Element, user: &User) -> Transform {
    let state = user.state;
    // It may be turned any way, so it takes the largest stretch in every direction.
    let mut scale = state.transform.plane_stretch();
    if !marker.is(Key::MarkerUnits, "userSpaceOnUse") {
        let is_fixed = user.element.is_some_and(|e| e.is(Key::VectorEffect, "non-scaling-stroke"));
        scale = state.stroke_width * if is_fixed { scale.max(1.0) } else { scale };
    }
    let [width, height] = [Key::MarkerWidth, Key::MarkerHeight]
        .map(|key| walker.length(marker, key, &state.scales).unwrap_or(3.0));
    let view = walker.view_box(marker).map_or(Transform::IDENTITY, |view| {
        fit_view(view, marker.get(Key::AspectRatio), Point::xy(width, height))
    });
    Transform { origin: state.transform.origin, ..Transform::scale(scale, scale, 1.0) } * view
}
