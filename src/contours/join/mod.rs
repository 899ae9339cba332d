//! Makes contours of loose, doubled and gappy curves.
//!
//! 1. [`nodes`] gathers the ends that lie together.
//! 2. [`network`] splits a curve where another ends on it, and finds the pieces that coincide.
//! 3. [`route`] decides which pieces make which contour, with [`gaps`] for the ends left loose.
//! 4. [`assemble`] makes a path of each, with [`weld`], and bounds the distance to all that it
//!    moved or dropped.
//!
//! Nodes only decide what belongs together. The paths are made of the curves as they were drawn.

mod assemble;
mod gaps;
mod network;
mod nodes;
mod route;
#[cfg(test)]
mod tests;
mod weld;

use rustc_hash::FxHashMap;

use self::network::{Network, Source};
use crate::drawing::{Drawing, Shape};
use crate::geometry::{Bounds, Path};

/// The share of [`Rules::near`] within which ends differ only by the digits that a file gives.
/// At a tolerance of 0.01 mm it covers six decimals.
const EXACT: f64 = 1e-3;

/// What may be joined.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    /// Loose ends meet across this, and an overshoot of this length is trimmed.
    pub gap: f64,
    /// Curves this close are one. At most `gap`.
    pub near: f64,
    /// A lone segment this short is taken out. At most `near`.
    pub sliver: f64,
    /// The three lengths are halved until no curve moves farther than this.
    pub limit: f64,
    /// Curves of several colours on one layer may close a contour together.
    pub across_colours: bool,
    /// The output shows fills, so a filled shape must go on filling what it does.
    pub keeps_fills: bool,
    /// Simplifying follows. It takes slivers out at no cost to the other contours' tolerance.
    pub keeps_slivers: bool,
}

impl Rules {
    /// One length for everything, with colours and fills of no account.
    pub fn within(gap: f64) -> Self {
        Self {
            gap,
            near: gap,
            sliver: gap,
            limit: f64::INFINITY,
            across_colours: true,
            keeps_fills: false,
            keeps_slivers: false,
        }
    }
}

/// What [`join`] did.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Joined {
    /// Paths that were attached to another.
    pub paths: usize,
    /// Paths that were dropped because others draw them.
    pub duplicates: usize,
    /// Paths of which only a part was dropped for that reason.
    pub overlaps: usize,
    /// Paths that were dropped for having no length, away from any other.
    pub dots: usize,
    /// Contours that were closed from curves of several colours.
    pub mixed: usize,
    /// Paths that lie on, or end at the end of, one of another layer or colour.
    pub kept_apart: usize,
    /// An upper bound on how far the result is from the drawing.
    pub distance: f64,
}

/// Replaces the paths by contours in which each line is drawn once, save an edge that two closed
/// parts share.
///
/// Which curves make which contour does not depend on their order or direction. A contour takes
/// the place, name and direction of its first path.
pub fn join(drawing: &mut Drawing, rules: Rules) -> Joined {
    let (contours, joined) = contours(drawing, rules);
    let mut was_taken = vec![false; drawing.shapes.len()];
    for (shape, taken) in drawing.shapes.iter_mut().zip(&mut was_taken) {
        *taken = takes_part(shape, rules) && !std::mem::take(&mut shape.paths).is_empty();
    }
    for (shape, path) in contours {
        drawing.shapes[shape].paths.push(path);
    }
    let mut was_taken = was_taken.into_iter();
    drawing.shapes.retain(|shape| was_taken.next() != Some(true) || !shape.paths.is_empty());
    joined
}

/// Each contour, with the shape that it goes into.
fn contours(drawing: &Drawing, mut rules: Rules) -> (Vec<(usize, Path)>, Joined) {
    let hull = drawing.paths().map(Path::hull).fold(Bounds::EMPTY, Bounds::union);
    let noise = 64.0 * f64::EPSILON * hull.magnitude().max(f64::MIN_POSITIVE.sqrt());
    // A gap of 0.05 must close at 0.05, whatever the subtraction gave.
    let padded = |length: f64| length + noise;
    loop {
        let own = Rules { gap: padded(rules.gap), near: padded(rules.near), ..rules };
        let network = Network::new(sources(drawing, rules), own, noise, hull);
        let (contours, joined) = assemble::assemble(&network, route::route(&network));
        if joined.distance <= rules.limit || rules.gap <= noise {
            return (contours, joined);
        }
        let Rules { gap, near, sliver, .. } = rules;
        rules = Rules { gap: gap / 2.0, near: near / 2.0, sliver: sliver / 2.0, ..rules };
    }
}

/// The paths of a fill with holes only mean something together, and an open one fills up to its
/// chord.
fn takes_part(shape: &Shape, rules: Rules) -> bool {
    let is_filled = rules.keeps_fills && shape.style.fill.is_some();
    !is_filled || matches!(&shape.paths[..], [path] if path.returns_to_start())
}

fn sources(drawing: &Drawing, rules: Rules) -> Vec<Source<'_>> {
    let (mut kinds, mut groups) = (FxHashMap::default(), FxHashMap::default());
    let mut sources = Vec::new();
    for (index, shape) in drawing.shapes.iter().enumerate() {
        if !takes_part(shape, rules) {
            continue;
        }
        let (colour, fill) =
            (drawing.color_of(shape), shape.style.fill.filter(|_| rules.keeps_fills));
        // A dashed line is a fold or a perforation, and no part of an outline.
        let (is_dashed, next) = (shape.style.dashes.is_some(), kinds.len() as u32);
        let kind = *kinds.entry((shape.layer, colour, fill, is_dashed)).or_insert(next);
        let key = (shape.layer, colour.filter(|_| !rules.across_colours), fill, is_dashed);
        let group = *groups.entry(key).or_insert(kind);
        let paths = shape.paths.iter().filter(|path| !path.segments.is_empty());
        let is_filled = fill.is_some();
        sources.extend(paths.map(|path| Source { path, shape: index, kind, group, is_filled }));
    }
    sources
}
