//! What a receiver refuses in the spelling of an entity, whatever it thinks of the curve.

use super::curves::{self, Curves, Spelling};
use super::document::{Block, Entity};
use super::insert::Insert;
use super::spell::{bulge_of, is_on_ground, least_knot_step, needs_raising};
use crate::fit::{Accepts, Arcs};
use crate::formats::dialect::{Blocks, Dialect, Normals, Polylines, Splines};
use crate::geometry::{Point, Segment};

pub const OTHER_NORMALS: &str = "extrusion directions other than its own";

/// Whether a unit normal is along Z, to the 12 digits or more that files give.
pub fn is_vertical(normal: Point) -> bool {
    normal.x.hypot(normal.y) <= 1e-12
}

pub fn refuses_normal(normal: Point, dialect: &Dialect) -> bool {
    match dialect.normals {
        Normals::Any => false,
        Normals::Vertical => !is_vertical(normal),
        Normals::Up => !is_vertical(normal) || normal.z < 0.0,
    }
}

/// What it is that the receiver does not read, as a plural. An edge of a hatch is no `entity`.
pub fn refusal(
    curves: &Curves,
    entity: bool,
    dialect: &Dialect,
    accepts: Accepts,
) -> Option<&'static str> {
    let segments = || curves.paths.iter().flat_map(|path| path.segments());
    let splines = || {
        segments().filter_map(|segment| match segment {
            Segment::Spline(spline) => Some(spline),
            _ => None,
        })
    };
    let bulges = || {
        segments().filter_map(|segment| match segment {
            Segment::Arc(arc) if !arc.is_full() => Some(bulge_of(arc)),
            _ => None,
        })
    };
    let [least, most] = dialect.bulge_range;
    Some(match curves.spelling {
        _ if refuses_normal(curves.normal, dialect) => OTHER_NORMALS,
        Spelling::Ellipse if accepts.arcs < Arcs::Elliptical => "ellipses",
        Spelling::Arc if accepts.arcs == Arcs::None => "arcs",
        // `Dialect::prepare` has made splines of them.
        Spelling::Arc | Spelling::Polyline { .. } if splines().next().is_some() => {
            "arcs this large"
        }
        _ if bulges().any(|bulge| bulge > most) => "arcs that are nearly whole",
        Spelling::Helix if !accepts.splines || dialect.splines != Splines::Any => "helices",
        Spelling::Spline { .. } if !accepts.splines => "splines",
        Spelling::Spline { degree, .. } if accepts.degree.is_some_and(|most| degree > most) => {
            "splines of this degree"
        }
        Spelling::Spline { plain: false, .. } if dialect.splines != Splines::Any => {
            "splines that are closed, unclamped, broken, linear or given by fit points"
        }
        Spelling::Spline { .. } if splines().any(|spline| needs_raising(spline, dialect)) => {
            "these quadratic splines"
        }
        Spelling::Spline { .. }
            if dialect.splines == Splines::Bezier && splines().any(|s| s.span_count() > 1) =>
        {
            "splines of several spans"
        }
        Spelling::Spline { .. } if splines().any(|s| least_knot_step(s) < dialect.knot_gap) => {
            "knots this close"
        }
        Spelling::Polyline { framed: true, .. } if dialect.splines != Splines::Any => {
            "polylines that hold the frame of a spline"
        }
        Spelling::Polyline { .. }
            if entity && !dialect.elevation && !segments().all(is_on_ground) =>
        {
            "polylines off the XY plane"
        }
        Spelling::Polyline { .. } if bulges().any(|bulge| bulge < least) => "bulges this flat",
        Spelling::Polyline { lightweight: false, .. } if dialect.polylines != Polylines::Any => {
            "POLYLINE entities"
        }
        Spelling::Polyline { .. } if entity && dialect.polylines == Polylines::None => "polylines",
        Spelling::Polyline { .. }
            if !dialect.bulges && segments().any(|segment| matches!(segment, Segment::Arc(_))) =>
        {
            "bulges"
        }
        _ => return None,
    })
}

/// Whether the receiver would misplace a block, however it is inserted.
pub fn misplaces_block(block: &Block, dialect: &Dialect) -> bool {
    let has_arcs = |entity: &Entity| {
        let paths =
            curves::read(&entity.parse()).into_iter().flatten().flat_map(|curves| curves.paths);
        paths.flat_map(|path| path.segments).any(|segment| matches!(segment, Segment::Arc(_)))
    };
    match dialect.blocks {
        Blocks::Any => false,
        Blocks::Arcless if block.entities.iter().any(has_arcs) => true,
        Blocks::Named if block.name.starts_with('*') => true,
        Blocks::Simple | Blocks::Arcless | Blocks::Named => {
            block.base != Point::ZERO || block.entities.iter().any(|entity| entity.is("INSERT"))
        }
        Blocks::None => true,
    }
}

/// Whether the receiver would misplace any block that is inserted in this way.
pub fn misplaces_insert(insert: &Insert, dialect: &Dialect) -> bool {
    let is_simple = insert.copy_count() == 1
        && insert.scale.x == insert.scale.y
        && insert.scale.x > 0.0
        && is_vertical(insert.normal)
        && insert.normal.z > 0.0;
    dialect.blocks != Blocks::Any && !is_simple
}
