//! Refuses what no fit can meet, and says what to change.

use super::run::Run;
use super::{BoxRule, Continuity, Spec};
use crate::error::{Error, Result};
use crate::geometry::{Arc, Bezier, Bounds, Path, Point};
use crate::limits;
use crate::measure::allowance_at;

/// A fit needs room beside the allowance for rounding, and its own arithmetic is less exact.
const ROOM: f64 = 16.0;

pub fn check_options(spec: &Spec) -> Result<()> {
    if !(spec.tolerance > 0.0 && spec.tolerance.is_finite()) {
        return Err(Error::usage(format!(
            "the tolerance is {}, but must be a positive number",
            spec.tolerance
        )));
    }
    if spec.accepts.degree == Some(0) {
        return Err(Error::usage("the degree must be at least 1"));
    }
    Ok(())
}

/// Pieces of one degree that agree in that many derivatives are one polynomial.
pub fn check_continuity(spec: &Spec, degree: usize) -> Result<()> {
    let (name, needed) = match spec.continuity {
        Continuity::Keep | Continuity::C0 => return Ok(()),
        Continuity::G1 => ("G1", 2),
        Continuity::C1 => ("C1", 2),
        Continuity::G2 => ("G2", 3),
        Continuity::C2 => ("C2", 3),
    };
    let weaker = if degree == 1 {
        "c0"
    } else if spec.accepts.splines {
        "c1"
    } else {
        "g1"
    };
    if !spec.accepts.splines && (degree == 1 || spec.continuity != Continuity::G1) {
        let pieces = if degree == 1 { "lines" } else { "arcs and lines" };
        return Err(Error::constraint(format!("{pieces} cannot follow a curve with {name} joins"))
            .with_remedy(format!("use `continuity={weaker}`, or a target that has splines")));
    }
    if degree < needed {
        return Err(Error::constraint(format!(
            "{name} joins need degree {needed} or more, not {degree}"
        ))
        .with_remedy(format!("use `degree={needed}` or `continuity={weaker}`")));
    }
    Ok(())
}

/// The box for a path's control points, which the path itself must not leave.
pub fn box_of(path: &Path, spec: &Spec) -> Result<Option<Bounds>> {
    let given = match spec.box_rule {
        None => return Ok(None),
        Some(BoxRule::Hull) => return Ok(Some(path.hull().union(path.bounds()))),
        Some(BoxRule::Tight) => return Ok(Some(path.bounds())),
        Some(BoxRule::Given(given)) => given,
    };
    let own = path.bounds();
    let noise = 64.0 * f64::EPSILON * own.magnitude();
    let room = given.grown(noise);
    if room.contains(own.min) && room.contains(own.max) {
        return Ok(Some(given));
    }
    let corner = |point: Point| {
        let flat = own.min.z == 0.0 && own.max.z == 0.0;
        if flat {
            format!("{},{}", point.x, point.y)
        } else {
            format!("{},{},{}", point.x, point.y, point.z)
        }
    };
    Err(Error::constraint("the curve leaves the box, so no fit has its control points inside")
        .with_remedy(format!(
            "widen `box` to hold {},{}, or use `box=tight`",
            corner(own.min),
            corner(own.max)
        )))
}

/// The tolerance must stand clear of floating-point error.
pub fn check_run(run: &Run, degree: usize, spec: &Spec) -> Result<()> {
    let least = ROOM * allowance(run, degree);
    check_room(least, spec.tolerance, "at these coordinates", "move the drawing toward the origin")
}

/// The rounding error of an arc's points, which the tolerance must stand clear of.
pub fn arc_error(arc: &Arc, tolerance: f64) -> Result<f64> {
    let error = super::remote::error(arc);
    let is_flat = arc.sweep.abs() < 1e-3;
    let remedy = if is_flat {
        "redraw this nearly straight arc as a line"
    } else {
        "draw it nearer the origin"
    };
    check_room(4.0 * error, tolerance, "for an arc with this centre and radius", remedy)
        .map(|()| error)
}

#[inline]
fn check_room(least: f64, tolerance: f64, place: &str, remedy: &str) -> Result<()> {
    if tolerance >= least {
        return Ok(());
    }
    Err(Error::constraint(format!(
        "a tolerance of {tolerance:e} is below what 64-bit numbers can prove {place}"
    ))
    .with_remedy(format!("raise `tolerance` to {:.0e} or more, or {remedy}", 1.5 * least)))
}

/// What rounding error can add to the distance of a fit whose control points are near the run's.
pub fn allowance(run: &Run, degree: usize) -> f64 {
    let highest = run.pieces.iter().map(Bezier::degree).max().unwrap_or(1);
    allowance_at(highest, degree, run.hull.magnitude())
}

/// Refuses a count of segments, actual or predicted, that is past the limit.
pub fn check_count(segments: f64) -> Result<()> {
    if segments <= limits::FITTED_SEGMENTS as f64 {
        return crate::progress::check();
    }
    Err(Error::constraint(format!(
        "the fit needs more than {} segments, which is curveport's limit for one curve",
        limits::FITTED_SEGMENTS
    ))
    .with_remedy("raise `tolerance` or `degree`"))
}

/// A spline cannot hold a part that has no range of parameters, so its `size` must be negligible.
pub fn check_without_parameters(size: f64, spec: &Spec) -> Result<()> {
    if size <= spec.tolerance / 1024.0 {
        return Ok(());
    }
    Err(Error::constraint("the curve's knots are too close together to put new ones between them")
        .with_remedy("give the curve a wider range of parameters, such as 0 to 1"))
}

/// For a run on which even plain subdivision made no more progress.
pub fn not_proven(run: &Run) -> Error {
    let remedy = match (run.bounds, run.has_geometric_ends()) {
        (Some(_), _) => "widen `box`, lower `continuity` or raise `tolerance`",
        (None, false) => "lower `continuity` or raise `tolerance`",
        (None, true) => "raise `tolerance`",
    };
    Error::constraint("no fit could be proven within the tolerance").with_remedy(remedy)
}
