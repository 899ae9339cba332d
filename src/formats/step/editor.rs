//! The edits of a rewrite: new splines, and the points and uncertainties that follow from them.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::emit::{Emitter, Id, real};
use super::kind::Kind;
use super::model::{Entity, Model, attributes, with_entity};
use super::units::Uncertainty;
use super::usage::{Reliance, Usage};
use crate::drawing::{LossKind, Notes, Unit, WarningKind};
use crate::error::{Error, Result};
use crate::fit::Accepts;
use crate::formats::part21::{Instance, Value};
use crate::formats::{Job, ReadOptions, Refitter};
use crate::geometry::{BSpline, Path, Segment, Transform};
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
            notes,
        })
    }

    pub fn replace_splines(
        &mut self,
        batch: &[Instance<'a>],
        refitter: &mut dyn Refitter,
    ) -> Result<()> {
        let model = self.model;
        let splines = parallel::map(batch, |&instance| with_entity(instance, |e| model.spline(e)));
        model.spend(0)?;
        let mut candidates = Vec::new();
        for (&instance, spline) in batch.iter().zip(splines) {
            let place = spline.as_ref().err().and_then(Error::position);
            if place.is_none_or(|place| !self.reported.contains(&place))
                && let Some(spline) = self.options.tolerate(spline, self.notes)?
            {
                candidates.extend(self.candidate(instance, spline.into(), refitter.accepts()));
            }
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
                self.replace(candidate, &as_spline(&fit, &candidate.path.partition()))?;
            }
        }
        Ok(())
    }

    fn candidate(
        &mut self,
        instance: Instance<'a>,
        path: Path,
        accepts: Accepts,
    ) -> Option<Candidate<'a>> {
        let is_refused = !accepts.path(&path);
        // Even an accepted spline could be refitted, for a box or for continuity.
        if self.usage.reliance(instance) == Reliance::Everything {
            self.notes.leave_unconverted(
                LossKind::Curve,
                "spline under an offset or a replica",
                is_refused.into(),
            );
            return None;
        }
        let mut stretch = None;
        if self.usage.is_in_parameters(instance) {
            stretch = is_refused.then(|| self.usage.surface_stretch(instance, path.hull()))?;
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

    fn replace(&mut self, old: &Candidate<'a>, spline: &BSpline) -> Result<()> {
        let entity = Entity::of(old.instance)?;
        let [_, points, _, closed, crosses] = entity.own("B_SPLINE_CURVE", 1)?;
        let first = points.references().next().unwrap_or(old.instance);
        let dimension = attributes::<1>(first, "CARTESIAN_POINT", 1)?[0].list()?.len();
        let is_flat = dimension == 2 && spline.points().iter().all(|point| point.z == 0.0);

        let start = self.out.text.len();
        let new_point =
            |&point| self.out.coordinates("CARTESIAN_POINT", point, if is_flat { 2 } else { 3 });
        let points: Vec<Id> = spline.points().iter().map(new_point).collect();
        let name = entity.name_value().map_or("''", Value::text);
        let body = self.out.spline(name, spline, &points, [closed.text(), crosses.text()]);
        self.out.text.push_str(&format!("{}={body};", Id(old.instance.id())));
        self.edits.push((old.instance.span(), start..self.out.text.len()));
        self.replaced[old.instance.index()] = true;
        Ok(())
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

    /// A file must not claim that its curves meet more closely than they now do.
    fn raise_uncertainties(&mut self, tolerance: f64, unit: Option<Unit>) {
        let earlier_edits = self.edits.len();
        for given in self.model.all(Kind::Uncertainty).filter_map(Uncertainty::of) {
            let needed =
                tolerance * unit.map_or(1.0, |unit| unit.millimetres() / given.millimetres);
            if needed > given.amount * (1.0 + 1e-9) {
                let start = self.out.text.len();
                self.out.text.push_str(&format!("LENGTH_MEASURE({})", real(needed)));
                self.edits.push((given.value.span(), start..self.out.text.len()));
            }
        }
        if self.edits.len() > earlier_edits {
            self.notes.warn(
                WarningKind::Accuracy,
                "the uncertainty that the file states was raised to the tolerance",
            );
        }
    }

    /// The whole edited file; `None` if nothing changed. `tolerance` is in `unit`.
    pub fn finish(mut self, tolerance: f64, unit: Option<Unit>) -> Option<String> {
        if self.edits.is_empty() {
            return None;
        }
        self.drop_orphans();
        self.raise_uncertainties(tolerance, unit);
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

/// A fitted path as one spline over the parameter range of its source.
fn as_spline(fit: &Path, range: &[f64]) -> BSpline {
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

fn line_end(text: &str) -> &'static str {
    match memchr::memchr2(b'\r', b'\n', text.as_bytes()).map(|at| &text.as_bytes()[at..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    }
}
