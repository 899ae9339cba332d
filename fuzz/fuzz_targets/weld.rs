//! Any bytes as filled shapes on a coarse grid, where they touch and coincide. The weld must
//! succeed, and show the same colour as the shapes at every point that is clear of their edges.
#![no_main]

use curveport::{
    Arc, Bezier, Color, ConvertOptions, Drawing, Input, InputOptions, Path, Point, Segment, Shape,
};

const TOLERANCE: f64 = 0.01;
/// Chords to a curve. On this grid they stay within `CLEAR` of it.
const CHORDS: u32 = 64;
const CLEAR: f64 = 0.03;

/// Three bits pick a place on the grid, and three more a miss by about the weld's snap, or less.
fn number(byte: u8) -> f64 {
    f64::from(byte & 7) + [0.0, 0.0, 1e-13, -1e-8, 2e-4, -5e-4, 8e-4, 0.37][usize::from(byte >> 5)]
}

fn shape(bytes: &[u8]) -> Shape {
    let points: Vec<Point> =
        bytes[1..].chunks(2).map(|p| Point::xy(number(p[0]), number(p[1]))).collect();
    let turn = std::f64::consts::TAU;
    let path = match bytes[0] & 3 {
        0 => Path::new(points.windows(2).map(|pair| Segment::Line(pair[0], pair[1]))),
        1 => Arc::circular(points[0], 1.0 + points[1].x, points[1].y, turn).into(),
        2 => Arc::new(
            points[0],
            Point::xy(1.0 + points[1].x, 0.0),
            points[2] + Point::xy(0.0, 1.0),
            0.0,
            turn,
        )
        .into(),
        _ => Bezier::new(points).unwrap().into(),
    };
    let mut shape = Shape::new([path.closed()]);
    (shape.style.fill, shape.style.even_odd) = (Some(Color(bytes[0] & 4, 0, 0)), bytes[0] & 8 > 0);
    shape
}

fn chords(shape: &Shape) -> Vec<[Point; 2]> {
    let curves = shape.paths.iter().flat_map(Path::beziers);
    let of = |curve: Bezier| {
        (0..CHORDS)
            .map(move |i| [i, i + 1].map(|k| curve.point_at(f64::from(k) / f64::from(CHORDS))))
    };
    curves.flat_map(of).collect()
}

fn is_near([a, b]: [Point; 2], point: Point) -> bool {
    let share = ((point - a).dot(b - a) / (b - a).dot(b - a).max(1e-30)).clamp(0.0, 1.0);
    point.distance(a + (b - a) * share) < CLEAR
}

fn colours_at(shapes: &[(&Shape, Vec<[Point; 2]>)], point: Point) -> Vec<Option<Color>> {
    let crossing = |&[a, b]: &[Point; 2]| {
        let rise = i32::from(b.y > point.y) - i32::from(a.y > point.y);
        if rise != 0 && a.x + (b.x - a.x) * (point.y - a.y) / (b.y - a.y) > point.x {
            rise
        } else {
            0
        }
    };
    let covering = shapes.iter().filter(|(shape, chords)| {
        let winding: i32 = chords.iter().map(crossing).sum();
        if shape.style.even_odd { winding % 2 != 0 } else { winding != 0 }
    });
    covering.map(|(shape, _)| shape.style.fill).collect()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let drawing: Drawing = bytes.chunks_exact(9).take(24).map(shape).collect();
    let mut options = ConvertOptions::default();
    (options.weld, options.tolerance) = (true, TOLERANCE.to_string().parse().ok());
    let output = match drawing.clone().write("svg", &options) {
        Ok(output) => output,
        Err(error) => return assert_eq!(error.kind(), curveport::ErrorKind::Input, "{error}"),
    };
    assert!(output.report.distance <= TOLERANCE);
    // Without its size and view box the file is read in its own numbers, with y negated.
    let text = String::from_utf8(output.bytes().unwrap().to_vec()).unwrap();
    let body = text.splitn(3, '>').nth(2).unwrap();
    let bare = format!("<svg xmlns='http://www.w3.org/2000/svg' width='1' height='1'>{body}");
    let welded =
        Drawing::read(&Input::from_bytes(bare.as_bytes()).unwrap(), &InputOptions::default())
            .unwrap();
    let [given, made] = [&drawing, &welded].map(|drawing| {
        drawing.shapes.iter().map(|shape| (shape, chords(shape))).collect::<Vec<_>>()
    });
    let mut random = curveport_fuzz::choices(bytes);
    for _ in 0..32 {
        let point = Point::xy(8.0 * random.f64(), 8.0 * random.f64());
        if !given.iter().flat_map(|(_, chords)| chords).any(|&chord| is_near(chord, point)) {
            let top = Vec::from_iter(colours_at(&given, point).pop());
            assert_eq!(colours_at(&made, point + Point::xy(0.0, 1.0)), top, "at {point:?}");
        }
    }
});
