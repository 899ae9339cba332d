//! Sets text: lines, runs of one direction and script, and the glyphs that shaping gives each.

use std::ops::Range;

use harfrust::{Buffer, Direction, ShapeOptions, ShaperFont};
use skrifa::MetadataProvider;
use skrifa::instance::{LocationRef, NormalizedCoord, Size};
use unicode_bidi::ParagraphBidiInfo;
use unicode_script::{Script, UnicodeScript};

use super::face::Face;
use super::variation::Coordinate;
use crate::drawing::Align;
use crate::error::{Error, Result};
use crate::formats::ReadOptions;
use crate::geometry::Point;

/// A glyph, and where its origin lies in font units.
pub type Placed = (usize, Point);

struct Line {
    glyphs: Vec<Placed>,
    width: f64,
    is_right_to_left: bool,
}

/// The glyphs of a text. The first baseline is at y = 0, and the longest line starts at x = 0.
pub fn set(
    face: &Face,
    text: &str,
    location: &[Coordinate],
    options: &ReadOptions,
) -> Result<Vec<Placed>> {
    let coordinates = Vec::from_iter(location.iter().copied().map(NormalizedCoord::from_bits));
    let (bytes, index) = (face.sfnt.data().as_bytes().to_vec(), face.sfnt.ttc_index());
    let font = harfrust::Font::new(bytes, index.unwrap_or(0)).ok_or_else(unshapable)?;
    let font = font.instance_builder().normalized_coords(coordinates.iter().copied()).build();
    let shaper = ShaperFont::new(&font);
    let text = text.replace("\r\n", "\n");
    let lines =
        text.split(['\n', '\r', '\u{2028}', '\u{2029}']).map(|line| shape_line(&shaper, line));
    let lines = lines.collect::<Result<Vec<_>>>()?;
    if lines.iter().flat_map(|line| &line.glyphs).any(|&(glyph, _)| glyph >= face.names.len()) {
        return Err(unshapable());
    }

    let metrics = face.sfnt.metrics(Size::unscaled(), LocationRef::new(&coordinates));
    let own = f64::from(metrics.ascent - metrics.descent + metrics.leading);
    let own = if own > 0.0 { own } else { face.units_per_em };
    let leading = options.line_spacing.map_or(own, |ems| ems * face.units_per_em);
    let widest = lines.iter().map(|line| line.width).fold(0.0, f64::max);
    let is_right_to_left =
        lines.iter().find(|line| line.width > 0.0).is_some_and(|line| line.is_right_to_left);
    let share = match options.align {
        Some(Align::Left) => 0.0,
        Some(Align::Center) => 0.5,
        Some(Align::Right) => 1.0,
        None => f64::from(is_right_to_left),
    };
    let placed = lines.into_iter().zip(0..).flat_map(|(line, row): (Line, i32)| {
        let start = Point::xy(share * (widest - line.width), leading * f64::from(-row));
        line.glyphs.into_iter().map(move |(glyph, at)| (glyph, start + at))
    });
    Ok(placed.collect())
}

/// Orders the runs by the Unicode Bidirectional Algorithm, and shapes each.
fn shape_line(shaper: &ShaperFont, text: &str) -> Result<Line> {
    let bidi = ParagraphBidiInfo::new(text, None);
    let mut line =
        Line { glyphs: Vec::new(), width: 0.0, is_right_to_left: bidi.paragraph_level.is_rtl() };
    if text.is_empty() {
        return Ok(line);
    }
    let (levels, runs) = bidi.visual_runs(0..text.len());
    for run in runs {
        let (is_backward, mut parts) = (levels[run.start].is_rtl(), scripts(text, run));
        if is_backward {
            parts.reverse();
        }
        for part in parts {
            let mut buffer = Buffer::new();
            buffer.push_str(&text[part.clone()]);
            buffer.set_pre_context(&text[..part.start]);
            buffer.set_post_context(&text[part.end..]);
            buffer.set_direction(if is_backward {
                Direction::RightToLeft
            } else {
                Direction::LeftToRight
            });
            buffer.guess_segment_properties();
            harfrust::shape(shaper, &mut buffer, ShapeOptions::new()).map_err(|_| unshapable())?;
            for (info, position) in buffer.glyph_infos().iter().zip(buffer.glyph_positions()) {
                if info.glyph_id == 0 {
                    return Err(missing(shaper, &text[part.start + info.cluster as usize..]));
                }
                let at =
                    Point::xy(line.width + f64::from(position.x_offset), position.y_offset.into());
                line.glyphs.push((info.glyph_id as usize, at));
                line.width += f64::from(position.x_advance);
            }
        }
    }
    Ok(line)
}

/// Cuts a run where its script changes. Digits, spaces and marks go with the letters before them.
fn scripts(text: &str, run: Range<usize>) -> Vec<Range<usize>> {
    let (mut parts, mut start, mut current) = (Vec::new(), run.start, None);
    for (offset, character) in text[run.clone()].char_indices() {
        let script = character.script();
        if !matches!(script, Script::Common | Script::Inherited | Script::Unknown)
            && current.replace(script).is_some_and(|before| before != script)
        {
            parts.push(std::mem::replace(&mut start, run.start + offset)..run.start + offset);
        }
    }
    parts.push(start..run.end);
    parts
}

/// The error for the first character of `text` that the font lacks.
fn missing(shaper: &ShaperFont, text: &str) -> Error {
    let lacks = |&character: &char| {
        shaper.nominal_glyph(character.into()).is_none_or(|id| id.to_u32() == 0)
    };
    let character = text.chars().find(lacks).or(text.chars().next()).unwrap_or_default();
    let code = u32::from(character);
    Error::input(format!("the font has no glyph for {character:?} (U+{code:04X})"))
        .with_remedy("use a font that has it, or leave it out of the text")
}

fn unshapable() -> Error {
    Error::input("the font's layout tables cannot be applied to this text")
        .with_remedy("download or build the font again")
}
