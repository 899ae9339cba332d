//! The free-format parameters of one entity, or of the global section.

use std::ops::Range;

use super::file::Card;
use crate::error::{Error, Result};
use crate::formats::number;
use crate::geometry::Point;

/// What ends a parameter, and what ends the record.
pub type Delimiters = [u8; 2];

/// Parameters, read in order. One that is empty, or past the end, has its default.
pub struct Record {
    text: String,
    fields: Vec<Range<usize>>,
    next: usize,
}

impl Record {
    pub fn new(cards: &[Card], delimiters: Delimiters) -> Result<Self> {
        let text: String = cards.iter().map(|card| card.data).collect();
        let (mut fields, mut start) = (Vec::new(), 0);
        loop {
            let after =
                start + hollerith(&text[start..], delimiters).map_or(0, |string| string.end);
            let Some(length) =
                memchr::memchr2(delimiters[0], delimiters[1], &text.as_bytes()[after..])
            else {
                let end = char::from(delimiters[1]);
                return Err(Error::input(format!("the parameters do not end with '{end}'")));
            };
            fields.push(start..after + length);
            start = after + length + 1;
            if text.as_bytes()[start - 1] == delimiters[1] {
                return Ok(Self { text, fields, next: 0 });
            }
        }
    }

    pub fn len(&self) -> usize {
        self.fields.len()
    }

    /// Where a parameter is in the joined lines, with its delimiter.
    pub fn span(&self, index: usize) -> Option<Range<usize>> {
        self.fields.get(index).map(|field| field.start..field.end + 1)
    }

    /// The parameters that have not been read, as they are written.
    pub fn rest(&self) -> impl Iterator<Item = &str> {
        self.fields.iter().skip(self.next).map(|field| &self.text[field.clone()])
    }

    /// Makes the parameter with this index the next; the entity's type has index 0.
    pub fn seek(&mut self, index: usize) -> &mut Self {
        self.next = index;
        self
    }

    pub fn skip(&mut self, count: usize) -> &mut Self {
        self.seek(self.next.saturating_add(count))
    }

    fn field(&mut self) -> &str {
        self.skip(1);
        self.fields.get(self.next - 1).map_or("", |range| self.text[range.clone()].trim_ascii())
    }

    /// Refuses a record that has fewer than `count` parameters left.
    pub fn expect(&self, count: usize) -> Result<()> {
        let left = self.len().saturating_sub(self.next);
        if count <= left {
            return Ok(());
        }
        Err(Error::input(format!("its counts call for {count} more parameters, but {left} follow")))
    }

    pub fn real_or(&mut self, default: f64) -> Result<f64> {
        match self.field() {
            "" => Ok(default),
            // A number may be broken across lines, and old systems write `1.0E 2`.
            text if text.contains(' ') => number::parse(&text.replace(' ', "")),
            text => number::parse(text),
        }
    }

    pub fn real(&mut self) -> Result<f64> {
        self.real_or(0.0)
    }

    pub fn reals<const N: usize>(&mut self) -> Result<[f64; N]> {
        let mut values = [0.0; N];
        for value in &mut values {
            *value = self.real()?;
        }
        Ok(values)
    }

    pub fn point(&mut self) -> Result<Point> {
        let [x, y, z] = self.reals()?;
        Point::new(x, y, z).checked()
    }

    pub fn xy(&mut self, z: f64) -> Result<Point> {
        let [x, y] = self.reals()?;
        Point::new(x, y, z).checked()
    }

    pub fn integer(&mut self) -> Result<i64> {
        match self.real()? {
            value if value.fract() == 0.0 && value.abs() < 1e15 => Ok(value as i64),
            value => Err(Error::input(format!("expected a whole number, found {value:?}"))),
        }
    }

    /// A count of things that follow, each of at least `width` parameters.
    pub fn count(&mut self, width: usize) -> Result<usize> {
        let count = self.integer()?;
        let count =
            usize::try_from(count).map_err(|_| Error::input(format!("a count is {count}")))?;
        self.expect(count.saturating_mul(width))?;
        Ok(count)
    }

    pub fn list<T>(
        &mut self,
        count: usize,
        item: impl Fn(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        self.expect(count)?;
        (0..count).map(|_| item(self)).collect()
    }

    /// A string, without its count and the blanks around it.
    pub fn string(&mut self) -> &str {
        let field = self.field();
        let rest = field.trim_start_matches(|c: char| c.is_ascii_digit());
        rest.strip_prefix(['H', 'h'])
            .filter(|_| rest.len() < field.len())
            .unwrap_or(field)
            .trim_ascii()
    }

    /// Whether the numbers come in pairs of bare digits, as when `1,5` was written for 1.5.
    pub fn has_decimal_commas(&self, expected: usize) -> bool {
        let is_whole = |range: &Range<usize>| !self.text[range.clone()].contains('.');
        self.len() == 1 + 2 * expected && self.fields.iter().all(is_whole)
    }
}

/// Where the content is, if `text` begins with a string such as `3Ha,b`. Its count may be of bytes
/// or of characters; one that does not lead to a delimiter is wrong, and is ignored.
fn hollerith(text: &str, delimiters: Delimiters) -> Option<Range<usize>> {
    let digits = text.trim_ascii_start();
    let rest = digits.trim_start_matches(|c: char| c.is_ascii_digit());
    let content = rest.strip_prefix(['H', 'h'])?;
    let count: usize = digits[..digits.len() - rest.len()].parse().ok()?;
    let ends_there = |&length: &usize| {
        let next = content.get(length..).and_then(|rest| rest.trim_ascii_start().bytes().next());
        next.is_some_and(|next| delimiters.contains(&next))
    };
    // No name is longer; the cap keeps a run of wrong counts from costing quadratic time.
    let by_characters = || Some(content.char_indices().take(1024).nth(count)?.0).filter(ends_there);
    let start = text.len() - content.len();
    Some(start..start + Some(count).filter(ends_there).or_else(by_characters)?)
}
