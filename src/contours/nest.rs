//! Which contour lies in which, in the XY plane.

use super::curve;
use super::index::{PointTree, by_place};
use crate::geometry::{Bounds, Path, Point};

/// A closed path as a polygon that stays within about `sag` of it.
pub fn polygon(path: &Path, sag: f64) -> Vec<Point> {
    let mut corners = Vec::new();
    path.segments().iter().for_each(|segment| curve::flatten(segment, sag, &mut corners));
    corners
}

/// The points of the tree that lie inside a closed path, by the even-odd rule.
pub fn points_inside(path: &Path, tree: &PointTree, sag: f64) -> Vec<usize> {
    let Bounds { min, max } = path.bounds();
    let mut points = Vec::new();
    tree.search(
        |cell| super::index::overlap(cell, Bounds::xy(min.x, min.y, max.x, max.y)),
        |id, at| points.push((at, id, false)),
    );
    if points.is_empty() {
        return Vec::new();
    }
    // Each side meets only the points at its own heights, so many holes in a long outline are quick.
    points.sort_unstable_by(|a, b| a.0.y.total_cmp(&b.0.y));
    let corners = polygon(path, sag);
    for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        let below = |height: f64| points.partition_point(|point| point.0.y < height);
        let range = below(from.y.min(to.y))..below(from.y.max(to.y));
        for (at, _, is_inside) in &mut points[range] {
            *is_inside ^= from.x + (at.y - from.y) / (to.y - from.y) * (to.x - from.x) > at.x;
        }
    }
    points.into_iter().filter(|point| point.2).map(|point| point.1).collect()
}

/// For each path, the smallest closed one around it.
pub fn parents(paths: &[&Path], sag: f64) -> Vec<Option<usize>> {
    let mut tree = PointTree::new(paths.iter().map(|path| sample(path)));
    let closed = (0..paths.len()).filter(|&id| paths[id].returns_to_start());
    let mut closed: Vec<(f64, usize)> =
        closed.map(|id| (curve::path_area(paths[id]).z.abs(), id)).collect();
    closed.iter().for_each(|own| tree.switch(own.1, false));
    closed.sort_by(|a, b| a.0.total_cmp(&b.0));
    // From the smallest up, each takes what no smaller one has taken.
    let mut parents = vec![None; paths.len()];
    for (_, id) in closed {
        for child in points_inside(paths[id], &tree, sag) {
            parents[child] = Some(id);
            tree.switch(child, false);
        }
        tree.switch(id, true);
    }
    parents
}

/// The middle of one of a path's segments, since it is at a vertex that contours tend to touch.
fn sample(path: &Path) -> Point {
    let middles = path.segments().iter().map(|segment| curve::point(segment, 0.5));
    let centre = Bounds::of(middles.clone());
    let apart = |point: &Point| point.distance(centre.min.lerp(centre.max, 0.5));
    middles.min_by(|a, b| apart(a).total_cmp(&apart(b)).then(by_place(*a, *b))).unwrap_or_default()
}
