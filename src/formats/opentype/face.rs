//! One font of a file: its tables, glyph names and outlines.

use std::fmt::Display;
use std::sync::atomic::{AtomicUsize, Ordering};

use skrifa::instance::{LocationRef, NormalizedCoord, Size};
use skrifa::raw::{FileRef, TableProvider};
use skrifa::{FontRef, GlyphNames, MetadataProvider, Tag};

use super::cff::Cff;
use super::glyf::{Glyf, Instance};
use super::variation::{Coordinate, Grid, ONE, Region};
use crate::drawing::{LossKind, Master, Notes, WarningKind};
use crate::error::{Error, Result};
use crate::formats::ReadOptions;
use crate::geometry::{Bounds, Point};
use crate::{limits, parallel, progress};

/// Points in all masters of a variable font. A CJK font with three masters has a quarter as many.
const MAX_VARYING_POINTS: usize = 100_000_000;

/// Fonts of one collection that are converted together. Source Han Sans has 45 in its largest.
const MAX_FONTS: usize = 256;

pub struct Face<'a> {
    pub sfnt: FontRef<'a>,
    pub units_per_em: f64,
    /// The box of all glyphs, as the font states it.
    pub bounds: Bounds,
    /// One for each glyph.
    pub names: Vec<String>,
    /// They come from the CFF table, and not from `post`.
    pub names_are_in_cff: bool,
    /// None unless the font is variable.
    pub axes: usize,
    outlines: Outlines<'a>,
    /// In the outlines that were read so far.
    points: AtomicUsize,
}

enum Outlines<'a> {
    Cff(Box<Cff<'a>>),
    Glyf(Glyf<'a>),
}

/// The search fields of a directory overflow at 4,096 tables, and a few are added.
pub fn check_table_count(count: usize) -> Result<()> {
    limits::check(count, 4000, "tables in the font")
}

/// The error for a table that is missing or cannot be read.
pub fn damaged(table: impl Display, cause: impl Display) -> Error {
    Error::input(format!("the font's '{table}' table cannot be read: {cause}")).with_remedy(REBUILD)
}

const REBUILD: &str = "download or build the font again";

impl<'a> Face<'a> {
    /// The font that `options` pick.
    pub fn open(bytes: &'a [u8], options: &ReadOptions, notes: &mut Notes) -> Result<Self> {
        Self::new(choose(bytes, options.font_index, notes)?)
    }

    /// Every font of a file.
    pub fn all(bytes: &'a [u8]) -> Result<Vec<Self>> {
        let count = count_fonts(bytes)?;
        limits::check(count as usize, MAX_FONTS, "fonts in the collection")?;
        (0..count.max(1))
            .map(|i| Self::new(FontRef::from_index(bytes, i).map_err(unreadable)?))
            .collect()
    }

    pub fn new(sfnt: FontRef<'a>) -> Result<Self> {
        check_table_count(sfnt.table_directory().table_records().len())?;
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
        let axes = sfnt.axes().len();
        let outlines = match (table(b"CFF "), table(b"CFF2"), table(b"glyf")) {
            (Some(data), ..) | (_, Some(data), _) => {
                Outlines::Cff(Box::new(Cff::new(data, units_per_em, count, axes)?))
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
        let names_are_in_cff = own.is_some();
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
            names_are_in_cff,
            axes,
            outlines,
            points: AtomicUsize::new(0),
        })
    }

    /// The CFF or CFF2 table, if the outlines are in one.
    pub fn cff(&self) -> Option<&'a [u8]> {
        if let Outlines::Cff(cff) = &self.outlines { Some(cff.data()) } else { None }
    }

    /// The stem hints in the outlines that were read so far.
    pub fn hints(&self) -> usize {
        if let Outlines::Cff(cff) = &self.outlines { cff.hints() } else { 0 }
    }

    /// Each glyph's advance at a location.
    pub fn advances(&self, location: &[Coordinate]) -> impl Fn(usize) -> f64 {
        let location = Vec::from_iter(location.iter().copied().map(NormalizedCoord::from_bits));
        move |id| {
            let metrics = self.sfnt.glyph_metrics(Size::unscaled(), LocationRef::new(&location));
            metrics.advance_width((id as u32).into()).map_or(0.0, f64::from)
        }
    }

    /// A glyph in font units. An empty location is the default.
    pub fn outline(&self, id: usize, location: &[Coordinate]) -> Result<Master> {
        let outline = match &self.outlines {
            Outlines::Cff(cff) => {
                cff.blend(id as u32, !location.is_empty())?.at(&[location]).remove(0)
            }
            Outlines::Glyf(glyf) => {
                glyf.draw(id as u32, &mut Instance { location, regions: Vec::new() })?
            }
        };
        self.count_points(outline.nodes.len()).map(|()| outline)
    }

    /// A glyph of a CFF font at each corner of the grid that its regions make.
    pub fn corners(&self, id: usize) -> Result<(Grid, Vec<Master>)> {
        let (Outlines::Cff(cff), 1..) = (&self.outlines, self.axes) else {
            return Ok((Grid::default(), vec![self.outline(id, &[])?]));
        };
        let blend = cff.blend(id as u32, true)?;
        let grid = Grid::of(&blend.regions())?;
        let locations: Vec<_> = grid.corners().map(|corner| corner.peak()).collect();
        self.count_points(blend.points() * locations.len())?;
        Ok((grid, blend.at(&locations)))
    }

    /// A glyph at the default and at the peak of each of its regions, with names and advances.
    pub fn masters(&self, id: usize) -> Result<Vec<Master>> {
        let default = vec![0; self.axes];
        let peaks = |regions: &[&Region], points: usize| {
            let mut peaks = Vec::from_iter(regions.iter().map(|region| region.peak()));
            peaks.push(default.clone());
            peaks.sort_by_key(|peak| (*peak != default, peak.clone()));
            peaks.dedup();
            self.count_points(points * peaks.len()).map(|()| peaks)
        };
        let (mut masters, locations) = match &self.outlines {
            Outlines::Cff(cff) => {
                let blend = cff.blend(id as u32, true)?;
                let locations = peaks(&blend.regions(), blend.points())?;
                (blend.at(&locations), locations)
            }
            Outlines::Glyf(glyf) => {
                let mut seen = Instance { location: &default, regions: Vec::new() };
                let points = glyf.draw(id as u32, &mut seen)?.nodes.len();
                let locations = peaks(&Vec::from_iter(&seen.regions), points)?;
                let draw = |location: &Vec<_>| {
                    glyf.draw(id as u32, &mut Instance { location, regions: Vec::new() })
                };
                (locations.iter().map(draw).collect::<Result<_>>()?, locations)
            }
        };
        for (master, location) in masters.iter_mut().zip(&locations) {
            (master.name, master.advance) =
                (self.location_name(location), self.advances(location)(id));
        }
        Ok(masters)
    }

    /// Such as `wght=0.6 wdth=-1`, in normalized coordinates. The default has no name.
    pub fn location_name(&self, location: &[Coordinate]) -> String {
        let moved = self.sfnt.axes().iter().zip(location).filter(|&(_, &at)| at != 0);
        let rounded = |at: Coordinate| (1e4 * f64::from(at) / f64::from(ONE)).round() / 1e4;
        Vec::from_iter(moved.map(|(axis, &at)| format!("{}={}", axis.tag(), rounded(at)))).join(" ")
    }

    fn count_points(&self, more: usize) -> Result<()> {
        let limit = if self.axes > 0 { MAX_VARYING_POINTS } else { limits::EXPANDED_SEGMENTS };
        let total = self.points.fetch_add(more, Ordering::Relaxed).saturating_add(more);
        limits::check(total, limit, "points in the glyphs")
    }

    /// Reads some glyphs across threads. One that was skipped is empty.
    pub fn each<T: Default + Send>(
        &self,
        ids: &[usize],
        options: &ReadOptions,
        notes: &mut Notes,
        read: impl Fn(usize) -> Result<T> + Sync + Send,
    ) -> Result<Vec<T>> {
        progress::check()?;
        let outcomes = parallel::map(ids, |&id| {
            self.count_points(0)?;
            read(id).map_err(|error| error.about(self.label(id)))
        });
        // A limit of the whole font is not one glyph's fault, and is not skipped.
        self.count_points(0)?;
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

fn unreadable(error: impl Display) -> Error {
    Error::input(format!("this is not an OpenType font, or it is cut short: {error}"))
        .with_remedy(REBUILD)
}

fn count_fonts(bytes: &[u8]) -> Result<u32> {
    Ok(if let FileRef::Collection(fonts) = FileRef::new(bytes).map_err(unreadable)? {
        fonts.len()
    } else {
        1
    })
}

fn choose<'a>(bytes: &'a [u8], index: Option<u32>, notes: &mut Notes) -> Result<FontRef<'a>> {
    let count = count_fonts(bytes)?;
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
                "`font_index` picks another, and a .ttc output takes them all",
            );
        }
        _ => {}
    }
    FontRef::from_index(bytes, index.unwrap_or(0)).map_err(unreadable)
}
