//! Keeps the layers that were asked for.

use crate::drawing::selection::{LayerChoice, matches};
use crate::drawing::{Drawing, LossKind, WarningKind};
use crate::error::{Error, Result};
use crate::formats::figures::{counted, grouped};

/// Layers that a message names.
const LISTED: usize = 40;

/// Takes out the layers that were not chosen, with their shapes. With `drop_hidden`, so go those
/// that are frozen or switched off.
pub fn select(drawing: &mut Drawing, choice: &LayerChoice, drop_hidden: bool) -> Result<()> {
    if choice.is_everything() && !(drop_hidden && drawing.layers.iter().any(|own| own.hidden)) {
        return Ok(());
    }
    check_patterns(drawing, choice)?;
    let (mut numbers, mut kept) = (Vec::new(), Vec::new());
    for layer in &drawing.layers {
        numbers.push(match choice.takes(Some(&layer.name)) {
            false => Fate::NotChosen,
            true if drop_hidden && layer.hidden => Fate::Hidden,
            true => {
                kept.push(layer.clone());
                Fate::Kept(Some(kept.len() - 1))
            }
        });
    }
    let without = if choice.takes(None) { Fate::Kept(None) } else { Fate::NotChosen };
    let (mut others, mut hidden) = (0, 0);
    drawing.shapes.retain_mut(|shape| {
        let fate = shape.layer.map_or(without, |layer| numbers[layer]);
        match fate {
            Fate::Kept(layer) => shape.layer = layer,
            Fate::Hidden => hidden += shape.paths.len(),
            Fate::NotChosen => others += shape.paths.len(),
        }
        matches!(fate, Fate::Kept(_))
    });
    if drawing.shapes.is_empty() && others > 0 {
        return Err(Error::usage(format!("the chosen layers have no curves; {}", listed(drawing)))
            .with_remedy("choose others with `layer` or `exclude_layer`"));
    }
    drawing.layers = kept;
    drawing.notes.leave_out(LossKind::Hidden, "curve on a hidden layer", hidden);
    if others > 0 {
        let cause = format!("the layers that were not chosen have {}", counted(others, "curve"));
        drawing.notes.warn(WarningKind::Dropped, cause);
    }
    Ok(())
}

#[derive(Clone, Copy)]
enum Fate {
    /// With its new number.
    Kept(Option<usize>),
    Hidden,
    NotChosen,
}

/// A slip in a name would cut what was to be left out, or leave out what was to be cut.
fn check_patterns(drawing: &Drawing, choice: &LayerChoice) -> Result<()> {
    let is_unmatched =
        |own: &&String| !drawing.layers.iter().any(|layer| matches(own, &layer.name));
    match choice.only.iter().chain(&choice.except).find(is_unmatched) {
        Some(pattern) => {
            Err(Error::usage(format!("no layer matches '{pattern}'; {}", listed(drawing))))
        }
        None => Ok(()),
    }
}

fn listed(drawing: &Drawing) -> String {
    let mut names: Vec<&str> = drawing.layers.iter().map(|layer| layer.name.as_str()).collect();
    names.sort_unstable();
    names.dedup();
    match names.len() {
        0 => "the input has no layers".into(),
        1..=LISTED => format!("the layers are: {}", names.join(", ")),
        all => {
            let (first, more) = (names[..LISTED].join(", "), grouped(all - LISTED));
            format!("the layers are: {first} and {more} more")
        }
    }
}
