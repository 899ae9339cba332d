//! Outlines from a CFF or CFF2 table, at the full precision of its numbers.

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering};

use skrifa::raw::model::Error as FontError;
use skrifa::raw::ps::cff::CffFontRef;
use skrifa::raw::ps::cff::blend::BlendState;
use skrifa::raw::ps::cff::index::Index;
use skrifa::raw::ps::charstring::{self, CharstringContext, CharstringKind, CommandSink};
use skrifa::raw::tables::variations::ItemVariationStore;
use skrifa::raw::tables::{cff, cff2};
use skrifa::raw::types::{F2Dot14, Fixed};
use skrifa::raw::{FontData, FontRead};

use super::dict;
use super::face::damaged;
use super::variation::{Coordinate, Region, Store};
use crate::drawing::Master;
use crate::drawing::glyph::{Node, Role, ranges};
use crate::error::{Error, Result};
use crate::geometry::{Transform, Xy};
use crate::limits;

/// Bytes of subroutines that a font may run. It is ten times the size of a large CJK font.
const SUBROUTINE_BYTES: usize = 1 << 28;

pub struct Cff<'a> {
    font: CffFontRef<'a>,
    subfonts: Vec<Subfont<'a>>,
    /// The regions of a variable font, and its store as [`Store::with_regions_apart`] gives it.
    variations: Option<(Vec<Region>, Vec<u8>)>,
    hints: AtomicUsize,
    subroutine_bytes: AtomicUsize,
}

/// What the glyphs of one Font DICT share.
struct Subfont<'a> {
    subroutines: Index<'a>,
    /// From the glyphs' numbers to font units, unless they are the same.
    matrix: Option<Transform>,
    /// Which list of regions its glyphs blend, unless they name another.
    region_list: u16,
}

/// A glyph's points as its program gives them, and how they move in each region where they do.
pub struct Blend<'a> {
    default: Master,
    deltas: Vec<(&'a Region, Vec<Xy>)>,
}

impl<'a> Blend<'a> {
    pub fn points(&self) -> usize {
        self.default.nodes.len()
    }

    pub fn regions(&self) -> Vec<&'a Region> {
        self.deltas.iter().map(|delta| delta.0).collect()
    }

    /// Compatible outlines, one for each location.
    pub fn at(self, locations: &[impl AsRef<[Coordinate]>]) -> Vec<Master> {
        let mut masters = vec![self.default; locations.len()];
        for (master, location) in masters.iter_mut().zip(locations) {
            for (region, deltas) in &self.deltas {
                let scalar = region.scalar(location.as_ref());
                for (node, delta) in master.nodes.iter_mut().zip(deltas) {
                    (node.x, node.y) = (node.x + scalar * delta.x, node.y + scalar * delta.y);
                }
            }
        }
        drop_repeats(&mut masters);
        masters
    }
}

/// Takes out what draws nothing in any master: a line of no length, a last point that lies on the
/// first, and a lone point.
fn drop_repeats(masters: &mut [Master]) {
    let Some(ends) = masters.first().map(|master| master.ends.clone()) else { return };
    let coincide = |masters: &[Master], i: usize, j: usize| {
        masters.iter().all(|master| Xy::from(master.nodes[i]) == Xy::from(master.nodes[j]))
    };
    let (mut kept, mut kept_ends) = (0, Vec::with_capacity(ends.len()));
    for range in ranges(&ends) {
        let first = kept;
        for i in range {
            if masters[0].nodes[i].role != Role::Line
                || kept == first
                || !coincide(masters, i, kept - 1)
            {
                masters.iter_mut().for_each(|master| master.nodes[kept] = master.nodes[i]);
                kept += 1;
            }
        }
        if coincide(masters, first, kept - 1) {
            kept -= 1;
            masters
                .iter_mut()
                .for_each(|master| master.nodes[first].role = master.nodes[kept].role);
        }
        kept_ends.extend((kept > first).then_some(kept));
    }
    for master in masters {
        master.nodes.truncate(kept);
        master.ends.clone_from(&kept_ends);
    }
}

impl<'a> Cff<'a> {
    pub fn new(data: &'a [u8], units_per_em: u16, glyphs: u16, axes: usize) -> Result<Self> {
        let font = CffFontRef::new(data, 0, Some(units_per_em.into()))
            .map_err(|error| damaged("CFF", error))?;
        if font.num_glyphs() != u32::from(glyphs) {
            return Err(damaged(
                "CFF",
                format!("it has {} glyphs, but 'maxp' counts {glyphs}", font.num_glyphs()),
            ));
        }
        let subfonts =
            subfonts(&font, units_per_em.into()).map_err(|error| damaged("CFF", error))?;
        let variations = font.var_store().filter(|_| axes > 0).map(|table| {
            let store = Store::new(table.clone(), axes, "CFF2")?;
            let bytes = store.with_regions_apart();
            Ok::<_, Error>((store.regions, bytes))
        });
        Ok(Self {
            variations: variations.transpose()?,
            font,
            subfonts,
            hints: AtomicUsize::new(0),
            subroutine_bytes: AtomicUsize::new(0),
        })
    }

    /// The glyphs' names. Those of a CID-keyed font are made from the CIDs, as font tools do.
    pub fn names(&self) -> Option<Vec<String>> {
        let charset = self.font.charset().filter(|_| self.font.version() == 1)?;
        let names = charset.iter().map(|(id, sid)| match self.font.string(sid) {
            _ if self.font.is_cid() && sid.to_u16() > 0 => format!("cid{:05}", sid.to_u16()),
            Some(name) if !name.is_empty() => {
                name.iter().take(255).copied().map(char::from).collect()
            }
            _ => format!("gid{}", id.to_u32()),
        });
        Some(names.take(self.font.num_glyphs() as usize).collect())
    }

    pub fn hints(&self) -> usize {
        self.hints.load(Ordering::Relaxed)
    }

    /// Refuses a font whose subroutines multiply without end.
    pub fn check_work(&self) -> Result<()> {
        let bytes = self.subroutine_bytes.load(Ordering::Relaxed);
        limits::check(bytes, SUBROUTINE_BYTES, "bytes of subroutines to run")
    }

    /// The table, by which the fonts of a collection that share it are known.
    pub fn data(&self) -> &'a [u8] {
        self.font.data()
    }

    /// The glyph's default, and its deltas if it `varies`.
    pub fn blend(&self, id: u32, varies: bool) -> Result<Blend<'_>> {
        let (default, mut deltas) = (self.run(id, 0)?, Vec::new());
        let regions = self.variations.iter().filter(|_| varies).flat_map(|all| &all.0);
        for (region, number) in regions.zip(1..) {
            let moved = self.run(id, number)?;
            if moved.ends != default.ends {
                return Err(Error::input("its number of points changes with the location"));
            }
            if moved != default {
                let pairs = moved.nodes.iter().zip(&default.nodes);
                deltas
                    .push((region, pairs.map(|(&to, &from)| Xy::from(to) - from.into()).collect()));
            }
        }
        Ok(Blend { default, deltas })
    }

    /// Runs a glyph's program with the deltas of one region, counted from 1, or with none.
    fn run(&self, id: u32, region: Coordinate) -> Result<Master> {
        self.check_work()?;
        let broken = |error| Error::input(format!("its outline cannot be read: {error}"));
        let subfont =
            self.font.subfont_index(id.into()).and_then(|i| self.subfonts.get(usize::from(i)));
        let program = self.font.charstrings().get(id as usize);
        let (subfont, program) =
            subfont.zip(program).ok_or(FontError::MissingResource).map_err(broken)?;
        let tables = (
            self.font.data(),
            self.font.charstrings(),
            self.font.global_subrs(),
            &subfont.subroutines,
        );
        let location = [F2Dot14::from_bits(region)];
        let state = self.variations.as_ref().map(|(_, store)| {
            let store = ItemVariationStore::read(FontData::new(store))?;
            BlendState::new(store, &location, subfont.region_list)
        });
        let context = Metered { tables, bytes: Cell::new(program.len()) };
        let mut outline = Master { nodes: Vec::with_capacity(128), ..Master::default() };
        let mut pen = Pen { outline: &mut outline, hints: 0 };
        let outcome =
            charstring::evaluate(&context, state.transpose().map_err(broken)?, program, &mut pen);
        pen.close();
        self.hints.fetch_add(if region == 0 { pen.hints } else { 0 }, Ordering::Relaxed);
        self.subroutine_bytes.fetch_add(context.bytes.get(), Ordering::Relaxed);

        if let Some(matrix) = &subfont.matrix {
            outline.transform(matrix);
        }
        outcome.map(|_| outline).map_err(broken)
    }
}

fn subfonts<'a>(font: &CffFontRef<'a>, units_per_em: f64) -> Result<Vec<Subfont<'a>>, FontError> {
    let (data, is_cff2) = (font.data(), font.version() == 2);
    let top = match is_cff2 {
        true => cff2::Cff2::read(FontData::new(data))?.top_dict_data(),
        false => {
            cff::Cff::read(FontData::new(data))?.top_dicts().get(0).ok_or(FontError::Malformed)?
        }
    };
    let index_at =
        |offset: usize| Index::new(data.get(offset..).ok_or(FontError::Malformed)?, is_cff2);
    let dicts = match dict::operands(top, dict::FD_ARRAY).as_deref() {
        Some(&[offset]) => index_at(offset as usize)?,
        _ => Index::Empty,
    };
    let outer = dict::matrix(top);
    // A glyph selects its Font DICT with one byte.
    let subfonts = (0..font.num_subfonts().min(256)).map(|i| {
        let private = font.subfont(i, &[])?;
        let subroutines = match private.subrs_offset() {
            0 => Index::Empty,
            offset => index_at(offset as usize)?,
        };
        let inner = dicts.get(i.into()).and_then(dict::matrix);
        let to_em = [outer, inner].into_iter().flatten().reduce(|outer, inner| outer * inner);
        let matrix = to_em.map(|to_em| Transform::scale(units_per_em, units_per_em, 1.0) * to_em);
        if matrix.is_some_and(|matrix| matrix.inverse().is_none()) {
            return Err(FontError::Malformed);
        }
        let matrix = matrix.filter(|matrix| !means_identity(matrix));
        Ok(Subfont { subroutines, matrix, region_list: private.vs_index() })
    });
    subfonts.collect()
}

/// Fonts write 1/2048 with as few as five digits.
fn means_identity(&Transform { x, y, origin, .. }: &Transform) -> bool {
    [x.y, y.x, origin.x, origin.y] == [0.0; 4] && (x.x - 1.0).abs().max((y.y - 1.0).abs()) < 5e-5
}

/// Hands out subroutines, and counts their bytes.
struct Metered<T> {
    tables: T,
    bytes: Cell<usize>,
}

impl<T> Metered<T> {
    fn count(&self, program: &[u8]) {
        self.bytes.set(self.bytes.get().saturating_add(program.len()));
    }
}

impl<T: CharstringContext> CharstringContext for Metered<T> {
    fn kind(&self) -> CharstringKind {
        self.tables.kind()
    }

    fn seac_components(&self, base: i32, accent: i32) -> Result<[&[u8]; 2], FontError> {
        self.tables
            .seac_components(base, accent)
            .inspect(|parts| parts.iter().for_each(|part| self.count(part)))
    }

    fn global_subr(&self, index: i32) -> Result<&[u8], FontError> {
        self.tables.global_subr(index).inspect(|program| self.count(program))
    }

    fn subr(&self, index: i32) -> Result<&[u8], FontError> {
        self.tables.subr(index).inspect(|program| self.count(program))
    }
}

struct Pen<'a> {
    outline: &'a mut Master,
    hints: usize,
}

impl Pen<'_> {
    #[inline]
    fn node(x: Fixed, y: Fixed, role: Role) -> Node {
        let exact = |value: Fixed| f64::from(value.to_bits()) * (1.0 / 65536.0);
        Node { x: exact(x), y: exact(y), role }
    }

    /// A curve that comes with no move before it starts where the pen is.
    #[inline]
    fn resume(&mut self) {
        if self.outline.nodes.len() == self.outline.ends.last().copied().unwrap_or(0) {
            let (x, y) = self.outline.nodes.last().map_or((0.0, 0.0), |node| (node.x, node.y));
            self.outline.nodes.push(Node { x, y, role: Role::Line });
        }
    }
}

impl CommandSink for Pen<'_> {
    fn move_to(&mut self, x: Fixed, y: Fixed) {
        self.close();
        self.outline.nodes.push(Self::node(x, y, Role::Line));
    }

    #[inline]
    fn line_to(&mut self, x: Fixed, y: Fixed) {
        self.outline.nodes.push(Self::node(x, y, Role::Line));
    }

    #[inline]
    fn curve_to(&mut self, x1: Fixed, y1: Fixed, x2: Fixed, y2: Fixed, x: Fixed, y: Fixed) {
        self.resume();
        let handles = [Self::node(x1, y1, Role::Off), Self::node(x2, y2, Role::Off)];
        self.outline.nodes.extend([handles[0], handles[1], Self::node(x, y, Role::Cubic)]);
    }

    fn close(&mut self) {
        self.outline.end_contour();
    }

    fn hstem(&mut self, _: Fixed, _: Fixed) {
        self.hints += 1;
    }

    fn vstem(&mut self, _: Fixed, _: Fixed) {
        self.hints += 1;
    }
}
