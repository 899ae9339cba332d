//! Reports for programs. Members are added over time; none changes its meaning within a schema.

use std::path::Path;

use serde_json::{Value, json};

use crate::convert::{Counts, Report};
use crate::drawing::{Loss, Notes, Warning};
use crate::error::Error;

/// Raised when a member is removed or changes its meaning.
const SCHEMA: u32 = 1;

impl Report {
    /// The report as the JSON document that the command writes.
    pub fn to_json(&self) -> String {
        document(report(self))
    }
}

/// An object as a whole document, with the version of the schema.
pub fn document(mut object: Value) -> String {
    object["schema"] = SCHEMA.into();
    format!("{object:#}\n")
}

pub fn report(report: &Report) -> Value {
    let mut object = json!({
        "command": report.command,
        "input": name(&report.input),
        "output": name(&report.output),
        "from": report.from,
        "to": report.to,
        "rewritten": report.rewritten,
        "unit": report.unit,
        "tolerance": report.tolerance,
        "distance": report.distance,
        "before": counts(report.before),
        "after": counts(report.after),
        "refitted": report.refitted,
        "surfaces": super::surfaces::to_json(report),
        "joined": report.joined,
        "duplicates": report.duplicates,
        "overlaps": report.overlaps,
        "contours": report.contours.as_ref().map(super::cut::to_json),
    });
    add_notes(&mut object, &report.notes);
    for detail in &report.details {
        object[detail.key] = detail.value.clone();
    }
    object
}

pub fn counts(counts: Counts) -> Value {
    let Counts { curves, segments, points, degree } = counts;
    json!({ "curves": curves, "segments": segments, "points": points, "degree": degree })
}

pub fn point(point: crate::geometry::Point) -> Value {
    json!([point.x, point.y, point.z])
}

pub fn add_notes(object: &mut Value, notes: &Notes) {
    let (mut losses, mut warnings) = (Vec::new(), Vec::new());
    for (member, own) in [("left_out", &notes.left_out), ("unconverted", &notes.unconverted)] {
        object[member] = own.values().map(|loss| (loss.what.as_str(), loss.count)).collect();
        losses.extend(own.values().map(|Loss { kind, what, count }| {
            json!({ "code": kind.code(), "what": what, "count": count, "state": member })
        }));
    }
    warnings.extend(notes.warnings.values().map(|Warning { kind, cause, remedy, count }| {
        json!({ "code": kind.code(), "cause": cause, "remedy": remedy, "count": count })
    }));
    object["skipped"] = notes.skipped.iter().map(error).collect();
    object["warnings"] =
        notes.warnings.iter().map(|(text, warning)| (text, warning.count)).collect();
    object["losses"] = losses.into();
    object["typed_warnings"] = warnings.into();
}

pub fn error(error: &Error) -> Value {
    json!({
        "file": error.file().map(name),
        "line": error.position().map(|(line, _)| line),
        "column": error.position().map(|(_, column)| column),
        "subject": error.subject(),
        "cause": error.cause(),
        "remedy": error.remedy(),
    })
}

/// A path as a report gives it. An absolute one would differ between machines, so it is cut to its
/// last part.
pub fn name(path: &str) -> &str {
    let last = || Path::new(path).file_name()?.to_str();
    if Path::new(path).has_root() { last().unwrap_or_default() } else { path }
}
