//! Style sheets, and the cascade that gives each element its properties.
//!
//! `simplecss` matches selectors. Declarations are split here, because it drops the rest of a
//! block at the first value that it does not know, such as `font: 12px/1.5 serif`.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::ops::Range;

use simplecss::{AttributeOperator, PseudoClass, Selector, SelectorToken, SelectorTokenizer};

use super::document::{Document, Id, ROOT, Span};
use super::entities::literal;
use super::names::{Key, Tag};
use crate::drawing::{Notes, WarningKind};
use crate::error::Result;
use crate::formats::number::excerpt;
use crate::limits;

pub const OTHER_FILE: &str = "a style sheet in another file was not read";
pub const NOW_A_PATH: &str = "CSS rules for 'path' now also apply to elements that became paths";

/// Matching recurses once for each part of a selector, so their length is capped.
const SELECTOR_BYTES: usize = 2 * limits::NESTING;
/// Matching can take time that is exponential in a selector's length.
const MATCHING_STEPS: usize = 10 * limits::EXPANDED_SEGMENTS;

/// A rewrite keeps paints as they are, so it need not understand them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Read,
    Rewrite,
}

/// An element with the value of each attribute and property that is set on it.
pub struct Element<'d> {
    pub id: Id,
    pub tag: Tag,
    document: &'d Document<'d>,
    values: [Span; Key::COUNT],
}

impl<'d> Element<'d> {
    pub fn get(&self, key: Key) -> Option<&'d str> {
        let span = self.values[key as usize];
        (span.end != 0).then(|| self.document.text(span))
    }

    pub fn is(&self, key: Key, keyword: &str) -> bool {
        self.get(key).is_some_and(|value| value.trim_ascii().eq_ignore_ascii_case(keyword))
    }

    fn set(&mut self, key: Key, value: &str) {
        let span = self.document.span_of(value);
        if key == Key::Markers {
            self.values[Key::MarkerStart as usize..=Key::MarkerEnd as usize].fill(span);
        } else if !key.is_dimension() || matches!(self.tag, Tag::Rect | Tag::Circle | Tag::Ellipse)
        {
            self.values[key as usize] = span;
        }
    }
}

#[derive(Clone, Copy)]
struct Declaration<'d> {
    key: Key,
    value: &'d str,
    important: bool,
}

struct Rule<'d> {
    selector: Selector<'d>,
    text: &'d str,
    body: &'d str,
    declarations: Range<usize>,
}

/// All the style sheets of a document.
#[derive(Default)]
pub struct Sheet<'d> {
    /// From the weakest to the strongest.
    rules: Vec<Rule<'d>>,
    declarations: Vec<Declaration<'d>>,
    /// Rules by a class or id that their subject must have; the rest are under the empty name.
    index: BTreeMap<&'d str, Vec<usize>>,
    /// The element names that selectors mention.
    pub types: Vec<&'d str>,
    /// The data of each `path()`, whether or not its rule applies, with its `style` element.
    pub paths: Vec<(Id, &'d str)>,
    /// The text of each `@keyframes` rule.
    pub keyframes: Vec<&'d str>,
    reads_paint: bool,
    steps: Cell<usize>,
}

impl<'d> Sheet<'d> {
    pub fn of(document: &'d Document, purpose: Purpose, notes: &mut Notes) -> Self {
        let mut sheet = Self { reads_paint: purpose == Purpose::Read, ..Self::default() };
        for &(id, span) in &document.sheets {
            let kind = document.attribute(id, Key::Type).unwrap_or_default().trim_ascii();
            if kind.is_empty() || kind.eq_ignore_ascii_case("text/css") {
                sheet.add(id, document.text(span), notes);
            }
        }
        sheet.rules.sort_by_cached_key(|rule| rule.selector.specificity());
        for (number, rule) in sheet.rules.iter().enumerate() {
            let mut name = "";
            for token in SelectorTokenizer::from(rule.text).map_while(Result::ok) {
                match token {
                    SelectorToken::ClassSelector(own) | SelectorToken::IdSelector(own) => {
                        name = own
                    }
                    SelectorToken::TypeSelector(kind) => sheet.types.push(kind),
                    SelectorToken::DescendantCombinator
                    | SelectorToken::ChildCombinator
                    | SelectorToken::AdjacentCombinator => name = "",
                    _ => {}
                }
            }
            sheet.index.entry(name).or_default().push(number);
        }
        sheet.types.sort_unstable();
        sheet.types.dedup();
        sheet
    }

    fn add(&mut self, id: Id, text: &'d str, notes: &mut Notes) {
        // What is left of each open block, and whether its rules apply.
        let mut blocks = vec![(text, true)];
        while let Some((text, applies)) = blocks.pop() {
            let (prelude, stop, rest) = split(text, b"{;");
            let prelude = trim(trim(prelude).trim_start_matches("<!--"));
            if prelude.starts_with("@import") {
                notes.warn(WarningKind::NotRead, OTHER_FILE);
            }
            if stop != Some(b'{') {
                blocks.extend(stop.map(|_| (rest, applies)));
                continue;
            }
            let (body, _, rest) = split(rest, b"}");
            blocks.push((rest, applies));
            match prelude.strip_prefix('@') {
                Some(rule) if rule.contains("keyframes") => self.keyframes.push(body),
                Some(rule) if blocks.len() < limits::NESTING => {
                    let medium = rule.strip_prefix("media").map(str::trim_ascii);
                    let always = matches!(medium, Some("all" | "screen" | "only screen"));
                    blocks.push((body, applies && (always || rule.starts_with("layer"))));
                }
                Some(_) => {}
                None => self.add_rule(id, prelude, body, applies, notes),
            }
        }
    }

    fn add_rule(&mut self, id: Id, list: &'d str, body: &'d str, applies: bool, notes: &mut Notes) {
        let first = self.declarations.len();
        self.declarations.extend(declarations(body));
        let own = first..self.declarations.len();
        let paths = self.declarations[own.clone()].iter().filter_map(|one| path_data(one.value));
        self.paths.extend(paths.map(|data| (id, data)));
        let matters = |one: &Declaration| {
            self.reads_paint || !one.key.is_paint() || one.value.contains("url(")
        };
        let matters = self.declarations[own.clone()].iter().any(matters);
        if !applies {
            if matters {
                notes.warn(
                    WarningKind::Style,
                    "a CSS rule that depends on the medium or browser was not applied",
                );
            }
            return;
        }
        for text in parts(list, b",") {
            let short = text.len() <= SELECTOR_BYTES;
            match short.then(|| Selector::parse(text)).flatten() {
                Some(selector) => {
                    self.rules.push(Rule { selector, text, body, declarations: own.clone() });
                }
                None if !matters => {}
                None => notes.warn(
                    WarningKind::Style,
                    format!("the CSS selector '{}' is not supported", excerpt(text)),
                ),
            }
        }
    }

    /// The rules that match, from the weakest.
    fn matching(&self, document: &Document, id: Id) -> Result<Vec<&Rule<'d>>> {
        if self.rules.is_empty() {
            return Ok(Vec::new());
        }
        let classes = document.attribute(id, Key::Class).unwrap_or_default();
        let names = classes.split_ascii_whitespace().chain(document.attribute(id, Key::Id));
        let mut names: Vec<&str> = names.chain([""]).collect();
        names.sort_unstable();
        names.dedup();
        let subject = Subject { document, id, steps: &self.steps };
        let candidates = names.iter().filter_map(|name| self.index.get(*name)).flatten().copied();
        let mut found: Vec<usize> = candidates
            .filter(|&rule| subject.step(1) && self.rules[rule].selector.matches(&subject))
            .collect();
        found.sort_unstable();
        subject.step(found.iter().map(|&rule| self.rules[rule].declarations.len()).sum());
        limits::check(self.steps.get(), MATCHING_STEPS, "steps in matching CSS selectors")?;
        Ok(found.into_iter().map(|rule| &self.rules[rule]).collect())
    }

    /// What the sheets declare for an element, as the text of a `style` attribute.
    pub fn inline(&self, document: &Document, id: Id) -> Result<String> {
        let bodies = self.matching(document, id)?.into_iter().map(|rule| rule.body);
        Ok(bodies.flat_map(|body| parts(body, b";")).flat_map(|one| [one, ";"]).collect())
    }

    /// Attributes, then rules, then the `style` attribute, then all that is `!important`.
    pub fn element(&self, document: &'d Document<'d>, id: Id) -> Result<Element<'d>> {
        let tag = document.node(id).tag;
        let mut element = Element { id, tag, document, values: [Span::default(); Key::COUNT] };
        for attribute in document.attributes(id).iter().rev() {
            if let Some(key) = attribute.key {
                element.values[key as usize] = attribute.value;
            }
        }
        let style = element.get(Key::Style).unwrap_or_default();
        let rules = self.matching(document, id)?;
        let matched = rules.iter().flat_map(|rule| &self.declarations[rule.declarations.clone()]);
        let mut important = Vec::new();
        for declaration in matched.copied().chain(declarations(style)) {
            if declaration.important {
                important.push(declaration);
            } else {
                element.set(declaration.key, declaration.value);
            }
        }
        important.iter().for_each(|declaration| element.set(declaration.key, declaration.value));
        Ok(element)
    }
}

/// The string in `path("...")`.
pub fn path_data(value: &str) -> Option<&str> {
    let (name, arguments) = value.split_once('(')?;
    let quote = arguments.find(['"', '\'']).filter(|_| name.eq_ignore_ascii_case("path"))?;
    Some(literal(&arguments[quote..])?.0)
}

fn declarations(block: &str) -> impl Iterator<Item = Declaration<'_>> {
    parts(block, b";").filter_map(|text| {
        let (name, value) = text.split_once(':')?;
        let key = Key::property(trim(name))?;
        let marked = value.rsplit_once('!');
        let marked = marked.filter(|(_, mark)| trim(mark).eq_ignore_ascii_case("important"));
        let value = trim(marked.map_or(value, |(value, _)| value));
        (!value.is_empty()).then_some(Declaration { key, value, important: marked.is_some() })
    })
}

/// The trimmed parts between separators, without the empty ones.
fn parts<'t>(text: &'t str, separator: &'static [u8]) -> impl Iterator<Item = &'t str> {
    let mut rest = text;
    let all = std::iter::from_fn(move || {
        let (part, _, after) = split(Some(rest).filter(|rest| !rest.is_empty())?, separator);
        rest = after;
        Some(trim(part))
    });
    all.filter(|part| !part.is_empty())
}

/// Splits at the first of `stops` that is outside strings, comments and brackets.
fn split<'t>(text: &'t str, stops: &[u8]) -> (&'t str, Option<u8>, &'t str) {
    let bytes = text.as_bytes();
    let (mut at, mut depth) = (0, 0_usize);
    while let Some(&byte) = bytes.get(at) {
        at += 1;
        match byte {
            _ if depth == 0 && stops.contains(&byte) => {
                return (&text[..at - 1], Some(byte), &text[at..]);
            }
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = depth.saturating_sub(1),
            b'\\' => at += 1,
            b'"' | b'\'' => {
                while let Some(&inside) = bytes.get(at).filter(|&&inside| inside != byte) {
                    at += 1 + usize::from(inside == b'\\');
                }
                at += 1;
            }
            b'/' if bytes.get(at) == Some(&b'*') => {
                at = text[at + 1..].find("*/").map_or(text.len(), |end| at + end + 3);
            }
            _ => {}
        }
    }
    (text, None, "")
}

/// Without the white space and comments at its ends.
fn trim(text: &str) -> &str {
    let mut text = text.trim_ascii();
    while let Some(comment) = text.strip_prefix("/*") {
        text = comment.split_once("*/").map_or(&text[..0], |(_, after)| after.trim_ascii_start());
    }
    while let Some((before, _)) = text.strip_suffix("*/").and_then(|rest| rest.rsplit_once("/*")) {
        text = before.trim_ascii_end();
    }
    text
}

/// An element as selectors see it. Once the steps are used up it has no relatives.
#[derive(Clone, Copy)]
struct Subject<'s> {
    document: &'s Document<'s>,
    id: Id,
    steps: &'s Cell<usize>,
}

impl Subject<'_> {
    fn step(&self, count: usize) -> bool {
        self.steps.set(self.steps.get().saturating_add(count));
        self.steps.get() <= MATCHING_STEPS
    }
}

impl simplecss::Element for Subject<'_> {
    fn parent_element(&self) -> Option<Self> {
        let id = self.document.node(self.id).parent;
        (self.id != ROOT && self.step(1)).then_some(Self { id, ..*self })
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        let id = self.document.node(self.id).previous;
        (id != ROOT && self.step(1)).then_some(Self { id, ..*self })
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.document.local_name(self.id) == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator) -> bool {
        let mut attributes = self.document.attributes(self.id).iter();
        let found = attributes.find(|attribute| self.document.text(attribute.name) == name);
        found.map(|attribute| self.document.text(attribute.value)).is_some_and(|value| {
            match operator {
                // `simplecss` splits a list of classes at spaces only.
                AttributeOperator::Contains(word) => {
                    value.split_ascii_whitespace().any(|one| one == word)
                }
                _ => operator.matches(value),
            }
        })
    }

    fn pseudo_class_matches(&self, class: PseudoClass) -> bool {
        class == PseudoClass::FirstChild && self.document.node(self.id).previous == ROOT
    }
}
