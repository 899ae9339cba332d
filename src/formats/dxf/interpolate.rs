//! The spline that a list of fit points stands for.

use crate::error::{Error, Result};
use crate::geometry::{BSpline, Point};
use crate::solve::band::Triangular;

/// The C2 cubic through `points`, on knots that are the summed chord lengths.
///
/// An end with a tangent has that unit vector as its derivative, which over 0..1 is the tangent
/// times the total chord length. An end without one, or with a zero one, has no second derivative.
/// A `closed` curve is periodic and ignores the tangents. A repeated point counts once, and
/// the result is `None` if fewer than two are left.
pub fn through(
    mut points: Vec<Point>,
    tangents: [Point; 2],
    closed: bool,
) -> Result<Option<BSpline>> {
    let length: f64 = points.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
    // A shorter chord is rounding error, and would be lost in the sum that gives its knot.
    let same = |a: Point, b: Point| a.distance(b) <= 1e-12 * length;
    points.dedup_by(|a, b| same(*a, *b));
    let [first, .., last] = points[..] else { return Ok(None) };
    if closed {
        points.truncate(points.len() - usize::from(same(first, last)));
        points.push(first);
    }
    let chords: Vec<f64> = points.windows(2).map(|pair| pair[0].distance(pair[1])).collect();
    let slopes: Vec<Point> =
        points.windows(2).zip(&chords).map(|(pair, &chord)| (pair[1] - pair[0]) / chord).collect();
    let derivatives = if closed {
        periodic_derivatives(&chords, &slopes)
    } else {
        derivatives(&chords, &slopes, tangents.map(Point::unit))
    };

    // The de Boor point of knot i is the blossom at knots i − 1, i and i + 1. It is found from
    // the longer of the two spans there, so that errors are not magnified.
    let count = chords.len();
    let leaving = |i: usize| points[i] + derivatives[i] * (chords[i] / 3.0);
    let arriving = |i: usize| points[i] - derivatives[i] * (chords[i - 1] / 3.0);
    let inner = (1..count).map(|i| match chords[i] / chords[i - 1] {
        ratio if ratio <= 1.0 => arriving(i).lerp(leaving(i - 1), -ratio),
        ratio => leaving(i).lerp(arriving(i + 1), -ratio.recip()),
    });
    let control =
        [first, leaving(0)].into_iter().chain(inner).chain([arriving(count), points[count]]);
    let mut knots = vec![0.0; 4];
    chords.iter().for_each(|chord| knots.push(knots[knots.len() - 1] + chord));
    knots.extend([knots[knots.len() - 1]; 3]);
    BSpline::new(3, control.collect(), knots, None)
        .map(Some)
        .map_err(|error| Error::input(format!("no spline passes through its fit points: {error}")))
}

/// The derivative at each point, from the tridiagonal equations of equal second derivatives.
fn derivatives(chords: &[f64], slopes: &[Point], ends: [Option<Point>; 2]) -> Vec<Point> {
    let count = chords.len();
    let mut result = vec![Point::ZERO; count + 1];
    let mut solution = Vec::new();
    for axis in 0..3 {
        let mut system = Triangular::new(count + 1, 3);
        match ends[0] {
            Some(given) => system.add_equation(0, &[1.0], given[axis]),
            None => system.add_equation(0, &[2.0, 1.0], 3.0 * slopes[0][axis]),
        };
        for i in 1..count {
            let share = chords[i] / (chords[i - 1] + chords[i]);
            let value = 3.0 * slopes[i].lerp(slopes[i - 1], share)[axis];
            system.add_equation(i - 1, &[share, 2.0, 1.0 - share], value);
        }
        match ends[1] {
            Some(given) => system.add_equation(count, &[1.0], given[axis]),
            None => system.add_equation(count - 1, &[1.0, 2.0], 3.0 * slopes[count - 1][axis]),
        };
        system.solve_into(&mut solution);
        result.iter_mut().zip(&solution).for_each(|(derivative, &value)| derivative[axis] = value);
    }
    result
}

/// As [`derivatives`], for two chords or more that return to their start. The solution is linear
/// in the derivative at the seam, which the seam's own equation then fixes.
fn periodic_derivatives(chords: &[f64], slopes: &[Point]) -> Vec<Point> {
    let last = chords.len() - 1;
    let at_rest = derivatives(chords, slopes, [Some(Point::ZERO); 2]);
    let response = derivatives(chords, &vec![Point::ZERO; last + 1], [Some(Point::X); 2]);
    let share = chords[0] / (chords[last] + chords[0]);
    let neighbours = |values: &[Point]| values[1].lerp(values[last], share);
    let seam = (slopes[0].lerp(slopes[last], share) * 3.0 - neighbours(&at_rest))
        / (2.0 + neighbours(&response).x);
    at_rest.iter().zip(&response).map(|(&rest, response)| rest + seam * response.x).collect()
}
