//! Chains loose paths into contours.

mod duplicates;
mod ends;
#[cfg(test)]
mod tests;
mod weld;

use rustc_hash::FxHashMap;

use crate::drawing::{Drawing, Shape};
use crate::geometry::{Bounds, Path};

/// What [`join`] did.
#[derive(Clone, Copy, Debug, Default)]
pub struct Joined {
    /// Paths that were attached to another.
    pub paths: usize,
    /// Exact duplicates that were dropped.
    pub duplicates: usize,
    /// An upper bound on how far the result is from the drawing, from closing gaps.
    pub distance: f64,
}

/// A path, taken out of its shape.
struct Item {
    path: Path,
    shape: usize,
    /// Paths of one kind share a layer, colours and a stroke width.
    kind: usize,
}

/// Chains paths whose ends are within `gap`, and drops exact duplicates.
///
/// Only paths on one layer and in one colour meet. A contour takes the place, name and direction
/// of its first path. Filled shapes are not chained, since that would change what they fill.
pub fn join(drawing: &mut Drawing, gap: f64) -> Joined {
    let mut items = take_items(drawing);
    let hull = items.iter().map(|item| item.path.hull()).fold(Bounds::EMPTY, Bounds::union);
    if items.is_empty() {
        return Joined::default();
    }
    let magnitude = hull.min.magnitude().max(hull.max.magnitude()).max(f64::MIN_POSITIVE.sqrt());
    let had_paths: Vec<usize> = items.iter().map(|item| item.shape).collect();
    let count = items.len();
    let dropped_by = duplicates::remove(&mut items, magnitude);
    let mut joined = Joined { duplicates: count - items.len(), ..Joined::default() };

    let is_loose = |item: &mut Item| {
        if drawing.shapes[item.shape].style.fill.is_some() {
            return false;
        }
        if item.path.returns_to_start() && item.path.has_length() {
            item.path.closed = true;
        }
        !item.path.closed
    };
    let loose: Vec<bool> = items.iter_mut().map(is_loose).collect();
    let partners = ends::pair(&items, &loose, gap, magnitude);
    let mut taken = vec![false; items.len()];
    for first in 0..items.len() {
        if taken[first] {
            continue;
        }
        let (links, closed) = ends::follow(&partners, first);
        joined.paths += links.len() - 1;
        let paths = links.into_iter().map(|entry| {
            taken[entry / 2] = true;
            let path = std::mem::take(&mut items[entry / 2].path);
            if entry.is_multiple_of(2) { path } else { path.reversed() }
        });
        let (path, moved) = weld::weld(paths.collect(), closed);
        joined.distance = joined.distance.max(moved);
        drawing.shapes[items[first].shape].paths.push(path);
    }
    joined.distance += dropped_by;

    let mut index = 0..;
    let was_emptied = |index: usize| had_paths.binary_search(&index).is_ok();
    drawing
        .shapes
        .retain(|shape| !(index.next().is_some_and(was_emptied) && shape.paths.is_empty()));
    joined
}

/// Takes every path but those of filled shapes with holes or islands, which only mean something
/// together.
fn take_items(drawing: &mut Drawing) -> Vec<Item> {
    let mut kinds = FxHashMap::default();
    let mut items = Vec::new();
    for index in 0..drawing.shapes.len() {
        let shape @ Shape { layer, style, paths, .. } = &drawing.shapes[index];
        if style.fill.is_some() && paths.len() > 1 {
            continue;
        }
        let key =
            (*layer, drawing.color_of(shape), style.fill, style.stroke_width.map(f64::to_bits));
        let next = kinds.len();
        let kind = *kinds.entry(key).or_insert(next);
        let paths = drawing.shapes[index].paths.drain(..).filter(|path| !path.segments.is_empty());
        items.extend(paths.map(|path| Item { path, shape: index, kind }));
    }
    items
}
