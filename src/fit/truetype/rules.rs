//! What a spline must keep of its cubic besides the distance: tangents, extremes and convexity.

use super::frame::{Piece, on_grid, round};
use crate::fit::BoxRule;
use crate::geometry::Xy;
use crate::measure::cubic::{Cubic, point_and_velocity};
use crate::measure::monotone::within;

/// Plain rounding moves a point up to half a unit across a level tangent, and √½ across a diagonal.
const HALF: f64 = 0.5;
const DIAGONAL: f64 = 0.71;
/// To save a point, a smooth end may turn as far as a shift of this much turns the plain leg:
/// just under what rounding can do, so that no join is worse than cu2qu could leave it.
const SMOOTH_SHIFT: f64 = 0.45;
/// However short the plain leg, a long one turns by at most about 3° at a smooth end, 6° at others.
/// These are judgements of what shows, not measurements.
const SMOOTH_SLOPE: f64 = 0.05;
const CORNER_SLOPE: f64 = 0.1;

/// How much of the shape is asked for. Each is tried when the one before finds nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strictness {
    /// A smooth end turns less than plain rounding would turn it, and a convex curve stays convex.
    Full,
    /// Ends turn as far as plain rounding can, and an extreme inside the curve may be rounded.
    Rounded,
    /// As `Rounded`, with ends that are free to turn.
    Free,
}

/// Where the off-curve point next to an end may lie.
#[derive(Clone, Copy, Debug)]
pub struct Cone {
    pub apex: Xy,
    /// The unit tangent, pointing into the curve.
    pub axis: Xy,
    /// The distance allowed across the axis, for each unit along it.
    slope: f64,
    /// The distance allowed across the axis on a shorter leg, as long as it is not too steep.
    width: f64,
    steepest: f64,
    /// Whether a turn here shows as a kink.
    pub smooth: bool,
}

impl Cone {
    const OPEN: f64 = 1e9;

    /// `spans` is the count of the closed form, whose leg is what plain rounding would act on.
    fn new(
        cubic: Cubic,
        apex: Xy,
        smooth: bool,
        spans: usize,
        level: Strictness,
        spare: bool,
    ) -> Self {
        let legs = [1, 2, 3].map(|i| cubic[i] - cubic[0]);
        let axis = legs.into_iter().find(|&leg| leg != Xy::ZERO).unwrap_or_default().unit();
        let plain_leg = 1.5 * legs[0].length() / spans as f64;
        let (slope, width) = match level {
            Strictness::Free => (0.0, Self::OPEN),
            _ if axis == Xy::ZERO => (0.0, Self::OPEN),
            // A level or upright tangent marks an extreme, and the grid holds it exactly.
            _ if axis.x * axis.y == 0.0 => (0.0, 0.0),
            Strictness::Full if smooth => {
                ((SMOOTH_SHIFT / plain_leg).min(SMOOTH_SLOPE), if spare { HALF } else { 0.0 })
            }
            _ => ((DIAGONAL / plain_leg).min(CORNER_SLOPE), DIAGONAL),
        };
        let steepest = if smooth && level == Strictness::Full { CORNER_SLOPE } else { Self::OPEN };
        Self { apex, axis, slope, width, steepest, smooth }
    }

    pub fn is_open(&self) -> bool {
        self.width == Self::OPEN
    }

    /// The distance allowed across the axis at `point`.
    #[inline]
    pub fn slack(&self, point: Xy) -> f64 {
        let along = self.axis.dot(point - self.apex);
        (self.slope * along).max(self.width.min(self.steepest * along.max(1.0)))
    }

    /// How far `point` is across the axis, to the left.
    #[inline]
    pub fn across(&self, point: Xy) -> f64 {
        self.axis.cross(point - self.apex)
    }

    #[inline]
    pub fn holds(&self, point: Xy) -> bool {
        self.is_open()
            || (self.axis.dot(point - self.apex) > 0.0
                && self.across(point).abs() <= self.slack(point))
    }

    /// How bad the kink at `point` is: the share of the slack that it uses, and 1 for each 6°.
    #[inline]
    pub fn kink(&self, point: Xy) -> f64 {
        let along = self.axis.dot(point - self.apex).max(HALF);
        let scale = (self.slack(point) + 1e-9).recip() + 10.0 / along;
        if self.smooth { self.across(point).abs() * scale } else { 0.0 }
    }
}

/// The conditions along one axis.
#[derive(Clone, Copy, Debug)]
struct Limits {
    /// What the curve may cover.
    curve: (f64, f64),
    /// Where the off-curve points may lie.
    control: (f64, f64),
    /// The sign of every step, or 0 where the cubic turns back.
    heading: f64,
}

impl Limits {
    fn new(values: [f64; 4], end: f64, level: Strictness, rule: Option<BoxRule>) -> Self {
        let (ends, turns) = (spread([0.0, end]), turning_values(values));
        let (low, high) = spread([ends.0, ends.1].into_iter().chain(turns.into_iter().flatten()));
        let rounded = (low.min(round(low)), high.max(round(high)));
        let curve = if level == Strictness::Full { (low, high) } else { rounded };
        let control = match rule {
            Some(BoxRule::Tight) => (low, high),
            Some(BoxRule::Hull) => spread([0.0, end, values[1], values[2]]),
            _ if turns == [None; 2] => ends,
            _ => (f64::NEG_INFINITY, f64::INFINITY),
        };
        let heading = if turns == [None; 2] && end != 0.0 { end.signum() } else { 0.0 };
        Self { curve, control: (control.0.ceil(), control.1.floor()), heading }
    }

    #[inline]
    fn allow(&self, [a, b, c]: [f64; 3]) -> bool {
        let (first, second) = (b - a, c - b);
        if self.heading != 0.0 {
            return first * self.heading >= 0.0 && second * self.heading >= 0.0;
        }
        let peak = if first * second < 0.0 { a + first * first / (first - second) } else { c };
        [peak, c].iter().all(|value| (self.curve.0..=self.curve.1).contains(value))
    }
}

/// The conditions on one master's spline.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    pub cones: [Cone; 2],
    axes: [Limits; 2],
    /// The sign of every turn, or 0 where it is free.
    turning: f64,
    /// The segment has no room for a grid point of its own, so its ends are free to turn.
    cramped: bool,
    /// Off-curve points may lie on the ends.
    may_collapse: bool,
}

impl Rules {
    /// `spans` is the count of the closed form; `spare` says that no fewer are being tried.
    pub fn new(
        piece: &Piece,
        spans: usize,
        spare: bool,
        level: Strictness,
        rule: Option<BoxRule>,
    ) -> Self {
        let (cubic @ [p0, p1, p2, p3], end) = (piece.cubic, piece.end);
        let mut axes = [
            Limits::new(cubic.map(|p| p.x), end.x, level, rule),
            Limits::new(cubic.map(|p| p.y), end.y, level, rule),
        ];
        if let Some([one, other]) = piece.fence {
            for (i, Limits { control, .. }) in axes.iter_mut().enumerate() {
                let (low, high) = spread([one[i], other[i]].map(f64::from));
                *control = (control.0.max(low), control.1.min(high));
            }
        }
        let cramped = axes.iter().map(|axis| axis.curve.1 - axis.curve.0).sum::<f64>() < 2.0;
        let level = if cramped { Strictness::Free } else { level };
        let (low, high) = spread([(p1 - p0).cross(p2 - p1), (p2 - p1).cross(p3 - p2)]);
        let convex = level == Strictness::Full && low * high >= 0.0 && low != high;
        let cones = [
            Cone::new(cubic, Xy::ZERO, piece.smooth[0], spans, level, spare),
            Cone::new([p3, p2, p1, p0], end, piece.smooth[1], spans, level, spare),
        ];
        Self {
            cones,
            axes,
            turning: if convex { (low + high).signum() } else { 0.0 },
            cramped,
            may_collapse: false,
        }
    }

    /// The rules beside other masters, whose count of points a cramped segment has to match.
    pub fn among_masters(self) -> Self {
        Self { may_collapse: self.cramped, ..self }
    }

    /// The nearest place where an off-curve point may lie.
    #[inline]
    pub fn confine(&self, point: Xy) -> Xy {
        Xy::new(within(point.x, self.axes[0].control), within(point.y, self.axes[1].control))
    }

    /// The nearest grid point where an off-curve point may lie.
    #[inline]
    pub fn nearest(&self, point: Xy) -> Xy {
        on_grid(self.confine(point))
    }

    /// Of the four grid points around `ideal`, the allowed one that is nearest and kinks least.
    #[inline]
    pub fn beside(&self, ideal: Xy, index: usize, count: usize) -> Option<Xy> {
        let near = self.nearest(ideal);
        let ends = [index == 0, index + 1 == count];
        let across = |point: Xy| {
            let cones =
                self.cones.iter().zip(ends).filter(|(cone, applies)| *applies && cone.smooth);
            cones.map(|(cone, _)| cone.across(point).abs()).sum::<f64>()
        };
        if across(near) == 0.0 && self.allow_point(near, index, count) {
            return Some(near);
        }
        let step = Xy::new(1_f64.copysign(ideal.x - near.x), 1_f64.copysign(ideal.y - near.y));
        let around =
            [Xy::ZERO, Xy::new(step.x, 0.0), Xy::new(0.0, step.y), step].map(|step| near + step);
        let allowed = around.into_iter().filter(|&point| self.allow_point(point, index, count));
        // Half a unit across a smooth tangent outweighs any move among the four, which is under √2.
        let costs = allowed.map(|point| (point, across(point) + 0.2 * (point - ideal).square()));
        costs.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(point, _)| point)
    }

    /// Whether off-curve point `index` of `count` may be `point`.
    #[inline]
    pub fn allow_point(&self, point: Xy, index: usize, count: usize) -> bool {
        let [start, end] = &self.cones;
        (index > 0 || start.holds(point))
            && (index + 1 < count || end.holds(point))
            && self.confine(point) == point
            && (self.may_collapse || (point != start.apex && point != end.apex))
    }

    #[inline]
    pub fn allow_span(&self, span @ [a, b, c]: [Xy; 3]) -> bool {
        self.axes[0].allow(span.map(|p| p.x))
            && self.axes[1].allow(span.map(|p| p.y))
            && (b - a).cross(c - b) * self.turning >= 0.0
    }

    /// Whether a straight line keeps both tangents.
    pub fn allow_line(&self) -> bool {
        let [start, end] = &self.cones;
        let middle = (start.apex + end.apex) * 0.5;
        start.holds(middle) && end.holds(middle)
    }
}

#[inline]
fn spread(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let widen = |(low, high): (f64, f64), value: f64| (low.min(value), high.max(value));
    values.into_iter().fold((f64::INFINITY, f64::NEG_INFINITY), widen)
}

/// The values at which one coordinate of a cubic turns back, strictly between its ends.
#[inline]
fn turning_values(values @ [v0, v1, v2, v3]: [f64; 4]) -> [Option<f64>; 2] {
    if (v1 - v0) * (v3 - v1) >= 0.0 && (v2 - v0) * (v3 - v2) >= 0.0 {
        return [None; 2];
    }
    // The derivative is a multiple of au² + 2bu + c; this form of its roots does not cancel.
    let (a, b, c) = (v3 - v0 + 3.0 * (v1 - v2), v0 - 2.0 * v1 + v2, v1 - v0);
    let q = -(b + (b * b - a * c).sqrt().copysign(b));
    let cubic = values.map(|value| Xy::new(value, 0.0));
    [q / a, c / q].map(|u| (u > 1e-9 && u < 1.0 - 1e-9).then(|| point_and_velocity(&cubic, u).0.x))
}
