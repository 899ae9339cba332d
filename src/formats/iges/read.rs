//! From the entities that nothing else refers to, to a drawing.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::file::{Entry, File, check_form};
use super::graph::{Graph, is_face};
use super::record::Record;
use super::{COLORS, edges, faces, kind, property, structure, usage};
use crate::drawing::{Color, Drawing, Layer, LossKind, Notes, Shape, Style, Unit, WarningKind};
use crate::error::Result;
use crate::formats::input::Text;
use crate::formats::{ReadOptions, Source};
use crate::geometry::{Path, Transform};
use crate::limits;

pub const SEQUEL: &str = "second file after the end";

pub fn read(source: &Source, options: &ReadOptions) -> Result<Drawing> {
    check_form(source.bytes)?;
    let text = Text::decode(source.bytes, None);
    let file = File::parse(&text.text)?;
    let mut graph = Graph::new(&file, options);
    let (mut drawing, roots) = draw(&mut graph)?;
    if options.faces {
        let uses = usage::uses(&mut graph, &roots)?;
        drawing.faces = faces::all(&mut graph, uses);
    }
    drawing.notes.leave_out(LossKind::Other, SEQUEL, file.sequel.is_some().into());
    file.global
        .warnings
        .iter()
        .for_each(|warning| drawing.notes.warn(WarningKind::UnitAssumed, warning));
    if drawing.notes.has_lost(LossKind::Surface) && !options.faces {
        drawing.notes.warn(
            WarningKind::Dropped,
            "faces are not carried to a curve format: only their edges are",
        );
    }
    if let count @ 1.. = edges::count_partial(&graph) {
        drawing.notes.leave_out(LossKind::Curve, "trim of an edge", count);
        drawing.notes.warn(
            WarningKind::FaultyInput,
            "the curve of an edge does not end at its vertices, and is drawn whole",
        );
    }
    if let Some(millimetres) = file.global.millimetres {
        drawing.unit = Unit::with_length(millimetres).or_else(|| {
            drawing.transform(&Transform::uniform(millimetres));
            Some(Unit::Millimetre)
        });
    }
    Ok(drawing)
}

/// The curves in the file's own numbers, and the entities that they hang from.
pub fn draw(graph: &mut Graph) -> Result<(Drawing, Vec<usize>)> {
    let (file, mut size) = (graph.file, 0_usize);
    let roots = roots(file, graph);
    for &root in &roots {
        size = size.saturating_add(graph.load(root, 0)?);
        limits::check(size, limits::EXPANDED_SEGMENTS, "segments after expanding subfigures")
            .map_err(|error| file.blame(root, error))?;
    }
    let mut drawing = Drawing { notes: std::mem::take(&mut graph.notes), ..Drawing::default() };
    let mut painter = Painter::new(graph, &mut drawing);
    for &root in &roots {
        painter.draw(root, &Transform::IDENTITY, Look::default())?;
    }
    Ok((drawing, roots))
}

/// The entities that are drawn in their own right. Senders set the dependency flag carelessly, so
/// the pointers decide, unless an entity whose pointers are not known may own the rest.
fn roots(file: &File, graph: &mut Graph) -> Vec<usize> {
    let mut is_part = vec![false; file.entries.len()];
    let (mut has_unknown_owner, mut broken) = (false, Vec::new());
    for (index, entry) in file.entries.iter().enumerate() {
        match structure::parts(file, index) {
            Ok(Some(parts)) => {
                let pointers = parts.drawn.into_iter().chain(parts.serving);
                for part in pointers.filter_map(|to| file.resolve(to).ok()) {
                    is_part[part] = true;
                    graph.owned[part] |= entry.kind != kind::ASSOCIATIVITY;
                }
            }
            Ok(None) => {
                has_unknown_owner |=
                    entry.kind > kind::BOUNDED_SURFACE && structure::loss(entry).is_some();
            }
            Err(_) => broken.push(index),
        }
    }
    has_unknown_owner |= !broken.is_empty();
    let mut roots = Vec::new();
    for (index, entry) in file.entries.iter().enumerate() {
        let is_unused_plane = entry.kind == kind::PLANE && entry.form == 0 && entry.dependent;
        if is_part[index] || entry.dependent && has_unknown_owner || is_unused_plane {
            continue;
        }
        match entry.kind {
            kind::SUBFIGURE | kind::NETWORK_SUBFIGURE if broken.binary_search(&index).is_err() => {
                graph.notes.leave_out(LossKind::Hidden, "subfigure that is never placed", 1);
            }
            _ if entry.parametric => {
                graph.notes.leave_out(
                    LossKind::Curve,
                    "curve given only in a surface's parameters",
                    1,
                );
            }
            _ => roots.push(index),
        }
    }
    // Entities that only refer to each other hang from no root, and must not vanish unseen.
    let mut reached = vec![false; file.entries.len()];
    let mut pending: Vec<usize> = (0..is_part.len()).filter(|&index| !is_part[index]).collect();
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut reached[index], true)
            && let Ok(Some(parts)) = structure::parts(file, index)
        {
            let pointers = parts.drawn.into_iter().chain(parts.serving);
            pending.extend(pointers.filter_map(|to| file.resolve(to).ok()));
        }
    }
    roots.extend((0..reached.len()).filter(|&index| !reached[index]));
    roots
}

/// What an entity takes from those that it is part of.
#[derive(Clone, Copy, Default)]
struct Look {
    color: Option<Color>,
    level: i64,
    blanked: bool,
    dashed: bool,
    /// The entity whose name it bears.
    named_by: Option<usize>,
    /// The owner's colour and level hold over the part's own.
    is_ruled: bool,
}

struct Painter<'a> {
    graph: &'a Graph<'a>,
    drawing: &'a mut Drawing,
    level_names: FxHashMap<i64, Rc<str>>,
    layers: FxHashMap<(i64, bool), usize>,
    colors: FxHashMap<i32, Option<Color>>,
    levels: FxHashMap<i32, i64>,
    /// Each entity's name, once it has been looked up.
    names: Vec<Option<Box<str>>>,
    /// Drawn where it stands, as one of several groups may have done.
    drawn: Vec<bool>,
}

impl<'a> Painter<'a> {
    fn new(graph: &'a Graph<'a>, drawing: &'a mut Drawing) -> Self {
        let file = graph.file;
        let level_name = |(index, entry): (usize, &Entry)| {
            let is_name = (entry.kind, entry.form) == (kind::PROPERTY, property::LEVEL_NAME);
            let mut record = is_name.then(|| file.record(index))?.ok()?;
            let code = record.skip(1).integer().ok()?;
            let level = if entry.level != 0 { entry.level.into() } else { code };
            Some((level, Rc::from(record.string())))
                .filter(|(_, name): &(_, Rc<str>)| !name.is_empty())
        };
        let named: BTreeMap<_, _> =
            file.entries.iter().enumerate().filter_map(level_name).collect();
        let mut level_names = FxHashMap::default();
        for (level, name) in named {
            let levels = if level < 0 { listed_levels(file, -level) } else { vec![level] };
            level_names.extend(levels.into_iter().map(|level| (level, Rc::clone(&name))));
        }
        let (layers, colors, levels) = Default::default();
        let (names, drawn) = (vec![None; file.entries.len()], vec![false; file.entries.len()]);
        Self { graph, drawing, level_names, layers, colors, levels, names, drawn }
    }

    fn draw(&mut self, index: usize, map: &Transform, outer: Look) -> Result<()> {
        let (graph, file) = (self.graph, self.graph.file);
        let Some(node) = graph.node(index) else { return Ok(()) };
        if *map == Transform::IDENTITY && std::mem::replace(&mut self.drawn[index], true) {
            return Ok(());
        }
        let (mut look, mut is_chain) = (self.look(index, outer), node.is_chain);
        let entry = &file.entries[index];
        if entry.kind == kind::COMPOSITE_CURVE && entry.defers && !look.is_ruled {
            // A shape has one look, so parts that differ are drawn apart.
            let fields = |part: usize| {
                let Entry { color, level, pattern, blanked, dependent, .. } = file.entries[part];
                (color, level, !matches!(pattern, 0 | 1), blanked && !dependent)
            };
            is_chain = node.parts.windows(2).all(|pair| fields(pair[0].0) == fields(pair[1].0));
            if let Some(first) = node.parts.first().filter(|_| is_chain) {
                look = Look { named_by: look.named_by, ..self.look(first.0, look) };
            }
        }
        if !is_chain && node.paths.is_empty() {
            if let Some(((kind, what), count)) = node.lost {
                self.drawing.notes.leave_out(kind, what, count);
            }
            return node.placed(map).try_for_each(|(part, map)| self.draw(part, &map, look));
        }
        let mut paths = Vec::with_capacity(1);
        graph.chain(index, map, &mut paths, &mut self.drawing.notes);
        let count = paths.len();
        paths.retain(Path::has_length);
        if !is_face(entry.kind) {
            self.drawing.notes.leave_out(LossKind::Dot, Notes::DOT, count - paths.len());
        }
        for path in &mut paths {
            path.check().map_err(|error| file.blame(index, error))?;
            path.closed = path.returns_to_start();
        }
        if !paths.is_empty() {
            self.drawing.notes.leave_out(LossKind::Dash, "line pattern", look.dashed.into());
            let name = look.named_by.map_or("", |owner| self.name(owner)).to_owned();
            let (layer, style) =
                (self.layer(look), Style { stroke: look.color, ..Style::default() });
            self.drawing.shapes.push(Shape { name, layer, style, paths, ..Shape::default() });
        }
        Ok(())
    }

    fn look(&mut self, index: usize, outer: Look) -> Look {
        let entry = &self.graph.file.entries[index];
        let (color, level) = (self.color(entry.color), self.level(entry.level));
        let is_ruled = outer.is_ruled && entry.dependent;
        // Systems show a subfigure's curves in their own colours, whatever its flags say.
        let is_container = entry.kind >= kind::SUBFIGURE && entry.kind < kind::VERTEX_LIST;
        Look {
            color: if is_ruled { outer.color.or(color) } else { color.or(outer.color) },
            level: if is_ruled && outer.level != 0 || level == 0 { outer.level } else { level },
            blanked: outer.blanked || entry.blanked && !entry.dependent,
            dashed: if entry.pattern == 0 { outer.dashed } else { entry.pattern != 1 },
            named_by: Some(index).filter(|_| !self.name(index).is_empty()).or(outer.named_by),
            is_ruled: is_ruled || entry.rules_parts && !is_container,
        }
    }

    fn color(&mut self, field: i32) -> Option<Color> {
        if field >= 0 {
            return COLORS.get(usize::try_from(field - 1).ok()?).copied();
        }
        if !self.colors.contains_key(&field) {
            let shares = attribute(self.graph.file, -i64::from(field), kind::COLOR, 0)
                .and_then(|mut own| own.reals().ok());
            let bytes =
                shares.map(|shares: [f64; 3]| shares.map(|percent| (percent * 2.55).round() as u8));
            self.drawing.notes.leave_out(
                LossKind::Colour,
                "unreadable colour",
                bytes.is_none().into(),
            );
            self.colors.insert(field, bytes.map(|[red, green, blue]| Color(red, green, blue)));
        }
        self.colors[&field]
    }

    /// An entity on several levels goes to the first.
    fn level(&mut self, field: i32) -> i64 {
        if field >= 0 {
            return field.into();
        }
        let first = || listed_levels(self.graph.file, -i64::from(field)).first().copied();
        *self.levels.entry(field).or_insert_with(|| first().unwrap_or(0))
    }

    fn layer(&mut self, Look { level, blanked, .. }: Look) -> Option<usize> {
        let name = self.level_names.get(&level);
        if level == 0 && !blanked && name.is_none() {
            return None;
        }
        let layers = &mut self.drawing.layers;
        Some(*self.layers.entry((level, blanked)).or_insert_with(|| {
            let name = name.map_or_else(|| format!("Level {level}"), |name| name.to_string());
            let name = if blanked && !name.ends_with("(blanked)") {
                format!("{name} (blanked)")
            } else {
                name
            };
            layers.push(Layer { name, color: None, hidden: blanked });
            layers.len() - 1
        }))
    }

    /// The name property, else a subfigure's own name, else the label in the directory.
    fn name(&mut self, index: usize) -> &str {
        if self.names[index].is_none() {
            let entry = &self.graph.file.entries[index];
            let name = self.graph.file.record(index).ok().and_then(|mut record| {
                let is_subfigure = matches!(entry.kind, kind::SUBFIGURE | kind::NETWORK_SUBFIGURE);
                let own = is_subfigure.then(|| record.seek(2).string().to_owned());
                self.name_property(&mut record).or(own)
            });
            let label = if entry.dependent { "" } else { entry.label };
            self.names[index] = Some(name.unwrap_or_else(|| label.to_owned()).into());
        }
        self.names[index].as_deref().unwrap_or("")
    }

    /// Properties are the last parameters, after their count. They are found from the end, since
    /// senders differ in how many parameters come before.
    fn name_property(&self, record: &mut Record) -> Option<String> {
        let (file, length) = (self.graph.file, record.len());
        let mut name = None;
        for count in 1..length.saturating_sub(2).min(16) {
            let pointer = record.seek(length - count).integer().ok()?;
            file.resolve(pointer).ok().filter(|&index| file.entries[index].kind > kind::SOLID)?;
            let own = attribute(file, pointer, kind::PROPERTY, property::NAME);
            name = own.map(|mut own| own.skip(1).string().to_owned()).or(name);
            if record.seek(length - count - 1).integer().ok()? == count as i64 {
                return name;
            }
        }
        None
    }
}

/// The parameters of the entity of one type that a pointer names.
fn attribute(file: &File, pointer: i64, kind: u32, form: i32) -> Option<Record> {
    let index = file.resolve(pointer).ok()?;
    let entry = &file.entries[index];
    ((entry.kind, entry.form) == (kind, form)).then(|| file.record(index))?.ok()
}

/// The levels in the list that a level field points to.
fn listed_levels(file: &File, pointer: i64) -> Vec<i64> {
    let list = attribute(file, pointer, kind::PROPERTY, property::LEVELS);
    let levels =
        |mut list: Record| list.count(1).and_then(|count| list.list(count, Record::integer)).ok();
    list.and_then(levels).unwrap_or_default()
}
