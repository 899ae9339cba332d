//! What each receiving system accepts, as data.

use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::drawing::Unit;
use crate::error::{Error, Result};
use crate::fit::{Accepts, Arcs, Continuity};
use crate::formats::dialect::{Dialect, Quadratics, Release};
use crate::formats::gcode::GcodeOptions;
use crate::formats::input::{Text, locate};
use crate::formats::number::excerpt;
use crate::limits;

/// The newest layout of a profile. Every older one must keep opening.
const VERSION: u32 = 1;

const BUILT_IN: [&str; 11] = [
    include_str!("target/librecad.toml"),
    include_str!("target/qcad.toml"),
    include_str!("target/kicad.toml"),
    include_str!("target/solvespace.toml"),
    include_str!("target/openscad.toml"),
    include_str!("target/freecad.toml"),
    include_str!("target/fusion.toml"),
    include_str!("target/laser.toml"),
    include_str!("target/polyline.toml"),
    include_str!("target/grbl.toml"),
    include_str!("target/linuxcnc.toml"),
];

/// A profile of a receiving system.
#[derive(Clone, Debug)]
pub struct Target {
    pub(crate) name: String,
    pub(crate) description: String,
    /// The name of the format that it reads; `None` if it suits any.
    pub(crate) format: Option<String>,
    pub(crate) accepts: Accepts,
    /// The unit that it takes every number to be in, and so the default unit of the output.
    pub(crate) unit: Option<Unit>,
    /// Everything must lie in the XY plane.
    pub(crate) flat: bool,
    /// Loose entities are chained into contours by default.
    pub(crate) join: bool,
    /// A machine follows each curve, and knows nothing else.
    pub(crate) cutting: bool,
    /// Curves are simplified by default.
    pub(crate) simplify: bool,
    /// What is not seen is dropped by default.
    pub(crate) drop_hidden: bool,
    /// The default of `--continuity`.
    pub(crate) continuity: Continuity,
    pub(crate) dialect: Dialect,
    pub(crate) gcode: GcodeOptions,
}

impl Target {
    /// The profiles that come with curveport.
    pub fn built_in() -> Vec<Self> {
        BUILT_IN.iter().filter_map(|text| Self::from_toml(text.as_bytes()).ok()).collect()
    }

    /// A built-in profile, by its name in any letter case.
    ///
    /// # Errors
    /// If there is none of that name.
    pub fn named(name: &str) -> Result<Self> {
        let all = Self::built_in();
        all.iter().find(|target| target.name.eq_ignore_ascii_case(name)).cloned().ok_or_else(|| {
            let names: Vec<&str> = all.iter().map(|target| target.name.as_str()).collect();
            Error::usage(format!("there is no target '{}'", excerpt(name)))
                .with_remedy(format!("use {}, or the path of a .toml profile", names.join(", ")))
        })
    }

    /// A built-in profile by its name, or else a user's by its path, which `load` reads.
    ///
    /// ```
    /// let laser = curveport::Target::find("laser", &curveport::io::read)?;
    /// assert_eq!(laser.name(), "laser");
    /// # Ok::<(), curveport::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Target::named`], `load` and [`Target::from_toml`].
    pub fn find(name: &str, load: crate::options::Load) -> Result<Self> {
        let is_toml = name.to_ascii_lowercase().ends_with(".toml");
        Self::named(name).or_else(|unknown| {
            let bytes =
                load(name.as_ref()).map_err(|error| if is_toml { error } else { unknown })?;
            Self::from_toml(&bytes).map_err(|error| error.in_file(name))
        })
    }

    /// What the option `target` calls it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// A user's own profile, from the bytes of a TOML file.
    ///
    /// # Errors
    /// For bad TOML, an unknown key or value, keys that contradict each other, or a `version`
    /// that is missing or newer than this build.
    pub fn from_toml(bytes: &[u8]) -> Result<Self> {
        let text = Text::decode(bytes, None).text.replace("\r\n", "\n").replace('\r', "\n");
        // The version comes first, so that a newer file is not blamed for its new keys.
        match parse::<Versioned>(&text)?.version {
            Some(1..=VERSION) => parse::<Profile>(&text)?.into_target(),
            Some(version) => Err(Error::input(format!(
                "the profile has version {version}, and this curveport reads version {VERSION}"
            ))
            .with_remedy("update curveport")),
            None => Err(Error::input("the profile has no version")
                .with_remedy(format!("begin it with the line `version = {VERSION}`"))),
        }
    }
}

fn parse<T: DeserializeOwned>(text: &str) -> Result<T> {
    toml::from_str(text).map_err(|fault| {
        let cause = fault.message().replace("field", "key").replace("variant", "value");
        let error = Error::input(cause).with_remedy("docs/targets.md lists the keys of a profile");
        locate(error, text, fault.span().map_or(0, |span| span.start))
    })
}

#[derive(Deserialize)]
struct Versioned {
    version: Option<u32>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Profile {
    #[serde(rename = "version")]
    _version: u32,
    name: Option<String>,
    #[serde(default)]
    description: String,
    format: Option<String>,
    units: Option<String>,
    #[serde(default)]
    flat: bool,
    #[serde(default)]
    cutting: bool,
    join: Option<bool>,
    simplify: Option<bool>,
    hidden: Option<Hidden>,
    #[serde(default)]
    free_corners: bool,
    #[serde(default)]
    curves: Curves,
    #[serde(default)]
    dxf: Dialect,
    #[serde(default)]
    gcode: GcodeOptions,
}

#[derive(PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Hidden {
    Keep,
    Drop,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct Curves {
    degree: Option<usize>,
    rational: Option<bool>,
    splines: Option<bool>,
    arcs: Option<ArcKinds>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum ArcKinds {
    None,
    Circular,
    Elliptical,
}

impl Profile {
    fn into_target(self) -> Result<Target> {
        let Curves { degree, rational, splines, arcs } = self.curves;
        let r12 = self.dxf.release == Some(Release::R12);
        let accepts = Accepts {
            degree,
            rational: rational.unwrap_or(degree.is_none() && !r12),
            splines: splines.unwrap_or(!r12),
            arcs: match arcs {
                Some(ArcKinds::None) => Arcs::None,
                Some(ArcKinds::Circular) => Arcs::Circular,
                Some(ArcKinds::Elliptical) => Arcs::Elliptical,
                None if degree == Some(1) => Arcs::None,
                None if r12 => Arcs::Circular,
                None => Arcs::Elliptical,
            },
        };
        if let Some(degree) = degree.filter(|degree| !(1..=limits::DEGREE).contains(degree)) {
            return Err(Error::input(format!("curves.degree is {degree}"))
                .with_remedy(format!("give a degree from 1 to {}", limits::DEGREE)));
        }
        if r12 && (accepts.splines || accepts.arcs == Arcs::Elliptical) {
            return Err(Error::input("DXF R12 has no splines and no ellipses")
                .with_remedy("remove curves.splines and curves.arcs, or name a later release"));
        }
        if degree == Some(2) && self.dxf.quadratics != Quadratics::Any {
            return Err(Error::input("dxf.quadratics needs degree 3, but curves.degree is 2")
                .with_remedy("remove one of the two"));
        }
        let Dialect {
            bulge_range: [least, most], largest_radius, doubtful_radius, knot_gap, ..
        } = self.dxf;
        // A half circle, whose bulge is 1, must stay allowed: larger arcs are cut in two.
        if !((0.0..=1.0).contains(&least) && most >= 1.0) {
            return Err(Error::input(format!("dxf.bulge_range is [{least}, {most}]"))
                .with_remedy("give one number from 0 to 1, and one of 1 or more"));
        }
        if !(largest_radius > 0.0 && doubtful_radius > 0.0 && (0.0..=1.0).contains(&knot_gap)) {
            return Err(Error::input("a radius or the knot gap in [dxf] is out of range")
                .with_remedy("give radii above 0, and a knot_gap from 0 to 1"));
        }
        if largest_radius.is_finite() && !accepts.splines {
            return Err(Error::input("dxf.largest_radius needs splines for the larger arcs")
                .with_remedy("remove it, or allow splines"));
        }
        let unit =
            self.units.map(|symbol| symbol.parse::<Unit>()).transpose().map_err(|error| {
                Error::input(error.cause()).about("units").with_remedy(error.remedy().unwrap_or(""))
            })?;
        Ok(Target {
            name: self.name.unwrap_or_else(|| "custom".to_owned()),
            description: self.description,
            format: self.format.map(|name| name.to_ascii_lowercase()),
            accepts,
            gcode: self.gcode,
            unit,
            flat: self.flat,
            join: self.join.unwrap_or(self.cutting),
            cutting: self.cutting,
            simplify: self.simplify.unwrap_or(self.cutting),
            drop_hidden: self.hidden.map_or(self.cutting, |hidden| hidden == Hidden::Drop),
            continuity: if self.free_corners { Continuity::C0 } else { Continuity::Keep },
            dialect: Dialect { annotations: self.dxf.annotations && !self.cutting, ..self.dxf },
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(text: &str) -> String {
        Target::from_toml(text.as_bytes()).unwrap_err().to_string()
    }

    #[test]
    fn every_built_in_profile_opens() {
        let names: Vec<String> = Target::built_in().into_iter().map(|target| target.name).collect();
        assert_eq!(names.len(), BUILT_IN.len(), "{names:?}");
        assert_eq!(Target::named("KiCad").unwrap().accepts.degree, Some(3));
        assert!(Target::named("catia").unwrap_err().to_string().contains("use librecad, qcad"));
    }

    #[test]
    fn a_version_1_profile_with_every_key_opens() {
        let target =
            Target::from_toml(include_bytes!("../fixtures/targets/version-1.toml")).unwrap();
        let expected =
            Accepts { degree: Some(5), rational: true, splines: true, arcs: Arcs::Circular };
        assert_eq!((target.accepts, target.unit), (expected, Some(Unit::Inch)));
        assert!(target.flat && target.join && !target.dialect.bulges && !target.dialect.binary);
        assert_eq!(
            (target.dialect.release, target.continuity),
            (Some(Release::R2010), Continuity::C0)
        );
    }

    #[test]
    fn omitted_keys_allow_what_the_release_holds() {
        assert_eq!(Target::from_toml(b"version = 1").unwrap().accepts, Accepts::ANYTHING);
        let r12 =
            Target::from_toml(b"\xef\xbb\xbfversion = 1\r[dxf]\rrelease = 'R12'\r\x1a").unwrap();
        assert_eq!((r12.accepts.splines, r12.accepts.arcs), (false, Arcs::Circular));
    }

    #[test]
    fn cutting_sets_three_defaults_that_keys_override() {
        let defaults = |keys: &str| {
            let target = Target::from_toml(format!("version = 1\n{keys}").as_bytes()).unwrap();
            [target.join, target.simplify, target.drop_hidden]
        };
        assert_eq!(defaults("join = true"), [true, false, false]);
        assert_eq!(defaults("cutting = true"), [true; 3]);
        assert_eq!(
            defaults("cutting = true\nsimplify = false\nhidden = 'keep'"),
            [true, false, false]
        );
    }

    #[test]
    fn mistakes_are_named() {
        let typo = refusal("version = 1\n[curves]\ndegre = 3\n");
        assert!(typo.starts_with("line 3, column 1: unknown key `degre`, expected"), "{typo}");
        assert!(refusal("version = 1\n[dxf]\nblocks = 'few'").contains("unknown value `few`"));
        assert!(refusal("version = 1\ndxf.bulge_range = [0, 0.5]").contains("1 or more"));
        assert!(refusal("version = 1\ndxf.knot_gap = nan").contains("out of range"));
        assert!(refusal("name = 'x'").contains("version = 1"));
        assert!(refusal("version = 2\nnovel = true").contains("update curveport"));
        assert!(refusal("version = 1\ncurves.degree = 0").contains("from 1 to 64"));
        assert!(refusal("version = 1\nunits = 'yd'").contains("'yd' is not a unit"));
        assert!(refusal("version = 1\ncurves.splines = true\ndxf.release = 'R12'").contains("R12"));
    }
}
