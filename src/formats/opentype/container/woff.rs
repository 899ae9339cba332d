//! WOFF 1.0 (W3C Recommendation, 2012): each table compressed with zlib.

use std::io::Read;

use flate2::Compression;
use flate2::bufread::{ZlibDecoder, ZlibEncoder};
use skrifa::FontRef;

use super::{
    broken, check_unpacked, checksum, end_header, header, long, pad, push_longs, sfnt_size, tables,
};
use crate::error::Result;

pub const SIGNATURE: &[u8; 4] = b"wOFF";
pub const HEADER: usize = 44;
/// A table's tag, offset, stored length, own length and checksum.
const ENTRY: usize = 20;

pub fn unpack(bytes: &[u8]) -> Result<Vec<u8>> {
    let count = long(bytes, 12).unwrap_or(0) >> 16;
    let entries = bytes[HEADER..].get(..ENTRY * count).ok_or_else(|| broken("it is cut short"))?;
    super::super::face::check_table_count(count)?;
    // Entries may share their data, so this sum is what counts, and not the header's.
    let length = |entry| long(entry, 8).max(long(entry, 12)).unwrap_or(0);
    check_unpacked(sfnt_size(entries.chunks(ENTRY).map(length)))?;
    let mut cause = "its table directory is damaged";
    let font = wuff::decompress_woff1_with_custom_z(bytes, &mut |packed, length| {
        let mut table = Vec::new();
        let read = ZlibDecoder::new(packed).take(length as u64 + 1).read_to_end(&mut table);
        if read.ok() != Some(length) {
            cause = "a table's compressed data is damaged";
            table.clear();
        }
        Ok(table)
    });
    font.map_err(|_| broken(cause))
}

pub fn pack(font: &FontRef) -> Result<Vec<u8>> {
    let tables = tables(font);
    let size = sfnt_size(tables.iter().map(|(_, table)| table.len()));
    check_unpacked(size)?;
    let start = HEADER + ENTRY * tables.len();
    // The data keeps the font's order, so that a reader gets the same file back.
    let mut order: Vec<usize> = (0..tables.len()).collect();
    order.sort_by_key(|&index| tables[index].1.as_ptr());
    let (mut data, mut entries) = (Vec::new(), vec![Vec::new(); tables.len()]);
    for index in order {
        let ((tag, table), mut packed) = (tables[index], Vec::new());
        let length = ZlibEncoder::new(table, Compression::best()).read_to_end(&mut packed);
        let stored = if length.is_ok_and(|length| length < table.len()) { &packed } else { table };
        entries[index].extend(tag.into_bytes());
        let fields = [start + data.len(), stored.len(), table.len(), checksum(tag, table)];
        push_longs(&mut entries[index], fields);
        data.extend_from_slice(stored);
        pad(&mut data);
    }
    let mut file = header(SIGNATURE, font, start + data.len(), tables.len());
    push_longs(&mut file, [size]);
    end_header(&mut file, font);
    Ok([file, entries.concat(), data].concat())
}
