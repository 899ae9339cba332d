//! The fewest grid points for one cubic segment, in all masters at once.

use smallvec::SmallVec;

use super::frame::{Piece, on_grid};
use super::grid::{Grid, Request};
use super::relax::{Relaxation, SAMPLES};
use super::rules::{Rules, Strictness};
use crate::fit::quadratic::{control_point, span_count, third_difference};
use crate::fit::{Continuity, Effort, Spec};
use crate::geometry::Xy;
use crate::geometry::bernstein::Blend;
use crate::measure::cubic::{Cubic, allowance, point_and_velocity, prove, span};

/// A cubic across the whole range of a font needs 60 spans at half a unit.
const MAX_SPANS: usize = 128;
/// The same cubic needs 4,000 lines to come within a hundredth of a unit.
const MAX_LINES: usize = 4096;

/// With a third difference below this many tolerances, the closed form mostly has one span: half
/// of the 20.8 at which it never has.
const PLAIN_SINGLE: f64 = 10.0;
/// Much of the closed form's error runs along the curve, where it does not count. So the fast fit
/// starts from this multiple of the tolerance, and tries one span up to twice that limit of 20.8.
const FAST_GAIN: f64 = 1.5;
const FAST_SINGLE: f64 = 40.0;

/// The kinks, by [`Cone::kink`](super::rules::Cone::kink), for which no search is made. Measured:
/// up to here the mean kink stays within 2% of the search's, and at 0.6 it is up to half as much again.
const SLIGHT_KINK: f64 = 0.2;
/// Masters share their parameters, so each bears most of its own move along the curve: all of it
/// among many, and half of it between two. This lies midway.
const SHARED_TANGENTIAL: f64 = 0.7;

/// What replaces a segment.
#[derive(Clone, Debug)]
pub struct Solution {
    /// The points between the ends, as many for each master in turn. None makes a line.
    pub points: SmallVec<[Xy; 3]>,
    /// The points are on the curve and joined by lines.
    pub polygon: bool,
    pub distance: f64,
}

/// Fits segments one after the other, in buffers that it keeps.
pub struct Solver<'a> {
    spec: &'a Spec,
    cubics: Vec<Cubic>,
    rules: Vec<Rules>,
    relaxation: Relaxation,
    grid: Grid,
    /// Start, off-curve points and end of each master's spline on the grid.
    trial: Vec<Xy>,
}

impl<'a> Solver<'a> {
    pub fn new(spec: &'a Spec) -> Self {
        let (relaxation, grid) = Default::default();
        Self { spec, cubics: Vec::new(), rules: Vec::new(), relaxation, grid, trial: Vec::new() }
    }

    /// One solution for the same segment of each master. There is one whenever the tolerance is
    /// above 0.72: a polygon's corners round by at most √½.
    pub fn solve(&mut self, pieces: &[Piece]) -> Option<Solution> {
        self.cubics.clear();
        self.cubics.extend(pieces.iter().map(|piece| piece.cubic));
        let thirds = self.cubics.iter().map(|cubic| third_difference(cubic).length());
        let (third, tolerance) = (thirds.fold(0.0, f64::max), self.spec.tolerance);
        let plain = if third < PLAIN_SINGLE * tolerance {
            1
        } else {
            span_count(third, tolerance)?.min(MAX_SPANS)
        };
        let strictest = match self.spec.continuity {
            Continuity::C0 => Strictness::Free,
            _ => Strictness::Full,
        };
        self.set_rules(pieces, plain, false, strictest);
        if let Some(line) = self.line(pieces) {
            return Some(line);
        }
        if self.spec.accepts.degree == Some(1) {
            return self.polygon();
        }
        // Error falls with the cube of the spans, so a third as many would need a gain of 27.
        let fewest = plain.div_ceil(3);
        if self.spec.effort == Effort::Fast {
            let first = span_count(third, FAST_GAIN * tolerance)?.min(MAX_SPANS);
            let single =
                (third < FAST_SINGLE * tolerance).then(|| self.rounded(pieces, 1)).flatten();
            if single.is_some() {
                return single;
            }
            self.set_rules(pieces, plain, true, strictest);
            let found =
                (first..=first + 1).find_map(|spans| self.rounded(pieces, spans)).or_else(|| {
                    self.set_rules(pieces, plain, true, strictest.max(Strictness::Rounded));
                    (first..=first + 2).find_map(|spans| self.rounded(pieces, spans))
                });
            if found.is_some() {
                return found;
            }
        } else if let Some(found) = (fewest..plain).find_map(|spans| self.searched(pieces, spans)) {
            return Some(found);
        }
        // Twice the spans leave an eighth of the error, and so nearly all of the tolerance to the grid.
        let most = (2 * plain + 4).min(MAX_SPANS);
        let stages = [
            (Strictness::Full, plain..=plain + 1),
            (Strictness::Rounded, fewest..=most),
            (Strictness::Free, fewest..=most),
        ];
        let found = stages.into_iter().filter(|stage| stage.0 >= strictest).find_map(
            |(level, mut counts)| {
                self.set_rules(pieces, plain, true, level);
                counts.find_map(|spans| self.searched(pieces, spans))
            },
        );
        found.or_else(|| self.polygon())
    }

    fn set_rules(&mut self, pieces: &[Piece], plain: usize, spare: bool, level: Strictness) {
        let rule = self.spec.box_rule;
        self.rules.clear();
        self.rules.extend(pieces.iter().map(|piece| {
            let rules = Rules::new(piece, plain, spare, level, rule);
            if pieces.len() > 1 { rules.among_masters() } else { rules }
        }));
    }

    fn line(&mut self, pieces: &[Piece]) -> Option<Solution> {
        if !self.rules.iter().all(Rules::allow_line) {
            return None;
        }
        self.trial.clear();
        self.trial.extend(pieces.iter().flat_map(|piece| [Xy::ZERO, piece.end * 0.5, piece.end]));
        let distance = prove(&self.cubics, &self.trial, |_| 1.0, self.spec.tolerance)?;
        Some(Solution { points: SmallVec::new(), polygon: false, distance })
    }

    /// The closed form, with each point at a grid point next to it.
    fn rounded(&mut self, pieces: &[Piece], spans: usize) -> Option<Solution> {
        closed_forms(pieces, &self.rules, spans, &mut self.trial);
        round_splines(&mut self.trial, &self.rules, spans, f64::INFINITY)?;
        let join = |k: usize| (k + 1) as f64 / spans as f64;
        Some(self.solution(prove(&self.cubics, &self.trial, join, self.spec.tolerance)?))
    }

    /// The best spline that relaxing and a search of the grid find.
    fn searched(&mut self, pieces: &[Piece], spans: usize) -> Option<Solution> {
        let (relaxation, tolerance) = (&mut self.relaxation, self.spec.tolerance);
        relaxation.spans = spans;
        closed_forms(pieces, &self.rules, spans, &mut relaxation.splines);
        if !relaxation.run(&self.cubics, &self.rules, tolerance) {
            return None;
        }
        // Plain rounding often serves, and costs a small part of a search.
        self.trial.clone_from(&relaxation.splines);
        if round_splines(&mut self.trial, &self.rules, spans, SLIGHT_KINK).is_some()
            && let Some(distance) =
                prove(&self.cubics, &self.trial, |k| relaxation.join(k), tolerance)
        {
            return Some(self.solution(distance));
        }
        // A lone master's parameters follow its points, so a move along the curve costs little.
        let tangential = if pieces.len() == 1 { 0.0 } else { SHARED_TANGENTIAL };
        // Where the samples missed a peak, the second try is measured anew, and for distance alone.
        for kink_price in [1.0, 0.0] {
            self.trial.clear();
            let splines = relaxation.splines.chunks_exact(spans + 2);
            let samples = relaxation.samples.chunks_exact(spans * SAMPLES);
            for ((spline, samples), rules) in splines.zip(samples).zip(&self.rules) {
                let request = Request { spline, samples, rules, tolerance, tangential, kink_price };
                self.trial.extend(self.grid.search(&request)?);
            }
            if let Some(distance) =
                prove(&self.cubics, &self.trial, |k| relaxation.join(k), tolerance)
            {
                return Some(self.solution(distance));
            }
            relaxation.splines.clone_from(&self.trial);
            relaxation.project(&self.cubics);
        }
        None
    }

    fn solution(&self, distance: f64) -> Solution {
        let splines = self.trial.chunks_exact(self.trial.len() / self.cubics.len());
        let mut points = SmallVec::new();
        splines.for_each(|spline| points.extend_from_slice(&spline[1..spline.len() - 1]));
        Solution { points, polygon: false, distance }
    }

    /// Lines between rounded points of the cubics, at equal steps of the parameter. A chord is
    /// within |P″|/8n² of its arc, and no point of it moves further than its ends do.
    fn polygon(&self) -> Option<Solution> {
        let bend = |&[p0, p1, p2, p3]: &Cubic| {
            6.0 * ((p2 - p1) - (p1 - p0)).length().max(((p3 - p2) - (p2 - p1)).length())
        };
        let bend = self.cubics.iter().map(bend).fold(0.0, f64::max);
        let size = self.cubics.as_flattened().iter().map(|p| p.magnitude()).fold(0.0, f64::max);
        let counts =
            std::iter::successors(Some(1), |&count: &usize| Some(count + count.div_ceil(8)));
        counts.take_while(|&count| count <= MAX_LINES).find_map(|count| {
            let sag = bend / (8 * count * count) as f64 + allowance(size);
            let (mut points, mut shift) = (SmallVec::new(), 0.0_f64);
            for (cubic, rules) in self.cubics.iter().zip(&self.rules) {
                for i in 0..=count {
                    let exact = point_and_velocity(cubic, i as f64 / count as f64).0;
                    let inner = (1..count).contains(&i);
                    let point = if inner { rules.nearest(exact) } else { on_grid(exact) };
                    shift = shift.max((point - exact).length());
                    if sag + shift > self.spec.tolerance {
                        return None;
                    }
                    points.extend(inner.then_some(point));
                }
            }
            Some(Solution { points, polygon: true, distance: sag + shift })
        })
    }
}

/// Moves each off-curve point to a grid point next to it. `None` if that breaks a rule, or kinks a
/// master's ends by more than `most_kink`.
#[inline]
fn round_splines(splines: &mut [Xy], rules: &[Rules], spans: usize, most_kink: f64) -> Option<()> {
    for (spline, rules) in splines.chunks_exact_mut(spans + 2).zip(rules) {
        for (index, point) in spline[1..=spans].iter_mut().enumerate() {
            *point = rules.beside(*point, index, spans)?;
        }
        let kink = rules.cones[0].kink(spline[1]) + rules.cones[1].kink(spline[spans]);
        // Each point was allowed by itself.
        if kink > most_kink || !(0..spans).all(|k| rules.allow_span(span(spline, k))) {
            return None;
        }
    }
    Some(())
}

/// Replaces `splines` by each master's closed form, between its rounded ends.
fn closed_forms(pieces: &[Piece], rules: &[Rules], spans: usize, splines: &mut Vec<Xy>) {
    splines.clear();
    for (Piece { cubic, end, .. }, rules) in pieces.iter().zip(rules) {
        let [start, finish] = &rules.cones;
        splines.push(Xy::ZERO);
        if spans == 1 {
            // Where the tangents cross, unless that is behind an end or far beyond the handles.
            let mean = (cubic[1] + cubic[2]) * 0.75 - (cubic[0] + cubic[3]) * 0.25;
            let reach = end.cross(finish.axis) / start.axis.cross(finish.axis);
            let crossing = start.axis * reach;
            let ahead = reach > 0.0 && finish.axis.dot(crossing - *end) > 0.0;
            let near = (crossing - mean).square() < end.square();
            splines.push(if ahead && near { crossing } else { mean });
        } else {
            let shifts = [Xy::ZERO - cubic[0], *end - cubic[3]];
            let shift = |k: usize| shifts[0].blend(shifts[1], k as f64 / (spans - 1) as f64);
            splines.extend((0..spans).map(|k| control_point(cubic, k, spans) + shift(k)));
            // A handle on its anchor would put a point on the end. It moves a fifth of the way to
            // the next, which is far enough to give a tangent and too near to change the shape.
            let (first, last) = (splines.len() - spans, splines.len() - 1);
            for (cone, at, next) in [(start, first, first + 1), (finish, last, last - 1)] {
                if (splines[at] - cone.apex).square() < 1.0 {
                    let leg = 0.2 * (splines[next] - cone.apex).length();
                    splines[at] = cone.apex + cone.axis * leg.max(1.0);
                }
            }
        }
        splines.push(*end);
    }
}
