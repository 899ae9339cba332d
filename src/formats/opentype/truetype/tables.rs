//! A TrueType font from a CFF font: the tables that follow from the outlines, and copies of the rest.
//!
//! Fields are patched in copies of the old tables, so that all others keep their bytes.

use rustc_hash::FxHashMap;
use skrifa::Tag;
use skrifa::raw::TableProvider;
use skrifa::raw::tables::post::DEFAULT_GLYPH_NAMES;
use write_fonts::FontBuilder;

use super::super::face::{Face, damaged};
use super::Glyphs;
use super::outline::Extents;
use crate::drawing::{LossKind, Notes, WarningKind};
use crate::error::{Error, Result};

/// The outlines, and the vertical origins that only CFF fonts have, which move into 'vmtx'.
const REPLACED: [&[u8; 4]; 3] = [b"CFF ", b"CFF2", b"VORG"];
/// A signature covers the old bytes, and so do pixel sizes that were measured with the old hints.
const INVALIDATED: [&[u8; 4]; 4] = [b"DSIG", b"hdmx", b"LTSH", b"VDMX"];

/// Version 1, with one range: at every size, grid-fit and smooth, in both directions. Without it
/// Windows draws an unhinted font with jagged edges.
const GASP: [u8; 8] = [0, 1, 0, 1, 0xff, 0xff, 0, 0x0f];
/// `PUSHW 511 SCANCTRL PUSHB 4 SCANTYPE`: smart dropout control at every size, so that thin strokes
/// do not break up. Google Fonts asks this and [`GASP`] of an unhinted font.
const PREP: [u8; 7] = [0xb8, 0x01, 0xff, 0x85, 0xb0, 0x04, 0x8d];

/// The font with these glyphs, and with their deltas if it is variable.
pub fn build(
    face: &Face,
    glyphs: &Glyphs,
    gvar: Option<Vec<u8>>,
    notes: &mut Notes,
) -> Result<Vec<u8>> {
    let boxes = Vec::from_iter(glyphs.outlines.iter().map(|outline| outline.extents));
    let (offsets, long) = (glyphs.offsets.iter(), glyphs.table.len() > 2 * usize::from(u16::MAX));
    let loca: Vec<u8> = match long {
        true => offsets.flat_map(|offset| offset.to_be_bytes()).collect(),
        false => offsets.flat_map(|offset| ((offset / 2) as u16).to_be_bytes()).collect(),
    };
    let mut builder = FontBuilder::new();
    // Sanitizers refuse an empty table.
    builder
        .add_raw(Tag::new(b"glyf"), if glyphs.table.is_empty() { &[0][..] } else { &glyphs.table });
    let mut add = |tag: &[u8; 4], table: Vec<u8>| {
        builder.add_raw(Tag::new(tag), table);
    };
    add(b"loca", loca);
    add(b"head", head(face, &boxes, long)?);
    add(b"maxp", maxp(glyphs));
    add(b"gasp", GASP.into());
    add(b"prep", PREP.into());
    if face.names_are_in_cff || face.sfnt.post().is_err() {
        add(
            b"post",
            post(table(face, b"post", POST_HEADER).unwrap_or_default(), &face.names, notes),
        );
    }
    let lefts = boxes.iter().map(|extents| {
        extents.map(|[left, _, right, _]| (left.into(), i32::from(right) - i32::from(left)))
    });
    let [header, metrics] = metrics(face, [b"hhea", b"hmtx"], lefts)?;
    add(b"hhea", header);
    add(b"hmtx", metrics);
    if face.sfnt.vhea().is_ok() && face.sfnt.vmtx().is_ok() {
        let [header, metrics] = vertical_metrics(face, &glyphs.old_tops, &boxes)?;
        add(b"vhea", header);
        add(b"vmtx", metrics);
    }
    if let Some(gvar) = gvar {
        add(b"gvar", gvar);
        // Deltas of side bearings fit the old boxes. Without them, readers use the new points.
        const BEARING_MAPS: std::ops::Range<usize> = 12..20;
        for tag in [b"HVAR", b"VVAR"] {
            if let Ok(mut table) = table(face, tag, BEARING_MAPS.end) {
                table[BEARING_MAPS].fill(0);
                add(tag, table);
            }
        }
    }
    copy_others(face, &mut builder, notes);
    Ok(builder.build())
}

/// Adds the tables that were not rebuilt and are still valid.
fn copy_others<'a>(face: &Face<'a>, builder: &mut FontBuilder<'a>, notes: &mut Notes) {
    for tag in face.sfnt.table_directory().table_records().iter().map(|record| record.tag()) {
        let data = face.sfnt.table_data(tag).map_or(&[][..], |data| data.as_bytes());
        if INVALIDATED.contains(&&tag.into_bytes()) {
            note_dropped(&tag.into_bytes(), data, notes);
        } else if !(builder.contains(tag) || REPLACED.contains(&&tag.into_bytes())) {
            builder.add_raw(tag, data);
        }
    }
}

/// Counts a table as lost. Many fonts have a signature table of 8 bytes, with no signature in it.
pub fn note_dropped(tag: &[u8; 4], table: &[u8], notes: &mut Notes) {
    notes.leave_out(
        LossKind::Metadata,
        &format!("{} table", Tag::new(tag)),
        (table.len() > 8).into(),
    );
}

/// A copy of a table that has at least `length` bytes.
fn table(face: &Face, tag: &[u8; 4], length: usize) -> Result<Vec<u8>> {
    match face.sfnt.table_data(Tag::new(tag)).map(|data| data.as_bytes()) {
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

fn head(face: &Face, boxes: &[Option<Extents>], long_offsets: bool) -> Result<Vec<u8>> {
    const FLAGS: usize = 16;
    const X_MIN: usize = 36;
    const INDEX_TO_LOC_FORMAT: usize = 50;
    const BEARING_AT_ZERO: u16 = 0x0002;
    let mut head = table(face, b"head", 54)?;
    let union =
        |a: Extents, b: Extents| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])];
    let flags = word(&head, FLAGS) | BEARING_AT_ZERO;
    set_words(&mut head, FLAGS, &[flags as i16]);
    set_words(&mut head, X_MIN, &boxes.iter().flatten().copied().reduce(union).unwrap_or_default());
    // The glyph data format follows, and is 0.
    set_words(&mut head, INDEX_TO_LOC_FORMAT, &[long_offsets.into(), 0]);
    Ok(head)
}

/// Version 1.0, with the one zone and the stack that [`PREP`] needs.
fn maxp(glyphs: &Glyphs) -> Vec<u8> {
    // The most points and contours in a simple glyph, and in a composite.
    let mut most = [[0; 2]; 2];
    for (outline, parts) in glyphs.outlines.iter().zip(&glyphs.components) {
        let [points, contours] = &mut most[usize::from(!parts.is_empty())];
        (*points, *contours) =
            (outline.points().len().max(*points), outline.ends.len().max(*contours));
    }
    let parts = glyphs.components.iter().map(Vec::len).max().unwrap_or(0);
    let words = [
        &[1, 0, glyphs.outlines.len()],
        most.as_flattened(),
        &[1, 0, 0, 0, 0, 1, 0, parts, parts.min(1)],
    ];
    words.concat().into_iter().flat_map(|word| (word as u16).to_be_bytes()).collect()
}

const POST_HEADER: usize = 32;

/// The header of an old `post` table as version 2.0, with these glyph names; as version 3.0 if they
/// are too many for it. A name is Latin-1, and at most 255 characters long.
pub fn post(mut post: Vec<u8>, names: &[String], notes: &mut Notes) -> Vec<u8> {
    post.resize(POST_HEADER, 0);
    let mut numbers: FxHashMap<&str, usize> =
        DEFAULT_GLYPH_NAMES.iter().copied().zip(0..).collect();
    numbers.reserve(names.len());
    let mut strings = Vec::new();
    post.extend((names.len() as u16).to_be_bytes());
    for name in names {
        let next = numbers.len();
        let number = *numbers.entry(name).or_insert(next);
        if number == next {
            strings.push(name.chars().count() as u8);
            strings.extend(name.chars().map(|character| character as u8));
        }
        post.extend((number as u16).to_be_bytes());
    }
    if numbers.len() <= usize::from(u16::MAX) + 1 {
        set_words(&mut post, 0, &[2, 0]);
        post.extend(strings);
    } else {
        notes.leave_out(LossKind::Metadata, "glyph name", names.len());
        notes.warn(
            WarningKind::Dropped,
            "TrueType holds at most 65,278 glyph names, so the glyphs have only their order",
        );
        post.truncate(POST_HEADER);
        set_words(&mut post, 0, &[3, 0]);
    }
    post
}

/// The header and metrics of one direction, from each glyph's side bearing and size along it.
/// The two directions have the same layout. The advances stay.
fn metrics(
    face: &Face,
    tags: [&[u8; 4]; 2],
    glyphs: impl Iterator<Item = Option<(i32, i32)>>,
) -> Result<[Vec<u8>; 2]> {
    const ADVANCE_MAX: usize = 10;
    const LONG_METRICS: usize = 34;
    let mut header = table(face, tags[0], 36)?;
    let long = usize::from(word(&header, LONG_METRICS)).min(face.names.len());
    if long == 0 {
        return Err(damaged(Tag::new(tags[0]), "it counts no advances"));
    }
    let mut metrics = table(face, tags[1], 4 * long)?;
    metrics.resize(2 * (long + face.names.len()), 0);
    let (mut widest, mut extremes) = (0, None);
    for (id, glyph) in glyphs.enumerate() {
        let advance = word(&metrics, 4 * id.min(long - 1));
        widest = widest.max(advance);
        // An empty glyph has no edge, and keeps the bearing that it had.
        let Some((bearing, size)) = glyph else { continue };
        let stored = i16::try_from(bearing).map_err(|_| {
            Error::constraint(format!("its side bearing of {bearing} is more than TrueType holds"))
                .about(face.label(id))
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
    face: &Face,
    old_tops: &[i16],
    boxes: &[Option<Extents>],
) -> Result<[Vec<u8>; 2]> {
    let (origins, old) =
        (face.sfnt.vorg().ok(), face.sfnt.vmtx().map_err(|error| damaged("vmtx", error))?);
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
    metrics(face, [b"vhea", b"vmtx"], tops)
}
