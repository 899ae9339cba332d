//! WOFF 2.0 (W3C Recommendation, 2024): all tables in one Brotli stream, some of them transformed.

use std::borrow::Cow;
use std::io::Read;

use brotli::enc::BrotliEncoderParams;
use brotli::enc::backward_references::BrotliEncoderMode;
use skrifa::FontRef;

use super::super::face::damaged;
use super::transform::Transformed;
use super::{broken, check_unpacked, end_header, header, long, pad, push_longs, sfnt_size, tables};
use crate::drawing::Notes;
use crate::error::{Error, Result};

pub const SIGNATURE: &[u8; 4] = b"wOF2";
pub const HEADER: usize = 48;

/// The tags that a directory gives by their number, four bytes each.
const KNOWN_TAGS: &[u8; 4 * 63] = b"cmapheadhheahmtxmaxpnameOS/2postcvt fpgmglyflocaprepCFF VORGEBDT\
    EBLCgasphdmxkernLTSHPCLTVDMXvheavmtxBASEGDEFGPOSGSUBEBSCJSTFMATHCBDTCBLCCOLRCPALSVG sbixacntavar\
    bdatblocbslncvarfdscfeatfmtxfvargvarhstyjustlcarmortmorxopbdproptrakZapfSilfGlatGlocFeatSill";
const OTHER_TAG: u8 = 63;
/// Browsers take a font that unpacks to more than this many times its size for an attack.
const MAX_RATIO: usize = 100;

/// The number that says whether a table is transformed. It differs from table to table.
fn version(tag: &[u8], is_transformed: bool) -> u8 {
    match (tag, is_transformed) {
        (b"glyf" | b"loca", false) => 3,
        (b"hmtx", true) => 1,
        _ => 0,
    }
}

pub fn unpack(bytes: &[u8]) -> Result<Vec<u8>> {
    let count = long(bytes, 12).unwrap_or(0) >> 16;
    super::super::face::check_table_count(count)?;
    let mut directory = bytes[HEADER..].iter().copied();
    let lengths: Option<Vec<usize>> = (0..count).map(|_| entry_length(&mut directory)).collect();
    let lengths = lengths.ok_or_else(|| broken("its table directory is damaged"))?;
    check_unpacked(sfnt_size(lengths.into_iter()))?;
    let mut cause = "its header is damaged, or it claims to unpack to over 100 times its size";
    let font = wuff::decompress_woff2_with_custom_brotli(bytes, &mut |packed, length| {
        let mut tables = Vec::new();
        let stream = brotli::Decompressor::new(packed, 1 << 16);
        cause = "its tables are damaged";
        if stream.take(length as u64 + 1).read_to_end(&mut tables).ok() != Some(length) {
            cause = "its compressed data is damaged";
            tables.clear();
        }
        Ok(tables)
    });
    let font = font.map_err(|_| broken(cause))?;
    check_unpacked(font.len()).map(|()| font)
}

/// Reads one entry of the directory, and gives the larger of the table's own and stored lengths.
fn entry_length(bytes: &mut impl Iterator<Item = u8>) -> Option<usize> {
    let flags = bytes.next()?;
    let tag = match flags & OTHER_TAG {
        OTHER_TAG => [bytes.next()?, bytes.next()?, bytes.next()?, bytes.next()?],
        known => *KNOWN_TAGS[4 * usize::from(known)..].first_chunk()?,
    };
    let mut base128 = || {
        let mut value = 0_usize;
        for byte in bytes.by_ref().take(5) {
            value = value.checked_mul(128)? + usize::from(byte & 0x7f);
            if byte < 0x80 {
                return Some(value);
            }
        }
        None
    };
    let own = base128()?;
    Some(if flags >> 6 == version(&tag, false) { own } else { own.max(base128()?) })
}

fn push_base128(out: &mut Vec<u8>, value: usize) {
    let digits = (0..=value.max(1).ilog2() / 7).rev();
    out.extend(digits.map(|i| (value >> (7 * i)) as u8 & 0x7f | u8::from(i > 0) << 7));
}

pub fn pack(font: &FontRef, notes: &mut Notes) -> Result<Vec<u8>> {
    let transformed = Transformed::of(font)?;
    let (mut directory, mut stream, mut lengths) = (Vec::new(), Vec::new(), Vec::new());
    for (tag, table) in tables(font) {
        let tag = tag.into_bytes();
        let (table, replaced) = match &tag {
            // A signature covers bytes that a reader does not get back.
            b"DSIG" => {
                super::super::truetype::note_dropped(&tag, table, notes);
                continue;
            }
            b"head" => (Cow::Owned(head(table, transformed.as_ref())), None),
            _ => {
                (Cow::Borrowed(table), transformed.as_ref().and_then(|all| all.table(&tag, table)))
            }
        };
        let known = KNOWN_TAGS.chunks(4).position(|known| known == tag);
        directory
            .push(known.map_or(OTHER_TAG, |i| i as u8) | version(&tag, replaced.is_some()) << 6);
        directory.extend(tag.iter().filter(|_| known.is_none()));
        let (length, stored) = replaced.unwrap_or((table.len(), &table));
        push_base128(&mut directory, length);
        if replaced.is_some() {
            push_base128(&mut directory, stored.len());
        }
        lengths.push(length);
        stream.extend_from_slice(stored);
    }
    let size = sfnt_size(lengths.iter().copied());
    check_unpacked(size)?;
    let mut packed = compress(&stream)?;
    if stream.len() > MAX_RATIO * packed.len() {
        return Err(Error::constraint("the font compresses so well that browsers would refuse it")
            .with_remedy("write WOFF instead"));
    }
    let length = (HEADER + directory.len() + packed.len()).next_multiple_of(4);
    let mut file = header(SIGNATURE, font, length, lengths.len());
    push_longs(&mut file, [size, packed.len()]);
    end_header(&mut file, font);
    file.append(&mut directory);
    file.append(&mut packed);
    pad(&mut file);
    // The glyphs of a TrueType source are passed on unchecked, and a reader must rebuild them.
    if transformed.is_some() && unpack(&file).is_err() {
        return Err(damaged("glyf", "a glyph is broken, so that no browser could unpack the font"));
    }
    Ok(file)
}

/// The `head` table, marked as that of a transformed font.
fn head(table: &[u8], transformed: Option<&Transformed>) -> Vec<u8> {
    const FLAGS: usize = 16;
    const INDEX_TO_LOC_FORMAT: usize = 50;
    let mut head = table.to_vec();
    // Bit 11, in the high byte.
    head[FLAGS] |= 0x08;
    if let Some(transformed) = transformed {
        head[INDEX_TO_LOC_FORMAT..][..2].copy_from_slice(&[0, transformed.has_long_offsets.into()]);
    }
    head
}

fn compress(mut stream: &[u8]) -> Result<Vec<u8>> {
    let (mode, size_hint) = (BrotliEncoderMode::BROTLI_MODE_FONT, stream.len());
    let parameters = BrotliEncoderParams { quality: 11, mode, size_hint, ..Default::default() };
    let mut packed = Vec::new();
    brotli::BrotliCompress(&mut stream, &mut packed, &parameters)
        .map_err(|error| Error::input(format!("cannot compress: {error}")))?;
    Ok(packed)
}
