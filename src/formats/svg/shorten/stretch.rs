//! The stretch of the source that each segment of a fit stands for.
//!
//! The stretches follow each other and cover the source, so proofs against them add up to a proof
//! of the whole path, however well or badly their ends were chosen.

use super::candidates::{arrival, point_and_velocity};
use crate::geometry::{Bezier, Path, Segment, Xy};
use crate::measure::nearest::{locate, nearest_on_chain};
use crate::measure::{Link, prove};

/// Chords by which the length of a curve is estimated.
const CHORDS: usize = 8;
/// Where a candidate is sampled before it is proven. Most fail in the middle.
const SAMPLES: [f64; 7] = [0.5, 0.25, 0.75, 0.1, 0.9, 0.37, 0.63];

pub struct Stretch {
    curves: Vec<Bezier>,
    /// With the fit's parameter running from 0 to 1.
    links: Vec<Link>,
    /// Points of the source, each with the fit's parameter near it.
    samples: [(Xy, f64); SAMPLES.len()],
}

impl Stretch {
    /// One for each segment of `fit`.
    pub fn all(source: &Path, fit: &[Segment], tolerance: f64) -> Vec<Self> {
        if source.segments() == fit {
            return fit.iter().map(|own| Self::new(own.beziers(), own)).collect();
        }
        let mut curves = source.beziers();
        let start = Xy::from(fit[0].start());
        if source.returns_to_start()
            && (Xy::from(curves[0].start()) - start).length() > 1e-6 * tolerance
        {
            let place = Ruler::of(&curves).nearest(&curves, start, (0.0, f64::INFINITY), 0.0);
            curves =
                [part(&curves, place, curves.len() as f64), part(&curves, 0.0, place)].concat();
        }
        let (ruler, mut from) = (Ruler::of(&curves), 0.0);
        let stretch = |(index, segment): (usize, &Segment)| {
            let (behind, length) = (ruler.length_at(from), Ruler::of(&segment.beziers()).length());
            // Noise makes the source longer than its fit, but hardly twice as long.
            let window =
                (behind + 0.8 * length - 2.0 * tolerance, behind + 2.0 * length + 4.0 * tolerance);
            let to = match index + 1 < fit.len() {
                true => {
                    ruler.nearest(&curves, segment.end().into(), window, behind + length).max(from)
                }
                false => curves.len() as f64,
            };
            Self::new(part(&curves, std::mem::replace(&mut from, to), to), segment)
        };
        fit.iter().enumerate().map(stretch).collect()
    }

    fn new(curves: Vec<Bezier>, fit: &Segment) -> Self {
        let (source, own) = (Ruler::of(&curves), fit.beziers());
        let (ruler, count) = (Ruler::of(&own), own.len() as f64);
        let scale = source.length() / ruler.length().max(f64::MIN_POSITIVE);
        let place = |t: f64| source.place_at(ruler.length_at(t * count) * scale);
        let links = (1..CHORDS).map(|i| i as f64 / CHORDS as f64);
        let links = links.map(|t| Link { source: place(t), fit: t }).collect();
        let samples = SAMPLES.map(|t| {
            let (index, u) = locate(&curves, place(t));
            (curves[index].point_at(u).into(), t)
        });
        Self { curves, links, samples }
    }

    /// A quick look, which spares most candidates the proof.
    pub fn seems_near(&self, segment: &Segment, tolerance: f64) -> bool {
        self.samples.iter().all(|&(point, t)| {
            let (own, velocity) = point_and_velocity(segment, t);
            let t = t + (point - own).dot(velocity) / (velocity.square() + f64::MIN_POSITIVE);
            (point_and_velocity(segment, t.clamp(0.0, 1.0)).0 - point).length() <= tolerance
        })
    }

    /// A proven bound of at most `tolerance` on the distance of a segment, if one is found.
    pub fn prove(&self, segment: &Segment, tolerance: f64) -> Option<f64> {
        let curves = segment.beziers();
        let scaled = |link: &Link| Link { fit: link.fit * curves.len() as f64, ..*link };
        let links: Vec<Link> = self.links.iter().map(scaled).collect();
        let blur = arrival(segment);
        let bound = prove(&self.curves, &curves, &links, tolerance - blur).bound + blur;
        (bound <= tolerance).then_some(bound)
    }
}

/// The curves between two places of a chain. A place is a curve's index plus its parameter.
fn part(curves: &[Bezier], from: f64, to: f64) -> Vec<Bezier> {
    let (first, u) = locate(curves, from);
    if to <= from {
        return vec![Bezier::polynomial([curves[first].point_at(u); 2])];
    }
    let cut = |index: usize| {
        let [from, to] = [from, to].map(|place| (place - index as f64).clamp(0.0, 1.0));
        curves[index].part(from, to)
    };
    (first..to.ceil() as usize).map(cut).collect()
}

/// Marks along a chain of curves, for going between places and estimated lengths.
struct Ruler(Vec<Mark>);

#[derive(Clone, Copy)]
struct Mark {
    place: f64,
    length: f64,
    point: Xy,
}

impl Ruler {
    fn of(curves: &[Bezier]) -> Self {
        let mut last = Mark { place: 0.0, length: 0.0, point: curves[0].start().into() };
        let mut marks = vec![last];
        for (index, curve) in curves.iter().enumerate() {
            let count = if curve.degree() == 1 { 1 } else { CHORDS };
            for t in (1..=count).map(|i| i as f64 / count as f64) {
                let point = Xy::from(curve.point_at(t));
                let length = last.length + (point - last.point).length();
                last = Mark { place: index as f64 + t, length, point };
                marks.push(last);
            }
        }
        Self(marks)
    }

    fn length(&self) -> f64 {
        self.0[self.0.len() - 1].length
    }

    /// The index of the mark that ends the chord on which `given` reaches `value`.
    fn chord(&self, value: f64, given: impl Fn(&Mark) -> f64) -> usize {
        self.0.partition_point(|mark| given(mark) < value).clamp(1, self.0.len() - 1)
    }

    fn interpolate(&self, value: f64, given: fn(&Mark) -> f64, wanted: fn(&Mark) -> f64) -> f64 {
        let next = self.chord(value, given);
        let (a, b) = (&self.0[next - 1], &self.0[next]);
        let share = (value - given(a)) / (given(b) - given(a)).max(f64::MIN_POSITIVE);
        wanted(a) + (wanted(b) - wanted(a)) * share.clamp(0.0, 1.0)
    }

    fn length_at(&self, place: f64) -> f64 {
        self.interpolate(place, |mark| mark.place, |mark| mark.length)
    }

    fn place_at(&self, length: f64) -> f64 {
        self.interpolate(length, |mark| mark.length, |mark| mark.place)
    }

    /// The place nearest a point, within a window of lengths. Where the source passes the point
    /// twice, the pass nearer the `expected` length wins.
    fn nearest(&self, curves: &[Bezier], point: Xy, window: (f64, f64), expected: f64) -> f64 {
        let [first, last] =
            [window.0, window.1].map(|length| self.chord(length, |mark| mark.length));
        let foot = |pair: &[Mark]| {
            let [a, b] = [pair[0], pair[1]];
            let along = b.point - a.point;
            let share = (point - a.point).dot(along) / (along.square() + f64::MIN_POSITIVE);
            let seed = a.place + (b.place - a.place) * share.clamp(0.0, 1.0);
            let place = nearest_on_chain(curves, point.point(), seed, a.place, b.place);
            let (index, u) = locate(curves, place);
            let gap = (Xy::from(curves[index].point_at(u)) - point).length();
            (gap + 1e-9 * (a.length - expected).abs(), place)
        };
        let feet = self.0[first - 1..=last].windows(2).map(foot);
        feet.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |(_, place)| place)
    }
}
