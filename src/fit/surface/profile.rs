//! The curve of an extruded or revolved surface that has an offset.

use super::FittedSurface;
use crate::error::{Error, Result};
use crate::fit::{Spec, fit_path};
use crate::geometry::{Path, Segment, Surface, Transform};
use crate::measure::surface::{normal_shift, normal_turn};

/// Tries, each with a quarter of the tolerance before. The last has about a millionth of the first.
const TRIES: i32 = 10;

/// Lowers the first border of `strip` so that offsets by up to `offset` stay within the tolerance.
///
/// `sweep` moves each point the way that the surface sweeps it, and `strip` is the ruled surface
/// that this gives. Along the curve, the two have the same normals. The result is such a strip too.
pub fn lower_profile(
    strip: &Surface,
    sweep: &Transform,
    spec: &Spec,
    offset: f64,
) -> Result<Option<FittedSurface>> {
    let curve = Path::from(strip.first_border());
    for attempt in 0..TRIES {
        let tolerance = spec.tolerance / 2.0 / 4.0_f64.powi(attempt);
        let own = Spec { tolerance, same_parameter: true, ..*spec };
        let Some(fitted) = fit_path(&curve, &own)? else { return Ok(None) };
        let [Segment::Spline(spline)] = fitted.path.segments() else { break };
        let surface = Surface::ruled(spline, sweep);
        let distance = fitted.distance + offset * normal_shift(strip, &surface);
        if distance <= spec.tolerance {
            let angle = normal_turn(strip, &surface).0;
            return Ok(Some(FittedSurface { surface, distance, angle }));
        }
    }
    Err(no_bound())
}

pub fn no_bound() -> Error {
    Error::constraint("it has an offset, whose error has no bound where the normal is not defined")
}
