//! Settles what applies to each shape, from the user's options and the target's profile.

use std::collections::BTreeSet;

use super::options::{GcodeOptions, Operation, POWER};
use crate::drawing::{Color, Notes, Unit, WarningKind};
use crate::error::{Error, Result};
use crate::formats::number::excerpt;

/// No feed or power suits every machine and material. These let a program be looked at, and a
/// warning says so. The feed is in mm a minute, and the power is Grbl's default for full (`$30`).
const PLACEHOLDER_FEED: f64 = 600.0;
const PLACEHOLDER_POWER: f64 = 1000.0;
/// In millimetres.
const SAFE_HEIGHT: f64 = 5.0;

/// What a conversion asks of the machine.
#[derive(Clone, Debug, Default)]
pub struct Machining {
    /// In the program's unit.
    pub given: GcodeOptions,
    pub profile: GcodeOptions,
    /// The unit of the profile's numbers: millimetres, unless it names one.
    pub profile_unit: Option<Unit>,
}

/// How one shape is cut, in the program's unit.
#[derive(Debug)]
pub struct Cut {
    pub feed: f64,
    pub power: f64,
    pub is_power_given: bool,
    /// An operation chose the shape by its colour, which is so put to use.
    pub is_by_color: bool,
    pub passes: u32,
    pub depth: f64,
    pub plunge_feed: f64,
    pub tool_on: String,
    pub tool_off: String,
}

pub struct Setup<'a> {
    pub header: &'a str,
    pub footer: &'a str,
    /// `None` for a program that never moves Z.
    pub safe_height: Option<f64>,
    /// For each setting, the first that applies and has it decides. The user's come first.
    rules: Vec<Operation>,
    /// Whether each of the user's operations has applied to a shape.
    used: Vec<bool>,
    seen: BTreeSet<(Option<&'a str>, Option<Color>)>,
    placeholder_feed: f64,
    lacks_feed: bool,
    lacks_power: bool,
}

impl<'a> Setup<'a> {
    pub fn new(machining: &'a Machining, unit: Unit) -> Result<Self> {
        let Machining { given, profile, profile_unit } = machining;
        given.check()?;
        profile.check().map_err(|error| error.about("the target's [gcode] table"))?;
        let factor = profile_unit.map_or(1.0, Unit::millimetres) / unit.millimetres();
        let scaled = |operation: Operation| operation.scaled(factor);
        // A profile's setting for one layer is more particular than an option for all.
        let mut rules = given.operations.clone();
        rules.extend(profile.operations.iter().cloned().map(scaled));
        rules.extend([given.general(), scaled(profile.general())]);

        let moves_z = rules.iter().any(|rule| rule.depth.is_some());
        let plunges = given.operations.iter().any(|operation| operation.plunge_feed.is_some());
        if !moves_z && (plunges || given.safe_height.or(given.plunge_feed).is_some()) {
            return Err(Error::usage("a safe height or a plunge feed has no use without a depth")
                .with_remedy("give `depth` too"));
        }
        let height = given.safe_height.or(profile.safe_height.map(|height| height * factor));
        Ok(Self {
            header: given.header.as_deref().or(profile.header.as_deref()).unwrap_or(""),
            footer: given.footer.as_deref().or(profile.footer.as_deref()).unwrap_or(""),
            safe_height: moves_z.then(|| height.unwrap_or(SAFE_HEIGHT / unit.millimetres())),
            rules,
            used: vec![false; given.operations.len()],
            seen: BTreeSet::new(),
            placeholder_feed: (PLACEHOLDER_FEED / unit.millimetres()).round(),
            lacks_feed: false,
            lacks_power: false,
        })
    }

    /// The lines that switch off any of the tools, each once.
    pub fn all_tools_off(&self) -> Vec<&str> {
        let general =
            self.rules[self.rules.len() - 2..].iter().find_map(|rule| rule.tool_off.as_deref());
        let mut all = vec![general.unwrap_or(TOOL_OFF)];
        for own in
            self.rules[..self.rules.len() - 2].iter().filter_map(|rule| rule.tool_off.as_deref())
        {
            if !all.contains(&own) {
                all.push(own);
            }
        }
        all
    }

    pub fn cut(&mut self, layer: Option<&'a str>, color: Option<Color>) -> Cut {
        let (mut chosen, mut is_by_color) = (Operation::default(), false);
        for (index, rule) in self.rules.iter().enumerate() {
            if rule.applies_to(layer, color) {
                chosen = chosen.or(rule);
                is_by_color |= rule.color.is_some();
                self.used.get_mut(index).into_iter().for_each(|used| *used = true);
            }
        }
        let feed = chosen.feed.unwrap_or(self.placeholder_feed);
        let tool_on = chosen.tool_on.unwrap_or_else(|| TOOL_ON.into());
        self.seen.insert((layer, color));
        self.lacks_feed |= chosen.feed.is_none();
        self.lacks_power |= chosen.power.is_none() && tool_on.contains(POWER);
        Cut {
            feed,
            power: chosen.power.unwrap_or(PLACEHOLDER_POWER),
            is_power_given: chosen.power.is_some(),
            is_by_color,
            passes: chosen.passes.unwrap_or(1),
            depth: chosen.depth.unwrap_or(0.0),
            plunge_feed: chosen.plunge_feed.unwrap_or(feed / 3.0),
            tool_on,
            tool_off: chosen.tool_off.unwrap_or_else(|| TOOL_OFF.into()),
        }
    }

    pub fn warn_of_placeholders(&self, notes: &mut Notes) {
        let words = [
            (self.lacks_feed, "feed", 'F', self.placeholder_feed),
            (self.lacks_power, "power", 'S', PLACEHOLDER_POWER),
        ];
        for (_, name, letter, value) in words.into_iter().filter(|word| word.0) {
            let cause = format!("no {name} was given, so {letter}{value} stands in");
            notes.advise(WarningKind::Assumed, cause, &format!("set `{name}` for your material"));
        }
    }

    /// A misspelt layer would be cut with the wrong settings. A profile's operations may go
    /// unused, since it serves many drawings.
    pub fn refuse_unused(&self) -> Result<()> {
        let Some(index) = self.used.iter().position(|used| !used) else { return Ok(()) };
        let Operation { layer, color, .. } = &self.rules[index];
        let wanted = describe(layer.as_deref(), color.as_deref());
        let own = self.seen.iter().map(|&(layer, color)| {
            let color =
                color.map(|Color(red, green, blue)| format!("#{red:02x}{green:02x}{blue:02x}"));
            describe(layer, color.as_deref())
        });
        Err(Error::usage(format!("the operation for {wanted} matches no shape")).with_remedy(
            format!("the drawing has {}", own.take(LISTED).collect::<Vec<_>>().join("; ")),
        ))
    }
}

const TOOL_ON: &str = "M3 S{power}";
const TOOL_OFF: &str = "M5";
/// Layers and colours that an error names.
const LISTED: usize = 30;

fn describe(layer: Option<&str>, color: Option<&str>) -> String {
    match (layer.map(excerpt), color) {
        (Some(layer), Some(color)) => format!("layer={layer},color={color}"),
        (Some(layer), None) => format!("layer={layer}"),
        (None, Some(color)) => format!("color={color}"),
        (None, None) => "shapes with no layer or colour".into(),
    }
}
