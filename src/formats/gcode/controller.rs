//! What controllers make of an arc. Lengths are in millimetres.
//!
//! The figures are those of Grbl 1.1 (`gcode.c`, `motion_control.c`, `nuts_bolts.c`) and of
//! LinuxCNC (`interp_arc.cc`, `interp_internal.hh`).

use std::f64::consts::{SQRT_2, TAU};

use crate::geometry::Point;

/// Grbl's default for `$12`: how far the chords that it runs may be from an arc.
pub const GRBL_ARC_TOLERANCE: f64 = 0.002;
/// LinuxCNC refuses a radius below 0.00127, and Grbl cannot count the chords of one below half of
/// `$12`. This is twice the larger.
const LEAST_RADIUS: f64 = 0.0025;
/// Grbl's `ARC_ANGULAR_TRAVEL_EPSILON`: an arc that turns by less is a full circle.
const LEAST_TURN: f64 = 5e-7;
/// Grbl computes in `f32`, with the work offset added. This allows for a large table.
const WORK_OFFSET: f64 = 2000.0;
pub const SINGLE: f64 = f32::EPSILON as f64;

/// A G2 or G3 move. Its two ends need not be equally far from its centre.
#[derive(Clone, Copy, Debug)]
pub struct Turn {
    pub start: Point,
    pub end: Point,
    pub center: Point,
    pub clockwise: bool,
}

impl Turn {
    pub fn radii(&self) -> [f64; 2] {
        [self.start, self.end].map(|point| point.distance(self.center))
    }

    pub fn mismatch(&self) -> f64 {
        let [first, last] = self.radii();
        (first - last).abs()
    }

    /// The signed angle covered. Ends in one direction from the centre make a full turn.
    pub fn sweep(&self) -> f64 {
        let sign = if self.clockwise { -1.0 } else { 1.0 };
        let angle = sign * angle_between(self.start - self.center, self.end - self.center);
        sign * if angle > 0.0 { angle } else { angle + TAU }
    }

    pub fn scaled(&self, factor: f64) -> Self {
        let [start, end, center] = [self.start, self.end, self.center].map(|point| point * factor);
        Self { start, end, center, ..*self }
    }

    /// Whether the mismatch, give or take `noise`, stays clear of Grbl's error 33.
    pub fn passes_grbl(&self, noise: f64) -> bool {
        self.mismatch() + noise <= (0.001 * self.radii()[0]).clamp(0.005, 0.5)
    }

    /// Whether LinuxCNC takes it by default, in a program in either unit.
    pub fn passes_linuxcnc(&self) -> bool {
        let tolerance = 2.0 * 0.001 * SQRT_2 * 25.4;
        self.mismatch() <= (0.001 * self.radii()[0]).clamp(tolerance, 100.0 * tolerance)
    }

    /// Whether both take it, and as the arc that its numbers say, however `f32` rounds them.
    pub fn is_safe(&self) -> bool {
        let [first, last] = self.radii();
        // Grbl reads a number to 3 units in the last place, and an arc has a start, an end and a centre.
        let reach = self.start.magnitude().max(self.end.magnitude()) + first;
        let noise = SINGLE * (8.0 * reach + 2.0 * WORK_OFFSET);
        let margin = LEAST_TURN + noise / first;
        first.min(last) >= LEAST_RADIUS
            && self.passes_grbl(noise)
            && (margin..TAU - margin).contains(&self.sweep().abs())
    }
}

/// The signed angle from `a` to `b` in the XY plane.
pub fn angle_between(a: Point, b: Point) -> f64 {
    a.cross(b).z.atan2(a.dot(b))
}
