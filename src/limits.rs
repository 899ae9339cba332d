//! Caps on what an input may ask for, set above what real files hold.

use crate::error::{Error, Result};

/// Bytes in one input, after decompression.
pub const FILE_BYTES: usize = 1 << 30;
/// Degree of a curve.
pub const DEGREE: usize = 64;
/// Magnitude of a coordinate. Products of a few coordinates must stay finite.
pub const COORDINATE: f64 = 1e30;
/// Weight of a control point.
pub const WEIGHTS: std::ops::RangeInclusive<f64> = 1e-30..=1e30;
/// Depth of elements, lists, blocks, references and assemblies.
pub const NESTING: usize = 256;
/// Bytes that XML entities may add to a document.
pub const ENTITY_BYTES: usize = 64 << 20;
/// Segments and instances after expanding `use`, `INSERT`, subfigures and assemblies.
pub const EXPANDED_SEGMENTS: usize = 20_000_000;
/// Segments fitted to one smooth stretch of a curve.
pub const FITTED_SEGMENTS: usize = 1_000_000;
/// Segments in one output.
pub const WRITTEN_SEGMENTS: usize = 50_000_000;

/// Refuses a `count` of `what` (a plural noun phrase) that is above `limit`. Whatever is limited
/// may take long, so this is also where cancelled work stops.
pub fn check(count: usize, limit: usize, what: &str) -> Result<()> {
    if count <= limit {
        return crate::progress::check();
    }
    Err(Error::input(format!("more than {limit} {what}, which is curveport's limit"))
        .with_remedy("split or simplify the drawing"))
}
