//! Tells corners from facets and noise, at the scale of the tolerance.
//!
//! A turn is a facet's if a smooth curve can pass it within the tolerance and its neighbours turn
//! alike. An arc that turns by θ over a chord of length h sags by θ·h/8, so each test is on a sag.

use super::outline::{LONG, Outline};
use crate::geometry::{Path, Point, Segment};
use crate::measure::continuity::SMOOTH_ANGLE;

/// The sharpest turn of a facet, in radians: between a nonagon's and an octagon's, so that
/// hexagons, octagons and chamfers of 45° stay as they were drawn.
pub const FACET_TURN: f64 = 0.74;
/// A turn past a right angle is a corner however short its edges are.
const REVERSAL: f64 = 1.65;
/// By how much a facet may turn more than its neighbours predict, where curvature peaks. This and
/// [`LONE_SAG`] were chosen on flattened and rounded glyphs of four fonts.
const PEAK: f64 = 1.5;
/// The sag of the turn that is left over, in widths of the outline, above which it is a corner.
/// Noise across the whole width makes a quarter of one.
const LONE_SAG: f64 = 0.6;

/// For each vertex of the outline, whether it is a corner. Both ends of an open one are.
/// With `corner_angle`, every sharper turn of the source is one, and facets may turn that much.
pub fn find(outline: &Outline, corner_angle: Option<f64>) -> Vec<bool> {
    let count = outline.edges() + usize::from(!outline.polyline.is_loop);
    let turns: Vec<Turn> = (0..count as isize).map(|i| Turn::at(outline, i)).collect();
    let drawn = |i: usize| outline.polyline.turn(outline.index(i as isize));
    // A curve that was drawn smooth stays so, however tight it is.
    let is_drawn =
        |i: usize, angle: f64| outline.is_noisy || drawn(i) > SMOOTH_ANGLE.max(angle / 3.0);
    let is_sharp = |(i, turn): (usize, &Turn)| {
        let sag = turn.sag(turn.angle);
        let too_sharp = turn.angle > corner_angle.unwrap_or(FACET_TURN)
            && (sag > 1.3 * outline.width || turn.angle > REVERSAL);
        let too_coarse = sag > 2.0 * outline.tolerance.max(outline.width);
        outline.is_end(i as isize)
            || corner_angle.is_some_and(|angle| drawn(i) > angle)
            || (too_sharp || too_coarse) && is_drawn(i, turn.angle)
    };
    let sharp: Vec<bool> = turns.iter().enumerate().map(is_sharp).collect();
    let is_lone = |i: usize| {
        let turn = &turns[i];
        if turn.sag(turn.angle) <= LONE_SAG * outline.width {
            return false;
        }
        // The part of this turn that belongs to the edge on one side, as far as that edge tells.
        let share = |side: usize| {
            let next = (i + [count - 1, 1][side]) % count;
            let (own, beyond) = (turn.lengths[side], turns[next].lengths[side]);
            let is_alike = !sharp[next] && turns[next].bend.dot(turn.bend) > 0.0;
            // A long edge beyond is a line, which takes no part of its turn.
            let part = if beyond > LONG * own { 1.0 } else { own / (own + beyond) };
            let by_neighbour =
                if is_alike && own < 2.0 * LONG * beyond { part * turns[next].angle } else { 0.0 };
            by_neighbour.max(bulge(outline, i as isize + side as isize - 1, turn.bend))
        };
        let (shares, [a, b]) = ([share(0), share(1)], turn.lengths);
        // The last facet before a corner has the curvature of the one before it.
        let continued = match shares {
            [0.0, after] if a < PEAK * b => after * a / b,
            [before, 0.0] if b < PEAK * a => before * b / a,
            _ => 0.0,
        };
        let excess = turn.angle - PEAK * (shares[0] + shares[1]) - continued;
        turn.sag(excess) > LONE_SAG * outline.width && is_drawn(i, excess)
    };
    (0..count).map(|i| sharp[i] || is_lone(i)).collect()
}

struct Turn {
    angle: f64,
    bend: Point,
    /// Of the edges before and after it.
    lengths: [f64; 2],
}

impl Turn {
    fn at(outline: &Outline, vertex: isize) -> Self {
        let (before, after) = (outline.edge(vertex - 1), outline.edge(vertex));
        let lengths = [before.length(), after.length()];
        Self { angle: before.angle_to(after), bend: outline.bend(vertex), lengths }
    }

    fn sag(&self, angle: f64) -> f64 {
        angle * self.lengths[0].min(self.lengths[1]) / 8.0
    }
}

/// The angle between an edge and the arc through its ends and the polyline's vertex in its middle,
/// if that bulges away from `inward`.
fn bulge(outline: &Outline, edge: isize, inward: Point) -> f64 {
    let (from, to) = (outline.index(edge), outline.index(edge + 1));
    if to < from + 2 || outline.is_noisy {
        return 0.0;
    }
    let [start, middle, end] = [from, (from + to) / 2, to].map(|i| outline.polyline.vertex(i));
    let directions = (middle - start).unit().zip((end - middle).unit());
    let bend = directions.map_or(Point::ZERO, |(before, after)| after - before);
    let most = 4.0 * outline.width / start.distance(end);
    if bend.dot(inward) > 0.0 { bend.length().min(most) } else { 0.0 }
}

/// For each line of a path that looks like a facet, how far it is from the arc that it stands for.
/// Such lines come at least four in a row, alike in length and in turn.
pub fn facet_sags(path: &Path) -> Vec<f64> {
    let edge = |segment: &Segment| match segment {
        Segment::Line(start, end) => *end - *start,
        _ => Point::ZERO,
    };
    let is_drawn =
        |segment: &&Segment| !matches!(segment, Segment::Line(start, end) if start == end);
    let edges: Vec<Point> = path.segments().iter().filter(is_drawn).map(edge).collect();
    let is_like = |a: f64, b: f64| a < 1.5 * b && b < 1.5 * a;
    let sag = |edges: &[Point]| {
        let [before, after] = [0, 1].map(|i| edges[i].cross(edges[i + 1]));
        let lengths = [0, 1, 2].map(|i| edges[i].length());
        if before.dot(after) <= 0.0
            || !is_like(lengths[0], lengths[1])
            || !is_like(lengths[1], lengths[2])
        {
            return None;
        }
        let [first, second] = [0, 1].map(|i| edges[i].angle_to(edges[i + 1]));
        let turn = first.max(second);
        (turn < FACET_TURN && is_like(first, second)).then(|| lengths[1] / 2.0 * (turn / 4.0).tan())
    };
    let sags: Vec<Option<f64>> = edges.windows(3).map(sag).collect();
    let rows = sags.chunk_by(|a, b| a.is_some() && b.is_some()).filter(|row| row.len() > 1);
    rows.flatten().flatten().copied().collect()
}
