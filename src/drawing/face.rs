//! The surface that a face lies on, as far as counting and comparing need it.

use crate::geometry::{Point, Surface, Transform};

/// The kinds of surface that STEP and IGES share.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum FaceKind {
    Plane,
    Cylinder,
    Cone,
    Sphere,
    Torus,
    Extruded,
    Revolved,
    Ruled,
    Spline,
    /// Its shape is not read.
    #[default]
    Other,
}

/// A surface without its trimming, in its own coordinates. Fields that its kind lacks are zero.
#[derive(Clone, Debug, Default)]
pub struct Face {
    pub kind: FaceKind,
    /// A point of the plane or of the axis, or the centre.
    pub origin: Point,
    /// The unit normal of a plane, or the direction of an axis or an extrusion.
    pub axis: Point,
    /// The radius at `origin`, and the minor radius of a torus.
    pub radii: [f64; 2],
    /// The half angle of a cone, in radians.
    pub angle: f64,
    /// The B-spline surface, or each curve that is swept, as a surface of no width.
    pub splines: Vec<Surface>,
    /// How far it is moved along its normal.
    pub offset: f64,
    /// Each map under which it is drawn.
    pub placements: Vec<Transform>,
}

impl Face {
    /// For an extruded or revolved surface, a map that moves each point a little along its sweep.
    pub fn sweep(&self, length: f64) -> Option<Transform> {
        /// Radians: enough to keep the digits of a direction.
        const TURN: f64 = 1.0 / 64.0;
        let turn = |p: Point| p + self.axis.cross(p) * TURN;
        match self.kind {
            FaceKind::Extruded => Some(Transform::translation(self.axis * length)),
            FaceKind::Revolved => Some(Transform {
                x: turn(Point::X),
                y: turn(Point::Y),
                z: turn(Point::Z),
                origin: self.origin - turn(self.origin),
            }),
            _ => None,
        }
    }
}

impl FaceKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Plane => "plane",
            Self::Cylinder => "cylinder",
            Self::Cone => "cone",
            Self::Sphere => "sphere",
            Self::Torus => "torus",
            Self::Extruded => "extruded",
            Self::Revolved => "revolved",
            Self::Ruled => "ruled",
            Self::Spline => "B-spline",
            Self::Other => "other",
        }
    }
}
