//! SPLINE entities and the spline edges of hatches, in each of the ways that programs store them.

use super::curves::{Curves, Spelling};
use super::interpolate;
use super::tags::Record;
use crate::error::{Error, Result};
use crate::formats::jumps::{has_breaks, unbroken_parts};
use crate::geometry::{BSpline, Path, Point, Segment};
use crate::limits;

/// Knots nearer than this are equal, unless a SPLINE states a tolerance of its own.
pub const KNOT_TOLERANCE: f64 = 1e-7;

/// The group codes that differ between an entity and a hatch edge.
struct Codes {
    degree: i16,
    knot_count: i16,
    point_count: i16,
    fit_count: i16,
    weight: i16,
}

struct Flags {
    closed: bool,
    rational: bool,
}

pub fn entity(record: Record) -> Result<Curves> {
    let codes = Codes { degree: 71, knot_count: 72, point_count: 73, fit_count: 74, weight: 41 };
    let flags = record.integer_or(70, 0)?;
    let flags = Flags { closed: flags & 3 != 0, rational: flags & 4 != 0 };
    read(record, &codes, flags, record.real_or(42, KNOT_TOLERANCE)?)
}

pub fn edge(record: Record) -> Result<Curves> {
    let codes = Codes { degree: 94, knot_count: 95, point_count: 96, fit_count: 97, weight: 42 };
    let is_set = |code| record.integer_or(code, 0).map(|flag| flag != 0);
    read(record, &codes, Flags { closed: is_set(74)?, rational: is_set(73)? }, KNOT_TOLERANCE)
}

fn read(record: Record, codes: &Codes, flags: Flags, knot_tolerance: f64) -> Result<Curves> {
    let (closed, mut doubt) = (flags.closed, None);
    let points = record.points(10, "control point")?;
    record.check_count(codes.point_count, points.len(), "control points")?;
    let (spline, as_stored) = if points.is_empty() {
        let fit_points = record.points(11, "fit point")?;
        record.check_count(codes.fit_count, fit_points.len(), "fit points")?;
        if fit_points.is_empty() {
            return Err(Error::input("it has neither control points nor fit points"));
        }
        let tangents = [record.point_or(12, Point::ZERO)?, record.point_or(13, Point::ZERO)?];
        (interpolate::through(fit_points, tangents, closed)?, false)
    } else {
        let knots = record.reals(40)?;
        record.check_count(codes.knot_count, knots.len(), "knots")?;
        let degree = record.integer_or(codes.degree, 3)?;
        let degree = usize::try_from(degree)
            .ok()
            .filter(|d| (1..=limits::DEGREE).contains(d))
            .ok_or_else(|| {
                Error::input(format!(
                    "the degree is {degree}, outside the limit of 1 to {}",
                    limits::DEGREE
                ))
            })?;
        let mut weights = weights(record, codes.weight, points.len())?;
        // Some programs fill the weights of a polynomial spline with -1 or 0. Others forget the
        // flag of a rational one.
        let are_fillers =
            |own: &mut Vec<f64>| own.len() != points.len() || own.iter().any(|&w| w <= 0.0);
        let had_fillers = weights.take_if(|own| !flags.rational && are_fillers(own)).is_some();
        let spline =
            from_control(degree, points, levelled(&knots, knot_tolerance), weights, closed)?;
        if !flags.rational && spline.weights().is_some() {
            doubt = Some("a spline has weights but is not flagged as rational; they were used");
        }
        let as_stored = spline.knots() == knots && !had_fillers;
        (Some(spline), as_stored)
    };
    let Some(spline) = spline else { return Ok(Curves::new(Vec::new(), Spelling::Line)) };
    let degree = spline.degree();
    let plain = as_stored && !closed && degree > 1 && !has_breaks(&spline);
    if closed && !ends_meet(&spline) {
        doubt =
            Some("a spline is flagged as closed but its ends are apart, so it was read as open");
    }
    let paths = unbroken_parts(spline).into_iter().map(to_path).collect();
    Ok(Curves { doubt, ..Curves::new(paths, Spelling::Spline { degree, plain }) })
}

/// Files give some 12 digits, so ends that agree to 9 are meant to meet.
fn ends_meet(spline: &BSpline) -> bool {
    let size =
        spline.points().iter().map(|point| point.distance(spline.start())).fold(0.0, f64::max);
    spline.start().distance(spline.end()) <= 1e-9 * size
}

/// Weights are listed in full, or follow only those points whose weight is not 1.
fn weights(record: Record, code: i16, count: usize) -> Result<Option<Vec<f64>>> {
    let listed = record.reals(code)?;
    let carriers = record.parts(10).filter(|part| part.find(code).is_some()).count();
    if listed.len() < count && !listed.is_empty() && carriers == listed.len() {
        return record
            .parts(10)
            .map(|part| part.real_or(code, 1.0))
            .collect::<Result<_>>()
            .map(Some);
    }
    Ok((!listed.is_empty()).then_some(listed))
}

/// The knots decide what a spline is. The `closed` flag only matters where they leave it open to
/// doubt: then the first `degree` points are wrapped around, unless the file did so itself.
fn from_control(
    degree: usize,
    mut points: Vec<Point>,
    mut knots: Vec<f64>,
    mut weights: Option<Vec<f64>>,
    closed: bool,
) -> Result<BSpline> {
    let count = points.len();
    if knots.len() == count + degree - 1 && !(closed && degree == 2 && knots[0] != knots[1]) {
        // openNURBS leaves out the first and last knot, which have no effect.
        knots.insert(0, knots[0]);
        knots.push(knots[knots.len() - 1]);
    }
    let is_wrapped = count > degree && points[..degree] == points[count - degree..];
    if knots.is_empty() {
        let end = count.saturating_sub(degree);
        let knot = |i: usize| if closed { i } else { i.saturating_sub(degree).min(end) };
        knots = (0..=count + degree).map(|i| knot(i) as f64).collect();
    }
    if knots.len() == count + degree + 1 {
        let unclamped = knots[1] < knots[degree] && knots[count] < knots[count + degree - 1];
        let open = BSpline::new(degree, points.clone(), knots.clone(), weights.clone());
        if !closed
            || !unclamped
            || is_wrapped
            || open.as_ref().is_ok_and(ends_meet)
            || !knots.is_sorted()
        {
            return open;
        }
        knots.truncate(count + 1);
    }
    if closed && knots.len() == count + 1 && count >= degree {
        // One period of knots. It goes on at both ends.
        let period = knots[count] - knots[0];
        let before = knots[count - degree..count].iter().map(|knot| knot - period);
        let after = knots[1..=degree].iter().map(|knot| knot + period);
        knots = before.chain(knots.iter().copied()).chain(after).collect();
    }
    if closed && knots.len() == count + 2 * degree + 1 && count >= degree {
        points.extend_from_within(..degree);
        weights
            .iter_mut()
            .filter(|w| w.len() == count)
            .for_each(|w| w.extend_from_within(..degree));
    }
    BSpline::new(degree, points, knots, weights)
}

/// Equal knots may be printed so that they fall, within the tolerance or by rounding error.
fn levelled(knots: &[f64], tolerance: f64) -> Vec<f64> {
    let mut knots = knots.to_vec();
    let [first, .., last] = knots[..] else { return knots };
    let slight = 0.0..tolerance.max(1e-10 * (last - first));
    for i in 1..knots.len() {
        if slight.contains(&(knots[i - 1] - knots[i])) {
            knots[i] = knots[i - 1];
        }
    }
    knots
}

/// A spline of degree 1 is its control polygon, whatever its weights.
fn to_path(spline: BSpline) -> Path {
    let mut path = match spline.degree() {
        1 => Path::new(spline.points().windows(2).map(|pair| Segment::Line(pair[0], pair[1]))),
        _ => Path::from(spline),
    };
    path.closed = path.returns_to_start();
    path
}
