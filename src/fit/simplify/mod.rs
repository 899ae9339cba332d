//! Refits a whole path, across its joins, to the fewest pieces that the target holds.
//!
//! 1. [`polyline`] flattens it, and [`outline`] strips that of its noise.
//! 2. [`corners`] and [`layout`] divide it at its corners and at the ends of its straight edges.
//! 3. [`contour`] fits each part between them: with one arc ([`circles`]), with lines
//!    ([`polygon`]), or by handing a smooth curve ([`fairing`]) to the fitters of smooth curves
//!    or to [`cubics`].
//!
//! Every step that moves the curve has a proven bound ([`deviation`]), and the bounds add up.

mod circles;
mod contour;
mod corners;
mod cubics;
mod deviation;
mod fairing;
mod layout;
mod outline;
mod polygon;
mod polyline;
mod smooth;

pub use self::corners::facet_sags;

use self::contour::Contour;
use self::outline::Outline;
use self::polyline::{Polyline, meet, pieces_of};
use super::{Arcs, BoxRule, Continuity, Fitted, Form, Spec, feasible, fit_path};
use crate::error::Result;
use crate::geometry::{BSpline, Bounds, Path, Point, Segment};

/// What every part of one path is fitted to.
#[derive(Clone, Copy)]
struct Demands {
    /// Asks for no simplifying, and names the path's box outright.
    spec: Spec,
    bounds: Option<Bounds>,
    corner_angle: Option<f64>,
    degree: usize,
    /// The result must be one spline, with the ends of the source.
    is_one_spline: bool,
    /// No part may gain points, not even to become smooth.
    is_frugal: bool,
}

impl Demands {
    /// Whether smooth joins need more than a common tangent, which a line and a curve seldom have.
    fn needs_derivatives(&self) -> bool {
        matches!(self.spec.continuity, Continuity::C1 | Continuity::G2 | Continuity::C2)
    }

    fn has_arcs(&self) -> bool {
        self.spec.accepts.arcs > Arcs::None && !self.is_one_spline
    }

    /// Whether the target holds a segment as it is.
    fn allows(&self, segment: &Segment) -> bool {
        let is_inside = |bounds: Bounds| {
            let own = match segment {
                Segment::Arc(_) => segment.grow_bounds(Bounds::EMPTY),
                _ => segment.hull(),
            };
            let room = bounds.grown(64.0 * f64::EPSILON * own.magnitude());
            room.union(own) == room
        };
        self.spec.accepts.segment(segment) && self.bounds.is_none_or(is_inside)
    }

    /// The pieces, fitted only as far as the target needs.
    fn unsimplified(&self, pieces: Vec<Segment>) -> Result<Chain> {
        let path = Path::new(pieces);
        Ok(match fit_path(&path, &self.spec)? {
            Some(fitted) => Chain { segments: fitted.path.segments, distance: fitted.distance },
            None => Chain { segments: path.segments, distance: 0.0 },
        })
    }
}

/// Segments that follow each other, and their proven distance from their part of the source.
#[derive(Default)]
struct Chain {
    segments: Vec<Segment>,
    distance: f64,
}

impl Chain {
    fn append(&mut self, mut more: Self) {
        self.segments.append(&mut more.segments);
        self.distance = self.distance.max(more.distance);
    }
}

/// What there is to keep few: the points after the first, then the segments.
fn size<'a>(segments: impl IntoIterator<Item = &'a Segment>) -> (usize, usize) {
    let add =
        |(points, count), own: &Segment| (points + own.point_count() - 1, count + own.span_count());
    segments.into_iter().fold((0, 0), add)
}

/// As [`fit_path`] under `spec.simplify`, where a turn above `corner_angle` radians is a corner.
pub fn fit(path: &Path, corner_angle: Option<f64>, spec: &Spec) -> Result<Option<Fitted>> {
    let plain = Spec { simplify: None, ..*spec };
    let highest = path.segments().iter().map(Segment::degree).max().unwrap_or(1);
    let degree = match spec.accepts {
        accepts if accepts.splines => accepts.degree.unwrap_or(usize::MAX).min(highest.max(3)),
        accepts => 1 + usize::from(accepts.arcs > Arcs::None),
    };
    let is_simplest = matches!(path.segments(), [] | [Segment::Line(..) | Segment::Arc(_)]);
    if spec.same_parameter
        || is_simplest && spec.accepts.path(path)
        || feasible::check_continuity(spec, degree).is_err()
    {
        return fit_path(path, &plain);
    }
    let bounds = feasible::box_of(path, spec)?;
    let mut demands = Demands {
        spec: Spec { box_rule: bounds.map(BoxRule::Given), ..plain },
        bounds,
        corner_angle,
        degree,
        is_one_spline: spec.form == Form::Spline
            && spec.accepts.splines
            && path.segments().len() == 1,
        is_frugal: false,
    };
    let (pieces, before) = (pieces_of(path.segments()), size(path.segments()));
    let mut fitted = fit_pieces(path, &pieces, demands)?;
    let after = |fitted: &Option<Fitted>| fitted.as_ref().map(|fit| size(fit.path.segments()));
    if after(&fitted).is_some_and(|after| after.0 > before.0) && spec.accepts.path(path) {
        demands.is_frugal = true;
        fitted = fit_pieces(path, &pieces, demands)?;
    }
    if after(&fitted).is_some_and(|after| after < before) {
        return Ok(fitted);
    }
    // The source may do as it is, or need the points for a lower degree.
    let unsimplified = fit_path(path, &plain)?;
    let is_smaller =
        after(&fitted).zip(after(&unsimplified)).is_some_and(|(own, other)| own < other);
    Ok(if is_smaller { fitted } else { unsimplified })
}

fn fit_pieces(path: &Path, pieces: &[Segment], demands: Demands) -> Result<Option<Fitted>> {
    let mut whole = Chain::default();
    for connected in pieces.chunk_by(|a, b| meet(a.end(), b.start(), demands.spec.tolerance)) {
        whole.append(fit_connected(connected, demands)?);
    }
    if demands.is_one_spline {
        let Some(spline) = as_one_spline(&whole.segments, &path.partition()) else {
            return Ok(None);
        };
        whole.segments = vec![spline.into()];
    }
    let path = Path { segments: whole.segments, partition: None, closed: path.closed };
    Ok(Some(Fitted { path, distance: whole.distance }))
}

fn fit_connected(pieces: &[Segment], asked: Demands) -> Result<Chain> {
    let mut demands = asked;
    let mut polyline = Polyline::of(pieces, demands.spec.tolerance);
    if let Some(most) = polyline.as_ref().map(largest_tolerance)
        && most < demands.spec.tolerance
    {
        demands.spec.tolerance = most;
        polyline = Polyline::of(pieces, most);
    }
    let tolerance = demands.spec.tolerance;
    // Otherwise rounding error is near the tolerance, which the fitters know how to refuse.
    let Some(polyline) = polyline.filter(|polyline| polyline.error < tolerance / 16.0) else {
        return asked.unsimplified(pieces.to_vec());
    };
    let outline = Outline::of(&polyline, pinned(&polyline, &demands), tolerance);
    // A tolerance that was tightened here is no reason to refuse.
    Contour::new(&outline, demands).fit().or_else(|_| asked.unsimplified(pieces.to_vec()))
}

/// The tolerance that a contour can take and stay one: a small or thin one would shrink to a slit,
/// which is near enough but neither fills nor cuts. Twice the area over the perimeter is a strip's
/// width and a circle's radius. Where the area cancels, as in a figure of eight, the size decides.
fn largest_tolerance(polyline: &Polyline) -> f64 {
    let points = polyline.vertices();
    let size = Bounds::of(points.iter().copied()).diagonal();
    if !polyline.is_loop {
        return size / 4.0;
    }
    let edges =
        (0..points.len()).map(|i| (points[i] - points[0], polyline.vertex(i + 1) - points[0]));
    let (area, perimeter) = edges.fold((Point::ZERO, 0.0), |(area, perimeter), (from, to)| {
        (area + from.cross(to), perimeter + from.distance(to))
    });
    let width = area.length() / perimeter;
    if width > size / 1e3 { (width / 3.0).min(size / 16.0) } else { size / 16.0 }
}

/// The vertices that the source or the user has already marked as special.
fn pinned(polyline: &Polyline, demands: &Demands) -> Vec<usize> {
    let is_long_line = |edge: usize| {
        let length = || polyline.vertex(edge).distance(polyline.vertex(edge + 1));
        polyline.is_line(edge) && length() >= layout::SHORTEST_LINE * demands.spec.tolerance
    };
    let is_pinned = |&vertex: &usize| {
        let own = if vertex == 0 { polyline.edges() } else { vertex };
        vertex == 0 && (demands.is_one_spline || demands.needs_derivatives())
            || polyline.is_line(own - 1) != polyline.is_line(own)
                && (is_long_line(own - 1) || is_long_line(own))
            || demands.corner_angle.is_some_and(|angle| polyline.turn(own) > angle)
    };
    (usize::from(!polyline.is_loop)..polyline.edges()).filter(is_pinned).collect()
}

/// The segments as one spline over `range`, which each shares by its length.
fn as_one_spline(segments: &[Segment], range: &[f64]) -> Option<BSpline> {
    let degree = segments.iter().map(Segment::degree).max()?;
    let length =
        |part: &BSpline| part.points().windows(2).map(|leg| leg[0].distance(leg[1])).sum::<f64>();
    let raised = |part: BSpline| match part.degree() == degree {
        true => part,
        false => {
            let pieces: Vec<_> =
                part.beziers().iter().map(|piece| piece.elevated(degree)).collect();
            BSpline::from_beziers(&pieces, &part.breaks())
        }
    };
    let parts: Vec<BSpline> = segments.iter().map(Segment::to_spline).map(raised).collect();
    let scale = (range[1] - range[0]) / parts.iter().map(length).sum::<f64>();
    let (mut whole, mut from): (Option<BSpline>, _) = (None, range[0]);
    for (i, part) in parts.iter().enumerate() {
        let to = if i + 1 == parts.len() { range[1] } else { from + scale * length(part) };
        let part = part.over(from, to)?;
        match &mut whole {
            Some(whole) => whole.append(&part.starting_at(whole.end())),
            None => whole = Some(part),
        }
        from = to;
    }
    whole
}
