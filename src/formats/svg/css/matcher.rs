//! Matches selectors against elements, from right to left.

use std::cell::{Cell, OnceCell};
use std::collections::HashMap;

use super::selector::{List, Selector, Simple, Truth};
use crate::formats::svg::document::{Document, Id, ROOT};
use crate::limits;

/// Matching can take time that is exponential in a selector's length.
pub const MATCHING_STEPS: usize = 10 * limits::EXPANDED_SEGMENTS;

/// Matches selectors in one document. Once its steps are used up, nothing matches.
#[derive(Default)]
pub struct Matcher {
    pub steps: Cell<usize>,
    places: OnceCell<Vec<[u32; 4]>>,
}

/// A document, or the copy that a `use` makes of an element, in which that has no relatives.
#[derive(Clone, Copy)]
pub struct Tree<'t> {
    pub document: &'t Document<'t>,
    pub top: Id,
}

impl Matcher {
    pub fn step(&self, count: usize) -> bool {
        self.steps.set(self.steps.get().saturating_add(count));
        self.steps.get() <= MATCHING_STEPS
    }

    pub fn matches(&self, selector: &Selector, tree: Tree, id: Id) -> Truth {
        self.chain(&selector.compounds, tree, id)
    }

    fn chain(&self, compounds: &[(u8, Vec<Simple>)], tree: Tree, id: Id) -> Truth {
        let Some(((combinator, simples), before)) = compounds.split_last() else {
            return Truth::Yes;
        };
        let mut own = Truth::from(self.step(simples.len()));
        for simple in simples {
            if own != Truth::No {
                own = own.min(self.simple(simple, tree, id));
            }
        }
        if own == Truth::No || before.is_empty() {
            return own;
        }
        let next = |&id: &Id| {
            let node = tree.document.node(id);
            let sibling = (node.previous != ROOT).then_some(node.previous);
            let next = if matches!(combinator, b' ' | b'>') { Some(node.parent) } else { sibling };
            next.filter(|_| id != tree.top && id != ROOT && self.step(1))
        };
        let most = if matches!(combinator, b'>' | b'+') { 1 } else { usize::MAX };
        let relatives = std::iter::successors(next(&id), next).take(most);
        own.min(Truth::any(relatives.map(|relative| self.chain(before, tree, relative))))
    }

    fn simple(&self, simple: &Simple, tree: Tree, id: Id) -> Truth {
        let document = tree.document;
        let attribute = |name: &str| {
            let found = document.attributes(id).iter().find(|one| document.text(one.name) == name);
            found.map(|attribute| document.text(attribute.value))
        };
        let has_word = |list: &str, word| list.split_ascii_whitespace().any(|one| one == word);
        let any = |list: &List| Truth::any(list.iter().map(|one| self.matches(one, tree, id)));
        Truth::from(match *simple {
            Simple::Type(name) => document.local_name(id) == name,
            Simple::Id(name) => attribute("id") == Some(name),
            Simple::Class(name) => attribute("class").is_some_and(|list| has_word(list, name)),
            Simple::Attribute { name, operator, value } => {
                attribute(name).is_some_and(|own| match operator {
                    b'=' => own == value,
                    b'~' => has_word(own, value),
                    b'|' => {
                        own.strip_prefix(value).is_some_and(|r| r.is_empty() || r.starts_with('-'))
                    }
                    b'^' => !value.is_empty() && own.starts_with(value),
                    b'$' => !value.is_empty() && own.ends_with(value),
                    b'*' => !value.is_empty() && own.contains(value),
                    _ => true,
                })
            }
            Simple::Nth { count, step, first } => {
                let place =
                    if id == tree.top { 1 } else { self.places(document)[id as usize][count] };
                let beyond = i64::from(place) - first;
                beyond == 0 || step != 0 && beyond % step == 0 && beyond / step > 0
            }
            Simple::Root => id == ROOT,
            Simple::Is(ref list) => return any(list),
            Simple::Not(ref list) => return any(list).not(),
            Simple::Always(truth) => return truth,
        })
    }

    /// The place of each element among its siblings, from the first and from the last, and the same
    /// among those of its name.
    fn places(&self, document: &Document) -> &[[u32; 4]] {
        self.places.get_or_init(|| {
            let mut places = vec![[1; 4]; document.nodes.len()];
            let mut counts: HashMap<(Id, Option<&str>), u32> = HashMap::new();
            let groups =
                |id| [None, Some(document.local_name(id))].map(|n| (document.node(id).parent, n));
            for id in document.ids().skip(1) {
                for (kind, group) in groups(id).into_iter().enumerate() {
                    places[id as usize][2 * kind] =
                        *counts.entry(group).and_modify(|n| *n += 1).or_insert(1);
                }
            }
            for id in document.ids().skip(1) {
                for (kind, group) in groups(id).into_iter().enumerate() {
                    let own = &mut places[id as usize];
                    own[2 * kind + 1] = counts[&group] + 1 - own[2 * kind];
                }
            }
            places
        })
    }
}
