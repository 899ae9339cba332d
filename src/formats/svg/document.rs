//! The element tree, as ranges of the source text, so that it is small and can be edited in place.

use std::ops::Range;

use super::entities::Entities;
use super::names::{Key, Tag};
use crate::drawing::Notes;
use crate::error::Error;
use crate::formats::input;
use crate::formats::number::excerpt;

/// The index of an element, in document order.
pub type Id = u32;

pub const ROOT: Id = 0;

/// A range of the source. Past the source's end, a range of the text whose references are expanded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The limits on file size and entities keep every offset within 32 bits.
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    /// Where `part` is in `whole`, if it is a slice of it.
    pub fn within(whole: &str, part: &str) -> Option<Self> {
        let start = part.as_ptr().addr().checked_sub(whole.as_ptr().addr())?;
        (start + part.len() <= whole.len()).then(|| Self::new(start, start + part.len()))
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Debug)]
pub struct Node {
    pub tag: Tag,
    /// A `text` element with more than white space in it.
    pub has_text: bool,
    /// With its prefix. The element begins one byte earlier.
    pub name: Span,
    /// The offset after the start tag.
    pub content: u32,
    /// The offset after the element.
    pub end: u32,
    /// The root is its own parent.
    pub parent: Id,
    /// The sibling before it; the root where there is none.
    pub previous: Id,
    /// The first element that is not inside it.
    pub after: Id,
    pub first_attribute: u32,
}

#[derive(Debug)]
pub struct Attribute {
    pub key: Option<Key>,
    pub name: Span,
    /// With its references expanded.
    pub value: Span,
    /// The offset of the closing quote.
    pub end: u32,
}

#[derive(Debug)]
pub struct Document<'a> {
    pub source: &'a str,
    pub entities: Entities<'a>,
    pub nodes: Vec<Node>,
    pub attributes: Vec<Attribute>,
    /// The text of each `style` element.
    pub sheets: Vec<(Id, Span)>,
    /// The markup that brings in a style sheet from another file.
    pub linked_sheet: Option<Span>,
    pub notes: Notes,
}

impl Document<'_> {
    pub fn node(&self, id: Id) -> &Node {
        &self.nodes[id as usize]
    }

    pub fn ids(&self) -> Range<Id> {
        0..self.nodes.len() as Id
    }

    pub fn text(&self, span: Span) -> &str {
        match (span.start as usize).checked_sub(self.source.len()) {
            None => &self.source[span.range()],
            Some(start) => &self.entities.expanded()[start..start + span.range().len()],
        }
    }

    /// The span of a slice of what [`Document::text`] gave.
    pub fn span_of(&self, part: &str) -> Span {
        let shift = self.source.len() as u32;
        let expanded = || {
            let span = Span::within(self.entities.expanded(), part)?;
            Some(Span { start: span.start + shift, end: span.end + shift })
        };
        Span::within(self.source, part).or_else(expanded).unwrap_or_default()
    }

    /// Where a slice of what [`Document::text`] gave stands in the source, if it does so whole.
    pub fn source_of(&self, part: &str) -> Option<Span> {
        Span::within(self.source, part).or_else(|| self.entities.source_of(part))
    }

    pub fn attributes(&self, id: Id) -> &[Attribute] {
        let next = self.nodes.get(id as usize + 1);
        let end = next.map_or(self.attributes.len(), |node| node.first_attribute as usize);
        &self.attributes[self.node(id).first_attribute as usize..end]
    }

    pub fn attribute(&self, id: Id, key: Key) -> Option<&str> {
        let found = self.attributes(id).iter().find(|attribute| attribute.key == Some(key))?;
        Some(self.text(found.value))
    }

    /// What stands between an attribute's quotes.
    pub fn quoted(&self, attribute: &Attribute) -> Span {
        let after_name = Span { start: attribute.name.end, end: attribute.end };
        let quote = self.text(after_name).find(['"', '\'']).unwrap_or(0);
        Span { start: after_name.start + quote as u32 + 1, ..after_name }
    }

    pub fn href(&self, id: Id) -> Option<&str> {
        self.attribute(id, Key::Href).or_else(|| self.attribute(id, Key::XlinkHref))
    }

    pub fn local_name(&self, id: Id) -> &str {
        let name = self.text(self.node(id).name);
        name.split_once(':').map_or(name, |(_, local)| local)
    }

    pub fn children(&self, id: Id) -> impl Iterator<Item = Id> {
        let end = self.node(id).after;
        let inside = move |child: Id| (child < end).then_some(child);
        std::iter::successors(inside(id + 1), move |&child| inside(self.node(child).after))
    }

    /// From the parent up to the root.
    pub fn ancestors(&self, id: Id) -> impl Iterator<Item = Id> {
        let parent = |&id: &Id| (id != ROOT).then(|| self.node(id).parent);
        std::iter::successors(parent(&id), parent)
    }

    /// How messages refer to an element: `path 'logo'`, or `path`.
    pub fn label(&self, id: Id) -> String {
        let kind = excerpt(self.local_name(id));
        match self.attribute(id, Key::Id) {
            Some(name) => format!("{kind} '{}'", excerpt(name)),
            None => kind,
        }
    }

    /// Gives an error the element's name and position. It scans the source.
    pub fn blame(&self, id: Id, error: Error) -> Error {
        let start = self.node(id).name.start as usize - 1;
        input::locate(error.about(self.label(id)), self.source, start)
    }
}
