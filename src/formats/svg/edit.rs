//! A copy of the source with some of its parts replaced, made from front to back.

use std::collections::BTreeMap;

use super::css::Sheet;
use super::document::{Attribute, Document, Id, Span};
use super::names::Key;
use crate::error::Result;

pub struct Editor<'d> {
    document: &'d Document<'d>,
    pub out: String,
    /// The offset up to which the source has been copied or replaced.
    cursor: u32,
    /// New names for end tags that are still ahead, by the span of the old name.
    renamed: BTreeMap<u32, (u32, String)>,
}

/// What changes in a start tag. Everything else in it keeps its bytes.
#[derive(Default)]
pub struct Retag<'a> {
    /// A new local name.
    pub name: Option<&'a str>,
    pub drop: Option<&'a dyn Fn(&Attribute) -> bool>,
    /// A new value for `d`.
    pub data: Option<&'a str>,
    /// Declarations to put before those of the `style` attribute, and after them.
    pub style: [&'a str; 2],
}

impl<'d> Editor<'d> {
    pub fn new(document: &'d Document<'d>) -> Self {
        let out = String::with_capacity(document.source.len() * 2);
        Self { document, out, cursor: 0, renamed: BTreeMap::new() }
    }

    pub fn has_passed(&self, offset: u32) -> bool {
        offset < self.cursor
    }

    pub fn copy_to(&mut self, offset: u32) {
        let source = self.document.source;
        while let Some(entry) = self.renamed.first_entry().filter(|entry| *entry.key() < offset) {
            let (start, (end, name)) = entry.remove_entry();
            if start >= self.cursor {
                self.out.push_str(&source[self.cursor as usize..start as usize]);
                self.out.push_str(&name);
                self.cursor = end;
            }
        }
        if self.cursor < offset {
            self.out.push_str(&source[self.cursor as usize..offset as usize]);
            self.cursor = offset;
        }
    }

    pub fn skip_to(&mut self, offset: u32) {
        self.cursor = offset;
    }

    pub fn finish(mut self) -> String {
        self.copy_to(self.document.source.len() as u32);
        self.out
    }

    /// Replaces an element's start tag, and the name in its end tag.
    pub fn retag(&mut self, id: Id, change: &Retag) {
        let node = self.document.node(id);
        self.copy_to(node.name.start - 1);
        let rest = self.open_tag(id, change);
        self.cursor = rest;
        let content = self.document.text(Span { start: node.content, end: node.end });
        if let (Some(name), Some(at)) = (change.name, content.rfind("</")) {
            let start = node.content + at as u32 + 2;
            let end = start + (node.name.end - node.name.start);
            self.renamed.insert(start, (end, self.prefixed(id, name)));
        }
    }

    /// Appends a start tag up to the end of its attributes, and gives that offset in the source.
    pub fn open_tag(&mut self, id: Id, change: &Retag) -> u32 {
        let (document, node) = (self.document, self.document.node(id));
        let name = self.prefixed(id, change.name.unwrap_or(document.local_name(id)));
        self.out.extend(["<", &name]);
        let (mut at, mut data, mut style) = (node.name.end, change.data, change.style);
        for attribute in document.attributes(id) {
            let whole = Span { start: std::mem::replace(&mut at, attribute.end + 1), end: at };
            if change.drop.is_some_and(|drop| drop(attribute)) {
                continue;
            }
            // Tags with no space between attributes are read, and the one before may be gone.
            if whole.start == attribute.name.start {
                self.out.push(' ');
            }
            let quoted = document.quoted(attribute);
            self.out.push_str(document.text(Span { end: quoted.start, ..whole }));
            match attribute.key {
                Some(Key::Data) if data.is_some() => {
                    escape(&mut self.out, data.take().unwrap_or(""))
                }
                Some(Key::Style) => {
                    let [before, after] = std::mem::take(&mut style);
                    escape(&mut self.out, before);
                    self.out
                        .extend([document.text(quoted), if after.is_empty() { "" } else { ";" }]);
                    escape(&mut self.out, after);
                }
                _ => self.out.push_str(document.text(quoted)),
            }
            self.out.push_str(document.text(Span { start: quoted.end, ..whole }));
        }
        if style != ["", ""] {
            self.attribute(id, "style", &style.concat());
        }
        if let Some(data) = data {
            self.attribute(id, "d", data);
        }
        at
    }

    /// Appends an attribute for a tag that stands where the element does.
    pub fn attribute(&mut self, id: Id, name: &str, value: &str) {
        let quote = self.document.entities.quote_at(self.document.node(id).name.start);
        self.out.extend([" ", name, "="]);
        self.out.push(quote);
        escape(&mut self.out, value);
        self.out.push(quote);
    }

    /// A name with the element's own prefix.
    pub fn prefixed(&self, id: Id, name: &str) -> String {
        let old = self.document.text(self.document.node(id).name);
        [&old[..old.len() - self.document.local_name(id).len()], name].concat()
    }
}

/// The declarations that an element would lose with its name, since selectors go by that.
pub fn style_to_keep(document: &Document, sheet: &Sheet, id: Id) -> Result<String> {
    let is_named = sheet.names(document.local_name(id));
    if is_named { sheet.inline(document, id) } else { Ok(String::new()) }
}

/// Appends text for an attribute in either kind of quotes.
pub fn escape(out: &mut String, text: &str) {
    for character in text.chars() {
        match character {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str("&quot;"),
            '\'' => out.push_str("&apos;"),
            '\t' => out.push_str("&#9;"),
            '\n' => out.push_str("&#10;"),
            '\r' => out.push_str("&#13;"),
            // XML cannot hold these in any form.
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => out.push('\u{fffd}'),
            _ => out.push(character),
        }
    }
}
