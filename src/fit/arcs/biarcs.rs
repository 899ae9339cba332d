//! Pairs of arcs that meet the curve and its tangent at both ends: for curves in space, and the
//! last resort in the plane. Their error falls with the cube of their length, so they converge.

use super::job::{Job, Pieces};
use super::track::{Range, reach};
use crate::error::Result;
use crate::geometry::{Point, Segment};

pub fn fit(job: &Job, range: Range) -> Result<Pieces> {
    if job.track.facets.is_some() {
        return Err(super::failure(&job.demands));
    }
    let tolerance = job.demands.tolerance;
    let (mut pieces, mut from, mut guess) = (Pieces::default(), range.0, range.1 - range.0);
    while from < range.1 {
        let rest = (from, range.1);
        let line = |to: f64| {
            let line = Segment::Line(job.track.point(from), job.track.point(to));
            job.prove(&[from, to], vec![line])
        };
        // A turn in a ten-thousandth of the tolerance is a corner for every purpose.
        let (to, next) = reach(rest, guess, tolerance * 1e-4, |to| biarc(job, (from, to)))
            .or_else(|| reach(rest, tolerance, tolerance * 1e-4, line))
            .ok_or_else(|| super::failure(&job.demands))?;
        pieces.append(next);
        super::check_count(pieces.segments.len())?;
        (from, guess) = (to, to - from);
    }
    Ok(pieces)
}

/// The biarc whose four tangent legs are equally long.
fn biarc(job: &Job, (from, to): Range) -> Option<Pieces> {
    let (start, end) = (job.track.point(from), job.track.point(to));
    let (first, last) = (job.track.tangent(from), job.track.tangent(to));
    let (chord, sum) = (end - start, first + last);
    let (square, along) = (chord.dot(chord), chord.dot(sum));
    let spread = (first - last).dot(first - last);
    let leg = square / (along + (along * along + spread * square).sqrt());
    let joint = start + (chord + (first - last) * leg) * 0.5;
    let arc = |from: Point, to: Point, before: Point, after: Point| {
        let axis = before.cross(after);
        let normal = job.plane.map(|plane| plane.z).or_else(|| axis.unit()).unwrap_or(Point::Z);
        job.segment(from, to, normal, axis.dot(normal).atan2(before.dot(after)))
    };
    let segments =
        vec![arc(start, joint, first, joint - start)?, arc(joint, end, end - joint, last)?];
    if let [Segment::Line(..), Segment::Line(..)] = segments[..]
        && let Some(line) = super::single::line(job, (from, to))
    {
        return Some(line);
    }
    job.prove(&[from, (from + to) / 2.0, to], segments)
}
