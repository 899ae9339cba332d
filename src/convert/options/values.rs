//! The values of options, and the options that several jobs have.

use std::str::FromStr;

use crate::convert::{Length, Plane};
use crate::drawing::LossKind;
use crate::error::{Error, Result};
use crate::fit::{BoxRule, Continuity, Effort};
use crate::formats::SurfaceRule;
use crate::geometry::{Bounds, Point};
use crate::options::parse::{count, file, parsed, word};
use crate::options::{Many, OptionKind, Parser, Single, option};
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
    /// Across gaps of this length. What is drawn twice is kept once.
    Within(Length),
}

pub const CONTINUITIES: &[(&str, Continuity)] = &[
    ("keep", Continuity::Keep),
    ("c0", Continuity::C0),
    ("g1", Continuity::G1),
    ("c1", Continuity::C1),
    ("g2", Continuity::G2),
    ("c2", Continuity::C2),
];
pub const SURFACE_RULES: &[(&str, SurfaceRule)] =
    &[("lower", SurfaceRule::Lower), ("keep", SurfaceRule::Keep), ("drop", SurfaceRule::Drop)];
pub const EFFORTS: &[(&str, Effort)] = &[("compact", Effort::Compact), ("fast", Effort::Fast)];
const ARC_RULES: &[(&str, ArcRule)] =
    &[("none", ArcRule::None), ("circular", ArcRule::Circular), ("keep", ArcRule::Keep)];
const PLANES: &[(&str, Plane)] =
    &[("xy", Plane::Xy), ("xz", Plane::Xz), ("yz", Plane::Yz), ("plate", Plane::Plate)];

pub fn degree() -> Single<usize> {
    option("degree", "N", count()).short('d').under("Target")
}

pub fn target() -> Single<Target> {
    option("target", "NAME", file(Target::find)).under("Target")
}

pub fn arcs() -> Single<ArcRule> {
    option("arcs", "WHICH", word(ARC_RULES)).under("Target")
}

pub fn tolerance() -> Single<Length> {
    option("tolerance", "LENGTH", parsed(OptionKind::Length)).short('t')
}

pub fn length(name: &'static str) -> Single<Length> {
    option(name, "LENGTH", parsed(OptionKind::Length))
}

pub fn project() -> Single<Plane> {
    option("project", "PLANE", word(PLANES))
}

pub fn allow() -> Single<Many<LossKind>> {
    option("allow", "LOSS,...", Parser::new(OptionKind::Text, losses)).under("Output")
}

fn losses(text: &str) -> Result<Many<LossKind>> {
    let mut kinds = Vec::new();
    for word in text.split(',').map(|word| word.trim().to_ascii_lowercase()) {
        // The summary's words for the same things.
        let code = match word.replace([' ', '_'], "-").as_str() {
            "color" => "colour".into(),
            "linetype" | "dash-pattern" => "dash".into(),
            "lineweight" => "stroke-width".into(),
            code => code.to_owned(),
        };
        let is_meant = |kind: &&LossKind| kind.code() == code || code == "style" && kind.is_style();
        let before = kinds.len();
        kinds.extend(LossKind::ALL.iter().filter(is_meant));
        if kinds.len() == before {
            let codes: Vec<_> = LossKind::ALL.iter().map(|kind| kind.code()).collect();
            return Err(Error::usage(format!("'{word}' is not a kind of loss"))
                .with_remedy(format!("use style, or any of {}", codes.join(", "))));
        }
    }
    Ok(Many(kinds))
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
