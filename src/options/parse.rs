//! Reading an option's value from text.

use std::str::FromStr;

use super::{Load, Many, OptionKind};
use crate::error::{Error, Result};

/// The values that an option takes.
pub struct Parser<V> {
    pub kind: OptionKind,
    pub words: Vec<&'static str>,
    pub read: Read<V>,
}

type Read<V> = Box<dyn Fn(&str, Load) -> Result<V>>;

impl<V: 'static> Parser<V> {
    pub fn new(kind: OptionKind, read: impl Fn(&str) -> Result<V> + 'static) -> Self {
        Self { kind, words: Vec::new(), read: Box::new(move |text, _| read(text)) }
    }

    /// For an option that repeats, with one value each time.
    pub fn repeated(self) -> Parser<Many<V>> {
        let Self { kind, words, read } = self;
        let read = move |text: &str, load: Load| Ok(Many(vec![read(text, load)?]));
        Parser { kind, words, read: Box::new(read) }
    }

    /// For an option that repeats, and takes values with commas between them.
    pub fn listed(self) -> Parser<Many<V>> {
        let read = move |text: &str, load: Load| {
            text.split(',').map(|part| (self.read)(part, load)).collect::<Result<_>>().map(Many)
        };
        Parser { kind: OptionKind::Text, words: Vec::new(), read: Box::new(read) }
    }
}

/// Any text.
pub fn text() -> Parser<String> {
    Parser::new(OptionKind::Text, |text| Ok(text.to_owned()))
}

/// What the type's own `FromStr` reads.
pub fn parsed<V: FromStr<Err = Error> + 'static>(kind: OptionKind) -> Parser<V> {
    Parser::new(kind, str::parse)
}

/// A name or a path, of which `read` makes a value.
pub fn file<V: 'static>(read: fn(&str, Load) -> Result<V>) -> Parser<V> {
    Parser { kind: OptionKind::File, words: Vec::new(), read: Box::new(read) }
}

/// A whole number, from zero.
pub fn count<V: FromStr + 'static>() -> Parser<V> {
    Parser::new(OptionKind::Number, |text| {
        text.trim().parse().map_err(|_| refusal(text, "a whole number, zero or above"))
    })
}

/// A finite number.
pub fn number() -> Parser<f64> {
    Parser::new(OptionKind::Number, |text| decimal(text).ok_or_else(|| refusal(text, "a number")))
}

/// A finite number above zero.
pub fn positive() -> Parser<f64> {
    Parser::new(OptionKind::Number, |text| {
        decimal(text).filter(|&x| x > 0.0).ok_or_else(|| refusal(text, "a number above zero"))
    })
}

/// One of a table's words, in any letter case.
pub fn word<V: Copy>(table: &'static [(&'static str, V)]) -> Parser<V> {
    let words: Vec<_> = table.iter().map(|entry| entry.0).collect();
    let read = move |text: &str| {
        let entry = table.iter().find(|entry| entry.0.eq_ignore_ascii_case(text.trim()));
        entry.map(|entry| entry.1).ok_or_else(|| {
            let words: Vec<_> = table.iter().map(|entry| entry.0).collect();
            refusal(text, &format!("one of {}", words.join(", ")))
        })
    };
    Parser { words, ..Parser::new(OptionKind::Word, read) }
}

/// `on` or `off`.
pub fn toggle() -> Parser<bool> {
    Parser { kind: OptionKind::Toggle, ..word(&[("on", true), ("off", false)]) }
}

/// `skip` or `outline`.
pub fn outline() -> Parser<bool> {
    word(&[("skip", false), ("outline", true)])
}

/// A finite number as people type it, with a point or a decimal comma. `1,000` may be one or a
/// thousand, so it is no number.
pub fn decimal(text: &str) -> Option<f64> {
    let text = text.trim();
    let may_group = text.split_once(',').is_some_and(|(whole, fraction)| {
        fraction.len() == 3 && !whole.trim_start_matches(['0', '+', '-']).is_empty()
    });
    text.replacen(',', ".", 1).parse().ok().filter(|value: &f64| value.is_finite() && !may_group)
}

fn refusal(text: &str, wanted: &str) -> Error {
    Error::usage(format!("'{}' is not {wanted}", text.escape_debug()))
}
