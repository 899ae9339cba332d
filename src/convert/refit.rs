//! Runs the engine over a document's curves, and keeps the figures for the report.

use super::placement::fit_placed;
use super::simplify::{self, Placed};
use super::surfaces;
use super::{ConvertOptions, Counts, Plane, Report, Trace, Traced, plane};
use crate::drawing::{Glyph, Notes, Shape, Unit};
use crate::error::{Error, Result};
use crate::fit::truetype::GlyphFitter;
use crate::fit::{Accepts, Arcs, BoxRule, Fitted, Rounding, Spec, arc_error, facet_sags};
use crate::formats::{Extent, Format, Job, Refitter, SurfaceJob, SurfaceRule};
use crate::geometry::{Path, Segment, Surface, Transform};
use crate::{limits, parallel, progress};

/// Placements of one path that a trace shows.
const TRACED_PLACEMENTS: usize = 256;

/// The part of the tolerance below which a curve that only changes format counts as unmoved.
const NEGLIGIBLE: f64 = 1e-6;

/// The fitting of one document.
pub struct Refit<'a> {
    options: &'a ConvertOptions,
    to: &'static Format,
    /// Its tolerance is what remains after `spent`.
    spec: Spec,
    /// How far the curves were moved before fitting.
    spent: f64,
    /// Surfaces have a default of their own, and are not held to what `tighten` sets.
    surface_tolerance: f64,
    /// Remembers shapes from one batch of glyphs to the next.
    glyph_fitter: Option<GlyphFitter>,
    rounding: Option<Rounding>,
    /// Of the facets that simplifying has left, where the tolerance is the default.
    facet_sags: Vec<f64>,
    pub report: Report,
}

impl<'a> Refit<'a> {
    pub fn new(from: &Format, to: &'static Format, options: &'a ConvertOptions) -> Self {
        let spec = Spec {
            accepts: options.accepts(to),
            tolerance: 0.0,
            continuity: options
                .continuity
                .or(options.target.as_ref().map(|target| target.continuity))
                .unwrap_or(to.usual_continuity),
            box_rule: options.box_rule,
            effort: options.effort,
            form: to.form,
            same_parameter: false,
            simplify: options.simplification(),
        };
        let mut report = Report::new("convert", from, to);
        report.trace = options.keep_curves.then(Trace::default);
        options.warn_of_limits(from, to, &mut report.notes);
        let (glyph_fitter, rounding, facet_sags) = (None, None, Vec::new());
        Self {
            options,
            to,
            spec,
            spent: 0.0,
            surface_tolerance: 0.0,
            glyph_fitter,
            rounding,
            facet_sags,
            report,
        }
    }

    /// Settles the tolerance for a document of this extent, and returns it.
    pub fn set_tolerance(&mut self, extent: &Extent) -> Result<f64> {
        let tolerance = match self.options.tolerance {
            Some(length) => length.resolve(extent, &mut self.report.notes)?,
            None => self.to.conventions.default_tolerance(extent),
        };
        self.spec.tolerance = tolerance;
        self.surface_tolerance = match self.options.tolerance {
            Some(_) => tolerance,
            None => surfaces::default_tolerance(extent, tolerance),
        };
        self.report.tolerance = Some(tolerance);
        self.report.unit = self.to.conventions.unit_name(extent);
        Ok(tolerance)
    }

    pub fn tolerance(&self) -> f64 {
        self.report.tolerance.unwrap_or_default()
    }

    /// The part of the tolerance that fitting may still use.
    pub fn remaining(&self) -> f64 {
        self.spec.tolerance
    }

    pub fn widen(&mut self, by: f64) {
        self.report.tolerance = Some(self.tolerance() + by);
        self.spec.tolerance += by;
    }

    /// Records that the curves were moved by `distance`, which is less than what remains.
    pub fn spend(&mut self, distance: f64) {
        if distance > 0.0 {
            self.spent += distance;
            // The margin keeps the sum of the parts within the whole after rounding.
            self.spec.tolerance = (self.tolerance() - self.spent) * (1.0 - 1e-9);
        }
    }

    /// Replaces the refused curves of some shapes, of which the first is at `first` in its drawing.
    pub fn fit_shapes(&mut self, shapes: &mut [Shape], first: usize) -> Result<()> {
        let paths: Vec<Placed> =
            shapes.iter().flat_map(|shape| &shape.paths).map(|path| (path, None)).collect();
        let fits = self.fit_all(&paths, |i, spec| self.fit_anew(paths[i].0, spec));
        let label = |path: usize| {
            let mut owners =
                (first..).zip(&*shapes).flat_map(|own| own.1.paths.iter().map(move |_| own));
            owners.nth(path).map(|(index, shape)| shape.label(index)).unwrap_or_default()
        };
        let mut fits = fits.map_err(|(path, error)| error.about(label(path)))?.into_iter();
        for (index, shape) in (first..).zip(shapes) {
            self.open_trace(|| shape.label(index));
            for (i, fit) in (0..shape.paths.len()).zip(&mut fits) {
                let blur = respelling_error(&shape.paths[i], self.spec.tolerance)?;
                let distance = blur + fit.as_ref().map_or(0.0, |fit| fit.distance);
                self.report.distance = self.report.distance.max(distance);
                self.trace(&shape.paths[i], fit.as_ref(), &Transform::IDENTITY);
                if let Some(path) = self.record(&shape.paths[i], fit)? {
                    shape.paths[i] = path;
                }
            }
        }
        Ok(())
    }

    pub fn finish(mut self) -> Report {
        let [curves, surfaces] = self.moved();
        self.report.distance = curves.max(surfaces) + self.spent;
        let (tolerance, report) = (self.tolerance(), &mut self.report);
        simplify::advise_on_facets(self.facet_sags, tolerance, report.unit, &mut report.notes);
        self.report
    }

    /// Fits the path at each index, across threads. An error comes with the first index that has one.
    fn fit_all(
        &self,
        paths: &[Placed],
        fit: impl Fn(usize, &Spec) -> Result<Option<Fitted>> + Sync + Send,
    ) -> std::result::Result<Vec<Option<Fitted>>, (usize, Error)> {
        let fits = parallel::map(&Vec::from_iter(0..paths.len()), |&i| {
            progress::check().map_err(|error| (i, error))?;
            let fitted = fit(i, &self.spec).map_err(|error| (i, error));
            progress::advance(1);
            fitted
        });
        let mut fits = fits.into_iter().collect::<std::result::Result<Vec<_>, _>>()?;
        if self.simplifies() {
            simplify::keep_apart(paths, &mut fits, &self.spec, fit);
        }
        Ok(fits)
    }

    /// Fits a path for a new document, leaving room for [`respelling_error`].
    fn fit_anew(&self, path: &Path, spec: &Spec) -> Result<Option<Fitted>> {
        path.check()?;
        let blur = respelling_error(path, spec.tolerance)?;
        self.fit(path, &[], &Spec { tolerance: spec.tolerance - 2.0 * blur, ..*spec })
    }

    /// Fits one path of sound numbers, and checks the result against what was asked.
    fn fit(&self, path: &Path, placements: &[Transform], spec: &Spec) -> Result<Option<Fitted>> {
        let fitted = fit_placed(path, placements, spec, self.rounding)?;
        let (result, distance) = fitted.as_ref().map_or((path, 0.0), |f| (&f.path, f.distance));
        if spec.accepts.path(result) && distance <= spec.tolerance {
            return Ok(fitted);
        }
        Err(Error::constraint("no curve that the target accepts was found within the tolerance")
            .with_remedy("raise the degree or the tolerance"))
    }

    /// Counts a path and what became of it, and hands on the new path.
    fn record(&mut self, path: &Path, fit: Option<Fitted>) -> Result<Option<Path>> {
        let Accepts { splines, degree, arcs, .. } = self.spec.accepts;
        let has_curves = splines && degree != Some(1) || arcs > Arcs::None;
        if self.simplifies() && has_curves && self.options.tolerance.is_none() {
            self.facet_sags.extend(facet_sags(fit.as_ref().map_or(path, |fit| &fit.path)));
        }
        let report = &mut self.report;
        let before = Counts::of([path]);
        report.before.add(before);
        report.after.add(fit.as_ref().map_or(before, |fit| Counts::of([&fit.path])));
        limits::check(report.after.segments, limits::WRITTEN_SEGMENTS, "segments in the output")?;
        Ok(fit.map(|fit| {
            report.refitted += 1;
            report.distance = report.distance.max(fit.distance);
            fit.path
        }))
    }

    fn open_trace(&mut self, label: impl FnOnce() -> String) {
        if let Some(trace) = &mut self.report.trace {
            trace.curves.push(Traced { label: label(), ..Traced::default() });
        }
    }

    /// Adds a path, as `map` places it, to the entry that was opened last.
    fn trace(&mut self, path: &Path, fit: Option<&Fitted>, map: &Transform) {
        let Some(traced) = self.report.trace.as_mut().and_then(|t| t.curves.last_mut()) else {
            return;
        };
        let placed = |path: &Path| {
            let mut path = path.clone();
            path.transform(map);
            path
        };
        let before = placed(path);
        if let Some(fit) = fit {
            traced.changed = true;
            traced.distance = traced.distance.max(fit.distance);
            traced.boxes.extend(self.spec.box_rule.map(|rule| match rule {
                BoxRule::Hull => before.hull(),
                BoxRule::Tight => before.bounds(),
                BoxRule::Given(bounds) => bounds,
            }));
        }
        traced.after.push(placed(fit.map_or(path, |fit| &fit.path)));
        traced.before.push(before);
    }

    fn trace_job(&mut self, job: &Job, fit: Option<&Fitted>) {
        self.open_trace(|| job.label.to_string());
        let placements = match job.placements {
            [] => &[Transform::IDENTITY],
            placements => placements,
        };
        // A picture's own numbers run downward.
        let up = if self.to.conventions.y_down { -1.0 } else { 1.0 };
        for &placement in placements.iter().take(TRACED_PLACEMENTS) {
            self.trace(job.path, fit, &(Transform::scale(1.0, up, 1.0) * placement));
        }
        if let (Some(BoxRule::Given(_)), Some(trace)) = (self.spec.box_rule, &mut self.report.trace)
            && let Some(traced) = trace.curves.last_mut()
            && up < 0.0
        {
            traced.boxes.iter_mut().for_each(|b| (b.min.y, b.max.y) = (-b.max.y, -b.min.y));
        }
    }
}

/// In a new document even an arc that stays is spelled afresh. This is the rounding error of that,
/// unless it is negligible.
fn respelling_error(path: &Path, tolerance: f64) -> Result<f64> {
    let mut error = 0.0_f64;
    for segment in path.segments() {
        if let Segment::Arc(arc) = segment {
            error = error.max(arc_error(arc, tolerance)?);
        }
    }
    Ok(if error > NEGLIGIBLE * tolerance { error } else { 0.0 })
}

impl Refitter for Refit<'_> {
    fn accepts(&self) -> Accepts {
        self.spec.accepts
    }

    fn begin(&mut self, extent: &Extent) -> Result<Option<f64>> {
        let options = self.options;
        let own = extent.unit.map(|unit| unit.millimetres() * extent.user_unit);
        let own = own.and_then(Unit::with_length);
        let other_unit = [options.unit_for(extent.unit), options.input.units]
            .iter()
            .flatten()
            .any(|&u| Some(u) != own);
        let moves = match options.project {
            Some(Plane::Xz | Plane::Yz | Plane::Plate) => true,
            Some(Plane::Xy) => !plane::is_in_xy(extent.bounds),
            None => options.is_flat(self.to) && !plane::is_in_xy(extent.bounds),
        };
        if other_unit || moves {
            return Ok(None);
        }
        self.set_tolerance(extent).map(Some)
    }

    fn tighten(&mut self, tolerance: f64) {
        self.spec.tolerance = self.spec.tolerance.min(tolerance);
    }

    fn simplifies(&self) -> bool {
        self.spec.simplify.is_some()
    }

    fn narrow(&mut self, accepts: Accepts) {
        self.spec.accepts = self.spec.accepts.and(accepts);
    }

    fn round_with(&mut self, rounding: Rounding) {
        self.rounding = Some(rounding);
    }

    fn refit(&mut self, jobs: &[Job]) -> Result<Vec<Option<Path>>> {
        progress::expect(jobs.len());
        let paths: Vec<Placed> =
            jobs.iter().map(|job| (job.path, job.placements.first())).collect();
        let fits = self.fit_all(&paths, |i, spec| {
            let Job { path, placements, same_parameter, .. } = jobs[i];
            path.check()?;
            self.fit(path, placements, &Spec { same_parameter, ..*spec })
        });
        let fits = fits.map_err(|(i, error)| error.about(jobs[i].label))?;
        let settle = |(job, fit): (&Job, Option<Fitted>)| {
            if self.options.keep_curves {
                self.trace_job(job, fit.as_ref());
            }
            self.record(job.path, fit)
        };
        jobs.iter().zip(fits).map(settle).collect()
    }

    fn surfaces(&self) -> SurfaceRule {
        self.options.surfaces
    }

    fn refit_surfaces(&mut self, jobs: &[SurfaceJob]) -> Result<Vec<Option<Surface>>> {
        if self.surfaces() == SurfaceRule::Keep {
            return Ok(SurfaceJob::leave(jobs, self.accepts(), self.notes()));
        }
        let spec = Spec { tolerance: self.surface_tolerance, simplify: None, ..self.spec };
        surfaces::lower(jobs, &spec, &mut self.report)
    }

    fn moved(&self) -> [f64; 2] {
        let surfaces = self.report.surfaces.iter().map(|surface| surface.distance);
        [self.report.distance, surfaces.fold(0.0, f64::max)]
    }

    fn refit_glyphs(&mut self, glyphs: &[Glyph]) -> Result<Vec<Glyph>> {
        progress::check()?;
        progress::expect(glyphs.len());
        let fitted =
            self.glyph_fitter.get_or_insert_with(|| GlyphFitter::new(self.spec)).fit(glyphs)?;
        progress::advance(glyphs.len());
        let report = &mut self.report;
        for (source, (glyph, distance)) in glyphs.iter().zip(&fitted) {
            report.distance = report.distance.max(*distance);
            for (old, new) in source.masters.iter().zip(&glyph.masters) {
                let changed = old.contours().zip(new.contours()).filter(|(a, b)| a != b).count();
                report.refitted += changed;
                report.before.add(Counts::of_outline(old));
                report.after.add(Counts::of_outline(new));
                let Some(trace) = report.trace.as_mut().filter(|_| !old.nodes.is_empty()) else {
                    continue;
                };
                trace.glyphs = true;
                trace.curves.push(Traced {
                    label: match old.name.as_str() {
                        "" => glyph.name.clone(),
                        master => format!("{} ({master})", glyph.name),
                    },
                    before: old.paths(),
                    after: new.paths(),
                    distance: *distance,
                    changed: changed > 0,
                    boxes: Vec::new(),
                });
            }
        }
        Ok(fitted.into_iter().map(|(glyph, _)| glyph).collect())
    }

    fn record_distance(&mut self, distance: f64) {
        self.report.distance = self.report.distance.max(distance);
    }

    fn notes(&mut self) -> &mut Notes {
        &mut self.report.notes
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::curves::FORMAT;
    use crate::geometry::Point;

    /// A document at this limit takes gigabytes, so the count starts just short of it.
    #[test]
    fn the_segments_of_one_output_are_limited() {
        let options = ConvertOptions::default();
        let mut refit = Refit::new(&FORMAT, &FORMAT, &options);
        refit.report.after.segments = limits::WRITTEN_SEGMENTS - 1;
        let line = Path::from(Segment::Line(Point::ZERO, Point::X));
        assert!(refit.record(&line, None).is_ok());
        assert!(refit.record(&line, None).unwrap_err().cause().contains("segments in the output"));
    }
}
