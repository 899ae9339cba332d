//! A TrueType font from a CFF font: the tables that follow from the outlines, and copies of the rest.
//!
//! Fields are patched in copies of the old tables, so that all others keep their bytes.

use rustc_hash::FxHashMap;
use skrifa::Tag;
use skrifa::raw::TableProvider;
use skrifa::raw::tables::post::DEFAULT_GLYPH_NAMES;
use write_fonts::FontBuilder;

use super::font::{Font, damaged};
use super::glyf::{Encoder, Extents};
use crate::drawing::{LossKind, Master, Notes, WarningKind};
use crate::error::{Error, Result};
use crate::geometry::Bounds;

/// The outlines, and the vertical origins that only CFF fonts have, which move into 'vmtx'.
const REPLACED: [&[u8; 4]; 3] = [b"CFF ", b"CFF2", b"VORG"];
/// A signature covers the old bytes, and so do pixel sizes that were measured with the old hints.
const INVALIDATED: [&[u8; 4]; 4] = [b"DSIG", b"hdmx", b"LTSH", b"VDMX"];

/// The font as it is, taken out of its collection if it is in one.
pub fn copy(font: &Font) -> Vec<u8> {
    match font.sfnt.ttc_index() {
        None => font.sfnt.data().as_bytes().to_vec(),
        Some(_) => FontBuilder::new().copy_missing_tables(font.sfnt.clone()).build(),
    }
}

/// A CFF font on its way to TrueType, one glyph after the other.
pub struct TrueType<'a> {
    font: &'a Font<'a>,
    encoder: Encoder,
    offsets: Vec<u32>,
    boxes: Vec<Option<Extents>>,
    /// The most points and the most contours in a glyph.
    most: [usize; 2],
    /// The top of each old outline, if the vertical origins follow from these.
    old_tops: Option<Vec<i16>>,
}

impl<'a> TrueType<'a> {
    pub fn new(font: &'a Font) -> Self {
        let old_tops = (font.sfnt.vmtx().is_ok() && font.sfnt.vorg().is_err()).then(Vec::new);
        Self {
            font,
            encoder: Encoder::default(),
            offsets: vec![0],
            boxes: Vec::new(),
            most: [0; 2],
            old_tops,
        }
    }

    pub fn push(&mut self, old: &Master, new: &Master) -> Result<()> {
        let extents = self.encoder.push(new);
        self.boxes.push(extents.map_err(|error| error.about(self.font.label(self.boxes.len())))?);
        self.offsets.push(self.encoder.table.len() as u32);
        self.most = [self.most[0].max(new.nodes.len()), self.most[1].max(new.ends.len())];
        if let Some(tops) = &mut self.old_tops {
            let drawn =
                old.paths().iter().fold(Bounds::EMPTY, |known, path| path.grow_bounds(known));
            tops.push(drawn.max.y.round() as i16);
        }
        Ok(())
    }

    /// The file, once every glyph was pushed.
    pub fn finish(self, notes: &mut Notes) -> Result<Vec<u8>> {
        let Self { font, mut encoder, offsets, boxes, most, old_tops } = self;
        let long = encoder.table.len() > 2 * usize::from(u16::MAX);
        let loca: Vec<u8> = match long {
            true => offsets.iter().flat_map(|offset| offset.to_be_bytes()).collect(),
            false => {
                offsets.iter().flat_map(|offset| ((offset / 2) as u16).to_be_bytes()).collect()
            }
        };
        // Sanitizers refuse an empty table.
        encoder.table.resize(encoder.table.len().max(1), 0);

        let mut builder = FontBuilder::new();
        let mut add = |tag: &[u8; 4], table: Vec<u8>| {
            builder.add_raw(Tag::new(tag), table);
        };
        add(b"glyf", encoder.table);
        add(b"loca", loca);
        add(b"head", head(font, &boxes, long)?);
        add(b"maxp", maxp(boxes.len(), most));
        add(b"post", post(font, notes));
        let lefts = boxes.iter().map(|extents| {
            extents.map(|[left, _, right, _]| (left.into(), i32::from(right) - i32::from(left)))
        });
        let [header, metrics] = metrics(font, [b"hhea", b"hmtx"], lefts)?;
        add(b"hhea", header);
        add(b"hmtx", metrics);
        if font.sfnt.vhea().is_ok() && font.sfnt.vmtx().is_ok() {
            let [header, metrics] = vertical_metrics(font, &old_tops.unwrap_or_default(), &boxes)?;
            add(b"vhea", header);
            add(b"vmtx", metrics);
        }
        copy_others(font, &mut builder, notes);
        notes.leave_out(LossKind::Hint, "CFF stem hint", font.hints());
        notes.warn(
            WarningKind::Dropped,
            "CFF hints are dropped: the TrueType font is unhinted, and ttfautohint can hint it",
        );
        Ok(builder.build())
    }
}

/// Adds the tables that were not rebuilt and are still valid.
fn copy_others<'a>(font: &Font<'a>, builder: &mut FontBuilder<'a>, notes: &mut Notes) {
    for tag in font.sfnt.table_directory().table_records().iter().map(|record| record.tag()) {
        let data = font.sfnt.table_data(tag).map_or(&[][..], |data| data.as_bytes());
        if INVALIDATED.contains(&&tag.into_bytes()) {
            // Many fonts have a signature table with a header of 8 bytes and no signature.
            notes.leave_out(LossKind::Metadata, &format!("{tag} table"), (data.len() > 8).into());
        } else if !(builder.contains(tag) || REPLACED.contains(&&tag.into_bytes())) {
            builder.add_raw(tag, data);
        }
    }
}

/// A copy of a table that has at least `length` bytes.
fn table(font: &Font, tag: &[u8; 4], length: usize) -> Result<Vec<u8>> {
    match font.sfnt.table_data(Tag::new(tag)).map(|data| data.as_bytes()) {
        Some(bytes) if bytes.len() >= length => Ok(bytes.to_vec()),
        Some(_) => Err(damaged(Tag::new(tag), "it is too short")),
        None => Err(damaged(Tag::new(tag), "it is missing")),
    }
}

fn word(table: &[u8], offset: usize) -> u16 {
    u16::from_be_bytes([table[offset], table[offset + 1]])
}

fn set_words(table: &mut [u8], offset: usize, words: &[i16]) {
    for (bytes, word) in table[offset..].chunks_exact_mut(2).zip(words) {
        bytes.copy_from_slice(&word.to_be_bytes());
    }
}

fn head(font: &Font, boxes: &[Option<Extents>], long_offsets: bool) -> Result<Vec<u8>> {
    const FLAGS: usize = 16;
    const X_MIN: usize = 36;
    const INDEX_TO_LOC_FORMAT: usize = 50;
    const BEARING_AT_ZERO: u16 = 0x0002;
    let mut head = table(font, b"head", 54)?;
    let union =
        |a: Extents, b: Extents| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])];
    let flags = word(&head, FLAGS) | BEARING_AT_ZERO;
    set_words(&mut head, FLAGS, &[flags as i16]);
    set_words(&mut head, X_MIN, &boxes.iter().flatten().copied().reduce(union).unwrap_or_default());
    // The glyph data format follows, and is 0.
    set_words(&mut head, INDEX_TO_LOC_FORMAT, &[long_offsets.into(), 0]);
    Ok(head)
}

/// Version 1.0, with no components, and the one zone of a font without instructions.
fn maxp(glyphs: usize, [points, contours]: [usize; 2]) -> Vec<u8> {
    let words = [1, 0, glyphs, points, contours, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0];
    words.into_iter().flat_map(|word| (word as u16).to_be_bytes()).collect()
}

/// Version 2.0, which takes over the glyph names; version 3.0 if they are too many for it.
fn post(font: &Font, notes: &mut Notes) -> Vec<u8> {
    const HEADER: usize = 32;
    let mut post = table(font, b"post", HEADER).unwrap_or_default();
    post.resize(HEADER, 0);
    let mut numbers: FxHashMap<&str, usize> =
        DEFAULT_GLYPH_NAMES.iter().copied().zip(0..).collect();
    numbers.reserve(font.names.len());
    let mut strings = Vec::new();
    post.extend((font.names.len() as u16).to_be_bytes());
    for name in &font.names {
        let next = numbers.len();
        let number = *numbers.entry(name).or_insert(next);
        if number == next {
            // The names were read as Latin-1, and at most 255 bytes long.
            strings.push(name.chars().count() as u8);
            strings.extend(name.chars().map(|character| character as u8));
        }
        post.extend((number as u16).to_be_bytes());
    }
    if numbers.len() <= usize::from(u16::MAX) + 1 {
        set_words(&mut post, 0, &[2, 0]);
        post.extend(strings);
    } else {
        notes.leave_out(LossKind::Metadata, "glyph name", font.names.len());
        notes.warn(
            WarningKind::Dropped,
            "TrueType holds at most 65,278 glyph names, so the glyphs have only their order",
        );
        post.truncate(HEADER);
        set_words(&mut post, 0, &[3, 0]);
    }
    post
}

/// The header and metrics of one direction, from each glyph's side bearing and size along it.
/// The two directions have the same layout. The advances stay.
fn metrics(
    font: &Font,
    tags: [&[u8; 4]; 2],
    glyphs: impl Iterator<Item = Option<(i32, i32)>>,
) -> Result<[Vec<u8>; 2]> {
    const ADVANCE_MAX: usize = 10;
    const LONG_METRICS: usize = 34;
    let mut header = table(font, tags[0], 36)?;
    let long = usize::from(word(&header, LONG_METRICS)).min(font.names.len());
    if long == 0 {
        return Err(damaged(Tag::new(tags[0]), "it counts no advances"));
    }
    let mut metrics = table(font, tags[1], 4 * long)?;
    metrics.resize(2 * (long + font.names.len()), 0);
    let (mut widest, mut extremes) = (0, None);
    for (id, glyph) in glyphs.enumerate() {
        let advance = word(&metrics, 4 * id.min(long - 1));
        widest = widest.max(advance);
        // An empty glyph has no edge, and keeps the bearing that it had.
        let Some((bearing, size)) = glyph else { continue };
        let stored = i16::try_from(bearing).map_err(|_| {
            Error::constraint(format!("its side bearing of {bearing} is more than TrueType holds"))
                .about(font.label(id))
        })?;
        set_words(&mut metrics, if id < long { 4 * id + 2 } else { 2 * (long + id) }, &[stored]);
        let own = [bearing, i32::from(advance) - bearing - size, bearing + size];
        let [near, far, extent] = extremes.unwrap_or(own);
        extremes = Some([near.min(own[0]), far.min(own[1]), extent.max(own[2])]);
    }
    let [near, far, extent] =
        extremes.unwrap_or_default().map(|value| value.clamp(-32768, 32767) as i16);
    set_words(&mut header, ADVANCE_MAX, &[widest as i16, near, far, extent]);
    set_words(&mut header, LONG_METRICS, &[long as i16]);
    Ok([header, metrics])
}

/// TrueType finds a glyph's vertical origin from its top and its top side bearing.
fn vertical_metrics(
    font: &Font,
    old_tops: &[i16],
    boxes: &[Option<Extents>],
) -> Result<[Vec<u8>; 2]> {
    let (origins, old) =
        (font.sfnt.vorg().ok(), font.sfnt.vmtx().map_err(|error| damaged("vmtx", error))?);
    let origin = |id: u32| match &origins {
        Some(origins) => origins.vertical_origin_y(id.into()).into(),
        None => {
            i32::from(old.side_bearing(id.into()).unwrap_or(0)) + i32::from(old_tops[id as usize])
        }
    };
    let tops = boxes.iter().zip(0..).map(|(extents, id)| {
        extents.map(|[_, bottom, _, top]| {
            (origin(id) - i32::from(top), i32::from(top) - i32::from(bottom))
        })
    });
    metrics(font, [b"vhea", b"vmtx"], tops)
}
