//! Model space as a drawing, with every block put in its places.

use std::rc::Rc;

use super::color::BLACK;
use super::curves;
use super::document::{Document, Entity, with_document};
use super::hatch::Hatch;
use super::insert::Insert;
use super::look::{Layers, Look, Resolved};
use crate::drawing::{Drawing, LossKind, Notes, Shape, Style, WarningKind};
use crate::error::{Error, Result};
use crate::formats::number::excerpt;
use crate::formats::{ReadOptions, Source};
use crate::geometry::{Path, Transform};
use crate::{limits, parallel};

/// Entities parsed at a time: enough to share among threads, and few enough to bound memory.
pub const BATCH: usize = 2048;

pub fn read(source: &Source, options: &ReadOptions) -> Result<Drawing> {
    with_document(source.bytes, |document, _| {
        let mut shapes = Vec::new();
        let mut keep = |shape| shapes.push(shape);
        let mut walk = Walk::new(document, options, &mut keep)?;
        walk.model()?;
        let (layers, mut notes) = (walk.layers.list, walk.notes);
        let is_layout = |name: &str| name.to_ascii_lowercase().get(1..12) == Some("paper_space");
        let layouts = document.blocks.iter().filter(|block| is_layout(&block.name));
        let on_paper = document.entities.iter().filter(|entity| entity.in_paper_space);
        let on_paper = on_paper.chain(layouts.flat_map(|block| &block.entities));
        notes.leave_out(
            LossKind::Hidden,
            "paper space entity",
            on_paper.filter(|e| !e.is("VIEWPORT")).count(),
        );
        if document.has_clipped_blocks {
            notes.leave_out(LossKind::Clip, "block clipping", 1);
        }
        shapes.shrink_to_fit();
        let user_unit = (document.scale != 1.0).then_some(document.scale);
        Ok(Drawing { shapes, layers, unit: document.unit, user_unit, notes, ..Drawing::default() })
    })
}

/// One entity, parsed once however often its block is placed.
struct Item<'d> {
    entity: &'d Entity<'d>,
    look: Look<'d>,
    content: Content,
    /// What it has that a drawing cannot hold.
    losses: Vec<(LossKind, String)>,
}

enum Content {
    Paths(Vec<Path>),
    Insert(Box<Insert>),
    Nothing,
}

struct Loaded<'d> {
    items: Vec<Item<'d>>,
    /// Segments and entities, with nested blocks expanded.
    size: usize,
    /// Levels of blocks, this one included.
    depth: usize,
}

#[derive(Clone)]
enum State<'d> {
    Unread,
    Reading,
    Read(Rc<Loaded<'d>>),
}

/// Hands each shape of model space to a sink.
pub struct Walk<'d> {
    document: &'d Document<'d>,
    options: &'d ReadOptions,
    sink: &'d mut dyn FnMut(Shape),
    blocks: Vec<State<'d>>,
    layers: Layers<'d>,
    notes: Notes,
    /// An INSERT was skipped because it leads back to its own block.
    pub met_cycle: bool,
}

impl<'d> Walk<'d> {
    pub fn new(
        document: &'d Document<'d>,
        options: &'d ReadOptions,
        sink: &'d mut dyn FnMut(Shape),
    ) -> Result<Self> {
        Ok(Self {
            document,
            options,
            sink,
            blocks: vec![State::Unread; document.blocks.len()],
            layers: Layers::read(document)?,
            notes: document.notes.clone(),
            met_cycle: false,
        })
    }

    pub fn model(&mut self) -> Result<()> {
        let (document, options) = (self.document, self.options);
        let entities = document.model();
        // Sizes are summed before anything is placed, so that too much is refused at once.
        let mut size = 0usize;
        for &entity in entities.iter().filter(|entity| entity.is("INSERT")) {
            if let Ok(insert) = Insert::read(&entity.parse(), document) {
                let block = self.load(insert.block, 1)?;
                size = size.saturating_add(block.size.saturating_mul(insert.copy_count()));
                limits::check(size, limits::EXPANDED_SEGMENTS, "segments after placing blocks")
                    .map_err(|error| entity.blame(error))?;
            }
        }
        let map = Transform::uniform(document.scale);
        for batch in entities.chunks(BATCH) {
            for item in parallel::map(batch, |entity| parse(entity, document, options, false)) {
                if let Some(mut item) = options.tolerate(item, &mut self.notes)? {
                    let paths = match &mut item.content {
                        Content::Paths(paths) => std::mem::take(paths),
                        _ => Vec::new(),
                    };
                    self.place(&item, paths, &map, &Resolved::default())?;
                }
            }
        }
        Ok(())
    }

    /// Parses a block that stands `level` deep, and those that it uses.
    fn load(&mut self, index: usize, level: usize) -> Result<Rc<Loaded<'d>>> {
        let too_deep = |depth| limits::check(depth, limits::NESTING, "levels of nested blocks");
        if let State::Read(block) = &self.blocks[index] {
            too_deep(level + block.depth - 1)?;
            return Ok(Rc::clone(block));
        }
        too_deep(level)?;
        self.blocks[index] = State::Reading;
        let (document, options) = (self.document, self.options);
        let mut block = Loaded { items: Vec::new(), size: 1, depth: 1 };
        for entity in &document.blocks[index].entities {
            let item = parse(entity, document, options, true).and_then(|item| self.acyclic(item));
            let Some(item) = options.tolerate(item, &mut self.notes)? else { continue };
            let size = match &item.content {
                Content::Paths(paths) => paths.iter().map(Path::span_count).sum(),
                Content::Insert(insert) => {
                    let inner = self.load(insert.block, level + 1).map_err(|e| entity.blame(e))?;
                    block.depth = block.depth.max(inner.depth + 1);
                    inner.size.saturating_mul(insert.copy_count())
                }
                Content::Nothing => 1,
            };
            block.size = block.size.saturating_add(size);
            block.items.push(item);
        }
        let block = Rc::new(block);
        self.blocks[index] = State::Read(Rc::clone(&block));
        Ok(block)
    }

    fn acyclic(&mut self, item: Item<'d>) -> Result<Item<'d>> {
        match &item.content {
            Content::Insert(insert) if matches!(self.blocks[insert.block], State::Reading) => {
                self.met_cycle = true;
                let name = excerpt(&self.document.blocks[insert.block].name);
                Err(item.entity.blame(Error::input(format!("block '{name}' contains itself"))))
            }
            _ => Ok(item),
        }
    }

    /// `paths` are those of `item`, which the caller copies or gives away.
    fn place(
        &mut self,
        item: &Item<'d>,
        mut paths: Vec<Path>,
        map: &Transform,
        parent: &Resolved,
    ) -> Result<()> {
        item.losses.iter().for_each(|(kind, what)| self.notes.leave_out(*kind, what, 1));
        if matches!(item.content, Content::Nothing) {
            return Ok(());
        }
        let look = self.layers.resolve(&item.look, parent);
        if let Content::Insert(insert) = &item.content {
            self.notes.warn(WarningKind::Respelled, "a block reference was replaced by its curves");
            let block = self.load(insert.block, 1)?;
            for copy in insert.copies() {
                let map = *map * copy;
                for inner in &block.items {
                    let paths = match &inner.content {
                        Content::Paths(paths) => paths.clone(),
                        _ => Vec::new(),
                    };
                    self.place(inner, paths, &map, &look)?;
                }
            }
        }
        let Some(mut layer) = look.layer.filter(|_| !paths.is_empty()) else { return Ok(()) };
        if *map != Transform::IDENTITY {
            paths.iter_mut().for_each(|path| path.transform(map));
            let sound = paths.iter().try_for_each(Path::check).map_err(|e| item.entity.blame(e));
            if self.options.tolerate(sound, &mut self.notes)?.is_none() {
                return Ok(());
            }
        }
        self.notes.leave_out(LossKind::Dash, "linetype", usize::from(look.dashed));
        if self.layers.list[layer].hidden {
            self.notes.warn(
                WarningKind::HiddenKept,
                "a curve on a layer that is off or frozen was read too",
            );
        } else if look.invisible {
            self.notes.warn(
                WarningKind::HiddenKept,
                "an invisible curve was read too, and put on a hidden layer",
            );
            layer = self.layers.hidden_twin(layer);
        } else if look.unplotted {
            self.notes.warn(
                WarningKind::HiddenKept,
                "a curve on a layer that is not plotted was read like any other",
            );
        }
        let millimetres = self.document.unit.map_or(1.0, |unit| unit.millimetres());
        let style = Style {
            stroke: (look.color != self.layers.list[layer].color)
                .then(|| look.color.unwrap_or(BLACK)),
            stroke_width: look.weight.map(|weight| weight / millimetres),
            ..Style::default()
        };
        (self.sink)(Shape {
            name: item.look.name.clone(),
            layer: Some(layer),
            style,
            paths,
            ..Shape::default()
        });
        Ok(())
    }
}

fn parse<'d>(
    entity: &'d Entity<'d>,
    document: &Document,
    options: &ReadOptions,
    in_block: bool,
) -> Result<Item<'d>> {
    let parsed = entity.parse();
    let mut losses = Vec::new();
    let mut content = || -> Result<Content> {
        if let Some(curves) = curves::read(&parsed)? {
            if curves.paths.is_empty() {
                losses.push((LossKind::Dot, format!("zero-length {}", parsed.kind)));
                return Ok(Content::Nothing);
            }
            losses
                .extend(curves.wide.then(|| (LossKind::StrokeWidth, "polyline width".to_owned())));
            losses.extend(
                (parsed.head().real_or(39, 0.0)? != 0.0)
                    .then(|| (LossKind::Depth, "thickness".to_owned())),
            );
            return Ok(Content::Paths(curves.paths));
        }
        match parsed.kind.as_str() {
            "INSERT" => {
                let insert = Insert::read(&parsed, document)?;
                losses.extend(
                    parsed.followers("ATTRIB").map(|_| (LossKind::Text, "ATTRIB".to_owned())),
                );
                let block = &document.blocks[insert.block];
                losses.extend(
                    block.external.then(|| (LossKind::Other, "external reference".to_owned())),
                );
                return Ok(Content::Insert(Box::new(insert)));
            }
            "HATCH" if options.outline_hatches => {
                losses.push((LossKind::Fill, "hatch fill".to_owned()));
                return Ok(Content::Paths(Hatch::read(&parsed)?.outlines()));
            }
            // In a block this is only a template for the ATTRIB of each INSERT, unless constant.
            "ATTDEF" if in_block && parsed.head().integer_or(70, 0)? & 2 == 0 => {}
            "POLYLINE" => losses.push((LossKind::Surface, "POLYLINE mesh".to_owned())),
            kind => losses.push((loss_of(kind), excerpt(kind))),
        }
        Ok(Content::Nothing)
    };
    let content = content().map_err(|error| entity.blame(error))?;
    let look = match content {
        Content::Nothing => Look::default(),
        _ => Look::read(&parsed, document.charset).map_err(|error| entity.blame(error))?,
    };
    losses.extend(look.transparent.then(|| (LossKind::Transparency, "transparency".to_owned())));
    Ok(Item { entity, look, content, losses })
}

/// What is lost with an entity that is not read as curves.
fn loss_of(entity: &str) -> LossKind {
    match entity {
        "TEXT" | "MTEXT" | "ATTRIB" | "ATTDEF" | "RTEXT" | "ARCALIGNEDTEXT" => LossKind::Text,
        "DIMENSION" | "ARC_DIMENSION" | "LEADER" | "MLEADER" | "MULTILEADER" | "TOLERANCE"
        | "ACAD_TABLE" => LossKind::Annotation,
        "3DFACE" | "3DSOLID" | "BODY" | "REGION" | "MESH" => LossKind::Surface,
        surface if surface.ends_with("SURFACE") => LossKind::Surface,
        "HATCH" | "MPOLYGON" => LossKind::Hatch,
        "IMAGE" | "OLE2FRAME" => LossKind::Image,
        "RAY" | "XLINE" | "MLINE" | "HELIX" => LossKind::Curve,
        "POINT" => LossKind::Point,
        _ => LossKind::Other,
    }
}
