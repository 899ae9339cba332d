//! Reads style sheets into rules: at-rules, media queries, cascade layers and nesting.

use std::collections::{BTreeMap, BTreeSet};

use super::Doubt;
use super::matcher::Matcher;
use super::properties::Declaration;
use super::selector::{List, Selector, Truth, parse_list};
use super::syntax::{after, is_among, parts, path_data, references, split, trim, words};
use crate::formats::svg::document::{Document, Id};
use crate::formats::svg::names::Key;

/// Levels of rules within rules. Each adds to the depth at which selectors are matched.
const DEPTH: usize = 32;
/// At-rules that hold no rules and give no element a style.
const INERT: &str =
    "charset font-face font-feature-values font-palette-values counter-style page color-profile";

/// Declarations that follow each other.
pub struct Block<'d> {
    pub selectors: List<'d>,
    /// Also those that have no bearing on geometry.
    pub texts: Vec<&'d str>,
    pub declarations: Vec<Declaration<'d>>,
    /// Why it may not apply even where a selector matches.
    pub doubt: Option<Doubt<'d>>,
    pub prelude: &'d str,
    /// The place of each layer around it among its siblings, and then the last place, since a
    /// layer's own rules come after those of the layers in it.
    pub layer: Vec<usize>,
}

/// A block, and one of its selectors.
pub type Rule = (usize, usize);

/// All the style sheets of a document.
#[derive(Default)]
pub struct Sheet<'d> {
    pub(super) blocks: Vec<Block<'d>>,
    /// Rules by a class or id that their subject must have; the rest are under the empty name.
    pub(super) index: BTreeMap<&'d str, Vec<Rule>>,
    pub(super) matcher: Matcher,
    /// The place of each named layer, by the layer around it.
    layers: BTreeMap<(Vec<usize>, &'d str), usize>,
    layer_count: usize,
    /// A condition that may or may not hold decides the order of the layers.
    pub(super) layer_doubt: Option<Doubt<'d>>,
    /// What may restyle any element: a sheet that could not be read.
    pub doubt: Option<Doubt<'d>>,
    /// The words of all selectors, and of those whose rules place or size something.
    words: [BTreeSet<&'d str>; 2],
    /// The data of each `path()`, whether or not its rule applies, with its `style` element.
    pub paths: Vec<(Id, &'d str)>,
    /// The text of each `@keyframes` rule.
    pub keyframes: Vec<&'d str>,
    /// The names of those that may move or scale something.
    pub(super) moving_keyframes: BTreeSet<&'d str>,
    /// The ids that key frames refer to.
    pub references: Vec<(&'d str, Doubt<'d>)>,
    /// Selectors and declarations that a browser drops as invalid.
    pub dropped: Vec<&'d str>,
}

/// Where in a sheet some rules stand.
#[derive(Clone)]
struct Context<'d> {
    element: Id,
    applies: bool,
    doubt: Option<Doubt<'d>>,
    layer: Vec<usize>,
    /// The style rule around them.
    rule: Option<(&'d str, List<'d>)>,
    depth: usize,
}

impl<'d> Context<'d> {
    fn under(&self, truth: Truth, doubt: Doubt<'d>) -> Self {
        let applies = self.applies && truth != Truth::No;
        let doubt = self.doubt.or((truth == Truth::Maybe).then_some(doubt));
        Self { applies, doubt, depth: self.depth + 1, ..self.clone() }
    }
}

impl<'d> Sheet<'d> {
    pub fn of(document: &'d Document) -> Self {
        let doubt = document.linked_sheet.map(|span| Doubt::other_file(document.text(span)));
        let mut sheet = Self { doubt, ..Self::default() };
        for &(element, span) in &document.sheets {
            let own = |key| document.attribute(element, key).unwrap_or_default().trim_ascii();
            if !own(Key::Type).is_empty() && !is_among(own(Key::Type), "text/css") {
                continue;
            }
            let (layer, rule) = Default::default();
            let top = Context { element, applies: true, doubt: None, layer, rule, depth: 0 };
            let (medium, title) = (own(Key::Media), own(Key::Title));
            // Of sheets with titles, the viewer picks one.
            let is_chosen = if title.is_empty() { Truth::Yes } else { Truth::Maybe };
            let context = top.under(media(medium), Doubt::new("media query", medium));
            sheet.add(
                document.text(span),
                context.under(is_chosen, Doubt::new("alternative sheet", title)),
            );
        }
        sheet
    }

    /// Whether a selector may go by this element name.
    pub fn names(&self, name: &str) -> bool {
        self.words[0].contains(name)
    }

    /// Whether an element may be placed or sized otherwise once it has this name, or no longer has.
    pub fn places_by(&self, name: &str) -> bool {
        self.words[1].iter().any(|word| *word == name || word.ends_with("-of-type"))
    }

    pub(super) fn selector(&self, (block, index): Rule) -> &Selector<'d> {
        &self.blocks[block].selectors[index]
    }

    fn add(&mut self, mut text: &'d str, mut context: Context<'d>) {
        if context.depth > DEPTH {
            self.doubt = Some(Doubt::new("deeply nested rule", trim(text)));
            return;
        }
        let mut run = Vec::new();
        loop {
            text = trim_start(text);
            if text.is_empty() {
                return self.add_block(run, &context);
            }
            // Outside a rule, a semicolon ends only an at-rule.
            let has_statements = context.rule.is_some() || text.starts_with('@');
            let (prelude, stop, rest) = split(text, if has_statements { b"{;" } else { b"{" });
            let prelude = trim(prelude);
            let (body, _, rest) =
                if stop == Some(b'{') { split(rest, b"}") } else { ("", None, rest) };
            text = rest;
            if stop != Some(b'{') && !prelude.starts_with('@') {
                run.push(prelude);
                continue;
            }
            self.add_block(std::mem::take(&mut run), &context);
            if prelude.starts_with('@') {
                self.add_at_rule(
                    prelude,
                    stop.filter(|&stop| stop == b'{').and(Some(body)),
                    &mut context,
                );
            } else if split(prelude, b";}").1.is_some() {
                self.dropped.push(prelude);
            } else {
                let selectors = match &context.rule {
                    Some((outer, anything)) if outer.starts_with('@') => anything.clone(),
                    rule => parse_list(prelude, rule.as_ref().map(|(_, outer)| outer)),
                };
                let is_understood = selectors.iter().all(|selector| selector.is_understood);
                let truth = if is_understood { Truth::Yes } else { Truth::Maybe };
                let inside = context.under(truth, Doubt::new("selector", prelude));
                let first = self.blocks.len();
                self.add(body, Context { rule: Some((prelude, selectors)), ..inside });
                self.note_words(prelude, first);
            }
        }
    }

    fn add_at_rule(&mut self, prelude: &'d str, body: Option<&'d str>, context: &mut Context<'d>) {
        let is_end = |c: char| !c.is_alphanumeric() && c != '-';
        let (name, rest) =
            prelude[1..].split_at(prelude[1..].find(is_end).unwrap_or(prelude.len() - 1));
        let (rest, unknown) = (trim(rest), Doubt::new("at-rule", prelude));
        match (name.to_ascii_lowercase().as_str(), body) {
            (name, _) if is_among(name, INERT) => {}
            ("import", _) if context.applies => self.doubt = Some(Doubt::other_file(prelude)),
            ("namespace", None)
                if rest.contains("/2000/svg")
                    || after(rest, "url(").is_none() && !rest.starts_with(['"', '\'']) => {}
            ("media", Some(body)) => {
                self.add(body, context.under(media(rest), Doubt::new("media query", rest)));
            }
            ("layer", None) => parts(rest, b",").for_each(|name| drop(self.layer(name, context))),
            ("layer", Some(body)) => {
                let layer = self.layer(rest, context);
                self.add(body, Context { layer, ..context.under(Truth::Yes, unknown) });
            }
            (name, Some(body)) if name.ends_with("keyframes") => {
                self.add_keyframes(prelude, rest, body)
            }
            ("supports" | "container" | "starting-style", Some(body)) => {
                self.add(body, context.under(Truth::Maybe, unknown));
            }
            // It may give what it holds any subject and any weight.
            (_, Some(body)) => {
                let rule = Some((prelude, Selector::anything()));
                let inside = context.under(Truth::Maybe, unknown);
                self.add(body, Context { rule, layer: Vec::new(), ..inside });
            }
            // It may change the meaning of all that follows.
            (_, None) => context.doubt = context.doubt.or(Some(unknown)),
        }
    }

    fn add_keyframes(&mut self, prelude: &'d str, name: &'d str, body: &'d str) {
        self.keyframes.push(body);
        let texts = body.split(['{', '}']).flat_map(|frame| parts(frame, b";"));
        for declaration in texts.filter_map(Declaration::parse) {
            if declaration.key.places() || declaration.key.sizes() {
                self.moving_keyframes.insert(name.trim_matches(['"', '\'']));
            }
            let doubt = Doubt::new("animation", prelude);
            self.references.extend(references(declaration.value).map(|id| (id, doubt)));
        }
    }

    /// The layer of a name with dots in it, or a new one for the empty name.
    fn layer(&mut self, name: &'d str, context: &Context<'d>) -> Vec<usize> {
        let mut layer = context.layer.clone();
        for part in name.split('.').take(DEPTH).filter(|_| context.applies) {
            self.layer_count += 1;
            let mut place = self.layer_count;
            if !part.is_empty() {
                place = *self.layers.entry((layer.clone(), part)).or_insert(place);
            }
            self.layer_doubt = self.layer_doubt.or(context.doubt);
            layer.push(place);
        }
        layer
    }

    fn add_block(&mut self, texts: Vec<&'d str>, context: &Context<'d>) {
        let Some((prelude, selectors)) = context.rule.clone().filter(|_| !texts.is_empty()) else {
            return;
        };
        let declarations: Vec<_> = texts.iter().copied().filter_map(Declaration::parse).collect();
        let paths = declarations.iter().filter_map(|one| path_data(one.value));
        self.paths.extend(paths.map(|data| (context.element, data)));
        if !context.applies {
            return;
        }
        let layer = context.layer.iter().copied().chain([usize::MAX]).collect();
        for (index, selector) in selectors.iter().enumerate() {
            self.index.entry(selector.name()).or_default().push((self.blocks.len(), index));
        }
        self.blocks.push(Block {
            selectors,
            texts,
            declarations,
            doubt: context.doubt,
            prelude,
            layer,
        });
    }

    /// Notes the words of a selector, whose blocks are those from `first` on.
    fn note_words(&mut self, prelude: &'d str, first: usize) {
        let mut declarations = self.blocks[first..].iter().flat_map(|block| &block.declarations);
        let places = declarations.any(|one| one.key.places() || one.key == Key::CssData);
        let is_gap = |c: char| !c.is_alphanumeric() && !"-_.#".contains(c);
        let names = prelude.split(is_gap).filter_map(|word| word.split(['.', '#']).next());
        for words in &mut self.words[..=usize::from(places)] {
            words.extend(names.clone());
        }
    }
}

/// Without the white space and comments before it, and the marks that once hid a sheet.
fn trim_start(text: &str) -> &str {
    let mut text = text.trim_ascii_start();
    while let Some(rest) = ["<!--", "-->"]
        .iter()
        .find_map(|mark| text.strip_prefix(mark))
        .or_else(|| Some(text.strip_prefix("/*")?.split_once("*/").map_or("", |(_, rest)| rest)))
    {
        text = rest.trim_ascii_start();
    }
    text
}

/// Whether a list of media queries holds on a screen, of which no feature is known.
fn media(list: &str) -> Truth {
    let query = |query| {
        let mut words = words(query).peekable();
        let is_negated = words.next_if(|word| is_among(word, "not")).is_some();
        words.next_if(|word| !is_negated && is_among(word, "only"));
        let medium = match words.next() {
            Some(word) if is_among(word, "all screen") => Truth::Yes,
            Some(word) if is_among(word, "print speech") => Truth::No,
            _ => Truth::Maybe,
        };
        let truth = if words.next().is_some() { medium.min(Truth::Maybe) } else { medium };
        if is_negated { truth.not() } else { truth }
    };
    if list.is_empty() { Truth::Yes } else { Truth::any(parts(list, b",").map(query)) }
}
