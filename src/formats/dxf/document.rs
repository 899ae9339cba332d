//! The outline of a file: its header values, layers and blocks, and where each entity lies.

use std::ops::Range;

use encoding_rs::{UTF_8, WINDOWS_1252};
use rustc_hash::FxHashMap;

use super::annotation::DIMENSIONS;
use super::binary;
use super::names::{Charset, CodePage};
use super::tags::{COMMENT, EXTENDED, Record, Tag, Tags, on_line, set_aside_private};
use crate::drawing::{Notes, Unit, WarningKind};
use crate::error::{Error, Result};
use crate::formats::dialect::Release;
use crate::formats::input::Text;
use crate::formats::number::excerpt;
use crate::geometry::Point;

/// The number in `$ACADVER` of the release that brought LWPOLYLINE.
pub const R14: u32 = 1014;

/// The number in `$ACADVER`.
pub const fn version_of(release: Release) -> u32 {
    [1009, 1015, 1018, 1021, 1024, 1027, 1032][release as usize]
}

/// Millimetres in each unit of `$INSUNITS`, from 1.
const UNITS: [f64; 24] = [
    25.4,
    304.8,
    1_609_344.0,
    1.0,
    10.0,
    1e3,
    1e6,
    25.4e-6,
    25.4e-3,
    914.4,
    1e-7,
    1e-6,
    1e-3,
    1e2,
    1e4,
    1e5,
    1e12,
    1.495_978_707e14,
    9.460_730_472_580_8e18,
    3.085_677_581_491_367e19,
    SURVEY_FOOT,
    SURVEY_FOOT / 12.0,
    SURVEY_FOOT * 3.0,
    SURVEY_FOOT * 5280.0,
];
const SURVEY_FOOT: f64 = 1_200_000.0 / 3937.0;

/// The value of `$INSUNITS`, if the unit has one.
pub fn unit_code(unit: Unit) -> Option<i64> {
    UNITS.iter().position(|&length| length == unit.millimetres()).map(|index| index as i64 + 1)
}

/// One entity with its VERTEX, ATTRIB and SEQEND entities, or one table entry.
#[derive(Clone, Copy)]
pub struct Entity<'a> {
    pub text: &'a str,
    /// Where `text` begins in the file.
    pub offset: usize,
    line: u32,
    pub in_paper_space: bool,
}

/// The groups of an [`Entity`].
pub struct Parsed<'a> {
    /// The type, in capitals.
    pub kind: String,
    pub tags: Vec<Tag<'a>>,
}

impl<'a> Entity<'a> {
    fn tags(&self) -> impl Iterator<Item = Tag<'a>> + use<'a> {
        Tags::new(self.text, self.line).map_while(Result::ok)
    }

    pub fn is(&self, kind: &str) -> bool {
        self.tags().next().is_some_and(|tag| tag.is(0, kind))
    }

    /// The kind and the line by which a message names a curve. A binary file has no lines.
    pub fn place(&self) -> Option<(&'static str, u32)> {
        const KINDS: [&str; 7] =
            ["LINE", "ARC", "CIRCLE", "LWPOLYLINE", "POLYLINE", "SPLINE", "ELLIPSE"];
        let tag = self.tags().next().filter(|tag| tag.line > 0)?;
        Some((KINDS.into_iter().find(|kind| tag.is(0, kind)).unwrap_or("entity"), tag.line))
    }

    pub fn is_dimension(&self) -> bool {
        self.tags().next().is_some_and(|tag| DIMENSIONS.iter().any(|kind| tag.is(0, kind)))
    }

    pub fn parse(&self) -> Parsed<'a> {
        let mut tags = Vec::with_capacity(32);
        tags.extend(self.tags());
        set_aside_private(&mut tags);
        Parsed { kind: Record(&tags).text(0).unwrap_or("").to_ascii_uppercase(), tags }
    }

    /// Names this entity in an error, and gives its line unless a group gave one.
    pub fn blame(&self, error: Error) -> Error {
        let parsed = self.parse();
        on_line(error, parsed.tags.first().map_or(0, |tag| tag.line)).about(parsed.label())
    }
}

impl<'a> Parsed<'a> {
    /// The groups of the entity itself, without extended data and the entities that follow it.
    pub fn head(&self) -> Record<'_, 'a> {
        let ends = |tag: &Tag| matches!(tag.code, 0 | 101 | EXTENDED..);
        let length = self.tags.iter().skip(1).position(ends).map_or(self.tags.len(), |i| i + 1);
        Record(&self.tags[..length])
    }

    pub fn extended_data(&self) -> Record<'_, 'a> {
        let rest = &self.tags[self.head().0.len()..];
        let goes_on = |tag: &&Tag| matches!(tag.code, COMMENT | EXTENDED..);
        Record(&rest[..rest.iter().take_while(goes_on).count()])
    }

    pub fn extended_data_of(&self, application: &str) -> Record<'_, 'a> {
        let mut all = self.extended_data().parts(1001);
        all.find(|data| data.0[0].is(1001, application)).unwrap_or(Record(&[]))
    }

    /// The VERTEX or ATTRIB entities that follow.
    pub fn followers(&self, kind: &'static str) -> impl Iterator<Item = Record<'_, 'a>> {
        Record(&self.tags).parts(0).filter(move |part| part.0[0].is(0, kind))
    }

    /// Such as "SPLINE 2F".
    pub fn label(&self) -> String {
        match self.head().text(5) {
            Some(handle) => format!("{} {}", excerpt(&self.kind), excerpt(handle)),
            None => excerpt(&self.kind),
        }
    }
}

pub struct Block<'a> {
    pub name: String,
    pub base: Point,
    /// Its content is in another file, attached or overlaid.
    pub external: bool,
    pub entities: Vec<Entity<'a>>,
}

#[derive(Default)]
pub struct Document<'a> {
    pub text: &'a str,
    pub binary: bool,
    /// Other programs would stumble over its encoding, line ends, blank lines, letter case or
    /// decimal commas.
    pub untidy: bool,
    /// The number in `$ACADVER`; a file that gives none is R12.
    pub version: u32,
    pub charset: Charset,
    pub unit: Option<Unit>,
    /// The length of the file's own unit in `unit`, which is millimetres if this is not 1.
    pub scale: f64,
    /// `$LTSCALE`
    pub linetype_scale: f64,
    pub layers: Vec<Entity<'a>>,
    pub linetypes: Vec<Entity<'a>>,
    pub styles: Vec<Entity<'a>>,
    /// By name, in capitals.
    dimension_styles: FxHashMap<String, Entity<'a>>,
    pub blocks: Vec<Block<'a>>,
    /// The ENTITIES section.
    pub entities: Vec<Entity<'a>>,
    /// Above every handle in use.
    pub next_handle: u64,
    /// The group that holds the value of `$HANDSEED`.
    pub handle_seed: Option<Range<usize>>,
    /// Where the last section ends, if no EOF follows it.
    pub missing_end: Option<usize>,
    pub has_clipped_blocks: bool,
    pub notes: Notes,
    block_index: FxHashMap<String, usize>,
}

/// Decodes and outlines a file, and lends both to `work`.
pub fn with_document<T>(
    bytes: &[u8],
    work: impl FnOnce(&Document, &Text) -> Result<T>,
) -> Result<T> {
    let spelled = bytes.strip_prefix(binary::SENTINEL).map(binary::to_text).transpose()?;
    let text = Text::decode(spelled.as_deref().unwrap_or(bytes), None);
    let single_bytes = text.encoding == WINDOWS_1252;
    let mut document = Document {
        text: &text.text,
        binary: spelled.is_some(),
        untidy: bytes.starts_with(b"\xef\xbb\xbf") || !single_bytes && text.encoding != UTF_8,
        version: version_of(Release::R12),
        scale: 1.0,
        linetype_scale: 1.0,
        next_handle: 1,
        ..Document::default()
    };
    document.untidy |= document.newline() == "\r";
    document.scan(single_bytes)?;
    work(&document, &text)
}

/// Takes the name of the section that `tag` begins. A section plane is also of the type SECTION,
/// but stands `inside` a section and has no name there.
fn section_name<'a>(tag: &Tag, tags: &mut Tags<'a>, inside: bool) -> Result<Option<&'a str>> {
    if !tag.is(0, "SECTION") {
        return Ok(None);
    }
    let mut ahead = tags.clone();
    let next = ahead.find(|tag| !tag.as_ref().is_ok_and(|tag| tag.code == COMMENT)).transpose()?;
    if inside && next.is_some_and(|tag| tag.code != 2) {
        return Ok(None);
    }
    *tags = ahead;
    Ok(Some(next.map_or("", |tag| tag.value)))
}

impl<'a> Document<'a> {
    pub fn block_named(&self, value: &str) -> Option<usize> {
        self.block_index.get(&self.charset.decode(value).to_uppercase()).copied()
    }

    pub fn dimension_style(&self, name: &str) -> Option<&Entity<'a>> {
        self.dimension_styles.get(&name.to_uppercase())
    }

    /// The entities of model space, which a few programs put into its block.
    pub fn model(&self) -> Vec<&Entity<'a>> {
        let block = ["*Model_Space", "$Model_Space"].iter().find_map(|name| self.block_named(name));
        let in_block = block.into_iter().flat_map(|index| &self.blocks[index].entities);
        in_block.chain(&self.entities).filter(|entity| !entity.in_paper_space).collect()
    }

    /// Those of blocks and of paper space too.
    pub fn all_entities(&self) -> impl Iterator<Item = &Entity<'a>> {
        self.blocks.iter().flat_map(|block| &block.entities).chain(&self.entities)
    }

    pub fn has_any(&self, kinds: &[&str]) -> bool {
        self.all_entities().any(|entity| kinds.iter().any(|kind| entity.is(kind)))
    }

    /// The first line end of the file.
    pub fn newline(&self) -> &'static str {
        match self.text.find(['\r', '\n']).map(|at| &self.text.as_bytes()[at..]) {
            Some([b'\r', b'\n', ..]) => "\r\n",
            Some([b'\r', ..]) => "\r",
            _ => "\n",
        }
    }

    fn scan(&mut self, single_bytes: bool) -> Result<()> {
        let mut tags = Tags::new(self.text, u32::from(!self.binary));
        let (mut section, mut open): (Option<String>, Option<Entity>) = (None, None);
        let (mut variable, mut last_line) = ("", 0);
        let (mut has_sections, mut complete) = (false, false);
        let has_commas = self.text.contains(',');
        while let Some(tag) = tags.next() {
            if !has_sections {
                match &tag {
                    Ok(tag) if tag.code == COMMENT || tag.is(0, "SECTION") => {}
                    _ => break,
                }
            }
            let tag = tag?;
            last_line = tag.line;
            self.untidy |= has_commas && tag.has_decimal_comma();
            match tag.code {
                COMMENT => {}
                0 if ["VERTEX", "ATTRIB", "SEQEND"].iter().any(|kind| tag.is(0, kind))
                    && open.is_some_and(|entity| entity.is("POLYLINE") || entity.is("INSERT")) => {}
                0 => {
                    if let (Some(mut entity), Some(section)) = (open.take(), &section) {
                        entity.text = &self.text[entity.offset..tags.start];
                        self.add(section, entity)?;
                    }
                    if let Some(name) = section_name(&tag, &mut tags, section.is_some())? {
                        section = Some(name.trim_ascii().to_ascii_uppercase());
                        has_sections = true;
                        self.untidy |= tag.value.contains(char::is_lowercase);
                    } else if tag.is(0, "ENDSEC") {
                        complete |= section.take().is_some_and(|name| name == "ENTITIES");
                        self.missing_end = Some(tags.position());
                    } else if tag.is(0, "EOF") {
                        (complete, section, self.missing_end) = (true, None, None);
                        break;
                    } else {
                        self.has_clipped_blocks |= tag.is(0, "SPATIAL_FILTER");
                        let text = &self.text[tags.start..tags.position()];
                        let line = tags.start_line;
                        open =
                            Some(Entity { text, offset: tags.start, line, in_paper_space: false });
                    }
                }
                9 => variable = tag.value.trim_ascii(),
                _ if open.is_none() && !variable.is_empty() => {
                    let place = tags.start..tags.position();
                    self.set(std::mem::take(&mut variable), &tag, place, single_bytes)?;
                }
                5 | 105 => self.reserve(&tag, 1),
                67 => open
                    .iter_mut()
                    .for_each(|e| e.in_paper_space |= tag.integer().is_ok_and(|v| v == 1)),
                _ => {}
            }
        }
        self.untidy |= tags.untidy;
        if !has_sections {
            return Err(Error::input("this is not a DXF file: it does not begin with a SECTION")
                .with_remedy("export the drawing as DXF, or name its real format with `from`"));
        }
        if !complete || section.is_some() {
            let place = section.map_or("before its ENTITIES section".to_owned(), |name| {
                format!("in its {} section", excerpt(&name))
            });
            let error = Error::input(format!("the file is cut short {place}"));
            return Err(on_line(error, last_line).with_remedy("copy or export it again"));
        }
        Ok(())
    }

    fn reserve(&mut self, handle: &Tag, above: u64) {
        let value = u64::from_str_radix(handle.value.trim_ascii(), 16).unwrap_or(0);
        self.next_handle = self.next_handle.max(value.saturating_add(above));
    }

    /// Takes the value of a header variable. `$MEASUREMENT` only picks hatch patterns and
    /// linetypes, so it has no say in the unit.
    fn set(
        &mut self,
        name: &str,
        tag: &Tag,
        place: Range<usize>,
        single_bytes: bool,
    ) -> Result<()> {
        let value = tag.value.trim_ascii();
        match name.to_ascii_uppercase().as_str() {
            "$ACADVER" => {
                self.version = value.get(2..).and_then(|n| n.parse().ok()).unwrap_or(self.version);
                self.charset.utf8_first =
                    single_bytes && self.version >= version_of(Release::R2007);
            }
            "$DWGCODEPAGE" if single_bytes => match CodePage::named(value) {
                Some(page) => self.charset.page = page,
                None => self.notes.warn(
                    WarningKind::FaultyInput,
                    format!(
                        "the code page '{}' is unknown, so names were read as Windows-1252",
                        excerpt(value)
                    ),
                ),
            },
            "$HANDSEED" => {
                self.handle_seed = Some(place);
                self.reserve(tag, 0);
            }
            "$LTSCALE" => self.linetype_scale = tag.real().ok().filter(|&s| s > 0.0).unwrap_or(1.0),
            "$INSUNITS" => {
                let code = tag.integer()?;
                match usize::try_from(code.saturating_sub(1)).ok().and_then(|i| UNITS.get(i)) {
                    Some(&length) => {
                        let known = Unit::with_length(length);
                        self.unit = known.or(Some(Unit::Millimetre));
                        self.scale = if known.is_some() { 1.0 } else { length };
                    }
                    None if code == 0 => {}
                    None => self.notes.warn(
                        WarningKind::UnitAssumed,
                        format!("$INSUNITS {code} is no unit, and was ignored"),
                    ),
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn add(&mut self, section: &str, mut entity: Entity<'a>) -> Result<()> {
        // The group that the scan met may be an application's own, or that of an attribute.
        entity.in_paper_space = entity.in_paper_space
            && entity.parse().head().integer_or(67, 0).is_ok_and(|space| space == 1);
        match section {
            "ENTITIES" => self.entities.push(entity),
            "TABLES" if entity.is("LAYER") => self.layers.push(entity),
            "TABLES" if entity.is("LTYPE") => self.linetypes.push(entity),
            "TABLES" if entity.is("STYLE") => self.styles.push(entity),
            "TABLES" if entity.is("DIMSTYLE") => {
                let name = entity.parse().head().text(2).unwrap_or("").to_uppercase();
                self.dimension_styles.insert(name, entity);
            }
            "BLOCKS" if entity.is("BLOCK") => {
                let parsed = entity.parse();
                let head = parsed.head();
                let name = self.charset.decode(head.text(2).or(head.text(3)).unwrap_or(""));
                let blame = |error| entity.blame(error);
                let base = head.point_or(10, Point::ZERO).map_err(blame)?;
                let external = head.integer_or(70, 0).map_err(blame)? & (4 | 8) != 0;
                self.block_index.entry(name.to_uppercase()).or_insert(self.blocks.len());
                self.blocks.push(Block { name, base, external, entities: Vec::new() });
            }
            "BLOCKS" if !entity.is("ENDBLK") => {
                if let Some(block) = self.blocks.last_mut() {
                    block.entities.push(entity);
                }
            }
            _ => {}
        }
        Ok(())
    }
}
