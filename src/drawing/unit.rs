//! Units of length.

use std::fmt;
use std::str::FromStr;

use crate::error::Error;

/// A unit of length. A reader that meets any other scales its drawing to millimetres.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// `mm`
    Millimetre,
    /// `cm`
    Centimetre,
    /// `m`
    Metre,
    /// `in`
    Inch,
    /// `ft`
    Foot,
    /// `pt`, 1/72 inch
    Point,
    /// `px`, 1/96 inch
    Pixel,
}

const UNITS: [(Unit, &str, f64); 7] = [
    (Unit::Millimetre, "mm", 1.0),
    (Unit::Centimetre, "cm", 10.0),
    (Unit::Metre, "m", 1000.0),
    (Unit::Inch, "in", 25.4),
    (Unit::Foot, "ft", 304.8),
    (Unit::Point, "pt", 25.4 / 72.0),
    (Unit::Pixel, "px", 25.4 / 96.0),
];

impl Unit {
    /// The short name, such as `mm`.
    pub fn symbol(self) -> &'static str {
        UNITS[self as usize].1
    }

    /// The length of this unit in millimetres.
    pub fn millimetres(self) -> f64 {
        UNITS[self as usize].2
    }

    /// `mm, cm or m`
    pub(crate) fn list(units: &[Self]) -> String {
        let symbols: Vec<&str> = units.iter().map(|unit| unit.symbol()).collect();
        match symbols.as_slice() {
            [others @ .., last] if !others.is_empty() => format!("{} or {last}", others.join(", ")),
            _ => symbols.concat(),
        }
    }

    /// The unit that is this many millimetres long, to the nine digits that files give.
    pub(crate) fn with_length(millimetres: f64) -> Option<Self> {
        UNITS.iter().find(|unit| (millimetres / unit.2 - 1.0).abs() < 1e-9).map(|unit| unit.0)
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.symbol())
    }
}

impl FromStr for Unit {
    type Err = Error;

    fn from_str(symbol: &str) -> Result<Self, Error> {
        let word = symbol.trim().to_ascii_lowercase().replace("meter", "metre");
        let short = match word.strip_suffix('s').unwrap_or(&word) {
            "inch" | "inche" | "\"" | "″" => "in",
            "foot" | "feet" => "ft",
            "millimetre" => "mm",
            "centimetre" => "cm",
            "metre" => "m",
            _ => &word,
        };
        let known = UNITS.iter().find(|unit| unit.1 == short);
        known.map(|unit| unit.0).ok_or_else(|| {
            Error::usage(format!("'{symbol}' is not a unit"))
                .with_remedy("use mm, cm, m, in, ft, pt or px")
        })
    }
}
