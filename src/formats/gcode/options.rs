//! How the machine is to run: feeds, power, passes and the user's own lines.

use std::str::FromStr;

use super::block::Block;
use crate::drawing::Color;
use crate::drawing::selection::matches;
use crate::error::{Error, Result};
use crate::formats::number::excerpt;
use crate::options::parse::{count, number, parsed, positive, text};
use crate::options::{OptionKind, option, options};

/// More passes than any cut takes. It bounds the size of a program.
const MOST_PASSES: u32 = 1000;

options! {
    /// How a G-code program runs the machine. What is not set comes from the target's `[gcode]`
    /// table, which has the same keys.
    ///
    /// ```
    /// let mut options = curveport::ConvertOptions::default();
    /// options.gcode.feed = Some(400.0);
    /// options.gcode.operations.push("layer=engrave,feed=3000,power=200".parse()?);
    /// # Ok::<(), curveport::Error>(())
    /// ```
    #[derive(Clone, Debug, Default, PartialEq)]
    pub struct GcodeOptions {
        /// The speed of a cut, in the program's unit a minute.
        pub feed: Option<f64> = option("feed", "RATE", positive()),
        /// The S word: a laser's power or a spindle's speed.
        pub power: Option<f64> = option("power", "S", number()),
        /// How often each contour is cut. Default: 1.
        pub passes: Option<u32> = option("passes", "N", count::<u32>()),
        /// Cut this far below Z0, in one equal step a pass. Default: Z never moves.
        pub depth: Option<f64> = option("depth", "Z", number()),
        /// With a depth, the Z of travel. Default: 5 mm.
        pub safe_height: Option<f64> = option("safe_height", "Z", positive()),
        /// With a depth, the speed of going down. Default: a third of the feed.
        pub plunge_feed: Option<f64> = option("plunge_feed", "RATE", positive()),
        /// The lines before each cut, with \n between them. Default: "M3 S{power}".
        pub tool_on: Option<String> = option("tool_on", "LINES", text()),
        /// The lines at the start and after each cut. Default: "M5".
        pub tool_off: Option<String> = option("tool_off", "LINES", text()),
        /// Lines before the first move.
        pub header: Option<String> = option("header", "LINES", text()),
        /// Lines after the last cut.
        pub footer: Option<String> = option("footer", "LINES", text()),
        /// Settings for one layer or colour, such as "layer=engrave,feed=3000,power=200" or
        /// "color=#ff0000,passes=3".
        pub operations: Vec<Operation> =
            option("operation", "SETTINGS", parsed::<Operation>(OptionKind::Text).repeated()),
    }
}

/// Settings for the shapes of one layer, one colour, or both. It parses from `key=value` pairs
/// with commas between them: `layer`, `color`, `feed`, `power`, `passes`, `depth`, `plunge_feed`,
/// `tool_on` and `tool_off`.
///
/// ```
/// let red: curveport::Operation = "color=#ff0000,feed=300,passes=2".parse()?;
/// # Ok::<(), curveport::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Operation {
    pub(super) layer: Option<String>,
    pub(super) color: Option<String>,
    pub(super) feed: Option<f64>,
    pub(super) power: Option<f64>,
    pub(super) passes: Option<u32>,
    pub(super) depth: Option<f64>,
    pub(super) plunge_feed: Option<f64>,
    pub(super) tool_on: Option<String>,
    pub(super) tool_off: Option<String>,
}

impl GcodeOptions {
    /// Refuses values that have no meaning for any drawing.
    pub(crate) fn check(&self) -> Result<()> {
        in_range("the safe height", self.safe_height, LEAST)?;
        self.general().check()
    }

    /// The settings for every shape.
    pub(super) fn general(&self) -> Operation {
        let Self { feed, power, passes, depth, plunge_feed, .. } = *self;
        let (tool_on, tool_off) = (self.tool_on.clone(), self.tool_off.clone());
        Operation {
            layer: None,
            color: None,
            feed,
            power,
            passes,
            depth,
            plunge_feed,
            tool_on,
            tool_off,
        }
    }
}

impl Operation {
    pub(super) fn applies_to(&self, layer: Option<&str>, color: Option<Color>) -> bool {
        let is_on = |wanted: &String| layer.is_some_and(|own| matches(wanted, own));
        self.layer.as_ref().is_none_or(is_on)
            && self.color.as_deref().is_none_or(|wanted| parse_color(wanted) == color)
    }

    /// With what it does not set taken from `other`.
    pub(super) fn or(self, other: &Self) -> Self {
        Self {
            feed: self.feed.or(other.feed),
            power: self.power.or(other.power),
            passes: self.passes.or(other.passes),
            depth: self.depth.or(other.depth),
            plunge_feed: self.plunge_feed.or(other.plunge_feed),
            tool_on: self.tool_on.or_else(|| other.tool_on.clone()),
            tool_off: self.tool_off.or_else(|| other.tool_off.clone()),
            ..self
        }
    }

    pub(super) fn scaled(self, factor: f64) -> Self {
        let [feed, depth, plunge_feed] =
            [self.feed, self.depth, self.plunge_feed].map(|own| own.map(|length| length * factor));
        Self { feed, depth, plunge_feed, ..self }
    }

    fn check_chosen(&self) -> Result<()> {
        if self.layer.is_none() && self.color.is_none() {
            return Err(Error::usage("an operation names no layer and no colour")
                .with_remedy("begin it with layer=NAME or color=#RRGGBB"));
        }
        if let Some(text) = self.color.as_deref().filter(|text| parse_color(text).is_none()) {
            return Err(Error::usage(format!("'{}' is not a colour", excerpt(text)))
                .with_remedy("write it like #ff0000"));
        }
        self.check()
    }

    fn check(&self) -> Result<()> {
        in_range("the feed", self.feed, LEAST)?;
        in_range("the plunge feed", self.plunge_feed, LEAST)?;
        in_range("the power", self.power, 0.0)?;
        in_range("the depth", self.depth, 0.0)?;
        if let Some(passes) = self.passes.filter(|passes| !(1..=MOST_PASSES).contains(passes)) {
            return Err(Error::usage(format!("there cannot be {passes} passes"))
                .with_remedy(format!("give 1 to {MOST_PASSES}")));
        }
        for line in
            [&self.tool_on, &self.tool_off].into_iter().flatten().flat_map(|text| lines(text))
        {
            let block = Block::parse(&line.replace(POWER, "0"), 1);
            if block.is_ok_and(|block| block.any_of("XYIJ").is_some()) {
                return Err(Error::usage(format!(
                    "'{}' would move the tool off the drawing",
                    excerpt(line)
                ))
                .with_remedy("take X and Y out of the tool's lines"));
            }
        }
        Ok(())
    }
}

impl FromStr for Operation {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        fn number<T: FromStr>(key: &str, value: &str) -> Result<Option<T>> {
            let fault = |_| Error::usage(format!("{key} cannot be '{}'", excerpt(value)));
            value.parse().map(Some).map_err(fault)
        }
        let mut operation = Self::default();
        for pair in text.split(',') {
            let (key, value) = pair.split_once('=').unwrap_or(("", pair));
            let (key, value) = (key.trim().to_ascii_lowercase().replace('-', "_"), value.trim());
            match key.as_str() {
                "layer" => operation.layer = Some(value.into()),
                "color" | "colour" => operation.color = Some(value.into()),
                "feed" => operation.feed = number(&key, value)?,
                "power" => operation.power = number(&key, value)?,
                "passes" => operation.passes = number(&key, value)?,
                "depth" => operation.depth = number(&key, value)?,
                "plunge_feed" => operation.plunge_feed = number(&key, value)?,
                "tool_on" => operation.tool_on = Some(value.into()),
                "tool_off" => operation.tool_off = Some(value.into()),
                _ => {
                    return Err(Error::usage(format!("'{}' is not a setting", excerpt(pair)))
                        .with_remedy(
                            "write KEY=VALUE with layer, color, feed, power, passes, depth, \
                         plunge_feed, tool_on or tool_off",
                        ));
                }
            }
        }
        operation.check_chosen().map(|()| operation)
    }
}

/// Stands for the power in the tool's lines.
pub(super) const POWER: &str = "{power}";
/// The least rate or height: one step of the coarsest grid.
const LEAST: f64 = 0.001;

/// The lines of a user's text, which a line end or the two characters `\n` part.
pub(super) fn lines(text: &str) -> impl Iterator<Item = &str> {
    let parts = text.split(['\n', '\r']).flat_map(|line| line.split("\\n"));
    parts.map(str::trim).filter(|line| !line.is_empty())
}

fn in_range(what: &str, value: Option<f64>, least: f64) -> Result<()> {
    /// Above any machine's, and short enough for a line.
    const MOST: f64 = 1e6;
    match value.filter(|value| !(least..=MOST).contains(value)) {
        Some(value) => Err(Error::usage(format!("{what} cannot be {value}"))
            .with_remedy(format!("give a number from {least} to {MOST}"))),
        None => Ok(()),
    }
}

fn parse_color(text: &str) -> Option<Color> {
    let digits = text.strip_prefix('#').unwrap_or(text);
    let is_hex = digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    let [_, red, green, blue] =
        u32::from_str_radix(digits, 16).ok().filter(|_| is_hex)?.to_be_bytes();
    Some(Color(red, green, blue))
}
