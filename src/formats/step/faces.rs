//! The surfaces of a file's faces by their shape, for counting and comparing.

use super::curve::Basis;
use super::geometry::{Failure, Outcome, Reader};
use super::kind::Kind;
use super::model::{Entity, Model, measure};
use super::usage::Usage;
use crate::drawing::{Face, FaceKind, LossKind};
use crate::formats::part21::{Instance, Value};
use crate::geometry::{Path, Segment, Surface, Transform};

/// A line without ends is compared over this many times the distance between its two points.
const ENDLESS: f64 = 1e3;

pub fn label(surface: Instance) -> String {
    format!("surface #{}", surface.id())
}

/// Each surface that a face or a set holds. One that cannot be read has [`FaceKind::Other`].
pub fn all<'a>(model: &Model<'a>, usage: &Usage<'_, 'a>) -> Vec<Face> {
    let holders = model.all(Kind::Face).chain(model.all(Kind::Group));
    let mut is_held = model.table(false);
    holders.flat_map(|own| own.body().references()).for_each(|part| is_held[part.index()] = true);
    let instances = model.document.instances();
    let surfaces = instances.filter(|own| is_held[own.index()] && model.kind(*own).is_surface());
    let face = |surface: Instance<'a>| Face {
        placements: usage.placements(surface).to_vec(),
        ..Reader::new(model, usage.units(surface)).face(surface).unwrap_or_default()
    };
    surfaces.map(face).collect()
}

impl<'a> Reader<'_, 'a> {
    pub fn face(&mut self, surface: Instance<'a>) -> Outcome<Face> {
        self.enter(surface, Self::face_of)
    }

    fn face_of(&mut self, entity: &Entity<'a>) -> Outcome<Face> {
        let model = self.model;
        let placed = |kind, position: Value<'a>| {
            let frame = model.frame(position)?;
            Outcome::Ok(Face { kind, origin: frame.origin, axis: frame.z, ..Face::default() })
        };
        let elementary = |kind, radii, angle| {
            Ok(Face { radii, angle, ..placed(kind, entity.own::<1>("ELEMENTARY_SURFACE", 1)?[0])? })
        };
        let radius = |owner| measure(entity.own::<1>(owner, 2)?[0]);
        match model.kind(entity.instance) {
            Kind::Plane => elementary(FaceKind::Plane, [0.0; 2], 0.0),
            Kind::Cylinder => {
                elementary(FaceKind::Cylinder, [radius("CYLINDRICAL_SURFACE")?, 0.0], 0.0)
            }
            Kind::Sphere => elementary(FaceKind::Sphere, [radius("SPHERICAL_SURFACE")?, 0.0], 0.0),
            Kind::Cone => {
                let [radius, angle] = entity.own("CONICAL_SURFACE", 2)?;
                let angle = measure(angle)? * self.units.radians;
                elementary(FaceKind::Cone, [measure(radius)?, 0.0], angle)
            }
            Kind::Torus => {
                let [major, minor] = entity.own("TOROIDAL_SURFACE", 2)?;
                elementary(FaceKind::Torus, [measure(major)?, measure(minor)?], 0.0)
            }
            Kind::Extrusion => {
                let [vector] = entity.own("SURFACE_OF_LINEAR_EXTRUSION", 2)?;
                let axis = model.vector(vector)?.unit().unwrap_or_default();
                let splines = self.swept(entity)?;
                Ok(Face { kind: FaceKind::Extruded, axis, splines, ..Face::default() })
            }
            Kind::Revolution => {
                let [axis] = entity.own("SURFACE_OF_REVOLUTION", 2)?;
                Ok(Face { splines: self.swept(entity)?, ..placed(FaceKind::Revolved, axis)? })
            }
            Kind::SplineSurface => {
                let splines = vec![model.spline_surface(entity)?];
                Ok(Face { kind: FaceKind::Spline, splines, ..Face::default() })
            }
            Kind::RectangularSurface => {
                self.face(entity.own::<7>("RECTANGULAR_TRIMMED_SURFACE", 1)?[0].instance()?)
            }
            Kind::BoundedSurface => {
                let [basis, _, _] = entity.own("CURVE_BOUNDED_SURFACE", 1)?;
                self.face(basis.instance()?)
            }
            _ if entity.is("OFFSET_SURFACE") => {
                let [basis, distance, _] = entity.own("OFFSET_SURFACE", 1)?;
                let face = self.face(basis.instance()?)?;
                Ok(Face { offset: face.offset + measure(distance)?, ..face })
            }
            _ => Ok(Face::default()),
        }
    }

    /// The segments of a swept surface's curve, each as a surface of no width.
    fn swept(&mut self, entity: &Entity<'a>) -> Outcome<Vec<Surface>> {
        let mut curve = self.curve(entity.own::<1>("SWEPT_SURFACE", 1)?[0])?;
        if matches!(curve.basis, Basis::Line(..)) {
            curve.range.get_or_insert((-ENDLESS, ENDLESS));
        }
        let paths =
            curve.paths().ok_or(Failure::Unsupported(LossKind::Curve, "curve without ends"))?;
        let flat = |segment: &Segment| Surface::ruled(&segment.to_spline(), &Transform::IDENTITY);
        Ok(paths.iter().flat_map(Path::segments).map(flat).collect())
    }
}
