//! From the entities of a `.curves` file to a drawing.

use super::entity::{Content, Entity};
use super::{CLOSING, OPENING, Part, Parts};
use crate::drawing::{Drawing, Notes, Shape, Unit, WarningKind};
use crate::error::{Error, Result};
use crate::formats::input::Text;
use crate::formats::number::excerpt;
use crate::formats::part21::{self, Document};
use crate::formats::{ReadOptions, Source};
use crate::geometry::{Path, Segment};
use crate::{limits, parallel};

/// Parts that are nearer than this fraction of their coordinates meet: the gap is rounding error.
const ROUNDING: f64 = 1e-12;

/// The drawing, and the parts of each of its shapes.
pub fn read_with_parts(source: &Source, options: &ReadOptions) -> Result<(Drawing, Vec<Parts>)> {
    let text = Text::decode(source.bytes, None);
    let document = Document::scan(&text.text, OPENING, CLOSING)?;
    let mut drawing = Drawing { unit: header(&document, &text.text)?, ..Drawing::default() };
    let instances: Vec<_> = document.instances().collect();
    let parsed = parallel::map(&instances, |&instance| Entity::parse(instance));
    let tolerated = parsed.into_iter().map(|entity| options.tolerate(entity, &mut drawing.notes));
    let mut entities = tolerated.collect::<Result<Vec<_>>>()?;
    let drawn = drawn(&document, &mut entities, options, &mut drawing.notes)?;
    let mut parts = Vec::with_capacity(drawn.len());
    drawing.shapes.reserve_exact(drawn.len());
    for index in drawn {
        let Some(Entity { name, content }) = entities[index].take() else { continue };
        let (paths, own) = match content {
            Content::Curve { segment, ball } => {
                let own = ball.map(|ball| Part { name: None, ball: Some(ball) });
                (vec![path(vec![segment], None)], own.into_iter().collect())
            }
            Content::Composite { members, partition } => {
                let mut flat = Flat::default();
                flat.breaks.push(partition.as_ref().map_or(0.0, |partition| partition[0]));
                flat.add_members(&entities, &members, partition.as_deref(), None);
                let own = std::mem::take(&mut flat.parts);
                let paths = flat.paths(&mut drawing.notes);
                let paths = paths.map_err(|error| instances[index].blame(error));
                let Some(paths) = options.tolerate(paths, &mut drawing.notes)? else { continue };
                (paths, own)
            }
        };
        drawing.shapes.push(Shape { name, paths, ..Shape::default() });
        parts.push(own);
    }
    Ok((drawing, parts))
}

/// Checks the statements that are not curves, and gives the unit.
fn header(document: &Document, text: &str) -> Result<Option<Unit>> {
    let mut unit = None;
    for statement in document.statements() {
        if statement.text().eq_ignore_ascii_case(CLOSING) {
            let after = text[statement.span().end..].trim_start().trim_start_matches(';');
            if part21::starts_with(after, "#") || part21::starts_with(after, OPENING) {
                let error = statement.error("there are more curves after 'END;'");
                return Err(error.with_remedy("keep one 'END;', as the last statement"));
            }
        } else if statement.keyword().eq_ignore_ascii_case("UNIT") {
            let [name] = statement.record()?.exactly()?;
            let symbol = name.string()?;
            let given = symbol.parse().map_err(|error: Error| {
                let cause = format!("'{}' is not a unit", excerpt(&symbol));
                name.error(cause).with_remedy(error.remedy().unwrap_or_default())
            })?;
            if unit.replace(given).is_some_and(|earlier| earlier != given) {
                return Err(name.error("the file has two units").with_remedy("keep one UNIT"));
            }
        } else if !statement.text().eq_ignore_ascii_case(OPENING) {
            let error = statement.expected("UNIT(...) or a numbered curve");
            return Err(
                error.with_remedy("end each statement with ';' and start a curve with '#1 ='")
            );
        }
    }
    Ok(unit)
}

/// The entities that no composite names. A composite that cannot be expanded is removed, so under
/// `--skip-invalid` its sound members are drawn on their own.
fn drawn(
    document: &Document,
    entities: &mut [Option<Entity>],
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Vec<usize>> {
    let mut survey = Survey { document, entities, visits: vec![Visit::Due; entities.len()] };
    let mut sizes = vec![None; entities.len()];
    for index in (0..entities.len()).filter(|&index| entities[index].is_some()) {
        let size = survey.size(index, 0).map_err(|error| document.instance(index).blame(error));
        sizes[index] = options.tolerate(size, notes)?;
    }
    let mut is_drawn: Vec<bool> = sizes.iter().map(Option::is_some).collect();
    let mut written = 0;
    for (entity, size) in entities.iter_mut().zip(&sizes) {
        match (entity.as_ref().map(|entity| &entity.content), size) {
            (Some(Content::Composite { members, .. }), Some(_)) => {
                members.iter().for_each(|&member| is_drawn[member] = false);
            }
            (Some(Content::Curve { .. }), Some(size)) => written += size.weight,
            _ => *entity = None,
        }
    }
    let drawn: Vec<usize> = (0..entities.len()).filter(|&index| is_drawn[index]).collect();
    let mut expanded = 0_usize;
    for &index in &drawn {
        expanded = expanded.saturating_add(sizes[index].map_or(0, |size| size.weight));
        let added = expanded.saturating_sub(written);
        limits::check(added, limits::EXPANDED_SEGMENTS, "control points in repeated parts")
            .map_err(|error| document.instance(index).blame(error))?;
    }
    Ok(drawn)
}

/// What expanding an entity would take.
#[derive(Clone, Copy)]
struct Size {
    /// Control points, with a name counted by the points that would fill its memory.
    weight: usize,
    depth: usize,
}

#[derive(Clone)]
enum Visit {
    Due,
    Open,
    Done(Result<Size>),
}

/// Sizes each entity once, however often it is named, before anything is expanded.
struct Survey<'a> {
    document: &'a Document<'a>,
    entities: &'a [Option<Entity>],
    visits: Vec<Visit>,
}

impl Survey<'_> {
    fn size(&mut self, index: usize, depth: usize) -> Result<Size> {
        let id = self.document.instance(index).id();
        let members = match (&self.entities[index], &self.visits[index]) {
            (None, _) => return Err(Error::input(format!("its part #{id} is broken"))),
            (Some(Entity { name, content: Content::Curve { segment, .. } }), _) => {
                return Ok(Size { weight: segment.point_count() + name.len() / 24, depth: 0 });
            }
            (_, Visit::Done(outcome)) => return outcome.clone(),
            (_, Visit::Open) => {
                return Err(Error::input(format!(
                    "the reference is circular: #{id} contains itself"
                )));
            }
            (Some(Entity { content: Content::Composite { members, .. }, .. }), _) => members,
        };
        let nested = |depth| limits::check(depth, limits::NESTING, "nested composites");
        nested(depth)?;
        self.visits[index] = Visit::Open;
        let outcome = members.iter().try_fold(Size { weight: 1, depth: 0 }, |sum, &member| {
            let size = self.size(member, depth + 1)?;
            nested(size.depth + 1)?;
            let weight = sum.weight.saturating_add(size.weight);
            Ok(Size { weight, depth: sum.depth.max(size.depth + 1) })
        });
        self.visits[index] = Visit::Done(outcome.clone());
        outcome
    }
}

/// A composite with its nesting undone.
#[derive(Default)]
struct Flat {
    segments: Vec<Segment>,
    parts: Parts,
    /// One more than the segments.
    breaks: Vec<f64>,
}

impl Flat {
    /// A nested composite's own partition is stretched over the `range` that its parent gives it.
    fn add_members(
        &mut self,
        entities: &[Option<Entity>],
        members: &[usize],
        partition: Option<&[f64]>,
        range: Option<(f64, f64)>,
    ) {
        let own = |i: usize| partition.map_or(i as f64, |partition| partition[i]);
        let at = |i: usize| match range {
            None => own(i),
            Some((_, to)) if i == members.len() => to,
            Some((from, to)) => {
                from + (to - from) * ((own(i) - own(0)) / (own(members.len()) - own(0)))
            }
        };
        for (i, &member) in members.iter().enumerate() {
            match &entities[member] {
                Some(Entity { name, content: Content::Curve { segment, ball } }) => {
                    self.segments.push(segment.clone());
                    self.parts.push(Part { name: Some(name.clone()), ball: ball.clone() });
                    self.breaks.push(at(i + 1));
                }
                Some(Entity { content: Content::Composite { members, partition }, .. }) => {
                    self.add_members(
                        entities,
                        members,
                        partition.as_deref(),
                        Some((at(i), at(i + 1))),
                    );
                }
                None => {}
            }
        }
    }

    /// One path, or one for each stretch between gaps: a path has none, and no point is moved.
    fn paths(mut self, notes: &mut Notes) -> Result<Vec<Path>> {
        if self.breaks.windows(2).any(|pair| pair[1] <= pair[0]) {
            return Err(Error::input("its nested partitions are too fine to tell apart")
                .with_remedy("nest less deeply, or even out the partitions"));
        }
        let mut paths = Vec::new();
        for i in (1..self.segments.len()).rev() {
            if !meet(&self.segments[i - 1], &self.segments[i]) {
                notes.warn(
                    WarningKind::FaultyInput,
                    "a COMPOSITE has a gap between two parts, and is read as separate curves",
                );
                paths.push(path(self.segments.split_off(i), Some(self.breaks[i..].into())));
                self.breaks.truncate(i + 1);
            }
        }
        self.segments.shrink_to_fit();
        paths.push(path(self.segments, Some(self.breaks.into())));
        paths.reverse();
        Ok(paths)
    }
}

fn meet(before: &Segment, after: &Segment) -> bool {
    let gap = (before.end() - after.start()).magnitude();
    gap == 0.0 || {
        let hull = before.hull().union(after.hull());
        gap <= ROUNDING * hull.min.magnitude().max(hull.max.magnitude())
    }
}

/// The format has no mark for a contour: a curve that returns to its start is one.
fn path(segments: Vec<Segment>, partition: Option<Box<[f64]>>) -> Path {
    let mut path = Path { segments, partition, closed: false };
    path.closed = !matches!(path.segments[..], [Segment::Line(..)]) && path.returns_to_start();
    path
}
