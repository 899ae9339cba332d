//! OpenType fonts: CFF and TrueType outlines are read, and CFF fonts become TrueType fonts.

mod cff;
mod dict;
mod font;
mod glyf;
pub(super) mod specimen;
mod tables;

use skrifa::MetadataProvider;
use skrifa::raw::TableProvider;

use self::font::Font;
use self::specimen::{Specimen, Typeface};
use self::tables::TrueType;
use super::{Conventions, Format, ReadOptions, Refitter, Source, WriteOptions, Written};
use crate::drawing::{Drawing, Glyph, WarningKind};
use crate::error::{Error, Result};
use crate::fit::{Accepts, Arcs};

/// Glyphs that are converted together: few enough to stay in the processor's cache.
const BATCH: usize = 128;

pub const OTF: Format = Format {
    name: "otf",
    extensions: &["otf", "otc"],
    conventions: Conventions::FONT,
    sniff: |source| font::signature(source.bytes) == Some(b"OTTO"),
    read,
    rewrite: Some(rewrite),
    rewrites_to: "ttf",
    accepts: Accepts { degree: Some(3), rational: false, splines: true, arcs: Arcs::None },
    native_arcs: false,
    ..Format::PLAIN
};

pub const TTF: Format = Format {
    name: "ttf",
    extensions: &["ttf", "ttc"],
    sniff: |source| matches!(font::signature(source.bytes), Some(b"\0\x01\0\0" | b"true")),
    accepts: Accepts { degree: Some(2), ..OTF.accepts },
    ..OTF
};

fn read(source: &Source, options: &ReadOptions) -> Result<Drawing> {
    let mut specimen = Specimen::new(options);
    let font = Font::open(source.bytes, options, specimen.notes())?;
    if font.sfnt.fvar().is_ok() {
        specimen
            .notes()
            .warn(WarningKind::NotRead, "the font is variable: its default instance was read");
    }
    let (charmap, metrics) = (font.sfnt.charmap(), font.sfnt.hmtx().ok());
    let typeface = Typeface {
        names: font.names.iter().map(String::as_str).collect(),
        units_per_em: font.units_per_em,
        of_character: &|character| charmap.map(character).map(|id| id.to_u32() as usize),
    };
    let chosen = specimen.choose(&typeface)?;
    let outlines = font.outlines(&chosen, options, specimen.notes())?;
    let glyphs = chosen.iter().zip(outlines).map(|(&id, outline)| {
        let advance = metrics.as_ref().and_then(|metrics| metrics.advance((id as u32).into()));
        (font.names[id].clone(), outline, advance.map_or(0.0, f64::from))
    });
    specimen.add(&typeface, glyphs);
    Ok(specimen.finish())
}

fn rewrite(
    source: &Source,
    options: &ReadOptions,
    _: &WriteOptions,
    refitter: &mut dyn Refitter,
) -> Result<Option<Written>> {
    let font = Font::open(source.bytes, options, refitter.notes())?;
    specimen::begin(refitter, options, font.units_per_em, font.bounds)?;
    if !font.is_cff() && refitter.accepts().degree < Some(2) {
        return Err(
            Error::usage("a TrueType font cannot be lowered further").with_remedy("use degree 2")
        );
    }
    let (all, mut built) = (Vec::from_iter(0..font.names.len()), TrueType::new(&font));
    for ids in all.chunks(BATCH) {
        let mut outlines = font.outlines(ids, options, refitter.notes())?;
        if !font.is_cff() {
            // These glyphs go through only to be counted, and a scaled component has fractions.
            let nodes = outlines.iter_mut().flat_map(|outline| &mut outline.nodes);
            nodes.for_each(|node| (node.x, node.y) = (node.x.round(), node.y.round()));
        }
        let named = |(&id, outline): (&usize, _)| Glyph {
            name: font.names[id].clone(),
            masters: vec![outline],
        };
        let before: Vec<Glyph> = ids.iter().zip(outlines).map(named).collect();
        let after = refitter.refit_glyphs(&before)?;
        if font.is_cff() {
            let mut pairs = before
                .iter()
                .zip(&after)
                .flat_map(|(old, new)| old.masters.iter().zip(&new.masters));
            pairs.try_for_each(|(old, new)| built.push(old, new))?;
        }
    }
    if font.is_cff() {
        return Ok(Some(Written::File(built.finish(refitter.notes())?)));
    }
    refitter
        .notes()
        .warn(WarningKind::Copied, "the font already has TrueType outlines, and was copied");
    Ok(Some(Written::File(tables::copy(&font))))
}
