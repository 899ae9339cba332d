//! Model space as a drawing, with every block put in its places.

use std::rc::Rc;

use super::color::BLACK;
use super::document::{Document, Entity, with_document};
use super::item::{Content, Item, Owner, Parser};
use super::linetype::Linetypes;
use super::look::{Layers, Resolved};
#[cfg(all(feature = "svg-text", feature = "fonts"))]
use super::text::Typesetter;
use crate::drawing::{Drawing, LossKind, Notes, Shape, Style, WarningKind};
use crate::error::{Error, Result};
use crate::formats::number::excerpt;
use crate::formats::{ReadOptions, Source};
use crate::geometry::{Path, Transform};
use crate::{limits, parallel};

/// Entities parsed at a time: enough to share among threads, and few enough to bound memory.
pub const BATCH: usize = 2048;

pub const PAPER_SPACE: &str = "paper space entity";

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
        let count = on_paper.filter(|entity| !entity.is("VIEWPORT")).count();
        notes.leave_out(LossKind::Hidden, PAPER_SPACE, count);
        if document.has_clipped_blocks {
            notes.leave_out(LossKind::Clip, "block clipping", 1);
        }
        shapes.shrink_to_fit();
        let user_unit = (document.scale != 1.0).then_some(document.scale);
        Ok(Drawing { shapes, layers, unit: document.unit, user_unit, notes, ..Drawing::default() })
    })
}

/// What placing something takes, with nested blocks expanded.
#[derive(Clone, Copy, Default)]
struct Size {
    /// An entity that has none counts as one.
    segments: usize,
    copies: usize,
}

impl Size {
    fn add(&mut self, other: Self, times: usize) {
        self.segments = self.segments.saturating_add(other.segments.saturating_mul(times));
        self.copies = self.copies.saturating_add(other.copies.saturating_mul(times));
    }

    fn check(self) -> Result<()> {
        limits::check(self.segments, limits::EXPANDED_SEGMENTS, "segments after placing blocks")?;
        limits::check(self.copies, limits::EXPANDED_SEGMENTS, "copies of blocks")
    }
}

struct Loaded<'d> {
    items: Vec<Item<'d>>,
    /// Of one copy.
    size: Size,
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
    linetypes: Linetypes,
    /// Made for the first text, since finding the fonts takes time.
    #[cfg(all(feature = "svg-text", feature = "fonts"))]
    typesetter: Option<Typesetter>,
    pub notes: Notes,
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
            linetypes: Linetypes::read(document),
            #[cfg(all(feature = "svg-text", feature = "fonts"))]
            typesetter: None,
            notes: document.notes.clone(),
            met_cycle: false,
        })
    }

    pub fn model(&mut self) -> Result<()> {
        let (document, options) = (self.document, self.options);
        let entities = document.model();
        let parser = Parser { document, options, owner: Owner::Model };
        self.check_size(&entities, parser)?;
        let map = Transform::uniform(document.scale);
        for batch in entities.chunks(BATCH) {
            for item in parallel::map(batch, |entity| parser.parse(entity)) {
                let item = item.and_then(|item| self.outlined(item));
                if let Some(mut item) = options.tolerate(item, &mut self.notes)? {
                    let paths = item.content.take_paths();
                    self.place(&item, paths, &map, &Resolved::default())?;
                }
            }
        }
        Ok(())
    }

    /// Sums the blocks before anything is placed, so that too much is refused at once.
    fn check_size(&mut self, entities: &[&'d Entity<'d>], parser: Parser<'d>) -> Result<()> {
        let mut size = Size::default();
        let may_place = |entity: &&&Entity| entity.is("INSERT") || entity.is_dimension();
        for &entity in entities.iter().filter(may_place) {
            let Ok(item) = parser.parse(entity) else { continue };
            let is_array = matches!(&item.content, Content::Insert(own) if own.copy_count() > 1);
            // Each copy of an array has the attributes, so their outlines count.
            let notes = std::mem::take(&mut self.notes);
            let item = if is_array { self.outlined(item) } else { Ok(item) };
            self.notes = notes;
            if let Ok(item) = item {
                size.add(self.size_of(&item, Owner::Model, 0)?.0, 1);
                size.check().map_err(|error| entity.blame(error))?;
            }
        }
        Ok(())
    }

    /// The size of an item that stands `level` deep, and the levels of blocks below it.
    fn size_of(&mut self, item: &Item<'d>, owner: Owner, level: usize) -> Result<(Size, usize)> {
        let segments =
            |item: &Item| item.content.paths().iter().map(Path::span_count).sum::<usize>();
        let attached: usize = item.attached.iter().map(|item| segments(item).max(1)).sum();
        let Content::Insert(insert) = &item.content else {
            return Ok((Size { segments: segments(item).max(1) + attached, copies: 0 }, 0));
        };
        let in_dimension = owner == Owner::Dimension || item.entity.is_dimension();
        let owner = if in_dimension { Owner::Dimension } else { Owner::Block };
        let block = self.load(insert.block, owner, level + 1)?;
        let mut size = Size::default();
        size.add(block.size, insert.copy_count());
        size.add(Size { segments: attached, copies: 0 }, insert.copy_count());
        Ok((size, block.depth))
    }

    /// Parses a block that stands `level` deep, and those that it uses.
    fn load(&mut self, index: usize, owner: Owner, level: usize) -> Result<Rc<Loaded<'d>>> {
        let too_deep = |depth| limits::check(depth, limits::NESTING, "levels of nested blocks");
        if let State::Read(block) = &self.blocks[index] {
            too_deep(level + block.depth - 1)?;
            return Ok(Rc::clone(block));
        }
        too_deep(level)?;
        self.blocks[index] = State::Reading;
        let (document, options) = (self.document, self.options);
        let size = Size { segments: 0, copies: 1 };
        let mut block = Loaded { items: Vec::new(), size, depth: 1 };
        for entity in &document.blocks[index].entities {
            let item = Parser { document, options, owner }.parse(entity);
            let item =
                item.and_then(|item| self.acyclic(item)).and_then(|item| self.outlined(item));
            let Some(item) = options.tolerate(item, &mut self.notes)? else { continue };
            let (size, depth) = self.size_of(&item, owner, level).map_err(|e| entity.blame(e))?;
            block.size.add(size, 1);
            block.depth = block.depth.max(depth + 1);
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

    /// The item with contours in place of its texts.
    #[cfg(all(feature = "svg-text", feature = "fonts"))]
    fn outlined(&mut self, mut item: Item<'d>) -> Result<Item<'d>> {
        let attached = item.attached.iter_mut().map(|item| &mut item.content);
        for content in attached.chain([&mut item.content]) {
            let Content::Text(text) = content else { continue };
            let typesetter = match &mut self.typesetter {
                Some(typesetter) => typesetter,
                none => none.insert(Typesetter::new(self.document, self.options)?),
            };
            let paths = typesetter.outline(text, &mut self.notes);
            *content = Content::Filled(paths.map_err(|error| item.entity.blame(error))?);
        }
        Ok(item)
    }

    #[cfg(not(all(feature = "svg-text", feature = "fonts")))]
    fn outlined(&mut self, item: Item<'d>) -> Result<Item<'d>> {
        Ok(item)
    }

    /// `paths` are those of `item`, which the caller copies or gives away.
    fn place(
        &mut self,
        item: &Item<'d>,
        paths: Vec<Path>,
        map: &Transform,
        parent: &Resolved<'d>,
    ) -> Result<()> {
        let is_nothing = matches!(item.content, Content::Nothing);
        // Resolving adds an unknown layer to the list, which is for what is drawn.
        let selects = self.options.drop_hidden || !self.options.layers.is_everything();
        let matters = !is_nothing || selects && !item.losses.is_empty();
        let look = if matters { self.layers.resolve(&item.look, parent) } else { *parent };
        let is_off = look.layer.is_some_and(|layer| self.layers.list[layer].hidden);
        let is_block = matches!(item.content, Content::Insert(_));
        let layer = look.layer.map(|layer| self.layers.list[layer].name.as_str());
        if !is_block && !self.options.layers.takes(layer) {
            // The caller drops and counts its curves. What else it has is not wanted, so not lost.
            let notes = std::mem::take(&mut self.notes);
            self.draw(item, paths, map, &look)?;
            self.notes = notes;
            return Ok(());
        }
        if self.options.drop_hidden && matters && !is_block && (is_off || look.invisible) {
            let what =
                if is_off { "entity on a layer that is off or frozen" } else { "invisible entity" };
            self.notes.leave_out(LossKind::Hidden, what, 1);
            return Ok(());
        }
        item.losses.iter().for_each(|(kind, what)| self.notes.leave_out(*kind, what, 1));
        item.doubt.iter().for_each(|&doubt| self.notes.warn(WarningKind::FaultyInput, doubt));
        let Content::Insert(insert) = &item.content else {
            self.draw(item, paths, map, &look)?;
            return self.place_all(&item.attached, map, parent);
        };
        if !item.entity.is_dimension() {
            self.notes.warn(WarningKind::Respelled, "a block reference was replaced by its curves");
        }
        let block = self.load(insert.block, Owner::Block, 1)?;
        for copy in insert.copies() {
            self.place_all(&block.items, &(*map * copy), &look)?;
            // Attributes are stored where they stand on the first copy.
            let shift = Transform::translation(copy.origin - insert.map.origin);
            self.place_all(&item.attached, &(*map * shift), &look)?;
        }
        Ok(())
    }

    fn place_all(
        &mut self,
        items: &[Item<'d>],
        map: &Transform,
        look: &Resolved<'d>,
    ) -> Result<()> {
        items.iter().try_for_each(|item| self.place(item, item.content.paths().to_vec(), map, look))
    }

    fn draw(
        &mut self,
        item: &Item<'d>,
        mut paths: Vec<Path>,
        map: &Transform,
        look: &Resolved,
    ) -> Result<()> {
        let Some(mut layer) = look.layer.filter(|_| !paths.is_empty()) else { return Ok(()) };
        if *map != Transform::IDENTITY {
            paths.iter_mut().for_each(|path| path.transform(map));
            let sound = paths.iter().try_for_each(Path::check).map_err(|e| item.entity.blame(e));
            if self.options.tolerate(sound, &mut self.notes)?.is_none() {
                return Ok(());
            }
        }
        let mut warn = |cause: &str| self.notes.warn(WarningKind::HiddenKept, cause);
        if self.layers.list[layer].hidden {
            warn("a curve on a layer that is off or frozen was read too");
        } else if look.invisible {
            warn("an invisible curve was read too, and put on a hidden layer");
            layer = self.layers.hidden_twin(layer);
        } else if look.unplotted {
            warn("a curve on a layer that is not plotted was read like any other");
        }
        let (color, mut style) = (look.color.unwrap_or(BLACK), Style::default());
        if matches!(item.content, Content::Filled(_)) {
            style.fill = Some(color);
        } else {
            let millimetres = self.document.unit.map_or(1.0, |unit| unit.millimetres());
            style.stroke = (look.color != self.layers.list[layer].color).then_some(color);
            style.stroke_width = look.weight.map(|weight| weight / millimetres);
            if let Some(linetype) = look.linetype.map(|name| self.linetypes.named(name)) {
                // The scale of a block does not reach its dashes.
                let scale = self.document.linetype_scale * item.look.linetype_scale;
                style.dashes = linetype.dashes(scale * self.document.scale);
                self.notes.leave_out(LossKind::Dash, "linetype", linetype.is_partial.into());
            }
        }
        let (name, entity) = (item.look.name.clone(), item.entity.place());
        (self.sink)(Shape { name, layer: Some(layer), style, paths, entity, ..Shape::default() });
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Placing an array at the limit takes gigabytes, so this only sizes it.
    #[test]
    fn an_array_of_lines_may_reach_the_limit() {
        let check = |columns: usize| {
            let groups = format!(
                "0 SECTION 2 BLOCKS 0 BLOCK 2 B 0 LINE 10 0 20 0 11 1 21 1 0 ENDBLK 0 ENDSEC \
                 0 SECTION 2 ENTITIES 0 INSERT 2 B 70 {columns} 71 4000 44 2 45 2 0 ENDSEC 0 EOF"
            );
            with_document(groups.replace(' ', "\n").as_bytes(), |document, _| {
                let options = &ReadOptions::default();
                let parser = Parser { document, options, owner: Owner::Model };
                Walk::new(document, options, &mut drop)?.check_size(&document.model(), parser)
            })
        };
        assert!(check(5000).is_ok());
        assert!(check(5001).unwrap_err().cause().contains("20000000 segments"));
    }
}
