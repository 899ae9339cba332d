//! The few lines that say what was done.

use std::borrow::Cow;
use std::fmt;

use crate::convert::{Counts, Report};
use crate::drawing::{Loss, Notes};

/// Skipped entities that the summary lists. The JSON report has them all.
const LISTED: usize = 20;

/// A label and its text.
pub type Row = (&'static str, String);

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&title(self)))?;
        let mut rows = figures(self).into_iter().chain(note_rows(&self.notes));
        rows.try_for_each(|(label, text)| write!(f, "\n  {label:<10} {}", printable(&text)))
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
    for (count, what) in [(report.joined, "joined"), (report.duplicates, "dropped as duplicates")] {
        if count > 0 {
            curves += &format!(", {} {what}", grouped(count));
        }
    }
    let mut rows = vec![("curves", curves)];
    rows.extend(changes(report.before, report.after));
    rows.push(("distance", distance(report)));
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
    let mut notes = notes.clone();
    notes.spell(crate::Spelling::Command);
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

/// Three significant digits that are never below `value`, so that a bound stays a bound.
pub fn rounded_up(value: f64) -> String {
    rounded_toward(value, 1.0)
}

/// Three significant digits that are never above `value`, which is not negative.
#[cfg(feature = "cli")]
pub fn rounded_down(value: f64) -> String {
    rounded_toward(value, -1.0)
}

fn rounded_toward(value: f64, direction: f64) -> String {
    let mut shown = significant(value, 3);
    // A unit conversion leaves 0.01 a rounding error away from itself.
    if (value - shown) * direction > 4.0 * f64::EPSILON * value {
        shown = significant(shown + direction * 10f64.powf(value.log10().floor() - 2.0), 3);
    }
    short(shown)
}

/// Up to seven significant digits.
pub fn short(value: f64) -> String {
    let shown = significant(value, 7) + 0.0;
    if shown == 0.0 || (1e-5..1e9).contains(&shown.abs()) {
        format!("{shown}")
    } else {
        format!("{shown:e}")
    }
}

fn significant(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// `1,234,567`
pub fn grouped(count: usize) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

/// Text from a file or a file name, with what could steer a terminal spelled out.
pub fn printable(text: &str) -> Cow<'_, str> {
    let steers =
        |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(steers) {
        return Cow::Borrowed(text);
    }
    let spell = |c: char| if steers(c) { c.escape_default().to_string() } else { c.to_string() };
    Cow::Owned(text.chars().map(spell).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_is_rounded_up_to_three_digits() {
        let cases = [(0.01, "0.01"), (0.009991, "0.01"), (0.12301, "0.124"), (1234.0, "1240")];
        for (value, text) in cases.into_iter().chain([(0.0, "0"), (1.001e-9, "1.01e-9")]) {
            assert_eq!(rounded_up(value), text);
        }
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..10_000 {
            let value = 10f64.powf(random.f64() * 40.0 - 20.0);
            let ratio = rounded_up(value).parse::<f64>().unwrap() / value;
            assert!((1.0..=1.0101).contains(&ratio), "{value}");
        }
    }

    #[test]
    fn thousands_are_grouped() {
        assert_eq!([0, 999, 1000, 12_003_040].map(grouped), ["0", "999", "1,000", "12,003,040"]);
    }
}
