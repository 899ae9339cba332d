//! A surface seen along one parameter: a few curves at fixed values of the other, which share knots.

use super::Task;
use super::projection::{Pins, Projection, Space};
use crate::fit::Continuity;
use crate::geometry::bernstein::Weighted;
use crate::geometry::surface::{Grid, Site, divide_by_weight};

/// First derivatives that differ by less than this part are equal but for the file's rounding. It
/// is also the angle, in radians, from which a curve has a corner.
const KINK: f64 = 1e-3;
/// Second derivatives that differ by less than this part gain nothing from a double knot.
const BEND: f64 = 0.05;
/// Samples of all sections together, which then take about a gigabyte.
const MOST_SAMPLES: usize = 1 << 24;

/// A knot of the source that the result has too.
#[derive(Clone, Copy)]
pub struct Joint {
    pub t: f64,
    /// The lowest derivative that jumps there; 0 for a gap.
    pub jump: usize,
}

pub struct Sections<'a> {
    pub task: &'a Task<'a>,
    axis: usize,
    /// The control points of each curve, as a column.
    net: Grid<Weighted>,
    pub breaks: Vec<f64>,
    pub pins: Pins,
    pub joints: Vec<Joint>,
    /// The source has a smooth join that is below the continuity asked for.
    pub is_rough: bool,
}

/// A space, and how well it holds the sections.
#[derive(Clone)]
pub struct Trial {
    pub space: Space,
    /// The largest sampled distance in each span, and in all.
    pub errors: Vec<f64>,
    pub error: f64,
}

impl<'a> Sections<'a> {
    pub fn new(task: &'a Task<'a>, axis: usize) -> Self {
        let (source, other) = (&task.source, 1 - axis);
        // As many in each span as determine a polynomial of its degree, with the borders.
        // A quotient has twice the coefficients, and can differ between borders that a fit holds.
        let (across, degree) = (source.breaks(other), source.degrees()[other]);
        let count = if source.weights().is_some() { 2 * degree } else { degree };
        let mut places = Vec::new();
        for ends in across.windows(2) {
            let at = |k: usize| ends[0] + (ends[1] - ends[0]) * k as f64 / count as f64;
            places.extend((0..count).map(|k| Site::at(at(k))));
        }
        places.push(Site::at(across[across.len() - 1]));
        let net = if axis == 0 { task.net.transposed() } else { task.net.clone() };
        let mut this = Self {
            task,
            axis,
            net: source.collocation(other, &places).apply(&net).transposed(),
            breaks: source.breaks(axis),
            pins: Pins { ends: [0; 2], creases: 0, leans: false },
            joints: Vec::new(),
            is_rough: false,
        };
        this.find_joints();
        this.pins = this.choose_pins();
        this
    }

    /// One row for each site, in the coordinates that are fitted.
    fn sample(&self, sites: &[Site]) -> Grid<Weighted> {
        let mut samples = self.task.source.collocation(self.axis, sites).apply(&self.net);
        if self.task.drops_weights() {
            divide_by_weight(&mut samples, [sites, &vec![Site::at(0.0); self.net.shape[1]]]);
        }
        samples
    }

    /// The lowest derivative that differs between the end of one span and the start of another,
    /// or 3, and whether the tangent turns there.
    fn jump(&self, end: f64, start: f64) -> (usize, bool) {
        let sites: Vec<Site> = Site::jet(end, 2, true).chain(Site::jet(start, 2, false)).collect();
        let jets = self.sample(&sites).map(Weighted::numerator);
        let pairs = |order: usize| jets.row(order).iter().zip(jets.row(order + 3));
        let size =
            |order| pairs(order).map(|(a, b)| a.length().max(b.length())).fold(0.0, f64::max);
        let domain = self.breaks[self.breaks.len() - 1] - self.breaks[0];
        let noise = [self.task.noise, KINK * size(1), BEND * size(2) + KINK * size(1) / domain];
        let jumps = |&order: &usize| pairs(order).any(|(a, b)| a.distance(*b) > noise[order]);
        let turns = pairs(1).any(|(a, b)| a.distance(*b) > noise[1] && a.angle_to(*b) > KINK);
        ((0..3).find(jumps).unwrap_or(3), turns)
    }

    fn find_joints(&mut self) {
        let (source, axis) = (&self.task.source, self.axis);
        let required = match self.task.continuity {
            Continuity::C1 => 1,
            Continuity::G2 | Continuity::C2 => 2,
            _ => 0,
        };
        for (t, count) in source.multiplicities(axis).skip(1).take(self.breaks.len() - 2) {
            if count + 2 <= source.degrees()[axis] {
                continue;
            }
            match self.jump(t, t) {
                (jump @ 1.., false) if jump <= required => self.is_rough = true,
                (jump @ ..=2, _) if jump == 0 || jump < self.task.degree => {
                    self.joints.push(Joint { t, jump });
                }
                _ => {}
            }
        }
    }

    fn choose_pins(&self) -> Pins {
        let (asked, keeps) = match self.task.continuity {
            Continuity::C0 => return Pins { ends: [0; 2], creases: 0, leans: false },
            Continuity::Keep => (0, true),
            Continuity::G1 | Continuity::C1 => (1, false),
            Continuity::G2 | Continuity::C2 => (2, false),
        };
        let ends = [self.breaks[0], self.breaks[self.breaks.len() - 1]];
        let at_seam = match self.jump(ends[1], ends[0]).0 {
            0 => 0,
            3 if keeps => 2,
            _ => 1,
        };
        let borders = self.sample(&ends.map(Site::at)).map(Weighted::point);
        let is_pole = |side: usize| {
            borders.row(side).iter().all(|p| p.distance(borders[[side, 0]]) <= self.task.noise)
        };
        let ends = [0, 1].map(|side| asked.max(at_seam).max(is_pole(side).into()));
        Pins { ends, creases: asked.max(1), leans: true }
    }

    pub fn projection(&self, space: &Space) -> Option<Projection> {
        Projection::new(space, self.pins, &self.breaks)
    }

    pub fn trial(&self, space: Space) -> Option<Trial> {
        let is_affordable = |own: &Projection| own.sites.len() * self.net.shape[1] <= MOST_SAMPLES;
        let projection = self.projection(&space).filter(is_affordable)?;
        let samples = self.sample(&projection.sites);
        let mut net = projection.fit(&samples);
        self.task.confine(&mut net);
        let (fitted, breaks) = (projection.collocation.apply(&net), space.breaks());
        let (mut errors, mut span) = (vec![0.0_f64; breaks.len() - 1], 0);
        for (i, site) in projection.sites.iter().enumerate().filter(|(_, site)| site.order == 0) {
            let gaps = fitted.row(i).iter().zip(samples.row(i)).map(|(a, b)| a.point() - b.point());
            let error = gaps.map(|gap| gap.dot(gap)).fold(0.0, f64::max).sqrt();
            errors[span] = errors[span].max(error);
            // A site on a knot counts for the spans on both sides.
            if site.t >= breaks[span + 1] && span + 1 < errors.len() {
                span += 1;
                errors[span] = error;
            }
        }
        let error = errors.iter().copied().fold(0.0, f64::max);
        error.is_finite().then_some(Trial { space, errors, error })
    }

    /// The space that holds the source exactly, if it is within the degree or was elevated to its
    /// own. Elevation raises each knot's multiplicity with the degree.
    pub fn exact(&self) -> Option<Trial> {
        let (source, own) = (&self.task.source, self.task.source.degrees()[self.axis]);
        let degrees = if own <= self.task.degree { own..=own } else { 1..=self.task.degree };
        degrees.filter(|_| !self.is_rough).find_map(|degree| {
            let repeats = |(knot, count): (f64, usize)| {
                std::iter::repeat_n(knot, (count + degree).saturating_sub(own))
            };
            let knots = source.multiplicities(self.axis).flat_map(repeats).collect();
            let trial = self.trial(Space { degree, knots })?;
            (trial.error <= self.task.noise).then_some(Trial { error: 0.0, ..trial })
        })
    }
}
