//! Iteratively reweighted least squares, which leads from least squares to least maximum.
//!
//! Each round multiplies every sample's weight by its error (C. L. Lawson, *Contributions to the
//! theory of linear least maximum approximation*, 1961). The weighted mean error then rises toward
//! the least maximum, and so tells early when a goal is out of reach.

/// Added to each relative error, so that a sample that fits well keeps some weight: without it the
/// error there leaps back. Tuned on CAD splines and glyphs.
pub const FLOOR: f64 = 0.05;

/// A sample's next weight, from its error as a share of a typical one.
#[inline]
pub fn reweighted(weight: f64, relative_error: f64) -> f64 {
    weight * (relative_error + FLOOR)
}

/// A weighted fit that can be solved again and again.
pub trait Problem {
    /// Fits under the present weights, and returns the largest error.
    fn solve(&mut self, round: usize) -> f64;
    /// Readies the weights for the next round. False if that cannot reach the goal.
    fn reweight(&mut self, round: usize) -> bool;
    /// Remembers the present fit.
    fn keep(&mut self) {}
    /// Returns to the fit that was kept last.
    fn restore(&mut self) {}
}

/// Reweights at most `rounds` times, until the largest error is within `goal`. Ends on the best fit
/// that it saw, since the error does not fall in every round, and returns that fit's error.
#[inline]
pub fn minimax(problem: &mut impl Problem, rounds: usize, goal: f64) -> f64 {
    let (mut error, mut least) = (problem.solve(0), None);
    for round in 0..rounds {
        if error <= goal || !problem.reweight(round) {
            break;
        }
        if least.is_none_or(|least| error < least) {
            least = Some(error);
            problem.keep();
        }
        error = problem.solve(round + 1);
    }
    least.filter(|&least| least < error).inspect(|_| problem.restore()).unwrap_or(error)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The constant that is nearest some numbers.
    struct Constant(Vec<(f64, f64)>, f64);

    impl Problem for Constant {
        fn solve(&mut self, _: usize) -> f64 {
            let total: f64 = self.0.iter().map(|(_, weight)| weight).sum();
            self.1 = self.0.iter().map(|(value, weight)| value * weight).sum::<f64>() / total;
            self.0.iter().map(|(value, _)| (value - self.1).abs()).fold(0.0, f64::max)
        }

        fn reweight(&mut self, _: usize) -> bool {
            for (value, weight) in &mut self.0 {
                *weight = reweighted(*weight, (*value - self.1).abs() / 5.0);
            }
            true
        }
    }

    #[test]
    fn the_mean_becomes_the_middle_of_the_range() {
        let mut constant = Constant([0.0, 1.0, 2.0, 10.0].map(|value| (value, 1.0)).into(), 0.0);
        assert_eq!(minimax(&mut constant, 0, 0.0), 6.75);
        assert!(minimax(&mut constant, 100, 5.001) <= 5.001 && (constant.1 - 5.0).abs() <= 0.001);
    }
}
