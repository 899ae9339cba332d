//! Replaces the entities that a receiver refuses, and keeps every other byte.

use super::annotation::{DIMENSIONS, LEADERS};
use super::candidate::{Candidate, Content, candidate, link};
use super::curves::Curves;
use super::document::{Document, Entity, version_of, with_document};
use super::emit::Out;
use super::item::TEXTS;
use super::placements::placements;
use super::read::{BATCH, PAPER_SPACE, Walk};
use super::refusal::{OTHER_NORMALS, is_vertical, refusal, refuses_normal};
use super::replace;
use super::tidy::tidied;
use crate::drawing::{LossKind, Shape, WarningKind};
use crate::error::Result;
use crate::fit::{Accepts, Arcs};
use crate::formats::dialect::{Dialect, Polylines, Release};
use crate::formats::input::Text;
use crate::formats::{Extent, ReadOptions, Refitter, Source, WriteOptions, Written};
use crate::geometry::{Bounds, Path, Segment, Transform};
use crate::parallel;

pub fn rewrite(
    source: &Source,
    options: &ReadOptions,
    write: &WriteOptions,
    refitter: &mut dyn Refitter,
) -> Result<Option<Written>> {
    with_document(source.bytes, |document, text| {
        let dialect = &write.dialect;
        if needs_new_file(document, options, dialect) {
            return Ok(None);
        }
        let mut bounds = drawn_bounds(document, options, dialect)?;
        if bounds.is_some_and(Bounds::is_empty) {
            let options = ReadOptions { outline_hatches: true, ..options.clone() };
            bounds = drawn_bounds(document, &options, dialect)?;
        }
        let Some(bounds) = bounds else { return Ok(None) };
        let Some(placements) = placements(document, dialect) else { return Ok(None) };
        let (unit, user_unit) = (document.unit, document.scale);
        let extent = Extent { bounds, unit, user_unit, units_per_em: None, uncertainty: None };
        if refitter.begin(&extent)?.is_none() {
            return Ok(None);
        }
        let out = Out {
            text: String::new(),
            newline: document.newline(),
            version: document.version,
            next_handle: document.next_handle,
        };
        // Simplifying is no reason to leave R12, unless the file has done so itself.
        if refitter.simplifies()
            && !out.has_subclasses()
            && refitter.accepts().arcs != Arcs::None
            && !document.has_any(&["SPLINE", "HELIX", "ELLIPSE", "HATCH"])
        {
            refitter.narrow(Accepts { splines: false, arcs: Arcs::Circular, ..Accepts::ANYTHING });
        }
        // Only what is fitted together is chained, and kept from crossing.
        let batch = if refitter.simplifies() { usize::MAX } else { BATCH };
        let mut editor = Editor { document, options, dialect, refitter, out, copied: 0 };
        let blocks =
            document.blocks.iter().zip(&placements).map(|(b, p)| (&b.entities, p.as_slice()));
        let mut owners: Vec<_> = blocks.chain([(&document.entities, [].as_slice())]).collect();
        owners.sort_by_key(|(entities, _)| entities.first().map(|entity| entity.offset));
        // Edits go from front to back, and a second ENTITIES section may follow some blocks.
        if !owners.iter().flat_map(|owner| owner.0).is_sorted_by_key(|entity| entity.offset) {
            return Ok(None);
        }
        for (entities, placements) in owners {
            for batch in entities.chunks(batch) {
                if !editor.edit(batch, placements)? {
                    return Ok(None);
                }
            }
        }
        Ok(Some(Written::File(editor.finish(source, text))))
    })
}

fn needs_new_file(document: &Document, options: &ReadOptions, dialect: &Dialect) -> bool {
    let has_attributes = |entity: &Entity| entity.is("INSERT") && entity.text.contains("ATTRIB");
    // A file that states no release may hold entities of any.
    let later = ["LWPOLYLINE", "SPLINE", "HELIX", "ELLIPSE", "HATCH", "MTEXT"];
    dialect.release.is_some_and(|release| version_of(release) != document.version)
        || dialect.release == Some(Release::R12) && document.has_any(&later)
        || options.outline_hatches && document.has_any(&["HATCH"])
        || options.outline_text
            && (document.has_any(&TEXTS) || document.all_entities().any(has_attributes))
        || options.outline_dimensions
            && (document.has_any(&LEADERS) || document.has_any(&DIMENSIONS))
}

/// In the file's own numbers. `None` if something in the model cannot stay: a circular reference,
/// what is hidden and is to be dropped, or what a receiver of curves alone would pass over.
fn drawn_bounds(
    document: &Document,
    options: &ReadOptions,
    dialect: &Dialect,
) -> Result<Option<Bounds>> {
    let (mut bounds, mut has_dashes) = (Bounds::EMPTY, false);
    let mut grow = |shape: Shape| {
        shape.paths.iter().for_each(|path| bounds = path.grow_bounds(bounds));
        has_dashes |= shape.style.dashes.is_some();
    };
    let mut walk = Walk::new(document, options, &mut grow)?;
    walk.model()?;
    let has_others = walk.notes.left_out.values().any(|loss| !loss.kind.is_style());
    let must_go = walk.met_cycle || walk.notes.has_lost(LossKind::Hidden);
    drop(walk);
    let stays = !must_go && (dialect.annotations || !has_others && !has_dashes);
    Ok(stays.then(|| Bounds { min: bounds.min / document.scale, max: bounds.max / document.scale }))
}

struct Editor<'d> {
    document: &'d Document<'d>,
    options: &'d ReadOptions,
    dialect: &'d Dialect,
    refitter: &'d mut dyn Refitter,
    out: Out,
    /// How much of the file `out` covers; 0 until something changes.
    copied: usize,
}

impl<'d> Editor<'d> {
    /// False if the result needs entities that the file's release does not have.
    fn edit(&mut self, batch: &[Entity<'d>], placements: &[Transform]) -> Result<bool> {
        let (document, options, dialect) = (self.document, self.options, self.dialect);
        let mut parsed = parallel::map(batch, |entity| {
            candidate(entity, document, options, dialect, placements).map_err(|e| entity.blame(e))
        });
        if self.refitter.simplifies() {
            link(&mut parsed, dialect, self.refitter.accepts());
        }
        let mut jobs = Vec::new();
        parsed
            .iter()
            .flatten()
            .flatten()
            .for_each(|candidate| candidate.jobs(placements, &mut jobs));
        let mut fitted = self.refitter.refit(&jobs)?.into_iter();
        let mut is_replaced = Vec::with_capacity(batch.len());
        for (entity, candidate) in batch.iter().zip(parsed) {
            match options.tolerate(candidate, self.refitter.notes())? {
                None => self.cut(entity),
                Some(None) => {}
                Some(Some(Candidate { content: Content::Link { first }, .. })) => {
                    if is_replaced[first] {
                        self.cut(entity);
                    }
                }
                Some(Some(candidate)) => {
                    if !self.apply(entity, candidate, &mut fitted).map_err(|e| entity.blame(e))? {
                        return Ok(false);
                    }
                }
            }
            is_replaced.push(self.copied > entity.offset);
        }
        Ok(true)
    }

    fn apply(
        &mut self,
        entity: &Entity,
        Candidate { parsed, mut content, .. }: Candidate,
        fitted: &mut impl Iterator<Item = Option<Path>>,
    ) -> Result<bool> {
        let (dialect, accepts) = (self.dialect, self.refitter.accepts());
        let is_entity = matches!(content, Content::Curves(_));
        let mut refused = Vec::new();
        for curves in content.curves() {
            let reason = refusal(curves, is_entity, dialect, accepts);
            let mut changed = false;
            for path in &mut curves.paths {
                if let Some(new) = fitted.next().flatten() {
                    (*path, changed) = (new, true);
                }
            }
            let notes = self.refitter.notes();
            curves.paths.iter().for_each(|path| dialect.warn_of_large_arcs(path, notes));
            curves.doubt.iter().for_each(|&doubt| notes.warn(WarningKind::FaultyInput, doubt));
            let stays = !changed && curves.paths.iter().all(|path| accepts.path(path));
            reason.filter(|_| stays).into_iter().for_each(|what| self.refitter.respell(what));
            refused.push(changed || reason.is_some());
        }
        match &content {
            Content::Curves(curves) if refused.contains(&true) => {
                let mut segments = curves.paths.iter().flat_map(Path::segments);
                let is_r12 = matches!(parsed.kind.as_str(), "LINE" | "ARC" | "CIRCLE" | "POLYLINE");
                let is_later = |segment: &Segment| match segment {
                    Segment::Bezier(curve) => curve.degree() > 1,
                    Segment::Spline(curve) => curve.degree() > 1,
                    _ => false,
                };
                if is_r12 && !self.out.has_subclasses() && segments.any(is_later) {
                    return Ok(false);
                }
                self.cut(entity);
                let notes = self.refitter.notes();
                if curves.paths.is_empty() {
                    notes.leave_out(LossKind::Dot, &format!("zero-length {}", parsed.kind), 1);
                }
                replace::entity(&mut self.out, &parsed, curves, dialect, notes)?;
            }
            Content::Hatch(hatch, _) if refused.contains(&true) => {
                self.cut(entity);
                replace::hatch(&mut self.out, &parsed, hatch, &refused, dialect);
            }
            Content::Insert(insert)
                if refuses_normal(insert.normal, dialect) && is_vertical(insert.normal) =>
            {
                self.refitter.respell(OTHER_NORMALS);
                self.cut(entity);
                replace::upright_insert(&mut self.out, &parsed, insert.scale)?;
            }
            Content::Polygon(polygon) => {
                let is_read = |edge: &Curves| {
                    refusal(edge, false, dialect, accepts).is_none()
                        && edge.paths.iter().all(|path| accepts.path(path))
                };
                let passes = polygon.as_ref().is_some_and(|polygon| {
                    polygon.boundaries.iter().flat_map(|b| &b.edges).all(is_read)
                });
                self.refitter.notes().leave_unconverted(
                    LossKind::Hatch,
                    "MPOLYGON",
                    usize::from(!passes),
                );
            }
            Content::UnreadableHatch => {
                self.refitter.notes().leave_unconverted(
                    LossKind::Hatch,
                    "HATCH with a broken boundary",
                    1,
                );
            }
            Content::OnPaper => {
                self.refitter.notes().leave_out(LossKind::Hidden, PAPER_SPACE, 1);
                self.cut(entity);
            }
            Content::Mesh if dialect.polylines != Polylines::Any || !dialect.meshes => {
                self.refitter.notes().leave_out(LossKind::Surface, "POLYLINE mesh", 1);
                self.cut(entity);
            }
            _ => {}
        }
        Ok(true)
    }

    /// Copies the file up to an entity, and passes over it.
    fn cut(&mut self, entity: &Entity) {
        self.out.text.push_str(self.document.text.get(self.copied..entity.offset).unwrap_or(""));
        self.copied = entity.offset + entity.text.len();
    }

    fn finish(mut self, source: &Source, text: &Text) -> Vec<u8> {
        let document = self.document;
        if self.copied == 0 && !document.untidy && (self.dialect.binary || !document.binary) {
            return source.bytes.to_vec();
        }
        if document.binary {
            self.refitter
                .notes()
                .warn(WarningKind::Respelled, "the binary DXF file is written as ASCII");
        }
        let end = document.missing_end.unwrap_or(document.text.len());
        self.out.text.push_str(&document.text[self.copied..end]);
        if document.missing_end.is_some() {
            // A file that was cut in its last marker still has that marker's code.
            if !matches!(document.text[end..].trim_ascii(), "" | "0") {
                self.refitter.notes().leave_out(LossKind::Other, "text after the last section", 1);
            }
            if !self.out.text.ends_with(['\n', '\r']) {
                self.out.text.push_str(self.out.newline);
            }
            self.out.group(0, "EOF");
        }
        let mut edited = std::mem::take(&mut self.out.text);
        let first = document
            .blocks
            .iter()
            .flat_map(|b| b.entities.first())
            .chain(document.entities.first());
        let header_end = first.map(|entity| entity.offset).min().unwrap_or(0);
        if let Some(seed) = document.handle_seed.clone().filter(|seed| seed.end <= header_end)
            && self.out.next_handle > document.next_handle
        {
            self.out.group(5, format!("{:X}", self.out.next_handle));
            edited.replace_range(seed, &std::mem::take(&mut self.out.text));
        }
        if !document.untidy {
            return text.encode(edited);
        }
        tidied(&edited, self.out, text)
    }
}
