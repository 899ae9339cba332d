//! Writing instances.

use std::fmt::{self, Display, Write};

use crate::formats::number::push_real;
use crate::formats::part21::{Charset, push_string};
use crate::geometry::{BSpline, Point, Surface};

/// Lists are broken at about this width, for readers with a limit on a line's length.
const LINE_WIDTH: usize = 72;

/// A reference to an instance.
#[derive(Clone, Copy)]
pub struct Id(pub u64);

impl Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

/// Instances as text, numbered in turn.
pub struct Emitter {
    pub text: String,
    pub last_id: u64,
    pub line_end: &'static str,
}

impl Emitter {
    pub fn add(&mut self, body: impl Display) -> Id {
        self.last_id += 1;
        // Writing to a string cannot fail.
        let _ = write!(self.text, "#{}={body};{}", self.last_id, self.line_end);
        Id(self.last_id)
    }

    /// A `CARTESIAN_POINT` or a `DIRECTION`, with two or three numbers.
    pub fn coordinates(&mut self, keyword: &str, point: Point, dimension: usize) -> Id {
        let numbers = self.list((0..dimension).map(|axis| real(point[axis])));
        self.add(format_args!("{keyword}('',{numbers})"))
    }

    pub fn list(&self, items: impl IntoIterator<Item = impl Display>) -> String {
        let (mut text, mut line_start) = (String::from("("), 0);
        for (i, item) in items.into_iter().enumerate() {
            text.extend((i > 0).then_some(','));
            if text.len() - line_start > LINE_WIDTH {
                text.push_str(self.line_end);
                line_start = text.len();
            }
            let _ = write!(text, "{item}");
        }
        text + ")"
    }

    /// What follows the `=` for a spline with these control points. `name` is quoted, and `flags`
    /// are the two that say whether it is closed and whether it crosses itself.
    pub fn spline(&self, name: &str, spline: &BSpline, points: &[Id], flags: [&str; 2]) -> String {
        let (degree, points, [closed, crosses]) = (spline.degree(), self.list(points), flags);
        let curve = format!("{degree},{points},.UNSPECIFIED.,{closed},{crosses}");
        let counts = self.list(spline.multiplicities().map(|(_, count)| count));
        let values = self.list(spline.multiplicities().map(|(knot, _)| real(knot)));
        let end = self.line_end;
        let knots = format!("{end}{counts},{values},.UNSPECIFIED.");
        let Some(weights) = spline.weights() else {
            return format!("B_SPLINE_CURVE_WITH_KNOTS({name},{curve},{knots})");
        };
        let weights = self.list(weights.iter().copied().map(real));
        format!(
            "(BOUNDED_CURVE()B_SPLINE_CURVE({curve}){end}B_SPLINE_CURVE_WITH_KNOTS({knots}){end}\
             CURVE()GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_CURVE({weights}){end}\
             REPRESENTATION_ITEM({name}))"
        )
    }

    /// As [`Emitter::spline`]. The flags say whether it is closed in `u` and in `v`, and whether it
    /// crosses itself.
    pub fn surface(
        &self,
        name: &str,
        surface: &Surface,
        points: &[Id],
        flags: [&str; 3],
    ) -> String {
        let ([p, q], width, end) = (surface.degrees(), surface.counts()[1], self.line_end);
        let points = self.list(points.chunks(width).map(|row| self.list(row)));
        let net = format!("{p},{q},{points},{end}.UNSPECIFIED.,{}", flags.join(","));
        let counts = [0, 1].map(|k| self.list(surface.multiplicities(k).map(|(_, count)| count)));
        let [u, v] = [0, 1].map(|k| self.list(surface.breaks(k).into_iter().map(real)));
        let knots = format!("{end}{},{end}{u},{end}{v},.UNSPECIFIED.", counts.join(","));
        let Some(weights) = surface.weights() else {
            return format!("B_SPLINE_SURFACE_WITH_KNOTS({name},{net},{knots})");
        };
        let row = |row: &[f64]| self.list(row.iter().copied().map(real));
        let weights = self.list(weights.chunks(width).map(row));
        format!(
            "(BOUNDED_SURFACE()B_SPLINE_SURFACE({net}){end}B_SPLINE_SURFACE_WITH_KNOTS({knots}){end}\
             GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_SURFACE({weights}){end}\
             REPRESENTATION_ITEM({name})SURFACE())"
        )
    }
}

pub fn real(value: f64) -> String {
    let mut text = String::new();
    push_real(&mut text, value);
    text
}

pub fn quoted(text: &str) -> String {
    let mut quoted = String::new();
    push_string(&mut quoted, text, Charset::Ascii);
    quoted
}
