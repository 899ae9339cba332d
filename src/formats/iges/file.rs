//! The sections of a file, and its directory of entities.

use std::ops::Range;

use super::global::Global;
use super::record::Record;
use crate::error::{Error, Result};
use crate::formats::{input, number};

const CARD: usize = 80;
const AGAIN: &str = "export or copy the file again";

/// One line, without its section letter and sequence number.
#[derive(Clone, Copy)]
pub struct Card<'a> {
    pub line: usize,
    /// All 72 columns.
    pub columns: &'a str,
    /// Without a parameter line's pointer to the directory.
    pub data: &'a str,
}

/// One entity's two lines of the directory.
pub struct Entry<'a> {
    pub kind: u32,
    pub form: i32,
    /// Above 0 a number, below 0 a pointer; likewise the colour and the line pattern.
    pub level: i32,
    pub color: i32,
    pub pattern: i32,
    pub matrix: i32,
    pub blanked: bool,
    /// It exists only as a part of another entity.
    pub dependent: bool,
    /// It is a member of a group.
    pub grouped: bool,
    /// It lies in the parameter space of a surface.
    pub parametric: bool,
    /// Its own colour, level and blanking hold for its parts too.
    pub rules_parts: bool,
    /// Its parts keep their own.
    pub defers: bool,
    pub label: &'a str,
    line: usize,
    parameters: i32,
}

pub struct File<'a> {
    pub global: Global,
    pub entries: Vec<Entry<'a>>,
    pub start: Vec<Card<'a>>,
    pub global_cards: Vec<Card<'a>>,
    pub directory: Vec<Card<'a>>,
    pub parameters: Vec<Card<'a>>,
    /// Another file that follows the terminate line.
    pub sequel: Option<&'a str>,
    /// For each parameter line, whether an entity starts on it.
    starts: Vec<bool>,
}

pub fn sniff(head: &str) -> bool {
    let first = lines(head).next();
    first.is_some_and(|(_, line)| {
        line.len() > 72 && matches!(split(line), Some((_, b'S' | b'G' | b'C' | b'B', 1)))
    })
}

/// Refuses the two forms that begin with a flag section. Its letter is in column 73, but it need
/// have no sequence number, and in a binary file any bytes come before it.
pub fn check_form(bytes: &[u8]) -> Result<()> {
    let form = match bytes.get(..73) {
        Some([b'B', counts @ .., b'B']) if counts.contains(&0) => "binary",
        Some([blank @ .., b'C']) if blank.iter().all(|&byte| byte == b' ') => "compressed",
        _ => return Ok(()),
    };
    Err(other_form(form).at(1, 1))
}

fn other_form(form: &str) -> Error {
    Error::input(format!("this is {form} IGES, which is not read"))
        .with_remedy("export it as plain ASCII IGES")
}

/// The lines that are not blank, with their numbers. Some systems write cards with no line ends.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let cards = input::lines(text).zip(1..).flat_map(|((_, mut rest), number)| {
        let has_several = rest.len() >= 2 * CARD && rest.get(..CARD).and_then(split).is_some();
        std::iter::from_fn(move || {
            let cut = has_several.then(|| rest.char_indices().nth(CARD)).flatten();
            let card;
            (card, rest) = rest.split_at(cut.map_or(rest.len(), |(cut, _)| cut));
            (!card.is_empty()).then_some((number, card))
        })
    });
    cards.filter(|(_, card)| !card.trim_ascii().is_empty())
}

/// The data, section letter and sequence number. They are found from the right, since writers
/// disagree on whether a column is a byte or a character.
fn split(line: &str) -> Option<(&str, u8, usize)> {
    let line = line.trim_ascii_end();
    let before = line.trim_end_matches(|c: char| c.is_ascii_digit());
    let sequence = line[before.len()..].parse().ok()?;
    let before = before.trim_ascii_end();
    let letter = before.bytes().last().filter(u8::is_ascii_alphabetic)?;
    Some((&before[..before.len() - 1], letter.to_ascii_uppercase(), sequence))
}

impl<'a> File<'a> {
    pub fn parse(text: &'a str) -> Result<Self> {
        let fault = |line: usize, cause: String, remedy: &str| {
            Error::input(cause).with_remedy(remedy).at(line, 1)
        };
        let (mut global, mut directory, mut parameters) = (Vec::new(), Vec::new(), Vec::new());
        let (mut cards, mut ended) = (lines(text).peekable(), false);
        let mut prologue = Vec::new();
        while let Some((line, card)) = cards.next() {
            let columns = split(card).map_or("", |parts| parts.0);
            let (section, data, sequence) = match split(card) {
                Some((data, b'S', _)) => {
                    prologue.push(Card { line, columns, data });
                    continue;
                }
                Some((data, b'G', sequence)) => (&mut global, data, sequence),
                Some((data, b'D', sequence)) => (&mut directory, data, sequence),
                // The last eight columns point back to the directory.
                Some((data, b'P', sequence)) => {
                    let data = data.get(..data.len().saturating_sub(8)).unwrap_or(data);
                    (&mut parameters, data, sequence)
                }
                Some((_, b'T', _)) => {
                    ended = true;
                    break;
                }
                Some((_, letter @ (b'B' | b'C'), 1)) if global.is_empty() => {
                    let form = if letter == b'B' { "binary" } else { "compressed" };
                    return Err(other_form(form).at(line, 1));
                }
                _ if cards.peek().is_none() && line > 1 => break,
                _ => {
                    let cause =
                        "the line has no IGES section letter and number in columns 73 to 80";
                    return Err(fault(line, cause.to_owned(), AGAIN));
                }
            };
            let due = section.len() + 1;
            if sequence != due && cards.peek().is_some() {
                let cause =
                    format!("a line is missing or repeated: this has number {sequence}, not {due}");
                return Err(fault(line, cause, AGAIN));
            }
            section.push(Card { line, columns, data });
        }
        if !ended {
            let cause = "the file is cut short: it has no terminate line";
            return Err(fault(input::lines(text).count().max(1), cause.to_owned(), AGAIN));
        }
        let start = global.first().map_or(1, |card| card.line);
        let next =
            cards.next().map(|(_, card)| &text[card.as_ptr().addr() - text.as_ptr().addr()..]);
        let (sequel, global_cards) = (next.filter(|rest| sniff(rest)), global);
        let global = Global::parse(&global_cards)
            .map_err(|error| error.about("the global section").with_remedy(AGAIN).at(start, 1))?;
        let entry = |cards: &[Card<'a>]| {
            Entry::parse(cards).map_err(|cause| fault(cards[0].line, cause, AGAIN))
        };
        let entries: Vec<Entry> = directory.chunks(2).map(entry).collect::<Result<_>>()?;
        let mut starts = vec![false; parameters.len()];
        for entry in entries.iter().filter(|entry| entry.kind != super::kind::NULL) {
            if let Some(start) = entry.first_line().and_then(|line| starts.get_mut(line)) {
                if *start {
                    let cause = "two entities claim the same parameter line".to_owned();
                    return Err(fault(entry.line, cause, AGAIN));
                }
                *start = true;
            }
        }
        let start = prologue;
        Ok(Self { global, entries, start, global_cards, directory, parameters, sequel, starts })
    }

    /// The index of the entity that a pointer names.
    pub fn resolve(&self, pointer: i64) -> Result<usize> {
        let index = usize::try_from(pointer / 2).ok().filter(|_| pointer % 2 == 1);
        index.filter(|&index| index < self.entries.len()).ok_or_else(|| {
            Error::input(format!("it refers to entity D{pointer}, which is missing"))
        })
    }

    /// An entity's parameter lines, up to those of the next.
    pub fn lines_of(&self, index: usize) -> Option<Range<usize>> {
        let first =
            self.entries[index].first_line().filter(|&line| line < self.parameters.len())?;
        let more = self.starts[first + 1..].iter().take_while(|&&start| !start).count();
        Some(first..first + more + 1)
    }

    /// An entity's parameters, after its type.
    pub fn record(&self, index: usize) -> Result<Record> {
        let entry = &self.entries[index];
        let lines = self.lines_of(index).ok_or_else(|| {
            Error::input(format!("its parameter line P{} is missing", entry.parameters))
        })?;
        let mut record = Record::new(&self.parameters[lines], self.global.delimiters)?;
        match record.integer()? {
            kind if kind == i64::from(entry.kind) => Ok(record),
            kind => {
                Err(Error::input(format!("its parameters are those of an entity of type {kind}")))
            }
        }
    }

    /// Names an entity in an error, with the line of its parameters.
    pub fn blame(&self, index: usize, error: Error) -> Error {
        let entry = &self.entries[index];
        let error = error.about(format!("entity D{} (type {})", 2 * index + 1, entry.kind));
        let card = entry.first_line().and_then(|line| self.parameters.get(line));
        error.at(card.map_or(entry.line, |card| card.line), 1)
    }
}

impl<'a> Entry<'a> {
    fn parse(cards: &[Card<'a>]) -> Result<Self, String> {
        let [first, second] = cards else {
            return Err("the last directory entry has one line, not two".to_owned());
        };
        let text =
            |card: &Card<'a>, field: usize| card.data.get(8 * field..8 * field + 8).unwrap_or("");
        let field = |card: &Card<'a>, field: usize| match text(card, field).trim_ascii() {
            "" => Ok(0),
            digits => digits.parse::<i32>().map_err(|_| {
                format!(
                    "expected a whole number in the directory, found '{}'",
                    number::excerpt(digits)
                )
            }),
        };
        if first.data.len() < 72 {
            return Err("the directory line is shorter than 80 columns".to_owned());
        }
        let status =
            |pair: usize| text(first, 8).as_bytes().get(2 * pair + 1).map_or(0, |digit| digit & 15);
        Ok(Self {
            kind: field(first, 0)?.unsigned_abs(),
            parameters: field(first, 1)?,
            pattern: field(first, 3)?,
            level: field(first, 4)?,
            matrix: field(first, 6)?,
            color: field(second, 2)?,
            form: field(second, 4)?,
            blanked: status(0) == 1,
            dependent: status(1) % 2 == 1,
            grouped: status(1) >= 2,
            parametric: status(2) == 5,
            rules_parts: status(3) == 0,
            defers: status(3) == 1,
            label: second
                .data
                .get(56..second.data.len().saturating_sub(8))
                .unwrap_or("")
                .trim_ascii(),
            line: first.line,
        })
    }

    fn first_line(&self) -> Option<usize> {
        usize::try_from(self.parameters).ok()?.checked_sub(1)
    }
}
