//! IGES to IGES: refused splines and surfaces are replaced under their own numbers.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::cards::Fields;
use super::file::{File, check_form};
use super::graph::Graph;
use super::record::Record;
use super::splice::{Replacement, splice};
use super::usage::{self, Use};
use super::{curves, faces, kind, nets, read, write};
use crate::drawing::{Face, LossKind, Notes, Unit, WarningKind};
use crate::error::{Error, Result};
use crate::fit::Accepts;
use crate::formats::input::Text;
use crate::formats::solid::{self, BATCH};
use crate::formats::{
    Extent, Job, ReadOptions, Refitter, Source, SurfaceJob, SurfaceRule, WriteOptions, Written,
};
use crate::geometry::{BSpline, Bounds, Path, Segment, Surface, Transform};

pub fn rewrite(
    source: &Source,
    options: &ReadOptions,
    _: &WriteOptions,
    refitter: &mut dyn Refitter,
) -> Result<Option<Written>> {
    let accepts = refitter.accepts();
    if !accepts.splines || refitter.surfaces() == SurfaceRule::Drop {
        return Ok(None);
    }
    check_form(source.bytes)?;
    let text = Text::decode(source.bytes, None);
    let file = File::parse(&text.text)?;
    let mut graph = Graph::new(&file, options);
    let (drawing, roots) = read::draw(&mut graph)?;
    let uses = usage::uses(&mut graph, &roots)?;
    let has_faces = file.entries.iter().any(|entry| usage::is_surface(entry.kind));
    let is_refused_arc = |s: &Segment| matches!(s, Segment::Arc(_)) && !accepts.segment(s);
    // Curves in place of a conic or of a chain have other parameters.
    let has_chains = drawing.paths().any(|path| path.segments().len() > 1);
    let needs_new_curves = drawing.paths().flat_map(Path::segments).any(is_refused_arc)
        || refitter.simplifies() && has_chains;
    if needs_new_curves && !has_faces {
        return Ok(None);
    }
    let (bounds, resolution) = (drawing.bounds(), file.global.resolution);
    let accuracy = has_faces.then(|| solid::meaningful(resolution, bounds.magnitude()));
    // The numbers stay in the file's unit, which may be none of ours.
    let unit =
        file.global.millimetres.map(|own| Unit::with_length(own).unwrap_or(Unit::Millimetre));
    let user_unit = file.global.millimetres.zip(unit).map_or(1.0, |(own, u)| own / u.millimetres());
    let extent = Extent { unit, user_unit, uncertainty: accuracy, ..Extent::of(&drawing) };
    let Some(tolerance) = refitter.begin(&extent)? else { return Ok(None) };
    accuracy.inspect(|&accuracy| refitter.tighten(solid::edge_tolerance(tolerance, accuracy)));
    let mut notes = Notes { skipped: drawing.notes.skipped, ..Notes::default() };
    file.global.warnings.iter().for_each(|warning| notes.warn(WarningKind::UnitAssumed, warning));
    notes.leave_unconverted(LossKind::Other, read::SEQUEL, file.sequel.is_some().into());

    let mut editor = Editor {
        graph,
        options,
        accepts,
        tolerance,
        notes,
        carriers: FxHashMap::default(),
        replacements: BTreeMap::new(),
        changes: solid::Changes::default(),
    };
    let indices: Vec<usize> = (0..file.entries.len()).collect();
    for batch in indices.chunks(BATCH) {
        editor.replace(batch, &uses, refitter)?;
    }
    let Editor { mut notes, replacements, changes, .. } = editor;
    let raised = accuracy.and_then(|own| changes.raise(own, refitter.moved()));
    let raised = raised.filter(|_| file.global.resolution_field.is_some());
    if raised.is_some() {
        notes.warn(
            WarningKind::Accuracy,
            "the resolution that the file states was raised to cover the moved faces",
        );
    }
    refitter.notes().merge(notes);
    Ok(Some(Written::File(if replacements.is_empty() {
        source.bytes.to_vec()
    } else {
        text.encode(splice(&file, &text.text, replacements, raised)?)
    })))
}

struct Editor<'a> {
    graph: Graph<'a>,
    options: &'a ReadOptions,
    accepts: Accepts,
    tolerance: f64,
    notes: Notes,
    /// The surfaces that curves lie on or sweep, by index.
    carriers: FxHashMap<usize, Face>,
    replacements: BTreeMap<usize, Replacement>,
    changes: solid::Changes,
}

/// A curve of the file, ready to be fitted.
struct Curve {
    index: usize,
    label: String,
    path: Path,
    placements: Vec<Transform>,
    /// Read up to what follows the curve.
    record: Record,
}

impl Editor<'_> {
    fn replace(
        &mut self,
        batch: &[usize],
        uses: &[Use],
        refitter: &mut dyn Refitter,
    ) -> Result<()> {
        let file = self.graph.file;
        let (mut curves, mut jobs, mut owners) = (Vec::new(), Vec::new(), Vec::new());
        for &index in batch {
            let (entry, own) = (&file.entries[index], &uses[index]);
            let job = |surface, sweep| SurfaceJob {
                label: faces::label(file, own.sweep.unwrap_or(index)),
                surface,
                placements: &own.placements,
                offset: if own.is_fixed { f64::INFINITY } else { own.offset },
                sweep,
            };
            if matches!(entry.kind, kind::B_SPLINE_SURFACE | kind::PARAMETRIC_SURFACE) {
                if let Some((surface, record)) = self.tolerate(nets::read(file, index))? {
                    jobs.push(job(surface, None));
                    owners.push((index, record));
                }
            } else if curves::is_curve(entry)
                && let Some((path, record)) = self.tolerate(read_curve(file, index))?
            {
                let is_face = own.offset > 0.0 || refitter.surfaces() == SurfaceRule::Lower;
                if path.segments().len() > 1 && refitter.simplifies() {
                    // A polyline of a model with faces stays.
                } else if let Some((strip, sweep)) =
                    is_face.then(|| self.profile(index, &path, own)).flatten()
                {
                    jobs.push(job(strip, Some(sweep)));
                    owners.push((index, record));
                } else if let Some(placements) = self.placements(index, &path, own) {
                    let label = faces::label(file, index);
                    curves.push(Curve { index, label, path, placements, record });
                }
            }
        }
        for ((index, record), fit) in owners.into_iter().zip(refitter.refit_surfaces(&jobs)?) {
            match fit {
                Some(fit) if uses[index].sweep.is_some() => {
                    self.changes.swept_curves = true;
                    self.replace_curve(index, &fit.first_border(), record);
                }
                Some(fit) => self.replace_surface(index, &fit, record),
                None => {}
            }
        }
        let jobs = curves.iter().map(|Curve { index, label, path, placements, .. }| Job {
            label,
            path,
            placements,
            same_parameter: uses[*index].same_parameter,
        });
        let fits = refitter.refit(&jobs.collect::<Vec<_>>())?;
        for (curve, fit) in curves.into_iter().zip(fits) {
            if let Some(fit) = fit.filter(|_| is_spline(file, curve.index)) {
                self.changes.pcurves |= !uses[curve.index].surfaces.is_empty();
                let spline = solid::as_spline(&fit, &curve.path.partition());
                self.replace_curve(curve.index, &spline, curve.record);
            }
        }
        Ok(())
    }

    /// As [`ReadOptions::tolerate`], but an entity that was listed as drawn is not listed again.
    fn tolerate<T>(&mut self, outcome: Result<T>) -> Result<Option<T>> {
        let is_listed = |error: &Error| {
            self.notes.skipped.iter().any(|known| known.position() == error.position())
        };
        match outcome {
            Err(error) if is_listed(&error) => Ok(None),
            outcome => self.options.tolerate(outcome, &mut self.notes),
        }
    }

    /// For the spline of a swept surface: what [`SurfaceJob::sweep`] describes.
    fn profile(&mut self, index: usize, path: &Path, own: &Use) -> Option<(Surface, Transform)> {
        let (file, surface) = (self.graph.file, own.sweep?);
        let is_direct = super::structure::parts(file, surface).ok()??.drawn.last()
            == Some(&(2 * index as i64 + 1));
        let [Segment::Spline(spline)] = path.segments() else { return None };
        if own.is_fixed || !is_direct || file.entries[index].matrix != 0 {
            return None;
        }
        let sweep = faces::read(&mut self.graph, surface, 0).ok()?.sweep(path.hull().diagonal())?;
        Some((Surface::ruled(spline, &sweep), sweep))
    }

    /// The maps under which a curve's tolerance must hold. `None`, with a note, if it must stay.
    fn placements(&mut self, index: usize, path: &Path, own: &Use) -> Option<Vec<Transform>> {
        let (file, is_refused) = (self.graph.file, !self.accepts.path(path));
        let is_flat = !own.surfaces.is_empty() || file.entries[index].parametric;
        let kind = if !is_spline(file, index) {
            if !is_refused && !is_flat {
                return Some(own.placements.clone());
            }
            "conic"
        } else if own.is_fixed || own.offset > 0.0 {
            "spline under an offset or in a ruled surface"
        } else if !is_flat {
            return Some(own.placements.clone());
        } else if let Some(maps) = is_refused.then(|| self.onto_surfaces(path, own)).flatten() {
            return Some(maps);
        } else {
            "pcurve on a derived surface"
        };
        self.notes.leave_unconverted(LossKind::Curve, kind, is_refused.into());
        None
    }

    /// Maps that stretch every step of a pcurve at least as much as its surfaces do.
    fn onto_surfaces(&mut self, path: &Path, own: &Use) -> Option<Vec<Transform>> {
        let corners = |map: &Transform| {
            let mut path = path.clone();
            path.transform(map);
            path.hull()
        };
        let hull = own.placements.iter().map(corners).fold(Bounds::EMPTY, Bounds::union);
        let map = solid::pcurve_stretch(hull, self.tolerance, |region| {
            let mut most = [0.0_f64; 2];
            for &(index, placed) in &own.surfaces {
                let graph = &mut self.graph;
                let read = || faces::read(graph, index, 0).unwrap_or_default();
                let face = self.carriers.entry(index).or_insert_with(read);
                let matrix = graph.matrix(graph.file.entries[index].matrix.into()).ok()?;
                let scale = placed * matrix.map_or(1.0, |matrix| matrix.stretch());
                let factors = faces::stretch(graph, index, face, region)?;
                most = [0, 1].map(|axis| most[axis].max(factors[axis] * scale));
            }
            Some(most)
        })?;
        Some(own.placements.iter().map(|&inner| map * inner).collect())
    }

    fn replace_curve(&mut self, index: usize, spline: &BSpline, mut old: Record) {
        // The terminal point of type 112 and its derivatives, or the normal of type 126.
        let is_power = self.graph.file.entries[index].kind == kind::PARAMETRIC_SPLINE;
        old.skip(if is_power { 12 } else { 3 });
        self.insert(index, kind::B_SPLINE_CURVE, old, |fields| write::spline(fields, spline));
    }

    fn replace_surface(&mut self, index: usize, surface: &Surface, old: Record) {
        let has_range = self.graph.file.entries[index].kind == kind::B_SPLINE_SURFACE;
        self.insert(index, kind::B_SPLINE_SURFACE, old, |fields| {
            nets::write(fields, surface);
            let domain = surface.domain().into_iter().filter(|_| !has_range);
            fields.reals(domain.flat_map(|(from, to)| [from, to]));
        });
    }

    /// What is left of `old` follows as it is: the pointers to its groups and properties.
    fn insert(&mut self, index: usize, kind: u32, old: Record, fill: impl FnOnce(&mut Fields)) {
        let mut fields = Fields::delimited(self.graph.file.global.delimiters);
        fill(fields.integers([kind as usize]));
        old.rest().for_each(|field| fields.verbatim(field));
        self.replacements.insert(index, Replacement { kind, fields });
    }
}

fn is_spline(file: &File, index: usize) -> bool {
    matches!(file.entries[index].kind, kind::B_SPLINE_CURVE | kind::PARAMETRIC_SPLINE)
}

fn read_curve(file: &File, index: usize) -> Result<(Path, Record)> {
    let read = || {
        let mut record = file.record(index)?;
        Ok((curves::read(&file.entries[index], &mut record, file.global.resolution)?, record))
    };
    read().map_err(|error| file.blame(index, error))
}
