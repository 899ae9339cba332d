//! Single cases whose right answer is known.

use std::f64::consts::{PI, TAU};

use curveport::{
    Arc, BSpline, Bezier, Bounds, BoxRule, Continuity, Effort, ErrorKind, FitOptions, Path, Point,
    Segment, fit,
};

use crate::cases::{Case, elevate};
use crate::oracle::{Sampled, control_points, spans};

fn bezier(points: &[(f64, f64)]) -> Bezier {
    Bezier::new(points.iter().copied()).unwrap()
}

fn quintic() -> Path {
    bezier(&[(0.0, 0.0), (1.0, 4.0), (3.0, -2.0), (5.0, 5.0), (7.0, 1.0), (9.0, 3.0)]).into()
}

fn only_spline(path: &Path) -> &BSpline {
    let [Segment::Spline(spline)] = path.segments() else { panic!("not one spline: {path:?}") };
    spline
}

fn options(degree: usize, tolerance: f64, change: impl FnOnce(&mut FitOptions)) -> FitOptions {
    let mut options = FitOptions::new(degree, tolerance);
    change(&mut options);
    options
}

#[test]
fn the_oracle_sees_a_distance_that_is_there() {
    let circle =
        |radius: f64| Sampled::of(&Arc::circular(Point::ZERO, radius, 0.1 * radius, TAU).into());
    assert!(circle(1.0).stray_from(&circle(1.5), 0.4999).is_some());
    assert!(circle(1.0).stray_from(&circle(1.5), 0.5001).is_none());
}

#[test]
fn a_tolerance_that_dwarfs_the_curve_gives_few_spans() {
    for (size, tolerance) in [(1.0, 1e157), (1.0, f64::MAX), (1e-160, 1.0), (1e-120, 1e40)] {
        let points = [(0., 0.), (2., -6.), (65., -1.), (4., 9.), (3., 0.)];
        let curve = bezier(&points.map(|(x, y)| (x * size, y * size))).into();
        for (degree, effort) in [(2, Effort::Compact), (3, Effort::Fast)] {
            let fitted = fit(&curve, &options(degree, tolerance, |o| o.effort = effort)).unwrap();
            assert!(fitted.path.beziers().len() <= 8 && fitted.distance <= tolerance, "{size}");
        }
    }
}

#[test]
fn compact_does_not_lose_to_fast_on_a_needle() {
    let needle = bezier(&[(0., 0.), (9e11, 40.), (40., -30.), (50., 70.), (60., 10.)]).into();
    let [compact, fast] = [Effort::Compact, Effort::Fast].map(|effort| {
        fit(&needle, &options(3, 2.0, |o| o.effort = effort)).unwrap().path.beziers().len()
    });
    assert!(compact <= fast, "{compact} and {fast}");
}

#[test]
fn an_accepted_curve_is_left_as_it_is() {
    let fitted = fit(&quintic(), &FitOptions::new(5, 1.0)).unwrap();
    assert_eq!((fitted.path, fitted.distance), (quintic(), 0.0));
}

#[test]
fn only_the_refused_segment_changes() {
    let line = Segment::Line(Point::xy(9.0, 3.0), Point::xy(0.1234567890123, 7.0));
    let path = Path::new([quintic().segments()[0].clone(), line.clone()])
        .with_partition(vec![2.0, 3.0, 7.0])
        .unwrap();
    let fitted = fit(&path, &FitOptions::new(2, 0.01)).unwrap().path;
    assert_eq!(fitted.segments()[1], line);
    assert_eq!(fitted.partition(), [2.0, 3.0, 7.0]);
}

#[test]
fn an_elevated_curve_is_lowered_exactly() {
    let cubic = [(0.0, 0.0), (1.5, 4.0), (3.0, -2.25), (5.0, 5.0)].map(Point::from).to_vec();
    let elevated = Bezier::new((0..9).fold(cubic.clone(), |points, _| elevate(&points))).unwrap();
    let fitted = fit(&elevated.into(), &FitOptions::new(3, 1.0)).unwrap();
    assert_eq!(only_spline(&fitted.path).points(), cubic);
    assert!(fitted.distance < 1e-9);
}

#[test]
fn an_elevated_spline_gets_its_simple_knots_back() {
    let points = [(0.0, 0.0), (1.0, 3.0), (4.0, 4.0), (5.0, -1.0), (8.0, 0.0), (9.0, 5.0)]
        .map(Point::from)
        .to_vec();
    let cubic = BSpline::new(
        3,
        points.clone(),
        vec![0.0, 0.0, 0.0, 0.0, 1.0, 3.0, 3.5, 3.5, 3.5, 3.5],
        None,
    )
    .unwrap();
    let raise = |piece: &Bezier| Bezier::new(elevate(&elevate(piece.points()))).unwrap();
    let quintics = Path::new(Path::from(cubic.clone()).beziers().iter().map(raise));
    let fitted =
        fit(&quintics.with_partition(vec![0.0, 1.0, 3.0, 3.5]).unwrap(), &FitOptions::new(3, 0.5))
            .unwrap();
    assert_eq!(only_spline(&fitted.path), &cubic);
}

#[test]
fn a_cusp_stays_a_sharp_node() {
    // Its derivative vanishes at t = 1/2, at the point (1/2, 3/4).
    let cusp = bezier(&[(0.0, 0.0), (1.0, 1.0), (0.0, 1.0), (1.0, 0.0)]);
    let fitted = fit(&cusp.into(), &FitOptions::new(2, 0.001)).unwrap();
    let points = control_points(&fitted.path.segments()[0]);
    let tip = points.iter().position(|point| point.distance(Point::xy(0.5, 0.75)) < 1e-9).unwrap();
    for handle in [points[tip - 1], points[tip + 1]] {
        assert!((handle.x - 0.5).abs() < 1e-6 && handle.y < 0.75);
    }
}

#[test]
fn collinear_points_that_overshoot_give_three_lines() {
    // x(t) = 12t − 33t² + 22t³ turns at t = 1/2 ± √(3/11)/2.
    let overshoot = bezier(&[(0.0, 0.0), (4.0, 0.0), (-3.0, 0.0), (1.0, 0.0)]);
    let fitted = fit(&overshoot.into(), &FitOptions::new(2, 1e-4)).unwrap();
    let x = |t: f64| 12.0 * t - 33.0 * t * t + 22.0 * t.powi(3);
    let turn = (3.0f64 / 11.0).sqrt() / 2.0;
    let spline = only_spline(&fitted.path);
    assert_eq!(spline.points().len(), 4);
    for (point, expected) in spline.points().iter().zip([0.0, x(0.5 - turn), x(0.5 + turn), 1.0]) {
        assert!((point.x - expected).abs() < 1e-9);
    }
}

#[test]
fn cusps_between_neighbouring_numbers_are_refused_unless_negligible() {
    let overshoot = |size: f64| bezier(&[0.0, 4.0, -3.0, 1.0].map(|x| (x * size, 0.0)));
    let options = FitOptions::new(2, 1e-4);
    for range in [[0.0, 5e-324], [1.0, 1f64.next_up()]] {
        let path = Path::from(overshoot(1.0)).with_partition(range.to_vec()).unwrap();
        let error = fit(&path, &options).unwrap_err();
        assert!(error.to_string().contains("too close together"), "{error}");
    }
    let before = bezier(&[(-9.0, 0.0), (-6.0, 5.0), (-3.0, 5.0), (0.0, 0.0)]);
    let path = Path::new([before, overshoot(1e-12)]);
    let path = path.with_partition(vec![0.0, 1.0, 1f64.next_up()]).unwrap();
    let fitted = fit(&path, &options).unwrap();
    let knots = only_spline(&fitted.path).knots();
    assert!(knots.chunk_by(|a, b| a == b).all(|equal| equal.len() <= 3), "{knots:?}");
    assert_eq!(Sampled::of(&path).stray_from(&Sampled::of(&fitted.path), fitted.distance), None);
}

#[test]
fn heavy_weights_are_followed_into_the_corners_that_they_make() {
    let points = [(0.0, 0.0), (50.0, 100.0), (100.0, 0.0), (150.0, 80.0)];
    // Beside weights 10^12 times smaller, the curve passes within 10^-3 of a control point.
    for (weights, reached) in [([1.0, 1e12, 1e12, 1.0], 1..3), ([1.0, 1e15, 1e-15, 1.0], 1..2)] {
        let curve = Bezier::rational(points, weights.to_vec()).unwrap();
        let fitted = Sampled::of(&fit(&curve.into(), &FitOptions::new(3, 0.01)).unwrap().path);
        for &corner in &points[reached] {
            let probe = Sampled::of(&bezier(&[corner, corner]).into());
            assert_eq!(probe.stray_from(&fitted, 0.011), None, "{weights:?}");
        }
    }
}

#[test]
fn a_circle_takes_about_the_fewest_lines_that_geometry_allows() {
    let (radius, tolerance) = (10.0_f64, 0.002);
    let chords = PI / (1.0 - tolerance / radius).acos();
    let crossing = PI / ((radius - tolerance) / (radius + tolerance)).acos();
    for (effort, fewest) in [(Effort::Fast, chords), (Effort::Compact, crossing)] {
        let circle = Arc::circular(Point::ZERO, radius, 0.0, TAU);
        let fitted = fit(&circle.into(), &options(1, tolerance, |o| o.effort = effort)).unwrap();
        let lines = spans(&fitted.path).len() as f64;
        assert!(
            lines >= fewest && lines <= 1.04 * fewest,
            "{lines} lines, where {fewest} are needed"
        );
    }
}

#[test]
fn a_long_curve_costs_no_more_for_each_wave_than_a_short_one() {
    let points_for = |waves: usize| {
        let count = 8 * waves + 5;
        let points = (0..count).map(|i| Point::xy(i as f64, (i as f64 * PI / 4.0).sin())).collect();
        let wave =
            BSpline::new(5, points, (0..count + 6).map(|i| i as f64).collect(), None).unwrap();
        only_spline(&fit(&wave.into(), &FitOptions::new(3, 0.001)).unwrap().path).points().len()
            as f64
    };
    assert!(points_for(300) <= 1.25 * 100.0 * points_for(3));
}

#[test]
fn a_long_curve_is_as_smooth_and_as_near_as_a_short_one() {
    let points: Vec<Point> =
        (0..900).map(f64::from).map(|i| Point::new(i, (0.9 * i).sin(), (0.1 * i).cos())).collect();
    let wave = BSpline::new(5, points, (0..906).map(f64::from).collect(), None).unwrap();
    for (degree, separate_curves) in [(2, false), (3, false), (4, false), (2, true), (3, true)] {
        let mut options = options(degree, 0.003, |o| o.separate_curves = separate_curves);
        options.continuity = if degree > 2 { Continuity::G2 } else { Continuity::G1 };
        options.box_rule = (degree == 4).then_some(BoxRule::Hull);
        let case = Case {
            kind: "long",
            path: wave.clone().into(),
            options,
            smooth: true,
            smooth_loop: false,
        };
        assert_eq!(crate::properties::check(&case), Ok(()), "degree {degree}");
    }
    let cubic = fit(&wave.into(), &FitOptions::new(3, 0.003)).unwrap().path;
    let knots = only_spline(&cubic).knots();
    assert!(knots[3..knots.len() - 3].is_sorted_by(|a, b| a < b), "every inner knot is simple");
}

#[test]
fn what_cannot_be_met_says_what_to_change() {
    let far: Path =
        bezier(&[(1e7, 0.0), (1e7 + 1.0, 1.0), (1e7 + 2.0, -1.0), (1e7 + 3.0, 0.0)]).into();
    let tiny: Path =
        bezier(&[(0.0, 0.0), (1e-170, 4e-170), (3e-170, -2e-170), (7e-170, 0.0)]).into();
    let small_box = Some(BoxRule::Given(Bounds::xy(0.0, 0.0, 5.0, 5.0)));
    for (path, options, remedy) in [
        (quintic(), options(2, 0.1, |o| o.continuity = Continuity::C2), "`degree=3`"),
        (quintic(), options(1, 0.1, |o| o.continuity = Continuity::G1), "`continuity=c0`"),
        (quintic(), options(3, 0.1, |o| o.box_rule = small_box), "widen `box`"),
        (quintic(), FitOptions::new(3, 1e-16), "raise `tolerance`"),
        (tiny, FitOptions::new(2, 1e-174), "raise `tolerance`"),
        (far, FitOptions::new(2, 1e-9), "toward the origin"),
    ] {
        let error = fit(&path, &options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Constraint);
        assert!(error.remedy().unwrap().contains(remedy), "{error}");
    }
}

#[test]
fn a_fit_past_the_segment_limit_is_refused() {
    let circle = Arc::circular(Point::ZERO, 1.0, 0.0, TAU);
    let error = fit(&circle.into(), &FitOptions::new(1, 2e-12)).unwrap_err();
    assert!(error.cause().contains("more than 1000000 segments"), "{error}");
}

#[test]
fn the_fast_cubic_spline_keeps_the_parameter_and_converges_at_fourth_order() {
    // (t, t⁴) has the fourth derivative 24, so n even spans miss it by 24 / 384n⁴.
    let curve = bezier(&[(0., 0.), (0.25, 0.), (0.5, 0.), (0.75, 0.), (1., 1.)]).into();
    for tolerance in [1e-3, 1e-5, 1e-7] {
        let fitted = fit(&curve, &options(3, tolerance, |o| o.effort = Effort::Fast)).unwrap();
        let (spline, fewest) = (only_spline(&fitted.path), (16.0 * tolerance).powf(-0.25));
        assert!((spline.beziers().len() as f64) < 1.2 * fewest + 1.0, "{spline:?}");
        for t in (0..=1000).map(|i| f64::from(i) / 1000.0) {
            assert!(spline.point_at(t).distance(Point::xy(t, t.powi(4))) <= fitted.distance);
        }
        assert!(fitted.distance <= tolerance);
    }
}

#[test]
fn the_rounding_of_a_remote_centre_counts_toward_the_distance() {
    // Numbers near 10¹² are 1.2·10⁻⁴ apart, and the arc's points are differences of two.
    let arc = Arc::circular(Point::xy(-1e12, 0.0), 1e12, 0.0, 1e-11).into();
    let distance = fit(&arc, &options(3, 0.1, |_| ())).unwrap().distance;
    assert!((1.2e-4..=0.1).contains(&distance), "{distance}");
    assert_eq!(fit(&arc, &options(3, 1e-4, |_| ())).unwrap_err().kind(), ErrorKind::Constraint);
}
