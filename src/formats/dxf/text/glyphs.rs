//! Finds the font that a text asks for, and the outline of each character.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{DrawSettings, OutlinePen};
use skrifa::{FontRef, MetadataProvider};
use usvg::fontdb::{Database, FaceInfo, Family, ID, Query, Source, Style, Weight};

use super::markup::{Font, Format};
use crate::drawing::{LossKind, Notes, WarningKind};
use crate::error::Result;
use crate::formats::number::excerpt;
use crate::geometry::{Bezier, Path, Point, Segment, Transform};
use crate::limits;

/// In units of its font's capital height, which is what the height of a text measures.
struct Glyph {
    paths: Vec<Path>,
    advance: f64,
}

pub struct Glyphs {
    database: Arc<Database>,
    faces: FxHashMap<Rc<Font>, Option<ID>>,
    glyphs: FxHashMap<(Option<ID>, char), Option<Rc<Glyph>>>,
    /// Segments that were handed out.
    segments: usize,
    pub notes: Notes,
}

impl Glyphs {
    pub fn new(database: Arc<Database>) -> Self {
        let (faces, glyphs, notes) = Default::default();
        Self { database, faces, glyphs, segments: 0, notes }
    }

    /// The contours of a character at the origin, and its advance.
    pub fn outline(&mut self, character: char, format: &Format) -> Result<(Vec<Path>, f64)> {
        let width = format.height * format.width_factor;
        let Some(glyph) = self.glyph(character, &format.font) else {
            if !character.is_whitespace() {
                let what = format!("character U+{:04X}, which no font has", u32::from(character));
                self.notes.leave_out(LossKind::Text, &what, 1);
            }
            return Ok((Vec::new(), width));
        };
        self.segments += glyph.paths.iter().map(Path::span_count).sum::<usize>();
        limits::check(self.segments, limits::EXPANDED_SEGMENTS, "segments in outlined text")?;
        let y = Point::xy(format.slant, 1.0) * format.height;
        let map = Transform { x: Point::X * width, y, ..Transform::IDENTITY };
        let mut paths = glyph.paths.clone();
        paths.iter_mut().for_each(|path| path.transform(&map));
        Ok((paths, glyph.advance * width * format.tracking))
    }

    /// How far a "p" reaches below the baseline.
    pub fn descent(&mut self, format: &Format) -> f64 {
        let glyph = self.glyph('p', &format.font);
        let depths = glyph.iter().flat_map(|glyph| &glyph.paths).map(|path| -path.bounds().min.y);
        depths.fold(0.0, f64::max) * format.height
    }

    fn glyph(&mut self, character: char, font: &Rc<Font>) -> Option<Rc<Glyph>> {
        let Self { database, faces, glyphs, notes, .. } = self;
        let face = *faces.entry(Rc::clone(font)).or_insert_with(|| choose(database, font, notes));
        let find = || {
            let mut all = face.into_iter().chain(database.faces().map(|other| other.id));
            let draw = |id| database.with_face_data(id, |data, i| draw(data, i, character))?;
            let (id, glyph) = all.find_map(|id| Some((id, draw(id)?)))?;
            if Some(id) != face {
                let (own, other) = (family(database, face), family(database, Some(id)));
                let cause = format!("characters that '{own}' lacks were outlined in '{other}'");
                notes.warn(WarningKind::Text, cause);
            }
            if needs_shaping(character) {
                let cause = "a right-to-left or Indic text was set letter by letter, left to right";
                notes.advise(WarningKind::Text, cause, "explode it in the CAD program");
            }
            Some(Rc::new(glyph))
        };
        glyphs.entry((face, character)).or_insert_with(find).clone()
    }
}

/// The Unicode blocks from Hebrew to Myanmar, and Khmer.
fn needs_shaping(character: char) -> bool {
    matches!(character, '\u{590}'..='\u{109f}' | '\u{1780}'..='\u{17ff}')
}

fn family(database: &Database, id: Option<ID>) -> &str {
    id.and_then(|id| database.face(id)?.families.first()).map_or("", |family| &family.0)
}

/// The font of that file name or family. Failing that, a usual one stands in, with a warning.
fn choose(database: &Database, font: &Font, notes: &mut Notes) -> Option<ID> {
    let key = |name: &str| {
        let letters = name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase);
        letters.collect::<String>().trim_end_matches("regular").to_owned()
    };
    let query = |family| {
        let weight = if font.bold { Weight::BOLD } else { Weight::NORMAL };
        let style = if font.italic { Style::Italic } else { Style::Normal };
        database.query(&Query { families: &[family], weight, style, ..Query::default() })
    };
    let file = font.file.rsplit(['/', '\\']).next().unwrap_or("");
    let stem = key(file.rsplit_once('.').map_or(file, |(stem, _)| stem));
    let is_file = |face: &&FaceInfo| {
        let is_named = |path: &std::path::Path| {
            path.file_name().is_some_and(|own| own.eq_ignore_ascii_case(file))
        };
        matches!(&face.source, Source::File(path) if is_named(path))
            || !stem.is_empty() && key(&face.post_script_name) == stem
    };
    let by_family = |name: &str| {
        let mut families = database.faces().flat_map(|face| &face.families);
        query(Family::Name(&families.find(|own| !name.is_empty() && key(&own.0) == name)?.0))
    };
    let found = database.faces().find(is_file).map(|face| face.id);
    found.or_else(|| by_family(&key(&font.family))).or_else(|| by_family(&stem)).or_else(|| {
        let stand_in = query(Family::SansSerif).or(database.faces().next().map(|face| face.id));
        let asked = excerpt(if font.family.is_empty() { file } else { &font.family });
        let cause = match family(database, stand_in) {
            "" => format!("the font '{asked}' is missing, and there is no other"),
            other => format!("the font '{asked}' is missing, so its text was set in '{other}'"),
        };
        let is_shx = font.family.is_empty() && (!file.contains('.') || key(file).ends_with("shx"));
        let remedy = match is_shx {
            true => "SHX fonts are not read: give the text style a TrueType font",
            false => "install that font",
        };
        notes.advise(WarningKind::Text, cause, remedy);
        stand_in
    })
}

/// `None` if the font does not have the character as an outline.
fn draw(data: &[u8], index: u32, character: char) -> Option<Glyph> {
    let font = FontRef::from_index(data, index).ok()?;
    let (size, location) = (Size::unscaled(), LocationRef::default());
    let contours = |character: char| {
        let mut pen = Pen::default();
        let glyph = font.outline_glyphs().get(font.charmap().map(character)?)?;
        glyph.draw(DrawSettings::unhinted(size, location), &mut pen).ok()?;
        pen.close();
        Some(pen.paths)
    };
    let mut paths = contours(character)?;
    let advance =
        font.glyph_metrics(size, location).advance_width(font.charmap().map(character)?)?;
    // CAD programs size a font by its "A". A font without one has capitals of about 0.7 em.
    let top = contours('A').iter().flatten().map(|path| path.bounds().max.y).fold(0.0, f64::max);
    let em = f64::from(font.metrics(size, location).units_per_em.max(1));
    let height = if top > 0.0 { top } else { 0.7 * em };
    paths.iter_mut().for_each(|path| path.transform(&Transform::uniform(height.recip())));
    Some(Glyph { paths, advance: f64::from(advance) / height })
}

#[derive(Default)]
struct Pen {
    paths: Vec<Path>,
    contour: Vec<Segment>,
    last: Point,
}

impl Pen {
    fn through(&mut self, next: &[(f32, f32)]) {
        let next = next.iter().map(|&(x, y)| Point::xy(x.into(), y.into()));
        let points: Vec<Point> = [self.last].into_iter().chain(next).collect();
        match points[..] {
            _ if points.iter().all(|&point| point == self.last) => {}
            [start, end] => self.contour.push(Segment::Line(start, end)),
            _ => self.contour.push(Bezier::polynomial(&points).into()),
        }
        self.last = points[points.len() - 1];
    }
}

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.close();
        self.last = Point::xy(x.into(), y.into());
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.through(&[(x, y)]);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.through(&[(x1, y1), (x, y)]);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.through(&[(x1, y1), (x2, y2), (x, y)]);
    }

    fn close(&mut self) {
        if !self.contour.is_empty() {
            self.paths.push(Path::new(std::mem::take(&mut self.contour)).closed());
        }
    }
}
