//! Makes a path of each contour, and bounds the distance to every piece that is in none.

use rustc_hash::FxHashMap;

use super::Joined;
use super::network::Network;
use super::route::{Contour, Routes};
use super::weld::{Welded, weld};
use crate::contours::curve;
use crate::geometry::{Path, Segment};
use crate::parallel;

/// A sliver's neighbours are at least this many times as long. Otherwise it is one of a run of
/// short segments, which draws a curve.
const LONE: f64 = 4.0;

/// Where a piece went.
#[derive(Clone, Copy)]
struct Spot {
    piece: u32,
    contour: u32,
    segment: u32,
    /// How far the segment is from the piece.
    moved: f64,
}

struct Built {
    path: Path,
    distance: f64,
    /// The first piece in the kind that most of it has.
    first: usize,
    is_mixed: bool,
    spots: Vec<Spot>,
}

/// What became of the pieces of one path of the drawing.
#[derive(Clone, Copy, Default)]
struct Outcome {
    is_kept: bool,
    is_doubled: bool,
    /// It has a piece that nothing in the result is near.
    is_stranded: bool,
}

/// The paths, each with its shape, in the order of the drawing.
pub fn assemble(network: &Network, routes: Routes) -> (Vec<(usize, Path)>, Joined) {
    let numbered: Vec<(u32, &Contour)> = (0..).zip(&routes.contours).collect();
    let built = parallel::map(&numbered, |&(index, contour)| build(network, contour, index));
    let mut joined =
        Joined { mixed: built.iter().filter(|own| own.is_mixed).count(), ..Joined::default() };
    let mut outcomes = vec![Outcome::default(); network.sources.len()];
    let mut is_settled = vec![false; network.pieces.len()];
    let mut of_strand: Vec<Option<&Spot>> = vec![None; network.strands.len()];
    let mut of_node: Vec<Option<&Spot>> = vec![None; network.nodes.boxes.len()];
    for own in &built {
        joined.distance = joined.distance.max(own.distance);
        let mut attached = 0_usize;
        for spot in &own.spots {
            let piece = spot.piece as usize;
            is_settled[piece] = true;
            let outcome = &mut outcomes[network.source_of(piece)];
            attached += usize::from(!std::mem::replace(&mut outcome.is_kept, true));
            network.strand_of(piece).into_iter().for_each(|strand| of_strand[strand] = Some(spot));
            network.pieces[piece]
                .nodes
                .iter()
                .for_each(|&node| of_node[node as usize] = Some(spot));
        }
        joined.paths += attached.saturating_sub(1);
    }
    for piece in routes.twins.iter().flat_map(|twin| &twin.steps).map(|step| step / 2) {
        is_settled[piece] = true;
        outcomes[network.source_of(piece)].is_doubled = true;
    }

    let segment = |spot: &Spot| &built[spot.contour as usize].path.segments[spot.segment as usize];
    let dropped: Vec<usize> = (0..is_settled.len()).filter(|&piece| !is_settled[piece]).collect();
    let fates = parallel::map(&dropped, |&piece| {
        let own = network.curve(piece);
        let kept = network.strand_of(piece).and_then(|strand| {
            of_strand[strand]
                .or_else(|| network.bundle_of(strand).find_map(|other| of_strand[other]))
        });
        if let Some(spot) = kept {
            return Some((true, from_copy(network, &own, spot, segment(spot))));
        }
        let spots =
            network.pieces[piece].nodes.into_iter().filter_map(|node| of_node[node as usize]);
        Some((false, spots.map(|spot| from_crumb(&own, segment(spot))).reduce(f64::min)?))
    });
    let mut stranded = Vec::new();
    for (piece, fate) in dropped.into_iter().zip(fates) {
        let outcome = &mut outcomes[network.source_of(piece)];
        match fate {
            Some((is_copy, distance)) => {
                outcome.is_doubled |= is_copy;
                joined.distance = joined.distance.max(distance);
            }
            None => stranded.push(piece),
        }
    }
    // A twin was measured against the other contour as that was drawn.
    joined.distance += routes.twins.iter().map(|twin| twin.distance).fold(0.0, f64::max);
    joined.kept_apart = kept_apart(network, &routes.contours, &of_strand);

    let mut paths: Vec<(usize, Path)> =
        built.into_iter().map(|own| (own.first, own.path)).collect();
    // What is too small to leave its node, and is near nothing else, stays as it was drawn.
    for run in
        stranded.chunk_by(|&a, &b| a + 1 == b && network.source_of(a) == network.source_of(b))
    {
        let outcome = &mut outcomes[network.source_of(run[0])];
        outcome.is_stranded = true;
        let path = Path::new(run.iter().map(|&piece| network.curve(piece)));
        if path.hull().diagonal() > network.exact {
            outcome.is_kept = true;
            paths.push((run[0], path));
        }
    }
    for outcome in outcomes {
        match outcome {
            Outcome { is_kept: true, is_doubled, .. } => joined.overlaps += usize::from(is_doubled),
            Outcome { is_doubled: true, .. } => joined.duplicates += 1,
            Outcome { is_stranded: true, .. } => joined.dots += 1,
            // A sliver, which its neighbours took in.
            Outcome { .. } => joined.paths += 1,
        }
    }
    if joined.distance > 0.0 {
        joined.distance += network.noise;
    }
    paths.sort_by_key(|own| own.0);
    let shape = |piece: usize| network.sources[network.source_of(piece)].shape;
    (paths.into_iter().map(|(first, path)| (shape(first), path)).collect(), joined)
}

fn build(network: &Network, contour: &Contour, index: u32) -> Built {
    let mut steps = contour.steps.clone();
    let lowest = |steps: &[usize]| (0..steps.len()).min_by_key(|&i| steps[i]).unwrap_or_default();
    if !steps[lowest(&steps)].is_multiple_of(2) {
        steps.reverse();
        steps.iter_mut().for_each(|step| *step ^= 1);
    }
    if contour.closed {
        let start = lowest(&steps);
        steps.rotate_left(start);
    }

    // Pieces that follow each other on one edge become one segment again.
    let edge = |step: usize| network.pieces[step / 2].edge as usize;
    let follows = |&a: &usize, &b: &usize| {
        edge(a) == edge(b) && if a.is_multiple_of(2) { b == a + 2 } else { a == b + 2 }
    };
    let segment_of = |run: &[usize]| {
        let (first, last) = (run[0], run[run.len() - 1]);
        let [from, to] =
            [first.min(last), first.max(last)].map(|step| network.pieces[step / 2].range);
        let part = curve::part(network.edges[edge(first)].segment, from[0], to[1]);
        if first.is_multiple_of(2) { part } else { part.reversed() }
    };
    let (mut runs, mut segments): (Vec<&[usize]>, Vec<Segment>) =
        steps.chunk_by(follows).map(|run| (run, segment_of(run))).unzip();
    let is_sliver = find_slivers(network, &segments, contour.closed);
    let (mut flags, mut again) = (is_sliver.iter(), is_sliver.iter());
    runs.retain(|_| flags.next() == Some(&false));
    segments.retain(|_| again.next() == Some(&false));

    let drawn = network.sources[network.source_of(steps[0] / 2)].path;
    let Welded { path, places, distance } =
        if is_as_drawn(network, drawn, &segments, contour.closed) {
            let places = (0..segments.len()).map(|place| (place, 0.0)).collect();
            Welded { path: Path { closed: contour.closed, ..drawn.clone() }, places, distance: 0.0 }
        } else {
            weld(&segments, contour.closed, network.rules)
        };
    let spots = runs.iter().zip(places).flat_map(|(run, (segment, moved))| {
        let segment = segment as u32;
        run.iter().map(move |step| Spot {
            piece: (step / 2) as u32,
            contour: index,
            segment,
            moved,
        })
    });
    let (first, is_mixed) = first_piece(network, &steps);
    Built { path, distance, first, is_mixed, spots: spots.collect() }
}

/// Whether the segments are a whole path that needs no change, and so keeps its parameters.
fn is_as_drawn(network: &Network, drawn: &Path, segments: &[Segment], closed: bool) -> bool {
    let may_be_circle = closed && segments.iter().all(|own| matches!(own, Segment::Arc(_)));
    drawn.segments == segments
        && (!closed || drawn.returns_to_start())
        && (segments.len() == 1 || !may_be_circle)
        && segments.windows(2).all(|pair| pair[0].end().distance(pair[1].start()) <= network.noise)
}

fn find_slivers(network: &Network, segments: &[Segment], closed: bool) -> Vec<bool> {
    let size = |segment: &Segment| curve::bounds(segment).diagonal();
    let sizes: Vec<f64> = segments.iter().map(size).collect();
    let mut is_sliver: Vec<bool> = sizes.iter().map(|&size| size <= network.exact).collect();
    if network.rules.keeps_slivers {
        return is_sliver;
    }
    let others: Vec<usize> = (0..sizes.len()).filter(|&i| !is_sliver[i]).collect();
    if others.is_empty() {
        return vec![false; segments.len()];
    }
    let inner = if closed { 0..others.len() } else { 1..others.len() - 1 };
    for place in inner.filter(|_| others.len() > 1) {
        let [before, own, after] =
            [others.len() - 1, 0, 1].map(|k| others[(place + k) % others.len()]);
        is_sliver[own] = sizes[own] <= network.rules.sliver
            && LONE * sizes[own] < sizes[before].min(sizes[after])
            && segments[before].end().distance(segments[after].start()) <= network.rules.near;
    }
    is_sliver
}

/// The first piece in the kind that most of the contour has, and whether it has other kinds.
fn first_piece(network: &Network, steps: &[usize]) -> (usize, bool) {
    let kind = |step: &usize| network.sources[network.source_of(step / 2)].kind;
    let is_mixed = steps.iter().any(|step| kind(step) != kind(&steps[0]));
    let mut lengths: FxHashMap<u32, f64> = FxHashMap::default();
    for step in steps.iter().filter(|_| is_mixed) {
        *lengths.entry(kind(step)).or_default() += curve::length(&network.curve(step / 2));
    }
    let longest = lengths.into_iter().max_by(|a, b| a.1.total_cmp(&b.1).then(b.0.cmp(&a.0)));
    let own = steps.iter().filter(|step| longest.is_none_or(|longest| kind(step) == longest.0));
    (own.min().unwrap_or(&steps[0]) / 2, is_mixed)
}

/// How far a dropped copy of the piece at `spot` is from the segment that this became.
fn from_copy(network: &Network, copy: &Segment, spot: &Spot, segment: &Segment) -> f64 {
    if let (Segment::Line(a, b), Segment::Line(start, end)) = (copy, segment) {
        let is_same = (a, b) == (start, end) || (a, b) == (end, start);
        let ends = [a, b].map(|point| point.distance_to_line(*start, *end));
        return if is_same { 0.0 } else { ends[0].max(ends[1]) };
    }
    // Both are within `near` of their bundle's lead.
    let reach = 4.0 * network.rules.near;
    let by_piece = curve::apart(copy, &network.curve(spot.piece as usize), reach) + spot.moved;
    if spot.moved > network.exact {
        by_piece.min(curve::apart(copy, segment, by_piece))
    } else {
        by_piece
    }
}

/// How far a sliver or an overshoot is from a segment that passes its node.
fn from_crumb(crumb: &Segment, segment: &Segment) -> f64 {
    let foot = curve::foot(segment, curve::point(crumb, 0.5)).clamp(0.0, 1.0);
    let distances = [0.0, 1.0, foot].map(|t| curve::farthest(crumb, curve::point(segment, t)));
    distances.into_iter().fold(f64::INFINITY, f64::min)
}

/// Counts the contours that lie on one of another kind, or end where one of another kind ends.
fn kept_apart(network: &Network, contours: &[Contour], of_strand: &[Option<&Spot>]) -> usize {
    let mut is_apart = vec![false; contours.len()];
    let drawn = network.strands.iter().zip(of_strand);
    let drawn =
        drawn.filter_map(|(strand, spot)| Some((strand.bundle, strand.kind, (*spot)?.contour)));
    let mut ends = Vec::new();
    for (index, Contour { steps, .. }) in (0..).zip(contours).filter(|own| !own.1.closed) {
        ends.extend([steps[0], steps[steps.len() - 1] ^ 1].map(|step| {
            let kind = network.sources[network.source_of(step / 2)].kind;
            (network.pieces[step / 2].nodes[step % 2], kind, index)
        }));
    }
    ends.sort_unstable();
    for list in [drawn.collect(), ends] {
        for meeting in list.chunk_by(|a, b| a.0 == b.0) {
            if meeting.iter().any(|own| own.1 != meeting[0].1) {
                meeting.iter().for_each(|own| is_apart[own.2 as usize] = true);
            }
        }
    }
    is_apart.into_iter().filter(|&is_apart| is_apart).count()
}
