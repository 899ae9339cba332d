//! `curveport reduce`: the optimum at given degrees, with no splitting.

use std::path::PathBuf;

use serde_json::json;

use super::args::{InputArgs, one_of};
use super::console;
use super::output::OutputArgs;
use crate::convert::{
    self, Choice, ConvertOptions, Counts, Detail, Input, Length, Output, Report, Trace, Traced,
    Watch,
};
use crate::drawing::{Drawing, Shape};
use crate::error::{Error, Result};
use crate::fit::BoxRule;
use crate::formats::{Extent, Format, Part, Parts, Written};
use crate::geometry::ball::Polygon;
use crate::geometry::{Path, Segment};
use crate::parallel;
use crate::reduce::{Basis, ControlBox, End, Norm, Options, Solver, reduce_polygons};
use crate::report::summary::rounded_up;

const AFTER_HELP: &str = "\
Examples:
  curveport reduce spiral.curves -o out.curves --degree 8 --ends g1 --norm weighted
  curveport reduce loop.curves -o out.curves --degree 9 --box=-13,-20,101,74 --report out.html
  curveport reduce chain.curves -o out.curves --degree 6,7,6 --ends c1,c0 --joins c1,c2
  curveport reduce hill.curves -o out.curves --degree 5 --ends c1g2 --basis wang-ball

To reach a tolerance by adding segments, use convert.";

const SOLVERS: &[(&str, Solver)] = &[("bvls", Solver::Bvls), ("qp", Solver::Qp)];
const BASES: &[(&str, Basis)] =
    &[("bezier", Basis::Bezier), ("wang-ball", Basis::WangBall), ("said-ball", Basis::SaidBall)];

#[derive(Clone, Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    /// The file to read, or - for standard input
    input: PathBuf,
    #[command(flatten)]
    method: Method,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    reading: InputArgs,
}

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Reduction")]
struct Method {
    /// The degree of the result: one for all segments, or one for each
    #[arg(short, long, value_name = "M[,M...]", value_delimiter = ',', required = true)]
    degree: Vec<usize>,
    /// What the start and the end keep: free, c0, c1, c2, ..., g1, c1g2 or g2 [default: c0]
    #[arg(long, value_name = "A[,B]", value_parser = parse_ends)]
    ends: Option<[End; 2]>,
    /// What to minimise: l2, weighted (by 2t(1-t)) or samples:N (the sum over t = k/N)
    #[arg(long, value_name = "NORM", value_parser = parse_norm, default_value = "l2")]
    norm: Norm,
    /// Keep the control points that the ends leave free in a box: hull, X0,Y0,X1,Y1, or six
    /// numbers in 3D
    #[arg(long = "box", value_name = "BOX", value_parser = parse_box, allow_hyphen_values = true)]
    control_box: Option<ControlBox>,
    /// Grow the box by this much on every side
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    box_margin: Option<f64>,
    /// The method for the box; both find the same optimum
    #[arg(long, value_parser = one_of(SOLVERS), ignore_case = true, default_value = "bvls")]
    solver: Solver,
    /// Stop the solver early, with a result that meets every condition
    #[arg(long, value_name = "K")]
    max_iterations: Option<usize>,
    /// Optimise each whole curve, with this continuity at all joins or at each. A closed curve is
    /// joined across its seam too, unless --ends is given [default: each segment alone]
    #[arg(long, value_name = "cR[,cR...]", value_delimiter = ',', value_parser = parse_join)]
    joins: Vec<usize>,
    /// Keep the joins where they are
    #[arg(long)]
    pin_joins: bool,
    /// Lower one degree at a time, by blending; the result is the same
    #[arg(long)]
    stepwise: bool,
    /// The basis of the control points that are written [default: the input's]
    #[arg(long, value_parser = one_of(BASES), ignore_case = true)]
    basis: Option<Basis>,
    /// Write nothing and exit 3 if the proven distance is above this: 0.01mm, 0.1% or a number
    #[arg(short, long, value_name = "T")]
    tolerance: Option<Length>,
}

fn parse_ends(text: &str) -> Result<[End; 2]> {
    let one = |word: &str| {
        let word = word.trim().to_ascii_lowercase();
        let named = [End::Free, End::G1, End::C1G2, End::G2];
        let end = named.into_iter().find(|end| end.to_string() == word);
        end.or_else(|| parse_join(&word).ok().map(End::C)).ok_or_else(|| {
            Error::usage("give one or two of free, c0, c1, c2, ..., g1, c1g2 and g2")
        })
    };
    let (start, end) = text.split_once(',').unwrap_or((text, text));
    Ok([one(start)?, one(end)?])
}

fn parse_join(text: &str) -> Result<usize> {
    match text.trim().to_ascii_lowercase().as_str() {
        "g0" => Ok(0),
        word => word.strip_prefix('c').and_then(|order| order.parse().ok()).ok_or_else(|| {
            Error::usage("a join is c0, c1, c2, ...: geometric joins are not linear conditions")
                .with_remedy("convert --continuity keeps those")
        }),
    }
}

fn parse_norm(text: &str) -> Result<Norm> {
    match text.to_ascii_lowercase().as_str() {
        "l2" => Some(Norm::L2),
        "weighted" => Some(Norm::Weighted),
        word => {
            word.strip_prefix("samples:").and_then(|count| count.parse().ok()).map(Norm::Samples)
        }
    }
    .ok_or_else(|| Error::usage("give l2, weighted or samples:N, such as samples:20"))
}

fn parse_box(text: &str) -> Result<ControlBox> {
    match text.parse()? {
        BoxRule::Hull => Ok(ControlBox::Hull),
        BoxRule::Given(bounds) => Ok(ControlBox::Given(bounds)),
        BoxRule::Tight => Err(Error::usage(
            "control points come as near as the curve's own box only when segments are added",
        )
        .with_remedy("use hull, give the box's corners, or use convert")),
    }
}

impl Method {
    fn options(&self) -> Options {
        Options {
            degrees: self.degree.clone(),
            ends: self.ends,
            norm: self.norm,
            control_box: self.control_box,
            box_margin: self.box_margin.unwrap_or_default(),
            solver: self.solver,
            max_iterations: self.max_iterations,
            joins: self.joins.clone(),
            pin_joins: self.pin_joins,
            stepwise: self.stepwise,
            basis: self.basis,
        }
    }
}

pub fn run(args: &Args) -> Result<()> {
    let options = args.method.options();
    options.check()?;
    let input = console::open(&args.input)?;
    let output = reduce_input(args, options, &input).map_err(|error| input.blame(error))?;
    args.output.deliver(&input, output)
}

fn reduce_input(args: &Args, mut options: Options, input: &Input) -> Result<Output> {
    let (mut drawing, parts, from) = read(args, input)?;
    let to = args.output.choose(from, None)?;
    to.writer(from)?;
    if !is_curves(to.format)
        && options.basis.replace(Basis::Bezier).unwrap_or_default() != Basis::Bezier
    {
        let cause = format!("{} files cannot hold Ball curves", to.format.name);
        return Err(Error::usage(cause).with_remedy("write a .curves file, or leave out --basis"));
    }
    if drawing.paths().all(|path| path.segments().is_empty()) {
        return Err(convert::no_curves(&drawing));
    }
    convert::set_output_unit(&mut drawing, from, to.format, None)?;
    let extent = Extent::of(&drawing);
    let tolerance = args.method.tolerance.map(|length| length.resolve(&extent, &mut drawing.notes));
    let (tolerance, before) = (tolerance.transpose()?, Counts::of(drawing.paths()));

    let shapes: Vec<_> = drawing.shapes.iter().enumerate().collect();
    let mut outcomes = parallel::map(&shapes, |&(i, shape)| {
        let parts = parts.get(i).map_or(&[][..], Vec::as_slice);
        Outcome::of(shape, shape.label(i), parts, &options).map_err(|e| e.about(shape.label(i)))
    })
    .into_iter()
    .collect::<Result<Vec<_>>>()?;
    for (shape, outcome) in drawing.shapes.iter_mut().zip(&mut outcomes) {
        outcome.traced.before = std::mem::replace(&mut shape.paths, outcome.traced.after.clone());
    }
    let parts: Vec<Parts> = outcomes.iter_mut().map(|o| std::mem::take(&mut o.parts)).collect();

    let mut output = write(drawing, &parts, from, to)?;
    let report = &mut output.report;
    (report.command, report.before, report.tolerance) = ("reduce", before, tolerance);
    report.unit = to.format.conventions.unit_name(&extent);
    add_figures(report, &outcomes, &options)?;
    let curves = outcomes.into_iter().map(|outcome| outcome.traced);
    report.trace =
        args.output.wants_trace().then(|| Trace { curves: curves.collect(), ..Trace::default() });
    Ok(output)
}

fn is_curves(format: &Format) -> bool {
    format.parts.is_some()
}

fn read(args: &Args, input: &Input) -> Result<(Drawing, Vec<Parts>, &'static Format)> {
    let options = args.reading.options();
    let from = input.format(&options)?;
    let Some((read, _)) = from.parts else {
        return Ok((input.read(&options)?.0, Vec::new(), from));
    };
    let (mut drawing, parts) = read(&input.source(), &options.for_reader())?;
    drawing.unit = options.units.or(drawing.unit);
    Ok((drawing, parts, from))
}

fn write(
    mut drawing: Drawing,
    parts: &[Parts],
    from: &'static Format,
    to: Choice,
) -> Result<Output> {
    let after = Counts::of(drawing.paths());
    if let Some(limit) = to.format.accepts.degree.filter(|&limit| limit < after.degree) {
        return Err(Error::usage(format!("{} files hold no degree above {limit}", to.format.name))
            .with_remedy("lower --degree, or write a .curves file and see it with --report"));
    }
    let Some((_, write)) = to.format.parts else {
        for shape in &mut drawing.shapes {
            shape.paths =
                std::mem::take(&mut shape.paths).into_iter().flat_map(between_gaps).collect();
        }
        return convert::export(
            drawing.into(),
            from,
            to,
            &ConvertOptions::default(),
            &Watch::default(),
        );
    };
    let mut report = Report::new("reduce", from, to.format);
    (report.after, report.notes) = (after, std::mem::take(&mut drawing.notes));
    let bytes = write(&drawing, parts, &mut report.notes);
    Ok(Output { written: to.packed(Written::File(bytes))?, report })
}

/// Free ends part a path's segments, and a writer would draw across the gaps.
fn between_gaps(mut path: Path) -> Vec<Path> {
    // The ends of an arc are computed, and files give about ten digits.
    let hull = path.hull();
    let rounding = 1e-10 * hull.diagonal() + 64.0 * f64::EPSILON * hull.magnitude();
    let meet = |a: &Segment, b: &Segment| a.end().distance(b.start()) <= rounding;
    if path.segments().windows(2).all(|pair| meet(&pair[0], &pair[1])) {
        path.closed &= path.returns_to_start();
        return vec![path];
    }
    path.segments().chunk_by(meet).map(|stretch| Path::new(stretch.to_vec())).collect()
}

/// One shape, reduced.
#[derive(Default)]
struct Outcome {
    traced: Traced,
    parts: Parts,
    changed_paths: usize,
    error: f64,
    iterations: [usize; 3],
}

impl Outcome {
    fn of(shape: &Shape, label: String, parts: &[Part], options: &Options) -> Result<Self> {
        let mut outcome = Self { traced: Traced { label, ..Traced::default() }, ..Self::default() };
        let mut parts = parts.iter();
        for path in shape.paths.iter().filter(|path| !path.segments().is_empty()) {
            // The spans of a spline share its part.
            let spans = path
                .segments()
                .iter()
                .flat_map(|segment| std::iter::repeat_n(parts.next(), segment.beziers().len()));
            outcome.add(path, &spans.collect::<Vec<_>>(), options)?;
        }
        Ok(outcome)
    }

    fn add(&mut self, path: &Path, parts: &[Option<&Part>], options: &Options) -> Result<()> {
        let balls: Vec<_> = parts.iter().map(|&part| part?.ball.as_ref()).collect();
        let reduced = reduce_polygons(path, &balls, options)?;
        for ((points, part), ball) in reduced.control_points.into_iter().zip(parts).zip(&balls) {
            let basis = options.basis.or(ball.map(|ball| ball.basis)).unwrap_or_default();
            self.parts.push(Part {
                name: part.and_then(|part| part.name.clone()),
                ball: (basis != Basis::Bezier).then_some(Polygon { basis, points }),
            });
        }
        self.changed_paths += usize::from(reduced.path.segments() != path.segments());
        self.error = self.error.hypot(reduced.error);
        self.iterations = most(self.iterations, reduced.iterations);
        self.traced.changed = self.changed_paths > 0;
        self.traced.distance = self.traced.distance.max(reduced.distance);
        self.traced.boxes.extend(reduced.boxes);
        self.traced.after.push(reduced.path);
        Ok(())
    }
}

fn most(a: [usize; 3], b: [usize; 3]) -> [usize; 3] {
    [0, 1, 2].map(|axis| a[axis].max(b[axis]))
}

/// Completes the report, and refuses a distance above its tolerance.
fn add_figures(report: &mut Report, outcomes: &[Outcome], options: &Options) -> Result<()> {
    let farthest =
        outcomes.iter().map(|o| &o.traced).max_by(|a, b| a.distance.total_cmp(&b.distance));
    report.distance += farthest.map_or(0.0, |farthest| farthest.distance);
    if let (Some(tolerance), Some(farthest)) = (report.tolerance, farthest)
        && report.distance > tolerance
    {
        let (distance, unit) = (rounded_up(report.distance), report.unit);
        let cause = format!(
            "the optimum is up to {distance} {unit} away, above the tolerance of {} {unit}",
            rounded_up(tolerance)
        );
        return Err(Error::constraint(cause)
            .about(&farthest.label)
            .with_remedy("raise --degree, or use convert, which adds segments"));
    }
    report.refitted = outcomes.iter().map(|outcome| outcome.changed_paths).sum();
    let error = outcomes.iter().map(|outcome| outcome.error).fold(0.0, f64::hypot);
    let shown: f64 = format!("{error:.5e}").parse().unwrap_or(error);
    let [x, y, z] = outcomes.iter().map(|outcome| outcome.iterations).fold([0; 3], most);
    let iterations = match (options.control_box, z) {
        (None, _) => String::new(),
        (Some(_), 0) => format!("x {x}, y {y}"),
        (Some(_), _) => format!("x {x}, y {y}, z {z}"),
    };
    let each = outcomes.iter().map(|Outcome { traced, error, iterations, .. }| {
        json!({ "curve": traced.label, "error": error, "distance": traced.distance, "iterations": iterations })
    });
    report.details.extend([
        Detail::new("error", format!("{shown:?}, in the {} norm", options.norm), error),
        Detail::new("norm", "", options.norm.to_string()),
        Detail::new("iterations", iterations, [x, y, z]),
        Detail::new("reductions", "", each.collect::<Vec<_>>()),
    ]);
    Ok(())
}
