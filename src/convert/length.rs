//! Lengths as users give them.

use std::str::FromStr;

use crate::drawing::{Notes, Unit, WarningKind};
use crate::error::{Error, Result};
use crate::formats::Extent;
use crate::options::parse::decimal;

/// A tolerance or a gap. It parses from `0.01mm`, `10um`, `1thou`, `0.1%` or `0.5`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Length {
    /// In the output's own numbers: its unit, an SVG's root user units, or font units.
    Plain(f64),
    /// In a unit of length.
    Physical(f64, Unit),
    /// In hundredths of the drawing's diagonal, or of the em for glyphs.
    Percent(f64),
}

impl Length {
    /// The number, whatever it measures.
    pub(crate) fn amount(self) -> f64 {
        match self {
            Self::Plain(amount) | Self::Physical(amount, _) | Self::Percent(amount) => amount,
        }
    }

    /// The length in the numbers of a document.
    pub(crate) fn resolve(self, extent: &Extent, notes: &mut Notes) -> Result<f64> {
        match (self, extent.unit) {
            (Self::Plain(amount), _) => Ok(amount),
            (Self::Percent(amount), _) => Ok(amount / 100.0 * extent.size()),
            (Self::Physical(amount, unit), Some(own)) => {
                Ok(amount * (unit.millimetres() / own.millimetres()) / extent.user_unit)
            }
            (Self::Physical(amount, unit), None) if extent.units_per_em.is_some() => {
                Err(Error::usage(format!("a font has no size, so {amount}{unit} has no meaning"))
                    .with_remedy("give a bare number of font units, or a percentage of the em"))
            }
            (Self::Physical(amount, unit), None) => {
                notes.advise(
                    WarningKind::UnitAssumed,
                    "the input has no unit, so its numbers count as mm",
                    "`input_units` sets another",
                );
                Ok(amount * unit.millimetres())
            }
        }
    }
}

impl From<f64> for Length {
    fn from(amount: f64) -> Self {
        Self::Plain(amount)
    }
}

impl FromStr for Length {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        let digits = text.trim_end_matches(|c: char| c.is_alphabetic() || "%\"″".contains(c));
        let amount = decimal(digits).filter(|&amount| amount >= 0.0).ok_or_else(|| {
            let is_unclear =
                digits.trim().replacen(',', ".", 1).parse().is_ok_and(|x: f64| x >= 0.0);
            let cause = if is_unclear && text.contains(',') {
                "has a comma that may be decimal or group thousands"
            } else {
                "is not a length"
            };
            Error::usage(format!("'{text}' {cause}"))
                .with_remedy("write a positive one, like 0.01mm, 0.001in, 0.1% or 0.5")
        })?;
        Ok(match text[digits.len()..].to_lowercase().as_str() {
            "" => Self::Plain(amount),
            "%" => Self::Percent(amount),
            // The micro sign, and the Greek letter that looks like it.
            "um" | "\u{b5}m" | "\u{3bc}m" | "micron" | "microns" => {
                Self::Physical(amount / 1000.0, Unit::Millimetre)
            }
            "thou" | "mil" | "mils" => Self::Physical(amount / 1000.0, Unit::Inch),
            _ => Self::Physical(amount, text[digits.len()..].parse()?),
        })
    }
}

pub fn check_tolerance(tolerance: Option<Length>) -> Result<()> {
    if tolerance.is_none_or(|length| length.amount() > 0.0 && length.amount().is_finite()) {
        return Ok(());
    }
    Err(Error::usage("the tolerance must be a number above zero"))
}
