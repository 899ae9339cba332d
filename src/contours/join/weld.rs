//! Closes the gaps between the segments of a contour, and bounds how far that moves each.

use std::f64::consts::{PI, TAU};

use super::{EXACT, Rules};
use crate::contours::curve;
use crate::geometry::{Arc, BSpline, Bezier, Path, Point, Segment};

/// Across a gap wider than [`Rules::near`], an end is moved by at most this share of the leg that
/// it is on, so its tangent turns by at most half a degree. Otherwise the gap gets a line.
const GIVE: f64 = 0.01;

/// Two ends go to their crossing if it is at most this many times as far as they are from each
/// other, which takes in corners from 15° to 165°.
const CORNER: f64 = 4.0;

pub struct Welded {
    pub path: Path,
    /// For each segment that was given: the one that stands for it, and how far apart they are.
    pub places: Vec<(usize, f64)>,
    /// An upper bound on the distance between the path and the segments.
    pub distance: f64,
}

/// One path through the segments.
pub fn weld(drawn: &[Segment], closed: bool, rules: Rules) -> Welded {
    if closed && let Some((circle, distance)) = circle(drawn, rules) {
        let path = Path { closed, ..Path::from(circle) };
        return Welded { path, places: vec![(0, distance); drawn.len()], distance };
    }
    let (mut segments, count) = (drawn.to_vec(), drawn.len());
    let (mut moved, mut bridges) = (vec![0.0; count], vec![false; count]);
    for before in 0..count - usize::from(!closed) {
        let after = (before + 1) % count;
        let gap = segments[before].end().distance(segments[after].start());
        let reach = rules.gap.min(CORNER * gap);
        if before != after
            && gap > EXACT * rules.near
            && let Some((s, t)) = crossing(&segments[before], &segments[after], reach)
        {
            moved[before] += cut_off(&segments[before], s, 1.0);
            moved[after] += cut_off(&segments[after], t, 0.0);
            segments[before] = curve::part(&segments[before], 0.0, s);
            segments[after] = curve::part(&segments[after], t, 1.0);
        }
        let (leaving, entering) = (&segments[before], &segments[after]);
        if meet(leaving, entering) {
            continue;
        }
        match move_an_end(leaving, entering, rules) {
            Some((is_leaving, segment, distance)) => {
                let index = if is_leaving { before } else { after };
                moved[index] += distance;
                segments[index] = segment;
            }
            None => bridges[before] = true,
        }
    }
    for ((moved, old), new) in moved.iter_mut().zip(drawn).zip(&segments) {
        // The moves of the two ends do not add up.
        if *moved > EXACT * rules.near && curve::is_round(old) && curve::is_round(new) {
            *moved = moved.min(curve::apart(old, new, *moved));
        }
    }

    let distance = moved.iter().copied().fold(0.0, f64::max);
    let mut welded =
        Welded { path: Path { closed, ..Path::default() }, places: Vec::new(), distance };
    welded.path.segments.reserve_exact(count);
    let starts: Vec<Point> = segments.iter().map(Segment::start).collect();
    for (index, segment) in segments.into_iter().enumerate() {
        let (from, after) = (segment.end(), (index + 1) % count);
        welded.places.push((welded.path.segments.len(), moved[index]));
        welded.path.segments.push(segment);
        if bridges[index] {
            let ends =
                (from.distance(drawn[index].end()), starts[after].distance(drawn[after].start()));
            let middle = from.distance(starts[after]) / 2.0 + ends.0.max(ends.1);
            welded.distance = welded.distance.max(middle);
            welded.path.segments.push(Segment::Line(from, starts[after]));
        }
    }
    welded
}

/// An arc's end is only known to rounding error in the first place.
fn meet(leaving: &Segment, entering: &Segment) -> bool {
    leaving.end() == entering.start()
        || matches!((leaving, entering), (Segment::Arc(_), Segment::Arc(_)))
            && Path::new([entering.clone(), leaving.clone()]).returns_to_start()
}

/// The circle that a contour of arcs draws once, and how far it is from them.
fn circle(drawn: &[Segment], rules: Rules) -> Option<(Arc, f64)> {
    let as_arc = |segment: &Segment| match segment {
        Segment::Arc(arc) => Some((*arc, arc.radius()?)),
        _ => None,
    };
    let arcs: Vec<(Arc, f64)> = drawn.iter().map(as_arc).collect::<Option<_>>()?;
    let &(lead, radius) = arcs.iter().max_by(|a, b| a.0.sweep.abs().total_cmp(&b.0.sweep.abs()))?;
    let axis = |arc: &Arc| (arc.u.cross(arc.v) * arc.sweep).unit();
    let (normal, sign) = (axis(&lead)?, lead.sweep.signum());
    let (mut off, mut widest, mut turned) = (0.0_f64, 0.0_f64, 0.0);
    for (index, (arc, own)) in arcs.iter().enumerate() {
        let tilt = own * axis(arc)?.distance(normal);
        off = off.max(arc.center.distance(lead.center) + (own - radius).abs() + tilt);
        // The way round from this arc's end to the next one's start; negative for an overlap.
        let ends = [arc.end(), drawn[(index + 1) % drawn.len()].start()];
        let [from, to] = ends.map(|end| sign * curve::angle_of(&lead, end));
        let between = (to - from + PI).rem_euclid(TAU) - PI;
        (widest, turned) = (widest.max(between), turned + arc.sweep.abs() + between);
    }
    let start = curve::angle_of(&lead, drawn[0].start());
    let whole = Arc::new(lead.center, lead.u, lead.v, start, sign * TAU);
    // A point of the circle is beside an arc, or in a gap and within half of it from an end.
    let distance = off + radius * widest / 2.0;
    let is_circle = off <= rules.sliver.max(EXACT * rules.near) && (turned - TAU).abs() < 1.0;
    (is_circle && distance <= rules.gap).then_some((whole, distance))
}

/// Where the end of `leaving` and the start of `entering` cross, if that is within `reach` of both
/// and leaves most of each. A line or an arc may be extended to get there.
pub fn crossing(leaving: &Segment, entering: &Segment, reach: f64) -> Option<(f64, f64)> {
    /// Newton's method doubles its digits at each step, and starts with several.
    const STEPS: usize = 6;
    let goes_on = |segment: &Segment, t: f64| match segment {
        Segment::Line(..) => true,
        Segment::Arc(arc) => arc.sweep.abs() * t.max(1.0 - t) < TAU,
        _ => (0.0..=1.0).contains(&t),
    };
    let (mut s, mut t) = (1.0, 0.0);
    for _ in 0..STEPS {
        let (a, b) = (velocity(leaving, s), velocity(entering, t));
        let (offset, normal) = (curve::point(entering, t) - curve::point(leaving, s), a.cross(b));
        s += offset.cross(b).dot(normal) / normal.dot(normal);
        t += offset.cross(a).dot(normal) / normal.dot(normal);
        if !(s > 0.5
            && s < 2.0
            && t > -1.0
            && t < 0.5
            && goes_on(leaving, s)
            && goes_on(entering, t))
        {
            return None;
        }
    }
    let miss = curve::point(leaving, s).distance(curve::point(entering, t));
    let way = cut_off(leaving, s, 1.0).max(cut_off(entering, t, 0.0));
    (miss <= EXACT * reach && way <= reach).then_some((s, t))
}

fn velocity(segment: &Segment, t: f64) -> Point {
    /// About the square root of the precision, as suits a difference quotient.
    const STEP: f64 = 1e-7;
    match segment {
        Segment::Line(start, end) => *end - *start,
        Segment::Arc(arc) => {
            let (sin, cos) = (arc.start_angle + arc.sweep * t).sin_cos();
            (arc.v * cos - arc.u * sin) * arc.sweep
        }
        _ => {
            let (from, to) = ((t - STEP).max(0.0), (t + STEP).min(1.0));
            (curve::point(segment, to) - curve::point(segment, from)) / (to - from)
        }
    }
}

/// How far a segment changes if its end at the parameter `old` comes to be at `new`.
fn cut_off(segment: &Segment, new: f64, old: f64) -> f64 {
    if new == old {
        return 0.0;
    }
    let stays = if (0.0..=1.0).contains(&new) { new } else { old };
    curve::farthest(&curve::part(segment, new.min(old), new.max(old)), curve::point(segment, stays))
}

/// Whether it is `leaving` that moves to close the gap, what it becomes, and how far it moves.
fn move_an_end(
    leaving: &Segment,
    entering: &Segment,
    rules: Rules,
) -> Option<(bool, Segment, f64)> {
    let (from, to) = (leaving.end(), entering.start());
    let gap = from.distance(to);
    // A line across so small a gap would be a sliver, so an end has to give.
    let give = if gap <= rules.near { f64::INFINITY } else { GIVE };
    let attempt = |is_leaving: bool, as_spline: bool| {
        let (own, to) =
            if is_leaving { (leaving.clone(), to) } else { (entering.reversed(), from) };
        let own = if as_spline { own.to_spline().into() } else { own };
        let (new, distance) = with_end(&own, to, give).filter(|own| own.1 <= rules.gap)?;
        Some((is_leaving, if is_leaving { new } else { new.reversed() }, distance))
    };
    // A line gives first and an arc last, since a drawn radius matters. Of two alike the shorter
    // keeps its direction.
    let stiffness = |segment: &Segment| match segment {
        Segment::Line(..) => (0, -curve::length(segment)),
        Segment::Bezier(_) | Segment::Spline(_) => (1, -segment.start().distance(segment.end())),
        Segment::Arc(_) => (2, -curve::length(segment)),
    };
    let first = stiffness(leaving) <= stiffness(entering);
    let as_spline = |is_leaving: bool| {
        let is_arc = matches!(if is_leaving { leaving } else { entering }, Segment::Arc(_));
        (is_arc && gap <= rules.near).then(|| attempt(is_leaving, true))?
    };
    attempt(first, false)
        .or_else(|| attempt(!first, false))
        .or_else(|| as_spline(first).or_else(|| as_spline(!first)))
}

/// The segment with its end at `to`, and how far any of its points moves. The end moves by at
/// most `give` times the leg that it is on.
fn with_end(segment: &Segment, to: Point, give: f64) -> Option<(Segment, f64)> {
    let (start, end) = (segment.start(), segment.end());
    let gap = to.distance(end);
    let gives = |anchor: Point| gap <= give * anchor.distance(end) && anchor != to;
    let replaced = |points: &[Point]| {
        let kept = &points[..points.len() - 1];
        // Points that lie on the end go with it, or the curve would gain a hook.
        let count = kept.iter().rposition(|&point| point != end)? + 1;
        let moved = std::iter::repeat_n(to, points.len() - count);
        gives(kept[count - 1])
            .then(|| kept[..count].iter().copied().chain(moved).collect::<Vec<_>>())
    };
    let owned = |weights: Option<&[f64]>| weights.map(<[f64]>::to_vec);
    let new = match segment {
        Segment::Line(..) => gives(start).then_some(Segment::Line(start, to))?,
        Segment::Bezier(curve) => {
            Bezier::from_parts(replaced(curve.points())?, owned(curve.weights())).into()
        }
        Segment::Spline(spline) => {
            let (points, knots) = (replaced(spline.points())?, spline.knots().to_vec());
            BSpline::from_parts(spline.degree(), points, knots, owned(spline.weights())).into()
        }
        Segment::Arc(arc) => {
            // A turn and a scaling about the start, so the point farthest from it moves most.
            let is_level = arc.u.z == 0.0 && arc.v.z == 0.0 && to.z == end.z;
            let radius = arc.radius().filter(|_| is_level && start != end && gives(start))?;
            let (old, new) = (end - start, to - start);
            let (cos, sin) = (old.dot(new) / old.dot(old), old.cross(new).z / old.dot(old));
            let spoke = start - arc.center;
            let spoke = spoke * cos + Point::Z.cross(spoke) * sin;
            let sweep = arc.sweep * arc.u.cross(arc.v).z.signum();
            let turned = Arc::circular(
                start - spoke,
                radius * cos.hypot(sin),
                spoke.y.atan2(spoke.x),
                sweep,
            );
            let lever = if arc.sweep.abs() > PI { 2.0 * radius / old.length() } else { 1.0 };
            // Rebuilding an arc rounds its centre and radius.
            let rounding = 16.0 * f64::EPSILON * (radius + to.magnitude());
            return Some((turned.into(), (gap + rounding) * lever));
        }
    };
    Some((new, gap))
}
