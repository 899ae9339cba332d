//! Cuts fills and strokes to a region.

use super::noding::Strand;
use super::outline::outlines;
use super::overlay;
use super::parts::{Place, domain, excerpts, extremities, size_between};
use super::tree::{BoxTree, Levels, Rect};
use crate::error::Result;
use crate::geometry::{Bounds, Path, Segment, Xy};

/// A filled area, ready to clip many shapes.
pub struct Region {
    /// Closed paths, each with a tree over its segments (Ballard, *Strip trees*, 1981).
    rings: Vec<(Path, Levels)>,
    tree: BoxTree,
    even_odd: bool,
}

/// How a window lies to a region.
enum View {
    Inside,
    Outside,
    /// Within the window, these paths wind as the region's do.
    Across(Vec<Path>),
}

/// What is left of some paths.
#[derive(Debug, PartialEq)]
pub enum Clipped<T> {
    Whole,
    /// None, if it is all outside.
    Parts(Vec<T>),
}

impl Region {
    /// The paths count as closed.
    pub fn new(paths: Vec<Path>, even_odd: bool) -> Self {
        let ring = |path: Path| {
            let path = path.closed();
            let levels = Levels::new(path.segments.iter().map(|s| s.hull().into()).collect());
            (path, levels)
        };
        let rings: Vec<_> = paths.into_iter().filter(Path::has_length).map(ring).collect();
        let tree = BoxTree::new(rings.iter().map(|(path, _)| path.hull().into()));
        Self { rings, tree, even_odd }
    }

    /// A run of segments whose box misses the window winds around it as its chord does. So a large
    /// clip costs a small shape only the logarithm of its size.
    fn view(&self, window: Rect) -> View {
        let (mut paths, mut is_crossed) = (Vec::new(), false);
        self.tree.meeting(window, |ring| {
            let ((Path { segments, .. }, levels), mut near) = (&self.rings[ring], Vec::new());
            levels.walk(window, &mut |run, meets| {
                let (first, last) = (&segments[run.start], &segments[run.end - 1]);
                near.push(if meets {
                    first.clone()
                } else {
                    Segment::Line(first.start(), last.end())
                });
                is_crossed |= meets;
            });
            paths.push(Path::new(near));
        });
        if is_crossed {
            return View::Across(paths);
        }
        let chords = paths.iter().flat_map(Path::segments);
        let winding: i32 = chords.map(|chord| passes_right_of(chord, window.center())).sum();
        if winding == 0 || self.even_odd && winding % 2 == 0 { View::Outside } else { View::Inside }
    }
}

/// 1 if a line passes upward on the right of a point, and −1 if downward.
fn passes_right_of(line: &Segment, point: Xy) -> i32 {
    let (from, to) = (Xy::from(line.start()) - point, Xy::from(line.end()) - point);
    let rise = i32::from(to.y > 0.0) - i32::from(from.y > 0.0);
    if from.cross(to) * f64::from(rise) > 0.0 { rise } else { 0 }
}

/// Wide enough that no chord of a view is snapped onto what lies in `bounds`.
fn window(bounds: Bounds, allowed: f64) -> Rect {
    Rect::from(bounds).grown(2.0 * allowed)
}

fn strands(paths: &[Path], operand: usize) -> impl Iterator<Item = Strand<'_>> {
    paths.iter().map(move |path| Strand { path, operand: Some(operand) })
}

/// The outline of the part of a fill that is in a region, and the distance, at most `allowed`.
pub fn clip_fill(
    paths: &[Path],
    even_odd: bool,
    region: &Region,
    allowed: f64,
) -> Result<(Clipped<Path>, f64)> {
    let bounds = paths.iter().map(Path::hull).fold(Bounds::EMPTY, Bounds::union);
    let border = match region.view(window(bounds, allowed)) {
        View::Inside => return Ok((Clipped::Whole, 0.0)),
        View::Outside => return Ok((Clipped::Parts(Vec::new()), 0.0)),
        View::Across(border) => border,
    };
    let all: Vec<Strand> = strands(paths, 0).chain(strands(&border, 1)).collect();
    overlay(&all, allowed, |graph, faces| {
        let labels = faces.label(graph, &[even_odd, region.even_odd], |covering| {
            [0, 1].map(|operand| covering.contains(&operand))
        });
        // A cutter follows even a part of the path that has no area, so that must be inside too.
        let mut edges = graph.edges.iter().zip(faces.left.chunks(2));
        let strays = edges.any(|(edge, sides)| {
            edge.windings.iter().any(|&(operand, _)| operand == 0)
                && sides.iter().all(|&face| !labels[face][1])
        });
        if !strays && !labels.contains(&[true, false]) {
            return (Clipped::Whole, 0.0);
        }
        let paints: Vec<_> =
            labels.iter().map(|&label| (label == [true; 2]).then_some(())).collect();
        let outlines = outlines(graph, faces, &paints);
        let moved = outlines.iter().map(|outline| outline.moved).fold(0.0, f64::max);
        (Clipped::Parts(outlines.into_iter().map(|outline| outline.path).collect()), moved)
    })
}

/// The parts of a line that are in a region or on its border, each with the place where it starts,
/// and the distance, at most `allowed`. They are exact parts, in the path's own order and direction.
pub fn clip_stroke(
    path: &Path,
    region: &Region,
    allowed: f64,
) -> Result<(Clipped<(Place, Path)>, f64)> {
    match region.view(window(path.hull(), allowed)) {
        View::Inside => return Ok((Clipped::Whole, 0.0)),
        View::Outside => return Ok((Clipped::Parts(Vec::new()), 0.0)),
        View::Across(_) => {}
    }
    let (mut kept, mut moved) = (Vec::<[Place; 2]>::new(), 0.0);
    // Where the last segment ended, if it was kept there.
    let mut open_end = None;
    for (index, segment) in path.segments.iter().enumerate() {
        let (ranges, distance) = ranges_inside(segment, region, allowed)?;
        let [start, end] = domain(segment);
        for [from, to] in ranges {
            match kept.last_mut() {
                Some(last) if from == start && open_end == Some(last[1]) => last[1] = (index, to),
                _ => kept.push([(index, from), (index, to)]),
            }
        }
        (open_end, moved) = (Some((index, end)), distance.max(moved));
    }
    if extremities(path).is_some_and(|whole| kept == [whole]) {
        return Ok((Clipped::Whole, moved));
    }
    Ok((Clipped::Parts(excerpts(path, &kept)), moved))
}

/// The rising ranges of a segment's parameter that are in a region, and the distance.
fn ranges_inside(segment: &Segment, region: &Region, allowed: f64) -> Result<(Vec<[f64; 2]>, f64)> {
    let ([start, end], bounds) = (domain(segment), segment.hull());
    let border = match region.view(window(bounds, allowed)) {
        View::Inside => return Ok((vec![[start, end]], 0.0)),
        View::Outside => return Ok((Vec::new(), 0.0)),
        View::Across(border) => border,
    };
    // A segment that could shrink into a vertex has a short line stand in for it.
    let is_tiny = bounds.diagonal() <= allowed / 2.0;
    let step = Xy::new(allowed / 4.0, 0.0).point();
    let stand_in = Segment::Line(segment.start() - step, segment.start() + step);
    let line = Path::from(if is_tiny { stand_in } else { segment.clone() });
    // It comes first, so it stands for any border that it runs along.
    let all: Vec<Strand> =
        [Strand { path: &line, operand: None }].into_iter().chain(strands(&border, 0)).collect();
    overlay(&all, allowed, |graph, faces| {
        let inside = faces.label(graph, &[region.even_odd], |covering| !covering.is_empty());
        let mut ranges: Vec<[f64; 2]> = (graph.edges.iter().zip(faces.left.chunks(2)))
            .filter(|(edge, sides)| edge.source == 0 && sides.iter().any(|&face| inside[face]))
            .map(|(edge, _)| edge.range)
            .collect();
        if is_tiny {
            let crosses = graph.edges.iter().filter(|edge| edge.source == 0).count() > ranges.len();
            let moved =
                if crosses && !ranges.is_empty() { bounds.diagonal() + step.x } else { 0.0 };
            return (ranges.first().map(|_| [start, end]).into_iter().collect(), moved);
        }
        ranges.sort_by(|a, b| a[0].total_cmp(&b[0]));
        // What shrank into a vertex has no edge, and goes with its neighbour.
        let mut bridged = 0.0;
        let mut bridge = |gap: [f64; 2]| {
            let size = size_between(segment, gap);
            let is_small = size <= graph.precision.vertex_size();
            bridged = if is_small { size.max(bridged) } else { bridged };
            is_small
        };
        ranges.dedup_by(|next, last| {
            let joins = bridge([last[1], next[0]]);
            last[1] = if joins { next[1] } else { last[1] };
            joins
        });
        if let Some(first) = ranges.first_mut().filter(|first| bridge([start, first[0]])) {
            first[0] = start;
        }
        if let Some(last) = ranges.last_mut().filter(|last| bridge([last[1], end])) {
            last[1] = end;
        }
        (ranges, bridged)
    })
}
