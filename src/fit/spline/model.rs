//! A spline being fitted to a run, and the moves that improve it.

use std::cell::Cell;
use std::mem::take;

use super::frame::Frame;
use super::kernel::{self, Curve, Damping};
use super::samples::{self, Sample};
use super::{ends, joins, knots};

use crate::fit::run::{End, Run};
use crate::geometry::{Bounds, Point};
use crate::solve::blocks::{Blocks, Freedom};
use crate::solve::lawson;

/// The kind of spline to fit.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub degree: usize,
    /// How often each inner knot stands.
    pub multiplicity: usize,
    /// All spans have one parameter length, so that the joins of quadratics are implied.
    pub uniform: bool,
    /// The least weight of error along the curve, from 0 to [`Layout::EQUAL_PARAMETER`].
    pub damping: f64,
}

impl Layout {
    /// Leaves sliding nearly free, and the normal equations half of their digits.
    pub const LIGHT_DAMPING: f64 = 1e-7;
    /// Slides a little with each step: more points, but it rarely folds. It is the most that a
    /// sample's own damping reaches.
    pub const HEAVY_DAMPING: f64 = 0.03;
    pub const EQUAL_PARAMETER: f64 = 1.0;

    /// Whether distance is between the shapes, not at equal parameter.
    pub fn slides(self) -> bool {
        self.damping < Self::EQUAL_PARAMETER
    }
}

/// All that changes during a fit, so that a good one can be kept and returned to.
#[derive(Clone, Default)]
pub struct State {
    pub curve: Curve,
    pub samples: Vec<Sample>,
    /// The largest sampled error of each span.
    pub errors: Vec<f64>,
}

impl State {
    /// As `clone_from`, which a derived `Clone` does not give: it reuses the memory.
    fn copy(&mut self, other: &Self) {
        (self.curve.degree, self.curve.multiplicity) =
            (other.curve.degree, other.curve.multiplicity);
        self.curve.breaks.clone_from(&other.curve.breaks);
        self.curve.knots.clone_from(&other.curve.knots);
        self.curve.points.clone_from(&other.curve.points);
        self.samples.clone_from(&other.samples);
        self.errors.clone_from(&other.errors);
    }

    pub fn spans(&self) -> usize {
        self.curve.spans()
    }

    pub fn error(&self) -> f64 {
        self.errors.iter().copied().fold(0.0, f64::max)
    }
}

pub struct Model<'a> {
    pub run: &'a Run<'a>,
    pub layout: Layout,
    pub state: State,
    /// Samples to a span.
    pub density: usize,
    tolerance: f64,
    pub frame: Frame,
    bounds: Option<Bounds>,
    /// The ties between places and parameters where samples do not slide.
    fixed_ties: Vec<Sample>,
    blocks: Blocks,
    freedom: Vec<Freedom>,
    /// The state before the last move.
    before: State,
    spare_points: Vec<Point>,
}

/// Samples up to which a model leaves its buffers to the next on its thread.
const SMALL: usize = 1024;

type Buffers = ([State; 2], Blocks, Vec<Freedom>, Vec<Point>);

thread_local! {
    static SPARE: Cell<Option<Buffers>> = const { Cell::new(None) };
}

impl Drop for Model<'_> {
    fn drop(&mut self) {
        if self.state.samples.capacity() <= SMALL {
            let states = [take(&mut self.state), take(&mut self.before)];
            SPARE.set(Some((
                states,
                take(&mut self.blocks),
                take(&mut self.freedom),
                take(&mut self.spare_points),
            )));
        }
    }
}

impl<'a> Model<'a> {
    /// A model with surveyed samples and no curve yet: call [`Model::set_breaks`] next.
    pub fn new(run: &'a Run<'a>, layout: Layout, tolerance: f64, density: usize) -> Self {
        let frame = Frame::around(run, tolerance);
        let ([mut state, before], blocks, freedom, spare_points) = SPARE.take().unwrap_or_default();
        samples::survey(run, &frame, density, &mut state.samples);
        if layout.slides() {
            samples::pace_by_shape(&mut state.samples, run.evenly_paced);
        }
        (state.curve.degree, state.curve.multiplicity) = (layout.degree, layout.multiplicity);
        state.curve.breaks.clear();
        state.errors.clear();
        Self {
            run,
            layout,
            fixed_ties: if layout.slides() { Vec::new() } else { state.samples.clone() },
            state,
            density,
            tolerance,
            bounds: run.bounds.map(|bounds| frame.bounds(bounds)),
            frame,
            blocks,
            freedom,
            before,
            spare_points,
        }
    }

    /// The fewest spans that have control points enough for both ends.
    pub fn fewest_spans(&self) -> usize {
        let constrained = self.run.ends[0].points() + self.run.ends[1].points();
        let missing = constrained.saturating_sub(self.layout.degree + 1);
        if self.layout.degree == 2 && self.apex().is_some() {
            1
        } else {
            1 + missing.div_ceil(self.layout.multiplicity)
        }
    }

    /// Whether the knots are unknowns too. Over very many spans their lengths would drift apart.
    pub fn moves_joins(&self) -> bool {
        let is_g1_cubic =
            self.layout.degree == 3 && self.layout.multiplicity == 2 && !self.layout.uniform;
        is_g1_cubic
            && self.layout.slides()
            && self.run.has_geometric_ends()
            && self.state.spans() <= 64
    }

    fn apex(&self) -> Option<Point> {
        ends::apex(self.run.start(), self.run.end(), self.run.ends)
            .filter(|&apex| self.run.clamp(apex) == apex)
    }

    /// Starts on new spans, given by parameters in order from the first to the last.
    pub fn set_breaks(&mut self, mut breaks: Vec<f64>) {
        breaks.dedup();
        if breaks.len() <= self.fewest_spans() {
            breaks = self.evenly_spaced(self.fewest_spans()).collect();
        }
        if !self.layout.uniform {
            knots::shorten(&mut breaks);
        }
        let is_fitted = self.state.error().is_finite() && !self.state.errors.is_empty();
        if !(samples::weigh_evenly(&mut self.state.samples, &breaks, self.density) && is_fitted) {
            std::mem::swap(&mut self.state.samples, &mut self.before.samples);
            let ties = if self.layout.slides() { &self.before.samples } else { &self.fixed_ties };
            samples::resample(
                self.run,
                &self.frame,
                ties,
                &breaks,
                self.density,
                &mut self.state.samples,
            );
        }
        self.state.errors.clear();
        if self.layout.uniform {
            let even: Vec<f64> = self.evenly_spaced(breaks.len() - 1).collect();
            samples::stretch(&mut self.state.samples, &breaks, &even);
            breaks = even;
        }
        self.state.curve.breaks = breaks;
        self.state.curve.follow_breaks();
        self.guess_points();
    }

    fn evenly_spaced(&self, spans: usize) -> impl Iterator<Item = f64> + use<> {
        let (from, to) = self.run.domain();
        (0..=spans).map(move |i| {
            if i == spans { to } else { from + (to - from) * (i as f64 / spans as f64) }
        })
    }

    /// Puts each control point on the source at its Greville abscissa, as the solver's prior.
    fn guess_points(&mut self) {
        let State { curve, samples, .. } = &mut self.state;
        let mut next = 0;
        for (point, knots) in curve.points.iter_mut().zip(curve.knots[1..].windows(curve.degree)) {
            let abscissa = knots.iter().sum::<f64>() / curve.degree as f64;
            next += samples[next..samples.len() - 1]
                .iter()
                .take_while(|sample| sample.t < abscissa)
                .count();
            *point = samples[next].point;
        }
    }

    /// Solves for the control points and measures the result. Returns the largest error.
    pub fn step(&mut self) -> f64 {
        let outside = self.constrain();
        // Joins move along the lines between handles, which only a first fit gives.
        let moves_joins = self.moves_joins() && !self.state.errors.is_empty();
        for retries_left in (0..3).rev() {
            self.before.copy(&self.state);
            let Some(slide) = self.solve_and_measure(moves_joins) else {
                self.guess_points();
                self.state.errors = vec![f64::INFINITY; self.state.spans()];
                break;
            };
            if slide <= kernel::TRUSTED_SLIDE
                || retries_left == 0
                || self.layout.damping >= Layout::HEAVY_DAMPING
            {
                break;
            }
            // Take the step back, but keep the damping that it added.
            std::mem::swap(&mut self.state, &mut self.before);
            self.state
                .samples
                .iter_mut()
                .zip(&self.before.samples)
                .for_each(|(kept, tried)| kept.damping = kept.damping.max(tried.damping));
        }
        let errors = &mut self.state.errors;
        for (outside, span) in outside.into_iter().zip([0, errors.len() - 1]) {
            if outside {
                // A shorter end span draws the points that the derivatives fix into the box.
                errors[span] = errors[span].max(16.0 * self.tolerance);
            }
        }
        self.state.error()
    }

    /// Returns how far any sample slid, in spans, or `None` if the equations are singular.
    fn solve_and_measure(&mut self, moves_joins: bool) -> Option<f64> {
        let State { curve, samples, errors } = &mut self.state;
        let damping = Damping { least: self.layout.damping, tolerance: self.tolerance };
        let (dimensions, bounds) = (self.frame.dimensions, self.bounds.as_ref());
        let solved = if moves_joins {
            joins::solve(
                curve,
                samples,
                damping,
                (dimensions, &self.freedom, bounds),
                &mut self.blocks,
            )
        } else {
            kernel::gather(curve, samples, damping, &mut self.blocks);
            self.blocks.solve(dimensions, &self.freedom, bounds, &mut curve.points)
        };
        solved.then(|| {
            kernel::measure(curve, samples, self.layout.slides(), errors, &mut self.spare_points)
        })
    }

    /// Sets each control point's freedom. Returns which ends fix a point outside the box.
    fn constrain(&mut self) -> [bool; 2] {
        let State { curve, samples, .. } = &self.state;
        let last = curve.points.len() - 1;
        self.freedom.clear();
        self.freedom.resize(last + 1, Freedom::Free);
        let outside = [0, 1].map(|side| {
            let index = |depth: usize| if side == 0 { depth } else { last - depth };
            let anchor = self.frame.point([self.run.start(), self.run.end()][side]);
            self.freedom[index(0)] = Freedom::Fixed(anchor);
            let mut outside = false;
            match self.frame.end(self.run.ends[side]) {
                End::Free => {}
                End::Tangent(direction) => {
                    // Short enough not to matter to the distance, long enough to have a direction.
                    let neighbour = samples[[1, samples.len() - 2][side]].point;
                    let shortest = (self.tolerance / 4.0)
                        .min(anchor.distance(neighbour).max(self.tolerance / 1e3) / 2.0);
                    let inward = if side == 0 { direction } else { -direction };
                    self.freedom[index(1)] =
                        ends::ray(anchor, inward, shortest, self.bounds.as_ref());
                }
                End::Derivatives(first, second) => {
                    for (k, point) in ends::from_derivatives(
                        anchor,
                        first,
                        second,
                        side,
                        curve.degree,
                        &curve.knots,
                    )
                    .enumerate()
                    {
                        self.freedom[index(k + 1)] = Freedom::Fixed(point);
                        outside |= self.bounds.is_some_and(|bounds| {
                            bounds.clamp(point).distance(point) > 1e-9 * point.distance(anchor)
                        });
                    }
                }
            }
            outside
        });
        if last == 2
            && let Some(apex) = self.apex()
        {
            self.freedom[1] = Freedom::Fixed(self.frame.point(apex));
        }
        outside
    }

    /// Lawson's update: shifts weight toward the largest errors, which leads from least squares
    /// to least maximum. Returns the weighted mean error before it, below which the maximum
    /// cannot fall on these spans but by sliding.
    pub fn reweight(&mut self) -> f64 {
        let samples = &mut self.state.samples;
        let total: f64 = samples.iter().map(|sample| sample.weight).sum();
        let mean =
            (samples.iter().map(|sample| sample.weight * sample.error * sample.error).sum::<f64>()
                / total)
                .sqrt();
        if mean > 0.0 && mean.is_finite() {
            let scale = samples.len() as f64 / total;
            for sample in samples {
                sample.weight = lawson::reweighted(sample.weight * scale, sample.error / mean)
                    .max(lawson::FLOOR);
            }
        }
        mean
    }
}
