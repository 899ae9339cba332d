//! What a reduction is asked for, and which combinations have no meaning.

use std::fmt;

use crate::error::{Error, Result};
use crate::geometry::Bounds;
use crate::geometry::ball::Basis;
use crate::limits;

/// The most intervals of [`Norm::Samples`]. The table of a curve of degree 64 then takes 50 MB.
const SAMPLE_LIMIT: usize = 100_000;

/// What the result R shares with the source P at one end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum End {
    /// Nothing.
    Free,
    /// The point, and the derivatives up to this order.
    C(usize),
    /// The point and the direction of travel.
    G1,
    /// The point, the first derivative and the curvature: R′ = P′ and R″ = P″ + ηP′.
    C1G2,
    /// The point, the direction and the curvature: R′ = λP′ and R″ = λ²P″ + ηP′, with λ > 0.
    G2,
}

/// The quantity to minimise, over each segment's own parameter t in 0..=1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Norm {
    /// ∫ ‖P − R‖² dt
    #[default]
    L2,
    /// ∫ 2t(1 − t) ‖P − R‖² dt
    Weighted,
    /// Σ ‖P − R‖² over t = k/N, for k = 0..=N.
    Samples(usize),
}

/// The box for the control points that the ends and pinned joins do not fix.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum ControlBox {
    /// The box of the source's control points: of each segment, or with joins of the whole path.
    Hull,
    /// This box.
    Given(Bounds),
}

/// The method that finds the optimum within bounds. Both find the same one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// Bounded-variable least squares, by orthogonal factorisation.
    #[default]
    Bvls,
    /// Quadratic programming, by an active-set method on the normal equations.
    Qp,
}

/// What [`reduce`](super::reduce) solves. Start from [`Options::new`] and set what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// One degree for all segments, or one for each curve of [`Path::beziers`](crate::Path::beziers).
    pub degrees: Vec<usize>,
    /// The conditions at the start and the end of each segment, or with `joins` of the whole path.
    /// `None` means C0, except that with `joins` a closed path is joined across its seam.
    pub ends: Option<[End; 2]>,
    /// The quantity to minimise. Each segment counts by the length of its parameter range.
    pub norm: Norm,
    /// A box for the control points, in the result's basis.
    pub control_box: Option<ControlBox>,
    /// Grows the box by this length on every side, or shrinks it if negative.
    pub box_margin: f64,
    /// The method for the box.
    pub solver: Solver,
    /// Stops the solver early, with a result that meets every condition but may not be the best.
    pub max_iterations: Option<usize>,
    /// The order r of C^r continuity: one for all joins, or one for each, with a closed path's
    /// seam last. If empty, each segment is reduced alone.
    pub joins: Vec<usize>,
    /// Keeps the joins where the source has them.
    pub pin_joins: bool,
    /// Lowers one degree at a time, by blending. The result is the same.
    pub stepwise: bool,
    /// The basis of the result's control points; `None` for the source's, which for a
    /// [`Path`](crate::Path) is Bézier.
    pub basis: Option<Basis>,
}

impl Options {
    /// Each segment alone, to `degree`, keeping its end points, in the L2 norm.
    pub fn new(degree: usize) -> Self {
        Self {
            degrees: vec![degree],
            ends: None,
            norm: Norm::L2,
            control_box: None,
            box_margin: 0.0,
            solver: Solver::Bvls,
            max_iterations: None,
            joins: Vec::new(),
            pin_joins: false,
            stepwise: false,
            basis: None,
        }
    }

    pub(super) fn end_conditions(&self) -> [End; 2] {
        self.ends.unwrap_or([End::C(0); 2])
    }

    /// Refuses what has no meaning for any curve.
    pub(crate) fn check(&self) -> Result<()> {
        let refuse = |cause: &str, remedy: &str| Err(Error::usage(cause).with_remedy(remedy));
        let sound = |degree: &usize| (1..=limits::DEGREE).contains(degree);
        if self.degrees.is_empty() || !self.degrees.iter().all(sound) {
            return Err(Error::usage(format!("a degree must be from 1 to {}", limits::DEGREE)));
        }
        if matches!(self.norm, Norm::Samples(count) if !(1..=SAMPLE_LIMIT).contains(&count)) {
            return Err(Error::usage(format!("samples:N needs N from 1 to {SAMPLE_LIMIT}")));
        }
        if !self.box_margin.is_finite() {
            return Err(Error::usage("the box margin is not a finite number"));
        }
        if let Some(ControlBox::Given(bounds)) = self.control_box
            && !(0..3).all(|axis| {
                let (min, max) = (bounds.min[axis], bounds.max[axis]);
                min <= max && min <= limits::COORDINATE && max >= -limits::COORDINATE
            })
        {
            return refuse("the box holds no point", "give its least corner first");
        }
        if self.control_box.is_none() && self.box_margin != 0.0 {
            return refuse("`box_margin` grows a box, and there is none", "add `box`");
        }
        if self.max_iterations == Some(0) {
            return refuse("a solver needs at least one iteration", "raise `max_iterations`");
        }
        if self.pin_joins && self.joins.is_empty() {
            return refuse(
                "`pin_joins` is for a composite that is reduced as a whole",
                "add `joins`; without it, the default ends already keep every join in place",
            );
        }
        match self.stepwise_obstacle() {
            Some(why) if self.stepwise => {
                refuse(&format!("`stepwise={why}`"), "leave it out to get the optimum directly")
            }
            _ => Ok(()),
        }
    }

    pub(super) fn stepwise_obstacle(&self) -> Option<&'static str> {
        if self.control_box.is_some() {
            Some("blends two extrapolations with fixed factors, so it cannot keep to a box")
        } else if !self.joins.is_empty() {
            Some("lowers each segment alone, so it cannot optimise across joins")
        } else if self.end_conditions().iter().any(|end| end.is_geometric()) {
            Some("lowers each coordinate alone, so it cannot choose the lengths of geometric ends")
        } else if matches!(self.norm, Norm::Samples(_)) {
            Some("has factors that are optimal for the integral norms, not for samples")
        } else {
            None
        }
    }
}

impl End {
    /// The control points that this condition fixes or restrains.
    pub(super) fn points(self) -> usize {
        match self {
            Self::Free => 0,
            Self::C(order) => order.saturating_add(1),
            Self::G1 => 2,
            Self::C1G2 | Self::G2 => 3,
        }
    }

    fn is_geometric(self) -> bool {
        matches!(self, Self::G1 | Self::C1G2 | Self::G2)
    }
}

/// As on the command line: `free`, `c1`, `g1`.
impl fmt::Display for End {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Free => f.write_str("free"),
            Self::C(order) => write!(f, "c{order}"),
            Self::G1 => f.write_str("g1"),
            Self::C1G2 => f.write_str("c1g2"),
            Self::G2 => f.write_str("g2"),
        }
    }
}

/// As on the command line: `l2`, `weighted`, `samples:20`.
impl fmt::Display for Norm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::L2 => f.write_str("l2"),
            Self::Weighted => f.write_str("weighted"),
            Self::Samples(count) => write!(f, "samples:{count}"),
        }
    }
}
