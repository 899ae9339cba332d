//! Goes through a document as a renderer would: groups, viewports, `use` and `switch`.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::css::syntax::references;
use super::css::{Doubt, Element, Sheet};
use super::document::{Document, Id, ROOT};
use super::measure;
use super::names::{Key, Tag};

use super::state::{Page, Presence, State};
use super::values::{DPI, Scales, fit_view};
use crate::drawing::{Notes, WarningKind};
use crate::error::{Error, Result};
use crate::formats::ReadOptions;
use crate::formats::number::excerpt;
use crate::geometry::{Point, Transform};
use crate::limits;

/// A rewrite keeps paints as they are, so it need not understand them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Read,
    Rewrite,
}

pub trait Visitor<'d> {
    /// Meets an element, before its contents. The walk itself enters only what is drawn in place.
    fn visit(
        &mut self,
        walker: &mut Walker<'d>,
        element: &Element<'d>,
        state: &State<'d>,
    ) -> Result<()>;

    /// Meets a nested viewport that clips, after its element. Its corner is the placement's origin.
    fn window(&mut self, _walker: &Walker, _size: Point, _placement: &Transform) {}
}

pub struct Walker<'d> {
    pub document: &'d Document<'d>,
    pub purpose: Purpose,
    pub sheet: Sheet<'d>,
    pub notes: Notes,
    /// The `use` elements whose reference is missing, circular or to another file.
    pub dead_ends: BTreeSet<Id>,
    /// The elements that the user chose, or else the root.
    pub selection: BTreeSet<Id>,
    /// The walk is outside the selection, where faults are of no interest.
    pub is_muted: bool,
    ids: OnceCell<HashMap<&'d str, Id>>,
    /// The elements whose contents are being walked.
    active: Vec<Id>,
    work: usize,
    /// The warnings that were given with their position.
    pub warned: Vec<(Id, String)>,
    pub doubted: Vec<(Doubt<'d>, &'static str)>,
    /// The losses that were counted.
    pub lost: BTreeSet<(Id, &'static str)>,
    /// The elements that something which is not understood refers to.
    pub suspects: BTreeMap<Id, Doubt<'d>>,
    /// What may change the bounding box that was measured last.
    pub box_doubt: Option<Doubt<'d>>,
    dpi: f64,
}

impl<'d> Walker<'d> {
    pub fn new(
        document: &'d Document<'d>,
        options: &ReadOptions,
        purpose: Purpose,
    ) -> Result<Self> {
        let mut walker = Self {
            document,
            purpose,
            sheet: Sheet::of(document),
            notes: document.notes.clone(),
            dead_ends: BTreeSet::new(),
            selection: BTreeSet::new(),
            is_muted: false,
            ids: OnceCell::new(),
            active: Vec::new(),
            work: 0,
            warned: Vec::new(),
            doubted: Vec::new(),
            lost: BTreeSet::new(),
            suspects: BTreeMap::new(),
            box_doubt: None,
            dpi: options.dpi.unwrap_or(DPI),
        };
        if let Some(first) = walker.sheet.dropped.first() {
            let cause =
                format!("the CSS selector '{}' is invalid, and was ignored", excerpt(first));
            walker.notes.warn(WarningKind::FaultyInput, cause);
        }
        let references = std::mem::take(&mut walker.sheet.references);
        walker.suspect(&references);
        let only_ids = &options.only_ids;
        for name in only_ids {
            let id = walker.find(name).ok_or_else(|| {
                Error::input(format!("no element has the id '{}'", excerpt(name)))
                    .with_remedy("give `select` an id from the drawing")
            })?;
            walker.selection.insert(id);
        }
        walker.selection.extend(only_ids.is_empty().then_some(ROOT));
        measure::check_expansion(&walker)?;
        Ok(walker)
    }

    pub fn element(&mut self, id: Id) -> Result<Element<'d>> {
        self.element_under(id, ROOT)
    }

    /// An element as it is styled in the copy that a `use` makes of `top`.
    fn element_under(&mut self, id: Id, top: Id) -> Result<Element<'d>> {
        // A long tag takes as long to go through as several elements. An image's data is not read.
        let node = self.document.node(id);
        let length = if node.tag == Tag::Image { 0 } else { node.content - node.name.start };
        self.spend(length as usize / 256)?;
        let element = self.sheet.element(self.document, id, top)?;
        self.suspect(&element.references);
        Ok(element)
    }

    fn suspect(&mut self, references: &[(&str, Doubt<'d>)]) {
        for &(name, doubt) in references {
            if let Some(id) = self.find(name) {
                self.suspects.entry(id).or_insert(doubt);
            }
        }
    }

    /// The number of elements that the walk is within.
    pub fn depth(&self) -> usize {
        self.active.len()
    }

    /// Whether an element stands within the selection.
    pub fn selects(&self, id: Id) -> bool {
        [id].into_iter().chain(self.document.ancestors(id)).any(|id| self.selection.contains(&id))
    }

    /// The page, and the state inside the root, whose transform leads to pixels.
    pub fn root(&mut self) -> Result<(Page, State<'d>)> {
        let (root, mut state) = (self.element(ROOT)?, State::initial());
        (state.scales.dpi, state.doubt) = (self.dpi, self.sheet.doubt);
        state.inherit(self, &root);
        let page = Page::of(self, &root, &state.scales);
        let usable =
            |length: f64| (1.0 / limits::COORDINATE..=limits::COORDINATE).contains(&length);
        let measures = [page.view.x.x, page.view.y.y, page.viewport.x, page.viewport.y];
        if !measures.into_iter().chain(page.width).chain(page.height).all(usable) {
            let error = Error::input("the size of the page is out of range")
                .with_remedy("correct its width, height and viewBox");
            return Err(self.document.blame(ROOT, error));
        }
        let size = Point::xy(
            page.width.unwrap_or(page.viewport.x),
            page.height.unwrap_or(page.viewport.y),
        );
        let root_font_size = state.scales.font_size;
        state.scales =
            Scales { viewport: size, root_viewport: size, root_font_size, ..state.scales };
        // The root is a box of CSS: its transform is in pixels, outside the view box.
        self.transform(&root, &mut state)?;
        if state.transform.x != Point::X || state.transform.y != Point::Y {
            let has_centre =
                page.width.and(page.height).is_some() || root.get(Key::TransformOrigin).is_some();
            let is_lost = !has_centre && self.purpose == Purpose::Read;
            state.doubt = state
                .doubt
                .or(is_lost.then(|| Doubt::new("transform of an element with no size", "svg")));
        }
        (state.transform, state.scales.viewport) = (state.transform * page.view, page.viewport);
        Ok((page, state))
    }

    /// Walks the whole document from the state that [`Walker::root`] gave.
    pub fn run(&mut self, state: &State<'d>, visitor: &mut dyn Visitor<'d>) -> Result<()> {
        let root = self.element(ROOT)?;
        visitor.visit(self, &root, state)?;
        self.children(ROOT, state, visitor)
    }

    /// Does nothing if it is within `id` already, as in a pattern that is filled with itself.
    pub fn children(
        &mut self,
        id: Id,
        state: &State<'d>,
        visitor: &mut dyn Visitor<'d>,
    ) -> Result<()> {
        let document = self.document;
        if document.node(id).after == id + 1 || self.active.contains(&id) {
            return Ok(());
        }
        let is_switch = document.node(id).tag == Tag::Switch;
        let mut state = *state;
        self.within(id, |walker| {
            for child in document.children(id) {
                walker.walk(child, &state, visitor)?;
                if is_switch && document.node(child).tag.is_drawn() && walker.is_chosen(child) {
                    state.presence = Presence::Aside;
                }
            }
            Ok(())
        })
    }

    pub fn walk(&mut self, id: Id, outer: &State<'d>, visitor: &mut dyn Visitor<'d>) -> Result<()> {
        let node = self.document.node(id);
        self.spend(1)?;
        if node.tag == Tag::Other && node.after == id + 1 {
            return Ok(());
        }
        let element = self.element_under(id, outer.top)?;
        let state = self.enter(&element, outer)?;
        visitor.visit(self, &element, &state)?;
        self.contents(&element, &state, visitor)
    }

    fn enter(&mut self, element: &Element<'d>, outer: &State<'d>) -> Result<State<'d>> {
        let mut state = *outer;
        state.inherit(self, element);
        if !self.is_chosen(element.id) {
            state.presence = Presence::Aside;
        }
        self.transform(element, &mut state)?;
        Ok(state)
    }

    /// Walks what a container or `use` draws.
    pub fn contents(
        &mut self,
        element: &Element<'d>,
        state: &State<'d>,
        visitor: &mut dyn Visitor<'d>,
    ) -> Result<()> {
        match element.tag {
            Tag::Group | Tag::Switch => self.children(element.id, state, visitor),
            Tag::Svg => self.viewport(element, [None; 2], state, visitor),
            Tag::Use => self.instance(element, state, visitor),
            _ => Ok(()),
        }
    }

    fn instance(
        &mut self,
        element: &Element<'d>,
        state: &State<'d>,
        visitor: &mut dyn Visitor<'d>,
    ) -> Result<()> {
        let (document, id) = (self.document, element.id);
        let Some(href) = document.href(id) else { return Ok(()) };
        let circular = |target| target == id || self.active.contains(&target);
        let target = match self.linked(id) {
            Some(target) if !circular(target) => target,
            found => {
                let fault = match found {
                    Some(_) => "leads back here",
                    None if href.trim_ascii().starts_with('#') => "is not in the file",
                    None => "is in another file, which is never opened",
                };
                if state.presence == Presence::Drawn && state.selected && self.dead_ends.insert(id)
                {
                    self.warn(id, format!("'{}' {fault}, so it draws nothing", excerpt(href)));
                }
                return Ok(());
            }
        };
        let mut state = State { top: target, ..*state };
        state.transform = state.transform * Transform::translation(self.corner(element, &state));
        self.within(id, |walker| {
            if !matches!(document.node(target).tag, Tag::Svg | Tag::Symbol) {
                return walker.walk(target, &state, visitor);
            }
            walker.spend(1)?;
            let size =
                [Key::Width, Key::Height].map(|key| walker.length(element, key, &state.scales));
            let target = walker.element_under(target, target)?;
            let state = walker.enter(&target, &state)?;
            visitor.visit(walker, &target, &state)?;
            walker.viewport(&target, size, &state, visitor)
        })
    }

    /// Walks the inside of an `svg` or `symbol`, whose size a `use` may have given.
    pub fn viewport(
        &mut self,
        element: &Element<'d>,
        [width, height]: [Option<f64>; 2],
        outer: &State<'d>,
        visitor: &mut dyn Visitor<'d>,
    ) -> Result<()> {
        let (mut state, whole) = (*outer, outer.scales.viewport);
        let mut own = |key| self.length(element, key, &outer.scales);
        let size = Point::xy(
            width.or_else(|| own(Key::Width)).filter(|x| *x >= 0.0).unwrap_or(whole.x),
            height.or_else(|| own(Key::Height)).filter(|y| *y >= 0.0).unwrap_or(whole.y),
        );
        state.transform = state.transform * Transform::translation(self.corner(element, outer));
        if !element.is(Key::Overflow, "visible") && !element.is(Key::Overflow, "auto") {
            visitor.window(self, size, &state.transform);
        }
        if size.x == 0.0 || size.y == 0.0 {
            state.presence = state.presence.max(Presence::Hidden);
        } else if let Some(view) = self.view_box(element) {
            state.transform = state.transform * fit_view(view, element.get(Key::AspectRatio), size);
            state.scales.viewport = Point::xy(view.w, view.h);
        } else {
            state.scales.viewport = size;
        }
        self.children(element.id, &state, visitor)
    }

    pub fn corner(&mut self, element: &Element<'d>, state: &State) -> Point {
        let [x, y] = [Key::X, Key::Y].map(|key| self.length(element, key, &state.scales));
        Point::xy(x.unwrap_or(0.0), y.unwrap_or(0.0))
    }

    /// Conditional processing, for a reader of English with no extensions.
    fn is_chosen(&self, id: Id) -> bool {
        let english =
            |tag: &str| tag.split('-').next().is_some_and(|l| l.eq_ignore_ascii_case("en"));
        self.document.attributes(id).iter().all(|attribute| match attribute.key {
            Some(Key::Extensions) => false,
            Some(Key::Language) => {
                self.document.text(attribute.value).split(',').map(str::trim_ascii).any(english)
            }
            _ => true,
        })
    }

    /// Runs `inside` one level down, unless the walk is within `id` already.
    pub fn within(&mut self, id: Id, inside: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if self.active.contains(&id) {
            return Ok(());
        }
        limits::check(self.active.len() + 1, limits::NESTING, "levels of elements and references")
            .map_err(|error| self.document.blame(id, error))?;
        self.active.push(id);
        let outcome = inside(self);
        self.active.pop();
        outcome
    }

    /// Counts elements and segments. What the file spells out, a byte or more each, is free.
    pub fn spend(&mut self, count: usize) -> Result<()> {
        self.work += count;
        measure::check_instances(self.work.saturating_sub(self.document.source.len()))
    }

    /// The first element with this id.
    pub fn find(&self, name: &str) -> Option<Id> {
        let document = self.document;
        let named = |id| Some((document.attribute(id, Key::Id)?, id));
        self.ids.get_or_init(|| document.ids().rev().filter_map(named).collect()).get(name).copied()
    }

    /// The element that an `href` names.
    pub fn linked(&self, id: Id) -> Option<Id> {
        self.find(self.document.href(id)?.trim_ascii().strip_prefix('#')?)
    }

    /// Whether `copy` is a `use` of `id`.
    pub fn is_instance(&self, copy: Id, id: Id) -> bool {
        self.document.node(copy).tag == Tag::Use && self.linked(copy) == Some(id)
    }

    /// The element of the given kind that a property's `url(#id)` names.
    pub fn resource(&self, element: &Element, key: Key, tag: Tag) -> Option<Id> {
        let id = self.find(references(element.get(key)?).next()?)?;
        (self.document.node(id).tag == tag).then_some(id)
    }
}
