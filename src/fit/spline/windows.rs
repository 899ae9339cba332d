//! Cuts a long run into windows that are fitted apart.
//!
//! Every retry of a search covers its whole run, and a longer run needs more of them. Windows keep
//! the time linear, and can go to different threads. A rough fit of the whole places the cuts and
//! gives the speed there; the source gives the tangent and the curvature.

use std::ops::Range;

use super::model::{Layout, Model};
use super::search::Search;
use crate::error::Result;
use crate::fit::run::{End, Run};
use crate::fit::{Effort, Form, Spec};
use crate::geometry::{BSpline, Bezier, Bounds, Point};
use crate::measure::continuity::curvature;

/// A run of up to this many pieces is fitted whole.
const LONG_RUN: usize = 128;
/// Fitted spans to a window. Each cut costs about two.
const WINDOW_SPANS: usize = 96;

pub struct Window {
    pieces: Range<usize>,
    breaks: Vec<f64>,
    ends: [End; 2],
}

impl Window {
    pub fn run<'a>(&'a self, whole: &Run<'a>) -> Run<'a> {
        let pieces = &whole.pieces[self.pieces.clone()];
        let hull = Bounds::of(pieces.iter().flat_map(Bezier::points).copied());
        Run { pieces, breaks: &self.breaks, ends: self.ends, hull, ..*whole }
    }
}

/// The windows of a run, in order, or none if it is better fitted whole.
pub fn cut(run: &Run, layout: Layout, spec: &Spec) -> Result<Vec<Window>> {
    // Separate quadratics may join by their tangents alone; even spans cannot be cut otherwise.
    let by_tangents = spec.form == Form::Beziers
        && !spec.continuity.is_parametric()
        && layout.degree - layout.multiplicity == 1;
    if run.pieces.len() <= LONG_RUN || !layout.slides() || layout.uniform && !by_tangents {
        return Ok(Vec::new());
    }
    let rough = Layout { damping: Layout::HEAVY_DAMPING, uniform: false, ..layout };
    let mut model = Model::new(run, rough, spec.tolerance, layout.degree + 2);
    Search {
        model: &mut model,
        goal: spec.tolerance,
        effort: Effort::Fast,
        most_spans: usize::MAX,
    }
    .rough_fit()?;
    let count = model.state.spans() / WINDOW_SPANS;
    if count < 2 || !model.state.error().is_finite() {
        return Ok(Vec::new());
    }
    let (curves, breaks) = (model.spline().beziers(), &model.state.curve.breaks);
    let mut windows: Vec<Window> = Vec::with_capacity(count);
    let (mut first, mut from, mut start) = (0, breaks[0], run.ends[0]);
    let mut close = |next: usize, to: f64, end: End| {
        let own = &run.breaks[first..=next];
        let at = |own_break: &f64| {
            from + (to - from) * ((own_break - own[0]) / (own[next - first] - own[0]))
        };
        let breaks = own[..next - first].iter().map(at).chain([to]).collect();
        windows.push(Window { pieces: first..next, breaks, ends: [start, end] });
        (first, from, start) = (next, to, end);
    };
    let (mut span, mut last_cut) = (0, 0);
    let at_joins = model.state.samples.iter().filter(|sample| sample.place.fract() == 0.0);
    for sample in at_joins.filter(|sample| sample.t < breaks[curves.len() - WINDOW_SPANS / 2]) {
        span += breaks[span + 1..].iter().take_while(|&&next| next <= sample.t).count();
        let length = breaks[span + 1] - breaks[span];
        let piece = sample.place as usize;
        if span < last_cut + WINDOW_SPANS {
            continue;
        }
        let [_, pace, change] = curves[span].jet((sample.t - breaks[span]) / length);
        let [point, velocity, acceleration] = run.pieces[piece].jet(0.0);
        let Some((tangent, bend)) = velocity.unit().zip(curvature(velocity, acceleration)) else {
            continue;
        };
        if !is_clear_of_box(run, point, pace.length()) {
            continue;
        }
        let speed = pace.length() / length;
        let second = bend * (speed * speed) + tangent * (change.dot(tangent) / (length * length));
        let end = if by_tangents {
            End::Tangent(tangent)
        } else {
            End::Derivatives(tangent * speed, (layout.degree > 2).then_some(second))
        };
        close(piece, sample.t, end);
        last_cut = span;
    }
    close(run.pieces.len(), run.domain().1, run.ends[1]);
    Ok(windows)
}

/// Whether control points within `reach` of a point are sure to be in the box.
fn is_clear_of_box(run: &Run, point: Point, reach: f64) -> bool {
    let Some(inner) = run.bounds.map(|bounds| bounds.grown(-reach)) else { return true };
    let is_flat = |axis: usize| run.hull.min[axis] == run.hull.max[axis];
    (0..3).all(|axis| is_flat(axis) || (inner.min[axis]..inner.max[axis]).contains(&point[axis]))
}

/// Continues `whole` with the next window's spline, which shares its derivatives at the cut, and
/// drops the knots that this makes needless. Returns how far that moves the curve: rounding error.
pub fn continue_smoothly(whole: &mut BSpline, next: &BSpline) -> f64 {
    let degree = whole.degree();
    let ([.., a2, a1, join], [_, b1, b2, ..]) = (whole.points(), next.points()) else {
        whole.append(next);
        return 0.0;
    };
    let (knots, t) = (whole.knots(), next.domain().0);
    let [before, earlier] = [2, 3].map(|back| t - knots[knots.len() - degree - back]);
    let [after, later] = [1, 2].map(|ahead| next.knots()[degree + ahead] - t);
    let join_between = |a: Point, b: Point| a.lerp(b, before / (before + after));
    if degree == 2 {
        let moved = join_between(*a1, *b1).distance(*join);
        whole.append_across(next, 1, None);
        return moved;
    }
    // The handles lie on the lines from their neighbours to one point, which replaces all three.
    let (from_before, from_after) = ((earlier + after) / earlier, (later + before) / later);
    let apex = if from_before <= from_after {
        a2.lerp(*a1, from_before)
    } else {
        b2.lerp(*b1, from_after)
    };
    let handles = [a2.lerp(apex, from_before.recip()), b2.lerp(apex, from_after.recip())];
    let moved = handles[0]
        .distance(*a1)
        .max(handles[1].distance(*b1))
        .max(join_between(handles[0], handles[1]).distance(*join));
    whole.append_across(next, 2, Some(apex));
    moved
}
