//! From a drawing to a `.curves` file.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::{BASES, CLOSING, OPENING, Part, Parts};
use crate::drawing::{Drawing, LossKind, Notes, Shape};
use crate::error::Result;
use crate::formats::part21::{Charset, push_string};
use crate::formats::spool::Spool;
use crate::formats::{Shapes, WriteOptions, Written, number};
use crate::geometry::ball::{Basis, Polygon};
use crate::geometry::{BSpline, Path, Point, Segment};

pub fn write(
    drawing: &Drawing,
    shapes: &mut dyn Shapes,
    options: &WriteOptions,
    notes: &mut Notes,
) -> Result<Written> {
    let (mut writer, mut spool) = (Writer::new(drawing), Spool::new(options));
    shapes.each(&mut |shape| {
        writer.shape(drawing, &shape, &[], notes);
        spool.relieve(&mut writer.out)
    })?;
    Ok(spool.followed_by(writer.finish(drawing, notes)).collect())
}

/// Writes the drawing, where `parts[i]`, if there is one, describes the segments of shape `i`.
pub fn write_with_parts(drawing: &Drawing, parts: &[Parts], notes: &mut Notes) -> Vec<u8> {
    let mut writer = Writer::new(drawing);
    for (index, shape) in drawing.shapes.iter().enumerate() {
        writer.shape(drawing, shape, parts.get(index).map_or(&[], Vec::as_slice), notes);
    }
    writer.finish(drawing, notes).into_bytes()
}

struct Writer {
    out: String,
    entities: usize,
    used_layers: BTreeSet<usize>,
}

impl Writer {
    fn new(drawing: &Drawing) -> Self {
        let mut out = format!("{OPENING};\n");
        if let Some(unit) = drawing.unit {
            out.extend(["UNIT('", unit.symbol(), "');\n"]);
        }
        Self { out, entities: 0, used_layers: BTreeSet::new() }
    }

    fn shape(&mut self, drawing: &Drawing, shape: &Shape, parts: &[Part], notes: &mut Notes) {
        self.used_layers.extend(shape.layer);
        notes.leave_out(LossKind::Colour, "colour", drawing.color_of(shape).is_some().into());
        notes.leave_out(LossKind::Dash, "linetype", shape.style.dashes.is_some().into());
        notes.leave_out(LossKind::Fill, "fill", shape.style.fill.is_some().into());
        notes.leave_out(
            LossKind::StrokeWidth,
            "stroke width",
            shape.style.stroke_width.is_some().into(),
        );
        let mut parts = parts.iter();
        shape.paths.iter().for_each(|path| self.path(&shape.name, path, &mut parts));
    }

    fn finish(mut self, drawing: &Drawing, notes: &mut Notes) -> String {
        // Layer 0 is where DXF puts what has no layer.
        let named = self.used_layers.iter().filter(|&&layer| drawing.layers[layer].name != "0");
        notes.leave_out(LossKind::Layer, "layer", named.count());
        self.out.extend([CLOSING, ";\n"]);
        self.out
    }

    fn path<'a>(&mut self, name: &str, path: &Path, parts: &mut impl Iterator<Item = &'a Part>) {
        let segments = path.segments();
        let is_flat = segments.iter().all(is_flat);
        let first = self.entities + 1;
        for segment in segments {
            let part = parts.next();
            let own = part.and_then(|part| part.name.as_deref()).filter(|_| segments.len() > 1);
            self.segment(own.unwrap_or(name), segment, part.and_then(|p| p.ball.as_ref()), is_flat);
        }
        if segments.len() > 1 {
            self.open("COMPOSITE", name);
            self.list(first..first + segments.len(), Self::reference);
            let partition = path.partition();
            let is_default = partition.iter().enumerate().all(|(i, &value)| value == i as f64);
            self.numbers((!is_default).then_some(&partition[..]));
            self.close();
        }
    }

    fn segment(&mut self, name: &str, segment: &Segment, ball: Option<&Polygon>, is_flat: bool) {
        let bezier = Basis::Bezier;
        match (ball, segment) {
            (Some(ball), _) => self.polygon(ball.basis, name, &ball.points, None, is_flat),
            (_, &Segment::Line(start, end)) => {
                self.polygon(bezier, name, &[start, end], None, is_flat)
            }
            (_, Segment::Bezier(curve)) => {
                self.polygon(bezier, name, curve.points(), curve.weights(), is_flat);
            }
            (_, Segment::Spline(spline)) => self.spline(name, spline, is_flat),
            (_, Segment::Arc(arc)) => match &arc.beziers()[..] {
                [curve] => self.polygon(bezier, name, curve.points(), curve.weights(), is_flat),
                _ => self.spline(name, &arc.to_spline(), is_flat),
            },
        }
    }

    fn polygon(
        &mut self,
        basis: Basis,
        name: &str,
        points: &[Point],
        weights: Option<&[f64]>,
        is_flat: bool,
    ) {
        self.open(BASES[basis as usize].0, name);
        self.points(points, is_flat);
        if weights.is_some() {
            self.numbers(weights);
        }
        self.close();
    }

    fn spline(&mut self, name: &str, spline: &BSpline, is_flat: bool) {
        self.open("BSPLINE", name);
        self.whole_number(spline.degree());
        self.out.push_str(", ");
        self.points(spline.points(), is_flat);
        self.numbers(Some(spline.knots()));
        self.numbers(spline.weights());
        self.close();
    }

    fn open(&mut self, keyword: &str, name: &str) {
        self.entities += 1;
        self.reference(self.entities);
        self.out.extend([" = ", keyword, "("]);
        push_string(&mut self.out, name, Charset::Unicode);
        self.out.push_str(", ");
    }

    fn close(&mut self) {
        self.out.push_str(");\n");
    }

    fn reference(&mut self, id: usize) {
        self.out.push('#');
        self.whole_number(id);
    }

    fn whole_number(&mut self, value: usize) {
        // Writing to a string cannot fail.
        let _ = write!(self.out, "{value}");
    }

    fn points(&mut self, points: &[Point], is_flat: bool) {
        self.list(points, |writer, point| {
            let coordinates = [point.x, point.y, point.z];
            writer.list(&coordinates[..if is_flat { 2 } else { 3 }], Self::number);
        });
    }

    /// A further parameter: a list of numbers, or `$`.
    fn numbers(&mut self, values: Option<&[f64]>) {
        self.out.push_str(", ");
        match values {
            Some(values) => self.list(values, Self::number),
            None => self.out.push('$'),
        }
    }

    fn number(&mut self, value: &f64) {
        number::push(&mut self.out, *value);
    }

    fn list<T>(&mut self, items: impl IntoIterator<Item = T>, write: impl Fn(&mut Self, T)) {
        self.out.push('(');
        for (i, item) in items.into_iter().enumerate() {
            if i > 0 {
                self.out.push(',');
            }
            write(self, item);
        }
        self.out.push(')');
    }
}

fn is_flat(segment: &Segment) -> bool {
    let flat = |points: &[Point]| points.iter().all(|point| point.z == 0.0);
    match segment {
        &Segment::Line(start, end) => flat(&[start, end]),
        Segment::Arc(arc) => flat(&[arc.center, arc.u, arc.v]),
        Segment::Bezier(curve) => flat(curve.points()),
        Segment::Spline(spline) => flat(spline.points()),
    }
}
