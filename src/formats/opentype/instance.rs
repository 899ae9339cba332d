//! Which instance of a variable font was asked for.

use skrifa::string::StringId;
use skrifa::{FontRef, MetadataProvider};

use super::face::Face;
use super::specimen::picks_instance;
use super::variation::Coordinate;
use crate::drawing::{Notes, WarningKind};
use crate::error::{Error, Result};
use crate::formats::ReadOptions;
use crate::formats::number::excerpt;

/// The normalized location of `instance`, with the axes of `location` in place of its own. It is
/// empty for the default.
pub fn location(face: &Face, options: &ReadOptions, notes: &mut Notes) -> Result<Vec<Coordinate>> {
    match (face.axes, picks_instance(options)) {
        (0, true) => {
            return Err(Error::usage("the font is not variable")
                .with_remedy("leave out `instance` and `location`"));
        }
        (0, false) => return Ok(Vec::new()),
        (_, false) => {
            let cause = "the font is variable: its default instance was read";
            notes.advise(WarningKind::NotRead, cause, "`instance` or `location` picks another");
            return Ok(Vec::new());
        }
        (_, true) => {}
    }
    let axes = face.sfnt.axes();
    let mut values = match &options.instance {
        Some(name) => named(&face.sfnt, name)?,
        None => axes.iter().map(|axis| axis.default_value()).collect(),
    };
    for (tag, value) in &options.location {
        let holds = |axis: &skrifa::Axis| {
            axis.tag().to_string().trim_end() == tag
                && (axis.min_value()..=axis.max_value()).contains(&(*value as f32))
        };
        let axis = axes.iter().find(holds).ok_or_else(|| {
            let ranges = axes
                .iter()
                .map(|a| format!("{} from {} to {}", a.tag(), a.min_value(), a.max_value()));
            Error::usage(format!("{}={value} is not in the font's design space", excerpt(tag)))
                .with_remedy(format!("its axes are {}", Vec::from_iter(ranges).join(", ")))
        })?;
        values[axis.index()] = *value as f32;
    }
    let location = axes.location(axes.iter().map(|axis| axis.tag()).zip(values));
    Ok(location.coords().iter().map(|coordinate| coordinate.to_bits()).collect())
}

/// A string of the `name` table.
pub fn string(font: &FontRef, id: StringId) -> Option<String> {
    Some(font.localized_strings(id).english_or_first()?.to_string())
}

/// The axis values of the instance with this style or PostScript name, in any letter case.
fn named(font: &FontRef, name: &str) -> Result<Vec<f32>> {
    let plain = |name: &str| name.to_lowercase().replace(' ', "");
    let instances = font.named_instances();
    let found = instances.iter().find(|instance| {
        let ids = [Some(instance.subfamily_name_id()), instance.postscript_name_id()];
        ids.into_iter().filter_map(|id| string(font, id?)).any(|own| plain(&own) == plain(name))
    });
    found.map(|instance| instance.user_coords().collect()).ok_or_else(|| {
        let names =
            instances.iter().filter_map(|instance| string(font, instance.subfamily_name_id()));
        let names = Vec::from_iter(names.map(|name| name.escape_debug().to_string()));
        Error::usage(format!("the font has no instance named '{}'", excerpt(name))).with_remedy(
            match names.is_empty() {
                true => "it names none: give a `location`".to_owned(),
                false => format!("use one of {}", names.join(", ")),
            },
        )
    })
}
