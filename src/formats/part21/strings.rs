//! The escapes inside strings.

use std::borrow::Cow;
use std::fmt::Write;

use encoding_rs::{Encoding, WINDOWS_1252};

/// The characters that a file may hold as they are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Charset {
    /// Printable ASCII, which every STEP reader takes.
    Ascii,
    /// All but control characters. A backslash is doubled only where it would start an escape.
    Unicode,
}

/// Appends `text` in quotes, so that it reads back the same and stays on one line.
pub fn push_string(out: &mut String, text: &str, charset: Charset) {
    let plain = |c: &char| !c.is_control() && (c.is_ascii() || charset == Charset::Unicode);
    let is_wide = |c: &char| c.len_utf16() == 2;
    let mut rest = text.chars().peekable();
    out.push('\'');
    while let Some(c) = rest.next() {
        let escapes = |next: &char| "\\'XSPNF".contains(*next) || !plain(next);
        match c {
            // OpenCASCADE ends a string at any quote that a comma or a closing bracket follows.
            '\'' if charset == Charset::Ascii
                && matches!(rest.clone().find(|&next| next != ' '), Some(',' | ')')) =>
            {
                out.push_str("\\X\\27");
            }
            '\'' => out.push_str("''"),
            '\\' if charset == Charset::Ascii || rest.peek().is_some_and(escapes) => {
                out.push_str("\\\\");
            }
            _ if plain(&c) => out.push(c),
            _ => {
                let (opening, digits) = if is_wide(&c) { ("\\X4\\", 8) } else { ("\\X2\\", 4) };
                let alike = |next: &char| !plain(next) && is_wide(next) == is_wide(&c);
                out.push_str(opening);
                for c in std::iter::successors(Some(c), |_| rest.next_if(alike)) {
                    // Writing to a string cannot fail.
                    let _ = write!(out, "{:0digits$X}", u32::from(c));
                }
                out.push_str("\\X0\\");
            }
        }
    }
    out.push('\'');
}

/// Decodes what stands between the quotes; `None` if it is two strings.
///
/// Line breaks are not part of a string. A backslash that starts no escape stays, because many
/// programs write file paths so. So does a quote that is not doubled, as in `Bob's`.
pub fn decode(inside: &str) -> Option<Cow<'_, str>> {
    if !inside.contains(['\'', '\\', '\r', '\n']) {
        return Some(Cow::Borrowed(inside));
    }
    let inside = inside.replace(['\r', '\n'], "");
    let inside = inside.replace(r"\S\''", r"\S\'").replace(r"\S\'", r"\S\''");
    if inside.split("''").any(ends_and_starts) {
        return None;
    }
    let joined = inside.replace("''", "'");
    let (mut out, mut rest, mut page) = (String::new(), joined.as_str(), WINDOWS_1252);
    while let Some((before, after)) = rest.split_once('\\') {
        out.push_str(before);
        rest = escape(after, &mut page, &mut out).unwrap_or_else(|| {
            out.push('\\');
            after.strip_prefix('\\').unwrap_or(after)
        });
    }
    Some(Cow::Owned(out + rest))
}

fn ends_and_starts(text: &str) -> bool {
    let closes = |rest: &str| matches!(rest.trim_start().bytes().next(), None | Some(b'\'' | b'/'));
    text.split('\'').skip(1).any(closes)
}

/// Decodes the escape whose first backslash came just before `text`, and gives what follows it.
fn escape<'a>(text: &'a str, page: &mut &'static Encoding, out: &mut String) -> Option<&'a str> {
    match *text.as_bytes() {
        [b'X', b'\\', high, low, ..] => {
            out.push(char::from_u32(hexadecimal(&[high, low])?)?);
            text.get(4..)
        }
        [b'S', b'\\', low @ b' '..=b'~', ..] => {
            out.push_str(&page.decode_without_bom_handling(&[low + 0x80]).0);
            text.get(3..)
        }
        // A new line or page, for a printer only.
        [b'N' | b'F', b'\\', ..] => text.get(2..),
        [b'P', part @ b'A'..=b'I', b'\\', ..] => {
            *page = Encoding::for_label(format!("iso-8859-{}", part - b'A' + 1).as_bytes())?;
            text.get(3..)
        }
        [b'X', width @ (b'2' | b'4'), b'\\', ..] => {
            let (digits, rest) = text[3..].split_once('\\')?;
            let rest = rest.strip_prefix("X0\\")?;
            let codes = digits.as_bytes().chunks(if width == b'2' { 4 } else { 8 });
            let codes: Vec<u32> = codes.map(hexadecimal).collect::<Option<_>>()?;
            if width == b'2' {
                let units: Vec<u16> = codes.iter().map(|&code| code as u16).collect();
                out.push_str(&String::from_utf16_lossy(&units));
            } else {
                out.extend(codes.iter().map(|&code| char::from_u32(code).unwrap_or('\u{fffd}')));
            }
            Some(rest)
        }
        _ => None,
    }
}

/// For at most eight digits.
fn hexadecimal(digits: &[u8]) -> Option<u32> {
    digits.iter().try_fold(0, |value, &digit| Some(value * 16 + char::from(digit).to_digit(16)?))
}
