//! Finds edges of boundary representations that are only a part of their curves.

use rustc_hash::FxHashMap;

use super::graph::Graph;
use super::kind;
use super::record::Record;
use crate::error::Result;
use crate::geometry::{Path, Point};

/// How many edges that were read have a curve that ends far from their vertices.
pub fn count_partial(graph: &Graph) -> usize {
    let file = graph.file;
    let of_kind = |own| (0..file.entries.len()).filter(move |&i| file.entries[i].kind == own);
    let points = |index| {
        let mut record = file.record(index)?;
        let count = record.count(3)?;
        record.list(count, Record::point)
    };
    let lists: FxHashMap<usize, Vec<Point>> =
        of_kind(kind::VERTEX_LIST).filter_map(|index| Some((index, points(index).ok()?))).collect();
    let vertex = |list: i64, number: i64| {
        lists.get(&file.resolve(list).ok()?)?.get(usize::try_from(number - 1).ok()?).copied()
    };
    let is_partial = |edge: &[i64]| {
        let curve = file.resolve(edge[0]).ok()?;
        let (start, end) = (end_of(graph, curve, false)?, end_of(graph, curve, true)?);
        let (from, to) = (vertex(edge[1], edge[2])?, vertex(edge[3], edge[4])?);
        let gap = |a: Point, b: Point| start.distance(a).max(end.distance(b));
        // Vertices miss their curves by the sender's tolerance. One vertex may be anywhere on a loop.
        let slack =
            10.0 * file.global.resolution + 0.01 * start.distance(end).max(from.distance(to));
        let is_loop = from == to && start.distance(end) <= slack + 1e-5 * start.magnitude();
        Some(!is_loop && gap(from, to).min(gap(to, from)) > slack)
    };
    let edges = |index| -> Result<Vec<i64>> {
        let mut record = file.record(index)?;
        let count = record.count(5)?;
        record.list(5 * count, Record::integer)
    };
    let lists = of_kind(kind::EDGE_LIST).filter_map(|index| edges(index).ok());
    lists.map(|list| list.chunks(5).filter(|edge| is_partial(edge) == Some(true)).count()).sum()
}

/// The first or last point of a curve, which may be a composite.
fn end_of(graph: &Graph, curve: usize, last: bool) -> Option<Point> {
    let node = graph.node(curve)?;
    if let Some(segments) = node.paths.first().map(Path::segments) {
        return Some(if last { segments.last()?.end() } else { segments.first()?.start() });
    }
    let (part, map) = if last { node.parts.last() } else { node.parts.first() }?;
    let end = end_of(graph, *part, last)?;
    Some(map.as_ref().map_or(end, |map| map.point(end)))
}
