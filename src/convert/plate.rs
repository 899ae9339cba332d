//! Replaces a flat part by the outlines to cut it from sheet.

use crate::contours::plate::{Feature, plate};
use crate::drawing::{Drawing, LossKind, Shape, WarningKind};
use crate::error::{Error, Result};
use crate::formats::Extent;
use crate::formats::figures::{grouped, rounded_up};
use crate::geometry::{Bounds, Path, Point, Segment, Transform};

/// The share of the tolerance within which the edges of a face meet and are level.
pub const GAP: f64 = 0.25;
/// Places that a warning gives for one kind of feature.
const LISTED: usize = 3;

/// Lays the part on its largest face, with the corner of its box at the origin. Gives how far
/// closing the outlines moved their edges, which meet within `gap`.
pub fn lay(drawing: &mut Drawing, gap: f64) -> Result<f64> {
    let edges: Vec<&Segment> = drawing.paths().flat_map(Path::segments).collect();
    let mut plate = plate(&edges, gap).ok_or_else(|| {
        Error::constraint("no edges close a flat face that the part could lie on").with_remedy(
            "choose a view with `project=xy`, xz or yz, or raise `tolerance` if its edges do not meet",
        )
    })?;
    let corner = plate.outlines.iter().fold(Bounds::EMPTY, |all, path| path.grow_bounds(all)).min;
    plate.outlines.iter_mut().for_each(|path| path.transform(&Transform::translation(-corner)));
    let unit = crate::formats::Conventions::CAD.unit_name(&Extent::of(drawing));
    let shape = |path| Shape { paths: vec![path], ..Shape::default() };
    drawing.shapes = plate.outlines.into_iter().map(shape).collect();
    (drawing.layers, drawing.page) = (Vec::new(), None);

    // The faces are not lost but made, by the sheet and the cut. What is lost is named below.
    let notes = &mut drawing.notes;
    notes.left_out.remove("face");
    let thickness = rounded_up((plate.thickness - gap).max(0.0));
    notes.warn(
        WarningKind::Moved,
        format!("the part lies on its largest face, and is {thickness} {unit} thick"),
    );
    plate.features.sort_by_key(|own| own.0);
    for same in plate.features.chunk_by(|a, b| a.0 == b.0) {
        notes.leave_out(LossKind::Depth, same[0].0.name(), same.len());
        notes.warn(WarningKind::Dropped, unmade(same, corner, gap));
    }
    Ok(plate.distance)
}

fn unmade(same: &[(Feature, Point)], corner: Point, gap: f64) -> String {
    let places = same.iter().take(LISTED).map(|own| super::cut::place(own.1 - corner, gap));
    let mut places = places.collect::<Vec<_>>().join(", ");
    if same.len() > LISTED {
        places += &format!(" and {} more", grouped(same.len() - LISTED));
    }
    format!(
        "a flat cut cannot make the {} at {places}, from the part's lower left",
        same[0].0.name()
    )
}
