//! A comparison, for people.

use super::summary::{self, Row, Summary, grouped, rounded_down, rounded_up, short};
use crate::convert::Comparison;
use crate::error::{Error, Result};

impl Comparison {
    /// The bounds, the farthest point and the verdict, as rows of text.
    pub fn summary(&self) -> Summary {
        let relabel =
            |(label, text): Row| (if label == "left out" { "not curves" } else { label }, text);
        Summary {
            title: format!("{} and {}", self.report.input, self.report.output),
            figures: figures(self),
            notes: summary::note_rows(&self.report.notes).into_iter().map(relabel).collect(),
        }
    }

    /// Turns a tolerance that is not met into an error that says why.
    ///
    /// # Errors
    /// [`ErrorKind::Constraint`](crate::ErrorKind::Constraint) if `within` is `Some(false)`.
    pub fn check(&self) -> Result<()> {
        let missed = self.report.tolerance.filter(|_| self.within == Some(false));
        missed.map_or(Ok(()), |tolerance| Err(Error::constraint(verdict(self, tolerance))))
    }
}

fn figures(found: &Comparison) -> Vec<Row> {
    /// Glyphs that are named. The JSON has them all.
    const NAMED: usize = 12;
    let (report, unit) = (&found.report, found.unit);
    let both = |a: usize, b: usize| format!("{} and {}", grouped(a), grouped(b));
    let (upper, lower) = (rounded_up(found.upper), rounded_down(found.lower));
    let mut rows = vec![
        ("segments", both(report.before.segments, report.after.segments)),
        ("points", both(report.before.points, report.after.points)),
        ("distance", format!("at most {upper} {unit}, proven, and at least {lower}")),
    ];
    if found.lower > 0.0 {
        let axes = if found.at.z == 0.0 { 2 } else { 3 };
        let at: Vec<String> = (0..axes).map(|axis| short(found.at[axis])).collect();
        let glyph = found.glyph.as_ref().map(|name| format!(" in glyph '{name}'"));
        rows.push(("farthest", format!("at ({}){}", at.join(", "), glyph.unwrap_or_default())));
    }
    if let count @ 1.. = found.unmatched.len() {
        let names = found.unmatched[..count.min(NAMED)].join(", ");
        let more = if count > NAMED { ", ..." } else { "" };
        rows.push((
            "unmatched",
            format!("glyphs in one font only ({}): {names}{more}", grouped(count)),
        ));
    }
    if found.unmeasured > 0 {
        rows.push(("unmeasured", format!("surfaces of faces ({})", grouped(found.unmeasured))));
    }
    if let Some(tolerance) = report.tolerance {
        let met = match found.within {
            Some(true) if found.unmeasured > 0 => "holds for the edges only",
            Some(true) => "met",
            _ => "not met",
        };
        rows.push(("tolerance", format!("{} {unit}, {met}", rounded_up(tolerance))));
    }
    rows
}

/// Why the tolerance is not met.
fn verdict(found: &Comparison, tolerance: f64) -> String {
    let (unit, most) = (found.unit, short(tolerance));
    match found.unmatched.first() {
        _ if found.lower > tolerance => format!(
            "the files are at least {} {unit} apart, which is over the tolerance of {most} {unit}",
            short(found.lower)
        ),
        Some(name) => format!("only one of the fonts draws the glyph '{name}'"),
        None if found.unmeasured > 0 && found.upper <= tolerance => {
            "the faces of the two models do not match, so not all could be measured".into()
        }
        None => format!(
            "the tolerance of {most} {unit} lies between the bounds, so it is not proven to be met"
        ),
    }
}
