//! Boolean operations on regions with curved borders, and the cutting of lines: welding, clipping
//! and dashes. Everything lies in the XY plane.
//!
//! All curves are cut where they meet (`noding`), the faces between them are found and labelled
//! (`faces`), and the borders that remain are cut from the given segments (`outline`). So an arc
//! stays an arc and a spline a spline.
//!
//! Each operation gives a distance `d`, from control points and so a bound. Every point of the
//! result is within `d` of a given curve, and the result is that of curves that were moved by at
//! most `d`. A sliver thinner than that may close or open.

mod clip;
mod crossing;
mod curve;
mod dash;
mod faces;
mod noding;
mod outline;
mod parts;
#[cfg(test)]
mod tests;
mod tree;
mod weld;

pub use clip::{Clipped, Region, clip_fill, clip_stroke};
pub use dash::{Ruler, dash};
pub use weld::{Fill, Welded, weld};

use crate::error::{Error, Result};
use crate::geometry::{Bounds, Point, Xy};
use faces::Faces;
use noding::{Graph, Strand};

/// Edges in one operation, at about 400 bytes each.
const EDGES: usize = 10_000_000;

/// The snap, as a share of the distance that an operation may move a curve. A point moves by at
/// most 1.5 snaps at a time, which leaves room for five such moves.
const SNAP: f64 = 1.0 / 8.0;

/// The lengths below which things count as the same.
#[derive(Clone, Copy, Debug)]
struct Precision {
    /// An edge that passes this close to a vertex, or runs this close to another, is moved there.
    snap: f64,
    /// What rounding may do to a point of the graph, and to one of the drawing.
    noise: f64,
    rounding: f64,
    /// The point of the drawing from which the graph's points count.
    origin: Point,
}

impl Precision {
    fn new(snap: f64, bounds: Bounds) -> Self {
        // Some tens of operations lie behind a point, and a snap must stand well clear of them.
        let noise_at = |size: f64| 64.0 * f64::EPSILON * size.max(f64::MIN_POSITIVE.sqrt());
        let (size, reach) = (bounds.diagonal(), bounds.magnitude());
        // Far from zero, as on a map, the digits are better spent on telling curves apart.
        let (origin, local) =
            if reach > 16.0 * size { (bounds.min, size) } else { (Point::ZERO, reach) };
        let rounding = noise_at(reach);
        Self { snap: snap.max(256.0 * rounding), noise: noise_at(local), rounding, origin }
    }

    /// Points this close are one vertex. Above √2 snaps, a vertex that takes an edge leaves two
    /// shorter ones, so vertices cannot hand an edge around for ever.
    fn spacing(self) -> f64 {
        1.5 * self.snap
    }

    /// The diagonal of the box around all that one vertex may stand for.
    fn vertex_size(self) -> f64 {
        3.0 * self.spacing()
    }
}

enum Failure {
    /// The curves near this point did not settle into a plane graph.
    Tangled(Xy),
    Refused(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

/// Lays strands over each other, and gives what `read` makes of the faces, with the distance that
/// curves were moved. `read` gives its own part of that. If the graph fails its check, or curves
/// move by more than `allowed`, it tries again with a finer snap and rays in another direction.
fn overlay<T>(
    strands: &[Strand],
    allowed: f64,
    read: impl Fn(&Graph, &Faces) -> (T, f64),
) -> Result<(T, f64)> {
    let bounds = strands.iter().map(|strand| strand.path.hull()).fold(Bounds::EMPTY, Bounds::union);
    let mut trouble = Xy::from(bounds.min);
    // The angles, in radians, are any at which drawings do not line things up.
    for (share, angle) in [(1.0, 0.4142), (0.3, 1.0273), (0.03, 0.6713), (1e-3, 1.2345)] {
        let (sin, cos) = f64::sin_cos(angle);
        let precision = Precision::new(share * SNAP * allowed, bounds);
        let attempt = Graph::new(strands, precision)
            .and_then(|graph| Ok((Faces::of(&graph, Xy::new(cos, sin))?, graph)));
        match attempt {
            Ok((faces, graph)) => {
                let (result, moved) = read(&graph, &faces);
                let moved = moved.max(graph.moved);
                if moved <= allowed {
                    return Ok((result, moved));
                }
            }
            Err(Failure::Tangled(point)) => trouble = point + precision.origin.into(),
            Err(Failure::Refused(error)) => return Err(error),
        }
    }
    Err(Error::constraint(format!(
        "the curves that meet near ({:.6}, {:.6}) cannot be told apart within the tolerance",
        trouble.x, trouble.y
    ))
    .with_remedy("give another `tolerance`"))
}
