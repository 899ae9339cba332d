//! Builds a [`Document`] from XML, with namespaces resolved and entities expanded.

use std::collections::BTreeMap;

use quick_xml::Reader;
use quick_xml::errors::{Error as XmlError, IllFormedError};
use quick_xml::events::Event;

use super::document::{Attribute, Document, Id, Node, ROOT, Span};
use super::entities::{self, Entities};
use super::names::{Key, Tag};
use crate::drawing::{LossKind, WarningKind};
use crate::error::{Error, Result};
use crate::formats::input;
use crate::formats::number::excerpt;
use crate::limits;

const CUT_SHORT: &str = "the file may be cut short: copy or export it again";
const REPAIR: &str = "repair the XML, or export the file again";

#[derive(Clone, Copy, PartialEq)]
enum Namespace {
    Svg,
    Xlink,
    Html,
    /// Inkscape's two, whose names do not overlap where they are used here.
    Inkscape,
    Other,
}

impl Namespace {
    fn of(address: &str) -> Self {
        match address.trim_ascii().trim_end_matches('/') {
            name if name.is_empty() || name.ends_with("w3.org/2000/svg") => Self::Svg,
            name if name.ends_with("w3.org/1999/xlink") => Self::Xlink,
            name if name.ends_with("w3.org/1999/xhtml") => Self::Html,
            name if name.ends_with("inkscape.org/namespaces/inkscape") => Self::Inkscape,
            name if name.ends_with("/DTD/sodipodi-0.dtd") => Self::Inkscape,
            _ => Self::Other,
        }
    }
}

/// An element whose end tag is still to come.
struct Open {
    id: Id,
    last_child: Id,
    default: Namespace,
    /// The length of [`Builder::shadowed`] before this element.
    bindings: usize,
}

struct Builder<'a> {
    document: Document<'a>,
    open: Vec<Open>,
    prefixes: BTreeMap<&'a str, Namespace>,
    /// What each prefix meant before an open element bound it.
    shadowed: Vec<(&'a str, Option<Namespace>)>,
    /// The open `text` element.
    text: Option<Id>,
    /// Where the text of the open `style` element begins.
    sheet: Option<usize>,
}

pub fn parse(source: &str) -> Result<Document<'_>> {
    limits::check(source.len(), limits::FILE_BYTES, "bytes of text")?;
    let (nodes, attributes, sheets, notes) = Default::default();
    let entities = Entities::new(source);
    let document =
        Document { source, entities, nodes, attributes, sheets, linked_sheet: None, notes };
    let (open, prefixes, shadowed) = Default::default();
    let mut builder = Builder { document, open, prefixes, shadowed, text: None, sheet: None };
    builder.content(source, false)?;
    if builder.document.nodes.is_empty() {
        return Err(Error::input("there is no <svg> element").with_remedy("export it as SVG again"));
    }
    Ok(builder.document)
}

impl<'a> Builder<'a> {
    /// Adds the elements of `text`, which is the source or the text of an entity in it.
    fn content(&mut self, text: &'a str, in_entity: bool) -> Result<()> {
        let source = self.document.source;
        // The reader would pass over a second byte-order mark without counting it.
        let text = text.trim_start_matches('\u{feff}');
        let base = Span::within(source, text).unwrap_or_default().start as usize;
        let mut reader = Reader::from_str(text);
        reader.config_mut().allow_dangling_amp = true;
        let depth = self.open.len();
        loop {
            let start = reader.buffer_position() as usize;
            let event = reader.read_event().map_err(|error| {
                input::locate(explain(&error), source, base + reader.error_position() as usize)
            })?;
            let end = reader.buffer_position() as usize;
            let markup = text.get(start..end).unwrap_or_default();
            let mut outcome = Ok(());
            match event {
                Event::Start(_) => outcome = self.start(markup, in_entity),
                Event::Empty(_) => {
                    outcome = self.start(markup, in_entity).map(|()| self.close(base + end));
                }
                Event::End(_) => self.close(base + end),
                Event::Text(_) => self.characters(markup),
                Event::CData(data) => self.characters(&data),
                Event::GeneralRef(name) => outcome = self.reference(&name, markup, in_entity),
                Event::DocType(_) if self.document.nodes.is_empty() && !in_entity => {
                    self.document.entities.declare(markup);
                }
                Event::PI(_) if markup.starts_with("<?xml-stylesheet") => {
                    self.document.linked_sheet = Some(self.document.span_of(markup));
                }
                Event::Eof => break,
                _ => {}
            }
            outcome.map_err(|error| input::locate(error, source, base + start))?;
        }
        match self.open.get(depth..).and_then(<[_]>::last) {
            Some(open) => {
                let error = Error::input("the element is never closed").with_remedy(CUT_SHORT);
                Err(self.document.blame(open.id, error))
            }
            None => Ok(()),
        }
    }

    fn start(&mut self, markup: &'a str, in_entity: bool) -> Result<()> {
        limits::check(self.open.len() + 1, limits::NESTING, "levels of nested elements")?;
        let inside = markup.get(1..markup.len().saturating_sub(1)).unwrap_or_default();
        let inside = inside.strip_suffix('/').unwrap_or(inside);
        let length = inside.bytes().position(|byte| byte.is_ascii_whitespace());
        let (name, rest) = inside.split_at(length.unwrap_or(inside.len()));
        let id = self.document.nodes.len() as Id;
        let (parent, previous, default) = match self.open.last_mut() {
            Some(open) => (open.id, std::mem::replace(&mut open.last_child, id), open.default),
            None if id == ROOT => (ROOT, ROOT, Namespace::Svg),
            None => {
                return Err(Error::input("an element follows the end of the drawing")
                    .with_remedy("keep one <svg> element in each file"));
            }
        };
        let mut open = Open { id, last_child: ROOT, default, bindings: self.shadowed.len() };
        let first_attribute = self.document.attributes.len();
        self.attributes(rest, &mut open, in_entity)?;
        self.identify_attributes(first_attribute);
        let (namespace, local) = match split_at(name, b':') {
            Some((prefix, local)) => (self.namespace(prefix), local),
            None => (open.default, name),
        };
        let tag = match (namespace, local) {
            (Namespace::Svg, _) | (Namespace::Html, "style") => Tag::named(local),
            _ => Tag::Other,
        };
        if (namespace, local) == (Namespace::Html, "link") && markup.contains("stylesheet") {
            self.document.linked_sheet = Some(self.document.span_of(markup));
        }
        if id == ROOT && tag != Tag::Svg {
            let cause = format!("the outermost element, <{}>, is not SVG's <svg>", excerpt(name));
            return Err(Error::input(cause).with_remedy(
                "save the drawing on its own, as <svg xmlns=\"http://www.w3.org/2000/svg\">",
            ));
        }
        match tag {
            Tag::Text => self.text = self.text.or(Some(id)),
            Tag::TextSpan if local == "tref" => self.note_text(),
            Tag::Style => self.sheet = Some(self.document.entities.position()),
            _ => {}
        }
        let content = self.document.span_of(markup).end;
        self.document.nodes.push(Node {
            tag,
            has_text: false,
            name: self.document.span_of(name),
            content,
            end: content,
            parent,
            previous,
            after: id + 1,
            first_attribute: first_attribute as u32,
        });
        self.open.push(open);
        Ok(())
    }

    /// Splits a start tag. Path data is most of a file, and this passes over it with `memchr`.
    fn attributes(&mut self, text: &'a str, open: &mut Open, in_entity: bool) -> Result<()> {
        let mut rest = text.trim_ascii_start();
        while !rest.is_empty() {
            let parts = split_at(rest, b'=').and_then(|(name, after)| {
                let name = name.trim_ascii_end();
                let is_markup = |byte| matches!(byte, 0..=b' ' | b'/' | b'<' | b'"' | b'\'');
                let is_word = !name.is_empty() && !name.bytes().any(is_markup);
                Some((name, entities::literal(after.trim_ascii_start()).filter(|_| is_word)?))
            });
            let Some((name, (quoted, after))) = parts else {
                let cause = format!("expected name=\"value\", found '{}'", excerpt(rest));
                return Err(Error::input(cause).with_remedy(REPAIR));
            };
            let raw = self.document.span_of(quoted);
            let mut value = raw;
            if memchr::memchr(b'&', quoted.as_bytes()).is_some() {
                let start = self.document.entities.position();
                self.document.entities.expand(quoted, in_entity)?;
                value = Span::new(start, self.document.entities.position());
            }
            if name == "xmlns" {
                open.default = Namespace::of(self.document.text(value));
            } else if let Some(prefix) = name.strip_prefix("xmlns:") {
                let namespace = Namespace::of(self.document.text(value));
                self.shadowed.push((prefix, self.prefixes.insert(prefix, namespace)));
            }
            let name = self.document.span_of(name);
            self.document.attributes.push(Attribute { key: None, name, value, end: raw.end });
            rest = after.trim_ascii_start();
        }
        Ok(())
    }

    /// A step of its own, because a prefix may be bound after an attribute that has it.
    fn identify_attributes(&mut self, first: usize) {
        for index in first..self.document.attributes.len() {
            let name = self.document.text(self.document.attributes[index].name);
            self.document.attributes[index].key = Key::named(name).or_else(|| {
                let (prefix, local) = split_at(name, b':')?;
                match (self.namespace(prefix), local) {
                    (Namespace::Xlink, "href") => Some(Key::XlinkHref),
                    (Namespace::Inkscape, "groupmode") => Some(Key::GroupMode),
                    (Namespace::Inkscape, "label") => Some(Key::Label),
                    (Namespace::Inkscape, "version") if prefix != "sodipodi" => {
                        Some(Key::InkscapeVersion)
                    }
                    (Namespace::Inkscape, "type" | "path-effect" | "original-d") => {
                        Some(Key::Generator)
                    }
                    (Namespace::Inkscape, "nodetypes") => Some(Key::NodeTypes),
                    _ => None,
                }
            });
        }
    }

    /// A prefix that is not bound has its usual meaning.
    fn namespace(&self, prefix: &str) -> Namespace {
        self.prefixes.get(prefix).copied().unwrap_or(match prefix {
            "svg" => Namespace::Svg,
            "xlink" => Namespace::Xlink,
            "inkscape" | "sodipodi" => Namespace::Inkscape,
            _ => Namespace::Other,
        })
    }

    fn close(&mut self, end: usize) {
        let Some(open) = self.open.pop() else { return };
        for (prefix, before) in self.shadowed.drain(open.bindings..).rev() {
            match before {
                Some(namespace) => self.prefixes.insert(prefix, namespace),
                None => self.prefixes.remove(prefix),
            };
        }
        let after = self.document.nodes.len() as Id;
        let node = &mut self.document.nodes[open.id as usize];
        (node.end, node.after) = (end as u32, after);
        self.text.take_if(|id| *id == open.id);
        if let Some(start) = self.sheet.take_if(|_| node.tag == Tag::Style) {
            let sheet = Span::new(start, self.document.entities.position());
            self.document.sheets.push((open.id, sheet));
        }
    }

    fn characters(&mut self, text: &str) {
        if self.sheet.is_some() {
            self.document.entities.copy(text);
        } else if self.text.is_some() && !text.trim_ascii().is_empty() {
            self.note_text();
        }
    }

    fn note_text(&mut self) {
        if let Some(id) = self.text {
            self.document.nodes[id as usize].has_text = true;
        }
    }

    fn reference(&mut self, name: &str, markup: &str, in_entity: bool) -> Result<()> {
        if self.sheet.is_some() {
            return self.document.entities.expand(markup, in_entity);
        }
        if let Some(character) = entities::character(name) {
            if in_entity && character == '<' && name.starts_with('#') {
                return Err(Error::input("an entity spells its markup with character references")
                    .with_remedy("write < in place of the reference, or save the file again"));
            }
            self.characters(character.encode_utf8(&mut [0; 4]));
            return Ok(());
        }
        let Some(text) = self.document.entities.text(name) else {
            self.note_text();
            // Outside text, it may stand for elements.
            let is_content = self.text.is_none()
                && self.open.last().is_some_and(|open| self.document.node(open.id).tag.is_drawn());
            let count = usize::from(is_content && name != "nbsp");
            self.document.notes.leave_out(LossKind::Other, "entity that is not defined", count);
            self.document.notes.warn(
                WarningKind::NotRead,
                "an entity that is not defined in the file was not read",
            );
            return Ok(());
        };
        if !in_entity {
            self.document.entities.charge(name)?;
        }
        self.content(text, true)
    }
}

/// As `split_once`, which is slow to start, for an ASCII character that is near.
fn split_at(text: &str, separator: u8) -> Option<(&str, &str)> {
    let at = text.bytes().position(|byte| byte == separator)?;
    Some((&text[..at], &text[at + 1..]))
}

fn explain(error: &XmlError) -> Error {
    let (cause, remedy) = match error {
        XmlError::Syntax(error) => (error.to_string(), CUT_SHORT),
        XmlError::IllFormed(IllFormedError::MismatchedEndTag { expected, found }) => {
            (format!("expected </{}>, found </{}>", excerpt(expected), excerpt(found)), REPAIR)
        }
        XmlError::IllFormed(IllFormedError::UnmatchedEndTag(found)) => {
            (format!("</{}> closes nothing", excerpt(found)), REPAIR)
        }
        other => (other.to_string(), REPAIR),
    };
    Error::input(format!("broken XML: {cause}")).with_remedy(remedy)
}
