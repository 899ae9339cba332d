//! A target's profile, for people and for programs.

use serde_json::{Value, json};

use super::json;
use super::summary::Summary;
use crate::fit::{Accepts, Arcs};
use crate::target::Target;

impl Target {
    /// Profiles as the JSON document that the command prints.
    ///
    /// ```
    /// use curveport::Target;
    ///
    /// assert!(Target::list_to_json(&Target::built_in()).contains("\"librecad\""));
    /// ```
    pub fn list_to_json(targets: &[Self]) -> String {
        let targets: Value = targets.iter().map(to_json).collect();
        json::document(json!({ "command": "targets", "targets": targets }))
    }

    /// What it accepts, as rows of text.
    pub fn summary(&self) -> Summary {
        let file = [
            Some(self.format.clone().unwrap_or_else(|| "any format".into())),
            self.unit.map(|unit| format!("in {unit}")),
            self.flat.then(|| "in the XY plane".into()),
            self.join.then(|| "joined into contours".into()),
            self.simplify.then(|| "simplified".into()),
            self.drop_hidden.then(|| "without what is hidden".into()),
        ];
        let mut rows = vec![
            ("about", self.description.clone()),
            ("file", file.into_iter().flatten().collect::<Vec<_>>().join(", ")),
            ("curves", curves(self.accepts)),
        ];
        rows.retain(|(_, text)| !text.is_empty());
        Summary { title: self.name.clone(), figures: rows, notes: Vec::new() }
    }
}

fn curves(accepts: Accepts) -> String {
    let mut text = String::from(match accepts.arcs {
        Arcs::None => "lines",
        Arcs::Circular => "lines, circular arcs",
        Arcs::Elliptical => "lines, circular and elliptical arcs",
    });
    if accepts.splines && accepts.degree != Some(1) {
        text += if accepts.rational { ", splines" } else { ", non-rational splines" };
        text.extend(accepts.degree.map(|degree| format!(" up to degree {degree}")));
    }
    text
}

fn to_json(target: &Target) -> Value {
    let Accepts { degree, rational, splines, arcs } = target.accepts;
    json!({
        "name": target.name,
        "description": target.description,
        "format": target.format,
        "units": target.unit.map(|unit| unit.symbol()),
        "flat": target.flat,
        "join": target.join,
        "cutting": target.cutting,
        "simplify": target.simplify,
        "hidden": if target.drop_hidden { "drop" } else { "keep" },
        "curves": {
            "degree": degree,
            "rational": rational,
            "splines": splines,
            "arcs": format!("{arcs:?}").to_lowercase(),
        },
    })
}
