//! Where each curve and surface is placed and what relies on it, which decides how it may change.

use super::array::Array;
use super::file::File;
use super::graph::{Graph, part_map};
use super::kind;
use super::structure::{self, Parts};
use crate::error::Result;
use crate::geometry::Transform;
use crate::limits;

/// What all the owners of one entity ask of it.
#[derive(Clone, Default)]
pub struct Use {
    /// Each map from its numbers into the model, or into the parameters of its surfaces.
    pub placements: Vec<Transform>,
    /// The surfaces in whose parameters it lies, each with the most that it is magnified.
    pub surfaces: Vec<(usize, f64)>,
    pub same_parameter: bool,
    /// The largest offset of the surface that it is or makes.
    pub offset: f64,
    /// For the curve of an extruded or revolved surface, that surface.
    pub sweep: Option<usize>,
    /// Something would magnify a change by no known bound.
    pub is_fixed: bool,
    /// The placements in which it is the surface of a face.
    pub faces: Vec<Transform>,
}

/// What one owner hands to a part.
#[derive(Clone, Copy, PartialEq)]
struct Role {
    map: Transform,
    parameters_of: Option<(usize, f64)>,
    /// For a loop, the surface of its face.
    surface: Option<usize>,
    same_parameter: bool,
    offset: f64,
    sweep: Option<usize>,
    is_fixed: bool,
    is_drawn: bool,
}

const ALONE: Role = Role {
    map: Transform::IDENTITY,
    parameters_of: None,
    surface: None,
    same_parameter: false,
    offset: 0.0,
    sweep: None,
    is_fixed: false,
    is_drawn: true,
};

struct Walk<'g, 'a> {
    graph: &'g mut Graph<'a>,
    parts: &'g [Option<Parts>],
    uses: Vec<Use>,
    /// The role of each entity's last visit. Edge lists are named once for each of their edges.
    last: Vec<Option<Box<Role>>>,
    visits: usize,
}

/// One for each entity. Broken pointers and matrices were reported when the graph was loaded.
pub fn uses(graph: &mut Graph, roots: &[usize]) -> Result<Vec<Use>> {
    let (file, count) = (graph.file, graph.file.entries.len());
    let parts: Vec<_> = (0..count).map(|i| structure::parts(file, i).ok().flatten()).collect();
    let mut is_part = vec![false; count];
    for own in parts.iter().flatten() {
        let pointers = own.drawn.iter().chain(&own.serving);
        pointers.filter_map(|&to| file.resolve(to).ok()).for_each(|part| is_part[part] = true);
    }
    let (uses, last) = (vec![Use::default(); count], vec![None; count]);
    let mut walk = Walk { graph, parts: &parts, uses, last, visits: 0 };
    for &root in roots {
        walk.visit(root, ALONE, 0)?;
    }
    // A receiver reads what is not drawn too, and an owner that is not known may use its parameter.
    let owners = (0..count).filter(|&index| !is_part[index]);
    for index in owners.chain(0..count) {
        if walk.last[index].is_none() {
            walk.visit(index, Role { is_drawn: false, same_parameter: true, ..ALONE }, 0)?;
        }
    }
    Ok(walk.uses)
}

pub fn is_surface(own: u32) -> bool {
    matches!(own, kind::PLANE | kind::PARAMETRIC_SURFACE | kind::B_SPLINE_SURFACE)
        || matches!(own, kind::RULED_SURFACE..=kind::TABULATED_CYLINDER | kind::OFFSET_SURFACE)
        || matches!(own, kind::PLANE_SURFACE..=kind::TORUS)
}

impl Walk<'_, '_> {
    fn visit(&mut self, index: usize, role: Role, depth: usize) -> Result<()> {
        let file = self.graph.file;
        self.visits += 1;
        limits::check(self.visits, limits::EXPANDED_SEGMENTS, "placed entities")
            .and(limits::check(depth, limits::NESTING, "levels of nested entities"))
            .map_err(|error| file.blame(index, error))?;
        if self.last[index].replace(Box::new(role)).is_some_and(|last| *last == role) {
            return Ok(());
        }
        let entry = &file.entries[index];
        let matrix = self.graph.matrix(entry.matrix.into()).ok().flatten();
        let placed = role.map * matrix.unwrap_or(Transform::IDENTITY);
        self.uses[index].include(role, placed, is_surface(entry.kind) && entry.form >= 0);
        let Some(parts) = &self.parts[index] else { return Ok(()) };

        let inner = handed_down(file, index, role);
        let surface = parts.serving.first().and_then(|&pointer| file.resolve(pointer).ok());
        let is_array = matches!(entry.kind, kind::RECTANGULAR_ARRAY | kind::CIRCULAR_ARRAY);
        let array =
            is_array.then(|| Array::read(file.record(index).ok()?.skip(1), entry.kind).ok());
        let array = array.flatten();
        for (i, &pointer) in parts.drawn.iter().enumerate() {
            let Ok(part) = file.resolve(pointer) else { continue };
            let detail = parts.details.get(i).filter(|_| entry.kind == kind::SOLID_ASSEMBLY);
            let own = parts.placement.or(detail.and_then(|&to| self.graph.matrix(to).ok()?));
            let own = matrix.map_or(own, |matrix| part_map(file, entry, part, matrix, own));
            let map = role.map * own.unwrap_or(Transform::IDENTITY);
            let surface = surface.filter(|_| entry.kind == kind::FACE);
            let copies = array.iter().flat_map(|array| array.copies().map(|copy| map * copy));
            for map in array.is_none().then_some(map).into_iter().chain(copies) {
                self.visit(part, Role { map, surface, ..inner }, depth + 1)?;
            }
        }
        let carrier = match entry.kind {
            kind::LOOP => role.surface,
            kind::BOUNDARY | kind::CURVE_ON_SURFACE => surface,
            _ => None,
        };
        let is_face =
            matches!(entry.kind, kind::FACE | kind::BOUNDED_SURFACE | kind::TRIMMED_SURFACE);
        for part in parts.serving.iter().filter_map(|&pointer| file.resolve(pointer).ok()) {
            let role = match carrier.filter(|&carrier| carrier != part) {
                Some(carrier) => {
                    let parameters_of = Some((carrier, placed.stretch()));
                    Role { parameters_of, same_parameter: true, is_drawn: false, ..ALONE }
                }
                None => Role { map: placed, is_drawn: role.is_drawn && is_face, ..inner },
            };
            self.visit(part, role, depth + 1)?;
        }
        Ok(())
    }
}

/// The role of an entity's parts, but for their placement.
fn handed_down(file: &File, index: usize, role: Role) -> Role {
    let (entry, has_offset) = (&file.entries[index], role.offset > 0.0);
    let by_parameter = Role { same_parameter: true, ..role };
    match entry.kind {
        kind::OFFSET_SURFACE => match file.record(index).and_then(|mut own| own.skip(3).real()) {
            Ok(distance) => Role { offset: role.offset + distance.abs(), ..role },
            Err(_) => Role { is_fixed: true, ..role },
        },
        kind::SURFACE_OF_REVOLUTION | kind::TABULATED_CYLINDER => {
            Role { sweep: Some(index), ..by_parameter }
        }
        // Form 0 joins the points of equal arc length, which no fit keeps.
        kind::RULED_SURFACE => {
            Role { is_fixed: role.is_fixed || has_offset || entry.form == 0, ..by_parameter }
        }
        kind::OFFSET_CURVE => Role { is_fixed: true, ..role },
        kind::PLANE | kind::BOUNDARY | kind::CURVE_ON_SURFACE | kind::LOOP => {
            Role { offset: 0.0, ..by_parameter }
        }
        _ => role,
    }
}

impl Use {
    fn include(&mut self, role: Role, placed: Transform, is_surface: bool) {
        let add = |maps: &mut Vec<Transform>| {
            if maps.last() != Some(&placed) {
                maps.push(placed);
            }
        };
        // One curve cannot be fitted for the offsets of two sweeps, or both in space and in parameters.
        let is_torn = !self.placements.is_empty()
            && self.surfaces.is_empty() != role.parameters_of.is_none()
            || self.offset > 0.0 && role.offset > 0.0 && self.sweep != role.sweep;
        add(&mut self.placements);
        if is_surface && role.is_drawn {
            add(&mut self.faces);
        }
        self.surfaces.extend(role.parameters_of);
        self.same_parameter |= role.same_parameter;
        self.is_fixed |= role.is_fixed || is_torn;
        if role.offset > self.offset || self.sweep.is_none() {
            (self.offset, self.sweep) = (self.offset.max(role.offset), role.sweep);
        }
    }
}
