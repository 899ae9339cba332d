//! SVG to SVG: replaces the geometry that the target refuses, and keeps every other byte.

use std::collections::BTreeSet;
use std::fmt::{self, Display};

use super::document::{Attribute, Document, Id};
use super::edit::{Editor, Retag, style_to_keep};
use super::names::{Key, Tag};
use super::path_data::{Piece, Syntax};
use super::print::Printer;
use super::shapes::Geometry;
use super::sites::{Site, Sites};
use super::splice::{self, Splice};
use super::survey::Survey;
use super::terse::Terse;
use super::walk::Walker;
use super::{animation, css, shorten};
use crate::drawing::{LossKind, WarningKind};
use crate::error::Result;
use crate::fit::Accepts;
use crate::formats::{Job, ReadOptions, Refitter};
use crate::geometry::{Path, Segment};

/// Segments that are fitted together: enough to keep threads busy, few enough to bound memory.
const BATCH: usize = 1 << 16;
/// A turn, in radians, that shows on an arrowhead: one degree.
const VISIBLE_TURN: f64 = 0.0175;

const LEFT: &str = "is not understood and may move or scale a path, so that path stays as it is";

const UNDER_DOUBT: &str = "path under a style that is not understood";

/// The new text, or `None` if the request needs a new file.
pub fn rewrite(
    mut walker: Walker,
    options: &ReadOptions,
    refitter: &mut dyn Refitter,
) -> Result<Option<String>> {
    // Another resolution is another size, which the file must then state.
    if options.dpi.is_some() && walker.root()?.0.is_in_pixels {
        return Ok(None);
    }
    let (Survey { sites, mut parsed, .. }, extent) = Survey::of(&mut walker)?;
    if refitter.begin(&extent)?.is_none() {
        return Ok(None);
    }
    refitter.round_with(shorten::shorten);
    let accepts = refitter.accepts();
    let mut rewriter = Rewriter {
        editor: Editor::new(walker.document),
        is_simplifying: refitter.simplifies(),
        animated: animation::targets(&mut walker, accepts),
        walker,
        options,
        refitter,
        accepts,
        sites: &sites,
        batch: Vec::with_capacity((3 * sites.list.len()).min(BATCH)),
        load: 0,
        open: None,
        has_changed: false,
    };
    for (index, site) in sites.list.iter().enumerate().filter(|(_, site)| site.uses.selected) {
        if let Some(kind) = rewriter.obstacle(site) {
            let mut is_refused = false;
            site.geometry.each_piece(true, |piece| {
                is_refused |= !accepts.path(&piece.path);
                Result::<()>::Ok(())
            })?;
            if is_refused {
                rewriter.leave(site, kind);
                continue;
            }
        }
        let tail = match parsed.remove(&site.offset) {
            Some((pieces, tail)) => {
                pieces.into_iter().try_for_each(|piece| rewriter.add(index, piece)).and(Ok(tail))
            }
            None => site.geometry.each_piece(true, |piece| rewriter.add(index, piece)),
        };
        rewriter.batch.push((index, Item::End(tail?)));
    }
    rewriter.flush()?;
    let Rewriter { editor, mut walker, refitter, has_changed, .. } = rewriter;
    if has_changed {
        animation::warn_of_growth(&mut walker);
    }
    refitter.notes().merge(walker.notes);
    Ok(Some(editor.finish()))
}

enum Item<'d> {
    /// With its label, if it is to be fitted.
    Piece(Piece, Option<Label<'d>>),
    /// With the text after an error in the data.
    End(Option<&'d str>),
}

/// How messages refer to a site. Few are ever spelled out.
#[derive(Clone, Copy)]
struct Label<'d> {
    document: &'d Document<'d>,
    id: Id,
    index: usize,
}

impl Display for Label<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let own = self.document.label(self.id);
        match self.document.attribute(self.id, Key::Id) {
            Some(_) => f.write_str(&own),
            None => write!(f, "curve {} (a {own})", self.index + 1),
        }
    }
}

/// The site that is being written. Its new data is the end of the output.
struct Open<'d> {
    splice: Splice<'d>,
    /// Takes the place of `splice` in a drawing that is being simplified.
    terse: Option<Terse>,
    /// The length of the output before the data.
    mark: usize,
    /// The start tag is written afresh around the data.
    is_retagged: bool,
    has_turned: bool,
}

struct Rewriter<'r, 'd> {
    walker: Walker<'d>,
    options: &'r ReadOptions,
    refitter: &'r mut dyn Refitter,
    accepts: Accepts,
    is_simplifying: bool,
    sites: &'r Sites<'d>,
    animated: BTreeSet<Id>,
    editor: Editor<'d>,
    /// Each with the index of its site.
    batch: Vec<(usize, Item<'d>)>,
    load: usize,
    open: Option<Open<'d>>,
    has_changed: bool,
}

impl<'d> Rewriter<'_, 'd> {
    /// Why a site cannot be given other geometry.
    fn obstacle(&self, site: &Site) -> Option<&'static str> {
        let (sheet, name) = (&self.walker.sheet, self.walker.document.local_name(site.id));
        match site.geometry {
            _ if site.doubt.is_some() => Some(UNDER_DOUBT),
            Geometry::Basic(_) if sheet.places_by("path") || sheet.places_by(name) => {
                Some("shape that a style sheet places by its name")
            }
            Geometry::Basic(_) if site.uses.varies => {
                Some("shape whose size differs between its uses")
            }
            Geometry::Basic(_) if self.animated.contains(&site.id) => Some("animated shape"),
            Geometry::Data(..)
                if site.source.is_none() && !site.is_attribute(self.walker.document) =>
            {
                Some("path with XML references in its data")
            }
            _ => None,
        }
    }

    fn leave(&mut self, site: &Site<'d>, what: &str) {
        self.walker.notes.leave_unconverted(LossKind::Curve, what, 1);
        self.walker.is_muted = false;
        site.doubt.iter().for_each(|doubt| self.walker.warn_of_doubt(**doubt, LEFT));
    }

    /// Whether more than its outline depends on the vertices of a site.
    fn needs_its_vertices(&self, site: &Site) -> bool {
        let uses = site.uses;
        uses.mid_markers
            || uses.end_markers
            || uses.dashed
            || uses.followed
            || self.animated.contains(&site.id)
    }

    /// Whether a site stays as it is in a drawing that is being simplified, if the target accepts it.
    fn is_spared(&self, site: &Site) -> bool {
        let sheet = &self.walker.sheet;
        let keeps_its_name = match site.geometry {
            Geometry::Data(_, Syntax::Commands) => false,
            Geometry::Data(..) => {
                sheet.names("path") || sheet.places_by(self.walker.document.local_name(site.id))
            }
            Geometry::Basic(_) => true,
        };
        keeps_its_name || self.needs_its_vertices(site) || self.obstacle(site).is_some()
    }

    fn add(&mut self, index: usize, piece: Piece) -> Result<()> {
        let id = self.sites.list[index].id;
        if !piece.is_sound {
            self.walker.tolerate(id, piece.path.check(), self.options)?;
        }
        let is_job = piece.is_sound && !piece.path.segments().is_empty();
        self.load += piece.steps.len().max(4);
        let label = Label { document: self.walker.document, id, index };
        self.batch.push((index, Item::Piece(piece, is_job.then_some(label))));
        if self.load >= BATCH { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<()> {
        let (batch, sites) = (std::mem::take(&mut self.batch), self.sites);
        self.load = 0;
        let jobs = batch.iter().filter_map(|(index, item)| {
            let Item::Piece(piece, Some(label)) = item else { return None };
            let (site, path) = (&sites.list[*index], &piece.path);
            // A loop may be given another start, which a part of a subpath must not be.
            let is_tied = piece.is_part && path.returns_to_start();
            let same_parameter =
                self.is_simplifying && (is_tied || self.is_spared(site) && self.accepts.path(path));
            Some(Job { label, path, placements: sites.placements(site), same_parameter })
        });
        let jobs: Vec<Job> = jobs.collect();
        let mut fits = self.refitter.refit(&jobs)?.into_iter();
        for (index, item) in batch {
            let site = &sites.list[index];
            let mut open = self.open.take().unwrap_or_else(|| self.begin(site));
            match item {
                Item::Piece(piece, label) => {
                    let fit = label.and_then(|_| fits.next().flatten());
                    self.write(site, &mut open, &piece, fit.as_ref());
                    self.open = Some(open);
                }
                Item::End(tail) => self.end(site, open, tail)?,
            }
        }
        Ok(())
    }

    fn begin(&mut self, site: &Site<'d>) -> Open<'d> {
        let document = self.walker.document;
        // Inkscape's own attributes are out of date once the data changes.
        let drops_attributes = !self.options.only_ids.is_empty()
            && site.is_attribute(document)
            && document.attributes(site.id).iter().any(is_editors_own);
        let is_list =
            matches!(site.geometry, Geometry::Data(_, Syntax::Polyline | Syntax::Polygon));
        let is_terse = self.is_simplifying
            && matches!(site.geometry, Geometry::Data(..))
            && !(is_list && self.is_spared(site));
        let is_retagged = site.source.is_none() || drops_attributes || is_list && is_terse;
        self.editor.copy_to(if is_retagged {
            document.node(site.id).name.start - 1
        } else {
            site.offset
        });
        let data = match site.geometry {
            Geometry::Data(data, _) => data,
            Geometry::Basic(_) => "",
        };
        let (splice, mark) = (Splice::new(data, self.accepts), self.editor.out.len());
        Open { splice, terse: is_terse.then(Terse::new), mark, is_retagged, has_turned: false }
    }

    fn write(&mut self, site: &Site<'d>, open: &mut Open, piece: &Piece, fit: Option<&Path>) {
        if site.doubt.is_some() {
            // Only a box or a continuity asks to change what the target accepts.
            return fit.into_iter().for_each(|_| self.leave(site, UNDER_DOUBT));
        }
        let out = &mut self.editor.out;
        match (&site.geometry, fit) {
            _ if open.terse.is_some() => {
                open.terse.iter_mut().for_each(|terse| terse.piece(out, piece, fit))
            }
            (Geometry::Data(_, Syntax::Commands), _) => open.splice.piece(out, piece, fit),
            (_, None) => {}
            // A list of points becomes a path whole or not at all, and is fitted in pieces.
            (Geometry::Data(..), Some(_)) => {
                self.walker.notes.leave_unconverted(LossKind::Curve, "polyline", 1)
            }
            (Geometry::Basic(_), Some(fit)) => {
                let mut printer = Printer::default();
                printer.grid = splice::grid(piece, self.accepts);
                printer.path(out, fit);
                open.splice.changed = true;
            }
        }
        open.has_turned |= site.uses.end_markers && fit.is_some_and(|fit| turns(&piece.path, fit));
    }

    fn end(&mut self, site: &Site<'d>, mut open: Open, tail: Option<&str>) -> Result<()> {
        let (document, id) = (self.walker.document, site.id);
        self.walker.is_muted = false;
        if let Some(tail) = tail {
            self.walker.warn_of_tail(id, tail);
        }
        if let Some(doubt) = &site.doubt {
            if self.is_simplifying {
                self.walker.warn_of_doubt(**doubt, LEFT);
            }
            return Ok(());
        }
        let is_list =
            matches!(site.geometry, Geometry::Data(_, Syntax::Polyline | Syntax::Polygon));
        if let (Some(terse), Geometry::Data(data, _)) = (&open.terse, &site.geometry) {
            // The same curves may be worth spelling afresh, unless something would be dropped.
            let is_shorter =
                self.editor.out.len() - open.mark < data.len() && self.editor.out.len() > open.mark;
            let is_free = !is_list && tail.is_none() && self.obstacle(site).is_none();
            open.splice.changed = terse.changed || is_shorter && is_free;
            if !terse.changed && self.needs_its_vertices(site) {
                open.splice.changed = false;
                let cause =
                    "a path with markers, dashes, an animation or text along it was not simplified";
                self.walker.notes.warn(WarningKind::Style, cause);
            }
        } else if !is_list {
            open.splice.finish(&mut self.editor.out, tail);
        }
        if !open.splice.changed {
            self.editor.out.truncate(open.mark);
            return Ok(());
        }
        if self.editor.has_passed(if open.is_retagged {
            document.node(id).name.start - 1
        } else {
            site.offset
        }) {
            self.editor.out.truncate(open.mark);
            self.walker.notes.leave_unconverted(
                LossKind::Curve,
                "path that shares its text with another",
                1,
            );
            return Ok(());
        }
        self.has_changed = true;
        self.warn(site, open.has_turned);
        if let Some(source) = site.source.filter(|_| !open.is_retagged) {
            self.editor.skip_to(source.end);
            return Ok(());
        }
        let data = self.editor.out.split_off(open.mark);
        let change = Retag { data: Some(&data), ..Retag::default() };
        if is_list || matches!(site.geometry, Geometry::Basic(_)) {
            let style = style_to_keep(document, &self.walker.sheet, id)?;
            let is_dimension = |attribute: &Attribute| {
                attribute.key.is_some_and(|key| key.is_dimension() || key == Key::Points)
            };
            let (name, style) = (Some("path"), [style.as_str(), ""]);
            self.editor.retag(id, &Retag { name, style, drop: Some(&is_dimension), ..change });
        } else if self.options.only_ids.is_empty() {
            self.editor.retag(id, &change);
        } else {
            self.editor.retag(id, &Retag { drop: Some(&is_editors_own), ..change });
        }
        Ok(())
    }

    /// Warns of what new vertices do to the picture besides moving the outline.
    fn warn(&mut self, site: &Site, has_turned: bool) {
        let (document, uses) = (self.walker.document, site.uses);
        let is_shape = matches!(site.geometry, Geometry::Basic(_));
        let is_live = is_live(document, site.id);
        let has_selection = !self.options.only_ids.is_empty();
        let warnings = [
            (
                uses.mid_markers,
                "a path with mid markers has new vertices, so its markers move or multiply",
            ),
            (
                has_turned,
                "the end of a path with markers has turned, and a marker may turn with it",
            ),
            (
                uses.end_markers && is_shape,
                "a shape with markers became a path, on which browsers draw them",
            ),
            (uses.dashed, "a dashed path has a slightly different length, so its dashes may shift"),
            (uses.followed, "text or motion follows a path whose length and vertices have changed"),
            (
                self.animated.contains(&site.id),
                "an animated path has new vertices, so it may jump where it used to morph",
            ),
            (is_shape && self.walker.sheet.names("path"), css::NOW_A_PATH),
            (is_live && has_selection, "an Inkscape shape or path effect became a plain path"),
            (
                is_live && !has_selection,
                "Inkscape will redraw a shape or path effect from its parameters; \
                 use Object to Path there first",
            ),
        ];
        for (_, warning) in warnings.into_iter().filter(|(applies, _)| *applies) {
            self.walker.notes.warn(WarningKind::Style, warning);
        }
    }
}

fn is_editors_own(attribute: &Attribute) -> bool {
    matches!(attribute.key, Some(Key::Generator | Key::NodeTypes))
}

fn is_live(document: &Document, id: Id) -> bool {
    document.node(id).tag == Tag::Path && document.attribute(id, Key::Generator).is_some()
}

/// Whether the direction at either end differs enough to see.
fn turns(old: &Path, new: &Path) -> bool {
    let ends = |path: &Path| {
        let segments = path.segments();
        [
            segments.first().and_then(Segment::start_tangent),
            segments.last().and_then(Segment::end_tangent),
        ]
    };
    let mut pairs = ends(old).into_iter().zip(ends(new)).filter_map(|(old, new)| old.zip(new));
    pairs.any(|(old, new)| old.angle_to(new) > VISIBLE_TURN)
}
