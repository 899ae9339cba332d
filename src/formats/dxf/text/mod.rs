//! TEXT, MTEXT and attributes as outlines.

mod glyphs;
mod layout;
mod markup;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::curves::{normal, object_axes};
use super::document::{Document, Parsed};
use super::insert::rotation;
use super::names::Charset;
use super::tags::Record;
use crate::drawing::{LossKind, Notes, WarningKind};
use crate::error::Result;
use crate::formats::ReadOptions;
use crate::geometry::{Path, Point, Transform};
use glyphs::Glyphs;
use layout::{Frame, Line};
use markup::{Font, Format, Markup};

/// The height of a text that gives none, which is that of a new metric drawing.
const HEIGHT: f64 = 2.5;

/// Outlines the texts of one file.
pub struct Typesetter {
    /// By name, in capitals.
    styles: FxHashMap<String, Format>,
    charset: Charset,
    glyphs: Glyphs,
}

impl Typesetter {
    pub fn new(document: &Document, options: &ReadOptions) -> Result<Self> {
        let (mut styles, charset) = (FxHashMap::default(), document.charset);
        for entry in &document.styles {
            let parsed = entry.parse();
            let name = charset.decode(parsed.head().text(2).unwrap_or(""));
            let style = style(&parsed, charset).map_err(|error| entry.blame(error))?;
            styles.insert(name.to_uppercase(), style);
        }
        Ok(Self { styles, charset, glyphs: Glyphs::new(options.fonts.database()) })
    }

    /// The contours of a text entity, in the coordinates of its block.
    pub fn outline(&mut self, entity: &Parsed, notes: &mut Notes) -> Result<Vec<Path>> {
        let all = Record(&entity.tags);
        // An attribute of several lines holds an MTEXT.
        let embedded = all.parts(101).next().filter(|_| entity.kind == "ATTRIB");
        let (mut paths, map, markup) = match embedded {
            Some(mtext) => self.mtext(mtext)?,
            None if entity.kind == "MTEXT" => self.mtext(entity.head())?,
            None => self.text(entity)?,
        };
        paths.iter_mut().for_each(|path| path.transform(&map));
        paths.iter().try_for_each(Path::check)?;
        notes.merge(std::mem::take(&mut self.glyphs.notes));
        notes.leave_out(LossKind::Effect, "underline or overline", markup.has_lines.into());
        notes.leave_out(LossKind::Colour, "colour within a text", markup.has_colours.into());
        if markup.has_columns {
            notes.warn(WarningKind::Text, "a text was set without its columns, indents or tabs");
        }
        Ok(paths)
    }

    fn format(&self, record: Record) -> Result<Format> {
        let name = self.charset.decode(record.text(7).unwrap_or("Standard")).to_uppercase();
        let style = self.styles.get(&name).or(self.styles.get("STANDARD"));
        let style = style.cloned().unwrap_or_else(|| plain(Font::default()));
        Ok(Format { height: positive(record, 40, style.height)?, ..style })
    }

    fn text(&mut self, entity: &Parsed) -> Result<(Vec<Path>, Transform, Markup)> {
        const ALIGNED: i64 = 3;
        const MIDDLE: i64 = 4;
        const FIT: i64 = 5;
        let head = entity.head();
        let format = Format {
            width_factor: positive(head, 41, 1.0)?,
            slant: head.real_or(51, 0.0)?.to_radians().tan(),
            ..self.format(head)?
        };
        // The definition of an attribute shows its tag, unless its value is constant.
        let shows_tag = entity.kind == "ATTDEF" && head.integer_or(70, 0)? & 2 == 0;
        let content = head.find(if shows_tag { 2 } else { 1 }).map_or("", |tag| tag.value);
        let markup = Markup::of_text(&self.charset.decode(content), &format);
        let line = Line::set(&markup.tokens, format.height, &mut self.glyphs)?;

        let across = head.integer_or(72, 0)?;
        let up = head.integer_or(if entity.kind == "TEXT" { 73 } else { 74 }, 0)?;
        let first = head.point_or(10, Point::Z * head.height(30)?)?;
        let second = head.point_or(11, first)?;
        let (height, descent) = (format.height, self.glyphs.descent(&format));
        let anchor = match (across, up) {
            (ALIGNED | FIT, _) => Point::ZERO,
            (MIDDLE, 0) => Point::xy(line.width, height - descent) / 2.0,
            _ => {
                let x = [0.0, 0.5, 1.0, 0.0, 0.5].get(across as usize).unwrap_or(&0.0);
                let y = [0.0, -descent, height / 2.0, height].get(up as usize).copied();
                Point::xy(x * line.width, y.unwrap_or(0.0))
            }
        };
        let span = second - first;
        let frame = if matches!(across, ALIGNED | FIT) && span != Point::ZERO && line.width > 0.0 {
            let scale = span.length() / line.width;
            Transform::translation(first)
                * Transform::rotation(span.y.atan2(span.x))
                * Transform::scale(scale, if across == FIT { 1.0 } else { scale }, 1.0)
        } else {
            let origin = if (across, up) == (0, 0) { first } else { second };
            Transform::translation(origin) * rotation(head.real_or(50, 0.0)?)
        };
        let mirrored = head.integer_or(71, 0)?;
        let sign = |flag: i64| if mirrored & flag == 0 { 1.0 } else { -1.0 };
        let own = Transform::scale(sign(2), sign(4), 1.0) * Transform::translation(-anchor);
        Ok((line.paths, object_axes(normal(head)?) * frame * own, markup))
    }

    /// Unlike those of a TEXT, its place and direction are not in object coordinates.
    fn mtext(&mut self, record: Record) -> Result<(Vec<Path>, Transform, Markup)> {
        let format = self.format(record)?;
        let chunks = [3, 1].map(|code| record.0.iter().filter(move |tag| tag.code == code));
        let content: String = chunks.into_iter().flatten().map(|tag| tag.value).collect();
        let mut markup = Markup::of_mtext(&self.charset.decode(&content), &format);
        markup.has_columns |= record.integer_or(76, 1)? > 1;
        let attachment = record.integer_or(71, 1)?.clamp(1, 9) - 1;
        let frame = Frame {
            height: format.height,
            width: record.real_or(41, 0.0)?,
            spacing: positive(record, 44, 1.0)?,
            attachment: Point::xy((attachment % 3) as f64, (attachment / 3) as f64) / 2.0,
        };
        let paths = frame.set(&markup.tokens, &mut self.glyphs)?;
        let z = normal(record)?;
        let turned = (object_axes(z) * rotation(record.real_or(50, 0.0)?)).x;
        let x = record.point_or(11, Point::ZERO)?.unit().unwrap_or(turned);
        let origin = record.point_or(10, Point::ZERO)?;
        Ok((paths, Transform { x, y: z.cross(x), z, origin }, markup))
    }
}

fn positive(record: Record, code: i16, default: f64) -> Result<f64> {
    Ok(Some(record.real_or(code, default)?).filter(|&value| value > 0.0).unwrap_or(default))
}

/// A font without a name is AutoCAD's `txt`.
fn plain(mut font: Font) -> Format {
    if font.file.is_empty() && font.family.is_empty() {
        font.file = "txt".to_owned();
    }
    let font = Rc::new(font);
    Format { font, height: HEIGHT, width_factor: 1.0, slant: 0.0, tracking: 1.0, alignment: None }
}

/// An entry of the STYLE table. A TrueType font has its family and flags in extended data.
fn style(entry: &Parsed, charset: Charset) -> Result<Format> {
    let head = entry.head();
    let data = entry.extended_data_of("ACAD");
    let flags = data.integer_or(1071, 0)?;
    let font = Font {
        file: charset.decode(head.text(3).unwrap_or("")),
        family: charset.decode(data.text(1000).unwrap_or("")),
        bold: flags & 0x200_0000 != 0,
        italic: flags & 0x100_0000 != 0,
    };
    Ok(Format {
        height: positive(head, 40, HEIGHT)?,
        width_factor: positive(head, 41, 1.0)?,
        slant: head.real_or(50, 0.0)?.to_radians().tan(),
        ..plain(font)
    })
}
