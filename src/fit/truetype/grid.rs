//! The search for grid points near a relaxed spline, by branch and bound along the spline.
//!
//! Errors come from the samples of the relaxed spline, taken as linear in the points' moves.

use super::frame::{on_grid, round};
use super::relax::{SAMPLES, Sample, basis};
use super::rules::{Cone, Rules};
use crate::geometry::Xy;
use crate::measure::cubic::span;

/// Units along the curve that a point may move. An end's strip is narrow, and so must be longer
/// to hold a grid point near the tangent.
const END_REACH: i32 = 3;
const INNER_REACH: i32 = 2;
/// Enough to try every pair of candidates for two spans, and the likely ones for more.
const TRIES_PER_POINT: usize = 200;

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

/// The buffers of a search.
#[derive(Default)]
pub struct Grid {
    candidates: Vec<Candidate>,
    /// Where each off-curve point's candidates start, and where the last ones end.
    starts: Vec<usize>,
    trial: Vec<Xy>,
    best: Vec<Xy>,
    least: f64,
    /// Candidates that may still be tried.
    budget: usize,
}

impl Grid {
    /// The spline on the grid with the least sum of squared error and kink prices, among those
    /// that were tried and whose samples are within the tolerance.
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
        self.trial.clear();
        self.trial.extend(request.spline);
        (self.least, self.budget) = (f64::INFINITY, TRIES_PER_POINT * spans);
        self.branch(request, 0, 0.0, 0.0);
        self.least.is_finite().then_some(&self.best)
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
            let mut y = round(level - height + 0.499);
            while y <= level + height + 0.001 {
                let point = turned(Xy::new(x, y));
                if rules.allow_point(point, index, spans) {
                    let price = request.kink_price
                        * cones().map(|cone: &Cone| cone.kink(point)).sum::<f64>();
                    let shift = point - ideal;
                    let error =
                        (way.cross(shift).powi(2) + 0.1 * shift.square()) / (tolerance * tolerance);
                    self.candidates.push(Candidate { point, price, rank: price + 0.5 * error });
                }
                y += 1.0;
            }
        }
    }

    /// Tries each candidate for off-curve point `index`, which settles the span before it.
    fn branch(&mut self, request: &Request, index: usize, error: f64, price: f64) {
        let spans = self.trial.len() - 2;
        for i in self.starts[index]..self.starts[index + 1] {
            let candidate = self.candidates[i];
            let price = price + candidate.price;
            let limit = (self.least - price).min(1.0);
            if self.budget == 0 || error >= limit {
                continue;
            }
            self.budget -= 1;
            self.trial[index + 1] = candidate.point;
            let last = index + 1 == spans;
            let mut settled = index.saturating_sub(1)..index + usize::from(last);
            let worst =
                settled.try_fold(error, |worst, k| Some(worst.max(self.error(request, k, limit)?)));
            match worst {
                Some(worst) if last => {
                    self.least = worst + price;
                    self.best.clone_from(&self.trial);
                }
                Some(worst) => self.branch(request, index + 1, worst, price),
                None => {}
            }
        }
    }

    /// The largest error in span `k` of the trial, in squared tolerances, if it is below `limit`.
    #[inline]
    fn error(&self, request: &Request, k: usize, limit: f64) -> Option<f64> {
        let spans = self.trial.len() - 2;
        let moves = [0, 1, 2].map(|i| self.trial[k + i] - request.spline[k + i]);
        let mut worst = 0.0;
        for (i, sample) in request.samples[k * SAMPLES..][..SAMPLES].iter().enumerate() {
            let [a, b, c] = basis(k, spans, i);
            let gap = sample.gap + moves[0] * a + moves[1] * b + moves[2] * c;
            let error = gap.square() - (1.0 - request.tangential) * gap.dot(sample.tangent).powi(2);
            worst = if error > worst { error } else { worst };
        }
        worst /= request.tolerance * request.tolerance;
        (worst < limit && request.rules.allow_span(span(&self.trial, k))).then_some(worst)
    }
}
