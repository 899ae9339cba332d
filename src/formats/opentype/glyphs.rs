//! A font file as a [`Font`], and a new TrueType file from one.

use skrifa::instance::{LocationRef, Size};
use skrifa::string::StringId;
use skrifa::{FontRef, MetadataProvider, Tag};
use write_fonts::FontBuilder;
use write_fonts::tables::cmap::Cmap;
use write_fonts::tables::head::{Flags, Head};
use write_fonts::tables::hhea::Hhea;
use write_fonts::tables::hmtx::{Hmtx, LongMetric};
use write_fonts::tables::maxp::Maxp;
use write_fonts::tables::name::{Name, NameRecord};
use write_fonts::tables::os2::{Os2, SelectionFlags};
use write_fonts::types::{Fixed, GlyphId, LongDateTime};

use super::face::{Face, damaged};
use super::instance::{self, string};
use super::truetype::{self, Glyphs};
use super::variation::Grid;
use super::{container, rewrite, specimen};
use crate::drawing::glyph::Font;
use crate::drawing::{Glyph, LossKind, Master, Notes};
use crate::error::{Error, Result};
use crate::formats::{ReadOptions, Refitter, Source, WriteOptions, Written};

/// The tables that a [`Font`] stands for, or that follow from it.
const HELD: [&[u8; 4]; 14] = [
    b"CFF ", b"CFF2", b"glyf", b"loca", b"gvar", b"cmap", b"head", b"hhea", b"hmtx", b"HVAR",
    b"maxp", b"post", b"gasp", b"DSIG",
];

pub fn read(source: &Source, options: &ReadOptions) -> Result<Font> {
    let mut notes = Notes::default();
    let bytes = container::unpack(source.bytes, &mut notes)?;
    let face = Face::open(&bytes, options, &mut notes)?;
    let location = match specimen::picks_instance(options) {
        true => Some(instance::location(&face, options, &mut notes)?),
        false => None,
    };
    let ids = super::with_typeface(&face, |typeface| typeface.choose(options, true))?;
    let masters = face.each(&ids, options, &mut notes, |id| match &location {
        Some(at) => Ok(vec![Master { advance: face.advances(at)(id), ..face.outline(id, at)? }]),
        None => face.masters(id),
    })?;
    let mut characters = vec![Vec::new(); face.names.len()];
    for (code, id) in face.sfnt.charmap().mappings() {
        if let Some(own) = characters.get_mut(id.to_u32() as usize) {
            own.extend(char::from_u32(code));
        }
    }
    let name = |ids: [StringId; 2]| {
        ids.into_iter().find_map(|id| string(&face.sfnt, id)).unwrap_or_default()
    };
    let family = name([StringId::TYPOGRAPHIC_FAMILY_NAME, StringId::FAMILY_NAME]);
    let mut font = Font::new(family, face.units_per_em);
    font.style = name([StringId::TYPOGRAPHIC_SUBFAMILY_NAME, StringId::SUBFAMILY_NAME]);
    let metrics = face.sfnt.metrics(Size::unscaled(), LocationRef::default());
    (font.ascender, font.descender) = (metrics.ascent.into(), metrics.descent.into());
    for (id, mut masters) in ids.into_iter().zip(masters) {
        masters.iter_mut().filter(|_| face.cff().is_none()).for_each(Master::reverse);
        let characters = std::mem::take(&mut characters[id]);
        font.glyphs.push(Glyph { characters, ..Glyph::new(&face.names[id], masters) });
    }
    notes.leave_out(LossKind::Hint, "CFF stem hint", face.hints());
    for tag in face.sfnt.table_directory().table_records().iter().map(|record| record.tag()) {
        let is_held = HELD.contains(&&tag.into_bytes());
        notes.leave_out(LossKind::Metadata, &format!("source's {tag} table"), (!is_held).into());
    }
    Ok(Font { notes, ..font })
}

/// Each glyph of `font` has one master.
pub fn write(font: &Font, writing: &WriteOptions, refitter: &mut dyn Refitter) -> Result<Written> {
    let tolerance =
        specimen::begin(refitter, &ReadOptions::default(), font.units_per_em, font.hull())?;
    // The first glyph is the one for missing characters.
    let blank =
        Glyph::new(NOTDEF, [Master { advance: font.units_per_em / 2.0, ..Master::default() }]);
    let (first, others): (Vec<_>, Vec<_>) =
        font.glyphs.iter().partition(|glyph| glyph.name == NOTDEF);
    let glyphs = [vec![first.first().copied().unwrap_or(&blank)], others].concat();
    let shell = shell(font, &glyphs, writing, refitter.notes())?;
    let mut face = Face::new(FontRef::new(&shell).map_err(|error| damaged("head", error))?)?;
    face.names = glyphs.iter().map(|glyph| glyph.name.clone()).collect();
    let fitted = Glyphs::fit(&face, refitter, |ids, _| {
        Ok(ids.iter().map(|&id| (Grid::default(), vec![glyphs[id].masters[0].closed()])).collect())
    })?;
    rewrite::wrap(vec![fitted.font(&face, tolerance, refitter)?], writing.format, refitter.notes())
}

const NOTDEF: &str = ".notdef";
/// From 1904, where a font's dates start, to 1970.
const UNIX_EPOCH: i64 = 2_082_844_800;

fn whole<T: TryFrom<i64>>(value: f64, what: &str) -> Result<T> {
    T::try_from(value.round() as i64).map_err(|_| {
        Error::constraint(format!("TrueType cannot hold {value} as {what}"))
            .with_remedy("scale the font, or write a UFO")
    })
}

/// A font with every table that a system asks for, in which all glyphs are empty.
fn shell(
    font: &Font,
    glyphs: &[&Glyph],
    writing: &WriteOptions,
    notes: &mut Notes,
) -> Result<Vec<u8>> {
    let count: u16 = whole(glyphs.len() as f64, "the number of glyphs")?;
    let (ascender, descender): (i16, i16) =
        (whole(font.ascender, "an ascender")?, whole(font.descender, "a descender")?);
    let (mut advances, mut characters) = (Vec::<u16>::new(), Vec::new());
    for (glyph, id) in glyphs.iter().zip(0..) {
        let about = |error: Error| error.about(glyph.label());
        if glyph.name.len() > 255 || !glyph.name.bytes().all(|byte| byte.is_ascii_graphic()) {
            return Err(about(
                Error::constraint("a TrueType glyph's name is up to 255 visible ASCII characters")
                    .with_remedy("rename it"),
            ));
        }
        advances.push(whole(glyph.masters[0].advance, "an advance").map_err(about)?);
        characters.extend(glyph.characters.iter().map(|&character| (character, GlyphId::new(id))));
    }
    let date = LongDateTime::new(UNIX_EPOCH.saturating_add(writing.timestamp.unwrap_or(0)));
    let head = Head {
        font_revision: Fixed::ONE,
        flags: Flags::BASELINE_AT_Y_0,
        units_per_em: whole(font.units_per_em, "units per em")?,
        created: date,
        modified: date,
        lowest_rec_ppem: 6,
        ..Head::default()
    };
    let hhea = Hhea {
        ascender: ascender.into(),
        descender: descender.into(),
        caret_slope_rise: 1,
        number_of_h_metrics: count,
        ..Hhea::default()
    };
    let os2 = os2(font, [ascender, descender], &advances, &characters);
    let failed =
        |error: String| Error::constraint(format!("the font's tables cannot be built: {error}"));
    let cmap = Cmap::from_mappings(characters).map_err(|error| failed(error.to_string()))?;
    let hmtx = Hmtx::new(
        advances.iter().map(|&advance| LongMetric::new(advance, 0)).collect(),
        Vec::new(),
    );
    let mut builder = FontBuilder::new();
    let added = builder.add_table(&head).and_then(|all| {
        all.add_table(&hhea)?.add_table(&hmtx)?.add_table(&cmap)?.add_table(&os2)?;
        all.add_table(&Maxp::new(count))?.add_table(&names(font)).map(drop)
    });
    added.map_err(|error| failed(error.to_string()))?;
    let names = Vec::from_iter(glyphs.iter().map(|glyph| glyph.name.clone()));
    builder.add_raw(Tag::new(b"post"), truetype::post(Vec::new(), &names, notes));
    builder
        .add_raw(Tag::new(b"glyf"), vec![0])
        .add_raw(Tag::new(b"loca"), vec![0; 2 * glyphs.len() + 2]);
    Ok(builder.build())
}

fn os2(
    font: &Font,
    [ascender, descender]: [i16; 2],
    advances: &[u16],
    characters: &[(char, GlyphId)],
) -> Os2 {
    const LATIN_1: u32 = 1;
    let codes =
        || characters.iter().map(|&(character, _)| u16::try_from(character).unwrap_or(u16::MAX));
    let wide =
        || advances.iter().filter(|&&advance| advance > 0).map(|&advance| f64::from(advance));
    // Windows clips what lies beyond its own ascent and descent.
    let hull = font.hull();
    Os2 {
        x_avg_char_width: (wide().sum::<f64>() / wide().count() as f64).round() as i16,
        fs_selection: SelectionFlags::REGULAR | SelectionFlags::USE_TYPO_METRICS,
        us_first_char_index: codes().min().unwrap_or(0),
        us_last_char_index: codes().max().unwrap_or(0),
        s_typo_ascender: ascender,
        s_typo_descender: descender,
        us_win_ascent: hull.max.y.max(font.ascender).ceil() as u16,
        us_win_descent: (-hull.min.y.min(font.descender)).ceil() as u16,
        ul_code_page_range_1: Some(LATIN_1),
        ul_code_page_range_2: Some(0),
        sx_height: Some(0),
        s_cap_height: Some(0),
        us_default_char: Some(0),
        us_break_char: Some(' ' as u16),
        us_max_context: Some(0),
        ..Os2::default()
    }
}

/// The font is the regular style of a family of its own, since no others are linked to it.
fn names(font: &Font) -> Name {
    // The platform, encoding and language for Windows, Unicode and US English.
    let record =
        |(id, text): (StringId, &str)| NameRecord::new(3, 1, 0x409, id, text.to_owned().into());
    let (family, style) = (font.family.as_str(), font.style.as_str());
    let full = if style == "Regular" { family.to_owned() } else { format!("{family} {style}") };
    let plain =
        format!("{family}-{style}").replace(|c: char| !c.is_ascii_alphanumeric() && c != '-', "");
    let postscript = &plain[..plain.len().min(63)];
    let all = [
        (StringId::FAMILY_NAME, &full[..]),
        (StringId::SUBFAMILY_NAME, "Regular"),
        (StringId::UNIQUE_ID, postscript),
        (StringId::FULL_NAME, &full),
        (StringId::VERSION_STRING, "Version 1.000"),
        (StringId::POSTSCRIPT_NAME, postscript),
        (StringId::TYPOGRAPHIC_FAMILY_NAME, family),
        (StringId::TYPOGRAPHIC_SUBFAMILY_NAME, style),
    ];
    Name::new(all.into_iter().map(record).collect())
}
