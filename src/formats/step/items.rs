//! From the items of a part, through sets, solids and faces, to its curves and edges, each once.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::assembly::{Assembly, Part, Representation};
use super::geometry::{Failure, Outcome, Reader};
use super::kind::Kind;
use super::model::{Entity, Model, check_nesting, flag, real_name, with_entity};
use super::presentation::{Look, Presentation};
use super::warning::Warning;
use crate::drawing::{LossKind, Notes, Shape, Style};
use crate::error::Result;
use crate::formats::ReadOptions;
use crate::formats::number::excerpt;
use crate::formats::part21::{Instance, Value};
use crate::geometry::{Path, Segment, Transform};
use crate::parallel;

/// Curves read between two looks at the errors.
const BATCH: usize = 4096;
/// Bytes in the longest name that is copied to each edge of a solid.
const INHERITED_NAME: usize = 512;

/// An item, with what it inherits from those that hold it.
#[derive(Clone, Copy)]
struct Held<'a> {
    item: Instance<'a>,
    look: Look,
    /// The name of the solid or shell, which its edges take.
    name: Option<Value<'a>>,
    /// How many items hold it.
    depth: usize,
}

pub struct Walker<'m, 'a> {
    model: &'m Model<'a>,
    assembly: &'m Assembly<'a>,
    presentation: &'m Presentation,
    options: &'m ReadOptions,
    /// For each instance, the last part that reached it, counted from 1.
    visits: Vec<u32>,
    parts_begun: u32,
    /// The sides of this part's polygons, by the indices of their ends.
    sides: FxHashSet<[usize; 2]>,
    pub warnings: Vec<Warning>,
}

impl<'m, 'a> Walker<'m, 'a> {
    pub fn new(
        model: &'m Model<'a>,
        assembly: &'m Assembly<'a>,
        presentation: &'m Presentation,
        options: &'m ReadOptions,
    ) -> Self {
        let (visits, sides, warnings) = (model.table(0), FxHashSet::default(), Vec::new());
        Self { model, assembly, presentation, options, visits, parts_begun: 0, sides, warnings }
    }

    /// Whether any part so far holds the instance.
    pub fn has_reached(&self, instance: Instance) -> bool {
        self.visits[instance.index()] > 0
    }

    /// The shapes of one part, in its own coordinates and the unit of the whole.
    pub fn shapes(&mut self, part: &Part, notes: &mut Notes) -> Result<Vec<Shape>> {
        self.parts_begun += 1;
        self.sides.clear();
        let mut shapes = Vec::new();
        for &number in &part.representations {
            let representation = &self.assembly.representations[number];
            let first = shapes.len();
            let leaves = self.leaves(representation, notes)?;
            for batch in leaves.chunks(BATCH) {
                let read = |leaf: &Held<'a>| {
                    let mut reader = Reader::new(self.model, representation.units);
                    (self.shape(leaf, &mut reader, &part.name), reader.warnings)
                };
                let outcomes = parallel::map(batch, read);
                self.model.spend(0)?;
                for (leaf, (outcome, warnings)) in batch.iter().zip(outcomes) {
                    self.warnings.extend(warnings);
                    shapes.extend(self.keep(leaf, outcome, notes)?);
                }
            }
            let scale = self.assembly.scale(&representation.units);
            if scale != 1.0 {
                let paths = shapes[first..].iter_mut().flat_map(|shape| &mut shape.paths);
                paths.for_each(|path| path.transform(&Transform::uniform(scale)));
            }
        }
        Ok(shapes)
    }

    fn keep(
        &mut self,
        leaf: &Held<'a>,
        outcome: Outcome<Shape>,
        notes: &mut Notes,
    ) -> Result<Option<Shape>> {
        let mut shape = match outcome {
            Ok(shape) => shape,
            Err(Failure::Broken(error)) => return self.options.tolerate(Err(error), notes),
            Err(Failure::Unsupported(kind, what)) => {
                notes.leave_out(kind, what, 1);
                return Ok(None);
            }
        };
        if self.model.kind(leaf.item) == Kind::PolyLoop {
            let corners: Vec<usize> = leaf.item.body().references().map(Instance::index).collect();
            let mut sides = corners.iter().zip(corners.iter().cycle().skip(1));
            shape.paths.retain(|_| {
                sides
                    .next()
                    .is_some_and(|(&a, &b)| a != b && self.sides.insert([a.min(b), a.max(b)]))
            });
        } else if shape.paths.is_empty() {
            notes.leave_out(LossKind::Dot, Notes::DOT, 1);
        }
        if leaf.look.hidden {
            self.warnings.push(Warning::HiddenCurve);
        }
        Ok(Some(shape).filter(|shape| !shape.paths.is_empty()))
    }

    /// The curves and edges under a representation that this part has not yet reached.
    fn leaves(
        &mut self,
        representation: &Representation<'a>,
        notes: &mut Notes,
    ) -> Result<Vec<Held<'a>>> {
        let look = representation.instance.map(|r| self.presentation.look(r)).unwrap_or_default();
        let own = representation.items.iter().filter(|&&i| self.model.kind(i) != Kind::MappedItem);
        let mut pending: Vec<Held> =
            own.rev().map(|&item| Held { item, look, name: None, depth: 0 }).collect();
        let (mut leaves, mut holders) = (Vec::new(), Vec::new());
        while let Some(mut held) = pending.pop() {
            self.model.spend(1)?;
            holders.truncate(held.depth);
            if let Err(error) = check_nesting(&holders, held.item) {
                self.options.tolerate::<()>(Err(held.item.blame(error)), notes)?;
                continue;
            }
            let visit = &mut self.visits[held.item.index()];
            if std::mem::replace(visit, self.parts_begun) == self.parts_begun {
                continue;
            }
            // The basis of a bounded surface gives its border, and is not a second face.
            let holder = holders.last().map(|&index| self.model.document.instance(index));
            let is_basis = holder.is_some_and(|h| self.model.kind(h) == Kind::BoundedSurface);
            holders.push(held.item.index());
            let kind = self.model.kind(held.item);
            let mut look = self.presentation.look(held.item);
            // An edge lies between two faces, and takes the colour of neither.
            look.surface_color.take_if(|_| kind == Kind::Face);
            held.look = look.or(held.look);
            notes.leave_out(
                LossKind::Surface,
                "face",
                usize::from(kind == Kind::Face || (kind.is_surface() && !is_basis)),
            );
            match kind {
                Kind::Group | Kind::Face | Kind::OrientedEdge | Kind::BoundedSurface => {
                    let members = with_entity(held.item, |entity| members(kind, entity, &mut held));
                    let first = pending.len();
                    for member in self.options.tolerate(members, notes)?.unwrap_or_default() {
                        let member = member.instance().map_err(|error| held.item.blame(error));
                        let member = self.options.tolerate(member, notes)?;
                        pending.extend(member.map(|item| Held {
                            item,
                            depth: holders.len(),
                            ..held
                        }));
                    }
                    pending[first..].reverse();
                }
                Kind::Edge | Kind::PolyLoop | Kind::SplineSurface | Kind::RectangularSurface => {
                    leaves.push(held);
                }
                _ if kind.is_curve() => leaves.push(held),
                _ if kind.is_point() || kind == Kind::Vertex => {
                    notes.leave_out(LossKind::Point, "point", 1)
                }
                Kind::Mesh => notes.leave_out(LossKind::Surface, "mesh", 1),
                _ if kind.is_unread() || kind == Kind::MappedItem => {
                    notes.leave_out(LossKind::Other, &type_name(held.item), 1);
                }
                _ => {}
            }
        }
        Ok(leaves)
    }

    fn shape(&self, leaf: &Held<'a>, reader: &mut Reader<'_, 'a>, part: &str) -> Outcome<Shape> {
        let model = self.model;
        reader.enter(leaf.item, |reader, entity| {
            let (mut name, mut look) = (entity.name(), leaf.look);
            let kind = model.kind(leaf.item);
            let curves = match kind {
                Kind::Edge => {
                    let geometry = entity.own::<2>("EDGE_CURVE", 3)?[0].instance()?;
                    look = self.presentation.look(geometry).or(look);
                    vec![reader.edge(entity)?]
                }
                Kind::PolyLoop => Vec::new(),
                _ if kind.is_surface() => reader.borders(entity)?,
                _ => vec![reader.curve_of(entity)?],
            };
            let mut paths = Vec::with_capacity(curves.len());
            for curve in curves {
                paths.extend(
                    curve
                        .paths()
                        .ok_or(Failure::Unsupported(LossKind::Curve, "curve without ends"))?,
                );
            }
            if kind == Kind::PolyLoop {
                let corners = model.control_points(entity.own::<1>("POLY_LOOP", 1)?[0])?;
                let sides = corners.iter().zip(corners.iter().cycle().skip(1));
                paths.extend(sides.map(|(&a, &b)| Path::from(Segment::Line(a, b))));
            }
            paths.iter().try_for_each(Path::check)?;
            if name.is_none() && matches!(kind, Kind::Edge | Kind::PolyLoop) {
                let outer = leaf.name.filter(|name| name.text().len() <= INHERITED_NAME);
                let part = (part.len() <= INHERITED_NAME).then_some(Cow::Borrowed(part));
                name = outer.and_then(real_name).or(part);
            }
            let stroke = look.curve_color.or(look.surface_color);
            let style = Style { stroke, ..Style::default() };
            Ok(Shape {
                name: name.unwrap_or_default().into(),
                layer: look.layer,
                style,
                paths,
                ..Shape::default()
            })
        })
    }
}

/// The references to what an item holds. The outermost item with a name gives it to `held`.
fn members<'a>(kind: Kind, entity: &Entity<'a>, held: &mut Held<'a>) -> Result<Vec<Value<'a>>> {
    let attributes = match kind {
        Kind::Face => entity.own::<1>("FACE", 1)?.to_vec(),
        Kind::OrientedEdge => entity.own::<2>("ORIENTED_EDGE", 3)?[..1].to_vec(),
        Kind::BoundedSurface => {
            let [basis, boundaries, implicit_outer] = entity.own("CURVE_BOUNDED_SURFACE", 1)?;
            let has_outer = implicit_outer.given().map_or(Ok(false), flag)?;
            if has_outer { vec![basis, boundaries] } else { vec![boundaries] }
        }
        _ => entity.attributes()?.to_vec(),
    };
    if kind == Kind::Group && held.name.is_none() && entity.name().is_some() {
        held.name = entity.name_value();
    }
    let mut members = Vec::new();
    for attribute in attributes {
        match attribute.text().bytes().next() {
            Some(b'(') => members.extend(attribute.list()?),
            Some(b'\'' | b'.' | b'*' | b'$') => {}
            _ => members.push(attribute),
        }
    }
    Ok(members)
}

fn type_name(item: Instance) -> String {
    match item.keyword() {
        "" => "complex item of an unknown type".to_owned(),
        keyword => excerpt(keyword).to_ascii_uppercase(),
    }
}
