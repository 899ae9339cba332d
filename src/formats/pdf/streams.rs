//! Unpacks streams within a limit. The parser has none, so each stream is measured first.

use std::borrow::Cow;
use std::rc::Rc;

use flate2::{Decompress, FlushDecompress, Status};
use hayro_syntax::Filter;
use hayro_syntax::object::{Dict, Object, ObjectIdentifier, Stream};
use hayro_syntax::reader::{Readable, Reader, ReaderContext, ReaderExt};
use memchr::memmem;
use rustc_hash::FxHashMap;

use crate::error::{Error, Result};
use crate::limits;

/// Bytes in all the streams that one page needs, and in the file's tables. Images are not unpacked.
const UNPACKED_BYTES: usize = 256 << 20;
/// The most that one byte of deflate can become: 258 bytes for two bits.
const DEFLATE_RATIO: usize = 1032;

#[derive(Default)]
pub struct Streams {
    unpacked: FxHashMap<ObjectIdentifier, Option<Rc<[u8]>>>,
    spent: usize,
}

impl Streams {
    /// The content of a stream, or `None` if it is damaged.
    pub fn get(&mut self, stream: &Stream) -> Result<Option<Rc<[u8]>>> {
        if let Some(known) = self.unpacked.get(&stream.obj_id()) {
            return Ok(known.clone());
        }
        let data = self.admit(stream)?.then(|| stream.decoded_data().ok()).flatten().map(Rc::from);
        self.unpacked.insert(stream.obj_id(), data.clone());
        Ok(data)
    }

    /// Counts a stream that is about to be unpacked. Returns whether it is whole.
    pub fn admit(&mut self, stream: &Stream) -> Result<bool> {
        let (size, is_whole) = self.measure(stream, false);
        self.spend(size)
            .map_err(|error| error.about(format!("object {}", stream.obj_id().obj_number)))?;
        Ok(is_whole)
    }

    pub fn spend(&mut self, size: usize) -> Result<()> {
        self.spent = self.spent.saturating_add(size);
        limits::check(self.spent, UNPACKED_BYTES, "bytes in unpacked streams")
    }

    /// Counts the object and cross-reference streams, which opening the file unpacks.
    pub fn admit_tables(&mut self, file: &[u8]) -> Result<()> {
        let (context, mut done) = (ReaderContext::dummy(), 0);
        let is_encrypted = memmem::find(file, b"/Encrypt").is_some();
        for start in memmem::find_iter(file, b"obj").map(|at| at + 3) {
            if start <= done {
                continue;
            }
            let mut reader = Reader::new(&file[start..]);
            reader.skip_white_spaces_and_comments();
            let mut after = reader.clone();
            let dict = Dict::read(&mut after, &context);
            done = start + after.offset();
            let Some(dict) = dict else { continue };
            let has_objects = dict.contains_key("First") && dict.contains_key("N");
            if (has_objects || dict.contains_key("W") && dict.contains_key("Size"))
                && let Some(stream) = Stream::read(&mut reader, &context)
            {
                if dict.get_ref("Filter").is_some() {
                    return Err(Error::input("a table of the file names its filter indirectly")
                        .with_remedy("save the file again from a PDF program"));
                }
                let (size, is_whole) = self.measure(&stream, is_encrypted && has_objects);
                // Encrypted data can only be bounded. Each is then held to the limit on its own.
                let is_bound = is_encrypted && !is_whole;
                self.spend(size)?;
                self.spent -= if is_bound { size } else { 0 };
            }
        }
        Ok(())
    }

    /// A bound on a stream's size at any stage of unpacking, exact for the usual filters, and
    /// whether it was seen to be whole.
    fn measure(&self, stream: &Stream, is_opaque: bool) -> (usize, bool) {
        let (raw, filters) = (stream.raw_data(), stream.filters());
        let (mut size, mut largest, mut is_whole) = (raw.len(), raw.len(), !is_opaque);
        let mut data = Some(raw).filter(|_| !is_opaque);
        let room = UNPACKED_BYTES.saturating_sub(self.spent);
        // A predictor changes the data between two filters.
        let is_plain =
            ["DecodeParms", "DP"].iter().all(|k| stream.dict().get::<Object>(k).is_none());
        for (index, filter) in filters.iter().enumerate() {
            (size, data) = match (filter, data) {
                (Filter::Crypt, data) => (size, data),
                (Filter::FlateDecode, Some(packed)) => {
                    let mut out = (is_plain && index + 1 < filters.len()).then(Vec::new);
                    let (size, whole) = inflate(&packed, room, out.as_mut());
                    is_whole &= whole;
                    (size, out.filter(|_| whole).map(Cow::Owned))
                }
                (Filter::Ascii85Decode, Some(text)) => {
                    let bytes = from_base_85(&text);
                    (bytes.len(), Some(Cow::Owned(bytes)))
                }
                (Filter::LzwDecode, Some(packed)) if is_plain => (lzw_size(&packed), None),
                (Filter::FlateDecode, None) => (size.saturating_mul(DEFLATE_RATIO), None),
                // A code of 12 bits stands for at most 4096 bytes.
                (Filter::LzwDecode, _) => (size.saturating_mul(4096 * 8 / 12), None),
                (Filter::RunLengthDecode, _) => (size.saturating_mul(64), None),
                (Filter::Ascii85Decode, None) => (size.saturating_mul(4), None),
                _ => (size, None),
            };
            largest = largest.max(size);
        }
        (largest, is_whole)
    }
}

/// The size of zlib or deflate data, up to just past `room`, and whether it is whole.
fn inflate(data: &[u8], room: usize, mut out: Option<&mut Vec<u8>>) -> (usize, bool) {
    // Readers ignore the checksum, so the header is skipped (RFC 1950).
    let data = match data {
        [a, b, body @ ..] if a & 15 == 8 && u16::from_be_bytes([*a, *b]) % 31 == 0 => body,
        _ => data,
    };
    let (mut inflater, mut buffer) = (Decompress::new(false), vec![0; 1 << 15]);
    loop {
        let (read, written) = (inflater.total_in() as usize, inflater.total_out() as usize);
        let status = inflater.decompress(&data[read..], &mut buffer, FlushDecompress::None);
        let size = inflater.total_out() as usize;
        out.iter_mut().for_each(|out| out.extend(&buffer[..size - written]));
        match status {
            // The parser tries harder, and may get more from the rest.
            Err(_) => {
                return (
                    size.saturating_add((data.len() - read).saturating_mul(DEFLATE_RATIO)),
                    false,
                );
            }
            Ok(status) if status == Status::StreamEnd || size > room => return (size, true),
            // Some writers flush, and never finish.
            Ok(_) if size == written && inflater.total_in() as usize == read => {
                return (size, data.is_empty() || data.ends_with(&[0, 0, 0xff, 0xff]));
            }
            Ok(_) => {}
        }
    }
}

fn from_base_85(text: &[u8]) -> Vec<u8> {
    let digits = text.iter().take_while(|&&byte| byte != b'~').flat_map(|byte| match byte {
        b'z' => b"!!!!!",
        b'!'..=b'u' => std::slice::from_ref(byte),
        _ => &[],
    });
    let group = |digits: &[u8]| {
        let padded = digits.iter().chain(b"uuuu").take(5);
        let value =
            padded.fold(0_u32, |sum, d| sum.wrapping_mul(85).wrapping_add((d - b'!').into()));
        value.to_be_bytes().into_iter().take(digits.len() - 1)
    };
    digits.copied().collect::<Vec<u8>>().chunks(5).flat_map(group).collect()
}

/// The size of LZW data (ISO 32000-1, 7.4.4.2), from the lengths of its table's entries alone.
fn lzw_size(data: &[u8]) -> usize {
    const CLEAR: usize = 256;
    const END: usize = 257;
    let (mut lengths, mut previous, mut size) = (vec![1_usize; END + 1], None, 0_usize);
    let (mut bits, mut held) = (0_usize, 0);
    for &byte in data {
        (bits, held) = ((bits << 8 | usize::from(byte)) & 0xff_ffff, held + 8);
        let width = ((lengths.len() + 1).ilog2() + 1).min(12);
        if held < width {
            continue;
        }
        held -= width;
        match (bits >> held) & ((1 << width) - 1) {
            END => break,
            CLEAR => (_, previous) = (lengths.truncate(END + 1), None),
            code => {
                lengths.extend(previous.filter(|_| lengths.len() < 4096).map(|length| length + 1));
                previous = lengths.get(code).copied();
                size = size.saturating_add(previous.unwrap_or(0));
            }
        }
    }
    size
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_standard_s_lzw_example_has_ten_bytes() {
        assert_eq!(super::lzw_size(&[0x80, 0x0B, 0x60, 0x50, 0x22, 0x0C, 0x0C, 0x85, 0x01]), 10);
    }

    #[test]
    fn base_85_is_read_as_python_writes_it() {
        assert_eq!(super::from_base_85(b"z87c\nURDZ~>"), b"\0\0\0\0Hello");
    }
}
