//! The kinds of loss and warning. Their codes are in JSON reports, and so never change.

/// Declares an enum whose variants each have a code.
macro_rules! coded {
    ($(#[$doc:meta])* $name:ident { $($(#[$about:meta])* $variant:ident = $code:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $(#[doc = concat!("`", $code, "`:")] $(#[$about])* $variant,)*
        }

        impl $name {
            /// Every kind.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name that JSON reports give it, which never changes.
            pub fn code(self) -> &'static str {
                match self {
                    $(Self::$variant => $code,)*
                }
            }
        }
    };
}

coded! {
    /// What kind of thing did not reach the output.
    ///
    /// ```
    /// use curveport::LossKind;
    ///
    /// assert_eq!(LossKind::StrokeWidth.code(), "stroke-width");
    /// assert!(LossKind::StrokeWidth.is_style() && !LossKind::Text.is_style());
    /// ```
    LossKind {
        /// a curve, or a part of one.
        Curve = "curve",
        /// a curve of no length.
        Dot = "dot",
        /// a point.
        Point = "point",
        /// a face, surface, mesh or solid.
        Surface = "surface",
        /// the third dimension of something that is drawn flat.
        Depth = "depth",
        /// text that was not turned into curves.
        Text = "text",
        /// a raster image or colour glyph.
        Image = "image",
        /// a dimension, leader or other note.
        Annotation = "annotation",
        /// a hatch, with its boundary.
        Hatch = "hatch",
        /// a clip or mask, so that more is drawn than was seen.
        Clip = "clip",
        /// something that is not seen, or not part of the model.
        Hidden = "hidden",
        /// any other content.
        Other = "other",
        /// a colour.
        Colour = "colour",
        /// a fill, gradient, pattern or background. Its outline stays.
        Fill = "fill",
        /// the width of a line.
        StrokeWidth = "stroke-width",
        /// a dash pattern or linetype.
        Dash = "dash",
        /// transparency or blending.
        Transparency = "transparency",
        /// a marker, filter, animation or script.
        Effect = "effect",
        /// a layer. Its curves stay.
        Layer = "layer",
        /// a name, label or table that draws nothing.
        Metadata = "metadata",
        /// a font's hints.
        Hint = "hint",
    }
}

impl LossKind {
    /// Whether every curve is still there, and only looks different or is filed differently.
    pub fn is_style(self) -> bool {
        use LossKind::*;
        matches!(
            self,
            Colour | Fill | StrokeWidth | Dash | Transparency | Effect | Layer | Metadata | Hint
        )
    }
}

coded! {
    /// What a warning is about.
    ///
    /// ```
    /// assert_eq!(curveport::WarningKind::UnitAssumed.code(), "unit-assumed");
    /// ```
    WarningKind {
        /// a file gives no usable unit, so one was assumed.
        UnitAssumed = "unit-assumed",
        /// the size may not be the one that was meant.
        SizeDoubtful = "size-doubtful",
        /// an option does not apply to these formats.
        OptionUnused = "option-unused",
        /// another value of an option would serve better.
        Advice = "advice",
        /// the input has no curves.
        NoCurves = "no-curves",
        /// the output is a copy of the input.
        Copied = "copied",
        /// the drawing was moved, turned, scaled or projected.
        Moved = "moved",
        /// the input has a fault that was passed over.
        FaultyInput = "faulty-input",
        /// something that the input holds or refers to was not read.
        NotRead = "not-read",
        /// the input leaves something open, and a value was assumed.
        Assumed = "assumed",
        /// a style or animation was not followed, or now applies differently.
        Style = "style",
        /// something hidden was converted like the rest.
        HiddenKept = "hidden-kept",
        /// text was not outlined as it asks.
        Text = "text",
        /// the same thing is written in another way, or under another name.
        Respelled = "respelled",
        /// something that the output has no place for was dropped or made simpler.
        Dropped = "dropped",
        /// the tolerance does not cover something, or a stated accuracy changed.
        Accuracy = "accuracy",
        /// contours are open, overlap or were kept apart.
        Contours = "contours",
        /// glyphs or masters do not correspond.
        Mismatch = "mismatch",
        /// something that depends on the file needs to be brought up to date.
        Outdated = "outdated",
    }
}
