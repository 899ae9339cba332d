//! The clips around the element that is being read: clip paths, and the edges of nested viewports.

use std::collections::HashMap;
use std::sync::Arc;

use super::css::Element;
use super::css::syntax::references;
use super::document::Id;
use super::names::{Key, Tag};
use super::resources::{self, User};
use super::shapes::{Basic, Geometry, grow_bounds};
use super::state::{Presence, State};
use super::walk::{Visitor, Walker};
use crate::drawing::{Clip, Color, LossKind, Shape, Style};
use crate::error::Result;
use crate::geometry::{Bounds, Path, Point, Transform};

#[derive(Default)]
pub struct Clips {
    /// From the outermost.
    open: Vec<Open>,
    /// The last placement of each clip path, which neighbours often share.
    known: HashMap<Id, (Transform, Point, Arc<Clip>)>,
}

struct Open {
    /// The depth of the walk at the element that it belongs to.
    depth: usize,
    clip: Arc<Clip>,
    /// For a viewport: its box, and the map to the coordinates of that.
    window: Option<(Bounds, Transform)>,
}

impl Clips {
    /// Leaves the elements that the walk has left, and enters the clip path of this one.
    pub fn enter<'d>(
        &mut self,
        walker: &mut Walker<'d>,
        element: &Element<'d>,
        state: &State<'d>,
    ) -> Result<()> {
        let depth = walker.depth();
        self.open.truncate(self.open.partition_point(|open| open.depth < depth));
        if state.presence != Presence::Drawn {
            return Ok(());
        }
        self.add(walker, element, &User { element: Some(element), state }, depth)
    }

    /// Adds the clip path that `owner` names: the element itself, or a clip path of it.
    fn add<'d>(
        &mut self,
        walker: &mut Walker<'d>,
        owner: &Element<'d>,
        user: &User<'_, 'd>,
        depth: usize,
    ) -> Result<()> {
        let Some(value) = owner.get(Key::ClipPath).filter(|value| value.contains('(')) else {
            return Ok(());
        };
        let Some(id) = walker.resource(owner, Key::ClipPath, Tag::ClipPath) else {
            // A browser passes over a reference to what is no clip path.
            let is_shape = references(value).next().is_none();
            walker.notes.leave_out(LossKind::Clip, "clip", usize::from(is_shape));
            return Ok(());
        };
        let own = walker.element(id)?;
        if own.is(Key::Display, "none") {
            return Ok(());
        }
        let (_, placed) = resources::place(walker, id, user)?;
        let placement = placed.transform;
        let viewport = user.state.scales.viewport;
        walker.within(id, |walker| {
            self.add(walker, &own, user, depth)?;
            if self.known.get(&id).is_none_or(|known| (known.0, known.1) != (placement, viewport)) {
                let mut state = walker.state_at(id, placement, &placed)?;
                (state.presence, state.selected) = (Presence::Drawn, user.state.selected);
                let mut region = Region { is_whole: true, ..Region::default() };
                for child in walker.document.children(id) {
                    if is_part(walker, child) {
                        walker.walk(child, &state, &mut region)?;
                    }
                }
                if !region.is_whole {
                    walker.notes.leave_out(LossKind::Clip, "clip", 1);
                    return Ok(());
                }
                walker.is_muted = !user.state.selected;
                self.known.insert(id, (placement, viewport, Arc::new(region.clip)));
            }
            self.open.push(Open { depth, clip: self.known[&id].2.clone(), window: None });
            Ok(())
        })
    }

    /// Enters a viewport of `size`, with its corner at the origin of `placement`.
    pub fn add_window(&mut self, depth: usize, size: Point, placement: &Transform) {
        let mut path = Basic::Rect { corner: Point::ZERO, size, radii: Point::ZERO }.path();
        path.transform(placement);
        let Some(back) = placement.inverse().filter(|_| path.check().is_ok()) else { return };
        // The margin is for shapes that touch the edge.
        let window = Bounds::of([Point::ZERO, size]).grown(1e-9 * size.length());
        let clip = Arc::new(Clip { parts: vec![part(vec![path], false)] });
        self.open.push(Open { depth, clip, window: Some((window, back)) });
    }

    /// The clips of some paths, without the viewports that they lie within.
    pub fn around(&self, paths: &[Path]) -> Vec<Arc<Clip>> {
        let cuts = |open: &&Open| {
            open.window.is_none_or(|(window, back)| {
                paths.iter().any(|path| grow_bounds(window, path, &back) != window)
            })
        };
        self.open.iter().filter(cuts).map(|open| open.clip.clone()).collect()
    }
}

/// A clip path is made of shapes and text, or copies of those. A group in it counts for nothing.
fn is_part(walker: &Walker, id: Id) -> bool {
    let tag = |id| walker.document.node(id).tag;
    let drawn = if tag(id) == Tag::Use { walker.linked(id) } else { Some(id) };
    drawn.is_some_and(|id| tag(id).is_shape() || tag(id) == Tag::Text)
}

fn part(paths: Vec<Path>, even_odd: bool) -> Shape {
    let style = Style { fill: Some(Color(0, 0, 0)), even_odd, ..Style::default() };
    Shape { style, paths: paths.into_iter().map(Path::closed).collect(), ..Shape::default() }
}

/// Collects the inside of one clip path.
#[derive(Default)]
struct Region {
    clip: Clip,
    clips: Clips,
    /// Nothing in it is unknown. Otherwise it would cut away what may be seen.
    is_whole: bool,
}

impl<'d> Visitor<'d> for Region {
    fn visit(
        &mut self,
        walker: &mut Walker<'d>,
        element: &Element<'d>,
        state: &State<'d>,
    ) -> Result<()> {
        self.clips.enter(walker, element, state)?;
        self.is_whole &= state.doubt.is_none();
        if !state.is_seen() {
            return Ok(());
        }
        self.is_whole &= !walker.document.node(element.id).has_text;
        let Some(geometry) = Geometry::of(walker, element, state) else { return Ok(()) };
        let mut paths = Vec::new();
        let tail = geometry.each_piece(false, |mut piece| {
            let count = piece.path.segments().len();
            piece.path.transform(&state.transform);
            self.is_whole &= piece.path.check().is_ok();
            paths.extend((count > 0).then_some(piece.path));
            walker.spend(count)
        })?;
        tail.inspect(|tail| walker.warn_of_tail(element.id, tail));
        let clips = self.clips.around(&paths);
        self.clip.parts.push(Shape { clips, ..part(paths, state.clips_even_odd) });
        Ok(())
    }
}
