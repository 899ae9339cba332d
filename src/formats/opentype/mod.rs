//! OpenType fonts, alone, in collections and as web fonts. CFF outlines become TrueType's.

mod cff;
mod container;
mod dict;
mod face;
mod glyf;
mod glyphs;
mod instance;
mod iup;
mod rewrite;
pub(super) mod specimen;
mod text;
mod truetype;
mod variation;

use skrifa::MetadataProvider;

use self::container::{signature, woff, woff2};
use self::face::Face;
use self::specimen::{Specimen, Typeface};
use super::{Conventions, Format, ReadOptions, Source};
use crate::drawing::{Drawing, Master};
use crate::error::{Error, Result};
use crate::fit::{Accepts, Arcs};

pub const OTF: Format = Format {
    name: "otf",
    extensions: &["otf", "otc"],
    conventions: Conventions::FONT,
    sniff: |source| signature(source.bytes) == Some(b"OTTO"),
    read,
    rewrite: Some(rewrite::rewrite),
    rewrites_to: "ttf",
    also_rewrites_to: &["ttc", "woff", "woff2"],
    read_font: Some(glyphs::read),
    accepts: Accepts { degree: Some(3), rational: false, splines: true, arcs: Arcs::None },
    native_arcs: false,
    ..Format::PLAIN
};

pub const TTF: Format = Format {
    name: "ttf",
    extensions: &["ttf"],
    sniff: |source| matches!(signature(source.bytes), Some(b"\0\x01\0\0" | b"true")),
    write_font: Some(glyphs::write),
    accepts: Accepts { degree: Some(2), ..OTF.accepts },
    ..OTF
};

/// A collection is read as [`OTF`] or [`TTF`], by the outlines of its first font.
pub const TTC: Format = Format { name: "ttc", extensions: &["ttc"], sniff: |_| false, ..TTF };

pub const WOFF2: Format = Format {
    name: "woff2",
    extensions: &["woff2"],
    sniff: |source| source.bytes.starts_with(woff2::SIGNATURE),
    rewrites_to: "woff2",
    also_rewrites_to: &["woff", "woff2", "ttf", "ttc", "otf"],
    accepts: OTF.accepts,
    ..TTF
};

pub const WOFF: Format = Format {
    name: "woff",
    extensions: &["woff"],
    sniff: |source| source.bytes.starts_with(woff::SIGNATURE),
    rewrites_to: "woff",
    ..WOFF2
};

fn with_typeface<T>(face: &Face, work: impl FnOnce(&Typeface) -> T) -> T {
    let charmap = face.sfnt.charmap();
    work(&Typeface {
        names: face.names.iter().map(String::as_str).collect(),
        units_per_em: face.units_per_em,
        of_character: &|character| charmap.map(character).map(|id| id.to_u32() as usize),
    })
}

fn read(source: &Source, options: &ReadOptions) -> Result<Drawing> {
    let mut specimen = Specimen::new(options);
    let bytes = container::unpack(source.bytes, specimen.notes())?;
    let face = Face::open(&bytes, options, specimen.notes())?;
    let location = instance::location(&face, options, specimen.notes())?;
    let outline = |id| face.outline(id, &location);
    if let Some(text) = &options.string {
        if !options.glyphs.is_empty() {
            return Err(Error::usage("`string` and `glyphs` both say what to draw")
                .with_remedy("give one of them"));
        }
        let (ids, places): (Vec<_>, Vec<_>) =
            text::set(&face, text, &location, options)?.into_iter().unzip();
        let outlines = face.each(&ids, options, specimen.notes(), outline)?;
        for ((id, place), outline) in ids.into_iter().zip(places).zip(outlines) {
            specimen.add_at(face.names[id].clone(), outline, place, face.units_per_em);
        }
        return Ok(specimen.finish());
    }
    with_typeface(&face, |typeface| {
        let (ids, advance) =
            (typeface.choose(options, options.glyphs_at_origin)?, face.advances(&location));
        let outlines = face.each(&ids, options, specimen.notes(), outline)?;
        let glyphs = ids.iter().zip(outlines).map(|(&id, outline)| {
            (face.names[id].clone(), Master { advance: advance(id), ..outline })
        });
        specimen.add(typeface, glyphs);
        Ok(specimen.finish())
    })
}
