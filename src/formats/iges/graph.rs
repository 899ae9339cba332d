//! Entities as a graph: each is read once, and its size is known before any instance is expanded.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::array::Array;
use super::file::{Entry, File};
use super::structure::{self, Parts};
use super::{curves, kind, surfaces};
use crate::drawing::{LossKind, Notes, WarningKind};
use crate::error::{Error, Result};
use crate::formats::ReadOptions;
use crate::geometry::{Path, Point, Segment, Transform};
use crate::limits;

/// An entity that has been read.
#[derive(Default)]
pub struct Node {
    /// Its own curves, with its matrix applied.
    pub paths: Vec<Path>,
    /// Its parts, each with the map from the part's coordinates to those around this entity.
    pub parts: Vec<(usize, Option<Box<Transform>>)>,
    /// Where its one part is repeated, before that part's map.
    array: Option<Box<Array>>,
    /// The parts follow each other, and make one shape.
    pub is_chain: bool,
    /// For a boundary, whether it runs against each of its parts.
    reversed: Vec<bool>,
    /// What it has besides curves, and how many.
    pub lost: Option<((LossKind, &'static str), usize)>,
    /// Segments and instances, once expanded.
    pub size: usize,
    height: usize,
}

impl Node {
    /// Each copy of each part with its map, where this entity has `outer`.
    pub fn placed(&self, outer: &Transform) -> impl Iterator<Item = (usize, Transform)> {
        self.parts.iter().flat_map(|(part, own)| {
            let map = own.as_ref().map_or(*outer, |own| *outer * **own);
            let copies = self.array.iter().flat_map(|array| array.copies());
            let alone = self.array.is_none().then_some(map);
            alone.into_iter().chain(copies.map(move |copy| map * copy)).map(|map| (*part, map))
        })
    }
}

#[derive(Default)]
enum State {
    #[default]
    Unread,
    Reading,
    Read(Box<Node>),
}

pub struct Graph<'a> {
    pub file: &'a File<'a>,
    pub notes: Notes,
    /// For each entity, whether one that is no group is made from it.
    pub owned: Vec<bool>,
    options: &'a ReadOptions,
    states: Vec<State>,
    matrices: FxHashMap<usize, Transform>,
    edge_lists: FxHashMap<usize, Vec<i64>>,
    /// Segments copied and pointers followed, outside the final expansion.
    work: usize,
}

impl<'a> Graph<'a> {
    pub fn new(file: &'a File<'a>, options: &'a ReadOptions) -> Self {
        let states = file.entries.iter().map(|_| State::Unread).collect();
        let (matrices, edge_lists) = Default::default();
        let owned = vec![false; file.entries.len()];
        Self {
            file,
            notes: Notes::default(),
            owned,
            options,
            states,
            matrices,
            edge_lists,
            work: 0,
        }
    }

    /// An entity that [`Graph::load`] has read.
    pub fn node(&self, index: usize) -> Option<&Node> {
        if let State::Read(node) = &self.states[index] { Some(node) } else { None }
    }

    /// Reads an entity and its parts, and gives its size. A skipped one is empty.
    pub fn load(&mut self, index: usize, depth: usize) -> Result<usize> {
        match &self.states[index] {
            State::Read(node) => return Ok(node.size),
            State::Reading => {
                let pointer = 2 * index + 1;
                return Err(Error::input(format!("it refers in a circle to entity D{pointer}")));
            }
            State::Unread => limits::check(depth, limits::NESTING, "levels of nested entities")?,
        }
        self.states[index] = State::Reading;
        let outcome = self.read(index, depth).map_err(|error| self.file.blame(index, error));
        let node = self.options.tolerate(outcome, &mut self.notes)?.unwrap_or_default();
        let size = node.size;
        self.states[index] = State::Read(Box::new(node));
        Ok(size)
    }

    /// Every curve of an entity, joined where one ends at the next.
    pub fn chain(&self, index: usize, map: &Transform, into: &mut Vec<Path>, notes: &mut Notes) {
        let Some(node) = self.node(index) else { return };
        if let Some(((kind, what), count)) = node.lost {
            notes.leave_out(kind, what, count);
        }
        for path in &node.paths {
            let mut path = path.clone();
            if *map != Transform::IDENTITY {
                place(&mut path, map);
            }
            attach(into, path);
        }
        for (i, (part, map)) in node.placed(map).enumerate() {
            if node.reversed.get(i) == Some(&true) {
                let mut forward = Vec::new();
                self.chain(part, &map, &mut forward, notes);
                forward.iter().rev().for_each(|path| attach(into, path.reversed()));
            } else {
                self.chain(part, &map, into, notes);
            }
        }
    }

    fn read(&mut self, index: usize, depth: usize) -> Result<Node> {
        let file = self.file;
        let entry = &file.entries[index];
        let mut node = Node::default();
        let parts = structure::parts(file, index)?;
        match (entry.kind, parts) {
            _ if curves::is_curve(entry) => {
                node.paths =
                    vec![curves::read(entry, &mut file.record(index)?, file.global.resolution)?];
            }
            (kind::B_SPLINE_SURFACE, _) => {
                node.paths = surfaces::b_spline(&mut file.record(index)?)?
            }
            (kind::RULED_SURFACE..=kind::TABULATED_CYLINDER, Some(parts)) => {
                node.paths = self.swept(index, &parts, depth)?;
            }
            (kind::SOLID | kind::EDGE_LIST..=kind::SHELL, Some(_)) => {
                let (mut edges, mut faces) = (BTreeSet::new(), 0);
                self.gather_edges(index, &mut edges, &mut faces)?;
                node.parts = edges.into_iter().map(|curve| (curve, None)).collect();
                node.lost = Some(((LossKind::Surface, "face"), faces));
            }
            (kind::FLASH | kind::OFFSET_CURVE | kind::OFFSET_SURFACE, _) | (_, None) => {
                node.lost = structure::loss(entry).map(|kind| (kind, 1));
                return Ok(Node { size: 1, ..node });
            }
            (_, Some(parts)) => self.assemble(index, &parts, &mut node)?,
        }
        // A hole in a plane has a form below 0, and a surface that keeps its edges counts itself.
        let draws_surface =
            node.parts.first().is_some_and(|part| is_face(file.entries[part.0].kind));
        if is_face(entry.kind) && entry.form >= 0 && !draws_surface {
            node.lost = Some(((LossKind::Surface, "face"), 1));
        }
        if let Some(map) = self.matrix(entry.matrix.into())? {
            node.paths.iter_mut().for_each(|path| place(path, &map));
            for (part, own) in &mut node.parts {
                *own = part_map(file, entry, *part, map, own.as_deref().copied()).map(Box::new);
            }
        }
        node.paths.iter().try_for_each(Path::check)?;
        node.size = node.paths.iter().map(Path::span_count).sum::<usize>().max(1);
        let copies = node.array.as_ref().map_or(1, |array| array.visits());
        for &(part, _) in &node.parts {
            // Even the copies of a skipped entity take time.
            let size = self.load(part, depth + 1)?.max(1);
            node.size = node.size.saturating_add(size.saturating_mul(copies));
            node.height = node.height.max(1 + self.node(part).map_or(0, |part| part.height));
        }
        limits::check(node.height, limits::NESTING, "levels of nested entities")?;
        Ok(node)
    }

    /// An entity that draws its parts.
    fn assemble(&mut self, index: usize, parts: &Parts, node: &mut Node) -> Result<()> {
        let own = self.file.entries[index].kind;
        node.is_chain =
            matches!(own, kind::COMPOSITE_CURVE | kind::BOUNDARY | kind::CURVE_ON_SURFACE);
        if own == kind::CURVE_ON_SURFACE && parts.drawn.is_empty() {
            node.lost = Some(((LossKind::Curve, "curve given only in a surface's parameters"), 1));
        }
        if matches!(own, kind::RECTANGULAR_ARRAY | kind::CIRCULAR_ARRAY) {
            node.array = Some(Box::new(Array::read(self.file.record(index)?.skip(1), own)?));
        }
        if own == kind::CIRCULAR_ARRAY {
            self.notes.warn(
                WarningKind::Assumed,
                "IGES gives the copies in a circular array no turn, so they have none",
            );
        }
        for (i, &pointer) in parts.drawn.iter().enumerate() {
            let part = self.file.resolve(pointer)?;
            let matrix = self.matrix(parts.details.get(i).copied().unwrap_or(0))?;
            let entry = &self.file.entries[part];
            // A composite may mark its joins with points.
            let is_mark = node.is_chain && matches!(entry.kind, kind::POINT | kind::CONNECT_POINT);
            // A member of a group that is also a part of a subfigure is drawn where that is placed.
            let is_elsewhere =
                own == kind::ASSOCIATIVITY && entry.grouped && entry.dependent && self.owned[part];
            if !is_mark && !is_elsewhere {
                node.parts.push((part, parts.placement.or(matrix).map(Box::new)));
                node.reversed.extend(parts.reversed.get(i));
            }
        }
        Ok(())
    }

    /// The edges of a surface that is made from curves.
    fn swept(&mut self, index: usize, parts: &Parts, depth: usize) -> Result<Vec<Path>> {
        let mut rails = [Vec::new(), Vec::new()];
        for (rail, &pointer) in rails.iter_mut().zip(&parts.drawn) {
            let part = self.file.resolve(pointer)?;
            let size = self.load(part, depth + 1)?;
            self.spend(size.saturating_mul(4))?;
            self.chain(part, &Transform::IDENTITY, rail, &mut Notes::default());
            // The rail of a cone is a point.
            if self.file.entries[part].kind == kind::POINT {
                let map = self.matrix(self.file.entries[part].matrix.into())?;
                let tip =
                    map.unwrap_or(Transform::IDENTITY).point(self.file.record(part)?.point()?);
                rail.push(Segment::Line(tip, tip).into());
            }
        }
        let ([first, second], mut record) = (rails, self.file.record(index)?);
        if first.is_empty() || second.is_empty() && parts.drawn.len() > 1 {
            self.notes.leave_out(LossKind::Surface, "face without trimming curves", 1);
            return Ok(Vec::new());
        }
        match self.file.entries[index].kind {
            kind::RULED_SURFACE => surfaces::ruled(first, second, record.skip(2).integer()? == 1),
            kind::TABULATED_CYLINDER => surfaces::extruded(first, record.skip(1).point()?),
            _ => surfaces::revolved(&first, &second, record.skip(2).reals()?),
        }
    }

    /// The curves of the edges of a solid, shell, face, loop or edge list, each once.
    fn gather_edges(
        &mut self,
        index: usize,
        edges: &mut BTreeSet<usize>,
        faces: &mut usize,
    ) -> Result<()> {
        let file = self.file;
        let own = file.entries[index].kind;
        let parts = structure::parts(file, index).map_err(|error| file.blame(index, error))?;
        let parts = parts.unwrap_or_default();
        self.spend(1 + parts.drawn.len() + parts.serving.len())?;
        *faces += usize::from(own == kind::FACE);
        for (i, &pointer) in parts.drawn.iter().enumerate() {
            let part = match own {
                kind::SOLID => self.expect(pointer, kind::SHELL),
                kind::SHELL => self.expect(pointer, kind::FACE),
                kind::FACE => self.expect(pointer, kind::LOOP),
                kind::LOOP => self.edge(pointer, parts.details[i]),
                _ => file.resolve(pointer),
            };
            let part = part.map_err(|error| file.blame(index, error))?;
            if matches!(own, kind::LOOP | kind::EDGE_LIST) {
                edges.insert(part);
            } else {
                self.gather_edges(part, edges, faces)?;
            }
        }
        Ok(())
    }

    /// The curve of the edge with this number, from 1, in a list.
    fn edge(&mut self, pointer: i64, number: i64) -> Result<usize> {
        let list = self.expect(pointer, kind::EDGE_LIST)?;
        if !self.edge_lists.contains_key(&list) {
            let parts =
                structure::parts(self.file, list).map_err(|error| self.file.blame(list, error));
            // A broken list is not read again for each of its edges.
            self.edge_lists.insert(list, Vec::new());
            self.edge_lists.insert(list, parts?.unwrap_or_default().drawn);
        }
        let curve = usize::try_from(number - 1).ok().and_then(|i| self.edge_lists[&list].get(i));
        let missing =
            || Error::input(format!("it refers to edge {number} of D{pointer}, which is missing"));
        self.file.resolve(*curve.ok_or_else(missing)?)
    }

    fn expect(&self, pointer: i64, kind: u32) -> Result<usize> {
        let index = self.file.resolve(pointer)?;
        match self.file.entries[index].kind {
            found if found == kind => Ok(index),
            found => Err(Error::input(format!(
                "it refers to D{pointer} of type {found}, where type {kind} belongs"
            ))),
        }
    }

    /// A matrix, followed by those that it names in turn.
    pub fn matrix(&mut self, mut pointer: i64) -> Result<Option<Transform>> {
        let mut whole: Option<Transform> = None;
        for _ in 0..limits::NESTING {
            if pointer == 0 {
                return Ok(whole);
            }
            let index = self.expect(pointer, kind::MATRIX)?;
            if !self.matrices.contains_key(&index) {
                let own =
                    read_matrix(self.file, index).map_err(|error| self.file.blame(index, error))?;
                self.matrices.insert(index, own);
            }
            let own = self.matrices[&index];
            whole = Some(whole.map_or(own, |inner| own * inner));
            pointer = self.file.entries[index].matrix.into();
        }
        Err(Error::input("its matrices refer to each other in a circle"))
    }

    pub fn spend(&mut self, work: usize) -> Result<()> {
        self.work = self.work.saturating_add(work);
        limits::check(self.work, limits::EXPANDED_SEGMENTS, "edges of surfaces and solids")
    }
}

/// The map of a part that has `own` inside an entity with a `matrix`.
pub fn part_map(
    file: &File,
    entry: &Entry,
    part: usize,
    matrix: Transform,
    own: Option<Transform>,
) -> Option<Transform> {
    Some(match (entry.kind, own) {
        // A group does not move a member that can stand alone.
        (kind::ASSOCIATIVITY, _) if file.entries[part].grouped => return own,
        // An instance's position is in the space around it, so its matrix does not turn it.
        (kind::SUBFIGURE_INSTANCE | kind::NETWORK_INSTANCE, Some(own)) => {
            Transform { origin: matrix.origin + own.origin, ..matrix * own }
        }
        _ => own.map_or(matrix, |own| matrix * own),
    })
}

fn read_matrix(file: &File, index: usize) -> Result<Transform> {
    let mut record = file.record(index)?;
    record.expect(11)?;
    let rows: [[f64; 4]; 3] = [record.reals()?, record.reals()?, record.reals()?];
    let [x, y, z, origin] = [0, 1, 2, 3].map(|i| Point::new(rows[0][i], rows[1][i], rows[2][i]));
    Ok(Transform { x, y, z, origin })
}

/// Maps a path. A circle stays one under a rotation that was rounded to six digits or more.
fn place(path: &mut Path, map: &Transform) {
    for segment in &mut path.segments {
        let was_circular = matches!(segment, Segment::Arc(arc) if arc.radius().is_some());
        segment.transform(map);
        if let Segment::Arc(arc) = segment
            && was_circular
            && arc.radius().is_none()
            && let Some(normal) = arc.u.cross(arc.v).unit()
            && normal.cross(arc.u).distance(arc.v) <= 4e-6 * arc.u.length()
        {
            arc.v = normal.cross(arc.u);
        }
    }
}

pub fn is_face(own: u32) -> bool {
    matches!(
        own,
        kind::PLANE | kind::RULED_SURFACE
            ..=kind::TABULATED_CYLINDER
                | kind::B_SPLINE_SURFACE
                | kind::BOUNDED_SURFACE
                | kind::TRIMMED_SURFACE
    )
}

/// Continues the last path with `path` if they meet to rounding error, and else starts a new one.
fn attach(paths: &mut Vec<Path>, path: Path) {
    let tail = paths.last_mut().filter(|last| !last.closed && !path.closed);
    if let Some(tail) = tail
        && let (Some(before), Some(first), Some(last)) =
            (tail.segments.last(), path.segments.first(), path.segments.last())
    {
        let end = before.end();
        let meets = |point: Point| {
            point.distance(end)
                <= 16.0 * f64::EPSILON * end.magnitude().max(before.start().magnitude())
        };
        if meets(first.start()) {
            return tail.segments.extend(path.segments);
        } else if meets(last.end()) {
            return tail.segments.extend(path.reversed().segments);
        }
    }
    paths.push(path);
}
