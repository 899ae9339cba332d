//! Least squares in one parameter, as a linear map from samples to control points.
//!
//! Since the map is linear, and interpolates at the borders and at creases, a surface keeps what
//! its rows share: a collapsed edge, a seam, a plane, and the tangent plane across a joint.

use crate::geometry::bernstein::Weighted;
use crate::geometry::surface::{Collocation, Grid, Site, add_multiple};
use crate::solve::band::Triangular;

/// The weight of a border's derivative in the least squares, for a span of length 1. The error of
/// plain least squares is steepest at the borders, which is where faces meet. Of 0 to 0.02, this
/// needed the fewest points on a CATIA fan of 189 quintic surfaces.
const LEANING: f64 = 0.005;

/// The splines of one parameter that a fit may choose from.
#[derive(Clone, Debug)]
pub struct Space {
    pub degree: usize,
    /// Clamped, with repeats.
    pub knots: Vec<f64>,
}

impl Space {
    /// The number of control points.
    pub fn dimension(&self) -> usize {
        self.knots.len() - self.degree - 1
    }

    pub fn breaks(&self) -> Vec<f64> {
        let mut breaks = self.knots.clone();
        breaks.dedup();
        breaks
    }
}

/// How many derivatives are interpolated, besides the point.
#[derive(Clone, Copy)]
pub struct Pins {
    /// At the first and the last parameter.
    pub ends: [usize; 2],
    /// On each side of a knot that stands as often as the degree.
    pub creases: usize,
    /// Where only the point is interpolated, the first derivative is approximated too.
    pub leans: bool,
}

pub struct Projection {
    pub sites: Vec<Site>,
    pub collocation: Collocation,
    /// For each site, the length of the parameter that it stands for; 0 where it is interpolated.
    shares: Vec<f64>,
    /// Each interpolated site with the control point that it settles, in the order of solving.
    pinned: Vec<(usize, usize)>,
    is_pinned: Vec<bool>,
    /// The Cholesky factor of the normal equations, with a unit row for each pinned point.
    factor: Triangular,
    /// Whether there were enough control points for all the pins.
    pub has_all_pins: bool,
}

impl Projection {
    /// `source_breaks` are sampled between too, so that no span of the source goes unseen. `None`
    /// if the knots are too close for `f64`.
    pub fn new(space: &Space, pins: Pins, source_breaks: &[f64]) -> Option<Self> {
        let (degree, knots) = (space.degree, &space.knots);
        let (mut sites, mut shares, mut pinned) = (Vec::new(), Vec::new(), Vec::new());
        let mut has_all_pins = true;
        let is_joint = |&k: &usize| knots[k] < knots[k + 1] && knots[k + 1 - degree] == knots[k];
        let starts: Vec<usize> = (degree..space.dimension()).filter(is_joint).collect();
        for (run, &start) in starts.iter().enumerate() {
            let is_last = run + 1 == starts.len();
            let to = knots[if is_last { space.dimension() } else { starts[run + 1] }];
            let end = knots.partition_point(|&knot| knot < to);
            let (first, last) = (start - degree, end - 1);
            let mut orders = [(run == 0, 0), (is_last, 1)]
                .map(|(is_end, side)| if is_end { pins.ends[side] } else { pins.creases })
                .map(|order| order.min(degree - 1));
            while orders[0] + orders[1] >= last - first {
                orders[usize::from(orders[1] > orders[0])] -= 1;
                has_all_pins = false;
            }
            for site in Site::jet(knots[start], orders[0], false) {
                pinned.push((sites.len(), first + site.order));
                sites.push(site);
            }
            shares.resize(sites.len(), 0.0);
            let leans = |order: usize| pins.leans && order == 0 && degree > 1;
            let lean = |from: f64, to: f64| LEANING * (to - from).powi(3);
            if leans(orders[0]) {
                sites.push(Site { order: 1, ..sites[sites.len() - 1] });
                shares.push(lean(knots[start], knots[start + 1]));
            }
            for (t, share) in samples(&knots[start..=end], degree, source_breaks) {
                sites.push(Site::at(t));
                shares.push(share);
            }
            for site in Site::jet(to, orders[1], true) {
                pinned.push((sites.len(), last - site.order));
                sites.push(site);
            }
            shares.resize(sites.len(), 0.0);
            if leans(orders[1]) {
                sites.push(Site { order: 1, ..sites[sites.len() - 1] });
                shares.push(lean(knots[end - 1], to));
            }
        }
        let collocation = Collocation::new(degree, knots, &sites);
        let mut is_pinned = vec![false; space.dimension()];
        let mut factor = Triangular::new(space.dimension(), degree + 1);
        for &(_, point) in &pinned {
            (is_pinned[point], factor.normal_row(point).0[0]) = (true, 1.0);
        }
        for (site, share) in shares.iter().enumerate() {
            let (first, band) = collocation.row(site);
            for a in (0..=degree).filter(|a| !is_pinned[first + a]) {
                let row = factor.normal_row(first + a).0;
                for b in (a..=degree).filter(|b| !is_pinned[first + b]) {
                    row[b - a] += share * band[a] * band[b];
                }
            }
        }
        let is_sound = factor.factor_normal_equations();
        is_sound.then_some(Self {
            sites,
            collocation,
            shares,
            pinned,
            is_pinned,
            factor,
            has_all_pins,
        })
    }

    /// The control points for each column of `samples`, which has one row for each site.
    pub fn fit(&self, samples: &Grid<Weighted>) -> Grid<Weighted> {
        let (count, width) = (self.is_pinned.len(), samples.shape[1]);
        let mut net = Grid::filled([count, width], Weighted::default());
        let mut rest = vec![Weighted::default(); width];
        for &(site, point) in &self.pinned {
            let (first, band) = self.collocation.row(site);
            rest.copy_from_slice(samples.row(site));
            for (other, &value) in (first..).zip(band).filter(|(other, _)| *other != point) {
                add_multiple(&mut rest, net.row(other), -value);
            }
            set_quotient(net.row_mut(point), &rest, band[point - first]);
        }
        for (site, &share) in self.shares.iter().enumerate().filter(|(_, share)| **share > 0.0) {
            let (first, band) = self.collocation.row(site);
            rest.copy_from_slice(samples.row(site));
            for (point, &value) in (first..).zip(band).filter(|(i, _)| self.is_pinned[*i]) {
                add_multiple(&mut rest, net.row(point), -value);
            }
            for (point, &value) in (first..).zip(band).filter(|(i, _)| !self.is_pinned[*i]) {
                add_multiple(net.row_mut(point), &rest, share * value);
            }
        }
        // Forward and then backward substitution, for all columns at once.
        for i in 0..count {
            let row = self.factor.row(i).0;
            set_quotient(&mut rest, net.row(i), row[0]);
            net.row_mut(i).copy_from_slice(&rest);
            (i..).zip(row).skip(1).for_each(|(k, &r)| add_multiple(net.row_mut(k), &rest, -r));
        }
        for i in (0..count).rev() {
            let row = self.factor.row(i).0;
            rest.copy_from_slice(net.row(i));
            (i..).zip(row).skip(1).for_each(|(k, &r)| add_multiple(&mut rest, net.row(k), -r));
            set_quotient(net.row_mut(i), &rest, row[0]);
        }
        net
    }
}

fn set_quotient(out: &mut [Weighted], row: &[Weighted], divisor: f64) {
    let factor = divisor.recip();
    out.iter_mut().zip(row).for_each(|(out, &value)| *out = value * factor);
}

/// Parameters strictly between the first and last of `knots`, each with its weight in the
/// trapezoidal rule. They include the knots and the spans' middles, where a fit's error peaks.
fn samples(knots: &[f64], degree: usize, source_breaks: &[f64]) -> Vec<(f64, f64)> {
    let spans = || knots.windows(2).filter(|ends| ends[0] < ends[1]);
    // The error of a lone span swings degree + 2 times, and that of one among many only twice.
    let least = 2 * (degree.max(2) + 2 * degree / spans().count());
    let mut places = Vec::new();
    for ends in spans() {
        let after = source_breaks.partition_point(|&t| t <= ends[0]);
        let inside = &source_breaks[after..source_breaks.partition_point(|&t| t < ends[1])];
        let step = (ends[1] - ends[0]) / least as f64;
        places.extend((0..least).map(|k| ends[0] + step * k as f64));
        for short in inside.windows(2).filter(|pair| pair[1] - pair[0] < 2.0 * step) {
            places.extend([short[0], short[0].midpoint(short[1])]);
        }
    }
    places.push(knots[knots.len() - 1]);
    places.sort_by(f64::total_cmp);
    places.dedup();
    places.windows(3).map(|near| (near[1], (near[2] - near[0]) / 2.0)).collect()
}
