//! The still report: before and after overlaid, as SVG.

use super::survey::{Entry, Layout, MARKED_ENDS, Survey, bound, figures, finite};
use super::{escape, fill};
use crate::convert::Report;
use crate::formats::number;
use crate::geometry::{Bezier, Bounds, Path, Point, Segment};
use crate::report::summary::{note_rows, printable};

/// Sizes in pixels. The template has the same width and margin.
const WIDTH: f64 = 880.0;
const MARGIN: f64 = 28.0;
const HEADING: f64 = 84.0;
const TALLEST: f64 = 560.0;
const LINE: f64 = 18.0;
/// How far a chord may be from the curve that it stands for.
const FLATNESS: f64 = 0.05;
/// A font shows this many of its worst glyphs, so many to a row.
const GLYPHS: usize = 8;
const COLUMNS: usize = 4;
/// More control points than this would hide the curves.
const MARKED_POINTS: usize = 1500;

/// The overlay as a still picture.
pub fn svg(report: &Report) -> String {
    let survey = Survey::of(report);
    let mut sheet = Sheet::default();
    let mut bottom = match survey.layout {
        Layout::Glyphs => sheet.glyphs(&survey),
        _ => sheet.drawing(&survey),
    };
    for (label, text) in note_rows(&report.notes) {
        for line in wrapped(&format!("{label}: {text}")) {
            bottom += LINE;
            sheet.label(Point::xy(MARGIN, bottom + LINE / 2.0), "start", &line);
        }
    }

    let unit = report.unit;
    let mut verdict = format!("proven distance ≤ {} {unit}", bound(report.distance));
    match (&survey.verdict, report.tolerance) {
        (Some(own), _) if !own.met => verdict += &format!(", {}", own.text),
        (_, Some(tolerance)) => verdict += &format!(", tolerance {}", bound(tolerance)),
        _ => {}
    }
    let figures = figures(report).into_iter().map(|(label, text)| format!("{label} {text}"));
    let facts: Vec<String> = figures.take(4).chain([verdict]).collect();
    fill(
        include_str!("picture.svg"),
        &[
            ("height", &(bottom + MARGIN).ceil().to_string()),
            ("title", &escape(&survey.title)),
            ("facts", &escape(&facts.join(" \u{a0}·\u{a0} "))),
            ("boxes", &sheet.boxes),
            ("kept", &sheet.kept),
            ("before", &sheet.before.curves),
            ("before-legs", &sheet.before.legs),
            ("before-handles", &sheet.before.handles),
            ("before-joins", &sheet.before.joins),
            ("after", &sheet.after.curves),
            ("after-legs", &sheet.after.legs),
            ("after-handles", &sheet.after.handles),
            ("after-joins", &sheet.after.joins),
            ("ends", &sheet.ends),
            ("labels", &sheet.labels),
        ],
    )
}

/// The path data of each layer of the picture, and its labels as elements.
#[derive(Default)]
struct Sheet {
    before: Side,
    after: Side,
    kept: String,
    boxes: String,
    ends: String,
    labels: String,
}

#[derive(Default)]
struct Side {
    curves: String,
    legs: String,
    handles: String,
    joins: String,
}

impl Sheet {
    /// Gives the lowest place used.
    fn drawing(&mut self, survey: &Survey) -> f64 {
        let room = Point::xy(WIDTH - 2.0 * MARGIN, TALLEST);
        let mut frame = Frame::around(&survey.entries, survey, room);
        frame.corner = Point::xy((WIDTH - frame.size.x) / 2.0, HEADING);
        self.add(&survey.entries, survey, &frame);
        for end in survey.open_ends.iter().take(MARKED_ENDS) {
            command(&mut self.ends, 'M', [frame.place(end.at)]);
            self.ends.push_str("m-6 0l6-6 6 6-6 6z");
        }
        HEADING + frame.size.y
    }

    /// Gives the lowest place used.
    fn glyphs(&mut self, survey: &Survey) -> f64 {
        let cell = (WIDTH - 2.0 * MARGIN) / COLUMNS as f64;
        let mut bottom = HEADING;
        for (index, glyph) in survey.entries.chunks(1).take(GLYPHS).enumerate() {
            let (column, row) = ((index % COLUMNS) as f64, (index / COLUMNS) as f64);
            let middle = Point::xy(MARGIN, HEADING)
                + Point::xy((column + 0.5) * cell, (row + 0.5) * cell + row * 2.0 * LINE);
            let mut frame = Frame::around(glyph, survey, Point::xy(0.9, 0.9) * cell);
            frame.corner = middle - frame.size / 2.0;
            self.add(glyph, survey, &frame);
            bottom = middle.y + cell / 2.0 + LINE;
            let name = number::excerpt(glyph[0].name);
            let caption = format!(
                "{name}: {}",
                match glyph[0].distance {
                    f64::INFINITY => glyph[0].bound(),
                    distance => bound(distance),
                }
            );
            self.label(Point::xy(middle.x, bottom), "middle", &caption);
        }
        bottom
    }

    fn add(&mut self, entries: &[Entry], survey: &Survey, frame: &Frame) {
        let marked = is_marked(entries);
        for entry in entries {
            if entry.kept {
                entry.before.iter().for_each(|path| frame.path(&mut self.kept, path));
                continue;
            }
            for (side, paths) in [(&mut self.before, entry.before), (&mut self.after, entry.after)]
            {
                for path in paths {
                    frame.path(&mut side.curves, path);
                    if marked {
                        side.mark(path, frame);
                    }
                }
            }
            for corners in entry.boxes.iter().map(|bounds| corners(finite(*bounds, survey.hull))) {
                // Seen square on, a box has edges that coincide, whose dashes would fill in.
                let mut edges = Vec::new();
                for (from, bit) in (0..8).flat_map(|from| [1, 2, 4].map(|bit| (from, bit))) {
                    let edge = [corners[from], corners[from | bit]].map(|at| frame.place(at));
                    if edge[0] != edge[1] && !edges.contains(&edge) {
                        edges.push(edge);
                        command(&mut self.boxes, 'M', edge);
                    }
                }
            }
        }
    }

    fn label(&mut self, at: Point, anchor: &str, text: &str) {
        let (x, y, text) = (at.x.round(), at.y.round(), escape(&printable(text)));
        self.labels += &format!("<text x=\"{x}\" y=\"{y}\" text-anchor=\"{anchor}\">{text}</text>");
    }
}

impl Side {
    fn mark(&mut self, path: &Path, frame: &Frame) {
        for polygon in path.segments().iter().map(polygon).filter(|points| points.len() > 2) {
            command(&mut self.legs, 'M', polygon.iter().map(|&point| frame.place(point)));
            for &point in &polygon[1..polygon.len() - 1] {
                command(&mut self.handles, 'M', [frame.place(point)]);
                self.handles.push_str("m-1.8-1.8h3.6v3.6h-3.6z");
            }
        }
        let starts = path.beziers().into_iter().map(|piece| piece.start());
        for point in starts.chain(path.segments().last().map(Segment::end)) {
            // A round cap makes a dot of it.
            command(&mut self.joins, 'M', [frame.place(point)]);
            self.joins.push_str("h.01");
        }
    }
}

/// A parallel projection onto a part of the sheet.
struct Frame {
    axes: [Point; 2],
    /// The projected point that lands on `corner`.
    origin: Point,
    scale: f64,
    corner: Point,
    size: Point,
}

impl Frame {
    /// The largest frame within `room` that holds the curves, their boxes and their marks.
    fn around(entries: &[Entry], survey: &Survey, room: Point) -> Self {
        let axes = survey.view().axes();
        let mut frame =
            Self { axes, origin: Point::ZERO, scale: 1.0, corner: Point::ZERO, size: Point::ZERO };
        let paths = || entries.iter().flat_map(Entry::paths);
        let curves = paths().flat_map(Path::beziers).map(|piece| frame.piece(&piece).bounds());
        let boxes = entries.iter().flat_map(|entry| entry.boxes);
        let marked = if is_marked(entries) { entries } else { &[] };
        let changed = marked.iter().filter(|entry| !entry.kept).flat_map(Entry::paths);
        let points = boxes
            .flat_map(|bounds| corners(finite(*bounds, survey.hull)))
            .chain(changed.flat_map(Path::segments).flat_map(polygon).copied());
        let seen = curves.fold(Bounds::of(points.map(|point| frame.place(point))), Bounds::union);
        if seen.is_empty() {
            return frame;
        }
        let size = seen.max - seen.min;
        let scale = (room.x / size.x).min(room.y / size.y);
        frame.scale = if scale.is_finite() { scale } else { 1.0 };
        (frame.origin, frame.size) = (seen.min, size * frame.scale);
        frame
    }

    fn place(&self, point: Point) -> Point {
        let projected = Point::xy(point.dot(self.axes[0]), -point.dot(self.axes[1]));
        self.corner + (projected - self.origin) * self.scale
    }

    fn piece(&self, piece: &Bezier) -> Bezier {
        let points: Vec<Point> = piece.points().iter().map(|&point| self.place(point)).collect();
        Bezier::from_parts(points, piece.weights().map(<[f64]>::to_vec))
    }

    fn path(&self, data: &mut String, path: &Path) {
        let mut end = None;
        for piece in path.beziers().iter().map(|piece| self.piece(piece)) {
            if end.is_none_or(|end: Point| end.distance(piece.start()) > FLATNESS) {
                command(data, 'M', [piece.start()]);
            }
            end = Some(piece.end());
            trace(data, &piece, 0);
        }
    }
}

/// Writes a piece exactly where SVG can, and otherwise as chords.
fn trace(data: &mut String, piece: &Bezier, depth: usize) {
    /// Each halving quarters the distance to the chord, so this is reached only by extreme weights.
    const DEEPEST: usize = 12;
    let (start, chord) = (piece.start(), piece.end() - piece.start());
    let is_near = |&point: &Point| {
        let along = (point - start).dot(chord) / chord.dot(chord).max(f64::MIN_POSITIVE);
        point.distance(start + chord * along.clamp(0.0, 1.0)) <= FLATNESS
    };
    match (piece.degree(), piece.weights()) {
        (2, None) => command(data, 'Q', piece.points()[1..].iter().copied()),
        (3, None) => command(data, 'C', piece.points()[1..].iter().copied()),
        _ if depth == DEEPEST || piece.points().iter().all(is_near) => {
            command(data, 'L', [piece.end()]);
        }
        _ => {
            trace(data, &piece.part(0.0, 0.5), depth + 1);
            trace(data, &piece.part(0.5, 1.0), depth + 1);
        }
    }
}

fn command(data: &mut String, letter: char, points: impl IntoIterator<Item = Point>) {
    for (index, value) in points.into_iter().flat_map(|point| [point.x, point.y]).enumerate() {
        data.push(if index == 0 { letter } else { ' ' });
        number::push(data, (value * 100.0).round() / 100.0);
    }
}

/// Breaks text between words, since SVG does not.
fn wrapped(text: &str) -> Vec<String> {
    /// Characters of average width that fit between the margins.
    const LONGEST: usize = 125;
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < LONGEST => line.extend([" ", word]),
            _ => lines.push(word.into()),
        }
    }
    lines
}

fn is_marked(entries: &[Entry]) -> bool {
    let changed = entries.iter().filter(|entry| !entry.kept).flat_map(Entry::paths);
    changed.map(Path::point_count).sum::<usize>() <= MARKED_POINTS
}

/// The control points as they were given; none for a line or an arc.
fn polygon(segment: &Segment) -> &[Point] {
    match segment {
        Segment::Bezier(curve) => curve.points(),
        Segment::Spline(spline) => spline.points(),
        Segment::Line(..) | Segment::Arc(_) => &[],
    }
}

/// Corner `i` takes the high side on the axes whose bit is set in `i`.
fn corners(bounds: Bounds) -> [Point; 8] {
    std::array::from_fn(|i| {
        let side = |axis: usize| if i >> axis & 1 == 1 { bounds.max } else { bounds.min }[axis];
        Point::new(side(0), side(1), side(2))
    })
}
