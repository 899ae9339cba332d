//! Makes the contours that a cutter follows, and tells what they are.

use super::options::Gap;
use super::refit::Refit;
use super::{ConvertOptions, Plane};
use crate::contours::curve::path_length;
use crate::contours::ends::{OpenEnd, open_ends};
use crate::contours::join::{Joined, Rules, join};
use crate::contours::order::order;
use crate::drawing::{Drawing, LossKind, Notes, Unit, WarningKind};
use crate::error::{Error, Result};
use crate::formats::figures::{counted, grouped, rounded_up, short};
use crate::formats::{Conventions, Extent, Format, Refitter};
use crate::geometry::{Bounds, Point};

/// In millimetres, about the finest kerf of a laser. However wide the gap to join, curves that are
/// farther apart than this are two cuts.
const KERF: f64 = 0.1;
/// The most of the tolerance that joining takes from fitting, when no gap was asked for.
const JOINING: f64 = 0.75;
/// A gap below this share of the tolerance is shown as 0.
const FINEST: f64 = 1e-3;
/// Open ends that get a warning of their own.
const LISTED: usize = 6;

/// The contours of an output that was joined, sized or made for a cutter. Lengths are in its
/// numbers, and are taken before fitting, so they are good to the tolerance.
///
/// ```
/// use curveport::{ConvertOptions, Input, convert};
///
/// let sides = b"CURVES-1; UNIT('mm'); #1 = BEZIER('', ((0,0), (4,0)));
///     #2 = BEZIER('', ((4,3), (4,0))); #3 = BEZIER('', ((0,0), (4,3))); END;";
/// let mut options = ConvertOptions::default();
/// options.join = "0.01mm".parse()?;
///
/// let contours = convert(&Input::from_bytes(sides)?, "curves", &options)?.report.contours.unwrap();
/// assert_eq!((contours.closed, contours.open, contours.length.round()), (1, 0, 12.0));
/// # Ok::<(), curveport::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contours {
    /// The box around them, y-up.
    pub bounds: Bounds,
    /// How many return to their start.
    pub closed: usize,
    /// How many do not.
    pub open: usize,
    /// Their length, all together.
    pub length: f64,
    /// The ends of the open ones, the narrowest gap first.
    pub open_ends: Vec<OpenEnd>,
    pub(crate) unit: &'static str,
    /// The finest detail worth showing.
    pub(crate) tolerance: f64,
}

impl ConvertOptions {
    /// Whether a machine will follow each curve of the output.
    pub(crate) fn is_cutting(&self) -> bool {
        self.target.as_ref().is_some_and(|target| target.cutting)
    }

    /// Whether the whole drawing is changed, so that no document can be edited as it stands.
    pub(crate) fn redraws(&self) -> bool {
        self.gap().is_some()
            || self.reshapes()
            || self.is_cutting()
            || self.is_resized()
            || self.origin.is_some()
            || !(self.input.layers.is_empty() && self.input.exclude_layers.is_empty())
    }
}

/// Joins, orders and surveys the curves, as far as the options ask.
pub fn make_contours(
    drawing: &mut Drawing,
    [from, to]: [&Conventions; 2],
    extent: &Extent,
    options: &ConvertOptions,
    refit: &mut Refit,
) -> Result<()> {
    // In a picture a colour tells the machine what to do. In CAD that is the layer's job.
    let (across_colours, keeps_fills) = (!from.page, to.page || to.glyphs);
    let mut joined = None;
    if let Some(gap) = options.gap() {
        let (keeps_slivers, lengths) = (refit.simplifies(), rules(gap, extent, options, refit)?);
        let rules = Rules { across_colours, keeps_fills, keeps_slivers, ..lengths };
        let outcome = join(drawing, rules);
        crate::progress::check()?;
        pay(outcome.distance, gap, options, refit)?;
        (refit.report.joined, refit.report.duplicates) = (outcome.paths, outcome.duplicates);
        refit.report.overlaps = outcome.overlaps;
        tell(outcome, &mut drawing.notes);
        joined = Some(rules.gap);
    }
    if options.is_cutting() {
        warn_of_dashes(drawing);
        order(drawing, keeps_fills, refit.tolerance());
        crate::progress::check()?;
    }
    if options.redraws() || options.closed || options.project == Some(Plane::Plate) {
        let contours =
            survey(drawing, joined, across_colours, refit.report.unit, refit.tolerance());
        if options.is_cutting() || options.gap().is_some() {
            contours.warn(&mut drawing.notes);
        }
        refit.report.contours = Some(contours);
    }
    Ok(())
}

fn rules(gap: Gap, extent: &Extent, options: &ConvertOptions, refit: &mut Refit) -> Result<Rules> {
    let half = refit.remaining() / 2.0;
    let Gap::Given(length) = gap else {
        return Ok(Rules { limit: JOINING * refit.remaining(), ..Rules::within(half) });
    };
    let gap = length.resolve(extent, refit.notes())?;
    // Only a default tolerance can grow to pay for curves that lie farther apart.
    let kerf =
        extent.unit.filter(|_| options.tolerance.is_none()).map_or(0.0, |u| KERF / u.millimetres());
    Ok(Rules { gap, near: gap.min(half.max(kerf)), ..Rules::within(gap.min(half)) })
}

/// Takes the distance that joining moved the curves out of the tolerance.
fn pay(distance: f64, gap: Gap, options: &ConvertOptions, refit: &mut Refit) -> Result<()> {
    let is_asked = options.tolerance.is_none() && matches!(gap, Gap::Given(_));
    if is_asked && distance > refit.remaining() / 2.0 {
        // The user chose the gap and not the tolerance, so the gap decides.
        refit.widen(distance);
    }
    spend(refit, distance, "closing the gaps", "give a smaller `join` or a larger `tolerance`")
}

/// Pays for a step that moved the curves, if the tolerance has room for it.
pub fn spend(refit: &mut Refit, distance: f64, step: &str, remedy: &str) -> Result<()> {
    if distance >= refit.remaining() {
        let (distance, unit) = (rounded_up(distance), refit.report.unit);
        let cause =
            format!("{step} moves curves by {distance} {unit}, which uses up the tolerance");
        return Err(Error::constraint(cause).with_remedy(remedy));
    }
    refit.spend(distance);
    Ok(())
}

fn tell(joined: Joined, notes: &mut Notes) {
    notes.leave_out(LossKind::Dot, Notes::DOT, joined.dots);
    if joined.mixed > 0 {
        let contours = counted(joined.mixed, "contour");
        notes.advise(
            WarningKind::Contours,
            format!(
                "curves of several colours were closed into {contours}, in the colour that most has"
            ),
            "put what is to be engraved on a layer of its own",
        );
    }
    if joined.kept_apart > 0 {
        notes.warn(
            WarningKind::Contours,
            format!(
                "{} overlap or meet in different layers or colours, and were kept apart, since some may be meant for engraving",
                counted(joined.kept_apart, "contour")
            ),
        );
    }
}

/// A dashed line tends to mark a bend or a centre, and a cut along it would spoil the part.
fn warn_of_dashes(drawing: &mut Drawing) {
    let dashed = drawing.shapes.iter().filter(|shape| shape.style.dashes.is_some());
    if let count @ 1.. = dashed.map(|shape| shape.paths.len()).sum() {
        drawing.notes.advise(
            WarningKind::Contours,
            format!("a cutter will follow {} as if solid", counted(count, "dashed curve")),
            "pass `dashes=cut` to cut the dashes alone, or leave them out by their layer",
        );
    }
}

/// Fails if a drawing has an open contour as it stands.
pub fn require_closed(drawing: &Drawing, format: &Format) -> Result<()> {
    let (extent, own) = (Extent::of(drawing), format.conventions);
    survey(drawing, None, !own.page, own.unit_name(&extent), own.default_tolerance(&extent))
        .require_closed()
}

/// Ends within `joined` of each other are no gap, if joining was done.
fn survey(
    drawing: &Drawing,
    joined: Option<f64>,
    across_colours: bool,
    unit: &'static str,
    tolerance: f64,
) -> Contours {
    let open_ends = open_ends(drawing, joined, FINEST * tolerance, across_colours);
    Contours {
        bounds: drawing.bounds(),
        closed: drawing.paths().filter(|path| path.returns_to_start()).count(),
        open: open_ends.len() / 2,
        length: drawing.paths().map(path_length).sum(),
        open_ends,
        unit,
        tolerance,
    }
}

/// A number with the decimals that `detail` makes worth reading.
pub fn figure(value: f64, detail: f64) -> String {
    let decimals = (-detail.log10()).ceil().clamp(0.0, 12.0) as usize;
    let shown: f64 = format!("{value:.decimals$}").parse().unwrap_or(value);
    if shown.abs() < 1e15 { format!("{}", shown + 0.0) } else { short(shown) }
}

/// `(x, y)`, with Z if it has any.
pub fn place(point: Point, detail: f64) -> String {
    let axes = if point.z == 0.0 { 2 } else { 3 };
    let numbers: Vec<String> = (0..axes).map(|axis| figure(point[axis], detail)).collect();
    format!("({})", numbers.join(", "))
}

impl Contours {
    /// The ends, each gap once, and with how many ends each stands for.
    fn findings(&self) -> Vec<(&OpenEnd, usize)> {
        let mut found: Vec<(&OpenEnd, usize)> = Vec::new();
        for end in &self.open_ends {
            let is_same = |own: &OpenEnd| {
                own.at == end.at
                    || own.join.is_some()
                        && (own.nearest, end.nearest) == (Some(end.at), Some(own.at))
            };
            match found.iter().position(|own| is_same(own.0)) {
                Some(known) => found[known].1 += 1,
                None if found.len() < LISTED => found.push((end, 1)),
                None => {}
            }
        }
        found
    }

    /// What is wrong at an end, and what would close it.
    fn describe(&self, end: &OpenEnd) -> (String, Option<String>) {
        let (at, unit) = (place(end.at, self.tolerance), self.unit);
        // Layer 0 is where CAD puts what has no other.
        let layer = match end.layer.as_str() {
            "" | "0" => String::new(),
            name => format!(" on layer {name}"),
        };
        let gap = end
            .gap()
            .map(|gap| figure(gap, self.tolerance.min(gap / 10.0).max(self.tolerance * FINEST)));
        let cause = match (gap, end.join) {
            (Some(gap), Some(_)) => format!("an open gap of {gap} {unit} at {at}{layer}"),
            (Some(gap), None) => {
                format!("an open end at {at}{layer}, {gap} {unit} from the nearest")
            }
            (None, _) => format!("an open end at {at}{layer}"),
        };
        (cause, end.join.map(|gap| format!("{} closes it", self.join_option(gap))))
    }

    fn join_option(&self, gap: f64) -> String {
        format!("`join={}{}`", short(gap), self.unit.parse::<Unit>().map_or("", Unit::symbol))
    }

    fn warn(&self, notes: &mut Notes) {
        let findings = self.findings();
        for &(end, _) in &findings {
            match self.describe(end) {
                (cause, Some(remedy)) => notes.advise(WarningKind::Contours, cause, &remedy),
                (cause, None) => notes.warn(WarningKind::Contours, cause),
            }
        }
        let more = self.open_ends.len() - findings.iter().map(|own| own.1).sum::<usize>();
        if more > 0 {
            let cause = format!("{} more ends are open", grouped(more));
            let cause = if more == 1 { "one more end is open".into() } else { cause };
            notes.advise(
                WarningKind::Contours,
                format!("and {cause}"),
                "the JSON and HTML reports have them all",
            );
        }
    }

    /// Fails if a contour is open.
    pub(crate) fn require_closed(&self) -> Result<()> {
        let Some(first) = self.open_ends.first() else { return Ok(()) };
        let (cause, remedy) = self.describe(first);
        let open = counted(self.open, "open contour");
        Err(Error::constraint(format!("`closed` refuses {open}, the first with {cause}"))
            .with_remedy(remedy.unwrap_or(
                "close it in the drawing, or leave its layer out with `exclude_layer`".into(),
            )))
    }
}
