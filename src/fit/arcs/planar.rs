//! The fewest arcs for a curve in a plane: a first guess, then nodes added and taken away.

use super::chain::{Chain, Node, Optimiser};
use super::chord_arc::{ChordArc, turn};
use super::job::{Job, Pieces};
use super::track::{Range, Track, reach};
use super::{biarcs, check_count, single};
use crate::error::Result;
use crate::geometry::Transform;

/// Arcs that are optimised together. A cut costs about one arc, and keeps the time linear.
const WINDOW: usize = 40;
/// Samples on an arc. They miss the peak of its error by about 1 %.
const DENSITY: usize = 14;
/// The share of the tolerance that the samples aim for: room for that miss, and for the proof's.
const AIM: f64 = 0.975;
/// Times that nodes are added before biarcs take over. Each adds as many as the errors predict.
const ROUNDS: usize = 10;

pub struct Planar<'a> {
    pub job: &'a Job<'a>,
    /// The job's track in the coordinates of `plane`.
    pub flat: Track<'a>,
    pub plane: Transform,
}

impl Planar<'_> {
    pub fn fit(&self, range: Range) -> Result<Pieces> {
        if let Some(arc) = single::arc(self.job, &self.flat, &self.plane, range) {
            return Ok(arc);
        }
        let stations = self.first_guess(range)?;
        let arcs = stations.len() - 1;
        let windows = arcs.div_ceil(WINDOW);
        let mut pieces = Pieces::default();
        for i in 0..windows {
            pieces.append(self.window(&stations[arcs * i / windows..=arcs * (i + 1) / windows])?);
        }
        Ok(pieces)
    }

    /// The error of the arc through the ends and the middle of a range. Where curvature changes
    /// steadily, such arcs are tangent to each other and the best there are.
    fn rough_error(&self, range: Range) -> f64 {
        let [from, via, to] =
            [range.0, (range.0 + range.1) / 2.0, range.1].map(|s| self.flat.point(s));
        let arc = ChordArc::through(from, via, to);
        // Near a full turn the chord says little about the arc.
        if arc.half.abs() > 2.8 {
            f64::INFINITY
        } else {
            arc.error(self.flat.samples(range, DENSITY))
        }
    }

    fn first_guess(&self, range: Range) -> Result<Vec<f64>> {
        let demands = &self.job.demands;
        // The guide may itself be a tolerance from its facets.
        let share = if self.flat.facets.is_some() {
            1.5
        } else if demands.compact {
            1.0
        } else {
            0.6
        };
        let aim = demands.tolerance * share;
        let (mut stations, mut from, mut guess) = (vec![range.0], range.0, range.1 - range.0);
        while from < range.1 {
            let fits = |to| (self.rough_error((from, to)) <= aim).then_some(());
            let to =
                reach((from, range.1), guess, aim * 1e-4, fits).map_or(range.1, |found| found.0);
            stations.push(to);
            check_count(stations.len())?;
            (from, guess) = (to, to - from);
        }
        // What is left over for the last arc may be next to nothing.
        if let [.., a, b, c] = &mut stations[..] {
            *b = b.min(*a + (*c - *a) * 0.8);
        }
        Ok(stations)
    }

    fn window(&self, stations: &[f64]) -> Result<Pieces> {
        let range = (stations[0], stations[stations.len() - 1]);
        let Some((mut chain, mut pieces)) = self.grow(range, stations.to_vec()) else {
            return biarcs::fit(self.job, range);
        };
        if !self.job.demands.compact {
            return Ok(pieces);
        }
        while let Some(fewer) = self.shrink(range, &chain) {
            (chain, pieces) = fewer;
        }
        // With the count settled, the error might as well be the least.
        let polished = self.optimiser(range, DENSITY).run(chain.nodes, 0.0, f64::INFINITY);
        Ok(polished.and_then(|chain| self.prove(&chain)).unwrap_or(pieces))
    }

    /// Halves the worst arcs until the chain is proven.
    fn grow(&self, range: Range, mut stations: Vec<f64>) -> Option<(Chain, Pieces)> {
        if stations.len() == 2 {
            stations.insert(1, (range.0 + range.1) / 2.0);
        }
        let (tolerance, compact) = (self.job.demands.tolerance, self.job.demands.compact);
        for round in 0..if self.flat.facets.is_some() { ROUNDS / 3 } else { ROUNDS } {
            let errors: Vec<f64> = match self.attempt(range, &stations) {
                Some((chain, Some(pieces))) => return Some((chain, pieces)),
                Some((chain, None)) => {
                    stations = chain.nodes.iter().map(|node| node.station).collect();
                    chain.errors().collect()
                }
                // Tangents that turn too fast for the projection need shorter arcs.
                None => stations.windows(2).map(|pair| self.turning(pair) * tolerance).collect(),
            };
            let mut worst: Vec<usize> = (0..errors.len()).collect();
            worst.sort_by(|&a, &b| errors[b].total_cmp(&errors[a]));
            // The error falls with the cube of the count.
            let lacking: f64 =
                errors.iter().map(|error| ((error / tolerance).cbrt() - 1.0).clamp(0.0, 1.0)).sum();
            let count = lacking as usize + 1 + if compact { round / 3 } else { round };
            let middles: Vec<f64> =
                worst.iter().take(count).map(|&i| (stations[i] + stations[i + 1]) / 2.0).collect();
            stations.extend(middles);
            stations.sort_by(f64::total_cmp);
            stations.dedup();
        }
        None
    }

    /// How far from an arc's the tangents at two stations are, in radians.
    fn turning(&self, pair: &[f64]) -> f64 {
        let chord = self.flat.point(pair[1]) - self.flat.point(pair[0]);
        pair.iter().map(|&s| turn(chord, self.flat.tangent(s))).sum::<f64>().abs()
    }

    /// A proven chain with one arc less: without the node that is missed least, which suits
    /// curvature that jumps, or with all nodes spread anew, which suits curvature that flows.
    fn shrink(&self, range: Range, chain: &Chain) -> Option<(Chain, Pieces)> {
        let old: Vec<f64> = chain.nodes.iter().map(|node| node.station).collect();
        let arcs = old.len().checked_sub(2).filter(|&arcs| arcs >= 2)?;
        let mut spare: Vec<(f64, usize)> =
            (1..=arcs).map(|i| (self.rough_error((old[i - 1], old[i + 1])), i)).collect();
        spare.sort_by(|a, b| a.0.total_cmp(&b.0));
        let without = |&(_, i): &(f64, usize)| [&old[..i], &old[i + 1..]].concat();
        let spread = |i: usize| {
            let share = i as f64 / arcs as f64;
            if i == arcs { range.1 } else { old[i] + (old[i + 1] - old[i]) * share }
        };
        let mut guesses =
            spare.iter().take(3).map(without).chain([(0..=arcs).map(spread).collect()]);
        guesses.find_map(|stations| {
            let (chain, pieces) = self.attempt(range, &stations)?;
            Some((chain, pieces?))
        })
    }

    fn optimiser(&self, range: Range, density: usize) -> Optimiser<'_> {
        Optimiser { track: &self.flat, free_ends: self.job.free_ends(range), density }
    }

    /// The best chain from these stations, and its pieces if they are proven.
    fn attempt(&self, range: Range, stations: &[f64]) -> Option<(Chain, Option<Pieces>)> {
        let tolerance = self.job.demands.tolerance;
        let nodes = stations.iter().copied().map(Node::at).collect();
        let needed = tolerance * if self.job.demands.compact { 1.0 } else { 0.0 };
        let mut chain = self.optimiser(range, DENSITY).run(nodes, tolerance * AIM, needed)?;
        let mut pieces = self.prove(&chain);
        if pieces.is_none() && chain.error <= tolerance {
            // The samples missed something.
            chain = self.optimiser(range, 4 * DENSITY).run(chain.nodes, tolerance * 0.7, needed)?;
            pieces = self.prove(&chain);
        }
        Some((chain, pieces))
    }

    fn prove(&self, chain: &Chain) -> Option<Pieces> {
        if chain.error > self.job.demands.tolerance {
            return None;
        }
        let stations: Vec<f64> = chain.nodes.iter().map(|node| node.station).collect();
        let last = stations.len() - 1;
        let place = |node: usize, point| match node {
            _ if node == 0 || node == last => self.job.track.point(stations[node]),
            _ => self.plane.point(point),
        };
        let segment = |(i, arc): (usize, ChordArc)| {
            self.job.segment(place(i, arc.from), place(i + 1, arc.to), self.plane.z, arc.half)
        };
        self.job.prove(&stations, chain.arcs().enumerate().map(segment).collect::<Option<_>>()?)
    }
}
