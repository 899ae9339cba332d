//! What every font format does alike: choosing glyphs, setting them in rows, and starting a fit.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::drawing::{Color, Drawing, Master, Notes, Shape, Style};
use crate::error::{Error, Result};
use crate::formats::number::excerpt;
use crate::formats::{Extent, ReadOptions, Refitter};
use crate::geometry::{Bounds, Point, Transform};

/// The space between rows, and between glyphs that would touch, in ems.
const ROW_GAP: f64 = 0.2;
const GLYPH_GAP: f64 = 0.02;

/// Tells `refitter` the size of a font that is about to be rewritten.
pub fn begin(
    refitter: &mut dyn Refitter,
    options: &ReadOptions,
    units_per_em: f64,
    bounds: Bounds,
) -> Result<()> {
    if !options.glyphs.is_empty() {
        return Err(Error::usage("`glyphs` does not subset a font, which is converted whole")
            .with_remedy("leave out `glyphs`, or write a drawing format such as svg"));
    }

    let extent = Extent {
        bounds,
        unit: None,
        user_unit: 1.0,
        units_per_em: Some(units_per_em),
        uncertainty: None,
    };
    refitter.begin(&extent)?.map(drop).ok_or_else(|| {
        Error::usage("a font stays in font units, and in its plane")
            .with_remedy("leave out `units`, `input_units` and `project`")
    })
}

/// The glyphs that one font or master offers, by index.
pub struct Typeface<'a> {
    pub names: Vec<&'a str>,
    pub units_per_em: f64,
    pub of_character: &'a dyn Fn(char) -> Option<usize>,
}

impl Typeface<'_> {
    /// The glyphs that each item means: the one of that name, or else those of its characters.
    pub fn find(&self, items: &[String]) -> Vec<Result<Vec<usize>>> {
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

    /// The glyphs that were asked for, in order.
    pub fn choose(&self, typeface: &Typeface) -> Result<Vec<usize>> {
        if self.options.glyphs.is_empty() {
            return Ok((0..typeface.names.len()).collect());
        }
        let mut chosen =
            typeface.find(&self.options.glyphs).into_iter().collect::<Result<Vec<_>>>()?.concat();
        if self.options.glyphs_at_origin {
            let mut seen = FxHashSet::default();
            chosen.retain(|&index| seen.insert(index));
        }
        Ok(chosen)
    }

    /// Sets glyphs, each a name, an outline and an advance, below those that came before: chosen
    /// ones in one row, and a whole font in a block about as wide as it is high.
    pub fn add(
        &mut self,
        typeface: &Typeface,
        glyphs: impl IntoIterator<Item = (String, Master, f64)>,
    ) {
        let em = typeface.units_per_em;
        self.drawing.units_per_em.get_or_insert(em);
        let width = match self.options.glyphs.is_empty() {
            true => em * (typeface.names.len() as f64).sqrt().max(8.0),
            false => f64::INFINITY,
        };
        let (mut row, mut pen, mut inked) = (Vec::new(), 0.0_f64, Bounds::EMPTY);
        for (name, outline, advance) in glyphs {
            if pen > width {
                self.end_row(std::mem::take(&mut row), inked, em);
                (pen, inked) = (0.0, Bounds::EMPTY);
            }
            let hull = outline.hull();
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

    pub fn finish(self) -> Drawing {
        self.drawing
    }

    fn end_row(&mut self, row: Vec<(String, Master, f64)>, inked: Bounds, em: f64) {
        if row.is_empty() {
            return;
        }
        let baseline = self.floor.map_or(0.0, |floor| (floor - ROW_GAP * em - inked.max.y).floor());
        self.floor = Some(baseline + inked.min.y);
        let style = Style { fill: Some(Color(0, 0, 0)), ..Style::default() };
        for (name, mut outline, x) in row {
            if !self.options.glyphs_at_origin {
                outline.transform(&Transform::translation(Point::xy(x, baseline)));
            }
            let paths = outline.paths();
            if !paths.is_empty() {
                self.drawing.shapes.push(Shape {
                    name,
                    style: style.clone(),
                    paths,
                    ..Shape::default()
                });
            }
        }
    }
}
