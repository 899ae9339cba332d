//! Points that are given by way of other geometry (ISO 10303-42).

use super::geometry::{Failure, Outcome, Reader, curve_in_parameters, only_item};
use super::kind::Kind;
use super::model::{Entity, measure};
use super::warning::Warning;
use crate::formats::part21::Value;
use crate::geometry::Point;

impl<'a> Reader<'_, 'a> {
    pub fn point(&mut self, value: Value<'a>) -> Outcome<Point> {
        let instance = value.instance()?;
        match self.model.kind(instance) {
            Kind::PointOnCurve => self.enter(instance, |this, point| {
                let [curve, s] = point.own("POINT_ON_CURVE", 1)?;
                match this.on_master_pcurve(curve, measure(s)?)? {
                    Some(point) => Ok(point),
                    None => Ok(this.curve(curve)?.point_at(measure(s)?).checked()?),
                }
            }),
            Kind::PointOnSurface => self.enter(instance, |this, point| {
                let [surface, u, v] = point.own("POINT_ON_SURFACE", 1)?;
                Ok(this.surface(surface)?.point_at(measure(u)?, measure(v)?)?)
            }),
            Kind::PointReplica => self.enter(instance, |this, point| {
                let [parent, operator] = point.own("POINT_REPLICA", 1)?;
                Ok(this.model.frame(operator)?.point(this.point(parent)?).checked()?)
            }),
            Kind::DegeneratePcurve => self.enter(instance, |this, point| {
                let [surface, representation] = point.own("DEGENERATE_PCURVE", 1)?;
                let flat = this.curve(only_item(representation)?)?;
                let place = flat.basis.point_at(flat.range.unwrap_or_default().0).checked()?;
                Ok(this.surface(surface)?.point_at(place.x, place.y)?)
            }),
            _ => Ok(self.model.cartesian_point(value)?),
        }
    }

    /// The point at `s`, if `curve` is a surface curve that takes its parameter from a pcurve.
    pub fn on_master_pcurve(&mut self, curve: Value<'a>, s: f64) -> Outcome<Option<Point>> {
        let curve = curve.instance()?;
        if self.model.kind(curve) != Kind::SurfaceCurve {
            return Ok(None);
        }
        let outcome = self.enter(curve, |this, curve| {
            let [_, associated, master] = curve.own("SURFACE_CURVE", 1)?;
            let is_master = |name: &&str| master.text().eq_ignore_ascii_case(name);
            let Some(side) = [".PCURVE_S1.", ".PCURVE_S2."].iter().position(is_master) else {
                return Ok(None);
            };
            let pcurve = associated.list()?.get(side).map(|value| value.instance()).transpose()?;
            // Without the pcurve that it names, only the 3D curve has a parameter.
            let Some(pcurve) = pcurve.filter(|&p| this.model.kind(p) == Kind::Pcurve) else {
                return Ok(None);
            };
            this.enter(pcurve, |this, pcurve| this.on_pcurve(pcurve, s)).map(Some)
        });
        if let Err(Failure::Unsupported(..)) = outcome {
            self.warnings.push(Warning::AssumedParameter);
            return Ok(None);
        }
        outcome
    }

    fn on_pcurve(&mut self, pcurve: &Entity<'a>, s: f64) -> Outcome<Point> {
        let [surface, _] = pcurve.own("PCURVE", 1)?;
        let place = self.curve(curve_in_parameters(pcurve)?)?.point_at(s).checked()?;
        Ok(self.surface(surface)?.point_at(place.x, place.y)?)
    }
}
