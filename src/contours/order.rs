//! The order in which to cut: what lies in an outline comes before it, and travel is short.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::index::{PointTree, by_place};
use super::{curve, nest};
use crate::drawing::{Drawing, Shape};
use crate::geometry::{Arc, Bounds, Path, Point, Segment};

/// A contour is entered where it turns by more than this, in radians, if it does anywhere. The
/// mark that piercing leaves shows least at a corner, and a smooth run stays whole for fitting.
const CORNER: f64 = 0.5;
/// 2-opt reverses runs of up to this many contours, in this many rounds, so its time is linear.
const RUN: usize = 32;
const ROUNDS: usize = 3;

/// One contour of the tour.
#[derive(Clone, Copy)]
struct Stop {
    contour: usize,
    /// An index into its [`entries`].
    entry: usize,
    /// Where the cut starts and ends.
    ends: [Point; 2],
}

/// Puts each path in a shape of its own, in the order, direction and from the point to cut it.
/// Outlines run anticlockwise and holes clockwise, so the part is always on the left.
///
/// With `keeps_fills`, filled shapes stay whole and in their order, and come first.
/// `sag` is the distance from an outline within which a contour may count as on either side.
pub fn order(drawing: &mut Drawing, keeps_fills: bool, sag: f64) {
    let mut contours = Vec::with_capacity(drawing.shapes.len());
    for mut shape in std::mem::take(&mut drawing.shapes) {
        if keeps_fills && shape.style.fill.is_some() {
            let area = |path: &Path| curve::path_area(path).z.abs().to_bits();
            shape.paths.sort_by_cached_key(area);
            drawing.shapes.push(shape);
            continue;
        }
        let paths = std::mem::take(&mut shape.paths).into_iter().filter(|p| !p.segments.is_empty());
        contours.extend(
            paths.map(|path| (path.bounds(), Shape { paths: vec![path], ..shape.clone() })),
        );
    }
    // From here on nothing depends on the order in the file.
    contours.sort_by(|a, b| by_place(a.0.min, b.0.min).then(by_place(a.0.max, b.0.max)));
    let home = contours.iter().fold(Bounds::EMPTY, |all, own| all.union(own.0)).min;
    let paths: Vec<&Path> = contours.iter().map(|own| &own.1.paths[0]).collect();
    let parents = nest::parents(&paths, sag);
    let entries: Vec<Vec<(usize, Point)>> = paths.iter().map(|path| entries(path)).collect();
    let is_closed: Vec<bool> = paths.iter().map(|path| path.returns_to_start()).collect();

    let mut tour = nearest_first(&entries, &is_closed, &parents, home);
    shorten(&mut tour, &is_closed, &parents, home);
    choose_entries(&mut tour, &entries, &is_closed, home);

    let mut is_hole = vec![false; tour.len()];
    for stop in tour.iter().rev() {
        is_hole[stop.contour] = parents[stop.contour].is_some_and(|parent| !is_hole[parent]);
    }
    for Stop { contour, entry, .. } in tour {
        let mut shape = std::mem::take(&mut contours[contour].1);
        let (path, place) = (&mut shape.paths[0], entries[contour][entry].0);
        if is_closed[contour] {
            start_at(path, place, !is_hole[contour]);
        } else if place == 1 {
            *path = path.reversed();
        }
        drawing.shapes.push(shape);
    }
}

fn as_circle(path: &Path) -> Option<(Point, f64)> {
    match path.segments() {
        [Segment::Arc(arc)] if arc.is_full() && arc.u.z == 0.0 && arc.v.z == 0.0 => {
            Some((arc.center, arc.radius()?))
        }
        _ => None,
    }
}

/// Where a cut may start: the two ends, a circle's quadrants, or the corners, each with its number.
fn entries(path: &Path) -> Vec<(usize, Point)> {
    let segments = path.segments();
    let last = segments.len() - 1;
    if !path.returns_to_start() {
        return vec![(0, segments[0].start()), (1, segments[last].end())];
    }
    if let Some((centre, radius)) = as_circle(path) {
        let spokes = [Point::X, Point::Y, -Point::X, -Point::Y];
        return spokes.into_iter().map(|spoke| centre + spoke * radius).enumerate().collect();
    }
    let is_corner = |&(index, _): &(usize, Point)| {
        let before = segments[(index + last) % segments.len()].end_tangent();
        before.zip(segments[index].start_tangent()).is_some_and(|(a, b)| a.angle_to(b) > CORNER)
    };
    let vertices = || segments.iter().map(Segment::start).enumerate();
    let mut own: Vec<(usize, Point)> = vertices().filter(is_corner).collect();
    if own.is_empty() {
        own.extend(vertices());
    }
    own.sort_by(|a, b| by_place(a.1, b.1));
    own
}

fn start_at(path: &mut Path, place: usize, anticlockwise: bool) {
    if let Some((centre, radius)) = as_circle(path) {
        let sweep = if anticlockwise { TAU } else { -TAU };
        path.segments[0] = Arc::circular(centre, radius, place as f64 * FRAC_PI_2, sweep).into();
        return;
    }
    if place > 0 {
        path.segments.rotate_left(place);
        path.partition = None;
    }
    if (curve::path_area(path).z > 0.0) != anticlockwise {
        *path = path.reversed();
    }
}

/// Goes each time to the nearest contour that has nothing uncut inside.
fn nearest_first(
    entries: &[Vec<(usize, Point)>],
    is_closed: &[bool],
    parents: &[Option<usize>],
    home: Point,
) -> Vec<Stop> {
    let mut tree = PointTree::new(entries.iter().flatten().map(|entry| entry.1));
    let mut firsts = vec![0];
    entries.iter().for_each(|own| firsts.push(firsts[firsts.len() - 1] + own.len()));
    let switch = |tree: &mut PointTree, contour: usize, on: bool| {
        (firsts[contour]..firsts[contour + 1]).for_each(|id| tree.switch(id, on));
    };
    let mut uncut = vec![0_usize; entries.len()];
    for &parent in parents.iter().flatten() {
        if uncut[parent] == 0 {
            switch(&mut tree, parent, false);
        }
        uncut[parent] += 1;
    }
    let (mut tour, mut at) = (Vec::with_capacity(entries.len()), home);
    while let Some((id, _)) = tree.nearest(at, f64::INFINITY, |_| true) {
        let contour = firsts.partition_point(|&first| first <= id) - 1;
        let entry = id - firsts[contour];
        at = entries[contour][if is_closed[contour] { entry } else { 1 - entry }].1;
        tour.push(Stop { contour, entry, ends: [tree.point(id), at] });
        switch(&mut tree, contour, false);
        if let Some(parent) = parents[contour] {
            uncut[parent] -= 1;
            if uncut[parent] == 0 {
                switch(&mut tree, parent, true);
            }
        }
    }
    tour
}

/// Reverses each run of the tour that is shorter so (2-opt: Croes, 1958), unless it holds a
/// contour together with the outline around it.
fn shorten(tour: &mut [Stop], is_closed: &[bool], parents: &[Option<usize>], home: Point) {
    /// A gain below this share is rounding error.
    const GAIN: f64 = 1e-9;
    let mut places = vec![0; tour.len()];
    tour.iter().enumerate().for_each(|(place, stop)| places[stop.contour] = place);
    for first in (0..ROUNDS).flat_map(|_| 0..places.len()).collect::<Vec<_>>() {
        let before = first.checked_sub(1).map_or(home, |place| tour[place].ends[1]);
        let (start, mut end) = (tour[first].ends[0], tour.len().min(first + RUN));
        let (mut best, mut last) = (None, first);
        while last < end {
            end = end.min(parents[tour[last].contour].map_or(end, |parent| places[parent]));
            let (finish, after) = (tour[last].ends[1], tour.get(last + 1).map(|next| next.ends[0]));
            let onward = |from: Point| after.map_or(0.0, |after| from.distance(after));
            let old = before.distance(start) + onward(finish);
            let gain = old - before.distance(finish) - onward(start);
            if gain > best.map_or(GAIN * old, |(_, most)| most) {
                best = Some((last, gain));
            }
            last += 1;
        }
        let Some((last, _)) = best else { continue };
        tour[first..=last].reverse();
        for (place, stop) in (first..).zip(&mut tour[first..=last]) {
            places[stop.contour] = place;
            if !is_closed[stop.contour] {
                stop.entry = 1 - stop.entry;
                stop.ends.reverse();
            }
        }
    }
}

/// Enters each closed contour where the way from the last to the next is shortest.
fn choose_entries(
    tour: &mut [Stop],
    entries: &[Vec<(usize, Point)>],
    is_closed: &[bool],
    home: Point,
) {
    let mut at = home;
    for place in 0..tour.len() {
        let (contour, next) = (tour[place].contour, tour.get(place + 1).map(|next| next.ends[0]));
        let way = |by: Point| at.distance(by) + next.map_or(0.0, |next| by.distance(next));
        let all = entries[contour].iter().map(|entry| entry.1).enumerate();
        if let Some((entry, point)) = all.min_by(|a, b| way(a.1).total_cmp(&way(b.1)))
            && is_closed[contour]
        {
            tour[place] = Stop { contour, entry, ends: [point; 2] };
        }
        at = tour[place].ends[1];
    }
}
