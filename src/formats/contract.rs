//! What a format provides, and what it is handed.

use std::fmt::Display;
use std::path::PathBuf;

use super::Conventions;
use super::dialect::Dialect;
use super::files::Files;
use super::spool::{Chunk, Content, NewSpill};
use super::typefaces::Typefaces;
use crate::drawing::selection::LayerChoice;
use crate::drawing::{Align, Drawing, Font, Glyph, LossKind, Notes, Shape, Unit, WarningKind};
use crate::error::{Error, ErrorKind, Result};
use crate::fit::{Accepts, Continuity, Form};
use crate::geometry::ball::Polygon;
use crate::geometry::{Bounds, Path, Surface, Transform};

/// Reads everything that the file draws, and notes what the model cannot hold.
pub type Read = fn(&Source, &ReadOptions) -> Result<Drawing>;

/// As [`Read`], but hands each shape on. The drawing says how to place them: see [`Drawing::passed`].
pub type Stream = fn(&Source, &ReadOptions, Take) -> Result<Drawing>;

/// Writes a drawing with shapes that the format accepts, and notes what the format cannot hold.
/// The drawing itself holds no shapes, and its bounds are those from before the fit.
pub type Write = fn(&Drawing, &mut dyn Shapes, &WriteOptions, &mut Notes) -> Result<Written>;

pub type Take<'a> = &'a mut dyn FnMut(Shape) -> Result<()>;

/// Shapes that can be gone through once.
pub trait Shapes {
    fn each(&mut self, take: Take) -> Result<()>;

    /// Pays from the tolerance for a writer that moves curves by up to `distance`, which is less
    /// than [`WriteOptions::slack`]. Call it before [`Shapes::each`].
    fn reserve(&mut self, _distance: f64) {}
}

impl Shapes for Vec<Shape> {
    fn each(&mut self, take: Take) -> Result<()> {
        std::mem::take(self).into_iter().try_for_each(take)
    }
}

/// Replaces only the refused curves and keeps the rest. `None` if the request needs a new file,
/// which is then made by reading and writing.
pub type Rewrite =
    fn(&Source, &ReadOptions, &WriteOptions, &mut dyn Refitter) -> Result<Option<Written>>;

/// Reads a font's glyphs with their masters.
pub type ReadFont = fn(&Source, &ReadOptions) -> Result<Font>;

/// Makes a new font of glyphs that have one master each.
pub type WriteFont = fn(&Font, &WriteOptions, &mut dyn Refitter) -> Result<Written>;

/// One file format.
#[derive(Debug)]
pub struct Format {
    /// The value of the options `from` and `to`.
    pub name: &'static str,
    /// In lower case; the first is the one written.
    pub extensions: &'static [&'static str],
    /// The extension of a file that is compressed by gzip.
    pub gzipped: Option<&'static str>,
    /// A document is a folder.
    pub is_folder: bool,
    pub conventions: Conventions,
    /// Whether the content plainly is this format.
    pub sniff: fn(&Source) -> bool,
    /// The documents that this one names, and that are converted with it.
    pub companions: Option<fn(&Source) -> Vec<PathBuf>>,
    pub read: Read,
    /// For a format whose text is much smaller than its shapes.
    pub stream: Option<Stream>,
    pub write: Option<Write>,
    pub rewrite: Option<Rewrite>,
    /// The name of the format that `rewrite` gives.
    pub rewrites_to: &'static str,
    /// For a program that a machine runs: the target that applies where none is given.
    pub machine: Option<&'static str>,
    /// Others that it gives when [`WriteOptions::format`] names them.
    pub also_rewrites_to: &'static [&'static str],
    pub read_font: Option<ReadFont>,
    pub write_font: Option<WriteFont>,
    /// For a format that holds Ball curves and named segments.
    pub parts: Option<(ReadParts, WriteParts)>,
    /// Readies a path to be fitted for a receiver of this format.
    pub prepare: fn(&Dialect, &mut Path),
    /// The curves that the format can hold.
    pub accepts: Accepts,
    /// The highest degree that its usual readers take. An option or a target may ask for more.
    pub usual_degree: Option<usize>,
    /// At joins, unless an option or a target says otherwise.
    pub usual_continuity: Continuity,
    /// Arcs are entities of their own, not rational curves, so a degree above 1 leaves them be.
    pub native_arcs: bool,
    pub form: Form,
}

impl Format {
    /// What an entry has unless it says otherwise.
    pub const PLAIN: Self = Self {
        name: "",
        extensions: &[],
        gzipped: None,
        is_folder: false,
        conventions: Conventions::CAD,
        sniff: |_| false,
        companions: None,
        read: |_, _| Err(Error::usage("curveport writes this format, but does not read it")),
        stream: None,
        write: None,
        rewrite: None,
        rewrites_to: "",
        machine: None,
        also_rewrites_to: &[],
        read_font: None,
        write_font: None,
        parts: None,
        prepare: |_, _| {},
        accepts: Accepts::ANYTHING,
        usual_degree: None,
        usual_continuity: Continuity::Keep,
        native_arcs: true,
        form: Form::Spline,
    };
}

/// What a format says about one segment that a drawing does not hold.
#[derive(Clone, Debug, Default)]
pub struct Part {
    /// Its own name, as a member of a composite.
    pub name: Option<String>,
    /// Its control points, if it is a Ball curve.
    pub ball: Option<Polygon>,
}

/// The parts of one shape: one for each segment of its paths, or none if there is nothing to say.
pub type Parts = Vec<Part>;

/// As [`Read`], with the parts of each shape.
pub type ReadParts = fn(&Source, &ReadOptions) -> Result<(Drawing, Vec<Parts>)>;

/// Writes every segment as it is, with the parts of each shape.
pub type WriteParts = fn(&Drawing, &[Parts], &mut Notes) -> Vec<u8>;

/// An input, already decompressed. The caller adds the file's name to errors that have none.
#[derive(Clone, Copy, Debug)]
pub struct Source<'a> {
    /// Empty for a folder.
    pub bytes: &'a [u8],
    /// Its name among `files`. Only formats that are folders, or name folders, may use this.
    pub path: Option<&'a std::path::Path>,
    pub files: &'a dyn Files,
}

#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub skip_invalid: bool,
    pub outline_text: bool,
    pub outline_hatches: bool,
    pub outline_dimensions: bool,
    /// Ids of the SVG elements to convert, with all that they contain. Empty means all.
    pub only_ids: Vec<String>,
    /// Which font of a collection.
    pub font_index: Option<u32>,
    /// Names of glyphs, or text whose characters pick them. Empty means all.
    pub glyphs: Vec<String>,
    /// Leave each glyph at its own origin, to pair two fonts, and not side by side.
    pub glyphs_at_origin: bool,
    /// Also read the surfaces of faces, to count or compare them.
    pub faces: bool,
    /// For text that is outlined.
    pub fonts: Typefaces,
    /// Leave out, and count, frozen and switched-off layers and unpainted shapes.
    pub drop_hidden: bool,
    /// Close each filled subpath, as its fill is, so that it can be cut out.
    pub close_filled: bool,
    /// The caller takes out the other layers' curves. A reader need not count what else they hold.
    pub layers: LayerChoice,
    /// Pixels to the inch, for a picture that is sized in pixels or not at all.
    pub dpi: Option<f64>,
    /// Which page, from 1.
    pub page: Option<usize>,
    /// Text to set in a font.
    pub string: Option<String>,
    /// The size of a font's em, and its unit.
    pub size: Option<(f64, Unit)>,
    pub align: Option<Align>,
    /// From one baseline to the next, in ems.
    pub line_spacing: Option<f64>,
    /// The name of an instance of a variable font.
    pub instance: Option<String>,
    /// The tags of a variable font's axes, each with a value.
    pub location: Vec<(String, f64)>,
}

impl ReadOptions {
    /// The outcome for one entity: its value, or under `skip_invalid` `None` and a note.
    pub fn tolerate<T>(&self, outcome: Result<T>, notes: &mut Notes) -> Result<Option<T>> {
        match outcome {
            Ok(value) => Ok(Some(value)),
            Err(error) if error.kind() == ErrorKind::Cancelled => Err(error),
            Err(error) if self.skip_invalid => {
                notes.skipped.push(error);
                Ok(None)
            }
            Err(error) => Err(Error::with_remedy(
                error,
                "repair it, or pass `skip_invalid` to convert the rest",
            )),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct WriteOptions {
    /// For a rewrite or a new font: the name of the format that was asked for.
    pub format: &'static str,
    /// The degree, if one was given.
    pub degree: Option<usize>,
    pub dialect: Dialect,
    /// For headers that need a time: seconds since 1970, from `SOURCE_DATE_EPOCH`. Never the clock.
    pub timestamp: Option<i64>,
    /// In the drawing's units. This is for headers that state a precision.
    pub tolerance: f64,
    /// What is left of the tolerance. A writer moves no curve by more than it has reserved of this.
    pub slack: f64,
    pub machining: super::gcode::Machining,
    /// Where a long output may wait.
    pub spill: Option<NewSpill>,
}

/// An output, whole, before any of it is on disk.
#[derive(Clone, Debug)]
pub enum Written {
    File(Vec<u8>),
    /// One file, of which the most is not in memory.
    Long(Vec<Chunk>),
    /// The files of one folder that is replaced as a whole, such as a UFO, by relative path.
    Folder(Vec<(PathBuf, Vec<u8>)>),
    /// Files and folders to put into the output folder, beside whatever else it holds.
    Several(Vec<(PathBuf, Written)>),
}

impl Written {
    /// The bytes, if it is one file.
    pub fn content(&self) -> Option<&dyn Content> {
        match self {
            Self::File(bytes) => Some(bytes),
            Self::Long(chunks) => Some(chunks),
            Self::Folder(_) | Self::Several(_) => None,
        }
    }
}

/// The size of a document, from which its tolerance follows. Lengths are in the document's own
/// numbers: the space that [`Job::placements`] map to, and that a bare tolerance refers to.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    /// Of what is drawn.
    pub bounds: Bounds,
    /// The unit that the file declares.
    pub unit: Option<Unit>,
    /// The length of one of the document's numbers in that unit; 1 except in SVG.
    pub user_unit: f64,
    pub units_per_em: Option<f64>,
    /// The file's own precision, which is then the default tolerance.
    pub uncertainty: Option<f64>,
}

impl Extent {
    /// What a percentage refers to: the em, or the diagonal. One point counts as 1 across.
    pub fn size(&self) -> f64 {
        let size = self.units_per_em.unwrap_or_else(|| self.bounds.diagonal());
        if size > 0.0 { size } else { 1.0 }
    }

    /// Of a drawing, in the drawing's own coordinates.
    pub fn of(drawing: &Drawing) -> Self {
        Self {
            bounds: drawing.bounds(),
            unit: drawing.unit,
            user_unit: 1.0,
            units_per_em: drawing.units_per_em,
            uncertainty: None,
        }
    }
}

/// One path of a document that is being rewritten.
#[derive(Clone)]
pub struct Job<'a> {
    /// How messages refer to it, such as "SPLINE 2F" or "path 'logo'".
    pub label: &'a (dyn Display + Sync),
    /// In the coordinates in which it is written.
    pub path: &'a Path,
    /// Each map under which the path is drawn; the tolerance holds under all. None means as it is.
    pub placements: &'a [Transform],
    /// Something else in the file refers to the path's parameter.
    pub same_parameter: bool,
}

/// What becomes of the surfaces of a STEP or IGES model that is written to its own format.
///
/// ```
/// let mut options = curveport::ConvertOptions::default();
/// options.surfaces = curveport::SurfaceRule::Keep;
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SurfaceRule {
    /// Those that the target refuses are fitted.
    #[default]
    Lower,
    /// They stay as they are, and only curves are fitted.
    Keep,
    /// They are left out, and the edges are written as a wireframe.
    Drop,
}

/// One B-spline surface of a model that is being rewritten.
pub struct SurfaceJob<'a> {
    pub label: String,
    pub surface: Surface,
    /// As [`Job::placements`].
    pub placements: &'a [Transform],
    /// The largest offset that stands on it. Infinite if a change is magnified by no known bound.
    pub offset: f64,
    /// For the curve of an extruded or revolved surface: a map that moves each point along its
    /// sweep. `surface` is then ruled from the curve to its image, and so is the result.
    pub sweep: Option<Transform>,
}

impl SurfaceJob<'_> {
    /// What a surface that stays is counted as.
    pub const NAME: &'static str = "B-spline surface";

    /// Leaves all as they are, and counts those that are refused.
    pub fn leave(jobs: &[Self], accepts: Accepts, notes: &mut Notes) -> Vec<Option<Surface>> {
        let refused = jobs.iter().filter(|job| !accepts.surface(&job.surface)).count();
        notes.leave_unconverted(LossKind::Surface, Self::NAME, refused);
        vec![None; jobs.len()]
    }
}

/// The fitting that a [`Rewrite`] is handed. It keeps the counts and distances for the report.
pub trait Refitter {
    fn accepts(&self) -> Accepts;

    /// Call once, before fitting. Gives the tolerance in the document's numbers, or `None` if the
    /// request (another unit, a projection) needs a new file: the rewrite then returns `None`.
    fn begin(&mut self, extent: &Extent) -> Result<Option<f64>>;

    /// Holds the fits that follow to a tolerance below the one that `begin` gave.
    fn tighten(&mut self, _tolerance: f64) {}

    /// Whether paths that the target accepts are refitted too. The paths of one call to
    /// [`Refitter::refit`] are then kept from crossing each other.
    fn simplifies(&self) -> bool {
        false
    }

    /// Holds the fits that follow to what `accepts` holds too.
    fn narrow(&mut self, _accepts: Accepts) {}

    /// While it simplifies, passes each path that follows through `rounding`, changed or not.
    fn round_with(&mut self, _rounding: crate::fit::Rounding) {}

    /// Fits across threads; `None` for a path that stays. Hand it every path, refused or not, so
    /// that the report counts them, in batches that bound memory.
    fn refit(&mut self, jobs: &[Job]) -> Result<Vec<Option<Path>>>;

    /// What is to become of a model's surfaces.
    fn surfaces(&self) -> SurfaceRule {
        SurfaceRule::Lower
    }

    /// As [`Refitter::refit`], at equal parameters.
    fn refit_surfaces(&mut self, jobs: &[SurfaceJob]) -> Result<Vec<Option<Surface>>> {
        Ok(SurfaceJob::leave(jobs, self.accepts(), self.notes()))
    }

    /// How far the curves, and the surfaces, have been moved so far.
    fn moved(&self) -> [f64; 2] {
        [0.0; 2]
    }

    /// Gives each glyph as TrueType quadratics on the integer grid.
    fn refit_glyphs(&mut self, glyphs: &[Glyph]) -> Result<Vec<Glyph>>;

    /// Records the proven distance of glyphs that moved again after [`Refitter::refit_glyphs`].
    fn record_distance(&mut self, _distance: f64) {}

    /// Records an entity whose curves stay, but are spelled another way. `what` is a plural.
    fn respell(&mut self, what: &str) {
        self.notes().warn(
            WarningKind::Respelled,
            format!("the target does not read {what}, so they are written another way"),
        );
    }

    fn notes(&mut self) -> &mut Notes;
}
