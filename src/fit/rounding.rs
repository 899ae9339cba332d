//! Rounds a fit to few decimals, keeping its ends, tangents, joins and box.

use super::run::{End, Run};
use super::{Continuity, Form};
use crate::geometry::decimal::{POWERS_OF_TEN, nearest_whole};
use crate::geometry::{BSpline, Bezier, Point, Xy};
use crate::measure::continuity::Smoothness;

/// The multiples of one power of ten, 1 or less. Past 22 decimals it holds every number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    decimals: i32,
}

impl Form {
    /// How far, in radians, rounding may turn a tangent. A spline has two handles to give more
    /// digits to; separate curves have many, and are for pictures.
    pub(super) fn tangent_slack(self) -> f64 {
        match self {
            Self::Spline => 1e-8,
            Self::Beziers => 1e-4,
        }
    }
}

impl Grid {
    /// The coarsest grid whose step is at most `step`.
    pub fn finer_than(step: f64) -> Self {
        Self {
            decimals: POWERS_OF_TEN.iter().take_while(|&&power| step * power < 1.0).count() as i32,
        }
    }

    pub fn finer(self) -> Self {
        Self { decimals: self.decimals + 1 }
    }

    #[inline]
    pub fn round(self, value: f64) -> f64 {
        match POWERS_OF_TEN.get(self.decimals as usize) {
            Some(scale) if (value * scale).abs() < 1e15 => nearest_whole(value * scale) / scale,
            _ => value,
        }
    }

    /// Rounds each coordinate that `point` does not share with `anchor`, so flat stays flat.
    pub fn round_beside(self, point: Point, anchor: Point) -> Point {
        let along = |axis: usize| {
            if point[axis] == anchor[axis] { point[axis] } else { self.round(point[axis]) }
        };
        Point::new(along(0), along(1), along(2))
    }

    /// Rounds as the output spells it: a spline absolutely, separate curves relative to `anchor`.
    #[inline]
    pub fn round_for(self, form: Form, point: Point, anchor: Point) -> Point {
        match form {
            Form::Spline => self.round_beside(point, anchor),
            Form::Beziers => anchor + (point - anchor).map(|value| self.round(value)),
        }
    }

    /// This grid and each finer one, up to the one that holds every number.
    #[inline]
    fn and_finer(self) -> impl Iterator<Item = Self> {
        (self.decimals..POWERS_OF_TEN.len() as i32 + 1).map(|decimals| Self { decimals })
    }
}

/// Whether `leg` is within `slack` radians of the unit vector `direction`.
#[inline]
fn points_along(leg: Point, direction: Point, slack: f64) -> bool {
    let (ahead, aside) = (leg.dot(direction), leg.cross(direction));
    ahead > 0.0 && aside.dot(aside) <= (slack * ahead).powi(2)
}

/// A point in the box near `exact`, on the coarsest grid from `grid` on where it `suits`.
fn coarsest(
    exact: Point,
    anchor: Point,
    grid: Grid,
    run: &Run,
    form: Form,
    suits: impl Fn(Point) -> bool,
) -> Point {
    let rounded = |grid: Grid| run.clamp(grid.round_for(form, exact, anchor));
    grid.and_finer().map(rounded).find(|&point| suits(point)).unwrap_or(exact)
}

/// About the largest step of a grid for a spline that is `error` from its source. A point moves by
/// under a step, and the curve, which averages points, by about a third of one.
pub fn slack(fit: &BSpline, tolerance: f64, error: f64) -> f64 {
    let slack = (tolerance - error).max(tolerance / 100.0);
    // A coarse grid would bend short legs, and with them the curvature.
    let legs =
        fit.points()[1..fit.points().len() - 1].windows(2).map(|leg| leg[0].distance(leg[1]));
    legs.fold(slack, |slack, leg| slack.min(leg / 50.0)).max(tolerance / 1e4)
}

/// Rounds the control points of a spline that is written as a spline.
pub fn spline(fit: &BSpline, run: &Run, grid: Grid) -> BSpline {
    let last = fit.points().len() - 1;
    let round = |(i, &exact): (usize, &Point)| {
        let depths = [i, last - i];
        if is_fixed(depths, run) {
            return exact;
        }
        let anchor = if i == last - 1 { run.end() } else { run.start() };
        coarsest(exact, anchor, grid, run, Form::Spline, |point| {
            keeps_tangents(point, depths, run, Form::Spline)
        })
    };
    BSpline::from_parts(
        fit.degree(),
        fit.points().iter().enumerate().map(round).collect(),
        fit.knots().to_vec(),
        None,
    )
}

/// Whether an end or its derivatives decide the control point `depths` places from the two ends.
fn is_fixed(depths: [usize; 2], run: &Run) -> bool {
    let fixed = |end: End| if matches!(end, End::Derivatives(..)) { end.points() } else { 1 };
    (0..2).any(|side| depths[side] < fixed(run.ends[side]))
}

/// Whether a control point, `depths` places from the start and the end, keeps the end tangents.
#[inline]
fn keeps_tangents(point: Point, depths: [usize; 2], run: &Run, form: Form) -> bool {
    let legs = [point - run.start(), run.end() - point];
    let keeps = |side: usize| {
        run.ends[side]
            .direction()
            .is_none_or(|direction| points_along(legs[side], direction, form.tangent_slack()))
    };
    (0..2).all(|side| depths[side] != 1 || keeps(side))
}

/// For a run in the XY plane, appends quadratics through the midpoints of `off_curve`, with the
/// written points rounded and each later control point the mirror image of the one before. Rounding
/// errors do not add up: each join is placed to bring the next control point back to where it belongs.
///
/// Returns the furthest that a control point moved.
#[inline]
pub fn implied_quadratics<T: From<Bezier>>(
    off_curve: &[Point],
    run: &Run,
    grid: Grid,
    curves: &mut Vec<T>,
) -> f64 {
    let (mut start, end) = (Xy::from(run.start()), Xy::from(run.end()));
    let [first, last] = run.ends.map(|end| end.direction().map(Xy::from));
    let keeps = |leg: Xy, direction: Option<Xy>| {
        let slack = Form::Beziers.tangent_slack();
        direction.is_none_or(|direction| leg.cross(direction).abs() < slack * leg.dot(direction))
    };
    let clamp = |point: Xy| Xy::from(run.clamp(point.point()));
    let (exact, count) = (Xy::from(off_curve[0]), off_curve.len());
    let mut control = coarsest_step(start, exact, grid, clamp, |point| {
        keeps(point - start, first) && (count > 1 || keeps(end - point, last))
    });
    let mut moved = (control - exact).square();

    // Unlike `push`, `extend` builds each curve in its place.
    curves.extend((1..count + 1).map(|i| {
        let mut points = [start, control, end];
        if let Some(wanted) = off_curve.get(i).map(|&point| Xy::from(point)) {
            let mirror = |join: Xy| join + (join - control);
            let middle = control + (wanted - control) * 0.5;
            points[2] = coarsest_step(start, middle, grid, clamp, |join| {
                let next = mirror(join);
                join != control
                    && (run.bounds.is_none() || next == clamp(next))
                    && (i + 1 < count || keeps(end - next, last))
            });
            (start, control) = (points[2], clamp(mirror(points[2])));
            moved = moved.max((control - wanted).square());
        }
        Bezier::polynomial(points.map(Xy::point)).into()
    }));
    moved.sqrt()
}

/// As [`coarsest`], in the plane, for a point that is spelled as a step from `anchor`.
#[inline(always)]
fn coarsest_step(
    anchor: Xy,
    exact: Xy,
    grid: Grid,
    clamp: impl Fn(Xy) -> Xy,
    suits: impl Fn(Xy) -> bool,
) -> Xy {
    let step = exact - anchor;
    for &scale in POWERS_OF_TEN.iter().skip(grid.decimals as usize) {
        if step.magnitude() * scale >= 1e15 {
            break;
        }
        let point = clamp(anchor + step.map(|value| nearest_whole(value * scale) / scale));
        if suits(point) {
            return point;
        }
    }
    exact
}

/// The spans of a spline as separate curves, rounded no more than leaves their joins as smooth as
/// `continuity` asks.
pub fn beziers(fit: &BSpline, run: &Run, grid: Grid, continuity: Continuity) -> Vec<Bezier> {
    let (exact, breaks, degree) = (fit.beziers(), fit.breaks(), fit.degree());
    let span = |i: usize| breaks[i + 1] - breaks[i];
    let continuity =
        if continuity == Continuity::Keep && degree > 2 { Continuity::G2 } else { continuity };
    let smooth_enough = |curves: &Vec<Bezier>| {
        let meets = |i: usize| {
            super::split::meets(
                Smoothness::between(&curves[i - 1], span(i - 1), &curves[i], span(i)),
                continuity,
            )
        };
        (1..curves.len()).all(meets)
    };

    grid.and_finer()
        .map(|grid| round_with_tangent_joins(&exact, run, grid))
        .find(smooth_enough)
        .unwrap_or(exact)
}

/// Rounds the handles, then puts each join on the line between its two.
pub fn round_with_tangent_joins(exact: &[Bezier], run: &Run, grid: Grid) -> Vec<Bezier> {
    let (form, degree) = (Form::Beziers, exact[0].degree());
    let last = degree * exact.len();
    let point =
        |i: usize| if i == last { run.end() } else { exact[i / degree].points()[i % degree] };
    let mut points: Vec<Point> = (0..=last).map(point).collect();
    for i in (1..last).filter(|&i| i % degree != 0 && !is_fixed([i, last - i], run)) {
        let other_handle = (i % degree == 1 && i > 1).then(|| points[i - 2]);
        let suits = |point: Point| {
            Some(point) != other_handle && keeps_tangents(point, [i, last - i], run, form)
        };
        points[i] = coarsest(points[i], run.start(), grid, run, form, suits);
    }
    for i in (degree..last).step_by(degree) {
        let (before, after) = (points[i - 1], points[i + 1]);
        let share = point(i - 1).distance(point(i)) / point(i - 1).distance(point(i + 1));
        let Some(direction) = (after - before).unit().filter(|_| share.is_finite()) else {
            continue;
        };
        let suits = |join: Point| {
            [join - before, after - join]
                .iter()
                .all(|&leg| points_along(leg, direction, form.tangent_slack()))
        };
        points[i] = coarsest(before.lerp(after, share), run.start(), grid, run, form, suits);
    }
    points.windows(degree + 1).step_by(degree).map(Bezier::polynomial).collect()
}
