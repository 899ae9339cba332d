//! Points, curves and paths. Mathematics only.

mod arc;
pub mod ball;
pub mod bernstein;
mod bezier;
mod bounds;
mod bspline;
pub mod decimal;
mod path;
mod point;
mod segment;
pub mod surface;
#[cfg(test)]
mod tests;
mod transform;
mod xy;

pub use arc::Arc;
pub use bezier::Bezier;
pub use bounds::Bounds;
pub use bspline::{BSpline, span_to_bezier};
pub use path::Path;
pub use point::Point;
pub use segment::Segment;
pub use surface::Surface;
pub use transform::Transform;
pub use xy::Xy;
