//! The interactive report. It holds the exact control points; its script samples and draws them.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::survey::{Entry, Farthest, Layout, MARKED_ENDS, Survey, View, bound, figures, finite};
use super::{escape, fill};
use crate::convert::surfaces::LoweredSurface;
use crate::convert::{Counts, Report};
use crate::formats::number;
use crate::geometry::{BSpline, Bounds, Path, Point, Segment};
use crate::report::summary::{self, grouped, printable};

/// The viewer's modules. In this order each imports only from those before it.
const MODULES: [&str; 12] = [
    include_str!("page/geometry.js"),
    include_str!("page/measure.js"),
    include_str!("page/paint.js"),
    include_str!("page/model.js"),
    include_str!("page/overlay.js"),
    include_str!("page/stage.js"),
    include_str!("page/plots.js"),
    include_str!("page/list.js"),
    include_str!("page/panels.js"),
    include_str!("page/trail.js"),
    include_str!("page/markup.js"),
    include_str!("page/viewer.js"),
];

/// Once the geometry is this long, the remaining curves, which are the least bad, are only counted.
const GEOMETRY_BYTES: usize = 24 << 20;
/// The same for the number of curves. A drawing is redrawn whole for each frame.
const ENTRIES: usize = 70_000;

/// One page that needs no network.
pub fn html(report: &Report) -> String {
    let survey = Survey::of(report);
    let (facts, geometry) = data(report, &survey);
    fill(
        include_str!("page/page.html"),
        &[
            ("title", &escape(&survey.title)),
            ("style", include_str!("page/viewer.css")),
            // Only "<" can end a script element, and in JSON it stands only inside strings.
            ("report", &facts.to_string().replace('<', "\\u003c")),
            ("geometry", &geometry),
            ("script", &script()),
        ],
    )
}

/// The modules as one. They export only declarations, under names that differ, so it is enough to
/// leave out the imports.
fn script() -> String {
    let mut script = String::new();
    let mut in_import = false;
    for line in MODULES.iter().flat_map(|module| module.lines()) {
        in_import |= line.starts_with("import ");
        if !in_import {
            script.extend([line.strip_prefix("export ").unwrap_or(line), "\n"]);
        }
        in_import &= !line.ends_with(';');
    }
    script
}

/// The two arguments that `mount` in `viewer.js` shows: the report, and its geometry.
fn data(report: &Report, survey: &Survey) -> (Value, String) {
    let dimension = if survey.view() == View::Xy { 2 } else { 3 };
    let mut geometry = Geometry { text: String::new(), dimension };
    let surfaces: BTreeMap<&str, &LoweredSurface> =
        report.surfaces.iter().map(|surface| (surface.label.as_str(), surface)).collect();
    let mut items = Vec::new();
    for entry in survey.entries.iter().take(ENTRIES) {
        if geometry.text.len() > GEOMETRY_BYTES {
            break;
        }
        geometry.entry(entry, survey.hull);
        items.push(facts(entry, survey.layout, surfaces.get(entry.name).copied()));
    }
    let (warnings, losses): (Vec<_>, Vec<_>) =
        summary::note_rows(&report.notes).into_iter().partition(|row| row.0 == "warning");
    // A flat page has no Z, wherever the drawing's plane lies.
    let place = |point: Point| [point.x, point.y, if dimension == 2 { 0.0 } else { point.z }];
    let ends = survey.open_ends.iter().take(MARKED_ENDS).map(|end| {
        json!({ "point": place(end.at), "nearest": end.nearest.map(place), "gap": end.gap(), "join": end.join })
    });
    let holder = survey.entries.iter().take(items.len()).position(|entry| entry.is_farthest);
    let farthest = survey.farthest.zip(holder).map(|(Farthest { point, distance }, item)| {
        json!({ "point": place(point), "distance": distance, "item": item })
    });
    let data = json!({
        "title": survey.title,
        "compared": report.command == "compare",
        "verdict": survey.verdict,
        "farthest": farthest,
        "noise": survey.noise,
        "openEnds": ends.collect::<Value>(),
        "openEndCount": survey.open_ends.len(),
        "layout": survey.layout,
        "view": survey.view(),
        "dimension": dimension,
        "unit": report.unit,
        "tolerance": report.tolerance,
        "distance": report.distance,
        "bound": bound(report.distance),
        "figures": figures(report),
        "losses": losses,
        "warnings": warnings,
        "boxed": survey.entries.iter().any(|entry| !entry.boxes.is_empty()),
        "omitted": survey.entries.len() - items.len(),
        "items": items,
    });
    (data, geometry.text)
}

/// The curves of a `surface` only stand for it, so the figures are the surface's own.
fn facts(entry: &Entry, layout: Layout, surface: Option<&LoweredSurface>) -> Value {
    let sides = [entry.before, entry.after].into_iter().filter(|side| !side.is_empty());
    let counts: Vec<Counts> = sides.map(Counts::of).collect();
    let change = |figure: fn(&Counts) -> usize| {
        counts.iter().map(|side| grouped(figure(side))).collect::<Vec<_>>().join(" → ")
    };
    let (degree, segments) = (change(|side| side.degree), change(|side| side.segments));
    let summary = match surface {
        Some(LoweredSurface { degree: [old, new], points, angle, .. }) => {
            let ([before, after], turn) = (points.map(grouped), angle.to_degrees());
            format!(
                "degree {old} → {new}  ·  points {before} → {after}  ·  normals turn {turn:.2}°"
            )
        }
        None => format!("degree {degree}  ·  segments {segments}"),
    };
    json!({
        "name": printable(entry.name),
        "which": entry.which,
        "place": entry.place,
        "kept": entry.kept,
        "distance": entry.distance,
        "bound": entry.bound(),
        "proven": layout != Layout::Unpaired,
        "segments": counts.last().map_or(0, |side| side.segments),
        "summary": summary,
    })
}

/// One line of JSON for each entry, `[before, after, boxes]`, which the page reads on demand.
///
/// A side is a list of paths, and a path a list of segments. A line or a polynomial Bézier curve
/// is its coordinates. Any other segment is an object with points `p`, weights `w` and knots `k`.
struct Geometry {
    text: String,
    dimension: usize,
}

impl Geometry {
    fn entry(&mut self, entry: &Entry, hull: Bounds) {
        self.text.push('[');
        for side in [entry.before, entry.after] {
            self.list(side, |out, path: &Path| out.list(path.segments(), Self::segment));
            self.text.push(',');
        }
        let dimension = self.dimension;
        self.list(entry.boxes, |out, bounds| {
            let Bounds { min, max } = finite(*bounds, hull);
            let depth = |corner: Point| if dimension == 2 { 0.0 } else { corner.z };
            out.numbers([min.x, min.y, depth(min), max.x, max.y, depth(max)]);
        });
        self.text.push_str("]\n");
    }

    fn segment(&mut self, segment: &Segment) {
        match segment {
            Segment::Line(start, end) => self.points(&[*start, *end]),
            Segment::Bezier(curve) if curve.weights().is_none() => self.points(curve.points()),
            Segment::Spline(spline) => self.spline(spline, "{"),
            Segment::Bezier(_) => self.spline(&segment.to_spline(), "{"),
            Segment::Arc(arc) => self.spline(&arc.to_spline(), "{\"arc\":true,"),
        }
    }

    fn spline(&mut self, spline: &BSpline, opening: &str) {
        self.text.extend([opening, "\"p\":"]);
        self.points(spline.points());
        for (key, values) in [(",\"w\":", spline.weights()), (",\"k\":", Some(spline.knots()))] {
            if let Some(values) = values {
                self.text.push_str(key);
                self.numbers(values.iter().copied());
            }
        }
        self.text.push('}');
    }

    fn points(&mut self, points: &[Point]) {
        let axes = 0..self.dimension;
        self.numbers(points.iter().flat_map(|point| axes.clone().map(|axis| point[axis])));
    }

    fn numbers(&mut self, values: impl IntoIterator<Item = f64>) {
        self.list(values, |out, value| number::push(&mut out.text, value));
    }

    fn list<T>(&mut self, items: impl IntoIterator<Item = T>, write: impl Fn(&mut Self, T)) {
        self.text.push('[');
        for (index, item) in items.into_iter().enumerate() {
            if index > 0 {
                self.text.push(',');
            }
            write(self, item);
        }
        self.text.push(']');
    }
}
