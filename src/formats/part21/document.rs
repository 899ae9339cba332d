//! The statements of a file, and the index of its instances.

use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

use super::lexer::{self, skip_blank};
use super::value::{Record, Value};
use crate::error::{Error, Result};
use crate::formats::input;
use crate::formats::number::excerpt;
use crate::limits;

const CUT_SHORT: &str = "it was probably cut short: copy or export it again";
/// Bytes between the places whose line and column are kept for messages.
const LANDMARK_SPACING: usize = 4096;

/// A scanned file.
pub struct Document<'a> {
    pub(super) text: &'a str,
    /// In the order of the file.
    entries: Vec<Entry>,
    /// Indices into `entries`, by rising id.
    by_id: Vec<u32>,
    /// The statements that are not instances.
    others: Vec<Range<usize>>,
    /// Offset, line and column. Listing many errors would be quadratic without them.
    landmarks: OnceLock<Vec<(usize, usize, usize)>>,
}

/// `start` is at the `#`, `body` after the `=` and any blanks, and `end` at the `;`.
struct Entry {
    id: u64,
    start: u32,
    body: u32,
    end: u32,
    keyword_length: u32,
}

/// One `#id = ...;` statement. It is displayed as `#12 LINE`.
#[derive(Clone, Copy)]
pub struct Instance<'a> {
    document: &'a Document<'a>,
    index: usize,
}

impl<'a> Document<'a> {
    /// Finds each statement from the keyword `opening` to the keyword `closing`.
    pub fn scan(text: &'a str, opening: &str, closing: &str) -> Result<Self> {
        limits::check(text.len(), u32::MAX as usize, "bytes of text")?;
        let mut document = Self {
            text,
            entries: Vec::new(),
            by_id: Vec::new(),
            others: Vec::new(),
            landmarks: OnceLock::new(),
        };
        let bytes = text.as_bytes();
        let keyword = |at: usize| &text[at..lexer::keyword_end(bytes, at)];
        let mut at = skip_blank(bytes, 0);
        if !keyword(at).eq_ignore_ascii_case(opening) {
            let found = input::lines(&text[at..]).next().map_or("", |(_, line)| line);
            let cause =
                format!("the file must start with '{opening};', not with '{}'", excerpt(found));
            return Err(document.error(at, cause).with_remedy("check the file's format"));
        }
        while !keyword(at).eq_ignore_ascii_case(closing) {
            if at == bytes.len() {
                let cause = format!("the file ends before '{closing};'");
                return Err(document.error(at, cause).with_remedy(CUT_SHORT));
            }
            at = skip_blank(bytes, document.scan_statement(at)? + 1);
        }
        document.others.push(at..at + closing.len());
        document.entries.shrink_to_fit();
        document.sort_ids()?;
        Ok(document)
    }

    /// Records the statement at `start`, and gives the offset of its `;`.
    fn scan_statement(&mut self, start: usize) -> Result<usize> {
        let bytes = self.text.as_bytes();
        if bytes[start] != b'#' {
            // Anchors and references to values are the only other statements with an equals sign.
            let end = self.statement_end(start, matches!(bytes[start], b'<' | b'@'))?;
            self.others.extend((start < end).then_some(start..end));
            return Ok(end);
        }
        let named = lexer::instance_name(bytes, start);
        let equals = named.map_or(start, |(_, after)| skip_blank(bytes, after));
        let (Some((id, _)), Some(b'=')) = (named, bytes.get(equals)) else {
            self.statement_end(start, true)?;
            let error = self.error(start, "expected a number and '=' after '#'");
            return Err(error.with_remedy("start the entity as in '#12 ='"));
        };
        let body = skip_blank(bytes, equals + 1);
        let is_address = bytes.get(body) == Some(&b'<');
        let end = self.statement_end(body, is_address).map_err(|e| e.about(format!("#{id}")))?;
        let [start, body, end32, keyword_length] =
            [start, body, end, lexer::keyword_end(bytes, body) - body].map(|value| value as u32);
        self.entries.push(Entry { id, start, body, end: end32, keyword_length });
        Ok(end)
    }

    fn statement_end(&self, from: usize, may_hold_equals: bool) -> Result<usize> {
        let bytes = self.text.as_bytes();
        // A statement that may hold an equals sign may also hold a URI, and that a semicolon.
        if !may_hold_equals
            && let Some(end) =
                lexer::plain_statement_end(bytes, from).filter(|&end| bytes[end] == b';')
        {
            return Ok(end);
        }
        let stops = |byte| byte == b';' || (byte == b'=' && !may_hold_equals);
        let (at, cause, remedy) = match lexer::find(bytes, from, stops) {
            Ok(Some(end)) if bytes[end] == b';' => return Ok(end),
            Ok(Some(_)) => {
                (from, "this statement runs into the next", "add the missing ';' or quote")
            }
            Ok(None) => (from, "the file ends inside this statement", CUT_SHORT),
            Err(at) if bytes[at] == b'/' => {
                (at, "this comment is never closed", "add '*/', unless the file was cut short")
            }
            // One stray quote turns all later strings inside out, up to the last quote of the file.
            Err(at) if [";\n#", ";\r\n#"].iter().any(|end| self.text[from..at].contains(end)) => (
                from,
                "a string of this statement is never closed",
                "write a quote inside a string as two",
            ),
            Err(at) => (
                at,
                "this string is never closed",
                "write a quote inside a string as two, unless the file was cut short",
            ),
        };
        Err(self.error(at, cause).with_remedy(remedy))
    }

    fn sort_ids(&mut self) -> Result<()> {
        let id = |index: u32| self.entries[index as usize].id;
        let mut by_id: Vec<u32> = (0..self.entries.len() as u32).collect();
        by_id.sort_by_key(|&index| id(index));
        if let Some(pair) = by_id.windows(2).find(|pair| id(pair[0]) == id(pair[1])) {
            let cause = format!("#{} is defined twice", id(pair[1]));
            let error = self.error(self.entries[pair[1] as usize].start as usize, cause);
            return Err(error.with_remedy("give each entity its own number"));
        }
        self.by_id = by_id;
        Ok(())
    }

    /// The instances, in the order of the file.
    pub fn instances(&self) -> impl ExactSizeIterator<Item = Instance<'_>> + Clone {
        (0..self.entries.len()).map(|index| self.instance(index))
    }

    /// The instance with this [`Instance::index`].
    pub fn instance(&self, index: usize) -> Instance<'_> {
        Instance { document: self, index }
    }

    /// The instance `#id`.
    #[inline]
    pub fn get(&self, id: u64) -> Option<Instance<'_>> {
        let id_of = |&index: &u32| self.entries[index as usize].id;
        // Most files number their instances without gaps.
        let guess = usize::try_from(id.checked_sub(id_of(self.by_id.first()?))?).ok();
        let rank = guess
            .filter(|&rank| self.by_id.get(rank).map(id_of) == Some(id))
            .or_else(|| self.by_id.binary_search_by_key(&id, id_of).ok())?;
        Some(self.instance(self.by_id[rank] as usize))
    }

    /// The statements that are not instances, such as `DATA` and `UNIT('mm')`, in order and with
    /// the opening and closing ones. [`Value::record`] takes one apart.
    pub fn statements(&self) -> impl Iterator<Item = Value<'_>> {
        self.others.iter().map(|span| Value::new(self, span.clone()))
    }

    /// Whether the text goes on with `keyword` after the closing statement.
    #[cfg(feature = "step")]
    pub fn is_followed_by(&self, keyword: &str) -> bool {
        let end = self.others.last().map_or(0, |closing| closing.end);
        let rest = &self.text[skip_blank(self.text.as_bytes(), end)..];
        lexer::starts_with(rest.strip_prefix(';').unwrap_or(rest), keyword)
    }

    /// An input error with the line and column of a byte offset.
    pub fn error(&self, offset: usize, cause: impl Into<String>) -> Error {
        self.locate(Error::input(cause), offset)
    }

    /// Gives `error` the line and column of a byte offset, unless it has them.
    pub fn locate(&self, error: Error, offset: usize) -> Error {
        let advance = |(from, line, column): (usize, usize, usize), to: usize| match input::locate(
            Error::input(""),
            &self.text[from..],
            to - from,
        )
        .position()
        {
            Some((1, columns)) => (to, line, column + columns - 1),
            Some((lines, column)) => (to, line + lines - 1, column),
            None => (to, line, column),
        };
        let landmarks = self.landmarks.get_or_init(|| {
            let mut landmarks = vec![(0, 1, 1)];
            for near in (LANDMARK_SPACING..self.text.len()).step_by(LANDMARK_SPACING) {
                let boundary = (near - 3..=near).find(|&at| self.text.is_char_boundary(at));
                landmarks.extend(boundary.map(|at| advance(landmarks[landmarks.len() - 1], at)));
            }
            landmarks
        });
        let before = landmarks[landmarks.partition_point(|mark| mark.0 <= offset) - 1];
        let (_, line, column) = advance(before, offset);
        error.at(line, column)
    }
}

impl<'a> Instance<'a> {
    fn entry(self) -> &'a Entry {
        &self.document.entries[self.index]
    }

    /// The number after the `#`.
    pub fn id(self) -> u64 {
        self.entry().id
    }

    /// Its place in [`Document::instances`], for tables with a slot for each instance.
    pub fn index(self) -> usize {
        self.index
    }

    /// From the `#` to after the `;`.
    pub fn span(self) -> Range<usize> {
        self.entry().start as usize..self.entry().end as usize + 1
    }

    /// What stands between the `=` and the `;`.
    pub fn body(self) -> Value<'a> {
        Value::new(self.document, self.entry().body as usize..self.entry().end as usize)
    }

    /// As written, in any letter case. Empty for a complex instance.
    #[inline]
    pub fn keyword(self) -> &'a str {
        let Entry { body, keyword_length, .. } = *self.entry();
        &self.document.text[body as usize..(body + keyword_length) as usize]
    }

    /// The record of a simple instance.
    pub fn record(self) -> Result<Record<'a>> {
        self.body().record()
    }

    /// The one record of a simple instance, or each of a complex one: `(A(..) B(..))`.
    pub fn records(self) -> Result<Vec<Record<'a>>> {
        if self.keyword().is_empty() { self.body().records() } else { Ok(vec![self.record()?]) }
    }

    /// Gives `error` this instance's position and name, where it has none yet.
    pub fn blame(self, error: Error) -> Error {
        self.document.locate(error, self.span().start).about(self)
    }
}

impl fmt::Display for Instance<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.keyword() {
            "" => write!(f, "#{}", self.id()),
            keyword => write!(f, "#{} {}", self.id(), excerpt(keyword)),
        }
    }
}
