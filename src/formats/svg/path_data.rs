//! Reads path data into exact segments, and remembers which text each one came from.
//!
//! `svgtypes` gives no offsets, which editing in place needs.

use super::arcs::Spelling;
use super::scan::Scanner;
use crate::geometry::{Bezier, Path, Point, Segment, Xy};

/// A long subpath is cut at the first corner after this many segments, which bounds memory.
const CUT_AT_CORNER: usize = 1 << 11;
/// With no corner it is cut here. Both sides keep the tangent at the cut.
const CUT_ANYWHERE: usize = 1 << 14;
/// A turn, in radians, that is surely meant as a corner.
const CORNER: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    Commands,
    Polyline,
    Polygon,
}

/// One command with one set of arguments.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    /// The command in effect, which the text may leave implied.
    pub letter: u8,
    /// Whether it gave a segment.
    pub draws: bool,
    /// The offset of its letter, or else of its first number.
    pub start: u32,
    /// The offset after its last number.
    pub end: u32,
    pub to: Point,
}

impl Step {
    pub fn is(&self, capital: u8) -> bool {
        self.letter.to_ascii_uppercase() == capital
    }
}

/// A subpath, or a stretch of a long one. It may have no segments.
#[derive(Clone, Debug, Default)]
pub struct Piece {
    pub path: Path,
    /// Whether all its numbers are within the limits.
    pub is_sound: bool,
    /// It is a stretch of a long subpath.
    pub is_part: bool,
    pub steps: Vec<Step>,
    /// The offset after the step before it.
    pub offset: u32,
    /// The current point before it.
    pub from: Point,
    /// The start of the subpath before it, to which a `Z` would have gone.
    pub home: Point,
}

/// The pieces of some path data, up to its first error.
#[derive(Clone, Debug)]
pub struct Pieces<'a> {
    scanner: Scanner<'a>,
    syntax: Syntax,
    /// The last command; 0 at the start.
    letter: u8,
    current: Point,
    home: Point,
    /// The last control point, if the last command was a curve.
    control: Point,

    /// The offset after the last sound step.
    end: usize,
    finished: bool,
    for_editing: bool,
}

impl<'a> Pieces<'a> {
    /// `for_editing` keeps the steps, and cuts long subpaths.
    pub fn new(text: &'a str, syntax: Syntax, for_editing: bool) -> Self {
        Self {
            scanner: Scanner::new(text),
            syntax,
            letter: 0,
            current: Point::ZERO,
            home: Point::ZERO,
            control: Point::ZERO,

            end: 0,
            finished: false,
            for_editing,
        }
    }

    /// After the last piece: the text from the first error on, if there is one.
    pub fn broken_tail(&self) -> Option<&'a str> {
        let tail = self.scanner.rest();
        let text = tail.trim_matches(|c: char| c.is_ascii_whitespace() || c == ',');
        (!text.is_empty() && (text != "none" || self.end > 0)).then_some(tail)
    }

    /// Reads one step, and adds its segment if it has one.
    #[inline]
    fn step(&mut self, segments: &mut Vec<Segment>) -> Option<Step> {
        if self.finished {
            return None;
        }
        let before = segments.len();
        let step = self.command(segments).or_else(|| self.finish(segments))?;
        self.end = self.scanner.at;
        Some(Step { draws: segments.len() > before, ..step })
    }

    /// Goes back to the end of the last sound step, where a polygon closes.
    fn finish(&mut self, segments: &mut Vec<Segment>) -> Option<Step> {
        (self.scanner.at, self.finished) = (self.end, true);
        let end = self.end as u32;
        (self.syntax == Syntax::Polygon).then(|| {
            segments.extend(self.closing_line());
            Step { letter: b'Z', draws: false, start: end, end, to: self.home }
        })
    }

    #[inline]
    fn command(&mut self, segments: &mut Vec<Segment>) -> Option<Step> {
        if !self.scanner.peek()?.is_ascii_alphabetic() {
            self.scanner.skip_separator();
        }
        let (start, next) = (self.scanner.at as u32, self.scanner.peek()?);
        let before = self.letter.to_ascii_uppercase();
        let letter = match self.letter {
            _ if next.is_ascii_alphabetic() && self.syntax == Syntax::Commands => {
                self.scanner.at += 1;
                next
            }
            0 if self.syntax != Syntax::Commands => b'M',
            0 | b'Z' | b'z' => return None,
            b'M' => b'L',
            b'm' => b'l',
            same => same,
        };
        let (relative, from) = (letter.is_ascii_lowercase(), self.current);
        let to = match letter.to_ascii_uppercase() {
            b'M' => {
                self.home = self.point(relative)?;
                self.home
            }
            _ if before == 0 => return None,
            b'Z' => {
                segments.extend(self.closing_line());
                self.home
            }
            kind @ (b'L' | b'H' | b'V') => {
                let x = if kind == b'V' { from.x } else { self.coordinate(relative, from.x)? };
                let y = if kind == b'H' { from.y } else { self.coordinate(relative, from.y)? };
                segments.push(Segment::Line(from, Point::xy(x, y)));
                Point::xy(x, y)
            }
            kind @ (b'C' | b'S') => {
                let follows = matches!(before, b'C' | b'S');
                let first = if kind == b'C' { self.point(relative)? } else { self.mirror(follows) };
                self.control = self.point(relative)?;
                let to = self.point(relative)?;
                segments.push(Bezier::polynomial([from, first, self.control, to]).into());
                to
            }
            kind @ (b'Q' | b'T') => {
                let follows = matches!(before, b'Q' | b'T');
                self.control =
                    if kind == b'Q' { self.point(relative)? } else { self.mirror(follows) };
                let to = self.point(relative)?;
                segments.push(Bezier::polynomial([from, self.control, to]).into());
                to
            }
            b'A' => {
                let radii = Point::xy(self.number()?.abs(), self.number()?.abs());
                let (degrees, is_large, is_positive) = (self.number()?, self.flag()?, self.flag()?);
                let to = self.point(relative)?;
                let spelling = Spelling { radii, degrees, is_large, is_positive };
                segments.extend((to != from).then(|| spelling.read(from, to)));
                to
            }
            _ => return None,
        };
        (self.letter, self.current) = (letter, to);
        Some(Step { letter, draws: false, start, end: self.scanner.at as u32, to })
    }

    #[inline]
    fn number(&mut self) -> Option<f64> {
        self.scanner.next_number()
    }

    fn flag(&mut self) -> Option<bool> {
        self.scanner.skip_separator();
        let set = self.scanner.eat(b'1');
        (set || self.scanner.eat(b'0')).then_some(set)
    }

    #[inline]
    fn coordinate(&mut self, relative: bool, current: f64) -> Option<f64> {
        let number = self.number()?;
        Some(if relative {
            self.scanner.sum(Xy::new(current, 0.0), Xy::new(number, 0.0)).x
        } else {
            number
        })
    }

    fn point(&mut self, relative: bool) -> Option<Point> {
        let numbers = Xy::new(self.number()?, self.number()?);
        Some(
            if relative { self.scanner.sum(self.current.into(), numbers) } else { numbers }.point(),
        )
    }

    /// The control point that `S` and `T` imply.
    fn mirror(&self, follows_its_kind: bool) -> Point {
        let (current, control) = (Xy::from(self.current), Xy::from(self.control));
        if follows_its_kind {
            self.scanner.sum(current * 2.0, control * -1.0).point()
        } else {
            self.current
        }
    }

    /// A gap of rounding error, as long relative numbers leave, is no line.
    fn closing_line(&self) -> Option<Segment> {
        let gap = (self.current - self.home).magnitude();
        (gap > 16.0 * f64::EPSILON * self.home.magnitude())
            .then_some(Segment::Line(self.current, self.home))
    }

    /// Whether the next step begins another piece: a moveto, or a place to cut a long subpath.
    #[inline]
    fn is_at_break(&self, segments: &[Segment]) -> bool {
        let mut ahead = self.scanner.clone();
        if ahead.peek().is_some_and(|next| next <= b',' || next == b'\\') {
            ahead.skip_separator();
        }
        let is_move = matches!(ahead.peek(), Some(b'M' | b'm')) && self.syntax == Syntax::Commands;
        is_move || self.for_editing && segments.len() >= CUT_AT_CORNER && self.is_cut(segments)
    }

    #[cold]
    fn is_cut(&self, segments: &[Segment]) -> bool {
        let mut next = Vec::new();
        let goes_on = self.clone().step(&mut next).is_some_and(|step| step.draws && !step.is(b'Z'));
        let turn = || Some(segments.last()?.end_tangent()?.angle_to(next[0].start_tangent()?));
        goes_on && (segments.len() >= CUT_ANYWHERE || turn().is_some_and(|turn| turn > CORNER))
    }
}

impl Iterator for Pieces<'_> {
    type Item = Piece;

    fn next(&mut self) -> Option<Piece> {
        if self.finished || self.scanner.peek().is_none() && self.syntax == Syntax::Commands {
            return None;
        }
        let (offset, from, home) = (self.end as u32, self.current, self.home);
        // About what is left, if it is all one piece of short commands.
        let room = (self.scanner.rest().len() / 16 + 2).min(24);
        let mut segments = Vec::with_capacity(room);
        let mut steps = Vec::with_capacity(if self.for_editing { room } else { 0 });
        let (mut first, mut is_closed) = (None, false);
        while let Some(step) = self.step(&mut segments) {
            (first, is_closed) = (first.or(Some(step.letter)), step.is(b'Z'));
            if self.for_editing {
                steps.push(step);
            }
            if is_closed || self.is_at_break(&segments) {
                break;
            }
        }
        let is_whole = first?.eq_ignore_ascii_case(&b'M') || from == home;
        let path = Path { segments, partition: None, closed: is_closed && is_whole };
        let is_part = !is_whole || !is_closed && path.segments.len() >= CUT_AT_CORNER;
        Some(Piece { is_sound: path.check().is_ok(), is_part, path, steps, offset, from, home })
    }
}
