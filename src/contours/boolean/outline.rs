//! Follows the borders between faces, and builds them again from the segments that were given.

use std::f64::consts::TAU;

use super::Precision;
use super::curve::{distance_to_chord, similarity};
use super::faces::{Faces, origin};
use super::noding::Graph;
use super::parts::{part, size_between};
use crate::geometry::{Arc, BSpline, Path, Point, Segment, Xy};

/// A closed contour with paint on its left.
pub struct Outline {
    pub path: Path,
    /// One of the painted faces that it borders.
    pub face: usize,
    /// A bound on its distance from the segments that it is made of.
    pub moved: f64,
}

/// The contours around each paint, in the order of their sources. Where two meet in a point, each
/// keeps to its own face, so they touch and do not cross.
pub fn outlines<P: PartialEq>(graph: &Graph, faces: &Faces, paints: &[Option<P>]) -> Vec<Outline> {
    let paint = |half: usize| &paints[faces.left[half]];
    let is_border = |half: usize| paint(half).is_some() && paint(half) != paint(half ^ 1);
    let mut borders: Vec<usize> = (0..faces.next.len()).filter(|&half| is_border(half)).collect();
    borders.sort_by(|&a, &b| {
        let (a, b) = (&graph.edges[a / 2], &graph.edges[b / 2]);
        a.source.cmp(&b.source).then(a.range[0].total_cmp(&b.range[0]))
    });
    let (mut outlines, mut seen) = (Vec::new(), vec![false; faces.next.len()]);
    for first in borders {
        let (mut half, mut runs) = (first, Vec::<Run>::new());
        while !std::mem::replace(&mut seen[half], true) {
            let run = Run::of(graph, half);
            if !runs.last_mut().is_some_and(|last| last.extend(&run, graph)) {
                runs.push(run);
            }
            half = faces.next[half];
            while !is_border(half) {
                half = faces.next[half ^ 1];
            }
        }
        if let [first, .., last] = runs.as_mut_slice()
            && last.extend(first, graph)
        {
            runs.swap_remove(0);
        }
        if !runs.is_empty() {
            let (path, moved) = contour(&runs, graph);
            outlines.push(Outline { path, face: faces.left[first], moved });
        }
    }
    outlines
}

/// Half-edges that follow each other along one source.
struct Run {
    source: usize,
    /// Falling if it runs against its source.
    range: [f64; 2],
    is_reversed: bool,
    start: Xy,
}

impl Run {
    fn of(graph: &Graph, half: usize) -> Self {
        let (edge, side) = (&graph.edges[half / 2], half & 1);
        Self {
            source: edge.source,
            range: [edge.range[side], edge.range[side ^ 1]],
            is_reversed: side == 1,
            start: graph.vertices.points[origin(graph, half)] + graph.precision.origin.into(),
        }
    }

    /// Takes in the next run, if only what shrank into a vertex lies between them.
    fn extend(&mut self, next: &Self, graph: &Graph) -> bool {
        let gap = [self.range[1], next.range[0]];
        let continues = (self.source, self.is_reversed) == (next.source, next.is_reversed)
            && if self.is_reversed { gap[0] >= gap[1] } else { gap[0] <= gap[1] }
            && size_between(&graph.sources[self.source], gap) <= graph.precision.vertex_size();
        if continues {
            self.range[1] = next.range[1];
        }
        continues
    }
}

/// The runs as a closed path, and how far closing it moved them.
fn contour(runs: &[Run], graph: &Graph) -> (Path, f64) {
    let precision = graph.precision;
    let mut parts: Vec<(Xy, Segment)> = Vec::with_capacity(runs.len());
    for run in runs {
        let segment = part(&graph.sources[run.source], run.range);
        if !parts.last_mut().is_some_and(|last| prolong(&mut last.1, &segment, precision)) {
            parts.push((run.start, segment));
        }
    }
    if let [first, .., last] = parts.as_mut_slice()
        && prolong(&mut last.1, &first.1, precision)
    {
        parts.swap_remove(0);
    }
    if let [(_, Segment::Arc(arc))] = parts.as_slice()
        && TAU - arc.sweep.abs() < 1.0
    {
        let whole = Arc { sweep: TAU.copysign(arc.sweep), ..*arc };
        return (Path::from(whole).closed(), arc.start().distance(arc.end()));
    }
    // An arc cannot move one end alone, so it decides where its neighbours meet it.
    let joint =
        |index: usize| match (&parts[(index + parts.len() - 1) % parts.len()], &parts[index]) {
            ((_, Segment::Arc(before)), _) => before.end(),
            (_, (_, Segment::Arc(after))) => after.start(),
            (_, (vertex, _)) => vertex.point(),
        };
    let joints: Vec<Point> = (0..=parts.len()).map(|index| joint(index % parts.len())).collect();
    let (mut segments, mut moved) = (Vec::with_capacity(parts.len()), 0.0);
    for ((_, segment), ends) in parts.into_iter().zip(joints.windows(2)) {
        moved = pin(segment, [ends[0], ends[1]], precision, &mut segments).max(moved);
    }
    (Path { segments, partition: None, closed: true }, moved)
}

/// Lengthens a line or an arc by the next, if they are one to rounding error.
fn prolong(segment: &mut Segment, next: &Segment, precision: Precision) -> bool {
    match (segment, next) {
        (Segment::Line(start, end), Segment::Line(from, to)) => {
            let chord = [Xy::from(*start), Xy::from(*to)];
            let is_on = |point: Point| distance_to_chord(chord, point.into()) <= precision.rounding;
            let is_straight = is_on(*end) && is_on(*from) && end.distance(*from) <= precision.snap;
            if is_straight {
                *end = *to;
            }
            is_straight
        }
        (Segment::Arc(arc), Segment::Arc(next)) => {
            let is_same = |a: Point, b: Point| a.distance(b) <= precision.rounding;
            let radii = arc.radius().zip(next.radius());
            let turn = |arc: &Arc| arc.u.cross(arc.v).z * arc.sweep;
            let continues = is_same(arc.center, next.center)
                && (radii.is_some_and(|(a, b)| (a - b).abs() <= precision.rounding)
                    || is_same(arc.u, next.u) && is_same(arc.v, next.v))
                && turn(arc) * turn(next) > 0.0
                && is_same(arc.end(), next.start());
            if continues {
                arc.sweep = (arc.sweep.abs() + next.sweep.abs()).min(TAU).copysign(arc.sweep);
            }
            continues
        }
        _ => false,
    }
}

/// Adds a segment with its ends moved to `to`. Returns a bound on how far any point moves: that of
/// the control points, of which each point is a convex combination.
fn pin(segment: Segment, to: [Point; 2], precision: Precision, out: &mut Vec<Segment>) -> f64 {
    let shift = segment.start().distance(to[0]).max(segment.end().distance(to[1]));
    out.push(match segment {
        _ if shift == 0.0 => segment,
        Segment::Line(..) => Segment::Line(to[0], to[1]),
        Segment::Bezier(curve) => curve.with_ends(to[0], to[1]).into(),
        Segment::Spline(spline) => {
            let (mut points, last) = (spline.points().to_vec(), spline.points().len() - 1);
            (points[0], points[last]) = (to[0], to[1]);
            let weights = spline.weights().map(<[f64]>::to_vec);
            BSpline::from_parts(spline.degree(), points, spline.knots().to_vec(), weights).into()
        }
        // Half of what `Path::returns_to_start` takes for rounding error.
        Segment::Arc(arc) if shift <= 16.0 * f64::EPSILON * arc.reach() => segment,
        Segment::Arc(arc) => return pin_arc(arc, to, shift, precision, out),
    });
    shift
}

fn pin_arc(
    mut arc: Arc,
    to: [Point; 2],
    shift: f64,
    precision: Precision,
    out: &mut Vec<Segment>,
) -> f64 {
    let (size, chord) = (Segment::Arc(arc).hull().diagonal(), arc.start().distance(arc.end()));
    if size <= shift {
        out.push(Segment::Line(to[0], to[1]));
        return shift + size;
    }
    // Ends that are close together are a poor lever: the far side would move much more.
    if arc.sweep.abs() > 1.0 && shift * size >= chord * (2.0 * shift).max(precision.snap) {
        let first = Arc { sweep: arc.sweep / 2.0, ..arc };
        let second = Arc { start_angle: arc.start_angle + first.sweep, ..first };
        let moved = pin(first.into(), [to[0], first.end()], precision, out);
        return pin(second.into(), [first.end(), to[1]], precision, out).max(moved);
    }
    let map = similarity([arc.start().into(), arc.end().into()], to.map(Xy::from));
    let controls = arc.beziers().into_iter().flat_map(|curve| curve.points().to_vec());
    let moved = controls.map(|point| map.point(point).distance(point)).fold(0.0, f64::max);
    arc.transform(&map);
    out.push(arc.into());
    moved
}
