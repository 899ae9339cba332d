//! Inferred deltas: those that `gvar` leaves out, and a renderer interpolates from their neighbours.
//!
//! The rule is that of "Inferred deltas for un-referenced point numbers" in the specification.

use crate::drawing::glyph::Node;
use crate::geometry::Xy;

/// Points in a row that may be left out. The search takes time with the square of this, and longer
/// rows are rare but for a contour that moves as a whole, which is a case of its own.
const LONGEST_GAP: usize = 12;

/// The delta on one axis of a point at `at`, between two points with a coordinate and a delta each.
fn infer(at: f64, one: (f64, f64), other: (f64, f64)) -> f64 {
    let (low, high) = if one.0 <= other.0 { (one, other) } else { (other, one) };
    match at {
        _ if low.0 == high.0 && low.1 != high.1 => 0.0,
        _ if at <= low.0 => low.1,
        _ if at >= high.0 => high.1,
        _ => low.1 + (high.1 - low.1) * (at - low.0) / (high.0 - low.0),
    }
}

/// Gives the points of a contour the deltas that they lack, if any of them has one.
pub fn fill_in(points: &[Node], deltas: &mut [Option<Xy>]) {
    let known = deltas.iter().enumerate().filter_map(|(index, delta)| Some((index, (*delta)?)));
    let known: Vec<(usize, Xy)> = known.collect();
    for (&(from, one), &(to, other)) in known.iter().zip(known.iter().cycle().skip(1)) {
        let (a, b) = (points[from], points[to]);
        for i in (from + 1..).map(|i| i % points.len()).take_while(|&i| i != to) {
            let x = infer(points[i].x, (a.x, one.x), (b.x, other.x));
            deltas[i] = Some(Xy::new(x, infer(points[i].y, (a.y, one.y), (b.y, other.y))));
        }
    }
}

/// One closed contour, and its deltas in one region.
pub struct Contour<'a> {
    pub points: &'a [[i32; 2]],
    pub deltas: &'a [[i32; 2]],
    /// How far each point's inferred delta may be from the true one.
    pub slack: &'a [f64],
}

impl Contour<'_> {
    /// For each point, the error of its inferred delta, or `None` if it must be written. The fewest
    /// are written that include one fixed point: a shortest path around the contour.
    pub fn leave_out(&self) -> Vec<Option<f64>> {
        let count = self.points.len();
        let mut errors = vec![Some(0.0); count];
        if self.deltas.iter().all(|&delta| delta == self.deltas[0]) {
            errors[0] = errors[0].filter(|_| self.deltas[0] == [0, 0]);
            return errors;
        }
        // A point that its own neighbours cannot give is all but sure to be written.
        let is_needed = |&i: &usize| self.error(i + count, i + count - 1, i + 1).is_none();
        let start = (0..count).find(is_needed).unwrap_or(0);
        // For each step from the start: the points written up to it, and the step before.
        let mut best = vec![(0, 0); count + 1];
        for to in 1..=count {
            best[to] = (best[to - 1].0 + 1, to - 1);
            for from in to.saturating_sub(LONGEST_GAP + 1)..to - 1 {
                let is_inferred = |i| self.error(start + i, start + from, start + to).is_some();
                if best[from].0 + 1 < best[to].0 && (from + 1..to).all(is_inferred) {
                    best[to] = (best[from].0 + 1, from);
                }
            }
        }
        let mut to = count;
        while to > 0 {
            let from = best[to].1;
            errors[(start + from) % count] = None;
            for i in start + from + 1..start + to {
                errors[i % count] = self.error(i, start + from, start + to);
            }
            to = from;
        }
        errors
    }

    /// How far off a point's delta is when inferred from two others, if that is allowed. Indices
    /// wrap. An edge that is level or upright, in the default and in its deltas, stays exactly so.
    fn error(&self, index: usize, before: usize, after: usize) -> Option<f64> {
        let count = self.points.len();
        let mut square = 0.0;
        for axis in 0..2 {
            let known = |i: usize| {
                (f64::from(self.points[i % count][axis]), f64::from(self.deltas[i % count][axis]))
            };
            let own = known(index);
            let error = infer(own.0, known(before), known(after)) - own.1;
            if error != 0.0 && (own == known(index + 1) || own == known(index + count - 1)) {
                return None;
            }
            square += error * error;
        }
        Some(square.sqrt()).filter(|&error| error <= self.slack[index % count])
    }
}
