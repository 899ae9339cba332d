//! The ways to spell one segment with fewer digits, and what each costs.

use std::f64::consts::PI;

use smallvec::{SmallVec, smallvec};

use crate::formats::svg::arcs::Spelling;
use crate::formats::svg::decimal::{Ending, Grid};
use crate::geometry::{Arc, Bezier, Segment, Xy};

/// The bytes that a number is taken to need if it has no decimal on the grid.
const FULL_NUMBER: usize = 20;
/// How far a handle may move, as a share of its length. Beyond this, few candidates are proven.
const HANDLE_PLAY: f64 = 0.25;

/// Points, each with the bytes that it takes.
pub type Priced = SmallVec<[(usize, Xy); 16]>;

/// The decimals that are tried for one path.
#[derive(Clone, Copy)]
pub struct Decimals {
    pub grid: Grid,
    /// From the coarsest, which is above the tolerance and suits a number only by luck, to the
    /// finest, which is below a tenth of it.
    pub steps: [f64; 4],
}

/// A direction that a segment must keep at one of its ends.
#[derive(Clone, Copy)]
pub struct Heading {
    /// Zero for a segment that is one point.
    pub direction: Xy,
    /// In radians.
    pub slack: f64,
    /// If it is level or upright, it stays exactly so.
    pub is_exact: bool,
}

impl Heading {
    fn admits(&self, leg: Xy) -> bool {
        let Self { direction, slack, is_exact } = *self;
        let is_off_axis = direction.x == 0.0 && leg.x != 0.0 || direction.y == 0.0 && leg.y != 0.0;
        let keeps_axis = !(is_exact && is_off_axis);
        keeps_axis
            && leg.cross(direction).abs() <= slack * leg.dot(direction)
            && (leg != Xy::ZERO || direction == Xy::ZERO)
    }
}

/// A segment of the fit, with what its other spellings must keep.
pub struct Model<'a> {
    pub segment: &'a Segment,
    pub ends: [Xy; 2],
    pub headings: [Heading; 2],
}

impl Decimals {
    pub fn new(reach: f64, tolerance: f64) -> Self {
        let power = tolerance.log10().floor() as i32;
        Self {
            grid: Grid::forgiving(reach),
            steps: [2, 1, 0, -1].map(|up| 10_f64.powi(power + up)),
        }
    }

    pub fn tidy(&self, point: Xy) -> Xy {
        self.grid.tidy(point.point()).into()
    }

    fn number_cost(&self, value: f64) -> usize {
        let length = |steps| self.grid.decimal(steps).length(&mut Ending::Fraction);
        self.grid.steps(value).map_or(FULL_NUMBER, length)
    }

    /// The bytes of a point that is spelled as a step from `origin`.
    pub fn cost(&self, point: Xy, origin: Xy) -> usize {
        self.number_cost(point.x - origin.x) + self.number_cost(point.y - origin.y)
    }

    /// The cheapest points within `reach` of `target`.
    pub fn nodes(&self, target: Xy, origin: Xy, reach: f64) -> Priced {
        let options = |target: f64, origin: f64| {
            let rounded = self.steps.map(|step| origin + ((target - origin) / step).round() * step);
            rounded.into_iter().filter(move |value| (value - target).abs() <= reach).take(3)
        };
        let points = options(target.x, origin.x)
            .flat_map(|x| options(target.y, origin.y).map(move |y| self.tidy(Xy::new(x, y))));
        self.priced(points.filter(|&point| (point - target).length() <= reach), origin)
    }

    pub fn priced(&self, points: impl Iterator<Item = Xy>, origin: Xy) -> Priced {
        let mut priced = Priced::new();
        for point in points {
            if priced.iter().all(|&(_, known)| known != point) {
                priced.push((self.cost(point, origin), point));
            }
        }
        priced.sort_by_key(|&(cost, _)| cost);
        priced
    }

    /// Points near `target` that are seen from `node` in about its direction.
    fn handles(&self, target: Xy, node: Xy, origin: Xy) -> impl Iterator<Item = Xy> + use<> {
        let (leg, this) = (target - node, *self);
        let is_steep = leg.y.abs() > leg.x.abs();
        let turned = move |point: Xy| if is_steep { Xy::new(point.y, point.x) } else { point };
        let (target_along, node_along, origin_along, leg_along) =
            (turned(target), turned(node), turned(origin), turned(leg));
        let near = move |(step, offset): (f64, f64)| {
            let snap = |value: f64, origin: f64| origin + ((value - origin) / step).round() * step;
            let x = snap(target_along.x + offset * step, origin_along.x);
            let y = node_along.y + (x - node_along.x) * leg_along.y / leg_along.x;
            let y = if leg_along.y == 0.0 { node_along.y } else { snap(y, origin_along.y) };
            this.tidy(turned(Xy::new(x, y)))
        };
        let tries =
            self.steps.into_iter().flat_map(|step| [0.0, -1.0, 1.0].map(|offset| (step, offset)));
        // The finest step is for when all else fails, and then the nearest is the best.
        let points = tries.take(10).map(near);
        points
            .filter(move |&point| (point - target).length() <= HANDLE_PLAY * leg.length())
            .chain([self.tidy(target)])
    }
}

impl Model<'_> {
    /// The spellings between two nodes, from the cheapest, without the bytes of the end. `mirror` is
    /// the control point that `S` or `T` would imply.
    pub fn spellings(
        &self,
        decimals: &Decimals,
        [start, end]: [Xy; 2],
        mirror: Option<Xy>,
        budget: usize,
        mut accepts: impl FnMut(&Segment) -> bool,
    ) -> Option<(usize, Segment)> {
        let [first, last] = self.headings;
        let mut passes = |segment: &Segment| {
            let [leaving, arriving] = legs(segment);
            first.admits(leaving) && last.admits(arriving) && accepts(segment)
        };
        let controls: SmallVec<[Xy; 2]> = match self.segment {
            Segment::Arc(arc) => return arcs(arc, self.ends, [start, end], budget, passes),
            Segment::Bezier(curve) => {
                curve.points()[1..curve.degree()].iter().map(|&p| p.into()).collect()
            }
            _ => smallvec![],
        };
        let handles = |side: usize, target: Xy| {
            let node = [start, end][side];
            let heads = |&point: &Xy| {
                point == node || self.headings[side].admits((point - node) * [1.0, -1.0][side])
            };
            let mut all =
                decimals.priced(decimals.handles(target, node, start).filter(heads), start);
            all.insert_many(
                0,
                mirror.filter(|point| side == 0 && heads(point)).map(|point| (0, point)),
            );
            all
        };
        let curve = |points: &[Xy]| {
            Segment::from(Bezier::polynomial(
                points.iter().map(|p| p.point()).collect::<SmallVec<[_; 4]>>(),
            ))
        };
        match controls[..] {
            [] => Some((0, Segment::Line(start.point(), end.point())))
                .filter(|(_, line)| passes(line)),
            [control] => {
                let all = handles(0, control).into_iter().filter(|&(cost, _)| cost < budget);
                all.map(|(cost, control)| (cost, curve(&[start, control, end])))
                    .find(|(_, own)| passes(own))
            }
            _ => {
                let leaving = handles(0, controls[0] - self.ends[0] + start);
                let arriving = handles(1, controls[1] - self.ends[1] + end);
                let pairs = leaving
                    .iter()
                    .flat_map(|a| arriving.iter().map(|b| (a.0 + b.0, [start, a.1, b.1, end])));
                let mut pairs: Vec<_> = pairs.filter(|&(cost, _)| cost < budget).collect();
                pairs.sort_by_key(|&(cost, _)| cost);
                pairs
                    .into_iter()
                    .map(|(cost, points)| (cost, curve(&points)))
                    .find(|(_, own)| passes(own))
            }
        }
    }
}

/// The arc between other ends that turns as far as `arc` does, with ever more digits in its radii.
fn arcs(
    arc: &Arc,
    old: [Xy; 2],
    [start, end]: [Xy; 2],
    budget: usize,
    mut passes: impl FnMut(&Segment) -> bool,
) -> Option<(usize, Segment)> {
    let mut ideal = Spelling::of(arc);
    ideal.radii = ideal.radii * ((end - start).length() / (old[1] - old[0]).length());
    let read = |spelling: Spelling| match spelling.read(start.point(), end.point()) {
        own @ Segment::Arc(arc) if start != end && passes(&own) => {
            Some((Spelling::shortest(&arc, start.point(), end.point())?.length(), own))
        }
        _ => None,
    };
    ideal.roundings().take_while(|spelling| spelling.length() < budget).find_map(read)
}

/// The directions in which a segment leaves and arrives; zero for a segment that is one point.
pub fn legs(segment: &Segment) -> [Xy; 2] {
    match segment {
        Segment::Arc(_) => [0.0, 1.0].map(|t| point_and_velocity(segment, t).1.unit()),
        _ => [segment.start_tangent(), segment.end_tangent()]
            .map(|own| own.unwrap_or_default().into()),
    }
}

pub fn point_and_velocity(segment: &Segment, t: f64) -> (Xy, Xy) {
    match segment {
        Segment::Arc(arc) => {
            let (sin, cos) = (arc.start_angle + arc.sweep * t).sin_cos();
            let velocity = (arc.v * cos - arc.u * sin) * arc.sweep;
            ((arc.center + arc.u * cos + arc.v * sin).into(), velocity.into())
        }
        Segment::Bezier(curve) => {
            let [point, velocity, _] = curve.jet(t);
            (point.into(), velocity.into())
        }
        _ => {
            let (start, end) = (Xy::from(segment.start()), Xy::from(segment.end()));
            (start + (end - start) * t, end - start)
        }
    }
}

/// How far from a segment a reader may arrive. Near a half or a whole turn, the centre of an arc
/// moves by up to the root of the rounding error in its ends.
pub fn arrival(segment: &Segment) -> f64 {
    match segment {
        Segment::Arc(arc) if arc.sweep.abs() > PI / 2.0 => 1e-7 * arc.reach(),
        Segment::Arc(arc) => 1e-12 * arc.reach(),
        _ => 0.0,
    }
}
