use std::f64::consts::{PI, TAU};

use super::*;
use crate::fit::{Accepts, Arcs, Continuity, Form};
use crate::geometry::{Arc, Path};
use crate::measure::continuity::SMOOTH_ANGLE;
use crate::measure::hausdorff;

fn spec(tolerance: f64) -> Spec {
    Spec {
        accepts: Accepts { degree: None, rational: false, splines: false, arcs: Arcs::Circular },
        tolerance,
        continuity: Continuity::Keep,
        box_rule: None,
        effort: Effort::Compact,
        form: Form::Spline,
        same_parameter: false,
        simplify: None,
    }
}

/// Fits, and checks every promise.
#[track_caller]
fn fit(source: &[Bezier], spec: &Spec) -> Vec<Segment> {
    let (segments, bound) = fit_run(source, [spec.continuity == Continuity::C0; 2], spec).unwrap();
    let paths = [Path::new(source.iter().cloned()), Path::new(segments.clone())];
    let lower = hausdorff::distance(&paths[..1], &paths[1..], None).lower;
    assert!(lower <= bound && bound <= spec.tolerance, "{lower} and {bound} for {source:?}");
    let (first, last) = (&segments[0], &segments[segments.len() - 1]);
    assert!(first.start().distance(source[0].start()) < 1e-9);
    assert!(last.end().distance(source[source.len() - 1].end()) < 1e-9);
    let smooth =
        |a: Option<Point>, b: Option<Point>| a.unwrap().angle_to(b.unwrap()) < SMOOTH_ANGLE;
    if spec.continuity != Continuity::C0 {
        assert!(smooth(first.start_tangent(), source[0].start_tangent()));
        assert!(smooth(last.end_tangent(), source[source.len() - 1].end_tangent()));
    }
    for pair in segments.windows(2) {
        assert!(pair[0].end().distance(pair[1].start()) < 1e-9);
        assert!(smooth(pair[0].end_tangent(), pair[1].start_tangent()), "{source:?}");
    }
    assert!(segments.iter().all(|segment| spec.accepts.segment(segment)));
    segments
}

fn cubic(points: [(f64, f64); 4]) -> Bezier {
    Bezier::new(points).unwrap()
}

/// Four cubics, within 0.03 % of the unit circle.
fn cubic_circle() -> Vec<Bezier> {
    let k = 4.0 / 3.0 * (PI / 8.0).tan();
    let turned = |quarters: i32| {
        let mut curve = cubic([(1.0, 0.0), (1.0, k), (k, 1.0), (0.0, 1.0)]);
        curve.transform(&Transform::rotation(f64::from(quarters) * PI / 2.0));
        curve
    };
    (0..4).map(turned).collect()
}

fn ellipse() -> Vec<Bezier> {
    Arc::new(Point::ZERO, Point::X * 2.0, Point::Y, 0.3, TAU).beziers()
}

#[test]
fn a_circle_becomes_one() {
    let [Segment::Arc(arc)] = fit(&cubic_circle(), &spec(3e-4))[..] else { panic!("not one arc") };
    assert!(arc.is_full() && arc.center.length() < 3e-4);
    assert_eq!(fit(&cubic_circle()[..3], &spec(3e-4)).len(), 1);
    assert!(fit(&cubic_circle(), &spec(1e-5)).len() > 4);
}

#[test]
fn a_flat_curve_becomes_a_line_unless_its_tangents_forbid() {
    let flat = [cubic([(0.0, 0.0), (1.0, 1e-4), (2.0, -1e-4), (3.0, 0.0)])];
    assert!(matches!(fit(&flat, &spec(1e-3))[..], [Segment::Line(..)]));
    let wavy = [cubic([(0.0, 0.0), (1.0, 0.01), (2.0, -0.01), (3.0, 0.0)])];
    assert_eq!(fit(&wavy, &spec(0.01)).len(), 2);
    assert_eq!(fit(&wavy, &Spec { continuity: Continuity::C0, ..spec(0.01) }).len(), 1);
}

#[test]
fn lines_and_arcs_in_a_spline_come_back() {
    let mut source = vec![cubic([(1.0, -3.0), (1.0, -2.0), (1.0, -1.0), (1.0, 0.0)])];
    source.extend(Arc::circular(Point::ZERO, 1.0, 0.0, PI).beziers());
    source.extend(Arc::circular(Point::xy(-4.0, 0.0), 3.0, 0.0, -1.0).beziers());
    let [Segment::Line(_, end), Segment::Arc(small), Segment::Arc(large)] =
        fit(&source, &spec(1e-3))[..]
    else {
        panic!("not a line and two arcs")
    };
    assert_eq!(end, Point::X);
    assert!((small.u.length() - 1.0).abs() < 1e-3 && (large.u.length() - 3.0).abs() < 1e-2);
}

/// An arc of length h is at best |κ′|·h³/(72√3) from a curve, in a long tangent-continuous chain.
/// Biarcs that meet the curve and its tangents need 1.45 times as many.
#[test]
fn the_count_is_near_the_asymptotic_least() {
    let tolerance = 1e-6;
    let density = |i: i32| {
        let (sin, cos) = (TAU * (f64::from(i) + 0.5) / 4000.0).sin_cos();
        let speed = (2.0 * sin).hypot(cos);
        let change = 18.0 * (sin * cos).abs() / speed.powi(6);
        (change / (72.0 * 3f64.sqrt() * tolerance)).cbrt() * speed * TAU / 4000.0
    };
    let least: f64 = (0..4000).map(density).sum();
    let count = fit(&ellipse(), &spec(tolerance)).len();
    assert!(count as f64 <= 1.06 * least, "{count} against {least}");
}

#[test]
fn arcs_stay_in_the_box() {
    let bounds = Bounds::xy(-2.0, -1.0, 2.0, 1.0);
    for tolerance in [0.1, 1e-2, 1e-4] {
        let spec = Spec { box_rule: Some(BoxRule::Given(bounds)), ..spec(tolerance) };
        let reached = Path::new(fit(&ellipse(), &spec)).bounds();
        assert_eq!(bounds.grown(1e-12).union(reached), bounds.grown(1e-12));
    }
    let small = Spec { box_rule: Some(BoxRule::Given(bounds.grown(-0.5))), ..spec(1e-3) };
    assert_eq!(
        fit_run(&ellipse(), [false; 2], &small).unwrap_err().kind(),
        crate::ErrorKind::Constraint
    );
}

#[test]
fn a_tilted_plane_costs_nothing() {
    let (x, y) = (Point::new(0.6, 0.0, 0.8), Point::Y);
    let tilt = Transform { x, y, z: x.cross(y), origin: Point::new(5.0, 6.0, 7.0) };
    let mut tilted = ellipse();
    tilted.iter_mut().for_each(|curve| curve.transform(&tilt));
    assert!(fit(&tilted, &spec(1e-3)).len() <= fit(&ellipse(), &spec(1e-3)).len() + 1);
}

#[test]
fn a_tolerance_below_rounding_error_is_refused() {
    assert_eq!(
        fit_run(&ellipse(), [false; 2], &spec(1e-16)).unwrap_err().kind(),
        crate::ErrorKind::Constraint
    );
}

#[test]
fn random_curves_keep_every_promise() {
    let mut random = fastrand::Rng::with_seed(4);
    for case in 0..120 {
        let depth = if case % 5 == 0 { 1.0 } else { 0.0 };
        let count = random.usize(3..9);
        let mut points: Vec<Point> = (0..count)
            .map(|_| Point::new(random.f64(), random.f64(), depth * random.f64()))
            .collect();
        if case % 7 == 0 {
            points[1] = points[0];
        }
        let weights = (case % 3 == 0).then(|| (0..count).map(|_| 0.3 + random.f64()).collect());
        let spec = Spec {
            effort: if random.bool() { Effort::Fast } else { Effort::Compact },
            continuity: if case % 4 == 0 { Continuity::C0 } else { Continuity::Keep },
            box_rule: (case % 6 == 1).then_some(BoxRule::Tight),
            ..spec(10f64.powf(-1.0 - 4.0 * random.f64()))
        };
        fit(&[Bezier::from_parts(points, weights)], &spec);
    }
}
