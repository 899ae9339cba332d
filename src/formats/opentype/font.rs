//! One font of a file: its tables, glyph names and outlines.

use std::fmt::Display;
use std::sync::atomic::{AtomicUsize, Ordering};

use skrifa::raw::{FileRef, TableProvider};
use skrifa::{FontRef, GlyphNames, Tag};

use super::cff::Cff;
use super::glyf::Glyf;
use crate::drawing::{LossKind, Master, Notes, WarningKind};
use crate::error::{Error, Result};
use crate::formats::ReadOptions;
use crate::geometry::{Bounds, Point};
use crate::{limits, parallel};

pub struct Font<'a> {
    pub sfnt: FontRef<'a>,
    pub units_per_em: f64,
    /// The box of all glyphs, as the font states it.
    pub bounds: Bounds,
    /// One for each glyph.
    pub names: Vec<String>,
    outlines: Outlines<'a>,
    /// In the outlines that were read so far.
    points: AtomicUsize,
}

enum Outlines<'a> {
    Cff(Box<Cff<'a>>),
    Glyf(Glyf<'a>),
}

/// The four bytes that tell the kind of outlines; in a collection, those of its first font.
pub fn signature(bytes: &[u8]) -> Option<&[u8; 4]> {
    match bytes.first_chunk()? {
        b"ttcf" => bytes
            .get(u32::from_be_bytes(*bytes.get(12..)?.first_chunk()?) as usize..)?
            .first_chunk(),
        signature => Some(signature),
    }
}

/// The error for a table that is missing or cannot be read.
pub fn damaged(table: impl Display, cause: impl Display) -> Error {
    Error::input(format!("the font's '{table}' table cannot be read: {cause}")).with_remedy(REBUILD)
}

const REBUILD: &str = "download or build the font again";

impl<'a> Font<'a> {
    pub fn open(bytes: &'a [u8], options: &ReadOptions, notes: &mut Notes) -> Result<Self> {
        let sfnt = choose(bytes, options.font_index, notes)?;
        // The search fields of a directory overflow at 4,096 tables, and a few are added.
        limits::check(sfnt.table_directory().table_records().len(), 4000, "tables in the font")?;
        let mut total = 0_usize;
        for record in sfnt.table_directory().table_records() {
            if record.length() > 0 && sfnt.table_data(record.tag()).is_none() {
                return Err(damaged(
                    record.tag(),
                    "it lies outside the file, which may be cut short",
                ));
            }
            // Tables may overlap in the input, but each is written out.
            total = total.saturating_add(record.length() as usize);
        }
        limits::check(total, limits::FILE_BYTES, "bytes in the font's tables")?;
        let head = sfnt.head().map_err(|error| damaged("head", error))?;
        let corners = [(head.x_min(), head.y_min()), (head.x_max(), head.y_max())];
        let bounds = Bounds::of(corners.map(|(x, y)| Point::xy(x.into(), y.into())));
        let units_per_em = head.units_per_em();
        if !(16..=16384).contains(&units_per_em) {
            return Err(damaged(
                "head",
                format!("{units_per_em} units per em is outside 16 to 16384"),
            ));
        }
        let count = sfnt.maxp().map_err(|error| damaged("maxp", error))?.num_glyphs();
        let table = |tag: &[u8; 4]| sfnt.table_data(Tag::new(tag)).map(|data| data.as_bytes());
        let outlines = match (table(b"CFF "), table(b"CFF2"), table(b"glyf")) {
            (_, Some(_), _) if table(b"fvar").is_some() => {
                return Err(Error::input("this is a variable font with CFF2 outlines, whose variations cannot be converted")
                    .with_remedy("convert its sources, the .designspace file and its UFO masters, and build from those"));
            }
            (Some(data), ..) | (_, Some(data), _) => {
                Outlines::Cff(Box::new(Cff::new(data, units_per_em, count)?))
            }
            (.., Some(_)) => Outlines::Glyf(Glyf::new(&sfnt)?),
            _ => {
                return Err(Error::input(
                    "the font has no outlines: there is no CFF or glyf table",
                )
                .with_remedy("use an outline font, not one of bitmaps"));
            }
        };
        let own = if let Outlines::Cff(cff) = &outlines { cff.names() } else { None };
        let mut names = own.unwrap_or_else(|| {
            GlyphNames::new(&sfnt).iter().map(|(_, name)| name.to_string()).collect()
        });
        names.truncate(count.into());
        names.extend((names.len()..count.into()).map(|id| format!("gid{id}")));
        Ok(Self {
            sfnt,
            units_per_em: units_per_em.into(),
            bounds,
            names,
            outlines,
            points: AtomicUsize::new(0),
        })
    }

    pub fn is_cff(&self) -> bool {
        matches!(self.outlines, Outlines::Cff(_))
    }

    /// The stem hints in the outlines that were read so far.
    pub fn hints(&self) -> usize {
        if let Outlines::Cff(cff) = &self.outlines { cff.hints() } else { 0 }
    }

    /// The outlines of some glyphs, in font units. A glyph that was skipped is empty.
    pub fn outlines(
        &self,
        ids: &[usize],
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Vec<Master>> {
        let points = &self.points;
        let within_limit = || {
            limits::check(
                points.load(Ordering::Relaxed),
                limits::EXPANDED_SEGMENTS,
                "points in the glyphs",
            )
        };
        let outcomes = parallel::map(ids, |&id| {
            within_limit()?;
            let mut outline = Master::default();
            let outcome = match &self.outlines {
                Outlines::Cff(cff) => cff.draw(id as u32, &mut outline),
                Outlines::Glyf(glyf) => glyf.draw(id as u32, &mut outline),
            };
            points.fetch_add(outline.nodes.len(), Ordering::Relaxed);
            outcome.map(|()| outline).map_err(|error| error.about(self.label(id)))
        });
        within_limit()?;
        match &self.outlines {
            Outlines::Cff(cff) => cff.check_work()?,
            Outlines::Glyf(glyf) => glyf.check_work()?,
        }
        let settle = |outcome| Ok(options.tolerate(outcome, notes)?.unwrap_or_default());
        outcomes.into_iter().map(settle).collect()
    }

    pub fn label(&self, id: usize) -> String {
        format!("glyph '{}'", self.names[id].escape_debug())
    }
}

fn choose<'a>(bytes: &'a [u8], index: Option<u32>, notes: &mut Notes) -> Result<FontRef<'a>> {
    let unreadable = |error| {
        Error::input(format!("this is not an OpenType font, or it is cut short: {error}"))
            .with_remedy(REBUILD)
    };
    let file = FileRef::new(bytes).map_err(unreadable)?;
    let count = if let FileRef::Collection(fonts) = &file { fonts.len() } else { 1 };
    match index {
        Some(index) if index >= count => {
            let holds = if count == 1 { "one font".to_owned() } else { format!("{count} fonts") };
            return Err(Error::usage(format!("there is no font {index}: the file holds {holds}"))
                .with_remedy("`font_index` counts from 0"));
        }
        None if count > 1 => {
            notes.leave_out(LossKind::Other, "other font of the collection", count as usize - 1);
            notes.advise(
                WarningKind::NotRead,
                "the first font of the collection was read",
                "`font_index` picks another",
            );
        }
        _ => {}
    }
    FontRef::from_index(bytes, index.unwrap_or(0)).map_err(unreadable)
}
