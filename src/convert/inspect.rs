//! What a document holds, and what a target would refuse of it.

use std::collections::BTreeMap;

use super::export::{FLATNESS, prepare};
use super::options::{arcs, degree, length, project, target, tolerance};
use super::{
    ArcRule, Contours, ConvertOptions, Counts, FileFormat, Input, InputOptions, Join, Length,
    Plane, plane, visible,
};
use crate::drawing::{Drawing, Glyph, LossKind, Notes, Unit, WarningKind};
use crate::error::{ErrorKind, Result};
use crate::fit::{Accepts, Arcs};
use crate::formats::{Extent, Format, Job, ReadOptions, Refitter, Written};
use crate::geometry::{Bounds, Path, Segment};
use crate::measure::continuity;
use crate::options::parse::{parsed, positive};
use crate::options::{OptionKind, group, option, options, switch};
use crate::target::Target;

options! {
    /// What [`inspect`] checks against. Start from the default and set what you need.
    #[derive(Clone, Debug, Default)]
    pub struct InspectOptions {
        /// The highest acceptable degree, with no rational splines. It overrides the target's.
        pub degree: Option<usize> = degree(),
        /// The system that is to read the document: a built-in profile, or your own FILE.toml.
        pub target: Option<Target> = target(),
        /// Which arcs are acceptable. It overrides the target's rule.
        pub arcs: Option<ArcRule> = arcs(),
        /// The tolerance of the conversion to foresee. Half of it is the default gap.
        pub tolerance: Option<Length> = tolerance().under("Cutting"),
        /// Count the contours as they are when ends within GAP are joined.
        pub join: Join = option("join", "GAP", parsed::<Join>(OptionKind::Length)).under("Cutting"),
        /// Count them in this view of a 3D drawing, or as a plate.
        pub project: Option<Plane> = project().under("Cutting"),
        /// Count them at this scale.
        pub scale: Option<f64> = option("scale", "FACTOR", positive()).under("Cutting"),
        /// Count them at this width.
        pub width: Option<Length> = length("width").under("Cutting"),
        /// Count them at this height.
        pub height: Option<Length> = length("height").under("Cutting"),
        /// Refuse open contours.
        pub closed: bool = switch("closed").under("Cutting"),
        /// How to read the input.
        pub input: InputOptions = group("Input"),
    }
}

impl InspectOptions {
    /// The conversion that would make a document acceptable.
    pub(crate) fn conversion(&self) -> Result<ConvertOptions> {
        let Self {
            input,
            degree,
            arcs,
            target,
            tolerance,
            join,
            project,
            scale,
            width,
            height,
            closed,
        } = self.clone();
        let drawing =
            ConvertOptions { join, project, scale, width, height, closed, ..Default::default() };
        let options = ConvertOptions { input, degree, arcs, target, tolerance, ..drawing };
        options.check().map(|()| options)
    }
}

/// What a document draws, with each copy of a block or symbol counted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Inspection {
    /// How messages refer to the document.
    pub name: String,
    /// The name of the format.
    pub format: &'static str,
    /// The unit of `bounds`; `None` where the document gives none.
    pub unit: Option<Unit>,
    /// The box of the curves, y-up; `None` where there are none.
    pub bounds: Option<Bounds>,
    /// Whether the curves lie in one plane.
    pub planar: bool,
    /// Curves, segments and points.
    pub counts: Counts,
    /// Curves that return to their start.
    pub closed: usize,
    /// Segments by degree.
    pub degrees: BTreeMap<usize, usize>,
    /// Segments by kind: `line`, `circular arc`, `elliptical arc`, `polynomial` or `rational`.
    pub kinds: BTreeMap<&'static str, usize>,
    /// Joins by the most that holds there: `gap`, `c0`, `g1`, `c1`, `g2` or `c2`.
    pub joins: BTreeMap<&'static str, usize>,
    /// The surfaces of a model by kind, such as `plane` or `rational B-spline of degree 5`.
    pub surfaces: BTreeMap<String, usize>,
    /// The names of the layers.
    pub layers: Vec<String>,
    /// What a conversion with the same options would give a cutter. `None` unless the target is
    /// one, or the options join or size the drawing, or take it as a plate.
    pub contours: Option<Contours>,
    /// Why the target or degree would refuse the document. Empty if it is acceptable.
    pub refusals: Vec<Refusal>,
    /// A target, degree or rule for arcs was given.
    pub(crate) is_judged: bool,
    pub(crate) unit_name: &'static str,
    pub(crate) units_per_em: Option<f64>,
    pub(crate) notes: Notes,
}

impl Inspection {
    /// Names options in warnings as a front end does.
    pub fn spell(&mut self, spelling: crate::Spelling) {
        self.notes.spell(spelling);
    }

    /// Each kind of thing in the document that is not a curve, with its count.
    pub fn others(&self) -> impl Iterator<Item = (&str, usize)> {
        self.notes.left_out.values().map(|loss| (loss.what.as_str(), loss.count))
    }
}

/// One reason why a document is not acceptable.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refusal {
    /// What is refused, such as `degree 5`.
    pub reason: String,
    /// How often it occurs.
    pub count: usize,
    /// The first curve that has it, where the reason is a curve.
    pub first: Option<String>,
}

/// Describes a document, and checks it against a target or degree if one is given.
///
/// ```
/// use curveport::{Input, InspectOptions, inspect};
///
/// let hull = b"CURVES-1; #1 = BEZIER('bow', ((0,0), (1,4), (3,-2), (5,5), (7,1))); END;";
/// let mut options = InspectOptions::default();
/// options.degree = Some(3);
///
/// let found = inspect(&Input::from_bytes(hull)?, &options)?;
/// assert_eq!(found.counts.degree, 4);
/// assert_eq!(found.refusals[0].reason, "degree 4");
/// # Ok::<(), curveport::Error>(())
/// ```
///
/// # Errors
/// If the input is broken or the options have no meaning. A refusal is no error.
pub fn inspect(input: &Input, options: &InspectOptions) -> Result<Inspection> {
    let options = options.conversion()?;
    let format = input.format(&options.input)?;
    let reading = ReadOptions { glyphs_at_origin: true, faces: true, ..options.for_reader(input) };
    let mut drawing = input.read_as(format, &reading, options.input.units)?;
    visible::clip(&mut drawing).map_err(|error| input.blame(error))?;
    let extent = Extent::of(&drawing);
    let allowed = FLATNESS * format.conventions.default_tolerance(&extent);
    let is_level = extent.bounds.max.z - extent.bounds.min.z <= allowed;
    let mut found = Inspection {
        name: input.name().to_owned(),
        is_judged: options.degree.is_some()
            || options.arcs.is_some()
            || options.target.is_some()
            || options.closed,
        format: format.name,
        unit: drawing.unit,
        bounds: Some(extent.bounds).filter(|bounds| !bounds.is_empty()),
        planar: is_level || plane::best_plane(&drawing).1 <= allowed,
        counts: Counts::of(drawing.paths()),
        closed: drawing.paths().filter(|path| path.returns_to_start()).count(),
        degrees: BTreeMap::new(),
        kinds: BTreeMap::new(),
        joins: BTreeMap::new(),
        surfaces: super::surfaces::census(&drawing.faces),
        layers: drawing.layers.iter().map(|layer| layer.name.clone()).collect(),
        contours: None,
        refusals: Vec::new(),
        unit_name: format.conventions.unit_name(&extent),
        units_per_em: drawing.units_per_em,
        notes: std::mem::take(&mut drawing.notes),
    };
    for path in drawing.paths() {
        for segment in path.segments() {
            *found.degrees.entry(segment.degree()).or_default() += segment.span_count();
            *found.kinds.entry(kind(segment)).or_default() += segment.span_count();
        }
        for join in continuity::joins(path) {
            *found.joins.entry(join.name()).or_default() += 1;
        }
    }
    let mut audit = Audit::new(options.accepts(format));
    let has_contours = options.redraws() || options.closed || options.project == Some(Plane::Plate);
    // The glyphs of a font all stand at one place here.
    if has_contours && found.counts.segments > 0 && !format.conventions.glyphs {
        audit.foresee(drawing.clone(), format, &options, &mut found)?;
    }
    if options.is_cutting() {
        audit.uncut(&found.notes);
    }
    if found.is_judged {
        audit.drawing(drawing, format, &options, &extent);
        audit.document(input, format, &options).map_err(|error| input.blame(error))?;
        found.refusals = audit.refusals;
    }
    Ok(found)
}

fn kind(segment: &Segment) -> &'static str {
    match segment {
        Segment::Line(..) => "line",
        Segment::Arc(arc) if arc.radius().is_some() => "circular arc",
        Segment::Arc(_) => "elliptical arc",
        _ if segment.is_rational() => "rational",
        _ => "polynomial",
    }
}

/// Collects refusals. As a [`Refitter`] it changes nothing.
struct Audit {
    accepts: Accepts,
    refusals: Vec<Refusal>,
    notes: Notes,
}

impl Audit {
    fn new(accepts: Accepts) -> Self {
        Self { accepts, refusals: Vec::new(), notes: Notes::default() }
    }

    fn refuse(&mut self, reason: impl Into<String>, count: usize) {
        self.tally(reason.into(), count, || None);
    }

    fn tally(&mut self, reason: String, count: usize, first: impl FnOnce() -> Option<String>) {
        match self.refusals.iter_mut().find(|known| known.reason == reason) {
            Some(known) => known.count += count,
            None => self.refusals.push(Refusal { reason, count, first: first() }),
        }
    }

    fn path(&mut self, path: &Path, label: impl Fn() -> String) {
        let accepts = self.accepts;
        for segment in path.segments().iter().filter(|segment| !accepts.segment(segment)) {
            let reason = match segment {
                Segment::Arc(_) if accepts.arcs == Arcs::None => "arc".to_owned(),
                Segment::Arc(_) => "elliptical arc".to_owned(),
                _ if !accepts.splines => "spline".to_owned(),
                _ if accepts.degree.is_some_and(|most| segment.degree() > most) => {
                    format!("degree {}", segment.degree())
                }
                _ => "rational spline".to_owned(),
            };
            self.tally(reason, 1, || Some(label()));
        }
    }

    /// Refuses what is seen in the document and is no curve.
    fn uncut(&mut self, notes: &Notes) {
        let is_seen =
            |kind: LossKind| !kind.is_style() && !matches!(kind, LossKind::Hidden | LossKind::Dot);
        for loss in notes.left_out.values().filter(|loss| is_seen(loss.kind)) {
            self.refuse(format!("{}, which a cutter will not cut", loss.what), loss.count);
        }
    }

    /// Takes the steps of a conversion up to fitting, and keeps what they find.
    fn foresee(
        &mut self,
        mut drawing: Drawing,
        format: &'static Format,
        options: &ConvertOptions,
        found: &mut Inspection,
    ) -> Result<()> {
        drawing.notes = std::mem::take(&mut found.notes);
        let outcome = prepare(&mut drawing, format, options.receiver(format), options);
        found.notes = drawing.notes;
        let report = match outcome {
            Ok(refit) => refit.report,
            Err(error) if error.kind() == ErrorKind::Constraint => {
                let remedy = error.remedy().unwrap_or_default();
                found.notes.advise(WarningKind::Contours, error.cause(), remedy);
                return Ok(());
            }
            Err(error) => return Err(error),
        };
        let open = report.contours.as_ref().filter(|_| options.closed).map_or(0, |own| own.open);
        let doubled = if options.is_cutting() { report.duplicates + report.overlaps } else { 0 };
        for (reason, count) in [("open contour", open), ("curve that would be cut twice", doubled)]
        {
            if count > 0 {
                self.refuse(reason, count);
            }
        }
        found.contours = report.contours;
        Ok(())
    }

    /// Checks what is drawn.
    fn drawing(
        &mut self,
        drawing: Drawing,
        format: &Format,
        options: &ConvertOptions,
        extent: &Extent,
    ) {
        let read = options.target.as_ref().and_then(|target| target.format.as_deref());
        if let Some(read) = read.and_then(|name| FileFormat::named(name).ok())
            && read.format.name != format.name
        {
            self.refuse(
                format!("the format {}, which is not {}", format.name, read.format.name),
                1,
            );
        } else if let (Some(own), Some(taken)) = (extent.unit, options.unit_for(extent.unit))
            && own != taken
        {
            self.refuse(format!("the unit {own}, which would be taken as {taken}"), 1);
        }
        if options.is_flat(format) && !plane::is_in_xy(extent.bounds) {
            self.refuse("curves outside the XY plane", 1);
        }
        let dialect = options.for_writer(0.0).dialect;
        for (index, mut shape) in drawing.shapes.into_iter().enumerate() {
            for mut path in std::mem::take(&mut shape.paths) {
                dialect.prepare(&mut path);
                self.path(&path, || shape.label(index));
            }
        }
    }

    /// Checks what only a rewrite meets: curves that are not drawn, surfaces, and the spelling.
    fn document(&mut self, input: &Input, format: &Format, options: &ConvertOptions) -> Result<()> {
        let Some(rewrite) = format.rewrite.filter(|_| !format.conventions.glyphs) else {
            return Ok(());
        };
        let (mut unseen, source) = (Self::new(self.accepts), input.source());
        let written =
            rewrite(&source, &options.for_reader(input), &options.for_writer(0.0), &mut unseen)?;
        let is_same = matches!(written, Some(Written::File(bytes)) if bytes == source.bytes);
        unseen.refusals.retain(|new| self.refusals.iter().all(|known| known.reason != new.reason));
        self.refusals.append(&mut unseen.refusals);
        for loss in unseen.notes.unconverted.into_values() {
            self.refuse(loss.what, loss.count);
        }
        if !is_same && self.refusals.is_empty() && options.target.is_some() {
            self.refuse("the file's version, or the form of its entities", 1);
        }
        Ok(())
    }
}

impl Refitter for Audit {
    fn accepts(&self) -> Accepts {
        self.accepts
    }

    fn begin(&mut self, extent: &Extent) -> Result<Option<f64>> {
        Ok(Some(crate::formats::Conventions::CAD.default_tolerance(extent)))
    }

    fn refit(&mut self, jobs: &[Job]) -> Result<Vec<Option<Path>>> {
        jobs.iter().for_each(|job| self.path(job.path, || job.label.to_string()));
        Ok(vec![None; jobs.len()])
    }

    fn refit_glyphs(&mut self, glyphs: &[Glyph]) -> Result<Vec<Glyph>> {
        Ok(glyphs.to_vec())
    }

    fn respell(&mut self, what: &str) {
        self.refuse(what, 1);
    }

    fn notes(&mut self) -> &mut Notes {
        &mut self.notes
    }
}
