//! The two ways of placing one representation in another: relationships and mapped items.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Builder, Link, Means, products_of_usage, scale};
use crate::drawing::LossKind;
use crate::error::{Error, Result};
use crate::formats::part21::{Instance, Value};
use crate::formats::step::kind::Kind;
use crate::formats::step::model::{attributes, with_entity};
use crate::geometry::Transform;

impl<'a> Builder<'_, 'a> {
    pub(super) fn read_relationships(&mut self) -> Result<()> {
        const PLACED: &str = "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION";
        let mut usages = FxHashMap::default();
        self.each(Kind::PlacedUsage, |this, placed| {
            let [relationship, shape] =
                attributes(placed, "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION", 0)?;
            let usage = this.subject(shape)?.filter(|&usage| this.model.kind(usage) == Kind::Usage);
            let products = usage.map(products_of_usage).transpose()?;
            usages.insert(relationship.instance()?.index(), products);
            Ok(())
        })?;
        // Parts must be whole before the direction of a placement can be told.
        for placing in [false, true] {
            if placing {
                self.take_additions();
            }
            self.each(Kind::Relationship, |this, source| {
                with_entity(source, |entity| {
                    let usage = usages.get(&source.index());
                    if placing != (usage.is_some() || entity.is(PLACED)) {
                        return Ok(());
                    }
                    let [_, _, first, second] = entity.own("REPRESENTATION_RELATIONSHIP", 0)?;
                    let Some(pair) = this.number(first)?.zip(this.number(second)?) else {
                        return Ok(());
                    };
                    if !placing {
                        this.unite(pair.0, pair.1);
                        return Ok(());
                    }
                    let operator = entity.is(PLACED).then(|| entity.own(PLACED, 4)).transpose()?;
                    let operator = operator.map(|[operator]| operator);
                    this.place(source, pair, operator, usage.copied().flatten())
                })
            })?;
        }
        Ok(())
    }

    /// Links two representations. The first should be the component, but some programs swap them.
    fn place(
        &mut self,
        source: Instance<'a>,
        (first, second): (usize, usize),
        operator: Option<Value<'a>>,
        usage: Option<(Instance<'a>, Instance<'a>)>,
    ) -> Result<()> {
        let leaders = [self.leader(first), self.leader(second)];
        let is_swapped = match usage {
            Some((assembly, component)) => {
                let shapes = [assembly, component].map(|p| self.shapes.get(&p.index()).copied());
                let parts = shapes.map(|shape| shape.map(|shape| self.leader(shape)));
                parts[0] == Some(leaders[0]) || parts[1] == Some(leaders[1])
            }
            None => self.products[leaders[0]].is_some() && self.products[leaders[1]].is_none(),
        };
        let map = match operator {
            None => Transform::IDENTITY,
            Some(operator) if self.model.kind(operator.instance()?) == Kind::Operator => {
                self.frame(operator, second)?
            }
            Some(operator) => {
                let [_, _, a, b] =
                    attributes(operator.instance()?, "ITEM_DEFINED_TRANSFORMATION", 0)?;
                let items = (a.instance()?.index(), b.instance()?.index());
                let holds =
                    |x, y| self.holds.contains(&(x, items.0)) && self.holds.contains(&(y, items.1));
                let (a, b) =
                    if holds(second, first) && !holds(first, second) { (b, a) } else { (a, b) };
                self.frame(b, second)? * inverse(&self.frame(a, first)?)?
            }
        };
        let means = if operator.is_some() { Means::Transformation } else { Means::Usage };
        self.links.push(if is_swapped {
            Link { parent: first, child: second, map: inverse(&map)?, source, means }
        } else {
            Link { parent: second, child: first, map, source, means }
        });
        Ok(())
    }

    pub(super) fn read_mapped_items(&mut self) -> Result<()> {
        let mut seen = FxHashSet::default();
        for parent in 0..self.representations.len() {
            let mut mapped = self.representations[parent].items.clone();
            let leader = self.leader(parent);
            mapped.retain(|&i| {
                self.model.kind(i) == Kind::MappedItem && seen.insert((leader, i.index()))
            });
            for source in mapped {
                let link = with_entity(source, |item| {
                    let [map, target] = item.own("MAPPED_ITEM", 1)?;
                    let [origin, shape] = attributes(map.instance()?, "REPRESENTATION_MAP", 0)?;
                    let Some(child) = self.number(shape)? else { return Ok(None) };
                    let map = self.frame(target, parent)? * inverse(&self.frame(origin, child)?)?;
                    Ok(Some(Link { parent, child, map, source, means: Means::MappedItem }))
                });
                match self.options.tolerate(link, self.notes)? {
                    Some(None) => {
                        self.notes.leave_out(LossKind::Other, "mapped item that is not a shape", 1)
                    }
                    link => self.links.extend(link.flatten()),
                }
            }
        }
        Ok(())
    }

    /// A placement in a representation, with its origin in the unit of the whole.
    fn frame(&self, value: Value<'a>, number: usize) -> Result<Transform> {
        let frame = self.model.frame(value)?;
        let origin = frame.origin * scale(&self.representations[number].units, self.unit);
        Ok(Transform { origin, ..frame })
    }
}

fn inverse(map: &Transform) -> Result<Transform> {
    map.inverse().ok_or_else(|| Error::input("the placement flattens space"))
}
