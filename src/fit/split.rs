//! Cuts the segments that need fitting into smooth runs, and decides what each end keeps.

use std::ops::Range;

use super::run::{End, Run};
use super::{Continuity, Form, Spec, cusps};
use crate::geometry::{Bezier, Bounds, Path, Point};
use crate::measure::continuity::{Smoothness, curvature};

/// A path as Bézier pieces without cusps, and how they join.
pub struct Pieces {
    curves: Vec<Bezier>,
    breaks: Vec<f64>,
    about: Vec<About>,
    /// The join at the start of each piece. That of the first is the seam.
    joins: Vec<Smoothness>,
}

#[derive(Clone, Copy)]
struct About {
    segment: usize,
    /// At the start and the end; `None` for a piece that is a single point.
    tangents: [Option<Point>; 2],
}

/// Consecutive segments that are all kept or all refitted, with their pieces.
pub struct SegmentGroup {
    pub segments: Range<usize>,
    pub pieces: Range<usize>,
    pub refit: bool,
}

impl Pieces {
    /// Cusps are looked for only in the segments marked `refit`.
    pub fn of(path: &Path, refit: &[bool], spec: &Spec) -> Self {
        let all_breaks = path.breaks();
        let count = all_breaks.len();
        let mut pieces = Self {
            curves: Vec::with_capacity(count),
            breaks: Vec::with_capacity(count),
            about: Vec::with_capacity(count),
            joins: Vec::new(),
        };
        pieces.breaks.push(all_breaks[0]);
        let mut ends = all_breaks[1..].iter().copied();
        for (segment, own) in path.segments().iter().enumerate() {
            for (curve, to) in own.beziers().into_iter().zip(&mut ends) {
                if refit[segment] && curve.is_lopsided() && !spec.same_parameter {
                    let (parts, from) = (curve.evened(), pieces.breaks[pieces.curves.len()]);
                    let last = parts.len() - 1;
                    for (i, part) in parts.into_iter().enumerate() {
                        let until = if i == last {
                            to
                        } else {
                            from + (to - from) * ((i + 1) as f64 / (last + 1) as f64)
                        };
                        pieces.add(part, until, segment, true);
                    }
                } else {
                    pieces.add(curve, to, segment, refit[segment]);
                }
            }
        }
        if !spec.same_parameter {
            pieces.drop_points(refit);
        }
        pieces.joins = (0..pieces.curves.len()).map(|i| pieces.join_before(i)).collect();
        pieces
    }

    /// Marks the segments at each smooth join that is less smooth than was asked for.
    /// Returns whether it marked any.
    pub fn mark_rough_joins(&self, continuity: Continuity, refit: &mut [bool]) -> bool {
        let mut marked = false;
        for (i, join) in self.joins.iter().enumerate() {
            if join.geometric > 0 && !meets(*join, continuity) {
                for segment in [self.about[self.before(i)].segment, self.about[i].segment] {
                    marked |= !std::mem::replace(&mut refit[segment], true);
                }
            }
        }
        marked
    }

    pub fn groups<'a>(&'a self, refit: &'a [bool]) -> impl Iterator<Item = SegmentGroup> + 'a {
        let mut first = 0;
        refit.chunk_by(|a, b| a == b).map(move |alike| {
            let segments = first..first + alike.len();
            first = segments.end;
            let piece =
                |segment: usize| self.about.partition_point(|about| about.segment < segment);
            SegmentGroup {
                pieces: piece(segments.start)..piece(segments.end),
                segments,
                refit: alike[0],
            }
        })
    }

    /// The smooth runs among `pieces`, for a fit of the given degree.
    pub fn runs(
        &self,
        pieces: Range<usize>,
        degree: usize,
        bounds: Option<Bounds>,
        spec: &Spec,
    ) -> impl Iterator<Item = Run<'_>> {
        // One smooth spline cannot follow a jump in speed at equal parameter.
        let flows = move |join: &Smoothness| {
            if spec.same_parameter { join.parametric > 0 } else { join.geometric > 0 }
        };
        let mut next = pieces.start;
        std::iter::from_fn(move || {
            let first = next;
            let later = self.joins.get(first + 1..pieces.end)?;
            next += 1 + later.iter().take_while(|join| flows(join)).count();
            let whole_loop = first == 0 && next == self.curves.len() && self.joins[0].geometric > 0;
            let paced = |join: &Smoothness| join.parametric > 0;
            Some(Run {
                pieces: &self.curves[first..next],
                hull: Bounds::of(self.curves[first..next].iter().flat_map(Bezier::points).copied()),
                breaks: &self.breaks[first..=next],
                ends: [self.end(first, 0, degree, spec), self.end(next - 1, 1, degree, spec)],
                evenly_paced: self.joins[first + 1..next].iter().all(paced)
                    && (!whole_loop || paced(&self.joins[0])),
                bounds,
            })
        })
    }

    fn add(&mut self, curve: Bezier, to: f64, segment: usize, refit: bool) {
        let about = About { segment, tangents: [curve.start_tangent(), curve.end_tangent()] };
        if refit && about.tangents[0].is_some() {
            self.push_between_cusps(curve, to, about);
        } else {
            self.push(curve, to, about);
        }
    }

    fn push(&mut self, curve: Bezier, to: f64, about: About) {
        self.curves.push(curve);
        self.breaks.push(to);
        self.about.push(about);
    }

    fn push_between_cusps(&mut self, curve: Bezier, to: f64, mut about: About) {
        let cusps = cusps::find(&curve);
        if cusps.is_empty() {
            return self.push(curve, to, about);
        }
        let from = self.breaks[self.curves.len()];
        let (mut t, mut start) = (0.0, curve.start());
        for cusp in cusps {
            let part = curve.part(t, cusp.t);
            let end = part.end();
            let tangents = [about.tangents[0], Some(cusp.before)];
            self.push(
                part.with_ends(start, end),
                from + (to - from) * cusp.t,
                About { tangents, ..about },
            );
            (t, start, about.tangents[0]) = (cusp.t, end, Some(cusp.after));
        }
        self.push(curve.part(t, 1.0).with_ends(start, curve.end()), to, about);
    }

    /// Drops pieces of zero length from among the others that are refitted with them, so that a
    /// join which is smooth but for them stays smooth. A neighbour takes their parameters.
    fn drop_points(&mut self, refit: &[bool]) {
        if self.about.iter().all(|about| about.tangents[0].is_some()) {
            return;
        }
        let (curves, about, breaks) = (
            std::mem::take(&mut self.curves),
            std::mem::take(&mut self.about),
            self.breaks.split_off(1),
        );
        for ((curve, about), to) in curves.into_iter().zip(about).zip(breaks) {
            let last = self.curves.len().wrapping_sub(1);
            let together = self
                .about
                .last()
                .is_some_and(|before| refit[before.segment] && refit[about.segment])
                && self.curves[last].end() == curve.start();
            let is_point =
                |curve: &Bezier| curve.points().iter().all(|&point| point == curve.start());
            if together && is_point(&curve) {
                self.breaks[last + 1] = to;
            } else if together && is_point(&self.curves[last]) {
                (self.curves[last], self.about[last], self.breaks[last + 1]) = (curve, about, to);
            } else {
                self.push(curve, to, about);
            }
        }
    }

    fn before(&self, piece: usize) -> usize {
        piece.checked_sub(1).unwrap_or(self.curves.len() - 1)
    }

    fn span(&self, piece: usize) -> f64 {
        self.breaks[piece + 1] - self.breaks[piece]
    }

    fn join_before(&self, piece: usize) -> Smoothness {
        let before = self.before(piece);
        let join = Smoothness::between(
            &self.curves[before],
            self.span(before),
            &self.curves[piece],
            self.span(piece),
        );
        // Beside a cusp the pieces' own first legs are rounding error.
        let turns = self.about[before].tangents[1].zip(self.about[piece].tangents[0]);
        if turns.is_some_and(|(a, b)| a.dot(b) > 0.0) {
            join
        } else {
            Smoothness { connected: join.connected, ..Smoothness::default() }
        }
    }

    /// The first two derivatives, in the path's parameter, at the start (0) or end (1) of a piece.
    fn derivatives(&self, piece: usize, side: usize) -> (Point, Point) {
        let [_, first, second] = self.curves[piece].jet(side as f64);
        (first / self.span(piece), second / self.span(piece).powi(2))
    }

    /// What the fit keeps at the start (0) or end (1) of a piece where a run stops.
    fn end(&self, piece: usize, side: usize, degree: usize, spec: &Spec) -> End {
        let Some(tangent) = self.about[piece].tangents[side] else { return End::Free };
        let after = (piece + side) % self.curves.len();
        let join = self.joins[after];
        // Among arcs a smooth join stays smooth even under c0, since a cutter slows at a kink.
        if degree == 1
            || spec.continuity == Continuity::C0 && (spec.accepts.splines || join.geometric == 0)
        {
            return End::Free;
        }
        let order = match spec.continuity {
            _ if join.geometric == 0 => 0,
            Continuity::Keep if join.geometric == 2 && degree > 2 => 2,
            // Separate Bézier curves have no common parameter to be continuous in.
            Continuity::Keep if spec.form == Form::Spline => join.parametric.min(1),
            Continuity::C1 => 1,
            Continuity::G2 | Continuity::C2 => 2,
            _ => 0,
        };
        let (first, second) = match order {
            0 => return End::Tangent(tangent),
            _ if meets(join, spec.continuity) || spec.same_parameter => {
                self.derivatives(piece, side)
            }
            _ => self.shared_derivatives(after),
        };
        if first == Point::ZERO {
            End::Tangent(tangent)
        } else {
            End::Derivatives(first, (order == 2).then_some(second))
        }
    }

    /// Derivatives for both sides of a seam that is to become smoother than it was.
    fn shared_derivatives(&self, after: usize) -> (Point, Point) {
        let before = self.before(after);
        let pace = |i: usize| {
            self.curves[i].points().windows(2).map(|leg| leg[0].distance(leg[1])).sum::<f64>()
                / self.span(i)
        };
        let speed = pace(before).min(pace(after));
        let tangents = [self.about[before].tangents[1], self.about[after].tangents[0]];
        let tangent = tangents
            .into_iter()
            .flatten()
            .fold(Point::ZERO, |sum, t| sum + t)
            .unit()
            .unwrap_or_default();
        let bends = [self.derivatives(before, 1), self.derivatives(after, 0)]
            .map(|(v, a)| curvature(v, a).unwrap_or_default());
        let bend = if bends[0].length() < bends[1].length() { bends[0] } else { bends[1] };
        (tangent * speed, bend * (speed * speed))
    }
}

/// Whether a smooth join is as smooth as asked.
pub fn meets(join: Smoothness, continuity: Continuity) -> bool {
    match continuity {
        Continuity::Keep | Continuity::C0 | Continuity::G1 => true,
        Continuity::C1 => join.parametric >= 1,
        Continuity::G2 => join.geometric >= 2,
        Continuity::C2 => join.parametric >= 2,
    }
}
