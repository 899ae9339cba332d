//! B-splines, rational or not.

use super::bernstein::{Blend, Coefficients, Weighted};
use super::bezier::{check_control, unequal};
use super::{Bezier, Point, Transform};
use crate::error::{Error, Result};

/// A clamped B-spline: its first and last knots each stand degree + 1 times.
///
/// An inner knot may also stand degree + 1 times, where the curve is free to jump.
#[derive(Clone, Debug, PartialEq)]
pub struct BSpline {
    degree: usize,
    points: Vec<Point>,
    knots: Vec<f64>,
    weights: Option<Vec<f64>>,
}

impl BSpline {
    /// A spline from every knot, repeats included. Unclamped knots are clamped, which keeps the
    /// curve and its parameter.
    ///
    /// # Errors
    /// For a wrong count, knots that fall or span nothing, a weight that is not positive, or a
    /// number that is not finite.
    pub fn new(
        degree: usize,
        points: Vec<Point>,
        knots: Vec<f64>,
        weights: Option<Vec<f64>>,
    ) -> Result<Self> {
        check_control(degree, &points, weights.as_deref())?;
        check_knots(degree, points.len(), &knots)?;
        let spline = Self::from_parts(degree, points, knots, weights);
        let (from, to) = spline.domain();
        let ends = spline.knots.len() - 1;
        let clamped = spline.knots[0] == from
            && spline.knots[degree + 1] > from
            && spline.knots[ends] == to
            && spline.knots[ends - degree - 1] < to;
        Ok(if clamped { spline } else { spline.part(from, to) }.without_idle_points())
    }

    /// For a clamped spline that is known to be sound.
    pub(crate) fn from_parts(
        degree: usize,
        points: Vec<Point>,
        knots: Vec<f64>,
        weights: Option<Vec<f64>>,
    ) -> Self {
        debug_assert_eq!(knots.len(), points.len() + degree + 1);
        Self { degree, points, knots, weights: unequal(weights) }
    }

    /// A Bézier curve as a spline over `from..to`.
    pub(crate) fn from_bezier(curve: &Bezier, from: f64, to: f64) -> Self {
        let order = curve.degree() + 1;
        let knots = [vec![from; order], vec![to; order]].concat();
        Self::from_parts(
            order - 1,
            curve.points().to_vec(),
            knots,
            curve.weights().map(<[f64]>::to_vec),
        )
    }

    /// One spline through `pieces`, piece `i` over `breaks[i]..breaks[i + 1]`, at their highest
    /// degree. There must be at least one.
    pub(crate) fn from_beziers(pieces: &[Bezier], breaks: &[f64]) -> Self {
        let degree = pieces.iter().map(Bezier::degree).max().unwrap_or(1);
        let piece =
            |i: usize| Self::from_bezier(&pieces[i].elevated(degree), breaks[i], breaks[i + 1]);
        let mut whole = piece(0);
        (1..pieces.len()).for_each(|i| whole.append(&piece(i)));
        whole
    }

    /// Continues with a spline of the same degree whose domain starts where this one's ends.
    /// A gap between the two is kept, as a knot that stands degree + 1 times.
    pub(crate) fn append(&mut self, next: &Self) {
        let shared = usize::from(self.end() == next.start());
        if self.weights.is_some() || next.weights.is_some() {
            let weights = self.weights.get_or_insert_with(|| vec![1.0; self.points.len()]);
            let scale = weights[weights.len() - 1] / next.weight(0);
            weights.extend((shared..next.points.len()).map(|i| next.weight(i) * scale));
        }
        self.points.extend(&next.points[shared..]);
        self.knots.truncate(self.knots.len() - shared);
        self.knots.extend(&next.knots[self.degree + 1..]);
    }

    /// As [`BSpline::append`], for polynomial splines that join with `order` equal derivatives. The
    /// knot there stands that much less, and `between` replaces the 2·`order` − 1 points around it.
    pub(crate) fn append_across(&mut self, next: &Self, order: usize, between: Option<Point>) {
        self.points.truncate(self.points.len() - order);
        self.points.extend(between.iter().chain(&next.points[order..]));
        self.knots.truncate(self.knots.len() - 1 - order);
        self.knots.extend(&next.knots[self.degree + 1..]);
    }

    /// Moves the first point to `start` if only rounding error sets them apart.
    pub(crate) fn starting_at(mut self, start: Point) -> Self {
        if (self.start() - start).magnitude() <= 32.0 * f64::EPSILON * start.magnitude() {
            self.points[0] = start;
        }
        self
    }

    /// Moves the end points, to remove the rounding error of a calculation that produced them.
    pub(crate) fn with_ends(mut self, start: Point, end: Point) -> Self {
        let last = self.points.len() - 1;
        (self.points[0], self.points[last]) = (start, end);
        self
    }

    /// The degree of each span.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The control points.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// Every knot, repeats included.
    pub fn knots(&self) -> &[f64] {
        &self.knots
    }

    /// The weights, or `None` for a polynomial spline.
    pub fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    /// The first and last parameter.
    pub fn domain(&self) -> (f64, f64) {
        (self.knots[self.degree], self.knots[self.points.len()])
    }

    /// The point at parameter `t`.
    pub fn point_at(&self, t: f64) -> Point {
        self.blossom(self.span_at(t), |_| t).point()
    }

    pub(crate) fn start(&self) -> Point {
        self.points[0]
    }

    pub(crate) fn end(&self) -> Point {
        self.points[self.points.len() - 1]
    }

    /// The distinct knots with their multiplicities.
    pub(crate) fn multiplicities(&self) -> impl Iterator<Item = (f64, usize)> {
        self.knots.chunk_by(|a, b| a == b).map(|equal| (equal[0], equal.len()))
    }

    /// The distinct knots: where the spans of [`BSpline::beziers`] meet, and both ends.
    pub(crate) fn breaks(&self) -> Vec<f64> {
        self.multiplicities().map(|(knot, _)| knot).collect()
    }

    pub(crate) fn span_count(&self) -> usize {
        self.spans().count()
    }

    /// One Bézier curve for each span. Spans that meet share their end point exactly.
    pub fn beziers(&self) -> Vec<Bezier> {
        let degree = self.degree;
        let mut pieces: Vec<Bezier> = Vec::with_capacity(self.span_count());
        for span in self.spans() {
            let knots = &self.knots[span + 1 - degree..=span + degree];
            let piece = if self.weights.is_some() {
                let mut control: Coefficients<_> =
                    (span - degree..=span).map(|i| self.weighted(i)).collect();
                span_to_bezier(&mut control, knots);
                Bezier::from_weighted(&control)
            } else {
                let mut piece = Bezier::polynomial(&self.points[span - degree..=span]);
                span_to_bezier(piece.points_mut(), knots);
                piece
            };
            let start = match pieces.last() {
                Some(before) if knots[0] != knots[degree - 1] => before.end(),
                _ => self.points[span - degree],
            };
            let end = if knots[degree] == knots[2 * degree - 1] {
                self.points[span]
            } else {
                piece.end()
            };
            pieces.push(piece.with_ends(start, end));
        }
        pieces
    }

    /// The part over `from..to`, which must be a range of some length inside the domain.
    /// It keeps the parameter and the inner knots.
    pub(crate) fn part(&self, from: f64, to: f64) -> Self {
        let degree = self.degree;
        let first = self.span_at(from);
        let last =
            (self.knots.partition_point(|&knot| knot < to) - 1).clamp(first, self.points.len() - 1);
        let knots = [&vec![from; degree + 1], &self.knots[first + 1..=last], &vec![to; degree + 1]]
            .concat();
        let (mut points, mut weights) = (Vec::new(), Vec::new());
        for (i, own) in knots[1..knots.len() - 1].windows(degree).enumerate() {
            let old = first - degree + i;
            if own == &self.knots[old + 1..=old + degree] {
                points.push(self.points[old]);
                weights.push(self.weight(old));
            } else {
                // Near the start the first span of the point's support blends convexly, else the last.
                let mut span = if i < degree { old.max(first) } else { (old + degree).min(last) };
                while self.knots[span] == self.knots[span + 1] {
                    span = if i < degree { span + 1 } else { span - 1 };
                }
                let control = self.blossom(span, |level| own[level]);
                points.push(self.snap_to_shared(control.point(), span));
                weights.push(control.weight());
            }
        }
        Self::from_parts(degree, points, knots, self.weights.is_some().then_some(weights))
    }

    /// The same curve over `from..to`. `None` if distinct knots would fall together.
    pub(crate) fn over(&self, from: f64, to: f64) -> Option<Self> {
        let (first, last) = self.domain();
        let moved = |&knot: &f64| {
            if knot == last { to } else { from + (to - from) * ((knot - first) / (last - first)) }
        };
        let spline = Self { knots: self.knots.iter().map(moved).collect(), ..self.clone() };
        (spline.knots.is_sorted() && spline.span_count() == self.span_count()).then_some(spline)
    }

    /// The same curve from the other end, over the same domain.
    pub(crate) fn reversed(&self) -> Self {
        let (from, to) = self.domain();
        let mirror = |&knot: &f64| if knot == from { to } else { (from + (to - knot)).min(to) };
        Self {
            degree: self.degree,
            points: self.points.iter().rev().copied().collect(),
            knots: self.knots.iter().rev().map(mirror).collect(),
            weights: self.weights().map(|weights| weights.iter().rev().copied().collect()),
        }
    }

    pub(crate) fn transform(&mut self, map: &Transform) {
        self.points.iter_mut().for_each(|point| *point = map.point(*point));
    }

    fn weight(&self, i: usize) -> f64 {
        self.weights().map_or(1.0, |weights| weights[i])
    }

    fn weighted(&self, i: usize) -> Weighted {
        Weighted::new(self.points[i], self.weight(i))
    }

    /// The indices of the knots that begin a span of some length.
    fn spans(&self) -> impl Iterator<Item = usize> {
        (self.degree..self.points.len()).filter(|&i| self.knots[i] < self.knots[i + 1])
    }

    fn span_at(&self, t: f64) -> usize {
        let (from, to) = self.domain();
        self.knots.partition_point(|&knot| knot <= t.max(from) && knot < to) - 1
    }

    /// The polar form of one span, by de Boor's algorithm with a new argument at each level.
    fn blossom(&self, span: usize, argument: impl Fn(usize) -> f64) -> Weighted {
        let degree = self.degree;
        let mut work: Coefficients<_> = (span - degree..=span).map(|i| self.weighted(i)).collect();
        for level in 1..=degree {
            for i in (level..=degree).rev() {
                let (low, high) = (self.knots[span - degree + i], self.knots[span + 1 + i - level]);
                work[i] = work[i - 1].blend(work[i], (argument(level - 1) - low) / (high - low));
            }
        }
        work[degree]
    }

    /// Restores each coordinate that all control points of a span share, so flat stays flat.
    fn snap_to_shared(&self, mut point: Point, span: usize) -> Point {
        let control = &self.points[span - self.degree..=span];
        for axis in (0..3).filter(|&axis| control.iter().all(|p| p[axis] == control[0][axis])) {
            point[axis] = control[0][axis];
        }
        point
    }

    /// Drops the points that a knot standing more than degree + 1 times leaves with no effect.
    fn without_idle_points(self) -> Self {
        let acts = |i: &usize| self.knots[*i] < self.knots[i + self.degree + 1];
        if (0..self.points.len()).all(|i| acts(&i)) {
            return self;
        }
        let kept: Vec<usize> = (0..self.points.len()).filter(acts).collect();
        let knots = kept
            .iter()
            .map(|&i| self.knots[i])
            .chain(self.knots[self.points.len()..].iter().copied());
        Self::from_parts(
            self.degree,
            kept.iter().map(|&i| self.points[i]).collect(),
            knots.collect(),
            self.weights().map(|weights| kept.iter().map(|&i| weights[i]).collect()),
        )
    }
}

/// Turns the degree + 1 de Boor points of one span into its Bézier points, by knot insertion.
/// `knots` are the 2 × degree knots around the span.
#[inline]
pub fn span_to_bezier<T: Blend>(control: &mut [T], knots: &[f64]) {
    let degree = control.len() - 1;
    let (from, to) = (knots[degree - 1], knots[degree]);
    for level in 1..degree {
        for i in 0..degree - level {
            let (low, high) = (knots[i + level - 1], knots[i + degree]);
            // Knots that are there already need no insertion.
            if low != from {
                control[i] = control[i].blend(control[i + 1], (from - low) / (high - low));
            }
        }
    }
    for level in 1..degree {
        for i in (level + 1..=degree).rev() {
            let high = knots[i + degree - level];
            if high != to {
                control[i] = control[i - 1].blend(control[i], (to - from) / (high - from));
            }
        }
    }
}

fn check_knots(degree: usize, points: usize, knots: &[f64]) -> Result<()> {
    let (needed, given) = (points + degree + 1, knots.len());
    let fault = if points <= degree {
        format!("degree {degree} needs at least {} control points, not {points}", degree + 1)
    } else if given != needed {
        format!("{points} control points at degree {degree} need {needed} knots, not {given}")
    } else if let Some(i) = knots.iter().position(|&knot| Point::xy(knot, 0.0).checked().is_err()) {
        format!("knot {} is {:e}, not a finite number within the limit", i + 1, knots[i])
    } else if let Some(i) = knots.windows(2).position(|pair| pair[1] < pair[0]) {
        format!("the knots fall from {} to {} at knot {}", knots[i], knots[i + 1], i + 2)
    } else if knots[degree] == knots[points] {
        "the knots leave the curve no parameter range".to_owned()
    } else {
        return Ok(());
    };
    Err(Error::input(fault))
}
