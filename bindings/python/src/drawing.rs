//! Paths and drawings, which cross to Python as tuples.

use curveport::{
    Arc, BSpline, Bezier, Color, ConvertOptions, Dashes, Drawing, FitOptions, Layer, Path, Point,
    ReduceOptions, Result, Segment, Shape,
};
use pyo3::prelude::*;

use crate::documents::{Converted, Source, conversion, converted};
use crate::work::{Request, exception};

type Xyz = (f64, f64, f64);
type Rgb = (u8, u8, u8);
/// The kind, the points, the weights, and a spline's knots or an arc's start and sweep.
type SegmentParts = (String, Vec<Xyz>, Option<Vec<f64>>, Vec<f64>);
/// The segments, whether it is closed, and the partition.
type PathParts = (Vec<SegmentParts>, bool, Option<Vec<f64>>);
/// Stroke, its width, fill, even-odd, dashes and their offset.
type StyleParts = (Option<Rgb>, Option<f64>, Option<Rgb>, bool, Vec<f64>, f64);
type ShapeParts = (Vec<PathParts>, String, Option<usize>, StyleParts, Option<Py<ShapeRest>>);
type LayerParts = (String, Option<Rgb>, bool);
type DrawingParts = (Vec<ShapeParts>, Vec<LayerParts>, Option<String>, Option<Py<DrawingRest>>);

/// What a shape holds that Python does not see, such as its clips.
#[pyclass(frozen, module = "curveport._native")]
pub struct ShapeRest(Shape);

/// The same for a drawing: its page, and what reading it lost.
#[pyclass(frozen, module = "curveport._native")]
pub struct DrawingRest(Drawing);

#[pymethods]
impl DrawingRest {
    fn losses(&self) -> Vec<(&str, &str, usize)> {
        self.0.losses().map(|loss| (loss.kind.code(), loss.what.as_str(), loss.count)).collect()
    }
}

fn xyz(points: &[Point]) -> Vec<Xyz> {
    points.iter().map(|point| (point.x, point.y, point.z)).collect()
}

fn segment_parts(segment: &Segment) -> Vec<SegmentParts> {
    let one = |kind: &str, points: &[Point], weights: Option<&[f64]>, numbers: &[f64]| {
        vec![(kind.to_owned(), xyz(points), weights.map(Vec::from), numbers.to_vec())]
    };
    match segment {
        Segment::Line(start, end) => one("line", &[*start, *end], None, &[]),
        Segment::Arc(arc) => {
            one("arc", &[arc.center, arc.u, arc.v], None, &[arc.start_angle, arc.sweep])
        }
        Segment::Bezier(curve) => one("bezier", curve.points(), curve.weights(), &[]),
        Segment::Spline(spline) => one("spline", spline.points(), spline.weights(), spline.knots()),
        other => other.beziers().into_iter().flat_map(|c| segment_parts(&c.into())).collect(),
    }
}

fn segment((kind, points, weights, numbers): SegmentParts) -> Result<Segment> {
    let points: Vec<Point> = points.into_iter().map(Point::from).collect();
    Ok(match (kind.as_str(), points.as_slice(), numbers.as_slice(), weights) {
        ("line", &[start, end], ..) => Segment::Line(start, end),
        ("arc", &[center, u, v], &[start, sweep], _) => Arc::new(center, u, v, start, sweep).into(),
        ("spline", _, _, weights) => {
            let degree = numbers.len().saturating_sub(points.len() + 1);
            BSpline::new(degree, points, numbers, weights)?.into()
        }
        (.., Some(weights)) => Bezier::rational(points, weights)?.into(),
        _ => Bezier::new(points)?.into(),
    })
}

fn path_parts(path: &Path) -> PathParts {
    let own = path.partition();
    let is_plain = own == Path::new(path.segments().iter().cloned()).partition();
    (
        path.segments().iter().flat_map(segment_parts).collect(),
        path.is_closed(),
        (!is_plain).then_some(own),
    )
}

fn path((segments, closed, partition): PathParts) -> Result<Path> {
    let mut path = Path::new(segments.into_iter().map(segment).collect::<Result<Vec<_>>>()?);
    if let Some(partition) = partition {
        path = path.with_partition(partition)?;
    }
    Ok(if closed { path.closed() } else { path })
}

fn shape_parts(py: Python, mut shape: Shape) -> PyResult<ShapeParts> {
    let rgb = |color: Option<Color>| color.map(|Color(red, green, blue)| (red, green, blue));
    let (own, dashes) = (&shape.style, shape.style.dashes.as_deref().cloned().unwrap_or_default());
    let style = (
        rgb(own.stroke),
        own.stroke_width,
        rgb(own.fill),
        own.even_odd,
        dashes.lengths,
        dashes.offset,
    );
    let paths = std::mem::take(&mut shape.paths).iter().map(path_parts).collect();
    Ok((paths, shape.name.clone(), shape.layer, style, Some(Py::new(py, ShapeRest(shape))?)))
}

fn color(rgb: Option<Rgb>) -> Option<Color> {
    rgb.map(|(red, green, blue)| Color(red, green, blue))
}

fn shape((paths, name, layer, style, rest): ShapeParts) -> Result<Shape> {
    let mut shape = rest.map(|rest| rest.get().0.clone()).unwrap_or_default();
    (shape.name, shape.layer) = (name, layer);
    shape.paths = paths.into_iter().map(path).collect::<Result<_>>()?;
    let (own, (stroke, width, fill, even_odd, lengths, offset)) = (&mut shape.style, style);
    (own.stroke, own.stroke_width, own.fill, own.even_odd) =
        (color(stroke), width, color(fill), even_odd);
    let mut dashes = Dashes::new(lengths);
    dashes.offset = offset;
    own.dashes = (!dashes.lengths.is_empty()).then(|| dashes.into());
    Ok(shape)
}

#[pyfunction]
pub fn read(py: Python, source: Source, request: Request) -> PyResult<DrawingParts> {
    let mut drawing = request.run(py, || Drawing::read(&source.open()?, &request.options()?))?;
    let shapes = std::mem::take(&mut drawing.shapes).into_iter().map(|own| shape_parts(py, own));
    let layer = |own: &Layer| (own.name.clone(), own.color.map(|c| (c.0, c.1, c.2)), own.hidden);
    let (layers, unit) =
        (drawing.layers.iter().map(layer).collect(), drawing.unit.map(|u| u.to_string()));
    Ok((shapes.collect::<PyResult<_>>()?, layers, unit, Some(Py::new(py, DrawingRest(drawing))?)))
}

#[pyfunction]
pub fn write(py: Python, parts: DrawingParts, to: &str, request: Request) -> PyResult<Converted> {
    let (shapes, layers, unit, rest) = parts;
    request.run(py, || {
        let mut drawing = rest.map(|rest| rest.get().0.clone()).unwrap_or_default();
        drawing.shapes = shapes.into_iter().map(shape).collect::<Result<_>>()?;
        let layer = |(name, rgb, hidden): LayerParts| {
            let mut layer = Layer::new(name);
            (layer.color, layer.hidden) = (color(rgb), hidden);
            layer
        };
        drawing.layers = layers.into_iter().map(layer).collect();
        drawing.unit = unit.as_deref().map(str::parse).transpose()?;
        Ok(converted(drawing.write(to, &conversion(&request)?)?, &request))
    })
}

/// Each path's fit, with its distance. `goal` is the degree, the tolerance, whether to give arcs,
/// and whether to give separate curves.
#[pyfunction]
pub fn fit(
    py: Python,
    paths: Vec<PathParts>,
    goal: (usize, f64, bool, bool),
    request: Request,
) -> PyResult<(Vec<PathParts>, f64)> {
    request.run(py, || {
        let (asked, mut options) =
            (request.options::<ConvertOptions>()?, FitOptions::new(goal.0, goal.1));
        (options.arcs, options.separate_curves) = (goal.2, goal.3);
        (options.continuity, options.effort) = (asked.continuity.unwrap_or_default(), asked.effort);
        (options.simplify, options.corner_angle) =
            (asked.simplify == Some(true), asked.corner_angle);
        options.box_rule = asked.box_rule;
        let shapes = paths.into_iter().map(|parts| Ok(Shape::new([path(parts)?])));
        let mut drawing: Drawing = shapes.collect::<Result<_>>()?;
        let distance = drawing.fit(&options)?;
        Ok((drawing.paths().map(path_parts).collect(), distance))
    })
}

/// A path's optimum, its control points in the basis that was asked for, its error and distance.
type Reduced = (PathParts, Vec<Vec<Xyz>>, f64, f64);

#[pyfunction]
pub fn reduce(py: Python, paths: Vec<PathParts>, request: Request) -> PyResult<Vec<Reduced>> {
    request.run(py, || {
        let options = request.options::<ReduceOptions>()?.method;
        let one = |parts| {
            let new = curveport::reduce::reduce(&path(parts)?, &options)?;
            let points = new.control_points.iter().map(|points| xyz(points)).collect();
            Ok((path_parts(&new.path), points, new.error, new.distance))
        };
        paths.into_iter().map(one).collect()
    })
}

/// A path as Bézier curves, exactly.
#[pyfunction]
pub fn beziers(py: Python, parts: PathParts) -> PyResult<Vec<SegmentParts>> {
    let curves = path(parts).map_err(|error| exception(py, error))?.beziers();
    Ok(curves.into_iter().flat_map(|curve| segment_parts(&curve.into())).collect())
}
