//! What a conversion is asked for, and what follows from that for a format.

use std::str::FromStr;

use super::length::check_tolerance;
use super::{Choice, InputOptions, Length, Plane};
use crate::drawing::{Notes, Unit, WarningKind};
use crate::error::{Error, Result};
use crate::fit::{Accepts, Arcs, BoxRule, Continuity, Effort};
use crate::formats::{Format, WriteOptions};
use crate::geometry::{Bounds, Point};
use crate::limits;
use crate::target::Target;

/// Which arcs stay exact, where the format has them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ArcRule {
    /// Every arc is fitted.
    None,
    /// Circular arcs stay, and elliptical ones are fitted.
    Circular,
    /// Every arc stays.
    Keep,
}

/// Whether loose curves are chained into contours. It parses from a [`Length`] or `off`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Join {
    /// If the target asks for it, across gaps of half the tolerance.
    #[default]
    AsTarget,
    /// Never.
    Off,
    /// Across gaps of this length. Exact duplicates are dropped.
    Within(Length),
}

/// What [`convert`](crate::convert()) aims for. Start from the default and set what you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ConvertOptions {
    /// How to read the input.
    pub input: InputOptions,
    /// The highest degree to write, with no rational splines. It overrides the target's.
    pub degree: Option<usize>,
    /// Which arcs stay exact. It overrides the target's rule.
    pub arcs: Option<ArcRule>,
    /// The system that will read the output.
    pub target: Option<Target>,
    /// The largest distance between input and output. The default depends on the formats.
    pub tolerance: Option<Length>,
    /// How smooth new joins and the input's smooth joins are; by default as the target
    /// says, else [`Continuity::Keep`].
    pub continuity: Option<Continuity>,
    /// A box for new control points. A given box is in the output's own numbers.
    pub box_rule: Option<BoxRule>,
    /// Fewest points or least time.
    pub effort: Effort,
    /// The output's unit; by default the target's, else the input's.
    pub units: Option<Unit>,
    /// The plane to project onto.
    pub project: Option<Plane>,
    /// Whether loose curves are chained.
    pub join: Join,
    /// Fail if anything would be left out, skipped or left above the target's limits.
    pub strict: bool,
    /// Seconds since 1970, for headers that need a time. The clock is never read.
    pub timestamp: Option<i64>,
}

/// The widest gap to close.
#[derive(Clone, Copy, Debug)]
pub enum Gap {
    HalfTolerance,
    Given(Length),
}

impl ConvertOptions {
    /// Refuses values that have no meaning for any input.
    pub(crate) fn check(&self) -> Result<()> {
        if let Some(degree) = self.degree.filter(|degree| !(1..=limits::DEGREE).contains(degree)) {
            return Err(Error::usage(format!("the degree cannot be {degree}"))
                .with_remedy(format!("give one from 1 to {}", limits::DEGREE)));
        }
        check_tolerance(self.tolerance)?;
        if let Some(format) = self.target.as_ref().and_then(|target| target.format.as_deref()) {
            Choice::named(format).map_err(|error| error.about("the target's format"))?;
        }
        match self.join {
            Join::Within(gap) if !(gap.amount() >= 0.0 && gap.amount().is_finite()) => {
                Err(Error::usage("the gap to join must be a number, zero or above"))
            }
            _ => Ok(()),
        }
    }

    /// The curves that may be written in `format`: the target's, as the options override them.
    pub(crate) fn accepts(&self, format: &Format) -> Accepts {
        let mut asked = self.target.as_ref().map_or(Accepts::ANYTHING, |target| target.accepts);
        if let Some(degree) = self.degree {
            (asked.degree, asked.rational) = (Some(degree), false);
        }
        if self.degree == Some(1) || (!format.native_arcs && !asked.rational && asked.splines) {
            asked.arcs = Arcs::None;
        }
        if let Some(rule) = self.arcs {
            asked.arcs = match rule {
                ArcRule::None => Arcs::None,
                ArcRule::Circular => Arcs::Circular,
                ArcRule::Keep => Arcs::Elliptical,
            };
            // Degree 1 with arcs asks for lines and arcs.
            asked.splines &= asked.degree != Some(1) || rule == ArcRule::None;
        }
        asked.and(format.accepts)
    }

    /// Says where the formats cannot do what the options ask.
    pub(crate) fn warn_of_limits(&self, from: &Format, format: &Format, notes: &mut Notes) {
        if !self.input.select.is_empty() && !from.conventions.ids {
            notes.warn(
                WarningKind::OptionUnused,
                "`select` applies only to SVG, so everything was converted",
            );
        }
        if !self.input.glyphs.is_empty() && !from.conventions.glyphs {
            notes.warn(
                WarningKind::OptionUnused,
                "`glyphs` applies only to fonts, so everything was converted",
            );
        }
        let name = format.name;
        if let (Some(asked), Some(limit)) = (self.degree, format.accepts.degree)
            && limit < asked
        {
            notes.warn(
                WarningKind::OptionUnused,
                format!("{name} holds curves up to degree {limit}, so {asked} is not used"),
            );
        }
        if let Some(target) = &self.target
            && let Some(read) = target.format.as_deref()
            && Choice::named(read).is_ok_and(|read| read.format.name != name)
        {
            let target = &target.name;
            notes.warn(
                WarningKind::OptionUnused,
                format!("{target} reads {read}, not {name}: only its curve limits apply"),
            );
        }
    }

    /// The format that the receiver reads: the target's, else the output's.
    pub(crate) fn receiver(&self, output: &'static Format) -> &'static Format {
        let read = self.target.as_ref().and_then(|target| target.format.as_deref());
        read.and_then(|name| Choice::named(name).ok()).map_or(output, |read| read.format)
    }

    /// The unit that the output must have. A target's is no reason to label a unitless input.
    pub(crate) fn unit_for(&self, own: Option<Unit>) -> Option<Unit> {
        self.units.or(own.and(self.target.as_ref()).and_then(|target| target.unit))
    }

    /// Whether the output must lie in the XY plane.
    pub(crate) fn is_flat(&self, format: &Format) -> bool {
        format.conventions.flat || self.target.as_ref().is_some_and(|target| target.flat)
    }

    pub(crate) fn gap(&self) -> Option<Gap> {
        match self.join {
            Join::AsTarget => self.target.as_ref()?.join.then_some(Gap::HalfTolerance),
            Join::Off => None,
            Join::Within(length) => Some(Gap::Given(length)),
        }
    }

    pub(crate) fn for_writer(&self, tolerance: f64) -> WriteOptions {
        let dialect = self.target.as_ref().map(|target| target.dialect.clone()).unwrap_or_default();
        WriteOptions {
            dialect: dialect.up_to_degree(self.degree),
            timestamp: self.timestamp,
            tolerance,
            may_spill: false,
        }
    }
}

impl FromStr for Join {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.eq_ignore_ascii_case("off") {
            Ok(Self::Off)
        } else {
            text.parse().map(Self::Within)
        }
    }
}

/// `hull`, `tight`, `X0,Y0,X1,Y1` or `X0,Y0,Z0,X1,Y1,Z1`.
impl FromStr for BoxRule {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = |part: &str| part.trim().parse::<f64>().ok().filter(|x| !x.is_nan());
        let numbers: Option<Vec<f64>> = text.split(',').map(number).collect();
        let bounds = match (text.to_ascii_lowercase().as_str(), numbers.as_deref()) {
            ("hull", _) => return Ok(Self::Hull),
            ("tight", _) => return Ok(Self::Tight),
            (_, Some(&[x0, y0, x1, y1])) => Bounds::xy(x0, y0, x1, y1),
            (_, Some(&[x0, y0, z0, x1, y1, z1])) => {
                Bounds { min: Point::new(x0, y0, z0), max: Point::new(x1, y1, z1) }
            }
            _ => {
                return Err(Error::usage(format!("'{text}' is not a box"))
                    .with_remedy("give hull, tight, X0,Y0,X1,Y1 or X0,Y0,Z0,X1,Y1,Z1"));
            }
        };
        if bounds.is_empty() {
            return Err(Error::usage(format!("the box {text} is empty"))
                .with_remedy("give the least corner first, then the greatest"));
        }
        Ok(Self::Given(bounds))
    }
}
