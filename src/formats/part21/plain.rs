//! Lists of plain numbers, which are most of a file, read in one pass.
//!
//! Anything unusual gives `None`, and is left to the general parser with its messages.

use crate::formats::number::leading;
use crate::geometry::Point;

/// `(1, 2, 3)`
pub fn numbers(text: &str) -> Option<Vec<f64>> {
    all(text, Cursor::number)
}

/// `((1, 2), (3, 4, 5))`
pub fn points(text: &str) -> Option<Vec<Point>> {
    all(text, Cursor::point)
}

/// `(1, 2)` or `(1, 2, 3)`
pub fn point(text: &str) -> Option<Point> {
    let mut cursor = Cursor { text, at: 0 };
    cursor.point().filter(|_| cursor.at == text.len())
}

fn all<'a, T>(text: &'a str, item: impl Fn(&mut Cursor<'a>) -> Option<T>) -> Option<Vec<T>> {
    let mut cursor = Cursor { text, at: 0 };
    let mut items = Vec::with_capacity((text.len() / 8).min(32));
    let mut mark = cursor.mark().filter(|&mark| mark == b'(').and(Some(b','))?;
    while mark == b',' {
        items.push(item(&mut cursor)?);
        mark = cursor.mark()?;
    }
    items.shrink_to_fit();
    (mark == b')' && cursor.at == text.len()).then_some(items)
}

struct Cursor<'a> {
    text: &'a str,
    at: usize,
}

impl Cursor<'_> {
    /// The next byte that is not white space.
    #[inline]
    fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.text.as_bytes().get(self.at)? {
                ..=b' ' => self.at += 1,
                byte => return Some(byte),
            }
        }
    }

    #[inline]
    fn mark(&mut self) -> Option<u8> {
        self.peek().inspect(|_| self.at += 1)
    }

    fn point(&mut self) -> Option<Point> {
        let (open, x, comma, y) = (self.mark()?, self.number()?, self.mark()?, self.number()?);
        let (z, close) = match self.mark()? {
            b',' => (self.number()?, self.mark()?),
            other => (0.0, other),
        };
        Point::new(x, y, z).checked().ok().filter(|_| [open, comma, close] == *b"(,)")
    }

    #[inline]
    fn number(&mut self) -> Option<f64> {
        self.peek()?;
        let number = leading(&self.text.as_bytes()[self.at..])?;
        self.at += number.length;
        Some(number.value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_is_read_as_the_standard_library_reads_its_numbers_or_not_at_all() {
        let mut random = fastrand::Rng::with_seed(1);
        let parts =
            ["1", "20", "3456789", "0.", ".5", "-", "+", "E-3", "e2", ",", ", ", " ", ")", "é"];
        let mut lists = 0;
        for _ in 0..50_000 {
            let inside: String =
                (0..random.usize(..7)).map(|_| *random.choice(&parts).unwrap()).collect();
            let Some(values) = numbers(&format!("({inside})")) else { continue };
            let expected =
                inside.split(',').map(|item| item.trim().parse::<f64>().unwrap().to_bits());
            assert!(values.iter().map(|value| value.to_bits()).eq(expected), "{inside}");
            lists += 1;
        }
        assert!(lists > 3000, "{lists}");
        assert_eq!(
            points("((1,2), ( 3,4,5E0 ))"),
            Some(vec![Point::xy(1., 2.), Point::new(3., 4., 5.)])
        );
        for broken in ["((1,2),)", "((1))", "((1,2,3,4))", "((1,2)(3,4))", "((1,2)))", "((1e99,2))"]
        {
            assert_eq!(points(broken), None, "{broken}");
        }
    }
}
