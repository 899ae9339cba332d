//! The global section: delimiters, unit and scale.

use std::ops::Range;

use super::file::Card;
use super::record::{Delimiters, Record};
use crate::error::{Error, Result};
use crate::formats::number;

/// Each unit's flag, its name and other names that files give, and its length in millimetres.
pub const UNITS: [(i64, &[&str], f64); 10] = [
    (1, &["INCH", "IN", "INCHES"], 25.4),
    (2, &["MM", "MILLIMETER", "MILLIMETERS"], 1.0),
    (4, &["FT", "FOOT", "FEET"], 304.8),
    (5, &["MI"], 1_609_344.0),
    (6, &["M", "METER", "METERS"], 1000.0),
    (7, &["KM"], 1e6),
    (8, &["MIL"], 0.0254),
    (9, &["UM"], 1e-3),
    (10, &["CM"], 10.0),
    (11, &["UIN"], 25.4e-6),
];

pub struct Global {
    pub delimiters: Delimiters,
    /// The length of the unit; `None` if the file names one that is not known.
    pub millimetres: Option<f64>,
    /// The least distance that the sender tells apart.
    pub resolution: f64,
    /// Where that is in the joined lines, with its delimiter.
    pub resolution_field: Option<Range<usize>>,
    pub warnings: Vec<String>,
}

impl Global {
    pub fn parse(cards: &[Card]) -> Result<Self> {
        let first = cards.first().ok_or_else(|| Error::input("it is missing"))?;
        let delimiters = delimiters(first.data.trim_ascii_start().as_bytes())?;
        let mut record = Record::new(cards, delimiters)?;
        let mut warnings = Vec::new();
        let scale = record.seek(12).real_or(1.0)?;
        let has_flag = !record.string().is_empty();
        let flag = record.seek(13).integer()?;
        let name = record.string().to_ascii_uppercase();
        // Split in two, the scale puts its decimals where the flag belongs, and the flag in the name.
        if delimiters[0] == b',' && name.parse::<u8>().is_ok() {
            return Err(Error::input("its numbers have decimal commas")
                .with_remedy("export the file again with a decimal point"));
        }
        if scale != 1.0 && scale > 0.0 {
            warnings.push(format!(
                "the file says that its model is {scale} times real size; its numbers are kept"
            ));
        }
        let named = UNITS.iter().find(|unit| unit.1.contains(&name.as_str()));
        let flagged = UNITS.iter().find(|unit| unit.0 == flag);
        let default = (!has_flag && name.is_empty()).then_some(&UNITS[0]);
        let unit = flagged.or(named).or(default);
        let name = number::excerpt(&name);
        match unit {
            None => {
                warnings.push(format!("the file's unit, '{name}' with flag {flag}, is not known"))
            }
            Some(unit) if named.is_some_and(|named| named.0 != unit.0) => warnings.push(format!(
                "the file's unit flag says {} and its unit name says {name}; the flag counts",
                unit.1[0]
            )),
            Some(_) if default.is_some() => {
                warnings.push("the file gives no unit, which in IGES means inches".to_owned());
            }
            Some(_) => {}
        }
        let resolution = record.seek(18).real().unwrap_or(0.0);
        let (millimetres, resolution_field) = (unit.map(|unit| unit.2), record.span(18));
        Ok(Self { delimiters, millimetres, resolution, resolution_field, warnings })
    }
}

/// The first two parameters are the delimiters themselves: each a string, or empty for its default.
fn delimiters(text: &[u8]) -> Result<Delimiters> {
    let (parameter, rest) = match text {
        [b'1', b'H' | b'h', own, rest @ ..] => (*own, rest),
        _ => (b',', text),
    };
    let rest = rest.trim_ascii_start().strip_prefix(&[parameter]).map(<[u8]>::trim_ascii_start);
    let record = match rest {
        Some([b'1', b'H' | b'h', own, ..]) => *own,
        _ => b';',
    };
    let is_fit =
        |delimiter: u8| delimiter.is_ascii_graphic() && !b"0123456789+-.DEH".contains(&delimiter);
    if rest.is_some() && parameter != record && is_fit(parameter) && is_fit(record) {
        return Ok([parameter, record]);
    }
    Err(Error::input("it does not begin with two valid delimiters, such as 1H,,1H;,"))
}
