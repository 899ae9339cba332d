//! From a path and options to chains, and from their optima back to a path.

use std::collections::BTreeMap;

use super::chain::{Chain, Outcome, Piece};
use super::objective::Objective;
use super::options::{ControlBox, Norm, Options};
use super::{EVERYWHERE, Reduced, speeds, stepwise};
use crate::error::{Error, Result};
use crate::geometry::ball::Polygon;
use crate::geometry::{Bezier, Bounds, Path, Segment};
use crate::{measure, parallel};

/// With fixed ends the direct solution loses about a bit for each degree: its control points are
/// off by 2e-9 of their size at degree 29. Above this degree blending is used where it applies.
const DIRECT_DEGREE: usize = 20;

/// As [`reduce`](super::reduce), where `polygons[i]`, if there is one, is how the file gave
/// curve `i` of the path. It sets that curve's hull and default basis.
pub fn reduce_polygons(
    path: &Path,
    polygons: &[Option<&Polygon>],
    options: &Options,
) -> Result<Reduced> {
    options.check()?;
    path.check()?;
    let (sources, breaks) = (path.beziers(), path.breaks());
    if sources.is_empty() {
        return Err(Error::input("the path has no segments"));
    }
    let degrees = degrees(options, sources.len())?;
    let joins = joins(options, sources.len(), path.returns_to_start())?;
    let kind = |i: usize| (sources[i].degree(), sources[i].weights().is_some(), degrees[i]);
    let mut objectives = BTreeMap::new();
    for (i, source) in sources.iter().enumerate() {
        objectives
            .entry(kind(i))
            .or_insert_with(|| Objective::new(options.norm, source, degrees[i]));
    }
    let polygon = |i: usize| polygons.get(i).copied().flatten();
    let piece = |i: usize| Piece {
        source: &sources[i],
        // A knot span far below the rounding error of its place in the partition has no length.
        span: (breaks[i + 1] - breaks[i]).max(f64::MIN_POSITIVE.sqrt()),
        degree: degrees[i],
        basis: options.basis.or(polygon(i).map(|polygon| polygon.basis)).unwrap_or_default(),
        objective: &objectives[&kind(i)],
    };
    let hull = |i: usize| match polygon(i) {
        Some(polygon) => Bounds::of(polygon.points.iter().copied()),
        None => sources[i].hull(),
    };
    let (outcome, mut boxes);
    if options.joins.is_empty() {
        let indices: Vec<usize> = (0..sources.len()).collect();
        boxes = indices.iter().map(|&i| bounds(options, hull(i))).collect::<Result<Vec<_>>>()?;
        let reduce = |&i: &usize| {
            alone(&Chain { pieces: &[piece(i)], joins: &[], bounds: boxes[i], options }, polygon(i))
        };
        outcome = in_a_row(parallel::map(&indices, reduce))?;
    } else {
        let hull = (0..sources.len()).map(hull).fold(Bounds::EMPTY, Bounds::union);
        boxes = vec![bounds(options, hull)?];
        let pieces: Vec<Piece> = (0..sources.len()).map(piece).collect();
        let chain = Chain { pieces: &pieces, joins: &joins, bounds: boxes[0], options };
        chain.check()?;
        outcome = speeds::optimise(&chain)?;
    }
    boxes.dedup();
    boxes.retain(|&bounds| bounds != EVERYWHERE);
    Ok(Reduced { boxes, ..assemble(path, &sources, breaks, outcome) })
}

fn degrees(options: &Options, segments: usize) -> Result<Vec<usize>> {
    match options.degrees[..] {
        [degree] => Ok(vec![degree; segments]),
        ref degrees if degrees.len() == segments => Ok(degrees.to_vec()),
        ref degrees => Err(Error::usage(format!(
            "`degree` lists {} degrees, and the number of segments is {segments}",
            degrees.len()
        ))
        .with_remedy("give one degree for all, or one for each")),
    }
}

/// The order after each segment that is joined to another.
fn joins(options: &Options, segments: usize, is_closed: bool) -> Result<Vec<usize>> {
    let has_seam = is_closed && options.ends.is_none();
    match options.joins[..] {
        [] => Ok(Vec::new()),
        [order] => Ok(vec![order; segments - usize::from(!has_seam)]),
        ref orders if orders.len() + 1 == segments => Ok(orders.to_vec()),
        ref orders if orders.len() == segments && has_seam => Ok(orders.to_vec()),
        ref orders if orders.len() == segments && is_closed => {
            Err(Error::usage("a curve that is joined across its seam has no ends")
                .with_remedy("leave out `ends`, or the last of `joins`"))
        }
        ref orders => Err(Error::usage(format!(
            "`joins` lists {} joins, and the curve has {}{}",
            orders.len(),
            segments - 1,
            if is_closed { " and a seam" } else { "" }
        ))
        .with_remedy("give one for all, or one for each")),
    }
}

fn bounds(options: &Options, hull: Bounds) -> Result<Bounds> {
    let given = match options.control_box {
        None => return Ok(EVERYWHERE),
        Some(ControlBox::Hull) => hull,
        Some(ControlBox::Given(bounds)) => bounds,
    };
    let mut bounds = given.grown(options.box_margin);
    for axis in (0..3).filter(|&axis| given.min[axis] == given.max[axis]) {
        // A flat box has no thickness to lose.
        bounds.min[axis] = bounds.min[axis].min(given.min[axis]);
        bounds.max[axis] = bounds.max[axis].max(given.max[axis]);
    }
    if bounds.is_empty() {
        let cause = format!("a margin of {} leaves nothing of the box", options.box_margin);
        return Err(Error::constraint(cause).with_remedy("raise `box_margin`"));
    }
    Ok(bounds)
}

/// The optimum of a chain of one piece, which the file gave as `polygon`.
fn alone(chain: &Chain, polygon: Option<&Polygon>) -> Result<Outcome> {
    let Piece { source, degree, basis, .. } = chain.pieces[0];
    let is_polynomial = source.weights().is_none();
    if is_polynomial && source.degree() <= degree {
        let control = match polygon {
            Some(polygon) if polygon.basis == basis => polygon.points.clone(),
            _ => basis.control_points(source.points()),
        };
        if control.iter().all(|&point| chain.bounds.contains(point)) {
            let curves = vec![basis.curve(control.iter().copied())?];
            return Ok(Outcome {
                control_points: vec![control],
                curves,
                value: 0.0,
                iterations: [0; 3],
            });
        }
    }
    chain.check()?;
    let can_blend = is_polynomial && chain.options.stepwise_obstacle().is_none();
    if !(chain.options.stepwise || (can_blend && degree > DIRECT_DEGREE)) {
        return speeds::optimise(chain);
    }
    if !is_polynomial {
        return Err(Error::usage("`stepwise` undoes degree elevation, and this curve is rational")
            .with_remedy("leave it out to get the optimum directly"));
    }
    let kept = chain.ends(0).map(|end| end.points());
    let points =
        stepwise::lower(source.points(), degree, kept, chain.options.norm == Norm::Weighted);
    chain.outcome(vec![points], &[])
}

/// The outcomes of consecutive chains, as one.
fn in_a_row(outcomes: Vec<Result<Outcome>>) -> Result<Outcome> {
    let mut all = Outcome {
        control_points: Vec::with_capacity(outcomes.len()),
        curves: Vec::with_capacity(outcomes.len()),
        value: 0.0,
        iterations: [0; 3],
    };
    for outcome in outcomes {
        let outcome = outcome?;
        all.curves.extend(outcome.curves);
        all.control_points.extend(outcome.control_points);
        all.value += outcome.value;
        all.iterations = [0, 1, 2].map(|axis| outcome.iterations[axis].max(all.iterations[axis]));
    }
    Ok(all)
}

fn assemble(source: &Path, sources: &[Bezier], breaks: Vec<f64>, outcome: Outcome) -> Reduced {
    let Outcome { control_points, curves, value, iterations } = outcome;
    let pairs: Vec<_> = sources.iter().zip(&curves).collect();
    let distances =
        parallel::map(&pairs, |(source, curve)| measure::parametric_bound(source, curve));
    let segment = |curve: Bezier| match *curve.points() {
        [start, end] => Segment::Line(start, end),
        _ => Segment::Bezier(curve),
    };
    let mut path = Path::new(curves.into_iter().map(segment));
    if breaks != path.partition() {
        path.partition = Some(breaks.into());
    }
    path.closed = source.closed && path.returns_to_start();
    let distance = distances.into_iter().fold(0.0, f64::max);
    Reduced { path, control_points, error: value.sqrt(), distance, iterations, boxes: Vec::new() }
}
