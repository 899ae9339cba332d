//! Lowers the surfaces of a model that is being rewritten, and keeps their figures for the report.

mod compare;

pub use compare::face_distance;

use std::collections::BTreeMap;

use super::placement::{is_aligned, narrowed};
use super::{ConvertOptions, Report, Traced};
use crate::drawing::{Face, FaceKind, LossKind, WarningKind};
use crate::error::{Error, ErrorKind, Result};
use crate::fit::surface::{FittedSurface, lower_profile, lower_surface};
use crate::fit::{BoxRule, Spec};
use crate::formats::{Extent, SurfaceJob, SurfaceRule};
use crate::geometry::{Bounds, Path, Surface, Transform};
use crate::parallel;

/// The least default tolerance, in millimetres. Models state accuracies down to 1e-7 mm, which a
/// cubic surface would meet only with tens of thousands of control points.
const LEAST_DEFAULT: f64 = 0.001;
/// Covers the few roundings in mapping a length or a point.
const ROUNDING: f64 = 8.0 * f64::EPSILON;
/// The curves of constant `u`, and of constant `v`, that stand for a surface in a trace.
const TRACED_CURVES: usize = 5;

/// A surface that a conversion replaced.
///
/// ```no_run
/// use curveport::{ConvertOptions, convert_file};
///
/// let mut options = ConvertOptions::default();
/// options.degree = Some(3);
/// for surface in convert_file("part.step", "cubic.step", &options)?.surfaces {
///     println!("{} moved by at most {}", surface.label, surface.distance);
/// }
/// # Ok::<(), curveport::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LoweredSurface {
    /// Its entity, such as `surface #12`.
    pub label: String,
    /// A proven upper bound on how far it moved, in the report's unit.
    pub distance: f64,
    /// The largest turn of its normal, in radians. It is sampled, not proven.
    pub angle: f64,
    /// The higher of its two degrees, before and after.
    pub degree: [usize; 2],
    /// Its control points, before and after.
    pub points: [usize; 2],
}

/// The most by which the angle between two faces grew, in radians: each of them may have turned
/// away from the other.
pub fn added_angle(surfaces: &[LoweredSurface]) -> f64 {
    let mut angles: Vec<f64> = surfaces.iter().map(|surface| surface.angle).collect();
    angles.sort_by(|a, b| b.total_cmp(a));
    angles.iter().take(2).fold(0.0, |sum, angle| sum + angle)
}

/// Whether the result is a wireframe of a model, though that was not asked for.
pub fn are_dropped_unasked(report: &Report, options: &ConvertOptions) -> bool {
    report.notes.has_lost(LossKind::Surface) && options.surfaces != SurfaceRule::Drop
}

/// The tolerance for surfaces, where none was given and curves get `for_curves`.
pub fn default_tolerance(extent: &Extent, for_curves: f64) -> f64 {
    let millimetres = extent.unit.map_or(1.0, |unit| unit.millimetres()) * extent.user_unit;
    extent.uncertainty.unwrap_or(for_curves).max(LEAST_DEFAULT / millimetres)
}

/// Fits across threads; `None` for a surface that stays. One that is refused and cannot be lowered
/// is named in the report.
pub fn lower(
    jobs: &[SurfaceJob],
    spec: &Spec,
    report: &mut Report,
) -> Result<Vec<Option<Surface>>> {
    let fits = parallel::map(jobs, |job| fit_placed(job, spec));
    let settle = |(job, fit): (&SurfaceJob, Result<Option<FittedSurface>>)| match fit {
        Ok(fit) => Ok(fit.map(|fit| record(job, fit, spec, report))),
        Err(error) if error.kind() == ErrorKind::Constraint => {
            report.notes.leave_unconverted(LossKind::Surface, SurfaceJob::NAME, 1);
            let cause = format!("{} stays as it is: {}", job.label, error.cause());
            match error.remedy() {
                Some(remedy) => report.notes.advise(WarningKind::Accuracy, cause, remedy),
                None => report.notes.warn(WarningKind::Accuracy, cause),
            }
            Ok(None)
        }
        Err(error) => Err(error.about(&job.label)),
    };
    jobs.iter().zip(fits).map(settle).collect()
}

/// Fits in the surface's own coordinates so that tolerance and box hold wherever it is drawn.
fn fit_placed(job: &SurfaceJob, spec: &Spec) -> Result<Option<FittedSurface>> {
    if job.offset.is_infinite() {
        let cause = "a replica or a derived shape would magnify the change by no known bound";
        return if spec.accepts.surface(&job.surface) {
            Ok(None)
        } else {
            Err(Error::constraint(cause))
        };
    }
    let stretch = job.placements.iter().map(Transform::stretch).fold(0.0, f64::max);
    let stretch = if stretch > 0.0 { stretch } else { 1.0 };
    let fit = |box_rule| {
        let spec =
            Spec { tolerance: spec.tolerance / stretch * (1.0 - ROUNDING), box_rule, ..*spec };
        let fitted = match &job.sweep {
            Some(sweep) => lower_profile(&job.surface, sweep, &spec, job.offset)?,
            None => lower_surface(&job.surface, &spec, job.offset)?,
        };
        Ok(fitted.map(|fit| FittedSurface { distance: fit.distance * stretch, ..fit }))
    };
    let Some(BoxRule::Given(given)) = spec.box_rule else { return fit(spec.box_rule) };

    let everywhere = Bounds { min: Bounds::EMPTY.max, max: Bounds::EMPTY.min };
    let own = job.placements.iter().fold(everywhere, |own, map| narrowed(own, given, map));
    if job.placements.iter().all(is_aligned) {
        return fit(Some(BoxRule::Given(own)));
    }
    // A turned box is no box in the surface's coordinates. Try ever smaller ones, and check.
    for rule in [BoxRule::Given(own), BoxRule::Hull, BoxRule::Tight] {
        let fitted = fit(Some(rule))?;
        let points = fitted.as_ref().map_or(&job.surface, |fit| &fit.surface).points();
        let holds = |map: &Transform| points.iter().all(|&point| given.contains(map.point(point)));
        if job.placements.iter().all(holds) {
            return Ok(fitted);
        }
    }
    Err(Error::constraint("its control points leave the box where it is drawn turned")
        .with_remedy("widen `box`"))
}

fn record(job: &SurfaceJob, fit: FittedSurface, spec: &Spec, report: &mut Report) -> Surface {
    let FittedSurface { surface, distance, angle } = fit;
    let both = [&job.surface, &surface];
    // A swept curve has one control point for each row of its strip.
    let points =
        both.map(|own| if job.sweep.is_some() { own.counts()[0] } else { own.points().len() });
    let (label, degree) = (job.label.clone(), both.map(Surface::degree));
    if let Some(trace) = &mut report.trace {
        let map = job.placements.first().unwrap_or(&Transform::IDENTITY);
        let [before, after] = both.map(|own| iso_curves(own, map, job.sweep.is_some()));
        let label = label.clone();
        trace.curves.push(Traced {
            label,
            before,
            after,
            distance,
            changed: true,
            ..Traced::default()
        });
    }
    report.tolerance = report.tolerance.map(|own| own.max(spec.tolerance));
    report.surfaces.push(LoweredSurface { label, distance, angle, degree, points });
    surface
}

/// Curves of constant parameter, with the borders. A swept curve's `strip` has only the one.
fn iso_curves(surface: &Surface, map: &Transform, is_strip: bool) -> Vec<Path> {
    let mut placed = surface.clone();
    placed.transform(map);
    if is_strip {
        return vec![placed.first_border().into()];
    }
    let mut curves = Vec::new();
    for own in [placed.transposed(), placed] {
        let (from, to) = own.domain()[1];
        let at = |i: usize| from + (to - from) * i as f64 / (TRACED_CURVES - 1) as f64;
        curves.extend((0..TRACED_CURVES).map(|i| Path::from(own.curve_at_v(at(i)))));
    }
    curves.retain(Path::has_length);
    curves
}

/// The surfaces by kind, with each copy counted: `plane`, or `rational B-spline of degree 5`.
pub fn census(faces: &[Face]) -> BTreeMap<String, usize> {
    let mut counts = BTreeMap::new();
    for face in faces {
        let offset = if face.offset == 0.0 { "" } else { "offset " };
        let name = match (face.kind, face.splines.as_slice()) {
            (FaceKind::Spline, [net]) => {
                let rational = if net.weights().is_some() { "rational " } else { "" };
                format!("{offset}{rational}B-spline of degree {}", net.degree())
            }
            (kind, _) => format!("{offset}{}", kind.name()),
        };
        *counts.entry(name).or_default() += face.placements.len();
    }
    counts
}
