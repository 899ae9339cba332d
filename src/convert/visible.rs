//! Makes a flat drawing's curves those that are seen: cuts dashes, applies clips and welds fills.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::ConvertOptions;
use crate::contours::boolean::{
    Clipped, Fill, Region, Ruler, Welded, clip_fill, clip_stroke, dash, weld,
};
use crate::drawing::{Clip, Dashes, Drawing, LossKind, Shape, Style, WarningKind};
use crate::error::{Error, Result};
use crate::fit::Accepts;
use crate::formats::Format;
use crate::geometry::{Bounds, Path};
use crate::{limits, parallel};

/// The shares of the tolerance that clipping and welding may use. They use only what they move.
/// A weld is to close the gaps that rounding leaves between shapes, so it has more.
const CLIP_SHARE: f64 = 0.1;
const WELD_SHARE: f64 = 0.4;
/// How closely [`clip`] follows clips, as a share of the drawing's size: a hundredth of the
/// default tolerance of a picture.
const OF_SIZE: f64 = 1e-6;

/// Does what the options ask and the output needs. Returns how far curves were moved, which is at
/// most half of `tolerance`.
pub fn apply(
    drawing: &mut Drawing,
    to: &Format,
    options: &ConvertOptions,
    tolerance: f64,
) -> Result<f64> {
    let had_shapes = !drawing.shapes.is_empty();
    if options.cut_dashes {
        cut_dashes(drawing)?;
    }
    // A target's program may ignore clips, and joining and welding need the real ends.
    let may_keep = options.target.is_none() && options.gap().is_none() && !options.weld;
    let accepts = options.accepts(to);
    let holds =
        |clip: &Clip| may_keep && (to.conventions.holds_clip)(clip) && is_accepted(clip, accepts);
    let mut moved = apply_clips(drawing, &holds, CLIP_SHARE * tolerance)?;
    if options.weld {
        moved += weld_fills(drawing, WELD_SHARE * tolerance)?;
    }
    if had_shapes && drawing.shapes.is_empty() {
        return Err(Error::input(
            "nothing of the input is seen: it is clipped away, or has no area",
        )
        .with_remedy("move the drawing onto its page, or release its clips"));
    }
    Ok(moved)
}

/// Applies every clip, where there is no tolerance to go by. Returns how far curves were moved.
pub fn clip(drawing: &mut Drawing) -> Result<f64> {
    if !has_clips(drawing) {
        return Ok(0.0);
    }
    apply_clips(drawing, &|_| false, OF_SIZE * drawing.bounds().diagonal())
}

/// The box of what is inside the clips, if there are any. Size and tolerance follow from it.
pub fn clipped_bounds(drawing: &Drawing) -> Option<Bounds> {
    let mut copy = has_clips(drawing).then(|| drawing.clone())?;
    // What fails here is reported when the clips are applied.
    clip(&mut copy).ok()?;
    Some(copy.bounds()).filter(|seen| !seen.is_empty())
}

fn has_clips(drawing: &Drawing) -> bool {
    drawing.shapes.iter().any(|shape| !shape.clips.is_empty())
}

/// Clips are written as they are, without fitting.
fn is_accepted(clip: &Clip, accepts: Accepts) -> bool {
    clip.parts.iter().all(|part| {
        part.paths.iter().all(|path| accepts.path(path))
            && part.clips.iter().all(|inner| is_accepted(inner, accepts))
    })
}

/// Glyphs have no style, and are filled.
fn is_filled(style: &Style, are_glyphs: bool) -> bool {
    style.fill.is_some() || are_glyphs && style.stroke.is_none()
}

/// A shape like another, with other paths and style.
fn like(shape: &Shape, style: Style, paths: Vec<Path>) -> Shape {
    let (name, clips) = (shape.name.clone(), shape.clips.clone());
    Shape { name, style, paths, clips, ..*shape }
}

fn fill_of(style: &Style) -> Style {
    Style { fill: style.fill, even_odd: style.even_odd, ..Style::default() }
}

fn stroke_of(style: &Style) -> Style {
    Style { fill: None, even_odd: false, ..style.clone() }
}

fn cut_dashes(drawing: &mut Drawing) -> Result<()> {
    let mut count = 0;
    for (index, shape) in std::mem::take(&mut drawing.shapes).into_iter().enumerate() {
        let Some(pattern) = &shape.style.dashes else {
            drawing.shapes.push(shape);
            continue;
        };
        let mut all = Vec::new();
        for path in &shape.paths {
            let (dashes, dots) = dash(path, &pattern.lengths, pattern.offset)
                .map_err(|error| error.about(shape.label(index)))?;
            drawing.notes.leave_out(LossKind::Dot, "dot of a dash pattern", dots);
            count += dashes.len();
            limits::check(count, limits::EXPANDED_SEGMENTS, "dashes")?;
            all.extend(dashes);
        }
        if shape.style.fill.is_some() {
            drawing.shapes.push(like(&shape, fill_of(&shape.style), shape.paths.clone()));
        }
        if !all.is_empty() {
            drawing.shapes.push(like(
                &shape,
                Style { dashes: None, ..stroke_of(&shape.style) },
                all,
            ));
        }
    }
    Ok(())
}

/// Each clip as a region, by its address, with the distance that making it moved its curves.
type Regions = FxHashMap<usize, (Region, f64)>;

fn address(clip: &Arc<Clip>) -> usize {
    Arc::as_ptr(clip).addr()
}

fn apply_clips(drawing: &mut Drawing, holds: &dyn Fn(&Clip) -> bool, allowed: f64) -> Result<f64> {
    let (mut regions, mut held) = (Regions::default(), FxHashMap::default());
    for clip in drawing.shapes.iter().flat_map(|shape| &shape.clips) {
        if !*held.entry(address(clip)).or_insert_with(|| holds(clip)) {
            add_region(clip, &mut regions, allowed / 2.0)?;
        }
    }
    if regions.is_empty() {
        return Ok(0.0);
    }
    let are_glyphs = drawing.units_per_em.is_some();
    let shapes = std::mem::take(&mut drawing.shapes);
    let outcomes = parallel::map(&shapes, |shape| {
        clip_shape(shape, is_filled(&shape.style, are_glyphs), &regions, allowed)
    });
    let mut moved = 0.0;
    for (index, (mut shape, outcome)) in shapes.into_iter().zip(outcomes).enumerate() {
        let (parts, distance) = outcome.map_err(|error| error.about(shape.label(index)))?;
        moved = distance.max(moved);
        let is_held = |clip: &Arc<Clip>| held.get(&address(clip)) == Some(&true);
        shape.clips.retain(is_held);
        let Clipped::Parts(parts) = parts else {
            drawing.shapes.push(shape);
            continue;
        };
        if parts.is_empty() {
            drawing
                .notes
                .warn(WarningKind::Dropped, "a shape lies wholly outside its clip or page");
        }
        drawing.shapes.extend(parts.into_iter().map(|(style, paths)| like(&shape, style, paths)));
    }
    Ok(moved)
}

/// A clip of one plain part is a region as it is. Otherwise its parts are clipped and welded.
fn add_region(clip: &Arc<Clip>, regions: &mut Regions, allowed: f64) -> Result<()> {
    if regions.contains_key(&address(clip)) {
        return Ok(());
    }
    let region = match clip.parts.as_slice() {
        [part] if part.clips.is_empty() => {
            (Region::new(part.paths.clone(), part.style.even_odd), 0.0)
        }
        parts => {
            let (mut inside, mut moved) = (Vec::new(), 0.0);
            for part in parts {
                part.clips
                    .iter()
                    .try_for_each(|inner| add_region(inner, regions, allowed / 4.0))?;
                let (paths, distance) = fill_inside(part, regions, allowed / 2.0)?;
                inside.push((paths.unwrap_or_else(|| part.paths.clone()), part.style.even_odd));
                moved = distance.max(moved);
            }
            let fills = inside.iter().map(|(paths, even_odd)| Fill {
                paths,
                even_odd: *even_odd,
                paint: 0,
            });
            let (welded, distance) = weld(&fills.collect::<Vec<_>>(), allowed / 2.0)?;
            let paths = welded.into_iter().flat_map(|welded| match welded {
                Welded::Outline(paths) => paths,
                Welded::Joined | Welded::Unseen => Vec::new(),
            });
            (Region::new(paths.collect(), false), moved + distance)
        }
    };
    regions.insert(address(clip), region);
    Ok(())
}

/// The regions of those clips of a shape that are to be applied, and the most that one was moved.
fn regions_of<'a>(shape: &Shape, regions: &'a Regions) -> (Vec<&'a Region>, f64) {
    let own = shape.clips.iter().filter_map(|clip| regions.get(&address(clip)));
    (own.clone().map(|entry| &entry.0).collect(), own.map(|entry| entry.1).fold(0.0, f64::max))
}

/// The outline of what a shape's clips leave of its fill, unless that is all, and the distance.
fn fill_inside(shape: &Shape, regions: &Regions, allowed: f64) -> Result<(Option<Vec<Path>>, f64)> {
    let ((regions, mut moved), mut left) = (regions_of(shape, regions), None);
    for region in regions {
        let paths: &[Path] = left.as_deref().unwrap_or(&shape.paths);
        // Half of what remains, so that any number of clips stays within the whole.
        let (clipped, distance) =
            clip_fill(paths, shape.style.even_odd, region, (allowed - moved) / 2.0)?;
        if let Clipped::Parts(parts) = clipped {
            (left, moved) = (Some(parts), moved + distance);
        }
    }
    Ok((left, moved))
}

/// A part of a stroke, and how far along its path it starts, if that matters.
type Stretch = (Path, f64);

/// What a shape's clips leave of its stroke, unless that is all, and the distance.
fn stroke_inside(
    shape: &Shape,
    regions: &Regions,
    allowed: f64,
) -> Result<(Option<Vec<Stretch>>, f64)> {
    let (regions, mut moved) = regions_of(shape, regions);
    let mut left: Vec<Stretch> = shape.paths.iter().map(|path| (path.clone(), 0.0)).collect();
    let mut is_cut = false;
    for region in regions {
        let share = (allowed - moved) / 2.0;
        let before = moved;
        for (path, start) in std::mem::take(&mut left) {
            let (clipped, distance) = clip_stroke(&path, region, share)?;
            let Clipped::Parts(parts) = clipped else {
                left.push((path, start));
                continue;
            };
            let ruler = shape.style.dashes.as_ref().map(|_| Ruler::new(&path));
            let along = |place| ruler.as_ref().map_or(0.0, |ruler| start + ruler.length_at(place));
            left.extend(parts.into_iter().map(|(place, part)| (part, along(place))));
            (is_cut, moved) = (true, moved.max(before + distance));
        }
    }
    Ok((is_cut.then_some(left), moved))
}

type Painted = (Style, Vec<Path>);

/// The parts of a shape that its clips leave. Where a clip cuts a fill, the stroke does not follow
/// the cut, so the two part company.
fn clip_shape(
    shape: &Shape,
    is_filled: bool,
    regions: &Regions,
    allowed: f64,
) -> Result<(Clipped<Painted>, f64)> {
    if shape.clips.is_empty() {
        return Ok((Clipped::Whole, 0.0));
    }
    let (style, is_stroked) = (&shape.style, shape.style.stroke.is_some() || !is_filled);
    let (fill, by_fill) =
        if is_filled { fill_inside(shape, regions, allowed)? } else { (None, 0.0) };
    let (stroke, by_stroke) =
        if is_stroked { stroke_inside(shape, regions, allowed)? } else { (None, 0.0) };
    if fill.is_none() && stroke.is_none() {
        return Ok((Clipped::Whole, 0.0));
    }
    let mut parts = Vec::new();
    if is_filled {
        parts.push((fill_of(style), fill.unwrap_or_else(|| shape.paths.clone())));
    }
    match (stroke, &style.dashes) {
        (None, _) => parts.extend(is_stroked.then(|| (stroke_of(style), shape.paths.clone()))),
        (Some(stretches), None) => {
            parts.push((stroke_of(style), stretches.into_iter().map(|(path, _)| path).collect()));
        }
        // Each stretch takes up the pattern where it was.
        (Some(stretches), Some(dashes)) => {
            parts.extend(stretches.into_iter().map(|(path, start)| {
                let dashes = Dashes { offset: dashes.offset + start, ..Dashes::clone(dashes) };
                (Style { dashes: Some(Arc::new(dashes)), ..stroke_of(style) }, vec![path])
            }))
        }
    }
    parts.retain(|(_, paths)| !paths.is_empty());
    Ok((Clipped::Parts(parts), by_fill.max(by_stroke)))
}

fn weld_fills(drawing: &mut Drawing, allowed: f64) -> Result<f64> {
    let are_glyphs = drawing.units_per_em.is_some();
    let takes_part = |shape: &Shape| {
        is_filled(&shape.style, are_glyphs)
            && !shape.layer.is_some_and(|i| drawing.layers[i].hidden)
    };
    let mut paints = FxHashMap::default();
    let fills: Vec<Fill> = (drawing.shapes.iter().filter(|shape| takes_part(shape)))
        .map(|Shape { paths, style, .. }| {
            let next = paints.len();
            let paint = *paints.entry((style.fill, style.stroke)).or_insert(next);
            Fill { paths, even_odd: style.even_odd, paint }
        })
        .collect();
    if fills.is_empty() {
        drawing.notes.advise(
            WarningKind::OptionUnused,
            "no shape is filled, so nothing was welded",
            "fill the shapes, since only a fill tells a part from a hole",
        );
        return Ok(0.0);
    }
    let (welded, moved) = weld(&fills, allowed)?;
    let mut welded = welded.into_iter();
    drawing.shapes.retain_mut(|shape| match takes_part(shape).then(|| welded.next()).flatten() {
        None => true,
        Some(Welded::Outline(paths)) => {
            shape.paths = paths;
            true
        }
        Some(Welded::Joined) => false,
        Some(Welded::Unseen) => {
            drawing
                .notes
                .warn(WarningKind::Dropped, "a filled shape is wholly covered, or has no area");
            false
        }
    });
    Ok(moved)
}
