//! The optimum at given degrees for every curve of a document.

mod options;

pub use options::ReduceOptions;
use serde_json::json;

use super::{ConvertOptions, Counts, Detail, FileFormat, Input, Output, Report, Trace, Traced};
use crate::drawing::{Drawing, Shape};
use crate::error::{Error, Result};
use crate::formats::figures::rounded_up;
use crate::formats::{Extent, Format, Part, Parts, Written};
use crate::geometry::ball::Polygon;
use crate::geometry::{Path, Segment};
use crate::parallel;
use crate::reduce::{Basis, Options, reduce_polygons};

/// [Reduces](crate::reduce::reduce) every curve of a document, and writes the format with the name
/// or extension `to`.
///
/// ```
/// use curveport::{Input, ReduceOptions, reduce_document};
///
/// let hull = b"CURVES-1; #1 = BEZIER('bow', ((0,0), (1,4), (3,-2), (5,5), (7,1))); END;";
/// let mut options = ReduceOptions::default();
/// options.method.degrees = vec![3];
/// let report = reduce_document(&Input::from_bytes(hull)?, "curves", &options)?.report;
/// assert_eq!((report.after.degree, report.after.segments), (3, 1));
/// # Ok::<(), curveport::Error>(())
/// ```
///
/// # Errors
/// As [`convert`](crate::convert()).
pub fn reduce_document(input: &Input, to: &str, options: &ReduceOptions) -> Result<Output> {
    options.method.check()?;
    reduce_to(input, FileFormat::named(to)?, options)
}

pub fn reduce_to(input: &Input, to: FileFormat, options: &ReduceOptions) -> Result<Output> {
    let mut output = reduce_input(input, to, options).map_err(|error| input.blame(error))?;
    output.report.input = input.name().to_owned();
    if options.strict {
        output.report.refuse_losses(&options.allow).map_err(|error| input.blame(error))?;
    }
    Ok(output)
}

fn reduce_input(input: &Input, to: FileFormat, asked: &ReduceOptions) -> Result<Output> {
    let (from, mut options) = (input.format(&asked.input)?, asked.method.clone());
    let (mut drawing, parts) = read(input, from, asked)?;
    to.writer(from)?;
    if to.format.parts.is_none()
        && options.basis.replace(Basis::Bezier).unwrap_or_default() != Basis::Bezier
    {
        let cause = format!("{} files cannot hold Ball curves", to.format.name);
        return Err(Error::usage(cause).with_remedy("write a .curves file, or leave out `basis`"));
    }
    if drawing.paths().all(|path| path.segments().is_empty()) {
        return Err(super::no_curves(&drawing));
    }
    super::set_output_unit(&mut drawing, from, to.format, None)?;
    let extent = Extent::of(&drawing);
    let tolerance = asked.tolerance.map(|length| length.resolve(&extent, &mut drawing.notes));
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
        asked.keep_curves.then(|| Trace { curves: curves.collect(), ..Trace::default() });
    Ok(output)
}

fn read(input: &Input, from: &Format, asked: &ReduceOptions) -> Result<(Drawing, Vec<Parts>)> {
    let Some((read, _)) = from.parts else {
        return Ok((Drawing::read(input, &asked.input)?, Vec::new()));
    };
    let (mut drawing, parts) = read(&input.source(), &input.reading(&asked.input))?;
    drawing.unit = asked.input.units.or(drawing.unit);
    Ok((drawing, parts))
}

fn write(
    mut drawing: Drawing,
    parts: &[Parts],
    from: &'static Format,
    to: FileFormat,
) -> Result<Output> {
    let after = Counts::of(drawing.paths());
    if let Some(limit) = to.format.accepts.degree.filter(|&limit| limit < after.degree) {
        return Err(Error::usage(format!("{} files hold no degree above {limit}", to.format.name))
            .with_remedy("lower `degree`, or write a .curves file and see it with `report`"));
    }
    let Some((_, write)) = to.format.parts else {
        for shape in &mut drawing.shapes {
            shape.paths =
                std::mem::take(&mut shape.paths).into_iter().flat_map(between_gaps).collect();
        }
        return super::export(drawing.into(), from, to, &ConvertOptions::default(), None);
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
            .with_remedy("raise `degree`, or use convert, which adds segments"));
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
