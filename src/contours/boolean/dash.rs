//! Lengths along a path, and its dashes as paths of their own.

use super::curve::{halves, root};
use super::parts::{Place, at, excerpts, extremities, simple_curves};
use crate::error::Result;
use crate::geometry::{Bezier, Path};
use crate::limits;

/// The nodes and weights of the five-point Gauss–Legendre rule over −1..1.
const GAUSS: [(f64, f64); 5] = [
    (0.0, 0.568_888_888_888_888_9),
    (-0.538_469_310_105_683_1, 0.478_628_670_499_366_5),
    (0.538_469_310_105_683_1, 0.478_628_670_499_366_5),
    (-0.906_179_845_938_664, 0.236_926_885_056_189_1),
    (0.906_179_845_938_664, 0.236_926_885_056_189_1),
];

/// The share of its length by which a curve and its halves may be measured differently.
const ACCURACY: f64 = 1e-9;

/// A path with its arc length marked.
pub struct Ruler {
    marks: Vec<Mark>,
    length: f64,
}

/// A curve that is smooth enough for one use of the rule.
struct Mark {
    curve: Bezier,
    segment: usize,
    range: [f64; 2],
    /// The length of the path before it.
    before: f64,
}

fn length_to(curve: &Bezier, t: f64) -> f64 {
    let term =
        |&(node, weight): &(f64, f64)| weight * curve.jet(t * (node + 1.0) / 2.0)[1].length();
    GAUSS.iter().map(term).sum::<f64>() * t / 2.0
}

impl Ruler {
    pub fn new(path: &Path) -> Self {
        let mut ruler = Self { marks: Vec::new(), length: 0.0 };
        for (index, segment) in path.segments.iter().enumerate() {
            let hull = segment.hull();
            let slack = ACCURACY * hull.diagonal() + 64.0 * f64::EPSILON * hull.magnitude();
            for (curve, range) in simple_curves(segment, slack) {
                ruler.mark(Mark { curve, segment: index, range, before: 0.0 }, slack, 16);
            }
        }
        ruler
    }

    fn mark(&mut self, mark: Mark, slack: f64, halvings: u32) {
        let (length, [left, right]) = (length_to(&mark.curve, 1.0), halves(&mark.curve));
        if halvings > 0 && (length_to(&left, 1.0) + length_to(&right, 1.0) - length).abs() > slack {
            let ([from, to], middle) = (mark.range, at(mark.range, 0.5));
            self.mark(Mark { curve: left, range: [from, middle], ..mark }, slack, halvings - 1);
            self.mark(Mark { curve: right, range: [middle, to], ..mark }, slack, halvings - 1);
        } else {
            self.marks.push(Mark { before: self.length, ..mark });
            self.length += length;
        }
    }

    /// The length of the path up to a place on it.
    pub fn length_at(&self, place: Place) -> f64 {
        let after = self.marks.partition_point(|mark| (mark.segment, mark.range[0]) <= place);
        let Mark { curve, range: [from, to], before, .. } = &self.marks[after.max(1) - 1];
        before + length_to(curve, (place.1 - from) / (to - from))
    }

    /// The place at a length. Near a joint it is the joint, so that no dash ends in a speck.
    fn place_at(&self, length: f64) -> Place {
        let slack = 8.0 * ACCURACY * self.length;
        let after = self.marks.partition_point(|mark| mark.before <= length + slack);
        let Mark { curve, segment, range, before } = &self.marks[after.max(1) - 1];
        let (wanted, whole) = (length - before, length_to(curve, 1.0));
        let t = match wanted {
            _ if wanted >= whole - slack => 1.0,
            _ if wanted <= slack => 0.0,
            _ => root(wanted / whole, |t| (length_to(curve, t) - wanted, curve.jet(t)[1].length())),
        };
        (*segment, at(*range, t))
    }
}

/// The dashes of a path as exact parts of it, and the number of dots: dashes of no length.
/// `pattern` holds a dash, a gap and so on, and the path starts `offset` into it.
pub fn dash(path: &Path, pattern: &[f64], offset: f64) -> Result<(Vec<Path>, usize)> {
    let (ruler, period) = (Ruler::new(path), pattern.iter().sum::<f64>());
    let Some(whole) = extremities(path).filter(|_| period > 0.0 && ruler.length > 0.0) else {
        return Ok((vec![path.clone()], 0));
    };
    let repeats = (ruler.length / period + 2.0) as usize;
    limits::check(repeats.saturating_mul(pattern.len() / 2), super::EDGES, "dashes")?;
    let (mut spans, mut dots) = (Vec::<[f64; 2]>::new(), 0);
    for repeat in 0..repeats {
        let mut from = repeat as f64 * period - offset.rem_euclid(period);
        for pair in pattern.chunks_exact(2) {
            let span = [from.max(0.0), (from + pair[0]).min(ruler.length)];
            match spans.last_mut() {
                _ if span[0] >= span[1] => {
                    dots += usize::from(pair[0] == 0.0 && span[0] == span[1])
                }
                Some(last) if span[0] - last[1] <= ACCURACY * period => last[1] = span[1],
                _ => spans.push(span),
            }
            from += pair[0] + pair[1];
        }
    }
    let place = |length: f64| if length == 0.0 { whole[0] } else { ruler.place_at(length) };
    let ranges: Vec<[Place; 2]> = spans.into_iter().map(|span| span.map(place)).collect();
    Ok((excerpts(path, &ranges).into_iter().map(|(_, dash)| dash).collect(), dots))
}
