//! Finding delimiters, outside strings and comments. Offsets are in bytes.

/// The offset of the first thing from `at` that is not white space, a whole comment, or one of the
/// directives for a printer, `\N\` and `\F\`.
#[inline]
pub fn skip_blank(text: &[u8], mut at: usize) -> usize {
    loop {
        match text.get(at) {
            Some(0..=b' ') => at += 1,
            Some(b'\\') if matches!(text[at..], [_, b'N' | b'F', b'\\', ..]) => at += 3,
            Some(b'/') => match comment_end(text, at) {
                Some(end) => at = end,
                None => return at,
            },
            _ => return at,
        }
    }
}

/// The offset after the comment that opens at `at`, if one does and it is closed.
pub fn comment_end(text: &[u8], at: usize) -> Option<usize> {
    let body = text.get(at..)?.strip_prefix(b"/*")?;
    let closes = |&slash: &usize| slash > 0 && body[slash - 1] == b'*';
    memchr::memchr_iter(b'/', body).find(closes).map(|slash| at + slash + 3)
}

/// The offset after the quote that closes the string at `at`. A doubled quote ends one string
/// and opens the next, which comes to the same.
///
/// By the grammar, the quote in the escape `\S\'` stands alone, but some programs double it. So
/// quotes there close the string only if the parameter ends with them.
#[inline]
pub fn string_end(text: &[u8], at: usize) -> Option<usize> {
    let mut end = at + 1;
    loop {
        end += memchr::memchr(b'\'', text.get(end..)?)? + 1;
        if !text[at..end].ends_with(br"\S\'") {
            if is_apostrophe(&text[end..]) {
                continue;
            }
            return Some(end);
        }
        end += text[end..].iter().take_while(|&&byte| byte == b'\'').count();
        if matches!(text[end..].trim_ascii_start(), [] | [b',' | b')', ..]) {
            return Some(end);
        }
    }
}

/// Whether a quote that `rest` follows is one that a program failed to double, as in `'Bob's'`:
/// more text follows it, and then a quote that can end the parameter.
#[inline]
fn is_apostrophe(rest: &[u8]) -> bool {
    /// No name is longer. The cap keeps a run of stray quotes from costing quadratic time.
    const LONGEST: usize = 256;
    let can_end = |rest: &[u8]| {
        let next = rest.iter().take(LONGEST).find(|&&byte| byte != b' ');
        matches!(next, None | Some(b',' | b')' | b';' | b'\'' | b'/' | b'\\' | ..b' '))
    };
    if can_end(rest) {
        return false;
    }
    let line = rest.iter().take(LONGEST).take_while(|byte| !b"\r\n;=".contains(byte));
    line.enumerate().any(|(at, &byte)| {
        byte == b'\'' && matches!(rest[at + 1..].trim_ascii_start(), [b',' | b')', ..])
    })
}

/// The offset after the URI in angle brackets that opens at `at`, if it is one.
fn address_end(text: &[u8], at: usize) -> Option<usize> {
    let end = at + 1 + memchr::memchr3(b'>', b'<', b' ', &text[at + 1..])?;
    (text[end] == b'>').then_some(end + 1)
}

/// The offset after the keyword at `at`; `at` itself if there is none.
#[inline]
pub fn keyword_end(text: &[u8], at: usize) -> usize {
    let rest = text.get(at..).unwrap_or_default();
    if !matches!(rest.first(), Some(b'A'..=b'Z' | b'a'..=b'z' | b'_' | b'!')) {
        return at;
    }
    let continues = |byte: &&u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-');
    at + 1 + rest[1..].iter().take_while(continues).count()
}

/// The number in `#123` at `at`, and the offset after it.
#[inline]
pub fn instance_name(text: &[u8], at: usize) -> Option<(u64, usize)> {
    let digits = text.get(at..)?.strip_prefix(b"#")?;
    let (mut id, mut length) = (0_u64, 0);
    while let Some(digit @ b'0'..=b'9') = digits.get(length) {
        id = id.checked_mul(10)?.checked_add(u64::from(digit - b'0'))?;
        length += 1;
    }
    (length > 0).then_some((id, at + 1 + length))
}

/// The offset of the first byte from `at` that is `wanted`, outside strings, comments and URIs.
///
/// # Errors
/// The offset of a string or comment that is never closed.
#[inline]
pub fn find(
    text: &[u8],
    mut at: usize,
    wanted: impl Fn(u8) -> bool,
) -> Result<Option<usize>, usize> {
    while let Some(&byte) = text.get(at) {
        at = match byte {
            b'\'' => string_end(text, at).ok_or(at)?,
            b'/' if text.get(at + 1) == Some(&b'*') => comment_end(text, at).ok_or(at)?,
            b'<' => address_end(text, at).unwrap_or(at + 1),
            _ if wanted(byte) => return Ok(Some(at)),
            _ => at + 1,
        };
    }
    Ok(None)
}

/// The offset after the list that opens at `open`, if it is shallow and has no string or comment.
#[inline]
pub fn plain_list_end(text: &[u8], open: usize) -> Option<usize> {
    let (rest, mut depth) = (&text[open..], 0);
    for at in memchr::memchr3_iter(b'(', b')', b'\'', rest) {
        match (rest[at], depth) {
            (b'(', ..4) => depth += 1,
            (b')', 1) => {
                return memchr::memchr(b'/', &rest[..at]).is_none().then_some(open + at + 1);
            }
            (b')', _) => depth -= 1,
            _ => break,
        }
    }
    None
}

/// The offset of the first `;` or `=` from `at` outside strings, unless a comment may come first.
#[inline]
pub fn plain_statement_end(text: &[u8], mut at: usize) -> Option<usize> {
    loop {
        let found = at + memchr::memchr3(b';', b'=', b'\'', &text[at..])?;
        if memchr::memchr(b'/', &text[at..found]).is_some() {
            return None;
        }
        if text[found] != b'\'' {
            return Some(found);
        }
        at = string_end(text, found)?;
    }
}

/// Whether the first keyword of `text`, after any comments, starts with `prefix` in any case.
pub fn starts_with(text: &str, prefix: &str) -> bool {
    let rest = &text.as_bytes()[skip_blank(text.as_bytes(), 0)..];
    rest.get(..prefix.len()).is_some_and(|head| head.eq_ignore_ascii_case(prefix.as_bytes()))
}

/// Moves each line break that is inside a keyword, number or reference to the end of that token.
/// The standard gives line breaks no meaning, and some programs cut lines at a fixed width.
#[cfg(feature = "step")]
pub fn mend_tokens(text: &mut std::borrow::Cow<'_, str>) {
    let is_break = |byte: u8| matches!(byte, b'\r' | b'\n');
    let in_token = |byte: u8| byte.is_ascii_alphanumeric() || b"_#.+-".contains(&byte);
    let bytes = text.as_bytes();
    let splits = |at: usize| {
        at > 0
            && in_token(bytes[at - 1])
            && bytes[at..].iter().find(|&&byte| !is_break(byte)).is_some_and(|&byte| in_token(byte))
    };
    if !memchr::memchr2_iter(b'\r', b'\n', bytes).any(splits) {
        return;
    }
    let (mut mended, mut copied, mut at) = (String::new(), 0, 0);
    while let Ok(Some(found)) = find(bytes, at, is_break) {
        at = found + 1;
        if splits(found) {
            at = found + bytes[found..].iter().take_while(|&&b| is_break(b) || in_token(b)).count();
            mended.push_str(&text[copied..found]);
            for breaks in [false, true] {
                mended.extend(text[found..at].chars().filter(|&c| is_break(c as u8) == breaks));
            }
            copied = at;
        }
    }
    if copied > 0 {
        *text = (mended + &text[copied..]).into();
    }
}
