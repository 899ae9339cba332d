//! Replaces `text` elements with their outlines, which usvg lays out with the given or installed fonts.
//!
//! usvg is shown a copy of the document in which each text and span is filled with a colour that
//! is its number. The colour of an outline then tells which element it belongs to, so the outline
//! can take that element's place and keep its paint, transform and effects.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use usvg::fontdb::Database;
use usvg::tiny_skia_path::PathSegment;
use usvg::{FontFamily, FontdbResolver, Group, ImageHrefResolver, Node, Paint, Resolvers, Tree};

use super::css;
use super::decimal::Grid;
use super::document::{Attribute, Document, Id, ROOT};
use super::edit::{Editor, Retag, style_to_keep};
use super::names::{Key, Tag};
use super::print::{Printer, reach};
use super::values::FONT_SIZE;
use super::walk::Walker;
use crate::drawing::{LossKind, Notes, WarningKind};
use crate::error::{Error, Result};
use crate::formats::ReadOptions;
use crate::geometry::{Bezier, Path, Point, Segment};
use crate::limits;

/// The document with its text as paths; `None` if it has no text.
pub fn outline(
    walker: &Walker,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Option<String>> {
    let document = walker.document;
    let is_wanted = |&id: &Id| document.node(id).has_text && walker.selects(id);
    let texts: Vec<Id> = document.ids().filter(is_wanted).collect();
    if document.ids().any(|id| document.node(id).tag == Tag::FlowedText && walker.selects(id)) {
        notes.warn(
            WarningKind::Text,
            "flowed text cannot be outlined; convert it to plain text in Inkscape first",
        );
    }
    if texts.is_empty() {
        return Ok(None);
    }
    // A colour has 24 bits.
    limits::check(
        document.nodes.len(),
        (1 << 24) - 1,
        "elements in a drawing whose text is outlined",
    )?;
    let mut found =
        Outlines { document, paths: BTreeMap::new(), fonts: options.fonts.database(), notes };
    found.probe(&texts, false)?;
    let missing: Vec<Id> = texts.iter().copied().filter(|&id| !found.has(id)).collect();
    if !missing.is_empty() {
        found.probe(&missing, true)?;
    }
    let mut editor = Editor::new(document);
    for id in in_source_order(document, texts.into_iter()) {
        let node = document.node(id);
        if !found.has(id) {
            found.notes.warn(
                WarningKind::Text,
                "a text has no outline in the installed fonts, and stays as it is",
            );
        } else if !editor.has_passed(node.name.start - 1) {
            editor.copy_to(node.name.start - 1);
            found.replace(&mut editor, walker, id)?;
            editor.skip_to(node.end);
        }
    }
    if walker.sheet.names("path") {
        notes.warn(WarningKind::Style, css::NOW_A_PATH);
    }
    Ok(Some(editor.finish()))
}

/// The elements of an entity stand before the root, and once for all their copies.
fn in_source_order(document: &Document, ids: impl DoubleEndedIterator<Item = Id>) -> Vec<Id> {
    let by_offset: BTreeMap<u32, Id> =
        ids.rev().map(|id| (document.node(id).name.start, id)).collect();
    by_offset.into_values().collect()
}

struct Outlines<'a> {
    document: &'a Document<'a>,
    /// Path data by text or span.
    paths: BTreeMap<Id, String>,
    fonts: Arc<Database>,
    notes: &'a mut Notes,
}

impl Outlines<'_> {
    fn has(&self, id: Id) -> bool {
        self.paths.range(id..self.document.node(id).after).next().is_some()
    }

    /// Lays out some texts. `in_place` shows them where they stand, even in a definition.
    fn probe(&mut self, texts: &[Id], in_place: bool) -> Result<()> {
        const SHOWN: &str = "display:inline!important;clip-path:none!important;mask:none!important";
        let document = self.document;
        let spans = texts.iter().flat_map(|&id| id..document.node(id).after);
        let spans: BTreeSet<Id> = spans.filter(|&id| is_span(document, id)).collect();
        let around = texts.iter().filter(|_| in_place).flat_map(|&id| document.ancestors(id));
        let mut editor = Editor::new(document);
        for id in
            in_source_order(document, spans.iter().copied().chain(around.collect::<BTreeSet<_>>()))
        {
            let tag = document.node(id).tag;
            let is_span = spans.contains(&id);
            let shown = if in_place && (tag == Tag::Text || !is_span) { SHOWN } else { "" };
            let style = match is_span {
                true => format!("fill:#{id:06x}!important;stroke:none!important;{shown}"),
                false => shown.to_owned(),
            };
            let name = (!is_span && tag != Tag::Svg).then_some("g");
            let is_condition = |attribute: &Attribute| {
                in_place && matches!(attribute.key, Some(Key::Language | Key::Extensions))
            };
            editor.retag(
                id,
                &Retag { name, drop: Some(&is_condition), style: ["", &style], data: None },
            );
        }
        let options = usvg::Options { font_size: FONT_SIZE as f32, ..usvg::Options::default() };
        // No image is ever loaded, whether from a file or from the drawing itself.
        let image_href = ImageHrefResolver {
            resolve_data: Box::new(|_, _, _, _| None),
            resolve_string: Box::new(|_, _, _| None),
        };
        let fonts = Arc::clone(&self.fonts);
        let font = &FontdbResolver::new(move || Arc::clone(&fonts));
        let tree = Tree::from_str(&editor.finish(), &options, &Resolvers { image_href, font });
        let tree = tree.map_err(|error| {
            Error::input(format!("the text cannot be laid out: {error}"))
                .with_remedy("turn the text into paths in the program that made the drawing")
        })?;
        self.collect(tree.root(), &spans);
        Ok(())
    }

    fn collect(&mut self, group: &Group, spans: &BTreeSet<Id>) {
        for node in group.children() {
            match node {
                Node::Group(group) => self.collect(group, spans),
                Node::Text(text) => self.take(text, spans),
                _ => {}
            }
        }
    }

    fn take(&mut self, text: &usvg::Text, spans: &BTreeSet<Id>) {
        let mut own: BTreeMap<Id, (Printer, String)> = BTreeMap::new();
        let mut pictures = 0;
        for node in text.flattened().children() {
            let Node::Path(path) = node else {
                pictures += 1;
                continue;
            };
            let Some(Paint::Color(color)) = path.fill().map(usvg::Fill::paint) else { continue };
            let mut id = u32::from_be_bytes([0, color.red, color.green, color.blue]);
            // An underline that is declared around the text has a colour that is no number.
            if !spans.contains(&id) {
                id = owner(text).filter(|id| spans.contains(id)).unwrap_or(ROOT);
            }
            let (printer, data) = own.entry(id).or_default();
            for contour in contours(path.data()) {
                printer.grid = Grid::exact(reach(&contour));
                printer.path(data, &contour);
            }
        }
        own.remove(&ROOT);
        if own.keys().any(|id| !self.paths.contains_key(id)) {
            self.notes.leave_out(LossKind::Image, "colour glyph", pictures);
            self.warn_of_fonts(text);
        }
        for (id, (_, data)) in own {
            if *self.paths.entry(id).or_insert_with(|| data.clone()) != data {
                self.notes.warn(
                    WarningKind::Text,
                    "a text is used in several fonts or sizes, and was outlined in the first",
                );
            }
        }
    }

    fn warn_of_fonts(&mut self, text: &usvg::Text) {
        for span in text.chunks().iter().flat_map(|chunk| chunk.spans()) {
            if let Some(FontFamily::Named(name)) = span.font().families().first()
                && !self
                    .fonts
                    .faces()
                    .flat_map(|face| &face.families)
                    .any(|family| family.0 == *name)
            {
                let name = crate::formats::number::excerpt(name);
                self.notes.warn(
                    WarningKind::Text,
                    format!("the font '{name}' is not installed, and another took its place"),
                );
            }
        }
        let mut glyphs = text.layouted().iter().flat_map(|span| &span.positioned_glyphs);
        if glyphs.any(|glyph| glyph.id.0 == 0) {
            self.notes.warn(
                WarningKind::Text,
                "a character is in no installed font, and was outlined as a box",
            );
        }
    }

    /// Writes a text or span as a path, or as a group if several parts of it have outlines.
    fn replace(&self, editor: &mut Editor, walker: &Walker, id: Id) -> Result<()> {
        const PLACING: [&str; 12] = [
            "x",
            "y",
            "dx",
            "dy",
            "rotate",
            "textLength",
            "lengthAdjust",
            "startOffset",
            "method",
            "spacing",
            "side",
            "path",
        ];
        // Glyphs are filled by winding and have no markers, whatever the text inherits.
        const GLYPHS: &str = "fill-rule:nonzero;clip-rule:nonzero;marker:none";
        let (document, node) = (self.document, self.document.node(id));
        let is_placing = |attribute: &Attribute| {
            PLACING.contains(&document.text(attribute.name))
                || matches!(attribute.key, Some(Key::Href | Key::XlinkHref))
                    && node.tag != Tag::Group
                || attribute.key == Some(Key::Transform) && node.tag != Tag::Text
        };
        // A clip path cannot hold a group, and has no use for the spans' paints.
        let is_clip = document.node(node.parent).tag == Tag::ClipPath;
        let is_whole = is_clip || self.paths.range(id + 1..node.after).next().is_none();
        let last = if is_clip { node.after } else { id + 1 };
        let data: String = self.paths.range(id..last).map(|(_, data)| data.as_str()).collect();
        let name = match node.tag {
            Tag::Group => "a",
            _ if is_whole => "path",
            _ => "g",
        };
        let kept = style_to_keep(document, &walker.sheet, id)?;
        let change = Retag {
            name: Some(name),
            drop: Some(&is_placing),
            data: (name == "path").then_some(&data),
            style: [&kept, if node.tag == Tag::Text { GLYPHS } else { "" }],
        };
        editor.open_tag(id, &change);
        editor.out.push('>');
        if name != "path" && !data.is_empty() {
            let path = editor.prefixed(id, "path");
            editor.out.extend(["<", &path]);
            editor.attribute(id, "d", &data);
            editor.out.push_str("/>");
        }
        for child in document.children(id) {
            let inner = document.node(child);
            if !is_span(document, child) {
                // A title or an animation stays with the outline.
                editor
                    .out
                    .push_str(&document.source[inner.name.start as usize - 1..inner.end as usize]);
            } else if !is_whole && self.has(child) {
                self.replace(editor, walker, child)?;
            }
        }
        let name = editor.prefixed(id, name);
        editor.out.extend(["</", &name, ">"]);
        Ok(())
    }
}

/// Within a text, a group is a link.
fn is_span(document: &Document, id: Id) -> bool {
    matches!(document.node(id).tag, Tag::Text | Tag::TextSpan | Tag::TextPath | Tag::Group)
}

/// The element of a text's first characters.
fn owner(text: &usvg::Text) -> Option<Id> {
    match text.chunks().first()?.spans().first()?.fill()?.paint() {
        Paint::Color(color) => Some(u32::from_be_bytes([0, color.red, color.green, color.blue])),
        _ => None,
    }
}

fn contours(data: &usvg::tiny_skia_path::Path) -> Vec<Path> {
    // The shortest decimal of an `f32` has none of the digits that widening it would make up.
    let widen = |value: f32| zmij::Buffer::new().format(value).parse().unwrap_or(0.0);
    let point = |point: usvg::tiny_skia_path::Point| Point::xy(widen(point.x), widen(point.y));
    let (mut contours, mut segments, mut at) = (Vec::new(), Vec::new(), Point::ZERO);
    for command in data.segments().chain([PathSegment::Close]) {
        let segment: Segment = match command {
            PathSegment::LineTo(to) => Segment::Line(at, point(to)),
            PathSegment::QuadTo(a, to) => Bezier::polynomial([at, point(a), point(to)]).into(),
            PathSegment::CubicTo(a, b, to) => {
                Bezier::polynomial([at, point(a), point(b), point(to)]).into()
            }
            PathSegment::MoveTo(_) | PathSegment::Close => {
                contours
                    .extend((!segments.is_empty()).then(|| Path::new(segments.drain(..)).closed()));
                if let PathSegment::MoveTo(to) = command {
                    at = point(to);
                }
                continue;
            }
        };
        at = segment.end();
        segments.push(segment);
    }
    contours
}
