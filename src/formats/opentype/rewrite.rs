//! From one font file to another: CFF outlines become TrueType's, and the result is wrapped.

use skrifa::FontRef;
use write_fonts::FontBuilder;

use super::container::{self, collection, woff, woff2};
use super::face::{Face, damaged};
use super::truetype::{self, BATCH, Glyphs};
use super::{OTF, TTC, TTF, WOFF, WOFF2, specimen};
use crate::drawing::{Glyph, LossKind, Notes, WarningKind};
use crate::error::{Error, Result};
use crate::formats::{ReadOptions, Refitter, Source, WriteOptions, Written};
use crate::geometry::Bounds;
use crate::limits;

pub fn rewrite(
    source: &Source,
    options: &ReadOptions,
    writing: &WriteOptions,
    refitter: &mut dyn Refitter,
) -> Result<Option<Written>> {
    let bytes = container::unpack(source.bytes, refitter.notes())?;
    let faces = match options.font_index {
        None if writing.format == TTC.name => Face::all(&bytes)?,
        _ => vec![Face::open(&bytes, options, refitter.notes())?],
    };
    let units_per_em = faces.iter().map(|face| face.units_per_em).fold(f64::INFINITY, f64::min);
    let bounds = faces.iter().map(|face| face.bounds).fold(Bounds::EMPTY, Bounds::union);
    let tolerance = specimen::begin(refitter, options, units_per_em, bounds)?;
    let keeps_cubics = refitter.accepts().degree > Some(2)
        && (writing.format == OTF.name || writing.degree.is_some());
    if writing.format == OTF.name && !(keeps_cubics && faces[0].cff().is_some()) {
        return Err(Error::usage(
            "an OTF file is for cubic outlines, and this font's would not be",
        )
        .with_remedy("write ttf"));
    }
    let (mut fonts, mut fitted) = (Vec::<Vec<u8>>::new(), Vec::new());
    for face in &faces {
        fonts.push(match face.cff().filter(|_| !keeps_cubics) {
            Some(cff) => {
                // The fonts of a collection often share their outlines.
                let key = (cff.as_ptr(), face.units_per_em, face.axes, truetype::needs_tops(face));
                let index = fitted.iter().position(|known: &(_, Glyphs)| known.0 == key);
                if index.is_none() {
                    fitted.push((key, fit(face, options, refitter)?));
                }
                fitted[index.unwrap_or(fitted.len() - 1)].1.font(face, tolerance, refitter)?
            }
            None => copy(face, options, refitter)?,
        });
        limits::check(fonts.iter().map(Vec::len).sum(), limits::FILE_BYTES, "bytes in the fonts")?;
    }
    if fitted.is_empty() && writing.format == TTF.name && source.bytes.as_ptr() == bytes.as_ptr() {
        let copied = "the font already has TrueType outlines, and was copied";
        refitter.notes().warn(WarningKind::Copied, copied);
    }
    wrap(fonts, writing.format, refitter.notes()).map(Some)
}

fn fit(face: &Face, options: &ReadOptions, refitter: &mut dyn Refitter) -> Result<Glyphs> {
    let glyphs = Glyphs::fit(face, refitter, |ids, refitter| {
        face.each(ids, options, refitter.notes(), |id| face.corners(id))
    })?;
    if face.hints() > 0 {
        refitter.notes().leave_out(LossKind::Hint, "CFF stem hint", face.hints());
        refitter.notes().warn(
            WarningKind::Dropped,
            "CFF hints are dropped: the TrueType font is unhinted, and ttfautohint can hint it",
        );
    }
    Ok(glyphs)
}

/// The font as it is, out of its collection if it is in one. Its glyphs are only counted.
fn copy(face: &Face, options: &ReadOptions, refitter: &mut dyn Refitter) -> Result<Vec<u8>> {
    if refitter.accepts().degree < Some(2) {
        return Err(
            Error::usage("a TrueType font cannot be lowered further").with_remedy("use degree 2")
        );
    }
    for ids in Vec::from_iter(0..face.names.len()).chunks(BATCH) {
        let mut outlines = face.each(ids, options, refitter.notes(), |id| face.outline(id, &[]))?;
        if face.cff().is_some() {
            specimen::count_unchanged(&outlines, refitter)?;
            continue;
        }
        // A scaled component has fractions, which a fit would count as a move.
        let nodes = outlines.iter_mut().flat_map(|outline| &mut outline.nodes);
        nodes.for_each(|node| (node.x, node.y) = (node.x.round(), node.y.round()));
        let named = |(&id, outline): (&usize, _)| Glyph::new(&face.names[id], [outline]);
        refitter.refit_glyphs(&Vec::from_iter(ids.iter().zip(outlines).map(named)))?;
    }
    Ok(match face.sfnt.ttc_index() {
        None => face.sfnt.data().as_bytes().to_vec(),
        Some(_) => FontBuilder::new().copy_missing_tables(face.sfnt.clone()).build(),
    })
}

/// The file of the format with this name. Only a collection takes more than one font.
pub fn wrap(mut fonts: Vec<Vec<u8>>, format: &str, notes: &mut Notes) -> Result<Written> {
    let open = |font| FontRef::new(Vec::as_slice(font)).map_err(|error| damaged("head", error));
    let opened = fonts.iter().map(open).collect::<Result<Vec<_>>>()?;
    Ok(Written::File(match format {
        _ if format == TTC.name => collection::pack(&opened),
        _ if format == WOFF.name => woff::pack(&opened[0])?,
        _ if format == WOFF2.name => woff2::pack(&opened[0], notes)?,
        _ => fonts.remove(0),
    }))
}
