//! Builds paths, and turns what is painted into shapes.

use std::sync::Arc;

use super::colour::{GREY, Paint};
use super::content::Interpreter;
use crate::drawing::{Clip, Color, Dashes, LossKind, Notes, Shape, Style};
use crate::error::Result;
use crate::geometry::{Bezier, Bounds, Path, Point, Segment};
use crate::limits;

/// In points. Writers round page boxes to as few as two decimals.
const ROUNDING: f64 = 0.01;

/// Gathers paths on the page, and leaves out segments of no length.
#[derive(Default)]
pub struct Pen {
    paths: Vec<Path>,
    segments: Vec<Segment>,
    start: Point,
    pub current: Option<Point>,
    /// Something was drawn, if only a dot.
    has_drawn: bool,
}

impl Pen {
    pub fn move_to(&mut self, point: Point) {
        self.end(false);
        (self.start, self.current) = (point, Some(point));
    }

    /// A line or a Bézier curve, by its control points after the first.
    pub fn draw(&mut self, points: &[Point]) {
        let last = points[points.len() - 1];
        let Some(from) = self.current else { return self.move_to(last) };
        (self.current, self.has_drawn) = (Some(last), true);
        self.segments.push(match *points {
            _ if points.iter().all(|&point| point == from) => return,
            [a, b, c] => Bezier::polynomial([from, a, b, c]).into(),
            [a, b] => Bezier::polynomial([from, a, b]).into(),
            _ => Segment::Line(from, last),
        });
    }

    pub fn close(&mut self) {
        self.end(true);
        self.current = self.current.map(|_| self.start);
    }

    pub fn polygon(&mut self, corners: [Point; 4]) {
        self.move_to(corners[0]);
        corners[1..].iter().for_each(|&corner| self.draw(&[corner]));
        self.close();
    }

    fn end(&mut self, closes: bool) {
        if !self.segments.is_empty() {
            let path = Path::new(self.segments.drain(..));
            self.paths.push(if closes { path.closed() } else { path });
        }
    }

    pub fn finish(mut self) -> Vec<Path> {
        self.end(false);
        self.paths
    }
}

/// The clips in force. Most are upright rectangles that cut nothing, so those are kept as one
/// window, which only the shapes that leave it are given.
#[derive(Clone)]
pub struct Clips {
    window: (Bounds, Arc<Clip>),
    others: Vec<Arc<Clip>>,
}

fn clip_of(paths: Vec<Path>, even_odd: bool) -> Arc<Clip> {
    let style = Style { even_odd, ..Style::default() };
    Arc::new(Clip { parts: vec![Shape { paths, style, ..Shape::default() }] })
}

impl Clips {
    pub fn new(window: Bounds) -> Self {
        Self { window: Self::window(window), others: Vec::new() }
    }

    fn window(bounds: Bounds) -> (Bounds, Arc<Clip>) {
        let (Bounds { min, max }, mut pen) = (bounds, Pen::default());
        if !bounds.is_empty() {
            pen.polygon([min, Point::xy(max.x, min.y), max, Point::xy(min.x, max.y)]);
        }
        (bounds, clip_of(pen.finish(), false))
    }

    pub fn add(&mut self, paths: Vec<Path>, even_odd: bool) -> Result<()> {
        let paths: Vec<Path> = paths.into_iter().map(Path::closed).collect();
        paths.iter().try_for_each(Path::check)?;
        if let [path] = paths.as_slice()
            && is_upright_rectangle(path)
        {
            let (old, new) = (self.window.0, path.hull());
            let min = Point::xy(old.min.x.max(new.min.x), old.min.y.max(new.min.y));
            let max = Point::xy(old.max.x.min(new.max.x), old.max.y.min(new.max.y));
            self.window = Self::window(Bounds { min, max });
            return Ok(());
        }
        self.others.push(clip_of(paths, even_odd));
        limits::check(self.others.len(), limits::NESTING, "clips within each other")
    }

    /// Whether the paths are one rectangle over the whole window, or at most a point short of it.
    fn is_covered_by(&self, paths: &[Path]) -> bool {
        let covers = |outer: Bounds| outer.union(self.window.0) == outer;
        matches!(paths, [path] if is_upright_rectangle(path) && covers(path.hull().grown(1.0)))
    }

    /// Those for a shape. A cut line that runs along the page's edge often misses it by rounding,
    /// and stays whole as long as its stroke, of this `width`, reaches the window.
    fn around(&self, paths: &[Path], width: f64) -> Vec<Arc<Clip>> {
        let window = self.window.0.grown(ROUNDING.max(width / 2.0));
        let stays = paths.iter().fold(window, |known, path| path.grow_bounds(known)) == window;
        self.others.iter().chain((!stays).then_some(&self.window.1)).cloned().collect()
    }
}

fn is_upright_rectangle(path: &Path) -> bool {
    let is_level = |side: &Segment| matches!(side, Segment::Line(a, b) if a.y == b.y);
    let is_upright = |side: &Segment| matches!(side, Segment::Line(a, b) if a.x == b.x);
    let alternate =
        |[a, b, c, d]: [&Segment; 4]| is_level(a) && is_upright(b) && is_level(c) && is_upright(d);
    matches!(path.segments(), [a, b, c, d] if alternate([a, b, c, d]) || alternate([b, c, d, a]))
}

/// How a path is painted.
#[derive(Clone, Copy, Default)]
pub struct Brush {
    pub fills: bool,
    pub strokes: bool,
    pub even_odd: bool,
}

impl Interpreter<'_> {
    /// Paints the current path, and then clips by it if that was asked for.
    pub fn end_path(&mut self, brush: Brush) -> Result<()> {
        let is_dot = self.pen.has_drawn && brush.strokes;
        let paths = std::mem::take(&mut self.pen).finish();
        self.notes.leave_out(LossKind::Dot, Notes::DOT, usize::from(is_dot && paths.is_empty()));
        let clip = self.pending_clip.take().map(|even_odd| (paths.clone(), even_odd));
        self.has_paths |= !paths.is_empty() && (brush.fills || brush.strokes);
        self.paint(paths, brush)?;
        clip.map_or(Ok(()), |(paths, even_odd)| self.state.clips.add(paths, even_odd))
    }

    /// A shading fills the whole clip, so the innermost clip is its outline.
    pub fn shade(&mut self) -> Result<()> {
        let saved = self.state.clone();
        let clips = &mut self.state.clips;
        let outline = clips.others.pop().unwrap_or_else(|| clips.window.1.clone());
        let loss = Some((LossKind::Fill, "shading"));
        self.state.fill = Paint { colour: GREY, loss, alpha: saved.fill.alpha, ..Paint::default() };
        let Shape { paths, style, .. } = &outline.parts[0];
        self.paint(paths.clone(), Brush { fills: true, strokes: false, even_odd: style.even_odd })?;
        self.state = saved;
        Ok(())
    }

    pub fn paint(&mut self, mut paths: Vec<Path>, brush: Brush) -> Result<()> {
        if paths.is_empty() || !(brush.fills || brush.strokes) {
            return Ok(());
        }
        self.segments += paths.iter().map(|path| path.segments().len()).sum::<usize>();
        limits::check(self.segments, limits::EXPANDED_SEGMENTS, "segments")?;
        let in_range = paths.iter().try_for_each(Path::check);
        if self.options.tolerate(in_range, &mut self.notes)?.is_none() {
            return Ok(());
        }
        let (state, notes) = (&self.state, &mut self.notes);
        let fill = Some(&state.fill).filter(|paint| brush.fills && paint.is_seen());
        let stroke = Some(&state.stroke).filter(|paint| brush.strokes && paint.is_seen());
        let is_hidden = self.layers.is_hidden(self.layer);
        if fill.or(stroke).is_none() || state.is_unseen || is_hidden && self.options.drop_hidden {
            notes.leave_out(LossKind::Hidden, "hidden shape", 1);
            return Ok(());
        }
        let paints = || stroke.into_iter().chain(fill);
        paints()
            .filter_map(|paint| paint.loss)
            .for_each(|(kind, what)| notes.leave_out(kind, what, 1));
        state.note_compositing(paints().any(|paint| paint.alpha < 1.0), notes);
        let spot = paints().find_map(Paint::spot).filter(|_| !is_hidden);
        let layer = spot.map(|name| self.layers.named(name, false)).or(self.layer);
        if stroke.is_none() {
            paths = paths.into_iter().map(Path::closed).collect();
        }
        // The model's pen is round, so a map that stretches it gives it its mean size.
        let scale = state.map.determinant().abs().sqrt();
        let length = |length: f64| Some(length * scale).filter(|l| l.abs() <= limits::COORDINATE);
        let dashes = state.dashes.as_ref().filter(|_| stroke.is_some()).and_then(|dashes| {
            let lengths = dashes.lengths.iter().map(|&own| length(own)).collect::<Option<_>>()?;
            Some(Arc::new(Dashes { lengths, offset: length(dashes.offset)? }))
        });
        let style = Style {
            stroke: stroke.map(|paint| paint.colour),
            stroke_width: stroke.and(length(state.line_width)).filter(|&width| width > 0.0),
            fill: fill.map(|paint| paint.colour),
            even_odd: brush.even_odd,
            dashes,
            ends: stroke.map(|_| state.ends),
        };
        let is_white =
            (style.fill, style.stroke, layer) == (Some(Color(255, 255, 255)), None, None);
        if is_white && self.shapes.is_empty() && state.clips.is_covered_by(&paths) {
            // Office programs and browsers paint the paper, which a cutter would cut out.
            notes.leave_out(LossKind::Fill, "white background", 1);
            return Ok(());
        }
        let clips = state.clips.around(&paths, style.stroke_width.unwrap_or(0.0));
        // Many writers fill a path and then stroke it again. That is one contour to cut.
        if let Some(last) = self.shapes.last_mut()
            && (last.style.stroke, style.fill, last.layer) == (None, None, layer)
            && last.clips.iter().map(Arc::as_ptr).eq(clips.iter().map(Arc::as_ptr))
            && last.paths == paths
        {
            last.style = Style { fill: last.style.fill, even_odd: last.style.even_odd, ..style };
            return Ok(());
        }
        self.shapes.push(Shape { layer, style, paths, clips, ..Shape::default() });
        Ok(())
    }
}
