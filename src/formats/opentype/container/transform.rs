//! WOFF2's transforms of `glyf`, `loca` and `hmtx`, from section 5 of its specification. They put
//! like numbers together, and leave out those that a reader can work out.

use skrifa::FontRef;
use skrifa::raw::TableProvider;
use skrifa::raw::tables::glyf::{CompositeGlyph, CompositeGlyphFlags as Flags, Glyph, SimpleGlyph};

use super::super::face::damaged;
use super::push_longs;
use crate::error::Result;

/// The bytes before a glyph's points or components: its number of contours, and its box.
const GLYPH_HEADER: usize = 10;

pub struct Transformed {
    glyf: Vec<u8>,
    /// `None` unless every left side bearing is its glyph's left edge.
    hmtx: Option<Vec<u8>>,
    /// Of `glyf` and `loca` as a reader rebuilds them.
    lengths: [usize; 2],
    pub has_long_offsets: bool,
}

impl Transformed {
    /// `None` for a font whose outlines the transform cannot hold.
    pub fn of(font: &FontRef) -> Result<Option<Self>> {
        let (Ok(head), Ok(maxp), Ok(glyf), Ok(loca)) =
            (font.head(), font.maxp(), font.glyf(), font.loca(None))
        else {
            return Ok(None);
        };
        if head.glyph_data_format() != 0 {
            return Ok(None);
        }
        let count = usize::from(maxp.num_glyphs());
        let (mut streams, mut lefts) = (Streams::new(count), Vec::new());
        for id in 0..count {
            let entry = loca.get((id as u32).into(), &glyf);
            let left = entry.and_then(|entry| streams.push(id, entry.glyph()));
            lefts.push(left.ok_or_else(|| damaged("glyf", format!("glyph {id} is broken")))?);
            super::check_unpacked(streams.rebuilt)?;
        }
        // Readers pad each glyph to four bytes, which can carry the table past short offsets.
        let has_long_offsets = head.index_to_loc_format() != 0 || streams.rebuilt > 2 * 0xffff;
        let lengths = [streams.rebuilt, (count + 1) * if has_long_offsets { 4 } else { 2 }];
        let glyf = streams.finish(count, has_long_offsets);
        Ok(Some(Self { glyf, hmtx: advances(font, &lefts), lengths, has_long_offsets }))
    }

    /// If a table is transformed: its length when rebuilt, and what is stored for it.
    pub fn table(&self, tag: &[u8; 4], table: &[u8]) -> Option<(usize, &[u8])> {
        match tag {
            b"glyf" => Some((self.lengths[0], &self.glyf)),
            b"loca" => Some((self.lengths[1], &[])),
            b"hmtx" => Some((table.len(), self.hmtx.as_deref()?)),
            _ => None,
        }
    }
}

/// The `hmtx` table without its side bearings.
fn advances(font: &FontRef, lefts: &[i16]) -> Option<Vec<u8>> {
    const NO_BEARINGS: u8 = 0b11;
    let hmtx = font.hmtx().ok()?;
    let (long, rest) = (hmtx.h_metrics(), hmtx.left_side_bearings());
    let bearings =
        long.iter().map(|metric| metric.side_bearing()).chain(rest.iter().map(|b| b.get()));
    let is_whole = hmtx.offset_data().len() == 2 * (long.len() + lefts.len()) && !long.is_empty();
    let advances = long.iter().flat_map(|metric| metric.advance().to_be_bytes());
    (is_whole && bearings.eq(lefts.iter().copied()))
        .then(|| [NO_BEARINGS].into_iter().chain(advances).collect())
}

#[derive(Default)]
struct Streams {
    contours: Vec<u8>,
    points: Vec<u8>,
    flags: Vec<u8>,
    glyphs: Vec<u8>,
    composites: Vec<u8>,
    /// A bit for each glyph whose box is stored, and then those boxes.
    boxes: Vec<u8>,
    instructions: Vec<u8>,
    /// A bit for each simple glyph with the overlap flag.
    overlaps: Vec<u8>,
    /// The size of the table that a reader rebuilds, at most.
    rebuilt: usize,
}

fn set_bit(bitmap: &mut [u8], index: usize) {
    bitmap[index / 8] |= 0x80 >> (index % 8);
}

impl Streams {
    fn new(count: usize) -> Self {
        let (boxes, overlaps) = (vec![0; 4 * count.div_ceil(32)], vec![0; count.div_ceil(8)]);
        Self { boxes, overlaps, ..Self::default() }
    }

    /// Adds a glyph and gives its left edge, or `None` if it is damaged.
    fn push(&mut self, id: usize, glyph: Option<&Glyph>) -> Option<i16> {
        let Some(glyph) = glyph.filter(|glyph| glyph.number_of_contours() != 0) else {
            self.contours.extend([0, 0]);
            return Some(0);
        };
        self.contours.extend(glyph.number_of_contours().max(-1).to_be_bytes());
        let stated = [glyph.x_min(), glyph.y_min(), glyph.x_max(), glyph.y_max()];
        let (is_implied, length) = match glyph {
            Glyph::Simple(simple) => {
                let (extents, length) = self.push_simple(simple)?;
                if simple.has_overlapping_contours() {
                    set_bit(&mut self.overlaps, id);
                }
                (extents == stated, length)
            }
            Glyph::Composite(composite) => (false, self.push_composite(composite)?),
        };
        if !is_implied {
            set_bit(&mut self.boxes, id);
            self.boxes.extend(stated.into_iter().flat_map(i16::to_be_bytes));
        }
        self.rebuilt += (GLYPH_HEADER + length).next_multiple_of(4);
        Some(glyph.x_min())
    }

    /// Gives the box of the points, and the glyph's length if no flag were repeated.
    fn push_simple(&mut self, glyph: &SimpleGlyph) -> Option<([i16; 4], usize)> {
        let mut count = 0;
        for last in glyph.end_pts_of_contours() {
            let end = last.get().checked_add(1)?;
            push_short(&mut self.points, end.checked_sub(std::mem::replace(&mut count, end))?);
        }
        let (mut pen, mut extents) = ([0, 0], [i16::MAX, i16::MAX, i16::MIN, i16::MIN]);
        let (first, mut length) = (self.flags.len(), 2 * glyph.end_pts_of_contours().len());
        for point in glyph.points() {
            let (x, y, [left, bottom, right, top]) = (point.x, point.y, extents);
            let step = [i32::from(x) - pen[0], i32::from(y) - pen[1]];
            self.flags.push(push_triplet(&mut self.glyphs, step) | u8::from(!point.on_curve) << 7);
            let bytes = step.map(|step| usize::from(step != 0) + usize::from(step.abs() > 255));
            length += 1 + bytes[0] + bytes[1];
            pen = [x.into(), y.into()];
            extents = [left.min(x), bottom.min(y), right.max(x), top.max(y)];
        }
        length += self.push_instructions(glyph.instructions());
        (self.flags.len() - first == usize::from(count)).then_some((extents, length))
    }

    /// Gives the glyph's length.
    fn push_composite(&mut self, glyph: &CompositeGlyph) -> Option<usize> {
        let (mut length, mut last, mut any) = (0, Flags::MORE_COMPONENTS, Flags::empty());
        for component in glyph.components() {
            (last, any) = (component.flags, any | component.flags);
            let scales = [
                (Flags::WE_HAVE_A_SCALE, 2),
                (Flags::WE_HAVE_AN_X_AND_Y_SCALE, 4),
                (Flags::WE_HAVE_A_TWO_BY_TWO, 8),
            ];
            let scale = scales.into_iter().find(|&(flag, _)| last.contains(flag));
            length += if last.contains(Flags::ARG_1_AND_2_ARE_WORDS) { 8 } else { 6 };
            length += scale.map_or(0, |(_, bytes)| bytes);
        }
        let (components, rest) = glyph.component_data().split_at_checked(length)?;
        self.composites.extend(components);
        if any.contains(Flags::WE_HAVE_INSTRUCTIONS) {
            let (count, code) = rest.split_first_chunk().unwrap_or((&[0, 0], &[]));
            length += self.push_instructions(code.get(..u16::from_be_bytes(*count).into())?);
        }
        (!last.contains(Flags::MORE_COMPONENTS)).then_some(length)
    }

    /// Gives the bytes that they take in a glyph.
    fn push_instructions(&mut self, code: &[u8]) -> usize {
        push_short(&mut self.glyphs, code.len() as u16);
        self.instructions.extend(code);
        2 + code.len()
    }

    fn finish(self, count: usize, has_long_offsets: bool) -> Vec<u8> {
        let has_overlaps = self.overlaps.iter().any(|&bits| bits != 0);
        let Self { contours, points, flags, glyphs, composites, boxes, instructions, .. } = self;
        let streams = [contours, points, flags, glyphs, composites, boxes, instructions];
        let words = [0, has_overlaps.into(), count as u16, has_long_offsets.into()];
        let mut table: Vec<u8> = words.into_iter().flat_map(u16::to_be_bytes).collect();
        push_longs(&mut table, streams.iter().map(Vec::len));
        table.extend(streams.concat());
        table.extend(self.overlaps.iter().filter(|_| has_overlaps));
        table
    }
}

/// The specification's 255UInt16.
fn push_short(out: &mut Vec<u8>, value: u16) {
    match value {
        0..253 => out.push(value as u8),
        253..506 => out.extend([255, (value - 253) as u8]),
        506..762 => out.extend([254, (value - 506) as u8]),
        _ => out.extend([253, (value >> 8) as u8, value as u8]),
    }
}

/// Writes a step in the shortest form of the specification's triplet table, and gives its row.
fn push_triplet(out: &mut Vec<u8>, [dx, dy]: [i32; 2]) -> u8 {
    let (x, y, right, up) =
        (dx.unsigned_abs(), dy.unsigned_abs(), u32::from(dx >= 0), u32::from(dy >= 0));
    let signs = right + 2 * up;
    let (row, bits, bytes) = match (x, y) {
        (0, 0..1280) => (2 * (y >> 8) + up, y, 1),
        (0..1280, 0) => (10 + 2 * (x >> 8) + right, x, 1),
        (1..=64, 1..=64) => {
            let (x, y) = (x - 1, y - 1);
            (20 + 16 * (x >> 4) + 4 * (y >> 4) + signs, (x & 15) << 4 | y & 15, 1)
        }
        (1..=768, 1..=768) => {
            let (x, y) = (x - 1, y - 1);
            (84 + 12 * (x >> 8) + 4 * (y >> 8) + signs, (x & 255) << 8 | y & 255, 2)
        }
        (0..4096, 0..4096) => (120 + signs, x << 12 | y, 3),
        _ => (124 + signs, x << 16 | y, 4),
    };
    out.extend(&bits.to_be_bytes()[4 - bytes..]);
    row as u8
}
