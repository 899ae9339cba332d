//! What every font format does alike: choosing glyphs, setting them in rows, and starting a fit.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::drawing::{Color, Drawing, Master, Notes, Shape, Style};
use crate::error::{Error, Result};
use crate::formats::number::excerpt;
use crate::formats::{Extent, Job, ReadOptions, Refitter};
use crate::geometry::{Bounds, Point, Transform};

/// The space between rows, and between glyphs that would touch, in ems.
const ROW_GAP: f64 = 0.2;
const GLYPH_GAP: f64 = 0.02;

/// Tells `refitter` the size of a font that is about to be rewritten, and gives the tolerance.
pub fn begin(
    refitter: &mut dyn Refitter,
    options: &ReadOptions,
    units_per_em: f64,
    bounds: Bounds,
) -> Result<f64> {
    if !options.glyphs.is_empty() {
        return Err(Error::usage("`glyphs` does not subset a font, which is converted whole")
            .with_remedy("leave out `glyphs`, or write a drawing format such as svg"));
    }
    if options.string.is_some() || options.size.is_some() || picks_instance(options) {
        return Err(Error::usage(
            "`string`, `size`, `instance` and `location` make a drawing, not a font",
        )
        .with_remedy("leave them out, or write a drawing format such as svg"));
    }
    let extent = Extent {
        bounds,
        unit: None,
        user_unit: 1.0,
        units_per_em: Some(units_per_em),
        uncertainty: None,
    };
    refitter.begin(&extent)?.ok_or_else(|| {
        Error::usage("a font stays in font units, and in its plane")
            .with_remedy("leave out `units`, `input_units` and `project`")
    })
}

pub fn picks_instance(options: &ReadOptions) -> bool {
    options.instance.is_some() || !options.location.is_empty()
}

/// Hands over outlines that stay as they are, for the report's counts.
pub fn count_unchanged<'a>(
    outlines: impl IntoIterator<Item = &'a Master>,
    refitter: &mut dyn Refitter,
) -> Result<()> {
    outlines.into_iter().try_for_each(|outline| {
        let paths = outline.paths();
        let job = |path| Job { label: &"glyph", path, placements: &[], same_parameter: false };
        refitter.refit(&paths.iter().map(job).collect::<Vec<_>>()).map(drop)
    })
}

/// The glyphs that one font or master offers, by index.
pub struct Typeface<'a> {
    pub names: Vec<&'a str>,
    pub units_per_em: f64,
    pub of_character: &'a dyn Fn(char) -> Option<usize>,
}

impl Typeface<'_> {
    /// The glyphs that were asked for, in order, and if `once` without repeats.
    pub fn choose(&self, options: &ReadOptions, once: bool) -> Result<Vec<usize>> {
        if options.glyphs.is_empty() {
            return Ok((0..self.names.len()).collect());
        }
        let mut chosen =
            self.find(&options.glyphs).into_iter().collect::<Result<Vec<_>>>()?.concat();
        let mut seen = FxHashSet::default();
        chosen.retain(|&index| !once || seen.insert(index));
        Ok(chosen)
    }

    /// The glyphs that each item means: the one of that name, or else those of its characters.
    fn find(&self, items: &[String]) -> Vec<Result<Vec<usize>>> {
        let by_name: FxHashMap<&str, usize> = self.names.iter().copied().zip(0..).collect();
        let find = |item: &String| match by_name.get(item.as_str()) {
            Some(&index) => Ok(vec![index]),
            None => item.chars().map(|character| self.character(character, item)).collect(),
        };
        items.iter().map(find).collect()
    }

    fn character(&self, character: char, item: &str) -> Result<usize> {
        (self.of_character)(character).filter(|&index| index < self.names.len()).ok_or_else(|| {
            let (item, code) = (excerpt(item), u32::from(character));
            Error::input(format!(
                "the font has no glyph named '{item}', and none for {character:?} (U+{code:04X})"
            ))
            .with_remedy("give `glyphs` names of glyphs, or text that the font covers")
        })
    }
}

/// A drawing of glyphs, each one shape with the glyph's name.
pub struct Specimen<'a> {
    options: &'a ReadOptions,
    drawing: Drawing,
    /// The bottom of the rows so far.
    floor: Option<f64>,
}

impl<'a> Specimen<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        Self { options, drawing: Drawing::default(), floor: None }
    }

    pub fn notes(&mut self) -> &mut Notes {
        &mut self.drawing.notes
    }

    /// Sets glyphs, each with its name, below those that came before: chosen
    /// ones in one row, and a whole font in a block about as wide as it is high.
    pub fn add(&mut self, typeface: &Typeface, glyphs: impl IntoIterator<Item = (String, Master)>) {
        let em = typeface.units_per_em;
        self.drawing.units_per_em.get_or_insert(em);
        let width = match self.options.glyphs.is_empty() {
            true => em * (typeface.names.len() as f64).sqrt().max(8.0),
            false => f64::INFINITY,
        };
        let (mut row, mut pen, mut inked) = (Vec::new(), 0.0_f64, Bounds::EMPTY);
        for (name, outline) in glyphs {
            if pen > width {
                self.end_row(std::mem::take(&mut row), inked, em);
                (pen, inked) = (0.0, Bounds::EMPTY);
            }
            let (hull, advance) = (outline.hull(), outline.advance);
            if !hull.is_empty() {
                pen = pen.max((inked.max.x + GLYPH_GAP * em - hull.min.x).ceil());
                let shift = Point::xy(pen, 0.0);
                inked = inked.union(Bounds { min: hull.min + shift, max: hull.max + shift });
                row.push((name, outline, pen));
            }
            pen += advance.max(0.0);
        }
        self.end_row(row, inked, em);
    }

    /// Adds a glyph of a text, with its origin at `place`.
    pub fn add_at(&mut self, name: String, mut outline: Master, place: Point, units_per_em: f64) {
        self.drawing.units_per_em.get_or_insert(units_per_em);
        outline.transform(&Transform::translation(place));
        self.add_shape(name, &outline);
    }

    /// The drawing, at the size that was asked for or else in font units.
    pub fn finish(mut self) -> Drawing {
        // With a size it is a part like any other, and its tolerance no longer follows the em.
        if let Some((size, unit)) = self.options.size
            && let Some(em) = self.drawing.units_per_em.take()
        {
            self.drawing.transform(&Transform::uniform(size / em));
            self.drawing.unit = Some(unit);
        }
        self.drawing
    }

    fn add_shape(&mut self, name: String, outline: &Master) {
        let style = Style { fill: Some(Color(0, 0, 0)), ..Style::default() };
        let paths = outline.paths();
        if !paths.is_empty() {
            self.drawing.shapes.push(Shape { name, style, paths, ..Shape::default() });
        }
    }

    fn end_row(&mut self, row: Vec<(String, Master, f64)>, inked: Bounds, em: f64) {
        if row.is_empty() {
            return;
        }
        let baseline = self.floor.map_or(0.0, |floor| (floor - ROW_GAP * em - inked.max.y).floor());
        self.floor = Some(baseline + inked.min.y);
        for (name, mut outline, x) in row {
            if !self.options.glyphs_at_origin {
                outline.transform(&Transform::translation(Point::xy(x, baseline)));
            }
            self.add_shape(name, &outline);
        }
    }
}
