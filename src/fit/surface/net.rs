//! The control points for given knots: least squares, then a search for a net within the tolerance.

use super::Task;
use super::projection::{Projection, Space};
use crate::fit::Effort;
use crate::geometry::bernstein::Weighted;
use crate::geometry::decimal::POWERS_OF_TEN;
use crate::geometry::surface::{Collocation, Grid, divide_by_weight};
use crate::geometry::{Point, Surface};

/// The best net has about this much less error than that of least squares, at the most.
pub const MINIMAX_GAIN: f64 = 1.7;
/// The part of the tolerance that the samples may use. The error between them is a little larger.
const AIM: f64 = 0.97;
/// The radius of the tube, as a part of the aim. The iteration nears its tube from outside, and
/// so passes the aim in a few rounds. On real models 0.75 to 0.85 do equally well.
const TUBE: f64 = 0.75;
/// Rounds of that iteration. A net that has not come within the aim by then seldom does: 60 rounds
/// saved under 1% of the points.
const ROUNDS: usize = 12;

/// Samples of the source on the sites of two projections.
pub struct Sampled<'a> {
    task: &'a Task<'a>,
    projections: [Projection; 2],
    samples: Grid<Weighted>,
}

impl<'a> Sampled<'a> {
    pub fn new(task: &'a Task<'a>, projections: [Projection; 2]) -> Self {
        let sites = projections.each_ref().map(|projection| projection.sites.as_slice());
        let [u, v] = [0, 1].map(|axis| task.source.collocation(axis, sites[axis]));
        let mut samples = Collocation::apply_both([&u, &v], &task.net);
        if task.drops_weights() {
            divide_by_weight(&mut samples, sites);
        }
        Self { task, projections, samples }
    }

    fn fit(&self, targets: &Grid<Weighted>) -> Grid<Weighted> {
        let [u, v] = &self.projections;
        let mut net = v.fit(&u.fit(targets).transposed()).transposed();
        self.task.confine(&mut net);
        net
    }

    /// A net whose samples are within `tolerance`, if one is found, and the largest error of plain
    /// least squares.
    ///
    /// It looks for a spline inside a tube around the source, by the alternating direction method
    /// of multipliers (Boyd and others, 2011, section 5.1.2). Unlike reweighting, each round is the
    /// same separable least squares, with other targets.
    pub fn net_within(&self, tolerance: f64) -> (Option<Grid<Weighted>>, f64) {
        let [u, v] = &self.projections;
        let (aim, mut plain) = (AIM * tolerance, None);
        let searches = self.task.effort == Effort::Compact && u.has_all_pins && v.has_all_pins;
        let mut targets = self.samples.clone();
        let mut multipliers = Grid::filled(targets.shape, Point::ZERO);
        for _ in 0..ROUNDS {
            let net = self.fit(&targets);
            let fitted = Collocation::apply_both([&u.collocation, &v.collocation], &net);
            let mut worst = 0.0_f64;
            for i in (0..u.sites.len()).filter(|&i| u.sites[i].order == 0) {
                for j in (0..v.sites.len()).filter(|&j| v.sites[j].order == 0) {
                    let (at, source) = ([i, j], self.samples[[i, j]].point());
                    let error = fitted[at].point() - source;
                    worst = worst.max(error.dot(error));
                    let wanted = error + multipliers[at];
                    let inside = wanted * (TUBE * aim / wanted.length()).min(1.0);
                    multipliers[at] = wanted - inside;
                    let target = source + inside - multipliers[at];
                    targets[at] = Weighted::new(target, fitted[at].weight());
                }
            }
            let first = *plain.get_or_insert(worst.sqrt());
            if worst.sqrt() <= aim {
                return (Some(net), first);
            } else if !searches || first > MINIMAX_GAIN * aim {
                break;
            }
        }
        (None, plain.unwrap_or(f64::INFINITY))
    }
}

/// The surface as it will be written, with coordinates rounded to `step` or finer. `None` if a
/// weight is not positive or a number is out of range.
pub fn finish(
    task: &Task,
    spaces: [&Space; 2],
    net: &Grid<Weighted>,
    step: f64,
) -> Option<Surface> {
    let corners = task.original.net().corners();
    let scale = POWERS_OF_TEN.into_iter().find(|scale| scale * step >= 1.0);
    let round = |value: f64, axis: usize| {
        // Corners keep their exact place, and so does all that shares a coordinate with one.
        let shared = corners.iter().map(|corner| corner[axis]).find(|c| (c - value).abs() <= step);
        shared.or(scale.map(|scale| (value * scale).round() / scale)).unwrap_or(value)
    };
    let points = net.map(|control| {
        let point = control.point() + task.origin;
        let point = Point::new(round(point.x, 0), round(point.y, 1), round(point.z, 2));
        task.bounds.map_or(point, |bounds| bounds.clamp(point))
    });
    let weights = task.keeps_weights.then(|| net.map(|control| to_digits(control.weight())));
    let is_sound = points.values.iter().all(|point| point.checked().is_ok())
        && net.values.iter().all(|control| crate::limits::WEIGHTS.contains(&control.weight()));
    let knots = spaces.map(|space| space.knots.clone());
    is_sound.then(|| Surface::from_parts(spaces.map(|space| space.degree), knots, points, weights))
}

/// To 14 significant digits, so that a weight that was kept reads as it did.
fn to_digits(weight: f64) -> f64 {
    format!("{weight:.13e}").parse().unwrap_or(weight)
}
