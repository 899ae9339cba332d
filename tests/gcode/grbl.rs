//! Random extreme arcs, run through the arithmetic of Grbl 1.1 and measured by plain geometry.

use std::f64::consts::{PI, TAU};

use curveport::{Arc, ConvertOptions, Drawing, Join, Path, Point, Shape, Unit};

/// As Grbl reads a number: eight digits, scaled down in `f32`.
fn single(text: &str) -> f32 {
    let digits = text.trim_start_matches('-');
    let whole = digits.find('.').unwrap_or(digits.len());
    let kept: String = digits.chars().filter(char::is_ascii_digit).take(8).collect();
    let (mut value, decimals) = (kept.parse::<u32>().unwrap() as f32, kept.len() - whole);
    (0..decimals / 2).for_each(|_| value *= 0.01);
    value *= if decimals % 2 == 1 { 0.1 } else { 1.0 };
    if text.starts_with('-') { -value } else { value }
}

/// The angle that Grbl turns by, or a panic for its error 33.
fn grbl_turn(from: [f32; 2], to: [f32; 2], [i, j]: [f32; 2], sign: f32) -> f64 {
    let radius = i.hypot(j);
    let miss = ((to[0] - from[0] - i).hypot(to[1] - from[1] - j) - radius).abs();
    assert!(miss <= 0.005 || miss <= 0.5 && miss <= 0.001 * radius, "error 33: {miss}");
    let (x, y) = (to[0] - (from[0] + i), to[1] - (from[1] + j));
    let turn = sign * (j * x - i * y).atan2(-i * x - j * y);
    f64::from(turn) + if turn <= 5e-7 { TAU } else { 0.0 }
}

/// The points that a program passes, and the length that it cuts. Its unit is `scale` mm long.
fn run(program: &str, scale: f32, offset: f32) -> (Vec<Point>, f64) {
    let (mut at, mut rough, mut points, mut length) = (Point::ZERO, [0.0; 2], Vec::new(), 0.0);
    for line in program.lines().filter(|line| line.contains(" X")) {
        assert!(line.replace(' ', "").len() < 80, "{line}");
        let word = |letter| line.split(' ').find_map(|word| word.strip_prefix(letter)).unwrap();
        let exact = |x, y| Point::xy(word(x).parse().unwrap(), word(y).parse().unwrap());
        let (to, rough_to) =
            (exact('X', 'Y'), ['X', 'Y'].map(|a| single(word(a)) * scale + offset));
        match word('G') {
            "0" => {}
            "1" => {
                points.extend((0..=8).map(|i| at + (to - at) * (f64::from(i) / 8.0)));
                length += at.distance(to);
            }
            code => {
                let (center, sign) = (at + exact('I', 'J'), if code == "2" { -1.0 } else { 1.0 });
                let angle = |point: Point| (point.y - center.y).atan2(point.x - center.x);
                let turn = (sign * (angle(to) - angle(at))).rem_euclid(TAU);
                let offsets = ['I', 'J'].map(|axis| single(word(axis)) * scale);
                let rough_turn = grbl_turn(rough, rough_to, offsets, sign as f32);
                assert!(
                    (rough_turn - turn).abs() < 1.0,
                    "{line} turns by {rough_turn}, not {turn}"
                );
                let arc = Arc::circular(center, at.distance(center), 0.0, 0.0);
                let along = |i| arc.point_at(angle(at) + sign * turn * f64::from(i) / 16.0);
                points.extend((0..=16).map(along).chain([to]));
                length += at.distance(center) * turn;
            }
        }
        (at, rough) = (to, rough_to);
    }
    (points, length)
}

fn distance_to(arc: &Arc, point: Point) -> f64 {
    let offset = point - arc.center;
    let past = (arc.sweep.signum() * (offset.y.atan2(offset.x) - arc.start_angle)).rem_euclid(TAU);
    let ends = [0.0, arc.sweep].map(|turn| arc.point_at(arc.start_angle + turn).distance(point));
    if past <= arc.sweep.abs() { (offset.length() - arc.u.x).abs() } else { ends[0].min(ends[1]) }
}

#[test]
fn no_arc_is_refused_or_becomes_a_circle_and_each_is_within_the_claim() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut arcs = 0;
    for _ in 0..3000 {
        let mut between = |low: f64, high: f64| low * (high / low).powf(random.f64());
        let (radius, small, tolerance) =
            (between(1e-3, 1e6), between(1e-7, 1.0), between(1e-3, 0.5));
        let unit = if random.bool() { Unit::Millimetre } else { Unit::Inch };
        let sweep = [small, PI, TAU - small, TAU, TAU * random.f64()][random.usize(..5)];
        let sweep = sweep.min(3000.0 / radius) * if random.bool() { 1.0 } else { -1.0 };
        let (start, angle) = (Point::xy(random.f64(), -random.f64()) * 900.0, TAU * random.f64());
        let center = start - Point::xy(angle.cos(), angle.sin()) * radius;
        let scale = unit.millimetres();
        let arc = Arc::circular(center / scale, radius / scale, angle, sweep);

        let mut drawing = Drawing::from_iter([Shape::new([Path::from(arc)])]);
        drawing.unit = Some(unit);
        let mut options = ConvertOptions::default();
        (options.units, options.tolerance) = (Some(unit), Some((tolerance / scale).into()));
        (options.join, options.simplify) = (Join::Off, Some(false));
        let output = drawing.write("gcode", &options).unwrap();
        let program = std::str::from_utf8(output.bytes().unwrap()).unwrap();
        arcs += usize::from(program.contains(" I"));

        let (points, length) = run(program, scale as f32, -1000.0 * random.f32());
        let claim = output.report.distance;
        assert!(claim <= tolerance / scale);
        for point in &points {
            assert!(distance_to(&arc, *point) <= claim, "{arc:?} at {point:?}\n{program}");
        }
        // All of it is cut, and once.
        let (own, moves) = (arc.u.x * sweep.abs(), points.len() as f64 / 9.0);
        assert!((length - own).abs() <= (4.0 + moves) * claim, "{length} of {own}\n{program}");
    }
    assert!(arcs > 1000, "only {arcs} programs have an arc");
}
