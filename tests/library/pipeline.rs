//! Reading, building, fitting and writing drawings.

use std::f64::consts::{PI, TAU};

use curveport::{
    Arc, Bezier, Color, Drawing, ErrorKind, FileFormat, FitOptions, Layer, LossKind, Path, Point,
    Segment, Shape, Transform, Unit,
};
use kurbo::{BezPath, CubicBez, ParamCurveArclen, Shape as _};

use crate::{BRACKET, as_usvg_reads, input, options};

const PIXELS_PER_MM: f64 = 96.0 / 25.4;

#[test]
fn one_layer_of_a_dxf_becomes_arcs_in_svg() {
    let mut drawing = Drawing::read(&input(BRACKET), &Default::default()).unwrap();
    drawing.retain_layers(|layer| layer.name == "cut");
    assert!(drawing.fit(&FitOptions::arcs(0.01)).unwrap() <= 0.01);
    let mut segments = drawing.paths().flat_map(Path::segments);
    assert!(segments.all(|segment| matches!(segment, Segment::Line(..) | Segment::Arc(_))));
    drop(segments);

    let output = drawing.write("svg", &options("{}")).unwrap();
    let length: f64 =
        as_usvg_reads(output.bytes().unwrap()).iter().map(|p| p.perimeter(1e-6)).sum();
    let top = CubicBez::new((60., 20.), (45., 50.), (15., 5.), (0., 30.)).arclen(1e-6);
    assert!((length / PIXELS_PER_MM - (110.0 + top + 8.0 * PI)).abs() < 0.02, "{length}");
}

fn washer() -> Drawing {
    let mut washer =
        Shape::new([8.0, 4.0].map(|radius| Arc::circular(Point::ZERO, radius, 0.0, TAU)));
    (washer.layer, washer.style.stroke) = (Some(0), Some(Color(255, 0, 0)));
    let mut drawing = Drawing::from_iter([washer]);
    (drawing.layers, drawing.unit) = (vec![Layer::new("cut")], Some(Unit::Millimetre));
    drawing
}

#[test]
fn a_drawing_that_is_built_by_hand_is_written_in_every_drawing_format() {
    let svg = washer().write("svg", &options("{}")).unwrap();
    let bounds = as_usvg_reads(svg.bytes().unwrap())[0].bounding_box();
    assert!((bounds.width() / PIXELS_PER_MM - 16.0).abs() < 1e-3, "{bounds:?}");
    let fonts = ["otf", "ttf", "ttc", "woff", "woff2", "ufo", "designspace"];
    for format in FileFormat::all().filter(|format| !fonts.contains(&format.name())) {
        let output = washer().write(format.name(), &options("{}")).unwrap();
        assert_eq!((output.report.to, output.report.before.curves), (format.name(), 2));
    }
    let refusal = washer().write("curves", &options(r#"{"strict": true}"#)).unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::Constraint);
}

#[test]
fn what_reading_lost_is_in_the_report_of_writing() {
    let svg = b"<svg xmlns='http://www.w3.org/2000/svg'><path d='M0 0H9' stroke='red'/><text>a</text></svg>";
    let drawing = Drawing::read(&input(svg), &Default::default()).unwrap();
    assert!(drawing.losses().map(|loss| loss.kind).eq([LossKind::Text]));
    let report = drawing.write("dxf", &options("{}")).unwrap().report;
    assert!(report.losses().any(|loss| loss.kind == LossKind::Text));
}

#[test]
fn a_drawing_that_no_file_could_give_is_refused() {
    let faults: [fn(&mut Drawing); 4] = [
        |drawing| drawing.layers.clear(),
        |drawing| drawing.shapes[0].style.stroke_width = Some(f64::NAN),
        |drawing| drawing.transform(&Transform::uniform(1e300)),
        |drawing| drawing.shapes.clear(),
    ];
    for (fault, cause) in faults.into_iter().zip(["layer", "stroke", "coordinate", "no curves"]) {
        let mut drawing = washer();
        fault(&mut drawing);
        let error = drawing.write("svg", &options("{}")).unwrap_err();
        assert!(error.cause().contains(cause), "{error}");
    }
}

#[test]
fn a_fit_that_fails_leaves_the_drawing_and_names_the_shape() {
    let bow = |x: f64| Bezier::new([(x, 0.), (x + 1., 4.), (x + 5., 5.), (x + 7., 1.)]).unwrap();
    let mut drawing = Drawing::from_iter([Shape::new([bow(0.0)]), Shape::new([bow(1e13)])]);
    let error = drawing.fit(&FitOptions::new(2, 1e-3)).unwrap_err();
    assert_eq!(error.subject(), Some("curve 2"));
    assert_eq!(drawing.shapes[0].paths, [Path::from(bow(0.0))]);
}

#[cfg(feature = "kurbo")]
#[test]
fn kurbo_paths_come_back_as_they_went() {
    let source = BezPath::from_svg("M0 0L4 0Q6 2 4 4C3 6 1 6 0 0ZM9 9L8 7").unwrap();
    let shape = Shape::try_from(&source).unwrap();
    assert!(shape.paths.iter().map(Path::is_closed).eq([true, false]));
    assert_eq!(BezPath::try_from(&shape).unwrap(), source);
    assert!(BezPath::try_from(&washer().shapes[0]).is_err());
    let mut unsound = source;
    unsound.line_to((f64::NAN, 0.0));
    assert!(Shape::try_from(&unsound).is_err());
}
