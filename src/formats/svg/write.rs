//! A new SVG file: a page at true size, with Inkscape layers, colours and names.
//!
//! The file keeps the drawing's numbers, with y negated. The `viewBox` moves the page to them.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::decimal::Grid;
use super::edit::escape;
use super::paint::{CAPS, JOINS};
use super::print::{Printer, reach};
use crate::drawing::{Clip, Color, Drawing, LineCap, LineJoin, Notes, Shape, Style, Unit};
use crate::error::Result;
use crate::formats::{Shapes, WriteOptions, Written, number};
use crate::geometry::{Bounds, Point, Segment, Transform};
use crate::limits;

/// The room around a drawing that has no page, as a share of its diagonal.
const MARGIN: f64 = 0.02;
/// The width of a line that has none, as a share of the page's diagonal: about a pixel on a screen.
const THIN_LINE: f64 = 0.001;
/// Viewers compute in `f32`. This many page sizes from the origin, its steps near a 10,000th
/// of the page, so the curves are then written from the page's corner and moved by a transform.
const FAR: f64 = 1e3;
const BLACK: Color = Color(0, 0, 0);
const WHITE: Color = Color(255, 255, 255);

pub fn write(
    drawing: &Drawing,
    shapes: &mut dyn Shapes,
    _: &WriteOptions,
    _: &mut Notes,
) -> Result<Written> {
    // The page and the order of the layers depend on all the shapes.
    let mut drawing = Drawing { passed: None, ..drawing.clone() };
    shapes.each(&mut |shape| {
        drawing.shapes.push(shape);
        Ok(())
    })?;
    let drawing = &drawing;
    let page = drawing.page.unwrap_or_else(|| fitted_page(drawing));
    let corner = Point::xy(page.min.x, -page.max.y);
    let shift = (corner.magnitude() > FAR * page.diagonal()).then_some(corner);
    let (out, ids, copies, clip_ids, clipped) = Default::default();
    let mut writer = Writer { drawing, shift, out, ids, copies, clip_ids, clipped };
    writer.root(page);
    // Lines are gathered into their layers, with those on none first. Fills cover each other, so
    // with any of those the order stays, and a layer may come in several groups.
    let mut shapes: Vec<&Shape> = drawing.shapes.iter().collect();
    if shapes.iter().all(|shape| shape.style.fill.is_none()) {
        shapes.sort_by_key(|shape| shape.layer);
    }
    let mut unused: BTreeSet<usize> = (0..drawing.layers.len()).collect();
    shapes.iter().filter_map(|shape| shape.layer).for_each(|layer| _ = unused.remove(&layer));
    for run in shapes.chunk_by(|a, b| a.layer == b.layer) {
        while let Some(&layer) = unused.first().filter(|&&layer| Some(layer) < run[0].layer) {
            unused.remove(&layer);
            writer.group(Some(layer), &[]);
        }
        writer.group(run[0].layer, run);
    }
    unused.into_iter().for_each(|layer| writer.group(Some(layer), &[]));
    writer.out.push_str("</svg>\n");
    Ok(Written::File(writer.out.into_bytes()))
}

/// A page with a margin that holds the strokes, and with sides on round numbers.
fn fitted_page(drawing: &Drawing) -> Bounds {
    let bounds = Some(drawing.bounds()).filter(|bounds| !bounds.is_empty());
    let bounds = bounds.unwrap_or(Bounds::of([Point::ZERO]));
    let widths = drawing.shapes.iter().filter_map(|shape| shape.style.stroke_width);
    let size =
        Some(bounds.diagonal()).filter(|size| size * limits::COORDINATE > 1e3).unwrap_or(1.0);
    // Far from the origin a margin must still be more than rounding error.
    let size = size.max(1e-9 * bounds.min.magnitude());
    let page = bounds.grown(MARGIN * size + widths.fold(0.0, f64::max) / 2.0);
    let step = 10_f64.powf((MARGIN * size).log10().floor());
    let grid = Grid::forgiving(page.min.magnitude().max(page.max.magnitude()));
    Bounds {
        min: grid.tidy(page.min.map(|low| (low / step).floor() * step)),
        max: grid.tidy(page.max.map(|high| (high / step).ceil() * step)),
    }
}

struct Writer<'a> {
    drawing: &'a Drawing,
    out: String,
    /// What the outermost elements are moved by, with y down.
    shift: Option<Point>,
    ids: BTreeSet<String>,
    /// The last suffix that each id was given.
    copies: BTreeMap<String, usize>,
    /// The id of each clip path, by its markup.
    clip_ids: BTreeMap<String, String>,
    /// The clips of the open groups, from the outermost, each with its id.
    clipped: Vec<(&'a Arc<Clip>, String)>,
}

impl<'a> Writer<'a> {
    fn root(&mut self, page: Bounds) {
        let grid = Grid::forgiving(page.min.magnitude().max(page.max.magnitude()));
        let (corner, size) =
            (grid.tidy(Point::xy(page.min.x, -page.max.y)), grid.tidy(page.max - page.min));
        // SVG has no metres or feet.
        let (factor, unit) = match self.drawing.unit.unwrap_or(Unit::Pixel) {
            Unit::Metre => (1000.0, "mm"),
            Unit::Foot => (12.0, "in"),
            unit => (1.0, unit.symbol()),
        };
        self.out.push_str("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        self.out.push_str("<svg xmlns=\"http://www.w3.org/2000/svg\"");
        if !self.drawing.layers.is_empty() {
            self.attribute("xmlns:inkscape", "http://www.inkscape.org/namespaces/inkscape");
        }
        let outer = Grid::forgiving(size.magnitude() * factor).tidy(size * factor);
        self.numbers("width", &[outer.x], unit);
        self.numbers("height", &[outer.y], unit);
        self.numbers("viewBox", &[corner.x, corner.y, size.x, size.y], "");
        self.attribute("fill", "none");
        self.numbers("stroke-width", &[significant(THIN_LINE * page.diagonal(), 2)], "");
        self.out.push_str(" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n");
    }

    fn group(&mut self, layer: Option<usize>, shapes: &[&'a Shape]) {
        let layer = layer.map(|index| &self.drawing.layers[index]);
        if let Some(layer) = layer {
            self.out.push_str("<g inkscape:groupmode=\"layer\"");
            self.attribute("inkscape:label", &layer.name);
            let id = self.unique_id(&format!("layer-{}", layer.name));
            self.attribute("id", &id);
            self.transform();
            // Unlike `display`, this leaves the curves for programs that only read geometry.
            self.out.push_str(if layer.hidden { " visibility=\"hidden\">\n" } else { ">\n" });
        }
        shapes.iter().for_each(|shape| self.shape(shape));
        self.close_groups(0);
        self.out.extend(layer.map(|_| "</g>\n"));
    }

    fn shape(&mut self, shape: &'a Shape) {
        let circle = match shape.paths.as_slice() {
            [] => return,
            [path] => match path.segments() {
                [Segment::Arc(arc)] if arc.is_full() => {
                    arc.radius().map(|radius| (arc.center, radius))
                }
                _ => None,
            },
            _ => None,
        };
        self.clip(&shape.clips, shape.layer.is_none());
        self.out.push_str(if circle.is_some() { "<circle" } else { "<path" });
        if !shape.name.is_empty() {
            let id = self.unique_id(&shape.name);
            self.attribute("id", &id);
            if id != shape.name {
                self.attribute("data-name", &shape.name);
            }
        }
        if shape.layer.is_none() && shape.clips.is_empty() {
            self.transform();
        }
        self.paint(shape);
        if let Some((center, radius)) = circle {
            let center = self.to_file().point(center);
            let center =
                self.shift.map_or(center, |shift| Grid::forgiving(shift.magnitude()).tidy(center));
            self.numbers("cx", &[center.x], "");
            self.numbers("cy", &[center.y], "");
            self.numbers("r", &[radius], "");
        } else {
            self.data(shape);
        }
        self.out.push_str("/>\n");
    }

    fn to_file(&self) -> Transform {
        Transform { origin: -self.shift.unwrap_or_default(), ..Transform::scale(1.0, -1.0, 0.0) }
    }

    fn data(&mut self, shape: &Shape) {
        let far = self.shift.map(|shift| Grid::forgiving(shift.magnitude()));
        self.out.push_str(" d=\"");
        let mut printer = Printer::default();
        for mut path in shape.paths.iter().cloned() {
            path.transform(&self.to_file());
            let reach = reach(&path);
            printer.grid = far.map_or(Grid::exact(reach), |grid| grid.shifted(reach));
            printer.path(&mut self.out, &path);
        }
        self.out.push('"');
    }

    /// Closes and opens groups, until there is one for each of `clips`.
    fn clip(&mut self, clips: &'a [Arc<Clip>], is_outermost: bool) {
        for (level, clip) in clips.iter().enumerate() {
            if self.clipped.get(level).is_some_and(|(open, _)| Arc::ptr_eq(open, clip)) {
                continue;
            }
            let id = self.clip_path(std::slice::from_ref(clip));
            if self.clipped.get(level).is_none_or(|(_, open)| *open != id) {
                self.close_groups(level);
                self.out.push_str("<g");
                if level == 0 && is_outermost {
                    self.transform();
                }
                self.attribute("clip-path", &format!("url(#{id})"));
                self.out.push_str(">\n");
                self.clipped.push((clip, id));
            }
        }
        self.close_groups(clips.len());
    }

    fn close_groups(&mut self, level: usize) {
        self.out.extend(self.clipped.drain(level..).map(|_| "</g>\n"));
    }

    /// The id of a clip path for what all of `clips` let through, which is written if it is new.
    fn clip_path(&mut self, clips: &[Arc<Clip>]) -> String {
        let Some((clip, outer)) = clips.split_last() else { return String::new() };
        let outer = self.clip_path(outer);
        let inner: Vec<String> =
            clip.parts.iter().map(|part| self.clip_path(&part.clips)).collect();
        let refer = |writer: &mut Self, id: &str| {
            if !id.is_empty() {
                writer.attribute("clip-path", &format!("url(#{id})"));
            }
        };
        let mark = self.out.len();
        refer(self, &outer);
        self.out.push('>');
        for (part, id) in clip.parts.iter().zip(&inner) {
            self.out.push_str(if part.style.even_odd {
                "<path clip-rule=\"evenodd\""
            } else {
                "<path"
            });
            refer(self, id);
            self.data(part);
            self.out.push_str("/>");
        }
        let markup = self.out.split_off(mark);
        if let Some(known) = self.clip_ids.get(&markup) {
            return known.clone();
        }
        let id = self.unique_id("clip");
        self.out.extend(["<clipPath id=\"", &id, "\"", &markup, "</clipPath>\n"]);
        self.clip_ids.insert(markup, id.clone());
        id
    }

    fn transform(&mut self) {
        if let Some(shift) = self.shift {
            self.out.push_str(" transform=\"translate(");
            number::push(&mut self.out, shift.x);
            self.out.push(' ');
            number::push(&mut self.out, shift.y);
            self.out.push_str(")\"");
        }
    }

    fn paint(&mut self, shape: &Shape) {
        let mut style = shape.style.clone();
        // White is the ink of CAD's dark screens, and would vanish on a page.
        let is_ink = self.drawing.page.is_none() && style.fill.is_none();
        if style.stroke.or(style.fill).is_none() {
            let is_glyph = self.drawing.units_per_em.is_some();
            let slot = if is_glyph { &mut style.fill } else { &mut style.stroke };
            *slot = self.drawing.color_of(shape).or(Some(BLACK));
        }
        let stroke = style.stroke.map(|color| if is_ink && color == WHITE { BLACK } else { color });
        for (name, color) in [("fill", style.fill), ("stroke", stroke)] {
            if let Some(Color(red, green, blue)) = color {
                self.attribute(name, &format!("#{red:02x}{green:02x}{blue:02x}"));
            }
        }
        if style.even_odd && style.fill.is_some() {
            self.attribute("fill-rule", "evenodd");
        }
        if let Some(width) = style.stroke_width.filter(|&width| width > 0.0 && stroke.is_some()) {
            self.numbers("stroke-width", &[significant(width, 6)], "");
        }
        if stroke.is_some() {
            self.pen(&style);
        }
    }

    /// The root has round caps and joins.
    fn pen(&mut self, style: &Style) {
        let mut cap = LineCap::Round;
        if let Some(dashes) = &style.dashes {
            let lengths: Vec<f64> = dashes.lengths.iter().map(|&own| significant(own, 6)).collect();
            self.numbers("stroke-dasharray", &lengths, "");
            if dashes.offset != 0.0 {
                self.numbers("stroke-dashoffset", &[significant(dashes.offset, 6)], "");
            }
            // Round caps would fill short gaps, but a dash of no length is a dot only with them.
            if lengths.iter().step_by(2).all(|&dash| dash > 0.0) {
                cap = LineCap::Butt;
            }
        }
        let (cap, join) = style.ends.map_or((cap, LineJoin::Round), |ends| (ends.cap, ends.join));
        if let Some((_, name)) = CAPS.iter().find(|own| own.0 == cap && cap != LineCap::Round) {
            self.attribute("stroke-linecap", name);
        }
        if let Some((_, name)) = JOINS.iter().find(|own| own.0 == join && join != LineJoin::Round) {
            self.attribute("stroke-linejoin", name);
        }
        if let Some(ends) =
            style.ends.filter(|ends| join == LineJoin::Miter && ends.miter_limit != 4.0)
        {
            self.numbers("stroke-miterlimit", &[ends.miter_limit], "");
        }
    }

    /// An XML name that is close to `name` and not yet taken.
    fn unique_id(&mut self, name: &str) -> String {
        let is_allowed = |c: char| {
            c.is_ascii_alphanumeric() || "-_.".contains(c) || c >= 'À' && c.is_alphabetic()
        };
        let mut stem: String = name.chars().map(|c| if is_allowed(c) { c } else { '_' }).collect();
        if !stem.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            stem.insert(0, '_');
        }
        let mut id = stem.clone();
        while self.ids.contains(&id) {
            let copy = self.copies.entry(stem.clone()).or_insert(1);
            *copy += 1;
            id = format!("{stem}-{copy}");
        }
        self.ids.insert(id.clone());
        id
    }

    fn attribute(&mut self, name: &str, value: &str) {
        self.out.extend([" ", name, "=\""]);
        escape(&mut self.out, value);
        self.out.push('"');
    }

    fn numbers(&mut self, name: &str, values: &[f64], unit: &str) {
        self.out.extend([" ", name, "="]);
        for (index, &value) in values.iter().enumerate() {
            self.out.push(if index == 0 { '"' } else { ' ' });
            number::push(&mut self.out, value);
        }
        self.out.extend([unit, "\""]);
    }
}

fn significant(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}
