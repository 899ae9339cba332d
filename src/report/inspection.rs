//! An inspection, for people and for programs.

use std::collections::BTreeMap;
use std::fmt::Display;

use serde_json::{Value, json};

use super::summary::{self, Row, Summary, grouped, short};
use super::{cut, json};
use crate::convert::{Inspection, Refusal};

impl Inspection {
    /// What the document holds and what is refused, as rows of text.
    pub fn summary(&self) -> Summary {
        let mut summary = self.refusal_summary();
        summary.figures = figures(self);
        summary.figures.extend(self.contours.iter().flat_map(|own| cut::rows(own, "cut size")));
        if self.is_judged && self.refusals.is_empty() {
            summary.figures.push(("target", "acceptable".into()));
        }
        let notes = summary::note_rows(&self.notes).into_iter();
        summary.notes.splice(..0, notes.filter(|row| row.0 != "left out"));
        summary
    }

    /// Only what is refused.
    pub fn refusal_summary(&self) -> Summary {
        let refusals = self.refusals.iter().map(|Refusal { reason, count, first }| {
            let count = grouped(*count);
            match first {
                Some(first) => ("refused", format!("{reason} ({count}), first in {first}")),
                None if count == "1" => ("refused", reason.clone()),
                None => ("refused", format!("{reason} ({count})")),
            }
        });
        Summary { title: self.name.clone(), figures: Vec::new(), notes: refusals.collect() }
    }

    /// The JSON document that the command prints.
    pub fn to_json(&self) -> String {
        json::document(to_json(self))
    }
}

fn figures(found: &Inspection) -> Vec<Row> {
    /// Layers that are named. The JSON has them all.
    const LAYERS: usize = 12;
    let counts = found.counts;
    let unit = match (found.unit, found.units_per_em) {
        (Some(unit), _) => unit.to_string(),
        (None, Some(em)) => format!("font units, {em} to the em"),
        (None, None) => "none given".into(),
    };
    let mut rows = vec![("format", found.format.to_owned()), ("unit", unit)];
    if let Some(bounds) = found.bounds {
        let axes = if bounds.min.z == 0.0 && bounds.max.z == 0.0 { 2 } else { 3 };
        let size: Vec<_> =
            (0..axes).map(|axis| short(bounds.max[axis] - bounds.min[axis])).collect();
        let range = |axis: usize| {
            format!(
                "{} {} to {}",
                ["x", "y", "z"][axis],
                short(bounds.min[axis]),
                short(bounds.max[axis])
            )
        };
        let plane = if found.planar { "planar" } else { "not planar" };
        rows.push(("size", format!("{} {}, {plane}", size.join(" x "), found.unit_name)));
        rows.push(("bounds", (0..axes).map(range).collect::<Vec<_>>().join(", ")));
    }
    let mut layers = found.layers[..found.layers.len().min(LAYERS)].join(", ");
    if found.layers.len() > LAYERS {
        layers += &format!(" and {} more", grouped(found.layers.len() - LAYERS));
    }
    rows.extend([
        (
            "curves",
            match counts.curves {
                0 => "none: the input has no curves".into(),
                curves => format!("{}, {} closed", grouped(curves), grouped(found.closed)),
            },
        ),
        ("segments", tally(&found.kinds)),
        ("points", grouped(counts.points)),
        ("degrees", tally(&found.degrees)),
        ("joins", tally(&found.joins)),
        ("surfaces", tally(&found.surfaces)),
        ("layers", layers),
        ("not curves", tally(&found.others().collect())),
    ]);
    rows.retain(|(_, text)| !text.is_empty());
    rows
}

fn tally(counts: &BTreeMap<impl Display, usize>) -> String {
    let each = counts.iter().map(|(kind, &count)| format!("{kind} ({})", grouped(count)));
    each.collect::<Vec<_>>().join(", ")
}

pub fn to_json(found: &Inspection) -> Value {
    let refusals = found.refusals.iter().map(
        |Refusal { reason, count, first }| json!({ "reason": reason, "count": count, "first": first }),
    );
    let mut object = json!({
        "command": "inspect",
        "input": json::name(&found.name),
        "format": found.format,
        "unit": found.unit.map(|unit| unit.symbol()),
        "units_per_em": found.units_per_em,
        "bounds": found.bounds.map(|b| json!({ "min": json::point(b.min), "max": json::point(b.max) })),
        "planar": found.planar,
        "counts": json::counts(found.counts),
        "closed": found.closed,
        "degrees": found.degrees,
        "kinds": found.kinds,
        "joins": found.joins,
        "surfaces": found.surfaces,
        "layers": found.layers,
        "contours": found.contours.as_ref().map(cut::to_json),
        "acceptable": found.is_judged.then_some(found.refusals.is_empty()),
        "refusals": refusals.collect::<Value>(),
    });
    json::add_notes(&mut object, &found.notes);
    object
}
