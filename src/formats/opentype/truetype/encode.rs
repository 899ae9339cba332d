//! Writes the entries of the `glyf` table.

use std::hint::select_unpredictable;

use skrifa::raw::tables::glyf::CompositeGlyphFlags as Composite;

use super::composite::Component;
use super::outline::{Outline, narrow};
use crate::error::Result;

const ON_CURVE: u8 = 0x01;
const REPEAT: u8 = 0x08;
const OVERLAP_SIMPLE: u8 = 0x40;
/// For x and for y: the step is one byte.
const SHORT: [u8; 2] = [0x02, 0x04];
/// For x and for y: a short step is positive, or there is no step.
const SAME_OR_POSITIVE: [u8; 2] = [0x10, 0x20];

/// Writes glyphs one after the other.
#[derive(Default)]
pub struct Encoder {
    pub table: Vec<u8>,
    flags: Vec<u8>,
    steps: [Vec<u8>; 2],
}

impl Encoder {
    /// Appends a glyph, as its components if it has any. An empty one takes no bytes.
    pub fn push(&mut self, outline: &Outline, parts: &[Component], overlaps: bool) -> Result<()> {
        let Some(extents) = outline.extents else { return Ok(()) };
        let contours = if parts.is_empty() { outline.ends.len() as i16 } else { -1 };
        self.push_words([contours].into_iter().chain(extents));
        match parts {
            [] => self.push_points(outline, overlaps)?,
            _ => self.push_components(parts, overlaps),
        }
        // Short offsets count pairs of bytes.
        self.table.resize(self.table.len().next_multiple_of(2), 0);
        Ok(())
    }

    fn push_words(&mut self, words: impl IntoIterator<Item = i16>) {
        words.into_iter().for_each(|word| self.table.extend(word.to_be_bytes()));
    }

    /// Offsets are not rounded to pixels, so a composite is drawn as its contours would be.
    fn push_components(&mut self, parts: &[Component], overlaps: bool) {
        for (index, Component { glyph, offset }) in parts.iter().enumerate() {
            let is_long = offset[0].iter().any(|&value| i8::try_from(value).is_err());
            let flags = [
                (Composite::ARGS_ARE_XY_VALUES, true),
                (Composite::ARG_1_AND_2_ARE_WORDS, is_long),
                (Composite::MORE_COMPONENTS, index + 1 < parts.len()),
                (Composite::OVERLAP_COMPOUND, overlaps && index == 0),
            ];
            let flags: u16 = flags.iter().map(|&(flag, set)| flag.bits() * u16::from(set)).sum();
            self.push_words([flags as i16, *glyph as i16]);
            match is_long {
                true => self.push_words(offset[0].map(|value| value as i16)),
                false => self.table.extend(offset[0].map(|value| value as u8)),
            }
        }
    }

    fn push_points(&mut self, outline: &Outline, overlaps: bool) -> Result<()> {
        // The last zero is the length of the instructions.
        self.push_words(outline.ends.iter().map(|&end| (end - 1) as i16).chain([0]));
        self.flags.clear();
        self.flags.extend(outline.on_curve.iter().map(|&on| ON_CURVE * u8::from(on)));
        self.flags[0] |= OVERLAP_SIMPLE * u8::from(overlaps);
        for (axis, bytes) in self.steps.iter_mut().enumerate() {
            bytes.resize(2 * self.flags.len(), 0);
            let (mut pen, mut length) = (0, 0);
            // The size of a step is as good as random, so this loop has no branch on it.
            for (point, flag) in outline.points().iter().zip(&mut self.flags) {
                let step = point[axis] - std::mem::replace(&mut pen, point[axis]);
                let (moves, long) = (step != 0, step.abs() > 255);
                let word = select_unpredictable(long, narrow(step)?, (step.abs() << 8) as i16);
                bytes[length..length + 2].copy_from_slice(&word.to_be_bytes());
                length += usize::from(moves) + usize::from(long);
                *flag |= (SHORT[axis] * u8::from(moves & !long))
                    | (SAME_OR_POSITIVE[axis] * u8::from((step >= 0) & !long));
            }
            bytes.truncate(length);
        }
        let start = self.table.len();
        self.table.resize(start + self.flags.len() + 1, 0);
        let length = pack_flags(&self.flags, &mut self.table[start..]);
        self.table.truncate(start + length);
        self.steps.iter().for_each(|steps| self.table.extend(steps));
        Ok(())
    }
}

/// Writes runs of equal flags as one flag and a count, and gives the length. `out` is longer.
fn pack_flags(flags: &[u8], out: &mut [u8]) -> usize {
    let (mut run, mut end, mut repeats, mut last) = (0, 0, 0_u8, REPEAT);
    for &flag in flags {
        let continues = (flag == last) & (repeats < u8::MAX);
        run = select_unpredictable(continues, run, end);
        repeats = select_unpredictable(continues, repeats.wrapping_add(1), 0);
        out[run] = flag | (REPEAT * u8::from(continues));
        out[run + 1] = repeats;
        (end, last) = (run + 1 + usize::from(continues), flag);
    }
    end
}
