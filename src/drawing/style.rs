//! How a shape is painted.

/// Red, green and blue in sRGB. See [`Style`] for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Color(pub u8, pub u8, pub u8);

/// How a shape is painted. With neither stroke nor fill, it is a thin line in its layer's colour.
///
/// ```
/// use curveport::{Color, Dashes, Style};
///
/// let mut fold = Style::default();
/// (fold.stroke, fold.stroke_width) = (Some(Color(255, 0, 0)), Some(0.1));
/// fold.dashes = Some(Dashes::new(vec![3.0, 1.0]).into());
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Style {
    /// The colour of the line.
    pub stroke: Option<Color>,
    /// In drawing units.
    pub stroke_width: Option<f64>,
    /// The colour of the inside.
    pub fill: Option<Color>,
    /// Fill by the even-odd rule, not by winding.
    pub even_odd: bool,
    /// `None` for a solid stroke.
    pub dashes: Option<std::sync::Arc<Dashes>>,
    /// `None` leaves them to the writer, which rounds them.
    pub(crate) ends: Option<StrokeEnds>,
}

/// How a stroke ends, and how it turns corners.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct StrokeEnds {
    pub cap: LineCap,
    pub join: LineJoin,
    /// A mitre longer than this many widths is bevelled.
    pub miter_limit: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LineCap {
    Butt,
    Round,
    Square,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LineJoin {
    Miter,
    Round,
    Bevel,
}

/// A dash pattern, in drawing units. See [`Style`] for an example.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Dashes {
    /// The lengths of a dash, a gap, a dash and so on. Their number is even.
    pub lengths: Vec<f64>,
    /// How far into the pattern each path starts.
    pub offset: f64,
}

impl Dashes {
    /// A pattern that starts with its first dash. An odd number of lengths is repeated, as in SVG.
    pub fn new(lengths: Vec<f64>) -> Self {
        Self { lengths: lengths.repeat(1 + lengths.len() % 2), offset: 0.0 }
    }

    pub(crate) fn scale(&mut self, factor: f64) {
        self.lengths.iter_mut().chain([&mut self.offset]).for_each(|length| *length *= factor);
    }
}

/// A region outside which nothing is seen.
#[derive(Clone, Debug, Default)]
pub struct Clip {
    /// The region is the union of what these would fill, each by its own rule and within its own
    /// clips.
    pub parts: Vec<super::Shape>,
}
