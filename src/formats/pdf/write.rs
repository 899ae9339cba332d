//! A new PDF: one page at true size, with colours, stroke widths, dashes and layers.
//!
//! The content keeps the drawing's unit and digits, and one matrix scales it to points. So what is
//! printed is what was proven, but for rounding in the 15th digit.

use std::io::Write;
use std::sync::Arc;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use pdf_writer::{Filter, Name, Pdf, Rect, Ref, TextStr};

use super::{CAPS, JOINS};
use crate::drawing::{
    Clip, Color, Dashes, Drawing, LineCap, LineJoin, LossKind, Notes, Shape, StrokeEnds, Unit,
    WarningKind,
};
use crate::error::{Error, Result};
use crate::formats::{Shapes, WriteOptions, Written};
use crate::geometry::{Bounds, Path, Point, Segment};

/// The longest side of a page, and the largest `UserUnit`, that Acrobat opens (ISO 32000-1, C.2).
const LONGEST_SIDE: f64 = 14_400.0;
const LARGEST_UNIT: f64 = 75_000.0;
/// The page is put around the drawing's own numbers. But viewers compute in `f32`, so this many
/// page sizes from the origin the numbers count from the page's corner.
const FAR: f64 = 10.0;
/// The room around a drawing that has no page, in millimetres.
const MARGIN: f64 = 1.0;
/// The width of a line that has none, in millimetres. Laser drivers cut a line of up to 0.001 inch,
/// and engrave a wider one.
const HAIRLINE: f64 = 0.01;
/// Print-and-cut software finds its cuts by these spot colours, and not by layers.
const CUT_SPOTS: [&str; 2] = ["CutContour", "PerfCutContour"];
const BLACK: Color = Color(0, 0, 0);
const WHITE: Color = Color(255, 255, 255);

/// PDF has the intersection of clips, but not their union.
pub fn holds_clip(clip: &Clip) -> bool {
    matches!(clip.parts.as_slice(), [part] if !part.paths.is_empty() && part.clips.is_empty())
}

pub fn write(
    drawing: &Drawing,
    shapes: &mut dyn Shapes,
    _: &WriteOptions,
    notes: &mut Notes,
) -> Result<Written> {
    // The page depends on all the shapes.
    let mut drawing = Drawing { passed: None, ..drawing.clone() };
    shapes.each(&mut |shape| {
        drawing.shapes.push(shape);
        Ok(())
    })?;
    let millimetre = drawing.unit.unwrap_or(Unit::Millimetre).millimetres().recip();
    let page = drawing.page.unwrap_or_else(|| fitted_page(&drawing, MARGIN * millimetre));
    let points = (millimetre * Unit::Point.millimetres()).recip();
    let size = (page.max - page.min) * points;
    let user_unit = (size.magnitude() / LONGEST_SIDE).ceil().max(1.0);
    if user_unit > LARGEST_UNIT {
        return Err(Error::constraint(
            "the drawing is more than 381 km across, a PDF's largest page",
        )
        .with_remedy("check its unit, or give a `scale`"));
    }
    if user_unit > 1.0 {
        notes.warn(
            WarningKind::SizeDoubtful,
            format!(
                "the page is longer than 5080 mm, so it has a UserUnit of {user_unit}, \
                 and a program that ignores that shows it at 1:{user_unit}"
            ),
        );
    }
    let named = drawing.shapes.iter().filter(|shape| !shape.name.is_empty());
    notes.leave_out(LossKind::Metadata, "name", named.count());

    let scale = points / user_unit;
    let is_far = page.magnitude() > (FAR * page.diagonal()).min(LONGEST_SIDE / scale);
    let origin = if is_far { page.min } else { Point::ZERO };
    let mut content = Content::new(&drawing, origin, page.magnitude(), HAIRLINE * millimetre);
    content.out.push_str(&format!("{scale} 0 0 {scale} 0 0 cm\n"));
    drawing.shapes.iter().for_each(|shape| content.shape(shape));
    content.enter(None, &[]);
    Ok(Written::File(document(
        &content,
        [page.min, page.max].map(|corner| (corner - origin) * scale),
        user_unit,
    )))
}

/// A page that holds the strokes, with its corner on a multiple of the margin.
fn fitted_page(drawing: &Drawing, margin: f64) -> Bounds {
    let bounds = Some(drawing.bounds()).filter(|bounds| !bounds.is_empty());
    let widths = drawing.shapes.iter().filter_map(|shape| shape.style.stroke_width);
    let page = bounds.unwrap_or(Bounds::of([Point::ZERO]));
    let page = page.grown(margin + widths.fold(0.0, f64::max) / 2.0);
    // A power of ten, so that moving to the corner adds no digits.
    let step = 10_f64.powf(margin.log10().floor());
    let outward = |value: f64| (value / step + 1e-9).floor() * step;
    Bounds { min: page.min.map(outward), max: page.max.map(|high| -outward(-high)) }
}

struct Content<'a> {
    drawing: &'a Drawing,
    out: String,
    /// The point of the drawing that is written as zero.
    origin: Point,
    decimals: usize,
    hairline: f64,
    layer: Option<usize>,
    /// Those in force, each under a saved state of its own.
    clips: Vec<Arc<Clip>>,
    /// The last line that set each of the fill, stroke, width, dashes and ends.
    settings: [String; 5],
    /// The look of each of [`CUT_SPOTS`] that is used.
    spots: [Option<Color>; 2],
}

impl<'a> Content<'a> {
    fn new(drawing: &'a Drawing, origin: Point, magnitude: f64, hairline: f64) -> Self {
        let decimals = (14.0 - magnitude.log10().floor()).clamp(0.0, 60.0) as usize;
        let (out, layer, clips, settings, spots) = Default::default();
        Self { drawing, out, origin, decimals, hairline, layer, clips, settings, spots }
    }

    /// Closes and opens layers and clips until these are in force.
    fn enter(&mut self, layer: Option<usize>, clips: &[Arc<Clip>]) {
        let alike = self.clips.iter().zip(clips).take_while(|(old, new)| Arc::ptr_eq(old, new));
        let kept = if layer == self.layer { alike.count() } else { 0 };
        for _ in self.clips.drain(kept..) {
            self.out.push_str("Q\n");
            self.settings = Default::default();
        }
        if layer != self.layer {
            self.out.push_str(if self.layer.is_some() { "EMC\n" } else { "" });
            self.out.extend(layer.map(|index| format!("/OC /L{index} BDC\n")));
            self.layer = layer;
        }
        for part in clips[kept..].iter().flat_map(|clip| &clip.parts) {
            self.out.push_str("q\n");
            part.paths.iter().for_each(|path| self.path(path));
            self.out.push_str(if part.style.even_odd { "W* n\n" } else { "W n\n" });
        }
        self.clips.extend_from_slice(&clips[kept..]);
    }

    fn set(&mut self, slot: usize, line: String) {
        if self.settings[slot] != line {
            self.out.extend([&line, "\n"]);
            self.settings[slot] = line;
        }
    }

    fn shape(&mut self, shape: &Shape) {
        let (style, own) = (&shape.style, self.drawing.color_of(shape).or(Some(BLACK)));
        let (fill, stroke) = match (style.fill, style.stroke) {
            (None, None) if self.drawing.units_per_em.is_some() => (own, None),
            // White is the ink of CAD's dark screens, and would vanish on paper.
            (None, _) if self.drawing.page.is_none() && own == Some(WHITE) => (None, Some(BLACK)),
            (None, _) => (None, own),
            both => both,
        };
        if shape.paths.iter().all(|path| path.segments().is_empty()) {
            return;
        }
        self.enter(shape.layer, &shape.clips);
        if let Some(colour) = fill {
            self.set(0, format!("{}rg", numbers(components(colour).map(f64::from), 4)));
        }
        if let Some(colour) = stroke {
            self.set_stroke(shape, colour);
        }
        shape.paths.iter().for_each(|path| self.path(path));
        self.out.push_str(match (fill, stroke, style.even_odd) {
            (None, ..) => "S\n",
            (_, None, false) => "f\n",
            (_, None, true) => "f*\n",
            (.., false) => "B\n",
            (.., true) => "B*\n",
        });
    }

    fn set_stroke(&mut self, shape: &Shape, colour: Color) {
        let layer = shape.layer.map(|index| self.drawing.layers[index].name.as_str());
        let line = match CUT_SPOTS.iter().position(|&name| Some(name) == layer) {
            Some(spot) => {
                self.spots[spot].get_or_insert(colour);
                format!("/{} CS 1 SCN", CUT_SPOTS[spot])
            }
            None => format!("{}RG", numbers(components(colour).map(f64::from), 4)),
        };
        self.set(1, line);
        // Widths and dashes are no part of the proof, and need fewer digits.
        let decimals = self.decimals.saturating_sub(5);
        let width = shape.style.stroke_width.filter(|&width| width > 0.0).unwrap_or(self.hairline);
        self.set(2, format!("{}w", numbers([width], decimals)));
        let dashes = shape.style.dashes.as_deref().filter(|d| d.lengths.iter().sum::<f64>() > 0.0);
        let (lengths, offset) = dashes.map_or((&[][..], 0.0), |Dashes { lengths, offset }| {
            (lengths, offset.rem_euclid(lengths.iter().sum()))
        });
        let pattern = numbers(lengths.iter().copied(), decimals);
        self.set(3, format!("[{}] {}d", pattern.trim_end(), numbers([offset], decimals)));
        // A round cap would lengthen each dash, but a dot has nothing else.
        let has_dots = lengths.iter().step_by(2).any(|&length| length == 0.0);
        let cap = if lengths.is_empty() || has_dots { LineCap::Round } else { LineCap::Butt };
        let plain = StrokeEnds { cap, join: LineJoin::Round, miter_limit: 10.0 };
        let ends = shape.style.ends.unwrap_or(plain);
        let cap = CAPS.iter().take_while(|&&cap| cap != ends.cap).count();
        let join = JOINS.iter().take_while(|&&join| join != ends.join).count();
        self.set(4, format!("{cap} J {join} j {}M", numbers([ends.miter_limit], 4)));
    }

    fn path(&mut self, path: &Path) {
        let Some((last, before)) = path.segments().split_last() else { return };
        self.operator(&[path.segments()[0].start()], "m\n");
        // Closing draws the last line.
        let is_implied = path.is_closed() && matches!(last, Segment::Line(..));
        for curve in before.iter().chain((!is_implied).then_some(last)).flat_map(Segment::beziers) {
            match curve.degree() {
                1 => self.operator(&[curve.end()], "l\n"),
                _ => self.operator(&curve.elevated(3).points()[1..], "c\n"),
            }
        }
        self.out.push_str(if path.is_closed() { "h\n" } else { "" });
    }

    fn operator(&mut self, points: &[Point], name: &str) {
        let placed = points.iter().map(|&point| point - self.origin).flat_map(|p| [p.x, p.y]);
        self.out.extend([&numbers(placed, self.decimals), name]);
    }
}

fn components(Color(red, green, blue): Color) -> [f32; 3] {
    [red, green, blue].map(|value| f32::from(value) / 255.0)
}

/// Each with a space after it, and without an exponent, which PDF does not have.
fn numbers(values: impl IntoIterator<Item = f64>, decimals: usize) -> String {
    let mut out = String::new();
    for value in values {
        let text = format!("{value:.decimals$}");
        let text =
            if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
        out.extend([if text == "-0" { "0" } else { text }, " "]);
    }
    out
}

/// The file around the content. It has no date and no identifier, so it depends on nothing else.
fn document(content: &Content, corners: [Point; 2], user_unit: f64) -> Vec<u8> {
    let [catalog_id, tree_id, page_id, content_id, info_id] = [1, 2, 3, 4, 5].map(Ref::new);
    let layers = || content.drawing.layers.iter().zip((6..).map(Ref::new));
    let mut pdf = Pdf::new();
    pdf.set_version(1, 6);

    let mut catalog = pdf.catalog(catalog_id);
    catalog.pages(tree_id);
    // So that a driver is not handed a page that was shrunk to fit.
    catalog.viewer_preferences().pair(Name(b"PrintScaling"), Name(b"None"));
    if layers().next().is_some() {
        let mut properties = catalog.insert(Name(b"OCProperties")).dict();
        properties.insert(Name(b"OCGs")).array().items(layers().map(|(_, id)| id));
        let mut initial = properties.insert(Name(b"D")).dict();
        initial.insert(Name(b"Order")).array().items(layers().map(|(_, id)| id));
        let hidden = layers().filter(|(layer, _)| layer.hidden);
        initial.insert(Name(b"OFF")).array().items(hidden.map(|(_, id)| id));
    }
    drop(catalog);
    pdf.pages(tree_id).kids([page_id]).count(1);

    let [[left, bottom], [right, top]] = corners.map(|corner| [corner.x as f32, corner.y as f32]);
    let mut page = pdf.page(page_id);
    page.parent(tree_id).media_box(Rect::new(left, bottom, right, top));
    page.contents(content_id);
    if user_unit > 1.0 {
        page.user_unit(user_unit as f32);
    }
    let mut resources = page.resources();
    let mut properties = resources.insert(Name(b"Properties")).dict();
    for (index, (_, id)) in layers().enumerate() {
        properties.pair(Name(format!("L{index}").as_bytes()), id);
    }
    drop(properties);
    let mut spaces = resources.insert(Name(b"ColorSpace")).dict();
    for (name, look) in CUT_SPOTS.iter().zip(content.spots) {
        let (name, Some(look)) = (Name(name.as_bytes()), look) else { continue };
        let mut space = spaces.insert(name).array();
        space.items([Name(b"Separation"), name, Name(b"DeviceRGB")]);
        let mut tint = space.push().dict();
        tint.pair(Name(b"FunctionType"), 2).pair(Name(b"N"), 1);
        tint.insert(Name(b"Domain")).array().items([0, 1]);
        tint.insert(Name(b"C0")).array().items(components(WHITE));
        tint.insert(Name(b"C1")).array().items(components(look));
    }
    drop(spaces);
    drop(resources);
    drop(page);

    let mut packer = ZlibEncoder::new(Vec::new(), Compression::default());
    let packed = packer.write_all(content.out.as_bytes()).and_then(|()| packer.finish());
    pdf.stream(content_id, &packed.expect("a vector takes any bytes")).filter(Filter::FlateDecode);
    pdf.document_info(info_id).producer(TextStr("curveport"));
    for (layer, id) in layers() {
        let mut group = pdf.indirect(id).dict();
        group.pair(Name(b"Type"), Name(b"OCG")).pair(Name(b"Name"), TextStr(&layer.name));
    }
    pdf.finish()
}
