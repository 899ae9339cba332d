//! Reading curves and edges, through whatever they refer to (ISO 10303-42).

use super::curve::{Basis, Curve};
use super::kind::Kind;
use super::model::{Entity, Model, check_nesting, flag, measure, with_entity, wrong_type};
use super::trim::Cut;
use super::units::Units;
use super::warning::Warning;
use crate::drawing::{LossKind, Notes};
use crate::error::{Error, Result};
use crate::formats::part21::{Instance, Value};
use crate::geometry::{BSpline, Point, Transform};
use crate::limits;

/// The work of reading one entity, in control points; see [`Model::spend`].
const ENTITY_WORK: usize = 64;
/// Radians within which two directions count as parallel, for twelve written digits.
const PARALLEL: f64 = 1e-10;

/// Why there is no curve.
pub enum Failure {
    Broken(Error),
    /// It is valid, but has no exact form here. This names the kind of thing.
    Unsupported(LossKind, &'static str),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Broken(error)
    }
}

pub type Outcome<T> = Result<T, Failure>;

/// Reads the geometry of one representation.
pub struct Reader<'m, 'a> {
    pub model: &'m Model<'a>,
    pub units: Units,
    pub warnings: Vec<Warning>,
    /// The instances that are being read, outermost first.
    inside: Vec<usize>,
}

impl<'m, 'a> Reader<'m, 'a> {
    pub fn new(model: &'m Model<'a>, units: Units) -> Self {
        Self { model, units, warnings: Vec::new(), inside: Vec::new() }
    }

    /// Reads an entity that may refer to others of its sort, and names it in any error.
    pub fn enter<T>(
        &mut self,
        instance: Instance<'a>,
        read: impl FnOnce(&mut Self, &Entity<'a>) -> Outcome<T>,
    ) -> Outcome<T> {
        let guarded = || {
            check_nesting(&self.inside, instance)?;
            self.model.spend(ENTITY_WORK + instance.span().len() / 8)?;
            let entity = Entity::of(instance)?;
            self.inside.push(instance.index());
            let outcome = read(self, &entity);
            self.inside.pop();
            outcome
        };
        guarded().map_err(|failure| match failure {
            Failure::Broken(error) => instance.blame(error).into(),
            unsupported => unsupported,
        })
    }

    /// The curve of an edge, from its first vertex to its second.
    pub fn edge(&mut self, entity: &Entity<'a>) -> Outcome<Curve> {
        let [start, end] = entity.own("EDGE", 1)?;
        let [geometry, same_sense] = entity.own("EDGE_CURVE", 3)?;
        let cuts = [self.vertex(start)?, self.vertex(end)?];
        let uncertainty = self.units.uncertainty;
        let edge = self.curve(geometry)?.trimmed(cuts, flag(same_sense)?, true, uncertainty);
        if edge.misses(cuts, uncertainty) {
            self.warnings.push(Warning::StrayVertex);
        }
        Ok(edge)
    }

    pub fn vertex(&mut self, value: Value<'a>) -> Outcome<Cut> {
        self.enter(self.model.expect(value, Kind::Vertex, "a VERTEX_POINT")?, |this, vertex| {
            let [point] = vertex.own("VERTEX_POINT", 1)?;
            Ok(Cut { parameter: None, point: Some(this.point(point)?) })
        })
    }

    pub fn curve(&mut self, value: Value<'a>) -> Outcome<Curve> {
        let instance = value.instance()?;
        if !self.model.kind(instance).is_curve() {
            let is_unknown = self.model.kind(instance) == Kind::Other;
            return Err(if is_unknown {
                Failure::Unsupported(LossKind::Curve, "curve of an unknown type")
            } else {
                wrong_type(value, "a curve").into()
            });
        }
        self.enter(instance, Self::curve_of)
    }

    pub fn curve_of(&mut self, entity: &Entity<'a>) -> Outcome<Curve> {
        match self.model.kind(entity.instance) {
            Kind::Trimmed => self.trimmed(entity),
            Kind::Composite => self.composite(entity),
            Kind::SurfaceCurve => self.curve(entity.own::<3>("SURFACE_CURVE", 1)?[0]),
            Kind::Pcurve => self.pcurve(entity),
            Kind::Offset => self.offset(entity),
            Kind::Replica => {
                let [parent, operator] = entity.own("CURVE_REPLICA", 1)?;
                let mut curve = self.curve(parent)?;
                curve.transform(&self.model.frame(operator)?);
                Ok(curve)
            }
            kind => Ok(self.elementary(kind, entity)?),
        }
    }

    fn elementary(&self, kind: Kind, entity: &Entity<'a>) -> Result<Curve> {
        let model = self.model;
        let conic = |[x, y]: [Value; 2]| {
            let size = |value: Value| match measure(value)? {
                size @ 1e-30..=limits::COORDINATE => Ok(size),
                size if kind == Kind::Parabola && (1e-30..=limits::COORDINATE).contains(&-size) => {
                    Ok(size)
                }
                _ => Err(value.expected("a length above 0")),
            };
            let frame = model.frame(entity.own::<1>("CONIC", 1)?[0])?;
            Ok::<_, Error>(frame * Transform::scale(size(x)?, size(y)?, 1.0))
        };
        let ellipse = |frame| Ok(Curve::ellipse(frame, self.units.radians));
        Ok(Curve::whole(match kind {
            Kind::Line => {
                let [point, vector] = entity.own("LINE", 1)?;
                return line(model.cartesian_point(point)?, model.vector(vector)?);
            }
            Kind::Circle => return ellipse(conic([entity.own::<1>("CIRCLE", 2)?[0]; 2])?),
            Kind::Ellipse => return ellipse(conic(entity.own("ELLIPSE", 2)?)?),
            Kind::Parabola => Basis::Parabola(conic([entity.own::<1>("PARABOLA", 2)?[0]; 2])?),
            Kind::Hyperbola => Basis::Hyperbola(conic(entity.own("HYPERBOLA", 2)?)?),
            Kind::Polyline => {
                let points = model.control_points(entity.own::<1>("POLYLINE", 1)?[0])?;
                let last = points.len().saturating_sub(1);
                let knots = (0..points.len() + 2).map(|i| i.saturating_sub(1).min(last) as f64);
                Basis::Polyline(BSpline::new(1, points, knots.collect(), None)?)
            }
            _ => Basis::Spline(model.spline(entity)?),
        }))
    }

    fn trimmed(&mut self, entity: &Entity<'a>) -> Outcome<Curve> {
        let [basis, first, second, sense, master] = entity.own("TRIMMED_CURVE", 1)?;
        let mut cuts = [self.cut(first)?, self.cut(second)?];
        for cut in &mut cuts {
            if let Cut { parameter: Some(s), point: None } = *cut
                && let Some(point) = self.on_master_pcurve(basis, s)?
            {
                *cut = Cut { parameter: None, point: Some(point) };
            }
        }
        let points_rule = master.enumeration().is_ok_and(|m| m.eq_ignore_ascii_case("CARTESIAN"));
        Ok(self.curve(basis)?.trimmed(cuts, flag(sense)?, points_rule, self.units.uncertainty))
    }

    pub fn cut(&self, list: Value<'a>) -> Result<Cut> {
        let mut cut = Cut::default();
        for item in list.list()? {
            if item.text().starts_with('#') {
                cut.point = Some(self.model.cartesian_point(item)?);
            } else {
                cut.parameter = Some(Point::xy(measure(item)?, 0.0).checked()?.x);
            }
        }
        let is_given = cut.point.is_some() || cut.parameter.is_some();
        if is_given { Ok(cut) } else { Err(list.expected("a point or a parameter to trim at")) }
    }

    fn composite(&mut self, entity: &Entity<'a>) -> Outcome<Curve> {
        let [segments, _] = entity.own("COMPOSITE_CURVE", 1)?;
        let (mut parts, mut breaks) = (Vec::new(), vec![0.0]);
        for segment in segments.list()? {
            let segment = self.model.expect(segment, Kind::CompositeSegment, "a segment")?;
            let (part, length) = self.enter(segment, Self::segment)?;
            let start = breaks[parts.len()];
            if length > 0.0 {
                parts.push(part);
                // A part must not vanish in the rounding of the sum.
                breaks.push((start + length).max(start.next_up()));
            }
        }
        if parts.is_empty() {
            return Err(Failure::Unsupported(LossKind::Dot, Notes::DOT));
        }
        Ok(Curve::whole(Basis::Composite(parts, breaks)))
    }

    /// A part of a composite curve, and how much of the composite's parameter it takes.
    fn segment(&mut self, entity: &Entity<'a>) -> Outcome<(Curve, f64)> {
        const REPARAMETRISED: &str = "REPARAMETRISED_COMPOSITE_CURVE_SEGMENT";
        let [_, same_sense, parent] = entity.own("COMPOSITE_CURVE_SEGMENT", 0)?;
        let part = self.curve(parent)?;
        let (from, to) = part.range.ok_or_else(|| wrong_type(parent, "a curve with ends"))?;
        let mut length = ((to - from) / part.rate).abs();
        if entity.is(REPARAMETRISED) && from != to {
            let [given] = entity.own(REPARAMETRISED, 3)?;
            length = Some(measure(given)?)
                .filter(|&length| length > 0.0)
                .ok_or_else(|| given.expected("a length above 0"))?;
        }
        Point::xy(length, 0.0).checked()?;
        Ok((if flag(same_sense)? { part } else { part.reversed() }, length))
    }

    fn pcurve(&mut self, entity: &Entity<'a>) -> Outcome<Curve> {
        let [surface, _] = entity.own("PCURVE", 1)?;
        let flat = self.curve(curve_in_parameters(entity)?)?;
        self.surface(surface)?.image_of(flat)
    }

    /// Only a line's offset, and a circle's within its plane, have an exact form.
    fn offset(&mut self, entity: &Entity<'a>) -> Outcome<Curve> {
        let (basis, distance, normal) = if entity.is("OFFSET_CURVE_2D") {
            let [basis, distance, _] = entity.own("OFFSET_CURVE_2D", 1)?;
            (basis, distance, Point::Z)
        } else {
            let [basis, distance, _, reference] = entity.own("OFFSET_CURVE_3D", 1)?;
            (basis, distance, self.model.direction(reference)?)
        };
        let mut curve = self.curve(basis)?;
        let distance = measure(distance)? * curve.rate.signum();
        let is_level_circle = |frame: &Transform| {
            let radius = frame.x.length();
            (radius - frame.y.length()).abs() <= PARALLEL * radius
                && frame.x.dot(normal).abs().max(frame.y.dot(normal).abs()) <= PARALLEL * radius
        };
        let unsupported =
            || Failure::Unsupported(LossKind::Curve, "offset of a curve that is no line or circle");
        let side = |tangent: Point| Some(normal.cross(tangent).unit()? * distance);
        match &mut curve.basis {
            Basis::Line(a, b) => {
                let shift = side(*b - *a).ok_or_else(unsupported)?;
                (*a, *b) = (*a + shift, *b + shift);
            }
            Basis::Ellipse(frame) if is_level_circle(frame) => {
                let shifts = side(frame.y).zip(side(-frame.x)).ok_or_else(unsupported)?;
                (frame.x, frame.y) = (frame.x + shifts.0, frame.y + shifts.1);
            }
            _ => return Err(unsupported()),
        }
        Ok(curve)
    }
}

/// The line whose own parameter counts `step`s from `origin`.
pub fn line(origin: Point, step: Point) -> Result<Curve> {
    let length = step.length();
    if length == 0.0 {
        return Err(Error::input("the line's vector has no length"));
    }
    // A second point that is far away keeps every digit of the direction. A power of two is exact.
    let steps = (1024.0 * origin.magnitude() / length).max(1.0).log2().ceil().exp2();
    let far = origin + step * steps;
    Ok(Curve { rate: steps.recip(), ..Curve::whole(Basis::Line(origin, far)) })
}

/// The reference to the 2D curve of a pcurve.
pub fn curve_in_parameters<'a>(pcurve: &Entity<'a>) -> Result<Value<'a>> {
    only_item(pcurve.own::<2>("PCURVE", 1)?[1])
}

/// The curve that a definitional representation holds.
pub fn only_item(representation: Value<'_>) -> Result<Value<'_>> {
    with_entity(representation.instance()?, |representation| {
        let [_, items, _] = representation.own("REPRESENTATION", 0)?;
        items.list()?.first().copied().ok_or_else(|| items.expected("one curve"))
    })
}
