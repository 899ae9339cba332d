//! Cutting a curve at parameters, at points and at the vertices of an edge.

use std::f64::consts::{PI, TAU};

use super::curve::{Basis, Curve};
use crate::geometry::{Bezier, Bounds, Point, Transform};
use crate::measure::nearest::nearest;

/// Points this small a part of a curve's size apart are one, whatever the file's uncertainty.
const LEAST_SLACK: f64 = 1e-9;
/// Points further apart than this part of a curve's size are two, whatever the uncertainty.
const MOST_SLACK: f64 = 1e-5;
/// A trim may pass from a curve's end to its start if they are this small a part of its size apart.
const CLOSING_GAP: f64 = 1e-3;
/// Radians by which a whole turn may be out when it is written with seven digits.
const TURN_ROUNDING: f64 = 1e-6;

/// One end of a trim. At least one of the two is given.
#[derive(Clone, Copy, Default)]
pub struct Cut {
    /// In the curve's own parameter.
    pub parameter: Option<f64>,
    pub point: Option<Point>,
}

impl Curve {
    /// The part from one cut to the other, along the curve if `forward`. Where a cut's parameter
    /// and point disagree, the point holds if it is on the curve or `points_rule`: programs differ
    /// on the unit of a parameter, but never on a point.
    pub fn trimmed(
        self,
        cuts: [Cut; 2],
        forward: bool,
        points_rule: bool,
        uncertainty: Option<f64>,
    ) -> Self {
        let rate = if forward { self.rate } else { -self.rate };
        let basis = &self.basis;
        let size = basis.size(&cuts);
        let slack = uncertainty.unwrap_or(0.0).min(MOST_SLACK * size).max(LEAST_SLACK * size);
        let ends = basis.domain().map(|(low, high)| [low, high].map(|t| (t, basis.point_at(t))));
        let gap = ends.map_or(f64::INFINITY, |[start, end]| start.1.distance(end.1));
        let closed = gap <= CLOSING_GAP * size;

        let place = |cut: &Cut, at_high_end: bool| {
            let given = cut.parameter.map(|s| self.place(s));
            let Some(point) = cut.point else { return given.unwrap_or_default() };
            let miss = |t: f64| basis.point_at(t).distance(point);
            let own_end = ends.map(|ends| ends[usize::from(at_high_end)].0);
            let own_end = own_end.filter(|_| !matches!(basis, Basis::Ellipse(_)));
            if let Some(t) = given.into_iter().chain(own_end).find(|&t| miss(t) <= slack) {
                return t;
            }
            let found = basis.locate(point, slack);
            let reach = miss(found) + slack + if closed { gap } else { 0.0 };
            match given {
                Some(t) if !points_rule && miss(found) > CLOSING_GAP * size => t,
                _ => own_end.filter(|&t| miss(t) <= reach).unwrap_or(found),
            }
        };
        let rising = rate > 0.0;
        let (from, to) = (place(&cuts[0], !rising), place(&cuts[1], rising));

        if let Basis::Line(..) = basis {
            return self.line_between([(from, cuts[0].point), (to, cuts[1].point)], slack);
        }
        let (low, high) = if rising { (from, to) } else { (to, from) };
        let (low, high) = match (basis, basis.domain()) {
            (Basis::Ellipse(_), _) => turn_between(low, high),
            (_, Some(domain)) => stretch_between(basis, domain, (low, high), closed),
            (_, None) => (low, high),
        };
        let (from, to) = if rising { (low, high) } else { (high, low) };
        Self { offset: from, rate: rate.abs().copysign(to - from), range: Some((from, to)), ..self }
    }

    /// Whether a trimmed curve ends well away from the point of one of its cuts.
    pub fn misses(&self, cuts: [Cut; 2], uncertainty: Option<f64>) -> bool {
        let Some((from, to)) = self.range else { return false };
        let [start, middle, end] = [from, (from + to) / 2.0, to].map(|t| self.basis.point_at(t));
        let length = start.distance(middle) + middle.distance(end);
        let allowed = uncertainty.unwrap_or(0.0).max(CLOSING_GAP * length);
        let gap = |(end, cut): (Point, Cut)| Some(end.distance(cut.point?));
        [start, end].into_iter().zip(cuts).filter_map(gap).any(|gap| gap > allowed)
    }

    /// A line ends exactly on points that lie on it, so that edges meet.
    fn line_between(&self, ends: [(f64, Option<Point>); 2], slack: f64) -> Self {
        let [start, end] = ends.map(|(t, point)| {
            let on_line = self.basis.point_at(t);
            point.filter(|point| point.distance(on_line) <= slack).unwrap_or(on_line)
        });
        let length = ((ends[1].0 - ends[0].0) / self.rate).abs();
        let (rate, last) = if start == end { (1.0, 0.0) } else { (length.recip(), 1.0) };
        Self { basis: Basis::Line(start, end), offset: 0.0, rate, range: Some((0.0, last)) }
    }
}

/// The rising angles from `low` round to `high`. Equal angles make a whole turn.
fn turn_between(low: f64, high: f64) -> (f64, f64) {
    let sweep = (high - low).rem_euclid(TAU);
    let noise = if (high - low).abs() > PI { TURN_ROUNDING } else { LEAST_SLACK };
    let low = if low.abs() > 2.0 * TAU { low.rem_euclid(TAU) } else { low };
    (low, low + if sweep <= noise || TAU - sweep <= noise { TAU } else { sweep })
}

/// The range from `low` to `high` on a bounded curve: through its seam if it is closed and `high`
/// comes first, and backward if it is open and the file has the sense wrong.
fn stretch_between(
    basis: &Basis,
    (start, end): (f64, f64),
    (low, high): (f64, f64),
    closed: bool,
) -> (f64, f64) {
    let noise = LEAST_SLACK * (end - start);
    let inside = |t: f64| {
        let t = if closed && (t < start - noise || t > end + noise) { basis.wrapped(t) } else { t };
        [(start, t <= start + noise), (end, t >= end - noise)]
            .into_iter()
            .find_map(|(bound, is_past)| is_past.then_some(bound))
            .unwrap_or(t)
    };
    match (inside(low), inside(high)) {
        (low, high) if !closed || low + noise < high => (low, high),
        (low, high) if low == end => (start, if high == start { end } else { high }),
        (low, high) => (low, end + (high - start)),
    }
}

impl Basis {
    pub fn is_closed(&self) -> bool {
        self.domain().is_some_and(|(low, high)| {
            self.point_at(low).distance(self.point_at(high)) <= CLOSING_GAP * self.size(&[])
        })
    }

    /// A length to judge small distances by.
    fn size(&self, cuts: &[Cut]) -> f64 {
        match self {
            Self::Line(a, b) => {
                let between = Bounds::of(cuts.iter().filter_map(|cut| cut.point)).diagonal();
                if between > 0.0 { between } else { a.distance(*b) }
            }
            Self::Ellipse(frame) | Self::Parabola(frame) | Self::Hyperbola(frame) => {
                frame.plane_stretch()
            }
            Self::Spline(spline) | Self::Polyline(spline) => {
                Bounds::of(spline.points().iter().copied()).diagonal()
            }
            Self::Composite(parts, _) => parts.iter().map(|part| part.basis.size(&[])).sum(),
        }
    }

    /// The `t` nearest to a point that is on the curve or close to it. A knot within `slack` of the
    /// point is preferred, so that no sliver of a span is left.
    fn locate(&self, point: Point, slack: f64) -> f64 {
        let local = |frame: &Transform| {
            let along = |axis: Point| (point - frame.origin).dot(axis) / axis.dot(axis);
            (along(frame.x), along(frame.y))
        };
        match self {
            Self::Line(a, b) => (point - *a).dot(*b - *a) / (*b - *a).dot(*b - *a),
            Self::Ellipse(frame) => local(frame).1.atan2(local(frame).0),
            Self::Parabola(frame) => local(frame).1 / 2.0,
            Self::Hyperbola(frame) => local(frame).1.asinh(),
            Self::Spline(spline) | Self::Polyline(spline) => {
                let (pieces, breaks) = (spline.beziers(), spline.breaks());
                let (i, t) = nearest_of(&pieces, point);
                let reach = pieces[i].point_at(t).distance(point) + slack;
                let (knot, corner) =
                    if t < 0.5 { (i, pieces[i].start()) } else { (i + 1, pieces[i].end()) };
                if corner.distance(point) <= reach {
                    return breaks[knot];
                }
                breaks[i] + (breaks[i + 1] - breaks[i]) * t
            }
            Self::Composite(parts, breaks) => {
                let on_part = |(part, ends): (&Curve, &[f64])| {
                    let (from, to) = part.range.unwrap_or_default();
                    let found = part.basis.locate(point, slack);
                    let period = part.basis.domain().map_or(0.0, |(low, high)| high - low);
                    [-1.0, 0.0, 1.0, 2.0].map(|turns| {
                        let fraction =
                            ((found + turns * period - from) / (to - from)).clamp(0.0, 1.0);
                        let miss =
                            part.basis.point_at(from + (to - from) * fraction).distance(point);
                        (miss, ends[0] + (ends[1] - ends[0]) * fraction)
                    })
                };
                let candidates = parts.iter().zip(breaks.windows(2)).flat_map(on_part);
                candidates.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |best| best.1)
            }
        }
    }
}

/// The piece and the parameter nearest to `point`. There must be a piece.
fn nearest_of(pieces: &[Bezier], point: Point) -> (usize, f64) {
    let mut order: Vec<(f64, usize)> =
        pieces.iter().map(|piece| piece.hull().clamp(point).distance(point)).zip(0..).collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut best = (f64::INFINITY, 0, 0.0);
    for (at_least, i) in order {
        if at_least >= best.0 {
            break;
        }
        for (t, distance) in local_minima(&pieces[i], point) {
            if distance < best.0 {
                best = (distance, i, t);
            }
        }
    }
    (best.1, best.2)
}

/// The nearest parameter and its distance, in each of some cells along a piece.
pub fn local_minima(piece: &Bezier, point: Point) -> impl Iterator<Item = (f64, f64)> {
    // The squared distance has fewer than 2 × degree minima: search that many cells, twice over.
    let cells = 4 * piece.degree();
    (0..cells).map(move |cell| {
        let [low, seed, high] = [0.0, 0.5, 1.0].map(|t| (cell as f64 + t) / cells as f64);
        let rough = nearest(piece, point, seed, low, high).0;
        let t = nearest(piece, point, rough, low, high).0;
        (t, piece.point_at(t).distance(point))
    })
}
