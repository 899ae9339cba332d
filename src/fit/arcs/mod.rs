//! Few tangent-continuous arcs and lines, for targets without splines.

mod biarcs;
mod chain;
pub(super) mod chord_arc;
mod job;
mod planar;
mod single;
#[cfg(test)]
mod tests;
mod track;

use job::{Demands, Job, Pieces, TANGENT_SLACK};
use planar::Planar;
use track::Track;

use super::{BoxRule, Effort, Spec};
use crate::error::{Error, Result};
use crate::geometry::{Bezier, Bounds, Point, Segment, Transform};
use crate::limits;
use crate::measure::rounding_allowance;

/// A straight part of this many tolerances was meant to be straight, and stays an exact line.
/// That is 2 mm at the usual 0.01 mm.
const LONG_LINE: f64 = 200.0;

/// Fits one smooth stretch, of at least one curve and none that is a single point.
/// Returns circular arcs and lines from its start to its end, and their proven distance.
/// `free_ends` says whether the tangent at the start, and at the end, may turn.
pub fn fit_run(
    source: &[Bezier],
    free_ends: [bool; 2],
    spec: &Spec,
) -> Result<(Vec<Segment>, f64)> {
    let demands = demands(source, spec)?;
    let mut pieces = Pieces::default();
    let cuts = cuts_at_lines(source, spec.tolerance);
    for cut in cuts.windows(2) {
        let free_ends = [free_ends[0] && cut[0] == 0, free_ends[1] && cut[1] == source.len()];
        pieces.append(fit_track(Track::new(&source[cut[0]..cut[1]]), demands, free_ends)?);
        check_count(pieces.segments.len())?;
    }
    Ok((pieces.segments, pieces.distance))
}

/// As [`fit_run`], for the lines `facets` in a plane. `guide` is smooth and has one curve along each.
/// `None` if the search finds no arcs: unlike a smooth curve, facets may have none within reach.
pub fn fit_facets(
    guide: &[Bezier],
    facets: &[Bezier],
    free_ends: [bool; 2],
    spec: &Spec,
) -> Option<(Vec<Segment>, f64)> {
    let track = Track::new(guide).on(guide, Some(facets));
    let pieces = fit_track(track, demands(guide, spec).ok()?, free_ends).ok()?;
    Some((pieces.segments, pieces.distance))
}

fn demands(source: &[Bezier], spec: &Spec) -> Result<Demands> {
    let union =
        |each: fn(&Bezier) -> Bounds| source.iter().map(each).fold(Bounds::EMPTY, Bounds::union);
    let (hull, noise) = (union(Bezier::hull), rounding_allowance(source, source));
    let bounds = spec.box_rule.map(|rule| match rule {
        BoxRule::Hull => hull,
        BoxRule::Tight => union(Bezier::bounds),
        BoxRule::Given(bounds) => bounds,
    });
    let demands = Demands {
        tolerance: spec.tolerance,
        bounds: bounds.map(|bounds| bounds.grown(noise)),
        max_radius: hull.diagonal() / (2.0 * TANGENT_SLACK),
        compact: spec.effort == Effort::Compact,
    };
    if spec.tolerance <= 4.0 * noise {
        return Err(failure(&Demands { bounds: None, ..demands }));
    }
    Ok(demands)
}

fn fit_track(track: Track, demands: Demands, free_ends: [bool; 2]) -> Result<Pieces> {
    // A tenth of the tolerance out of the plane adds half a percent to the distance.
    let plane = track.plane(demands.tolerance / 10.0, TANGENT_SLACK / 4.0);
    let job = Job { demands, track, plane, free_ends };
    let whole = job.track.whole();
    if let Some(line) = single::line(&job, whole) {
        return Ok(line);
    }
    let into_plane = plane.and_then(|plane| plane.inverse());
    let flattened = |curves: &[Bezier]| {
        let Some(into_plane) = into_plane else { return Vec::new() };
        let (flatten, mut curves) = (Transform::scale(1.0, 1.0, 0.0) * into_plane, curves.to_vec());
        curves.iter_mut().for_each(|curve| curve.transform(&flatten));
        curves
    };
    let (curves, facets) = (flattened(job.track.curves), job.track.facets.map(flattened));
    let planar = plane.map(|plane| Planar {
        job: &job,
        flat: job.track.on(&curves, facets.as_deref()),
        plane,
    });
    let cuts = cuts_at_box(&job);
    if let Some(planar) = planar.as_ref().filter(|_| cuts.len() > 2)
        && let Some(arc) = single::arc(&job, &planar.flat, &planar.plane, whole)
    {
        return Ok(arc);
    }
    let mut pieces = Pieces::default();
    for range in cuts.windows(2).map(|cut| (cut[0], cut[1])) {
        pieces.append(match &planar {
            Some(planar) => planar.fit(range)?,
            None => biarcs::fit(&job, range)?,
        });
    }
    Ok(pieces)
}

/// The indices at which long straight parts begin and end, with both ends of the chain.
fn cuts_at_lines(source: &[Bezier], tolerance: f64) -> Vec<usize> {
    let mut cuts = vec![0];
    let mut first = 0;
    while first < source.len() {
        let start = source[first].start();
        let along = (source[first].end() - start).unit().unwrap_or(Point::X);
        let on_line = |point: &Point| (*point - start).cross(along).length() <= tolerance * 1e-3;
        let straight = |curve: &&Bezier| curve.points().iter().all(on_line);
        let count = source[first..].iter().take_while(straight).count();
        if count > 0 && source[first + count - 1].end().distance(start) >= LONG_LINE * tolerance {
            cuts.extend([first, first + count]);
        }
        first += count.max(1);
    }
    cuts.push(source.len());
    cuts.dedup();
    cuts
}

/// Both ends of the track, and the stations at which it turns back close to a face of the box.
/// Arcs that meet the track and its tangent there can stay inside.
fn cuts_at_box(job: &Job) -> Vec<f64> {
    let (whole, tolerance) = (job.track.whole(), job.demands.tolerance);
    let mut cuts = Vec::new();
    if let Some(bounds) = job.demands.bounds {
        let steps = |(i, curve): (usize, &Bezier)| {
            let count = 4 * curve.degree();
            (0..count).map(move |k| (i, k as f64 / count as f64))
        };
        let places = job.track.curves.iter().enumerate().flat_map(steps);
        let stations: Vec<f64> =
            places.map(|(i, t)| job.track.station(i, t)).chain([whole.1]).collect();
        for (pair, axis) in
            stations.windows(2).flat_map(|pair| (0..3).map(move |axis| (pair, axis)))
        {
            let rises = |station: f64| job.track.tangent(station)[axis] > 0.0;
            let (mut low, mut high) = (pair[0], pair[1]);
            let was_rising = rises(low);
            if was_rising == rises(high) || bounds.max[axis] - bounds.min[axis] < tolerance * 1e-3 {
                continue;
            }
            for _ in 0..50 {
                let middle = (low + high) / 2.0;
                *(if rises(middle) == was_rising { &mut low } else { &mut high }) = middle;
            }
            let face = if was_rising { bounds.max } else { bounds.min };
            if (job.track.point(high)[axis] - face[axis]).abs() <= tolerance {
                cuts.push(high);
            }
        }
    }
    let apart = tolerance * 1e-3;
    cuts.retain(|&cut| cut > apart && cut < whole.1 - apart);
    cuts.sort_by(f64::total_cmp);
    cuts.dedup_by(|next, kept| *next - *kept < apart);
    [&[whole.0], &cuts[..], &[whole.1]].concat()
}

fn failure(demands: &Demands) -> Error {
    match demands.bounds {
        Some(_) => Error::constraint("no arcs within the tolerance stay inside the box")
            .with_remedy("give a box that holds the curve"),
        None => Error::constraint("the tolerance is too small for arcs at these coordinates")
            .with_remedy("raise `tolerance`"),
    }
}

fn check_count(arcs: usize) -> Result<()> {
    if arcs <= limits::FITTED_SEGMENTS {
        return crate::progress::check();
    }
    let cause = format!("one curve needs more than {} arcs", limits::FITTED_SEGMENTS);
    Err(Error::constraint(cause).with_remedy("raise `tolerance`"))
}
