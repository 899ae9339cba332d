//! The cascade (CSS Cascading and Inheritance 5), which gives each element its properties.

use std::cmp::Reverse;

use super::Doubt;
use super::matcher::{MATCHING_STEPS, Tree};
use super::properties::{Declaration, is_reset};
use super::selector::Truth;
use super::sheet::{Rule, Sheet};
use super::syntax::{parts, references};
use crate::error::Result;
use crate::formats::svg::document::{Document, Id, ROOT, Span};
use crate::formats::svg::names::{Key, Tag};
use crate::formats::svg::values::Fault;
use crate::limits;

/// An element with the value of each attribute and property that is surely set on it.
pub struct Element<'d> {
    pub id: Id,
    pub tag: Tag,
    document: &'d Document<'d>,
    /// Boxed, because the walk recurses with several elements in each frame.
    values: Box<[Span; Key::COUNT]>,
    /// The properties that a browser may give another value.
    pub doubts: Vec<(Key, Doubt<'d>)>,
    /// The ids that such values refer to.
    pub references: Vec<(&'d str, Doubt<'d>)>,
    /// Declarations that a browser drops as invalid.
    pub dropped: Vec<&'d str>,
}

impl<'d> Element<'d> {
    pub fn get(&self, key: Key) -> Option<&'d str> {
        let span = self.values[key as usize];
        (span.end != 0).then(|| self.document.text(span))
    }

    pub fn is(&self, key: Key, keyword: &str) -> bool {
        self.get(key).is_some_and(|value| value.trim_ascii().eq_ignore_ascii_case(keyword))
    }

    pub fn is_transformed(&self) -> bool {
        let keys = [Key::Transform, Key::CssTransform, Key::Translate, Key::Rotate, Key::Scale];
        keys.into_iter().any(|key| self.values[key as usize].end != 0)
    }

    /// Whether Chromium lets a property bear on this kind of element.
    fn takes(&self, key: Key) -> bool {
        match (key, self.tag) {
            (Key::Width | Key::Height | Key::LogicalSize | Key::Layout, _) if self.id == ROOT => {
                true
            }
            (Key::X | Key::Y, Tag::Use) | (Key::CssData, Tag::Path) => true,
            (Key::Layout | Key::CssData, _) => false,
            (_, Tag::Rect | Tag::Circle | Tag::Ellipse) => true,
            _ => !key.is_dimension() && key != Key::LogicalSize,
        }
    }

    /// Applies a declaration that outweighs all before it, unless there is a `doubt` that it applies.
    fn declare(&mut self, declaration: &Declaration<'d>, doubt: Option<Doubt<'d>>) {
        let Declaration { text, key, value, fault, .. } = *declaration;
        if !self.takes(key) {
            return;
        }
        if fault == Some(Fault::Invalid) {
            return self.dropped.push(text);
        }
        let doubt = fault.map(|_| Doubt::new("declaration", text)).or(doubt);
        // One key stands for many properties, which do not replace each other.
        let is_shared = matches!(key, Key::Unknown | Key::Layout | Key::Custom);
        if doubt.is_some() || !is_shared {
            self.doubts.retain(|(known, _)| *known != key);
        }
        if let Some(doubt) = doubt {
            self.references.extend(references(value).map(|id| (id, doubt)));
            return self.doubts.extend((fault.is_some() || !is_shared).then_some((key, doubt)));
        }
        let span =
            if is_reset(key, value) { Span::default() } else { self.document.span_of(value) };
        match key {
            Key::Markers => {
                self.values[Key::MarkerStart as usize..=Key::MarkerEnd as usize].fill(span)
            }
            Key::CssTransform => self.values[Key::Transform as usize] = Span::default(),
            Key::CssData if span.end == 0 => self.values[Key::Data as usize] = span,
            _ => {}
        }
        self.values[key as usize] = span;
    }
}

impl<'d> Sheet<'d> {
    /// The rules that match or may match, in the order of their blocks.
    fn matching(&self, tree: Tree, id: Id) -> Result<Vec<(Rule, Option<Doubt<'d>>)>> {
        if self.blocks.is_empty() {
            return Ok(Vec::new());
        }
        let classes = tree.document.attribute(id, Key::Class).unwrap_or_default();
        let names = classes.split_ascii_whitespace().chain(tree.document.attribute(id, Key::Id));
        let mut names: Vec<&str> = names.chain([""]).collect();
        names.sort_unstable();
        names.dedup();
        let mut found = Vec::new();
        for &rule in names.iter().filter_map(|name| self.index.get(*name)).flatten() {
            let truth = self.matcher.matches(self.selector(rule), tree, id);
            let block = &self.blocks[rule.0];
            if truth != Truth::No && self.matcher.step(block.declarations.len()) {
                let own = (truth == Truth::Maybe).then(|| Doubt::new("selector", block.prelude));
                found.push((
                    rule,
                    block.doubt.or(own).or(self.layer_doubt.filter(|_| block.layer.len() > 1)),
                ));
            }
        }
        limits::check(self.matcher.steps.get(), MATCHING_STEPS, "steps in matching CSS selectors")?;
        found.sort_by_key(|&(rule, _)| {
            (&self.blocks[rule.0].layer, self.selector(rule).specificity, rule)
        });
        Ok(found)
    }

    /// What the sheets surely declare for an element, as the text of a `style` attribute.
    pub fn inline(&self, document: &Document, id: Id) -> Result<String> {
        let rules = self.matching(Tree { document, top: ROOT }, id)?;
        let sure = rules.into_iter().filter(|(_, doubt)| doubt.is_none());
        let texts = sure.flat_map(|((block, _), _)| &self.blocks[block].texts);
        Ok(texts.filter(|text| !text.is_empty()).flat_map(|text| [*text, ";"]).collect())
    }

    /// Attributes, then rules, then the `style` attribute, then in the same way all that is
    /// `!important`. `top` is the element that a `use` has copied, or else the root.
    pub fn element(&self, document: &'d Document<'d>, id: Id, top: Id) -> Result<Element<'d>> {
        let (tag, values) = (document.node(id).tag, Box::new([Span::default(); Key::COUNT]));
        let (doubts, references, dropped) = Default::default();
        let mut element = Element { id, tag, document, values, doubts, references, dropped };
        for attribute in document.attributes(id).iter().rev() {
            if let Some(key) = attribute.key {
                element.values[key as usize] = attribute.value;
            }
        }
        let mut rules = self.matching(Tree { document, top }, id)?;
        let style = element.get(Key::Style).unwrap_or_default();
        if rules.is_empty() && style.is_empty() {
            return Ok(element);
        }
        let own: Vec<_> = parts(style, b";").filter_map(Declaration::parse).collect();
        for important in [false, true] {
            if important {
                rules.sort_by_key(|&((block, _), _)| Reverse(&self.blocks[block].layer));
            }
            let blocks =
                rules.iter().map(|&((block, _), doubt)| (&self.blocks[block].declarations, doubt));
            for (declarations, doubt) in blocks.chain([(&own, None)]) {
                let declarations = declarations.iter().filter(|one| one.important == important);
                declarations.for_each(|declaration| element.declare(declaration, doubt));
            }
        }
        self.animate(&mut element);
        Ok(element)
    }

    /// An animation outweighs the cascade, from its first frame on.
    fn animate(&self, element: &mut Element<'d>) {
        let is_name = |word: &str| self.moving_keyframes.contains(word.trim_matches(['"', '\'']));
        if self.moving_keyframes.is_empty() {
            return element.doubts.retain(|(key, _)| *key != Key::Animation);
        }
        if let Some(value) = element.get(Key::Animation)
            && parts(value, b", \t\n\r").any(is_name)
        {
            element.doubts.push((Key::Animation, Doubt::new("animation", value)));
        }
    }
}
