//! The output's unit, size and place. Nothing is rescaled on a guess.

use std::str::FromStr;

use super::{ConvertOptions, Length, visible};
use crate::drawing::{Drawing, Notes, Unit, WarningKind};
use crate::error::{Error, Result};
use crate::formats::figures::short;
use crate::formats::{Conventions, Extent, Format};
use crate::geometry::{Point, Transform};

/// A part with no unit that is narrower than this is more likely in inches: few cut parts are
/// under 16 mm, and most are under 16 inches.
const FEW_UNITS: f64 = 16.0;
/// In millimetres, a little over the longest standard sheet, of 10 feet.
const LONGEST_SHEET: f64 = 3200.0;

/// Where the output's origin lies on the box around the drawing.
///
/// It parses from `bottom-left`, `bottom-right`, `top-left`, `top-right` or `centre`.
///
/// ```
/// let mut options = curveport::ConvertOptions::default();
/// options.origin = Some("bottom-left".parse()?);
/// assert_eq!(options.origin, Some(curveport::Origin::BottomLeft));
/// # Ok::<(), curveport::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// Every coordinate is positive.
    BottomLeft,
    /// X is negative.
    BottomRight,
    /// Y is negative.
    TopLeft,
    /// X and Y are negative.
    TopRight,
    /// The middle of the box.
    Centre,
}

impl FromStr for Origin {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let words = text.trim().to_ascii_lowercase().replace([' ', '_'], "-");
        match words.replace("lower", "bottom").replace("upper", "top").as_str() {
            "bottom-left" => Ok(Self::BottomLeft),
            "bottom-right" => Ok(Self::BottomRight),
            "top-left" => Ok(Self::TopLeft),
            "top-right" => Ok(Self::TopRight),
            "centre" | "center" => Ok(Self::Centre),
            _ => Err(Error::usage(format!("'{}' is not a place", text.escape_debug()))
                .with_remedy("use bottom-left, bottom-right, top-left, top-right or centre")),
        }
    }
}

impl ConvertOptions {
    pub(crate) fn is_resized(&self) -> bool {
        self.scale.is_some() || self.width.is_some() || self.height.is_some()
    }

    pub(crate) fn check_size(&self) -> Result<()> {
        let lengths = [self.width, self.height].into_iter().flatten().map(Length::amount);
        if lengths.clone().chain(self.scale).any(|own| !(own > 0.0 && own.is_finite())) {
            return Err(Error::usage("a scale, width or height must be a number above zero"));
        }
        if self.scale.is_some() && lengths.count() > 0 {
            return Err(Error::usage("the size is given twice")
                .with_remedy("give `scale`, or else `width` and `height`"));
        }
        Ok(())
    }
}

/// Warns of a size that no cutter is likely to be meant to make, unless the user gave one.
pub fn doubt(drawing: &mut Drawing, from: &Format, options: &ConvertOptions) {
    if options.is_resized() || options.input.units.is_some() {
        return drawing.notes.warnings.retain(|_, own| own.kind != WarningKind::SizeDoubtful);
    }
    if !options.is_cutting() || from.conventions.page || from.conventions.glyphs {
        return;
    }
    let bounds = drawing.bounds();
    let size = (bounds.max - bounds.min).magnitude();
    let shown = |value: f64| short((value * 100.0).round() / 100.0);
    let (cause, remedy) = match drawing.unit {
        None if size > 0.0
            && size < FEW_UNITS
            && options.units.is_none_or(|u| u == Unit::Millimetre) =>
        {
            (
                format!("the input has no unit and is only {} across", short(size)),
                format!("if those are inches ({} mm), pass `input_units=in`", shown(size * 25.4)),
            )
        }
        Some(unit) if size * unit.millimetres() > LONGEST_SHEET && size <= LONGEST_SHEET => (
            format!(
                "the input gives its unit as {unit}, which makes it {} m across",
                shown(size * unit.millimetres() / 1000.0)
            ),
            format!("if it was drawn as {} mm, pass `input_units=mm`", shown(size)),
        ),
        _ => return,
    };
    drawing.notes.advise(WarningKind::SizeDoubtful, cause, &remedy);
}

/// Gives a drawing without a unit that of the width or height that it is to have. A font
/// cannot be cut without one.
pub fn adopt_unit(drawing: &mut Drawing, from: &Format, options: &ConvertOptions) -> Result<()> {
    let physical = |length| if let Length::Physical(_, unit) = length { Some(unit) } else { None };
    let unit = [options.width, options.height].into_iter().flatten().find_map(physical);
    if let (None, Some(unit)) = (drawing.unit, unit) {
        (drawing.unit, drawing.units_per_em) = (Some(unit), None);
    }
    if from.conventions.glyphs
        && options.is_cutting()
        && drawing.unit.is_none()
        && !options.is_resized()
    {
        return Err(Error::usage("a font has no size, and a cutter needs one").with_remedy(
            "give that of the em, as in `size=50mm`, or the whole `width` or `height`",
        ));
    }
    Ok(())
}

/// That of what is inside the clips.
pub fn extent(drawing: &Drawing) -> Extent {
    let all = Extent::of(drawing);
    Extent { bounds: visible::clipped_bounds(drawing).unwrap_or(all.bounds), ..all }
}

/// The even scale that was asked for. With both a width and a height, the drawing fits in them.
pub fn factor(extent: &Extent, options: &ConvertOptions) -> Result<f64> {
    if !options.is_resized() {
        return Ok(1.0);
    }
    let size = extent.bounds.max - extent.bounds.min;
    let mut factor = options.scale.unwrap_or(f64::INFINITY);
    for (wanted, own) in [(options.width, size.x), (options.height, size.y)] {
        factor = factor.min(match wanted {
            Some(Length::Percent(share)) => share / 100.0,
            Some(length) => length.resolve(extent, &mut Notes::default())? / own,
            None => f64::INFINITY,
        });
    }
    if !factor.is_normal() {
        let (width, height) = (short(size.x), short(size.y));
        return Err(Error::constraint(format!(
            "a drawing of {width} x {height} cannot be given that size"
        ))
        .with_remedy("give the other of `width` and `height`, or `scale`"));
    }
    Ok(factor)
}

/// Scales the drawing about the origin, and gives the [`factor`].
pub fn resize(drawing: &mut Drawing, options: &ConvertOptions) -> Result<f64> {
    if !options.is_resized() {
        return Ok(1.0);
    }
    let factor = factor(&extent(drawing), options)?;
    drawing.transform(&Transform::uniform(factor));
    drawing.units_per_em = drawing.units_per_em.map(|em| em * factor);
    drawing.paths().try_for_each(|path| path.check())?;
    Ok(factor)
}

/// Moves the drawing in X and Y.
pub fn place(drawing: &mut Drawing, origin: Origin) {
    let bounds = extent(drawing).bounds;
    let (min, max) = (bounds.min, bounds.max);
    let (x, y) = match origin {
        Origin::BottomLeft => (min.x, min.y),
        Origin::BottomRight => (max.x, min.y),
        Origin::TopLeft => (min.x, max.y),
        Origin::TopRight => (max.x, max.y),
        Origin::Centre => (min.x.midpoint(max.x), min.y.midpoint(max.y)),
    };
    if !bounds.is_empty() {
        drawing.transform(&Transform::translation(-Point::xy(x, y)));
    }
}

/// Scales the drawing to the unit of the output.
pub fn set_output_unit(
    drawing: &mut Drawing,
    from: &Format,
    to: &Format,
    asked: Option<Unit>,
) -> Result<()> {
    set_unit(drawing, from.conventions, to.conventions, asked);
    let units = to.conventions.units;
    if let Some(own) = drawing.unit.filter(|own| !units.contains(own)) {
        if asked.is_some() {
            return Err(Error::usage(format!("{} has no unit {own}", to.name.to_uppercase()))
                .with_remedy(format!("use {}", Unit::list(units))));
        }
        rescale(drawing, own, units[0]);
    }
    Ok(())
}

fn set_unit(drawing: &mut Drawing, from: Conventions, to: Conventions, asked: Option<Unit>) {
    let Some(own) = drawing.unit else {
        drawing.unit = asked.or(to.page.then_some(from.assumed_unit));
        if let Some(unit) = drawing.unit.filter(|_| asked.is_some() || !from.glyphs) {
            drawing.notes.advise(
                WarningKind::UnitAssumed,
                format!("the input has no unit, so its numbers count as {unit}"),
                "`input_units` sets another",
            );
        }
        return;
    };
    let unit = asked.unwrap_or(match (from.page, to.page) {
        (true, false) => Unit::Millimetre,
        (true, true) => {
            let length = drawing.user_unit.unwrap_or(1.0) * own.millimetres();
            Unit::with_length(length).unwrap_or(own)
        }
        _ => own,
    });
    rescale(drawing, own, unit);
    drawing.user_unit = None;
}

/// Expresses a drawing in another unit, at the same size.
pub fn rescale(drawing: &mut Drawing, own: Unit, unit: Unit) {
    if unit != own {
        let factor = own.millimetres() / unit.millimetres();
        drawing.transform(&Transform::uniform(factor));
        drawing.units_per_em = drawing.units_per_em.map(|em| em * factor);
    }
    drawing.unit = Some(unit);
}
