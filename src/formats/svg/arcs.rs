//! Arcs as path data spells them: by their ends, radii and two flags.

use std::f64::consts::{PI, TAU};

use super::decimal::{Ending, Grid};
use super::values::rotation;
use crate::geometry::decimal::POWERS_OF_TEN;
use crate::geometry::{Arc, Path, Point, Segment};

/// The ratio of its axes below which an ellipse is not written as an arc, and the same for the angle
/// of a flat arc. A viewer finds the centre from the ends, in `f32`, and its error grows with the
/// inverse of either: at this value it is about 1e-5 of the arc's size.
const THIN: f64 = 1e-2;

/// The `looseness` at which [`joint`] always finds the ends from which an arc was read.
pub const LOOSE: f64 = 32.0;

/// The numbers of an `A` command before its end point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spelling {
    pub radii: Point,
    pub degrees: f64,
    pub is_large: bool,
    pub is_positive: bool,
}

impl Spelling {
    pub fn of(arc: &Arc) -> Self {
        let arc = arc.principal();
        let (radii, degrees) = match arc.radius() {
            Some(radius) => (Point::xy(radius, radius), 0.0),
            None => (
                Point::xy(arc.u.length(), arc.v.length()),
                arc.u.y.atan2(arc.u.x).to_degrees().rem_euclid(180.0),
            ),
        };
        let is_positive = arc.u.cross(arc.v).z * arc.sweep > 0.0;
        Self { radii, degrees, is_large: arc.sweep.abs() > PI, is_positive }
    }

    /// The one with the fewest digits that gives this arc to rounding error.
    pub fn shortest(arc: &Arc, from: Point, to: Point) -> Option<Self> {
        let places =
            |arc: &Arc| [0.25, 0.5, 0.75].map(|t| arc.point_at(arc.start_angle + t * arc.sweep));
        let (meant, slack) = (places(arc), 256.0 * f64::EPSILON * arc.reach());
        Self::of(arc).roundings().find(|spelling| match spelling.read(from, to) {
            Segment::Arc(own) => {
                places(&own).iter().zip(meant).all(|(a, b)| a.distance(b) <= slack)
            }
            _ => false,
        })
    }

    /// With ever more digits, each time rounded down and then up. Radii that are too small give
    /// half an ellipse.
    pub fn roundings(self) -> impl Iterator<Item = Self> {
        let whole = self.radii.x.min(self.radii.y).log10().floor().clamp(-8.0, 0.0);
        let first = whole.abs() as usize;
        (first..first + 14).flat_map(move |places| {
            let round = move |how: fn(f64) -> f64| {
                let scale = POWERS_OF_TEN[places];
                // What is a decimal but for rounding error stays that decimal.
                let to = |value: f64, how: fn(f64) -> f64| match value * scale {
                    steps if (steps - steps.round()).abs() <= 1e-13 * steps => {
                        steps.round() / scale
                    }
                    steps => how(steps) / scale,
                };
                let radii = self.radii.map(|radius| to(radius, how));
                Self { radii, degrees: to(self.degrees, f64::round) % 180.0, ..self }
            };
            [round(f64::floor), round(f64::round), round(f64::ceil)]
        })
    }

    pub fn numbers(&self) -> [f64; 5] {
        let [large, positive] = [self.is_large, self.is_positive].map(f64::from);
        [self.radii.x, self.radii.y, self.degrees, large, positive]
    }

    /// The bytes that it takes.
    pub fn length(&self) -> usize {
        let mut ending = Ending::Letter;
        let length = |value: f64| {
            let grid = Grid::exact(value);
            grid.steps(value).map_or(20, |steps| grid.decimal(steps).length(&mut ending))
        };
        self.numbers().into_iter().map(length).sum()
    }

    /// The arc between two different points, by appendix B.2 of SVG 2: radii that are too small grow
    /// until they reach, and a zero radius gives a line.
    pub fn read(self, from: Point, to: Point) -> Segment {
        let Self { radii, degrees, is_large: large, is_positive: positive } = self;
        // The turn of a circle has no effect, and would only add rounding error.
        let turn = rotation(if radii.x == radii.y { 0.0 } else { degrees });
        // Half the chord, in the space in which the ellipse is the unit circle.
        let chord = (from - to) * 0.5;
        let half = Point::xy(chord.dot(turn.x) / radii.x, chord.dot(turn.y) / radii.y);
        let sine = half.x.hypot(half.y);
        // Below 1e-8 the bulge, sine²/2, is less than the rounding error of the centre.
        if !sine.is_normal() || sine < 1e-8 && !large {
            return Segment::Line(from, to);
        }
        // The square root would turn the rounding error of a half circle into half its digits.
        let noise = 4.0 * f64::EPSILON * (1.0 + from.magnitude() / radii.x.min(radii.y));
        let cosine = if 1.0 - sine <= noise.min(1e-12) { 0.0 } else { (1.0 - sine * sine).sqrt() };
        let grow =
            if cosine == 0.0 && (sine - 1.0).abs() > 4.0 * f64::EPSILON { sine } else { 1.0 };
        let (u, v) = (turn.x * (radii.x * grow), turn.y * (radii.y * grow));
        let side = if large == positive { -cosine } else { cosine };
        let center = Point::xy(half.y, -half.x) * (side / sine);
        let start = half / grow - center;
        let short = if cosine == 0.0 { PI } else { 2.0 * sine.atan2(cosine) };
        let sweep = if large { TAU - short } else { short };
        let center = (from + to) * 0.5 + u * center.x + v * center.y;
        Arc::new(center, u, v, start.y.atan2(start.x), if positive { sweep } else { -sweep }).into()
    }
}

/// Gives each arc that is too thin or flat for an `A` command as the same curve in a form that is fitted.
pub fn prepare(path: &mut Path) {
    for segment in &mut path.segments {
        if let Segment::Arc(arc) = segment
            && let Spelling { radii, .. } = Spelling::of(arc)
            && (radii.y < THIN * radii.x || arc.sweep.abs() < THIN)
        {
            *segment = Segment::Spline(arc.to_spline());
        }
    }
}

/// Where two segments meet. A point that is stored is better than one computed from an arc, which
/// is taken for a decimal if it is within `looseness` times the usual rounding error of one.
pub fn joint(before: Option<&Segment>, after: Option<&Segment>, looseness: f64) -> Point {
    let tidy = |arc: &Arc, point| Grid::forgiving(looseness * arc.reach()).tidy(point);
    match (before, after) {
        (Some(Segment::Arc(arc)), Some(Segment::Arc(_)) | None) => tidy(arc, arc.end()),
        (None, Some(Segment::Arc(arc))) => tidy(arc, arc.start()),
        (Some(Segment::Arc(_)) | None, Some(after)) => after.start(),
        (Some(before), _) => before.end(),
        (None, None) => Point::ZERO,
    }
}
