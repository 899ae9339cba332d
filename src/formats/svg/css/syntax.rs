//! Cuts CSS into its parts, as slices of the source, which editing in place needs.

use crate::formats::svg::entities::literal;

/// The trimmed parts between separators, without the empty ones.
pub fn parts<'t>(text: &'t str, separator: &'static [u8]) -> impl Iterator<Item = &'t str> {
    let mut rest = text;
    let all = std::iter::from_fn(move || {
        let (part, _, after) = split(Some(rest).filter(|rest| !rest.is_empty())?, separator);
        rest = after;
        Some(trim(part))
    });
    all.filter(|part| !part.is_empty())
}

/// Splits at the first of `stops` that is outside strings, comments and brackets.
pub fn split<'t>(text: &'t str, stops: &[u8]) -> (&'t str, Option<u8>, &'t str) {
    let bytes = text.as_bytes();
    let (mut at, mut depth) = (0, 0_usize);
    while let Some(&byte) = bytes.get(at) {
        at += 1;
        match byte {
            _ if depth == 0 && stops.contains(&byte) => {
                return (&text[..at - 1], Some(byte), &text[at..]);
            }
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = depth.saturating_sub(1),
            b'\\' => at += 1,
            b'"' | b'\'' => {
                while let Some(&inside) = bytes.get(at).filter(|&&inside| inside != byte) {
                    at += 1 + usize::from(inside == b'\\');
                }
                at += 1;
            }
            b'/' if bytes.get(at) == Some(&b'*') => {
                at = text[at + 1..].find("*/").map_or(text.len(), |end| at + end + 3);
            }
            _ => {}
        }
    }
    (text, None, "")
}

/// Without the white space and comments at its ends.
pub fn trim(text: &str) -> &str {
    let mut text = text.trim_ascii();
    while let Some(comment) = text.strip_prefix("/*") {
        text = comment.split_once("*/").map_or(&text[..0], |(_, after)| after.trim_ascii_start());
    }
    while let Some((before, _)) = text.strip_suffix("*/").and_then(|rest| rest.rsplit_once("/*")) {
        text = before.trim_ascii_end();
    }
    text
}

/// The parts of a value that white space separates.
pub fn words(value: &str) -> impl Iterator<Item = &str> {
    parts(value, b" \t\n\r\x0c")
}

/// Whether a word is one of `keywords`, which spaces separate, in any letter case.
pub fn is_among(word: &str, keywords: &str) -> bool {
    keywords.split_ascii_whitespace().any(|keyword| keyword.eq_ignore_ascii_case(word))
}

/// What follows `prefix`, which matches in any letter case.
pub fn after<'t>(text: &'t str, prefix: &str) -> Option<&'t str> {
    let (head, rest) = text.split_at_checked(prefix.len())?;
    head.eq_ignore_ascii_case(prefix).then_some(rest)
}

/// The string in `path("...")`.
pub fn path_data(value: &str) -> Option<&str> {
    let arguments = after(value, "path(")?;
    Some(literal(&arguments[arguments.find(['"', '\''])?..])?.0)
}

/// The id that each `url()` of a value names.
pub fn references(value: &str) -> impl Iterator<Item = &str> {
    value.match_indices('(').filter_map(|(at, _)| {
        let address = after(value.get(at.checked_sub(3)?..)?, "url(")?;
        // An address holds no bracket, so no text is gone through twice.
        let address = address.split(['(', ')']).next()?.trim_ascii().trim_matches(['"', '\'']);
        address.trim_ascii().strip_prefix('#')
    })
}
