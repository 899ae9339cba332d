//! The `gvar` table: the deltas of points, of components, and of the points that stand for metrics.

use skrifa::GlyphId;
use skrifa::raw::tables::variations::{DeltaSetIndex, DeltaSetIndexMap};
use skrifa::raw::types::F2Dot14;
use skrifa::raw::{ReadError, TableProvider};
use write_fonts::tables::gvar::{GlyphDelta, GlyphDeltas, GlyphVariations, Gvar, Tent};

use super::super::face::{Face, damaged};
use super::super::iup;
use super::super::variation::{Region, Store};
use super::composite::Component;
use super::outline::{Outline, narrow};
use crate::error::{Error, Result};
use crate::{limits, parallel};

/// However much of the tolerance is left, a point strays no further than rounding would move it
/// along one axis. It is also the limit that fontTools uses.
const MOST_STRAY: f64 = 0.5;
/// Renderers infer deltas with 16 binary places.
const RENDERER_ERROR: f64 = 1e-4;
/// The left, right, top and bottom phantom points follow a glyph's own.
const PHANTOMS: usize = 4;

/// One region's deltas for one glyph, each with whether it is written.
type Tuple = (Region, Vec<([i32; 2], bool)>);

/// The table, and the proven distance of the glyphs with their inferred deltas.
pub fn build(
    face: &Face,
    outlines: &[Outline],
    components: &[Vec<Component>],
    tolerance: f64,
) -> Result<(Vec<u8>, f64)> {
    let metrics = Metrics::read(face)?;
    let glyph = |id: usize| {
        let (mut tuples, count, distance) = match &components[id][..] {
            [] => point_deltas(&outlines[id], tolerance),
            parts => (offset_deltas(&outlines[id], parts), parts.len(), 0.0),
        };
        metrics.add_phantoms(id, count, &mut tuples);
        tuples.retain(|(_, deltas)| deltas.iter().any(|&(_, is_written)| is_written));
        // A 16-bit offset leads past the headers, which have up to three coordinates for each axis.
        limits::check(tuples.len() * (4 + 6 * face.axes), 65_000, "bytes of regions in a glyph")?;
        let packed = tuples.into_iter().map(pack).collect::<Result<_>>()?;
        Ok((GlyphVariations::new(GlyphId::new(id as u32), packed), distance))
    };
    let built = parallel::map(&Vec::from_iter(0..outlines.len()), |&id| {
        glyph(id).map_err(|error: Error| error.about(face.label(id)))
    });
    let (glyphs, distances): (Vec<_>, Vec<f64>) = built.into_iter().collect::<Result<_>>()?;
    let failed = |cause: String| Error::constraint(format!("the variations do not fit: {cause}"));
    let table = Gvar::new(glyphs, face.axes as u16).map_err(|error| failed(error.to_string()))?;
    let bytes = write_fonts::dump_table(&table).map_err(|error| failed(error.to_string()))?;
    Ok((bytes, distances.into_iter().fold(0.0, f64::max)))
}

/// The tuples of a simple glyph, its number of points, and its distance. No curve moves further
/// than its points do, so each point may stray by what its curves left of the tolerance, shared
/// among the regions that apply together.
fn point_deltas(outline: &Outline, tolerance: f64) -> (Vec<Tuple>, usize, f64) {
    let depth = outline.grid.depth() as f64;
    let slack =
        |distance: &f64| (tolerance - RENDERER_ERROR - distance).clamp(0.0, MOST_STRAY) / depth;
    let slack: Vec<f64> = outline.distances.iter().map(slack).collect();
    let (mut tuples, mut worst) = (Vec::new(), 0.0_f64);
    for (region, deltas) in outline.grid.corners().zip(outline.each_layer()).skip(1) {
        let errors = outline.contours().flat_map(|range| {
            let (points, deltas) = (&outline.points()[range.clone()], &deltas[range.clone()]);
            iup::Contour { points, deltas, slack: &slack[range] }.leave_out()
        });
        let entries =
            errors.zip(deltas).zip(&outline.distances).map(|((error, &delta), distance)| {
                worst = worst.max(distance + depth * error.unwrap_or(0.0));
                (delta, error.is_none())
            });
        tuples.push((region, entries.collect()));
    }
    (tuples, outline.points().len(), worst)
}

/// Nothing is inferred for components: one that is left out does not move.
fn offset_deltas(outline: &Outline, parts: &[Component]) -> Vec<Tuple> {
    let tuple = |(layer, region): (usize, Region)| {
        let deltas = parts.iter().map(|part| part.offset[layer]);
        (region, deltas.map(|delta| (delta, delta != [0, 0])).collect())
    };
    outline.grid.corners().enumerate().skip(1).map(tuple).collect()
}

fn pack((region, deltas): Tuple) -> Result<GlyphDeltas> {
    let tents = region.0.iter().map(|tent| {
        let [start, peak, end] = tent.map(F2Dot14::from_bits);
        Tent::new(peak, Some((start, end)))
    });
    let delta = |([x, y], is_written): ([i32; 2], bool)| {
        Ok(GlyphDelta::new(narrow(x)?, narrow(y)?, is_written))
    };
    Ok(GlyphDeltas::new(tents.collect(), deltas.into_iter().map(delta).collect::<Result<_>>()?))
}

/// How metrics vary in `HVAR` and `VVAR`. Some renderers, and instancers, read them from `gvar`.
#[derive(Default)]
struct Metrics<'a>(Vec<Metric<'a>>);

struct Metric<'a> {
    store: Store<'a>,
    map: Option<DeltaSetIndexMap<'a>>,
    /// How one unit of it moves each phantom point.
    moves: [[i32; 2]; PHANTOMS],
}

impl<'a> Metrics<'a> {
    fn read(face: &Face<'a>) -> Result<Self> {
        let mut all = Self::default();
        let mut add = |tag: &str, store: Result<_, ReadError>, map: Option<Result<_, _>>, moves| {
            let store = Store::new(store.map_err(|error| damaged(tag, error))?, face.axes, tag)?;
            let map = map.transpose().map_err(|error: ReadError| damaged(tag, error))?;
            all.0.push(Metric { store, map, moves });
            Ok::<(), Error>(())
        };
        let [still, right, up, down] = [[0, 0], [1, 0], [0, 1], [0, -1]];
        if let Ok(table) = face.sfnt.hvar() {
            let (store, map) = (table.item_variation_store(), table.advance_width_mapping());
            add("HVAR", store, map, [still, right, still, still])?;
        }
        if let Ok(table) = face.sfnt.vvar() {
            let store = || table.item_variation_store();
            add("VVAR", store(), table.advance_height_mapping(), [still, still, still, down])?;
            if let origins @ Some(_) = table.v_org_mapping() {
                add("VVAR", store(), origins, [still, still, up, up])?;
            }
        }
        Ok(all)
    }

    /// Appends the phantom points to tuples of `count` points, and adds the tuples that they need.
    fn add_phantoms(&self, id: usize, count: usize, tuples: &mut Vec<Tuple>) {
        let unmoved = ([0, 0], false);
        tuples.iter_mut().for_each(|(_, deltas)| deltas.extend([unmoved; PHANTOMS]));
        for Metric { store, map, moves } in &self.0 {
            let item = match map {
                Some(map) => map.get(id as u32).ok(),
                None => Some(DeltaSetIndex { outer: 0, inner: id as u16 }),
            };
            for (region, amount) in item.map(|item| store.deltas(item)).unwrap_or_default() {
                let index =
                    tuples.iter().position(|tuple| tuple.0 == *region).unwrap_or_else(|| {
                        tuples.push((region.clone(), vec![unmoved; count + PHANTOMS]));
                        tuples.len() - 1
                    });
                for ((delta, is_written), way) in tuples[index].1[count..].iter_mut().zip(moves) {
                    *delta = [0, 1].map(|i| delta[i].saturating_add(amount.saturating_mul(way[i])));
                    *is_written = *delta != [0, 0];
                }
            }
        }
    }
}
