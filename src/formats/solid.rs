//! What STEP and IGES share: a model's accuracy, how a change is held to it, and flat arcs.

use crate::geometry::{Arc, BSpline, Bezier, Bounds, Path, Segment, Transform};

/// Entities that are read and fitted together.
pub const BATCH: usize = 1024;
/// An accuracy below this part of the largest coordinate is within a few thousand rounding errors,
/// where no fit can be proven. Some programs state the error that they happened to measure.
const MEANINGLESS: f64 = 1e-11;
/// The part of the largest coordinate that then stands in for it.
const STAND_IN: f64 = 1e-8;
/// The part of the accuracy that is left for the gaps that edges already have to their faces.
/// With none, the volume of a thin CATIA part moved by 1e-4; with this, by under 4e-5.
const EDGE_RESERVE: f64 = 0.75;
/// How far a fitted pcurve may stray from the box of its source, as a part of that box's diagonal.
const STRAY: f64 = 0.01;

/// Radians below which readers take an arc's ends for one, and draw the whole circle. OpenCASCADE
/// does so at 4e-7.
pub const FLAT: f64 = 1e-4;

/// The parabola for a [`FLAT`] arc. It is off by the chord times sweep³ / 128, which is rounding.
pub fn parabola(arc: &Arc) -> BSpline {
    let chord = [arc.start(), arc.end()];
    let middle = arc.point_at(arc.start_angle + arc.sweep / 2.0) - arc.center;
    let apex = (chord[0] + chord[1]) / 2.0 + middle * (arc.sweep * arc.sweep / 4.0);
    BSpline::from_bezier(&Bezier::polynomial([chord[0], apex, chord[1]]), 0.0, 1.0)
}

/// The accuracy to work with, where a file states `accuracy` and its coordinates go up to `reach`.
pub fn meaningful(accuracy: f64, reach: f64) -> f64 {
    if accuracy < MEANINGLESS * reach { STAND_IN * reach } else { accuracy }
}

/// The tolerance for the curves of a model that has faces.
pub fn edge_tolerance(tolerance: f64, accuracy: f64) -> f64 {
    tolerance.max(accuracy) - EDGE_RESERVE * accuracy
}

/// What a rewrite has replaced, besides edges and B-spline surfaces.
#[derive(Clone, Copy, Default)]
pub struct Changes {
    pub pcurves: bool,
    /// These are fitted as surfaces, and may be edges too.
    pub swept_curves: bool,
}

impl Changes {
    /// The accuracy of a model whose curves and surfaces have moved by these distances, if the old
    /// one no longer holds. An edge and its face can move apart, and so can a pcurve on that face.
    pub fn raise(self, accuracy: f64, [curves, surfaces]: [f64; 2]) -> Option<f64> {
        let edges = if self.swept_curves { curves.max(surfaces) } else { curves };
        let added = edges + surfaces + if self.pcurves { curves } else { 0.0 };
        // Rounding to two digits takes off less than a twentieth.
        let rounded_up = |value: f64| format!("{:.1e}", value * 1.05).parse().unwrap_or(value);
        (added > (1.0 - EDGE_RESERVE) * accuracy).then(|| rounded_up(accuracy + added))
    }
}

/// A map that stretches every step of a pcurve within `hull` at least as much as its surfaces do.
/// `factors` bounds that for a region of the parameters. `None` if no bound leaves room for a fit.
pub fn pcurve_stretch(
    hull: Bounds,
    tolerance: f64,
    factors: impl FnOnce(Bounds) -> Option<[f64; 2]>,
) -> Option<Transform> {
    let margin = STRAY * hull.diagonal();
    // Factors of at least this keep the fit inside the region for which they hold.
    let [u, v] =
        factors(hull.grown(margin))?.map(|own| (own > 0.0).then(|| own.max(tolerance / margin)));
    let (u, v) = u.zip(v)?;
    (tolerance / u.max(v) > MEANINGLESS * hull.magnitude()).then(|| Transform::scale(u, v, u))
}

/// A fitted path as one spline over the parameter range of its source.
pub fn as_spline(fit: &Path, range: &[f64]) -> BSpline {
    match fit.segments() {
        [Segment::Spline(spline)] => spline.clone(),
        _ => {
            let (breaks, [from, to]) = (fit.breaks(), [range[0], range[range.len() - 1]]);
            let (first, last) = (breaks[0], breaks[breaks.len() - 1]);
            let moved = |&t: &f64| {
                if t == last { to } else { from + (t - first) * (to - from) / (last - first) }
            };
            BSpline::from_beziers(&fit.beziers(), &breaks.iter().map(moved).collect::<Vec<_>>())
        }
    }
}
