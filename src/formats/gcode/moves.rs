//! Spells lines and arcs as moves with few decimals, and bounds how far that takes them.

use std::f64::consts::PI;
use std::fmt::Write;

use super::controller::{GRBL_ARC_TOLERANCE, SINGLE, Turn, angle_between};
use crate::drawing::Unit;
use crate::error::{Error, Result};
use crate::geometry::{Arc, Path, Point, Segment};
use crate::limits;

/// The coarsest step, in millimetres. Rounding then parts an arc's two radii by at most 0.0029,
/// of the 0.005 that Grbl allows.
const COARSEST_STEP: f64 = 0.001;
/// Rounding moves an arc by at most this many steps: see [`deviation`].
const STEPS_MOVED: f64 = 3.0;
/// The least and the most of the tolerance that is kept for spelling. With the most, the default
/// tolerance gives four decimals even after joining has used half of it.
const SHARES: (f64, f64) = (0.01, 1.0 / 16.0);
/// Four numbers of this many digits fit the 80 characters of Grbl's line, and `f64` holds them to
/// a fortieth of a step.
const DIGITS: u32 = 13;

/// A position or an offset, in steps.
pub type Steps = [i64; 2];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Move {
    Line(Steps),
    Arc { end: Steps, offset: Steps, clockwise: bool },
}

/// The moves that follow a path from `start`.
#[derive(Debug)]
pub struct Stroke {
    pub start: Steps,
    pub end: Steps,
    pub moves: Vec<Move>,
}

/// The numbers of one program.
#[derive(Debug)]
pub struct Grid {
    decimals: u32,
    /// Steps in one unit.
    scale: f64,
    /// The length of one unit in millimetres.
    millimetres: f64,
    /// Past this, Grbl's `f32` would blur an arc by more than half of the tolerance.
    largest_radius: f64,
    /// No stroke is farther than this from its path.
    pub reserve: f64,
}

impl Grid {
    /// For curves that may still move by `slack`.
    pub fn new(unit: Unit, slack: f64) -> Result<Self> {
        let millimetres = unit.millimetres();
        let step = (SHARES.1 * slack / STEPS_MOVED).min(COARSEST_STEP / millimetres);
        let is_fine = |&decimals: &u32| 10f64.powi(decimals as i32) * step >= 1.0 - 1e-9;
        let decimals = (0..DIGITS).find(is_fine).ok_or_else(too_many_digits)?;
        let scale = 10f64.powi(decimals as i32);
        Ok(Self {
            decimals,
            scale,
            millimetres,
            largest_radius: (slack / 2.0).max(GRBL_ARC_TOLERANCE / millimetres) / (2.0 * SINGLE),
            reserve: (STEPS_MOVED / scale).max(SHARES.0 * slack),
        })
    }

    /// `None` for a path with no segments. A path that rounds to one point keeps one move.
    pub fn stroke(&self, path: &Path) -> Result<Option<Stroke>> {
        let Some(first) = path.segments().first() else { return Ok(None) };
        let start = self.round(first.start())?;
        let mut stroke = Stroke { start, end: start, moves: Vec::new() };
        for (index, segment) in path.segments().iter().enumerate() {
            // Ends that are one point to rounding error could round apart.
            let closes = index + 1 == path.segments().len() && path.returns_to_start();
            let end = if closes { start } else { self.round(segment.end())? };
            if self.point(stroke.end).distance(segment.start()) > 1.0 / self.scale {
                stroke.line_to(self.round(segment.start())?);
            }
            match segment {
                Segment::Line(..) => stroke.line_to(end),
                Segment::Arc(arc) => self.arc(arc, end, &mut stroke)?,
                _ => return Err(Error::constraint("G-code holds only lines and circular arcs")),
            }
        }
        if stroke.moves.is_empty() {
            stroke.moves.push(Move::Line(start));
        }
        Ok(Some(stroke))
    }

    /// One move if controllers will run it as meant, and otherwise its two halves. So a circle
    /// becomes two moves, and an arc that is too small or too flat becomes chords.
    fn arc(&self, arc: &Arc, end: Steps, stroke: &mut Stroke) -> Result<()> {
        let (radius, sweep) = (arc.u.length(), arc.sweep.abs());
        let (from, to) = (self.point(stroke.end), self.point(end));
        let sagitta = 2.0 * radius * (sweep / 4.0).sin().powi(2);
        if sweep <= PI && sagitta <= 0.5 / self.scale {
            stroke.line_to(end);
            return Ok(());
        }
        if let Some(center) = self.round(arc.center).ok().filter(|_| radius <= self.largest_radius)
        {
            let clockwise = (arc.u.cross(arc.v).z < 0.0) != (arc.sweep < 0.0);
            let turn = Turn { start: from, end: to, center: self.point(center), clockwise };
            if turn.scaled(self.millimetres).is_safe() && deviation(arc, &turn) <= self.reserve {
                let offset = [0, 1].map(|axis| center[axis] - stroke.end[axis]);
                stroke.moves.push(Move::Arc { end, offset, clockwise });
                stroke.end = end;
                return Ok(());
            }
        }
        if sweep <= PI && sagitta + 1.0 / self.scale <= self.reserve {
            stroke.line_to(end);
            return Ok(());
        }
        limits::check(stroke.moves.len(), limits::WRITTEN_SEGMENTS, "moves in one contour")?;
        let half = Arc { sweep: arc.sweep / 2.0, ..*arc };
        self.arc(&half, self.round(half.end())?, stroke)?;
        self.arc(&Arc { start_angle: arc.start_angle + half.sweep, ..half }, end, stroke)
    }

    fn round(&self, point: Point) -> Result<Steps> {
        let steps = [point.x, point.y].map(|value| (value * self.scale).round());
        if steps.iter().all(|count| count.abs() < 10f64.powi(DIGITS as i32) / 2.0) {
            Ok(steps.map(|count| count as i64))
        } else {
            Err(too_many_digits())
        }
    }

    fn point(&self, [x, y]: Steps) -> Point {
        Point::xy(x as f64 / self.scale, y as f64 / self.scale)
    }

    /// Appends two words such as ` X1.5 Y-2`.
    pub fn push(&self, out: &mut String, letters: [char; 2], steps: Steps) {
        letters.into_iter().zip(steps).for_each(|(letter, count)| self.word(out, letter, count));
    }

    /// Never an exponent, which G-code does not have.
    fn word(&self, out: &mut String, letter: char, steps: i64) {
        let one = 10u64.pow(self.decimals);
        let (whole, fraction) = (steps.unsigned_abs() / one, steps.unsigned_abs() % one);
        let (sign, width) = (if steps < 0 { "-" } else { "" }, self.decimals as usize);
        // Writing to a string cannot fail.
        let _ = write!(out, " {letter}{sign}{whole}.{fraction:0width$}");
        out.truncate(out.trim_end_matches('0').trim_end_matches('.').len());
    }
}

impl Stroke {
    fn line_to(&mut self, end: Steps) {
        if end != self.end {
            self.moves.push(Move::Line(end));
            self.end = end;
        }
    }
}

/// A bound on the distance between an arc and whatever a controller runs for `turn`.
///
/// Grbl keeps the first radius and then steps to the end, and LinuxCNC spirals. Either way the
/// radius stays between the two. Pair the points at equal shares of the two sweeps: they differ by
/// the centres' distance, plus the radii's, plus the angles' times the radius. The angles differ
/// most at an end. With ends and centre each moved by h = step/√2, that is under h + √2·2h.
fn deviation(arc: &Arc, turn: &Turn) -> f64 {
    let radius = arc.u.length();
    let own_sweep = arc.sweep * arc.u.cross(arc.v).z.signum();
    let at_start = angle_between(arc.start() - arc.center, turn.start - turn.center);
    let at_end = at_start + turn.sweep() - own_sweep;
    let radial = turn.radii().map(|other| (other - radius).abs());
    let aside = turn.radii().into_iter().fold(radius, f64::max) * at_start.abs().max(at_end.abs());
    // The reader's arc through both ends leaves the ring by under a tenth of its width.
    let across = radial[0].max(radial[1]) + 0.1 * turn.mismatch();
    turn.center.distance(arc.center) + across.hypot(aside) + 16.0 * f64::EPSILON * arc.reach()
}

fn too_many_digits() -> Error {
    Error::constraint(format!("the tolerance needs numbers of more than {DIGITS} digits"))
        .with_remedy("raise the tolerance, or move the drawing to the origin")
}
