//! The surfaces that a conversion lowered, for people and for programs.

use serde_json::{Value, json};

use super::summary::{Row, grouped, rounded_up};
use crate::convert::Report;
use crate::convert::surfaces::{LoweredSurface, added_angle};

/// None if no surface was lowered.
pub fn rows(report: &Report) -> Vec<Row> {
    let all = &report.surfaces;
    let Some(worst) = all.iter().max_by(|a, b| a.distance.total_cmp(&b.distance)) else {
        return Vec::new();
    };
    let [old, new] = [0, 1].map(|i| all.iter().map(|own| own.degree[i]).max().unwrap_or(0));
    let [before, after] = [0, 1].map(|i| grouped(all.iter().map(|own| own.points[i]).sum()));
    let (count, distance) = (grouped(all.len()), rounded_up(worst.distance));
    let angle = added_angle(all).to_degrees();
    vec![
        ("surfaces", format!("{count} lowered, degree {old} -> {new}, points {before} -> {after}")),
        ("farthest", format!("{}, at most {distance} {}", worst.label, report.unit)),
        ("angle", format!("up to {angle:.2} degrees added between faces, sampled")),
    ]
}

/// Angles are in degrees.
pub fn to_json(report: &Report) -> Value {
    let each = report.surfaces.iter().map(|own| {
        let LoweredSurface { label, distance, angle, degree, points } = own;
        let side = |i: usize| json!({ "degree": degree[i], "points": points[i] });
        let angle = angle.to_degrees();
        json!({ "label": label, "distance": distance, "angle": angle, "before": side(0), "after": side(1) })
    });
    let added_angle = added_angle(&report.surfaces).to_degrees();
    json!({ "lowered": each.collect::<Value>(), "added_angle": added_angle })
}
