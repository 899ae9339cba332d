//! Prints segments as short path data that does not drift.
//!
//! A relative command or an implied control point is used only while the [`Readers`] stay within a
//! few units in their last place; the absolute or full form then puts them right. Otherwise each
//! command takes the shorter of its forms, but for quadratics, whose relative form nearly always is.

use std::f64::consts::PI;

use super::arcs::{LOOSE, Spelling, joint};
use super::decimal::{Ending, Grid, Text};
use super::path_data::Step;
use super::readers::{IMPLIED_DRIFT, Readers};
use crate::geometry::{Arc, Path, Point, Segment, Xy};

#[derive(Debug)]
pub struct Printer {
    pub grid: Grid,
    pub text: Text,
    /// The current point, as it is meant.
    at: Xy,
    home: Xy,
    readers: Readers,
    /// The last command; 0 where it is not known.
    letter: u8,
    /// Every byte counts, and each arc was proven as one command.
    is_terse: bool,
}

impl Default for Printer {
    fn default() -> Self {
        let (at, home) = (Xy::ZERO, Xy::ZERO);
        let (grid, readers) = (Grid::exact(1.0), Readers::new(at, home));
        Self { grid, text: Text::default(), at, home, readers, letter: 0, is_terse: false }
    }
}

impl Printer {
    pub fn terse() -> Self {
        Self { is_terse: true, ..Self::default() }
    }

    pub fn joint(&self, before: Option<&Segment>, after: Option<&Segment>) -> Point {
        joint(before, after, if self.is_terse { LOOSE } else { 1.0 })
    }

    /// Goes on after other text, which has reached `at` in a subpath that began at `home`.
    pub fn resume(&mut self, at: Point, home: Point) {
        (self.at, self.home, self.letter) = (at.into(), home.into(), 0);
        self.readers = Readers::new(self.at, self.home);
    }

    pub fn is_at(&self, point: Point) -> bool {
        self.is_near(self.at, point)
    }

    fn is_near(&self, a: Xy, b: Point) -> bool {
        (a - b.into()).magnitude() <= IMPLIED_DRIFT * f64::EPSILON * self.grid.reach
    }

    /// Whether a `Z` would draw this segment.
    pub fn is_closing_line(&self, segment: &Segment) -> bool {
        matches!(segment, Segment::Line(_, end) if self.is_near(self.home, *end))
    }

    /// Whether `T` (degree 2) or `S` (degree 3) would give this control point.
    #[inline]
    pub fn implies(&self, degree: usize, control: Xy) -> bool {
        if !self.follows(degree) {
            return self.letter != 0 && control == self.at;
        }
        self.readers.mirror(control, self.grid.reach)
    }

    #[inline]
    fn follows(&self, degree: usize) -> bool {
        let letters = if degree == 2 { b"qt" } else { b"cs" };
        let last = self.letter.to_ascii_lowercase();
        (last == letters[0]) | (last == letters[1])
    }

    /// Appends a whole subpath of lines, arcs, quadratics and cubics to `out`.
    pub fn path(&mut self, out: &mut String, path: &Path) {
        if let Some(first) = path.segments().first() {
            self.move_to(self.joint(None, Some(first)));
            self.segments(path.segments(), path.is_closed());
            self.text.drain_into(out);
        }
    }

    /// Prints segments from the current point, and then a `Z` if they close the subpath.
    pub fn segments(&mut self, segments: &[Segment], closes: bool) {
        for (index, segment) in segments.iter().enumerate() {
            let next = segments.get(index + 1);
            match segment {
                _ if next.is_none() && closes && index > 0 && self.is_closing_line(segment) => {}
                Segment::Arc(arc) if next.is_none() && closes => self.arc(arc, self.home.point()),
                _ => self.segment(segment, next),
            }
        }
        if closes {
            self.text.letter(if self.is_terse { b'z' } else { b'Z' }, true);
            self.follow(b'Z', None, Xy::ZERO, self.home);
        }
    }

    pub fn move_to(&mut self, to: Point) {
        self.command(b'M', &[], [to.into()]);
    }

    /// Prints a segment from the current point. An arc ends where `next` starts, if that is stored.
    #[inline]
    pub fn segment(&mut self, segment: &Segment, next: Option<&Segment>) {
        match segment {
            Segment::Line(_, to) => self.line(*to),
            Segment::Arc(arc) => self.arc(arc, self.joint(Some(segment), next)),
            Segment::Bezier(curve) => self.curve(curve.points()),
            Segment::Spline(spline) => {
                spline.beziers().iter().for_each(|curve| self.curve(curve.points()));
            }
        }
    }

    fn line(&mut self, to: Point) {
        let (from, to) = (self.grid.tidy(self.at.point()), self.grid.tidy(to));
        let capital = match (from.x == to.x, from.y == to.y) {
            (_, true) => b'H',
            (true, _) => b'V',
            _ => b'L',
        };
        self.command(capital, &[], [to.into()]);
    }

    fn curve(&mut self, points: &[Point]) {
        match *points {
            [_, control, end] => self.quadratic(control.into(), end.into()),
            [_, first, second, end] if self.implies(3, self.grid.tidy(first).into()) => {
                self.command(b'S', &[], [second, end].map(Xy::from));
            }
            [_, first, second, end] => self.command(b'C', &[], [first, second, end].map(Xy::from)),
            _ => {
                debug_assert_eq!(points.len(), 2, "SVG has no curves above degree 3");
                self.line(points[points.len() - 1]);
            }
        }
    }

    #[inline]
    fn quadratic(&mut self, control: Xy, end: Xy) {
        let mirrors = |control| self.readers.mirror(control, self.grid.reach);
        // Readers disagree about a `T` that follows no quadratic.
        if self.follows(2) && (mirrors(control) || mirrors(self.grid.tidy(control.point()).into()))
        {
            self.short_command(b'T', [end]);
        } else {
            self.short_command(b'Q', [control, end]);
        }
    }

    fn arc(&mut self, arc: &Arc, end: Point) {
        let from = self.grid.tidy(self.at.point());
        if self.is_terse
            && from != end
            && let Some(short) = Spelling::shortest(arc, from, end)
        {
            return self.command(b'A', &short.numbers(), [end.into()]);
        }
        let (whole, grid) = (Spelling::of(arc), Grid::forgiving(arc.reach()));
        let arc = arc.principal();
        let (span, sign) = (arc.sweep.abs(), arc.sweep.signum());
        let after = |turn: f64| grid.tidy(arc.point_at(arc.start_angle + sign * turn));
        // End points fix the centre badly near a half or a whole turn, so those go in quarters.
        let is_firm = span <= PI * 5.0 / 6.0 || (PI * 7.0 / 6.0..=PI * 5.0 / 3.0).contains(&span);
        let count = if is_firm { 1 } else { arc.piece_count() };
        let part = Spelling {
            radii: grid.tidy(whole.radii),
            is_large: is_firm && whole.is_large,
            ..whole
        };
        for index in 1..=count {
            let to = if index == count { end } else { after(span * index as f64 / count as f64) };
            self.command(b'A', &part.numbers(), [to.into()]);
        }
    }

    /// The steps from the current point to each of `points`, and where the last of them lies, if
    /// all are on the grid and the readers would find them.
    #[inline(always)]
    fn changes<const N: usize>(&self, points: [Xy; N]) -> Option<([Xy; N], Xy)> {
        let (grid, mut changes) = (&self.grid, points);
        let origin = grid.snap(self.at);
        let (mut is_sound, mut end) = (origin.is_on_grid, self.at);
        for change in &mut changes {
            let snapped = grid.snap(*change);
            (*change, end) = (snapped.steps - origin.steps, snapped.value);
            is_sound &=
                snapped.is_on_grid & self.readers.land(grid.value(*change), end, grid.reach);
        }
        is_sound.then_some((changes, end))
    }

    /// Prints a command that is relative whenever it can be.
    #[inline(always)]
    fn short_command<const N: usize>(&mut self, capital: u8, points: [Xy; N]) {
        match self.changes(points) {
            Some((changes, end)) => self.relative(capital, &[], changes, end),
            None => self.absolute(capital, &[], points),
        }
    }

    /// Prints the shorter form of a command, with the numbers of an arc's `shape` and then `points`.
    fn command<const N: usize>(&mut self, capital: u8, shape: &[f64], points: [Xy; N]) {
        let length = |letter: u8, steps: [Xy; N]| {
            let has_letter = !self.repeats(letter);
            let mut ending = if has_letter { Ending::Letter } else { self.text.ending };
            ending = if shape.is_empty() { ending } else { Ending::Digit };
            let mut length = usize::from(has_letter);
            each_number(capital, steps, |one| length += self.grid.decimal(one).length(&mut ending));
            length
        };
        let is_shorter = |&(changes, _): &([Xy; N], Xy)| {
            length(capital.to_ascii_lowercase(), changes)
                < length(capital, points.map(|point| self.grid.snap(point).steps))
        };
        let is_first = self.letter == 0 && capital == b'M';
        match self.changes(points).filter(|_| !is_first).filter(is_shorter) {
            Some((changes, end)) => self.relative(capital, shape, changes, end),
            None => self.absolute(capital, shape, points),
        }
    }

    #[inline(always)]
    fn relative<const N: usize>(&mut self, capital: u8, shape: &[f64], changes: [Xy; N], end: Xy) {
        let (letter, grid) = (capital.to_ascii_lowercase(), &self.grid);
        self.text.command(letter, !self.repeats(letter), shape);
        for steps in changes {
            match capital {
                b'H' => self.text.steps(steps.x, grid),
                b'V' => self.text.steps(steps.y, grid),
                _ => self.text.pair(steps, grid),
            }
        }
        let control = N.checked_sub(2).map(|index| grid.value(changes[index]));
        self.follow(letter, control, grid.value(changes[N - 1]), end);
    }

    #[inline(never)]
    fn absolute<const N: usize>(&mut self, letter: u8, shape: &[f64], points: [Xy; N]) {
        let points = points.map(|point| Xy::from(self.grid.tidy(point.point())));
        self.text.command(letter, !self.repeats(letter), shape);
        each_number(letter, points, |value| self.text.number(value, &self.grid));
        let control = N.checked_sub(2).map(|index| points[index]);
        self.follow(letter, control, points[N - 1], points[N - 1]);
    }

    /// Whether the letter goes without saying.
    #[inline]
    fn repeats(&self, letter: u8) -> bool {
        let implied = match self.letter {
            b'M' => b'L',
            b'm' => b'l',
            last => last,
        };
        letter == implied
    }

    /// Takes note of a step whose source text was copied. `from` is its start in the source.
    pub fn copied(&mut self, step: &Step, from: Point, segment: Option<&Segment>) {
        let origin = if step.letter.is_ascii_lowercase() { from } else { Point::ZERO };
        let numbers = |point: Point| Xy::from(self.grid.tidy(point - origin));
        let control = match segment {
            Some(Segment::Bezier(curve)) if !(step.is(b'T') && self.follows(2)) => {
                Some(numbers(curve.points()[curve.degree() - 1]))
            }
            _ => None,
        };
        self.follow(step.letter, control, numbers(step.to), step.to.into());
        self.text.ending = if step.is(b'Z') { Ending::Letter } else { Ending::Digit };
    }

    /// Lets the readers read a command that is meant to end at `to`.
    #[inline(always)]
    fn follow(&mut self, letter: u8, control: Option<Xy>, end: Xy, to: Xy) {
        self.readers.follow(letter, control, end);
        (self.at, self.letter) = (to, letter);
        if letter.eq_ignore_ascii_case(&b'M') {
            self.home = to;
        }
    }
}

/// Hands over the coordinates that a command spells out.
#[inline]
fn each_number<const N: usize>(capital: u8, points: [Xy; N], mut take: impl FnMut(f64)) {
    for point in points {
        if capital != b'V' {
            take(point.x);
        }
        if capital != b'H' {
            take(point.y);
        }
    }
}

/// The size of the largest coordinate of a path's ends and control points.
pub fn reach(path: &Path) -> f64 {
    let mut reach = Xy::ZERO;
    let mut hold = |point: Point| reach = reach.max(Xy::from(point).map(f64::abs));
    for segment in path.segments() {
        match segment {
            Segment::Arc(arc) => [arc.start(), arc.end()].into_iter().for_each(&mut hold),
            _ => segment.each_point(&mut hold),
        }
    }
    reach.magnitude()
}
