//! The design space of a variable font: regions, and the grid on which they are multilinear.
//!
//! The terms are those of "OpenType Font Variations Overview" in the OpenType specification.

use skrifa::raw::tables::variations::{DeltaSetIndex, ItemVariationStore};

use super::face::damaged;
use crate::error::Result;
use crate::limits;

/// A normalized coordinate, in the font's own steps of 2⁻¹⁴.
pub type Coordinate = i16;
pub const ONE: Coordinate = 1 << 14;

/// Regions in one variation store, and corners in one glyph's grid. Six axes that each run both
/// ways from the default have 729 corners.
pub const MAX_MASTERS: usize = 1024;

/// The start, peak and end of a region on one axis. A peak of zero ignores the axis.
pub type Tent = [Coordinate; 3];

fn height([start, peak, end]: Tent, at: Coordinate) -> f64 {
    let share =
        |foot: Coordinate| (f64::from(at) - f64::from(foot)) / (f64::from(peak) - f64::from(foot));
    match at {
        _ if peak == 0 || at == peak => 1.0,
        _ if at <= start || at >= end => 0.0,
        _ if at < peak => share(start),
        _ => share(end),
    }
}

/// Where a set of deltas applies: one tent for each axis.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Region(pub Vec<Tent>);

impl Region {
    /// As renderers do, this ignores a tent that is out of order or spans the default.
    pub fn new(tents: impl IntoIterator<Item = Tent>) -> Self {
        let counts = |&[start, peak, end]: &Tent| {
            peak != 0 && start <= peak && peak <= end && (start >= 0 || end <= 0)
        };
        Self(tents.into_iter().map(|tent| Some(tent).filter(counts).unwrap_or_default()).collect())
    }

    /// The weight of its deltas at a location. Axes that the location lacks are at their default.
    pub fn scalar(&self, location: &[Coordinate]) -> f64 {
        let at = |axis: usize| location.get(axis).copied().unwrap_or(0);
        self.0.iter().enumerate().map(|(axis, &tent)| height(tent, at(axis))).product()
    }

    pub fn peak(&self) -> Vec<Coordinate> {
        self.0.iter().map(|tent| tent[1]).collect()
    }
}

/// An item variation store, with its regions read.
pub struct Store<'a> {
    table: ItemVariationStore<'a>,
    pub regions: Vec<Region>,
}

impl<'a> Store<'a> {
    /// The store in the table `tag` of a font with this many axes.
    pub fn new(table: ItemVariationStore<'a>, axes: usize, tag: &str) -> Result<Self> {
        let list = table.variation_region_list().map_err(|error| damaged(tag, error))?;
        let count = usize::from(list.region_count());
        limits::check(count, MAX_MASTERS, "regions of variation")?;
        if count > 0 && usize::from(list.axis_count()) != axes {
            return Err(damaged(tag, "it has other axes than 'fvar'"));
        }
        let region = |index| {
            let axes = list
                .variation_regions()
                .get(index)
                .map_err(|error| damaged(tag, error))?
                .region_axes()
                .iter();
            let tents = axes.map(|axis| [axis.start_coord(), axis.peak_coord(), axis.end_coord()]);
            Ok(Region::new(tents.map(|tent| tent.map(|value| value.to_bits()))))
        };
        Ok(Self { regions: (0..count).map(region).collect::<Result<_>>()?, table })
    }

    /// The deltas of one item that are not zero. An item that the store lacks does not vary.
    pub fn deltas(&self, item: DeltaSetIndex) -> Vec<(&Region, i32)> {
        let Some(Ok(data)) = self.table.item_variation_data().get(item.outer.into()) else {
            return Vec::new();
        };
        let rows = data.region_indexes().iter().zip(data.delta_set(item.inner));
        rows.filter(|&(_, delta)| delta != 0)
            .filter_map(|(index, delta)| Some((self.regions.get(usize::from(index.get()))?, delta)))
            .collect()
    }

    /// The store's bytes with other regions: number `i` applies at the coordinate `i + 1` of one
    /// axis, and nowhere else. A reader that can only blend then gives each region's own deltas.
    pub fn with_regions_apart(&self) -> Vec<u8> {
        const REGION_LIST_OFFSET: std::ops::Range<usize> = 2..6;
        let mut bytes = self.table.offset_data().as_bytes().to_vec();
        let offset = bytes.len() as u32;
        bytes[REGION_LIST_OFFSET].copy_from_slice(&offset.to_be_bytes());
        let count = self.regions.len() as u16;
        let words = [1, count].into_iter().chain((1..=count).flat_map(|peak| [peak; 3]));
        bytes.extend(words.flat_map(u16::to_be_bytes));
        bytes
    }
}

/// The design space, cut wherever one of some regions has a kink.
///
/// In each cell every scalar is multilinear, so an outline there is a convex combination of those
/// at the cell's corners. What is proven for the corners under one map thus holds everywhere, even
/// where the font's own masters have negative weights.
///
/// The grid has regions of its own, one for each corner but the default. Their scalars are 0 or 1
/// at every corner, so whole coordinates at the corners give whole deltas, and none is rounded.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Grid {
    /// For each axis: the default, and then a tent for each other cut.
    axes: Vec<Vec<Tent>>,
}

impl Grid {
    pub fn of(regions: &[&Region]) -> Result<Self> {
        let axes = 0..regions.first().map_or(0, |region| region.0.len());
        let tents = |axis: usize| regions.iter().map(move |region| region.0[axis]);
        let grid = Self { axes: axes.map(|axis| cuts(tents(axis).collect())).collect() };
        let corners = grid.axes.iter().map(Vec::len).fold(1, usize::saturating_mul);
        limits::check(corners, MAX_MASTERS, "combinations of masters in one glyph")?;
        Ok(grid)
    }

    /// The region that peaks at each corner. The first corner is the default.
    pub fn corners(&self) -> impl Iterator<Item = Region> {
        (0..self.axes.iter().map(Vec::len).product()).map(|mut index: usize| {
            let digit = |tents: &Vec<Tent>| {
                let tent = tents[index % tents.len()];
                index /= tents.len();
                tent
            };
            Region(self.axes.iter().map(digit).collect())
        })
    }

    /// The most regions that apply at one corner.
    pub fn depth(&self) -> usize {
        (1 << self.axes.iter().filter(|tents| tents.len() > 1).count()) - 1
    }

    /// Turns the `count` points of each corner in turn into the default's, and each region's deltas.
    pub fn take_differences(&self, points: &mut [[i32; 2]], count: usize) {
        let mut stride = count;
        for tents in self.axes.iter().filter(|_| count > 0) {
            for block in points.chunks_exact_mut(stride * tents.len()) {
                let (default, others) = block.split_at_mut(stride);
                for (point, base) in others.iter_mut().zip(default.iter().cycle()) {
                    *point = [point[0] - base[0], point[1] - base[1]];
                }
            }
            stride *= tents.len();
        }
    }
}

/// The default, and a tent from cut to cut for each place where `tents` differ from the default.
fn cuts(mut tents: Vec<Tent>) -> Vec<Tent> {
    tents.retain(|tent| tent[1] != 0);
    // An upright side is a slope over one step, since no location lies between two steps.
    let feet = |&[start, peak, end]: &Tent| {
        [start.min(peak.saturating_sub(1)), peak, end.max(peak.saturating_add(1))]
    };
    let mut stops: Vec<Coordinate> =
        tents.iter().flat_map(feet).chain([0]).map(|stop| stop.clamp(-ONE, ONE)).collect();
    stops.sort_unstable();
    stops.dedup();
    let differs = |&i: &usize| tents.iter().any(|&tent| height(tent, stops[i]) != 0.0);
    let hat = |i: usize| [i.saturating_sub(1), i, (i + 1).min(stops.len() - 1)].map(|i| stops[i]);
    [Tent::default()].into_iter().chain((0..stops.len()).filter(differs).map(hat)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_grid_gives_any_sum_of_regions_at_every_location() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            // Coarse steps make upright sides, shared cuts and tents that do not count.
            let mut tent = || {
                let sign = if random.bool() { 1 } else { -1 };
                let mut tent = [(); 3].map(|()| sign * random.i16(-1..=5) * (ONE / 4));
                tent.sort_unstable();
                tent
            };
            let regions = [(); 3].map(|()| Region::new([tent(), tent()]));
            let value = |at: &[Coordinate]| -> f64 {
                regions.iter().zip([3e6, -5e6, 7e6]).map(|(r, delta)| r.scalar(at) * delta).sum()
            };
            let grid = Grid::of(&regions.each_ref()).unwrap();
            let mut deltas: Vec<_> =
                grid.corners().map(|corner| [value(&corner.peak()).round() as i32, 0]).collect();
            grid.take_differences(&mut deltas, 1);
            for _ in 0..50 {
                let at = [(); 2].map(|()| random.i16(-ONE..=ONE));
                let terms = grid.corners().zip(&deltas);
                let sum: f64 = terms.map(|(r, delta)| r.scalar(&at) * f64::from(delta[0])).sum();
                assert!((sum - value(&at)).abs() <= 0.501, "{regions:?} at {at:?}");
            }
        }
    }

    #[test]
    fn too_many_corners_are_refused() {
        let along = |axis| Region::new((0..11).map(|i| [0, ONE * i16::from(i == axis), ONE]));
        let regions: Vec<Region> = (0..11).map(along).collect();
        let regions: Vec<&Region> = regions.iter().collect();
        assert_eq!(Grid::of(&regions[..10]).unwrap().corners().count(), MAX_MASTERS);
        assert!(Grid::of(&regions).unwrap_err().cause().contains("combinations of masters"));
    }
}
