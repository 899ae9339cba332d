//! Fitting one path, for library users.

use super::{Accepts, Arcs, BoxRule, Continuity, Effort, Fitted, Form, Simplify, Spec, fit_path};
use crate::error::Result;
use crate::geometry::Path;

/// What [`fit`] aims for. Start from [`FitOptions::new`] and set the fields that you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FitOptions {
    /// The highest degree of the result, from 1 up.
    pub degree: usize,
    /// The largest distance between the path and the result.
    pub tolerance: f64,
    /// How smooth new joins and the path's smooth joins are.
    pub continuity: Continuity,
    /// A box for the control points.
    pub box_rule: Option<BoxRule>,
    /// Fewest points or least time.
    pub effort: Effort,
    /// Give the fewest separate Bézier curves, as SVG or PDF would hold them, in place of the
    /// B-spline with the fewest control points.
    pub separate_curves: bool,
    /// Give circular arcs and lines, and no other curves. `degree` is then not used.
    pub arcs: bool,
    /// Also refit what is already low enough, across joins, to the fewest pieces.
    pub simplify: bool,
    /// Under `simplify`, a turn of more degrees than this always stays a corner.
    pub corner_angle: Option<f64>,
}

impl FitOptions {
    /// As smooth as the input, with no box and the fewest points.
    pub fn new(degree: usize, tolerance: f64) -> Self {
        Self {
            degree,
            tolerance,
            continuity: Continuity::Keep,
            box_rule: None,
            effort: Effort::Compact,
            separate_curves: false,
            arcs: false,
            simplify: false,
            corner_angle: None,
        }
    }

    /// As [`FitOptions::new`], for circular arcs and lines.
    ///
    /// ```
    /// use curveport::{Bezier, FitOptions, Path, Segment, fit};
    ///
    /// let bow = Path::from(Bezier::new([(0., 0.), (1., 4.), (5., 5.), (7., 1.)])?);
    /// let arcs = fit(&bow, &FitOptions::arcs(0.01))?.path;
    /// assert!(arcs.segments().iter().all(|segment| matches!(segment, Segment::Arc(_))));
    /// # Ok::<(), curveport::Error>(())
    /// ```
    pub fn arcs(tolerance: f64) -> Self {
        Self { arcs: true, ..Self::new(1, tolerance) }
    }

    pub(super) fn spec(&self) -> Spec {
        Spec {
            accepts: Accepts {
                degree: Some(self.degree),
                rational: false,
                splines: !self.arcs,
                arcs: if self.arcs { Arcs::Circular } else { Arcs::None },
            },
            tolerance: self.tolerance,
            continuity: self.continuity,
            box_rule: self.box_rule,
            effort: self.effort,
            form: if self.separate_curves { Form::Beziers } else { Form::Spline },
            same_parameter: false,
            simplify: self
                .simplify
                .then_some(Simplify { corner_angle: self.corner_angle.map(f64::to_radians) }),
        }
    }
}

/// Lowers a path to polynomial curves of at most `options.degree`, or to arcs and lines,
/// within a proven distance.
///
/// Where two segments do not meet, the gap is kept.
///
/// ```
/// use curveport::{Bezier, FitOptions, Path, fit};
///
/// let quintic = Bezier::new([(0., 0.), (1., 4.), (3., -2.), (5., 5.), (7., 1.), (9., 3.)])?;
/// let fitted = fit(&Path::from(quintic), &FitOptions::new(3, 0.01))?;
/// assert!(fitted.distance <= 0.01);
/// assert!(fitted.path.beziers().iter().all(|piece| piece.degree() == 3));
/// # Ok::<(), curveport::Error>(())
/// ```
///
/// # Errors
/// [`ErrorKind::Constraint`](crate::ErrorKind::Constraint) if the tolerance, continuity or box
/// cannot be met, and [`ErrorKind::Usage`](crate::ErrorKind::Usage) for options out of range.
pub fn fit(path: &Path, options: &FitOptions) -> Result<Fitted> {
    let spec = options.spec();
    path.check()?;
    Ok(fit_path(path, &spec)?.unwrap_or_else(|| Fitted { path: path.clone(), distance: 0.0 }))
}
