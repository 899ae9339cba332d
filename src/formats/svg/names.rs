//! The elements, attributes and properties that bear on geometry or on how it is seen.

/// An element's kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tag {
    Svg,
    /// `g` and `a`
    Group,
    Switch,
    Use,
    Symbol,
    Path,
    Rect,
    Circle,
    Ellipse,
    Line,
    Polyline,
    Polygon,
    Text,
    /// `tspan` and `tref`
    TextSpan,
    TextPath,
    /// Inkscape's `flowRoot`
    FlowedText,
    Image,
    ForeignObject,
    ClipPath,
    Mask,
    Marker,
    Pattern,
    Gradient,
    Filter,
    FilterImage,
    Style,
    Script,
    /// `animate` and `set`
    Animate,
    AnimateTransform,
    AnimateMotion,
    MotionPath,
    FontFace,
    Glyph,
    /// `defs`, and whatever else draws nothing, in any namespace.
    Other,
}

impl Tag {
    pub fn named(name: &str) -> Self {
        match lower_case(name, &mut [0; LONGEST]) {
            b"svg" => Self::Svg,
            b"g" | b"a" => Self::Group,
            b"switch" => Self::Switch,
            b"use" => Self::Use,
            b"symbol" => Self::Symbol,
            b"path" => Self::Path,
            b"rect" => Self::Rect,
            b"circle" => Self::Circle,
            b"ellipse" => Self::Ellipse,
            b"line" => Self::Line,
            b"polyline" => Self::Polyline,
            b"polygon" => Self::Polygon,
            b"text" => Self::Text,
            b"tspan" | b"tref" => Self::TextSpan,
            b"textpath" => Self::TextPath,
            b"flowroot" => Self::FlowedText,
            b"image" => Self::Image,
            b"foreignobject" => Self::ForeignObject,
            b"clippath" => Self::ClipPath,
            b"mask" => Self::Mask,
            b"marker" => Self::Marker,
            b"pattern" => Self::Pattern,
            b"lineargradient" | b"radialgradient" | b"meshgradient" => Self::Gradient,
            b"filter" => Self::Filter,
            b"feimage" => Self::FilterImage,
            b"style" => Self::Style,
            b"script" => Self::Script,
            b"animate" | b"set" | b"animatecolor" => Self::Animate,
            b"animatetransform" => Self::AnimateTransform,
            b"animatemotion" => Self::AnimateMotion,
            b"mpath" => Self::MotionPath,
            b"font-face" => Self::FontFace,
            b"glyph" | b"missing-glyph" => Self::Glyph,
            _ => Self::Other,
        }
    }

    pub fn is_shape(self) -> bool {
        use Tag::*;
        matches!(self, Path | Rect | Circle | Ellipse | Line | Polyline | Polygon)
    }

    /// Whether it is drawn where it stands, and not only when something refers to it.
    pub fn is_drawn(self) -> bool {
        use Tag::*;
        self.is_shape()
            || matches!(
                self,
                Svg | Group | Switch | Use | Text | FlowedText | Image | ForeignObject
            )
    }
}

/// Declares [`Key`] from one table of names, which are in lower case.
macro_rules! keys {
    ($($key:ident $($name:literal)?),* $(,)?) => {
        /// An attribute or property. Those with no name here have a prefix or exist only in CSS.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Key { $($key),* }

        impl Key {
            pub const COUNT: usize = [$(Self::$key),*].len();

            pub fn named(name: &str) -> Option<Self> {
                match lower_case(name, &mut [0; LONGEST]) {
                    $($($name => Some(Self::$key),)?)*
                    _ => None,
                }
            }
        }
    };
}

keys! {
    // Properties of any element.
    Display b"display", Visibility b"visibility", Overflow b"overflow", Color b"color",
    Fill b"fill", FillRule b"fill-rule", Stroke b"stroke", StrokeWidth b"stroke-width",
    Dashes b"stroke-dasharray", DashOffset b"stroke-dashoffset", FontFamily b"font-family",
    ClipRule b"clip-rule", LineCap b"stroke-linecap", LineJoin b"stroke-linejoin",
    MiterLimit b"stroke-miterlimit", VectorEffect b"vector-effect", FontSize b"font-size",
    Opacity b"opacity", FillOpacity b"fill-opacity", StrokeOpacity b"stroke-opacity",
    MarkerStart b"marker-start", MarkerMid b"marker-mid", MarkerEnd b"marker-end",
    ClipPath b"clip-path", Mask b"mask", Filter b"filter", TransformOrigin b"transform-origin",
    // Properties of rectangles, circles and ellipses; attributes elsewhere.
    X b"x", Y b"y", Width b"width", Height b"height", Cx b"cx", Cy b"cy", R b"r", Rx b"rx", Ry b"ry",
    // Only in CSS.
    Markers, CssData, CssTransform, Translate, Rotate, Scale, TransformBox, Background, Font,
    Animation, LogicalSize,
    // Each for many properties: custom ones, those of the outermost box, and all the rest.
    Custom, Layout, Unknown,
    // Only attributes.
    Transform b"transform", PathLength b"pathlength", Media b"media", Title b"title",
    InkscapeVersion, Id b"id", Class b"class", Style b"style", Name b"data-name", Href b"href", XlinkHref,
    GroupMode, Label, Generator, NodeTypes, Data b"d", Points b"points", Path b"path",
    X1 b"x1", Y1 b"y1", X2 b"x2", Y2 b"y2", ViewBox b"viewbox", AspectRatio b"preserveaspectratio",
    ClipPathUnits b"clippathunits", MaskContentUnits b"maskcontentunits",
    MarkerUnits b"markerunits", MarkerWidth b"markerwidth", MarkerHeight b"markerheight",
    PatternUnits b"patternunits", PatternContentUnits b"patterncontentunits",
    PatternTransform b"patterntransform", Language b"systemlanguage",
    Extensions b"requiredextensions", Type b"type", AttributeName b"attributename",
    Values b"values", From b"from", To b"to", UnitsPerEm b"units-per-em",
}

impl Key {
    /// The key of a CSS property that is read, by its name in lower case.
    pub fn property(name: &str) -> Option<Self> {
        match name.as_bytes() {
            b"d" => Some(Self::CssData),
            b"marker" => Some(Self::Markers),
            b"background" | b"background-color" => Some(Self::Background),
            b"transform" => Some(Self::CssTransform),
            b"translate" => Some(Self::Translate),
            b"rotate" => Some(Self::Rotate),
            b"scale" => Some(Self::Scale),
            b"transform-box" => Some(Self::TransformBox),
            b"mask-image" => Some(Self::Mask),
            b"font" => Some(Self::Font),
            b"animation" | b"animation-name" => Some(Self::Animation),
            b"inline-size" | b"block-size" => Some(Self::LogicalSize),
            _ => Self::named(name).filter(|&key| key <= Self::Ry),
        }
    }

    /// Whether a property moves or scales an element with all that it holds.
    pub fn places(self) -> bool {
        use Key::*;
        self.is_dimension()
            || matches!(
                self,
                CssTransform
                    | Translate
                    | Rotate
                    | Scale
                    | TransformBox
                    | TransformOrigin
                    | Animation
                    | LogicalSize
                    | Unknown
            )
    }

    /// Whether a property sets what other lengths, or markers, are measured by.
    pub fn sizes(self) -> bool {
        matches!(self, Self::FontSize | Self::StrokeWidth | Self::VectorEffect)
    }

    /// Whether a property decides which curves are seen, or where the page lies, but not their scale.
    pub fn shows(self) -> bool {
        use Key::*;
        matches!(self, Display | Visibility | Overflow | ClipPath | ClipRule | CssData | Layout)
    }

    pub fn is_inherited(self) -> bool {
        use Key::*;
        matches!(
            self,
            Visibility
                | Color
                | Fill
                | FillRule
                | FillOpacity
                | Stroke
                | StrokeWidth
                | StrokeOpacity
                | Dashes
                | DashOffset
                | LineCap
                | LineJoin
                | MiterLimit
                | FontFamily
                | FontSize
                | ClipRule
                | Markers
                | MarkerStart
                | MarkerMid
                | MarkerEnd
        )
    }

    /// Whether it gives the place or size of a rectangle, circle or ellipse.
    pub fn is_dimension(self) -> bool {
        (Self::X..=Self::Ry).contains(&self)
    }
}

/// Room for the longest name above.
const LONGEST: usize = 20;

/// Names match in any letter case, since SVG that has been through HTML tools loses its capitals.
fn lower_case<'a>(name: &str, buffer: &'a mut [u8; LONGEST]) -> &'a [u8] {
    let Some(copy) = buffer.get_mut(..name.len()) else { return &[] };
    copy.iter_mut().zip(name.bytes()).for_each(|(to, from)| *to = from.to_ascii_lowercase());
    copy
}
