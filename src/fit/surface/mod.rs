//! A surface of lower degree with few control points, within a proven distance at equal parameters.
//!
//! Equal parameters keep every trim and every curve on the surface valid. Knots are chosen for `u`
//! and for `v` apart, on sections of the surface. The pairs of them are then tried from the fewest
//! control points up, until one is proven.

mod knots;
mod net;
mod profile;
mod projection;
mod sections;

pub use profile::lower_profile;

use knots::Candidates;
use net::{MINIMAX_GAIN, Sampled};
use sections::{Sections, Trial};

use super::{BoxRule, Continuity, Effort, FitOptions, Spec, feasible};
use crate::error::{Error, Result};
use crate::geometry::bernstein::Weighted;
use crate::geometry::surface::Grid;
use crate::geometry::{Bounds, Point, Surface, Transform};
use crate::measure::surface::{
    deviation, inner_bounds, normal_shift, normal_turn, rounding_allowance,
};

/// Control points of one result. The samples for so many take about a gigabyte.
const MOST_POINTS: usize = 250_000;
/// Above this degree the normal equations of B-splines lose too many digits.
const HIGHEST_DEGREE: usize = 11;
/// Radians by which a normal may turn: half a degree, so that two faces gain at most the one
/// degree that CAD systems commonly allow between tangent faces.
const SMOOTH: f64 = 0.5 * std::f64::consts::PI / 180.0;
/// For that angle a net grows to at most this many times the points that the distance needs. Next
/// to a fold or a pole no number of points would do.
const MOST_GROWTH: usize = 4;
/// The least factor by which a failure lowers the budget.
const LEAST_STEP: f64 = 1.02;
/// The part of a surface's size that counts as the rounding of a file's numbers.
const ROUNDING: f64 = 1e-9;
/// Coordinates are written to this part of the tolerance.
const DIGITS: f64 = 1e-5;

/// A surface within a proven distance of its source.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FittedSurface {
    /// The result, over the same parameters.
    pub surface: Surface,
    /// A proven upper bound on the distance between the points of equal parameters.
    pub distance: f64,
    /// The largest angle between the old and new normals, in radians. It is sampled, not proven.
    pub angle: f64,
}

/// Lowers a surface to a polynomial one of at most `options.degree`, within a proven distance.
///
/// The result has the same parameters, so curves on the surface stay valid. Corners, creases,
/// seams and collapsed edges are kept. Of the options, `separate_curves`, `arcs` and `simplify`
/// do not apply.
///
/// ```
/// use curveport::{FitOptions, Point, Surface, fit_surface};
///
/// let height = |i, j| if (i, j) == (2, 3) { 9.0 } else { 0.0 };
/// let row = |i| (0..6).map(|j| Point::new(i as f64, j as f64, height(i, j))).collect();
/// let knots = [[0.0; 6], [1.0; 6]].concat();
/// let dome = Surface::new([5, 5], (0..6).map(row).collect(), [knots.clone(), knots], None)?;
///
/// let fitted = fit_surface(&dome, &FitOptions::new(3, 0.01))?;
/// assert_eq!(fitted.surface.degrees(), [3, 3]);
/// assert!(fitted.surface.point_at(0.4, 0.6).distance(dome.point_at(0.4, 0.6)) <= 0.01);
/// # Ok::<(), curveport::Error>(())
/// ```
///
/// # Errors
/// [`ErrorKind::Constraint`](crate::ErrorKind::Constraint) if the tolerance, continuity or box
/// cannot be met, and [`ErrorKind::Usage`](crate::ErrorKind::Usage) for options out of range.
pub fn fit_surface(surface: &Surface, options: &FitOptions) -> Result<FittedSurface> {
    let unchanged = || FittedSurface { surface: surface.clone(), distance: 0.0, angle: 0.0 };
    Ok(lower_surface(surface, &options.spec(), 0.0)?.unwrap_or_else(unchanged))
}

/// Replaces a surface that `spec` refuses; `None` if it can stay. The distance also holds between
/// the offsets of the two, on either side, by up to `offset`.
pub fn lower_surface(source: &Surface, spec: &Spec, offset: f64) -> Result<Option<FittedSurface>> {
    feasible::check_options(spec)?;
    let task = Task::new(source, spec, offset);
    let is_inside = task.bounds.is_none_or(|b| source.points().iter().all(|&p| b.contains(p)));
    let may_stay = spec.accepts.surface(source) && is_inside;
    let asks_more = matches!(spec.continuity, Continuity::C1 | Continuity::G2 | Continuity::C2);
    if may_stay && !asks_more {
        return Ok(None);
    }
    let sections = [0, 1].map(|axis| Sections::new(&task, axis));
    if may_stay && !sections.iter().any(|sections| sections.is_rough) {
        return Ok(None);
    }
    feasible::check_continuity(spec, task.degree)?;
    task.check()?;
    task.search(sections.map(Candidates::new)).map(Some)
}

/// One surface to fit, and what is asked of it.
struct Task<'a> {
    original: &'a Surface,
    /// The original, moved by `-origin`, so that a small surface far away keeps its digits.
    source: Surface,
    origin: Point,
    /// The homogeneous control points of `source`.
    net: Grid<Weighted>,
    degree: usize,
    /// The weights are fitted as a fourth coordinate, and so kept where the degree holds them.
    keeps_weights: bool,
    tolerance: f64,
    offset: f64,
    /// A distance that counts as none.
    noise: f64,
    continuity: Continuity,
    effort: Effort,
    /// For the control points, around the original.
    bounds: Option<Bounds>,
}

impl<'a> Task<'a> {
    fn new(original: &'a Surface, spec: &Spec, offset: f64) -> Self {
        let (mut source, origin, hull) = (original.clone(), original.points()[0], original.hull());
        source.transform(&Transform::translation(-origin));
        let noise = ROUNDING * hull.diagonal() + rounding_allowance(original);
        Self {
            original,
            net: source.homogeneous(),
            source,
            origin,
            degree: spec.accepts.degree.unwrap_or(original.degree().max(3)).min(HIGHEST_DEGREE),
            keeps_weights: spec.accepts.rational && original.weights().is_some(),
            tolerance: spec.tolerance,
            offset,
            noise: noise.min(spec.tolerance / 100.0),
            continuity: spec.continuity,
            effort: spec.effort,
            bounds: spec.box_rule.map(|rule| match rule {
                BoxRule::Hull => hull,
                BoxRule::Tight => inner_bounds(original, spec.tolerance / 100.0),
                BoxRule::Given(bounds) => bounds,
            }),
        }
    }

    /// Refuses what no number of control points would meet.
    fn check(&self) -> Result<()> {
        if self.tolerance < 10.0 * rounding_allowance(self.original) {
            return Err(Error::constraint(
                "the tolerance is too fine for coordinates of this size",
            )
            .with_remedy("raise `tolerance`"));
        }
        if self.offset > 0.0 && normal_shift(self.original, self.original).is_infinite() {
            return Err(profile::no_bound());
        }
        if let Some(bounds) = self.bounds {
            let own = inner_bounds(self.original, self.tolerance / 100.0);
            if [own.min, own.max]
                .iter()
                .any(|&end| (bounds.clamp(end) - end).magnitude() >= self.tolerance)
            {
                return Err(Error::constraint(
                    "the surface leaves the box by more than the tolerance",
                )
                .with_remedy("widen `box`"));
            }
        }
        Ok(())
    }

    fn drops_weights(&self) -> bool {
        self.source.weights().is_some() && !self.keeps_weights
    }

    /// Moves control points, given from `origin`, into the box.
    fn confine(&self, net: &mut Grid<Weighted>) {
        let Some(bounds) = self.bounds else { return };
        for control in &mut net.values {
            let point = bounds.clamp(control.point() + self.origin) - self.origin;
            *control = Weighted::new(point, control.weight());
        }
    }

    /// Takes the smallest net whose two errors are within a budget, and lowers the budget by what
    /// each failure shows.
    fn search(&self, mut axes: [Candidates; 2]) -> Result<FittedSurface> {
        let generous = MINIMAX_GAIN * self.tolerance;
        let is_exact = axes.iter().all(|axis| axis.exact.is_some());
        let mut budget = Budget { sum: if is_exact { 0.0 } else { generous }, each: [generous; 2] };
        let wants_smooth = self.continuity != Continuity::C0 && self.degree > 1;
        // The control points from which the angle no longer counts.
        let mut enough = if wants_smooth { usize::MAX } else { 0 };
        while let Some(pair) = budget.cheapest(&mut axes) {
            crate::progress::check()?;
            let errors = pair.each_ref().map(|trial| trial.error);
            let points = pair[0].space.dimension() * pair[1].space.dimension();
            match self.attempt(&axes, &pair, points < enough && errors != [0.0; 2]) {
                Ok(fitted) => return Ok(fitted),
                // The net of an exact pair can leave the box, though its sections do not.
                Err(_) if errors == [0.0; 2] => {
                    if axes.iter().all(|axis| axis.exact.is_none()) {
                        break;
                    }
                    axes.iter_mut().for_each(Candidates::forget_exact);
                    budget.sum = generous;
                }
                Err(Miss::Distance(factor)) => {
                    budget.sum = (errors[0] + errors[1]) / factor.clamp(LEAST_STEP, 8.0);
                }
                Err(Miss::Angle(factor, axis)) => {
                    enough = enough.min(MOST_GROWTH * points);
                    let axis = if errors[axis] > self.noise { axis } else { 1 - axis };
                    budget.each[axis] = errors[axis] / factor.clamp(LEAST_STEP, 8.0);
                }
            }
        }
        Err(Error::constraint(format!(
            "no surface of at most {MOST_POINTS} control points was proven within the tolerance"
        ))
        .with_remedy("raise `degree` or `tolerance`"))
    }

    /// A proven surface on these knots.
    fn attempt(
        &self,
        axes: &[Candidates; 2],
        pair: &[Trial; 2],
        must_be_smooth: bool,
    ) -> Result<FittedSurface, Miss> {
        const UNSOUND: Miss = Miss::Distance(2.0);
        let spaces = pair.each_ref().map(|trial| &trial.space);
        let [u, v] = [0, 1].map(|axis| axes[axis].sections.projection(spaces[axis]));
        let sampled = Sampled::new(self, u.zip(v).ok_or(UNSOUND)?.into());
        let (net, plain) = sampled.net_within(self.tolerance);
        let net = net.ok_or(Miss::Distance(plain / (MINIMAX_GAIN * self.tolerance)))?;
        let step = if plain <= self.noise { self.noise } else { self.tolerance } * DIGITS;
        let surface = net::finish(self, spaces, &net, step).ok_or(UNSOUND)?;
        let (angle, axis) = normal_turn(self.original, &surface);
        if must_be_smooth && angle > SMOOTH {
            return Err(Miss::Angle(angle / SMOOTH, axis));
        }
        let mut distance = deviation(self.original, &surface, self.tolerance).upper;
        if self.offset > 0.0 {
            distance += self.offset * normal_shift(self.original, &surface);
        }
        if distance <= self.tolerance {
            return Ok(FittedSurface { surface, distance, angle });
        }
        Err(Miss::Distance(distance / self.tolerance))
    }
}

/// Why a pair of knot vectors will not do, with about the factor by which its error must fall.
enum Miss {
    Distance(f64),
    /// With the parameter that is to blame.
    Angle(f64, usize),
}

/// What the errors of the two parameters' sections may be.
struct Budget {
    sum: f64,
    each: [f64; 2],
}

impl Budget {
    /// The pair within it that has the fewest control points.
    fn cheapest(&self, axes: &mut [Candidates; 2]) -> Option<[Trial; 2]> {
        // With the fewest points in all, the two errors are about equal unless the counts are small.
        for (axis, own) in axes.iter_mut().zip(self.each).filter(|_| self.sum > 0.0) {
            axis.extend(own.min(self.sum), own.min(self.sum / 3.0), MOST_POINTS / 2);
        }
        let within = |i: usize| axes[i].trials.iter().filter(move |own| own.error <= self.each[i]);
        let pairs = within(0).flat_map(|u| within(1).map(move |v| [u, v]));
        let points = |[u, v]: &[&Trial; 2]| u.space.dimension() * v.space.dimension();
        let error = |[u, v]: &[&Trial; 2]| u.error + v.error;
        let order = |a: &_, b: &_| points(a).cmp(&points(b)).then(error(a).total_cmp(&error(b)));
        let sound = pairs.filter(|pair| error(pair) <= self.sum && points(pair) <= MOST_POINTS);
        sound.min_by(order).map(|pair| pair.map(Trial::clone))
    }
}
