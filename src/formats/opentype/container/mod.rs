//! The files that wrap OpenType fonts: collections, WOFF and WOFF2.

pub mod collection;
mod transform;
pub mod woff;
pub mod woff2;

use std::borrow::Cow;

use skrifa::{FontRef, Tag};

use crate::drawing::{LossKind, Notes};
use crate::error::{Error, Result};

/// Bytes that a web font may unpack to. It is the most that browsers accept.
const UNPACKED_BYTES: usize = 128 << 20;

/// The four bytes that tell the kind of outlines; in a collection, those of its first font.
pub fn signature(bytes: &[u8]) -> Option<&[u8; 4]> {
    match bytes.first_chunk()? {
        b"ttcf" => bytes.get(long(bytes, 12)?..)?.first_chunk(),
        signature => Some(signature),
    }
}

/// The font or collection in a web font; any other file as it is.
pub fn unpack<'a>(bytes: &'a [u8], notes: &mut Notes) -> Result<Cow<'a, [u8]>> {
    let header = match bytes.first_chunk() {
        Some(woff::SIGNATURE) => woff::HEADER,
        Some(woff2::SIGNATURE) => woff2::HEADER,
        _ => return Ok(Cow::Borrowed(bytes)),
    };
    if bytes.len() < header || long(bytes, 8) > Some(bytes.len()) {
        return Err(broken("it is cut short"));
    }
    // Both headers end alike, with the places and lengths of these blocks.
    for (block, length) in
        [("WOFF metadata block", header - 16), ("WOFF private block", header - 4)]
    {
        notes.leave_out(LossKind::Metadata, block, usize::from(long(bytes, length) > Some(0)));
    }
    let unpack = if bytes.starts_with(woff::SIGNATURE) { woff::unpack } else { woff2::unpack };
    unpack(bytes).map(Cow::Owned)
}

fn broken(cause: &str) -> Error {
    Error::input(format!("the web font cannot be unpacked: {cause}"))
        .with_remedy("download or build the font again")
}

fn check_unpacked(bytes: usize) -> Result<()> {
    if bytes <= UNPACKED_BYTES {
        return Ok(());
    }
    Err(Error::input(format!(
        "the web font holds more than {UNPACKED_BYTES} bytes when unpacked, which is the limit of \
         browsers and of curveport"
    ))
    .with_remedy("use a TTF or OTF file, or subset the font"))
}

/// The 32-bit number at `offset`.
fn long(bytes: &[u8], offset: usize) -> Option<usize> {
    Some(u32::from_be_bytes(*bytes.get(offset..)?.first_chunk()?) as usize)
}

fn push_longs(out: &mut Vec<u8>, longs: impl IntoIterator<Item = usize>) {
    out.extend(longs.into_iter().flat_map(|long| (long as u32).to_be_bytes()));
}

fn pad(out: &mut Vec<u8>) {
    out.resize(out.len().next_multiple_of(4), 0);
}

/// A font's tables, in the order of their tags.
fn tables<'a>(font: &FontRef<'a>) -> Vec<(Tag, &'a [u8])> {
    let mut tags: Vec<Tag> =
        font.table_directory().table_records().iter().map(|r| r.tag()).collect();
    tags.sort_unstable();
    tags.dedup();
    let data = |tag| font.table_data(tag).map_or(&[][..], |data| data.as_bytes());
    tags.into_iter().map(|tag| (tag, data(tag))).collect()
}

/// The checksum that a table directory states. That of `head` leaves out the font's own.
fn checksum(tag: Tag, data: &[u8]) -> usize {
    let adjustment = long(data, 8).filter(|_| tag == Tag::new(b"head")).unwrap_or(0);
    skrifa::raw::tables::compute_checksum(data).wrapping_sub(adjustment as u32) as usize
}

/// The size of a font with tables of these lengths, or some size past the limit.
fn sfnt_size(lengths: impl Iterator<Item = usize>) -> usize {
    lengths
        .map(|length| 16 + length.min(UNPACKED_BYTES).next_multiple_of(4))
        .fold(12, usize::saturating_add)
}

/// What WOFF and WOFF2 headers start with, up to the size of the unpacked font.
fn header(signature: &[u8; 4], font: &FontRef, length: usize, tables: usize) -> Vec<u8> {
    let mut header = signature.to_vec();
    push_longs(&mut header, [font.table_directory().sfnt_version() as usize, length, tables << 16]);
    header
}

/// What they end with: the font's revision, and no metadata or private block.
fn end_header(header: &mut Vec<u8>, font: &FontRef) {
    let revision = font.table_data(Tag::new(b"head")).and_then(|head| long(head.as_bytes(), 4));
    push_longs(header, [revision.unwrap_or(0), 0, 0, 0, 0, 0]);
}
