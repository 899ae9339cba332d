//! What depends on each spline of a file, which decides how it may be replaced.

use rustc_hash::FxHashMap;

use super::assembly::Assembly;
use super::geometry::{Reader, curve_in_parameters};
use super::kind::Kind;
use super::model::{Entity, Model, attributes};
use super::offsets::{self, Offset, Offsets};
use super::surface::Surface;
use super::units::Units;
use crate::error::Result;
use crate::formats::part21::{Instance, Value};
use crate::formats::solid;
use crate::geometry::{Bounds, Transform};

/// How much of a curve something else relies on, besides its shape.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reliance {
    Shape,
    /// A pcurve, a trim, a point or a sweep refers to its parameter.
    Parameter,
    /// An offset or a replica would magnify any change, by no known bound.
    Everything,
}

/// Coordinates in which curves are written.
struct Space {
    units: Units,
    /// Each map from them into the whole.
    placements: Vec<Transform>,
    /// The most that those maps stretch.
    stretch: f64,
}

pub struct Usage<'m, 'a> {
    model: &'m Model<'a>,
    /// The first is for what no representation holds.
    spaces: Vec<Space>,
    /// For each instance.
    space_of: Vec<u32>,
    reliance: Vec<Reliance>,
    /// The pcurves of which each spline is the 2D curve, or a part of it.
    pcurves: FxHashMap<usize, Vec<Instance<'a>>>,
    /// [`Reader::carrier`] for the surfaces of those pcurves, once they have been read.
    carriers: FxHashMap<usize, Option<(Surface, [f64; 2])>>,
    offsets: Offsets<'a>,
}

impl<'m, 'a> Usage<'m, 'a> {
    /// `placements` are those of each of the assembly's parts.
    pub fn of(
        model: &'m Model<'a>,
        assembly: &Assembly<'a>,
        placements: &[Vec<Transform>],
    ) -> Result<Self> {
        let space = |units: Units, maps: &[Transform]| {
            let scale = Transform::uniform(assembly.scale(&units));
            let mut placements: Vec<Transform> = maps.iter().map(|&map| map * scale).collect();
            // The file's uncertainty applies before any placement shrinks the part.
            let placed = placements.iter().map(Transform::stretch).fold(0.0, f64::max);
            placements.extend((placed < scale.stretch() * (1.0 - 1e-9)).then_some(scale));
            Space { units, placements, stretch: placed.max(scale.stretch()) }
        };
        let mut this = Self {
            model,
            spaces: vec![space(Units::UNKNOWN, &[])],
            space_of: model.table(0),
            reliance: model.table(Reliance::Shape),
            pcurves: FxHashMap::default(),
            carriers: FxHashMap::default(),
            offsets: Offsets::default(),
        };
        let mut drawn = Vec::new();
        for (part, maps) in assembly.parts.iter().zip(placements) {
            let own = part.representations.iter().map(|&number| &assembly.representations[number]);
            drawn.extend(own.map(|own| (space(own.units, maps), own.items.clone())));
        }
        // What several hold must be fitted for the one that magnifies it most.
        drawn.sort_by(|a, b| b.0.stretch.total_cmp(&a.0.stretch));
        drawn.into_iter().for_each(|(space, items)| this.claim(space, items));
        let mut contexts = FxHashMap::default();
        for instance in model.document.instances() {
            let kind = model.kind(instance);
            if kind.is_representation()
                && kind != Kind::Definitional
                && let Ok([_, items, context]) = attributes(instance, "REPRESENTATION", 0)
                && let Ok(context) = context.instance()
            {
                let read = || Units::of_context(model, context).unwrap_or(Units::UNKNOWN);
                let units = *contexts.entry(context.index()).or_insert_with(read);
                this.claim(space(units, &[]), items.references().collect());
            }
            this.note_reliance(instance)?;
        }
        Ok(this)
    }

    pub fn reliance(&self, spline: Instance) -> Reliance {
        self.reliance[spline.index()]
    }

    /// Whether the spline lies in the parameters of a surface, not in space.
    pub fn is_in_parameters(&self, spline: Instance) -> bool {
        self.pcurves.contains_key(&spline.index())
    }

    pub fn placements(&self, spline: Instance) -> &[Transform] {
        &self.space(spline).placements
    }

    pub fn units(&self, instance: Instance) -> Units {
        self.space(instance).units
    }

    /// The most that its placements magnify.
    pub fn stretch(&self, instance: Instance) -> f64 {
        self.space(instance).stretch
    }

    pub fn offset(&self, spline: Instance) -> Option<&Offset<'a>> {
        self.offsets.get(&spline.index())
    }

    /// [`solid::pcurve_stretch`] for a 2D spline within `hull`.
    pub fn surface_stretch(
        &mut self,
        spline: Instance,
        hull: Bounds,
        tolerance: f64,
    ) -> Option<Transform> {
        solid::pcurve_stretch(hull, tolerance, |region| {
            let mut most = [0.0_f64; 2];
            for pcurve in self.pcurves.get(&spline.index())? {
                let space = &self.spaces[self.space_of[pcurve.index()] as usize];
                let [surface, _] = attributes(*pcurve, "PCURVE", 1).ok()?;
                let read = || Reader::new(self.model, space.units).carrier(surface).ok();
                let carrier = self.carriers.entry(surface.instance().ok()?.index());
                let (base, added) = carrier.or_insert_with(read).as_ref()?;
                let own = base.stretch(region, *added)?;
                most = [0, 1].map(|axis| most[axis].max(own[axis] * space.stretch));
            }
            Some(most)
        })
    }

    fn space(&self, instance: Instance) -> &Space {
        &self.spaces[self.space_of[instance.index()] as usize]
    }

    /// Gives `space` all that the items lead to and no earlier space holds.
    fn claim(&mut self, space: Space, mut pending: Vec<Instance<'a>>) {
        let number = self.spaces.len() as u32;
        self.spaces.push(space);
        while let Some(instance) = pending.pop() {
            let kind = self.model.kind(instance);
            if self.space_of[instance.index()] == 0 && !kind.is_representation() {
                self.space_of[instance.index()] = number;
                if !matches!(kind, Kind::Point | Kind::Spline | Kind::SplineSurface) {
                    pending.extend(instance.body().references());
                }
            }
        }
    }

    /// Records what one instance relies on in the curves that it refers to.
    fn note_reliance(&mut self, user: Instance<'a>) -> Result<()> {
        let model = self.model;
        let mut parts = user.body().references();
        let reliance = match model.kind(user) {
            Kind::SurfaceCurve if parts.any(|part| model.kind(part) == Kind::Pcurve) => {
                Reliance::Parameter
            }
            Kind::Trimmed if has_parameter_trim(user) => Reliance::Parameter,
            Kind::PointOnCurve | Kind::SweptDisk => Reliance::Parameter,
            Kind::Extrusion | Kind::Revolution => {
                offsets::note(model, user, &mut self.offsets);
                Reliance::Parameter
            }
            Kind::Pcurve => return self.note_pcurve(user),
            Kind::Offset | Kind::SweptArea => Reliance::Everything,
            Kind::DerivedSurface if offsets::note(model, user, &mut self.offsets) => return Ok(()),
            Kind::Replica | Kind::DerivedSurface if !is_rigid(model, user) => Reliance::Everything,
            Kind::GroupReplica if !is_rigid(model, user) => {
                let holds_curves = |kind: Kind| {
                    kind.is_geometry() || matches!(kind, Kind::Definitional | Kind::GroupReplica)
                };
                self.rely(vec![user], Reliance::Everything, holds_curves);
                return Ok(());
            }
            _ => return Ok(()),
        };
        self.rely(user.body().references().collect(), reliance, is_made_of_curves);
        Ok(())
    }

    /// Marks the instances, and all that they lead to, as far as their kinds are `followed`.
    fn rely(
        &mut self,
        mut pending: Vec<Instance<'a>>,
        reliance: Reliance,
        followed: fn(Kind) -> bool,
    ) {
        while let Some(instance) = pending.pop() {
            let (kind, known) = (self.model.kind(instance), &mut self.reliance[instance.index()]);
            if *known < reliance && followed(kind) {
                *known = reliance;
                pending.extend(instance.body().references());
            }
        }
    }

    fn note_pcurve(&mut self, pcurve: Instance<'a>) -> Result<()> {
        let flat = Entity::of(pcurve).and_then(|pcurve| curve_in_parameters(&pcurve)?.instance());
        let mut pending = Vec::from_iter(flat.ok());
        self.rely(pending.clone(), Reliance::Parameter, is_made_of_curves);
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(curve) = pending.pop() {
            self.model.spend(1)?;
            match self.model.kind(curve) {
                Kind::Spline => self.pcurves.entry(curve.index()).or_default().push(pcurve),
                kind if is_made_of_curves(kind) && seen.insert(curve.index()) => {
                    pending.extend(curve.body().references());
                }
                _ => {}
            }
        }
        Ok(())
    }
}

/// Whether a change in a curve that it refers to would change it. A pcurve has its own rule.
fn is_made_of_curves(kind: Kind) -> bool {
    (kind.is_curve() && kind != Kind::Pcurve)
        || matches!(kind, Kind::CompositeSegment | Kind::Extrusion | Kind::Revolution)
        || matches!(kind, Kind::SplineSurface | Kind::RectangularSurface | Kind::DerivedSurface)
}

fn has_parameter_trim(trimmed: Instance) -> bool {
    let only_points = || {
        let [_, first, second, _, _] = attributes(trimmed, "TRIMMED_CURVE", 1)?;
        let (first, second) = (first.list()?, second.list()?);
        Result::<bool>::Ok(first.iter().chain(&second).all(|cut| cut.text().starts_with('#')))
    };
    !only_points().unwrap_or(false)
}

/// Whether it is a replica that is no larger than its parent.
fn is_rigid<'a>(model: &Model<'a>, replica: Instance<'a>) -> bool {
    let attributes = Entity::of(replica).and_then(|entity| entity.attributes()).unwrap_or_default();
    // Resolving a value that is no reference would build a message, which is slow.
    let is_operator = |value: &Value| {
        value.text().starts_with('#')
            && value.instance().is_ok_and(|i| model.kind(i) == Kind::Operator)
    };
    let map =
        attributes.into_iter().find(is_operator).and_then(|operator| model.frame(operator).ok());
    map.is_some_and(|map| map.stretch() <= 1.0 + 1e-12)
}
