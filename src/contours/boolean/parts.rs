//! Takes a segment apart into simple curves, and cuts exact parts out of it.
//!
//! Both use one parameter: a line's or Bézier curve's own, a spline's knots, and for an arc the
//! number of its rational piece plus the parameter within that.

use super::curve::{halves, hull, is_simple};
use crate::geometry::{Arc, Bezier, Path, Point, Segment};

pub fn domain(segment: &Segment) -> [f64; 2] {
    match segment {
        Segment::Line(..) | Segment::Bezier(_) => [0.0, 1.0],
        Segment::Arc(arc) => [0.0, arc.piece_count() as f64],
        Segment::Spline(spline) => spline.domain().into(),
    }
}

/// The simple curves of a segment in order, with their parameters. At a cusp there is none, so
/// halving also stops at a size of `small`.
pub fn simple_curves(segment: &Segment, small: f64) -> Vec<(Bezier, [f64; 2])> {
    let spans = segment.beziers();
    let breaks = match segment {
        Segment::Spline(spline) => spline.breaks(),
        _ => (0..=spans.len()).map(|i| i as f64).collect(),
    };
    let ranges = breaks.windows(2).map(|pair| [pair[0], pair[1]]);
    let mut pending: Vec<_> = spans.into_iter().zip(ranges).rev().collect();
    let mut curves = Vec::with_capacity(pending.len());
    while let Some((curve, [from, to])) = pending.pop() {
        let middle = (from + to) / 2.0;
        let is_spent = to - from <= f64::EPSILON * (breaks[breaks.len() - 1] - breaks[0])
            || !(from < middle && middle < to);
        if is_spent || is_simple(&curve) || hull(&curve).diagonal() <= small {
            curves.push((curve, [from, to]));
        } else {
            let [left, right] = halves(&curve);
            pending.extend([(right, [middle, to]), (left, [from, middle])]);
        }
    }
    curves
}

/// The parameter at `t` of the way through `range`, exact at both ends.
pub fn at([from, to]: [f64; 2], t: f64) -> f64 {
    if t == 1.0 { to } else { from + (to - from) * t }
}

/// The part from one parameter to another, which may be the lower. It is of the same kind.
pub fn part(segment: &Segment, [from, to]: [f64; 2]) -> Segment {
    if from > to {
        return part(segment, [to, from]).reversed();
    }
    match segment {
        _ if [from, to] == domain(segment) => segment.clone(),
        Segment::Line(start, end) => {
            let point = |t: f64| if t == 1.0 { *end } else { start.lerp(*end, t) };
            Segment::Line(point(from), point(to))
        }
        Segment::Arc(arc) => {
            let (first, last) = (turned(arc, from), turned(arc, to));
            Arc { start_angle: arc.start_angle + first, sweep: last - first, ..*arc }.into()
        }
        Segment::Bezier(curve) if from < to => curve.part(from, to).into(),
        Segment::Spline(spline) if from < to => spline.part(from, to).into(),
        Segment::Bezier(curve) => dot(curve.point_at(from)),
        Segment::Spline(spline) => dot(spline.point_at(from)),
    }
}

fn dot(point: Point) -> Segment {
    Segment::Line(point, point)
}

/// The angle from an arc's start to a parameter. Within a rational piece, the tangent of half the
/// angle from its middle is linear in the parameter.
fn turned(arc: &Arc, parameter: f64) -> f64 {
    let step = arc.sweep / arc.piece_count() as f64;
    let (whole, t) = (parameter.floor(), parameter.fract());
    if t == 0.0 {
        return whole * step;
    }
    (whole + 0.5) * step + 2.0 * ((2.0 * t - 1.0) * (step / 4.0).tan()).atan()
}

/// The diagonal of a box around the part between two parameters.
pub fn size_between(segment: &Segment, range: [f64; 2]) -> f64 {
    if range[0] == range[1] { 0.0 } else { part(segment, range).hull().diagonal() }
}

/// A place on a path: the index of a segment, and a parameter of it.
pub type Place = (usize, f64);

pub fn extremities(path: &Path) -> Option<[Place; 2]> {
    let (first, last) = (path.segments.first()?, path.segments.last()?);
    Some([(0, domain(first)[0]), (path.segments.len() - 1, domain(last)[1])])
}

/// The parts of a path over rising ranges of places, each with the place where it starts. Where
/// they run across the start of a closed path, the last and the first are one.
pub fn excerpts(path: &Path, ranges: &[[Place; 2]]) -> Vec<(Place, Path)> {
    let Some(whole) = extremities(path) else { return Vec::new() };
    if ranges == [whole] {
        return vec![(whole[0], path.clone())];
    }
    let excerpt = |&[from, to]: &[Place; 2]| {
        let parts = (from.0..=to.0).filter_map(|index| {
            let [low, high] = domain(&path.segments[index]);
            let low = if index == from.0 { from.1 } else { low };
            let high = if index == to.0 { to.1 } else { high };
            (low < high).then(|| part(&path.segments[index], [low, high]))
        });
        (from, Path::new(parts))
    };
    let mut excerpts: Vec<_> = ranges.iter().map(excerpt).collect();
    if let ([first, .., last], true) = (ranges, path.closed)
        && [first[0], last[1]] == whole
    {
        let (_, head) = excerpts.remove(0);
        excerpts[ranges.len() - 2].1.segments.extend(head.segments);
    }
    excerpts.retain(|(_, path)| path.has_length());
    excerpts
}
