//! Selectors (Selectors Level 4), for matching in a logic of three values.
//!
//! A part that is not understood, or that depends on the viewer, gives [`Truth::Maybe`]. The
//! crates for selectors either refuse such a selector whole or take it not to match.

use std::rc::Rc;

use super::syntax::{is_among, split, trim};
use crate::formats::svg::entities::literal;
use crate::limits;

/// Matching recurses once for each compound selector, with those that it nests.
const DEPTH: usize = limits::NESTING / 2;

/// States that come and go while a drawing is looked at.
const STATES: &str = "hover active focus focus-within focus-visible target visited link any-link";
/// Pseudo-elements, none of which is an SVG element.
const PSEUDO_ELEMENTS: &str = "before after first-line first-letter selection";

/// Kleene's logic: `min` is "and", and `max` is "or".
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    No,
    Maybe,
    Yes,
}

impl From<bool> for Truth {
    fn from(holds: bool) -> Self {
        if holds { Self::Yes } else { Self::No }
    }
}

impl Truth {
    pub fn not(self) -> Self {
        [Self::Yes, Self::Maybe, Self::No][self as usize]
    }

    pub fn any(all: impl IntoIterator<Item = Self>) -> Self {
        let mut best = Self::No;
        all.into_iter().any(|one| {
            best = best.max(one);
            best == Self::Yes
        });
        best
    }
}

pub type List<'d> = Rc<[Selector<'d>]>;

pub struct Selector<'d> {
    /// From left to right, each with the combinator before it.
    pub compounds: Vec<(u8, Vec<Simple<'d>>)>,
    /// Ids, classes and types.
    pub specificity: [u16; 3],
    /// Without this, a browser may as well drop the whole rule.
    pub is_understood: bool,
    depth: usize,
}

pub enum Simple<'d> {
    Type(&'d str),
    Id(&'d str),
    Class(&'d str),
    /// The operator is the character before `=`, or that itself; 0 asks only for the attribute.
    Attribute {
        name: &'d str,
        operator: u8,
        value: &'d str,
    },
    /// At the places `step * n + first`, in one of the matcher's four counts.
    Nth {
        count: usize,
        step: i64,
        first: i64,
    },
    Root,
    Is(List<'d>),
    Not(List<'d>),
    Always(Truth),
}

/// The selectors between commas. Within a rule they are relative to its own, `outer`.
pub fn parse_list<'d>(text: &'d str, outer: Option<&List<'d>>) -> List<'d> {
    let whole = |text| {
        let is_relative = outer.is_some() && !str::contains(text, '&');
        Selector::parse(text, outer, is_relative || text.starts_with(['>', '+', '~']), 0)
    };
    each_selector(text).map(whole).collect()
}

/// Unlike other lists, one of selectors may not have empty items.
fn each_selector(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let (one, comma, after) = split(rest?, b",");
        rest = comma.map(|_| after);
        Some(trim(one))
    })
}

impl<'d> Selector<'d> {
    fn parse(text: &'d str, outer: Option<&List<'d>>, is_relative: bool, level: usize) -> Self {
        let empty = || Self {
            compounds: vec![(b' ', Vec::new())],
            specificity: [0; 3],
            is_understood: true,
            depth: 0,
        };
        let mut parser = Parser { rest: text, outer, level, selector: empty() };
        if level > DEPTH || parser.complex(is_relative).is_none() {
            parser.selector = empty();
            parser.unknown();
        }
        parser.selector
    }

    /// A list that may match any element.
    pub fn anything() -> List<'d> {
        parse_list("", None)
    }

    /// A class or id that the subject must have, or else the empty name.
    pub fn name(&self) -> &'d str {
        let mut own = self.compounds.last().into_iter().flat_map(|(_, simples)| simples);
        let name = own.find_map(|simple| match simple {
            Simple::Id(name) | Simple::Class(name) => Some(*name),
            _ => None,
        });
        name.unwrap_or_default()
    }
}

struct Parser<'p, 'd> {
    rest: &'d str,
    outer: Option<&'p List<'d>>,
    level: usize,
    selector: Selector<'d>,
}

impl<'d> Parser<'_, 'd> {
    fn complex(&mut self, is_relative: bool) -> Option<()> {
        if is_relative {
            self.nesting()?;
        }
        let mut has_subject = is_relative;
        let mut combinator = is_relative.then_some(b' ');
        while let Some(next) = self.rest.bytes().next() {
            if let Some(comment) = self.rest.strip_prefix("/*") {
                self.rest = comment.split_once("*/")?.1;
            } else if next.is_ascii_whitespace() {
                (combinator, self.rest) = (combinator.or(Some(b' ')), &self.rest[1..]);
            } else if matches!(next, b'>' | b'+' | b'~') {
                std::mem::take(&mut has_subject).then_some(())?;
                (combinator, self.rest) = (Some(next), &self.rest[1..]);
            } else {
                self.selector.compounds.extend(combinator.take().map(|own| (own, Vec::new())));
                self.simple(next)?;
                has_subject = true;
            }
        }
        self.selector.depth += self.selector.compounds.len();
        (has_subject && combinator.is_none() && self.selector.depth <= DEPTH).then_some(())
    }

    fn simple(&mut self, first: u8) -> Option<()> {
        let is_leading = self.selector.compounds.last()?.1.is_empty();
        self.rest = &self.rest[usize::from(b"*&.#[:".contains(&first))..];
        match first {
            b'*' if is_leading => self.add(Simple::Always(Truth::Yes), [0; 3]),
            b'&' => self.nesting()?,
            b'[' => self.attribute()?,
            b':' => self.pseudo_class()?,
            _ => match (first, self.identifier()?) {
                (_, name) if name.contains('\\') => self.unknown(),
                (b'.', name) => self.add(Simple::Class(name), [0, 1, 0]),
                (b'#', name) => self.add(Simple::Id(name), [1, 0, 0]),
                (_, name) if is_leading && first != b'*' => self.add(Simple::Type(name), [0, 0, 1]),
                _ => return None,
            },
        }
        Some(())
    }

    fn add(&mut self, simple: Simple<'d>, specificity: [u16; 3]) {
        let own = &mut self.selector;
        own.specificity = [0, 1, 2].map(|i| own.specificity[i].saturating_add(specificity[i]));
        if let Simple::Is(list) | Simple::Not(list) = &simple {
            own.is_understood &= list.iter().all(|inner| inner.is_understood);
            own.depth = list.iter().fold(own.depth, |depth, inner| depth.max(inner.depth));
        }
        if let Some((_, simples)) = own.compounds.last_mut() {
            simples.push(simple);
        }
    }

    /// What is not understood may outweigh any other selector.
    fn unknown(&mut self) {
        self.selector.is_understood = false;
        self.add(Simple::Always(Truth::Maybe), [u16::MAX; 3]);
    }

    fn nesting(&mut self) -> Option<()> {
        let outer = self.outer?;
        self.add(Simple::Is(outer.clone()), highest(outer));
        Some(())
    }

    fn identifier(&mut self) -> Option<&'d str> {
        let mut is_escaped = false;
        let end = self.rest.find(|c: char| {
            let was_escaped = is_escaped;
            is_escaped = c == '\\' && !was_escaped;
            !(was_escaped || is_escaped || !c.is_ascii() || c.is_alphanumeric() || "-_".contains(c))
        });
        let (name, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        // A space may belong to an escape in hexadecimal, or be a combinator.
        let is_ambiguous = name.contains('\\') && rest.starts_with(|c: char| c.is_whitespace());
        let first = name.strip_prefix('-').unwrap_or(name).chars().next()?;
        self.rest = rest;
        (!first.is_ascii_digit() && !is_ambiguous).then_some(name)
    }

    /// The text up to a closing bracket.
    fn enclosed(&mut self, closing: u8) -> Option<&'d str> {
        let (inside, found, rest) = split(self.rest, &[closing]);
        self.rest = rest;
        found.map(|_| trim(inside))
    }

    fn attribute(&mut self) -> Option<()> {
        let inside = self.enclosed(b']')?;
        let after = std::mem::replace(&mut self.rest, inside);
        let parsed = self.attribute_test().filter(|_| !inside.contains('\\'));
        self.rest = after;
        match parsed {
            Some(test) => self.add(test, [0, 1, 0]),
            None => self.unknown(),
        }
        Some(())
    }

    fn attribute_test(&mut self) -> Option<Simple<'d>> {
        let name = self.identifier()?;
        let rest = self.rest.trim_ascii_start();
        let Some(operator) = rest.bytes().next() else {
            return Some(Simple::Attribute { name, operator: 0, value: "" });
        };
        let rest = rest.strip_prefix(['~', '|', '^', '$', '*']).unwrap_or(rest);
        self.rest = rest.strip_prefix('=')?.trim_ascii_start();
        let (value, rest) = literal(self.rest).or_else(|| Some((self.identifier()?, self.rest)))?;
        rest.is_empty().then_some(Simple::Attribute { name, operator, value })
    }

    fn pseudo_class(&mut self) -> Option<()> {
        let is_element = self.rest.starts_with(':');
        self.rest = &self.rest[usize::from(is_element)..];
        let name = self.identifier()?.to_ascii_lowercase();
        let mut argument = None;
        if let Some(rest) = self.rest.strip_prefix('(') {
            self.rest = rest;
            argument = Some(self.enclosed(b')')?);
        }
        let (outer, level) = (self.outer, self.level + 1);
        let list = |text| -> List<'d> {
            each_selector(text).map(|one| Selector::parse(one, outer, false, level)).collect()
        };
        let class = [0, 1, 0];
        let (stem, by_type) = match (name.strip_suffix("-child"), name.strip_suffix("-of-type")) {
            (Some(stem), _) => (stem, 0),
            (_, stem) => (stem.unwrap_or_default(), 2),
        };
        let nth = |count, (step, first)| Simple::Nth { count: count + by_type, step, first };
        match (name.as_str(), stem, argument) {
            (name, _, None) if is_among(name, PSEUDO_ELEMENTS) => {
                self.add(Simple::Always(Truth::No), [0, 0, 1]);
            }
            _ if is_element => self.unknown(),
            (name, _, None) if is_among(name, STATES) => {
                self.add(Simple::Always(Truth::Maybe), class);
            }
            ("root", _, None) => self.add(Simple::Root, class),
            ("where", _, Some(text)) => self.add(Simple::Is(list(text)), [0; 3]),
            (kind @ ("is" | "not"), _, Some(text)) => {
                let list = list(text);
                let weight = highest(&list);
                self.add(if kind == "is" { Simple::Is(list) } else { Simple::Not(list) }, weight);
            }
            (_, "first", None) => self.add(nth(0, (0, 1)), class),
            (_, "last", None) => self.add(nth(1, (0, 1)), class),
            (_, "only", None) => {
                self.add(nth(0, (0, 1)), class);
                self.add(nth(1, (0, 1)), [0; 3]);
            }
            (_, "nth" | "nth-last", Some(text)) => match series(text) {
                Some(series) => self.add(nth(usize::from(stem != "nth"), series), class),
                None => self.unknown(),
            },
            _ => self.unknown(),
        }
        Some(())
    }
}

fn highest(list: &[Selector]) -> [u16; 3] {
    list.iter().map(|selector| selector.specificity).max().unwrap_or_default()
}

/// The two numbers of `An+B`.
fn series(text: &str) -> Option<(i64, i64)> {
    let text = text.to_ascii_lowercase();
    let whole = |text: &str| text.parse::<i32>().ok().map(i64::from);
    Some(match (text.as_str(), text.split_once('n')) {
        ("odd", _) => (2, 1),
        ("even", _) => (2, 0),
        (_, None) => (0, whole(&text)?),
        (_, Some((step, first))) => {
            let step = whole(step).or_else(|| whole(&format!("{step}1")))?;
            let first = match first.trim_ascii().split_at_checked(1) {
                Some((sign @ ("+" | "-"), size)) => whole(&[sign, size.trim_ascii()].concat())?,
                _ => first.trim_ascii().is_empty().then_some(0)?,
            };
            (step, first)
        }
    })
}
