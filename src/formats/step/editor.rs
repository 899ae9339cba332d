//! The edits of a rewrite: new splines, and the points and uncertainties that follow from them.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::emit::{Emitter, Id, real};
use super::faces;
use super::geometry::Reader;
use super::kind::Kind;
use super::model::{Entity, Model, attributes, with_entity};
use super::units::Uncertainty;
use super::usage::{Reliance, Usage};
use crate::drawing::{LossKind, Notes, WarningKind};
use crate::error::{Error, Result};
use crate::fit::Accepts;
use crate::formats::part21::{Instance, Value};
use crate::formats::{Extent, Job, ReadOptions, Refitter, SurfaceJob, SurfaceRule, solid};
use crate::geometry::{BSpline, Bounds, Path, Point, Surface, Transform};
use crate::parallel;

pub struct Editor<'m, 'a> {
    model: &'m Model<'a>,
    text: &'a str,
    options: &'m ReadOptions,
    usage: Usage<'m, 'a>,
    /// All the new text.
    out: Emitter,
    /// Spans of the file, each with the span of `out` that takes its place.
    edits: Vec<(Range<usize>, Range<usize>)>,
    /// For each instance.
    replaced: Vec<bool>,
    /// The places of the errors that were listed when the edges were read.
    reported: FxHashSet<(usize, usize)>,
    changes: solid::Changes,
    notes: &'m mut Notes,
}

/// A spline of the file, ready to be fitted.
struct Candidate<'a> {
    instance: Instance<'a>,
    label: String,
    path: Path,
    /// For a curve in the parameters of a surface.
    stretch: Option<[Transform; 1]>,
}

impl<'m, 'a> Editor<'m, 'a> {
    pub fn new(
        model: &'m Model<'a>,
        text: &'a str,
        usage: Usage<'m, 'a>,
        options: &'m ReadOptions,
        notes: &'m mut Notes,
    ) -> Result<Self> {
        // A new instance must not take a number that a dangling reference names.
        let mut last_id = 0;
        for instance in model.document.instances() {
            last_id = last_id.max(instance.id());
            for id in instance.body().ids().filter(|&id| model.document.get(id).is_none()) {
                last_id = last_id.max(id);
                notes.warn(
                    WarningKind::FaultyInput,
                    "a reference to an entity that is not in the file is kept as it is",
                );
            }
        }
        if last_id > u64::MAX / 2 {
            return Err(Error::input("the entity numbers leave no room for new ones")
                .with_remedy("export the file again"));
        }
        Ok(Self {
            model,
            text,
            options,
            usage,
            out: Emitter { text: String::new(), last_id, line_end: line_end(text) },
            edits: Vec::new(),
            replaced: model.table(false),
            reported: notes.skipped.iter().filter_map(Error::position).collect(),
            changes: solid::Changes::default(),
            notes,
        })
    }

    pub fn replace_surfaces(
        &mut self,
        batch: &[Instance<'a>],
        refitter: &mut dyn Refitter,
    ) -> Result<()> {
        let model = self.model;
        let nets = parallel::map(batch, |&own| with_entity(own, |e| model.spline_surface(e)));
        model.spend(0)?;
        let mut sound = Vec::new();
        for (&instance, net) in batch.iter().zip(nets) {
            if net.is_ok() || refitter.surfaces() == SurfaceRule::Lower {
                sound.extend(self.tolerate(net)?.map(|net| (instance, net, None)));
            }
        }
        for (instance, surface) in self.fit_surfaces(sound, refitter)? {
            let entity = Entity::of(instance)?;
            let [_, _, _, _, flags @ ..] = entity.own::<7>("B_SPLINE_SURFACE", 1)?;
            self.put(&entity, surface.points(), 3, |out, name, points| {
                out.surface(name, &surface, points, flags.map(Value::text))
            });
        }
        Ok(())
    }

    /// Those that were lowered. A map is that of [`SurfaceJob::sweep`].
    fn fit_surfaces(
        &self,
        surfaces: Vec<(Instance<'a>, Surface, Option<Transform>)>,
        refitter: &mut dyn Refitter,
    ) -> Result<Vec<(Instance<'a>, Surface)>> {
        let job = |(instance, surface, sweep)| {
            let offset = self.usage.offset(instance);
            let job = SurfaceJob {
                label: faces::label(offset.and_then(|offset| offset.swept).unwrap_or(instance)),
                surface,
                placements: self.usage.placements(instance),
                offset: match self.usage.reliance(instance) {
                    Reliance::Everything => f64::INFINITY,
                    _ => offset.map_or(0.0, |offset| offset.distance),
                },
                sweep,
            };
            (instance, job)
        };
        let (instances, jobs): (Vec<_>, Vec<_>) = surfaces.into_iter().map(job).unzip();
        let fits = instances.into_iter().zip(refitter.refit_surfaces(&jobs)?);
        Ok(fits.filter_map(|(instance, fit)| Some((instance, fit?))).collect())
    }

    /// As [`ReadOptions::tolerate`], but a fault that was listed already is not listed again.
    fn tolerate<T>(&mut self, outcome: Result<T>) -> Result<Option<T>> {
        match outcome.as_ref().err().and_then(Error::position) {
            Some(place) if self.reported.contains(&place) => Ok(None),
            _ => self.options.tolerate(outcome, self.notes),
        }
    }

    /// Counts a spline that must stay as `what`, if it is refused.
    pub fn leave(&mut self, instance: Instance<'a>, what: &str, accepts: Accepts) {
        let spline = with_entity(instance, |entity| self.model.spline(entity));
        let is_refused = spline.is_ok_and(|spline| !accepts.path(&spline.into()));
        self.notes.leave_unconverted(LossKind::Curve, what, is_refused.into());
    }

    /// `tolerance` is the one that the refitter has now. With `as_faces`, a curve that is extruded
    /// or revolved is fitted and reported as that surface. Under an offset it always is.
    pub fn replace_splines(
        &mut self,
        batch: &[Instance<'a>],
        tolerance: f64,
        as_faces: bool,
        refitter: &mut dyn Refitter,
    ) -> Result<()> {
        let model = self.model;
        let splines = parallel::map(batch, |&instance| with_entity(instance, |e| model.spline(e)));
        model.spend(0)?;
        let (mut candidates, mut profiles) = (Vec::new(), Vec::new());
        for (&instance, spline) in batch.iter().zip(splines) {
            let Some(spline) = self.tolerate(spline)? else { continue };
            if let Some(sweep) = self.sweep(instance, &spline, as_faces) {
                profiles.push((instance, Surface::ruled(&spline, &sweep), Some(sweep)));
            } else {
                let accepts = refitter.accepts();
                candidates.extend(self.candidate(instance, spline.into(), accepts, tolerance));
            }
        }
        for (instance, strip) in self.fit_surfaces(profiles, refitter)? {
            self.changes.swept_curves = true;
            self.replace(instance, &strip.first_border())?;
        }
        let jobs = candidates.iter().map(|Candidate { instance, label, path, stretch }| Job {
            label,
            path,
            placements: stretch.as_ref().map_or(self.usage.placements(*instance), |map| map),
            same_parameter: self.usage.reliance(*instance) == Reliance::Parameter,
        });
        let fits = refitter.refit(&jobs.collect::<Vec<_>>())?;
        for (candidate, fit) in candidates.iter().zip(fits) {
            if let Some(fit) = fit {
                self.changes.pcurves |= candidate.stretch.is_some();
                let spline = solid::as_spline(&fit, &candidate.path.partition());
                self.replace(candidate.instance, &spline)?;
            }
        }
        Ok(())
    }

    /// For the curve of an extruded or revolved surface.
    fn sweep(&self, instance: Instance<'a>, spline: &BSpline, as_faces: bool) -> Option<Transform> {
        let swept =
            self.usage.offset(instance).filter(|own| as_faces || own.distance > 0.0)?.swept?;
        let face = Reader::new(self.model, self.usage.units(swept)).face(swept).ok()?;
        face.sweep(Bounds::of(spline.points().iter().copied()).diagonal())
    }

    fn candidate(
        &mut self,
        instance: Instance<'a>,
        path: Path,
        accepts: Accepts,
        tolerance: f64,
    ) -> Option<Candidate<'a>> {
        let is_refused = !accepts.path(&path);
        // Even an accepted spline could be refitted, for a box or for continuity.
        if self.usage.reliance(instance) == Reliance::Everything
            || self.usage.offset(instance).is_some_and(|own| own.distance > 0.0)
        {
            self.notes.leave_unconverted(
                LossKind::Curve,
                "spline under an offset or a replica",
                is_refused.into(),
            );
            return None;
        }
        let mut stretch = None;
        if self.usage.is_in_parameters(instance) {
            stretch =
                is_refused.then(|| self.usage.surface_stretch(instance, path.hull(), tolerance))?;
            self.notes.leave_unconverted(
                LossKind::Curve,
                "pcurve on a derived surface",
                usize::from(stretch.is_none()),
            );
            stretch?;
        }
        let label = format!("B-spline curve #{}", instance.id());
        Some(Candidate { instance, label, path, stretch: stretch.map(|map| [map]) })
    }

    fn replace(&mut self, old: Instance<'a>, spline: &BSpline) -> Result<()> {
        let entity = Entity::of(old)?;
        let [_, points, _, closed, crosses] = entity.own("B_SPLINE_CURVE", 1)?;
        let first = points.references().next().unwrap_or(old);
        let dimension = attributes::<1>(first, "CARTESIAN_POINT", 1)?[0].list()?.len();
        let is_flat = dimension == 2 && spline.points().iter().all(|point| point.z == 0.0);
        self.put(&entity, spline.points(), if is_flat { 2 } else { 3 }, |out, name, points| {
            out.spline(name, spline, points, [closed.text(), crosses.text()])
        });
        Ok(())
    }

    /// Writes new points in the place of `old`, and then the `body` that takes its name and number.
    fn put(
        &mut self,
        old: &Entity<'a>,
        points: &[Point],
        dimension: usize,
        body: impl FnOnce(&Emitter, &str, &[Id]) -> String,
    ) {
        let start = self.out.text.len();
        let new_point = |&point| self.out.coordinates("CARTESIAN_POINT", point, dimension);
        let points: Vec<Id> = points.iter().map(new_point).collect();
        let body = body(&self.out, old.name_value().map_or("''", Value::text), &points);
        self.out.text.push_str(&format!("{}={body};", Id(old.instance.id())));
        self.edits.push((old.instance.span(), start..self.out.text.len()));
        self.replaced[old.instance.index()] = true;
    }

    /// Removes the points that only replaced splines referred to.
    fn drop_orphans(&mut self) {
        let (document, text) = (self.model.document, self.text);
        let (mut is_freed, mut is_held) = (self.model.table(false), self.model.table(false));
        for user in document.instances().filter(|&user| self.model.kind(user) != Kind::Point) {
            let marks = if self.replaced[user.index()] { &mut is_freed } else { &mut is_held };
            user.body().references().for_each(|point| marks[point.index()] = true);
        }
        document.statements().flat_map(Value::references).for_each(|p| is_held[p.index()] = true);
        for point in
            self.model.all(Kind::Point).filter(|p| is_freed[p.index()] && !is_held[p.index()])
        {
            let Range { start, end } = point.span();
            let line_end = self.out.line_end;
            let after = text[end..].trim_start_matches(' ').strip_prefix(line_end);
            let end = after.map_or(end, |after| text.len() - after.len());
            match self.edits.last_mut() {
                Some((span, new)) if span.end == start && Range::is_empty(new) => span.end = end,
                _ => self.edits.push((start..end, 0..0)),
            }
        }
    }

    /// A file must not claim that its edges and faces meet more closely than they now do.
    fn raise_uncertainties(&mut self, tolerance: f64, extent: &Extent, moved: [f64; 2]) {
        let (earlier_edits, has_moved_faces) = (self.edits.len(), moved[1] > 0.0);
        for given in self.model.all(Kind::Uncertainty).filter_map(Uncertainty::of) {
            let scale = extent.unit.map_or(1.0, |unit| unit.millimetres() / given.millimetres);
            let needed = if has_moved_faces {
                let moved = moved.map(|distance| distance * scale);
                self.changes.raise(given.amount, moved).unwrap_or(0.0)
            } else {
                tolerance * scale
            };
            if needed > given.amount * (1.0 + 1e-9) {
                let start = self.out.text.len();
                self.out.text.push_str(&format!("LENGTH_MEASURE({})", real(needed)));
                self.edits.push((given.value.span(), start..self.out.text.len()));
            }
        }
        if self.edits.len() > earlier_edits {
            let goal = if has_moved_faces { "cover the moved faces" } else { "the tolerance" };
            let text = format!("the uncertainty that the file states was raised to {goal}");
            self.notes.warn(WarningKind::Accuracy, text);
        }
    }

    /// The whole edited file; `None` if nothing changed. `moved` is [`Refitter::moved`].
    pub fn finish(mut self, tolerance: f64, extent: &Extent, moved: [f64; 2]) -> Option<String> {
        if self.edits.is_empty() {
            return None;
        }
        self.drop_orphans();
        self.raise_uncertainties(tolerance, extent, moved);
        if self.model.document.is_followed_by("SIGNATURE") {
            self.notes.warn(
                WarningKind::Outdated,
                "the file's signature no longer matches it: sign it again",
            );
        }
        let text = self.text;
        self.edits.sort_unstable_by_key(|edit| edit.0.start);
        let removed: usize = self.edits.iter().map(|edit| edit.0.len()).sum();
        let mut edited = String::with_capacity(text.len() - removed + self.out.text.len());
        let mut copied = 0;
        for (old, new) in self.edits {
            edited.extend([&text[copied..old.start], &self.out.text[new]]);
            copied = old.end;
        }
        Some(edited + &text[copied..])
    }
}

fn line_end(text: &str) -> &'static str {
    match memchr::memchr2(b'\r', b'\n', text.as_bytes()).map(|at| &text.as_bytes()[at..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    }
}
