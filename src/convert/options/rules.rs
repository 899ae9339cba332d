//! What follows from a conversion's options for a format.

use std::borrow::Cow;

use super::{ArcRule, ConvertOptions, Join};
use crate::convert::length::check_tolerance;
use crate::convert::{FileFormat, Input, Length, Report};
use crate::drawing::{Notes, Unit, WarningKind};
use crate::error::{Error, Result};
use crate::fit::{Accepts, Arcs, Simplify};
use crate::formats::gcode::{GcodeOptions, Machining};
use crate::formats::{Format, ReadOptions, WriteOptions};
use crate::limits;
use crate::target::Target;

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
        self.gcode.check()?;
        self.check_size()?;
        if let Some(format) = self.target.as_ref().and_then(|target| target.format.as_deref()) {
            FileFormat::named(format).map_err(|error| error.about("the target's format"))?;
        }
        match self.join {
            Join::Within(gap) if !(gap.amount() >= 0.0 && gap.amount().is_finite()) => {
                Err(Error::usage("the gap to join must be a number, zero or above"))
            }
            _ => Ok(()),
        }
    }

    /// With the format's own target, where it has one and none was given.
    pub(crate) fn for_output(&self, format: &Format) -> Cow<'_, Self> {
        match format.machine.filter(|_| self.target.is_none()) {
            Some(name) => Cow::Owned(Self { target: Target::named(name).ok(), ..self.clone() }),
            None => Cow::Borrowed(self),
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
        asked.degree = asked.degree.or(format.usual_degree);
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
        let input = &self.input;
        let (is_font, is_text) = (from.conventions.glyphs, input.string.is_some());
        for (option, is_given, applies, to) in [
            ("string", is_text, is_font, "fonts"),
            ("page", input.page.is_some(), from.conventions.pages, "PDF"),
            ("size", input.size.is_some(), is_font, "fonts"),
            ("instance", input.instance.is_some(), is_font, "fonts"),
            ("location", !input.location.is_empty(), is_font, "fonts"),
            ("text_align", input.text_align.is_some(), is_text, "a `string`"),
            ("line_spacing", input.line_spacing.is_some(), is_text, "a `string`"),
        ] {
            if is_given && !applies {
                notes.warn(WarningKind::OptionUnused, format!("`{option}` applies only to {to}"));
            }
        }
        let name = format.name;
        if format.machine.is_none() && self.gcode != GcodeOptions::default() {
            notes
                .warn(WarningKind::OptionUnused, format!("{name} holds no feeds, power or passes"));
        }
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
            && FileFormat::named(read).is_ok_and(|read| read.format.name != name)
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
        read.and_then(|name| FileFormat::named(name).ok()).map_or(output, |read| read.format)
    }

    /// The unit that the output must have. A target's is no reason to label a unitless input.
    pub(crate) fn unit_for(&self, own: Option<Unit>) -> Option<Unit> {
        self.units.or(own.and(self.target.as_ref()).and_then(|target| target.unit))
    }

    /// Whether the output must lie in the XY plane.
    pub(crate) fn is_flat(&self, format: &Format) -> bool {
        self.weld
            || format.conventions.flat
            || self.target.as_ref().is_some_and(|target| target.flat)
    }

    /// Whether curves are cut apart or run together, which needs a new document.
    pub(crate) fn reshapes(&self) -> bool {
        self.weld || self.cut_dashes
    }

    pub(crate) fn gap(&self) -> Option<Gap> {
        match self.join {
            Join::AsTarget => self.target.as_ref()?.join.then_some(Gap::HalfTolerance),
            Join::Off => None,
            Join::Within(length) => Some(Gap::Given(length)),
        }
    }

    /// How paths are simplified, if they are.
    pub(crate) fn simplification(&self) -> Option<Simplify> {
        let simplify = Simplify { corner_angle: self.corner_angle.map(f64::to_radians) };
        let by_default = self.target.as_ref().is_some_and(|target| target.simplify);
        self.simplify.unwrap_or(by_default).then_some(simplify)
    }

    /// Refuses a result that has lost what it may not.
    pub(crate) fn judge(&self, report: &Report) -> Result<()> {
        if self.strict { report.refuse_losses(&self.allow) } else { Ok(()) }
    }

    pub(crate) fn for_reader(&self, input: &Input) -> ReadOptions {
        let mut reading = input.reading(&self.input);
        reading.close_filled = self.gap().is_some() || self.is_cutting();
        if let (None, Some(target)) = (self.input.hidden, &self.target) {
            reading.drop_hidden = target.drop_hidden;
        }
        reading
    }

    pub(crate) fn for_writer(&self, tolerance: f64) -> WriteOptions {
        let dialect = self.target.as_ref().map(|target| target.dialect.clone()).unwrap_or_default();
        WriteOptions {
            format: "",
            degree: self.degree,
            dialect: dialect.up_to_degree(self.degree),
            timestamp: self.timestamp,
            tolerance,
            slack: 0.0,
            machining: Machining {
                given: self.gcode.clone(),
                profile: self
                    .target
                    .as_ref()
                    .map(|target| target.gcode.clone())
                    .unwrap_or_default(),
                profile_unit: self.target.as_ref().and_then(|target| target.unit),
            },
            spill: None,
        }
    }
}
