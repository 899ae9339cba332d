//! Reads a large document twice, first for its extent, so that its shapes are never all held.

use super::{ConvertOptions, Counts, FileFormat, Input};
use crate::drawing::{Drawing, Shape};
use crate::error::Result;
use crate::formats::{Format, ReadOptions, Shapes, Source, Stream, Take};
use crate::geometry::Transform;

/// Bytes from which a second reading is worth its time.
const LARGE: usize = 4 << 20;

/// A drawing, with the way to any shapes that it has [passed on](Drawing::passed).
pub struct Supply<'a> {
    pub drawing: Drawing,
    pub counts: Counts,
    again: Option<(Stream, Source<'a>, ReadOptions)>,
}

impl<'a> Supply<'a> {
    pub fn read(
        input: &'a Input,
        from: &Format,
        to: FileFormat,
        options: &ConvertOptions,
    ) -> Result<Self> {
        let (source, reading) = (input.source(), options.for_reader(input));
        let needs_all = options.redraws()
            || options.closed
            || options.project.is_some()
            || reading.drop_hidden
            || to.format.conventions.flat;
        let Some(stream) = from.stream.filter(|_| source.bytes.len() >= LARGE && !needs_all) else {
            return input.read_as(from, &reading, options.input.units).map(Self::from);
        };
        let (mut counts, mut has_clips) = (Counts::default(), false);
        let mut drawing = stream(&source, &reading, &mut |shape| {
            counts.add(Counts::of(&shape.paths));
            has_clips |= !shape.clips.is_empty();
            Ok(())
        })?;
        if has_clips {
            return input.read_as(from, &reading, options.input.units).map(Self::from);
        }
        drawing.assume_unit(options.input.units);
        Ok(Self { drawing, counts, again: Some((stream, source, reading)) })
    }

    /// The drawing without its shapes, and those as it now places them.
    pub fn split(mut self) -> (Drawing, Box<dyn Shapes + 'a>) {
        let shapes: Box<dyn Shapes> = match (self.again, self.drawing.passed) {
            (Some((stream, source, options)), Some(passed)) => {
                Box::new(Reread { stream, source, options, map: passed.map })
            }
            _ => Box::new(self.drawing.pass_shapes()),
        };
        (self.drawing, shapes)
    }
}

impl From<Drawing> for Supply<'_> {
    fn from(drawing: Drawing) -> Self {
        Self { counts: Counts::of(drawing.paths()), drawing, again: None }
    }
}

struct Reread<'a> {
    stream: Stream,
    source: Source<'a>,
    options: ReadOptions,
    map: Transform,
}

impl Shapes for Reread<'_> {
    fn each(&mut self, take: Take) -> Result<()> {
        let mut place = |mut shape: Shape| {
            shape.transform(&self.map);
            take(shape)
        };
        (self.stream)(&self.source, &self.options, &mut place).map(drop)
    }
}
