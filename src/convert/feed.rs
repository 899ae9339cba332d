//! Fits a drawing's shapes as a writer asks for them, so that few are held at a time.

use super::refit::Refit;
use crate::drawing::Shape;
use crate::error::Result;
use crate::formats::dialect::Dialect;
use crate::formats::{Format, Refitter, Shapes, Take};

/// Shapes that are fitted together: enough to keep threads busy, few enough to bound memory.
const BATCH: usize = 4096;
/// The same for their segments.
const BATCH_SEGMENTS: usize = 1 << 15;

pub struct Feed<'a, 'r> {
    pub source: &'a mut dyn Shapes,
    pub dialect: &'a Dialect,
    pub receiver: &'a Format,
    pub refit: &'a mut Refit<'r>,
}

impl Shapes for Feed<'_, '_> {
    fn reserve(&mut self, distance: f64) {
        self.refit.spend(distance);
    }

    fn each(&mut self, take: Take) -> Result<()> {
        let Self { source, dialect, receiver, refit } = self;
        let (mut batch, mut segments, mut done) = (Vec::new(), 0, 0);
        // Simplified contours are kept from crossing within a batch, so they are all one.
        let is_whole = refit.simplifies();
        let mut flush = |batch: &mut Vec<Shape>| {
            refit.fit_shapes(batch, done)?;
            done += batch.len();
            // Simplifying makes arcs of its own.
            for path in batch.iter_mut().filter(|_| is_whole).flat_map(|shape| &mut shape.paths) {
                (receiver.prepare)(dialect, path);
            }
            batch.drain(..).try_for_each(&mut *take)
        };
        source.each(&mut |mut shape| {
            for path in &mut shape.paths {
                (receiver.prepare)(dialect, path);
                segments += path.segments().len();
            }
            batch.push(shape);
            if is_whole || batch.len() < BATCH && segments < BATCH_SEGMENTS {
                return Ok(());
            }
            segments = 0;
            flush(&mut batch)
        })?;
        flush(&mut batch)
    }
}
