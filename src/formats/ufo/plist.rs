//! Reads property lists.

use std::borrow::Cow;

use super::xml::{Document, Element};
use crate::error::Result;

/// The outermost value, which must be of this kind.
pub fn top<'a>(document: &'a Document, kind: &'a str) -> Result<Element<'a>> {
    let root = document.root();
    root.all(kind)
        .next()
        .ok_or_else(|| root.error(format!("expected a property list with a <{kind}>")))
}

/// The keys and values of a dictionary.
pub fn entries(dict: Element<'_>) -> impl Iterator<Item = (Cow<'_, str>, Element<'_>)> {
    let mut children = dict.children();
    std::iter::from_fn(move || {
        Some((children.find(|child| child.name() == "key")?.text(), children.next()?))
    })
}

/// The value that nested `keys` lead to.
pub fn get<'a>(dict: Element<'a>, keys: &[&str]) -> Option<Element<'a>> {
    keys.iter().try_fold(dict, |dict, key| {
        entries(dict).find(|entry| entry.0 == *key).map(|entry| entry.1)
    })
}
