//! What each entity is made of.

use super::file::{Entry, File};
use super::record::Record;
use super::{curves, kind};
use crate::drawing::LossKind;
use crate::error::Result;
use crate::geometry::{Point, Transform};

/// The pointers in an entity's parameters.
#[derive(Default)]
pub struct Parts {
    /// To what is drawn as the entity, or what it is built from.
    pub drawn: Vec<i64>,
    /// To what only serves it: its surface, and curves in the surface's parameters.
    pub serving: Vec<i64>,
    /// For a loop, the number of each edge in its list; for an assembly, each part's matrix.
    pub details: Vec<i64>,
    /// For a boundary, whether it runs against each of its curves.
    pub reversed: Vec<bool>,
    /// What an instance does to its definition.
    pub placement: Option<Transform>,
}

/// `None` for an entity that is not known to be made of others.
pub fn parts(file: &File, index: usize) -> Result<Option<Parts>> {
    let entry = &file.entries[index];
    let read: fn(&mut Record, &mut Parts) -> Result<()> = match (entry.kind, entry.form) {
        (kind::COMPOSITE_CURVE, _) | (kind::ASSOCIATIVITY, 1 | 7 | 14 | 15) => counted,
        (kind::SUBFIGURE | kind::NETWORK_SUBFIGURE, _) => {
            |record, parts| counted(record.skip(2), parts)
        }
        // A parent with children, which is how a plane gets holes.
        (kind::ASSOCIATIVITY, 9) => |record, parts| {
            let count = record.skip(1).count(1)?;
            take(record, count + 1, &mut parts.drawn)
        },
        (kind::PLANE, _) => |record, parts| take(record.skip(4), 1, &mut parts.drawn),
        (kind::RULED_SURFACE | kind::SURFACE_OF_REVOLUTION, _) => {
            |record, parts| take(record, 2, &mut parts.drawn)
        }
        (kind::TABULATED_CYLINDER | kind::SOLID_INSTANCE, _) => {
            |record, parts| take(record, 1, &mut parts.drawn)
        }
        // The second curve is the graph of a distance that varies.
        (kind::OFFSET_CURVE, _) => |record, parts| {
            take(record, 1, &mut parts.serving)?;
            take(record.skip(1), 1, &mut parts.serving)
        },
        (kind::FLASH, _) => |record, parts| take(record.skip(5), 1, &mut parts.serving),
        (kind::OFFSET_SURFACE, _) => |record, parts| take(record.skip(4), 1, &mut parts.serving),
        (kind::BOUNDARY, _) => boundary,
        (kind::CURVE_ON_SURFACE, _) => |record, parts| {
            take(record.skip(1), 2, &mut parts.serving)?;
            take(record, 1, &mut parts.drawn)
        },
        (kind::BOUNDED_SURFACE, _) => |record, parts| {
            take(record.skip(1), 1, &mut parts.serving)?;
            counted(record, parts)
        },
        (kind::TRIMMED_SURFACE, _) => trimmed_surface,
        (kind::SOLID_ASSEMBLY, _) => |record, parts| {
            counted(record, parts)?;
            parts.details = record.list(parts.drawn.len(), Record::integer)?;
            Ok(())
        },
        (kind::SUBFIGURE_INSTANCE, _) => |record, parts| instance(record, parts, 1),
        (kind::NETWORK_INSTANCE, _) => |record, parts| instance(record, parts, 3),
        (kind::RECTANGULAR_ARRAY | kind::CIRCULAR_ARRAY, _) => |record, parts| {
            parts.drawn.push(record.integer()?);
            Ok(())
        },
        (kind::SOLID, _) => |record, parts| {
            take(record, 1, &mut parts.drawn)?;
            firsts(record.skip(1), 2, parts)
        },
        (kind::SHELL, _) => |record, parts| firsts(record, 2, parts),
        (kind::FACE, _) => face,
        (kind::LOOP, _) => face_loop,
        (kind::EDGE_LIST, _) => |record, parts| firsts(record, 5, parts),
        _ => return Ok(None),
    };
    let mut parts = Parts::default();
    read(&mut file.record(index)?, &mut parts)?;
    Ok(Some(parts))
}

/// Adds the next pointers, but for zeros, which point nowhere.
fn take(record: &mut Record, count: usize, into: &mut Vec<i64>) -> Result<()> {
    for _ in 0..count {
        into.extend(Some(record.integer()?).filter(|&pointer| pointer != 0));
    }
    Ok(())
}

fn counted(record: &mut Record, parts: &mut Parts) -> Result<()> {
    let count = record.count(1)?;
    take(record, count, &mut parts.drawn)
}

/// A count, then the first of each `width` parameters.
fn firsts(record: &mut Record, width: usize, parts: &mut Parts) -> Result<()> {
    for _ in 0..record.count(width)? {
        parts.drawn.push(record.integer()?);
        record.skip(width - 1);
    }
    Ok(())
}

fn boundary(record: &mut Record, parts: &mut Parts) -> Result<()> {
    take(record.skip(2), 1, &mut parts.serving)?;
    for _ in 0..record.count(2)? {
        take(record, 1, &mut parts.drawn)?;
        parts.reversed.resize(parts.drawn.len(), record.integer()? == 2);
        let count = record.count(1)?;
        take(record, count, &mut parts.serving)?;
    }
    Ok(())
}

/// Without an outer boundary, the surface's own edges are drawn.
fn trimmed_surface(record: &mut Record, parts: &mut Parts) -> Result<()> {
    let (surface, holes, outer) = (record.integer()?, record.skip(1).count(1)?, record.integer()?);
    parts.serving.push(surface);
    parts.drawn.push(if outer == 0 { surface } else { outer });
    take(record, holes, &mut parts.drawn)
}

fn instance(record: &mut Record, parts: &mut Parts, scales: usize) -> Result<()> {
    parts.drawn.push(record.integer()?);
    let origin: Point = record.point()?;
    // Some senders write 0 for the default.
    let mut scale =
        |default: f64| record.real().map(|scale| if scale == 0.0 { default } else { scale });
    let x = scale(1.0)?;
    let (y, z) = if scales == 3 { (scale(x)?, scale(x)?) } else { (x, x) };
    parts.placement = Some(Transform { origin, ..Transform::scale(x, y, z) });
    Ok(())
}

fn face(record: &mut Record, parts: &mut Parts) -> Result<()> {
    take(record, 1, &mut parts.serving)?;
    let count = record.count(1)?;
    take(record.skip(1), count, &mut parts.drawn)
}

fn face_loop(record: &mut Record, parts: &mut Parts) -> Result<()> {
    for _ in 0..record.count(5)? {
        let (is_edge, list, number) =
            (record.integer()? == 0, record.integer()?, record.integer()?);
        if is_edge {
            parts.drawn.push(list);
            parts.details.push(number);
        }
        for _ in 0..record.skip(1).count(2)? {
            take(record.skip(1), 1, &mut parts.serving)?;
        }
    }
    Ok(())
}

/// What to call an entity that is not carried; `None` for one that draws nothing.
pub fn loss(entry: &Entry) -> Option<(LossKind, &'static str)> {
    Some(match (entry.kind, entry.form) {
        _ if curves::is_curve(entry) => return None,
        (kind::POINT | kind::CONNECT_POINT, _) | (kind::COPIOUS_DATA, 0..=3) => {
            (LossKind::Point, "point")
        }
        (kind::COPIOUS_DATA, 31..=38) | (230, _) => (LossKind::Hatch, "hatch"),
        (kind::COPIOUS_DATA, _) | (208 | 210 | 214 | 228, _) => {
            (LossKind::Annotation, "annotation")
        }
        (kind::LINE, _) => (LossKind::Curve, "unbounded line"),
        (kind::OFFSET_CURVE, _) => (LossKind::Curve, "offset curve"),
        (kind::PARAMETRIC_SURFACE | kind::OFFSET_SURFACE | 190..=198, _) => {
            (LossKind::Surface, "face without trimming curves")
        }
        (kind::FLASH, _) => (LossKind::Other, "flash"),
        (134..=138 | 146 | 148 | 418, _) => (LossKind::Other, "finite element"),
        (150..=182, _) => (LossKind::Surface, "solid without edges"),
        (212 | 213, _) => (LossKind::Text, "text"),
        (202..=222, _) => (LossKind::Annotation, "dimension"),
        (404, _) => (LossKind::Other, "drawing sheet"),
        (416, _) => (LossKind::Other, "reference to another file"),
        (kind::NULL | kind::DIRECTION | kind::MATRIX | 302..=322 | 402..=410 | 422, _) => {
            return None;
        }
        (kind::VERTEX_LIST, _) => return None,
        _ => (LossKind::Other, "entity of an unknown type"),
    })
}
