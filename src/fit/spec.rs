//! What a fit is asked for, and what it returns.

use crate::geometry::{Bounds, Path, Segment, Surface};

/// The least smoothness at new joins and at the input's smooth joins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Continuity {
    /// As smooth as the input, up to what the degree allows.
    #[default]
    Keep,
    /// Connected. Tangents at ends and corners are free to turn.
    C0,
    /// Equal tangent directions.
    G1,
    /// Equal first derivatives.
    C1,
    /// Equal tangent directions and curvatures.
    G2,
    /// Equal first and second derivatives.
    C2,
}

impl Continuity {
    /// Whether it asks for equal derivatives, not only equal shape.
    pub(crate) fn is_parametric(self) -> bool {
        matches!(self, Self::C1 | Self::C2)
    }
}

/// The box that the control points must stay in.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum BoxRule {
    /// The box of the source curve's control points.
    Hull,
    /// The box of the source curve itself.
    Tight,
    /// This box.
    Given(Bounds),
}

/// What to spend time on. The result is proven either way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// The fewest points.
    #[default]
    Compact,
    /// The least time.
    Fast,
}

/// A path within a proven distance of its source.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fitted {
    /// The result.
    pub path: Path,
    /// A proven upper bound on the distance between the source and the result.
    pub distance: f64,
}

/// Which arcs can stay exact.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Arcs {
    None,
    Circular,
    Elliptical,
}

/// The curves that a receiver can hold. Lines always fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Accepts {
    /// The highest degree of a Bézier curve or spline.
    pub degree: Option<usize>,
    pub rational: bool,
    /// Without Bézier curves and splines, curves become arcs if `arcs` allows, else lines.
    pub splines: bool,
    pub arcs: Arcs,
}

impl Accepts {
    pub const ANYTHING: Self =
        Self { degree: None, rational: true, splines: true, arcs: Arcs::Elliptical };

    /// What both accept.
    pub fn and(self, other: Self) -> Self {
        Self {
            degree: [self.degree, other.degree].into_iter().flatten().min(),
            rational: self.rational && other.rational,
            splines: self.splines && other.splines,
            arcs: self.arcs.min(other.arcs),
        }
    }

    #[inline]
    pub fn segment(&self, segment: &Segment) -> bool {
        match segment {
            Segment::Line(..) => true,
            Segment::Arc(arc) => match self.arcs {
                Arcs::None => false,
                Arcs::Circular => arc.radius().is_some(),
                Arcs::Elliptical => true,
            },
            Segment::Bezier(_) | Segment::Spline(_) => {
                self.splines
                    && self.degree.is_none_or(|degree| segment.degree() <= degree)
                    && (self.rational || !segment.is_rational())
            }
        }
    }

    pub fn surface(&self, surface: &Surface) -> bool {
        self.degree.is_none_or(|degree| surface.degree() <= degree)
            && (self.rational || surface.weights().is_none())
    }

    pub fn path(&self, path: &Path) -> bool {
        path.segments().iter().all(|segment| self.segment(segment))
    }
}

/// The numbers that the output holds, which are the ones to round and to keep few.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// Control points and knots: the result has [`Segment::Spline`]s.
    Spline,
    /// Each piece's own points: the result has [`Segment::Bezier`]s and lines. Where it can, a
    /// quadratic's control point mirrors the one before, to rounding error, and so is implied.
    Beziers,
}

/// One request to the engine. Lengths are in the path's own coordinates.
#[derive(Clone, Copy, Debug)]
pub struct Spec {
    pub accepts: Accepts,
    pub tolerance: f64,
    pub continuity: Continuity,
    pub box_rule: Option<BoxRule>,
    pub effort: Effort,
    pub form: Form,
    /// The distance must hold at equal parameter, because something else refers to the parameter.
    pub same_parameter: bool,
    /// Also refit what is accepted, across joins.
    pub simplify: Option<Simplify>,
}

/// Gives a fit of `source` the numbers that a format spells shortest. The result's distance is proven
/// against `source`, and within the spec's tolerance.
pub type Rounding = fn(source: &Path, fit: &Fitted, spec: &Spec) -> Fitted;

/// How a path is simplified.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Simplify {
    /// A turn above this many radians always stays a corner.
    pub corner_angle: Option<f64>,
}
