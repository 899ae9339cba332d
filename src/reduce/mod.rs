//! The least-squares optimum at given degrees, with no splitting.
//!
//! Where [`fit`](crate::fit) adds segments until a tolerance holds, [`reduce`] keeps the segments
//! and makes each as good as its degree allows. Norm, ends, joins, box and basis combine freely.
//!
//! ```
//! use curveport::reduce::{ControlBox, End, Options, reduce};
//! use curveport::{Bezier, Path};
//!
//! let quintic = Bezier::new([(0., 0.), (1., 4.), (3., -2.), (5., 5.), (7., 1.), (9., 3.)])?;
//! let mut options = Options::new(4);
//! options.ends = Some([End::G1, End::G1]);
//! options.control_box = Some(ControlBox::Hull);
//! let reduced = reduce(&Path::from(quintic), &options)?;
//!
//! let points = &reduced.control_points[0];
//! assert_eq!(points.len(), 5);
//! assert!(points.iter().all(|point| (-2.0..=5.0).contains(&point.y)));
//! assert!(reduced.error <= reduced.distance);
//! # Ok::<(), curveport::Error>(())
//! ```

mod chain;
mod ends;
mod equations;
mod objective;
mod options;
mod plan;
mod speeds;
mod stepwise;
mod system;

pub use crate::geometry::ball::Basis;
pub use options::{ControlBox, End, Norm, Options, Solver};
pub(crate) use plan::reduce_polygons;

use crate::error::Result;
use crate::geometry::{Bounds, Path, Point};

const EVERYWHERE: Bounds = Bounds { min: Bounds::EMPTY.max, max: Bounds::EMPTY.min };

/// The optimum, and how far it is from its source.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reduced {
    /// One polynomial segment for each curve of the source's [`Path::beziers`], on its partition.
    pub path: Path,
    /// The control points of each segment, in the basis that was asked for.
    pub control_points: Vec<Vec<Point>>,
    /// The square root of the minimised quantity.
    pub error: f64,
    /// A proven upper bound on the distance between source and result at equal parameter.
    pub distance: f64,
    /// The solver's iterations for X, Y and Z: 0 without bounds, and the most that a segment took
    /// where each is reduced alone. Geometric ends tie the coordinates into one problem.
    pub iterations: [usize; 3],
    /// The boxes that held the control points, margin included: none, one, or one for each segment.
    pub boxes: Vec<Bounds>,
}

/// The closest path of the given degrees that meets the conditions.
///
/// A polynomial segment that is reduced alone stays as it is, at its own degree, if that is low
/// enough and its control points are in the box.
///
/// ```
/// use curveport::reduce::{Options, reduce};
/// use curveport::{Bezier, Path};
///
/// let rise = Bezier::new([(0., 0.), (1., 2.), (2., 1.), (3., 4.), (4., 3.)])?;
/// let fall = Bezier::new([(4., 3.), (5., 2.), (6., 3.), (7., 0.), (8., 1.)])?;
/// let path = Path::new([rise, fall]).with_partition(vec![0.0, 0.4, 1.0])?;
///
/// let mut options = Options::new(3);
/// options.joins = vec![1];
/// let moving = reduce(&path, &options)?;
/// options.pin_joins = true;
/// let pinned = reduce(&path, &options)?;
/// assert!(moving.error < pinned.error);
/// # Ok::<(), curveport::Error>(())
/// ```
///
/// # Errors
/// [`ErrorKind::Usage`](crate::ErrorKind::Usage) for options that have no meaning together, and
/// [`ErrorKind::Constraint`](crate::ErrorKind::Constraint) if no curve meets the conditions.
pub fn reduce(path: &Path, options: &Options) -> Result<Reduced> {
    plan::reduce_polygons(path, &[], options)
}
