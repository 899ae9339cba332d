//! Surfaces, as far as curves depend on them: lines of constant parameter, and stretch.

use std::f64::consts::SQRT_2;

use super::curve::{Basis, Curve};
use super::geometry::{Failure, Outcome, Reader, line};
use super::kind::Kind;
use super::model::{Entity, flag, measure, wrong_type};
use super::trim::Cut;
use crate::drawing::LossKind;
use crate::error::Result;
use crate::formats::part21::Value;
use crate::geometry::{self, Bounds, Point, Transform};
use crate::measure::surface::{curve_speed, normal_speeds, speeds};

const NO_EXACT_FORM: Failure =
    Failure::Unsupported(LossKind::Curve, "curve given only on a curved surface");

/// A surface over the parameters `u` and `v` of ISO 10303-42.
pub enum Surface {
    Plane(Transform),
    /// A curve in `u`, moved by `v` times a vector.
    Extruded(Curve, Point),
    /// A curve in `v`, turned about the Z axis of `frame` by `u` units of so many `radians`.
    Revolved {
        profile: Curve,
        frame: Transform,
        radians: f64,
    },
    Spline(geometry::Surface),
}

impl<'a> Reader<'_, 'a> {
    pub fn surface(&mut self, value: Value<'a>) -> Outcome<Surface> {
        match self.model.kind(value.instance()?) {
            kind if kind.is_surface() || kind == Kind::Other => {
                self.enter(value.instance()?, Self::surface_of)
            }
            _ => Err(wrong_type(value, "a surface").into()),
        }
    }

    fn surface_of(&mut self, entity: &Entity<'a>) -> Outcome<Surface> {
        let (model, radians) = (self.model, self.units.radians);
        let position = || model.frame(entity.own::<1>("ELEMENTARY_SURFACE", 1)?[0]);
        let revolved = |mut profile: Curve| {
            let frame = position()?;
            profile.transform(&frame);
            Ok(Surface::Revolved { profile, frame, radians })
        };
        let meridian = |center: f64, radius: f64| {
            let (x, y, origin) = (Point::X * radius, Point::Z * radius, Point::X * center);
            revolved(Curve::ellipse(Transform { x, y, z: -Point::Y, origin }, radians))
        };
        let swept = || entity.own("SWEPT_SURFACE", 1).map(|[curve]| curve);
        match model.kind(entity.instance) {
            Kind::Plane => Ok(Surface::Plane(position()?)),
            Kind::Cylinder => {
                let [radius] = entity.own("CYLINDRICAL_SURFACE", 2)?;
                revolved(line(Point::X * measure(radius)?, Point::Z)?)
            }
            Kind::Cone => {
                let [radius, half_angle] = entity.own("CONICAL_SURFACE", 2)?;
                let slope = (measure(half_angle)? * radians).tan();
                revolved(line(Point::X * measure(radius)?, Point::new(slope, 0.0, 1.0))?)
            }
            Kind::Sphere => meridian(0.0, measure(entity.own::<1>("SPHERICAL_SURFACE", 2)?[0])?),
            Kind::Torus => {
                let [major, minor] = entity.own("TOROIDAL_SURFACE", 2)?;
                meridian(measure(major)?, measure(minor)?)
            }
            Kind::Extrusion => {
                let [vector] = entity.own("SURFACE_OF_LINEAR_EXTRUSION", 2)?;
                Ok(Surface::Extruded(self.curve(swept()?)?, model.vector(vector)?))
            }
            Kind::Revolution => {
                let frame = model.frame(entity.own::<1>("SURFACE_OF_REVOLUTION", 2)?[0])?;
                Ok(Surface::Revolved { profile: self.curve(swept()?)?, frame, radians })
            }
            Kind::SplineSurface => Ok(Surface::Spline(model.spline_surface(entity)?)),
            _ => {
                Err(Failure::Unsupported(LossKind::Curve, "curve given only on a derived surface"))
            }
        }
    }

    /// The surface under any offsets, which keep its parameters, and the most that those
    /// offsets add to the speeds in `u` and `v`.
    pub fn carrier(&mut self, value: Value<'a>) -> Outcome<(Surface, [f64; 2])> {
        let (instance, radians) = (value.instance()?, self.units.radians);
        if self.model.kind(instance) != Kind::DerivedSurface {
            return Ok((self.surface(value)?, [0.0; 2]));
        }
        self.enter(instance, |this, entity| {
            let [basis, distance, _] = entity.own("OFFSET_SURFACE", 1)?;
            let (surface, added) = this.carrier(basis)?;
            let turning = match (&surface, this.model.kind(basis.instance()?)) {
                _ if !entity.is("OFFSET_SURFACE") => return Err(NO_EXACT_FORM),
                (Surface::Plane(_), _) => [0.0; 2],
                (Surface::Spline(net), _) => normal_speeds(net),
                (_, Kind::Cylinder | Kind::Cone | Kind::Sphere | Kind::Torus) => [radians; 2],
                _ => return Err(NO_EXACT_FORM),
            };
            let distance = measure(distance)?.abs();
            Ok((surface, [0, 1].map(|axis| added[axis] + distance * turning[axis])))
        })
    }

    /// The sides of a B-spline surface or of a rectangular trimmed surface, a seam only once.
    pub fn borders(&mut self, entity: &Entity<'a>) -> Outcome<Vec<Curve>> {
        let (surface, u, v, senses) = if self.model.kind(entity.instance) == Kind::SplineSurface {
            let net = self.model.spline_surface(entity)?;
            let [u, v] = net.domain().map(<[f64; 2]>::from);
            (Surface::Spline(net), u, v, [true; 2])
        } else {
            let [basis, u1, u2, v1, v2, u_sense, v_sense] =
                entity.own("RECTANGULAR_TRIMMED_SURFACE", 1)?;
            let (u, v) = ([measure(u1)?, measure(u2)?], [measure(v1)?, measure(v2)?]);
            (self.surface(basis)?, u, v, [flag(u_sense)?, flag(v_sense)?])
        };
        let mut borders = Vec::new();
        for (sides, ends, forward) in [
            ([surface.curve_at_v(v[0])?, surface.curve_at_v(v[1])?], u, senses[0]),
            ([surface.curve_at_u(u[0])?, surface.curve_at_u(u[1])?], v, senses[1]),
        ] {
            let [first, second] = sides.map(|side| between(side, ends, forward));
            let (a, b) = (outline(&first), outline(&second));
            let noise = 1e-9 * Bounds::of(a.into_iter().chain(b)).diagonal();
            let is_seam = a.iter().zip(b).all(|(a, b)| a.distance(b) <= noise);
            let is_pole = |points: [Point; 5]| Bounds::of(points).diagonal() <= noise;
            borders.extend((!is_pole(a)).then_some(first));
            borders.extend((!is_pole(b) && !is_seam).then_some(second));
        }
        Ok(borders)
    }
}

fn between(curve: Curve, ends: [f64; 2], forward: bool) -> Curve {
    curve.trimmed(ends.map(|s| Cut { parameter: Some(s), point: None }), forward, false, None)
}

/// A few unevenly spaced points of a bounded curve.
fn outline(curve: &Curve) -> [Point; 5] {
    let (from, to) = curve.range.unwrap_or_default();
    [0.0, 0.21, 0.47, 0.83, 1.0].map(|t| curve.basis.point_at(from + (to - from) * t))
}

impl Surface {
    pub fn point_at(&self, u: f64, v: f64) -> Result<Point> {
        self.curve_at_u(u)?.point_at(v).checked()
    }

    /// The curve over `v` at one `u`.
    pub fn curve_at_u(&self, u: f64) -> Result<Curve> {
        match self {
            Self::Plane(frame) => line(frame.origin + frame.x * u, frame.y),
            Self::Extruded(curve, step) => line(curve.point_at(u), *step),
            Self::Revolved { profile, frame, radians } => {
                let mut turned = profile.clone();
                let inverse = frame.inverse().unwrap_or(Transform::IDENTITY);
                turned.transform(&(*frame * Transform::rotation(u * radians) * inverse));
                Ok(turned)
            }
            Self::Spline(net) => Ok(Curve::whole(Basis::Spline(net.transposed().curve_at_v(u)))),
        }
    }

    /// The curve over `u` at one `v`.
    fn curve_at_v(&self, v: f64) -> Result<Curve> {
        match self {
            Self::Plane(frame) => line(frame.origin + frame.y * v, frame.x),
            Self::Extruded(curve, step) => {
                let mut moved = curve.clone();
                moved.transform(&Transform::translation(*step * v));
                Ok(moved)
            }
            Self::Revolved { profile, frame, radians } => {
                let (point, z) = (profile.point_at(v), frame.z);
                let origin = frame.origin + z * (point - frame.origin).dot(z);
                let x = point - origin;
                Ok(Curve::ellipse(Transform { x, y: z.cross(x), z, origin }, *radians))
            }
            Self::Spline(net) => Ok(Curve::whole(Basis::Spline(net.curve_at_v(v)))),
        }
    }

    /// The curve in space for one in the parameters: any on a plane, and on other surfaces a line
    /// along which one parameter is constant.
    pub fn image_of(&self, mut flat: Curve) -> Outcome<Curve> {
        if let Self::Plane(frame) = self {
            flat.transform(frame);
            return Ok(flat);
        }
        let is_straight = match &flat.basis {
            Basis::Line(..) => true,
            Basis::Spline(spline) | Basis::Polyline(spline) => spline.points().len() == 2,
            _ => false,
        };
        if !is_straight {
            return Err(NO_EXACT_FORM);
        }
        let (from, to) = flat.range.unwrap_or((0.0, 1.0));
        let (a, b) = (flat.basis.point_at(from), flat.basis.point_at(to));
        let noise = 1e-10 * a.distance(b);
        let (whole, ends) = if (a.x - b.x).abs() <= noise {
            (self.curve_at_u(a.x)?, [a.y, b.y])
        } else if (a.y - b.y).abs() <= noise {
            (self.curve_at_v(a.y)?, [a.x, b.x])
        } else {
            return Err(NO_EXACT_FORM);
        };
        let places = ends.map(|end| whole.place(end)).into();
        let image = match flat.range {
            Some(_) => between(whole, ends, ends[0] < ends[1]),
            None => Curve { range: None, ..whole },
        };
        // A pcurve has the parameter of its 2D curve, not that of the surface.
        let (start, end) = image.range.unwrap_or(places);
        let [first, last] = [from, to].map(|t| (t - flat.offset) / flat.rate);
        let rate = (end - start) / (last - first);
        Ok(if rate.is_normal() {
            Curve { offset: start - rate * first, rate, ..image }
        } else {
            image
        })
    }

    /// Factors for `u` and `v` such that, from any place in `region`, a step `(du, dv)`
    /// moves the point in space by at most the length of `(du, dv)` scaled by them.
    ///
    /// A step in `u` and then one in `v` move it by at most `|du| max|S_u| + |dv| max|S_v|`, which
    /// is within √2 of that length. The speeds are raised by `added`. `None` where no bound is known.
    pub fn stretch(&self, region: Bounds, added: [f64; 2]) -> Option<[f64; 2]> {
        let speeds = match self {
            Self::Plane(_) => return Some([1.0; 2]),
            Self::Extruded(curve, step) => [speed(curve)?, step.length()],
            Self::Revolved { profile, frame, radians } => {
                let points = match &profile.basis {
                    Basis::Line(..) => {
                        [region.min.y, region.max.y].map(|v| profile.point_at(v)).to_vec()
                    }
                    Basis::Ellipse(f) => [f.x + f.y, f.x - f.y, f.y - f.x, -f.x - f.y]
                        .map(|corner| f.origin + corner)
                        .to_vec(),
                    Basis::Spline(spline) | Basis::Polyline(spline) => spline.points().to_vec(),
                    _ => return None,
                };
                let radii =
                    points.iter().map(|&point| (point - frame.origin).cross(frame.z).length());
                [radii.fold(0.0, f64::max) * radians, speed(profile)?]
            }
            Self::Spline(net) => speeds(net, region),
        };
        Some([0, 1].map(|axis| (speeds[axis] + added[axis]) * SQRT_2))
            .filter(|speeds| speeds.iter().all(|s| s.is_finite()))
    }
}

/// A bound on the speed of a curve in its own parameter.
fn speed(curve: &Curve) -> Option<f64> {
    let speed = match &curve.basis {
        Basis::Line(a, b) => a.distance(*b),
        Basis::Ellipse(frame) => frame.plane_stretch(),
        Basis::Spline(spline) | Basis::Polyline(spline) => curve_speed(spline),
        _ => return None,
    };
    Some(speed * curve.rate.abs())
}
