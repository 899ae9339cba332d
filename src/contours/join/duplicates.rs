//! Paths that repeat others, in either direction, to rounding error.

use std::cmp::Reverse;
use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Item;
use crate::geometry::{Path, Point, Segment};
use crate::measure::hausdorff;

/// Coordinates are compared on a grid of this share of the largest: far above the rounding error
/// of a mirrored or reversed copy, and far below what is drawn.
const GRAIN: f64 = 1e-10;

/// Drops each contour that has the same segments as an earlier one, and each open path whose
/// segments all belong to longer or earlier paths. Gives how far a dropped path may be from the rest.
pub fn remove(items: &mut Vec<Item>, magnitude: f64) -> f64 {
    // A power of two keeps round numbers away from the borders between grid points.
    let grain = (magnitude * GRAIN).log2().ceil().exp2();
    let mut order: Vec<usize> = (0..items.len()).collect();
    order.sort_by_key(|&i| Reverse((items[i].path.closed, items[i].path.segments.len())));
    let mut segments: FxHashMap<u64, &Segment> = FxHashMap::default();
    let mut contours: FxHashMap<u64, usize> = FxHashMap::default();
    let mut dropped = vec![false; items.len()];
    let mut distance = 0.0_f64;
    for index in order {
        let Item { path, kind, .. } = &items[index];
        let keys: Vec<u64> =
            path.segments.iter().map(|own| hash((kind, key(own, grain)))).collect();
        let whole = keys.iter().fold(0, |sum: u64, &key| sum.wrapping_add(key));
        let repeats = !path.closed || *contours.entry(whole).or_insert(index) != index;
        let apart =
            |(own, key)| Some(gap(own, segments.get(key)?)).filter(|&gap| gap <= 8.0 * grain);
        let farthest = || {
            let mut gaps = path.segments.iter().zip(&keys).map(apart);
            gaps.try_fold(0.0, |most: f64, gap| Some(most.max(gap?)))
        };
        if let Some(gap) = repeats.then(farthest).flatten() {
            (dropped[index], distance) = (true, distance.max(gap));
        } else {
            for (key, segment) in keys.into_iter().zip(&path.segments) {
                segments.entry(key).or_insert(segment);
            }
        }
    }
    let mut dropped = dropped.into_iter();
    items.retain(|_| dropped.next() == Some(false));
    distance
}

fn hash(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

/// The same for a segment and its reverse. Equal keys only suggest equal segments.
fn key(segment: &Segment, grain: f64) -> u64 {
    let cell =
        |point: Point| [point.x, point.y, point.z].map(|value| (value / grain).round() as i64);
    let either_way = |points: &[Point]| {
        let mix = |state: u64, &point: &Point| hash((state, cell(point)));
        points.iter().fold(1, mix).min(points.iter().rev().fold(1, mix))
    };
    match segment {
        Segment::Line(start, end) => either_way(&[*start, *end]),
        Segment::Arc(arc) if arc.is_full() => {
            let bounds = arc.bounds();
            let slant = arc.u * arc.u.x + arc.v * arc.v.x;
            hash([bounds.min, bounds.max, slant / bounds.diagonal()].map(cell))
        }
        Segment::Arc(arc) => either_way(
            &[0.0, 0.25, 0.5, 0.75, 1.0]
                .map(|share| arc.point_at(arc.start_angle + arc.sweep * share)),
        ),
        Segment::Bezier(curve) => either_way(curve.points()),
        Segment::Spline(spline) => either_way(spline.points()),
    }
}

/// An upper bound on the distance between two segments.
fn gap(a: &Segment, b: &Segment) -> f64 {
    if a == b || a.reversed() == *b {
        return 0.0;
    }
    hausdorff::distance(&[Path::from(a.clone())], &[Path::from(b.clone())], None).upper
}
