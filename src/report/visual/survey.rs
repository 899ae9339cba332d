//! What both reports need to know of the curves: their order, their size and the view.

use std::collections::BTreeMap;
use std::path::Path as FilePath;

use serde_json::Value;

use crate::contours::ends::OpenEnd;
use crate::convert::{Report, Traced};
use crate::formats::number::excerpt;
use crate::geometry::{Bounds, Path, Point};
use crate::measure::hausdorff::Tree;
use crate::parallel;
use crate::report::summary::{self, grouped, rounded_up};

/// Open ends that are marked. More would hide the drawing.
pub const MARKED_ENDS: usize = 5000;

/// How the entries relate to each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Layout {
    /// Parts of one drawing, each with its own before and after.
    Drawing,
    /// Glyphs, which all stand at the origin.
    Glyphs,
    /// Two drawings whose parts do not correspond. Each entry has one side only, and is measured
    /// against the whole of the other side.
    Unpaired,
}

/// The plane that the curves lie in, or an isometric view where there is none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum View {
    Xy,
    Xz,
    Yz,
    Iso,
}

/// One curve, shape or glyph.
pub struct Entry<'a> {
    pub name: &'a str,
    /// What tells it from others of that name; empty if there are none.
    pub which: String,
    /// Its index in the file.
    pub place: usize,
    pub before: &'a [Path],
    /// Empty where `kept`.
    pub after: &'a [Path],
    /// It stayed as it was.
    pub kept: bool,
    /// Proven, except in [`Layout::Unpaired`], where it is sampled.
    pub distance: f64,
    pub boxes: &'a [Bounds],
    /// It holds the farthest point of a comparison.
    pub is_farthest: bool,
}

/// A point that a comparison proved to be at least `distance` from the other file.
#[derive(Clone, Copy)]
pub struct Farthest {
    pub point: Point,
    pub distance: f64,
}

/// Whether the job was met, and the words for that.
#[derive(serde::Serialize)]
pub struct Verdict {
    pub met: bool,
    pub text: String,
}

pub struct Survey<'a> {
    /// File names only, so that the bytes do not depend on folders.
    pub title: String,
    pub layout: Layout,
    /// The worst first.
    pub entries: Vec<Entry<'a>>,
    /// Of all control points.
    pub hull: Bounds,
    /// A distance below this is rounding error.
    pub noise: f64,
    pub farthest: Option<Farthest>,
    /// `None` where nothing was asked for that could fail.
    pub verdict: Option<Verdict>,
    /// The narrowest gap first.
    pub open_ends: &'a [OpenEnd],
}

impl<'a> Survey<'a> {
    pub fn of(report: &'a Report) -> Self {
        let layout = match &report.trace {
            Some(trace) if trace.glyphs => Layout::Glyphs,
            _ if report.command == "compare" => Layout::Unpaired,
            _ => Layout::Drawing,
        };
        let entry = |(place, traced): (usize, &'a Traced)| {
            let kept = !traced.changed && layout != Layout::Unpaired;
            let after = if kept { &[] } else { traced.after.as_slice() };
            let Traced { label, before, distance, boxes, .. } = traced;
            // In a list of curves, "curve 'nose'" need only be "nose".
            let name = label.strip_prefix("curve '").and_then(|rest| rest.strip_suffix('\''));
            let name = name.unwrap_or(label);
            let (which, distance, is_farthest) = (String::new(), *distance, false);
            Entry { name, which, place, before, after, kept, distance, boxes, is_farthest }
        };
        let traced = report.trace.iter().flat_map(|trace| &trace.curves);
        let mut entries: Vec<Entry> = traced.enumerate().map(entry).collect();
        entries.retain(|entry| entry.paths().any(|path| !path.segments().is_empty()));
        tell_apart(&mut entries, layout);
        let hulls = entries.iter().flat_map(Entry::paths).map(Path::hull);
        let hull = hulls.fold(Bounds::EMPTY, Bounds::union);
        let noise = noise(hull).min(report.tolerance.map_or(f64::INFINITY, |most| most / 100.0));
        if layout == Layout::Unpaired {
            sample_distances(&mut entries, noise);
        }
        let farthest = farthest(report).filter(|farthest| farthest.distance > noise);
        if let Some(farthest) = farthest {
            mark_farthest(&mut entries, farthest, layout);
        }
        let rank = |entry: &Entry| (entry.distance.is_finite(), !entry.is_farthest);
        entries.sort_by(|a, b| {
            rank(a).cmp(&rank(b)).then(b.distance.total_cmp(&a.distance)).then(a.kept.cmp(&b.kept))
        });
        let verdict = verdict(report, &entries, farthest);

        let name = |path: &str, format: &str| {
            FilePath::new(path).file_name().map_or(format.into(), |name| name.display().to_string())
        };
        let (from, to) = (name(&report.input, report.from), name(&report.output, report.to));
        let title = summary::printable(&format!("{from} → {to}")).into_owned();
        let open_ends = report.contours.as_ref().map_or(&[][..], |own| &own.open_ends);
        Self { open_ends, title, layout, entries, hull, noise, farthest, verdict }
    }

    pub fn view(&self) -> View {
        // Far below a pixel at any useful zoom, and far above the noise of a transform.
        let flat = 1e-12 * self.hull.diagonal();
        match (0..3).rev().find(|&axis| self.hull.max[axis] - self.hull.min[axis] <= flat) {
            Some(2) => View::Xy,
            Some(1) => View::Xz,
            Some(_) => View::Yz,
            None => View::Iso,
        }
    }
}

impl<'a> Entry<'a> {
    pub fn paths(&self) -> impl Iterator<Item = &'a Path> + use<'a> {
        self.before.iter().chain(self.after)
    }

    /// Its distance in words.
    pub fn bound(&self) -> String {
        match (self.kept, self.distance.is_finite(), self.before.is_empty()) {
            (true, ..) => "unchanged".into(),
            (_, true, _) => bound(self.distance),
            (_, false, true) => "only in the second file".into(),
            (_, false, false) => "only in the first file".into(),
        }
    }
}

impl View {
    /// The unit vectors that point right and up on the page.
    pub fn axes(self) -> [Point; 2] {
        match self {
            Self::Xy => [Point::X, Point::Y],
            Self::Xz => [Point::X, Point::Z],
            Self::Yz => [Point::Y, Point::Z],
            Self::Iso => [Point::xy(1., 1.) / 2f64.sqrt(), Point::new(-1., 1., 2.) / 6f64.sqrt()],
        }
    }
}

/// A distance that is never rounded down. It is infinite where one side is missing.
pub fn bound(distance: f64) -> String {
    if distance.is_finite() { rounded_up(distance) } else { "no match".into() }
}

/// The counts of the summary, then the figures that only one command has.
pub fn figures(report: &Report) -> Vec<(&'static str, String)> {
    let changes = summary::changes(report.before, report.after).into_iter();
    let surfaces = crate::report::surfaces::rows(report).into_iter().take(1);
    let contours = report.contours.iter();
    let details = report.details.iter().filter(|detail| !detail.text.is_empty());
    [("curves", grouped(report.after.curves))]
        .into_iter()
        .chain(changes.map(|(label, text)| (label, text.replace("->", "→"))))
        .chain(contours.flat_map(|own| crate::report::cut::rows(own, "size")))
        .chain(surfaces.map(|(label, text)| (label, text.replace("->", "→"))))
        .chain(details.map(|detail| (detail.key, detail.text.clone())))
        .collect()
}

/// Ten times what `compare` resolves, and some hundred units in the last place of a coordinate.
fn noise(hull: Bounds) -> f64 {
    if hull.is_empty() {
        return 0.0;
    }
    1e-9 * hull.diagonal() + 1e-13 * hull.min.magnitude().max(hull.max.magnitude())
}

fn farthest(report: &Report) -> Option<Farthest> {
    let [x, y, z] = [0, 1, 2].map(|axis| detail(report, "at")[axis].as_f64().unwrap_or(0.0));
    Some(Farthest { point: Point::new(x, y, z), distance: detail(report, "lower").as_f64()? })
}

/// A figure of a comparison; null in any other report.
fn detail<'a>(report: &'a Report, key: &str) -> &'a Value {
    report.details.iter().find(|detail| detail.key == key).map_or(&Value::Null, |own| &own.value)
}

/// Finds the entry that holds the point. Samples may have missed it, so it is made the worst.
fn mark_farthest(entries: &mut [Entry], farthest: Farthest, layout: Layout) {
    // Glyphs lie on top of each other, but their distances are proven.
    let could_hold = |entry: &&mut Entry| match layout {
        Layout::Unpaired => true,
        _ => entry.distance.is_finite() && entry.distance >= farthest.distance,
    };
    let (mut holder, mut least) = (None, f64::INFINITY);
    for entry in entries.iter_mut().filter(could_hold) {
        let hull = entry.paths().map(Path::hull).fold(Bounds::EMPTY, Bounds::union);
        if hull.clamp(farthest.point).distance(farthest.point) < least
            && let Some(foot) = Tree::new(entry.paths()).nearest(farthest.point)
            && foot.distance < least
        {
            (holder, least) = (Some(entry), foot.distance);
        }
    }
    let Some(holder) = holder else { return };
    holder.is_farthest = true;
    // A point of a face lies on no curve.
    if layout == Layout::Unpaired && least < farthest.distance / 100.0 {
        for entry in entries {
            let sampled = entry.distance.min(farthest.distance);
            entry.distance = if entry.is_farthest { farthest.distance } else { sampled };
        }
    }
}

/// The worst entries come first.
fn verdict(report: &Report, entries: &[Entry], farthest: Option<Farthest>) -> Option<Verdict> {
    let failure = |text| Some(Verdict { met: false, text });
    match entries.iter().take_while(|entry| entry.distance == f64::INFINITY).count() {
        0 => {}
        1 => return failure(format!("but '{}' is in one font only", excerpt(entries[0].name))),
        count => return failure(format!("but {} glyphs are in one font only", grouped(count))),
    }
    let tolerance = report.tolerance?;
    let met = detail(report, "within").as_bool().unwrap_or(report.distance <= tolerance);
    let relation = match farthest {
        _ if met => "within",
        Some(farthest) if farthest.distance > tolerance => "over",
        _ => "not proven within",
    };
    let text = format!("{relation} the tolerance of {}", rounded_up(tolerance));
    Some(Verdict { met, text })
}

/// Gives entries that share a name their file, in a comparison, and their number in that file.
fn tell_apart(entries: &mut [Entry], layout: Layout) {
    let side = |entry: &Entry| usize::from(layout == Layout::Unpaired && entry.before.is_empty());
    // For each name and side: how many there are, and how many have been numbered.
    let mut counts = BTreeMap::<&str, [(usize, usize); 2]>::new();
    entries.iter().for_each(|entry| counts.entry(entry.name).or_default()[side(entry)].0 += 1);
    for entry in entries {
        let (side, sides) = (side(entry), counts.entry(entry.name).or_default());
        sides[side].1 += 1;
        let ((count, number), in_other) = (sides[side], sides[1 - side].0);
        let file = (in_other > 0).then(|| format!("{} file", ["first", "second"][side]));
        let number = (count > 1).then(|| format!("{number} of {count}"));
        entry.which = file.into_iter().chain(number).collect::<Vec<_>>().join(", ");
    }
}

/// Gives each entry the largest sampled distance from its paths to the whole other side.
fn sample_distances(entries: &mut [Entry], noise: f64) {
    let before = Tree::new(entries.iter().flat_map(|entry| entry.before));
    let after = Tree::new(entries.iter().flat_map(|entry| entry.after));
    // A lone curve may face many short ones, so it gets more samples than a span does. The entries
    // share a budget of those, which a large drawing uses up.
    let allowance = (100_000 / entries.len().max(1)).min(256);
    let farthest = |paths: &[Path], other: &Tree| {
        let pieces: Vec<_> = paths.iter().flat_map(Path::beziers).collect();
        let steps = (allowance / pieces.len().max(1)).max(8);
        let places = (0..=steps).map(|step| step as f64 / steps as f64);
        let points = pieces.iter().flat_map(|piece| places.clone().map(|t| piece.point_at(t)));
        let gaps = points.map(|point| other.nearest(point).map_or(f64::INFINITY, |at| at.distance));
        gaps.fold(0.0, f64::max)
    };
    let distances = parallel::map(entries, |entry| {
        farthest(entry.before, &after).max(farthest(entry.after, &before))
    });
    for (entry, distance) in entries.iter_mut().zip(distances) {
        entry.distance = if distance > noise { distance } else { 0.0 };
    }
}

/// A box that can be drawn: a side that is free, or far out of sight, stands just past `hull`.
pub fn finite(bounds: Bounds, hull: Bounds) -> Bounds {
    let (near, far) = (hull.grown(0.05 * hull.diagonal()), hull.grown(100.0 * hull.diagonal()));
    let mut drawn = bounds;
    for axis in 0..3 {
        if bounds.min[axis] < far.min[axis] {
            drawn.min[axis] = near.min[axis];
        }
        if bounds.max[axis] > far.max[axis] {
            drawn.max[axis] = near.max[axis];
        }
    }
    drawn
}
