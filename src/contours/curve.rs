//! What contours need to know of one segment. Every kind has the parameter 0..1 here, and a line
//! or an arc also goes on beyond it.

use std::f64::consts::{PI, TAU};

use crate::geometry::{Arc, BSpline, Bezier, Bounds, Path, Point, Segment};
use crate::measure::nearest::nearest;
use crate::measure::{hausdorff, parametric_bound};

/// The nodes and weights of five-point Gauss–Legendre quadrature on −1..1.
const GAUSS: [(f64, f64); 5] = [
    (-0.906_179_845_938_664, 0.236_926_885_056_189),
    (-0.538_469_310_105_683, 0.478_628_670_499_366),
    (0.0, 0.568_888_888_888_889),
    (0.538_469_310_105_683, 0.478_628_670_499_366),
    (0.906_179_845_938_664, 0.236_926_885_056_189),
];

/// Parts of a Bézier curve that are integrated or searched one by one: few enough to be quick,
/// and each near enough to straight.
const PARTS: usize = 4;

fn knot(spline: &BSpline, t: f64) -> f64 {
    let (from, to) = spline.domain();
    if t >= 1.0 { to } else { (from + (to - from) * t).clamp(from, to) }
}

pub fn point(segment: &Segment, t: f64) -> Point {
    match segment {
        _ if t == 0.0 => segment.start(),
        _ if t == 1.0 => segment.end(),
        Segment::Line(start, end) => start.lerp(*end, t),
        Segment::Arc(arc) => arc.point_at(arc.start_angle + arc.sweep * t),
        Segment::Bezier(curve) => curve.point_at(t),
        Segment::Spline(spline) => spline.point_at(knot(spline, t)),
    }
}

/// The part over `from..to`, where `from < to`.
pub fn part(segment: &Segment, from: f64, to: f64) -> Segment {
    match segment {
        _ if (from, to) == (0.0, 1.0) => segment.clone(),
        Segment::Arc(arc) => {
            let start = arc.start_angle + arc.sweep * from;
            Arc::new(arc.center, arc.u, arc.v, start, arc.sweep * (to - from)).into()
        }
        Segment::Bezier(curve) => curve.part(from, to).into(),
        Segment::Spline(spline) if knot(spline, from) < knot(spline, to) => {
            spline.part(knot(spline, from), knot(spline, to)).into()
        }
        Segment::Line(..) | Segment::Spline(_) => {
            Segment::Line(point(segment, from), point(segment, to))
        }
    }
}

/// Nearly straight Bézier curves that make up a curve or spline, each with its parameters.
/// A line or an arc has none, since it is searched in closed form.
pub fn spans(segment: &Segment) -> Vec<(Bezier, [f64; 2])> {
    let breaks = match segment {
        Segment::Line(..) | Segment::Arc(_) => return Vec::new(),
        Segment::Bezier(_) => vec![0.0, 1.0],
        Segment::Spline(spline) => spline.breaks(),
    };
    let (first, range) = (breaks[0], breaks[breaks.len() - 1] - breaks[0]);
    let mut spans = Vec::new();
    for (curve, own) in segment.beziers().iter().zip(breaks.windows(2)) {
        spans.extend((0..PARTS).map(|i| {
            let shares = [i, i + 1].map(|i| i as f64 / PARTS as f64);
            let place = |share: f64| (own[0] + (own[1] - own[0]) * share - first) / range;
            (curve.part(shares[0], shares[1]), shares.map(place))
        }));
    }
    spans
}

/// The parameter of the point of one of the [`spans`] that is nearest `to`.
pub fn foot_on_span((curve, [from, until]): &(Bezier, [f64; 2]), to: Point) -> f64 {
    let apart = |t: &f64| curve.point_at(*t).distance(to);
    let seeds = [0.1, 0.5, 0.9].into_iter();
    let seed = seeds.min_by(|a, b| apart(a).total_cmp(&apart(b))).unwrap_or_default();
    let rough = nearest(curve, to, seed, 0.0, 1.0).0;
    from + (until - from) * nearest(curve, to, rough, 0.0, 1.0).0
}

/// The parameter of the point nearest `to`, on the whole line or ellipse if it is part of one.
pub fn foot(segment: &Segment, to: Point) -> f64 {
    match segment {
        Segment::Line(start, end) => {
            let along = *end - *start;
            (to - *start).dot(along) / along.dot(along).max(f64::MIN_POSITIVE)
        }
        Segment::Arc(arc) if arc.sweep == 0.0 => 0.0,
        Segment::Arc(arc) => {
            let from_middle = angle_of(arc, to) - arc.start_angle - arc.sweep / 2.0;
            0.5 + ((from_middle + PI).rem_euclid(TAU) - PI) / arc.sweep
        }
        _ => {
            let apart = |t: &f64| point(segment, *t).distance(to);
            let feet = spans(segment).into_iter().map(|span| foot_on_span(&span, to));
            feet.min_by(|a, b| apart(a).total_cmp(&apart(b))).unwrap_or_default()
        }
    }
}

/// The angle at which an ellipse passes nearest a point that lies close to it.
pub fn angle_of(arc: &Arc, point: Point) -> f64 {
    let (offset, uv) = (point - arc.center, arc.u.dot(arc.v));
    let (on_u, on_v) = (offset.dot(arc.u), offset.dot(arc.v));
    let mut angle =
        (on_v * arc.u.dot(arc.u) - on_u * uv).atan2(on_u * arc.v.dot(arc.v) - on_v * uv);
    if arc.radius().is_none() {
        // Gauss–Newton steps, which converge at once so near the curve.
        for _ in 0..3 {
            let velocity = arc.v * angle.cos() - arc.u * angle.sin();
            let speed = velocity.dot(velocity).max(f64::MIN_POSITIVE);
            angle += ((point - arc.point_at(angle)).dot(velocity) / speed).clamp(-1.0, 1.0);
        }
    }
    angle
}

/// The length, and the area vector of the region between the segment and its chord. For a curve
/// that turns from X toward Y that points along +Z.
pub fn length_and_area(segment: &Segment) -> (f64, Point) {
    if let Segment::Line(start, end) = segment {
        return (start.distance(*end), Point::ZERO);
    }
    if let Segment::Arc(arc) = segment
        && let Some(radius) = arc.radius()
    {
        let area = arc.u.cross(arc.v) * ((arc.sweep - arc.sweep.sin()) / 2.0);
        return (radius * arc.sweep.abs(), area);
    }
    let (origin, mut length, mut area) = (segment.start(), 0.0, Point::ZERO);
    for curve in segment.beziers() {
        for (i, (node, weight)) in (0..PARTS).flat_map(|i| GAUSS.map(|rule| (i, rule))) {
            let [at, velocity, _] = curve.jet((i as f64 + (1.0 + node) / 2.0) / PARTS as f64);
            let step = velocity * (weight / (2 * PARTS) as f64);
            length += step.length();
            area += (at - origin).cross(step) / 2.0;
        }
    }
    (length, area)
}

pub fn length(segment: &Segment) -> f64 {
    length_and_area(segment).0
}

/// The length of a path.
pub fn path_length(path: &Path) -> f64 {
    path.segments().iter().map(length).sum()
}

/// The area vector of a closed path.
pub fn path_area(path: &Path) -> Point {
    let origin = path.segments().first().map(Segment::start).unwrap_or_default();
    path.segments().iter().fold(Point::ZERO, |sum, segment| {
        let fan = (segment.start() - origin).cross(segment.end() - origin) / 2.0;
        sum + fan + length_and_area(segment).1
    })
}

/// The box of the segment itself.
pub fn bounds(segment: &Segment) -> Bounds {
    segment.grow_bounds(Bounds::EMPTY)
}

/// An upper bound on the distance from `to` to any point of the segment.
pub fn farthest(segment: &Segment, to: Point) -> f64 {
    if let Segment::Line(start, end) = segment {
        return start.distance(to).max(end.distance(to));
    }
    let curves = segment.beziers();
    curves.iter().flat_map(Bezier::points).map(|point| point.distance(to)).fold(0.0, f64::max)
}

/// An upper bound on the Hausdorff distance between two segments, whichever way they run.
/// It is infinite where a glance shows that they are more than `reach` apart.
pub fn apart(a: &Segment, b: &Segment, reach: f64) -> f64 {
    let ends = |b: [Point; 2]| a.start().distance(b[0]).max(a.end().distance(b[1]));
    if let (Segment::Line(..), Segment::Line(start, end)) = (a, b) {
        return ends([*start, *end]).min(ends([*end, *start]));
    }
    let back = b.reversed();
    if a == b || *a == back {
        return 0.0;
    }
    let (own, other) = (bounds(a), bounds(b));
    if (own.min - other.min).magnitude().max((own.max - other.max).magnitude()) > reach {
        return f64::INFINITY;
    }
    let runs_along = |b: &&Segment| {
        [0.0, 0.25, 0.5, 1.0].iter().all(|&t| point(a, t).distance(point(b, t)) <= reach)
    };
    let alike = [b, &back].into_iter().filter(runs_along).filter_map(|b| at_equal_parameter(a, b));
    let bound = alike.fold(f64::INFINITY, f64::min);
    if bound <= reach || (a.degree().max(b.degree()) == 2 && is_round(a) && is_round(b)) {
        return bound;
    }
    hausdorff::distance(&[Path::from(a.clone())], &[Path::from(b.clone())], None).upper
}

/// Whether the parameter runs at a constant speed: a line or a circular arc.
pub fn is_round(segment: &Segment) -> bool {
    match segment {
        Segment::Line(..) => true,
        Segment::Arc(arc) => arc.radius().is_some(),
        _ => false,
    }
}

/// A bound at equal parameter, for segments that come apart into equally many Bézier curves.
fn at_equal_parameter(a: &Segment, b: &Segment) -> Option<f64> {
    let count = |segment: &Segment| match segment {
        Segment::Arc(arc) => arc.piece_count(),
        _ => 1,
    };
    let count = count(a).max(count(b));
    let curves = |segment: &Segment| -> Vec<Bezier> {
        let share = |i: usize| i as f64 / count as f64;
        (0..count).flat_map(|i| part(segment, share(i), share(i + 1)).beziers()).collect()
    };
    let (own, other) = (curves(a), curves(b));
    let bounds = own.iter().zip(&other).map(|(a, b)| parametric_bound(a, b));
    (own.len() == other.len()).then(|| bounds.fold(0.0, f64::max))
}

/// Adds the corners, after the first, of a polyline that stays within about `sag` of the segment.
pub fn flatten(segment: &Segment, sag: f64, corners: &mut Vec<Point>) {
    /// Bounds the work on a huge curve at a tiny `sag`.
    const MOST: f64 = 256.0;
    if let Segment::Line(_, end) = segment {
        return corners.push(*end);
    }
    for curve in segment.beziers() {
        let (start, end) = (curve.start(), curve.end());
        let heights = curve.points().iter().map(|point| point.distance_to_line(start, end));
        // The height over a chord falls with the square of its share of the parameter.
        let count = (2.0 * heights.fold(0.0, f64::max) / sag).sqrt().ceil().clamp(1.0, MOST);
        corners.extend((1..=count as u32).map(|i| curve.point_at(f64::from(i) / count)));
    }
}
