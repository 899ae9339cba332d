//! Fits a path in its own coordinates so that tolerance and box hold wherever it is drawn.

use crate::error::{Error, Result};
use crate::fit::{BoxRule, Continuity, Fitted, Rounding, Spec, fit_path};
use crate::geometry::{Bounds, Path, Point, Segment, Transform};

/// Covers the few roundings in mapping a length or a point.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// As [`fit_path`], with `spec` and the resulting distance in the space that `placements` map to.
pub fn fit_placed(
    path: &Path,
    placements: &[Transform],
    spec: &Spec,
    rounding: Option<Rounding>,
) -> Result<Option<Fitted>> {
    let fit_rounded = |spec: &Spec| -> Result<Option<Fitted>> {
        let fitted = fit_whole(path, spec)?;
        let Some(round) = rounding.filter(|_| spec.simplify.is_some() && !spec.same_parameter)
        else {
            return Ok(fitted);
        };
        let fitted = fitted.unwrap_or_else(|| Fitted { path: path.clone(), distance: 0.0 });
        Ok(Some(round(path, &fitted, spec)).filter(|rounded| rounded.path != *path))
    };
    // A box or a continuity can change even a path that the target accepts.
    let asks_nothing =
        spec.simplify.is_none() && spec.box_rule.is_none() && spec.continuity == Continuity::Keep;
    let stays = asks_nothing && spec.accepts.path(path);
    if stays || placements.iter().all(|map| *map == Transform::IDENTITY) {
        return fit_rounded(spec);
    }
    let stretch = stretch(path, placements);
    let tolerance = spec.tolerance / stretch * (1.0 - ROUNDING);
    let fit = |box_rule| {
        let fitted = fit_rounded(&Spec { tolerance, box_rule, ..*spec })?;
        Ok(fitted.map(|fit| Fitted { distance: fit.distance * stretch, ..fit }))
    };
    let Some(BoxRule::Given(given)) = spec.box_rule else { return fit(spec.box_rule) };

    let everywhere = Bounds { min: Bounds::EMPTY.max, max: Bounds::EMPTY.min };
    let own = placements.iter().fold(everywhere, |own, map| narrowed(own, given, map));
    if placements.iter().all(is_aligned) {
        return fit(Some(BoxRule::Given(own)));
    }
    // A turned box is no box in the path's coordinates. Try ever smaller ones, and check.
    for rule in [BoxRule::Given(own), BoxRule::Hull, BoxRule::Tight] {
        let fitted = fit(Some(rule))?;
        if stays_inside(fitted.as_ref().map_or(path, |fit| &fit.path), path, placements, given) {
            return Ok(fitted);
        }
    }
    Err(Error::constraint("its control points leave the box where it is drawn turned or skewed")
        .with_remedy("give a larger `box`, or apply the transform to the curve first"))
}

/// As [`fit_path`], but a contour about as small as the tolerance stays a contour. A point or a
/// slit would be near enough, but neither fills nor cuts.
fn fit_whole(path: &Path, spec: &Spec) -> Result<Option<Fitted>> {
    /// The tolerance for such a contour, as a part of its diagonal. A circle gets 3 or 4 sides.
    const COARSEST: f64 = 0.1;
    let fitted = fit_path(path, spec)?;
    let has_collapsed = |fit: &Fitted| {
        let is_lines = fit.path.segments().iter().all(|segment| segment.degree() == 1);
        is_lines && fit.path.span_count() < 3 && fit.path.returns_to_start()
    };
    if !fitted.as_ref().is_some_and(has_collapsed) {
        return Ok(fitted);
    }
    let tolerance = spec.tolerance.min(COARSEST * path.bounds().diagonal());
    // What is a point already, to rounding error, has no finer fit.
    Ok(fit_path(path, &Spec { tolerance, ..*spec }).unwrap_or(fitted))
}

/// The most that any placement magnifies an error of the fit. A fit of a level path is level.
fn stretch(path: &Path, placements: &[Transform]) -> f64 {
    let hull = path.hull();
    let of = if hull.min.z == hull.max.z { Transform::plane_stretch } else { Transform::stretch };
    let largest = placements.iter().map(of).fold(0.0, f64::max);
    // What is drawn at no size has no error, and any tolerance will do.
    if largest > 0.0 { largest } else { 1.0 }
}

/// The one axis of the path that a placed coordinate depends on, and the factor.
fn sole_axis(map: &Transform, placed: usize) -> Option<(usize, f64)> {
    let row = [map.x[placed], map.y[placed], map.z[placed]];
    let mut used = row.into_iter().enumerate().filter(|&(_, factor)| factor != 0.0);
    used.next().filter(|_| used.next().is_none())
}

pub fn is_aligned(map: &Transform) -> bool {
    (0..3).all(|placed| sole_axis(map, placed).is_some())
}

/// `own`, cut by those sides of `given` that `map` makes parallel to an axis of the path.
pub fn narrowed(mut own: Bounds, given: Bounds, map: &Transform) -> Bounds {
    for placed in 0..3 {
        let Some((axis, factor)) = sole_axis(map, placed) else { continue };
        let shift = map.origin[placed];
        // A curve that ends on a side must not fall outside by the rounding of this division.
        let back = |side: f64, outward: f64| {
            (side + outward * ROUNDING * (side.abs() + shift.abs()) - shift) / factor
        };
        let (a, b) = (back(given.min[placed], -1.0), back(given.max[placed], 1.0));
        own.min[axis] = own.min[axis].max(a.min(b));
        own.max[axis] = own.max[axis].min(a.max(b));
    }
    own
}

/// Whether the control points are inside `given` in every placement. The source's own lines and
/// arcs have none that could move.
fn stays_inside(fit: &Path, source: &Path, placements: &[Transform], given: Bounds) -> bool {
    let inside = |point: &Point| {
        placements.iter().all(|map| {
            let slack = ROUNDING * (map.stretch() * point.magnitude() + map.origin.magnitude());
            given.grown(slack).contains(map.point(*point))
        })
    };
    fit.segments().iter().all(|segment| {
        let holds = match segment {
            Segment::Line(start, end) => [start, end].into_iter().all(inside),
            Segment::Arc(arc) => arc.beziers().iter().all(|part| part.points().iter().all(inside)),
            Segment::Bezier(curve) => curve.points().iter().all(inside),
            Segment::Spline(spline) => spline.points().iter().all(inside),
        };
        let is_rigid = matches!(segment, Segment::Line(..) | Segment::Arc(_));
        holds || is_rigid && source.segments().contains(segment)
    })
}
