//! Text (ISO 32000-1, chapter 9), as the outlines of its glyphs.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use hayro_font::hayro_cmap::{BfString, load_embedded};
use hayro_font::kurbo::{self, BezPath, PathEl};
use hayro_font::{
    CMapResolverFn, Font, FontCache, FontGlyph, FontQuery, FontResolverFn, Type3Glyph,
};
use hayro_syntax::object::{Array, Dict, Name, Object, Stream};
use hayro_syntax::page::Resources;
use rustc_hash::FxHashMap;

use super::content::{Interpreter, matrix, numbers};
use super::layers::decode;
use super::paint::{Brush, Pen};
use crate::drawing::{LossKind, WarningKind};
use crate::error::Result;
use crate::formats::number::excerpt;
use crate::geometry::{Path, Point, Transform};
use crate::limits;

/// The em in glyph space.
const EM: f64 = 1000.0;
/// Bytes of text that are kept, to recognise a page that only holds a notice.
const SAMPLE: usize = 2000;

/// The parameters that are part of the graphics state.
#[derive(Clone)]
pub struct TextState<'a> {
    face: Option<Rc<Face<'a>>>,
    size: f64,
    character_spacing: f64,
    word_spacing: f64,
    stretch: f64,
    leading: f64,
    rise: f64,
    /// The rendering mode: fill, stroke, both or neither, plus 4 to clip.
    mode: u8,
}

impl Default for TextState<'_> {
    fn default() -> Self {
        let (face, size, character_spacing, word_spacing, leading, rise, mode) = Default::default();
        Self { face, size, character_spacing, word_spacing, stretch: 1.0, leading, rise, mode }
    }
}

/// The text matrix, and its value at the start of the line.
#[derive(Clone, Copy)]
pub struct Cursor {
    glyph: Transform,
    line: Transform,
}

impl Default for Cursor {
    fn default() -> Self {
        Self { glyph: Transform::IDENTITY, line: Transform::IDENTITY }
    }
}

#[derive(Default)]
pub struct Text<'a> {
    pub at: Cursor,
    /// The start of the page's text.
    pub sample: String,
    /// The glyphs that become a clip at the end of the text object.
    clip: Option<Vec<Path>>,
    /// By the bytes of their dictionaries.
    faces: FxHashMap<&'a [u8], Rc<Face<'a>>>,
}

struct Face<'a> {
    name: String,
    /// `None` if it cannot be read.
    font: Option<Font<'a>>,
    /// The file has no usable glyphs for it, so `font` has those of a standard font.
    is_stand_in: bool,
    outlines: RefCell<FxHashMap<u32, BezPath>>,
}

impl<'a> Interpreter<'a> {
    /// As [`Interpreter::follow`], for the operators of text.
    pub fn follow_text(
        &mut self,
        operator: &[u8],
        operands: &[&Object],
        resources: &Resources<'a>,
    ) -> Result<bool> {
        let text = &mut self.state.text;
        match (operator, operands, numbers(operands)) {
            (b"BT", ..) => self.text.at = Cursor::default(),
            (b"ET", ..) => {
                self.text
                    .clip
                    .take()
                    .map(|glyphs| self.state.clips.add(glyphs, false))
                    .transpose()?;
            }
            (b"Tc", _, Some([value])) => text.character_spacing = value,
            (b"Tw", _, Some([value])) => text.word_spacing = value,
            (b"Tz", _, Some([percent])) => text.stretch = percent / 100.0,
            (b"TL", _, Some([value])) => text.leading = value,
            (b"Ts", _, Some([value])) => text.rise = value,
            (b"Tr", _, Some([mode])) => text.mode = mode as u8 % 8,
            (b"Tf", [.., Object::Name(name), _], Some([size])) => {
                self.set_font(resources.fonts.get(name), size)?;
            }
            (b"Td" | b"TD", ..) => {
                let Some([x, y]) = numbers(operands) else { return Ok(false) };
                text.leading = if operator == b"TD" { -y } else { text.leading };
                self.start_line(self.text.at.line * Transform::translation(Point::xy(x, y)));
            }
            (b"Tm", ..) => match numbers(operands) {
                Some(numbers) => self.start_line(matrix(numbers)),
                None => return Ok(false),
            },
            (b"T*", ..) => self.next_line(),
            (b"Tj" | b"'" | b"\"", [spacing @ .., string @ Object::String(_)], _) => {
                if let (b"\"", Some([word, character])) = (operator, numbers(spacing)) {
                    (text.word_spacing, text.character_spacing) = (word, character);
                }
                if operator != b"Tj" {
                    self.next_line();
                }
                self.show([(*string).clone()].into_iter(), resources)?;
            }
            (b"TJ", [.., Object::Array(items)], _) => self.show(items.iter(), resources)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn start_line(&mut self, line: Transform) {
        self.text.at = Cursor { glyph: line, line };
    }

    fn next_line(&mut self) {
        let down = Transform::translation(Point::xy(0.0, -self.state.text.leading));
        self.start_line(self.text.at.line * down);
    }

    pub fn set_font(&mut self, dict: Option<Dict<'a>>, size: f64) -> Result<()> {
        let dict = dict.unwrap_or_default();
        let face = match self.text.faces.get(dict.data()) {
            Some(known) => known.clone(),
            None => Rc::new(self.load(&dict)?),
        };
        self.text.faces.insert(dict.data(), face.clone());
        (self.state.text.face, self.state.text.size) = (Some(face), size);
        Ok(())
    }

    fn load(&mut self, dict: &Dict<'a>) -> Result<Face<'a>> {
        // These are all the streams that loading a font unpacks.
        let descendant = dict.get::<Array>("DescendantFonts").and_then(|all| all.iter().next());
        let descendant = descendant.or_else(|| dict.get::<Dict>("DescendantFonts"));
        for font in [Some(dict.clone()), descendant].into_iter().flatten() {
            let descriptor: Dict = font.get("FontDescriptor").unwrap_or_default();
            let maps = ["Encoding", "ToUnicode", "CIDToGIDMap"].map(|key| font.get::<Stream>(key));
            let files = ["FontFile", "FontFile2", "FontFile3"].map(|key| descriptor.get(key));
            for stream in maps.iter().chain(&files).flatten() {
                self.streams.admit(stream)?;
            }
        }
        let was_asked = Arc::new(AtomicBool::new(false));
        let asked = was_asked.clone();
        let stand_ins: FontResolverFn = Arc::new(move |query| {
            asked.store(true, Ordering::Relaxed);
            Some(match query {
                FontQuery::Standard(font) => font.get_font_data(),
                FontQuery::Fallback(wish) => wish.pick_standard_font().get_font_data(),
            })
        });
        let font =
            FontCache::new().font(dict, &stand_ins, &(Arc::new(load_embedded) as CMapResolverFn));
        let name = dict.get::<Name>("BaseFont").map_or("unnamed".into(), |name| decode(&name));
        // A subset's name starts with six letters and a plus sign.
        let name = name.split_once('+').filter(|(tag, _)| tag.len() == 6).map_or(&*name, |p| p.1);
        let is_stand_in = was_asked.load(Ordering::Relaxed);
        Ok(Face { name: excerpt(name), font, is_stand_in, outlines: RefCell::default() })
    }

    /// Paints strings, with the moves between them, as one shape.
    fn show<'s>(
        &mut self,
        items: impl Iterator<Item = Object<'s>>,
        resources: &Resources<'a>,
    ) -> Result<()> {
        let text = self.state.text.clone();
        let Some((face, font)) =
            text.face.as_ref().and_then(|face| Some((face, face.font.as_ref()?)))
        else {
            let name = text.face.as_ref().map_or("unnamed", |face| &face.name);
            let what = format!("text in the unreadable font '{name}'");
            self.notes.leave_out(LossKind::Text, &what, 1);
            return Ok(());
        };
        let along = if font.is_horizontal() { Point::X * text.stretch } else { Point::Y };
        let to_text =
            matrix([text.size * text.stretch / EM, 0.0, 0.0, text.size / EM, 0.0, text.rise]);
        let (mut pen, mut drawn) = (Pen::default(), 0);
        for item in items {
            let advance = |at: &mut Cursor, by: f64| at.glyph.origin += at.glyph.vector(along * by);
            let string = match item {
                Object::String(string) => string,
                other => {
                    let back = other.into_number().map_or(0.0, |number| number.as_f64());
                    advance(&mut self.text.at, -back / EM * text.size);
                    continue;
                }
            };
            let mut offset = 0;
            while offset < string.len() {
                let (code, length) = font.read_code(&string, offset);
                let (id, origin) = (font.map_code(code), font.origin_displacement(code));
                let place =
                    matrix([font.glyph_stretch(id, code), 0.0, 0.0, 1.0, origin.x, origin.y]);
                let map = self.state.map * self.text.at.glyph * to_text * place;
                match font.glyph(id, code) {
                    FontGlyph::Outline(glyph) => {
                        self.text.remember(code, || glyph.as_unicode());
                        let mut outlines = face.outlines.borrow_mut();
                        let outline = outlines.entry(code).or_insert_with(|| glyph.outline());
                        drawn += outline.elements().len();
                        limits::check(drawn, limits::EXPANDED_SEGMENTS, "segments")?;
                        trace(outline, &map, &mut pen);
                    }
                    FontGlyph::Type3(glyph) if text.mode % 4 != 3 => {
                        self.draw_glyph(&glyph, map, resources)?
                    }
                    FontGlyph::Type3(_) => {}
                }
                let width = font.code_advance(code);
                let word = if (code, length) == (32, 1) { text.word_spacing } else { 0.0 };
                let width = if font.is_horizontal() { width.x } else { width.y };
                advance(&mut self.text.at, width / EM * text.size + text.character_spacing + word);
                offset += length.max(1);
            }
        }
        self.paint_text(pen.finish(), face)
    }

    fn paint_text(&mut self, paths: Vec<Path>, face: &Face) -> Result<()> {
        let (mode, name) = (self.state.text.mode, &face.name);
        if mode == 3 {
            self.notes.leave_out(LossKind::Hidden, "invisible text", 1);
            return Ok(());
        }
        if face.is_stand_in && !self.options.outline_text && mode < 4 {
            self.notes.leave_out(LossKind::Text, &format!("text in the missing font '{name}'"), 1);
            self.notes.advise(
                WarningKind::Text,
                format!("the font '{name}' is not embedded, so its text is left out"),
                "export again with fonts embedded, or pass `text=outline` to use a similar font",
            );
            return Ok(());
        }
        if face.is_stand_in {
            let cause = format!("the font '{name}' is not embedded, so a similar one is used");
            self.notes.warn(WarningKind::Text, cause);
        }
        if mode >= 4 {
            self.text.clip.get_or_insert_default().extend(paths.iter().cloned());
        }
        let (fills, strokes) = (matches!(mode % 4, 0 | 2), matches!(mode % 4, 1 | 2));
        self.paint(paths, Brush { fills, strokes, even_odd: false })
    }

    fn draw_glyph(
        &mut self,
        glyph: &Type3Glyph<'a>,
        map: Transform,
        page: &Resources<'a>,
    ) -> Result<()> {
        let Some(program) = glyph.program() else { return Ok(()) };
        let Some(form) = self.form(program)? else { return self.fault("a glyph is damaged") };
        let of_font = glyph.font().resources().map(Resources::new);
        let resources = form.resources.as_ref().or(of_font.as_ref()).unwrap_or(page);
        self.run(&form.content, resources, |own| {
            let to_em = matrix(glyph.font().matrix().as_coeffs());
            own.state.map = map * Transform::scale(EM, EM, 1.0) * to_em;
            (own.state.stroke, own.state.text) = (own.state.fill.clone(), TextState::default());
            (own.state.line_width, own.state.dashes) = (1.0, None);
            Ok(())
        })
    }
}

impl Text<'_> {
    fn remember(&mut self, code: u32, unicode: impl FnOnce() -> Option<BfString>) {
        if self.sample.len() < SAMPLE {
            match unicode() {
                Some(BfString::Char(character)) => self.sample.push(character),
                Some(BfString::String(characters)) => self.sample.push_str(&characters),
                None => self.sample.extend(char::from_u32(code)),
            }
        }
    }
}

fn trace(outline: &BezPath, map: &Transform, pen: &mut Pen) {
    let at = |point: kurbo::Point| map.point(Point::xy(point.x, point.y));
    for element in outline {
        match element {
            PathEl::MoveTo(point) => pen.move_to(at(point)),
            PathEl::LineTo(end) => pen.draw(&[at(end)]),
            PathEl::QuadTo(control, end) => pen.draw(&[control, end].map(at)),
            PathEl::CurveTo(first, second, end) => pen.draw(&[first, second, end].map(at)),
            PathEl::ClosePath => pen.close(),
        }
    }
}
