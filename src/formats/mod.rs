//! File formats. Each folder reads, writes and rewrites one; none of them fits curves.

mod contract;
mod conventions;
#[cfg(any(feature = "step", feature = "iges"))]
mod date;
pub mod dialect;
pub mod figures;
pub mod files;
pub mod foreign;
pub mod input;
pub mod jumps;
pub mod number;
pub mod part21;
#[cfg(any(feature = "step", feature = "iges"))]
mod solid;
pub mod spool;
pub mod typefaces;

pub mod curves;
#[cfg(feature = "dxf")]
pub mod dxf;
pub mod gcode;
#[cfg(feature = "iges")]
pub mod iges;
#[cfg(feature = "fonts")]
pub mod opentype;
#[cfg(feature = "pdf")]
pub mod pdf;
#[cfg(feature = "step")]
pub mod step;
#[cfg(feature = "svg")]
pub mod svg;
#[cfg(feature = "fonts")]
pub mod ufo;

pub use contract::{
    Extent, Format, Job, Part, Parts, ReadOptions, Refitter, Shapes, Source, Stream, SurfaceJob,
    SurfaceRule, Take, Write, WriteOptions, Written,
};

pub use conventions::Conventions;

/// Each line gives a cargo feature, the entries that it adds, and their extensions.
macro_rules! table {
    ($($feature:literal: $($format:path),+ => $extensions:literal;)*) => {
        /// Every format of this build, in the order in which content is tried.
        pub const FORMATS: &[&Format] =
            &[&curves::FORMAT, $($(#[cfg(feature = $feature)] &$format,)+)* &gcode::FORMAT];

        /// The cargo feature behind an extension, for builds that leave its format out.
        pub fn feature_of(extension: &str) -> Option<&'static str> {
            let claims = |line: &(&str, &str)| line.1.split(' ').any(|own| own == extension);
            [$(($feature, $extensions)),*].into_iter().find(claims).map(|line| line.0)
        }
    };
}

table! {
    "step": step::FORMAT => "step stp p21 stpz";
    "fonts": opentype::OTF, opentype::TTF => "otf otc ttf";
    "fonts": opentype::TTC, opentype::WOFF, opentype::WOFF2 => "ttc woff woff2";
    "fonts": ufo::UFO, ufo::DESIGNSPACE => "ufo designspace";
    "pdf": pdf::FORMAT => "pdf ai";
    "svg": svg::FORMAT => "svg svgz";
    "iges": iges::FORMAT => "igs iges";
    "dxf": dxf::FORMAT => "dxf";
}
