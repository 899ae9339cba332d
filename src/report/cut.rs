//! The contours of a cut file, for people and for programs.

use serde_json::{Value, json};

use super::json;
use super::summary::{Row, grouped};
use crate::convert::{Contours, figure};

/// The size under the label `size`, the counts and the length.
pub fn rows(contours: &Contours, size: &'static str) -> [Row; 3] {
    let Contours { bounds, closed, open, length, unit, tolerance, .. } = *contours;
    let (sides, axes) = (bounds.max - bounds.min, if bounds.min.z == bounds.max.z { 2 } else { 3 });
    let sides: Vec<String> = (0..axes).map(|axis| figure(sides[axis], tolerance)).collect();
    let [x, y] = [bounds.min.x, bounds.min.y].map(|value| figure(value, tolerance));
    [
        (size, format!("{} {unit}, from ({x}, {y})", sides.join(" x "))),
        ("contours", format!("{} closed, {} open", grouped(closed), grouped(open))),
        ("cut length", format!("{} {unit}", figure(length, 10.0 * tolerance))),
    ]
}

pub fn to_json(contours: &Contours) -> Value {
    let ends = contours.open_ends.iter().map(|end| {
        json!({
            "at": json::point(end.at),
            "layer": end.layer,
            "nearest": end.nearest.map(json::point),
            "gap": end.gap(),
            "join": end.join,
        })
    });
    let bounds = contours.bounds;
    json!({
        "unit": contours.unit,
        "bounds": { "min": json::point(bounds.min), "max": json::point(bounds.max) },
        "closed": contours.closed,
        "open": contours.open,
        "length": contours.length,
        "open_ends": ends.collect::<Value>(),
    })
}
