//! From `.curves` to `.curves`, keeping the names of the parts of composites.

use rustc_hash::FxHashMap;

use super::read::read_with_parts;
use super::write::write_with_parts;
use super::{Part, Parts};
use crate::error::Result;
use crate::formats::{Extent, Job, ReadOptions, Refitter, Source, WriteOptions, Written};
use crate::geometry::{Path, Segment};

/// Shapes that are fitted together: enough to keep threads busy, few enough to bound memory.
const BATCH: usize = 4096;

pub fn rewrite(
    source: &Source,
    options: &ReadOptions,
    _: &WriteOptions,
    refitter: &mut dyn Refitter,
) -> Result<Option<Written>> {
    let (mut drawing, mut parts) = read_with_parts(source, options)?;
    let extent = Extent::of(&drawing);
    if drawing.shapes.is_empty() || refitter.begin(&extent)?.is_none() {
        return Ok(None);
    }
    let batches = drawing.shapes.chunks_mut(BATCH).zip(parts.chunks_mut(BATCH));
    for (batch, (shapes, parts)) in batches.enumerate() {
        let labels: Vec<_> = (batch * BATCH..).zip(&*shapes).map(|(i, s)| s.label(i)).collect();
        let jobs = shapes.iter().zip(&labels).flat_map(|(shape, label)| {
            let job = |path| Job { label, path, placements: &[], same_parameter: false };
            shape.paths.iter().map(job)
        });
        let mut fits = refitter.refit(&jobs.collect::<Vec<_>>())?.into_iter();
        for (shape, parts) in shapes.iter_mut().zip(parts) {
            let mut before = std::mem::take(parts).into_iter();
            for (path, fit) in shape.paths.iter_mut().zip(&mut fits) {
                let own: Parts = before.by_ref().take(path.segments().len()).collect();
                if !own.is_empty() {
                    parts.extend(inherit_names(path, &own, fit.as_ref().unwrap_or(path)));
                }
                if let Some(fit) = fit {
                    *path = fit;
                }
            }
        }
    }
    refitter.notes().merge(std::mem::take(&mut drawing.notes));
    Ok(Some(Written::File(write_with_parts(&drawing, &parts, refitter.notes()))))
}

/// A segment of `new` takes the name of the segment of `old` that has the same two ends.
fn inherit_names(old: &Path, parts: &[Part], new: &Path) -> Parts {
    let ends = |segment: &Segment| {
        [segment.start(), segment.end()].map(|point| [point.x, point.y, point.z].map(f64::to_bits))
    };
    // Parts can share both ends, so each list is used up in the path's order.
    let mut names: FxHashMap<_, Vec<&Part>> = FxHashMap::default();
    for (segment, part) in old.segments().iter().zip(parts).rev() {
        names.entry(ends(segment)).or_default().push(part);
    }
    let mut name = |segment| names.get_mut(&ends(segment))?.pop()?.name.clone();
    new.segments().iter().map(|segment| Part { name: name(segment), ball: None }).collect()
}
