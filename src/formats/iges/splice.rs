//! A file with the parameters of some entities replaced. Every entity keeps its number.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::cards::{Fields, GLOBAL_COLUMNS, PARAMETER_COLUMNS, check_lines};
use super::file::File;
use crate::error::Result;
use crate::formats::number::push_real;

/// What takes the place of an entity.
pub struct Replacement {
    pub kind: u32,
    pub fields: Fields,
}

/// Lines as they are numbered.
struct Section<'a> {
    letter: char,
    text: String,
    count: usize,
    style: &'a Style,
}

/// How the file spells its lines, which the new ones follow.
struct Style {
    line_end: &'static str,
    has_zeros: bool,
}

impl Style {
    fn number(&self, number: usize) -> String {
        if self.has_zeros { format!("{number:07}") } else { format!("{number:7}") }
    }
}

impl Section<'_> {
    fn push(&mut self, columns: &str) {
        self.count += 1;
        let (letter, number) = (self.letter, self.style.number(self.count));
        // Writing to a string cannot fail.
        let _ = write!(self.text, "{columns}{letter}{number}{}", self.style.line_end);
    }
}

/// The whole new text. `replacements` are by entity index, and `resolution` is a new one.
pub fn splice(
    file: &File,
    text: &str,
    mut replacements: BTreeMap<usize, Replacement>,
    resolution: Option<f64>,
) -> Result<String> {
    let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
    let style = Style { line_end, has_zeros: text.contains("G0000001") };
    let mut sections = ['S', 'G', 'D', 'P'].map(|letter| Section {
        letter,
        text: String::new(),
        count: 0,
        style: &style,
    });
    let [start, global, directory, parameters] = &mut sections;
    file.start.iter().for_each(|card| start.push(card.columns));
    write_global(file, resolution, global);

    let owners: BTreeMap<usize, usize> = replacements
        .keys()
        .filter_map(|&index| Some((file.lines_of(index)?.start, index)))
        .collect();
    // For each old parameter line the number of the new one, and for each new entity its length.
    let (mut moved, mut lengths) = (Vec::new(), BTreeMap::new());
    while let Some(card) = file.parameters.get(moved.len()) {
        let first = parameters.count + 1;
        let owner = owners.get(&moved.len()).copied();
        let Some((index, new)) = owner.and_then(|i| Some((i, replacements.remove(&i)?))) else {
            parameters.push(card.columns);
            moved.push(first);
            continue;
        };
        let (Replacement { kind, mut fields }, pointer) = (new, style.number(2 * index + 1));
        for line in fields.lines(PARAMETER_COLUMNS) {
            parameters.push(&format!("{line:PARAMETER_COLUMNS$} {pointer}"));
        }
        lengths.insert(index, (kind, parameters.count + 1 - first));
        moved.resize(file.lines_of(index).map_or(moved.len() + 1, |lines| lines.end), first);
    }
    check_lines(parameters.count)?;

    for (index, cards) in file.directory.chunks(2).enumerate() {
        let [mut first, mut second] = [0, 1].map(|i| cards[i].columns.to_owned());
        if let Some(old) = file.lines_of(index).filter(|old| moved[old.start] != old.start + 1) {
            set_field(&mut first, 1, moved[old.start]);
        }
        if let Some(&(kind, length)) = lengths.get(&index) {
            set_field(&mut first, 0, kind as usize);
            // The form tells of an exact shape, such as a sphere, which the new entity is not.
            for (field, value) in [(0, kind as usize), (3, length), (4, 0)] {
                set_field(&mut second, field, value);
            }
        }
        directory.push(&first);
        directory.push(&second);
    }
    let counts =
        sections.each_ref().map(|own| format!("{}{}", own.letter, style.number(own.count)));
    let end = format!("{:GLOBAL_COLUMNS$}T{}{line_end}", counts.concat(), style.number(1));
    Ok(sections.map(|section| section.text).concat() + &end + file.sequel.unwrap_or(""))
}

fn set_field(line: &mut String, field: usize, value: usize) {
    let columns = 8 * field..8 * field + 8;
    if line.get(columns.clone()).is_some() {
        line.replace_range(columns, &format!("{value:8}"));
    }
}

/// A new resolution gets a line of its own, and what stood around the old one keeps its columns:
/// a string may run on from line to line.
fn write_global(file: &File, resolution: Option<f64>, out: &mut Section) {
    let Some((resolution, old)) = resolution.zip(file.global.resolution_field.clone()) else {
        return file.global_cards.iter().for_each(|card| out.push(card.columns));
    };
    let mut start = 0;
    for card in &file.global_cards {
        let (text, end) = (card.columns, start + card.columns.len());
        if end <= old.start || old.end <= start {
            out.push(text);
        } else {
            let (from, to) = (old.start.max(start) - start, old.end.min(end) - start);
            let mut value = String::new();
            if old.end <= end {
                push_real(&mut value, resolution);
                value.push_str(&text[to - 1..to]);
            }
            let lines = [
                format!("{:GLOBAL_COLUMNS$}", &text[..from]),
                format!("{value:GLOBAL_COLUMNS$}"),
                format!("{:>GLOBAL_COLUMNS$}", &text[to..]),
            ];
            lines.iter().filter(|line| !line.trim().is_empty()).for_each(|line| out.push(line));
        }
        start = end;
    }
}
