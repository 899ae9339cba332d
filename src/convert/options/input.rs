//! How an input is read.

use std::sync::Arc;

use super::super::FileFormat;
use crate::convert::Length;
use crate::drawing::{Align, Unit};
use crate::error::{Error, Result};
use crate::options::parse::{count, decimal, file, outline, parsed, positive, text, word};
use crate::options::{Many, OptionKind, Parser, option, options, switch};

/// What becomes of frozen and switched-off layers, and of unpainted shapes.
///
/// ```
/// let mut options = curveport::InputOptions::default();
/// options.hidden = Some(curveport::Hidden::Drop);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hidden {
    /// They are converted like the rest.
    Keep,
    /// They are left out, and counted.
    Drop,
}

options! {
    /// How to read an [`Input`](crate::Input). Start from the default and set what you need.
    ///
    /// ```
    /// let mut options = curveport::InputOptions::default();
    /// options.units = Some(curveport::Unit::Inch);
    /// ```
    #[derive(Clone, Debug, Default)]
    pub struct InputOptions {
        /// The input's format, by name or extension. Default: from its extension, else its content.
        pub format: Option<String> = option("from", "FORMAT", Parser::new(OptionKind::Text, format)),
        /// The input's unit, where the file has none or a wrong one: mm, cm, m, in, ft, pt or px.
        pub units: Option<Unit> = option("input_units", "UNIT", parsed::<Unit>(OptionKind::Text)),
        /// Pixels to the inch, for an SVG that is sized in pixels or not at all. Default: 96.
        pub dpi: Option<f64> = option("dpi", "N", positive()),
        /// Pass over broken entities, and list them.
        pub skip_invalid: bool = switch("skip_invalid"),
        /// What becomes of frozen and switched-off layers, and of unpainted shapes. Default: drop
        /// for cutting targets, else keep.
        pub hidden: Option<Hidden> =
            option("hidden", "HOW", word(&[("keep", Hidden::Keep), ("drop", Hidden::Drop)])),
        /// Take only the layers that match, in any letter case, with * and ?. May be repeated.
        pub layers: Vec<String> = option("layer", "GLOB", text().repeated()),
        /// Leave out the layers that match. May be repeated.
        pub exclude_layers: Vec<String> = option("exclude_layer", "GLOB", text().repeated()),
        /// Whether text becomes curves.
        pub outline_text: bool = option("text", "HOW", outline()),
        /// A font in which to outline text, in place of this computer's fonts. May be repeated.
        ///
        /// Each is a whole OpenType file.
        pub fonts: Vec<Arc<Vec<u8>>> =
            option("font", "FILE", file(|path, load| load(path.as_ref()).map(Arc::new)).repeated()),
        /// Whether the boundaries of DXF hatches are carried to another format.
        pub outline_hatches: bool = option("hatch", "HOW", outline()),
        /// Whether DXF dimensions and leaders are carried as curves.
        pub outline_dimensions: bool = option("dimensions", "HOW", outline()),
        /// Convert only the SVG element with this id, and what it contains. May be repeated.
        pub select: Vec<String> = option("select", "ID", text().repeated()),
        /// Which page of a PDF, from 1.
        pub page: Option<usize> = option("page", "N", count::<usize>()),
        /// The glyphs to read from a font: names with commas between them, or text.
        ///
        /// Each entry is one name, or text whose characters pick glyphs. Empty means all.
        pub glyphs: Vec<String> = option("glyphs", "GLYPHS", Parser::new(OptionKind::Text, glyphs)),
        /// Which font of a collection, from 0.
        pub font_index: Option<u32> = option("font_index", "N", count::<u32>()),
        /// Text to set in a font as it is typed, shaped and kerned. It may have several lines.
        pub string: Option<String> = option("string", "TEXT", text()),
        /// The size of a font's em, such as 50mm.
        pub size: Option<(f64, Unit)> = option("size", "LENGTH", Parser::new(OptionKind::Length, size)),
        /// How the lines of a `string` line up. Default: on the side where the text starts.
        pub text_align: Option<Align> = option("text_align", "SIDE", word(ALIGNMENTS)),
        /// From one baseline of a `string` to the next, in ems. Default: the font's own.
        pub line_spacing: Option<f64> = option("line_spacing", "EMS", positive()),
        /// The named instance of a variable font to draw, such as Bold.
        pub instance: Option<String> = option("instance", "NAME", text()),
        /// The place in a variable font to draw, such as wght=650,wdth=80.
        pub location: Vec<(String, f64)> =
            option("location", "AXIS=VALUE,...", Parser::new(OptionKind::Text, axis).listed()),
    }
}

impl InputOptions {
    /// The options that, in a comparison, apply to the second document too.
    pub(crate) const FOR_BOTH: &[&str] = &[
        "skip_invalid",
        "hidden",
        "text",
        "font",
        "hatch",
        "dimensions",
        "select",
        "glyphs",
        "font_index",
        "string",
        "size",
        "text_align",
        "line_spacing",
        "instance",
        "location",
    ];
}

const ALIGNMENTS: &[(&str, Align)] =
    &[("left", Align::Left), ("center", Align::Center), ("right", Align::Right)];

fn axis(text: &str) -> Result<(String, f64)> {
    let pair =
        text.split_once('=').and_then(|(tag, value)| Some((tag.trim().into(), decimal(value)?)));
    pair.ok_or_else(|| {
        Error::usage(format!("'{text}' is not an axis with a value"))
            .with_remedy("write one like wght=650")
    })
}

fn format(name: &str) -> Result<String> {
    Ok(FileFormat::named(name)?.name().to_owned())
}

fn glyphs(text: &str) -> Result<Many<String>> {
    // In text, a comma has a space or nothing after it.
    let is_list = text.split(',').all(|name| !name.is_empty()) && !text.contains(' ');
    Ok(Many(if is_list { text.split(',').map(Into::into).collect() } else { vec![text.into()] }))
}

fn size(text: &str) -> Result<(f64, Unit)> {
    match text.parse()? {
        Length::Plain(amount) if amount > 0.0 => Ok((amount, Unit::Millimetre)),
        Length::Physical(amount, unit) if amount > 0.0 => Ok((amount, unit)),
        _ => {
            Err(Error::usage(format!("'{text}' is not a size")).with_remedy("write one like 50mm"))
        }
    }
}
