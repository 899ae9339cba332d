//! What a format's numbers mean: its units, its axes and its default tolerance.

use super::Extent;
use crate::drawing::Clip;
use crate::drawing::Unit::{self, Centimetre, Foot, Inch, Metre, Millimetre, Pixel, Point};

/// The default tolerance for glyphs, as a fraction of the em. It is that of fontTools' cu2qu.
const OF_EM: f64 = 1e-3;
/// The default tolerance for drawings, as a fraction of the diagonal: under half a pixel of a
/// drawing that fills a 4K screen.
const OF_DIAGONAL: f64 = 1e-4;
/// The most that the default tolerance is for something that is made, in millimetres.
const MADE_MILLIMETRES: f64 = 0.01;
/// The least that it is, as a fraction of the largest coordinate: above the room that a proof
/// needs for rounding error at the highest degree. It matters at map coordinates.
const PROVABLE: f64 = 1.2e-11;

/// All that the stages around a format may ask of it.
#[derive(Clone, Copy, Debug)]
pub struct Conventions {
    /// Everything lies in the XY plane.
    pub flat: bool,
    /// The file's own numbers run downward.
    pub y_down: bool,
    /// The drawing lies on a page, which has a size, and so needs a unit.
    pub page: bool,
    /// A file may have several, of which one is read.
    pub pages: bool,
    /// Each shape is a glyph.
    pub glyphs: bool,
    /// Its elements can be picked by their ids.
    pub ids: bool,
    /// Whether the writer can state a clip. Others are applied to the curves.
    pub holds_clip: fn(&Clip) -> bool,
    /// The units that a file can state. The first takes the place of any other.
    pub units: &'static [Unit],
    /// What numbers without a unit count as on a page.
    pub assumed_unit: Unit,
    /// What a report calls numbers without a unit.
    pub numbers: &'static str,
    /// The default for a document that has no em and states no precision, in its numbers.
    pub tolerance: fn(&Extent) -> f64,
}

impl Conventions {
    /// A model of something that is made.
    pub const CAD: Self = Self {
        flat: false,
        y_down: false,
        page: false,
        pages: false,
        glyphs: false,
        ids: false,
        holds_clip: |_| false,
        units: &[Millimetre, Centimetre, Metre, Inch, Foot, Point, Pixel],
        assumed_unit: Millimetre,
        numbers: "units",
        tolerance: |extent| {
            let millimetre = 1.0 / (extent.unit.map_or(1.0, Unit::millimetres) * extent.user_unit);
            (OF_DIAGONAL * extent.size()).min(MADE_MILLIMETRES * millimetre)
        },
    };

    /// As [`Conventions::CAD`], without the units of printers and screens.
    pub const WORKSHOP: Self =
        Self { units: &[Millimetre, Centimetre, Metre, Inch, Foot], ..Self::CAD };

    /// Something to look at.
    pub const PICTURE: Self = Self {
        flat: true,
        page: true,
        numbers: "user units",
        tolerance: |extent| OF_DIAGONAL * extent.size(),
        ..Self::CAD
    };

    pub const FONT: Self =
        Self { page: false, glyphs: true, assumed_unit: Pixel, numbers: "units", ..Self::PICTURE };

    /// The tolerance for an output when none is asked for.
    pub fn default_tolerance(&self, extent: &Extent) -> f64 {
        let stated = extent.uncertainty.filter(|&own| own > 0.0);
        let of_em = extent.units_per_em.map(|em| OF_EM * em);
        let usual = stated.or(of_em).unwrap_or_else(|| (self.tolerance)(extent));
        usual.max(PROVABLE * extent.bounds.magnitude())
    }

    /// What the document's numbers are called in a report.
    pub fn unit_name(&self, extent: &Extent) -> &'static str {
        let own = |unit: Unit| Unit::with_length(unit.millimetres() * extent.user_unit);
        match (extent.unit, extent.units_per_em) {
            (None, Some(_)) => "font units",
            (None, None) => self.numbers,
            (Some(unit), _) => own(unit).map_or("user units", Unit::symbol),
        }
    }
}
