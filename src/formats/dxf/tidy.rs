//! Repairs the form of a file that was read though other programs would stumble over it.

use encoding_rs::WINDOWS_1252;

use super::emit::Out;
use super::names::push_code_units;
use super::tags::{COMMENT, Tags};
use crate::formats::dialect::Release;
use crate::formats::input::Text;

/// The same groups in the form that every program reads: no blank lines, keywords in capitals,
/// decimal points, LF or CRLF, and neither a byte-order mark nor UTF-16. `out` is empty.
pub fn tidied(edited: &str, mut out: Out, text: &Text) -> Vec<u8> {
    if out.newline == "\r" {
        out.newline = "\n";
    }
    let (mut names_section, mut in_record) = (false, false);
    for tag in Tags::new(edited, 0).map_while(Result::ok) {
        if tag.code == COMMENT {
            out.group(tag.code, tag.value);
            continue;
        }
        if tag.code == 0 {
            in_record = !tag.is(0, "SECTION");
        }
        // Group 9 names a variable in the header, but is text in a linetype.
        if names_section || tag.code == 0 || tag.code == 9 && !in_record {
            out.group(tag.code, tag.value.trim_ascii().to_ascii_uppercase());
        } else if tag.has_decimal_comma() {
            out.group(tag.code, tag.value.replace(',', "."));
        } else {
            out.group(tag.code, tag.value);
        }
        names_section = tag.is(0, "SECTION") || tag.is(0, "TABLE");
    }
    if text.encoding == WINDOWS_1252 {
        return WINDOWS_1252.encode(&out.text).0.into_owned();
    }
    if out.since(Release::R2007) {
        return out.text.into_bytes();
    }
    let mut ascii = String::new();
    for character in out.text.chars() {
        match character.is_ascii() {
            true => ascii.push(character),
            false => push_code_units(&mut ascii, character),
        }
    }
    ascii.into_bytes()
}
