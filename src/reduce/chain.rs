//! A chain of segments with its ends, joins and box, and its optimum.

use super::ends::{Slot, Slots, start_slots};
use super::equations::{Writer, movable};
use super::objective::Objective;
use super::options::{End, Norm, Options};
use super::system::{Settings, State};
use crate::error::{Error, Result};
use crate::geometry::ball::Basis;
use crate::geometry::{Bezier, Bounds, Point};
use crate::limits;

/// One source segment and what is wanted of it.
#[derive(Clone, Copy)]
pub struct Piece<'a> {
    pub source: &'a Bezier,
    /// The length of its parameter range.
    pub span: f64,
    pub degree: usize,
    pub basis: Basis,
    pub objective: &'a Objective,
}

/// Pieces that are optimised together. A segment that is reduced alone is a chain of one.
pub struct Chain<'a> {
    pub pieces: &'a [Piece<'a>],
    /// The order of continuity after each piece. A closed chain has one for its last piece too.
    pub joins: &'a [usize],
    /// Infinite where there is no box.
    pub bounds: Bounds,
    pub options: &'a Options,
}

/// The optimum of a chain.
pub struct Outcome {
    /// For each piece, in its basis.
    pub control_points: Vec<Vec<Point>>,
    pub curves: Vec<Bezier>,
    /// The minimised quantity.
    pub value: f64,
    pub iterations: [usize; 3],
}

impl Chain<'_> {
    pub fn is_closed(&self) -> bool {
        self.joins.len() == self.pieces.len()
    }

    /// The optimum, given the λ of each [`End::G2`].
    pub fn solve(&self, speeds: [f64; 2]) -> Result<Outcome> {
        let mut slots = Vec::with_capacity(self.pieces.len());
        for i in 0..self.pieces.len() {
            slots.push(self.slots(i, speeds)?);
        }
        let origin = self.pieces[0].source.start();
        let sources = || self.pieces.iter().flat_map(|piece| piece.source.points());
        let settings = Settings {
            solver: self.options.solver,
            max_iterations: self.options.max_iterations.unwrap_or(usize::MAX),
            magnitude: sources().map(|point| point.magnitude()).fold(0.0, f64::max),
        };
        // A coordinate that never changes stays exactly as it is.
        let mut axes = vec![0, 1, 2];
        axes.retain(|&axis| {
            self.bounds.clamp(origin)[axis] != origin[axis]
                || sources().any(|point| point[axis] != origin[axis])
        });
        // A slide moves all coordinates at once. Without one, each is a smaller problem of its own.
        let is_coupled =
            slots.iter().flat_map(|own| own.iter()).any(|slot| matches!(slot, Slot::Slide(_)));
        let base = |slot: &Slot| if let Slot::Fixed(point) = slot { *point } else { origin };
        let mut points: Vec<Vec<Point>> =
            slots.iter().map(|slots| slots.iter().map(base).collect()).collect();
        let mut iterations = [0; 3];
        let (mut writer, mut state) = (Writer::new(self, &slots, origin), State::default());
        for axes in axes.chunks(if is_coupled { 3 } else { 1 }) {
            let used = writer
                .write(axes)
                .solve(&mut state, settings)
                .ok_or_else(|| self.contradiction())?;
            writer.read_points(&state.x, &mut points);
            axes.iter().for_each(|&axis| iterations[axis] = used);
        }
        drop((writer, state));
        self.share_joins(&mut points);
        let mut outcome = self.outcome(points, &slots)?;
        outcome.iterations = iterations;
        Ok(outcome)
    }

    /// The outcome with these Bézier points. Those that `slots` lets move are kept in the box,
    /// which they can only have left by rounding error.
    pub fn outcome(&self, mut points: Vec<Vec<Point>>, slots: &[Slots]) -> Result<Outcome> {
        let (mut curves, mut value) = (Vec::with_capacity(points.len()), 0.0);
        for (i, (piece, control)) in self.pieces.iter().zip(&mut points).enumerate() {
            *control = piece.basis.control_points(control);
            if let Some(slots) = slots.get(i).filter(|_| self.options.control_box.is_some()) {
                let moving = control.iter_mut().zip(movable(piece.basis, slots)).filter(|p| p.1);
                moving.for_each(|(point, _)| *point = self.bounds.clamp(*point));
            }
            let curve = piece.basis.curve(control.iter().copied()).map_err(|_| {
                Error::constraint("the optimum's control points are too large to hold")
                    .with_remedy("add `box`, or choose a lower `degree`")
            })?;
            value += piece.span * piece.objective.value(piece.source, &curve);
            curves.push(curve);
        }
        Ok(Outcome { control_points: points, curves, value, iterations: [0; 3] })
    }

    /// The conditions at the two ends of piece `i`.
    pub fn ends(&self, i: usize) -> [End; 2] {
        let [start, end] = self.options.end_conditions();
        let join = if self.options.pin_joins { End::C(0) } else { End::Free };
        let at = |is_outer: bool, end| if is_outer && !self.is_closed() { end } else { join };
        [at(i == 0, start), at(i + 1 == self.pieces.len(), end)]
    }

    /// Refuses degrees that leave no room for the conditions, and too few samples.
    pub fn check(&self) -> Result<()> {
        for (i, &Piece { degree, .. }) in self.pieces.iter().enumerate() {
            let [start, end] = self.ends(i);
            let taken = start.points().saturating_add(end.points());
            if taken > degree + 1 {
                return Err(Error::constraint(format!(
                    "ends {start} and {end} take {taken} control points, and degree {degree} has {}",
                    degree + 1
                ))
                .with_remedy(format!("use `degree={}` or more, or weaker `ends`", taken - 1)));
            }
            // A sample at an end that is kept says nothing new.
            let settled = |end: End| match end {
                End::C(order) => order,
                End::C1G2 => 1,
                End::Free | End::G1 | End::G2 => 0,
            };
            let needed = degree - settled(start) - settled(end);
            if matches!(self.options.norm, Norm::Samples(count) if count < needed) {
                return Err(Error::usage(format!(
                    "{} has too few points to single out one curve of degree {degree}",
                    self.options.norm
                ))
                .with_remedy(format!("use samples:{needed} or more")));
            }
        }
        for (i, &order) in self.joins.iter().enumerate() {
            let degree = self.pieces[i].degree.max(self.pieces[self.after(i)].degree);
            if order >= degree {
                return Err(Error::constraint(format!(
                    "a c{order} join makes two segments of degree {degree} one polynomial"
                ))
                .with_remedy(format!(
                    "raise `degree` above {order}, or use `joins=c{}`",
                    degree - 1
                )));
            }
        }
        Ok(())
    }

    pub fn after(&self, i: usize) -> usize {
        (i + 1) % self.pieces.len()
    }

    fn slots(&self, i: usize, speeds: [f64; 2]) -> Result<Slots> {
        let Piece { source, degree, basis, .. } = self.pieces[i];
        let [start, end] = self.ends(i);
        static FREE: [Slot; limits::DEGREE + 1] = [Slot::Free; limits::DEGREE + 1];
        if [start, end] == [End::Free; 2] && !self.options.pin_joins && degree < FREE.len() {
            return Ok(FREE[..=degree].into());
        }
        let mut slots = vec![Slot::Free; degree + 1];
        if start != End::Free {
            slots.splice(..start.points(), start_slots(source, degree, start, speeds[0]));
        }
        if end != End::Free {
            let backward = start_slots(&source.reversed(), degree, end, speeds[1]);
            slots.splice(degree + 1 - end.points().., backward.into_iter().rev());
        }
        if self.options.pin_joins && i < self.joins.len() {
            // The same point for both sides, even where the source has a gap.
            slots[degree] = Slot::Fixed(self.pieces[self.after(i)].source.start());
        }
        for slot in slots.iter_mut().filter(|_| basis == Basis::Bezier) {
            if let Slot::Slide(slide) = slot {
                *slide = slide.within(self.bounds).ok_or_else(|| self.contradiction())?;
            }
        }
        Ok(slots.into())
    }

    /// Makes the two points of each join, which agree to rounding error, one.
    fn share_joins(&self, points: &mut [Vec<Point>]) {
        for i in 0..self.joins.len() {
            let (next, last) = (self.after(i), self.pieces[i].degree);
            if self.ends(i)[1] == End::Free {
                points[i][last] = points[next][0];
            }
        }
    }

    fn contradiction(&self) -> Error {
        let what = if self.joins.is_empty() { "ends" } else { "ends and joins" };
        if self.options.control_box.is_some() {
            Error::constraint(format!(
                "no curve with these {what} has its control points in the box"
            ))
            .with_remedy("widen it with `box_margin`, raise `degree`, or ask for less continuity")
        } else {
            Error::constraint(format!("these {what} ask for more than the degrees can give"))
                .with_remedy("raise `degree`, ask for less continuity, or even out the partition")
        }
    }
}
