//! A smooth curve through the midst of a polyline's facets and noise, for the fitters to follow.
//!
//! It is the least-squares cubic spline with a knot at each vertex of the outline: too few knots to
//! follow the noise, and enough for the shape. The fitters get the tolerance that it leaves.

use super::deviation::{Cubic, from_cubic};
use crate::fit::run::End;
use crate::geometry::{Bezier, Point, Transform, span_to_bezier};
use crate::solve::band::Triangular;

/// No span is more than this many times as long as its neighbour. A C² spline rings where a long
/// span meets a tight turn.
const GRADING: f64 = 3.0;
/// The part of the tolerance below which a span's error is not worth more knots.
const GOOD_ENOUGH: f64 = 1.0 / 6.0;
/// The part of the tolerance that must be left to the fitters.
const LEAST_LEFT: f64 = 0.08;
/// Rounds of halving the spans whose errors stand out.
const ROUNDS: usize = 6;
/// Quadrature rules, as places on an edge with their weights: for a long edge, and for a short one.
const GAUSS: &[(f64, f64)] = &[(0.1127, 5.0 / 18.0), (0.5, 8.0 / 18.0), (0.8873, 5.0 / 18.0)];
const MIDPOINT: &[(f64, f64)] = &[(0.5, 1.0)];

pub struct Faired {
    pub curves: Vec<Bezier>,
    /// A bound on the Fréchet distance to the polyline.
    pub distance: f64,
}

/// The polyline and the outline's vertices on it, with a parameter that is about its length.
struct Data {
    /// From the start of the curve, so that a constant coordinate is exactly zero.
    points: Vec<Point>,
    parameters: Vec<f64>,
    /// The indices of the points at the knots, with both ends.
    knots: Vec<usize>,
}

/// A polyline with a spline through it.
pub struct Fairing {
    data: Data,
    origin: Point,
    anchors: Option<[Point; 2]>,
    ends: [End; 2],
    curves: Vec<Bezier>,
    errors: Vec<f64>,
}

impl Fairing {
    /// `knots` are rising indices of inner points. The curve has the given `anchors` as its ends, with
    /// the tangents of `ends`. Without anchors it is a smooth loop.
    pub fn of(
        points: &[Point],
        knots: impl Iterator<Item = usize>,
        anchors: Option<[Point; 2]>,
        ends: [End; 2],
    ) -> Option<Self> {
        let origin = anchors.map_or(points[0], |anchors| anchors[0]);
        let data = Data::of(points, origin, knots)?;
        let mut fairing =
            Self { data, origin, anchors, ends, curves: Vec::new(), errors: Vec::new() };
        fairing.solve().map(|()| fairing)
    }

    fn solve(&mut self) -> Option<()> {
        self.data.grade();
        self.curves = match self.anchors {
            Some(anchors) => {
                let end =
                    |side: usize| (Some(anchors[side] - self.origin), self.ends[side].direction());
                self.data.solve([end(0), end(1)])?
            }
            None => self.data.solve_loop()?,
        };
        self.errors = self.data.errors(&self.curves);
        Some(())
    }

    /// The spans, relative to the start of the polyline: [`Fairing::placed`] moves them back.
    pub fn spans(&self) -> &[Bezier] {
        &self.curves
    }

    /// For each span, a bound on its distance from its part of the polyline.
    pub fn errors(&self) -> &[f64] {
        &self.errors
    }

    /// The parameter at which a span begins.
    #[inline]
    pub fn knot(&self, span: usize) -> f64 {
        self.data.parameters[self.data.knots[span]]
    }

    /// The vertices from one knot to another, relative as the spans are, and their parameters.
    pub fn polyline(&self, from: usize, to: usize) -> (&[Point], &[f64]) {
        let range = self.data.knots[from]..=self.data.knots[to];
        (&self.data.points[range.clone()], &self.data.parameters[range])
    }

    pub fn distance(&self) -> f64 {
        self.errors.iter().copied().fold(0.0, f64::max)
    }

    /// The curve after more knots where its error stands out, if it then leaves some of `room`.
    pub fn refined(mut self, room: f64) -> Option<Faired> {
        // Facets and noise leave an error everywhere, which more knots would only copy.
        let typical = median(&self.errors);
        let limit = (1.5 * typical).max(GOOD_ENOUGH * room).min((1.0 - 2.0 * LEAST_LEFT) * room);
        let mut best: Option<Faired> = None;
        for round in 1.. {
            let distance = self.distance();
            if best.as_ref().is_some_and(|best| distance > 0.9 * best.distance) {
                break;
            }
            if distance <= (1.0 - LEAST_LEFT) * room {
                best = Some(Faired { curves: self.placed(self.curves.clone()), distance });
            }
            if distance <= limit || typical > room || round == ROUNDS {
                break;
            }
            self.data.halve(|span| self.errors[span] > limit);
            if self.solve().is_none() {
                break;
            }
        }
        best
    }

    /// The curve in one piece for each edge of the polyline, and those edges. `None` if the edges
    /// are many to a span, and so are no facets.
    pub fn along_facets(&self) -> Option<[Vec<Bezier>; 2]> {
        let Data { points, parameters, knots } = &self.data;
        if points.len() > 8 * knots.len() {
            return None;
        }
        let (mut curves, mut facets) = (Vec::new(), Vec::<Bezier>::new());
        for (span, curve) in self.curves.iter().enumerate() {
            let t = |i: usize| {
                ((parameters[i] - parameters[knots[span]]) / self.data.length(span)).min(1.0)
            };
            for i in knots[span]..knots[span + 1] {
                // A step across the curve has no length along it, but needs a piece.
                let from = t(i).min(1.0 - 1e-6);
                curves.push(curve.part(from, t(i + 1).max(from + 1e-6)));
                facets.push(Bezier::polynomial([
                    points[i] + self.origin,
                    points[i + 1] + self.origin,
                ]));
            }
        }
        Some([self.placed(curves), facets])
    }

    /// Curves back in the polyline's coordinates, with the ends exactly in place.
    pub fn placed(&self, mut curves: Vec<Bezier>) -> Vec<Bezier> {
        curves.iter_mut().for_each(|curve| curve.transform(&Transform::translation(self.origin)));
        if let (Some([_, end]), Some(last)) = (self.anchors, curves.last_mut()) {
            *last = last.clone().with_ends(last.start(), end);
        }
        curves
    }
}

fn median(values: &[f64]) -> f64 {
    *values.to_vec().select_nth_unstable_by(values.len() / 2, f64::total_cmp).1
}

impl Data {
    /// Each point's parameter is its projection on the outline, which noise does not lengthen.
    fn of(points: &[Point], origin: Point, knots: impl Iterator<Item = usize>) -> Option<Self> {
        let points: Vec<Point> = points.iter().map(|&point| point - origin).collect();
        let mut knots: Vec<usize> =
            [0].into_iter().chain(knots).chain([points.len() - 1]).collect();
        // A knot next to an end, as where a line was cut back, would let the curve hook there.
        let length = |pair: &[usize]| points[pair[0]].distance(points[pair[1]]);
        if knots.len() > 2 && 4.0 * length(&knots) < length(&knots[1..]) {
            knots.remove(1);
        }
        if let [.., a, b, c] = knots[..]
            && 4.0 * length(&[b, c]) < length(&[a, b])
        {
            knots.remove(knots.len() - 2);
        }
        let mut parameters = Vec::with_capacity(points.len());
        parameters.push(0.0);
        for pair in knots.windows(2) {
            let (start, from, length) = (points[pair[0]], parameters[pair[0]], length(pair));
            let direction = (points[pair[1]] - start).unit()?;
            let mut reached = 0.0_f64;
            parameters.extend(points[pair[0] + 1..pair[1]].iter().map(|&point| {
                reached = reached.max((point - start).dot(direction)).min(length);
                from + reached
            }));
            parameters.push(from + length);
        }
        Some(Self { points, parameters, knots })
    }

    fn length(&self, span: usize) -> f64 {
        self.parameters[self.knots[span + 1]] - self.parameters[self.knots[span]]
    }

    /// Halves spans until they are graded. A thousandfold step is as far as that helps.
    fn grade(&mut self) {
        for _ in 0..10 {
            let lengths: Vec<f64> =
                (0..self.knots.len() - 1).map(|span| self.length(span)).collect();
            let is_long = |span: usize| {
                let near = &lengths[span.saturating_sub(1)..lengths.len().min(span + 2)];
                near.iter().any(|other| lengths[span] > GRADING * other)
            };
            if !(0..lengths.len()).any(is_long) {
                return;
            }
            self.halve(is_long);
        }
    }

    /// Puts a knot, and a point for it, in the middle of each chosen span.
    fn halve(&mut self, chosen: impl Fn(usize) -> bool) {
        let most = self.points.len() + self.knots.len();
        let (points, parameters) = (Vec::with_capacity(most), Vec::with_capacity(most));
        let mut new = Self { points, parameters, knots: Vec::with_capacity(2 * self.knots.len()) };
        for (span, pair) in self.knots.windows(2).enumerate() {
            let mut middle =
                chosen(span).then(|| self.parameters[pair[0]] + self.length(span) / 2.0);
            new.knots.push(new.points.len());
            for i in pair[0]..pair[1] {
                let (from, to) = (self.parameters[i], self.parameters[i + 1]);
                new.points.push(self.points[i]);
                new.parameters.push(from);
                if let Some(middle) = middle.take_if(|middle| *middle < to) {
                    new.knots.push(new.points.len());
                    new.points.push(
                        self.points[i].lerp(self.points[i + 1], (middle - from) / (to - from)),
                    );
                    new.parameters.push(middle);
                }
            }
        }
        new.knots.push(new.points.len());
        new.points.extend(self.points.last());
        new.parameters.extend(self.parameters.last());
        *self = new;
    }

    /// Fits with free ends, and again with both at the mean of the two.
    fn solve_loop(&self) -> Option<Vec<Bezier>> {
        let free = self.solve([(None, None); 2])?;
        let (first, last) = (free.first()?, free.last()?);
        let point = first.start().lerp(last.end(), 0.5);
        let tangent = (first.start_tangent()? + last.end_tangent()?).unit()?;
        self.solve([(Some(point), Some(tangent)); 2])
    }

    /// The spans of the spline that is nearest the edges, with each end's point and tangent if given.
    fn solve(&self, ends: [(Option<Point>, Option<Point>); 2]) -> Option<Vec<Bezier>> {
        let spans = self.knots.len() - 1;
        let break_at = |i: usize| self.parameters[self.knots[i.saturating_sub(2).min(spans)]];
        let knots: Vec<f64> = (0..spans + 5).map(break_at).collect();
        if !knots[2..=spans + 2].is_sorted_by(|a, b| a < b) {
            return None;
        }
        let mut equations = Triangular::new(spans + 3, 4);
        (0..spans).for_each(|span| self.gather(span, &knots[span..span + 6], &mut equations));
        for (side, (point, tangent)) in ends.into_iter().enumerate() {
            let Some(origin) = point else { continue };
            let (end, handle, span, sign) =
                [(0, 1, 0, 1.0), (spans + 2, spans + 1, spans - 1, -1.0)][side];
            equations.fix(end, origin);
            if let Some(tangent) = tangent {
                equations.fix(handle, origin + tangent * (sign * self.length(span) / 3.0));
            }
        }
        let mut control = Vec::new();
        equations.factor_normal_equations().then(|| equations.solve_into(&mut control))?;
        let mut start = control[0];
        let curve = |(points, knots): (&[Point], &[f64])| {
            let mut own = [points[0], points[1], points[2], points[3]];
            span_to_bezier(&mut own, knots);
            own[0] = std::mem::replace(&mut start, own[3]);
            Bezier::polynomial(own)
        };
        Some(control.windows(4).zip(knots.windows(6)).map(curve).collect())
    }

    /// Adds the edges of one span to the normal equations. `knots` are the six around it.
    fn gather(&self, span: usize, knots: &[f64], equations: &mut Triangular<Point>) {
        let (basis, per_length) = (basis(knots), self.length(span).recip());
        let (mut matrix, mut pulls) = ([[0.0; 4]; 4], [Point::ZERO; 4]);
        for i in self.knots[span]..self.knots[span + 1] {
            let (from, step) = (self.parameters[i], self.parameters[i + 1] - self.parameters[i]);
            let share = step * per_length;
            for &(u, weight) in if share > 0.25 { GAUSS } else { MIDPOINT } {
                let values = basis(from + step * u);
                let point = self.points[i].lerp(self.points[i + 1], u);
                for row in 0..4 {
                    let factor = values[row] * weight * share;
                    pulls[row] += point * factor;
                    (row..4).for_each(|k| matrix[row][k - row] += factor * values[k]);
                }
            }
        }
        for row in 0..4 {
            let (entries, pull) = equations.normal_row(span + row);
            entries.iter_mut().zip(matrix[row]).for_each(|(entry, own)| *entry += own);
            *pull += pulls[row];
        }
    }

    fn errors(&self, curves: &[Bezier]) -> Vec<f64> {
        let error = |(span, curve): (usize, &Bezier)| {
            let (first, rate) = (self.knots[span], self.length(span).recip());
            let guess = |i: usize| (self.parameters[first + i] - self.parameters[first]) * rate;
            let cubic = Cubic::new(std::array::from_fn(|i| curve.points()[i]));
            from_cubic(&self.points[first..=self.knots[span + 1]], &cubic, guess)
        };
        curves.iter().enumerate().map(error).collect()
    }
}

/// The four cubic B-splines of a span, from the six knots around it (Cox and de Boor).
#[inline]
fn basis(knots: &[f64]) -> impl Fn(f64) -> [f64; 4] {
    let [a, b, c, d, e, f]: [f64; 6] = std::array::from_fn(|i| knots[i]);
    let (cd, bd, ce) = ((d - c).recip(), (d - b).recip(), (e - c).recip());
    let (ad, be, cf) = ((d - a).recip(), (e - b).recip(), (f - c).recip());
    move |t| {
        let (left, right) = ((d - t) * cd * bd, (t - c) * cd * ce);
        let (first, last) = ((d - t) * left * ad, (t - c) * right * cf);
        let middle = ((t - b) * left + (e - t) * right) * be;
        [
            (d - t) * first,
            (t - a) * first + (e - t) * middle,
            (t - b) * middle + (f - t) * last,
            (t - c) * last,
        ]
    }
}
