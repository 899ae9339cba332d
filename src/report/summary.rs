//! The few lines that say what was done.

use std::borrow::Cow;
use std::fmt;

use crate::convert::{Counts, Report};
use crate::drawing::{Loss, Notes};
pub use crate::formats::figures::{grouped, rounded_down, rounded_up, short};

/// Skipped entities that the summary lists. The JSON report has them all.
const LISTED: usize = 20;

/// A label and its text.
pub type Row = (&'static str, String);

/// The lines that the command prints of a result. It displays as those, without colour.
///
/// ```
/// let summary = curveport::Target::named("polyline")?.summary();
/// assert!(summary.figures.contains(&("curves", "lines".into())));
/// assert!(summary.to_string().starts_with("polyline\n  about"));
/// # Ok::<(), curveport::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// What it is about. Like the rows it may hold text from a file: see [`printable`].
    pub title: String,
    /// Labelled figures.
    pub figures: Vec<Row>,
    /// Labelled things that need attention: losses, warnings and refusals.
    pub notes: Vec<Row>,
}

impl Summary {
    /// Whether it has no rows.
    pub fn is_empty(&self) -> bool {
        self.figures.is_empty() && self.notes.is_empty()
    }

    /// The same without its figures.
    pub fn notes_only(&self) -> Self {
        Self { title: self.title.clone(), figures: Vec::new(), notes: self.notes.clone() }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.title))?;
        let mut rows = self.figures.iter().chain(&self.notes);
        rows.try_for_each(|(label, text)| write!(f, "\n  {label:<10} {}", printable(text)))
    }
}

impl Report {
    /// The counts, the distance, the losses and the warnings, as rows of text.
    pub fn summary(&self) -> Summary {
        Summary { title: title(self), figures: figures(self), notes: note_rows(&self.notes) }
    }

    /// Whether there is any loss or warning to tell of.
    pub fn has_notes(&self) -> bool {
        self.losses().next().is_some()
            || !self.skipped().is_empty()
            || self.warnings().next().is_some()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.summary().fmt(f)
    }
}

/// The input and the output, by name or else by format.
pub fn title(report: &Report) -> String {
    let input = if report.input.is_empty() { report.from } else { &report.input };
    let output = if report.output.is_empty() { report.to } else { &report.output };
    format!("{input} -> {output}")
}

/// The counts and the distance.
pub fn figures(report: &Report) -> Vec<Row> {
    let mut curves =
        format!("{}, {} refitted", grouped(report.after.curves), grouped(report.refitted));
    for (count, what) in [
        (report.joined, "joined"),
        (report.duplicates, "dropped as duplicates"),
        (report.overlaps, "trimmed of overlaps"),
    ] {
        if count > 0 {
            curves += &format!(", {} {what}", grouped(count));
        }
    }
    let mut rows = vec![("curves", curves)];
    rows.extend(changes(report.before, report.after));
    rows.extend(super::surfaces::rows(report));
    rows.push(("distance", distance(report)));
    rows.extend(report.contours.iter().flat_map(|own| super::cut::rows(own, "size")));
    let details = report.details.iter().filter(|detail| !detail.text.is_empty());
    rows.extend(details.map(|detail| (detail.key, detail.text.clone())));
    rows
}

pub fn changes(before: Counts, after: Counts) -> Vec<Row> {
    let change = |old: usize, new: usize| format!("{} -> {}", grouped(old), grouped(new));
    vec![
        ("degree", change(before.degree, after.degree)),
        ("segments", change(before.segments, after.segments)),
        ("points", change(before.points, after.points)),
    ]
}

/// The proven distance beside the tolerance.
pub fn distance(report: &Report) -> String {
    let unit = report.unit;
    let distance = match report.distance {
        0.0 => format!("0 {unit}"),
        bound => format!("at most {} {unit}, proven", rounded_up(bound)),
    };
    match report.tolerance {
        Some(tolerance) => format!("{distance} (tolerance {} {unit})", rounded_up(tolerance)),
        None => distance,
    }
}

/// The losses, then the warnings.
pub fn note_rows(notes: &Notes) -> Vec<Row> {
    let counted = |loss: &Loss| format!("{} ({})", loss.what, grouped(loss.count));
    let mut rows: Vec<Row> =
        notes.left_out.values().map(|kind| ("left out", counted(kind))).collect();
    rows.extend(notes.unconverted.values().map(|kind| ("not fitted", counted(kind))));
    rows.extend(notes.skipped.iter().take(LISTED).map(|error| ("skipped", format!("{error:#}"))));
    if let Some(more @ 1..) = notes.skipped.len().checked_sub(LISTED) {
        rows.push(("skipped", format!("{} more, which the JSON report lists", grouped(more))));
    }
    rows.extend(notes.warnings.iter().map(|(text, warning)| match warning.count {
        1 => ("warning", text.clone()),
        count => ("warning", format!("{text} ({} times)", grouped(count))),
    }));
    rows
}

/// Text from a file or a file name, with what could steer a terminal spelled out.
///
/// ```
/// assert_eq!(curveport::printable("red\x1b[31m"), "red\\u{1b}[31m");
/// ```
pub fn printable(text: &str) -> Cow<'_, str> {
    let steers =
        |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(steers) {
        return Cow::Borrowed(text);
    }
    let spell = |c: char| if steers(c) { c.escape_default().to_string() } else { c.to_string() };
    Cow::Owned(text.chars().map(spell).collect())
}
