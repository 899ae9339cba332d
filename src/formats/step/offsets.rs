//! The splines that surfaces are made from, with the offsets that magnify a change in them.

use rustc_hash::FxHashMap;

use super::kind::Kind;
use super::model::{Entity, Model, attributes, measure};
use crate::formats::part21::Instance;
use crate::limits;

/// What an offset, extruded or revolved surface stands on, through other offsets and trims.
#[derive(Clone, Copy)]
pub struct Offset<'a> {
    /// A B-spline surface, or the B-spline curve of `swept`.
    pub spline: Instance<'a>,
    /// An extruded or revolved surface.
    pub swept: Option<Instance<'a>>,
    /// The sum of the distances, without their signs.
    pub distance: f64,
}

/// The largest offset of each spline, by index.
pub type Offsets<'a> = FxHashMap<usize, Offset<'a>>;

/// Records `user` if the effect of a change on it has a bound, and says whether it did.
pub fn note<'a>(model: &Model<'a>, user: Instance<'a>, offsets: &mut Offsets<'a>) -> bool {
    let Some(new) = follow(model, user) else { return false };
    let swept = |offset: &Offset| offset.swept.map(Instance::index);
    let known = offsets.entry(new.spline.index()).or_insert(new);
    // One curve cannot be fitted for the offsets of two sweeps.
    let is_torn = known.distance > 0.0 && new.distance > 0.0 && swept(known) != swept(&new);
    if new.distance > known.distance {
        *known = new;
    }
    !is_torn
}

fn follow<'a>(model: &Model<'a>, mut surface: Instance<'a>) -> Option<Offset<'a>> {
    let mut distance = 0.0;
    for _ in 0..limits::NESTING {
        let basis = match model.kind(surface) {
            Kind::SplineSurface => return Some(Offset { spline: surface, swept: None, distance }),
            Kind::Extrusion | Kind::Revolution => {
                let spline =
                    attributes::<1>(surface, "SWEPT_SURFACE", 1).ok()?[0].instance().ok()?;
                let offset = Offset { spline, swept: Some(surface), distance };
                return (model.kind(spline) == Kind::Spline).then_some(offset);
            }
            Kind::RectangularSurface => {
                attributes::<7>(surface, "RECTANGULAR_TRIMMED_SURFACE", 1).ok()?[0]
            }
            _ => {
                let entity = Entity::of(surface).ok().filter(|own| own.is("OFFSET_SURFACE"))?;
                let [basis, own, _] = entity.own("OFFSET_SURFACE", 1).ok()?;
                distance += measure(own).ok()?.abs();
                basis
            }
        };
        surface = basis.instance().ok()?;
    }
    None
}
