//! The source of a fit, addressed by station: a rough length along it.

use crate::geometry::{Bezier, Point, Transform};

/// A smooth chain of curves. Within a curve, the station is linear in its parameter.
pub struct Track<'a> {
    pub curves: &'a [Bezier],
    /// If the curves only guide the search: for each of them, the line that the fit must be near.
    pub facets: Option<&'a [Bezier]>,
    /// The station at the start of each curve, then at the end.
    joins: Vec<f64>,
}

/// A range of stations.
pub type Range = (f64, f64);

impl<'a> Track<'a> {
    pub fn new(curves: &'a [Bezier]) -> Self {
        let mut joins = vec![0.0];
        for (i, curve) in curves.iter().enumerate() {
            let points = [0.0, 0.25, 0.5, 0.75, 1.0].map(|t| curve.point_at(t));
            let length: f64 = points.windows(2).map(|leg| leg[0].distance(leg[1])).sum();
            // A curve may pass through one point five times without being that point.
            joins.push(joins[i] + length.max(curve.hull().diagonal() * 1e-3));
        }
        Self { curves, facets: None, joins }
    }

    /// The same stations on another image of the curves.
    pub fn on<'b>(&self, curves: &'b [Bezier], facets: Option<&'b [Bezier]>) -> Track<'b> {
        Track { curves, facets, joins: self.joins.clone() }
    }

    pub fn whole(&self) -> Range {
        (0.0, self.joins[self.curves.len()])
    }

    pub fn station(&self, curve: usize, t: f64) -> f64 {
        self.joins[curve] + (self.joins[curve + 1] - self.joins[curve]) * t
    }

    /// The curve and parameter at a station. Next to a join it is the join, so no cut leaves a
    /// sliver without a tangent.
    fn locate(&self, station: f64) -> (usize, f64) {
        let last = self.curves.len() - 1;
        if station <= 0.0 {
            return (0, 0.0);
        }
        let curve = self.joins.partition_point(|&join| join <= station) - 1;
        if curve > last {
            return (last, 1.0);
        }
        match (station - self.joins[curve]) / (self.joins[curve + 1] - self.joins[curve]) {
            t if t < 1e-12 => (curve, 0.0),
            t if t > 1.0 - 1e-12 && curve < last => (curve + 1, 0.0),
            t => (curve, t),
        }
    }

    pub fn point(&self, station: f64) -> Point {
        match self.locate(station) {
            (curve, 0.0) => self.curves[curve].start(),
            (curve, 1.0) => self.curves[curve].end(),
            (curve, t) => self.curves[curve].point_at(t),
        }
    }

    /// The point and its first two derivatives by station.
    pub fn jet(&self, station: f64) -> [Point; 3] {
        let (curve, t) = self.locate(station);
        let rate = (self.joins[curve + 1] - self.joins[curve]).recip();
        let [point, velocity, acceleration] = self.curves[curve].jet(t);
        [point, velocity * rate, acceleration * (rate * rate)]
    }

    /// The unit direction of travel, also where the curve has no speed.
    pub fn tangent(&self, station: f64) -> Point {
        let (curve, t) = self.locate(station);
        let curve = &self.curves[curve];
        match t {
            0.0 => curve.start_tangent(),
            1.0 => curve.end_tangent(),
            _ => curve.jet(t)[1].unit().or_else(|| curve.part(t, 1.0).start_tangent()),
        }
        .unwrap_or(Point::X)
    }

    /// Evenly spaced points inside a range: `least`, or one quarter of that for each curve in it.
    /// Of facets it gives the ends and middles too, since a smooth curve is farthest from those.
    pub fn samples(&self, (from, to): Range, least: usize) -> impl Iterator<Item = Point> {
        let (first, last) = (self.locate(from).0, self.locate(to).0);
        let count =
            if self.facets.is_some() { least / 2 } else { least.max((last - first) * least / 4) };
        let step = (to - from) / count as f64;
        let even = (0..count).map(move |i| {
            let station = from + step * (i as f64 + 0.5);
            let Some(facets) = self.facets else { return self.point(station) };
            let (facet, t) = self.locate(station);
            facets[facet].start().lerp(facets[facet].end(), t)
        });
        let farthest = self.facets.into_iter().flat_map(move |facets| {
            let places = (first..=last).flat_map(|facet| [(facet, 0.0), (facet, 0.5)]);
            let inside =
                places.filter(move |&(facet, t)| (from..to).contains(&self.station(facet, t)));
            inside.map(|(facet, t)| facets[facet].start().lerp(facets[facet].end(), t))
        });
        even.chain(farthest)
    }

    /// What the fit must be near, over a range.
    pub fn part(&self, (from, to): Range) -> Vec<Bezier> {
        let ((first, start), (last, end)) = (self.locate(from), self.locate(to));
        let last_with_length = if end == 0.0 && last > first { last - 1 } else { last };
        let part = |i: usize| {
            self.facets.unwrap_or(self.curves)[i]
                .part(if i == first { start } else { 0.0 }, if i == last { end } else { 1.0 })
        };
        (first..=last_with_length).map(part).collect()
    }

    /// Where a station is on [`Track::part`] of `range`: a curve's index plus its parameter.
    pub fn place_in(&self, range: Range, station: f64) -> f64 {
        let (first, (curve, t)) = (self.locate(range.0), self.locate(station));
        let last = self.locate(range.1);
        let start = if curve == first.0 { first.1 } else { 0.0 };
        let end = if curve == last.0 { last.1 } else { 1.0 };
        (curve - first.0) as f64 + if end > start { (t - start) / (end - start) } else { 0.0 }
    }

    /// A rigid map from the XY plane to a plane that the curves stay within `slack` of, and that
    /// holds their end tangents to within `turn` radians.
    pub fn plane(&self, slack: f64, turn: f64) -> Option<Transform> {
        let origin = self.point(0.0);
        let offsets = || self.curves.iter().flat_map(Bezier::points).map(|&point| point - origin);
        let longer = |a: Point, b: Point| if b.dot(b) > a.dot(a) { b } else { a };
        let x = offsets().fold(Point::ZERO, longer).unit()?;
        let tangents = [self.tangent(0.0), self.tangent(self.whole().1)];
        let holds = |plane: &Transform| {
            offsets().all(|offset| offset.dot(plane.z).abs() <= slack)
                && tangents.iter().all(|tangent| tangent.dot(plane.z).abs() <= turn)
        };
        Some(Transform::translation(origin)).filter(holds).or_else(|| {
            let normal = offsets().map(|offset| x.cross(offset)).fold(Point::ZERO, longer);
            let y = normal.cross(x).unit()?;
            Some(Transform { x, y, z: x.cross(y), origin }).filter(holds)
        })
    }
}

/// The farthest station up to `limit` that `attempt` reaches from `from`, to within 3 %, with its
/// result. The search starts at the length `guess` and gives up below the length `shortest`.
pub fn reach<T>(
    (from, limit): Range,
    guess: f64,
    shortest: f64,
    mut attempt: impl FnMut(f64) -> Option<T>,
) -> Option<(f64, T)> {
    let (mut best, mut failed) = (None, None);
    let (mut length, mut factor) = (guess.min(limit - from), 1.1_f64);
    loop {
        let to =
            if length >= (limit - from) * 0.99 && failed.is_none() { limit } else { from + length };
        match attempt(to) {
            Some(result) if to == limit => return Some((to, result)),
            Some(result) => best = Some((to, result)),
            None => failed = Some(to - from),
        }
        length = match (best.as_ref().map(|best| best.0 - from), failed) {
            (Some(good), Some(bad)) if bad <= good * 1.03 => return best,
            (Some(good), Some(bad)) => (good * bad).sqrt(),
            (Some(good), None) => good * factor,
            (None, _) => length / factor,
        };
        if length < shortest && best.is_none() || from + length <= from {
            return None;
        }
        // Stations that rounding cannot tell apart would be tried for ever.
        if from + length == to {
            return best;
        }
        factor = (factor * factor).min(4.0);
    }
}
