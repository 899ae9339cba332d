//! How a shape is painted.

/// Red, green and blue in sRGB.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Color(pub u8, pub u8, pub u8);

/// With neither stroke nor fill, a shape is a thin line in its layer's colour.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Style {
    pub stroke: Option<Color>,
    /// In drawing units.
    pub stroke_width: Option<f64>,
    pub fill: Option<Color>,
    /// Fill by the even-odd rule, not by winding.
    pub even_odd: bool,
    /// `None` for a solid stroke.
    pub dashes: Option<std::sync::Arc<Dashes>>,
}

/// A dash pattern, in drawing units.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Dashes {
    /// The lengths of a dash, a gap, a dash and so on. Their number is even.
    pub lengths: Vec<f64>,
    /// How far into the pattern each path starts.
    pub offset: f64,
}

impl Dashes {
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
