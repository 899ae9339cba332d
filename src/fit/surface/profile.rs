//! The curve of an extruded or revolved surface.

use super::{FittedSurface, MOST_GROWTH, SMOOTH};
use crate::error::{Error, Result};
use crate::fit::{Continuity, Spec, fit_path};
use crate::geometry::{Path, Surface, Transform};
use crate::measure::surface::{normal_shift, normal_turn};

/// Tries, each with a quarter of the tolerance before. The last has about a millionth of the first.
const TRIES: i32 = 11;

/// Lowers the first border of `strip` as [`super::lower_surface`] would the surface that it sweeps.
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
    let wants_smooth = spec.continuity != Continuity::C0 && spec.accepts.degree != Some(1);
    let mut enough = if wants_smooth { usize::MAX } else { 0 };
    for attempt in 0..TRIES {
        let tolerance = spec.tolerance / 4.0_f64.powi(attempt);
        let own = Spec { tolerance, same_parameter: true, simplify: None, ..*spec };
        let Some(fitted) = fit_path(&curve, &own)? else { return Ok(None) };
        let [segment] = fitted.path.segments() else { break };
        let surface = Surface::ruled(&segment.to_spline(), sweep).over(strip.domain());
        let Some(surface) = surface else { break };
        let shift = if offset > 0.0 { offset * normal_shift(strip, &surface) } else { 0.0 };
        if fitted.distance + shift <= spec.tolerance {
            let (angle, points) = (normal_turn(strip, &surface).0, surface.counts()[0]);
            if angle <= SMOOTH || points >= enough || attempt + 1 == TRIES {
                return Ok(Some(FittedSurface {
                    surface,
                    distance: fitted.distance + shift,
                    angle,
                }));
            }
            enough = enough.min(MOST_GROWTH * points);
        }
    }
    Err(no_bound())
}

pub fn no_bound() -> Error {
    Error::constraint("it has an offset, whose error has no bound where the normal is not defined")
}
