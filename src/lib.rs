//! Moves curves between systems that accept different degrees, within a proven tolerance.
//!
//! ```
//! use curveport::{ConvertOptions, Input, convert};
//!
//! let hull = b"CURVES-1; #1 = BEZIER('bow', ((0,0), (1,4), (3,-2), (5,5), (7,1))); END;";
//! let mut options = ConvertOptions::default();
//! options.degree = Some(3);
//! options.tolerance = Some(0.01.into());
//!
//! let output = convert(&Input::from_bytes(hull)?, "curves", &options)?;
//! assert!(output.report.distance <= 0.01);
//! # Ok::<(), curveport::Error>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | convert a document | [`convert()`], [`convert_file`] |
//! | see what one holds, or whether a [`Target`] accepts it | [`inspect`] |
//! | measure the distance between two | [`compare`] |
//! | read, change and write its curves | [`Drawing`] |
//! | follow long work, or cancel it | [`Progress`] |
//! | convert folders, and write reports | [`io`] |
//! | lower a [`Path`] within a tolerance | [`fit()`] |
//! | find the optimum at given degrees | [`mod@reduce`] |
//!
//! The cargo features `svg`, `svg-text`, `dxf`, `step`, `iges`, `pdf` and `fonts` each add a format,
//! `parallel` adds threads, `kurbo` conversions to and from its paths, and
//! `cli` the command. All are on by default.

// The formats and the command each use a part of the shared code, so a build that leaves some out
// cannot tell what is dead. The default build has them all, and does.
#![cfg_attr(
    not(all(
        feature = "cli",
        feature = "svg-text",
        feature = "dxf",
        feature = "step",
        feature = "iges",
        feature = "fonts",
        feature = "pdf"
    )),
    allow(dead_code, unused_imports)
)]
// A type in a public signature must be one that users can name.
#![warn(unnameable_types)]

// The command names the library as any other user does.
#[cfg(feature = "cli")]
extern crate self as curveport;

// Each module imports only from those above it.
mod spelling;

mod error;

mod progress;

mod options;

mod limits;
mod parallel;

mod geometry;

mod solve;

mod drawing;

mod measure;

pub mod reduce;

mod contours;

mod fit;

mod formats;

mod target;

mod convert;

mod report;

pub mod io;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

pub use contours::ends::OpenEnd;
pub use convert::surfaces::LoweredSurface;
pub use convert::{
    ArcRule, CompareOptions, Comparison, Contours, ConvertOptions, Counts, FileFormat, GlyphFitter,
    Hidden, Input, InputOptions, InspectOptions, Inspection, Join, Length, Origin, Output, Plane,
    ReduceOptions, Refusal, Report, compare, convert, inspect, reduce_document,
};
pub use drawing::{
    Align, Color, Dashes, Drawing, Font, Glyph, Layer, Loss, LossKind, Master, Node, Role, Shape,
    Style, Unit, Warning, WarningKind,
};
pub use error::{Error, ErrorKind, Result};
pub use fit::quadratic::cubic_to_quadratics;
pub use fit::surface::{FittedSurface, fit_surface};
pub use fit::{BoxRule, Continuity, Effort, FitOptions, Fitted, fit};
pub use formats::SurfaceRule;
pub use formats::gcode::{GcodeOptions, Operation};
pub use geometry::{Arc, BSpline, Bezier, Bounds, Path, Point, Segment, Surface, Transform};
pub use io::documents::convert_file;
pub use options::{OptionInfo, OptionKind, Options};
pub use progress::Progress;
pub use report::options::options_to_json;
pub use report::summary::{Summary, printable};
pub use spelling::Spelling;
pub use target::Target;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryManual;
