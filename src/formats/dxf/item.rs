//! What one entity draws, in the coordinates of its block.

use super::annotation::{self, DIMENSIONS, Leader};
use super::curves;
use super::document::{Document, Entity, Parsed};
use super::hatch::Hatch;
use super::insert::Insert;
use super::look::Look;
use crate::drawing::LossKind;
use crate::error::Result;
use crate::formats::ReadOptions;
use crate::formats::number::excerpt;
use crate::geometry::Path;

/// The entities that `outline_text` turns into curves.
pub const TEXTS: [&str; 4] = ["TEXT", "MTEXT", "ATTRIB", "ATTDEF"];

/// One entity, parsed once however often its block is placed.
pub struct Item<'d> {
    pub entity: &'d Entity<'d>,
    pub look: Look<'d>,
    pub content: Content<'d>,
    /// What it has that a drawing cannot hold.
    pub losses: Vec<(LossKind, String)>,
    /// A fault that was passed over.
    pub doubt: Option<&'static str>,
    /// The attributes of an INSERT, or the arrowheads and text of a leader.
    pub attached: Vec<Self>,
}

pub enum Content<'d> {
    Strokes(Vec<Path>),
    Filled(Vec<Path>),
    /// Yet to be outlined.
    Text(Parsed<'d>),
    Insert(Box<Insert>),
    Nothing,
}

impl Content<'_> {
    pub fn paths(&self) -> &[Path] {
        match self {
            Self::Strokes(paths) | Self::Filled(paths) => paths,
            _ => &[],
        }
    }

    pub fn take_paths(&mut self) -> Vec<Path> {
        match self {
            Self::Strokes(paths) | Self::Filled(paths) => std::mem::take(paths),
            _ => Vec::new(),
        }
    }
}

/// Where an entity stands.
#[derive(Clone, Copy, PartialEq)]
pub enum Owner {
    Model,
    Block,
    /// The block of a dimension, or of one of its arrowheads.
    Dimension,
}

#[derive(Clone, Copy)]
pub struct Parser<'d> {
    pub document: &'d Document<'d>,
    pub options: &'d ReadOptions,
    pub owner: Owner,
}

impl<'d> Parser<'d> {
    pub fn parse(self, entity: &'d Entity<'d>) -> Result<Item<'d>> {
        self.item(entity, entity.parse()).map_err(|error| entity.blame(error))
    }

    fn item(self, entity: &'d Entity<'d>, parsed: Parsed<'d>) -> Result<Item<'d>> {
        let (look, fault) = match Look::read(&parsed, self.document.charset) {
            Ok(look) => (look, Ok(())),
            Err(error) => (Look::default(), Err(error)),
        };
        let mut item = Item::new(entity, look, Content::Nothing);
        item.content = self.content(parsed, &mut item)?;
        // The look of what is not drawn need not be sound.
        if !matches!(item.content, Content::Nothing) {
            fault?;
            item.lose_if(item.look.transparent, LossKind::Transparency, "transparency");
        }
        Ok(item)
    }

    fn content(self, parsed: Parsed<'d>, item: &mut Item<'d>) -> Result<Content<'d>> {
        let (head, kind) = (parsed.head(), parsed.kind.as_str());
        if let Some(curves) = curves::read(&parsed)? {
            if curves.paths.is_empty() {
                return Ok(item.lose(LossKind::Dot, format!("zero-length {kind}")));
            }
            item.doubt = curves.doubt;
            item.lose_if(curves.wide, LossKind::StrokeWidth, "polyline width");
            item.lose_if(head.real_or(39, 0.0)? != 0.0, LossKind::Depth, "thickness");
            return Ok(Content::Strokes(curves.paths));
        }
        let Self { document, options, owner } = self;
        let outlines_text =
            options.outline_text && cfg!(all(feature = "svg-text", feature = "fonts"));
        Ok(match kind {
            "INSERT" => {
                let insert = Insert::read(&parsed, document)?;
                for attribute in parsed.followers("ATTRIB") {
                    let parsed = Parsed { kind: "ATTRIB".to_owned(), tags: attribute.0.to_vec() };
                    item.attached.push(self.item(item.entity, parsed)?);
                }
                let is_external = document.blocks[insert.block].external;
                item.lose_if(is_external, LossKind::Other, "external reference");
                Content::Insert(Box::new(insert))
            }
            "HATCH" if options.outline_hatches => match Hatch::read(&parsed)?.outlines() {
                none if none.is_empty() => item.lose(LossKind::Hatch, "HATCH without a boundary"),
                outlines => {
                    item.lose(LossKind::Fill, "hatch fill");
                    Content::Strokes(outlines)
                }
            },
            // In a block this is only a template for the ATTRIB of each INSERT, unless constant.
            "ATTDEF" if owner != Owner::Model && head.integer_or(70, 0)? & 2 == 0 => {
                Content::Nothing
            }
            "ATTRIB" | "ATTDEF" if outlines_text && head.integer_or(70, 0)? & 1 != 0 => {
                item.lose(LossKind::Hidden, "invisible attribute")
            }
            _ if outlines_text && TEXTS.contains(&kind) => Content::Text(parsed),
            "POLYLINE" => item.lose(LossKind::Surface, "POLYLINE mesh"),
            _ => match self.annotation(&parsed, item)? {
                Some(content) => content,
                None => item.lose(loss_of(kind), excerpt(kind)),
            },
        })
    }

    /// `None` for what is not drawn as a part of a dimension or leader.
    fn annotation(self, parsed: &Parsed<'d>, item: &mut Item<'d>) -> Result<Option<Content<'d>>> {
        let leader = match parsed.kind.as_str() {
            _ if !self.options.outline_dimensions => return Ok(None),
            kind if DIMENSIONS.contains(&kind) => {
                let insert = annotation::dimension(parsed, self.document)?;
                return Ok(insert.map(|insert| Content::Insert(Box::new(insert))));
            }
            // These mark what is measured, and are never plotted.
            "POINT" if self.owner == Owner::Dimension => return Ok(Some(Content::Nothing)),
            "SOLID" if self.owner == Owner::Dimension => {
                let outline = Some(annotation::solid(parsed.head())?).filter(Path::has_length);
                return Ok(outline.map(|outline| Content::Filled(vec![outline])));
            }
            "LEADER" => Leader::read(parsed, self.document)?,
            "MULTILEADER" | "MLEADER" => {
                let Some((leader, text)) = Leader::read_multiple(parsed)? else { return Ok(None) };
                if text.head().find(1).is_some() {
                    let text = self.item(item.entity, text)?;
                    item.attached.push(Item { look: item.look.clone(), ..text });
                }
                leader
            }
            _ => return Ok(None),
        };
        let arrowheads = Content::Filled(leader.arrowheads);
        item.attached.push(Item::new(item.entity, item.look.clone(), arrowheads));
        Ok(Some(Content::Strokes(leader.lines)))
    }
}

impl<'d> Item<'d> {
    fn new(entity: &'d Entity<'d>, look: Look<'d>, content: Content<'d>) -> Self {
        Self { entity, look, content, losses: Vec::new(), doubt: None, attached: Vec::new() }
    }

    fn lose(&mut self, kind: LossKind, what: impl Into<String>) -> Content<'d> {
        self.losses.push((kind, what.into()));
        Content::Nothing
    }

    fn lose_if(&mut self, is_lost: bool, kind: LossKind, what: &str) {
        self.losses.extend(is_lost.then(|| (kind, what.to_owned())));
    }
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
