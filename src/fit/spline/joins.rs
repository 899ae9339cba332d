//! Lets the joins of G1 cubics move between their handles, as unknowns of the same least squares.
//!
//! With double knots, a join divides the line between its handles as its knot divides the two
//! spans. Fixed knots would so tie each handle's length to its neighbour's, and cost the sixth
//! order of convergence that free handles have.

use super::kernel::{Curve, Damping};
use super::samples::Sample;
use crate::geometry::{Bounds, Point};
use crate::solve::blocks::{Blocks, Freedom, metric};

/// A join moves by at most this part of its shorter handle in one step, so the step stays linear.
const STRIDE: f64 = 0.3;
/// Neither handle gets less than this part of the two.
const LEAST_SHARE: f64 = 0.02;

/// Solves for the points and the knots of a cubic with double knots. Each sample keeps its
/// parameter within its span. False if the equations are singular.
pub fn solve(
    curve: &mut Curve,
    samples: &mut [Sample],
    damping: Damping,
    (dimensions, freedom, bounds): (usize, &[Freedom], Option<&Bounds>),
    blocks: &mut Blocks,
) -> bool {
    let spans = curve.spans();
    let length = |span: usize| curve.breaks[span + 1] - curve.breaks[span];
    let share = |node: usize| match node {
        0 => 0.0,
        _ if node == spans => 1.0,
        _ => length(node - 1) / (length(node - 1) + length(node)),
    };
    let shares: Vec<f64> = (0..=spans).map(share).collect();

    // Three unknown points for each node: the handle before it, its shift, the handle after it.
    let (mut points, mut freedoms) = (Vec::new(), Vec::new());
    for (node, (handles, &share)) in curve.points.chunks_exact(2).zip(&shares).enumerate() {
        let line = handles[1] - handles[0];
        let reach = STRIDE * share.min(1.0 - share) * line.length();
        let shift =
            line.unit().filter(|_| reach > 0.0).map_or(Freedom::Fixed(Point::ZERO), |direction| {
                Freedom::Ray { origin: Point::ZERO, direction, range: (-reach, reach) }
            });
        points.extend([handles[0], Point::ZERO, handles[1]]);
        freedoms.extend([freedom[2 * node], shift, freedom[2 * node + 1]]);
    }
    blocks.reset(points.len(), 6);
    for (span, own) in curve.by_span(samples).enumerate() {
        let (along, from, to) = (damping.for_span(own), shares[span], shares[span + 1]);
        for sample in own {
            let u = (sample.t - curve.breaks[span]) / length(span);
            let v = 1.0 - u;
            let (first, last) = (v * v * v, u * u * u);
            let basis = [
                first * (1.0 - from),
                first,
                3.0 * u * v * v + first * from,
                3.0 * u * u * v + last * (1.0 - to),
                last,
                last * to,
            ];
            blocks.add_sample(
                3 * span,
                &basis,
                sample.point,
                &metric(sample.tangent, sample.along(along), sample.weight),
            );
        }
    }
    if !blocks.solve(dimensions, &freedoms, bounds, &mut points) {
        return false;
    }

    let mut lengths = vec![1.0];
    for (node, share) in points.chunks_exact(3).zip(shares).take(spans).skip(1) {
        let line = node[2] - node[0];
        let moved = share + node[1].dot(line) / line.dot(line).max(f64::MIN_POSITIVE);
        let share = moved.clamp(LEAST_SHARE, 1.0 - LEAST_SHARE);
        lengths.push(lengths[lengths.len() - 1] * (1.0 - share) / share);
    }
    curve.points = points.chunks_exact(3).flat_map(|node| [node[0], node[2]]).collect();
    let (start, end) = (curve.breaks[0], curve.breaks[spans]);
    let scale = (end - start) / lengths.iter().sum::<f64>();
    let mut breaks = vec![start];
    lengths[..spans - 1]
        .iter()
        .for_each(|length| breaks.push(breaks[breaks.len() - 1] + length * scale));
    breaks.push(end);
    if breaks.is_sorted_by(|a, b| a < b) {
        super::samples::stretch(samples, &curve.breaks, &breaks);
        curve.breaks = breaks;
        curve.follow_breaks();
    }
    true
}
