//! Laying entities out in lines of 80 columns.

use std::fmt::Write;

use super::kind;
use super::record::Delimiters;
use crate::error::{Error, Result};
use crate::formats::spool::Spool;
use crate::formats::{WriteOptions, Written, number};
use crate::geometry::Point;

/// A sequence number has seven digits.
const MAX_LINES: usize = 9_999_999;
pub const GLOBAL_COLUMNS: usize = 72;
pub const PARAMETER_COLUMNS: usize = 64;

/// Parameters, each followed by a delimiter.
pub struct Fields {
    text: String,
    ends: Vec<usize>,
    delimiters: Delimiters,
}

impl Default for Fields {
    fn default() -> Self {
        Self::delimited(*b",;")
    }
}

impl Fields {
    pub fn delimited(delimiters: Delimiters) -> Self {
        Self { text: String::new(), ends: Vec::new(), delimiters }
    }

    /// A number as another record has it.
    pub fn verbatim(&mut self, field: &str) {
        self.push(|text| text.extend(field.chars().filter(char::is_ascii_graphic)));
    }

    fn push(&mut self, write: impl FnOnce(&mut String)) -> &mut Self {
        write(&mut self.text);
        self.text.push(self.delimiters[0].into());
        self.ends.push(self.text.len());
        self
    }

    pub fn integers(&mut self, values: impl IntoIterator<Item = usize>) -> &mut Self {
        values
            .into_iter()
            .fold(self, |fields, value| fields.push(|text| *text += &value.to_string()))
    }

    pub fn reals(&mut self, values: impl IntoIterator<Item = f64>) -> &mut Self {
        values
            .into_iter()
            .fold(self, |fields, value| fields.push(|text| number::push_real(text, value)))
    }

    pub fn points(&mut self, points: &[Point]) -> &mut Self {
        self.reals(points.iter().flat_map(|point| [point.x, point.y, point.z]))
    }

    /// IGES is ASCII: any other character becomes `_`.
    pub fn string(&mut self, value: &str) -> &mut Self {
        self.push(|text| {
            if !value.is_empty() {
                *text += &format!("{}H", value.chars().count());
                text.extend(value.chars().map(|c| if is_plain(c) { c } else { '_' }));
            }
        })
    }

    /// Ends the record and breaks it into lines. Only a string that fits on no line is broken.
    pub fn lines(&mut self, width: usize) -> impl Iterator<Item = &str> {
        self.text.pop();
        self.text.push(self.delimiters[1].into());
        let (text, ends, mut start) = (&self.text, &self.ends, 0);
        std::iter::from_fn(move || {
            let fitting = &ends[..ends.partition_point(|&end| end <= start + width)];
            let end = fitting.last().copied().filter(|&end| end > start).unwrap_or(start + width);
            text.get(std::mem::replace(&mut start, end)..end)
        })
    }
}

pub fn check_lines(count: usize) -> Result<()> {
    if count <= MAX_LINES {
        return Ok(());
    }
    Err(Error::constraint(format!("IGES cannot number more than {MAX_LINES} lines in a section"))
        .with_remedy("split the drawing, or write STEP"))
}

pub fn is_plain(c: char) -> bool {
    c == ' ' || c.is_ascii_graphic()
}

/// The fields of a directory entry that the writer sets.
#[derive(Clone, Copy, Default)]
pub struct Attributes {
    pub form: i32,
    pub level: usize,
    /// Above 0 a number, below 0 a pointer.
    pub color: i64,
    pub matrix: usize,
    pub blanked: bool,
    pub dependent: bool,
}

/// The directory and the parameter section, as they grow.
pub struct Cards {
    directory: String,
    parameters: String,
    directory_lines: usize,
    parameter_lines: usize,
    /// For the directory and the parameters.
    spools: [Spool; 2],
}

impl Cards {
    pub fn new(options: &WriteOptions) -> Self {
        let (directory, parameters, directory_lines, parameter_lines) = Default::default();
        let spools = [Spool::new(options), Spool::new(options)];
        Self { directory, parameters, directory_lines, parameter_lines, spools }
    }

    /// Adds an entity, and gives the pointer to it.
    pub fn add(
        &mut self,
        kind: u32,
        attributes: Attributes,
        fill: impl FnOnce(&mut Fields),
    ) -> usize {
        let Attributes { form, level, color, matrix, .. } = attributes;
        let mut fields = Fields::default();
        fill(fields.integers([kind as usize]));
        let (pointer, first) = (self.directory_lines + 1, self.parameter_lines + 1);
        // Writing to a string cannot fail.
        for line in fields.lines(PARAMETER_COLUMNS) {
            self.parameter_lines += 1;
            let _ = writeln!(self.parameters, "{line:64} {pointer:7}P{:7}", self.parameter_lines);
        }
        let count = self.parameter_lines + 1 - first;
        let [blanked, dependent] = [attributes.blanked, attributes.dependent].map(u8::from);
        // A field that has no meaning for a type is 0.
        let (purpose, solid) = match kind {
            kind::COLOR => (2, 0),
            kind::MATRIX | kind::PROPERTY => (0, 0),
            _ => (0, 1),
        };
        self.directory_lines += 2;
        let _ = writeln!(
            self.directory,
            "{kind:8}{first:8}       0{solid:8}{level:8}       0{matrix:8}       0\
             0{blanked}0{dependent}0{purpose}00D{pointer:7}\n\
             {kind:8}       0{color:8}{count:8}{form:8}{:31}0D{:7}",
            "", self.directory_lines
        );
        pointer
    }

    /// Checks the size of the sections, and lets go of their text if it is long.
    pub fn relieve(&mut self) -> Result<()> {
        check_lines(self.directory_lines.max(self.parameter_lines))?;
        self.spools[0].relieve(&mut self.directory)?;
        self.spools[1].relieve(&mut self.parameters)
    }

    pub fn finish(self, start: &str, mut global: Fields) -> Written {
        let mut head = format!("{start:72}S      1\n");
        let mut count = 0;
        for line in global.lines(GLOBAL_COLUMNS) {
            count += 1;
            head += &format!("{line:72}G{count:7}\n");
        }
        let (directory, parameters) = (self.directory_lines, self.parameter_lines);
        let mut text = self.parameters;

        text += &format!("S      1G{count:7}D{directory:7}P{parameters:7}{:40}T      1\n", "");
        let [first, second] = self.spools;
        let sections = first.followed_by(self.directory).chain(second.followed_by(text));
        [head.into()].into_iter().chain(sections).collect()
    }
}
