//! Closing the gaps of a chain, and bounding how far that moves it.

use std::f64::consts::PI;

use crate::geometry::{Arc, BSpline, Bezier, Path, Point, Segment};

/// An end is moved by at most this share of the leg that it is on, so its tangent turns by at most
/// half a degree. A wider gap gets a line of its own.
const GIVE: f64 = 0.01;

/// One path through `paths`, and an upper bound on its distance from them.
pub fn weld(mut paths: Vec<Path>, closed: bool) -> (Path, f64) {
    if paths.len() == 1 && !closed {
        return (paths.remove(0), 0.0);
    }
    // How far each segment has moved.
    let mut moved: Vec<Vec<f64>> =
        paths.iter().map(|path| vec![0.0; path.segments.len()]).collect();
    let mut bridges = vec![None; paths.len()];
    for before in 0..paths.len() - usize::from(!closed) {
        let (after, last) = ((before + 1) % paths.len(), paths[before].segments.len() - 1);
        let (leaving, entering) = (&paths[before].segments[last], &paths[after].segments[0]);
        let (from, to) = (leaving.end(), entering.start());
        let gap = from.distance(to);
        let are_arcs = matches!((leaving, entering), (Segment::Arc(_), Segment::Arc(_)));
        // An arc's end is only known to rounding error in the first place.
        if gap == 0.0
            || are_arcs && Path::new([entering.clone(), leaving.clone()]).returns_to_start()
        {
            continue;
        }
        let forward = || Some((before, last, with_end(leaving, to)?));
        let backward = || Some((after, 0, with_end(&entering.reversed(), from)?.reversed()));
        let change = if stiffness(entering) < stiffness(leaving) {
            backward().or_else(forward)
        } else {
            forward().or_else(backward)
        };
        match change {
            Some((path, index, segment)) => {
                // Rebuilding an arc rounds its centre and radius.
                let reach = if let Segment::Arc(arc) = &segment { arc.u.length() } else { 0.0 };
                moved[path][index] += gap + 16.0 * f64::EPSILON * (reach + to.magnitude());
                paths[path].segments[index] = segment;
            }
            None => bridges[before] = Some((from, to)),
        }
    }
    let spans = bridges.iter().flatten().map(|(from, to)| from.distance(*to) / 2.0);
    let distance = moved.into_iter().flatten().chain(spans).fold(0.0, f64::max);
    let segments = paths.into_iter().zip(bridges).flat_map(|(path, bridge)| {
        path.segments.into_iter().chain(bridge.map(|(from, to)| Segment::Line(from, to)))
    });
    (Path { closed, ..Path::new(segments) }, distance)
}

/// The end of a line is moved first and that of an arc last, since a drawn radius matters.
fn stiffness(segment: &Segment) -> u8 {
    match segment {
        Segment::Line(..) => 0,
        Segment::Bezier(_) | Segment::Spline(_) => 1,
        Segment::Arc(_) => 2,
    }
}

/// The segment with its end at `to`, such that no point moves farther than the end does.
fn with_end(segment: &Segment, to: Point) -> Option<Segment> {
    let end = segment.end();
    let gives = |anchor: Point| to.distance(end) <= GIVE * anchor.distance(end);
    let replaced = |points: &[Point]| {
        let kept = &points[..points.len() - 1];
        // Points that lie on the end go with it, or the curve would gain a hook.
        let count = kept.iter().rposition(|&point| point != end)? + 1;
        let moved = std::iter::repeat_n(to, points.len() - count);
        gives(kept[count - 1])
            .then(|| kept[..count].iter().copied().chain(moved).collect::<Vec<_>>())
    };
    let owned = |weights: Option<&[f64]>| weights.map(<[f64]>::to_vec);
    match segment {
        Segment::Line(start, _) => gives(*start).then_some(Segment::Line(*start, to)),
        Segment::Bezier(curve) => {
            Some(Bezier::from_parts(replaced(curve.points())?, owned(curve.weights())).into())
        }
        Segment::Spline(spline) => {
            let (points, knots) = (replaced(spline.points())?, spline.knots().to_vec());
            Some(
                BSpline::from_parts(spline.degree(), points, knots, owned(spline.weights())).into(),
            )
        }
        Segment::Arc(arc) => {
            // A turn and a scaling about the start. Up to a half circle, the end moves farthest.
            let (start, is_level) =
                (arc.start(), arc.u.z == 0.0 && arc.v.z == 0.0 && to.z == end.z);
            let radius =
                arc.radius().filter(|_| is_level && arc.sweep.abs() <= PI && gives(start))?;
            let (old, new) = (end - start, to - start);
            let (cos, sin) = (old.dot(new) / old.dot(old), old.cross(new).z / old.dot(old));
            let spoke = start - arc.center;
            let spoke = spoke * cos + Point::Z.cross(spoke) * sin;
            let sweep = arc.sweep * arc.u.cross(arc.v).z.signum();
            Some(
                Arc::circular(
                    start - spoke,
                    radius * cos.hypot(sin),
                    spoke.y.atan2(spoke.x),
                    sweep,
                )
                .into(),
            )
        }
    }
}
