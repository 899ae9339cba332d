//! Erases open corners, as glyphsLib's filter `eraseOpenCorners` does in a build.
//!
//! An open corner is an inner corner drawn as two segments that cross, with a short line between
//! their ends. The rule that tells one is that of the Glyphs editor, as glyphsLib 6 applies it.

use std::ops::Range;

use crate::drawing::glyph::{Node, segments};
use crate::geometry::Xy;
use crate::geometry::bernstein::{jet, keep_after, keep_before};

/// Chords that stand for a curve in the search for a crossing. Newton's method does the rest.
const CHORDS: usize = 64;

/// Erases the open corners of a closed contour of lines and single Béziers, and says whether it
/// had any. Each point that stays keeps its label.
pub fn erase<T>(contour: &mut Vec<(Node, T)>) -> bool {
    let before = contour.len();
    while erase_first(contour).is_some() {}
    contour.len() < before
}

fn erase_first<T>(contour: &mut Vec<(Node, T)>) -> Option<()> {
    let nodes: Vec<Node> = contour.iter().map(|entry| entry.0).collect();
    let ranges: Vec<Range<usize>> = segments(&nodes).collect();
    let (count, size) = (ranges.len(), nodes.len());
    let points = |range: &Range<usize>| -> Vec<Xy> {
        (range.start..=range.end).map(|i| nodes[i % size].into()).collect()
    };
    (0..count).filter(|&i| count > 2 && ranges[i].len() == 1).find_map(|i| {
        let sides = [&ranges[(i + count - 1) % count], &ranges[(i + 1) % count]];
        let [mut incoming, mut outgoing] = sides.map(points);
        let (s, t) = open_corner(&incoming, &outgoing)?;
        keep_before(&mut incoming, s);
        keep_after(&mut outgoing, t);
        for (range, moved) in sides.into_iter().zip([incoming, outgoing]) {
            for (index, Xy { x, y }) in (range.start..).zip(moved) {
                let node = &mut contour[index % size].0;
                (node.x, node.y) = (x, y);
            }
        }
        // The line's start is now the corner. If its end was the first point, the corner is.
        contour.remove(ranges[i].end % size);
        contour.rotate_right(usize::from(ranges[i].end == size));
        Some(())
    })
}

/// The parameters at which the segments before and after a line cross, if that is an open corner.
fn open_corner(incoming: &[Xy], outgoing: &[Xy]) -> Option<(f64, f64)> {
    let (&[.., behind, start], &[end, ahead, ..]) = (incoming, outgoing) else { return None };
    if [behind, ahead].iter().any(|&point| (end - start).cross(point - start) >= 0.0) {
        return None;
    }
    let (s, t) = match incoming.len() >= outgoing.len() {
        true => first_crossing(incoming, outgoing)?,
        false => first_crossing(outgoing, incoming).map(|(t, s)| (s, t))?,
    };
    // The shares of the two segments that stick out.
    let (less, more) = ((1.0 - s).min(t), (1.0 - s).max(t));
    (less > 0.001 && (more < 0.5 || (less < 0.3 && more < 0.99))).then_some((s, t))
}

/// The parameters of the first crossing along `a`.
fn first_crossing(a: &[Xy], b: &[Xy]) -> Option<(f64, f64)> {
    let polygon = |curve: &[Xy]| -> Vec<Xy> {
        let chords = if curve.len() == 2 { 1 } else { CHORDS };
        (0..=chords).map(|i| jet(curve, i as f64 / chords as f64)[0]).collect()
    };
    // How far along two vectors from two points their lines meet.
    let meet = |p: Xy, u: Xy, q: Xy, v: Xy| {
        [(q - p).cross(v), (q - p).cross(u)].map(|area| area / u.cross(v))
    };
    let (one, other) = (polygon(a), polygon(b));
    let (mut s, mut t) = one.windows(2).enumerate().find_map(|(i, p)| {
        other.windows(2).enumerate().find_map(|(j, q)| {
            let [s, t] = meet(p[0], p[1] - p[0], q[0], q[1] - q[0]);
            let along = |index: usize, part: f64, all: &[Xy]| {
                (index as f64 + part) / (all.len() - 1) as f64
            };
            let within = |part: f64| (0.0..=1.0).contains(&part);
            (within(s) && within(t)).then(|| (along(i, s, &one), along(j, t, &other)))
        })
    })?;
    for _ in 0..4 {
        let ([p, u, _], [q, v, _]) = (jet(a, s), jet(b, t));
        let [ds, dt] = meet(p, u, q, v);
        // Where the curves all but touch, a step would leave the chords that crossed.
        if [ds, dt].iter().all(|step| step.abs() < 4.0 / CHORDS as f64) {
            (s, t) = (s + ds, t + dt);
        }
    }
    Some((s, t))
}
