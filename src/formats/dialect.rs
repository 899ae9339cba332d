//! How a receiving system wants its curves spelled, beyond which curves it can hold.
//!
//! These types are the `[dxf]` table of a profile, so their names are a stored format.

use serde::Deserialize;

use crate::drawing::{Notes, WarningKind};
use crate::geometry::{Arc, Path, Segment};

/// The choices that a target makes for a writer. The default allows all of the format.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Dialect {
    /// The one release that the receiver reads.
    pub release: Option<Release>,
    pub binary: bool,
    pub splines: Splines,
    pub quadratics: Quadratics,
    pub polylines: Polylines,
    pub bulges: bool,
    /// The least and the greatest bulge that is drawn right. The greatest also holds for an ARC.
    pub bulge_range: [f64; 2],
    /// Larger arcs become splines.
    pub largest_radius: f64,
    /// Some releases of the receiver draw a larger arc as its chord.
    pub doubtful_radius: f64,
    /// Closer knots are taken for equal.
    pub knot_gap: f64,
    /// Polylines keep their Z.
    pub elevation: bool,
    /// Paper space is kept apart from the model.
    pub paper_space: bool,
    /// A POLYLINE that is a mesh is not drawn as a line through its vertices.
    pub meshes: bool,
    /// Text, points, dimensions, fills and dashes mean something to the receiver.
    pub annotations: bool,
    pub normals: Normals,
    pub blocks: Blocks,
}

/// A release of DXF that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
pub enum Release {
    R12,
    R2000,
    R2004,
    R2007,
    R2010,
    R2013,
    R2018,
}

/// Which SPLINE entities are drawn right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Splines {
    Any,
    /// Control points on clamped knots, of degree 2 or more, unbroken and not flagged as closed.
    Plain,
    /// As `Plain`, with one span.
    Bezier,
}

/// Which splines of degree 2 are drawn right. The others are raised to degree 3.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Quadratics {
    Any,
    /// Those with simple, evenly spaced inner knots.
    Uniform,
    None,
}

/// Which of POLYLINE and LWPOLYLINE are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Polylines {
    Any,
    Lightweight,
    None,
}

/// Which extrusion directions are honoured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Normals {
    Any,
    /// +Z and −Z.
    Vertical,
    /// +Z.
    Up,
}

/// Which INSERT entities are placed right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Blocks {
    Any,
    /// One unmirrored, evenly scaled copy of a block with no base point and no INSERT of its own.
    Simple,
    /// As `Simple`, of a block without arcs, circles or ellipses.
    Arcless,
    /// As `Simple`, of a block that is not anonymous.
    Named,
    None,
}

impl Default for Dialect {
    fn default() -> Self {
        Self {
            release: None,
            binary: true,
            splines: Splines::Any,
            quadratics: Quadratics::Any,
            polylines: Polylines::Any,
            bulges: true,
            bulge_range: [0.0, f64::INFINITY],
            largest_radius: f64::INFINITY,
            doubtful_radius: f64::INFINITY,
            knot_gap: 0.0,
            elevation: true,
            paper_space: true,
            meshes: true,
            annotations: true,
            normals: Normals::Any,
            blocks: Blocks::Any,
        }
    }
}

impl Dialect {
    /// The dialect for a user who allows no degree above `degree`, so that none is raised past it.
    pub fn up_to_degree(mut self, degree: Option<usize>) -> Self {
        if degree == Some(2) {
            if self.quadratics == Quadratics::Uniform {
                self.splines = Splines::Bezier;
            }
            self.quadratics = Quadratics::Any;
        }
        self
    }

    /// Readies a path for fitting. An arc that the receiver would draw parallel to the XY plane
    /// though it is tilted, or that is too large for it, becomes the same curve as a rational spline.
    pub fn prepare(&self, path: &mut Path) {
        for segment in &mut path.segments {
            if let Segment::Arc(arc) = segment
                && (self.normals != Normals::Any && !is_level(arc)
                    || arc.u.length() > self.largest_radius)
            {
                *segment = Segment::Spline(arc.to_spline());
            }
        }
    }

    /// Warns of the arcs in a path that is written which not every release of the receiver draws.
    pub fn warn_of_large_arcs(&self, path: &Path, notes: &mut Notes) {
        let radius = self.doubtful_radius;
        let is_large =
            |segment: &&Segment| matches!(segment, Segment::Arc(arc) if arc.u.length() > radius);
        for _ in path.segments().iter().filter(is_large) {
            let cause = format!(
                "some releases of the target draw an arc of radius above {radius} as a line"
            );
            notes.advise(WarningKind::Accuracy, cause, "pass `arcs=none` to give them splines");
        }
    }
}

/// Whether an arc is parallel to the XY plane, to the 12 digits or more that files give a normal.
pub fn is_level(arc: &Arc) -> bool {
    arc.u.z.hypot(arc.v.z) <= 1e-12 * arc.u.magnitude().max(arc.v.magnitude())
}
