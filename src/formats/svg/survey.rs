//! Finds all the geometry of a document, drawn or not, and the size of the picture.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use svgtypes::Paint;

use super::css::syntax::path_data;
use super::css::{Doubt, Element};
use super::document::{Id, ROOT};
use super::names::{Key, Tag};
use super::path_data::{Piece, Syntax};
use super::resources::{self, User};
use super::shapes::{Geometry, grow_bounds, map_bounds};
use super::sites::{Site, Sites};
use super::state::{Presence, State};
use super::walk::{Visitor, Walker};
use crate::drawing::Unit;
use crate::error::Result;
use crate::formats::Extent;
use crate::geometry::{Bounds, Point, Transform};

/// Segments that stay parsed until they are fitted, at about 250 bytes each. A document with
/// more has the rest parsed twice.
const KEPT_SEGMENTS: usize = 1 << 16;

/// The pieces of a site, and the text after an error in its data.
pub type Parsed<'d> = (Vec<Piece>, Option<&'d str>);

pub struct Survey<'d> {
    pub sites: Sites<'d>,
    /// By the offset of the site.
    pub parsed: FxHashMap<u32, Parsed<'d>>,
    room: usize,
    /// Of what is seen, and of everything else.
    bounds: [Bounds; 2],
    /// The second walk, which enters definitions to find what the picture does not use.
    is_sweeping: bool,
    visited: Vec<bool>,
    /// The element that was met last.
    last: Id,
    /// For each resource, the placement so far that magnifies most in its weakest direction.
    /// Placements that are in doubt are kept apart.
    resources: BTreeMap<(Id, bool), (Transform, Point)>,
    /// The largest scale of any element, and the largest em of any text, in root user units.
    largest_scale: f64,
    largest_em: f64,
    /// What may make some scale larger still.
    any_doubt: Option<Doubt<'d>>,
    root: State<'d>,
}

impl<'d> Survey<'d> {
    pub fn of(walker: &mut Walker<'d>) -> Result<(Self, Extent)> {
        let document = walker.document;
        let (page, mut root) = walker.root()?;
        let to_user = page.view.inverse().unwrap_or(Transform::IDENTITY);
        let is_plain = root.transform == page.view;
        root.transform = if is_plain { Transform::IDENTITY } else { to_user * root.transform };
        let mut survey = Self {
            sites: Sites::default(),
            parsed: FxHashMap::default(),
            room: KEPT_SEGMENTS,
            bounds: [Bounds::EMPTY; 2],
            is_sweeping: false,
            visited: vec![false; document.nodes.len()],
            last: ROOT,
            resources: BTreeMap::new(),
            largest_scale: 1.0,
            any_doubt: None,
            largest_em: root.scales.font_size,
            root,
        };
        walker.run(&root, &mut survey)?;
        if document
            .nodes
            .iter()
            .zip(&survey.visited)
            .any(|(node, seen)| node.tag.is_shape() && !seen)
        {
            survey.is_sweeping = true;
            walker.run(&State { presence: Presence::Aside, ..root }, &mut survey)?;
        }
        survey.add_suspects(walker)?;
        survey.add_loose_data(walker)?;
        survey.sites.sort();

        let sheet = page.width.zip(page.height).map(|size| Bounds::of([Point::ZERO, size.into()]));
        let sheet = sheet.map(|sheet| map_bounds(sheet, &to_user));
        let mut bounds = survey.bounds[usize::from(survey.bounds[0].diagonal() == 0.0)];
        // What lies far off the page must not coarsen the default tolerance of what is on it.
        if let Some(sheet) = sheet.filter(|sheet| sheet.diagonal() < bounds.diagonal()) {
            bounds = sheet;
        }
        let (unit, user_unit) = (Some(Unit::Pixel), page.user_unit());
        Ok((survey, Extent { bounds, unit, user_unit, units_per_em: None, uncertainty: None }))
    }

    fn place(
        &mut self,
        walker: &Walker,
        id: Id,
        geometry: &Geometry<'d>,
        state: &State<'d>,
    ) -> &mut Site<'d> {
        let site =
            self.sites.place(walker.document, id, geometry, state.transform, !self.is_sweeping);
        if let Some(doubt) = state.doubt.filter(|_| !(self.is_sweeping && site.uses.reached)) {
            site.doubt.get_or_insert_with(|| Box::new(doubt));
        }
        site
    }

    fn shape(
        &mut self,
        walker: &mut Walker<'d>,
        element: &Element<'d>,
        state: &State<'d>,
    ) -> Result<()> {
        // Viewers that do not know the CSS property draw the attribute.
        let fallback = element.get(Key::Data).filter(|_| element.get(Key::CssData).is_some());
        let fallback = fallback.map(|data| Geometry::Data(data, Syntax::Commands));
        for geometry in Geometry::of(walker, element, state).into_iter().chain(fallback) {
            let is_sweeping = self.is_sweeping;
            let site = self.place(walker, element.id, &geometry, state);
            let (offset, uses) = (site.offset, &mut site.uses);
            uses.selected |= state.selected;
            if is_sweeping && uses.reached {
                continue;
            }
            uses.mid_markers |= state.markers[1].is_some();
            uses.end_markers |= state.markers[0].or(state.markers[2]).is_some();
            uses.dashed |= state.is_dashed();
            let varies = uses.varies;
            let bounds = &mut self.bounds[usize::from(!state.is_seen())];
            let mut measure = |piece: &Piece| {
                if piece.is_sound {
                    *bounds = grow_bounds(*bounds, &piece.path, &state.transform);
                }
                walker.spend(piece.path.segments().len())
            };
            if let Some((pieces, _)) = self.parsed.get(&offset).filter(|_| !varies) {
                pieces.iter().try_for_each(measure)?;
                continue;
            }
            let mut pieces = Vec::new();
            let tail = geometry.each_piece(true, |piece| {
                measure(&piece)?;
                self.room = self.room.saturating_sub(piece.steps.len().max(4));
                pieces.extend((self.room > 0).then_some(piece));
                Result::<()>::Ok(())
            })?;
            if self.room > 0 {
                self.parsed.entry(offset).or_insert((pieces, tail));
            }
        }
        Ok(())
    }

    /// Walks the clip paths, masks, patterns, markers and filter images that an element uses.
    fn effects(
        &mut self,
        walker: &mut Walker<'d>,
        element: &Element<'d>,
        state: &State<'d>,
    ) -> Result<()> {
        let document = walker.document;
        let user = User { element: Some(element), state };
        let mut used = [None; 4];
        used[0] = walker.resource(element, Key::ClipPath, Tag::ClipPath);
        used[1] = walker.resource(element, Key::Mask, Tag::Mask);
        if element.tag.is_shape()
            || matches!(element.tag, Tag::Text | Tag::TextSpan | Tag::TextPath)
        {
            for (slot, paint) in used[2..].iter_mut().zip([state.fill, state.stroke]) {
                if let Paint::FuncIRI(name, _) = paint {
                    *slot = walker.find(name).filter(|&id| document.node(id).tag == Tag::Pattern);
                }
            }
            let marked = State { doubt: state.doubt.or(state.marker_doubt), ..*state };
            for id in state.markers.into_iter().flatten() {
                self.resource(walker, id, &User { state: &marked, ..user })?;
            }
        }
        for id in used.into_iter().flatten() {
            self.resource(walker, id, &user)?;
        }
        if let Some(data) = element.get(Key::ClipPath).and_then(path_data) {
            let geometry = Geometry::Data(data, Syntax::Commands);
            self.place(walker, element.id, &geometry, state).uses.selected |= state.selected;
        }
        let filter = walker.resource(element, Key::Filter, Tag::Filter);
        filter.map_or(Ok(()), |filter| self.filter(walker, filter, state))
    }

    fn filter(&mut self, walker: &mut Walker<'d>, filter: Id, state: &State<'d>) -> Result<()> {
        let document = walker.document;
        for image in document.children(filter) {
            walker.spend(1)?;
            if document.node(image).tag == Tag::FilterImage
                && let Some(target) = walker.linked(image)
            {
                let inside =
                    walker.state_at(document.node(target).parent, state.transform, state)?;
                walker.within(image, |walker| walker.walk(target, &inside, self))?;
            }
        }
        Ok(())
    }

    fn resource(&mut self, walker: &mut Walker<'d>, id: Id, user: &User<'_, 'd>) -> Result<()> {
        let Some((contents, state)) = self.enter_resource(walker, id, user)? else { return Ok(()) };
        walker.within(contents, |walker| {
            // A clip path or mask may have one of its own, which applies to the same element.
            for further in walker.clip_and_mask(id)?.into_iter().flatten() {
                self.resource(walker, further, user)?;
            }
            walker
                .document
                .children(contents)
                .try_for_each(|child| walker.walk(child, &state, self))
        })
    }

    /// What a resource draws and the state there, unless a placement so far magnifies as much.
    // Kept out of the recursion, whose frames must stay small.
    #[inline(never)]
    fn enter_resource(
        &mut self,
        walker: &mut Walker<'d>,
        id: Id,
        user: &User<'_, 'd>,
    ) -> Result<Option<(Id, State<'d>)>> {
        let (contents, state) = resources::place(walker, id, user)?;
        let (placement, key) = (state.transform, (id, state.doubt.is_some()));
        let least = |map: &Transform| map.determinant().abs() / map.plane_stretch();
        let viewport = user.state.scales.viewport;
        match self.resources.get(&key).filter(|known| known.1 == viewport) {
            Some((known, _)) if (known.x, known.y) == (placement.x, placement.y) => {
                return Ok(None);
            }
            Some((known, _)) if least(known) >= placement.plane_stretch() => return Ok(None),
            Some((known, _)) if least(known) > least(&placement) => {}
            _ => drop(self.resources.insert(key, (placement, viewport))),
        }
        Ok(Some((contents, walker.state_at(contents, placement, &state)?)))
    }

    /// Places the path that text or a moving element follows.
    fn guide(&mut self, walker: &mut Walker<'d>, id: Id, state: &State<'d>) -> Result<()> {
        if let Some(data) = walker.document.attribute(id, Key::Path) {
            let geometry = Geometry::Data(data, Syntax::Commands);
            let uses = &mut self.place(walker, id, &geometry, state).uses;
            (uses.followed, uses.selected) = (true, uses.selected || state.selected);
        }
        let tag = walker.document.node(id).tag;
        let Some(target) = walker.linked(id).filter(|_| tag != Tag::AnimateMotion) else {
            return Ok(());
        };
        let element = walker.element(target)?;
        let mut state = walker.state_at(target, state.transform, state)?;
        walker.transform(&element, &mut state)?;
        if let Some(geometry) = Geometry::of(walker, &element, &state) {
            self.place(walker, target, &geometry, &state).uses.followed = true;
            self.shape(walker, &element, &state)?;
        }
        Ok(())
    }

    /// Puts in doubt all that something which is not understood refers to, and all that that uses.
    fn add_suspects(&mut self, walker: &mut Walker<'d>) -> Result<()> {
        self.is_sweeping = false;
        // The walks before have met every element, so these add no suspect.
        for (id, doubt) in std::mem::take(&mut walker.suspects) {
            let state = State { doubt: Some(doubt), ..self.root };
            match walker.document.node(id).tag {
                Tag::ClipPath | Tag::Mask | Tag::Marker | Tag::Pattern => {
                    self.resource(walker, id, &User { element: None, state: &state })?;
                }
                Tag::Filter => self.filter(walker, id, &state)?,
                _ => {}
            }
        }
        Ok(())
    }

    /// Path data that no element draws in place gets the largest scale that could apply to it.
    fn add_loose_data(&mut self, walker: &mut Walker<'d>) -> Result<()> {
        let document = walker.document;
        self.is_sweeping = false;
        let root = State { doubt: self.any_doubt, ..self.root };
        let uniform = |scale| Transform::scale(scale, scale, 1.0);
        let mut loose: Vec<_> =
            walker.sheet.paths.iter().map(|&(id, data)| (id, data, self.largest_scale)).collect();
        let mut units_per_em = 1000.0;
        for id in document.ids() {
            match document.node(id).tag {
                Tag::FontFace => {
                    let given =
                        document.attribute(id, Key::UnitsPerEm).and_then(|em| em.parse().ok());
                    units_per_em = given.filter(|&em: &f64| em > 0.0).unwrap_or(1000.0);
                }
                Tag::Glyph => {
                    let scale = self.largest_em / units_per_em;
                    loose.extend(document.attribute(id, Key::Data).map(|data| (id, data, scale)));
                }
                Tag::AnimateMotion | Tag::MotionPath => {
                    let state = walker.state_at(id, uniform(self.largest_scale), &root)?;
                    self.guide(walker, id, &state)?;
                }
                _ => {}
            }
        }
        for (id, data, scale) in loose {
            if !self.sites.has(document, data) {
                let geometry = Geometry::Data(data, Syntax::Commands);
                let state = State { transform: uniform(scale), ..root };
                self.place(walker, id, &geometry, &state).uses.selected = walker.selects(id);
                geometry.each_piece(true, |piece| {
                    self.bounds[1] = grow_bounds(self.bounds[1], &piece.path, &uniform(scale));
                    walker.spend(piece.path.segments().len())
                })?;
            }
        }
        Ok(())
    }
}

impl<'d> Visitor<'d> for Survey<'d> {
    fn visit(
        &mut self,
        walker: &mut Walker<'d>,
        element: &Element<'d>,
        state: &State<'d>,
    ) -> Result<()> {
        let id = element.id;
        let is_new = !std::mem::replace(&mut self.visited[id as usize], true);
        let before = std::mem::replace(&mut self.last, id);
        self.any_doubt = self.any_doubt.or(state.doubt);
        if element.is_transformed() || element.tag.is_shape() {
            self.largest_scale = self.largest_scale.max(state.transform.plane_stretch());
        }
        match element.tag {
            tag if tag.is_shape() => {
                self.shape(walker, element, state)?;
                if self.is_sweeping {
                    walker.children(id, state, self)?;
                    if !is_new {
                        return Ok(());
                    }
                }
            }
            Tag::Text | Tag::TextSpan | Tag::TextPath => {
                let em = state.scales.font_size * state.transform.plane_stretch();
                self.largest_em = self.largest_em.max(em);
                if element.tag == Tag::TextPath {
                    self.guide(walker, id, state)?;
                }
                walker.children(id, state, self)?;
            }
            Tag::Svg | Tag::Group | Tag::Switch | Tag::Use => {}
            Tag::Symbol if walker.is_instance(before, id) => {}
            Tag::Image if !self.is_sweeping => {}
            _ if !self.is_sweeping => return Ok(()),
            Tag::Symbol => walker.viewport(element, [None; 2], state, self)?,
            Tag::ClipPath | Tag::Mask | Tag::Marker | Tag::Pattern => {
                let (_, inside) = resources::place(walker, id, &User { element: None, state })?;
                return walker.children(id, &inside, self);
            }
            _ => return walker.children(id, state, self),
        }
        self.effects(walker, element, state)
    }
}
