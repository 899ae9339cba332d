//! The search for grid points near a relaxed spline, by branch and bound along the spline.
//!
//! Errors come from the samples of the relaxed spline, taken as linear in the points' moves.

use super::frame::{on_grid, round};
use super::relax::{SAMPLES, Sample, basis};
use super::rules::{Cone, Rules};
use crate::geometry::Xy;
use crate::measure::cubic::span;

/// Units along the curve that a point may move. An end's strip is narrow, and so must be longer
/// to hold a grid point near the tangent. Measured: 2 at the ends adds 2 to 10% to the kinks.
const END_REACH: i32 = 3;
const INNER_REACH: i32 = 2;
/// Measured: four times as many save under 0.1% of the points.
const TRIES_PER_POINT: usize = 50;
/// A squared error, in tolerances, below which a spline is judged by its kinks alone. Measured:
/// this halves the search's time, with the same points and no more kinks than at 0.
const CLOSE_ENOUGH: f64 = 0.6;
/// Candidates are tried in the order of a guess at their cost: a point bears about half of a move
/// across the curve, and much less of one along it. The order changes only the time of a search
/// that ends within its tries.
const RANK_ACROSS: f64 = 0.5;
const RANK_ANY: f64 = 0.05;

/// One master's relaxed spline, and what its grid points must meet.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub spline: &'a [Xy],
    pub samples: &'a [Sample],
    pub rules: &'a Rules,
    pub tolerance: f64,
    /// The weight of a squared distance along the curve, against one across it.
    pub tangential: f64,
    /// What it costs to use all the slack of a smooth end, in squared tolerances.
    pub kink_price: f64,
}

#[derive(Clone, Copy)]
struct Candidate {
    point: Xy,
    /// The price of its kinks.
    price: f64,
    /// Sorts the likely ones first.
    rank: f64,
}

/// One sample's error in tolerances, across the curve and weighted along it, as a linear function
/// of the three points that shape its span.
#[derive(Clone, Copy)]
struct Residual {
    relaxed: Xy,
    /// What a unit step of the sample does to it, to the right and upward.
    columns: [Xy; 2],
    shares: [f64; 3],
}

impl Residual {
    #[inline]
    fn of(&self, step: Xy) -> Xy {
        self.columns[0] * step.x + self.columns[1] * step.y
    }
}

/// The buffers of a search.
#[derive(Default)]
pub struct Grid {
    candidates: Vec<Candidate>,
    /// Where each off-curve point's candidates start, and where the last ones end.
    starts: Vec<usize>,
    /// For each span.
    residuals: Vec<[Residual; SAMPLES]>,
    /// The least that the last point's kink can cost.
    last_price: f64,
    trial: Vec<Xy>,
    best: Vec<Xy>,
    least: f64,
    /// Candidates that may still be tried.
    budget: usize,
}

impl Grid {
    /// The spline on the grid with the least sum of kink prices and of squared error above
    /// [`CLOSE_ENOUGH`], among those that were tried and whose samples are within the tolerance.
    pub fn search(&mut self, request: &Request) -> Option<&[Xy]> {
        let spans = request.spline.len() - 2;
        self.candidates.clear();
        self.starts.clear();
        self.starts.push(0);
        for index in 0..spans {
            self.gather(request, index);
            if self.candidates.len() == self.starts[index] {
                return None;
            }
            self.candidates[self.starts[index]..]
                .sort_unstable_by(|a, b| a.rank.total_cmp(&b.rank));
            self.starts.push(self.candidates.len());
        }
        let last = &self.candidates[self.starts[spans - 1]..];
        self.last_price =
            last.iter().map(|candidate| candidate.price).fold(f64::INFINITY, f64::min);
        self.linearize(request);
        self.trial.clear();
        self.trial.extend(request.spline);
        (self.least, self.budget) = (f64::INFINITY, TRIES_PER_POINT * spans);
        self.branch(request, 0, 0.0, 0.0);
        self.least.is_finite().then_some(&self.best)
    }

    fn linearize(&mut self, request: &Request) {
        let (across, spans) = (request.tolerance.recip(), request.spline.len() - 2);
        let along = request.tangential.sqrt() * across;
        self.residuals.clear();
        self.residuals.extend(request.samples.chunks_exact(SAMPLES).enumerate().map(
            |(k, samples)| {
                std::array::from_fn(|i| {
                    let Sample { gap, tangent: Xy { x, y }, .. } = samples[i];
                    // At a cusp there is no tangent, and every direction is across.
                    let columns = match x == 0.0 && y == 0.0 {
                        true => [Xy::new(across, 0.0), Xy::new(0.0, across)],
                        false => [Xy::new(-y * across, x * along), Xy::new(x * across, y * along)],
                    };
                    let relaxed = columns[0] * gap.x + columns[1] * gap.y;
                    Residual { relaxed, columns, shares: basis(k, spans, i) }
                })
            },
        ));
    }

    /// Lists the grid points in a strip along the curve, around one off-curve point.
    fn gather(&mut self, request: &Request, index: usize) {
        let Request { spline, rules, tolerance, .. } = *request;
        let (spans, ideal) = (spline.len() - 2, spline[index + 1]);
        let ends = [index == 0, index + 1 == spans];
        let cones =
            || rules.cones.iter().zip(ends).filter(|(_, applies)| *applies).map(|(cone, _)| cone);
        let narrowest = cones()
            .filter(|cone| !cone.is_open())
            .min_by(|a, b| a.slack(ideal).total_cmp(&b.slack(ideal)));
        let (through, way, width, length) = match narrowest {
            Some(cone) => (cone.apex, cone.axis, cone.slack(ideal).min(2.0), END_REACH),
            None => (ideal, (spline[index + 2] - spline[index]).unit(), 1.0, INNER_REACH),
        };
        // Walk the axis that the strip follows most, with x and y changed over if that is y.
        let steep = way.y.abs() > way.x.abs();
        let turned = |p: Xy| if steep { Xy::new(p.y, p.x) } else { p };
        let (through, along) =
            (turned(through), if way == Xy::ZERO { Xy::new(1.0, 0.0) } else { turned(way) });
        let (slope, height) = (along.y / along.x, width / along.x.abs());
        let middle = turned(on_grid(ideal)).x;
        for x in (-length..=length).map(|step| middle + f64::from(step)) {
            let level = through.y + slope * (x - through.x);
            // The strip is a thousandth wider, so that rounding error loses no point on its edge.
            let mut y = round(level - height + 0.499);
            while y <= level + height + 0.001 {
                let point = turned(Xy::new(x, y));
                if rules.allow_point(point, index, spans) {
                    let price = request.kink_price
                        * cones().map(|cone: &Cone| cone.kink(point)).sum::<f64>();
                    let shift = point - ideal;
                    let error = RANK_ACROSS * way.cross(shift).powi(2) + RANK_ANY * shift.square();
                    let rank = price + error / (tolerance * tolerance);
                    self.candidates.push(Candidate { point, price, rank });
                }
                y += 1.0;
            }
        }
    }

    /// Tries each candidate for off-curve point `index`. That settles the span before it, and the
    /// last point also settles its own.
    fn branch(&mut self, request: &Request, index: usize, error: f64, price: f64) {
        let is_last = index + 3 == self.trial.len();
        self.trial[index + 1] = request.spline[index + 1];
        let before = index.checked_sub(1).map(|k| (k, self.errors(request, k)));
        let own = is_last.then(|| self.errors(request, index));
        for i in self.starts[index]..self.starts[index + 1] {
            let Candidate { point, price: own_price, .. } = self.candidates[i];
            let price = price + own_price;
            let to_come = if is_last { 0.0 } else { self.last_price };
            let room = self.least - price - to_come;
            let limit = if room > 0.0 { (room + CLOSE_ENOUGH).min(1.0) } else { 0.0 };
            if self.budget == 0 {
                return;
            }
            if error >= limit {
                continue;
            }
            self.budget -= 1;
            let step = point - request.spline[index + 1];
            // The samples nearest the point come first, since they are the likeliest to fail.
            let worst = |k: usize, errors: &[Xy; SAMPLES], place: usize, worst: f64| {
                self.residuals[k].iter().zip(errors).rev().try_fold(
                    worst,
                    |worst, (residual, &error)| {
                        let square = (error + residual.of(step) * residual.shares[place]).square();
                        (square < limit).then_some(if square > worst { square } else { worst })
                    },
                )
            };
            let error =
                before.as_ref().map_or(Some(error), |(k, errors)| worst(*k, errors, 2, error));
            let error = error.and_then(|error| {
                own.as_ref().map_or(Some(error), |errors| worst(index, errors, 1, error))
            });
            let Some(error) = error else { continue };
            self.trial[index + 1] = point;
            let mut settled = index.saturating_sub(1)..index + usize::from(is_last);
            if !settled.all(|k| request.rules.allow_span(span(&self.trial, k))) {
                continue;
            }
            if is_last {
                self.least = price + (error - CLOSE_ENOUGH).max(0.0);
                self.best.clone_from(&self.trial);
            } else {
                self.branch(request, index + 1, error, price);
            }
        }
    }

    /// The errors of the samples in span `k` of the trial.
    #[inline]
    fn errors(&self, request: &Request, k: usize) -> [Xy; SAMPLES] {
        let moves = [0, 1, 2].map(|i| self.trial[k + i] - request.spline[k + i]);
        self.residuals[k].each_ref().map(|residual| {
            let [a, b, c] = residual.shares;
            residual.relaxed + residual.of(moves[0] * a + moves[1] * b + moves[2] * c)
        })
    }
}
