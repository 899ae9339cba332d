//! SVG's grammar of numbers, in which `1.5.5-2` is three of them.

use crate::formats::number::{Leading, leading};
use crate::geometry::Xy;
use crate::geometry::decimal::{POWERS_OF_TEN, as_digits, eight_digits, nearest_whole, non_digits};

#[derive(Clone, Debug)]
pub struct Scanner<'a> {
    text: &'a str,
    /// A byte offset, always between characters.
    pub at: usize,
    /// The most decimal places of any number so far.
    places: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0, places: 0 }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    /// Passes over an ASCII character if it is next.
    pub fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    pub fn skip_space(&mut self) {
        // A CSS string continues on the next line after a backslash.
        while let [b' ' | b'\t' | b'\n' | b'\r' | b'\x0c', ..] | [b'\\', b'\n' | b'\r', ..] =
            self.text.as_bytes()[self.at..]
        {
            self.at += 1;
        }
    }

    /// White space with at most one comma in it.
    pub fn skip_separator(&mut self) {
        self.skip_space();
        if self.eat(b',') {
            self.skip_space();
        }
    }

    /// The name of a function or unit.
    pub fn word(&mut self) -> &'a str {
        let rest = self.rest();
        let length = rest.bytes().take_while(|&b| b.is_ascii_alphabetic() || b == b'%').count();
        self.at += length;
        &rest[..length]
    }

    /// A separator, if there is one, and a number.
    #[inline]
    pub fn next_number(&mut self) -> Option<f64> {
        self.short_number().or_else(|| {
            self.skip_separator();
            self.number()
        })
    }

    /// The usual number: up to seven digits and a point, after at most one space or comma and one
    /// minus. Its length cannot be predicted, so all eight bytes are looked at together.
    #[inline]
    fn short_number(&mut self) -> Option<f64> {
        let text: &[u8; 11] = self.text.as_bytes().get(self.at..)?.first_chunk()?;
        let gap = usize::from((text[0] == b' ') | (text[0] == b','));
        let is_negative = text[gap] == b'-';
        let start = gap + usize::from(is_negative);
        let digits = as_digits(*text[start..].first_chunk()?);
        let others = non_digits(digits);
        let whole = others.trailing_zeros() / 8;
        let has_point = text[start + whole as usize] == b'.';
        let stop = others & others.wrapping_sub(u64::from(has_point));
        let length = stop.trailing_zeros() / 8;
        let count = length.wrapping_sub(u32::from(has_point));
        let has_ended = (length < 8) & (text[start + length as usize] | 0x20 != b'e');
        if !has_ended || count == 0 {
            return None;
        }
        let before_point = (1 << (8 * whole)) - 1;
        let ones = (digits & before_point | (digits >> 8) & !before_point) << (64 - 8 * count);
        let places = (count - whole) as usize;
        self.at += start + length as usize;
        self.places = self.places.max(places);
        let size = f64::from(eight_digits(ones)) / POWERS_OF_TEN[places];
        Some(f64::from_bits(size.to_bits() | u64::from(is_negative) << 63))
    }

    /// A finite number, correctly rounded. Without one, nothing is consumed.
    pub fn number(&mut self) -> Option<f64> {
        let Leading { value, length, places } = leading(&self.text.as_bytes()[self.at..])?;
        self.at += length;
        self.places = self.places.max(places);
        Some(value)
    }

    /// The sum of two points whose coordinates are numbers of this text or sums of them, as decimal arithmetic
    /// gives it: relative commands then gather no error, and a contour meets its start exactly.
    /// Past 14 digits, where rounding error could reach half a last place, it is the plain sum.
    #[inline]
    pub fn sum(&self, a: Xy, b: Xy) -> Xy {
        match POWERS_OF_TEN.get(self.places) {
            Some(&power) if (a.map(f64::abs) + b.map(f64::abs)).magnitude() * power < 1e14 => {
                ((a + b) * power).map(|steps| nearest_whole(steps) / power)
            }
            _ => a + b,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_those_of_svgtypes() {
        let mut random = fastrand::Rng::with_seed(1);
        let characters: Vec<char> = "01234567890123456789....--+ ,eEz/:é".chars().collect();
        let mut numbers = 0;
        for _ in 0..50_000 {
            let text: String = (0..14).map(|_| *random.choice(&characters).unwrap()).collect();
            let (mut quick, mut plain) = (Scanner::new(&text), Scanner::new(&text));
            let Some(value) = quick.short_number() else { continue };
            plain.skip_separator();
            let spelled = text[plain.at..quick.at].parse::<svgtypes::Number>().unwrap();
            assert_eq!(value.to_bits(), spelled.0.to_bits(), "{text}");
            assert_eq!(
                (plain.number(), plain.at, plain.places),
                (Some(value), quick.at, quick.places)
            );
            numbers += 1;
        }
        assert!(numbers > 20_000, "{numbers}");
    }
}
