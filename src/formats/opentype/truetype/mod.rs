//! Builds a TrueType font from fitted glyphs and the other tables of their font.

mod composite;
mod encode;
mod gvar;
mod outline;
mod overlap;
mod tables;

use skrifa::raw::TableProvider;

use self::composite::Component;
use self::encode::Encoder;
use self::outline::Outline;
pub use self::tables::{note_dropped, post};
use super::face::Face;
use super::variation::Grid;
use crate::drawing::{Glyph, Master};
use crate::error::Result;
use crate::formats::Refitter;
use crate::geometry::Bounds;

/// Glyphs that are converted together: few enough to stay in the processor's cache.
pub const BATCH: usize = 128;

/// The glyphs of a font, fitted and encoded. Fonts of a collection can share them.
#[derive(Default)]
pub struct Glyphs {
    outlines: Vec<Outline>,
    /// For each glyph; none unless it is a composite.
    components: Vec<Vec<Component>>,
    /// `glyf`, and where each glyph starts in it.
    table: Vec<u8>,
    offsets: Vec<u32>,
    /// The top of each source outline, if the font's vertical origins follow from these.
    old_tops: Vec<i16>,
}

/// Whether a font gives its vertical origins only by the tops of its glyphs.
pub fn needs_tops(face: &Face) -> bool {
    face.sfnt.vmtx().is_ok() && face.sfnt.vorg().is_err()
}

impl Glyphs {
    /// Fits every glyph of a font. `read` gives some of them, each at the corners of its grid.
    pub fn fit(
        face: &Face,
        refitter: &mut dyn Refitter,
        read: impl Fn(&[usize], &mut dyn Refitter) -> Result<Vec<(Grid, Vec<Master>)>>,
    ) -> Result<Self> {
        let (mut glyphs, all) = (Self::default(), Vec::from_iter(0..face.names.len()));
        let needs_tops = needs_tops(face);
        for ids in all.chunks(BATCH) {
            let (grids, masters): (Vec<_>, Vec<_>) = read(ids, refitter)?.into_iter().unzip();
            let mut sources = Vec::with_capacity(ids.len());
            for ((&id, grid), mut masters) in ids.iter().zip(&grids).zip(masters) {
                for (master, corner) in masters.iter_mut().zip(grid.corners()).skip(1) {
                    master.name = face.location_name(&corner.peak());
                }
                glyphs.old_tops.extend(needs_tops.then(|| masters.first().map_or(0, top)));
                sources.push(Glyph::new(&face.names[id], masters));
            }
            for ((&id, grid), glyph) in ids.iter().zip(grids).zip(refitter.refit_glyphs(&sources)?)
            {
                let outline = Outline::new(&glyph.masters, grid, &glyph.distances);
                glyphs.outlines.push(outline.map_err(|error| error.about(face.label(id)))?);
            }
        }
        glyphs.components = composite::find(&glyphs.outlines);
        glyphs.encode(face).map(|()| glyphs)
    }

    fn encode(&mut self, face: &Face) -> Result<()> {
        let overlaps = overlap::find(&self.outlines, &self.components);
        let mut encoder = Encoder::default();
        self.offsets.push(0);
        for (id, overlaps) in overlaps.into_iter().enumerate() {
            let pushed = encoder.push(&self.outlines[id], &self.components[id], overlaps);
            pushed.map_err(|error| error.about(face.label(id)))?;
            self.offsets.push(encoder.table.len() as u32);
        }
        self.table = encoder.table;
        Ok(())
    }

    /// The file of `face` with these glyphs in place of its own.
    pub fn font(
        &self,
        face: &Face,
        tolerance: f64,
        refitter: &mut dyn Refitter,
    ) -> Result<Vec<u8>> {
        let mut gvar = None;
        if face.axes > 0 {
            let (table, distance) = gvar::build(face, &self.outlines, &self.components, tolerance)?;
            refitter.record_distance(distance);
            gvar = Some(table);
        }
        tables::build(face, self, gvar, refitter.notes())
    }
}

fn top(outline: &Master) -> i16 {
    let drawn = outline.paths().iter().fold(Bounds::EMPTY, |known, path| path.grow_bounds(known));
    drawn.max.y.round() as i16
}
