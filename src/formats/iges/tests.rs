//! Each fixture against the geometry that its first line states, and the writer against the reader.

use std::f64::consts::{FRAC_PI_2, PI, SQRT_2, TAU};

use super::FORMAT;
use crate::drawing::{Color, Drawing, Layer, Notes, Shape, Unit};
use crate::formats::{ReadOptions, Source, WriteOptions};
use crate::geometry::{Arc, BSpline, Bezier, Path, Point, Segment};
use crate::measure::hausdorff;

fn read(bytes: &[u8]) -> Drawing {
    let source = Source { bytes, path: None, files: &crate::formats::files::NO_FILES };
    assert!((FORMAT.sniff)(&source));
    (FORMAT.read)(&source, &ReadOptions::default()).unwrap()
}

fn fixture(name: &str) -> Drawing {
    read(
        &std::fs::read(format!("{}/fixtures/iges/{name}.igs", env!("CARGO_MANIFEST_DIR"))).unwrap(),
    )
}

#[track_caller]
fn assert_same(drawing: &Drawing, expected: &[Path]) {
    let found: Vec<Path> = drawing.paths().cloned().collect();
    let distance = hausdorff::distance(&found, expected, None);
    assert!(distance.upper < 1e-8, "{distance:?} in {found:?}");
}

#[track_caller]
fn draws(name: &str, expected: &[Path]) -> Drawing {
    let drawing = fixture(name);
    assert_same(&drawing, expected);
    drawing
}

fn lines(points: &[(f64, f64, f64)]) -> Path {
    Path::new(points.windows(2).map(|ends| Segment::Line(ends[0].into(), ends[1].into())))
}

fn line() -> Path {
    lines(&[(0., 0., 0.), (3., 4., 0.)])
}

fn rectangle(width: f64) -> Path {
    lines(&[(0., 0., 0.), (width, 0., 0.), (width, 4., 0.), (0., 4., 0.), (0., 0., 0.)])
}

fn arc(center: (f64, f64, f64), radius: f64, sweep: f64) -> Path {
    Arc::circular(center.into(), radius, 0.0, sweep).into()
}

/// y = x², from `a` to `b`.
fn parabola(a: f64, b: f64) -> Path {
    Bezier::new([(a, a * a), ((a + b) / 2.0, a * b), (b, b * b)]).unwrap().into()
}

fn lost(drawing: &Drawing) -> Vec<(&str, usize)> {
    drawing.notes.left_out.values().map(|loss| (loss.what.as_str(), loss.count)).collect()
}

#[test]
fn conics() {
    draws("arc", &[arc((1., 1., 5.), 2.0, 1.5 * PI)]);
    draws("circle", &[arc((0., 0., 0.), 2.0, TAU)]);
    draws("ellipse", &[Arc::new(Point::ZERO, Point::X, Point::Y * 2.0, 0.0, PI).into()]);
    let (major, minor) = (Point::xy(SQRT_2, SQRT_2), Point::xy(-SQRT_2, SQRT_2) / 2.0);
    draws("ellipse-general", &[Arc::new(Point::xy(1.0, 2.0), major, minor, 0.0, TAU).into()]);
    let turned = fixture("rounded-matrix");
    assert!(
        matches!(turned.shapes[0].paths[0].segments(), [Segment::Arc(arc)] if arc.radius().is_some())
    );
    draws("parabola", &[parabola(-1.0, 2.0)]);
    let hyperbola = fixture("hyperbola").shapes[0].paths[0].beziers().remove(0);
    assert_eq!((hyperbola.start(), hyperbola.end()), (Point::xy(5.0, -4.0), Point::xy(5.0, 4.0)));
    for point in [0.2, 0.5, 0.9].map(|t| hyperbola.point_at(t)) {
        assert!((point.x - point.y.hypot(3.0)).abs() < 1e-12);
    }
}

#[test]
fn polylines_and_splines() {
    let triangle = lines(&[(0., 0., 2.), (1., 0., 2.), (0., 1., 2.), (0., 0., 2.)]);
    let drawing = draws("copious-data", &[triangle, lines(&[(5., 0., 0.), (6., 0., 1.)])]);
    assert!(drawing.shapes[0].paths[0].is_closed());
    let twisted = Bezier::new([(0., 0., 0.), (1., 0., 0.), (2., 3., 0.), (3., 9., 27.)]).unwrap();
    draws("parametric-spline", &[twisted.into()]);
    draws("b-spline-rational", &[arc((0., 0., 0.), 1.0, FRAC_PI_2)]);
    draws("b-spline-range", &[parabola(0.5, 1.0)]);
    draws("b-spline-unclamped", &[parabola(0.0, 1.0)]);
}

#[test]
fn structure() {
    let disc =
        draws("composite", &[arc((0., 0., 0.), 1.0, PI), lines(&[(-1., 0., 0.), (1., 0., 0.)])]);
    assert!(disc.paths().count() == 1 && disc.paths().all(Path::is_closed));
    draws("matrices", &[lines(&[(1., 0., 10.), (-3., 3., 10.)])]);
    let placed = [lines(&[(10., 0., 0.), (16., 8., 0.)]), lines(&[(1., 0., 0.), (-3., 3., 0.)])];
    assert_eq!(draws("subfigures", &placed).shapes[1].name, "pin");
    assert_eq!(draws("groups", &[line()]).shapes.len(), 1);
    assert_eq!(lost(&draws("annotations", &[line()])), [("dimension", 1), ("point", 1)]);
}

#[test]
fn units_and_delimiters() {
    assert_eq!(draws("line", &[line()]).unit, Some(Unit::Millimetre));
    assert_eq!(draws("inches", &[line()]).unit, Some(Unit::Inch));
    assert_eq!(draws("unit-by-name", &[line()]).unit, Some(Unit::Centimetre));
    let small = draws("microns", &[lines(&[(0., 0., 0.), (3e-3, 4e-3, 0.)])]);
    assert_eq!(small.unit, Some(Unit::Millimetre));
    assert_eq!(draws("own-delimiters", &[line()]).shapes[0].name, "a/b#,;");
}

#[test]
fn attributes() {
    let Drawing { shapes, layers, .. } = fixture("attributes");
    assert_eq!(
        (shapes[0].name.as_str(), shapes[0].style.stroke),
        ("EDGE", Some(Color(51, 102, 255)))
    );
    assert_eq!(layers[shapes[0].layer.unwrap()].name, "cut");
    assert_eq!(shapes[1].style.stroke, Some(Color(255, 0, 0)));
    assert!(layers[shapes[1].layer.unwrap()].hidden);
}

#[test]
fn edges_of_faces() {
    let hole = arc((2., 2., 0.), 1.0, TAU);
    assert_eq!(lost(&draws("trimmed-surface", &[rectangle(4.0), hole.clone()])), [("face", 1)]);
    draws("bounded-surface", &[hole]);
    let square = draws("parameter-curve-only", &[rectangle(4.0)]);
    assert_eq!(lost(&square), [("curve given only in a surface's parameters", 1), ("face", 1)]);
    draws("b-spline-surface", &[rectangle(2.0)]);
    let quarter = [
        arc((0., 0., 0.), 2.0, FRAC_PI_2),
        arc((0., 0., 3.), 2.0, FRAC_PI_2),
        lines(&[(2., 0., 0.), (2., 0., 3.)]),
        lines(&[(0., 2., 0.), (0., 2., 3.)]),
    ];
    for name in ["surface-of-revolution", "tabulated-cylinder", "ruled-surface"] {
        draws(name, &quarter);
    }
    let shell = draws("shell", &[rectangle(4.0), lines(&[(0., 0., 0.), (4., 4., 0.)])]);
    assert_eq!((shell.shapes.len(), lost(&shell)), (5, vec![("face", 2)]));
}

fn bytes_of(drawing: &Drawing) -> Vec<u8> {
    let (mut shapes, options) = (drawing.shapes.clone(), WriteOptions::default());
    match FORMAT.write.unwrap()(drawing, &mut shapes, &options, &mut Notes::default()).unwrap() {
        crate::formats::Written::File(bytes) => bytes,
        other => panic!("{other:?}"),
    }
}

fn written(drawing: &Drawing) -> Drawing {
    let bytes = bytes_of(drawing);
    assert!(
        bytes.is_ascii()
            && bytes.chunks(81).all(|line| line.iter().position(|&b| b == b'\n') == Some(80))
    );
    read(&bytes)
}

#[test]
fn random_curves_come_back() {
    let mut random = fastrand::Rng::with_seed(5);
    for case in 0..200 {
        let depth = f64::from(case % 2);
        let [a, b, c, d] =
            [0; 4].map(|_| Point::new(random.f64(), random.f64() - 0.5, random.f64() * depth));
        let sweep = [TAU, -TAU, 1e-10, 12.0 * random.f64() - 6.0][random.usize(..4)];
        let knots = vec![0., 0., 0., 0.3, 1., 1., 1.];
        let first: Segment = match case % 5 {
            0 => Arc::circular(a, b.x, 7.0 * c.x, sweep).into(),
            1 => Arc::new(a, b, c, 7.0 * d.x, sweep).into(),
            2 => Arc::new(a, b, b.cross(c).unit().unwrap() * b.length(), d.x, sweep).into(),
            3 => BSpline::new(2, vec![a, b, c, d], knots, Some(vec![1., 2., 0.5, 1.]))
                .unwrap()
                .into(),
            _ => BSpline::new(1, vec![a, b, c, d], vec![0., 0., 1., 1., 2., 2.], None)
                .unwrap()
                .into(),
        };
        let next = random.bool().then(|| Segment::Line(first.end(), Point::X));
        let paths = [Path::new([first].into_iter().chain(next)), line()];
        let shapes = paths.clone().map(Shape::of).to_vec();
        assert_same(&written(&Drawing { shapes, ..Drawing::default() }), &paths);
    }
}

#[test]
fn names_stay_text_and_attributes_come_back() {
    let name = format!("a,b;5H'{}", "long".repeat(40));
    let mut shape =
        Shape { name: format!("{name}\né"), layer: Some(0), ..Shape::of(rectangle(1.0)) };
    shape.style.stroke = Some(Color(1, 127, 254));
    let layers = vec![Layer { name: "cut;".to_owned(), ..Layer::default() }];
    let drawing =
        Drawing { shapes: vec![shape], layers, unit: Some(Unit::Foot), ..Drawing::default() };
    let back = written(&drawing);
    assert_eq!(back.shapes[0].name, format!("{name}__"));
    assert_eq!(
        (back.shapes[0].style.clone(), &back.layers, back.unit),
        (drawing.shapes[0].style.clone(), &drawing.layers, drawing.unit)
    );
    let in_points = written(&Drawing { unit: Some(Unit::Point), ..drawing });
    assert!((in_points.bounds().max.x - 25.4 / 72.0).abs() < 1e-15);
}

#[test]
fn curves_that_only_serve_a_flash_or_an_offset_are_not_drawn() {
    let drawing = draws("serving-curves", &[line()]);
    assert_eq!(lost(&drawing), [("flash", 1), ("offset curve", 1)]);
}

#[test]
fn a_revolution_from_an_angle_of_many_turns_is_written_as_it_was_read() {
    let text = include_str!("../../../fixtures/iges/surface-of-revolution.igs");
    let drawing = read(text.replace("0.,1.5707963267948966", "4294967295,4294967296").as_bytes());
    let paths: Vec<Path> = drawing.paths().cloned().collect();
    assert_same(&written(&drawing), &paths);
    // The arcs have radius 2 and sweep one radian.
    let chord = |path: &Path| path.segments[0].start().distance(path.segments[0].end());
    assert!((chord(&paths[2]) - 4.0 * 0.5_f64.sin()).abs() < 1e-12);
}

#[test]
fn directory_fields_without_meaning_are_zero() {
    let ellipse = Arc::new(Point::ZERO, Point::X, Point::Z * 2.0, 0.0, PI);
    let shapes = vec![Shape { name: "rib".to_owned(), ..Shape::of(ellipse) }];
    let drawing = Drawing { shapes, ..Drawing::default() };
    let text = String::from_utf8(bytes_of(&drawing)).unwrap();
    for kind in ["     124", "     406"] {
        let entry = text.lines().find(|line| line.starts_with(kind)).unwrap();
        assert_eq!((entry[24..32].trim(), &entry[68..72]), ("0", "0000"), "{entry}");
    }
}

/// The parameters in one section of a file with one entity, split at every comma.
fn parameters_of(path: impl Into<Path>, section: &str) -> Vec<String> {
    let drawing = Drawing { shapes: vec![Shape::of(path.into())], ..Drawing::default() };
    let text = String::from_utf8(bytes_of(&drawing)).unwrap();
    let width = if section == "P" { 64 } else { 72 };
    let lines = text.lines().filter(|line| &line[72..73] == section);
    let record: String = lines.map(|line| line[..width].trim_end()).collect();
    record.strip_suffix(';').unwrap().split(',').map(str::to_owned).collect()
}

#[test]
fn the_header_declares_doubles_and_no_date_for_the_model() {
    // Parameter 1 is a comma, so each later one has its own number as its index.
    let global = parameters_of(line(), "G");
    assert_eq!(global[8..=11], ["308", "15", "308", "15"]);
    assert_eq!(global[23..], ["11", "0", ""]);
}

#[test]
fn a_spline_in_any_plane_is_flagged_with_its_normal() {
    let cubic =
        |z: f64| Bezier::new([(0., 0., 0.), (4., 0., 3.), (4., 5., 3.), (8., 1., z)]).unwrap();
    // With z = 6 all four points have 3x = 4z.
    let flat = parameters_of(cubic(6.0), "P");
    let [x, y, z] = [3, 2, 1].map(|back| flat[flat.len() - back].parse().unwrap());
    assert_eq!(flat[3], "1");
    assert!((Point::new(x, y, z).dot(Point::new(0.6, 0.0, -0.8)).abs() - 1.0).abs() < 1e-15);
    assert_eq!(parameters_of(cubic(6.000001), "P")[3], "0");
}
