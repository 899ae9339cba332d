//! A given number of tangent-continuous arcs, moved until their largest error is least.
//!
//! A node has three unknowns in the track's own frame: its station, its offset to the left, and
//! the tilt of its tangent. In that frame the problem is close to linear. Each arc adds one
//! condition, that its two tangents make equal angles with its chord. Damped Newton steps lower
//! the p-norm of the errors for rising p, and each is followed by a projection onto the
//! conditions. Both systems are banded.

use super::chord_arc::{ChordArc, left, turn};
use super::track::Track;
use crate::geometry::Point;
use crate::solve::band::Triangular;

/// The powers p, each with the most steps taken at it. The first leaves the stations alone.
/// Each p is about 2.5 times the last, and at 100 the norm of 14 errors is within 3 % of the largest.
const STAGES: [(i32, usize); 5] = [(2, 1), (6, 8), (16, 8), (40, 8), (100, 6)];
/// The weight of an arc's condition, against at most 1 for an error: a penalty that outweighs the
/// errors, and leaves the normal equations ten digits.
const STIFFNESS: f64 = 1e5;
/// The angle, in radians, below which a condition counts as met: a millionth of a smooth join's.
const KINK: f64 = 1e-9;

#[derive(Clone, Copy, Default)]
pub struct Node {
    pub station: f64,
    offset: f64,
    tilt: f64,
}

impl Node {
    /// On the track, with its tangent.
    pub fn at(station: f64) -> Self {
        Self { station, ..Self::default() }
    }
}

/// A node's place on the track, and the derivatives of its point and heading by station.
#[derive(Clone, Copy)]
struct Frame {
    point: Point,
    tangent: Point,
    velocity: Point,
    spin: f64,
}

/// One arc, with its condition.
struct Span {
    arc: ChordArc,
    /// The difference of the angles between the chord and the two tangents.
    kink: f64,
}

/// Nodes that meet the conditions, with their errors.
pub struct Chain {
    pub nodes: Vec<Node>,
    frames: Vec<Frame>,
    spans: Vec<Span>,
    /// Points of the track with their signed errors, and where each arc's share ends.
    samples: Vec<(Point, f64)>,
    ends: Vec<usize>,
    /// The largest error at a sample or a node.
    pub error: f64,
}

impl Chain {
    pub fn arcs(&self) -> impl Iterator<Item = ChordArc> {
        self.spans.iter().map(|span| span.arc)
    }

    /// The largest error of each arc.
    pub fn errors(&self) -> impl Iterator<Item = f64> {
        (0..self.spans.len()).map(|i| self.share(i).iter().map(|s| s.1.abs()).fold(0.0, f64::max))
    }

    fn share(&self, arc: usize) -> &[(Point, f64)] {
        &self.samples[arc.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[arc]]
    }

    /// The power mean of the errors, which is at most the largest.
    fn norm(&self, power: i32) -> f64 {
        let errors = self.samples.iter().map(|s| s.1).chain(self.nodes.iter().map(|n| n.offset));
        let sum: f64 = errors.map(|error| weight(error / self.error, power)).sum();
        let count = self.samples.len() + self.nodes.len();
        self.error * (sum / count as f64).powf(f64::from(power).recip())
    }

    /// Turns derivatives by the two ends' points and headings into those by the six unknowns.
    #[inline]
    fn row(&self, arc: usize, by_ends: [(Point, f64); 2]) -> [f64; 6] {
        let [[a, b, c], [d, e, f]] = [0, 1].map(|end| {
            let (frame, (by_point, by_heading)) = (&self.frames[arc + end], by_ends[end]);
            let offset = self.nodes[arc + end].offset;
            let velocity = frame.velocity - frame.tangent * (frame.spin * offset);
            let by_station = by_point.dot(velocity) + by_heading * frame.spin;
            [by_station, by_point.dot(left(frame.tangent)), by_heading]
        });
        [a, b, c, d, e, f]
    }

    fn kink_row(&self, arc: usize) -> [f64; 6] {
        let chord = self.spans[arc].arc.to - self.spans[arc].arc.from;
        let swing = left(chord) * (2.0 / chord.dot(chord));
        self.row(arc, [(-swing, -1.0), (swing, -1.0)])
    }

    /// The shorter of the chords at a node.
    fn reach(&self, node: usize) -> f64 {
        let beside = &self.spans[node.saturating_sub(1)..self.spans.len().min(node + 1)];
        beside.iter().map(|span| span.arc.from.distance(span.arc.to)).fold(f64::MAX, f64::min)
    }
}

/// `share` to an even power, or 0 where that is too small to matter and slow to compute.
#[inline]
fn weight(share: f64, power: i32) -> f64 {
    if power > 0 && share.abs() < 1e-2 { 0.0 } else { share.powi(power) }
}

pub struct Optimiser<'a> {
    /// In the XY plane.
    pub track: &'a Track<'a>,
    /// Whether the tangents at the two ends may turn.
    pub free_ends: [bool; 2],
    /// The least number of samples on an arc.
    pub density: usize,
}

impl Optimiser<'_> {
    /// Lowers the error until it is at most `enough`, settles, or plainly stays above `needed`.
    /// `None` if no chain near these nodes meets the conditions.
    pub fn run(&self, nodes: Vec<Node>, enough: f64, needed: f64) -> Option<Chain> {
        let mut chain = self.chain(nodes)?;
        let mut best: Option<(f64, Vec<Node>)> = None;
        for (power, steps) in STAGES {
            let (mut damping, mut norm) = (1e-3, chain.norm(power));
            for _ in 0..steps {
                if chain.error <= enough {
                    return Some(chain);
                }
                let next = self
                    .step(&chain, power, damping)
                    .and_then(|step| self.search(&chain, &step, power, norm));
                let Some((next, next_norm)) = next else {
                    damping *= 30.0;
                    continue;
                };
                if best.as_ref().is_none_or(|best| chain.error < best.0) {
                    best = Some((chain.error, chain.nodes));
                }
                let settled = next_norm > norm * 0.995;
                (chain, norm, damping) = (next, next_norm, (damping / 4.0).max(1e-5));
                if settled {
                    break;
                }
            }
            if power > 2 && norm > needed {
                break;
            }
        }
        match best {
            Some((error, nodes)) if error < chain.error => self.chain(nodes),
            _ => Some(chain),
        }
    }

    fn is_fixed(&self, node: usize, count: usize, unknown: usize) -> bool {
        let end = [0, count - 1].iter().position(|&end| end == node);
        end.is_some_and(|end| unknown < 2 || !self.free_ends[end])
    }

    /// Projects nodes onto the conditions, and measures them.
    fn chain(&self, nodes: Vec<Node>) -> Option<Chain> {
        if !nodes.windows(2).all(|pair| pair[0].station < pair[1].station) {
            return None;
        }
        let frame = |node: &Node| {
            let [point, velocity, acceleration] = self.track.jet(node.station);
            let square = velocity.dot(velocity);
            let spin = if square > 0.0 { left(velocity).dot(acceleration) / square } else { 0.0 };
            Frame { point, tangent: self.track.tangent(node.station), velocity, spin }
        };
        let frames = nodes.iter().map(frame).collect();
        let (spans, samples, ends) = (Vec::new(), Vec::new(), Vec::new());
        let mut chain = Chain { nodes, frames, spans, samples, ends, error: 0.0 };
        self.project(&mut chain)?;
        for (span, pair) in chain.spans.iter().zip(chain.nodes.windows(2)) {
            let points = self.track.samples((pair[0].station, pair[1].station), self.density);
            chain.samples.extend(points.map(|point| (point, span.arc.offset(point))));
            chain.ends.push(chain.samples.len());
        }
        let offsets = chain.nodes.iter().map(|node| node.offset.abs());
        chain.error = chain.errors().chain(offsets).fold(0.0, f64::max);
        chain.samples.iter().all(|sample| sample.1.is_finite()).then_some(chain)
    }

    /// Newton's method for the least change of offsets and tilts that meets the conditions.
    fn project(&self, chain: &mut Chain) -> Option<()> {
        let count = chain.nodes.len();
        let (mut system, mut forces) = (Triangular::default(), Vec::new());
        for _ in 0..10 {
            let point = |i: usize| {
                chain.frames[i].point + left(chain.frames[i].tangent) * chain.nodes[i].offset
            };
            let span = |i: usize| {
                let (from, to) = (point(i), point(i + 1));
                let before = turn(chain.frames[i].tangent, to - from) - chain.nodes[i].tilt;
                let after = turn(to - from, chain.frames[i + 1].tangent) + chain.nodes[i + 1].tilt;
                Span { arc: ChordArc::new(from, to, (before + after) / 2.0), kink: before - after }
            };
            chain.spans = (0..count - 1).map(span).collect();
            if chain.spans.iter().all(|span| span.kink.abs() <= KINK) {
                return chain.arcs().all(|arc| arc.half.abs() < 3.1).then_some(());
            }
            // A tilt moves an arc by about a sixth of its chord times the angle.
            let give = |node: usize| {
                let gives = [0.0, (chain.reach(node) / 6.0).powi(2), 1.0];
                [0, 1, 2].map(|k| if self.is_fixed(node, count, k) { 0.0 } else { gives[k] })
            };
            let gives: Vec<f64> = (0..count).flat_map(give).collect();
            let rows: Vec<[f64; 6]> = (0..count - 1).map(|arc| chain.kink_row(arc)).collect();
            system.reset(count - 1, 2);
            for (arc, row) in rows.iter().enumerate() {
                let (entries, right) = system.normal_row(arc);
                entries[0] = (0..6).map(|k| row[k] * row[k] * gives[3 * arc + k]).sum();
                if let Some(next) = rows.get(arc + 1) {
                    entries[1] = (3..6).map(|k| row[k] * next[k - 3] * gives[3 * arc + k]).sum();
                }
                *right = -chain.spans[arc].kink;
            }
            system.factor_normal_equations().then(|| system.solve_into(&mut forces))?;
            for (arc, (row, force)) in rows.iter().zip(&forces).enumerate() {
                for (node, row) in (arc..).zip(row.chunks(3)) {
                    chain.nodes[node].offset += row[1] * force * gives[3 * node + 1];
                    chain.nodes[node].tilt += row[2] * force * gives[3 * node + 2];
                }
            }
        }
        None
    }

    /// The damped Newton step for the p-norm.
    fn step(&self, chain: &Chain, power: i32, damping: f64) -> Option<Vec<f64>> {
        let count = chain.nodes.len();
        let mut system = Triangular::new(3 * count, 6);
        let fixed =
            |i: usize| self.is_fixed(i / 3, count, i % 3) || power == 2 && i.is_multiple_of(3);
        // The damping counts every error a little, so that small ones do not grow unseen.
        let weigh = |error: f64| {
            let weight = weight(error / chain.error, power - 2);
            (weight + damping, -weight * error / f64::from(power - 1))
        };
        for (arc, span) in chain.spans.iter().enumerate() {
            let (mut block, mut pull) = ([[0.0; 6]; 6], [0.0; 6]);
            let mut add = |row: [f64; 6], (stiffness, force): (f64, f64)| {
                for i in 0..6 {
                    pull[i] += row[i] * force;
                    (0..6).for_each(|j| block[i][j] += row[i] * stiffness * row[j]);
                }
            };
            for &(point, error) in chain.share(arc) {
                let (by_from, by_to, by_half) = span.arc.gradient(point);
                let row = chain.row(arc, [(by_from, -by_half / 2.0), (by_to, by_half / 2.0)]);
                add(row, weigh(error));
            }
            add([0.0, 1.0, 0.0, 0.0, 0.0, 0.0], weigh(chain.nodes[arc].offset));
            let length = chain.nodes[arc + 1].station - chain.nodes[arc].station;
            add(chain.kink_row(arc), (STIFFNESS * length * length, 0.0));
            let stretch = chain.error / length;
            add([-stretch, 0.0, 0.0, stretch, 0.0, 0.0], (100.0 * damping, 0.0));
            for i in (0..6).filter(|i| !fixed(3 * arc + i)) {
                let (entries, right) = system.normal_row(3 * arc + i);
                *right += pull[i];
                (i..6).filter(|j| !fixed(3 * arc + j)).for_each(|j| entries[j - i] += block[i][j]);
            }
        }
        for i in 0..3 * count {
            let diagonal = &mut system.normal_row(i).0[0];
            *diagonal = if fixed(i) { 1.0 } else { *diagonal * (1.0 + 1e-14) };
        }
        let mut step = Vec::new();
        system.factor_normal_equations().then(|| system.solve_into(&mut step))?;
        Some(step)
    }

    /// A chain along the step with a lower norm. Far from the least, Newton's steps for a high
    /// power are short, so they are doubled while that helps.
    fn search(&self, chain: &Chain, step: &[f64], power: i32, norm: f64) -> Option<(Chain, f64)> {
        // No arc loses more than 60 % of its length.
        let room = |(pair, moves): (&[Node], &[f64])| {
            0.6 * (pair[1].station - pair[0].station) / (moves[0] - moves[3]).max(f64::MIN_POSITIVE)
        };
        let most = chain.nodes.windows(2).zip(step.windows(4).step_by(3)).map(room);
        let most = most.fold(8.0, f64::min);
        let at = |scale: f64, beats: f64| {
            let moved = |(node, step): (&Node, &[f64])| Node {
                station: node.station + step[0] * scale,
                offset: node.offset + step[1] * scale,
                tilt: node.tilt + step[2] * scale,
            };
            let next = self.chain(chain.nodes.iter().zip(step.chunks(3)).map(moved).collect())?;
            let norm = next.norm(power);
            (norm < beats).then_some((next, norm))
        };
        let mut scale = most.min(1.0);
        let Some(mut best) = at(scale, norm) else { return at(scale / 3.0, norm) };
        while power > 2
            && 2.0 * scale <= most
            && best.1 < norm * (1.0 - 0.5 * scale / f64::from(power))
        {
            scale *= 2.0;
            match at(scale, best.1) {
                Some(better) => best = better,
                None => break,
            }
        }
        Some(best)
    }
}
