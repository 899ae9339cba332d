//! Numbers in text files.

use crate::error::{Error, Result};
use crate::geometry::decimal::{POWERS_OF_TEN, as_digits, eight_digits, non_digits};

/// The number at the start of some text.
#[derive(Clone, Copy, Debug)]
pub struct Leading {
    /// Finite, and correctly rounded.
    pub value: f64,
    /// In bytes.
    pub length: usize,
    /// The decimals that it has once its exponent is applied.
    pub places: usize,
}

/// Reads a sign, digits with a point among them and an exponent, as SVG, CSS and Part 21 all
/// write them. An `e` without digits is left, since a unit may begin so.
#[inline]
pub fn leading(bytes: &[u8]) -> Option<Leading> {
    let mut mantissa = 0_u64;
    let mut digits_from = |mut at: usize| {
        let eight = bytes.get(at..).and_then(<[u8]>::first_chunk).copied().map(as_digits);
        if let Some(digits) = eight.filter(|&digits| non_digits(digits) == 0) {
            mantissa = mantissa.wrapping_mul(100_000_000).wrapping_add(eight_digits(digits).into());
            at += 8;
        }
        while let Some(digit @ b'0'..=b'9') = bytes.get(at) {
            mantissa = mantissa.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
            at += 1;
        }
        at
    };
    let sign = usize::from(matches!(bytes.first()?, b'+' | b'-'));
    let point = digits_from(sign);
    let fraction = point + usize::from(bytes.get(point) == Some(&b'.'));
    let mut length = digits_from(fraction);
    let mut places = length - fraction;
    let count = point - sign + places;
    let exponent = match bytes[length..] {
        _ if count == 0 => return None,
        [b'e' | b'E', b'0'..=b'9', ..] => 1,
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => 2,
        _ => 0,
    };
    // With 15 digits both operands are exact, so the quotient is correctly rounded.
    if exponent == 0 && count <= 15 {
        let size = mantissa as i64 as f64 / POWERS_OF_TEN[places];
        return Some(Leading {
            value: if bytes[0] == b'-' { -size } else { size },
            length,
            places,
        });
    }
    let text = |range: std::ops::Range<usize>| str::from_utf8(&bytes[range]).ok();
    if exponent > 0 {
        let digits = bytes[length + exponent..].iter().take_while(|byte| byte.is_ascii_digit());
        let end = length + exponent + digits.count();
        let power: isize = text(length + 1..end)?.parse().ok()?;
        (places, length) = (places.saturating_add_signed(power.saturating_neg()), end);
    }
    let value = text(0..length)?.parse().ok().filter(|value: &f64| value.is_finite())?;
    Some(Leading { value, length, places })
}

/// Reads a finite number as people and programs write them: `1.`, `.5`, `+1E-3`, Fortran's `1D0`.
pub fn parse(text: &str) -> Result<f64> {
    let text = text.trim_ascii();
    let value = text.parse::<f64>().or_else(|_| text.replace(['D', 'd'], "e").parse());
    match value {
        Ok(value) if value.is_finite() => Ok(value),
        Ok(_) => Err(Error::input(format!("'{}' is not a finite number", excerpt(text)))),
        Err(_) if text.replacen(',', ".", 1).parse::<f64>().is_ok() => {
            Err(Error::input(format!("'{}' has a decimal comma", excerpt(text)))
                .with_remedy("export the file again with a decimal point"))
        }
        Err(_) => Err(Error::input(format!("expected a number, found '{}'", excerpt(text)))),
    }
}

/// Appends the shortest decimal that reads back as `value`: `2`, `0.25`, `1.5e-7`.
pub fn push(out: &mut String, value: f64) {
    out.push_str(shortest(&mut zmij::Buffer::new(), value));
}

/// The text that [`push`] appends.
pub fn shortest(buffer: &mut zmij::Buffer, value: f64) -> &str {
    // Adding zero turns -0 into 0.
    let text = buffer.format(value + 0.0);
    text.strip_suffix(".0").unwrap_or(text)
}

/// As [`push`], with the point and the capital E that STEP and IGES require: `2.`, `1.E-7`.
pub fn push_real(out: &mut String, value: f64) {
    let mut buffer = zmij::Buffer::new();
    let text = buffer.format(value + 0.0);
    let (digits, exponent) = text.split_once('e').unwrap_or((text, ""));
    let digits = digits.strip_suffix(".0").unwrap_or(digits);
    out.push_str(digits);
    if !digits.contains('.') {
        out.push('.');
    }
    if !exponent.is_empty() {
        out.push('E');
        out.push_str(exponent);
    }
}

/// The start of some text from a file, safe to show in a message.
pub fn excerpt(text: &str) -> String {
    const SHOWN: usize = 40;
    let mut shown: String =
        text.chars().take(SHOWN).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    if text.chars().nth(SHOWN).is_some() {
        shown.push_str("...");
    }
    shown
}
