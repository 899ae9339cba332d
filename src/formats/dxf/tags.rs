//! Groups: the pairs of a code and a value that a file is made of.

use crate::error::{Error, Result};
use crate::formats::number::{self, excerpt};
use crate::geometry::Point;

pub const ELEVATION: i16 = 38;
pub const COMMENT: i16 = 999;
/// The first code of extended data.
pub const EXTENDED: i16 = 1000;

#[derive(Clone, Copy, Debug)]
pub struct Tag<'a> {
    pub code: i16,
    /// The line of the value; 0 in a binary file.
    pub line: u32,
    pub value: &'a str,
}

/// The codes of the groups that [`set_aside_private`] has marked start here.
const PRIVATE: i16 = -10_000;

/// An application may put groups with any codes between the braces of two groups 102. This gives
/// them codes that no look-up finds, which [`Tag::written_code`] undoes.
pub fn set_aside_private(tags: &mut [Tag]) {
    let mut opened = None;
    for i in 0..tags.len() {
        match tags[i].code {
            0 => opened = None,
            102 if tags[i].value.trim_ascii().starts_with('{') => opened = Some(i + 1),
            102 => {
                let inside = tags[opened.take().unwrap_or(i)..i].iter_mut();
                inside
                    .filter(|tag| (1..EXTENDED).contains(&tag.code))
                    .for_each(|tag| tag.code += PRIVATE);
            }
            _ => {}
        }
    }
}

/// How the value of a group is stored in a binary file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Storage {
    Text,
    Real,
    /// With this many bytes.
    Integer(usize),
    Chunk,
}

pub fn storage(code: i16) -> Storage {
    match code {
        10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => Storage::Real,
        290..=299 => Storage::Integer(1),
        60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => {
            Storage::Integer(2)
        }
        90..=99 | 420..=429 | 440..=459 | 1071 => Storage::Integer(4),
        160..=169 => Storage::Integer(8),
        310..=319 | 1004 => Storage::Chunk,
        _ => Storage::Text,
    }
}

/// Places an error on a line, unless the file has none.
pub fn on_line(error: Error, line: u32) -> Error {
    if line == 0 { error } else { error.at(line as usize, 1) }
}

impl Tag<'_> {
    pub fn is(&self, code: i16, keyword: &str) -> bool {
        self.code == code && self.value.trim_ascii().eq_ignore_ascii_case(keyword)
    }

    pub fn written_code(&self) -> i16 {
        let is_private = (PRIVATE + 1..PRIVATE + EXTENDED).contains(&self.code);
        if is_private { self.code - PRIVATE } else { self.code }
    }

    /// A number has a line to itself, so a comma in it can only be the decimal mark.
    pub fn real(&self) -> Result<f64> {
        let with_point = |error| number::parse(&self.value.replace(',', ".")).or(Err(error));
        number::parse(self.value).or_else(with_point).map_err(|error| on_line(error, self.line))
    }

    pub fn has_decimal_comma(&self) -> bool {
        storage(self.code) == Storage::Real && self.value.contains(',') && self.real().is_ok()
    }

    /// Some programs write `1.0` for 1.
    pub fn integer(&self) -> Result<i64> {
        self.value.trim_ascii().parse().or_else(|_| self.real().map(|value| value as i64))
    }

    pub fn fault(&self, cause: impl Into<String>) -> Error {
        on_line(Error::input(cause), self.line)
    }
}

/// The groups of a text file, or of a part of one.
#[derive(Clone)]
pub struct Tags<'a> {
    text: &'a str,
    position: usize,
    line: u32,
    /// Where the last group began.
    pub start: usize,
    pub start_line: u32,
    /// Blank lines were passed over, which other programs do not accept.
    pub untidy: bool,
}

impl<'a> Tags<'a> {
    /// `line` is the number of the first line, or 0 to count none.
    pub fn new(text: &'a str, line: u32) -> Self {
        Self { text, position: 0, line, start: 0, start_line: line, untidy: false }
    }

    /// Where the next group begins.
    pub fn position(&self) -> usize {
        self.position
    }

    #[inline]
    fn next_line(&mut self) -> Option<(u32, &'a str)> {
        let rest = self.text.get(self.position..).filter(|rest| !rest.is_empty())?;
        // Lines are too short for a vectorised search to pay.
        let length = rest.bytes().position(|byte| matches!(byte, b'\n' | b'\r'));
        let (content, end) = rest.split_at(length.unwrap_or(rest.len()));
        self.position += content.len() + if end.starts_with("\r\n") { 2 } else { end.len().min(1) };
        let line = self.line;
        self.line += u32::from(line > 0);
        Some((line, content))
    }

    /// The value after a blank line, if that line cannot itself be the value of `code`.
    #[cold]
    fn value_after_blank(&mut self, code: i16, double_spaced: bool) -> Option<(u32, &'a str)> {
        let mut ahead = self.clone();
        let may_be_empty = code != 0 && matches!(storage(code), Storage::Text | Storage::Chunk);
        let value = if may_be_empty && double_spaced {
            ahead.next_line()?
        } else {
            std::iter::from_fn(|| ahead.next_line())
                .find(|(_, text)| !text.trim_ascii().is_empty())
                .filter(|(_, text)| !may_be_empty || text.trim_ascii().parse::<i16>().is_err())?
        };
        *self = Self { untidy: true, ..ahead };
        Some(value)
    }
}

impl<'a> Iterator for Tags<'a> {
    type Item = Result<Tag<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut after_blank = false;
        let (line, code) = loop {
            (self.start, self.start_line) = (self.position, self.line);
            let (line, text) = self.next_line()?;
            match text.trim_ascii() {
                "" => (after_blank, self.untidy) = (true, true),
                code => break (line, code),
            }
        };
        let Some(code) = code.parse::<i16>().ok().filter(|&code| code >= PRIVATE + EXTENDED) else {
            let error = Error::input(format!("expected a group code, found '{}'", excerpt(code)))
                .with_remedy("a line is missing or extra above this one; export the file again");
            return Some(Err(on_line(error, line)));
        };
        let (mut line, mut value) = self.next_line()?;
        if value.is_empty() || code == 0 && value.trim_ascii().is_empty() {
            (line, value) = self.value_after_blank(code, after_blank).unwrap_or((line, value));
        }
        Some(Ok(Tag { code, line, value }))
    }
}

/// The groups of one entity, table entry or hatch edge, for look-up by code.
#[derive(Clone, Copy)]
pub struct Record<'t, 'a>(pub &'t [Tag<'a>]);

impl<'t, 'a> Record<'t, 'a> {
    pub fn find(self, code: i16) -> Option<&'t Tag<'a>> {
        self.0.iter().find(|tag| tag.code == code)
    }

    pub fn text(self, code: i16) -> Option<&'a str> {
        self.find(code).map(|tag| tag.value.trim_ascii())
    }

    pub fn real_or(self, code: i16, default: f64) -> Result<f64> {
        self.find(code).map_or(Ok(default), Tag::real)
    }

    pub fn integer_or(self, code: i16, default: i64) -> Result<i64> {
        self.find(code).map_or(Ok(default), Tag::integer)
    }

    pub fn real(self, code: i16, what: &str) -> Result<f64> {
        let missing = || Error::input(format!("the {what} (group {code}) is missing"));
        self.find(code).ok_or_else(missing)?.real()
    }

    /// A point whose X has `code`. Z may be left out.
    pub fn point(self, code: i16, what: &str) -> Result<Point> {
        let (x, y) = (self.real(code, what)?, self.real(code + 10, what)?);
        Point::new(x, y, self.height(code + 20)?).checked()
    }

    /// A Z coordinate. Before R11, an entity gave one elevation for all its points instead.
    pub fn height(self, code: i16) -> Result<f64> {
        self.find(code).or_else(|| self.find(ELEVATION)).map_or(Ok(0.0), Tag::real)
    }

    pub fn point_or(self, code: i16, default: Point) -> Result<Point> {
        let axis = |axis: usize| self.real_or(code + 10 * axis as i16, default[axis]);
        Point::new(axis(0)?, axis(1)?, axis(2)?).checked()
    }

    pub fn reals(self, code: i16) -> Result<Vec<f64>> {
        self.0.iter().filter(|tag| tag.code == code).map(Tag::real).collect()
    }

    /// The parts that each begin with a group of `code`.
    pub fn parts(self, code: i16) -> impl Iterator<Item = Self> {
        let parts = self.0.chunk_by(move |_, next| next.code != code);
        parts.filter(move |part| part[0].code == code).map(Self)
    }

    pub fn points(self, code: i16, what: &str) -> Result<Vec<Point>> {
        self.parts(code).map(|part| part.point(code, what)).collect()
    }

    /// Refuses a stated count that is not the number found. Some programs always state 0.
    pub fn check_count(self, code: i16, found: usize, what: &str) -> Result<()> {
        let Some(tag) = self.find(code) else { return Ok(()) };
        match tag.integer()? {
            stated if stated == 0 || stated == found as i64 => Ok(()),
            // A count of 16 bits may have overflowed.
            stated if storage(code) == Storage::Integer(2) && stated == i64::from(found as i16) => {
                Ok(())
            }
            stated => Err(tag.fault(format!("it states {stated} {what} but has {found}"))),
        }
    }
}
