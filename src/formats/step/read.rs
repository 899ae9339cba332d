//! A STEP file as a drawing: every curve and edge of every part, wherever it is placed.

use super::assembly::Assembly;
use super::items::Walker;
use super::kind::Kind;
use super::model::{CLOSING, Model, OPENING, decode};
use super::presentation::Presentation;
use super::usage::Usage;
use super::warning::Warning;
use crate::drawing::{Drawing, Layer, LossKind, Notes, Shape};
use crate::error::Result;
use crate::formats::part21::{Document, Instance};
use crate::formats::{ReadOptions, Source};
use crate::geometry::{Path, Transform};
use crate::limits;

pub const SEQUEL: &str = "second file after the end";

pub fn read(source: &Source, options: &ReadOptions) -> Result<Drawing> {
    let text = decode(source.bytes);
    let document = Document::scan(&text.text, OPENING, CLOSING)?;
    let mut notes = Notes::default();
    let model = Model::new(&document, options, &mut notes)?;
    let assembly = Assembly::of(&model, options, &mut notes)?;
    let presentation = Presentation::of(&model, &mut notes);
    let (placed, mut warnings) =
        placed_parts(&model, &assembly, &presentation, options, &mut notes)?;
    let mut faces = Vec::new();
    if options.faces {
        let placements: Vec<_> = placed.iter().map(|part| part.1.clone()).collect();
        faces = super::faces::all(&model, &Usage::of(&model, &assembly, &placements)?);
    }
    let mut shapes = Vec::new();
    for (mut own, placements) in placed {
        for (i, map) in placements.iter().enumerate() {
            let is_last = i + 1 == placements.len();
            let mut copy = if is_last { std::mem::take(&mut own) } else { own.clone() };
            for path in copy.iter_mut().flat_map(|shape| &mut shape.paths) {
                if *map != Transform::IDENTITY {
                    path.transform(map);
                }
                path.check()?;
            }
            if shapes.is_empty() { shapes = copy } else { shapes.append(&mut copy) }
        }
    }
    if notes.has_lost(LossKind::Surface) && !options.faces {
        warnings.push(Warning::FacesLeftOut);
    }
    warnings.into_iter().for_each(|warning| notes.warn(warning.kind(), warning.text()));
    let layers = layers_in_use(presentation.layers, &mut shapes);
    Ok(Drawing { shapes, faces, layers, unit: assembly.unit, notes, ..Drawing::default() })
}

/// The shapes of a part, and every map under which they are drawn.
pub type Placed = (Vec<Shape>, Vec<Transform>);

/// Each of [`Assembly::parts`]. The warnings stay out of `notes`, for the caller to choose from.
pub fn placed_parts<'a>(
    model: &Model<'a>,
    assembly: &Assembly<'a>,
    presentation: &Presentation,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<(Vec<Placed>, Vec<Warning>)> {
    let mut walker = Walker::new(model, assembly, presentation, options);
    let mut copies: Vec<usize> = assembly.parts.iter().map(|part| part.is_root.into()).collect();
    let (mut placed, mut total) = (Vec::new(), 0_usize);
    // Everything is counted before anything is copied, so that a refusal is quick.
    for (i, part) in assembly.parts.iter().enumerate() {
        let mut own = Notes::default();
        let shapes = walker.shapes(part, &mut own)?;
        own.left_out
            .values_mut()
            .for_each(|loss| loss.count = loss.count.saturating_mul(copies[i]));
        notes.merge(own);
        let spans: usize = shapes.iter().flat_map(|s| &s.paths).map(Path::span_count).sum();
        total = total.saturating_add(copies[i].saturating_mul(spans + 1));
        limits::check(total, limits::EXPANDED_SEGMENTS, "segments and parts in the assembly")?;
        for &(child, _) in &part.children {
            copies[child] = copies[child].saturating_add(copies[i]);
        }
        placed.push((shapes, Vec::from_iter(part.is_root.then_some(Transform::IDENTITY))));
    }
    for (i, part) in assembly.parts.iter().enumerate() {
        let (earlier, later) = placed.split_at_mut(i + 1);
        for &(child, map) in &part.children {
            later[child - i - 1].1.extend(earlier[i].1.iter().map(|&outer| outer * map));
        }
    }
    note_the_rest(model, assembly, &walker, notes);
    if model.document.is_followed_by(OPENING) {
        walker.warnings.push(Warning::SecondFile);
        notes.leave_out(LossKind::Other, SEQUEL, 1);
    }
    Ok((placed, walker.warnings))
}

/// Counts what the file holds outside the shapes of its products.
fn note_the_rest(model: &Model, assembly: &Assembly, walker: &Walker, notes: &mut Notes) {
    let is_missed = |item: &Instance| model.kind(*item).is_geometry() && !walker.has_reached(*item);
    let items = assembly.representations.iter().flat_map(|r| r.items.iter().copied());
    notes.leave_out(
        LossKind::Hidden,
        "item that belongs to no product",
        items.clone().filter(is_missed).count(),
    );
    let styles =
        items.filter(|&item| matches!(model.kind(item), Kind::Style | Kind::OverridingStyle));
    let styled = styles.flat_map(|style| style.body().references());
    notes.leave_out(LossKind::Colour, "STYLED_ITEM", styled.filter(is_missed).count());
    let construction = model.all(Kind::Construction).flat_map(|r| r.body().references());
    notes.leave_out(LossKind::Hidden, "construction item", construction.filter(is_missed).count());
    notes.leave_out(LossKind::Annotation, "annotation", model.all(Kind::Annotation).count());
    notes.leave_out(
        LossKind::Other,
        "reference to another file",
        model.all(Kind::ExternalFile).count(),
    );
}

/// Drops the layers that hold no curve.
fn layers_in_use(layers: Vec<Layer>, shapes: &mut [Shape]) -> Vec<Layer> {
    let mut numbers = vec![None; layers.len()];
    let mut used = Vec::new();
    for layer in shapes.iter_mut().filter_map(|shape| shape.layer.as_mut()) {
        *layer = *numbers[*layer].get_or_insert_with(|| {
            used.push(layers[*layer].clone());
            used.len() - 1
        });
    }
    used
}
